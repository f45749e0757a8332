//! Writes a scheduler down in the user's own steps, with the distribution of its outcomes.

use super::Judge;
use super::linear::{self, Equation};
use super::process::{Choice, Process};
use crate::base::moves::Move;
use crate::base::question::Query;
use crate::base::storage::{Charge, Slices};
use crate::check::evidence::{Ending, FlipResult, Outcome, Scheduler, SchedulerNode};
use crate::machine::Machine;
use crate::machine::lts::{Context, Edge, Searched};
use num_rational::BigRational;
use num_traits::One;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// A way to schedule. What it remembers of the past is a number, its *point*.
pub(crate) trait Strategy {
    fn state(&self, point: u32) -> u32;

    fn is_finished(&self, process: &Process, point: u32) -> bool {
        process.is_finished[self.state(point) as usize]
    }

    /// The choice, and the point after each of its edges. `last` is the thread that has just moved.
    fn decide(&self, process: &Process, point: u32, last: Option<u8>) -> Option<(Choice, Vec<u32>)>;
}

impl Strategy for super::Optimum {
    fn state(&self, point: u32) -> u32 {
        point
    }

    fn decide(&self, process: &Process, point: u32, last: Option<u8>) -> Option<(Choice, Vec<u32>)> {
        self.choice(process, point, last).map(|choice| (choice.clone(), process.targets(choice).collect()))
    }
}

impl Strategy for super::outcomes::Plans {
    fn state(&self, point: u32) -> u32 {
        self.state(point)
    }

    fn decide(&self, process: &Process, point: u32, last: Option<u8>) -> Option<(Choice, Vec<u32>)> {
        self.decision(process, point, last)
    }
}

fn merged_moves(thread: u32, count: u32) -> impl Iterator<Item = Move> {
    std::iter::repeat_n(Move { thread, choice: 0 }, count as usize)
}

struct Writer<'w> {
    process: &'w Process,
    strategy: &'w dyn Strategy,
    /// For each node: its point, and the thread and number of the steps that were merged with the flip before it.
    starts: Slices<u32>,
    /// Each flip's source node, target node and probability.
    arrows: Vec<(usize, usize, BigRational)>,
}

pub(crate) fn write_down(
    process: &Process,
    strategy: &dyn Strategy,
    start: u32,
    machine: &Machine,
    judge: Judge,
    cx: &mut Context,
) -> Searched<Scheduler> {
    let mut writer = Writer { process, strategy, starts: Slices::default(), arrows: Vec::new() };
    writer.starts.intern(&[start, 0, 0]);
    let (mut nodes, mut bytes) = (Vec::new(), Charge::default());
    let mut finishing: BTreeMap<(Vec<String>, Option<String>), Vec<usize>> = BTreeMap::new();
    while nodes.len() < writer.starts.count() as usize {
        let (node, last_state) = writer.node(nodes.len(), cx)?;
        if matches!(node.ending, Ending::Finished(_)) {
            let values =
                judge.variables(machine, cx, last_state)?.0.iter().map(|value| cx.values.print(*value)).collect();
            let score = if judge.query == Query::Satisfies || machine.subject().program.counted.is_some() {
                None
            } else {
                Some(judge.score(machine, cx, last_state)?.text)
            };
            finishing.entry((values, score)).or_default().push(nodes.len());
        }
        bytes.add(600 + node.moves.len() * size_of::<Move>());
        nodes.push(node);
    }
    let visits = expected_visits(nodes.len(), &writer.arrows, finishing.values().flatten().copied().collect(), cx)?;
    let (mut outcomes, mut unfinished) = (Vec::new(), BigRational::one());
    for ((values, score), ends) in finishing {
        let probability: BigRational = ends.iter().filter_map(|node| visits[*node].as_ref()).sum();
        ends.iter().for_each(|node| nodes[*node].ending = Ending::Finished(outcomes.len() as u32));
        outcomes.push(Outcome { values, score, probability: probability.to_string() });
        unfinished -= probability;
    }
    for (node, visits) in nodes.iter_mut().zip(visits) {
        node.visits = visits.map(|visits| visits.to_string());
    }
    let variables = machine.subject().program.root().shared.iter().map(|variable| variable.name.clone()).collect();
    Ok(Scheduler { nodes, variables, outcomes, unfinished: unfinished.to_string(), turns: None })
}

