//! Names for operations, such that no two in one explanation can be confused.

use super::words::code;
use crate::check::evidence::Branch;
use crate::check::history::Interval;
use crate::check::run::{Step, StepKind};
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, BTreeSet};

/// An operation of an execution.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Named {
    pub thread: u32,
    /// How many calls the thread has made before it.
    pub number: usize,
    /// As a sentence has it, such as "T1's second `deq()`".
    pub name: String,
}

/// Which calls look alike.
#[derive(Default)]
pub(crate) struct Names {
    /// The call actions that one execution has twice.
    repeated: BTreeSet<String>,
    /// For each call without its thread, the threads that make it.
    callers: BTreeMap<String, BTreeSet<String>>,
}

/// The thread and the rest of a call action.
fn parts(action: &str) -> Option<(&str, &str)> {
    action.strip_prefix("call(")?.split_once(',')
}

/// "first", "second", and in the end "21st".
pub(crate) fn ordinal(rank: usize) -> String {
    let number = rank + 1;
    let suffix = match number % 10 {
        _ if (11..=13).contains(&(number % 100)) => "th",
        1 => "st",
        2 => "nd",
        3 => "rd",
        _ => "th",
    };
    ["first", "second", "third", "fourth"].get(rank).map_or(format!("{number}{suffix}"), |word| (*word).to_owned())
}

/// The operations of a branch of a history, with their threads' names as written.
pub(crate) fn of_intervals(threads: &[String], operations: &[Interval], shown: &[u32]) -> BTreeMap<u32, Named> {
    let named = shown.iter().map(|one| {
        let Interval { thread, call, .. } = &operations[*one as usize];
        let twins = || shown.iter().filter(|other| operations[**other as usize].call == *call);
        let own: Vec<&u32> = twins().filter(|other| operations[**other as usize].thread == *thread).collect();
        let writer = &threads[*thread as usize];
        let writer =
            if writer.starts_with(|c: char| c.is_ascii_digit()) { format!("thread {writer}") } else { writer.clone() };
        let name = match own.len() {
            1 => format!("{writer}'s {}", code(call)),
            _ => {
                format!("{writer}'s {} {}", ordinal(own.iter().take_while(|other| **other != one).count()), code(call))
            }
        };
        let number = operations[..*one as usize].iter().filter(|earlier| earlier.thread == *thread).count();
        (*one, Named { thread: *thread, number, name })
    });
    named.collect()
}

impl Names {
    pub fn of_execution(steps: &[Step]) -> Names {
        let (mut names, mut seen) = (Names::default(), BTreeSet::new());
        for action in steps.iter().filter_map(|step| step.action.as_deref()) {
            names.note(action, !seen.insert(action));
        }
        names
    }

    /// A branch comes after all that follow it.
    pub fn of_tree(branches: &[Branch]) -> Names {
        let (mut names, mut below) = (Names::default(), Vec::<BTreeSet<&str>>::new());
        for branch in branches {
            let mut calls: BTreeSet<&str> =
                branch.then.iter().filter_map(|next| below.get(*next as usize)).flatten().copied().collect();
            if let Some(action) = branch.action.as_deref().filter(|action| parts(action).is_some()) {
                names.note(action, !calls.insert(action));
            }
            below.push(calls);
        }
        names
    }

    fn note(&mut self, action: &str, is_repeated: bool) {
        let Some((thread, call)) = parts(action) else { return };
        self.callers.entry(call.to_owned()).or_default().insert(thread.to_owned());
        self.repeated.extend(is_repeated.then(|| action.to_owned()));
    }

    /// The operation that the last of `steps` is in, with its thread whether that is needed or not.
    pub fn in_full(&self, steps: &[Step]) -> String {
        let Some(last) = steps.last() else { return String::new() };
        let call = steps.iter().rposition(|step| step.kind == StepKind::Call && step.step.thread == last.step.thread);
        let Some(call) = call else {
            return format!("T{}'s {}", last.step.thread, code(last.operation.as_deref().unwrap_or_default()));
        };
        let Step { action, text, .. } = &steps[call];
        let rank = steps[..call].iter().filter(|step| step.action == *action).count();
        let is_repeated = action.as_ref().is_some_and(|action| self.repeated.contains(action));
        let ordinal = if is_repeated { ordinal(rank) + " " } else { String::new() };
        format!("T{}'s {ordinal}{}", last.step.thread, code(text))
    }

    /// The operations of `steps`, in the order of their calls.
    pub fn operations(&self, steps: &[Step]) -> Vec<Named> {
        let mut made = BTreeMap::<u32, usize>::new();
        let calls = steps.iter().enumerate().filter(|(_, step)| step.kind == StepKind::Call);
        let named = calls.map(|(position, call)| {
            let (thread, action) = (call.step.thread, call.action.as_deref().unwrap_or_default());
            let callers = parts(action).and_then(|(_, call)| self.callers.get(call)).map_or(1, BTreeSet::len);
            let is_unique = callers == 1 && !self.repeated.contains(action);
            let name = if is_unique { code(&call.text) } else { self.in_full(&steps[..=position]) };
            Named { thread, number: *made.entry(thread).and_modify(|count| *count += 1).or_default(), name }
        });
        named.collect()
    }

    /// What the last of `steps` does, as a clause: "T1's second `pop()` returns `2`".
    pub fn deed(&self, steps: &[Step]) -> String {
        match steps.last().map(|last| (last, last.result.as_deref().unwrap_or_default())) {
            Some((Step { kind: StepKind::Return, .. }, "OK")) => format!("{} returns", self.in_full(steps)),
            Some((Step { kind: StepKind::Return, .. }, result)) => {
                format!("{} returns {}", self.in_full(steps), code(result))
            }
            other => other.map_or(String::new(), |(last, _)| super::words::deed(&last.into())),
        }
    }
}
