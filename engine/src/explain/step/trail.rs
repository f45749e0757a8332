//! An execution that has been replayed, so that the next question about it replays little.

use crate::base::moves::Move;
use crate::check::run::{Run, Step};

const STEPS_BETWEEN_STATES: usize = 64;

pub(super) struct Trail {
    /// Only the last may be a run-time error.
    pub steps: Vec<Step>,
    states: Vec<Run>,
}

impl Trail {
    pub fn new(start: Run) -> Trail {
        Trail { steps: Vec::new(), states: vec![start] }
    }

    /// Becomes as much of `moves` as is possible.
    pub fn follow(&mut self, moves: &[Move]) {
        let common = self.steps.iter().zip(moves).take_while(|(step, wanted)| step.step == **wanted).count();
        self.steps.truncate(common);
        self.states.truncate(common / STEPS_BETWEEN_STATES + 1);
        let mut run = self.state(common);
        for wanted in &moves[common..] {
            let is_stopped = self.steps.last().is_some_and(|last| last.fault.is_some());
            let Some(step) = run.replay(&[*wanted]).pop().filter(|_| !is_stopped) else { break };
            self.steps.push(step);
            if self.steps.len().is_multiple_of(STEPS_BETWEEN_STATES) {
                self.states.push(run.clone());
            }
        }
    }

    /// The state after `taken` steps.
    pub fn state(&self, taken: usize) -> Run {
        let mut run = self.states[taken / STEPS_BETWEEN_STATES].clone();
        for step in &self.steps[taken - taken % STEPS_BETWEEN_STATES..taken] {
            let _ = run.take(step.step);
        }
        run
    }

    /// As [`Trail::state`], unless the last of those steps is an error.
    pub fn live_state(&self, taken: usize) -> Option<Run> {
        self.steps[..taken].last().is_none_or(|last| last.fault.is_none()).then(|| self.state(taken))
    }
}
