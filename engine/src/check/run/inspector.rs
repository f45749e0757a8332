//! Reads a state for people: names for cells, numbers for nodes, and the variables of each thread.

use crate::check::run::{Cell, Node, Region, Shown, Variable};
use crate::machine::code::{Declared, Op, Program};
use crate::machine::memory::{fields_of, nodes};
use crate::machine::thread::{self, HEADER, PC};
use crate::machine::value::{Value, Values};
use crate::machine::{Subject, World};
use std::collections::BTreeSet;

pub(crate) struct Inspector<'a> {
    program: &'a Program,
    memory: &'a [Value],
    values: &'a Values,
    /// The offsets of the nodes, in the order in which they were made.
    nodes: Vec<usize>,
}

impl<'a> Inspector<'a> {
    pub fn new(subject: &'a Subject, memory: &'a [Value], values: &'a Values) -> Inspector<'a> {
        Inspector { program: &subject.program, memory, values, nodes: nodes(&subject.program, memory).collect() }
    }

    /// The number, from 1, of the node that holds the word at `offset`.
    fn node_number(&self, offset: usize) -> u32 {
        self.nodes.partition_point(|start| *start <= offset) as u32
    }

    pub fn text(&self, value: Value) -> String {
        self.values.print_naming(value, &|node| format!("n{}", self.node_number(node.payload())))
    }

    pub fn show(&self, value: Value) -> Shown {
        let mut nodes = Vec::new();
        self.values.collect_nodes(value, &mut nodes);
        Shown { text: self.text(value), nodes: nodes.iter().map(|node| self.node_number(node.payload())).collect() }
    }

    /// The cell at `address`, holding `value`.
    pub fn cell(&self, address: usize, value: Value) -> Cell {
        Cell { address: address as u32, name: self.cell_name(address), value: self.show(value) }
    }

    fn cell_name(&self, address: usize) -> String {
        if let Some(position) = (self.node_number(address) as usize).checked_sub(1) {
            let start = self.nodes[position];
            let field = fields_of(self.program, self.memory[start])[address - start - 1];
            return format!("n{}.{}", position + 1, self.values.print(field));
        }
        let instances = &self.program.instances;
        let instance = &instances[instances.partition_point(|instance| instance.cells as usize <= address) - 1];
        let (shared, offset) =
            (&self.program.layouts[instance.layout as usize].shared, address as u32 - instance.cells);
        let declared = &shared[shared.partition_point(|declared| declared.offset <= offset) - 1];
        let index = declared.subscripts(offset - declared.offset, declared.dimensions.len());
        format!("{}{index}", qualified(&instance.path, &declared.name))
    }

    /// Each `shared` declaration, by its instance, with the addresses of its cells.
    fn declarations(&self) -> impl Iterator<Item = (usize, &'a Declared, std::ops::Range<usize>)> {
        let program = self.program;
        program.instances.iter().enumerate().flat_map(move |(number, instance)| {
            program.layouts[instance.layout as usize].shared.iter().map(move |declared| {
                let first = (instance.cells + declared.offset) as usize;
                (number, declared, first..first + declared.length.unwrap_or(1) as usize)
            })
        })
    }

    pub fn regions(&self) -> Vec<Region> {
        let mut regions: Vec<(usize, Region)> = Vec::new();
        for (number, declared, cells) in self.declarations() {
            let instance = &self.program.instances[number];
            let cells: Vec<Cell> = cells.map(|address| self.cell(address, self.memory[address])).collect();
            // An array of several dimensions is shown row by row.
            let (depth, rows) = (declared.dimensions.len().saturating_sub(1), declared.splits().next().unwrap_or(1));
            let length = cells.len() / rows.max(1) as usize;
            let variables = (0..rows).map(|row| Variable {
                name: declared.name.clone() + &declared.subscripts(row, depth),
                is_array: declared.length.is_some(),
                cells: cells[row as usize * length..][..length].to_vec(),
            });
            match regions.last_mut().filter(|(last, _)| *last == number) {
                Some((_, region)) => region.variables.extend(variables),
                None => {
                    let object = self.program.layouts[instance.layout as usize].name.clone();
                    regions
                        .push((number, Region { object, path: instance.path.clone(), variables: variables.collect() }));
                }
            }
        }
        regions.into_iter().map(|(_, region)| region).collect()
    }

    /// The nodes that the cells or the threads lead to.
    pub fn reachable_nodes(&self, world: &World) -> Vec<Node> {
        let (mut waiting, mut reached) = (Vec::new(), BTreeSet::new());
        let cells = &self.memory[..self.program.root().total.cells as usize];
        cells
            .iter()
            .chain(world.threads.iter().flatten())
            .for_each(|value| self.values.collect_nodes(*value, &mut waiting));
        let fields = |start: usize| start + 1..=start + fields_of(self.program, self.memory[start]).len();
        while let Some(node) = waiting.pop() {
            if reached.insert(node.payload()) {
                self.memory[fields(node.payload())]
                    .iter()
                    .for_each(|value| self.values.collect_nodes(*value, &mut waiting));
            }
        }
        let node = |start: usize| {
            let names = fields_of(self.program, self.memory[start]).iter().map(|name| self.values.print(*name));
            Node {
                number: self.node_number(start),
                fields: names.zip(fields(start).map(|at| self.cell(at, self.memory[at]))).collect(),
            }
        };
        reached.into_iter().map(node).collect()
    }

    /// Each `shared` variable by its full name: its cells, and its declaration.
    pub fn shared_values(&self) -> Vec<(String, Vec<Value>, Declared)> {
        let entry = |(number, declared, cells): (usize, &Declared, std::ops::Range<usize>)| {
            let name = qualified(&self.program.instances[number].path, &declared.name);
            (name, self.memory[cells].to_vec(), declared.clone())
        };
        self.declarations().map(entry).collect()
    }

    pub fn locals(&self, words: &[Value]) -> Vec<(String, Value)> {
        let of_instance = |instance: &'a crate::machine::code::Instance| {
            let locals = self.program.layouts[instance.layout as usize].locals.iter();
            locals.map(move |local| {
                (qualified(&instance.path, &local.name), words[HEADER + (instance.locals + local.offset) as usize])
            })
        };
        self.program.instances.iter().flat_map(of_instance).collect()
    }

