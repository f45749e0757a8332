//! The best expected score that a scheduler can reach, exactly. A run that never finishes scores 0.
//!
//! Components are solved from the last to the first. One with a cycle is solved by policy iteration, from a policy
//! under which every run leaves it; strict improvements keep that true, so each linear system has one solution.

use super::linear::{self, Equation};
use super::process::{Choice, Process};
use crate::base::question::Query;
use crate::base::storage::{Charge, NONE, Tracked};
use crate::machine::lts::{Context, Searched};
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::Zero;
use rustc_hash::FxHashMap;
use std::cmp::Ordering;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Goal {
    Most,
    Least,
}

impl Goal {
    pub fn of(query: Query) -> Goal {
        if matches!(query, Query::MinProb | Query::MinMean) { Goal::Least } else { Goal::Most }
    }
}

pub(crate) struct Optimum {
    goal: Goal,
    /// Whether each edge adds its hidden steps to the score. Every run must then finish.
    counts_steps: bool,
    /// Few states have a value of their own, so values are interned. Number 0 is zero.
    fractions: Vec<BigRational>,
    numbers: FxHashMap<(BigInt, BigInt), u32>,
    bytes: Charge,
    /// [`NONE`] while the state is being solved.
    values: Tracked<u32>,
    /// For states on cycles, the first edge of the choice. Elsewhere any best choice will do.
    policy: Tracked<u32>,
}

/// For each state of a component, the choices that can lead to it.
type Predecessors = FxHashMap<u32, Vec<(u32, Choice)>>;

impl Optimum {
    /// `score` is asked of each finished state. Where runs may not finish, no score may be negative.
    pub fn solve(
        process: &Process,
        goal: Goal,
        counts_steps: bool,
        cx: &mut Context,
        score: &mut dyn FnMut(&mut Context, u32) -> Searched<i64>,
    ) -> Searched<Optimum> {
        let unset = || Tracked::filled(process.state_count(), NONE);
        let (fractions, numbers, bytes) = (Vec::new(), FxHashMap::default(), Charge::default());
        let mut optimum = Optimum { goal, counts_steps, fractions, numbers, bytes, values: unset(), policy: unset() };
        optimum.intern(BigRational::zero());
        for component in process.components() {
            cx.meter.tick()?;
            let state = component[0];
            if process.has_cycle(component) {
                optimum.solve_cycles(process, component, cx)?;
            } else if process.is_finished[state as usize] {
                optimum.values[state as usize] = optimum.intern(BigRational::from_integer(score(cx, state)?.into()));
            } else {
                optimum.values[state as usize] = optimum.best(process, state, cx)?.map_or(0, |(_, value)| value);
            }
        }
        Ok(optimum)
    }

    pub fn value(&self, state: u32) -> &BigRational {
        &self.fractions[self.values[state as usize] as usize]
    }

    /// A choice that achieves the state's value, by `preferred` thread if that loses nothing.
    pub fn choice(&self, process: &Process, state: u32, preferred: Option<u8>) -> Option<Choice> {
        if self.policy[state as usize] != NONE {
            return Some(process.choice_at(state, self.policy[state as usize]));
        }
        let is_best =
            |choice: &Choice| super::compare(&self.expectation(process, choice.clone()), self.value(state)).is_eq();
        process
            .choices(state)
            .filter(is_best)
            .min_by_key(|choice| Some(process.edges[choice.start].thread) != preferred)
    }

    pub fn expectation(&self, process: &Process, choice: Choice) -> BigRational {
        if choice.len() == 1 && !self.counts_steps {
            return self.value(process.edges[choice.start].target).clone();
        }
        let later: BigRational =
            process.distribution(choice.clone()).map(|(target, chance)| chance * self.value(target)).sum();
        later + self.steps(process, choice)
    }

    /// What the choice itself adds to the score, on average.
    fn steps(&self, process: &Process, choice: Choice) -> BigRational {
        let edges =
            process.edges[choice.clone()].iter().zip(process.distribution(choice)).take_while(|_| self.counts_steps);
        edges.map(|(edge, (_, chance))| chance * BigInt::from(edge.hidden)).sum()
    }

    fn intern(&mut self, fraction: BigRational) -> u32 {
        *self.numbers.entry((fraction.numer().clone(), fraction.denom().clone())).or_insert_with(|| {
            self.bytes.add(2 * linear::size_of(&fraction));
            self.fractions.push(fraction);
            self.fractions.len() as u32 - 1
        })
    }

    /// `Less` if `a` serves the goal better than `b`.
    fn rank(&self, a: u32, b: u32) -> Ordering {
        if a == b {
            return Ordering::Equal;
        }
        let ascending = super::compare(&self.fractions[a as usize], &self.fractions[b as usize]);
        if self.goal == Goal::Least { ascending } else { ascending.reverse() }
    }

    fn best(&mut self, process: &Process, state: u32, cx: &mut Context) -> Searched<Option<(Choice, u32)>> {
        let mut best: Option<(Choice, u32)> = None;
        for choice in process.choices(state) {
            let mut value = self.values[process.edges[choice.start].target as usize];
            if self.counts_steps || process.targets(choice.clone()).any(|target| self.values[target as usize] != value)
            {
                let expectation = self.expectation(process, choice.clone());
                linear::meter(cx, &expectation)?;
                value = self.intern(expectation);
            }
            if best.as_ref().is_none_or(|(_, known)| self.rank(value, *known).is_lt()) {
                best = Some((choice, value));
            }
        }
        cx.meter.tick()?;
        Ok(best)
    }

