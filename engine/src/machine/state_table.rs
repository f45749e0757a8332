//! Numbers for states, each of which is a tuple of numbers: its memory's, and then each thread's.
//!
//! Millions of states tend to be made of a few thousand memories and threads. Then a whole tuple fits one key.

use crate::base::storage::{Keys, Slices, pack, unpack};

/// The top two bits of a key say how the rest is laid out. With 0, it is the memory and a number in `StateTable::threads`.
const LAYOUT_SHIFT: u32 = 62;
/// For each other layout, the bits that the memory gets at least. The threads share the rest.
const MEMORY_BITS: [u32; 3] = [11, 17, 26];

#[derive(Debug, Default)]
pub(super) struct StateTable {
    keys: Keys,
    threads: Slices<u32>,
    thread_count: u32,
    /// For each layout, the bits of one thread.
    widths: [u32; 3],
}

impl StateTable {
    pub fn new(thread_count: usize) -> StateTable {
        let thread_count = thread_count as u32;
        let widths = MEMORY_BITS.map(|memory| ((LAYOUT_SHIFT - memory) / thread_count.max(1)).min(31));
        StateTable { thread_count, widths, ..StateTable::default() }
    }

    #[inline]
    pub fn intern(&mut self, parts: &[u32]) -> u32 {
        let (memory, threads) = (u64::from(parts[0]), &parts[1..]);
        let used = threads.iter().fold(0, |used, thread| used | thread);
        let fits = |width: &u32| used >> width == 0 && memory >> (LAYOUT_SHIFT - width * self.thread_count) == 0;
        let key = match self.widths.iter().position(fits) {
            Some(layout) => {
                let whole = threads.iter().fold(memory, |key, thread| key << self.widths[layout] | u64::from(*thread));
                (layout as u64 + 1) << LAYOUT_SHIFT | whole
            }
            // No budget has room for 2^30 memories.
            None => pack(parts[0], self.threads.intern(threads)),
        };
        self.keys.intern(key)
    }

    #[inline]
    pub fn memory(&self, state: u32) -> u32 {
        match self.layout(state) {
            (key, Some(width)) => (key >> (width * self.thread_count)) as u32,
            (key, None) => unpack(key).0,
        }
    }

    #[inline]
    pub fn thread(&self, state: u32, thread: u32) -> u32 {
        match self.layout(state) {
            (key, Some(width)) => (key >> (width * (self.thread_count - 1 - thread))) as u32 & ((1 << width) - 1),
            (key, None) => self.threads.get(unpack(key).1)[thread as usize],
        }
    }

    #[inline]
    pub fn unpack(&self, state: u32, parts: &mut Vec<u32>) {
        parts.clear();
        parts.push(self.memory(state));
        parts.extend((0..self.thread_count).map(|thread| self.thread(state, thread)));
    }

    /// The state's key without its layout, and the bits of a thread if they are in the key.
    #[inline]
    fn layout(&self, state: u32) -> (u64, Option<u32>) {
        let key = self.keys.get(state);
        let layout = ((key >> LAYOUT_SHIFT) as usize).checked_sub(1);
        (key & ((1 << LAYOUT_SHIFT) - 1), layout.map(|layout| self.widths[layout]))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::collections::HashMap;

    #[test]
    fn tuples_of_every_width_keep_their_numbers_and_their_parts() {
        let mut random = fastrand::Rng::with_seed(1);
        for threads in [0, 1, 2, 3, 5, 8, 40, 200] {
            let (mut table, mut expected, mut unpacked) = (StateTable::new(threads), HashMap::new(), Vec::new());
            for _ in 0..5_000 {
                let (memory_bits, thread_bits) = (random.u32(0..=30), random.u32(0..=30));
                let mut parts = vec![random.u32(..1 << memory_bits)];
                parts.extend((0..threads).map(|_| random.u32(..1 << thread_bits)));
                let fresh = expected.len() as u32;
                let number = *expected.entry(parts.clone()).or_insert(fresh);
                assert_eq!(table.intern(&parts), number);
                table.unpack(number, &mut unpacked);
                assert_eq!(unpacked, parts);
            }
        }
    }
}
