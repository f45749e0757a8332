//! Why a result is what it is. Executions are lists of [`Move`]s, which a [`crate::check::run::Run`] replays.
//!
//! Trees are flat lists whose entries name each other by position, so that no depth overflows a stack.

use crate::base::moves::{Move, Side};
use serde::{Deserialize, Serialize};

/// What backs a result.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Evidence {
    /// The result has no evidence beyond the search itself.
    None,
    /// A forward simulation exists. A [`crate::check::players::SimulationGame`] gives its pairs and answers.
    Simulation,
    /// `refines` fails: the left side has a trace that the right side lacks.
    MissingTrace(MissingTrace),
    /// A forward simulation does not exist.
    Tree(HistoryTree),
    /// The last move is the one that fails, unless the error is in a check's formula. If initialization fails, there are none.
    Fault {
        /// The side that reaches the error.
        side: Side,
        /// The execution.
        moves: Vec<Move>,
    },
    /// `linearizes to` fails.
    WrongMark(WrongMark),
    /// No backward simulation has a partner for the state at which these executions all end.
    NoPartner {
        /// Each starts in the initial state of the left side.
        executions: Vec<Vec<Move>>,
    },
    /// The scheduler of a client that achieves the value, or breaks the formula.
    Scheduler(Scheduler),
    /// A progress condition fails, or the steps of a method are unbounded.
    Lasso(Lasso),
    /// An execution in which a call takes the most steps that any does.
    LongestCall(LongestCall),
    /// The verdict on a history, or on the history of an object that is not sequentially consistent.
    History(super::judgement::Judgement),
}

/// An infinite execution in which a thread never returns.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Lasso {
    /// From the initial state to the loop.
    pub way_in: Vec<Move>,
    /// Once round the loop. Waiting is no move, so there may be none.
    pub round: Vec<Move>,
    /// The thread that never returns.
    pub starves: u32,
}

/// An execution, and one call in it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct LongestCall {
    /// The execution, up to the call's last hidden step or its return.
    pub moves: Vec<Move>,
    /// The position in `moves` of the call.
    pub called_at: u32,
}

/// A trace of the left side that the right side cannot perform.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct MissingTrace {
    /// The visible actions. The right side can perform all but the last.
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
    /// The left side's steps behind the branches.
    pub segments: Vec<Segment>,
}

/// One visible action of a [`HistoryTree`], and all that may follow it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Branch {
    /// `None` for a branch that spins.
    pub action: Option<String>,
    /// Positions in [`HistoryTree::branches`].
    pub then: Vec<u32>,
}

/// The left side's steps from one fork to the next, or to a leaf.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Segment {
    /// The first branch that it performs.
    pub branch: u32,
    /// The steps, from where the segment before it ended.
    pub moves: Vec<Move>,
    /// For a spin: the moves from this position on lead back to where they start.
    pub cycle_from: Option<u32>,
    /// The futures, as positions in `segments`: none, or at least two. A segment may follow several others.
    pub then: Vec<u32>,
}

/// An execution on which the `linearize` marks do not explain the results.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct WrongMark {
    /// The last move shows the problem, in its own thread.
    pub moves: Vec<Move>,
    /// What is wrong.
    pub problem: MarkProblem,
}

/// How a mark can be wrong.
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
    WrongResult {
        /// Its possible returns.
        allowed: Vec<String>,
    },
}

/// A scheduler of a client. It starts at node 0; where flips sit in loops, nodes lead back to earlier ones.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Scheduler {
    /// Each is a stretch of moves up to a flip or an end.
    pub nodes: Vec<SchedulerNode>,
    /// The client's `shared` variables.
    pub variables: Vec<String>,
    /// The ways in which its runs finish.
    pub outcomes: Vec<Outcome>,
    /// The probability that the run never finishes.
    pub unfinished: String,
    /// Against an oblivious scheduler: its list of turns, from which all of the above follows.
    #[serde(default)]
    pub turns: Option<Turns>,
}

/// The list of an oblivious scheduler.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Turns {
    /// The thread that has each turn.
    pub threads: Vec<u32>,
    /// The turns from this position on repeat for ever. Without it, no run can move after the last.
    pub repeats_from: Option<u32>,
}

impl Turns {
    /// The list in words.
    pub fn sentence(&self) -> String {
        const MOST_SHOWN: usize = 60;
        let listed = |threads: &[u32]| {
            let shown = threads.iter().take(MOST_SHOWN).map(|thread| format!("T{thread}"));
            shown.chain((threads.len() > MOST_SHOWN).then(|| "…".to_owned())).collect::<Vec<_>>().join(", ")
        };
        let once = self.repeats_from.map_or(self.threads.len(), |from| self.threads.len().min(from as usize));
        let list = match self.threads.split_at(once) {
            ([], []) => "empty".to_owned(),
            (once, []) => listed(once),
            ([], again) => format!("{}, again and again", listed(again)),
            (once, again) => format!("{}, and then {}, again and again", listed(once), listed(again)),
        };
        format!("The scheduler's one list of turns, whatever the flips give, is {list}.")
    }
}

/// What a scheduler does from one flip to the next.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct SchedulerNode {
    /// The steps that it picks.
    pub moves: Vec<Move>,
    /// What comes after them.
    pub ending: Ending,
    /// How often a run comes here on average: outside loops, the probability. `None` if no run finishes from here.
    pub visits: Option<String>,
}

/// How a [`SchedulerNode`] ends.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Ending {
    /// A thread flips, with one of these results.
    Flip(Vec<FlipResult>),
    /// A position in [`Scheduler::outcomes`].
    Finished(u32),
    /// No thread can move, and not all have ended.
    Blocked,
    /// The node's moves from this position on repeat for ever.
    Spins(u32),
}

/// One result of a flip.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct FlipResult {
    /// The move that gives this result.
    pub step: Move,
    /// A fraction in lowest terms.
    pub probability: String,
    /// Where the scheduler goes on: a position in [`Scheduler::nodes`].
    pub next: u32,
}

/// One way in which the runs of a client finish.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Outcome {
    /// The final value of each of [`Scheduler::variables`].
    pub values: Vec<String>,
    /// The value of the check's condition or expression; `None` for `satisfies`.
    pub score: Option<String>,
    /// A fraction in lowest terms.
    pub probability: String,
}
