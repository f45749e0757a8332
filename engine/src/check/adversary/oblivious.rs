//! The scheduler that fixes its list of turns beforehand (Golab, Higham and Woelfel, STOC 2011).
//!
//! All that it knows after some turns is the distribution of the runs that have not finished, its *belief*. The beliefs
//! and the finished states make a decision process of their own, in which a choice is a turn.

use super::Optimum;
use super::process::Process;
use super::unrolled::Unrolled;
use crate::base::storage::Charge;
use crate::check::evidence::Turns;
use crate::machine::Machine;
use crate::machine::lts::{Context, Edge, HIDDEN, Lts, Searched, edges_of};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;
use std::rc::Rc;

/// The most flips and calls that one turn may take before its access.
const LONGEST_TURN: u8 = 64;

const RESOLVES: &str =
    "An oblivious scheduler only names threads, and here it would have to resolve a `choose` or an `ask`.";
const TOO_FINE: &str = "Against an oblivious scheduler the runs spread without end here, as where a loop flips, so there is no exact answer.";

/// States of the machine, each with its share as a whole number. The shares have no common factor.
type Belief = Rc<[(u32, u64)]>;

pub(crate) struct Beliefs {
    /// A finished state is the belief that has only it.
    beliefs: Vec<Belief>,
    pub process: Process,
}

/// A chance, as a numerator and a denominator.
type Chance = num_rational::Ratio<u128>;

/// Where the runs are after a turn: by the state and the steps that were counted.
type Spread = BTreeMap<(u32, u8), Chance>;

fn edges_of_thread(machine: &mut Machine, cx: &mut Context, state: u32, thread: u8) -> Searched<Vec<Edge>> {
    Ok(edges_of(machine, cx, state)?.into_iter().filter(|edge| edge.thread == thread).collect())
}

fn is_access(edge: &Edge) -> bool {
    edge.label == HIDDEN && edge.weight == 0
}

/// `None` if the turn moves no run. The inner error says why there is no answer.
fn turn(
    machine: &mut Machine,
    cx: &mut Context,
    belief: &Belief,
    thread: u8,
) -> Searched<Result<Option<Spread>, &'static str>> {
    let mut going: Spread =
        belief.iter().map(|(state, share)| ((*state, 0), Chance::from(u128::from(*share)))).collect();
    // All chances are multiples of one over `common`, which keeps their sums within 128 bits.
    let (mut done, mut has_moved, mut common) = (Spread::new(), false, 1_u128);
    for _ in 0..LONGEST_TURN {
        for ((state, counted), chance) in std::mem::take(&mut going) {
            let edges = edges_of_thread(machine, cx, state, thread)?;
            let total: u128 = edges.iter().map(|edge| u128::from(edge.weight.max(1))).sum();
            common = common.saturating_mul(*Chance::new(common, chance.denom() * total.max(1)).denom());
            if edges.len() > 1 && edges.iter().any(|edge| edge.weight == 0) {
                return Ok(Err(RESOLVES));
            } else if common > u32::MAX.into() {
                return Ok(Err(TOO_FINE));
            } else if edges.is_empty() {
                *done.entry((state, counted)).or_default() += chance;
            }
            for edge in &edges {
                let spread = if is_access(edge) { &mut done } else { &mut going };
                *spread.entry((edge.target, counted + edge.hidden)).or_default() +=
                    chance * Chance::new(edge.weight.max(1).into(), total);
                has_moved = true;
            }
        }
    }
    Ok(if going.is_empty() { Ok(has_moved.then_some(done)) } else { Err(TOO_FINE) })
}

/// The least whole numbers in the same proportion, if they sum to less than 2^32.
fn shares(chances: impl Iterator<Item = Chance> + Clone) -> Option<Vec<u32>> {
    let total: Chance = chances.clone().sum();
    let mut whole = 1_u128;
    for chance in chances.clone() {
        whole =
            Some(whole.checked_mul(*(chance / total * whole).denom())?).filter(|whole| *whole <= u32::MAX.into())?;
    }
    Some(chances.map(|chance| (chance / total * whole).to_integer() as u32).collect())
}

