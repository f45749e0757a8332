//! Checks on a client.

use super::{Finding, Solver};
use crate::base::moves::Side;
use crate::base::question::Query;
use crate::check::adversary::outcomes::Plans;
use crate::check::adversary::scheduler::{self, Strategy};
use crate::check::adversary::{Goal, Judge, Optimum, Process};
use crate::check::evidence::{Evidence, Scheduler};
use crate::check::report::Verdict;
use crate::check::validate;
use crate::compile::Formula;
use crate::machine::lts::{Context, Searched, Stop};
use crate::machine::value::Value;
use crate::machine::{Machine, Reductions, Subject};
use num_rational::BigRational;
use num_traits::One;
use rustc_hash::FxHashMap;

/// A result, and the scheduler that achieves it.
struct Achieved {
    verdict: Verdict,
    value: Option<BigRational>,
    scheduler: Scheduler,
    note: Option<&'static str>,
}

struct Study<'s> {
    machine: &'s Machine,
    process: &'s Process,
    judge: Judge<'s>,
    /// The finished state on which the formula was evaluated last.
    judged: Option<u32>,
}

impl Solver {
    pub(super) fn judge_client(
        &mut self,
        subject: &Subject,
        query: Query,
        formula: &Formula,
        cx: &mut Context,
    ) -> Searched<Finding> {
        let (judge, fingerprint) = (Judge { formula, query }, subject.program.fingerprint);
        let reductions = Reductions { merges: self.options.reduce, ..Reductions::default() };
        let achieved = {
            let system = self.pool.machine(Side::Left, subject, fingerprint, &reductions, cx)?;
            let mut system = system.borrow_mut();
            let Some(machine) = system.machine() else {
                return Ok(Finding::unknown("Only a program can be a client."));
            };
            let process = self.pool.process(machine, cx)?;
            let mut study = Study { machine, process: &process, judge, judged: None };
            match if query == Query::Satisfies { study.satisfies(cx) } else { study.optimize(cx) } {
                Ok(Ok(achieved)) => achieved,
                Ok(Err(reason)) => return Ok(Finding::unknown(reason)),
                Err(Stop::Fault(side, error)) => {
                    let moves = study.judged.map_or(Vec::new(), |state| scheduler::moves_to(&process, state));
                    return Ok(Finding {
                        error: Some(*error),
                        ..Finding::new(Verdict::Error, Evidence::Fault { side, moves })
                    });
                }
                Err(exhausted) => return Err(exhausted),
            }
        };
        let plain = self.pool.machine(Side::Right, subject, fingerprint, &Reductions::default(), cx)?;
        let is_valid =
            plain.borrow_mut().machine().map_or(Ok(false), |machine| is_achieved(machine, judge, &achieved, cx))?;
        let Achieved { verdict, value, scheduler, note } = achieved;
        let (value, notes) = (value.map(|value| value.to_string()), note.map(str::to_owned).into_iter().collect());
        Ok(Finding { value, notes, ..Finding::new(verdict, Evidence::Scheduler(scheduler)) }.validated(is_valid))
    }
}

impl Study<'_> {
    fn write_down(&self, strategy: &dyn Strategy, start: u32, cx: &mut Context) -> Searched<Scheduler> {
        scheduler::write_down(self.process, strategy, start, self.machine, self.judge, cx)
    }

    /// The inner error says why there is no answer.
    fn optimize(&mut self, cx: &mut Context) -> Searched<Result<Achieved, String>> {
        let query = self.judge.query;
        if matches!(query, Query::MaxMean | Query::MinMean) && self.process.may_not_finish() {
            let finishing = Optimum::solve(self.process, Goal::Least, cx, &mut |_, _| Ok(1))?;
            if !finishing.value(0).is_one() {
                let chance = finishing.value(0);
                return Ok(Err(format!(
                    "A mean needs runs that finish, and under some scheduler they do so with probability {chance} (`min prob true`)."
                )));
            }
        }
        let optimum = Optimum::solve(self.process, Goal::of(query), cx, &mut |cx, state| {
            self.judged = Some(state);
            Ok(self.judge.score(self.machine, cx, state)?.number)
        })?;
        let scheduler = self.write_down(&optimum, 0, cx)?;
        Ok(Ok(Achieved { verdict: Verdict::Value, value: Some(optimum.value(0).clone()), scheduler, note: None }))
    }

    fn satisfies(&mut self, cx: &mut Context) -> Searched<Result<Achieved, String>> {
        let mut endings = FxHashMap::default();
        let plans = Plans::find(self.process, cx, &mut |cx, state| {
            self.judged = Some(state);
            self.judge.run(self.machine, cx, state).inspect(|run| _ = endings.entry(*run).or_insert(state))
        })?;
        self.judged = None;
        let mut whole = plans.of_state(0);
        whole.sort_by_key(|plan| (plans.outcomes(*plan).len(), *plan));
        let Some(&first) = whole.first() else {
            return Ok(Err("There is no scheduler under which every run finishes.".to_owned()));
        };
        let mut violation = None;
        for plan in whole {
            cx.meter.tick()?;
            let runs = plans.outcomes(plan);
            let is_satisfied = self.judge.is_satisfied_by(cx, runs.to_vec());
            if let Err(Stop::Fault(_, error)) = &is_satisfied {
                let fails_alone = |run: &&Value| matches!(self.judge.is_satisfied_by(cx, vec![**run]), Err(Stop::Fault(_, own)) if own == *error);
                self.judged = runs.iter().find(fails_alone).or(runs.first()).map(|run| endings[run]);
            }
            if !is_satisfied? {
                violation.get_or_insert(plan);
            }
        }
        let note =
            self.process.may_not_finish().then_some("Schedulers with a blocked or infinite run were passed over.");
        let verdict = if violation.is_some() { Verdict::Fails } else { Verdict::Holds };
        Ok(Ok(Achieved {
            verdict,
            value: None,
            scheduler: self.write_down(&plans, violation.unwrap_or(first), cx)?,
            note,
        }))
    }
}

/// Whether the scheduler, replayed without reductions, gives the result that is claimed for it.
fn is_achieved(machine: &mut Machine, judge: Judge, achieved: &Achieved, cx: &mut Context) -> Searched<bool> {
    let Some(endings) = validate::scheduler(machine, cx, &achieved.scheduler)? else { return Ok(false) };
    let outcomes = &achieved.scheduler.outcomes;
    let (mut runs, mut scores) = (Vec::new(), vec![0; outcomes.len()]);
    for (state, outcome) in endings {
        if !judge
            .variables(machine, cx, state)?
            .0
            .iter()
            .map(|value| cx.values.print(*value))
            .eq(outcomes[outcome].values.iter().cloned())
        {
            return Ok(false);
        }
        match achieved.value {
            Some(_) => scores[outcome] = judge.score(machine, cx, state)?.number,
            None => runs.push(judge.run(machine, cx, state)?),
        }
    }
    let Some(value) = &achieved.value else {
        return Ok(achieved.scheduler.unfinished == "0"
            && judge.is_satisfied_by(cx, runs)? == (achieved.verdict == Verdict::Holds));
    };
    let weighted = outcomes.iter().zip(scores).filter_map(|(outcome, score)| {
        Some(outcome.probability.parse::<BigRational>().ok()? * BigRational::from_integer(score.into()))
    });
    Ok(crate::check::adversary::compare(&weighted.sum(), value).is_eq())
}
