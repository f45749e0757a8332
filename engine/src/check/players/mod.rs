//! Perfect players, for the views in which the user plays: both sides of the simulation game, and a client's scheduler.

mod oblivious_scheduler;
mod optimal_scheduler;
mod order_game;
mod settlements;
mod simulation_game;
mod solver;
mod starver;

pub(crate) use oblivious_scheduler::{ObliviousScheduler, Outlook};
pub use optimal_scheduler::{OptimalScheduler, Prospect};
pub(crate) use order_game::OrderGame;
pub(crate) use settlements::{Settled, refuted_settlements};
pub use simulation_game::{Point, SimulationGame};
pub(crate) use starver::Starver;

use crate::base::budget::{Budget, Exhausted, Meter, Watcher};
use crate::base::diagnostic::{Diagnostic, Span};
use crate::base::moves::Side;
use crate::check::checker::pool::Shared;
use crate::check::run::Run;
use crate::compile::Model;
use crate::machine::lts::{Context, Labels, Renaming, Searched, Stop};
use crate::machine::value::Values;
use serde::{Deserialize, Serialize};
use std::cell::RefCell;
use std::rc::Rc;

/// Why a question about a game has no answer.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Undecided {
    /// The budget ran out.
    Exhausted(Exhausted),
    /// A run-time error is within reach, or the question does not fit the check.
    Error(Diagnostic),
}

impl Undecided {
    pub(crate) fn misuse(message: &str) -> Undecided {
        Undecided::Error(Diagnostic::error(Span::default(), message))
    }
}

impl std::fmt::Display for Undecided {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Undecided::Exhausted(exhausted) => exhausted.fmt(out),
            Undecided::Error(error) => out.write_str(&error.message),
        }
    }
}

impl std::error::Error for Undecided {}

/// The tables that a player shares with the runs that it hands out.
pub(crate) struct SharedTables {
    pub values: Rc<RefCell<Values>>,
    labels: Labels,
    budget: Budget,
}

impl SharedTables {
    pub fn new(model: &Model, budget: &Budget) -> SharedTables {
        SharedTables {
            values: Rc::new(RefCell::new(model.values().clone())),
            labels: Labels::default(),
            budget: *budget,
        }
    }

    /// Does `work` on `runs`, which must descend from this table's.
    pub fn search<T>(
        &mut self,
        runs: &[&Run],
        watcher: Watcher,
        work: impl FnOnce(&mut Context) -> Searched<T>,
    ) -> Result<T, Undecided> {
        if !runs.iter().all(|run| run.shares_values(&self.values)) {
            return Err(Undecided::misuse("this run belongs to another game"));
        }
        let mut watcher = |progress| watcher(progress);
        let meter = Meter::new(&self.budget, &mut watcher);
        work(&mut Context { values: &mut self.values.borrow_mut(), labels: &mut self.labels, meter })
            .map_err(Undecided::of)
    }
}

impl Undecided {
    pub(crate) fn of(stop: Stop) -> Undecided {
        match stop {
            Stop::Exhausted(exhausted) => Undecided::Exhausted(exhausted),
            Stop::Fault(_, error) => Undecided::Error(*error),
        }
    }
}

/// The number that `system` has for the state of `run`, renamed as given or else canonically.
pub(crate) fn locate(
    system: &Shared,
    run: &Run,
    renaming: Option<Renaming>,
    cx: &mut Context,
) -> Searched<(u32, Renaming)> {
    let mut system = system.borrow_mut();
    let is_known = run.position().is_err_and(|state| system.has_state(state));
    match (system.machine(), run.position()) {
        (Some(machine), Ok((subject, world)))
            if std::sync::Arc::ptr_eq(&machine.subject().program, &subject.program) =>
        {
            Ok(machine.import(world, renaming, cx))
        }
        (None, Err(state)) if is_known => Ok((state, Renaming::IDENTITY)),
        _ => Err(Stop::Fault(
            Side::Left,
            Box::new(Diagnostic::error(Span::default(), "this run belongs to the other side")),
        )),
    }
}
