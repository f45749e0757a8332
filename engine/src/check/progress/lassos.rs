//! Looks for a loop in which one thread, the victim, starves.
//!
//! A node is a state with its victim. Symmetry renames the threads along an arrow, so the victim, and every thread
//! that fairness obliges to step, is followed through the renamings.

use super::Starvation;
use super::components::{Components, Graph};
use super::graph::{Arrow, Hop, Part};
use crate::base::budget::Meter;
use crate::base::storage::{Keys, NONE, Tracked, pack, unpack};
use crate::check::refine::path_to;
use crate::machine::lts::Searched;
use std::ops::Range;

/// The shortest lasso is picked among those that start at this many of the nearest nodes.
const CANDIDATES: usize = 24;

pub(super) struct Found {
    pub way_in: Vec<Hop>,
    /// It leads back to the same node, though perhaps with the other threads and the data renamed.
    pub round: Vec<Hop>,
    /// As numbered in the state where the round starts.
    pub victim: u32,
}

/// The states, with the arrows that a loop may use whoever the victim is.
struct States<'g> {
    part: Part<'g>,
    allows_returns: bool,
}

impl Graph for States<'_> {
    #[inline]
    fn exits(&self, state: u32) -> Range<u32> {
        self.part.exits(state)
    }

    #[inline]
    fn target(&self, _: u32, exit: u32) -> Option<u32> {
        let arrow = self.part.arrow(exit);
        (arrow.target < self.part.size && (self.allows_returns || !arrow.returns)).then_some(arrow.target)
    }
}

/// The nodes, with the arrows that keep the victim pending and stay in one component of the states.
struct Nodes<'s> {
    states: &'s States<'s>,
    of_states: &'s Components,
    allows_others: bool,
}

impl Graph for Nodes<'_> {
    fn exits(&self, node: u32) -> Range<u32> {
        self.states.part.exits(self.states.part.split(node).0)
    }

    fn target(&self, node: u32, exit: u32) -> Option<u32> {
        let part = self.states.part;
        let ((state, victim), arrow) = (part.split(node), part.arrow(exit));
        let target = self.states.target(state, exit)?;
        let is_allowed = if u32::from(arrow.thread) == victim { !arrow.returns } else { self.allows_others };
        (is_allowed && self.of_states.of(target) == self.of_states.of(state))
            .then(|| part.node(target, part.follow(arrow, victim)))
    }
}

pub(super) fn shortest(part: Part, wanted: Starvation, meter: &mut Meter) -> Searched<Option<Found>> {
    let condition = wanted.condition();
    let states = States { part, allows_returns: condition.lets_others_return() };
    let (of_states, suspects) = suspects(&states, wanted, meter)?;
    if suspects.is_empty() {
        return Ok(None);
    }
    let nodes = Nodes { states: &states, of_states: &of_states, allows_others: condition.lets_others_step() };
    let mut search = Search { part, wanted, components: Components::new(part.node_count(), meter)?, nodes };
    let (mut is_harmless, mut rounds) = (Tracked::default(), Vec::new());
    for node in suspects.iter().flat_map(|state| (0..part.threads).map(|thread| part.node(*state, thread))) {
        if !search.may_starve(node) {
            continue;
        }
        search.components.search(&search.nodes, node, meter, |_| {})?;
        let is_harmless = is_harmless.entry(search.components.of(node), false);
        match if *is_harmless { None } else { search.round(node, meter)? } {
            Some(round) => rounds.push((part.split(node), round)),
            None => *is_harmless = true,
        }
        if rounds.len() == CANDIDATES {
            break;
        }
    }
    let arrivals = part.arrivals(rounds.last().map_or(0, |((state, _), _)| *state));
    let found =
        rounds.into_iter().map(|((state, victim), round)| Found { way_in: path_to(&arrivals, state), round, victim });
    let steps = |(_, exit): &Hop| {
        let Arrow { hidden, calls, returns, .. } = part.arrow(*exit);
        usize::from(hidden) + usize::from(calls) + usize::from(returns)
    };
    Ok(found.min_by_key(|found| found.way_in.iter().chain(&found.round).map(steps).sum::<usize>()))
}

