//! The interpreter's reads and writes: cells, nodes and primitives.

use super::interpreter::{Event, Interpreter, Registers, Trouble};
use super::thread::HEADER;
use crate::base::limits;
use crate::machine::code::{Access, Program, Root};
use crate::machine::value::{Misuse, Value};
use crate::syntax::ast::BinaryOp;

/// A node's header holds its shape, and whether another thread may have seen it.
#[inline]
pub(crate) fn header(shape: usize, published: bool) -> Value {
    Value::small(shape * 2 + usize::from(published))
}

#[inline]
pub(crate) fn shape_of(header: Value) -> usize {
    header.payload() / 2
}

#[inline]
pub(crate) fn fields_of(program: &Program, header: Value) -> &[Value] {
    &program.shapes[shape_of(header)]
}

/// The offset of each node in `memory`.
pub(crate) fn nodes<'a>(program: &'a Program, memory: &'a [Value]) -> impl Iterator<Item = usize> + 'a {
    let within = |at: usize| (at < memory.len()).then_some(at);
    let first = within(program.root().total.cells as usize);
    std::iter::successors(first, move |at| within(at + 1 + fields_of(program, memory[*at]).len()))
}

#[derive(Clone, Copy)]
pub(super) enum Place {
    Word(usize),
    Cell { at: usize, published: bool },
    Cells { first: usize, length: usize },
}

impl Interpreter<'_, '_> {
    pub(super) fn is_private(&self, node: Value) -> bool {
        node.is_node() && self.memory[node.payload()].payload().is_multiple_of(2)
    }

    pub(super) fn allocate(&mut self, constructor: u32) -> Result<Value, Misuse> {
        let constructor = &self.program.constructors[constructor as usize];
        let (at, fields) = (self.memory.len(), constructor.places.len());
        if at > limits::MAX_CELLS {
            return Err(Misuse::new(format!("this node passes the limit of {} cells", limits::MAX_CELLS)));
        }
        self.memory.push(header(constructor.shape as usize, !self.mode.merges));
        self.memory.resize(at + 1 + fields, Value::NULL);
        for place in constructor.places.iter().rev() {
            self.memory[at + 1 + *place as usize] = self.pop();
        }
        self.effects.wrote = true;
        Ok(Value::node(at))
    }

    #[inline]
    pub(super) fn access(&mut self, root: Root, path: usize, access: Access, at: &Registers) -> Result<(), Trouble> {
        let operands = self.words.len() - access.operands();
        let indices = operands - path;
        let (place, first) = self.place(root, indices, at)?;
        if self.speculation.is_some() {
            self.note_touch(root, place, at);
        }
        let whole = self.load(place)?;
        let mut old = whole;
        for index in indices..operands {
            old = self.values.index(old, self.words[index])?;
        }
        let (stored, result) = match access {
            Access::Read => (None, Some(old)),
            Access::Write => (Some(self.words[operands]), None),
            Access::Swap => (Some(self.words[operands]), Some(old)),
            Access::Cas => {
                let equal = self.values.equal(old, self.words[operands])?;
                (equal.then_some(self.words[operands + 1]), Some(Value::boolean(equal)))
            }
            Access::Faa => {
                self.values.integer(old, "the cell of `faa`")?;
                self.values.integer(self.words[operands], "what `faa` adds")?;
                (Some(self.values.binary(BinaryOp::Add, old, self.words[operands])?), Some(old))
            }
        };
        if self.log.is_some() && access != Access::Write {
            self.log_read(place, result.filter(|_| at.atomic == 0));
        }
        if let Some(stored) = stored {
            let whole =
                if path == 0 { stored } else { self.values.replace(whole, &self.words[indices..operands], stored)? };
            if self.speculation.is_some() {
                self.note_overwrite(root, place, whole, at);
            }
            self.store(place, whole)?;
        }
        self.words.truncate(first);
        self.words.extend(result);
        Ok(())
    }

    #[cold]
    fn log_read(&mut self, place: Place, result: Option<Value>) {
        let cells = match place {
            Place::Word(_) => return,
            Place::Cell { at, .. } => at..at + 1,
            Place::Cells { first, length } => first..first + length,
        };
        cells.for_each(|at| self.note(Event::Read { at, value: self.memory[at] }));
        if let Some(result) = result {
            self.note(Event::Gave(result));
        }
    }

