//! Backward simulation (Lynch and Vaandrager).
//!
//! In the largest one, a state's partners are those that every transition into it can bring from the partners of its
//! source. So the sets flow forwards and shrink where paths meet, and the simulation exists if none becomes empty.

use super::Sides;
use crate::base::moves::Move;
use crate::base::storage::{Keys, NONE, Slices, Tracked, pack};
use crate::machine::lts::{Context, Edge, HIDDEN, Lts, Searched, Stop, edges_of};
use rustc_hash::FxHashMap;
use std::collections::{BTreeSet, VecDeque};

#[derive(Default)]
struct Flow {
    sets: Slices<u32>,
    /// The image of each set under each label.
    asked: Keys,
    images: Tracked<u32>,
    seen: Tracked<u32>,
}

pub(crate) struct Partners {
    sets: Slices<u32>,
    /// For each left state: its partners, the arrival that last narrowed them, and whether it is in the queue.
    known: Tracked<(u32, u32, bool)>,
}

impl Partners {
    pub fn of(&self, state: u32) -> Vec<u32> {
        self.known
            .get(state as usize)
            .filter(|(set, ..)| *set != NONE)
            .map_or(Vec::new(), |(set, ..)| self.sets.get(*set).to_vec())
    }
}

/// A transition by which a state's partners were first found, or narrowed.
#[derive(Clone, Copy)]
struct Arrival {
    /// The arrival that gave the source its partners, and the one that had given the target its own; or [`NONE`].
    source: u32,
    earlier: u32,
    step: Move,
    label: u32,
}

/// No more executions than this are given.
const MOST_EXECUTIONS: usize = 32;

/// The simulation; or else executions that end in one left state, and together leave it no partner.
pub(crate) fn largest_simulation(sides: &mut Sides, cx: &mut Context) -> Searched<Result<Partners, Vec<Vec<Move>>>> {
    let (mut flow, start) = (Flow::default(), sides.left.initial());
    let mut known = Tracked::default();
    *known.entry(start, (NONE, NONE, false)) = (flow.sets.intern(&[sides.right.initial()]), 0, true);
    let first = Arrival { source: NONE, earlier: NONE, step: Move { thread: 0, choice: 0 }, label: HIDDEN };
    let (mut arrivals, mut queue, mut count) = (Tracked::filled(1, first), VecDeque::from([start]), 1);
    while let Some(state) = queue.pop_front() {
        known[state as usize].2 = false;
        let (set, source, _) = known[state as usize];
        for edge in edges_of(sides.left, cx, state)? {
            let image = flow.image(sides.right, cx, set, edge.label).map_err(Stop::on_right)?;
            let (old, old_arrival, is_queued) = *known.entry(edge.target, (NONE, NONE, false));
            let new = if old == NONE { image } else { flow.intersection(old, image) };
            if new == old {
                continue;
            }
            count += u32::from(old == NONE);
            cx.meter.stored(count)?;
            let earlier = if new == image { NONE } else { old_arrival };
            arrivals.push(Arrival { source, earlier, step: edge.as_move(), label: edge.label });
            if flow.sets.get(new).is_empty() {
                flow.drop_needless_ways(sides.right, cx, &mut arrivals);
                return Ok(Err(executions(&arrivals)));
            }
            known[edge.target as usize] = (new, arrivals.count() - 1, true);
            queue.extend((!is_queued).then_some(edge.target));
        }
    }
    Ok(Ok(Partners { sets: flow.sets, known }))
}

/// The arrivals that the last one rests on, in order.
fn premises(arrivals: &[Arrival]) -> BTreeSet<u32> {
    let (mut found, mut waiting) = (BTreeSet::new(), vec![arrivals.len() as u32 - 1]);
    while let Some(number) = waiting.pop() {
        if number != NONE && found.insert(number) {
            waiting.extend([arrivals[number as usize].source, arrivals[number as usize].earlier]);
        }
    }
    found
}

