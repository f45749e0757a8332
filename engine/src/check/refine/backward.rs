//! Backward simulation (Lynch and Vaandrager).
//!
//! In the largest one, a state's partners are those that every transition into it can bring from the partners of its
//! source. So the sets flow forwards and shrink where paths meet, and the simulation exists if none becomes empty.

use super::Sides;
use crate::base::moves::Move;
use crate::base::storage::{Keys, NONE, Slices, Tracked, pack};
use crate::machine::lts::{Context, Edge, HIDDEN, Lts, Searched, Stop, edges_of};
use std::collections::VecDeque;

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

/// The simulation; or else executions that end in a left state that can have no partner.
pub(crate) fn largest_simulation(sides: &mut Sides, cx: &mut Context) -> Searched<Result<Partners, Vec<Vec<Move>>>> {
    let (mut flow, start) = (Flow::default(), sides.left.initial());
    let mut known = Tracked::default();
    *known.entry(start, (NONE, NONE, false)) = (flow.sets.intern(&[sides.right.initial()]), 0, true);
    let (mut arrivals, mut queue, mut count) =
        (Tracked::filled(1, (NONE, Move { thread: 0, choice: 0 })), VecDeque::from([start]), 1);
    while let Some(state) = queue.pop_front() {
        known[state as usize].2 = false;
        let (set, previous, _) = known[state as usize];
        for edge in edges_of(sides.left, cx, state)? {
            let image = flow.image(sides.right, cx, set, edge.label).map_err(Stop::on_right)?;
            let (old, old_arrival, is_queued) = *known.entry(edge.target, (NONE, NONE, false));
            let new = if old == NONE { image } else { flow.intersection(old, image) };
            if new == old {
                continue;
            }
            count += u32::from(old == NONE);
            cx.meter.stored(count)?;
            arrivals.push((previous, edge.as_move()));
            if flow.sets.get(new).is_empty() {
                let other = (old != NONE && !flow.sets.get(image).is_empty()).then_some(old_arrival);
                return Ok(Err(other
                    .into_iter()
                    .chain([arrivals.count() - 1])
                    .map(|last| crate::check::refine::path_to(&arrivals, last))
                    .collect()));
            }
            known[edge.target as usize] = (new, arrivals.count() - 1, true);
            queue.extend((!is_queued).then_some(edge.target));
        }
    }
    Ok(Ok(Partners { sets: flow.sets, known }))
}

impl Flow {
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
