//! The outcomes of one thread's step, interpreted once and then cached.

use super::interpreter::{Effects, Halt};
use super::packed::Parts;
use super::system::Machine;
use super::thread::{self, HEADER};
use super::world::{Before, Scratch};
use super::{asking, speculation};
use crate::base::storage::{Keys, NONE, Slices, Tracked, are_equal, pack};
use crate::machine::lts::{Context, Searched};
use crate::machine::value::Value;
use std::ops::Range;

/// An outcome of one thread's step, before the state is put in order.
#[derive(Clone, Copy, Debug)]
pub(super) struct Step {
    pub effects: Effects,
    /// [`NONE`] if unchanged; else in `StepCache::loose` if the packer walks memory, and its own number if not.
    pub memory: u32,
    pub thread: u32,
}

/// A thread's step depends on memory and on that thread alone, so states that share both share the work.
#[derive(Debug, Default)]
pub(super) struct StepCache {
    sources: Keys,
    ends: Tracked<u32>,
    steps: Tracked<Step>,
    pub loose: Slices<Value>,
    loose_words: usize,
}

const STEP_CACHE_BYTES: usize = 24 << 20;

impl Machine {
    /// Empties the cache when it is full. Ranges that `steps` gave are void afterwards.
    #[inline]
    pub(super) fn trim_cache(&mut self, cx: &Context) {
        let cache = &self.cache;
        let bytes =
            cache.steps.len() * size_of::<Step>() + cache.ends.len() * 20 + cache.loose_words * size_of::<Value>();
        if bytes > cx.meter.cache_entries(1, STEP_CACHE_BYTES) {
            self.cache = StepCache::default();
        }
    }

    /// Where in the cache the enabled outcomes of `thread` are.
    #[inline]
    pub(super) fn steps(&mut self, cx: &mut Context, parts: &Parts, thread: usize) -> Searched<Range<usize>> {
        let (source, is_new) = self.cache.sources.insert(pack(parts[0], parts[1 + thread]));
        if is_new && let Err(stop) = self.interpret(cx, parts, thread) {
            self.cache = StepCache::default();
            return Err(stop);
        }
        let start = source.checked_sub(1).map_or(0, |previous| self.cache.ends[previous as usize]);
        Ok(start as usize..self.cache.ends[source as usize] as usize)
    }

    #[inline]
    pub(super) fn step(&self, index: usize) -> Step {
        self.cache.steps[index]
    }

    fn interpret(&mut self, cx: &mut Context, parts: &Parts, thread: usize) -> Searched<()> {
        self.scratch.speculation = self.speculation.as_ref().and_then(|shared| shared.take());
        let interpreted = self.interpret_outcomes(cx, parts, thread);
        self.speculation.iter().for_each(|shared| *shared.borrow_mut() = self.scratch.speculation.take());
        interpreted
    }

    fn interpret_outcomes(&mut self, cx: &mut Context, parts: &Parts, thread: usize) -> Searched<()> {
        self.scratch.begin();
        loop {
            let (memory, words) = (self.packer.memories.get(parts[0]), self.packer.threads.get(parts[1 + thread]));
            let before = Before { subject: &self.subject, grain: self.grain, thread, memory, words };
            let effects = match self.scratch.next(before, cx.values, &mut cx.meter) {
                None => break,
                Some(Err(Halt::Disabled(_))) => {
                    self.scratch.speculation.iter_mut().for_each(|speculation| speculation.releases.note_wait());
                    continue;
                }
                Some(outcome) => outcome?,
            };
            let Scratch { memory: after, words, speculation, .. } = &mut self.scratch;
            speculation.iter_mut().for_each(|speculation| speculation.check_worth(words, cx.values));
            let memory = if are_equal(after, memory) {
                NONE
            } else if self.packer.walks() {
                self.cache.loose_words += after.len();
                self.cache.loose.intern(after)
            } else {
                self.packer.memories.intern(after)
            };
            if self.grain.mode.merges
                && thread::is_idle(words)
                && speculation::claims(words).is_empty()
                && !asking::has_requests(words)
                && self.subject.calls(thread, words).0.is_empty()
            {
                words[HEADER..].fill(Value::NULL);
            }
            let step = Step { effects, memory, thread: self.packer.thread_number(words) };
            if (step.memory, step.thread) == (NONE, parts[1 + thread]) {
                speculation.iter_mut().for_each(|speculation| speculation.releases.note_wait());
            }
            self.cache.steps.push(step);
        }
        self.cache.ends.push(self.cache.steps.count());
        Ok(())
    }
}
