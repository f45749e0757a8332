//! A perfect player for both sides of the simulation game, at any pair of states.
//!
//! The attacker schedules the left side. The defender answers each visible action with hidden steps and then the same
//! action, and need not move otherwise. The game is the progressive one if the check is.

use super::solver::GameSolver;
use super::{SharedTables, Undecided, locate};
use crate::base::budget::{Budget, Watcher};
use crate::base::diagnostic::Span;
use crate::base::moves::{Move, Side};
use crate::base::question::Relation;
use crate::base::storage::{Keys, NONE};
use crate::check::checker::pool::{Pair, Pool};
use crate::check::checker::relations::reductions;
use crate::check::evidence::Segment;
use crate::check::refine::inference;
use crate::check::run::{Run, Site};
use crate::compile::{Claim, Model, Operand};
use crate::machine::lts::{Context, HIDDEN, Lts, Renaming, Searched, edges_of};
use serde::{Deserialize, Serialize};

/// A step at which an operation takes effect.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Point {
    /// Equal to the [`crate::check::run::Step::site`] of each step that is this point.
    pub site: Site,
    /// The method whose operations take effect here.
    pub method: String,
    /// The step; for an operation that takes effect at its call, the method's name.
    pub span: Span,
    /// The line of `span`, counted from 1.
    pub line: u32,
    /// Whether the step is the point however it turns out, and not only when it leads on to a certain place.
    pub is_unconditional: bool,
    /// The step that follows it; `None` if the operation then returns.
    pub next: Option<Span>,
}

/// The simulation game of one check, solved as far as questions need it.
pub struct SimulationGame {
    model: Model,
    table: SharedTables,
    starts: [Run; 2],
    is_atomic: bool,
    solver: GameSolver,
}

impl SimulationGame {
    /// The game of a check between two systems. Nothing is solved until it is asked; `budget` bounds all questions together.
    pub fn new(model: &Model, check: usize, budget: &Budget) -> Result<SimulationGame, Undecided> {
        let Some(Claim::Relates { left, relation, right }) = model.check(check).map(|check| &check.claim) else {
            return Err(Undecided::misuse("only a check between two systems has a simulation game"));
        };
        let (mut table, operands): (SharedTables, [&Operand; 2]) = (SharedTables::new(model, budget), [left, right]);
        let start = |side| Run::sharing(model, check, side, table.values.clone()).map_err(Undecided::Error);
        let starts = [start(Side::Left)?, start(Side::Right)?];
        let solver = table.search(&[], &mut |_| true, |cx| {
            let mut pool = Pool::default();
            let reduced = pool.pair(operands, reductions(operands, 0).each_ref(), cx)?;
            Ok(GameSolver::new(reduced, pool.plain_pair(operands, cx)?, *relation == Relation::Progressive, cx))
        })?;
        Ok(SimulationGame { model: model.clone(), table, starts, is_atomic: right.is_atomic(), solver })
    }

    /// A side's initial state. The other methods take only runs that descend from these.
    pub fn start(&self, side: Side) -> Run {
        self.starts[usize::from(side == Side::Right)].clone()
    }

    /// Whether the defender wins from two states that have performed the same actions.
    pub fn is_simulated(&mut self, left: &Run, right: &Run, watcher: Watcher) -> Result<bool, Undecided> {
        let SimulationGame { table, solver, .. } = self;
        table.search(&[left, right], watcher, |cx| {
            solver.defender_wins(locate_pair(&solver.reduced, left, right, cx)?.0, cx)
        })
    }

    /// The ways for the right side to perform `action`, shortest first, each as its moves. Ways that only add hidden
    /// steps which could as well come later are left out.
    pub fn answers(&mut self, right: &Run, action: &str, watcher: Watcher) -> Result<Vec<Vec<Move>>, Undecided> {
        let system = &self.solver.plain.1;
        self.table.search(&[right], watcher, |cx| {
            let (state, _) = locate(system, right, Some(Renaming::IDENTITY), cx)?;
            ways_to_perform(system.borrow_mut().lts(), cx, state, action)
        })
    }

    /// The first answer to `action` with which the defender still wins, if there is one. `left` has just performed it.
    pub fn defend(
        &mut self,
        left: &Run,
        right: &Run,
        action: &str,
        watcher: Watcher,
    ) -> Result<Option<Vec<Move>>, Undecided> {
        for moves in self.answers(right, action, watcher)? {
            let mut answered = right.clone();
            answered.replay(&moves);
            if self.is_simulated(left, &answered, watcher)? {
                return Ok(Some(moves));
            }
        }
        Ok(None)
    }

