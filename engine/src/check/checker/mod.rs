//! Runs checks: picks the reductions, searches, and turns what it finds into validated evidence.

pub(crate) mod clients;
mod faults;
mod fewer_calls;
mod histories;
pub(crate) mod orders;
pub(crate) mod pool;
mod progress;
pub(crate) mod relations;
#[cfg(test)]
mod shortcut_tests;
mod shortcuts;
mod warnings;
mod witnesses;
mod wording;

use crate::base::budget::{Budget, Meter, Watcher};
use crate::base::diagnostic::{Diagnostic, Span};
use crate::base::moves::Side;
use crate::base::question::{Against, Question, Relation};
use crate::base::storage::Charge;
use crate::check::evidence::Evidence;
use crate::check::refine::Tree;
use crate::check::report::{Report, Verdict};
use crate::check::run::Run;
use crate::compile::{Claim, Model, Operand};
use crate::machine::lts::{Context, Explicit, Labels, Stop};
use crate::machine::value::Values;
use pool::Pool;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// How checks are decided. No option changes a verdict.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Options {
    /// Use the reductions. They never change a verdict.
    pub reduce: bool,
    /// Find each simulation again without reductions, and check it pair by pair.
    pub validate: bool,
}

impl Default for Options {
    fn default() -> Options {
        Options { reduce: true, validate: false }
    }
}

/// What a search decided.
pub(crate) struct Finding {
    pub verdict: Verdict,
    pub value: Option<String>,
    pub evidence: Evidence,
    pub error: Option<Diagnostic>,
    pub notes: Vec<String>,
    /// The actions behind a missing trace or a history tree.
    pub tree: Option<Tree>,
    /// The specification is atomic, and its state, the call and the result determine its next state.
    pub is_sequential: bool,
}

impl Finding {
    fn new(verdict: Verdict, evidence: Evidence) -> Finding {
        Finding { verdict, value: None, evidence, error: None, notes: Vec::new(), tree: None, is_sequential: false }
    }

    fn unknown(reason: impl Into<String>) -> Finding {
        Finding { notes: vec![reason.into()], ..Finding::new(Verdict::Unknown, Evidence::None) }
    }

    /// The finding, if the validator accepted its evidence.
    fn validated(self, is_valid: bool) -> Finding {
        if is_valid {
            self
        } else {
            Finding::unknown("The evidence did not pass validation. This is a bug in Lockstep; please report it.")
        }
    }
}

/// What checks remember from one another.
#[derive(Default)]
pub(crate) struct Solver {
    pub options: Options,
    pub pool: Pool,
    /// The fingerprints of the pairs of objects that have a forward simulation, and the states that it took to find.
    simulated: FxHashMap<(u64, u64), u64>,
    /// Those of them that a shortcut has proved.
    proved: FxHashMap<(u64, u64), shortcuts::Proof>,
    /// For each object that is known to reach no error, whether it is deterministic.
    sound: FxHashMap<u64, bool>,
    graph: Option<progress::KeptGraph>,
}

/// Runs the checks of one model, which share the states that they explore.
pub struct Checker {
    model: Model,
    values: Values,
    labels: Labels,
    solver: Solver,
}

impl Checker {
    /// A checker with the default [`Options`].
    pub fn new(model: Model) -> Checker {
        Checker::with_options(model, Options::default())
    }

    /// A checker that searches as `options` say.
    pub fn with_options(model: Model, options: Options) -> Checker {
        Checker {
            values: model.values().clone(),
            model,
            labels: Labels::default(),
            solver: Solver { options, ..Solver::default() },
        }
    }

    /// The model whose checks this runs.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// Decides the check at `index`, counted from 0.
    pub fn run(&mut self, index: usize, budget: &Budget, watcher: Watcher) -> Report {
        self.decide(index, None, budget, watcher).0
    }

    pub(crate) fn values(&self) -> &Values {
        &self.values
    }

