//! Why a result is what it is. Executions are lists of [`Move`]s, which a [`crate::check::run::Run`] replays.
//!
//! Trees are flat lists whose entries name each other by position, so that no depth overflows a stack.

use crate::base::moves::{Move, Side};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Evidence {
    None,
    /// A forward simulation exists. A [`crate::check::players::SimulationGame`] gives its pairs and answers.
    Simulation,
    MissingTrace(MissingTrace),
    Tree(HistoryTree),
    /// The last move is the one that fails, unless the error is in a check's formula. If initialization fails, there are none.
    Fault {
        side: Side,
        moves: Vec<Move>,
    },
    WrongMark(WrongMark),
    /// No backward simulation has a partner for the state at which these executions all end.
    NoPartner {
        executions: Vec<Vec<Move>>,
    },
    Scheduler(Scheduler),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct MissingTrace {
    pub trace: Vec<String>,
    /// The steps of the left side behind it.
    pub moves: Vec<Move>,
    /// What the right side could have done in place of the last action; for objects, in the same thread.
    pub allowed: Vec<String>,
}

/// Futures that the left side keeps open at once, and the right side cannot.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct HistoryTree {
    /// Positions in `branches`.
    pub roots: Vec<u32>,
    /// A branch comes after all that follow it. Equal subtrees are stored once.
    pub branches: Vec<Branch>,
    /// For each root, the position in `segments` where its steps start.
    pub starts: Vec<u32>,
    pub segments: Vec<Segment>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Branch {
    /// `None` for a branch that spins.
    pub action: Option<String>,
    pub then: Vec<u32>,
}

/// The left side's steps from one fork to the next, or to a leaf.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Segment {
    /// The first branch that it performs.
    pub branch: u32,
    pub moves: Vec<Move>,
    /// For a spin: the moves from this position on lead back to where they start.
    pub cycle_from: Option<u32>,
    /// The futures, as positions in `segments`: none, or at least two. A segment may follow several others.
    pub then: Vec<u32>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct WrongMark {
    /// The last move shows the problem, in its own thread.
    pub moves: Vec<Move>,
    pub problem: MarkProblem,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum MarkProblem {
    /// The operation returns without having run `linearize`.
    Unmarked,
    /// It returns having run `linearize` more than once.
    MarkedTwice,
    /// The specification cannot take the operation's step at its mark.
    Blocked,
    /// The specification would have returned by one of these actions.
    WrongResult { allowed: Vec<String> },
}

/// A scheduler of a client. It starts at node 0; where flips sit in loops, nodes lead back to earlier ones.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Scheduler {
    pub nodes: Vec<SchedulerNode>,
    /// The client's `shared` variables.
    pub variables: Vec<String>,
    pub outcomes: Vec<Outcome>,
    /// The probability that the run never finishes.
    pub unfinished: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct SchedulerNode {
    pub moves: Vec<Move>,
    pub ending: Ending,
    /// How often a run comes here on average: outside loops, the probability. `None` if no run finishes from here.
    pub visits: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Ending {
    Flip(Vec<FlipResult>),
    /// A position in [`Scheduler::outcomes`].
    Finished(u32),
    Blocked,
    /// The node's moves from this position on repeat for ever.
    Spins(u32),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct FlipResult {
    pub step: Move,
    pub probability: String,
    pub next: u32,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Outcome {
    /// The final value of each of [`Scheduler::variables`].
    pub values: Vec<String>,
    /// The value of the check's condition or expression; `None` for `satisfies`.
    pub score: Option<String>,
    pub probability: String,
}
