//! States in which every thread is stuck: it has ended, waits, or only reads in a circle.

use super::packed::Parts;
use super::steps::Step;
use super::system::Machine;
use super::thread::PC;
use crate::base::storage::NONE;
use crate::machine::lts::{Action, Context, Searched, Stop};
use crate::machine::value::Call;

/// A thread that reads in a circle is recognized if the circle has no more states than this.
const LONGEST_CIRCLE: usize = 32;

/// Whether, from a state, no operation can ever return or change the memory.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Stuck {
    No,
    /// A thread reads for longer than it was followed.
    Perhaps,
    /// Once each idle thread has made a call that then waits. These are the choices, for each such thread.
    Yes(Vec<Vec<Action>>),
}

/// What the machines of one object have met, in all the states that they have expanded.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Met {
    #[default]
    NoStuckState,
    PerhapsOne,
    StuckState,
}

impl Step {
    fn only_reads(&self) -> bool {
        self.memory == NONE && self.effects.call.is_none() && self.effects.returned.is_none()
    }
}

impl Machine {
    /// A quick test on a step of `thread`. Each circle has a step that passes it, and threads that only read do not
    /// affect one another. So wherever all threads can be stuck, there is a state in which all steps pass.
    #[inline]
    pub(super) fn may_be_stuck(&self, parts: &Parts, thread: usize, step: &Step) -> bool {
        let position = |thread: u32| self.packer.threads.get(thread)[PC].payload();
        step.effects.call.is_some() || step.only_reads() && position(step.thread) <= position(parts[1 + thread])
    }

    pub(super) fn note_if_stuck(&mut self, cx: &mut Context, state: u32) -> Searched<()> {
        let met = match self.stuck(cx, state)? {
            Stuck::No => Met::NoStuckState,
            Stuck::Perhaps => Met::PerhapsOne,
            Stuck::Yes(_) => Met::StuckState,
        };
        self.met.set(self.met.get().max(met));
        Ok(())
    }

    pub fn stuck(&mut self, cx: &mut Context, state: u32) -> Searched<Stuck> {
        let mut parts = std::mem::take(&mut self.parts[0]);
        self.packer.unpack(state, &mut parts);
        let stuck = self.stuck_in(cx, &mut parts);
        self.parts[0] = parts;
        match stuck {
            // The search reports it, at the state that has the failing step.
            Err(Stop::Fault(..)) => Ok(Stuck::No),
            stuck => stuck,
        }
    }

    fn stuck_in(&mut self, cx: &mut Context, parts: &mut Parts) -> Searched<Stuck> {
        let (mut calls, mut is_any_pending, mut is_sure) = (Vec::new(), false, true);
        for thread in 0..parts.len() - 1 {
            if self.is_idle(parts[1 + thread]) {
                if self.steps(cx, parts, thread)?.any(|index| self.step(index).effects.handles) {
                    return Ok(Stuck::No);
                }
                match self.waiting_calls(cx, parts, thread)? {
                    // With rations, any idle thread may stand for one that has ended.
                    Some(waiting) if waiting.is_empty() && self.rations != super::Rations::UNLIMITED => {}
                    Some(waiting) if waiting.is_empty() => return Ok(Stuck::No),
                    waiting => calls.extend(waiting),
                }
            }
        }
        for thread in 0..parts.len() - 1 {
            if !self.is_idle(parts[1 + thread]) {
                is_any_pending = true;
                match self.reads_in_a_circle(cx, parts, thread)? {
                    Some(false) => return Ok(Stuck::No),
                    known => is_sure &= known.is_some(),
                }
            }
        }
        Ok(match is_any_pending || !calls.is_empty() {
            true if is_sure => Stuck::Yes(calls),
            true => Stuck::Perhaps,
            false => Stuck::No,
        })
    }

    /// The calls that are no transition, since the first step that is fused with them waits. `None` for a thread that
    /// has ended.
    fn waiting_calls(&mut self, cx: &mut Context, parts: &Parts, thread: usize) -> Searched<Option<Vec<Action>>> {
        let steps = self.steps(cx, parts, thread)?;
        let (all, _) = self.subject.calls(thread, self.packer.threads.get(parts[1 + thread]));
        // The steps come in the order of their calls.
        let mut made = steps.filter_map(|index| self.step(index).effects.call).peekable();
        let waits = |call: &&Call| std::iter::from_fn(|| made.next_if_eq(*call)).count() == 0;
        let waiting = all.iter().filter(waits).map(|call| Action::Call { thread: thread as u8, call: *call });
        Ok((!all.is_empty()).then(|| waiting.collect()))
    }

    /// Whether all that the thread can do alone is to read, if anything. `None` if that takes too long to tell.
    fn reads_in_a_circle(&mut self, cx: &mut Context, parts: &mut Parts, thread: usize) -> Searched<Option<bool>> {
        let (mut seen, mut count, mut next) = ([parts[1 + thread]; LONGEST_CIRCLE], 1, 0);
        while next < count {
            parts[1 + thread] = seen[next];
            next += 1;
            for step in self.steps(cx, parts, thread)?.map(|index| self.step(index)) {
                if !step.only_reads() {
                    return Ok(Some(false));
                }
                if !seen[..count].contains(&step.thread) {
                    let Some(free) = seen.get_mut(count) else { return Ok(None) };
                    (*free, count) = (step.thread, count + 1);
                }
            }
        }
        Ok(Some(true))
    }
}
