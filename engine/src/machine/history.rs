//! A compiled `history`: a tree of calls and returns.

use super::value::{Call, Value};
use crate::base::diagnostic::Span;

#[derive(Debug, Default)]
pub(crate) struct History {
    /// Each name as written, and the number that `me` gives.
    pub threads: Vec<(String, usize)>,
    /// The first is the root, and each comes before its futures.
    pub blocks: Vec<Block>,
}

/// The events from one fork to the next.
#[derive(Debug, Default)]
pub(crate) struct Block {
    pub parent: Option<usize>,
    /// Such as `A` or `B2`; empty for the root.
    pub label: String,
    pub events: Vec<Event>,
    pub futures: Vec<usize>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Event {
    /// A position in [`History::threads`].
    pub thread: u32,
    pub deed: Deed,
    pub span: Span,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Deed {
    Calls(Call),
    /// Without a value, any result fits.
    Returns(Option<Value>),
}

impl History {
    /// The blocks from the root to `block`.
    pub fn path(&self, block: usize) -> Vec<&Block> {
        let mut path =
            Vec::from_iter(std::iter::successors(self.blocks.get(block), |own| own.parent.map(|at| &self.blocks[at])));
        path.reverse();
        path
    }

    /// The events from the start to the end of `block`.
    pub fn events(&self, block: usize) -> impl Iterator<Item = &Event> {
        self.path(block).into_iter().flat_map(|block| &block.events)
    }

    /// The blocks that end a branch.
    pub fn leaves(&self) -> impl Iterator<Item = usize> {
        (0..self.blocks.len()).filter(|block| self.blocks[*block].futures.is_empty())
    }
}
