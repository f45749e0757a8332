//! Steps and states as plain data.

use crate::base::diagnostic::{Diagnostic, Span};
use crate::base::moves::Move;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum StepKind {
    Call,
    Return,
    Read,
    Write,
    /// `cas`, `swap` or `faa`.
    Primitive,
    /// An `atomic` block, or the body of an atomic object's method.
    Atomic,
    Await,
    Choose,
    Flip,
    Stop,
    /// An arrow of a drawn system.
    Arrow,
}

/// One transition, taken or on offer.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Step {
    pub step: Move,
    pub kind: StepKind,
    /// The step in a few words: `enq(1)`, `read back`, `items[i] = x`, `return 2`, or an arrow's label.
    pub text: String,
    /// What came of it: `gives 0; back ← 1`. For an arrow, its target.
    pub detail: String,
    /// The visible action, as traces spell it; `None` for a hidden step.
    pub action: Option<String>,
    /// The operation that the thread is in, such as `enq(1)`; `None` in a client's own code.
    pub operation: Option<String>,
    /// What was returned, read, chosen or flipped, what a primitive gave, or the state that an arrow leads to.
    pub result: Option<String>,
    /// For a result of a flip.
    pub probability: Option<String>,
    pub span: Span,
    pub line: u32,
    /// The cells read, with the values seen, and the cells written, with the values stored.
    pub reads: Vec<Cell>,
    pub writes: Vec<Cell>,
    /// How often `linearize` ran.
    pub marks: u8,
    pub site: Site,
    pub fault: Option<Diagnostic>,
}

/// The places in the code between which a step goes. It only serves to be compared.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Site(pub(crate) [(u32, u32); 2]);

/// A value, printed. Nodes print as `n1`, `n2`, … in the order in which they were made.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Shown {
    pub text: String,
    /// The numbers of the nodes in it.
    pub nodes: Vec<u32>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Cell {
    /// The same throughout an execution.
    pub address: u32,
    /// Such as `items[2]`, `bits[0].value` or `n3.next`.
    pub name: String,
    pub value: Shown,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Snapshot {
    pub regions: Vec<Region>,
    /// Those that can still be reached.
    pub nodes: Vec<Node>,
    pub threads: Vec<Thread>,
    /// All that a drawn system has: the number and the name of its state.
    pub drawn_state: Option<(u32, String)>,
}

/// The `shared` variables of a client, an object, or one instance inside it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Region {
    pub object: String,
    /// Such as `bits[2]`; empty unless it is an instance.
    pub path: String,
    pub variables: Vec<Variable>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Variable {
    pub name: String,
    pub is_array: bool,
    pub cells: Vec<Cell>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Node {
    pub number: u32,
    pub fields: Vec<(String, Cell)>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Thread {
    pub status: ThreadStatus,
    /// The operation that it is in, such as `enq(1)`.
    pub operation: Option<String>,
    /// The place and the line of its next step; `None` between operations.
    pub at: Option<(Span, u32)>,
    /// The methods and procs that it is in, outermost first.
    pub frames: Vec<StackFrame>,
    pub locals: Vec<(String, Shown)>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum ThreadStatus {
    Ready,
    /// With the code that is not enabled, such as `await items != []`.
    Blocked(String),
    Ended,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct StackFrame {
    pub routine: String,
    pub variables: Vec<(String, Shown)>,
}
