//! Leaves out the states that differ from another only in having fewer calls left.
//!
//! A thread that makes so many calls, each of the same alternatives, runs as if for ever, and its calls left are kept
//! beside the state as its *ration*. A state with larger rations can do all that one with smaller rations can, so it
//! stands in for that one. The result has more executions than the workload, so only a success counts.

use super::script::{Script, Stretch};
use super::{Machine, Met, Subject};
use crate::base::storage::{NONE, Tracked};
use crate::machine::lts::{Context, Edge, HIDDEN, Label, Lts, Permutation, Searched, Stop};

/// The calls left, in four bits for each of the first eight threads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Rations(u32);

impl Rations {
    const THREADS: usize = 8;
    const ENDLESS: u32 = 15;
    pub const UNLIMITED: Rations = Rations(u32::MAX);

    #[inline]
    pub fn of(self, thread: usize) -> u32 {
        if thread < Self::THREADS { self.0 >> (4 * thread) & 15 } else { Self::ENDLESS }
    }

    #[inline]
    pub fn after_call(self, thread: usize) -> Rations {
        if self.of(thread) == Self::ENDLESS { self } else { Rations(self.0 - (1 << (4 * thread))) }
    }

    #[inline]
    fn renamed(self, threads: Permutation) -> Rations {
        if threads == Permutation::IDENTITY {
            return self;
        }
        Rations((0..Self::THREADS).map(|thread| self.of(thread) << (4 * threads.apply(thread))).sum())
    }

    #[inline]
    fn covers(self, other: Rations) -> bool {
        self == other || (0..Self::THREADS).all(|thread| self.of(thread) >= other.of(thread))
    }

    /// The rations of a workload, and the workload without them. `None` if no thread has one.
    pub fn split(subject: &Subject) -> Option<(Rations, Subject)> {
        let mut rations = Rations::UNLIMITED;
        let endless = |(thread, script): (usize, &Script)| match &script.stretches[..] {
            [Stretch { until, calls }] if script.repeats_from.is_none() && *until < Self::ENDLESS => {
                rations.0 -= (Self::ENDLESS - until) << (4 * thread);
                Script { stretches: vec![Stretch { until: 1, calls: calls.clone() }], repeats_from: Some(0) }
            }
            _ => script.clone(),
        };
        let few = Some(&subject.scripts).filter(|scripts| scripts.len() <= Self::THREADS)?;
        let scripts = few.iter().enumerate().map(endless).collect();
        (rations != Rations::UNLIMITED).then(|| (rations, Subject { scripts, ..subject.clone() }))
    }
}

#[derive(Clone, Copy)]
struct State {
    /// The machine's state.
    core: u32,
    rations: Rations,
    /// The state before it with the same core.
    earlier: u32,
}

pub(crate) struct Rationed {
    machine: Machine,
    states: Tracked<State>,
    /// For each core, its latest state.
    latest: Tracked<u32>,
}

impl Rationed {
    pub fn new(machine: Machine, rations: Rations) -> Rationed {
        let mut system = Rationed { machine, states: Tracked::default(), latest: Tracked::default() };
        system.standing_for(system.machine.initial(), rations);
        system
    }

    /// The latest state that has this core and at least these rations.
    #[inline]
    fn standing_for(&mut self, core: u32, rations: Rations) -> u32 {
        let latest = self.latest.entry(core, NONE);
        let mut link = *latest;
        while let Some(state) = self.states.get(link as usize) {
            if state.rations.covers(rations) {
                return link;
            }
            link = state.earlier;
        }
        let earlier = std::mem::replace(latest, self.states.count());
        self.states.push(State { core, rations, earlier });
        self.states.count() - 1
    }
}

impl Lts for Rationed {
    fn initial(&self) -> u32 {
        0
    }

    fn successors(&mut self, cx: &mut Context, state: u32, out: &mut Vec<Edge>) -> Searched<()> {
        let State { core, rations, .. } = self.states[state as usize];
        let larger = self.standing_for(core, rations);
        if larger != state {
            out.push(Edge { label: HIDDEN, target: larger, ..Edge::default() });
            return Ok(());
        }
        let first = out.len();
        self.machine.rations = rations;
        self.machine.successors(cx, core, out)?;
        // Whether all threads are stuck depends on which have ended, which is just what is left out.
        if self.machine.met.get() == Met::StuckState {
            return Err(Stop::shortcut_failed());
        }
        for edge in &mut out[first..] {
            let label = cx.labels.get(edge.label);
            let is_call = label.actions[0].is_some_and(|action| action.is_call());
            let left = if is_call { rations.after_call(edge.thread.into()) } else { rations };
            edge.target = self.standing_for(edge.target, left.renamed(label.renaming.threads));
        }
        Ok(())
    }

    /// It is never a specification, since it does more than its workload allows.
    fn after(&mut self, _: &mut Context, _: &[u32], _: Label, _: &mut Vec<u32>) -> Searched<()> {
        Err(Stop::shortcut_failed())
    }
}
