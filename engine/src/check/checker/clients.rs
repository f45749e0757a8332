//! Checks on a client.

use super::{Finding, Solver};
use crate::base::diagnostic::Diagnostic;
use crate::base::moves::Side;
use crate::base::question::{Against, Query};
use crate::check::adversary::outcomes::Plans;
use crate::check::adversary::scheduler::{self, Strategy};
use crate::check::adversary::{Beliefs, Goal, Judge, Optimum, Process, Unrolled};
use crate::check::evidence::{Evidence, Scheduler};
use crate::check::report::Verdict;
use crate::check::validate;
use crate::compile::Formula;
use crate::machine::lts::{Context, Searched, Stop};
use crate::machine::{Machine, Reductions, Subject};
use num_rational::BigRational;
use num_traits::One;

/// A result, and the scheduler that achieves it.
struct Achieved {
    verdict: Verdict,
    value: Option<BigRational>,
    scheduler: Scheduler,
    note: Option<&'static str>,
}

/// A result, or why there is none.
type Answer = Searched<Result<Achieved, String>>;

struct Study<'s> {
    machine: &'s mut Machine,
    process: &'s Process,
    judge: Judge<'s>,
}

impl Solver {
    pub(super) fn judge_client(
        &mut self,
        subject: &Subject,
        query: Query,
        formula: &Formula,
        cx: &mut Context,
    ) -> Searched<Finding> {
        let (judge, program) = (Judge { formula, query }, &subject.program);
        let is_reduced = self.options.reduce && program.against != Against::Oblivious;
        let reductions = Reductions { merges: is_reduced, sorts_servers: is_reduced, ..Reductions::default() };
        let answer = {
            let system = self.pool.machine(Side::Left, subject, program.fingerprint, &reductions, cx)?;
            let mut system = system.borrow_mut();
            let Some(machine) = system.machine() else {
                return Ok(Finding::unknown("Only a program can be a client."));
            };
            if program.against == Against::Oblivious {
                against_oblivious(machine, judge, cx)
            } else {
                let process = self.pool.process(machine, cx)?;
                let mut study = Study { machine, process: &process, judge };
                if query == Query::Satisfies { study.satisfies(cx) } else { study.optimize(cx) }
            }
        };
        let achieved = match answer {
            Ok(Ok(achieved)) => achieved,
            Ok(Err(reason)) => return Ok(Finding::unknown(reason)),
            Err(Stop::Fault(side, error)) => return formula_fault(subject, judge, side, *error, cx),
            Err(exhausted) => return Err(exhausted),
        };
        let plain = self.pool.machine(Side::Right, subject, program.fingerprint, &Reductions::default(), cx)?;
        let is_valid =
            plain.borrow_mut().machine().map_or(Ok(false), |machine| is_achieved(machine, judge, &achieved, cx))?;
        let Achieved { verdict, value, scheduler, note } = achieved;
        let notes = note.map(str::to_owned).into_iter().chain(scheduler.turns.as_ref().map(|turns| turns.sentence()));
        let (value, notes) = (value.map(|value| value.to_string()), notes.collect());
        Ok(Finding { value, notes, ..Finding::new(verdict, Evidence::Scheduler(scheduler)) }.validated(is_valid))
    }
}

/// Gives an error in the formula the run on which it shows. An error in the client itself is met again, and passed on.
fn formula_fault(
    subject: &Subject,
    judge: Judge,
    side: Side,
    error: Diagnostic,
    cx: &mut Context,
) -> Searched<Finding> {
    let mut machine = Machine::new(subject, &Reductions { merges: true, ..Reductions::default() }, cx)?;
    let process = Process::explore(&mut machine, cx)?;
    let finished = || (0..process.state_count() as u32).filter(|state| process.is_finished[*state as usize]);
    let fails_alone = |state: &u32| {
        let judged = match judge.query {
            Query::Satisfies => {
                judge.run(&machine, cx, *state).and_then(|run| judge.is_satisfied_by(cx, vec![run])).err()
            }
            _ => judge.score(&machine, cx, *state).err(),
        };
        matches!(judged, Some(Stop::Fault(_, own)) if *own == error)
    };
    let moves = finished()
        .find(fails_alone)
        .or(finished().next())
        .map_or(Vec::new(), |state| scheduler::moves_to(&process, state));
    Ok(Finding { error: Some(error), ..Finding::new(Verdict::Error, Evidence::Fault { side, moves }) })
}

