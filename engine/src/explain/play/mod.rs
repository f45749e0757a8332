//! Play: the simulation game on either side, the adversary's games on a client, and starving a thread.

mod adversary;
mod aim;
mod game_record;
mod oblivious;
mod orders;
mod review;
mod simulation_game;
mod starving;
mod tactics;
mod tally;

use super::Linearization;
use super::board::Board;
use super::timeline::Timeline;
use crate::base::budget::{Budget, Watcher};
use crate::base::moves::{Move, Side};
use crate::base::question::{Against, Question};
use crate::check::players::{ObliviousScheduler, OptimalScheduler, Undecided};
use crate::check::report::Report;
use crate::check::run::Run;
use crate::compile::Model;
use adversary::Adversary;
use serde::{Deserialize, Serialize};
use simulation_game::SimulationPlay;
pub use simulation_game::defence_position;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Command {
    /// Starts the simulation game. The seed varies the attacks of an engine that cannot win.
    Begin {
        defends: bool,
        seed: u32,
    },
    /// Goes back to the start, where the side is chosen.
    Restart,
    Take(Move),
    /// The defender's answer at this place among all that it has.
    Answer(usize),
    Undo,
    Hint,
    GiveUp,
    /// Goes on to the next result of a flip.
    NextResult,
    /// Repeats for ever the loop that has just closed.
    Spin,
    /// Leaves the remaining results of flips to the engine.
    Delegate,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct PlayScreen {
    pub position: String,
    pub notice: Option<String>,
    /// What the user is playing for.
    pub goal: String,
    /// What has happened, and what is asked; empty once the game is over.
    pub prompt: String,
    /// What the user can do besides scheduling a thread.
    pub choices: Vec<Choice>,
    pub hint: Option<String>,
    pub ending: Option<Ending>,
    pub can_undo: bool,
    pub can_give_up: bool,
    /// `None` until a side is chosen.
    pub table: Option<Table>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Choice {
    pub command: Command,
    pub text: String,
    pub detail: String,
    pub is_advised: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Ending {
    pub has_won: bool,
    pub title: String,
    pub sentences: Vec<String>,
}

/// The state of a game.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Table {
    pub timeline: Timeline,
    pub left: Board,
    /// The specification; a client has none.
    pub right: Option<Board>,
    /// For an atomic specification: what the defender has committed to.
    pub linearization: Option<Linearization>,
    /// For a client: a sentence for each run that has ended.
    pub runs: Vec<String>,
}

impl Choice {
    fn new(command: Command, text: impl Into<String>, detail: impl Into<String>) -> Choice {
        Choice { command, text: text.into(), detail: detail.into(), is_advised: false }
    }
}

/// The game of one check.
pub struct Game(Kind);

enum Kind {
    SimulationPlay(Box<SimulationPlay>),
    Adversary(Box<Adversary>),
    Oblivious(Box<oblivious::ObliviousGame>),
    Orders(Box<orders::OrderPlay>),
    Starving(Box<starving::StarvingGame>),
}

impl Game {
    pub fn new(model: &Model, check: usize, budget: &Budget, watcher: Watcher) -> Result<Game, Undecided> {
        if let Some(wanted) = super::loops::starvation_of(model, check) {
            let starver = crate::check::players::Starver::new(model, check, wanted, budget)?;
            let game = starving::StarvingGame::new(starver, model.checks()[check].question.clone());
            return Ok(Game(Kind::Starving(Box::new(game))));
        }
        if let Some(sides) = super::settling::OrderSides::new(model, check, budget)? {
            return Ok(Game(Kind::Orders(Box::new(orders::OrderPlay(sides)))));
        }
        Ok(Game(match model.checks().get(check).map(|info| (&info.question, info.against)) {
            Some((Question::Client { client, object, query, formula }, against)) => {
                let aim = aim::Aim {
                    name: format!("{client} with {object}"),
                    query: *query,
                    formula: formula.clone(),
                    against,
                };
                if against == Against::Oblivious {
                    let optimal = ObliviousScheduler::new(model, check, budget, watcher)?;
                    let start = Run::new(model, check, Side::Left).map_err(Undecided::Error)?;
                    Kind::Oblivious(Box::new(oblivious::ObliviousGame { optimal, start, aim }))
                } else {
                    Kind::Adversary(Box::new(Adversary::new(
                        OptimalScheduler::new(model, check, budget, watcher)?,
                        aim,
                    )))
                }
            }
            _ => Kind::SimulationPlay(Box::new(SimulationPlay::new(model, check, budget)?)),
        }))
    }

    /// `report` is the check's, and has a verdict or a value.
    pub fn show(
        &mut self,
        position: &str,
        command: Option<Command>,
        report: &Report,
        watcher: Watcher,
    ) -> Result<PlayScreen, Undecided> {
        match &mut self.0 {
            Kind::SimulationPlay(play) => play.show(position, command, watcher),
            Kind::Adversary(adversary) => adversary.show(position, command, report),
            Kind::Oblivious(game) => Ok(game.show(position, command, report)),
            Kind::Orders(play) => play.show(position, command, watcher),
            Kind::Starving(game) => game.show(position, command, report, watcher),
        }
    }
}
