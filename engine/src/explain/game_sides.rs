//! The two sides of a check with a perfect player for both, as Play and Simulation need them.

use super::answers;
use super::words::code;
use crate::base::budget::{Budget, Watcher};
use crate::base::moves::Move;
use crate::base::question::{Question, Relation};
use crate::check::players::{SimulationGame, Undecided};
use crate::check::run::Run;
use crate::compile::Model;

pub(super) struct GameSides {
    pub game: SimulationGame,
    pub names: [String; 2],
    pub relation: Relation,
    pub is_atomic: bool,
}

impl GameSides {
    pub fn new(model: &Model, check: usize, budget: &Budget) -> Result<GameSides, Undecided> {
        let Some(Question::Relates { left, relation, right, .. }) = model.checks().get(check).map(|it| &it.question)
        else {
            return Err(Undecided::misuse("only a check between two systems has a simulation"));
        };
        let (game, is_atomic) = (SimulationGame::new(model, check, budget)?, model.has_atomic_specification(check));
        Ok(GameSides { game, names: [left.clone(), right.clone()], relation: *relation, is_atomic })
    }

    /// The names, as code in a sentence.
    pub fn quoted(&self) -> [String; 2] {
        self.names.each_ref().map(|name| code(name))
    }

    /// An answer to the `action` that `left` has just performed: one that wins, or else any.
    pub fn best_answer(
        &mut self,
        left: &Run,
        right: &Run,
        action: &str,
        watcher: Watcher,
    ) -> Result<Option<Vec<Move>>, Undecided> {
        match self.game.defend(left, right, action, watcher)? {
            Some(winning) => Ok(Some(winning)),
            None => Ok(self.game.answers(right, action, watcher)?.into_iter().next()),
        }
    }

    /// What `right` does in `moves`, as a phrase that follows "to".
    pub fn phrase(&self, right: &Run, moves: &[Move]) -> String {
        let steps = answers::perform(&mut right.clone(), moves);
        let idle = if self.is_atomic { "linearize nothing" } else { "take no hidden step" };
        answers::phrase(&steps, self.is_atomic).unwrap_or_else(|| idle.to_owned())
    }
}
