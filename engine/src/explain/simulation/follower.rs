//! Moves the specification along with the implementation, so that operations take effect when they really do.

use crate::base::budget::Watcher;
use crate::base::moves::Move;
use crate::check::players::{Point, Undecided};
use crate::check::run::{Run, Step, StepKind};
use crate::explain::answers;
use crate::explain::game_sides::GameSides;
use rustc_hash::FxHashSet;
use std::collections::BTreeSet;

/// How many hidden steps the specification takes unasked after one step.
const MOST_EAGER_STEPS: usize = 32;
/// How many of a thread's outcomes it considers.
const MOST_OUTCOMES: usize = 32;

/// When the specification takes its hidden steps, before a visible action forces it to.
pub(super) enum Timing {
    AtPoints(Vec<Point>),
    AtMarks,
    /// As early as keeps the pair simulated.
    Early,
    Never,
}

impl Timing {
    pub fn is_point(&self, step: &Step) -> bool {
        match self {
            Timing::AtPoints(points) => points.iter().any(|point| point.site == step.site),
            Timing::AtMarks => step.marks > 0,
            Timing::Early | Timing::Never => false,
        }
    }
}

#[derive(Clone)]
pub(super) struct Pair {
    pub left: Run,
    pub right: Run,
    /// The threads whose operation has done more than its call.
    pub under_way: BTreeSet<u32>,
    /// The right side has failed to match an action.
    pub is_broken: bool,
}

/// A step of the left side, the right side's answer, and the pair that they lead to.
pub(super) struct Beat {
    pub step: Step,
    pub answer: Vec<Step>,
    pub pair: Pair,
}

pub(super) struct Follower {
    pub sides: GameSides,
    pub timing: Timing,
}

impl Follower {
    /// `None` if the left side cannot take that step.
    pub fn follow(&mut self, from: &Pair, wanted: Move, watcher: Watcher) -> Result<Option<Beat>, Undecided> {
        let (mut pair, mut answer) = (from.clone(), Vec::new());
        let Some(step) = pair.left.take(wanted).ok().filter(|_| !from.is_broken) else { return Ok(None) };
        match &step.action {
            Some(action) => {
                let way = self.sides.best_answer(&pair.left, &pair.right, action, watcher)?;
                pair.is_broken = way.is_none();
                answer = answers::perform(&mut pair.right, &way.unwrap_or_default());
                pair.under_way.remove(&wanted.thread);
            }
            None if step.kind != StepKind::Arrow => _ = pair.under_way.insert(wanted.thread),
            None => {}
        }
        let unasked = match self.timing {
            _ if pair.is_broken => Vec::new(),
            Timing::Early => self.hurry(&pair, wanted.thread, watcher)?,
            _ if self.timing.is_point(&step) => Vec::from_iter(
                self.safe_step(&pair.left, &pair.right, wanted.thread, &|_| true, watcher)?.map(|it| it.0),
            ),
            _ => Vec::new(),
        };
        answer.extend(answers::perform(&mut pair.right, &unasked));
        Ok(Some(Beat { step, answer, pair }))
    }

    /// A hidden step of `thread` in `right`, to a state that `is_wanted` and that still simulates `left`.
    fn safe_step(
        &mut self,
        left: &Run,
        right: &Run,
        thread: u32,
        is_wanted: &dyn Fn(&Run) -> bool,
        watcher: Watcher,
    ) -> Result<Option<(Move, Run)>, Undecided> {
        for step in right.options_of(thread).into_iter().filter(|step| step.action.is_none()).take(MOST_OUTCOMES) {
            let mut next = right.clone();
            if next.take(step.step).is_ok() && is_wanted(&next) && self.sides.game.is_simulated(left, &next, watcher)? {
                return Ok(Some((step.step, next)));
            }
        }
        Ok(None)
    }

    /// The hidden steps that are safe now, those of `first` first, without any that only go round a loop.
    fn hurry(&mut self, pair: &Pair, first: u32, watcher: Watcher) -> Result<Vec<Move>, Undecided> {
        let mut threads: Vec<u32> = pair.under_way.iter().copied().collect();
        threads.sort_by_key(|thread| *thread != first);
        let (mut right, mut moves) = (pair.right.clone(), Vec::new());
        loop {
            let before = moves.len();
            for thread in &threads {
                let (mut ahead, mut idle, mut seen) = (right.clone(), Vec::new(), FxHashSet::from_iter([right.key()]));
                while moves.len() + idle.len() < MOST_EAGER_STEPS {
                    let is_new = |next: &Run| !seen.contains(&next.key());
                    let Some((step, next)) = self.safe_step(&pair.left, &ahead, *thread, &is_new, watcher)? else {
                        break;
                    };
                    seen.insert(next.key());
                    idle.push(step);
                    let is_done = next.options_of(*thread).first().is_some_and(|step| step.action.is_some());
                    if is_done || !answers::changes(&ahead, &next).is_empty() {
                        moves.append(&mut idle);
                        right = next.clone();
                    }
                    ahead = next;
                }
            }
            if moves.len() == before {
                return Ok(moves);
            }
        }
    }
}
