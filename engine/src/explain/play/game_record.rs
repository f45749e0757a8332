//! The course of one simulation game.
//!
//! It is one list of moves. After a visible action of the left side, the moves are the right side's, up to and
//! including the same action.

use crate::base::budget::Watcher;
use crate::base::moves::Move;
use crate::check::players::Undecided;
use crate::check::run::{Run, StateKey, Step};
use crate::explain::answers;
use crate::explain::game_sides::GameSides;
use rustc_hash::FxHashMap;

/// A step of the left side, and what the right side made of it.
#[derive(Clone)]
pub(super) struct Round {
    /// How many moves came before it.
    pub offset: usize,
    pub step: Step,
    /// The left side after the step, and the right side before its answer.
    pub left: Run,
    pub right: Run,
    pub answer: Vec<Step>,
}

#[derive(Clone)]
pub(super) struct GameRecord {
    pub starts: [Run; 2],
    pub moves: Vec<Move>,
    pub rounds: Vec<Round>,
    pub right: Run,
    /// The left side's states since its last visible action, each with how many steps led to it.
    recent: FxHashMap<StateKey, usize>,
    /// The steps from this one on have just closed a loop of hidden steps.
    pub loop_from: Option<usize>,
}

impl GameRecord {
    pub fn new(starts: [Run; 2]) -> GameRecord {
        let (right, recent) = (starts[1].clone(), FxHashMap::from_iter([(starts[0].key(), 0)]));
        GameRecord { starts, moves: Vec::new(), rounds: Vec::new(), right, recent, loop_from: None }
    }

    /// As much of `moves` as is possible.
    pub fn replay(starts: [Run; 2], moves: &[Move]) -> GameRecord {
        let mut record = GameRecord::new(starts);
        while let Some(rest @ [next, ..]) = moves.get(record.moves.len()..) {
            if !if record.unanswered().is_some() { record.answer(rest) } else { record.attack(*next) } {
                break;
            }
        }
        record
    }

    /// The left side after `count` steps.
    pub fn left_after(&self, count: usize) -> &Run {
        count.checked_sub(1).map_or(&self.starts[0], |last| &self.rounds[last].left)
    }

    /// The right side once it has answered `count` steps.
    pub fn right_after(&self, count: usize) -> &Run {
        self.rounds.get(count).map_or(&self.right, |next| &next.right)
    }

    pub fn left(&self) -> &Run {
        self.left_after(self.rounds.len())
    }

    /// The action that waits for an answer.
    pub fn unanswered(&self) -> Option<&str> {
        self.rounds.last().filter(|round| round.answer.is_empty())?.step.action.as_deref()
    }

    /// The answers to that action.
    pub fn ways(&self, sides: &mut GameSides, watcher: Watcher) -> Result<Vec<Vec<Move>>, Undecided> {
        self.unanswered().map_or(Ok(Vec::new()), |action| sides.game.answers(&self.right, action, watcher))
    }

    /// Takes a step of the left side, if it has that one.
    pub fn attack(&mut self, wanted: Move) -> bool {
        let mut left = self.left().clone();
        let Some(step) = left.take(wanted).ok().filter(|_| self.unanswered().is_none()) else { return false };
        if step.action.is_some() {
            self.recent.clear();
        }
        self.loop_from = self.recent.insert(left.key(), self.rounds.len() + 1);
        self.rounds.push(Round { offset: self.moves.len(), step, left, right: self.right.clone(), answer: Vec::new() });
        self.moves.push(wanted);
        true
    }

    /// Answers with the first of `moves`, if they start with an answer.
    pub fn answer(&mut self, moves: &[Move]) -> bool {
        let (mut right, mut steps): (Run, Vec<Step>) = (self.right.clone(), Vec::new());
        for wanted in moves {
            let Some(step) = answers::perform(&mut right, &[*wanted]).pop() else { break };
            steps.push(step);
            if steps.last().is_some_and(|step| step.action.is_some()) {
                break;
            }
        }
        let action = steps.last().and_then(|step| step.action.as_deref());
        let is_answer = action.is_some() && action == self.unanswered();
        if let Some(round) = self.rounds.last_mut().filter(|_| is_answer) {
            self.moves.extend(steps.iter().map(|step| step.step));
            (round.answer, self.right) = (steps, right);
        }
        is_answer
    }
}

impl Round {
    pub fn answer_moves(&self) -> Vec<Move> {
        self.answer.iter().map(|step| step.step).collect()
    }
}
