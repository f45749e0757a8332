//! One branch of a history, as operations.

use crate::base::storage::NONE;
use crate::machine::history::{Deed, History};
use crate::machine::value::{Call, Value};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Operation {
    pub thread: u32,
    pub call: Call,
    /// The positions of its two events in the branch; the second is [`NONE`] while it is pending.
    pub called: u32,
    pub returned: u32,
    /// `None` if any result fits.
    pub result: Option<Value>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Line {
    /// In the order of their calls.
    pub operations: Vec<Operation>,
    /// The operations that return, in that order.
    pub returns: Vec<u32>,
    /// For each operation, its position in `returns`, or [`NONE`].
    pub ranks: Vec<u32>,
    /// The operations of each thread that has any.
    pub threads: Vec<Vec<u32>>,
}

impl Line {
    pub fn new(operations: Vec<Operation>) -> Line {
        let mut all: Vec<u32> = (0..operations.len() as u32).collect();
        let mut returns: Vec<u32> =
            all.iter().copied().filter(|one| operations[*one as usize].returned != NONE).collect();
        returns.sort_by_key(|one| operations[*one as usize].returned);
        let mut ranks = vec![NONE; operations.len()];
        returns.iter().zip(0..).for_each(|(one, rank)| ranks[*one as usize] = rank);
        let thread = |one: &u32| operations[*one as usize].thread;
        all.sort_by_key(thread);
        let threads = all.chunk_by(|one, other| thread(one) == thread(other)).map(<[u32]>::to_vec).collect();
        Line { operations, returns, ranks, threads }
    }

    /// The events must be well formed.
    pub fn of_events(events: impl Iterator<Item = (u32, Deed)>) -> Line {
        let (mut operations, mut pending) = (Vec::new(), rustc_hash::FxHashMap::default());
        for ((thread, deed), time) in events.zip(0..) {
            match deed {
                Deed::Calls(call) => {
                    pending.insert(thread, operations.len());
                    operations.push(Operation { thread, call, called: time, returned: NONE, result: None });
                }
                Deed::Returns(result) => {
                    let Some(own) = pending.remove(&thread) else { continue };
                    operations[own] = Operation { returned: time, result, ..operations[own] };
                }
            }
        }
        Line::new(operations)
    }

    /// From the start of `history` to the end of `block`.
    pub fn of(history: &History, block: usize) -> Line {
        Line::of_events(history.events(block).map(|event| (event.thread, event.deed)))
    }

    #[inline]
    pub fn get(&self, operation: u32) -> &Operation {
        &self.operations[operation as usize]
    }

    /// Whether every order has `first` before `second`, whatever the results.
    pub fn precedes(&self, first: u32, second: u32, is_sequential: bool) -> bool {
        let (first, second) = (self.get(first), self.get(second));
        first.returned < second.called && (!is_sequential || first.thread == second.thread)
    }
}
