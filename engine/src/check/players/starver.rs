//! A scheduler that starves a thread, from any state in which that can be done.

use super::{SharedTables, Undecided};
use crate::base::budget::{Budget, Watcher};
use crate::base::moves::Side;
use crate::check::evidence::Lasso;
use crate::check::progress::{Starvation, StateGraph};
use crate::check::run::Run;
use crate::compile::Model;
use crate::machine::Machine;

pub(crate) struct Starver {
    tables: SharedTables,
    pub start: Run,
    pub wanted: Starvation,
}

impl Starver {
    pub fn new(model: &Model, check: usize, wanted: Starvation, budget: &Budget) -> Result<Starver, Undecided> {
        let tables = SharedTables::new(model, budget);
        let start = Run::sharing(model, check, Side::Left, tables.values.clone()).map_err(Undecided::Error)?;
        Ok(Starver { tables, start, wanted })
    }

    /// A lasso that starts at `run`, which must descend from `start`.
    pub fn lasso_from(&mut self, run: &Run, watcher: Watcher) -> Result<Option<Lasso>, Undecided> {
        let Ok((subject, world)) = run.position() else { return Ok(None) };
        // The search holds the shared tables, so its steps are replayed on a copy of them.
        let (wanted, copy) = (self.wanted, run.detached());
        self.tables.search(&[run], watcher, |cx| {
            let machine = Machine::starting_at(subject, &StateGraph::reductions(subject, 0), world, cx);
            StateGraph::new(machine, None).lasso(wanted, &copy, cx)
        })
    }
}
