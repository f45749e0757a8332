//! Loops in an execution that the user has taken, and whether they starve a thread.

use super::words::code;
use crate::base::moves::Move;
use crate::base::question::Question;
use crate::base::words::counted;
use crate::check::progress::{Objection, Round, Starvation};
use crate::check::run::Run;
use crate::compile::{Claim, Model};

/// A longer execution is not searched for loops.
pub(crate) const MOST_STEPS: usize = 1_000;
/// Of the earlier visits to the last state, only the first and this many of the latest start a loop.
const MOST_VISITS: usize = 8;

/// The last steps of an execution, which lead back to where they start.
pub(crate) struct Loop {
    /// How many steps come before it.
    pub from: usize,
    pub round: Round,
    /// The state in which it starts and ends.
    pub state: Run,
    pub victim: Result<u32, (u32, Objection)>,
}

/// What a check on progress or steps looks for.
pub(crate) fn starvation_of(model: &Model, check: usize) -> Option<Starvation> {
    if let Claim::Progress { demand, .. } = &model.check(check)?.claim { Some((*demand).into()) } else { None }
}

/// What the scheduler must bring about, as an imperative.
pub(crate) fn aim(question: &Question) -> String {
    use crate::base::question::Condition::{DeadlockFree, LockFree, ObstructionFree, StarvationFree, WaitFree};
    let fair = "Be fair: each thread must step or wait in the loop, unless it is idle where it may rest.";
    match question {
        Question::Progress { condition, .. } => match condition {
            WaitFree => "Find a loop in which a thread steps, or waits, and never returns.".to_owned(),
            LockFree => "Find a loop in which a thread steps, or waits, and no thread returns.".to_owned(),
            ObstructionFree => "Find a loop in which one thread alone steps, or waits, and never returns.".to_owned(),
            StarvationFree => format!("Find a loop in which a thread never returns. {fair}"),
            DeadlockFree => format!("Find a loop in which a thread is in an operation, and none returns. {fair}"),
        },
        Question::Steps { method, .. } => {
            format!("Find a loop in which a call of {} takes steps and never returns.", code(method))
        }
        _ => String::new(),
    }
}

impl Loop {
    /// The shortest loop at the end of `moves` that starves a thread, or else the shortest that has a step.
    pub fn at_end(start: &Run, moves: &[Move], wanted: Starvation) -> Option<Loop> {
        let (mut state, mut keys) = (start.clone(), Vec::new());
        for step in Some(moves).filter(|moves| moves.len() <= MOST_STEPS)? {
            keys.push(state.key());
            state.take(*step).ok()?;
        }
        let last = state.key();
        let visits: Vec<usize> = (0..moves.len()).filter(|visit| keys[*visit] == last).collect();
        let starts =
            [moves.len()].into_iter().chain(visits.iter().rev().take(MOST_VISITS).chain(visits.first()).copied());
        let mut shortest = None;
        for from in starts {
            let round = Round::of(&state, &moves[from..])?;
            let closed = Loop { from, victim: round.victim(wanted), round, state: state.clone() };
            if closed.victim.is_ok() {
                return Some(closed);
            }
            shortest = shortest.or(Some(closed).filter(|_| from < moves.len()));
        }
        shortest
    }

    /// That the loop has closed, and what comes of repeating it.
    pub fn sentence(&self) -> String {
        let steps = self.round.steps.len();
        let closed = format!("The state is as it was {} ago", counted(steps, "step"));
        let operation = |thread: u32| {
            let operation = self.state.snapshot().threads.get(thread as usize).and_then(|it| it.operation.clone());
            format!("T{thread}'s {}", code(&operation.unwrap_or_default()))
        };
        match self.victim {
            Ok(victim) if steps == 0 => {
                format!("{} waits, and the scheduler can leave it waiting for ever.", operation(victim))
            }
            Ok(victim) => format!("{closed}. Repeat this loop for ever, and {} never returns.", operation(victim)),
            Err((thread, objection)) => {
                let cause = match objection {
                    Objection::NotPending | Objection::Returns => {
                        "no call that counts stays open all through it".to_owned()
                    }
                    Objection::TakesNoStep => format!("T{thread} is only paused in it, and takes no step"),
                    Objection::OtherReturns(other) => format!("T{other} returns in it, which is progress"),
                    Objection::OtherSteps(other) => format!("T{other} steps in it, so T{thread} is not alone"),
                    Objection::Unfair(other) => format!("it is not fair: T{other} could step, and never does"),
                };
                format!("{closed}, but this loop will not do: {cause}.")
            }
        }
    }
}
