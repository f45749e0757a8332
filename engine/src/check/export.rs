//! Writes out every interleaving of an object as an explicit system.

use crate::base::budget::{Budget, Watcher};
use crate::base::diagnostic::{Diagnostic, Span};
use crate::base::moves::Side;
use crate::base::storage::{Charge, NONE, Tracked};
use crate::check::players::{SharedTables, Undecided};
use crate::compile::{Claim, Model, Operand};
use crate::machine::lts::{Context, Explicit, Lts, Searched, Transition};
use crate::machine::{Machine, Reductions, Subject};

impl Model {
    /// The whole system on one side of a check that has no client. An object's hidden steps are labelled `tau`.
    pub fn export_side(
        &self,
        check: usize,
        side: Side,
        budget: &Budget,
        watcher: Watcher,
    ) -> Result<Explicit, Undecided> {
        let claim = self.check(check).map(|check| &check.claim).filter(|claim| !matches!(claim, Claim::Client { .. }));
        let Some(operand) = claim.and_then(|claim| claim.operand(side)) else {
            return Err(Undecided::misuse("only a drawn system, or an object under a workload, is a side to export"));
        };
        match &operand {
            Operand::Explicit(system) => Ok((**system).clone()),
            Operand::Object { subject, .. } => {
                SharedTables::new(self, budget).search(&[], watcher, |cx| unfold(subject, cx))
            }
        }
    }

    /// A drawn system, or an object such as `Election(Counter)` under a workload, which may be left out if there is only one.
    pub fn export(
        &self,
        object: &str,
        workload: Option<&str>,
        budget: &Budget,
        watcher: Watcher,
    ) -> Result<Explicit, Undecided> {
        let file = self.file();
        let is_drawn = file.systems.iter().any(|system| system.name.text == object);
        let only_workload = if let [only] = &file.workloads[..] { Some(only.name.text.as_str()) } else { None };
        let under = workload
            .or(only_workload.filter(|_| !is_drawn))
            .map_or(String::new(), |workload| format!(" under {workload}"));
        // The names are resolved as those of a check are.
        let extended = format!("{}\ncheck {object} refines {object}{under}", self.source());
        let model = Model::compile(&extended, self.overrides()).map_err(|faults| {
            let fault = faults.into_iter().find(|fault| fault.severity == crate::base::diagnostic::Severity::Error);
            Undecided::Error(fault.map_or(Diagnostic::error(Span::default(), "this names no object"), |fault| {
                self.without_foreign_place(fault)
            }))
        })?;
        model.export_side(self.checks().len(), Side::Left, budget, watcher)
    }

    /// `fault`, without a place if that is past the model's end.
    pub(crate) fn without_foreign_place(&self, fault: Diagnostic) -> Diagnostic {
        match fault.span.end as usize > self.source().len() {
            true => Diagnostic { span: Span::default(), replacement: None, ..fault },
            false => fault,
        }
    }
}

fn unfold(subject: &Subject, cx: &mut Context) -> Searched<Explicit> {
    let mut machine = Machine::new(subject, &Reductions::default(), cx)?;
    let mut system = Explicit { state_count: 1, ..Explicit::default() };
    let (mut numbers, mut edges, mut bytes) = (Tracked::default(), Vec::new(), Charge::default());
    let mut from = 0;
    while from < system.state_count {
        edges.clear();
        machine.successors(cx, from, &mut edges)?;
        edges.dedup_by_key(|edge| (edge.label, edge.target));
        for edge in &edges {
            let label = numbers.entry(edge.label, NONE);
            if *label == NONE {
                let action = cx.labels.action(edge.label);
                *label = system.labels.len() as u32;
                system.labels.push(action.map_or("tau".to_owned(), |action| action.text(cx.values)));
                system.hidden.push(action.is_none());
            }
            system.transitions.push(Transition { from, label: *label, to: edge.target });
            system.state_count = system.state_count.max(edge.target + 1);
        }
        bytes.set(size_of_val(system.transitions.as_slice()));
        cx.meter.stored(system.state_count)?;
        from += 1;
    }
    Ok(system)
}
