//! How an execution is named: which side of a check runs, and which transitions it takes.

use serde::{Deserialize, Serialize};

/// One transition: the thread, and which of its enabled outcomes. A drawn system has only thread 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Move {
    pub thread: u32,
    pub choice: u32,
}

/// The implementation or the client is on the left, and the specification on the right.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Side {
    Left,
    Right,
}