    /// The attacker's next moves, up to where it must see the defender's choice; `None` if the defender wins.
    ///
    /// Asking again after each answer ends in a win. With [`Segment::cycle_from`], the attacker wins by spinning.
    pub fn attack(&mut self, left: &Run, right: &Run, watcher: Watcher) -> Result<Option<Segment>, Undecided> {
        if self.is_simulated(left, right, watcher)? {
            return Ok(None);
        }
        let SimulationGame { table, solver, .. } = self;
        table.search(&[left, right], watcher, |cx| {
            let (plain, in_place) = (&solver.plain, Some(Renaming::IDENTITY));
            let states = (locate(&plain.0, left, in_place, cx)?.0, locate(&plain.1, right, in_place, cx)?.0);
            solver.attack(states, locate_pair(&solver.reduced, left, right, cx)?, cx)
        })
    }

    /// Steps at which the operations take effect, confirmed as by `linearizes to`.
    ///
    /// `None` if the specification is not atomic, or no fixed steps were found.
    pub fn linearization_points(&mut self, watcher: Watcher) -> Result<Option<Vec<Point>>, Undecided> {
        let (model, mut left, mut right) =
            (&self.model, self.solver.plain.0.borrow_mut(), self.solver.plain.1.borrow_mut());
        let Some(machine) = left.machine().filter(|_| self.is_atomic) else { return Ok(None) };
        self.table.search(&[], watcher, |cx| {
            let Some(found) = inference::linearization_points(machine, right.lts(), cx)? else { return Ok(None) };
            let program = &machine.subject().program;
            let point = |inference::Point { from, to, is_unconditional }| {
                let method = program
                    .entries
                    .iter()
                    .find(|entry| entry.start as usize == to.0)
                    .map(|entry| cx.values.print(entry.method));
                let span = program.spans[if from.1 == 0 { to.0 } else { from.1 }];
                let site = Site([from, to].map(|(entry, pc)| (entry as u32, pc as u32)));
                let next = (to.1 != to.0 + 1).then(|| program.spans[to.1]);
                Point { site, method: method.unwrap_or_default(), span, line: model.line(span), is_unconditional, next }
            };
            let mut points: Vec<Point> = found.into_iter().map(point).collect();
            points.sort_by_key(|point| point.span);
            Ok(Some(points))
        })
    }
}

/// The pair in the reduced game, and the renaming that leads back from it.
fn locate_pair(reduced: &Pair, left: &Run, right: &Run, cx: &mut Context) -> Searched<((u32, u32), Renaming)> {
    let (state, renaming) = locate(&reduced.0, left, None, cx)?;
    Ok(((state, locate(&reduced.1, right, Some(renaming), cx)?.0), Renaming::IDENTITY.across(renaming)))
}

fn ways_to_perform(system: &mut dyn Lts, cx: &mut Context, start: u32, action: &str) -> Searched<Vec<Vec<Move>>> {
    let (mut closure, mut arrivals) = (Keys::default(), vec![(NONE, Move { thread: 0, choice: 0 })]);
    let (mut wanted, mut ways): (Option<Vec<u32>>, _) = (None, Vec::new());
    closure.intern(u64::from(start));
    let mut next = 0;
    while next < closure.count() && wanted.as_ref().is_none_or(|wanted| !wanted.is_empty()) {
        for edge in edges_of(system, cx, closure.get(next) as u32)? {
            if edge.label == HIDDEN && closure.insert(u64::from(edge.target)).1 {
                arrivals.push((next, edge.as_move()));
            }
            if cx.labels.action(edge.label).is_none_or(|performed| performed.text(cx.values) != action) {
                continue;
            }
            if wanted.is_none() {
                system.after(cx, &[start], cx.labels.get(edge.label), wanted.insert(Vec::new()))?;
            }
            if let Some(wanted) = wanted.as_mut().filter(|wanted| wanted.contains(&edge.target)) {
                wanted.retain(|target| *target != edge.target);
                ways.push(crate::check::refine::path_to(&arrivals, next).into_iter().chain([edge.as_move()]).collect());
            }
        }
        next += 1;
    }
    Ok(ways)
}