impl Beliefs {
    /// `machine` must be unreduced. The inner error says why there is no answer.
    pub fn explore(machine: &mut Machine, cx: &mut Context) -> Searched<Result<Beliefs, &'static str>> {
        let mut beliefs: Vec<Belief> = vec![Rc::from([(machine.initial(), 1)])];
        let mut numbers = FxHashMap::from_iter([(beliefs[0].clone(), 0)]);
        let (mut obstacle, mut bytes) = (None, Charge::default());
        let process = Process::of(cx, |cx, number, out| {
            let belief = beliefs[number as usize].clone();
            let mut intern = |belief: Belief| {
                *numbers.entry(belief).or_insert_with_key(|belief| {
                    bytes.add(64 + size_of_val(&**belief));
                    beliefs.push(belief.clone());
                    beliefs.len() as u32 - 1
                })
            };
            for thread in 0..machine.subject().scripts.len() as u8 {
                let spread = if obstacle.is_none() { turn(machine, cx, &belief, thread)? } else { Ok(None) };
                let edges = spread.and_then(|spread| {
                    spread.map_or(Ok(Vec::new()), |spread| {
                        edges_to(machine, &spread, thread, &mut intern).ok_or(TOO_FINE)
                    })
                });
                edges.map(|edges| out.extend(edges)).unwrap_or_else(|reason| obstacle = Some(reason));
            }
            Ok(machine.is_finished(belief[0].0))
        })?;
        Ok(obstacle.map_or(Ok(Beliefs { beliefs, process }), Err))
    }

    /// The machine's state, for a finished state of the process.
    pub fn state(&self, finished: u32) -> u32 {
        self.beliefs[finished as usize][0].0
    }

    /// The best turn at a belief, and the belief after it unless every run then has finished.
    fn next_turn(&self, optimum: &Optimum, belief: u32) -> Option<(u8, Option<u32>)> {
        let choice = optimum.choice(&self.process, belief, None)?;
        let thread = self.process.edges[choice.start].thread;
        Some((thread, self.process.targets(choice).find(|target| !self.process.is_finished[*target as usize])))
    }

    pub fn turns(&self, optimum: &Optimum) -> Turns {
        let (mut threads, mut met, mut belief) = (Vec::new(), FxHashMap::default(), Some(0));
        while let Some(own) = belief {
            if let Some(earlier) = met.insert(own, threads.len() as u32) {
                return Turns { threads, repeats_from: Some(earlier) };
            }
            let turn = self.next_turn(optimum, own);
            threads.extend(turn.map(|(thread, _)| u32::from(thread)));
            belief = turn.and_then(|(_, next)| next);
        }
        Turns { threads, repeats_from: None }
    }

    /// The runs that a list of turns gives.
    pub fn runs(machine: &mut Machine, turns: &Turns, cx: &mut Context) -> Searched<Unrolled> {
        let after =
            |turn: u32| turns.repeats_from.filter(|_| turn as usize + 1 == turns.threads.len()).unwrap_or(turn + 1);
        Unrolled::new(machine, [0, 0], cx, |machine, cx, [state, mut turn, _]| {
            let mut passed = FxHashSet::default();
            while let Some(thread) = turns.threads.get(turn as usize).filter(|_| passed.insert(turn)) {
                let edges = edges_of_thread(machine, cx, state, *thread as u8)?;
                if !edges.is_empty() {
                    let next = |edge: &Edge| [edge.target, if is_access(edge) { after(turn) } else { turn }, 0];
                    return Ok(edges.iter().map(|edge| (*edge, next(edge))).collect());
                }
                turn = after(turn);
            }
            Ok(Vec::new())
        })
    }
}

/// The edges of one turn: to each finished state, and to the belief of the other runs.
fn edges_to(
    machine: &mut Machine,
    spread: &Spread,
    thread: u8,
    intern: &mut impl FnMut(Belief) -> u32,
) -> Option<Vec<Edge>> {
    let mut going = BTreeMap::<u32, Chance>::new();
    for ((state, _), chance) in spread.iter().filter(|((state, _), _)| !machine.is_finished(*state)) {
        *going.entry(*state).or_default() += chance;
    }
    let belief: Belief =
        going.keys().copied().zip(shares(going.values().copied())?.into_iter().map(u64::from)).collect();
    let mut targets = BTreeMap::<(u32, u8), Chance>::new();
    for (&(state, counted), chance) in spread {
        let target = intern(if going.contains_key(&state) { belief.clone() } else { Rc::from([(state, 1)]) });
        *targets.entry((target, counted)).or_default() += chance;
    }
    let edge = |(&(target, hidden), weight)| Edge { target, hidden, weight, thread, ..Edge::default() };
    Some(targets.keys().zip(shares(targets.values().copied())?).map(edge).collect())
}
