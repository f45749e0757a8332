//! A perfect player for both sides of a check on the order of operations. The defender's states are settled orders.

use super::settlements::{Settled, settled, targets};
use super::solver::GameSolver;
use super::{SharedTables, Undecided, locate};
use crate::base::budget::{Budget, Watcher};
use crate::base::moves::{Move, Side};
use crate::check::checker::orders::{reductions_for_orders, settled_orders};
use crate::check::checker::pool::{Pair, Pool, System};
use crate::check::run::Run;
use crate::compile::{Claim, Model};
use crate::machine::Reductions;
use crate::machine::lts::Renaming;

const IN_PLACE: Option<Renaming> = Some(Renaming::IDENTITY);

/// The defender starts in state 0.
pub(crate) struct OrderGame {
    table: SharedTables,
    /// The other methods take only runs that descend from it.
    pub start: Run,
    solver: GameSolver,
}

impl OrderGame {
    pub fn new(model: &Model, check: usize, budget: &Budget) -> Result<OrderGame, Undecided> {
        let misuse = || Undecided::misuse("this check is not about the order of operations");
        let Some(Claim::Orders { left, right, methods }) = model.check(check).map(|check| &check.claim) else {
            return Err(misuse());
        };
        let (mut table, specification) = (SharedTables::new(model, budget), right.subject().ok_or_else(misuse)?);
        let start = Run::sharing(model, check, Side::Left, table.values.clone()).map_err(Undecided::Error)?;
        let solver = table.search(&[], &mut |_| true, |cx| {
            let (orders, mut pool) = (settled_orders(specification, methods.as_deref(), true, cx)?, Pool::default());
            let reduced =
                Pair(pool.system(Side::Left, left, &reductions_for_orders([left, right]), cx)?, orders.clone());
            let plain = Pair(pool.system(Side::Left, left, &Reductions::default(), cx)?, orders);
            Ok(GameSolver::new(reduced, plain, false, cx))
        })?;
        Ok(OrderGame { table, start, solver })
    }

    /// The states in which the defender can be after `action`.
    pub fn answers(&mut self, state: u32, action: &str, watcher: Watcher) -> Result<Vec<u32>, Undecided> {
        let orders = &self.solver.plain.1;
        self.table.search(&[], watcher, |cx| targets(orders.borrow_mut().lts(), cx, state, action))
    }

    pub fn settled(&self, state: u32) -> Vec<Settled> {
        match &*self.solver.plain.1.borrow() {
            System::Settling(system) => settled(system, state, &self.table.values.borrow()),
            _ => Vec::new(),
        }
    }

    pub fn defender_wins(&mut self, left: &Run, state: u32, watcher: Watcher) -> Result<bool, Undecided> {
        let OrderGame { table, solver, .. } = self;
        table.search(&[left], watcher, |cx| {
            solver.defender_wins((locate(&solver.reduced.0, left, IN_PLACE, cx)?.0, state), cx)
        })
    }

    /// The attacker's next moves, up to where it must see the defender's choice; none if the defender wins.
    pub fn attack(&mut self, left: &Run, state: u32, watcher: Watcher) -> Result<Vec<Move>, Undecided> {
        if self.defender_wins(left, state, watcher)? {
            return Ok(Vec::new());
        }
        let OrderGame { table, solver, .. } = self;
        table.search(&[left], watcher, |cx| {
            let (plain, reduced) =
                (locate(&solver.plain.0, left, IN_PLACE, cx)?.0, locate(&solver.reduced.0, left, IN_PLACE, cx)?.0);
            let segment = solver.attack((plain, state), ((reduced, state), Renaming::IDENTITY), cx)?;
            Ok(segment.map(|segment| segment.moves).unwrap_or_default())
        })
    }
}
