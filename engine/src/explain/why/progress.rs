//! Progress conditions and step counts: a lasso, the longest call, or why there is neither.

use super::{Case, Explanation};
use crate::base::question::{Condition, Question};
use crate::base::words::counted;
use crate::check::evidence::{Lasso, LongestCall};
use crate::check::progress::Round;
use crate::check::run::{Run, StepKind};
use crate::explain::starving::Starving;
use crate::explain::words::{code, listed};
use std::collections::BTreeSet;

pub(super) fn lasso(told: &mut Explanation, case: &Case, start: &Run, lasso: &Lasso) {
    let mut state = start.clone();
    state.replay(&lasso.way_in);
    let Some(round) = Round::of(&state, &lasso.round).filter(|round| (lasso.starves as usize) < round.threads.len())
    else {
        return;
    };
    let starving = Starving::new(start.model(), &state, &round, lasso.starves);
    told.summary = vec![starving.opening()];
    told.closing = match &case.question {
        Question::Progress { condition, .. } => starving.conclusion(*condition),
        _ => vec!["Each round adds to the steps of that one call, so no number bounds them.".to_owned()],
    };
    let title = if lasso.round.is_empty() { "The way in" } else { "The way in, and then the loop" };
    let (_, episode) = told.tell(title, start, &[&lasso.way_in[..], &lasso.round].concat());
    if !lasso.round.is_empty() {
        episode.timeline.repeat_from(lasso.way_in.len());
    }
    (episode.caption, episode.moral) = (starving.own_part(), starving.others_part());
}

pub(super) fn longest_call(told: &mut Explanation, start: &Run, call: &LongestCall) {
    let (steps, episode) = told.tell("The execution", start, &call.moves);
    let Some((called, after)) = steps.get(call.called_at as usize..).and_then(<[_]>::split_first) else { return };
    let caller = called.step.thread;
    let (own, others): (Vec<_>, Vec<_>) = after.iter().partition(|step| step.step.thread == caller);
    let count =
        counted(own.iter().filter(|step| !matches!(step.kind, StepKind::Return | StepKind::Handle)).count(), "step");
    let writers: BTreeSet<u32> =
        others.iter().filter(|step| !step.writes.is_empty()).map(|it| it.step.thread).collect();
    episode.caption = format!("T{caller}'s {} takes {count}.", code(&called.text));
    if !writers.is_empty() {
        let verb = if writers.len() == 1 { "writes" } else { "write" };
        let writers = listed(writers.iter().map(|thread| format!("T{thread}")), "and");
        episode.moral = format!("{writers} {verb} while it runs.");
    }
    told.summary = vec![
        format!("In this execution one call takes {count}, and in no execution of this workload does one take more."),
        "Only its own hidden steps count: not the call, the return, or waiting.".to_owned(),
    ];
}

/// Why a condition holds.
pub(super) fn success(object: &str, condition: Condition) -> Vec<String> {
    let (missing, meaning) = match condition {
        Condition::WaitFree => (
            "a thread steps, or waits, without returning",
            "every thread that keeps taking steps returns, whatever the others do",
        ),
        Condition::LockFree => (
            "a thread steps, or waits, and no thread returns",
            "while a thread in an operation keeps taking steps, some thread returns, though perhaps not that one",
        ),
        Condition::ObstructionFree => (
            "one thread alone steps, or waits, without returning",
            "a thread that is left to run alone returns, wherever the others are paused",
        ),
        Condition::StarvationFree => (
            "the scheduler is fair and a thread never returns",
            "every operation returns, as long as no thread is paused for ever",
        ),
        Condition::DeadlockFree => (
            "the scheduler is fair, a thread is in an operation, and none returns",
            "some operation always returns, as long as no thread is paused for ever",
        ),
    };
    vec![
        format!("Among all the states of {}, there is no loop in which {missing}.", code(object)),
        format!("So {meaning}."),
    ]
}
