//! Checks evidence against the definitions, on unreduced systems.
//!
//! It shares no code with the searches: all it uses of a system is its initial state and its transitions.

mod relations;
mod schedulers;

pub(crate) use relations::{backward_simulation, history_tree, missing_trace, no_partner, simulation, wrong_mark};
pub(crate) use schedulers::{mean_steps, scheduler};

use crate::base::moves::Move;
use crate::machine::lts::{Context, Edge, HIDDEN, Lts, Searched, edges_of};
use std::collections::{BTreeMap, BTreeSet};

type States = BTreeSet<u32>;

/// The transitions that `moves` take from `state`; `None` if one of them is not enabled.
fn replay(
    system: &mut dyn Lts,
    cx: &mut Context,
    mut state: u32,
    moves: &[Move],
) -> Searched<Option<(Vec<Edge>, u32)>> {
    let mut taken = Vec::new();
    for step in moves {
        let Some(edge) = edges_of(system, cx, state)?.into_iter().find(|edge| edge.as_move() == *step) else {
            return Ok(None);
        };
        taken.push(edge);
        state = edge.target;
    }
    Ok(Some((taken, state)))
}

fn replay_from_start(system: &mut dyn Lts, cx: &mut Context, moves: &[Move]) -> Searched<Option<(Vec<Edge>, u32)>> {
    let start = system.initial();
    replay(system, cx, start, moves)
}

fn text(cx: &Context, edge: &Edge) -> Option<String> {
    cx.labels.action(edge.label).map(|action| action.text(cx.values))
}

/// The states that `states` reach by hidden steps, each with its transitions.
struct Closure(BTreeMap<u32, Vec<Edge>>);

impl Closure {
    fn of(system: &mut dyn Lts, cx: &mut Context, states: impl IntoIterator<Item = u32>) -> Searched<Closure> {
        let (mut reached, mut waiting) = (BTreeMap::new(), Vec::from_iter(states));
        while let Some(state) = waiting.pop() {
            if let std::collections::btree_map::Entry::Vacant(place) = reached.entry(state) {
                let edges = place.insert(edges_of(system, cx, state)?);
                waiting.extend(edges.iter().filter(|edge| edge.label == HIDDEN).map(|edge| edge.target));
            }
        }
        Ok(Closure(reached))
    }

    /// The source and target of each transition by `action`.
    fn by(&self, cx: &Context, action: &str) -> Vec<(u32, u32)> {
        let edges = || self.0.iter().flat_map(|(state, edges)| edges.iter().map(move |edge| (*state, edge)));
        let distinct: BTreeMap<u32, &Edge> = edges().map(|(_, edge)| (edge.label, edge)).collect();
        let label =
            distinct.into_values().find(|edge| text(cx, edge).as_deref() == Some(action)).map(|edge| edge.label);
        edges().filter(|(_, edge)| Some(edge.label) == label).map(|(state, edge)| (state, edge.target)).collect()
    }

    fn hidden_sources(&self) -> BTreeMap<u32, Vec<u32>> {
        let mut sources: BTreeMap<u32, Vec<u32>> = BTreeMap::new();
        for (state, edges) in &self.0 {
            edges
                .iter()
                .filter(|edge| edge.label == HIDDEN)
                .for_each(|edge| sources.entry(edge.target).or_default().push(*state));
        }
        sources
    }

    /// Those that reach one of `goals` by hidden steps.
    fn reaching(&self, mut goals: Vec<u32>) -> States {
        let (sources, mut found) = (self.hidden_sources(), States::new());
        while let Some(state) = goals.pop() {
            if found.insert(state) {
                goals.extend(sources.get(&state).into_iter().flatten());
            }
        }
        found
    }

    /// Those that can take hidden steps for ever: what is left when all that must stop are taken away.
    fn spinning(&self) -> States {
        let hidden = |edges: &Vec<Edge>| edges.iter().filter(|edge| edge.label == HIDDEN).count();
        let mut ways_on: BTreeMap<u32, usize> = self.0.iter().map(|(state, edges)| (*state, hidden(edges))).collect();
        let mut stopping: Vec<u32> = ways_on.iter().filter(|(_, ways)| **ways == 0).map(|(state, _)| *state).collect();
        let sources = self.hidden_sources();
        while let Some(state) = stopping.pop() {
            for source in sources.get(&state).into_iter().flatten() {
                let ways = ways_on.entry(*source).or_insert(1);
                *ways -= 1;
                stopping.extend((*ways == 0).then_some(*source));
            }
        }
        ways_on.into_iter().filter(|(_, ways)| *ways > 0).map(|(state, _)| state).collect()
    }
}
