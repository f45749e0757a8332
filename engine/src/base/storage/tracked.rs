//! Vectors whose bytes are counted, for each operating-system thread.

use std::cell::Cell;
use std::ops::{Deref, DerefMut};

thread_local! {
    // Signed, because a table may be freed on another thread than the one that filled it.
    static BYTES: Cell<i64> = const { Cell::new(0) };
}

/// The bytes that this thread's tables hold.
pub(crate) fn bytes_in_use() -> u64 {
    BYTES.get().max(0) as u64
}

/// Counts bytes as in use until it is dropped.
#[derive(Debug, Default)]
pub(crate) struct Charge(usize);

impl Charge {
    pub fn new(bytes: usize) -> Charge {
        let mut charge = Charge(0);
        charge.set(bytes);
        charge
    }

    pub fn set(&mut self, bytes: usize) {
        BYTES.set(BYTES.get() + bytes as i64 - self.0 as i64);
        self.0 = bytes;
    }

    pub fn add(&mut self, bytes: usize) {
        self.set(self.0 + bytes);
    }
}

impl Drop for Charge {
    fn drop(&mut self) {
        self.set(0);
    }
}

/// A vector that is counted, and that grows in small steps once it is large.
#[derive(Debug)]
pub(crate) struct Tracked<T> {
    items: Vec<T>,
    charge: Charge,
}

impl<T> Default for Tracked<T> {
    fn default() -> Self {
        Tracked { items: Vec::new(), charge: Charge::default() }
    }
}

impl<T: Copy> Clone for Tracked<T> {
    fn clone(&self) -> Self {
        let mut copy = Tracked::default();
        copy.extend_from_slice(self);
        copy
    }
}

impl<T> Tracked<T> {
    #[inline]
    fn reserve(&mut self, more: usize) {
        if self.items.capacity() - self.items.len() < more {
            self.grow(more);
        }
    }

    #[cold]
    fn grow(&mut self, more: usize) {
        const DOUBLE_BELOW_BYTES: usize = 1 << 18;
        let length = self.items.len();
        let step = if length * size_of::<T>() < DOUBLE_BELOW_BYTES { length.max(4) } else { length / 6 };
        self.items.reserve_exact(step.max(more));
        self.charge.set(self.items.capacity() * size_of::<T>());
    }

    #[inline]
    pub fn push(&mut self, item: T) {
        self.reserve(1);
        self.items.push(item);
    }

    pub fn pop(&mut self) -> Option<T> {
        self.items.pop()
    }

    pub fn truncate(&mut self, length: usize) {
        self.items.truncate(length);
    }

    pub fn clear(&mut self) {
        self.items.clear();
    }

    /// The length, as the index type of the tables.
    #[inline]
    pub fn count(&self) -> u32 {
        self.items.len() as u32
    }
}

impl<T: Copy> Tracked<T> {
    pub fn filled(length: usize, item: T) -> Self {
        Tracked { items: vec![item; length], charge: Charge::new(length * size_of::<T>()) }
    }

    #[inline]
    pub fn extend_from_slice(&mut self, items: &[T]) {
        self.reserve(items.len());
        self.items.extend_from_slice(items);
    }

    /// The entry at `index`, after padding the vector with `filler` to reach it.
    #[inline]
    pub fn entry(&mut self, index: u32, filler: T) -> &mut T {
        let index = index as usize;
        if index >= self.items.len() {
            self.reserve(index + 1 - self.items.len());
            self.items.resize(index + 1, filler);
        }
        &mut self.items[index]
    }
}

impl<T> Deref for Tracked<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        &self.items
    }
}

impl<T> DerefMut for Tracked<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.items
    }
}
