//! How an execution is named: which side of a check runs, and which transitions it takes.

use serde::{Deserialize, Serialize};

/// One transition: the thread, and which of its enabled outcomes. A drawn system has only thread 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Move {
    /// The thread, counted from 0.
    pub thread: u32,
    /// The position among the thread's enabled outcomes, counted from 0.
    pub choice: u32,
}

/// The implementation or the client is on the left, and the specification on the right.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Side {
    /// The implementation, or the client with its object.
    Left,
    /// The specification.
    Right,
}
