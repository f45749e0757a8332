//! What a scheduler makes of its first flip: whom it holds back, whom it then lets go, and what that gives away.

use super::{Episode, Explanation};
use crate::check::run::{Run, Step};
use crate::explain::words::{code, listed};
use std::collections::BTreeSet;

/// One result of the flip: the steps from the flip on, and the state that they lead to.
struct Future {
    position: usize,
    steps: Vec<Step>,
    end: Run,
}

/// Adds to the sentences of a scheduler's tree, if operations are in progress at its first flip.
pub(super) fn tell(told: &mut Explanation, start: &Run, variables: &[String], formula: &str) {
    let Some(past) = told.episodes.first().filter(|past| past.caption.is_empty()) else { return };
    let mut at_flip = start.clone();
    at_flip.replay(&past.moves);
    let future = |position: usize| {
        let mut end = at_flip.clone();
        Future { position, steps: end.replay(&told.episodes[position].moves), end }
    };
    let futures: Vec<Future> = told.after(Some(0)).into_iter().map(future).collect();
    let [first, _, ..] = &futures[..] else { return };
    let Some(flip) = first.steps.first() else { return };
    let mut held = told.episodes[first.position].timeline.open.clone();
    held.retain(|(thread, _)| *thread != flip.step.thread);
    if held.is_empty() {
        return;
    }
    let operations = listed(held.iter().map(|(thread, operation)| format!("T{thread}'s {}", code(operation))), "and");
    let drawn = drawn_variable(&first.steps, variables);
    let deed = drawn.map_or("flipped".to_owned(), |name| format!("drawn {}", code(name)));
    told.episodes[0].caption = format!("The scheduler holds {operations} open until T{} has {deed}.", flip.step.thread);

    let is_held = |thread: &u32| held.iter().any(|(own, _)| own == thread);
    let leader = |future: &Future| future.steps.iter().map(|step| step.step.thread).find(is_held);
    if held.len() > 1 && futures.iter().any(|future| leader(future) != leader(first)) {
        for (future, thread) in futures.iter().filter_map(|future| Some((future, leader(future)?))) {
            let Episode { caption, .. } = &mut told.episodes[future.position];
            *caption = format!("T{thread} goes first. {caption}").trim_end().to_owned();
        }
    }
    let is_named = |name: &&String| formula.split(|c: char| !c.is_alphanumeric() && c != '_').any(|word| word == *name);
    let telling = variables.iter().filter(is_named).find(|name| Some(*name) != drawn && tells_apart(&futures, name));
    if let Some((seen, drawn)) = telling.zip(drawn.filter(|name| tells_apart(&futures, name))) {
        told.closing.push(format!("So under this scheduler, whoever sees {} learns {}.", code(seen), code(drawn)));
    }
}

/// The client's variable that the statement of the flip writes. The flip is the first of `steps`.
fn drawn_variable<'v>(steps: &[Step], variables: &'v [String]) -> Option<&'v String> {
    let (flip, later) = steps.split_first()?;
    let next = later.iter().find(|step| step.step.thread == flip.step.thread)?;
    let is_its_statement = next.span.start <= flip.span.start && flip.span.end <= next.span.end;
    variables.iter().find(|name| is_its_statement && next.writes.iter().any(|cell| cell.name == **name))
}

/// Whether every future finishes, each with another value in `variable`.
fn tells_apart(futures: &[Future], variable: &str) -> bool {
    let finished = futures.iter().filter(|future| future.end.is_finished());
    let values = finished.filter_map(|future| future.end.evaluate(variable, None).ok()).map(|value| value.text);
    values.collect::<BTreeSet<_>>().len() == futures.len()
}