impl Writer<'_> {
    /// The node, and the state in which its moves end.
    fn node(&mut self, number: usize, cx: &mut Context) -> Searched<(SchedulerNode, u32)> {
        let start = self.starts.get(number as u32);
        let (mut point, mut moves): (u32, Vec<Move>) = (start[0], merged_moves(start[1], start[2]).collect());
        let mut seen = FxHashMap::default();
        let ending = loop {
            cx.meter.tick()?;
            if let Some(position) = seen.insert(point, moves.len() as u32) {
                break Ending::Spins(position);
            }
            let Some((choice, next)) =
                self.strategy.decide(self.process, point, moves.last().map(|last| last.thread as u8))
            else {
                let is_finished = self.strategy.is_finished(self.process, point);
                break if is_finished { Ending::Finished(0) } else { Ending::Blocked };
            };
            if let [edge] = &self.process.edges[choice.clone()] {
                moves.extend(moves_of(edge));
                point = next[0];
                continue;
            }
            let results = self.process.edges[choice.clone()].iter().zip(self.process.distribution(choice)).zip(next);
            let result = |((edge, (_, probability)), point): ((&Edge, (u32, BigRational)), u32)| {
                let next = self.starts.intern(&[
                    point,
                    if edge.merged > 0 { edge.thread.into() } else { 0 },
                    edge.merged.into(),
                ]);
                self.arrows.push((number, next as usize, probability.clone()));
                FlipResult { step: edge.as_move(), probability: probability.to_string(), next }
            };
            break Ending::Flip(results.map(result).collect());
        };
        Ok((SchedulerNode { moves, ending, visits: None }, self.strategy.state(point)))
    }
}

/// For each node from which one of `finishing` can be reached, how often a run is expected to come there.
fn expected_visits(
    nodes: usize,
    arrows: &[(usize, usize, BigRational)],
    mut finishing: Vec<usize>,
    cx: &mut Context,
) -> Searched<Vec<Option<BigRational>>> {
    let mut equations = vec![Equation::default(); nodes];
    equations[0].constant = BigRational::one();
    for (source, target, probability) in arrows {
        *equations[*target].terms.entry(*source).or_default() += probability;
    }
    let mut can_finish = vec![false; nodes];
    while let Some(node) = finishing.pop() {
        if !std::mem::replace(&mut can_finish[node], true) {
            finishing.extend(equations[node].terms.keys());
        }
    }
    equations
        .iter_mut()
        .zip(&can_finish)
        .filter(|(_, can)| !**can)
        .for_each(|(equation, _)| *equation = Equation::default());
    Ok(linear::solve(equations, cx)?.into_iter().zip(can_finish).map(|(visits, can)| can.then_some(visits)).collect())
}

/// A shortest execution to `goal`.
pub(crate) fn moves_to(process: &Process, goal: u32) -> Vec<Move> {
    let mut arrivals = vec![(crate::base::storage::NONE, Edge::default()); process.state_count()];
    // States are numbered as a breadth-first search meets them, so each has a source with a lower number.
    for state in (0..goal).rev() {
        process.edges[process.range(state)]
            .iter()
            .filter(|edge| edge.target > state)
            .for_each(|edge| arrivals[edge.target as usize] = (state, *edge));
    }
    crate::check::refine::path_to(&arrivals, goal).iter().flat_map(moves_of).collect()
}

fn moves_of(edge: &Edge) -> impl Iterator<Item = Move> + use<> {
    [edge.as_move()].into_iter().chain(merged_moves(edge.thread.into(), edge.merged.into()))
}