/// `state_of` gives the machine's state for a finished state of `process`.
fn optimum(
    process: &Process,
    machine: &Machine,
    judge: Judge,
    state_of: impl Fn(u32) -> u32,
    cx: &mut Context,
) -> Searched<Result<Optimum, String>> {
    if matches!(judge.query, Query::MaxMean | Query::MinMean) && process.may_not_finish() {
        let finishing = Optimum::solve(process, Goal::Least, false, cx, &mut |_, _| Ok(1))?;
        if !finishing.value(0).is_one() {
            let chance = finishing.value(0);
            return Ok(Err(format!(
                "A mean needs runs that finish, and under some scheduler they do so with probability {chance} (`min prob true`)."
            )));
        }
    }
    let counts_steps = machine.subject().program.counted.is_some();
    let mut score = |cx: &mut Context, state| Ok(judge.score(machine, cx, state_of(state))?.number);
    Optimum::solve(process, Goal::of(judge.query), counts_steps, cx, &mut score).map(Ok)
}

/// What an oblivious scheduler can know and achieve, or why that is not decided.
pub(crate) fn solve_oblivious(
    machine: &mut Machine,
    judge: Judge,
    cx: &mut Context,
) -> Searched<Result<(Beliefs, Optimum), String>> {
    let beliefs = match Beliefs::explore(machine, cx)? {
        Ok(beliefs) => beliefs,
        Err(reason) => return Ok(Err(reason.to_owned())),
    };
    let optimum = optimum(&beliefs.process, machine, judge, |finished| beliefs.state(finished), cx)?;
    Ok(optimum.map(|optimum| (beliefs, optimum)))
}

fn against_oblivious(machine: &mut Machine, judge: Judge, cx: &mut Context) -> Answer {
    let (beliefs, optimum) = match solve_oblivious(machine, judge, cx)? {
        Ok(solved) => solved,
        Err(reason) => return Ok(Err(reason)),
    };
    let turns = beliefs.turns(&optimum);
    let runs = Beliefs::runs(machine, &turns, cx)?;
    let scheduler =
        Scheduler { turns: Some(turns), ..scheduler::write_down(&runs.process, &runs, 0, machine, judge, cx)? };
    Ok(Ok(Achieved { verdict: Verdict::Value, value: Some(optimum.value(0).clone()), scheduler, note: None }))
}

impl Study<'_> {
    fn write_down(&mut self, strategy: &dyn Strategy, start: u32, cx: &mut Context) -> Searched<Scheduler> {
        if !self.machine.sorts_servers() {
            return scheduler::write_down(self.process, strategy, start, self.machine, self.judge, cx);
        }
        let mut named =
            Machine::new(self.machine.subject(), &Reductions { merges: true, ..Reductions::default() }, cx)?;
        let runs = Unrolled::with_named_servers(&mut named, (self.machine, self.process), (strategy, start), cx)?;
        scheduler::write_down(&runs.process, &runs, 0, &named, self.judge, cx)
    }

    fn optimize(&mut self, cx: &mut Context) -> Answer {
        let optimum = match optimum(self.process, self.machine, self.judge, |state| state, cx)? {
            Ok(optimum) => optimum,
            Err(reason) => return Ok(Err(reason)),
        };
        let scheduler = self.write_down(&optimum, 0, cx)?;
        Ok(Ok(Achieved { verdict: Verdict::Value, value: Some(optimum.value(0).clone()), scheduler, note: None }))
    }

    fn satisfies(&mut self, cx: &mut Context) -> Answer {
        let plans = Plans::find(self.process, cx, &mut |cx, state| self.judge.run(self.machine, cx, state))?;
        let mut whole = plans.of_state(0);
        whole.sort_by_key(|plan| (plans.outcomes(*plan).len(), *plan));
        let Some(&first) = whole.first() else {
            return Ok(Err("There is no scheduler under which every run finishes.".to_owned()));
        };
        let mut violation = None;
        for plan in whole {
            cx.meter.tick()?;
            if !self.judge.is_satisfied_by(cx, plans.outcomes(plan).to_vec())? {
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
    if machine.subject().program.counted.is_some() {
        return Ok(validate::mean_steps(machine, cx, &achieved.scheduler)?.as_ref() == Some(value));
    }
    let weighted = outcomes.iter().zip(scores).filter_map(|(outcome, score)| {
        Some(outcome.probability.parse::<BigRational>().ok()? * BigRational::from_integer(score.into()))
    });
    Ok(crate::check::adversary::compare(&weighted.sum(), value).is_eq())
}