    /// The place that `root` names, and where on the stack its operands start.
    #[inline]
    pub(super) fn place(&self, root: Root, indices: usize, at: &Registers) -> Result<(Place, usize), Misuse> {
        let instance = || &self.program.instances[at.instance];
        let cell = |offset: u32| (instance().cells + offset) as usize;
        Ok(match root {
            Root::Slot(slot) => (Place::Word(at.base + usize::from(slot)), indices),
            Root::Local(_) if self.me.is_none() => {
                return Err(Misuse::new("a `local` has no value here: no thread runs"));
            }
            Root::Local(offset) => (Place::Word(HEADER + (instance().locals + offset) as usize), indices),
            Root::Cell(offset) => (Place::Cell { at: cell(offset), published: true }, indices),
            Root::Element { offset, length } => {
                let index = self.values.position(self.words[indices - 1], length as usize)?;
                (Place::Cell { at: cell(offset) + index, published: true }, indices - 1)
            }
            Root::Array { offset, length } => (Place::Cells { first: cell(offset), length: length as usize }, indices),
            Root::Field { name, .. } => {
                let node = self.words[indices - 1];
                (Place::Cell { at: self.field(node, name)?, published: !self.is_private(node) }, indices - 1)
            }
        })
    }

    #[inline]
    fn field(&self, node: Value, name: Value) -> Result<usize, Misuse> {
        if !node.is_node() {
            let (found, name) = (self.values.brief(node), self.values.print(name));
            return Err(Misuse::new(format!("{found} has no field `{name}`: only a node has fields")));
        }
        let fields = fields_of(self.program, self.memory[node.payload()]);
        let position = fields.iter().position(|field| *field == name).ok_or_else(|| {
            let known: Vec<String> = fields.iter().map(|field| format!("`{}`", self.values.print(*field))).collect();
            Misuse::new(format!("this node has no field `{}`: it has {}", self.values.print(name), known.join(", ")))
        })?;
        Ok(node.payload() + 1 + position)
    }

    #[inline]
    fn load(&mut self, place: Place) -> Result<Value, Misuse> {
        match place {
            Place::Word(at) => Ok(self.words[at]),
            Place::Cell { at, .. } => Ok(self.memory[at]),
            Place::Cells { first, length } => self.values.list(&self.memory[first..first + length]),
        }
    }

    #[inline]
    fn store(&mut self, place: Place, value: Value) -> Result<(), Misuse> {
        match place {
            Place::Word(at) => self.words[at] = value,
            Place::Cell { at, published } => self.store_cell(at, value, published),
            Place::Cells { first, length } => {
                let elements = self.values.sequence(value, "").ok().filter(|elements| elements.len() == length);
                let wrong = || self.values.wrong_type("a whole array", &format!("a list of length {length}"), value);
                for (index, element) in elements.ok_or_else(wrong)?.to_vec().into_iter().enumerate() {
                    self.store_cell(first + index, element, true);
                }
            }
        }
        Ok(())
    }

    #[inline]
    fn store_cell(&mut self, at: usize, value: Value, published: bool) {
        self.effects.wrote |= self.memory[at] != value;
        self.memory[at] = value;
        self.note(Event::Wrote { at, value });
        if published && self.mode.merges && self.values.has_node(value) {
            self.publish(value);
        }
    }

    /// Marks the nodes that `value` leads to as within reach of other threads.
    fn publish(&mut self, value: Value) {
        let mut waiting = Vec::new();
        let mut next = Some(value);
        while let Some(value) = next.take().or_else(|| waiting.pop()) {
            if !value.is_node() {
                self.values.collect_nodes(value, &mut waiting);
            } else if self.is_private(value) {
                let at = value.payload();
                self.memory[at] = header(shape_of(self.memory[at]), true);
                let fields = &self.memory[at + 1..][..fields_of(self.program, self.memory[at]).len()];
                let may_be_private =
                    |field: &&Value| self.is_private(**field) || !field.is_node() && field.is_movable();
                waiting.extend(fields.iter().filter(may_be_private).filter(|field| !field.is_datum()));
            }
        }
    }
}
