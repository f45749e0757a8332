//! An execution beside the order that its linearization has settled, as Play and Simulation show it.

use super::why::orders::demand;
use super::words::{code, listed};
use super::{Linearization, Placed};
use crate::base::budget::{Budget, Watcher};
use crate::base::moves::Move;
use crate::base::question::Question;
use crate::check::players::{OrderGame, Undecided};
use crate::check::run::{Run, Step, StepKind};
use crate::compile::Model;

pub(super) struct OrderSides {
    pub game: OrderGame,
    pub names: [String; 2],
    /// What the defender must keep, as a sentence.
    pub demand: String,
}

/// A step of the object, and the defender's states.
#[derive(Clone)]
pub(super) struct Round {
    pub step: Step,
    pub left: Run,
    pub before: u32,
    /// After a hidden step, only `before`.
    pub answers: Vec<u32>,
    pub chosen: Option<u32>,
}

impl OrderSides {
    /// `None` for a check of another kind.
    pub fn new(model: &Model, check: usize, budget: &Budget) -> Result<Option<OrderSides>, Undecided> {
        let Some(Question::Orders { left, keeps, right, .. }) = model.checks().get(check).map(|it| &it.question) else {
            return Ok(None);
        };
        let game = OrderGame::new(model, check, budget)?;
        Ok(Some(OrderSides { game, names: [left.clone(), right.clone()], demand: demand(keeps) }))
    }

    /// The object after `rounds`, and the defender's state unless the last of them is unanswered.
    pub fn after(&self, rounds: &[Round]) -> (Run, Option<u32>) {
        rounds.last().map_or((self.game.start.clone(), Some(0)), |last| (last.left.clone(), last.chosen))
    }

    /// The round in which `wanted` follows `rounds`. It is answered if there is just one way.
    pub fn next(&mut self, rounds: &[Round], wanted: Move, watcher: Watcher) -> Result<Option<Round>, Undecided> {
        let (mut left, Some(before)) = self.after(rounds) else { return Ok(None) };
        let Ok(step) = left.take(wanted) else { return Ok(None) };
        let answers =
            step.action.as_ref().map_or(Ok(vec![before]), |action| self.game.answers(before, action, watcher))?;
        let chosen = if let [only] = answers[..] { Some(only) } else { None };
        Ok(Some(Round { step, left, before, answers, chosen }))
    }

    /// An answer with which the defender wins.
    pub fn safe_answer(&mut self, round: &Round, watcher: Watcher) -> Result<Option<u32>, Undecided> {
        for answer in &round.answers {
            if self.game.defender_wins(&round.left, *answer, watcher)? {
                return Ok(Some(*answer));
            }
        }
        Ok(None)
    }

    pub fn answer_best(&mut self, round: &mut Round, watcher: Watcher) -> Result<(), Undecided> {
        if round.chosen.is_none() {
            round.chosen = self.safe_answer(round, watcher)?.or(round.answers.first().copied());
        }
        Ok(())
    }

    /// What is settled after `rounds`.
    pub fn linearization(&self, rounds: &[Round]) -> Linearization {
        let settled = self.game.settled(rounds.last().map_or(0, |last| last.chosen.unwrap_or(last.before)));
        let returns = rounds.iter().filter(|round| round.step.kind == StepKind::Return && round.chosen.is_some());
        let mut returned: Vec<_> =
            returns.map(|round| (round.step.step.thread, round.step.operation.as_ref())).collect();
        let placed = settled.iter().map(|it| {
            let own = returned.iter().position(|other| *other == (it.thread, Some(&it.call)));
            Placed::new(it.thread, &it.call, &it.result, own.map(|own| returned.remove(own)).is_none())
        });
        Linearization::new(placed.collect())
    }

    /// A phrase that follows "to".
    pub fn phrase(&self, state: u32) -> String {
        let settled = self.game.settled(state);
        let named = settled
            .iter()
            .map(|it| format!("T{}'s {}", it.thread, code(&Placed::new(it.thread, &it.call, &it.result, false).text)));
        if settled.is_empty() {
            "settle nothing".to_owned()
        } else {
            format!("settle on {}", listed(named, "and then"))
        }
    }
}

pub(super) const NO_ANSWER: &str = "No linearization of this history keeps what was settled.";
