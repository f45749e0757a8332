//! The part of a system that the views have asked about, with a state for people behind each number.
//!
//! A method gives `None` when the fuel for one question runs out, and the view then says less.

use crate::base::moves::Move;
use crate::check::run::{Run, StateKey};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// Past this many states, an explorer that is refuelled starts afresh.
const MOST_KEPT: usize = 30_000;

struct Exit {
    step: Move,
    action: Option<String>,
    target: Option<u32>,
}

pub(crate) struct Explored {
    runs: Vec<Run>,
    numbers: FxHashMap<StateKey, u32>,
    exits: FxHashMap<u32, Vec<Exit>>,
    hidden: FxHashMap<u32, Rc<[(Move, u32)]>>,
    /// How many more transitions may be worked out.
    fuel: usize,
}

impl Explored {
    pub const START: u32 = 0;

    pub fn new(start: &Run, fuel: usize) -> Explored {
        let numbers = FxHashMap::from_iter([(start.key(), Explored::START)]);
        Explored { runs: vec![start.clone()], numbers, exits: FxHashMap::default(), hidden: FxHashMap::default(), fuel }
    }

    /// Begins a new question. Numbers from earlier ones are void.
    pub fn refuel(&mut self, fuel: usize) {
        if self.runs.len() > MOST_KEPT {
            *self = Explored::new(&self.runs[0], fuel);
        }
        self.fuel = fuel;
    }

    pub fn run(&self, state: u32) -> &Run {
        &self.runs[state as usize]
    }

    /// The name of a drawn system's state, as code in a sentence.
    pub fn drawn_name(&self, state: u32) -> Option<String> {
        self.run(state).snapshot().drawn_state.map(|(_, name)| super::words::code(&name))
    }

    /// `run` must share an ancestor with the start.
    pub fn number(&mut self, run: &Run) -> u32 {
        *self.numbers.entry(run.key()).or_insert_with(|| {
            self.runs.push(run.clone());
            self.runs.len() as u32 - 1
        })
    }

    fn exits(&mut self, state: u32) -> Option<&mut Vec<Exit>> {
        if !self.exits.contains_key(&state) {
            let options = self.run(state).options();
            self.fuel = self.fuel.checked_sub(options.len())?;
            let sound = options.into_iter().filter(|step| step.fault.is_none());
            self.exits
                .insert(state, sound.map(|step| Exit { step: step.step, action: step.action, target: None }).collect());
        }
        self.exits.get_mut(&state)
    }

    /// The transitions from `state` whose action is `wanted`, each with its target.
    pub fn steps(&mut self, state: u32, wanted: impl Fn(Option<&str>) -> bool) -> Option<Vec<(Move, u32)>> {
        let exits = self.exits(state)?.iter().enumerate().filter(|(_, exit)| wanted(exit.action.as_deref()));
        let chosen: Vec<_> = exits.map(|(index, exit)| (index, exit.step, exit.target)).collect();
        let mut steps = Vec::new();
        for (index, step, known) in chosen {
            let target = match known {
                Some(target) => target,
                None => {
                    self.fuel = self.fuel.checked_sub(1)?;
                    let mut run = self.run(state).clone();
                    run.take(step).ok()?;
                    self.number(&run)
                }
            };
            self.exits(state)?[index].target = Some(target);
            steps.push((step, target));
        }
        Some(steps)
    }

    pub fn hidden(&mut self, state: u32) -> Option<Rc<[(Move, u32)]>> {
        if !self.hidden.contains_key(&state) {
            let steps = self.steps(state, |action| action.is_none())?;
            self.hidden.insert(state, steps.into());
        }
        self.hidden.get(&state).cloned()
    }

    /// The visible actions that `state` has without a hidden step, each with its thread.
    pub fn actions(&mut self, state: u32) -> Option<Vec<(u32, String)>> {
        Some(self.exits(state)?.iter().filter_map(|exit| Some((exit.step.thread, exit.action.clone()?))).collect())
    }

    /// The visible actions that `thread` can come to from `states` by hidden steps, sorted.
    pub fn possible_actions(&mut self, states: &[u32], thread: u32) -> Option<Vec<String>> {
        let mut actions = std::collections::BTreeSet::new();
        for state in self.closure(states)? {
            actions
                .extend(self.actions(state)?.into_iter().filter(|(own, _)| *own == thread).map(|(_, action)| action));
        }
        Some(actions.into_iter().collect())
    }

    /// `states`, and all that hidden steps lead to from them.
    pub fn closure(&mut self, states: &[u32]) -> Option<Vec<u32>> {
        let mut seen = FxHashSet::default();
        let mut reached: Vec<u32> = states.iter().copied().filter(|state| seen.insert(*state)).collect();
        let mut next = 0;
        while let Some(state) = reached.get(next) {
            reached
                .extend(self.hidden(*state)?.iter().map(|(_, target)| *target).filter(|target| seen.insert(*target)));
            next += 1;
        }
        Some(reached)
    }

    /// Where hidden steps and then `action` lead from `states`.
    pub fn after(&mut self, states: &[u32], action: &str) -> Option<Vec<u32>> {
        let (mut seen, mut targets) = (FxHashSet::from_iter(states.iter().copied()), Vec::new());
        let mut waiting = states.to_vec();
        while let Some(state) = waiting.pop() {
            let steps = self.steps(state, |own| own == Some(action))?;
            targets.extend(steps.iter().map(|(_, target)| *target));
            // A call or a return touches no memory, so the other threads' hidden steps can as well come after it.
            if steps.is_empty() || self.run(state).is_drawn() {
                waiting.extend(self.hidden(state)?.iter().map(|(_, next)| *next).filter(|next| seen.insert(*next)));
            }
        }
        targets.sort_unstable();
        targets.dedup();
        Some(targets)
    }

    /// Where `actions` lead from `state`.
    pub fn after_all<'a>(&mut self, state: u32, actions: impl IntoIterator<Item = &'a str>) -> Option<Vec<u32>> {
        actions.into_iter().try_fold(vec![state], |states, action| self.after(&states, action))
    }

    /// Whether `state` can take hidden steps for ever.
    pub fn spins(&mut self, state: u32) -> Option<bool> {
        let mut graph = petgraph::Graph::<(), ()>::new();
        let states = self.closure(&[state])?;
        let nodes: FxHashMap<u32, _> = states.iter().map(|state| (*state, graph.add_node(()))).collect();
        for from in states {
            self.hidden(from)?.iter().for_each(|(_, to)| _ = graph.add_edge(nodes[&from], nodes[to], ()));
        }
        Some(petgraph::algo::toposort(&graph, None).is_err())
    }
}
