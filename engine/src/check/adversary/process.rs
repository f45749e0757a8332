//! A client's whole state space, as a Markov decision process.

use crate::base::storage::{Charge, Tracked};
use crate::machine::Machine;
use crate::machine::lts::{Context, Edge, Lts, Searched};
use num_rational::BigRational;
use petgraph::graph::{DiGraph, NodeIndex};
use std::ops::Range;

/// What the scheduler picks: one edge, or all results of one flip. It is known by its positions among the edges.
pub(crate) type Choice = Range<usize>;

/// States have the machine's numbers, and 0 is the initial one.
pub(crate) struct Process {
    pub edges: Tracked<Edge>,
    starts: Tracked<u32>,
    pub is_finished: Tracked<bool>,
    /// The states, component by component, each component after all that it leads to.
    order: Tracked<u32>,
    component_ends: Tracked<u32>,
}

/// The strongly connected components of a graph, each after all that it leads to.
pub(super) fn components(nodes: usize, edges: impl Iterator<Item = (u32, u32)>) -> Vec<Vec<NodeIndex>> {
    let mut graph = DiGraph::<(), ()>::with_capacity(nodes, edges.size_hint().0);
    (0..nodes).for_each(|_| _ = graph.add_node(()));
    graph.extend_with_edges(edges);
    // Unlike `tarjan_scc`, this one does not recurse.
    petgraph::algo::kosaraju_scc(&graph)
}

impl Process {
    pub fn explore(machine: &mut Machine, cx: &mut Context) -> Searched<Process> {
        // Once every thread has ended, no request that is left over can matter.
        Process::of(cx, |cx, state, out| match machine.is_finished(state) {
            true => Ok(true),
            false => machine.successors(cx, state, out).map(|()| false),
        })
    }

    /// `expand` gives the edges of a state, and whether it is finished. It numbers new targets densely.
    pub fn of(
        cx: &mut Context,
        mut expand: impl FnMut(&mut Context, u32, &mut Vec<Edge>) -> Searched<bool>,
    ) -> Searched<Process> {
        let (mut edges, mut starts, mut is_finished) = (Tracked::default(), Tracked::filled(1, 0), Tracked::default());
        let (mut state, mut count, mut found) = (0, 1, Vec::new());
        while state < count {
            found.clear();
            is_finished.push(expand(cx, state, &mut found)?);
            count = found.iter().fold(count, |count, edge| count.max(edge.target + 1));
            cx.meter.stored(count)?;
            edges.extend_from_slice(&found);
            starts.push(edges.count());
            state += 1;
        }
        let mut process =
            Process { edges, starts, is_finished, order: Tracked::default(), component_ends: Tracked::default() };
        let _graph = Charge::new(count as usize * 80 + process.edges.len() * 16);
        cx.meter.report()?;
        let arrows = (0..count)
            .flat_map(|state| process.edges[process.range(state)].iter().map(move |edge| (state, edge.target)));
        for component in components(count as usize, arrows) {
            component.iter().for_each(|state| process.order.push(state.index() as u32));
            process.component_ends.push(process.order.count());
        }
        Ok(process)
    }

    pub fn state_count(&self) -> usize {
        self.is_finished.len()
    }

    pub fn range(&self, state: u32) -> Range<usize> {
        self.starts[state as usize] as usize..self.starts[state as usize + 1] as usize
    }

    pub fn components(&self) -> impl Iterator<Item = &[u32]> {
        let starts = std::iter::once(&0).chain(self.component_ends.iter());
        starts.zip(self.component_ends.iter()).map(|(start, end)| &self.order[*start as usize..*end as usize])
    }

    pub fn has_cycle(&self, component: &[u32]) -> bool {
        component.len() > 1 || self.edges[self.range(component[0])].iter().any(|edge| edge.target == component[0])
    }

    /// Whether some run is blocked or infinite.
    pub fn may_not_finish(&self) -> bool {
        let is_blocked = |state: u32| self.range(state).is_empty() && !self.is_finished[state as usize];
        self.components().any(|component| self.has_cycle(component) || is_blocked(component[0]))
    }

    pub fn choices(&self, state: u32) -> impl Iterator<Item = Choice> {
        let Range { mut start, end } = self.range(state);
        std::iter::from_fn(move || {
            let choice = self.choice_from(start, end);
            start = choice.end;
            (choice.start < end).then_some(choice)
        })
    }

    /// The choice of `state` that starts at the edge `first`.
    pub fn choice_at(&self, state: u32, first: u32) -> Choice {
        self.choice_from(first as usize, self.range(state).end)
    }

    fn choice_from(&self, start: usize, end: usize) -> Choice {
        let same_flip = |edge: &&Edge| edge.weight > 0 && edge.thread == self.edges[start].thread;
        start..start + self.edges[start.min(end)..end].iter().take_while(same_flip).count().max(1)
    }

    pub fn targets(&self, choice: Choice) -> impl Iterator<Item = u32> {
        self.edges[choice].iter().map(|edge| edge.target)
    }

    /// Each target of the choice, with its probability.
    pub fn distribution(&self, choice: Choice) -> impl Iterator<Item = (u32, BigRational)> {
        let edges = &self.edges[choice];
        let total: u64 = edges.iter().map(|edge| u64::from(edge.weight.max(1))).sum();
        edges.iter().map(move |edge| (edge.target, BigRational::new(edge.weight.max(1).into(), total.into())))
    }
}
