//! The sets of outcomes that schedulers can produce, among those under which every run finishes.
//!
//! Such a scheduler is a finite tree. So a state's sets are a least fixed point: those of each choice, where a flip
//! gives every union of one set for each of its results.

use super::process::{Choice, Process};
use crate::base::storage::{Keys, NONE, Slices, Tracked, pack, unpack};
use crate::machine::lts::{Context, Searched};
use crate::machine::value::Value;

/// A *plan* is a state, with a set of outcomes that some scheduler produces from it.
#[derive(Default)]
pub(crate) struct Plans {
    sets: Slices<Value>,
    plans: Keys,
    /// For each plan, the first edge of its choice, and where its plans for the targets start in `continuations`.
    reasons: Tracked<(u32, u32)>,
    continuations: Tracked<u32>,
    /// For each state its latest plan, and for each plan the one before it.
    latest: Tracked<u32>,
    earlier: Tracked<u32>,
}

impl Plans {
    pub fn find(
        process: &Process,
        cx: &mut Context,
        outcome: &mut dyn FnMut(&mut Context, u32) -> Searched<Value>,
    ) -> Searched<Plans> {
        let mut all = Plans { latest: Tracked::filled(process.state_count(), NONE), ..Plans::default() };
        for component in process.components() {
            if process.is_finished[component[0] as usize] {
                let set = all.sets.intern(&[outcome(cx, component[0])?]);
                all.add(component[0], set, NONE, &[]);
            }
            loop {
                let before = all.plans.count();
                for &state in component.iter().rev() {
                    process.choices(state).try_for_each(|choice| all.extend(process, cx, state, choice))?;
                }
                if all.plans.count() == before || !process.has_cycle(component) {
                    break;
                }
            }
        }
        Ok(all)
    }

    pub fn of_state(&self, state: u32) -> Vec<u32> {
        let plan = |plan: u32| (plan != NONE).then_some(plan);
        std::iter::successors(plan(self.latest[state as usize]), |later| plan(self.earlier[*later as usize])).collect()
    }

    pub fn state(&self, plan: u32) -> u32 {
        unpack(self.plans.get(plan)).0
    }

    pub fn outcomes(&self, plan: u32) -> &[Value] {
        self.sets.get(self.set(plan))
    }

    fn set(&self, plan: u32) -> u32 {
        unpack(self.plans.get(plan)).1
    }

    /// The plan's choice, and the plan for each of its targets; `None` for a finished state.
    pub fn decision(&self, process: &Process, plan: u32, preferred: Option<u8>) -> Option<(Choice, Vec<u32>)> {
        let (state, (first_edge, start)) = (self.state(plan), self.reasons[plan as usize]);
        // An older plan cannot lead back here, so the preferred thread may go on wherever it has one for the same set.
        for choice in process
            .choices(state)
            .filter(|choice| choice.len() == 1 && Some(process.edges[choice.start].thread) == preferred)
        {
            let same_set = self.plans.find(pack(process.edges[choice.start].target, self.set(plan)));
            if let Some(next) = same_set.filter(|next| *next < plan) {
                return Some((choice, vec![next]));
            }
        }
        let choice = (first_edge != NONE).then(|| process.choice_at(state, first_edge))?;
        Some((choice.clone(), self.continuations[start as usize..][..choice.len()].to_vec()))
    }

    fn add(&mut self, state: u32, set: u32, first_edge: u32, continuations: &[u32]) {
        let (plan, is_new) = self.plans.insert(pack(state, set));
        if is_new {
            self.reasons.push((first_edge, self.continuations.count()));
            self.continuations.extend_from_slice(continuations);
            self.earlier.push(std::mem::replace(&mut self.latest[state as usize], plan));
        }
    }

    fn extend(&mut self, process: &Process, cx: &mut Context, state: u32, choice: Choice) -> Searched<()> {
        // Unions over the results so far: each with its set, the union that it extends, and the plan that it adds.
        let mut unions = Tracked::filled(1, (NONE, NONE, NONE));
        let mut round = 0..1;
        for target in process.targets(choice.clone()) {
            let (mut seen, plans) = (Keys::default(), self.of_state(target));
            for partial in round.clone() {
                for &plan in &plans {
                    let set = self.union(unions[partial].0, self.set(plan));
                    if choice.len() == 1 || seen.insert(u64::from(set)).1 {
                        unions.push((set, partial as u32, plan));
                    }
                    cx.meter.work(1 + self.sets.get(set).len() / 32)?;
                }
            }
            round = round.end..unions.len();
            cx.meter.stored(unions.count())?;
        }
        for &whole in &unions[round] {
            let parts = std::iter::successors(Some(whole), |(_, partial, _)| unions.get(*partial as usize).copied());
            let mut continuations: Vec<u32> = parts.map(|(.., plan)| plan).filter(|plan| *plan != NONE).collect();
            continuations.reverse();
            self.add(state, whole.0, choice.start as u32, &continuations);
        }
        Ok(cx.meter.stored(self.plans.count())?)
    }

    fn union(&mut self, first: u32, second: u32) -> u32 {
        if first == NONE || first == second {
            return second;
        }
        let mut both = [self.sets.get(first), self.sets.get(second)].concat();
        both.sort_unstable();
        both.dedup();
        self.sets.intern(&both)
    }
}
