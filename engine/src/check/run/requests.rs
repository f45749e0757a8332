//! The requests that a thread has out.

use super::Run;
use crate::machine::asking;

/// A request that no server has handled yet.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Request {
    /// Tells arrays of servers apart.
    pub array: usize,
    pub array_length: usize,
    pub server: usize,
    /// Such as `update(3)`.
    pub call: String,
    /// Whether the thread still waits for replies to it.
    pub is_awaited: bool,
}

impl Run {
    pub(crate) fn may_ask(&self) -> bool {
        self.position().is_ok_and(|(subject, _)| !subject.program.asks.is_empty())
    }

    /// Oldest first.
    pub(crate) fn requests(&self, thread: u32) -> Vec<Request> {
        let (Ok((subject, world)), values) = (self.position(), self.values.borrow()) else { return Vec::new() };
        let (program, words) = (&subject.program, &world.threads[thread as usize]);
        let batches: Vec<_> = asking::batches(words, &values).collect();
        let request = |(position, server): (usize, usize)| {
            let (batch, ask) = (batches[position], program.asks[batches[position].ask]);
            Request {
                array: batch.first_server,
                array_length: ask.servers.length as usize,
                server,
                call: batch.call(program, &values),
                is_awaited: batch.is_awaited,
            }
        };
        asking::requests(words, &values).map(request).collect()
    }
}
