//! Interning: equal keys get equal, dense numbers.

use super::Tracked;

#[inline]
pub(crate) fn mix(key: u64) -> u64 {
    let spread = key.wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (spread ^ spread >> 32).wrapping_mul(0xd6e8_feb8_6659_fd93)
}

/// An open-addressed index of numbers. A slot holds a number and, in its spare bits, part of the hash.
///
/// A general hash map would store the keys again, and hold its old and new arrays at once while it grows.
#[derive(Clone, Debug, Default)]
struct Index {
    slots: Tracked<u32>,
    number_mask: u32,
    capacity: u32,
}

impl Index {
    /// The number for which `matches` holds, or else the free slot where it belongs.
    #[inline]
    fn probe(&self, hash: u64, matches: impl Fn(u32) -> bool) -> Result<u32, usize> {
        let mut at = (((hash >> 32) * self.slots.len() as u64) >> 32) as usize;
        let tag = hash as u32 & !self.number_mask;
        loop {
            let Some(&slot) = self.slots.get(at) else { return Err(0) };
            if slot == 0 {
                return Err(at);
            }
            if slot & !self.number_mask == tag && matches((slot & self.number_mask) - 1) {
                return Ok((slot & self.number_mask) - 1);
            }
            at = if at + 1 == self.slots.len() { 0 } else { at + 1 };
        }
    }

    #[inline]
    fn fill(&mut self, at: usize, hash: u64, number: u32) {
        self.slots[at] = (hash as u32 & !self.number_mask) | (number + 1);
    }

    #[cold]
    fn rebuild(&mut self, count: u32, hash_of: impl Fn(u32) -> u64) {
        const QUADRUPLE_BELOW: u32 = 1 << 15;
        self.capacity = if count < QUADRUPLE_BELOW { count.max(4) * 4 } else { count.saturating_add(count / 4 * 3) };
        self.number_mask = u32::MAX >> self.capacity.leading_zeros();
        self.slots = Tracked::default();
        self.slots = Tracked::filled(self.capacity as usize / 3 * 4 + 4, 0);
        for number in 0..count {
            let hash = hash_of(number);
            if let Err(at) = self.probe(hash, |_| false) {
                self.fill(at, hash, number);
            }
        }
    }
}

/// Numbers 64-bit keys from 0, in the order in which they first come.
#[derive(Clone, Debug, Default)]
pub(crate) struct Keys {
    keys: Tracked<u64>,
    index: Index,
}

impl Keys {
    /// The key's number, and whether it is new.
    #[inline]
    pub fn insert(&mut self, key: u64) -> (u32, bool) {
        let count = self.count();
        if count == self.index.capacity {
            self.index.rebuild(count, |number| mix(self.keys[number as usize]));
        }
        let hash = mix(key);
        match self.index.probe(hash, |number| self.keys[number as usize] == key) {
            Ok(number) => (number, false),
            Err(at) => {
                self.index.fill(at, hash, count);
                self.keys.push(key);
                (count, true)
            }
        }
    }

    #[inline]
    pub fn intern(&mut self, key: u64) -> u32 {
        self.insert(key).0
    }

    #[inline]
    pub fn find(&self, key: u64) -> Option<u32> {
        self.index.probe(mix(key), |number| self.keys[number as usize] == key).ok()
    }

    #[inline]
    pub fn get(&self, number: u32) -> u64 {
        self.keys[number as usize]
    }

    #[inline]
    pub fn count(&self) -> u32 {
        self.keys.count()
    }
}

/// What [`Slices`] can hold.
pub(crate) trait Word: Copy + Eq {
    fn bits(self) -> u32;
}

impl Word for u32 {
    #[inline]
    fn bits(self) -> u32 {
        self
    }
}

#[inline]
fn hash_words<T: Word>(words: &[T]) -> u64 {
    let step = |hash: u64, word: u64| (hash.rotate_left(23) ^ word).wrapping_mul(0xf135_7aea_2e62_a9c5);
    let (pairs, rest) = words.as_chunks::<2>();
    let hash = pairs.iter().fold(words.len() as u64, |hash, [a, b]| step(hash, super::pack(b.bits(), a.bits())));
    mix(rest.iter().fold(hash, |hash, word| step(hash, u64::from(word.bits()))))
}

/// `==` would call `memcmp`, which in WebAssembly goes byte by byte.
#[inline]
pub(crate) fn are_equal<T: Word>(ours: &[T], theirs: &[T]) -> bool {
    ours.len() == theirs.len() && ours.iter().zip(theirs).all(|(our, their)| our == their)
}

/// Numbers slices from 0, in the order in which they first come.
#[derive(Clone, Debug)]
pub(crate) struct Slices<T: Copy> {
    words: Tracked<T>,
    bounds: Tracked<u32>,
    index: Index,
}

impl<T: Copy> Default for Slices<T> {
    fn default() -> Self {
        Slices { words: Tracked::default(), bounds: Tracked::filled(1, 0), index: Index::default() }
    }
}

impl<T: Word> Slices<T> {
    /// The slice's number, and whether it is new.
    #[inline]
    pub fn insert(&mut self, slice: &[T]) -> (u32, bool) {
        let count = self.count();
        if count == self.index.capacity {
            let mut index = std::mem::take(&mut self.index);
            index.rebuild(count, |number| hash_words(self.get(number)));
            self.index = index;
        }
        let hash = hash_words(slice);
        match self.index.probe(hash, |number| are_equal(self.get(number), slice)) {
            Ok(number) => (number, false),
            Err(at) => {
                self.index.fill(at, hash, count);
                self.words.extend_from_slice(slice);
                self.bounds.push(self.words.count());
                (count, true)
            }
        }
    }

    #[inline]
    pub fn intern(&mut self, slice: &[T]) -> u32 {
        self.insert(slice).0
    }

    #[inline]
    pub fn get(&self, number: u32) -> &[T] {
        &self.words[self.bounds[number as usize] as usize..self.bounds[number as usize + 1] as usize]
    }

    #[inline]
    pub fn count(&self) -> u32 {
        self.bounds.count() - 1
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::collections::HashMap;

    #[test]
    fn tables_number_their_keys_as_a_hash_map_would() {
        let mut random = fastrand::Rng::with_seed(1);
        let (mut keys, mut slices, mut expected) = (Keys::default(), Slices::default(), HashMap::new());
        assert_eq!(keys.find(0), None);
        for _ in 0..200_000 {
            let key = random.u32(..100_000);
            let fresh = expected.len() as u32;
            let number = *expected.entry(key).or_insert(fresh);
            let slice = vec![key; key as usize % 4 + 1];
            assert_eq!(keys.insert(u64::from(key) << 20), (number, number == fresh));
            assert_eq!(slices.insert(&slice), (number, number == fresh));
            assert_eq!(slices.get(number), slice);
        }
    }
}
