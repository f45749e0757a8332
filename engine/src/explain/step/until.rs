//! Finds a shortest way to a state that the user describes.

use crate::base::budget::{Progress, Watcher};
use crate::base::moves::Move;
use crate::base::storage::NONE;
use crate::base::words::counted;
use crate::check::run::Run;
use crate::explain::words::{code, sentence};
use rustc_hash::FxHashSet;
use std::collections::VecDeque;

const MOST_STATES: usize = 60_000;
const STATES_BETWEEN_REPORTS: usize = 64;

/// The moves from `start` to the nearest later state in which `condition` is true, and what to say about them.
pub(super) fn search(start: &Run, condition: &str, watcher: Watcher) -> (Vec<Move>, String) {
    if let Some(fault) = crate::syntax::parse_expression(condition).1.first() {
        return (Vec::new(), sentence(&fault.message));
    }
    let quoted = code(condition);
    // A thread's variable exists only in some states, so an error counts only if no state gives a truth value.
    let mut objection = match start.evaluate(condition, None) {
        Ok(value) if value.text == "true" => return (Vec::new(), format!("{quoted} is true already.")),
        Ok(value) if value.text == "false" => None,
        Ok(value) => return (Vec::new(), format!("{quoted} is {}, which is no condition.", code(&value.text))),
        Err(error) => Some(sentence(&error.message)),
    };
    let (mut seen, mut queue) = (FxHashSet::from_iter([start.key()]), VecDeque::from([(start.clone(), 0)]));
    let mut arrivals = vec![(NONE, Move { thread: 0, choice: 0 })];
    while let Some((run, arrival)) = queue.pop_front() {
        for step in run.options() {
            let mut next = run.clone();
            if next.take(step.step).is_err() {
                continue;
            }
            let value = next.evaluate(condition, None);
            objection = objection.filter(|_| value.is_err());
            if value.is_ok_and(|value| value.text == "true") {
                let moves = [crate::check::refine::path_to(&arrivals, arrival), vec![step.step]].concat();
                let told = format!("{quoted} is true after {}, and no sooner.", counted(moves.len(), "more step"));
                return (moves, told);
            }
            if seen.insert(next.key()) {
                arrivals.push((arrival, step.step));
                queue.push_back((next, arrivals.len() as u32 - 1));
            }
        }
        let progress = Progress { states: seen.len() as u64, bytes: 0 };
        if seen.len() > MOST_STATES || (arrival as usize).is_multiple_of(STATES_BETWEEN_REPORTS) && !watcher(progress) {
            let told =
                format!("{quoted} is true in none of the nearest {} states; the search stopped there.", seen.len());
            return (Vec::new(), objection.unwrap_or(told));
        }
    }
    (Vec::new(), objection.unwrap_or(format!("No run from here makes {quoted} true.")))
}
