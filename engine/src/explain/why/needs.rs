//! What each future of a fork needs of the past.
//!
//! The candidates are all the ways in which the specification can have matched the past. A future *needs* a fact if
//! every candidate that allows the future has it. Of those facts, a few are picked that rule out the candidates of the
//! other futures.

use super::Case;
use super::facts::{Contrast, Fact, order_facts, phrase, state_facts};
use crate::check::evidence::{HistoryTree, Segment};
use crate::check::run::{Run, Step, StepKind};
use crate::explain::Linearization;
use crate::explain::explored::Explored;
use crate::explain::linearizations::{Linearizations, Operation};
use crate::explain::words::{code, listed};
use rustc_hash::FxHashMap;
use std::collections::{BTreeMap, BTreeSet};

const MOST_REFUTATIONS: usize = 8;

pub(super) struct Fork<'f> {
    pub case: &'f Case,
    pub tree: &'f HistoryTree,
    pub past: &'f [Step],
    /// The state at the fork.
    pub run: &'f Run,
    pub futures: &'f [&'f Segment],
}

pub(super) struct Needs {
    /// A sentence for each future.
    pub morals: Vec<String>,
    /// They speak only of linearizations.
    pub are_orders: bool,
    /// A future that no candidate allows, so that the others play no part.
    pub hopeless: Option<usize>,
    /// Each linearization, and the futures that it does not allow.
    pub refutations: Vec<(Linearization, Vec<usize>)>,
}

impl Fork<'_> {
    /// What can be said without looking at the specification.
    pub fn unknown_needs(&self) -> Needs {
        let what = match self.case.is_atomic {
            true => "a linearization of the past".to_owned(),
            false => format!("a state of {}", code(self.case.names()[1])),
        };
        let moral = format!("That needs {what} that some other future rules out.");
        let morals = vec![moral; self.futures.len()];
        Needs { morals, are_orders: self.case.is_atomic, hopeless: None, refutations: Vec::new() }
    }

    /// What every linearization has once `future` has happened.
    fn eventual_orders(&self, specification: &mut Explored, future: &Segment) -> Option<BTreeSet<Fact>> {
        let steps = self.case.is_atomic.then(|| [self.past, &self.run.clone().replay(&future.moves)].concat())?;
        let orders = Linearizations::of(specification, &steps).filter(|orders| orders.is_complete)?;
        let each = orders.candidates.iter().map(|candidate| BTreeSet::from_iter(order_facts(&orders, *candidate)));
        each.reduce(|common, facts| &common & &facts)
    }

    pub fn needs(&self, specification: &mut Explored) -> Option<Needs> {
        let mut orders = if self.case.is_atomic { Some(Linearizations::of(specification, self.past)?) } else { None };
        let settled = orders.as_ref().map_or(Vec::new(), |orders| orders.candidates.clone());
        let states: Vec<u32> = match &mut orders {
            Some(orders) => {
                orders.extend(specification, None)?;
                orders.candidates.iter().map(|candidate| candidate.state).collect()
            }
            None => {
                let actions = self.past.iter().filter_map(|step| step.action.as_deref());
                let reached = specification.after_all(Explored::START, actions)?;
                specification.closure(&reached)?
            }
        };
        let allowing = |future: &&Segment| allowing(specification, self.tree, future.branch, &states);
        let allowed: Vec<BTreeSet<u32>> = self.futures.iter().map(allowing).collect::<Option<_>>()?;
        let right = code(self.case.names()[1]);
        let mut orders = orders.filter(|orders| orders.is_complete);
        let facts_of = |(position, state): (usize, &u32)| {
            let mut facts = state_facts(specification.run(*state));
            facts.extend(orders.iter().flat_map(|orders| order_facts(orders, orders.candidates[position])));
            (*state, facts)
        };
        let candidates: Vec<(u32, BTreeSet<Fact>)> = states.iter().enumerate().map(facts_of).collect();
        let contrasts: Vec<_> = (0..allowed.len()).map(|rank| Contrast::new(&candidates, &allowed, rank)).collect();
        let needed: Vec<_> = contrasts.iter().map(Contrast::common).collect();
        let is_contested =
            |fact: &Fact| fact.opposite().is_some_and(|opposite| needed.iter().any(|facts| facts.contains(&opposite)));
        let eventual: Vec<_> =
            self.futures.iter().map(|future| self.eventual_orders(specification, future).unwrap_or_default()).collect();
        // An operation of the past is told apart from those that the futures call.
        let ahead = self.futures.iter().flat_map(|future| self.run.clone().replay(&future.moves));
        let calls: Vec<Step> = ahead.filter(|step| step.kind == StepKind::Call).collect();
        orders.iter_mut().for_each(|orders| orders.operations.extend(calls.iter().map(Operation::called_by)));
        let mut needs = self.unknown_needs();
        for (rank, (own, contrast)) in allowed.iter().zip(&contrasts).enumerate() {
            let name = |state: &u32| specification.drawn_name(*state);
            let drawn = listed(own.iter().filter_map(name), "or");
            if own.is_empty() {
                needs.hopeless = Some(rank);
                needs.morals[rank] = format!("{right} cannot allow that, however it has matched the past.");
            } else if !drawn.is_empty() {
                needs.morals[rank] = format!("That needs {right} to be in {drawn} at the fork.");
            } else if contrast.sides.is_empty() {
                needs.morals[rank] = "That alone needs nothing of the past.".to_owned();
            } else if let Some((facts, joint)) = contrast.telling(&eventual[rank], &is_contested) {
                needs.are_orders &= facts.iter().all(Fact::is_about_order);
                needs.morals[rank] = phrase(&facts, joint, orders.as_ref(), &right);
            } else if let Some(orders) = &orders {
                let unfit = orders.distinct().into_iter().filter(|candidate| !own.contains(&candidate.state));
                let unfit = unfit.map(|candidate| code(&orders.shown(candidate).to_string()));
                needs.morals[rank] = format!("That needs a linearization other than {}.", listed(unfit, "or"));
            }
        }
        if let Some(orders) = orders.filter(|_| needs.are_orders && settled.len() <= MOST_REFUTATIONS) {
            let refuting = |state| (0..allowed.len()).filter(|rank| !allowed[*rank].contains(&state)).collect();
            needs.refutations = settled.into_iter().map(|one| (orders.shown(one), refuting(one.state))).collect();
        }
        Some(needs)
    }
}