    fn is_open(&self, state: u32) -> bool {
        self.values[state as usize] == NONE
    }

    fn solve_cycles(&mut self, process: &Process, component: &[u32], cx: &mut Context) -> Searched<()> {
        let _tables = Charge::new(component.iter().map(|state| 100 + process.range(*state).len() * 32).sum());
        cx.meter.work(component.len())?;
        let mut predecessors = Predecessors::default();
        for &state in component {
            for choice in process.choices(state) {
                for target in process.targets(choice.clone()).filter(|target| self.is_open(*target)) {
                    predecessors.entry(target).or_default().push((state, choice.clone()));
                }
            }
        }
        if self.goal == Goal::Least {
            self.settle_end_components(process, component, &predecessors);
        }
        let open: Vec<u32> = component.iter().copied().filter(|state| self.is_open(*state)).collect();
        if !self.aim_at_exits(process, &open, &predecessors) {
            open.iter().for_each(|state| self.settle_at_zero(*state, process.range(*state).start));
            return Ok(());
        }
        loop {
            self.evaluate_policy(process, &open, cx)?;
            let mut has_improved = false;
            for &state in &open {
                let best = self.best(process, state, cx)?;
                if let Some((choice, _)) =
                    best.filter(|(_, value)| self.rank(*value, self.values[state as usize]).is_lt())
                {
                    self.policy[state as usize] = choice.start as u32;
                    has_improved = true;
                }
            }
            if !has_improved {
                return Ok(());
            }
        }
    }

    fn settle_at_zero(&mut self, state: u32, first_edge: usize) {
        (self.values[state as usize], self.policy[state as usize]) = (0, first_edge as u32);
    }

    /// Gives the value 0 to the states from which the scheduler can stay in the component for ever.
    fn settle_end_components(&mut self, process: &Process, component: &[u32], predecessors: &Predecessors) {
        let mut staying: rustc_hash::FxHashSet<u32> = component.iter().copied().collect();
        let stay = |staying: &rustc_hash::FxHashSet<u32>, state: u32| {
            process
                .choices(state)
                .find(|choice| process.targets(choice.clone()).all(|target| staying.contains(&target)))
        };
        let mut doubtful = component.to_vec();
        while let Some(state) = doubtful.pop() {
            if staying.contains(&state) && stay(&staying, state).is_none() {
                staying.remove(&state);
                doubtful.extend(predecessors.get(&state).into_iter().flatten().map(|(source, _)| *source));
            }
        }
        for &state in &staying {
            stay(&staying, state).into_iter().for_each(|choice| self.settle_at_zero(state, choice.start));
        }
    }

    /// Sets a policy under which every run leaves the open states, towards the best exits. `false` if there are none.
    fn aim_at_exits(&mut self, process: &Process, open: &[u32], predecessors: &Predecessors) -> bool {
        let mut exits: Vec<(u32, u32, usize)> = Vec::new();
        for &state in open {
            for choice in process.choices(state) {
                let known = process.targets(choice.clone()).filter(|target| !self.is_open(*target));
                exits.extend(known.map(|target| (self.values[target as usize], state, choice.start)));
            }
        }
        exits.sort_by(|a, b| self.rank(a.0, b.0));
        for &(_, state, first_edge) in &exits {
            let mut queue = std::collections::VecDeque::from([(state, first_edge)]);
            while let Some((state, first_edge)) = queue.pop_front() {
                if self.policy[state as usize] == NONE {
                    self.policy[state as usize] = first_edge as u32;
                    queue.extend(
                        predecessors.get(&state).into_iter().flatten().map(|(source, choice)| (*source, choice.start)),
                    );
                }
            }
        }
        !exits.is_empty()
    }

    fn evaluate_policy(&mut self, process: &Process, open: &[u32], cx: &mut Context) -> Searched<()> {
        open.iter().for_each(|state| self.values[*state as usize] = NONE);
        let choice = |state: u32| process.choice_at(state, self.policy[state as usize]);
        let flips: Vec<u32> =
            open.iter().copied().filter(|state| self.counts_steps || choice(*state).len() > 1).collect();
        let unknowns: FxHashMap<u32, usize> = flips.iter().copied().zip(0..).collect();
        // Each open state has the value of the first flip, or solved state, that the policy takes it to.
        let mut anchors: FxHashMap<u32, u32> = flips.iter().map(|flip| (*flip, *flip)).collect();
        for &start in open {
            let (mut state, mut path) = (start, Vec::new());
            while self.is_open(state) && !anchors.contains_key(&state) {
                path.push(state);
                state = process.edges[choice(state).start].target;
            }
            let anchor = anchors.get(&state).copied().unwrap_or(state);
            anchors.extend(path.into_iter().map(|state| (state, anchor)));
        }
        let equation = |flip: &u32| {
            let mut equation = Equation { constant: self.steps(process, choice(*flip)), ..Equation::default() };
            for (target, probability) in process.distribution(choice(*flip)) {
                let anchor = anchors.get(&target).copied().unwrap_or(target);
                match unknowns.get(&anchor) {
                    Some(unknown) => *equation.terms.entry(*unknown).or_default() += probability,
                    None => equation.constant += probability * self.value(anchor),
                }
            }
            equation
        };
        let solution = linear::solve(flips.iter().map(equation).collect(), cx)?;
        for (flip, value) in flips.iter().zip(solution) {
            self.values[*flip as usize] = self.intern(value);
        }
        open.iter().for_each(|state| self.values[*state as usize] = self.values[anchors[state] as usize]);
        Ok(())
    }
}