/// Executions to the last arrival that between them take every transition that it rests on.
fn executions(arrivals: &[Arrival]) -> Vec<Vec<Move>> {
    let (mut found, mut seen) = (Vec::new(), BTreeSet::new());
    // Each with the moves that lead on from it to the end, last first.
    let mut waiting = vec![(arrivals.len() as u32 - 1, Vec::new())];
    while let Some((mut number, mut moves)) = waiting.pop().filter(|_| found.len() < MOST_EXECUTIONS) {
        while let Some(arrival) = arrivals.get(number as usize).filter(|arrival| arrival.source != NONE) {
            if arrival.earlier != NONE && waiting.len() < MOST_EXECUTIONS && seen.insert(number) {
                waiting.push((arrival.earlier, moves.clone()));
            }
            moves.push(arrival.step);
            number = arrival.source;
        }
        moves.reverse();
        if !found.contains(&moves) {
            found.push(moves);
        }
    }
    found.reverse();
    found
}

impl Flow {
    /// Forgets each earlier way into a state without which the last arrival still leaves no partner.
    fn drop_needless_ways(&mut self, right: &mut dyn Lts, cx: &mut Context, arrivals: &mut [Arrival]) {
        const MOST_TRIED: usize = 4 * MOST_EXECUTIONS;
        let joins = premises(arrivals).into_iter().rev().map(|number| number as usize);
        for join in joins.filter(|join| arrivals[*join].earlier != NONE).take(MOST_TRIED).collect::<Vec<_>>() {
            let earlier = std::mem::replace(&mut arrivals[join].earlier, NONE);
            match self.leaves_none(right, cx, arrivals) {
                Ok(true) => {}
                Ok(false) => arrivals[join].earlier = earlier,
                // The verdict stands, even if the budget ends here.
                Err(_) => {
                    arrivals[join].earlier = earlier;
                    return cx.meter.allow_grace();
                }
            }
        }
    }

    fn leaves_none(&mut self, right: &mut dyn Lts, cx: &mut Context, arrivals: &[Arrival]) -> Searched<bool> {
        let mut last = self.sets.intern(&[right.initial()]);
        let mut sets = FxHashMap::from_iter([(0, last)]);
        for number in premises(arrivals).into_iter().skip(1) {
            let Arrival { source, earlier, label, .. } = arrivals[number as usize];
            let image = self.image(right, cx, sets[&source], label)?;
            last = sets.get(&earlier).map_or(image, |old| self.intersection(*old, image));
            sets.insert(number, last);
            cx.meter.tick()?;
        }
        Ok(self.sets.get(last).is_empty())
    }

    fn intersection(&mut self, first: u32, second: u32) -> u32 {
        if first == second {
            return first;
        }
        let others = self.sets.get(second);
        let common: Vec<u32> =
            self.sets.get(first).iter().copied().filter(|state| others.binary_search(state).is_ok()).collect();
        self.sets.intern(&common)
    }

    /// All that `set` reaches by steps whose visible part is `label`.
    fn image(&mut self, system: &mut dyn Lts, cx: &mut Context, set: u32, label: u32) -> Searched<u32> {
        let (question, is_new) = self.asked.insert(pack(set, label));
        if is_new {
            let mut states = Vec::new();
            match label {
                HIDDEN => states.extend_from_slice(self.sets.get(set)),
                _ => system.after(cx, self.sets.get(set), cx.labels.get(label), &mut states)?,
            }
            let mut first_sight = |state: u32| std::mem::replace(self.seen.entry(state, NONE), question) != question;
            states.retain(|state| first_sight(*state));
            let mut next = 0;
            while let Some(&state) = states.get(next) {
                next += 1;
                cx.meter.stored(states.len() as u32)?;
                let is_fresh = |edge: &&Edge| edge.label == HIDDEN && first_sight(edge.target);
                states.extend(edges_of(system, cx, state)?.iter().filter(is_fresh).map(|edge| edge.target));
            }
            states.sort_unstable();
            self.images.push(self.sets.intern(&states));
        }
        Ok(self.images[question as usize])
    }
}