/// Those of `states` that allow the branch `root`.
fn allowing(specification: &mut Explored, tree: &HistoryTree, root: u32, states: &[u32]) -> Option<BTreeSet<u32>> {
    // A branch comes after all that follow it, so one pass down finds who is asked, and one pass up the answers.
    let mut asked = BTreeMap::from([(root, BTreeSet::from_iter(states.iter().copied()))]);
    let mut answers = Vec::new();
    while let Some((number, sources)) = asked.pop_last() {
        let (branch, mut ways) = (tree.branches.get(number as usize)?, Vec::new());
        for source in sources {
            let targets = match &branch.action {
                Some(action) => specification.after(&[source], action)?,
                None => Vec::from_iter(specification.spins(source)?.then_some(source)),
            };
            for next in branch.then.iter().filter(|next| **next < number) {
                asked.entry(*next).or_default().extend(&targets);
            }
            ways.push((source, targets));
        }
        answers.push((number, ways));
    }
    let mut allowed: FxHashMap<u32, BTreeSet<u32>> = FxHashMap::default();
    for (number, ways) in answers.into_iter().rev() {
        let then = &tree.branches[number as usize].then;
        let allows_all = |state: &u32| then.iter().all(|next| allowed.get(next).is_some_and(|it| it.contains(state)));
        let sources = ways.into_iter().filter(|(_, targets)| targets.iter().any(allows_all)).map(|(source, _)| source);
        let sources = sources.collect();
        allowed.insert(number, sources);
    }
    allowed.remove(&root)
}
