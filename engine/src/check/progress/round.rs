//! What each thread does in one round of a loop, and whether that starves one of them.
//!
//! This is the definition of the conditions, on unreduced runs. It shares no code with the search: it validates the
//! lassos that the search finds, and judges those that users make.

use super::Starvation;
use crate::base::moves::Move;
use crate::check::evidence::Lasso;
use crate::check::run::{Run, Step, StepKind};
use crate::machine::value::Value;

/// What one thread does in a round.
#[derive(Clone, Debug)]
pub(crate) struct Conduct {
    /// The method that it is in when the round starts.
    pub method: Option<Value>,
    pub steps: usize,
    pub returns: usize,
    /// How many steps of the round have been taken when it first waits, if it ever does.
    pub waits_after: Option<usize>,
    /// Whether, before any step of its own, it is idle where it may stop for good, with none of its requests enabled.
    pub may_rest: bool,
}

/// Why a round does not starve a thread in the way that is wanted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Objection {
    /// The thread is in no operation, or in one of another method.
    NotPending,
    Returns,
    /// It neither steps nor waits.
    TakesNoStep,
    OtherReturns(u32),
    OtherSteps(u32),
    /// This thread could step, may not rest, and is passed over.
    Unfair(u32),
}

pub(crate) struct Round {
    pub steps: Vec<Step>,
    pub threads: Vec<Conduct>,
}

impl Round {
    /// `None` unless `moves` lead from `start` back to the same state.
    pub fn of(start: &Run, moves: &[Move]) -> Option<Round> {
        let conduct = |thread| Conduct {
            method: start.method_of(thread),
            steps: 0,
            returns: 0,
            waits_after: None,
            may_rest: false,
        };
        let (mut run, mut steps) = (start.clone(), Vec::new());
        let mut threads: Vec<Conduct> = (0..start.thread_count()).map(conduct).collect();
        loop {
            for (thread, conduct) in (0..).zip(&mut threads).filter(|(_, it)| it.steps == 0) {
                let options = run.options_of(thread);
                let waits = conduct.method.is_some() && options.is_empty();
                conduct.waits_after = conduct.waits_after.or(waits.then_some(steps.len()));
                conduct.may_rest |= run.may_rest(thread) && options.iter().all(|step| step.kind != StepKind::Handle);
            }
            let Some(next) = moves.get(steps.len()) else { break };
            let step = run.take(*next).ok()?;
            threads[next.thread as usize].steps += 1;
            threads[next.thread as usize].returns += usize::from(step.kind == StepKind::Return);
            steps.push(step);
        }
        (run.key() == start.key()).then_some(Round { steps, threads })
    }

    /// The round of a lasso that starts at `start`; `None` if it cannot be replayed, or does not close.
    pub fn of_lasso(start: &Run, lasso: &Lasso) -> Option<Round> {
        let mut run = start.clone();
        lasso.way_in.iter().try_for_each(|step| run.take(*step).map(drop)).ok()?;
        Round::of(&run, &lasso.round)
    }

    /// `None` if repeating the round for ever starves `victim` as wanted.
    pub fn objection(&self, wanted: Starvation, victim: u32) -> Option<Objection> {
        let Some(own) = self.threads.get(victim as usize) else { return Some(Objection::NotPending) };
        let condition = wanted.condition();
        let other = |is_at_fault: fn(&Conduct) -> bool| {
            (0..).zip(&self.threads).find(|(thread, it)| *thread != victim && is_at_fault(it)).map(|(thread, _)| thread)
        };
        let is_passed_over = |it: &Conduct| it.steps == 0 && it.waits_after.is_none() && !it.may_rest;
        if own.method.is_none() || matches!(wanted, Starvation::InMethod(method) if own.method != Some(method)) {
            Some(Objection::NotPending)
        } else if own.returns > 0 {
            Some(Objection::Returns)
        } else if own.steps == 0 && !(wanted.counts_waiting() && own.waits_after.is_some()) {
            Some(Objection::TakesNoStep)
        } else {
            let steps = other(|it| it.steps > 0).filter(|_| !condition.lets_others_step()).map(Objection::OtherSteps);
            let returns = other(|it| it.returns > 0).filter(|_| !condition.lets_others_return());
            let unfair = other(is_passed_over).filter(|_| condition.needs_fairness());
            steps.or(returns.map(Objection::OtherReturns)).or(unfair.map(Objection::Unfair))
        }
    }

    /// The thread that the round starves. Failing that, the one that comes nearest to it, with the objection.
    pub fn victim(&self, wanted: Starvation) -> Result<u32, (u32, Objection)> {
        let mut nearest = (0, Objection::NotPending);
        for thread in 0..self.threads.len() as u32 {
            match self.objection(wanted, thread) {
                None => return Ok(thread),
                Some(objection) if objection > nearest.1 => nearest = (thread, objection),
                Some(_) => {}
            }
        }
        Err(nearest)
    }
}
