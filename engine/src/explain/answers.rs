//! The specification's answer to a step, and how to tell it.

use super::board::named_values;
use super::words::{code, listed};
use super::{Linearization, Placed};
use crate::base::moves::Move;
use crate::check::run::{Run, Step, StepKind};
use std::collections::BTreeSet;

/// Takes `moves`. Each hidden step's result is what its operation is then about to return, if it is.
pub(super) fn perform(run: &mut Run, moves: &[Move]) -> Vec<Step> {
    let mut steps = Vec::new();
    for wanted in moves {
        let Ok(mut step) = run.take(*wanted) else { break };
        if step.action.is_none() && !run.is_drawn() {
            let next = run.options_of(wanted.thread).into_iter().next();
            step.result = next.filter(|next| next.kind == StepKind::Return).and_then(|next| next.result);
        }
        steps.push(step);
    }
    steps
}

/// The operations that take effect in steps of an atomic object, which [`perform`] gave.
pub(super) fn linearization<'s>(steps: impl DoubleEndedIterator<Item = &'s Step>) -> Linearization {
    let (mut returning, mut placed) = (BTreeSet::new(), Vec::new());
    for step in steps.rev() {
        let thread = step.step.thread;
        match (step.kind, &step.operation, &step.result) {
            (StepKind::Return, ..) => _ = returning.insert(thread),
            (_, Some(operation), Some(result)) if step.action.is_none() => {
                placed.push(Placed::new(thread, operation, result, !returning.remove(&thread)));
            }
            _ => {}
        }
    }
    placed.reverse();
    Linearization::new(placed)
}

/// What the specification does in `steps`, as a phrase that follows "to"; `None` if it only calls or returns.
pub(super) fn phrase(steps: &[Step], is_atomic: bool) -> Option<String> {
    let hidden: Vec<&Step> =
        steps.iter().filter(|step| step.action.is_none() || step.kind == StepKind::Arrow).collect();
    let last = hidden.last()?;
    let chain = |parts: Vec<String>| listed(parts, "and then");
    Some(if last.kind == StepKind::Arrow {
        let labels = chain(hidden.iter().map(|step| code(&step.text)).collect());
        format!("take {labels} to {}", code(last.result.as_deref().unwrap_or_default()))
    } else if is_atomic {
        let placed = linearization(steps.iter()).operations;
        let name = |one: &Placed| match placed.iter().filter(|other| other.text == one.text).count() {
            1 => code(&one.text),
            _ => format!("T{}'s {}", one.thread, code(&one.text)),
        };
        format!("linearize {}", chain(placed.iter().map(name).collect()))
    } else {
        let stretch = |own: &[&Step]| {
            let lines: Vec<String> = own.iter().map(|step| step.place()).collect();
            format!(
                "T{} through line{} {}",
                own[0].step.thread,
                if own.len() == 1 { "" } else { "s" },
                listed(lines, "and")
            )
        };
        format!("move {}", chain(hidden.chunk_by(|a, b| a.step.thread == b.step.thread).map(stretch).collect()))
    })
}

/// The variables that have another value in `after`, each as `name = value`.
pub(super) fn changes(before: &Run, after: &Run) -> Vec<String> {
    let earlier = BTreeSet::from_iter(named_values(&before.snapshot()));
    let changed = named_values(&after.snapshot()).into_iter().filter(|value| !earlier.contains(value));
    changed.map(|(name, value)| format!("{name} = {value}")).collect()
}
