//! Compiles each check, with the systems that it names.

use super::program::Builder;
use super::workload::{self, Workload};
use super::{Formula, FormulaScope, Globals, fingerprint, numbered};
use crate::base::diagnostic::{Diagnostic, LineIndex};
use crate::base::moves::Side;
use crate::base::question::{CheckInfo, Condition, Criterion, Query, Question, Relation};
use crate::base::words::counted;
use crate::machine::Subject;
use crate::machine::code::Program;
use crate::machine::history::History;
use crate::machine::lts::Explicit;
use crate::machine::script::Script;
use crate::machine::value::Value;
use crate::syntax::ast::{self, ExpectKind, Name, ObjectExpr};
use num_rational::BigRational;
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// One side of a relation.
#[derive(Clone, Debug)]
pub(crate) enum Operand {
    Object { subject: Subject, fingerprint: u64 },
    Explicit(Arc<Explicit>),
}

impl Operand {
    pub fn subject(&self) -> Option<&Subject> {
        if let Operand::Object { subject, .. } = self { Some(subject) } else { None }
    }

    pub fn is_atomic(&self) -> bool {
        self.subject().is_some_and(|subject| subject.program.root().atomic)
    }

    /// 0 for an explicit system.
    pub fn fingerprint(&self) -> u64 {
        if let Operand::Object { fingerprint, .. } = self { *fingerprint } else { 0 }
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Claim {
    Relates {
        left: Operand,
        relation: Relation,
        right: Operand,
    },
    Client {
        subject: Subject,
        query: Query,
        formula: Arc<Formula>,
    },
    /// Without `methods`, `decisively refines`.
    Orders {
        left: Operand,
        right: Operand,
        methods: Option<Vec<Value>>,
    },
    Progress {
        object: Operand,
        demand: Demand,
    },
    History {
        history: Arc<History>,
        criterion: Criterion,
        specification: Subject,
    },
    /// `sequentially refines`, of an object.
    Sequential {
        left: Operand,
        right: Operand,
    },
}

/// What a check on one object asks.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Demand {
    Condition(Condition),
    /// The most steps of this method.
    Steps(Value),
}

impl Claim {
    /// What runs on one side.
    pub fn operand(&self, side: Side) -> Option<Operand> {
        match (self, side) {
            (
                Claim::Relates { left: operand, .. }
                | Claim::Orders { left: operand, .. }
                | Claim::Progress { object: operand, .. },
                Side::Left,
            )
            | (Claim::Sequential { left: operand, .. }, Side::Left)
            | (Claim::Orders { right: operand, .. } | Claim::Relates { right: operand, .. }, Side::Right) => {
                Some(operand.clone())
            }
            (Claim::Client { subject, .. }, Side::Left) => {
                Some(Operand::Object { subject: subject.clone(), fingerprint: subject.program.fingerprint })
            }
            (_, Side::Right) | (Claim::History { .. }, _) => None,
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Check {
    pub info: CheckInfo,
    pub claim: Claim,
    /// For a specification that is not atomic: `atomic(…)` of it, to warn if it does not refine that.
    pub sequential_specification: Option<Operand>,
}

pub(super) struct Linker<'g, 'a> {
    pub globals: &'g mut Globals<'a>,
    workloads: Vec<Workload>,
    systems: Vec<Option<Arc<Explicit>>>,
    system_names: FxHashMap<&'a str, usize>,
    pub compiled_histories: Vec<Option<(Arc<History>, u64)>>,
    pub history_names: FxHashMap<&'a str, usize>,
    /// By the client, if there is one, and the object.
    programs: FxHashMap<(Option<usize>, String), Option<Arc<Program>>>,
}

/// The checks that have no fault. Declarations that no check names are compiled too, for their faults.
pub(crate) fn compile_checks(globals: &mut Globals) -> Vec<Check> {
    let (file, lines) = (globals.file, LineIndex::new(globals.source));
    let system_names = || file.systems.iter().map(|system| &system.name);
    let history_names = || file.histories.iter().map(|history| &history.name);
    globals
        .require_distinct(file.objects.iter().map(|object| &object.name).chain(system_names()).chain(history_names()));
    globals.require_distinct(file.workloads.iter().map(|workload| &workload.name));
    globals.require_distinct(file.clients.iter().map(|client| &client.name));
    let workloads = file.workloads.iter().map(|written| workload::compile(globals, written)).collect();
    let mut explicit = |drawn| {
        let report = |faults: Vec<Diagnostic>| faults.into_iter().for_each(|fault| globals.report(fault));
        crate::compile::to_explicit(drawn).map(Arc::new).map_err(report).ok()
    };
    let systems = file.systems.iter().map(&mut explicit).collect();
    let compiled_histories = file.histories.iter().map(|history| super::histories::compile(globals, history)).collect();
    let (system_names, history_names, programs) =
        (numbered(system_names()), numbered(history_names()), FxHashMap::default());
    let mut linker = Linker { globals, workloads, systems, system_names, compiled_histories, history_names, programs };
    let checks = file.checks.iter().filter_map(|check| linker.check(check, &lines)).collect();
    let checked_clients: Vec<usize> = linker.programs.keys().filter_map(|(client, _)| *client).collect();
    for (_, client) in file.clients.iter().enumerate().filter(|(position, _)| !checked_clients.contains(position)) {
        Builder::new(globals).client(client, None);
    }
    // Users first: a base object's methods may rely on an `atomic` block of its user.
    let mut order: Vec<usize> = (0..file.objects.len()).collect();
    order.sort_by_key(|position| file.objects[*position].members.uses.is_empty());
    for position in order {
        if !globals.instantiated[position] {
            let (mut builder, object) = (Builder::new(globals), &file.objects[position]);
            if let Some(root) = builder.instantiate(position, vec![None; object.parameters.len()], object.name.span) {
                builder.entries(root);
            }
        }
    }
    checks
}

pub(super) fn spelled(object: &ObjectExpr) -> String {
    let factors = object.factors.iter().map(|factor| match factor.arguments.as_slice() {
        [] => factor.name.text.clone(),
        arguments => format!("{}({})", factor.name.text, arguments.iter().map(spelled).collect::<Vec<_>>().join(", ")),
    });
    factors.collect::<Vec<_>>().join(" * ")
}

pub(super) fn on_one_line(text: &str) -> String {
    text.split(['\n', '\r']).map(str::trim).filter(|line| !line.is_empty()).collect::<Vec<_>>().join(" ")
}

/// A claim, and what it covers: in words, and as a hash.
pub(super) type Linked = (Claim, String, u64);

impl Linker<'_, '_> {
    fn check(&mut self, check: &ast::Check, lines: &LineIndex) -> Option<Check> {
        let source = self.globals.source;
        let (question, linked) = match (self.histories(check), &check.claim) {
            (Some(linked), _) => linked,
            (_, ast::Claim::Sequential { .. }) => return None,
            (_, ast::Claim::Relates { left, relation, right, workload }) => {
                let named = workload.as_ref().map(|name| name.text.clone());
                let question = Question::Relates {
                    left: spelled(left),
                    relation: *relation,
                    right: spelled(right),
                    workload: named,
                };
                (question, self.relation(check, [left, right], *relation, workload.as_ref()))
            }
            (_, ast::Claim::Has { object, property, workload }) => {
                self.property(check, object, property, workload.as_ref())
            }
            (_, ast::Claim::Orders { left, right, methods, workload }) => {
                self.orders(check, [left, right], methods.as_deref(), workload.as_ref())
            }
            (_, ast::Claim::Client { client, object, query, formula }) => {
                let text = on_one_line(formula.span.text(source));
                let question = Question::Client {
                    client: client.text.clone(),
                    object: spelled(object),
                    query: *query,
                    formula: text,
                };
                (question, self.client(check, client, object, *query, formula))
            }
        };
        let (claim, scope, code) = linked?;
        let expect = check.expect.as_ref().and_then(|expect| self.expectation(expect, &claim));
        let text = on_one_line(check.claim_span.text(source));
        let title = check.title.as_ref().map(|title| on_one_line(&title.text));
        let fingerprint = format!("{:016x}", fingerprint((code, &text, &title)));
        let text = title.unwrap_or(text);
        let info = CheckInfo {
            question,
            text,
            span: check.span,
            line: lines.line(check.span.start),
            expect,
            against: check.against,
            scope,
            fingerprint,
        };
        let sequential_specification = self.sequential_specification(check, &claim);
        Some(Check { info, claim, sequential_specification })
    }

    fn sequential_specification(&mut self, check: &ast::Check, claim: &Claim) -> Option<Operand> {
        let (ast::Claim::Relates { right: written, .. }, Claim::Relates { right, .. }) = (&check.claim, claim) else {
            return None;
        };
        let subject = right.subject().filter(|_| !right.is_atomic())?;
        // Whatever is wrong with this object is no fault of the model's.
        let earlier = (std::mem::take(&mut self.globals.diagnostics), self.globals.faults, self.globals.code_size);
        let program = Builder::new(self.globals).object(&written.atomic()).filter(|_| self.globals.faults == earlier.1);
        (self.globals.diagnostics, self.globals.faults, self.globals.code_size) = earlier;
        let subject = Subject { program: Arc::new(program?), ..subject.clone() };
        Some(Operand::Object { subject, fingerprint: fingerprint((right.fingerprint(), "atomic")) })
    }

    fn expectation(&mut self, expect: &ast::Expect, claim: &Claim) -> Option<String> {
        let counts_steps = matches!(claim, Claim::Progress { demand: Demand::Steps(_), .. });
        let gives_number = counts_steps || matches!(claim, Claim::Client { query, .. } if *query != Query::Satisfies);
        let can_be_met = match expect.kind {
            ExpectKind::Holds | ExpectKind::Fails => !gives_number,
            ExpectKind::Unbounded => counts_steps,
            ExpectKind::Fraction { .. } => gives_number,
        };
        if !can_be_met {
            let result = if gives_number { "a number" } else { "`holds` or `fails`" };
            self.globals
                .diagnostics
                .push(Diagnostic::warning(expect.span, format!("this is never met: the result is {result}")));
        }
        match &expect.kind {
            ExpectKind::Holds => Some("holds".to_owned()),
            ExpectKind::Fails => Some("fails".to_owned()),
            ExpectKind::Unbounded => Some("unbounded".to_owned()),
            ExpectKind::Fraction { numerator, denominator } => {
                format!("{numerator}/{denominator}").parse::<BigRational>().ok().map(|fraction| fraction.to_string())
            }
        }
    }

    fn drawn(&self, object: &ObjectExpr) -> Option<usize> {
        let [factor] = object.factors.as_slice() else { return None };
        self.system_names.get(factor.name.text.as_str()).copied().filter(|_| factor.arguments.is_empty())
    }

    pub fn program(&mut self, client: Option<usize>, object: &ObjectExpr) -> Option<Arc<Program>> {
        let compile = || {
            let (file, builder) = (self.globals.file, Builder::new(self.globals));
            let program = match client {
                Some(client) => builder.client(&file.clients[client], Some(object)),
                None => builder.object(object),
            };
            program.map(|program| {
                Arc::new(Program { fingerprint: fingerprint((program.fingerprint, spelled(object))), ..program })
            })
        };
        self.programs.entry((client, spelled(object))).or_insert_with(compile).clone()
    }

    fn find<'n>(
        &mut self,
        name: &Name,
        kind: &str,
        mut known: impl Iterator<Item = &'n Name> + Clone,
    ) -> Option<usize> {
        let names = known.clone().map(|name| name.text.as_str());
        known.position(|known| known.text == name.text).or_else(|| {
            self.globals.unknown(name, format!("there is no {kind} named `{}`", name.text), names);
            None
        })
    }

    pub fn relation(
        &mut self,
        check: &ast::Check,
        sides: [&ObjectExpr; 2],
        relation: Relation,
        under: Option<&Name>,
    ) -> Option<Linked> {
        let file = self.globals.file;
        let stray = |side: usize| {
            let [factor] = sides[side].factors.as_slice() else { return None };
            let name = factor.name.text.as_str();
            (name != "atomic" && !self.globals.objects.contains_key(name) && !self.system_names.contains_key(name))
                .then_some(&factor.name)
        };
        match (sides.map(|side| self.drawn(side)), [0, 1].map(stray)) {
            ([Some(left), Some(right)], _) => return self.relation_of_drawings(check, [left, right], relation, under),
            // The drawing is right, and only the other name is wrong.
            ([Some(_), _], [_, Some(stray)]) | ([_, Some(_)], [Some(stray), _]) => {
                self.find(stray, "drawn system", file.systems.iter().map(|system| &system.name));
                return None;
            }
            _ => {}
        }
        let programs = sides.map(|side| self.program(None, side));
        let position = self.workload(check, under, &programs)?;
        let [left, right] = [0, 1].map(|side| Some(self.under(position, programs[side].clone()?, sides[side])));
        if programs[1].as_ref().is_some_and(|program| program.flips) {
            let error =
                Diagnostic::error(sides[1].span, "a specification cannot flip: only under a client is a flip random");
            self.globals.report(error.with_help("write `choose` in its place, or name it as `atomic(…)`"));
        }
        if relation == Relation::Marks && programs[1].as_ref().is_some_and(|program| !program.root().atomic) {
            let error = Diagnostic::error(sides[1].span, "`linearizes to` needs an `atomic object` on its right");
            self.globals.report(error.with_help("for another specification, use `strongly refines`"));
        }
        let (left, right) = left.zip(right)?;
        let code = fingerprint((left.fingerprint(), right.fingerprint()));
        Some((Claim::Relates { left, relation, right }, self.scope(position), code))
    }

    /// The position of the workload after `under`, for a check on these objects.
    pub fn workload(
        &mut self,
        check: &ast::Check,
        under: Option<&Name>,
        objects: &[Option<Arc<Program>>],
    ) -> Option<usize> {
        let Some(under) = under else {
            let programs: Vec<&Program> = objects.iter().map(Option::as_deref).collect::<Option<_>>()?;
            self.report_missing_workload(check, &programs);
            return None;
        };
        self.find(under, "workload", self.globals.file.workloads.iter().map(|workload| &workload.name))
    }

    pub fn scope(&self, workload: usize) -> String {
        self.workloads[workload].scope()
    }

    /// The object, as `written`, under a workload.
    pub fn under(&mut self, workload: usize, program: Arc<Program>, written: &ObjectExpr) -> Operand {
        workload::require_methods(self.globals, &self.globals.file.workloads[workload], &program, &spelled(written));
        let Workload { scripts, first, fingerprint: calls } = self.workloads[workload].clone();
        Operand::Object {
            fingerprint: fingerprint((program.fingerprint, calls)),
            subject: Subject { program, scripts, first },
        }
    }

    fn relation_of_drawings(
        &mut self,
        check: &ast::Check,
        sides: [usize; 2],
        relation: Relation,
        under: Option<&Name>,
    ) -> Option<Linked> {
        if let Some(under) = under {
            self.globals.error(under.span, "drawn systems take no workload: leave out `under`");
        }
        if relation == Relation::Marks {
            self.globals.error(check.claim_span, "`linearizes to` compares objects, and these are drawn systems");
        }
        let (left, right) = self.systems[sides[0]].clone().zip(self.systems[sides[1]].clone())?;
        let scope = format!("{} and {}", left.state_count, counted(right.state_count as usize, "state"));
        let code = fingerprint((&left, &right));
        Some((Claim::Relates { left: Operand::Explicit(left), relation, right: Operand::Explicit(right) }, scope, code))
    }

    fn client(
        &mut self,
        check: &ast::Check,
        client: &Name,
        object: &ObjectExpr,
        query: Query,
        formula: &ast::Expr,
    ) -> Option<Linked> {
        let file = self.globals.file;
        let position = self.find(client, "client", file.clients.iter().map(|client| &client.name))?;
        let program = self.program(Some(position), object)?;
        let program = self.scheduled(check, program, &spelled(object))?;
        let variables: Vec<String> = program.root().shared.iter().map(|variable| variable.name.clone()).collect();
        let runs = ["runs".to_owned()];
        let scope = match query {
            Query::Satisfies => {
                FormulaScope { parameters: &runs, run_fields: Some(&variables), ..FormulaScope::default() }
            }
            _ => FormulaScope { parameters: &variables, shapes: &program.shapes, ..FormulaScope::default() },
        };
        let formula = Arc::new(Formula::compile(self.globals, formula, scope)?);
        let (threads, code) = (program.thread_starts.len(), fingerprint((program.fingerprint, formula.fingerprint())));
        let subject = Subject { program, scripts: vec![Script::default(); threads].into(), first: Arc::default() };
        Some((Claim::Client { subject, query, formula }, counted(threads, "thread"), code))
    }
}