/// The components of the states, and in order those states that lie on a cycle or in which a thread waits.
fn suspects(states: &States, wanted: Starvation, meter: &mut Meter) -> Searched<(Components, Tracked<u32>)> {
    let part = states.part;
    let may_wait = wanted.counts_waiting() && part.machine().subject().program.may_wait();
    let (mut components, mut suspects) = (Components::new(part.size as usize, meter)?, Tracked::default());
    for root in 0..part.size {
        components.search(states, root, meter, |members| {
            let state = members[0];
            if members.len() > 1
                || part.exits(state).any(|exit| states.target(state, exit) == Some(state))
                || may_wait && (0..part.threads).any(|thread| part.waits(state, thread))
            {
                suspects.extend_from_slice(members);
            }
        })?;
    }
    suspects.sort_unstable();
    Ok((components, suspects))
}

struct Search<'s> {
    part: Part<'s>,
    wanted: Starvation,
    nodes: Nodes<'s>,
    components: Components,
}

#[derive(Clone, Copy)]
enum Aim {
    /// This thread steps, or waits.
    StepOf(u32),
    Node(u32),
}

impl Search<'_> {
    fn may_starve(&self, node: u32) -> bool {
        let (state, thread) = self.part.split(node);
        match self.wanted {
            Starvation::Against(_) => self.part.machine().is_pending(state, thread),
            Starvation::InMethod(method) => self.part.machine().method(state, thread) == Some(method),
        }
    }

    /// Whether the thread has had its turn at `node` without a step: it waits, or it rests.
    fn passes(&self, node: u32, thread: u32) -> bool {
        let state = self.part.split(node).0;
        self.wanted.counts_waiting() && self.part.waits(state, thread) || self.part.rests(state, thread)
    }

    /// A way from `start` back to it, in which each thread that must step does. `None` if its component has none.
    fn round(&self, start: u32, meter: &mut Meter) -> Searched<Option<Vec<Hop>>> {
        let (part, victim) = (self.part, self.part.split(start).1);
        let is_obliged = |thread: &u32| *thread != victim && self.wanted.condition().needs_fairness();
        let mut owing: Vec<u32> = std::iter::once(victim).chain((0..part.threads).filter(is_obliged)).collect();
        let (mut node, mut hops) = (start, Vec::new());
        owing.retain(|thread| !self.passes(node, *thread));
        while !owing.is_empty() || node != start {
            let aim = owing.first().map_or(Aim::Node(start), |thread| Aim::StepOf(*thread));
            let Some(way) = self.way(node, aim, meter)? else { return Ok(None) };
            for &(_, exit) in &way {
                let arrow = part.arrow(exit);
                node = part.node(arrow.target, part.follow(arrow, part.split(node).1));
                owing.retain(|thread| *thread != u32::from(arrow.thread));
                owing.iter_mut().for_each(|thread| *thread = part.follow(arrow, *thread));
                owing.retain(|thread| !self.passes(node, *thread));
            }
            hops.extend(way);
        }
        Ok(Some(hops))
    }

    /// A shortest way of at least one hop from `start` to `aim`, within the component.
    fn way(&self, start: u32, aim: Aim, meter: &mut Meter) -> Searched<Option<Vec<Hop>>> {
        let (mut points, mut arrivals) = (Keys::default(), Tracked::filled(1, (NONE, (NONE, NONE))));
        points.intern(pack(start, if let Aim::StepOf(thread) = aim { thread } else { NONE }));
        let mut point = 0;
        while point < points.count() {
            let (node, thread) = unpack(points.get(point));
            for exit in self.nodes.exits(node) {
                let is_inside = |target: &u32| self.components.of(*target) == self.components.of(start);
                let Some(target) = self.nodes.target(node, exit).filter(is_inside) else { continue };
                let (arrow, hop) = (self.part.arrow(exit), (self.part.split(node).0, exit));
                let followed = self.part.follow(arrow, thread);
                let has_arrived = match aim {
                    Aim::StepOf(_) => u32::from(arrow.thread) == thread || self.passes(target, followed),
                    Aim::Node(wanted) => target == wanted,
                };
                if has_arrived {
                    return Ok(Some(path_to(&arrivals, point).into_iter().chain([hop]).collect()));
                }
                if points.insert(pack(target, followed)).1 {
                    arrivals.push((point, hop));
                }
            }
            meter.tick()?;
            point += 1;
        }
        Ok(None)
    }
}
