//! Compiled code: instructions for a stack machine, and the tables that they refer to.

use crate::base::diagnostic::Span;
use crate::machine::value::{Builtin, Misuse, Value, Values};
use crate::syntax::ast::{BinaryOp, CollectionKind};
use std::ops::Range;

/// Where an [`Op::Access`] starts. Offsets count from the running instance.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Root {
    Slot(u16),
    Local(u32),
    Cell(u32),
    /// One cell of an array; its index is an operand.
    Element {
        offset: u32,
        length: u32,
    },
    /// All cells of an array, as a list.
    Array {
        offset: u32,
        length: u32,
    },
    /// A field of the node that is an operand. `constant` if no code writes a field of this name.
    Field {
        name: Value,
        constant: bool,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Access {
    Read,
    Write,
    Cas,
    Swap,
    Faa,
}

impl Access {
    pub fn operands(self) -> usize {
        match self {
            Access::Read => 0,
            Access::Write | Access::Swap | Access::Faa => 1,
            Access::Cas => 2,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Op {
    /// A thread rests here between operations, and when it has ended.
    Idle,
    Push(Value),
    Pop,
    Me,
    Load(u16),
    Store(u16),
    /// Operands: those of the root, then `path` indices into the list there, then those of the access.
    Access {
        root: Root,
        path: u16,
        access: Access,
    },
    Not,
    Negate,
    Binary(BinaryOp),
    Builtin {
        function: Builtin,
        binary: bool,
    },
    Index,
    Slice {
        has_end: bool,
        inclusive: bool,
    },
    Fill,
    /// Pops a row and a column of an array, and gives the position of that cell.
    Flatten {
        rows: u32,
        columns: u32,
    },
    /// Cuts a list into this many lists of equal length.
    Split(u32),
    Collect(CollectionKind, u32),
    /// Counts, in a slot, one more element that a comprehension has left on the stack.
    Count(u16),
    CollectCounted(CollectionKind, u16),
    Unpack(u32),
    /// Indexes [`Program::constructors`].
    New(u32),
    /// A variable of one of the `runs`.
    RunField(u32),
    Jump(u32),
    /// Pops a condition, and jumps if it is `when`.
    Branch {
        when: bool,
        target: u32,
    },
    /// Pops a collection into two slots: what remains of it, and a position there.
    StartEach(u16),
    /// Pops two bounds into two slots: the least and the greatest number that remain.
    StartRange {
        slot: u16,
        inclusive: bool,
    },
    Next {
        slot: u16,
        order: Order,
        exit: u32,
    },
    /// Calls a routine of the instance `instance` places after the running one.
    Call {
        routine: u32,
        instance: u32,
    },
    /// Like `Call`, on an element of [`Program::instance_arrays`]; its index lies under the arguments.
    CallElement {
        routine: u32,
        array: u32,
    },
    Return {
        slots: u16,
    },
    EnterAtomic,
    LeaveAtomic,
    /// As `EnterAtomic`, and an outcome that comes back to a state it was in is disabled.
    EnterAlone,
    LeaveAlone,
    /// Pops a condition, and disables the outcome unless it holds.
    Require,
    Assert,
    Choose,
    Flip,
    /// Sends the requests of one of [`Program::asks`]. Operands: the number of replies, and the arguments.
    Send(u32),
    /// Takes the replies.
    Gather,
    Stop,
    Mark,
    /// A client's call of a method.
    Invoke {
        method: Value,
        arguments: u16,
    },
    /// The return from an operation.
    Respond {
        method: Value,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Order {
    Each,
    Up,
    Down,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Routine {
    pub name: String,
    pub name_span: Span,
    pub parameters: u16,
    pub slots: u16,
    pub code: Range<u32>,
    pub variables: Vec<Variable>,
}

/// A named slot, and the code in which the name means it.
#[derive(Clone, Debug)]
pub(crate) struct Variable {
    pub name: String,
    pub slot: u16,
    pub scope: Range<u32>,
}

/// A `shared` or `local` declaration.
#[derive(Clone, Debug)]
pub(crate) struct Declared {
    pub name: String,
    pub offset: u32,
    /// How many cells an array has in all.
    pub length: Option<u32>,
    /// The length of each dimension, outermost first.
    pub dimensions: Vec<u32>,
}

impl Declared {
    /// Into how many lists the cells are cut, and those lists again, to give the array's value.
    pub fn splits(&self) -> impl Iterator<Item = u32> {
        (1..self.dimensions.len()).rev().map(|depth| self.dimensions[..depth].iter().product())
    }

    /// The value of the variable that has these cells.
    pub fn value(&self, cells: &[Value], values: &mut Values) -> Result<Value, Misuse> {
        if self.length.is_none() {
            return Ok(cells[0]);
        }
        let flat = values.list(cells)?;
        self.splits().try_fold(flat, |list, parts| values.split(list, parts as usize))
    }

    /// Such as `[1][0]`: the indices in the first `depth` dimensions that have this position among all such.
    pub fn subscripts(&self, mut position: u32, depth: usize) -> String {
        let indices = self.dimensions[..depth].iter().rev().map(|length| {
            let index = position % length.max(&1);
            position /= length.max(&1);
            index
        });
        indices.fold(String::new(), |inner, index| format!("[{index}]{inner}"))
    }
}

/// A `use` declaration, or a factor of a product, which has no name.
#[derive(Clone, Debug)]
pub(crate) struct Part {
    pub name: String,
    /// `None` for a parameter that no check has filled, or after an error.
    pub layout: Option<u32>,
    pub length: Option<u32>,
    pub instance: u32,
}

/// A routine that can be called by name.
#[derive(Clone, Debug)]
pub(crate) struct Callable {
    pub name: String,
    pub routine: u32,
    pub instance: u32,
    pub is_method: bool,
}

/// An object with its parameters filled. Its own cells come first, and then those of each part.
#[derive(Clone, Debug, Default)]
pub(crate) struct Layout {
    pub name: String,
    pub atomic: bool,
    pub shared: Vec<Declared>,
    pub locals: Vec<Declared>,
    pub parts: Vec<Part>,
    pub callables: Vec<Callable>,
    pub own: Extent,
    pub total: Extent,
    pub init: u32,
    pub init_locals: u32,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Extent {
    pub cells: u32,
    pub locals: u32,
    pub instances: u32,
}

/// One object of the tree of `use`s, which is numbered in preorder.
#[derive(Clone, Debug)]
pub(crate) struct Instance {
    pub layout: u32,
    pub cells: u32,
    pub locals: u32,
    /// Such as `bits[2]`; empty for the root, a factor of a product and a client's object.
    pub path: String,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct InstanceArray {
    pub first: u32,
    pub stride: u32,
    pub length: u32,
}

impl InstanceArray {
    pub fn overlaps(&self, other: &InstanceArray) -> bool {
        self.first < other.first + other.stride * other.length && other.first < self.first + self.stride * self.length
    }
}

/// An `ask` in the code of `layout`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ask {
    pub layout: u32,
    pub servers: InstanceArray,
    /// The handler, which belongs `within` instances into a server.
    pub routine: u32,
    pub within: u32,
    /// Its `Send`.
    pub site: u32,
    /// Whether the handler, or anything that it calls, contains a write.
    pub writes: bool,
}

/// A `new`: the shape, and the place there of each field in the order written.
#[derive(Clone, Debug)]
pub(crate) struct Constructor {
    pub shape: u32,
    pub places: Vec<u32>,
}

/// Where a workload's call of a method starts.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Entry {
    pub method: Value,
    pub parameters: u16,
    pub start: u32,
}

/// One object, or one client with its object, and all the code that it runs.
#[derive(Clone, Debug, Default)]
pub(crate) struct Program {
    pub ops: Vec<Op>,
    pub spans: Vec<Span>,
    /// For each instruction at which a thread can wait, the range of `dead_slots` that it will not read again.
    pub dead: Vec<Range<u32>>,
    pub dead_slots: Vec<u16>,
    pub routines: Vec<Routine>,
    pub layouts: Vec<Layout>,
    pub instances: Vec<Instance>,
    pub instance_arrays: Vec<InstanceArray>,
    /// The field names of each kind of node.
    pub shapes: Vec<Vec<Value>>,
    pub constructors: Vec<Constructor>,
    pub entries: Vec<Entry>,
    pub asks: Vec<Ask>,
    /// Whether a thread can come to a `flip` that is a step of its own.
    pub flips: bool,
    /// For a client: its scheduler, and the method whose steps alone count as hidden ones.
    pub against: crate::base::question::Against,
    pub counted: Option<Value>,
    /// For a client, where each thread starts.
    pub thread_starts: Vec<u32>,
    pub is_client: bool,
    pub root: u32,
    /// A hash of the text and the constants that went into the program.
    pub fingerprint: u64,
}

impl Program {
    pub fn root(&self) -> &Layout {
        &self.layouts[self.root as usize]
    }

    pub fn entry(&self, method: Value) -> Option<&Entry> {
        self.entries.iter().find(|entry| entry.method == method)
    }

    pub fn has(&self, op: Op) -> bool {
        self.ops.contains(&op)
    }

    /// Whether a step can be disabled.
    pub fn may_wait(&self) -> bool {
        self.ops.iter().any(|op| matches!(op, Op::Require | Op::Choose | Op::EnterAlone | Op::Gather))
    }

    /// Whether a step can have several outcomes.
    pub fn may_choose(&self) -> bool {
        self.ops.iter().any(|op| matches!(op, Op::Choose | Op::Flip | Op::Gather))
    }

    #[inline]
    pub fn dead_at(&self, pc: usize) -> &[u16] {
        &self.dead_slots[self.dead[pc].start as usize..self.dead[pc].end as usize]
    }

    pub fn routine_at(&self, pc: usize) -> Option<&Routine> {
        self.routines.iter().find(|routine| routine.code.contains(&(pc as u32)))
    }
}
