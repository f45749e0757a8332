//! Strongly connected components, by Tarjan's algorithm without recursion, found only where they are asked for.

use crate::base::budget::Meter;
use crate::base::storage::{NONE, Tracked};
use crate::machine::lts::Searched;
use std::ops::Range;

/// A node's mark is [`NONE`] before it is seen, then its position on the stack, and at last this plus its component.
const DONE: u32 = 1 << 31;

pub(super) trait Graph {
    /// Numbers for the ways out of `node`.
    fn exits(&self, node: u32) -> Range<u32>;

    /// Where a way out leads; `None` if it is closed.
    fn target(&self, node: u32, exit: u32) -> Option<u32>;
}

struct Visit {
    node: u32,
    exits: Range<u32>,
    low: u32,
}

pub(super) struct Components {
    marks: Tracked<u32>,
    stack: Tracked<u32>,
    path: Tracked<Visit>,
    count: u32,
}

impl Components {
    pub fn new(nodes: usize, meter: &mut Meter) -> Searched<Components> {
        // More nodes than marks can number are more than any budget holds.
        meter.afford(if nodes < DONE as usize { nodes.saturating_mul(4) } else { usize::MAX >> 1 })?;
        let (stack, path) = Default::default();
        Ok(Components { marks: Tracked::filled(nodes, NONE), stack, path, count: 0 })
    }

    /// The component of a node that a search has reached. They are numbered densely.
    #[inline]
    pub fn of(&self, node: u32) -> u32 {
        self.marks[node as usize].wrapping_sub(DONE)
    }

    /// Shows `found` the members of each new component that `root` leads to, after all that those lead to.
    pub fn search(
        &mut self,
        graph: &impl Graph,
        root: u32,
        meter: &mut Meter,
        mut found: impl FnMut(&[u32]),
    ) -> Searched<()> {
        if self.marks[root as usize] == NONE {
            self.enter(graph, root);
        }
        while let Some(visit) = self.path.last_mut() {
            if let Some(exit) = visit.exits.next() {
                match graph.target(visit.node, exit).map(|target| (target, self.marks[target as usize])) {
                    Some((target, NONE)) => self.enter(graph, target),
                    Some((_, mark)) => visit.low = visit.low.min(mark),
                    None => {}
                }
                continue;
            }
            let (position, low) = (self.marks[visit.node as usize], visit.low);
            self.path.pop();
            if low == position {
                let members = &self.stack[position as usize..];
                members.iter().for_each(|member| self.marks[*member as usize] = DONE + self.count);
                found(members);
                meter.work(members.len() / 4 + usize::from(self.count.is_multiple_of(4)))?;
                self.count += 1;
                self.stack.truncate(position as usize);
            } else if let Some(parent) = self.path.last_mut() {
                parent.low = parent.low.min(low);
            }
        }
        Ok(())
    }

    #[inline]
    fn enter(&mut self, graph: &impl Graph, node: u32) {
        self.marks[node as usize] = self.stack.count();
        self.path.push(Visit { node, exits: graph.exits(node), low: self.stack.count() });
        self.stack.push(node);
    }
}
