//! What the threads do in a loop that starves one of them, in words.

use super::words::{code, listed};
use crate::base::question::Condition;
use crate::base::words::counted;
use crate::check::progress::Round;
use crate::check::run::{Run, Step, StepKind, Thread, ThreadStatus};
use crate::compile::Model;
use std::collections::BTreeSet;

/// Of more threads than this, the rest are summed up.
const MOST_TOLD: usize = 6;

pub(crate) struct Starving<'s> {
    model: &'s Model,
    /// Where the loop starts.
    state: &'s Run,
    round: &'s Round,
    threads: Vec<Thread>,
    victim: u32,
}

impl<'s> Starving<'s> {
    pub fn new(model: &'s Model, state: &'s Run, round: &'s Round, victim: u32) -> Starving<'s> {
        Starving { model, state, round, threads: state.snapshot().threads, victim }
    }

    fn steps_of(&self, thread: u32) -> impl Iterator<Item = &Step> {
        self.round.steps.iter().filter(move |step| step.step.thread == thread)
    }

    fn others(&self) -> impl Iterator<Item = u32> {
        (0..self.threads.len() as u32).filter(|thread| *thread != self.victim)
    }

    fn operation(&self, thread: u32) -> &str {
        self.threads[thread as usize].operation.as_deref().unwrap_or_default()
    }

    fn method(&self, thread: u32) -> String {
        code(self.operation(thread).split('(').next().unwrap_or_default())
    }

    /// "line 5", "lines 5 and 6": where the thread's steps are, or else its next one.
    fn lines(&self, thread: u32) -> String {
        let mut spans: BTreeSet<_> = self.steps_of(thread).map(|step| step.span).collect();
        spans.extend(self.threads[thread as usize].at.map(|(span, _)| span).filter(|_| spans.is_empty()));
        let mut places: Vec<String> = spans.into_iter().map(|span| self.model.place(span)).collect();
        places.dedup();
        format!("line{} {}", if places.len() == 1 { "" } else { "s" }, listed(places, "and"))
    }

    fn lost_cas(&self) -> Option<&Step> {
        self.steps_of(self.victim).find(|step| {
            step.kind == StepKind::Primitive && step.text.starts_with("cas") && step.result.as_deref() == Some("false")
        })
    }

    /// The code that a thread without a step waits at, and the moment at which it does if that is not always.
    fn wait(&self, thread: u32) -> Option<(String, String)> {
        let after = self.round.threads[thread as usize].waits_after?;
        let (mut run, mut cause, mut is_always) = (self.state.clone(), String::new(), true);
        for taken in 0..self.round.steps.len().max(1) {
            match &run.snapshot().threads[thread as usize].status {
                ThreadStatus::Blocked(blocked) if taken == after => cause = code(blocked),
                ThreadStatus::Blocked(_) => {}
                _ => is_always = false,
            }
            run.replay(self.round.steps.get(taken).map(|step| step.step).as_slice());
        }
        let before = self.round.steps.get(after.checked_sub(1).unwrap_or(self.round.steps.len().wrapping_sub(1)));
        let moment = before.filter(|_| !is_always).map_or(String::new(), |step| {
            format!("just after T{}'s step on line {}", step.step.thread, self.model.place(step.span))
        });
        Some((cause, moment))
    }

    /// What a thread does in each round, as a clause.
    fn conduct(&self, thread: u32) -> String {
        let (conduct, operation) = (&self.round.threads[thread as usize], code(self.operation(thread)));
        let returns = self.steps_of(thread).filter(|step| step.kind == StepKind::Return);
        let returned: Vec<String> = returns.filter_map(|step| step.operation.as_deref().map(code)).collect();
        let what = match self.wait(thread).filter(|_| conduct.steps == 0) {
            Some((cause, moment)) if moment.is_empty() => format!("waits in {operation} at {cause}"),
            Some((cause, moment)) => format!("gets its turn {moment}, when it must wait at {cause}"),
            None if returned.len() > 1 && returned.iter().all(|other| *other == returned[0]) => {
                format!("completes {} calls of {}", returned.len(), returned[0])
            }
            None if !returned.is_empty() => format!("completes {}", listed(returned, "and")),
            None if conduct.steps > 0 => {
                format!("takes {} in {operation}, on {}", counted(conduct.steps, "step"), self.lines(thread))
            }
            None if conduct.method.is_some() => format!("stays paused in {operation}, on {}", self.lines(thread)),
            None if self.threads[thread as usize].status == ThreadStatus::Ended => "has finished".to_owned(),
            None if conduct.may_rest => "rests, and starts no new round".to_owned(),
            None => "stays paused between two calls".to_owned(),
        };
        format!("T{thread} {what}")
    }

    /// Who starves.
    pub fn opening(&self) -> String {
        let victim = format!("T{}'s {} never returns", self.victim, code(self.operation(self.victim)));
        match self.round.steps.len() {
            0 => format!("{victim}: after this execution it waits, and the scheduler can leave things so for ever."),
            1 => format!("{victim}: the last step changes nothing, so the scheduler can repeat it for ever."),
            steps => format!(
                "{victim}: the last {steps} steps lead back to the state in which they start, so the scheduler can \
                 repeat them for ever."
            ),
        }
    }

    /// What the victim does.
    pub fn own_part(&self) -> String {
        let when = if self.round.steps.is_empty() { "" } else { "In each round " };
        let cas = self.lost_cas().map_or(String::new(), |step| format!(", and its {} fails", code(&step.text)));
        format!("{when}{}{cas}.", self.conduct(self.victim))
    }

    /// What every other thread does meanwhile.
    pub fn others_part(&self) -> String {
        let mut others: Vec<u32> = self.others().collect();
        others.sort_by_key(|thread| self.round.threads[*thread as usize].steps == 0);
        let mut clauses: Vec<String> = others.iter().take(MOST_TOLD).map(|thread| self.conduct(*thread)).collect();
        clauses.extend(
            (others.len() > MOST_TOLD)
                .then(|| format!("{} not listed", counted(others.len() - MOST_TOLD, "more thread"))),
        );
        if clauses.is_empty() {
            "There is no other thread.".to_owned()
        } else {
            format!("Meanwhile {}.", clauses.join("; "))
        }
    }

    /// Why that breaks the condition, and why the scheduler may do it.
    pub fn conclusion(&self, condition: Condition) -> Vec<String> {
        let (victim, conducts) = (self.victim, &self.round.threads);
        let is_passed_over = |thread: &u32| {
            let conduct = &conducts[*thread as usize];
            conduct.steps == 0 && conduct.waits_after.is_none() && !conduct.may_rest
        };
        let paused = listed(self.others().filter(is_passed_over).map(|thread| format!("T{thread}")), "and");
        let rests =
            self.others().any(|thread| conducts[thread as usize].steps == 0 && conducts[thread as usize].may_rest);
        let waits =
            |thread: u32| conducts[thread as usize].steps == 0 && conducts[thread as usize].waits_after.is_some();
        let is_fair = condition.needs_fairness();
        let waiting = (waits(victim) || is_fair && self.others().any(waits))
            .then(|| "Waiting counts as a step that changes nothing.".to_owned());
        let fairness = match (is_fair, rests) {
            (true, true) => Some("The scheduler is fair: every thread gets turns for ever, unless it has finished or rests where its workload lets it.".to_owned()),
            (true, false) => Some("The scheduler is fair: every thread gets turns for ever.".to_owned()),
            (false, _) => (!paused.is_empty()).then(|| format!("The scheduler need not be fair here, so it may pause {paused} for ever.")),
        };
        let demand = match condition {
            Condition::WaitFree => format!("In a wait-free object T{victim} would return, whatever the others do."),
            Condition::LockFree => {
                "No thread returns in the loop, and in a lock-free object some thread would.".to_owned()
            }
            Condition::ObstructionFree => {
                format!("T{victim} runs alone, so in an obstruction-free object it would return.")
            }
            Condition::StarvationFree => format!("So in a starvation-free object T{victim} would return."),
            Condition::DeadlockFree => {
                "Yet no thread returns, and in a deadlock-free object some thread would.".to_owned()
            }
        };
        waiting.into_iter().chain(fairness).chain([demand]).collect()
    }

    /// The whole story in a few words.
    pub fn gist(&self) -> String {
        let (victim, conducts) = (self.victim, &self.round.threads);
        let own = format!("T{victim}'s {}", self.method(victim));
        let other = |is: &dyn Fn(u32) -> bool| self.others().find(|thread| is(*thread));
        if other(&|thread| conducts[thread as usize].returns > 0).is_some() {
            let fate = if self.lost_cas().is_some() { "lose its `cas`" } else { "be overtaken" };
            return format!("{own} can {fate} for ever");
        }
        if let Some(rival) = other(&|thread| conducts[thread as usize].steps > 0) {
            return format!("{own} and T{rival}'s {} can go on for ever", self.method(rival));
        }
        let verb = if conducts[victim as usize].steps == 0 { "wait" } else { "spin" };
        format!("{own} can {verb} for ever on {}", self.lines(victim))
    }
}
