//! The plain checker of progress conditions and step counts, straight from their definitions, with no reduction.

use lockstep_engine::base::question::Condition;
use lockstep_engine::check::run::{Run, Step, StepKind};
use std::collections::{BTreeMap, BTreeSet};

struct Edge {
    thread: usize,
    /// `None` for waiting, which is a step that changes nothing.
    kind: Option<StepKind>,
    target: usize,
}

struct State {
    edges: Vec<Edge>,
    /// For each thread, the operation that it is in.
    pending: Vec<Option<String>>,
    may_rest: Vec<bool>,
}

pub struct Whole(Vec<State>);

impl Whole {
    /// `starts_round` tells from an idle thread's options whether it is before a round of `forever`.
    /// `None` if there are more than `most` states, or an error.
    pub fn new(start: &Run, most: usize, starts_round: impl Fn(&[Step]) -> bool) -> Option<Whole> {
        let (mut runs, mut numbers, mut states) = (vec![start.clone()], BTreeMap::from([(start.key(), 0)]), Vec::new());
        while let Some(run) = runs.get(states.len()).cloned() {
            let pending: Vec<_> = run.snapshot().threads.into_iter().map(|thread| thread.operation).collect();
            let (mut edges, mut may_rest) = (Vec::new(), Vec::new());
            for (thread, operation) in pending.iter().enumerate() {
                let options = run.options_of(thread as u32);
                may_rest.push(operation.is_none() && (options.is_empty() || starts_round(&options)));
                if operation.is_some() && options.is_empty() {
                    edges.push(Edge { thread, kind: None, target: states.len() });
                }
                for option in options {
                    let mut next = run.clone();
                    next.take(option.step).ok()?;
                    let target = *numbers.entry(next.key()).or_insert(runs.len());
                    runs.extend((target == runs.len()).then_some(next));
                    edges.push(Edge { thread, kind: Some(option.kind), target });
                }
            }
            states.push(State { edges, pending, may_rest });
            (runs.len() <= most).then_some(())?;
        }
        Some(Whole(states))
    }

    pub fn satisfies(&self, condition: Condition) -> bool {
        !(0..self.0[0].pending.len()).any(|victim| self.starves(victim, condition))
    }

    /// An infinite execution ends up in a set of states that all reach one another, and may take every edge there.
    fn starves(&self, victim: usize, condition: Condition) -> bool {
        use Condition::*;
        let is_allowed = |edge: &&Edge| match (edge.thread == victim, condition) {
            (false, WaitFree | StarvationFree) => true,
            (false, ObstructionFree) => false,
            _ => edge.kind != Some(StepKind::Return),
        };
        let reach = |from: usize| {
            let (mut reached, mut waiting) = (vec![false; self.0.len()], vec![from]);
            while let Some(state) = waiting.pop() {
                if !std::mem::replace(&mut reached[state], true) {
                    waiting.extend(self.0[state].edges.iter().filter(is_allowed).map(|edge| edge.target));
                }
            }
            reached
        };
        let reaches: Vec<Vec<bool>> = (0..self.0.len()).map(reach).collect();
        (0..self.0.len()).filter(|state| self.0[*state].pending[victim].is_some()).any(|state| {
            let is_inside = |other: usize| reaches[state][other] && reaches[other][state];
            let edges =
                (0..self.0.len()).filter(|it| is_inside(*it)).flat_map(|it| &self.0[it].edges).filter(is_allowed);
            let stepping: BTreeSet<usize> =
                edges.filter(|edge| is_inside(edge.target)).map(|edge| edge.thread).collect();
            let is_fair = self.0[state].may_rest.iter().enumerate().all(|(it, rests)| *rests || stepping.contains(&it));
            stepping.contains(&victim) && (is_fair || !matches!(condition, StarvationFree | DeadlockFree))
        })
    }

    /// Raises, for each state and thread, the most steps that its call of `method` can have taken, until none rises.
    pub fn most_steps(&self, method: &str) -> String {
        let mut taken = vec![vec![0; self.0[0].pending.len()]; self.0.len()];
        let mut waiting: BTreeSet<usize> = (0..self.0.len()).collect();
        while let Some(state) = waiting.pop_first() {
            let is_in_method =
                |thread: &usize| self.0[state].pending[*thread].as_ref().is_some_and(|it| it.starts_with(method));
            for thread in (0..taken[0].len()).filter(is_in_method) {
                for edge in
                    self.0[state].edges.iter().filter(|it| it.thread != thread || it.kind != Some(StepKind::Return))
                {
                    let steps = taken[state][thread] + usize::from(edge.thread == thread && edge.kind.is_some());
                    if steps > self.0.len() {
                        return "unbounded".to_owned();
                    }
                    if steps > taken[edge.target][thread] {
                        taken[edge.target][thread] = steps;
                        waiting.insert(edge.target);
                    }
                }
            }
        }
        taken.into_iter().flatten().max().unwrap().to_string()
    }
}
