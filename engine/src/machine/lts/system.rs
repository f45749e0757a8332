//! The one interface that every check is written against.

use super::{Label, Labels};
use crate::base::budget::{Exhausted, Meter};
use crate::base::diagnostic::Diagnostic;
use crate::base::moves::{Move, Side};
use crate::machine::value::Values;

/// What the systems of one search share.
pub(crate) struct Context<'a> {
    pub values: &'a mut Values,
    pub labels: &'a mut Labels,
    pub meter: Meter<'a>,
}

impl Context<'_> {
    /// Gives `work` at most `ticks`. `None` if it needs more, or more states or memory than the budget has.
    pub fn attempt<T>(&mut self, ticks: u64, work: impl FnOnce(&mut Context) -> Searched<T>) -> Searched<Option<T>> {
        let outer = std::mem::replace(&mut self.meter.allowance, ticks);
        let done = work(self);
        self.meter.allowance = outer;
        match done {
            Err(Stop::Exhausted(Exhausted::States | Exhausted::Memory)) => Ok(None),
            done => done.map(Some),
        }
    }
}

/// Why a search ended without an answer.
#[derive(Clone, Debug)]
pub(crate) enum Stop {
    Exhausted(Exhausted),
    /// A run-time error. A system reports its own as [`Side::Left`].
    Fault(Side, Box<Diagnostic>),
}

const FAILED_SHORTCUT: &str = "a reduction does not apply";

impl Stop {
    /// Never shown: the search starts again without the reduction.
    pub fn shortcut_failed() -> Stop {
        Stop::Fault(Side::Left, Box::new(Diagnostic::error(Default::default(), FAILED_SHORTCUT)))
    }

    pub fn is_failed_shortcut(&self) -> bool {
        matches!(self, Stop::Fault(_, error) if error.message == FAILED_SHORTCUT)
    }

    /// The same, as met in the specification.
    pub fn on_right(self) -> Stop {
        match self {
            Stop::Fault(_, error) => Stop::Fault(Side::Right, error),
            exhausted => exhausted,
        }
    }
}

impl From<Exhausted> for Stop {
    fn from(exhausted: Exhausted) -> Stop {
        Stop::Exhausted(exhausted)
    }
}

pub(crate) type Searched<T> = Result<T, Stop>;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Edge {
    pub label: u32,
    pub target: u32,
    /// Which of the thread's transitions this is.
    pub choice: u32,
    /// Above 0 for a result of a flip: its share among the thread's transitions.
    pub weight: u32,
    pub thread: u8,
    /// How often `linearize` ran.
    pub marks: u8,
    /// How many further steps of the thread, each its only one, the edge stands for.
    pub merged: u8,
    /// How many of the steps that an edge of a program stands for are hidden.
    pub hidden: u8,
}

impl Edge {
    pub fn as_move(&self) -> Move {
        Move { thread: u32::from(self.thread), choice: self.choice }
    }
}

/// A labelled transition system whose states are numbered densely.
pub(crate) trait Lts {
    fn initial(&self) -> u32;

    /// Appends the transitions that leave `state`, thread by thread, and always in the same order.
    fn successors(&mut self, cx: &mut Context, state: u32, out: &mut Vec<Edge>) -> Searched<()>;

    /// Appends states that `states` reach by hidden steps and the label's actions, renamed as the label says.
    ///
    /// Every other such state is reached from one of these by hidden steps. Those that take fewer steps come first.
    fn after(&mut self, cx: &mut Context, states: &[u32], label: Label, out: &mut Vec<u32>) -> Searched<()>;

    /// One state that `after` would give, if one is much cheaper to find than all.
    fn first_after(&mut self, _cx: &mut Context, _state: u32, _label: Label) -> Searched<Option<u32>> {
        Ok(None)
    }

    /// Whether `after` on a set is best put together from its members' remembered answers.
    fn answers_are_small(&self) -> bool {
        false
    }
}

/// The transitions that leave `state`, for code that need not reuse a buffer.
pub(crate) fn edges_of(system: &mut dyn Lts, cx: &mut Context, state: u32) -> Searched<Vec<Edge>> {
    let mut edges = Vec::new();
    system.successors(cx, state, &mut edges)?;
    cx.meter.tick()?;
    Ok(edges)
}
