//! The linearizations of a history that an atomic specification allows.

use super::explored::Explored;
use super::words::returned_value;
use crate::base::words::clipped;
use crate::check::run::{Step, StepKind};
use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

/// Past this many, linearizations that leave the specification in one state count as one.
const MOST_APART: usize = 1_000;
/// A linearization is shown by its last operations.
const MOST_PLACED: usize = 40;
const LONGEST_TEXT: usize = 40;

/// An operation in a linearization.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Placed {
    pub thread: u32,
    /// Such as `enq(1)`, or `deq() → 1`.
    pub text: String,
    /// It has taken effect, and has not returned.
    pub is_pending: bool,
}

impl Placed {
    pub(crate) fn new(thread: u32, operation: &str, result: &str, is_pending: bool) -> Placed {
        let (operation, result) = (clipped(operation, LONGEST_TEXT), clipped(result, LONGEST_TEXT));
        Placed {
            thread, text: if result == "OK" { operation } else { format!("{operation} → {result}") }, is_pending
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Linearization {
    /// How many operations come before those listed.
    pub omitted: usize,
    pub operations: Vec<Placed>,
    /// Where the specification has a choice: the values that tell this state from others after the same order.
    #[serde(default)]
    pub leaving: String,
}

impl Linearization {
    pub(crate) fn new(mut operations: Vec<Placed>) -> Linearization {
        let omitted = operations.len().saturating_sub(MOST_PLACED);
        Linearization { omitted, operations: operations.split_off(omitted), leaving: String::new() }
    }
}

impl std::fmt::Display for Linearization {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let texts: Vec<&str> = self.operations.iter().map(|placed| placed.text.as_str()).collect();
        let start = if self.omitted > 0 { "…; " } else { "" };
        if texts.is_empty() { out.write_str("(nothing yet)") } else { write!(out, "{start}{}", texts.join("; ")) }
    }
}

pub(crate) struct Operation {
    pub thread: u32,
    pub text: String,
    pub has_returned: bool,
}

impl Operation {
    pub fn called_by(call: &Step) -> Operation {
        Operation { thread: call.step.thread, text: call.text.clone(), has_returned: false }
    }
}

/// A state of the specification, and the last link of the order of operations that leads to it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Candidate {
    pub state: u32,
    link: Option<usize>,
}

/// The link before it, an operation, and its result.
type Link = (Option<usize>, usize, String);

/// Follows a history. An operation in progress is placed only where a return has needed it.
pub(crate) struct Linearizations {
    pub operations: Vec<Operation>,
    pub candidates: Vec<Candidate>,
    /// No two were merged for their number.
    pub is_complete: bool,
    current: FxHashMap<u32, usize>,
    links: Links,
}

/// Equal links have one number, so equal orders do.
#[derive(Default)]
struct Links {
    all: Vec<Link>,
    numbers: FxHashMap<Link, usize>,
}

impl Links {
    fn number(&mut self, link: Link) -> usize {
        *self.numbers.entry(link).or_insert_with_key(|link| {
            self.all.push(link.clone());
            self.all.len() - 1
        })
    }
}

impl Linearizations {
    /// Those of the history of `steps`.
    pub fn of(specification: &mut Explored, steps: &[Step]) -> Option<Linearizations> {
        let mut all = Linearizations {
            operations: Vec::new(),
            candidates: vec![Candidate { state: Explored::START, link: None }],
            is_complete: true,
            current: FxHashMap::default(),
            links: Links::default(),
        };
        steps.iter().try_for_each(|step| all.observe(specification, step))?;
        Some(all)
    }

    fn observe(&mut self, specification: &mut Explored, step: &Step) -> Option<()> {
        let (Some(action), thread) = (&step.action, step.step.thread) else { return Some(()) };
        if step.kind == StepKind::Call {
            self.current.insert(thread, self.operations.len());
            self.operations.push(Operation::called_by(step));
        } else {
            self.extend(specification, Some(thread))?;
            self.operations[self.current.remove(&thread)?].has_returned = true;
        }
        for candidate in std::mem::take(&mut self.candidates) {
            let steps = specification.steps(candidate.state, |own| own == Some(action))?;
            self.candidates.extend(steps.into_iter().map(|(_, state)| Candidate { state, ..candidate }));
        }
        Some(())
    }

    /// Adds every way to place more operations. With `until`, it places none after that thread's.
    pub fn extend(&mut self, specification: &mut Explored, until: Option<u32>) -> Option<()> {
        let (mut seen, mut next) = (FxHashSet::default(), 0);
        let is_complete = self.is_complete;
        let mut is_new = |candidate: &Candidate| seen.insert((candidate.state, candidate.link.filter(|_| is_complete)));
        self.candidates.retain(&mut is_new);
        while let Some(candidate) = self.candidates.get(next).copied() {
            next += 1;
            if specification.actions(candidate.state)?.iter().any(|(thread, _)| Some(*thread) == until) {
                continue;
            }
            for (step, state) in specification.hidden(candidate.state)?.iter().copied() {
                let actions = specification.actions(state)?;
                let own = actions.iter().find(|(thread, _)| *thread == step.thread);
                let link = match own.and_then(|(_, action)| returned_value(action)) {
                    Some(result) => {
                        Some(self.links.number((candidate.link, *self.current.get(&step.thread)?, result.to_owned())))
                    }
                    None => candidate.link,
                };
                self.candidates.extend(Some(Candidate { state, link }).filter(&mut is_new));
            }
            if is_complete && self.candidates.len() > MOST_APART {
                self.is_complete = false;
                return self.extend(specification, until);
            }
        }
        Some(())
    }

    /// The operations of `candidate` in order, each with its result.
    pub fn order(&self, candidate: Candidate) -> Vec<(usize, &str)> {
        let links = std::iter::successors(candidate.link, |link| self.links.all[*link].0);
        let mut order: Vec<_> = links.map(|link| (self.links.all[link].1, self.links.all[link].2.as_str())).collect();
        order.reverse();
        order
    }

    pub fn shown(&self, candidate: Candidate) -> Linearization {
        let placed = |(operation, result): (usize, &str)| {
            let Operation { thread, text, has_returned } = &self.operations[operation];
            Placed::new(*thread, text, result, !has_returned)
        };
        Linearization::new(self.order(candidate).into_iter().map(placed).collect())
    }

    /// One candidate for each order.
    pub fn distinct(&self) -> Vec<Candidate> {
        let mut seen = FxHashSet::default();
        self.candidates.iter().copied().filter(|candidate| seen.insert(candidate.link)).collect()
    }
}
