//! States as a few integers: memory and each thread are interned apart, and a state is the numbers of its parts.

use super::Rations;
use super::canonical::{Source, Walk, outline};
use super::state_table::StateTable;
use crate::base::storage::{Slices, Tracked, are_equal};
use crate::machine::code::Program;
use crate::machine::lts::{Permutation, Renaming};
use crate::machine::value::{Value, Values};

/// A state by the numbers of its parts: the memory, and then each thread.
pub(super) type Parts = [u32];

#[derive(Clone, Copy, Debug)]
struct ThreadFacts {
    outline: u64,
    is_movable: bool,
}

/// Memory that [`Packer::settle`] starts from.
#[derive(Clone, Copy)]
pub(super) enum Memory<'a> {
    /// The one that the parts name.
    Packed,
    Loose(&'a [Value]),
}

#[derive(Clone, Copy)]
pub(super) enum Arrangement {
    /// The one that all symmetric states share, as far as that is cheap to find.
    Canonical,
    Given(Renaming),
}

#[derive(Debug, Default)]
pub(super) struct Packer {
    pub memories: Slices<Value>,
    pub threads: Slices<Value>,
    thread_facts: Tracked<ThreadFacts>,
    pub states: StateTable,
    /// Threads that may change places.
    pub groups: Vec<Vec<usize>>,
    /// How many data may change places.
    pub data: usize,
    /// How many the state that was settled last holds.
    pub data_met: u8,
    /// They order the threads that are otherwise alike.
    pub rations: Option<Rations>,
    /// Those that are kept sorted.
    pub servers: Vec<super::servers::Servers>,
    pub has_nodes: bool,
    pub cells: usize,
    walk: Walk,
    words: Vec<Value>,
}

impl Packer {
    pub fn thread_number(&mut self, words: &[Value]) -> u32 {
        let (number, is_new) = self.threads.insert(words);
        if is_new {
            let is_movable = words.iter().any(|word| word.is_movable());
            self.thread_facts.push(ThreadFacts { outline: outline(words), is_movable });
        }
        number
    }

    #[inline]
    pub fn state(&mut self, parts: &Parts) -> u32 {
        self.states.intern(parts)
    }

    #[inline]
    pub fn unpack(&self, state: u32, parts: &mut Vec<u32>) {
        self.states.unpack(state, parts);
    }

    pub fn words_of(&self, state: u32, thread: u32) -> &[Value] {
        self.threads.get(self.states.thread(state, thread))
    }

    /// Whether a step's memory must be walked before it can be interned.
    pub fn walks(&self) -> bool {
        self.has_nodes || self.data > 0 || !self.servers.is_empty()
    }

    /// Collects garbage, and renames nodes, threads and data. Gives the renaming of the last two.
    pub fn settle(
        &mut self,
        program: &Program,
        values: &mut Values,
        memory: Memory,
        parts: &mut Parts,
        arrangement: Arrangement,
    ) -> Renaming {
        let (given_threads, given_data) = match arrangement {
            Arrangement::Canonical => (None, (self.data == 0).then_some(Renaming::IDENTITY)),
            Arrangement::Given(renaming) => {
                (Some(renaming.threads), Some(Renaming { threads: Permutation::IDENTITY, ..renaming }))
            }
        };
        let walks = self.has_nodes || given_data != Some(Renaming::IDENTITY);
        // Taken out, so that the source can stay borrowed while threads are interned.
        let mut walk = std::mem::take(&mut self.walk);
        let (memory_number, threads) = parts.split_at_mut(1);
        let loose = match memory {
            Memory::Loose(memory) => memory,
            Memory::Packed => self.memories.get(memory_number[0]),
        };
        let source = Source { program, memory: loose };
        if walks {
            walk.start(source, self.cells, given_data, values);
        }
        let signature =
            |thread: u32| if walks { walk.signature(source, self.threads.get(thread), 2, values) } else { 0 };
        let order = given_threads.unwrap_or_else(|| self.canonical_order(threads, signature));
        if order != Permutation::IDENTITY {
            let mut old = [0; Permutation::SIZE];
            let count = threads.len().min(Permutation::SIZE);
            old[..count].copy_from_slice(&threads[..count]);
            (0..count).for_each(|thread| threads[order.apply(thread)] = old[thread]);
        }
        let mut data = Permutation::IDENTITY;
        if walks {
            for thread in threads.iter_mut() {
                let facts = self.thread_facts[*thread as usize];
                if facts.is_movable {
                    self.threads.get(*thread).clone_into(&mut self.words);
                    if walk.thread(source, &mut self.words, values) {
                        let is_new;
                        (*thread, is_new) = self.threads.insert(&self.words);
                        if is_new {
                            self.thread_facts.push(facts);
                        }
                    }
                }
            }
            self.data_met = walk.data_named;
            data = given_data.map_or_else(|| walk.data_renaming(self.data), |given| given.data);
            if matches!(memory, Memory::Loose(_)) || !are_equal(&walk.memory, loose) {
                memory_number[0] = self.memories.intern(&walk.memory);
            }
        } else if let Memory::Loose(memory) = memory {
            memory_number[0] = self.memories.intern(memory);
        }
        self.walk = walk;
        Renaming { threads: order, data, ..Renaming::IDENTITY }
    }

    /// Sorts each group of threads, by what does not depend on their order.
    #[inline]
    fn canonical_order(&self, threads: &[u32], signature: impl Fn(u32) -> u64) -> Permutation {
        let mut order = Permutation::IDENTITY;
        for group in &self.groups {
            let facts = |thread: usize| self.thread_facts[threads[thread] as usize];
            let mut keys = [(0, 0, 0); Permutation::SIZE];
            for (key, &thread) in keys.iter_mut().zip(group) {
                let own = facts(thread);
                let ties = |other: &usize| threads[*other] != threads[thread] && facts(*other).outline == own.outline;
                *key = (
                    own.outline,
                    if own.is_movable && group.iter().any(ties) { signature(threads[thread]) } else { 0 },
                    self.rations.map_or(0, |rations| rations.of(thread)),
                );
            }
            for (member, &thread) in group.iter().enumerate() {
                let rank = (0..group.len()).filter(|other| (keys[*other], *other) < (keys[member], member)).count();
                order.set(thread, group[rank]);
            }
        }
        order
    }
}
