//! Compiles the checks on one object, and writes a workload for a check that lacks one.

use super::checks::{Linked, Linker, spelled};
use super::usage::Usage;
use super::{Claim, Demand, fits};
use crate::base::diagnostic::{Diagnostic, Span};
use crate::base::question::{Question, Relation};
use crate::machine::code::Program;
use crate::syntax::ast::{self, Name, ObjectExpr, Property, Repetition};

impl Linker<'_, '_> {
    pub(super) fn property(
        &mut self,
        check: &ast::Check,
        written: &ObjectExpr,
        property: &Property,
        under: Option<&Name>,
    ) -> (Question, Option<Linked>) {
        let (object, workload) = (spelled(written), under.map(|name| name.text.clone()));
        let (question, demand) = match property {
            Property::Linearizable | Property::StronglyLinearizable => {
                let relation = if *property == Property::Linearizable { Relation::Trace } else { Relation::Forward };
                let specification = written.atomic();
                let linked = self
                    .program(None, written)
                    .and_then(|_| self.relation(check, [written, &specification], relation, under));
                return (
                    Question::Relates { left: object, relation, right: spelled(&specification), workload },
                    linked,
                );
            }
            Property::Progress(condition) => (
                Question::Progress { object, condition: *condition, workload: workload.unwrap_or_default() },
                Demand::Condition(*condition),
            ),
            Property::MostSteps(method) => (
                Question::Steps { object, method: method.text.clone(), workload: workload.unwrap_or_default() },
                Demand::Steps(self.globals.values.atom(&method.text)),
            ),
        };
        let linked = self.program(None, written).and_then(|program| {
            if let Property::MostSteps(name) = property {
                self.method_named(&program, name, question.object());
            }
            let position = self.workload(check, under, &[Some(program.clone())])?;
            let object = self.under(position, program, written);
            let code = object.fingerprint();
            Some((Claim::Progress { object, demand }, self.scope(position), code))
        });
        (question, linked)
    }

    /// Its Fix names a workload that fits the objects, or else declares one.
    pub(super) fn report_missing_workload(&mut self, check: &ast::Check, objects: &[&Program]) {
        let (file, source) = (self.globals.file, self.globals.source);
        let usages: Vec<Usage> = objects.iter().map(|program| Usage::of(program, self.globals.values)).collect();
        let needs_forever = matches!(&check.claim,
            ast::Claim::Has { property: Property::Progress(condition), .. } if condition.without_forever().is_some());
        let is_endless =
            |workload: &ast::Workload| workload.items().iter().any(|it| it.repetition == Repetition::Forever);
        let suits = |workload: &&ast::Workload| {
            usages.iter().all(|usage| fits(workload, usage)) && is_endless(workload) == needs_forever
        };
        let error =
            |span| Diagnostic::error(span, "objects are checked under a workload, which says what the threads call");
        let first = &usages[0];
        let share_methods =
            first.methods().all(|it| usages.iter().all(|usage| usage.arity(&it.name) == Some(it.arguments.len())));
        let error = if let Some(workload) = file.workloads.iter().find(suits) {
            let (claim, name) = (check.claim_span.text(source), &workload.name.text);
            error(check.claim_span)
                .with_help(format!("add `under {name}`"))
                .with_replacement(format!("{claim} under {name}"))
        } else if first.methods().next().is_some() && share_methods {
            // Each check gets a name of its own, so that all the Fixes can be applied together.
            let earlier = file.checks.iter().filter(|other| other.span < check.span && lacks_workload(other)).count();
            let names = (1..).map(|number| if number == 1 { "W".to_owned() } else { format!("W{number}") });
            let mut free = names.filter(|name| file.workloads.iter().all(|workload| workload.name.text != *name));
            let name = free.nth(earlier).unwrap_or_default();
            let workload = format!("workload {name} {{ {} }}", first.threads(2, (!needs_forever).then_some(2)));
            let [claim, rest] = [check.span.start..check.claim_span.end, check.claim_span.end..check.span.end]
                .map(|part| Span { start: part.start, end: part.end }.text(source));
            error(check.span)
                .with_help(format!("add `under {name}`, with `{workload}`"))
                .with_replacement(format!("{workload}\n{claim} under {name}{rest}"))
        } else {
            error(check.claim_span).with_help("add `under W`, with `workload W { thread { … } }`")
        };
        self.globals.report(error);
    }
}

fn lacks_workload(check: &ast::Check) -> bool {
    matches!(
        check.claim,
        ast::Claim::Relates { workload: None, .. }
            | ast::Claim::Orders { workload: None, .. }
            | ast::Claim::Sequential { workload: None, .. }
            | ast::Claim::Has { workload: None, .. }
    )
}
