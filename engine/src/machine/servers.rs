//! Servers that are only asked are interchangeable, so a state keeps them sorted. No action names a server.

use super::asking::{self, Batch};
use super::packed::{Packer, Parts};
use crate::base::storage::{Word, mix};
use crate::machine::code::{Op, Program};
use crate::machine::value::{Value, Values};
use std::ops::Range;

/// One array of such servers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Servers {
    first_instance: usize,
    first_cell: usize,
    cells_each: usize,
    count: usize,
}

impl Servers {
    /// Servers with `local`s, and programs with nodes, are left as they are.
    pub fn of(program: &Program) -> Vec<Servers> {
        let is_in_init = |pc: usize| {
            let inits = program.layouts.iter().flat_map(|layout| [layout.init, layout.init_locals]);
            inits.into_iter().any(|init| program.routines[init as usize].code.contains(&(pc as u32)))
        };
        let mut all = Vec::new();
        for ask in program.asks.iter().filter(|ask| ask.servers.length > 1 && program.constructors.is_empty()) {
            let is_called = |(pc, op): (usize, &Op)| {
                matches!(op, Op::CallElement { array, .. } if program.instance_arrays[*array as usize].overlaps(&ask.servers))
                    && !is_in_init(pc)
            };
            if program.ops.iter().enumerate().any(is_called) {
                continue;
            }
            for (asker, _) in program.instances.iter().enumerate().filter(|(_, it)| it.layout == ask.layout) {
                let first_instance = asker + ask.servers.first as usize;
                let first = &program.instances[first_instance];
                let each = program.layouts[first.layout as usize].total;
                let (first_cell, cells_each) = (first.cells as usize, each.cells as usize);
                let servers = Servers { first_instance, first_cell, cells_each, count: ask.servers.length as usize };
                all.extend((each.locals == 0 && !all.contains(&servers)).then_some(servers));
            }
        }
        all
    }

    fn cells(&self, server: usize) -> Range<usize> {
        self.first_cell + server * self.cells_each..self.first_cell + (server + 1) * self.cells_each
    }
}

/// A hash that does not depend on the names of data.
fn outline(value: Value, values: &Values) -> u64 {
    match value.is_movable() {
        true => values.elements(value).iter().fold(1, |hash, element| mix(hash ^ outline(*element, values))),
        false => mix(u64::from(value.bits()) + 2),
    }
}

impl Packer {
    /// Sorts each array of servers by their cells and their requests. Gives whether any moved.
    pub(super) fn sort_servers(&mut self, memory: &mut [Value], parts: &mut Parts, values: &mut Values) -> bool {
        let mut has_moved = false;
        for array in 0..self.servers.len() {
            let servers = self.servers[array];
            let is_theirs = |batch: &Batch| batch.first_server == servers.first_instance;
            let mut keys = [(0_u64, 0_u64, 0_usize); crate::base::limits::MAX_SERVERS];
            let keys = &mut keys[..servers.count];
            for (server, key) in keys.iter_mut().enumerate() {
                let cells =
                    memory[servers.cells(server)].iter().fold(0, |hash, cell| mix(hash ^ outline(*cell, values)));
                *key = (cells, 0, server);
            }
            for thread in &parts[1..] {
                for batch in asking::batches(self.threads.get(*thread), values).filter(is_theirs) {
                    keys.iter_mut().for_each(|key| key.1 = key.1.rotate_left(1) ^ (batch.servers >> key.2 & 1) as u64);
                }
            }
            if keys.is_sorted() {
                continue;
            }
            keys.sort_unstable();
            has_moved = true;
            let cells: Vec<Value> = keys.iter().flat_map(|key| &memory[servers.cells(key.2)]).copied().collect();
            memory[servers.first_cell..][..cells.len()].copy_from_slice(&cells);
            for thread in parts[1..]
                .iter_mut()
                .filter(|thread| asking::has_requests(self.threads.get(**thread)))
                .collect::<Vec<_>>()
            {
                let mut words = self.threads.get(*thread).to_vec();
                let mut all: Vec<Batch> = asking::batches(&words, values).collect();
                for batch in all.iter_mut().filter(|batch| is_theirs(batch)) {
                    batch.servers = keys.iter().enumerate().map(|(new, key)| (batch.servers >> key.2 & 1) << new).sum();
                }
                asking::set_batches(&mut words, &all, values);
                *thread = self.thread_number(&words);
            }
        }
        has_moved
    }
}
