//! What a perfect adversary can still make of a client, at any state.

use crate::base::budget::{Budget, Watcher};
use crate::base::moves::{Move, Side};
use crate::base::question::Query;
use crate::check::adversary::{Goal, Judge, Optimum, Process};
use crate::check::checker::pool::{Pool, Shared};
use crate::check::players::{SharedTables, Undecided, locate};
use crate::check::run::Run;
use crate::compile::{Claim, Formula, Model};
use crate::machine::lts::{Context, Renaming, Searched};
use crate::machine::{Machine, Reductions};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// One thing that the scheduler may do next.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Prospect {
    /// The move; for a flip, its first result.
    pub step: Move,
    /// The best that can be reached after it, as a fraction.
    pub value: String,
    /// It loses nothing.
    pub is_best: bool,
    /// It loses nothing, and always taking such a move also gets there. Exactly one move is advised.
    pub is_advised: bool,
}

/// The best scheduler for a check on a client, solved for every state.
pub struct OptimalScheduler {
    table: SharedTables,
    start: Run,
    system: Shared,
    formula: Arc<Formula>,
    query: Query,
    /// `None` for `satisfies`, which has no optimum.
    solution: Option<(Process, Optimum)>,
}

impl OptimalScheduler {
    /// Solves a check on a client, for every state. For a mean, the check's verdict must be a value.
    pub fn new(model: &Model, check: usize, budget: &Budget, watcher: Watcher) -> Result<OptimalScheduler, Undecided> {
        let Some(Claim::Client { subject, query, formula }) = model.check(check).map(|check| &check.claim) else {
            return Err(Undecided::misuse("only a check on a client has an adversary"));
        };
        if subject.program.against == crate::base::question::Against::Oblivious {
            return Err(Undecided::misuse("this check's scheduler cannot be played one run at a time"));
        }
        let mut table = SharedTables::new(model, budget);
        let start = Run::sharing(model, check, Side::Left, table.values.clone()).map_err(Undecided::Error)?;
        let (system, solution) = table.search(&[], watcher, |cx| {
            let system = Pool::default().machine(Side::Left, subject, 0, &Reductions::default(), cx)?;
            let solve = |machine: &mut Machine| -> Searched<_> {
                let (process, judge) = (Process::explore(machine, cx)?, Judge { formula, query: *query });
                let optimum = Optimum::solve(
                    &process,
                    Goal::of(*query),
                    subject.program.counted.is_some(),
                    cx,
                    &mut |cx, state| Ok(judge.score(machine, cx, state)?.number),
                )?;
                Ok((process, optimum))
            };
            let solution =
                system.borrow_mut().machine().filter(|_| *query != Query::Satisfies).map(solve).transpose()?;
            Ok((system, solution))
        })?;
        Ok(OptimalScheduler { table, start, system, formula: formula.clone(), query: *query, solution })
    }

    /// The initial state. The other methods take only runs that descend from it.
    pub fn start(&self) -> Run {
        self.start.clone()
    }

    fn at<T>(
        &mut self,
        runs: &[&Run],
        work: impl FnOnce(&Machine, Judge, &[u32], &mut Context) -> Searched<T>,
    ) -> Result<T, Undecided> {
        let (system, judge) = (&self.system, Judge { formula: &self.formula, query: self.query });
        let done = self.table.search(runs, &mut |_| true, |cx| {
            let states = runs
                .iter()
                .map(|run| Ok(locate(system, run, Some(Renaming::IDENTITY), cx)?.0))
                .collect::<Searched<Vec<u32>>>()?;
            system.borrow_mut().machine().map(|machine| work(machine, judge, &states, cx)).transpose()
        });
        done?.ok_or_else(|| Undecided::misuse("only a program can be a client"))
    }

    fn solved(&mut self, run: &Run) -> Result<(&Process, &Optimum, u32), Undecided> {
        let state = self.at(&[run], |_, _, states, _| Ok(states[0]))?;
        let solution = self.solution.as_ref().filter(|(process, _)| (state as usize) < process.state_count());
        solution
            .map(|(process, optimum)| (process, optimum, state))
            .ok_or_else(|| Undecided::misuse("`satisfies` has no optimum"))
    }

    /// The best probability or mean from here, as a fraction. For a finished run, its score.
    /// For `steps of`, only the steps that are yet to come count.
    pub fn value(&mut self, run: &Run) -> Result<String, Undecided> {
        self.solved(run).map(|(_, optimum, state)| optimum.value(state).to_string())
    }

    /// What each choice leads to. `last` is the thread that moved last, which is advised to go on where it can.
    pub fn prospects(&mut self, run: &Run, last: Option<u32>) -> Result<Vec<Prospect>, Undecided> {
        let (process, optimum, state) = self.solved(run)?;
        let advised = optimum.choice(process, state, last.map(|thread| thread as u8));
        let prospect = |choice: std::ops::Range<usize>| {
            let value = optimum.expectation(process, choice.clone());
            let is_best = crate::check::adversary::compare(&value, optimum.value(state)).is_eq();
            Prospect {
                step: process.edges[choice.start].as_move(),
                value: value.to_string(),
                is_best,
                is_advised: advised == Some(choice),
            }
        };
        Ok(process.choices(state).map(prospect).collect())
    }

    /// For `satisfies`: whether the formula is true of these finished runs.
    pub fn is_satisfied_by(&mut self, runs: &[&Run]) -> Result<bool, Undecided> {
        if self.query != Query::Satisfies {
            return Err(Undecided::misuse("only `satisfies` speaks of a set of runs"));
        }
        self.at(runs, |machine, judge, states, cx| {
            let runs = states.iter().map(|state| judge.run(machine, cx, *state)).collect::<Searched<_>>()?;
            judge.is_satisfied_by(cx, runs)
        })
    }
}
