//! An execution that the user takes by hand, with the steps that were undone still ahead.

use super::random::Dice;
use crate::base::moves::Move;
use crate::check::run::Run;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Motion {
    Take(Move),
    /// Goes to where this many steps have been taken.
    Seek(usize),
    Back,
    Forward,
    /// Forgets every step.
    Clear,
    /// Takes up to `steps` steps at random.
    Random {
        seed: u32,
        steps: usize,
    },
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Walk {
    pub moves: Vec<Move>,
    pub taken: usize,
}

impl Walk {
    /// Keeps no more than `length` moves.
    pub fn cut(&mut self, length: usize) {
        self.moves.truncate(length);
        self.taken = self.taken.min(self.moves.len());
    }

    /// Takes `moves` in place of those ahead.
    pub fn branch(&mut self, moves: impl IntoIterator<Item = Move>) {
        self.moves.truncate(self.taken);
        self.moves.extend(moves);
        self.taken = self.moves.len();
    }

    /// `here` is the state after the steps taken; `None` if no step may follow them.
    pub fn apply(&mut self, motion: Motion, here: Option<&Run>) {
        match (motion, here) {
            (Motion::Seek(taken), _) => self.taken = taken.min(self.moves.len()),
            (Motion::Back, _) => self.taken = self.taken.saturating_sub(1),
            (Motion::Forward, _) => self.taken = (self.taken + 1).min(self.moves.len()),
            (Motion::Clear, _) => self.cut(0),
            (Motion::Take(step), _) if self.moves.get(self.taken) == Some(&step) => self.taken += 1,
            (Motion::Take(step), Some(run)) if !run.clone().replay(&[step]).is_empty() => self.branch([step]),
            (Motion::Random { seed, steps }, Some(run)) => {
                let steps = Dice::new(seed.into()).walk(&mut run.clone(), steps, |_| false);
                self.branch(steps.iter().map(|step| step.step));
            }
            _ => {}
        }
    }
}
