//! Names nodes and data in the order in which a walk from the cells, and then the threads, first meets them.
//!
//! The walk is a copying collector, so unreachable nodes vanish.

use super::memory::fields_of;
use crate::base::storage::{Word, mix};
use crate::machine::code::Program;
use crate::machine::lts::{Permutation, Renaming};
use crate::machine::value::{Value, Values};

const UNNAMED: u8 = u8::MAX;

#[derive(Debug, Default)]
pub(super) struct Walk {
    /// The renamed memory.
    pub memory: Vec<Value>,
    /// How much of it has had its own values renamed.
    scanned: usize,
    /// For each old offset, the new one plus 1, or 0.
    moved: Vec<u32>,
    /// The new name of each datum, and of the stale one.
    data: [u8; Permutation::SIZE + 1],
    pub data_named: u8,
}

/// The memory that a walk reads.
#[derive(Clone, Copy)]
pub(super) struct Source<'a> {
    pub program: &'a Program,
    pub memory: &'a [Value],
}

impl Walk {
    /// Walks what the cells lead to. Data are renamed by `data`, or in order of first sight if it is `None`.
    pub fn start(&mut self, source: Source, cells: usize, data: Option<Renaming>, values: &mut Values) {
        source.memory[..cells].clone_into(&mut self.memory);
        self.scanned = 0;
        self.moved.clear();
        self.moved.resize(source.memory.len(), 0);
        self.data = match data {
            None => [UNNAMED; Permutation::SIZE + 1],
            Some(Renaming { data, kept, .. }) => std::array::from_fn(|number| {
                Some(data.apply(number) as u8).filter(|name| *name < kept).unwrap_or(Value::STALE.payload() as u8)
            }),
        };
        self.data_named = 0;
        self.scan(source, values);
    }

    /// Renames one thread's words, and walks what they lead to. Gives whether any changed.
    pub fn thread(&mut self, source: Source, words: &mut [Value], values: &mut Values) -> bool {
        let mut changed = false;
        for word in words.iter_mut().filter(|word| word.is_movable()) {
            let renamed = self.rename(source, *word, values);
            changed |= std::mem::replace(word, renamed) != renamed;
        }
        self.scan(source, values);
        changed
    }

    /// How the first `count` data were renamed. Those that were never met take the names that are left.
    pub fn data_renaming(&mut self, count: usize) -> Permutation {
        let mut renaming = Permutation::IDENTITY;
        (0..count).for_each(|number| renaming.set(number, self.datum(number)));
        renaming
    }

    #[inline]
    fn scan(&mut self, source: Source, values: &mut Values) {
        while let Some(&word) = self.memory.get(self.scanned) {
            if word.is_movable() {
                self.memory[self.scanned] = self.rename(source, word, values);
            }
            self.scanned += 1;
        }
    }

    #[inline]
    fn rename(&mut self, source: Source, value: Value, values: &mut Values) -> Value {
        if value.is_node() || value.is_datum() {
            self.rename_leaf(source, value)
        } else {
            values.map_movable(value, &mut |_, leaf| self.rename_leaf(source, leaf))
        }
    }

    #[inline]
    fn rename_leaf(&mut self, source: Source, leaf: Value) -> Value {
        let old = leaf.payload();
        if leaf.is_datum() {
            return Value::datum(self.datum(old));
        }
        if self.moved[old] == 0 {
            self.moved[old] = self.memory.len() as u32 + 1;
            let fields = fields_of(source.program, source.memory[old]).len();
            self.memory.extend(source.memory[old..=old + fields].iter().copied());
        }
        Value::node(self.moved[old] as usize - 1)
    }

    #[inline]
    fn datum(&mut self, old: usize) -> usize {
        if self.data[old] == UNNAMED {
            self.data[old] = self.data_named;
            self.data_named += 1;
        }
        usize::from(self.data[old])
    }

    /// A hash of `words` that does not depend on the names that the walk has yet to give.
    pub fn signature(&self, source: Source, words: &[Value], depth: u32, values: &Values) -> u64 {
        words.iter().fold(0, |hash, word| {
            let part = if !word.is_movable() {
                u64::from(word.bits())
            } else if word.is_datum() {
                1 << 40 | u64::from(self.data[word.payload()])
            } else if word.is_node() && self.moved[word.payload()] != 0 {
                2 << 40 | u64::from(self.moved[word.payload()])
            } else if depth == 0 {
                3 << 40
            } else if word.is_node() {
                let node = &source.memory[word.payload()..];
                self.signature(source, &node[..=fields_of(source.program, node[0]).len()], depth - 1, values)
            } else {
                self.signature(source, values.elements(*word), depth - 1, values)
            };
            mix(hash ^ part).rotate_left(17).wrapping_add(1)
        })
    }
}

/// A hash of `words` that ignores their nodes and data.
pub(super) fn outline(words: &[Value]) -> u64 {
    words.iter().fold(0, |hash: u64, word| {
        mix(hash.rotate_left(17) ^ if word.is_movable() { 7 } else { u64::from(word.bits()) } ^ 1 << 40)
    })
}