    /// The report, and the actions behind a failure. `instead` replaces the check's relation.
    pub(crate) fn decide(
        &mut self,
        index: usize,
        instead: Option<Relation>,
        budget: &Budget,
        watcher: Watcher,
    ) -> (Report, Option<Tree>) {
        let Some(check) = self.model.check(index) else {
            let error =
                Diagnostic::error(Span::default(), format!("the model has no check {}", index.saturating_add(1)));
            return (wording::refusal(error), None);
        };
        let mut watcher = |progress| watcher(progress);
        let mut cx =
            Context { values: &mut self.values, labels: &mut self.labels, meter: Meter::new(budget, &mut watcher) };
        self.solver.graph.take_if(|_| !matches!(check.claim, Claim::Progress { .. }));
        let searched = match &check.claim {
            Claim::Progress { object, demand } => Run::new(&self.model, index, Side::Left)
                .map_err(|error| Stop::Fault(Side::Left, Box::new(error)))
                .and_then(|start| self.solver.judge_progress(object, *demand, &start, &mut cx)),
            Claim::Relates { left, relation, right } => {
                self.solver.relate([left, right], instead.unwrap_or(*relation), &mut cx)
            }
            Claim::History { history, criterion, specification } => {
                self.solver.judge_history(history, *criterion, specification, &mut cx)
            }
            Claim::Sequential { left, right } => self.solver.judge_histories([left, right], &mut cx),
            Claim::Orders { left, right, methods } => {
                self.solver.judge_orders([left, right], methods.as_deref(), &mut cx)
            }
            Claim::Client { subject, query, formula } => self.solver.judge_client(subject, *query, formula, &mut cx),
        };
        let mut searched = searched.or_else(|stop| self.solver.explain_stop(stop, &self.model, index, &mut cx));
        if let (Ok(finding @ Finding { verdict: Verdict::Holds, .. }), Claim::Relates { left, right, .. }) =
            (&mut searched, &check.claim)
        {
            finding.notes.extend(self.solver.warnings([left, right], check, &mut cx));
        }
        searched
            .iter_mut()
            .for_each(|finding| finding.notes.extend(wording::assumptions(&check.claim, finding.verdict)));
        let tree = searched.as_mut().ok().and_then(|finding| finding.tree.take());
        let is_atomic = self.model.has_atomic_specification(index);
        let mut report = wording::report(searched, &check.info.question, &check.info.scope, is_atomic, &mut cx.meter);
        if check.info.against != Against::Strong {
            let article = if check.info.against == Against::Oblivious { "an" } else { "a" };
            report.headline += &format!(" against {article} {} scheduler", check.info.against.as_str());
        }
        if self.model.title(index).is_some() {
            report.headline = wording::titled(&report, &check.info.text, &check.info.question);
        }
        self.solver.pool.trim(&cx);
        if report.exhausted.is_some() {
            // The values and labels of a search that ran out may fill the memory by themselves.
            *self = Checker::with_options(self.model.clone(), self.solver.options);
        }
        (report, tree)
    }
}

/// One side of [`compare`].
#[derive(Clone, Debug)]
pub struct Named {
    /// What reports call the system.
    pub name: String,
    /// Its states and transitions.
    pub system: Arc<Explicit>,
}

/// Decides a relation between two explicit systems. Their transitions count against the budget of memory.
pub fn compare(
    [left, right]: [&Named; 2],
    relation: Relation,
    options: Options,
    budget: &Budget,
    watcher: Watcher,
) -> Report {
    if relation == Relation::Marks || !left.system.is_consistent() || !right.system.is_consistent() {
        let cause = if relation == Relation::Marks {
            "`linearizes to` compares objects"
        } else {
            "a system names a state or label that it lacks"
        };
        return wording::refusal(Diagnostic::error(Span::default(), cause));
    }
    let _inputs = Charge::new([left, right].iter().map(|side| size_of_val(side.system.transitions.as_slice())).sum());
    let (mut values, mut labels, mut watcher) = (Values::default(), Labels::default(), |progress| watcher(progress));
    let mut cx = Context { values: &mut values, labels: &mut labels, meter: Meter::new(budget, &mut watcher) };
    let operands = [left, right].map(|side| Operand::Explicit(side.system.clone()));
    let searched = Solver { options, ..Solver::default() }.relate(operands.each_ref(), relation, &mut cx);
    let question = Question::Relates { left: left.name.clone(), relation, right: right.name.clone(), workload: None };
    wording::report(searched, &question, "", false, &mut cx.meter)
}