    /// The routines that the thread is in, outermost first, each with the variables in scope.
    /// A dead variable is one that the thread will not read again.
    pub fn frames(&self, words: &[Value], with_dead: bool) -> Vec<(String, Vec<(String, Value)>)> {
        let frame = |frame: thread::Activation| {
            let routine = self.program.routine_at(frame.pc)?;
            let mut variables: Vec<_> =
                routine.variables.iter().filter(|variable| variable.scope.contains(&(frame.pc as u32))).collect();
            variables.sort_by_key(|variable| variable.slot);
            let is_shadowed =
                |position: usize| variables[position + 1..].iter().any(|later| later.name == variables[position].name);
            let visible = variables.iter().enumerate().filter(|(position, _)| !is_shadowed(*position));
            let values = visible
                .filter(|(_, variable)| with_dead || !self.program.dead_at(frame.pc).contains(&variable.slot))
                .map(|(_, variable)| (variable.name.clone(), words[frame.base + usize::from(variable.slot)]))
                .collect();
            Some((qualified(&self.program.instances[frame.instance].path, &routine.name), values))
        };
        thread::frames(self.program, words).into_iter().rev().filter_map(frame).collect()
    }

    /// The instruction that the thread waits at, and its position.
    pub fn next_op(&self, words: &[Value]) -> (Op, usize) {
        (thread::next_op(self.program, words), words[PC].payload())
    }

    /// The start of the thread's operation, and the instruction that it waits at.
    pub fn place(&self, words: &[Value]) -> (u32, u32) {
        (thread::entry(self.program, words) as u32, words[PC].payload() as u32)
    }
}

fn qualified(path: &str, name: &str) -> String {
    if path.is_empty() { name.to_owned() } else { format!("{path}.{name}") }
}
