//! Steps and states as plain data.

use crate::base::diagnostic::{Diagnostic, Span};
use crate::base::moves::Move;
use serde::{Deserialize, Serialize};

/// What a step does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum StepKind {
    /// An operation is called.
    Call,
    /// An operation returns.
    Return,
    /// A cell is read.
    Read,
    /// A cell is written.
    Write,
    /// `cas`, `swap` or `faa`.
    Primitive,
    /// An `atomic` block, or the body of an atomic object's method.
    Atomic,
    /// An `await` or `assume` is passed.
    Await,
    /// The scheduler resolves a `choose`.
    Choose,
    /// A `flip` gives its result.
    Flip,
    /// A client's `stop` finishes the run.
    Stop,
    /// A server handles one of the thread's requests.
    Handle,
    /// An `ask` takes its replies.
    Gather,
    /// An arrow of a drawn system.
    Arrow,
}

/// One transition, taken or on offer.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Step {
    /// The move that takes it.
    pub step: Move,
    /// What it does.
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
    /// Its place in the model's text.
    pub span: Span,
    /// The line of `span`, counted from 1.
    pub line: u32,
    /// The label of its statement, which stands for `line` where there is one.
    #[serde(default)]
    pub label: Option<String>,
    /// The cells read, each with the first value seen.
    pub reads: Vec<Cell>,
    /// The cells written, each with the last value stored.
    pub writes: Vec<Cell>,
    /// How often `linearize` ran.
    pub marks: u8,
    /// Its place in the compiled code.
    pub site: Site,
    /// The run-time error that it is, if it is one.
    pub fault: Option<Diagnostic>,
}

impl Step {
    /// Its label, or else the number of its line.
    pub fn place(&self) -> String {
        self.label.clone().unwrap_or_else(|| self.line.to_string())
    }
}

/// The places in the code between which a step goes. It only serves to be compared.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Site(pub(crate) [(u32, u32); 2]);

/// A value, printed. Nodes print as `n1`, `n2`, … in the order in which they were made.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Shown {
    /// The value as actions spell it.
    pub text: String,
    /// The numbers of the nodes in it.
    pub nodes: Vec<u32>,
}

/// A cell of memory, with a value.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Cell {
    /// The same throughout an execution.
    pub address: u32,
    /// Such as `items[2]`, `bits[0].value` or `n3.next`.
    pub name: String,
    /// What it holds.
    pub value: Shown,
}

/// A whole state, as people read it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Snapshot {
    /// The `shared` variables.
    pub regions: Vec<Region>,
    /// Those that can still be reached.
    pub nodes: Vec<Node>,
    /// Each thread, in order.
    pub threads: Vec<Thread>,
    /// All that a drawn system has: the number and the name of its state.
    pub drawn_state: Option<(u32, String)>,
}

/// The `shared` variables of a client, an object, or one instance inside it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Region {
    /// The name of the client or the object.
    pub object: String,
    /// Such as `bits[2]`; empty unless it is an instance.
    pub path: String,
    /// In the order of their declarations.
    pub variables: Vec<Variable>,
}

/// One `shared` declaration, or one row of an array of several dimensions.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Variable {
    /// As declared.
    pub name: String,
    /// Whether it was declared with a length.
    pub is_array: bool,
    /// One cell, or those of the array.
    pub cells: Vec<Cell>,
}

/// A node made by `new`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Node {
    /// From 1, in the order in which the nodes were made.
    pub number: u32,
    /// Each field's name and cell.
    pub fields: Vec<(String, Cell)>,
}

/// One thread of a [`Snapshot`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Thread {
    /// Whether it can move.
    pub status: ThreadStatus,
    /// The operation that it is in, such as `enq(1)`.
    pub operation: Option<String>,
    /// The place and the line of its next step; `None` between operations.
    pub at: Option<(Span, u32)>,
    /// The methods and procs that it is in, outermost first.
    pub frames: Vec<StackFrame>,
    /// Its `local` variables, by name.
    pub locals: Vec<(String, Shown)>,
}

/// Whether a thread can move.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum ThreadStatus {
    /// It has an enabled step.
    Ready,
    /// With the code that is not enabled, such as `await items != []`.
    Blocked(String),
    /// It has nothing left to do.
    Ended,
}

/// A method or proc that a thread is in.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct StackFrame {
    /// Its name, after that of its instance if it has one.
    pub routine: String,
    /// The variables in scope, by name.
    pub variables: Vec<(String, Shown)>,
}
