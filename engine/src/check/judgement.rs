//! What backs the verdict on a history.

use crate::base::moves::Move;
use serde::{Deserialize, Serialize};

/// The branches of a history that matter to a verdict, and the reason for it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Judgement {
    /// The names of the threads, as written.
    pub threads: Vec<String>,
    /// Every branch for a success, the one that has no order, or the futures of the fork at fault.
    pub lines: Vec<JudgedLine>,
    /// Why the verdict is what it is.
    pub reason: Reason,
    /// For an object: the execution that has this history.
    pub moves: Vec<Move>,
}

/// The events from the start of a history to the end of one of its blocks. An event's *time* is its position there.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct JudgedLine {
    /// Such as `A` or `B2`; empty in a history without forks.
    pub label: String,
    /// For each fork on the way, how many events come before it.
    pub forks: Vec<u32>,
    /// In the order of their calls. The other fields name them by their positions here.
    pub operations: Vec<Interval>,
    /// An order that an atomic specification allows.
    pub order: Option<Vec<Effect>>,
    /// What is true of every order: of a future's at a fork, or of those that explain all but the unexplained result.
    pub needs: Vec<Need>,
}

/// An operation of a history.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Interval {
    /// A position in [`Judgement::threads`].
    pub thread: u32,
    /// Such as `enq(1)`.
    pub call: String,
    /// `None` if it is pending, or if any result fits.
    pub result: Option<String>,
    /// The time of its call.
    pub called: u32,
    /// The time of its return.
    pub returned: Option<u32>,
}

/// An operation's place in an order.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Effect {
    /// A position in [`JudgedLine::operations`].
    pub operation: u32,
    /// What the specification gives there.
    pub result: String,
}

/// Something that all the orders in question have.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Need {
    /// The first is there, and the second is later or not there.
    Before(u32, u32),
    /// The operation is there with this result.
    Gives(u32, String),
}

/// Why a history has its verdict.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Reason {
    /// Each line has an order.
    Ordered,
    /// The one line has none.
    Unexplained(Unexplained),
    /// Each line has an order, but no order of their common past serves them all.
    Fork {
        /// Where they are few, the orders of the past, each with the lines that refute it.
        pasts: Vec<(Vec<Effect>, Vec<u32>)>,
    },
}

/// The first return that no order explains.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Unexplained {
    /// The operation that returns there. `None` if the budget ended before it was found.
    pub operation: Option<u32>,
    /// What it could have returned.
    pub allowed: Vec<String>,
    /// The operations that matter: with these alone, the earlier returns have an order and `allowed` is the same.
    pub involved: Vec<u32>,
    /// One of those that would explain the result among them, if it had not returned yet.
    pub source: Option<u32>,
    /// For each allowed result, an order of the involved operations that gives it.
    pub examples: Vec<Vec<Effect>>,
}
