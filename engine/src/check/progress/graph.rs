//! The states of one object under a workload, numbered breadth first, with their transitions.

use crate::base::storage::{NONE, Tracked};
use crate::machine::lts::{Context, Edge, Lts, Permutation, Searched};
use crate::machine::{Fresh, Machine, Reductions, Subject, symmetry};
use std::ops::Range;

#[derive(Clone, Copy, Debug)]
pub(super) struct Arrow {
    pub target: u32,
    pub label: u32,
    pub thread: u8,
    /// How many hidden steps it stands for.
    pub hidden: u8,
    pub calls: bool,
    pub returns: bool,
}

/// A state, and the position in the graph of an arrow that leaves it.
pub(super) type Hop = (u32, u32);

pub(crate) struct StateGraph {
    machine: Machine,
    /// The arguments that the machine has fresh values for.
    fresh: Option<Fresh>,
    /// For each expanded state, where its arrows end.
    ends: Tracked<u32>,
    arrows: Tracked<Arrow>,
    found: u32,
    /// For each label, where it takes the threads.
    places: Tracked<Permutation>,
}

/// The states below a number, all of them expanded.
#[derive(Clone, Copy)]
pub(super) struct Part<'g> {
    graph: &'g StateGraph,
    pub size: u32,
    pub threads: u32,
}

impl StateGraph {
    /// The reductions that keep every lasso, its fairness, and every count of steps.
    ///
    /// A call stays apart from a first step that may wait, and no idle thread moves for another, which would hide that
    /// the other can step.
    pub fn reductions(subject: &Subject, data: usize) -> Reductions {
        let groups = symmetry::thread_groups(&[subject]);
        Reductions {
            merges: true,
            fuses_calls: true,
            keeps_waiting: true,
            fuses_returns: true,
            groups,
            data,
            ..Reductions::default()
        }
    }

    /// `machine` must be new, so that it numbers its states in the order in which they are met here.
    pub fn new(machine: Machine, fresh: Option<Fresh>) -> StateGraph {
        let (ends, arrows, places) = Default::default();
        StateGraph { machine, fresh, ends, arrows, found: 1, places }
    }

    pub(super) fn explore(&mut self, size: u32, cx: &mut Context) -> Searched<Part<'_>> {
        let mut edges = Vec::new();
        while self.ends.count() < size.min(self.found) {
            self.expand_next(&mut edges, cx)?;
        }
        let size = size.min(self.found);
        cx.meter.stored(size)?;
        Ok(Part { size, threads: self.machine.subject().scripts.len() as u32, graph: self })
    }

    #[inline(never)]
    fn expand_next(&mut self, edges: &mut Vec<Edge>, cx: &mut Context) -> Searched<()> {
        edges.clear();
        self.machine.successors(cx, self.ends.count(), edges)?;
        for &Edge { target, label, thread, hidden, .. } in edges.iter() {
            let shown = cx.labels.get(label);
            let has = |is_call: bool| shown.actions().any(|action| action.is_call() == is_call);
            *self.places.entry(label, Permutation::IDENTITY) = shown.renaming.threads;
            self.arrows.push(Arrow { target, label, thread, hidden, calls: has(true), returns: has(false) });
            self.found = self.found.max(target + 1);
        }
        self.ends.push(self.arrows.count());
        Ok(cx.meter.stored(self.ends.count())?)
    }
}

impl<'g> Part<'g> {
    pub fn is_whole(&self) -> bool {
        self.size == self.graph.found
    }

    pub fn machine(&self) -> &'g Machine {
        &self.graph.machine
    }

    pub fn fresh(&self) -> Option<&'g Fresh> {
        self.graph.fresh.as_ref()
    }

    /// The positions of the arrows that leave `state`. Some may lead out of the part.
    #[inline]
    pub fn exits(&self, state: u32) -> Range<u32> {
        state.checked_sub(1).map_or(0, |previous| self.graph.ends[previous as usize])..self.graph.ends[state as usize]
    }

    #[inline]
    pub fn arrow(&self, position: u32) -> Arrow {
        self.graph.arrows[position as usize]
    }

    /// The number that `thread` has in the arrow's target.
    #[inline]
    pub fn follow(&self, arrow: Arrow, thread: u32) -> u32 {
        self.graph.places[arrow.label as usize].apply(thread as usize) as u32
    }

    /// A state with one of its threads singled out, as one number.
    #[inline]
    pub fn node(&self, state: u32, thread: u32) -> u32 {
        state * self.threads + thread
    }

    #[inline]
    pub fn split(&self, node: u32) -> (u32, u32) {
        (node / self.threads, node % self.threads)
    }

    pub fn node_count(&self) -> usize {
        (self.size as usize).saturating_mul(self.threads as usize)
    }

    /// Whether the thread is pending, and has no enabled step.
    pub fn waits(&self, state: u32, thread: u32) -> bool {
        self.exits(state).all(|exit| u32::from(self.arrow(exit).thread) != thread)
            && self.machine().is_pending(state, thread)
    }

    /// Whether the thread may stop for good here: it is idle at such a place, and none of its requests is enabled.
    pub fn rests(&self, state: u32, thread: u32) -> bool {
        let is_request = |arrow: Arrow| u32::from(arrow.thread) == thread && !arrow.calls;
        self.machine().may_rest(state, thread) && !self.exits(state).any(|exit| is_request(self.arrow(exit)))
    }

    /// For each state up to `last`, the hop by which it was found.
    pub fn arrivals(&self, last: u32) -> Tracked<(u32, Hop)> {
        let mut arrivals = Tracked::filled(1, (NONE, (NONE, NONE)));
        for state in 0..last {
            for exit in self.exits(state) {
                if self.arrow(exit).target == arrivals.count() {
                    arrivals.push((state, (state, exit)));
                }
            }
        }
        arrivals
    }
}
