//! What each future of a fork needs of the past.
//!
//! The candidates are all the ways in which the specification can have matched the past. A future *needs* what is true
//! of every candidate that allows it. Of those claims, a few are picked that between them rule out every candidate.

use super::Case;
use super::aspects::{Readings, readings};
use super::claims::{Aspect, Claim, Clash, Reading, moral};
use super::clash::{self, Argument};
use crate::base::words::counted;
use crate::check::evidence::{HistoryTree, Segment};
use crate::check::run::{Run, Step, StepKind};
use crate::explain::Linearization;
use crate::explain::explored::Explored;
use crate::explain::linearizations::{Candidate, Linearizations};
use crate::explain::names::{Named, Names};
use crate::explain::words::{code, listed};
use rustc_hash::FxHashMap;
use std::collections::{BTreeMap, BTreeSet};

/// The linearizations are listed beside a short argument if they are this few, and in place of one up to the second.
const MOST_REFUTATIONS: [usize; 2] = [8, 32];
/// For one future.
const MOST_CLAIMS: usize = 3;
const MOST_READINGS: usize = 5;
/// Orders are compared among the pending operations and this many of the last ones.
const MOST_OPERATIONS: usize = 16;

pub(super) struct Fork<'f> {
    pub case: &'f Case,
    pub tree: &'f HistoryTree,
    pub names: &'f Names,
    pub past: &'f [Step],
    /// The state at the fork.
    pub run: &'f Run,
    pub futures: &'f [&'f Segment],
}

#[derive(Default)]
pub(super) struct Needs {
    /// For each future, a sentence and the claims that it makes.
    pub morals: Vec<(String, Vec<Claim>)>,
    /// A future that no candidate allows, so that the others play no part.
    pub hopeless: Option<usize>,
    pub clash: Option<Clash>,
    /// The short argument, if there is one.
    pub argument: Vec<String>,
    /// One order would serve each future, but for what the specification chooses in it.
    pub is_about_choice: bool,
    /// Each linearization, and the futures that it does not allow.
    pub refutations: Vec<(Linearization, Vec<usize>)>,
    /// How many linearizations there are, if all were told apart.
    pub linearizations: Option<usize>,
}

/// A way to match the past.
struct Match {
    state: u32,
    /// Each operation that has taken effect, with its result.
    order: Vec<(Named, String)>,
    readings: Readings,
}

impl Match {
    fn breaks(&self, claim: &Claim) -> bool {
        let place = |operation: &Named| self.order.iter().position(|(placed, _)| placed == operation);
        match claim {
            Claim::Before(first, second) => {
                place(second).is_some_and(|second| place(first).is_none_or(|it| it > second))
            }
            Claim::Gives(operation, result) => place(operation).is_some_and(|place| self.order[place].1 != *result),
            Claim::Among(aspect, allowed) => self.readings.get(aspect).is_none_or(|own| !allowed.contains(own)),
        }
    }
}

impl Fork<'_> {
    /// What can be said without looking at the specification.
    pub fn unknown_needs(&self) -> Needs {
        let moral =
            format!("{} has too many ways to match the past to say what that needs.", code(self.case.names()[1]));
        Needs { morals: vec![(moral, Vec::new()); self.futures.len()], ..Needs::default() }
    }

    /// What every linearization has once `future` has happened, of those that allow what follows it.
    fn forced(&self, specification: &mut Explored, future: &Segment) -> Option<BTreeSet<Claim>> {
        let steps = [self.past, &self.run.clone().replay(&future.moves)].concat();
        let mut orders = Linearizations::of(specification, &steps).filter(|orders| orders.is_complete)?;
        for next in future.then.iter().filter_map(|next| self.tree.segments.get(*next as usize)) {
            let states: Vec<u32> = orders.candidates.iter().map(|candidate| candidate.state).collect();
            let fit = allowing(specification, self.tree, next.branch, &states)?;
            orders.candidates.retain(|candidate| fit.contains(&candidate.state));
        }
        let (named, pending) = (self.names.operations(&steps), self.operations().1);
        let is_told = |one: &usize| one + MOST_OPERATIONS >= named.len() || pending.contains(&named[*one]);
        let told: Vec<usize> = (0..named.len()).filter(is_told).collect();
        let all: Vec<_> = orders.distinct().into_iter().map(|candidate| orders.order(candidate)).collect();
        let place = |order: &[(usize, &str)], one: usize| order.iter().position(|(placed, _)| *placed == one);
        let mut claims = BTreeSet::new();
        for one in told.iter().copied() {
            let Some(places) = all.iter().map(|order| place(order, one)).collect::<Option<Vec<_>>>() else { continue };
            let results: BTreeSet<&str> = all.iter().zip(&places).map(|(order, place)| order[*place].1).collect();
            let only = results.first().filter(|_| results.len() == 1);
            claims.extend(only.map(|result| Claim::Gives(named[one].clone(), (*result).to_owned())));
            let is_later = |other: &&usize| {
                all.iter().zip(&places).all(|(order, own)| place(order, **other).is_none_or(|other| other > *own))
            };
            claims.extend(
                told.iter().filter(is_later).map(|other| Claim::Before(named[one].clone(), named[*other].clone())),
            );
        }
        (!all.is_empty()).then_some(claims)
    }

    /// The operations of the past that have returned, latest first, and those that are pending.
    fn operations(&self) -> (Vec<Named>, Vec<Named>) {
        let (mut called, mut pending, mut returned) =
            (self.names.operations(self.past).into_iter(), BTreeMap::new(), Vec::new());
        for step in self.past {
            match step.kind {
                StepKind::Call => pending.extend(called.next().map(|operation| (step.step.thread, operation))),
                StepKind::Return => returned.extend(pending.remove(&step.step.thread)),
                _ => {}
            }
        }
        returned.reverse();
        (returned, pending.into_values().collect())
    }

    /// `is_first` says that no candidate allows all the futures, as at the first fork.
    pub fn needs(&self, specification: &mut Explored, is_first: bool) -> Option<Needs> {
        let mut orders = if self.case.is_atomic { Some(Linearizations::of(specification, self.past)?) } else { None };
        let settled = orders.as_ref().map_or(Vec::new(), |orders| orders.candidates.clone());
        let matches = self.matches(specification, orders.as_mut())?;
        let states: Vec<u32> = matches.iter().map(|one| one.state).collect();
        let allowing = |future: &&Segment| allowing(specification, self.tree, future.branch, &states);
        let allowed: Vec<BTreeSet<u32>> = self.futures.iter().map(allowing).collect::<Option<_>>()?;
        let has_orders = orders.as_ref().is_some_and(|orders| orders.is_complete);
        let forced =
            |future: &&Segment| has_orders.then(|| self.forced(specification, future)).flatten().unwrap_or_default();
        let forced: Vec<BTreeSet<Claim>> = self.futures.iter().map(forced).collect();
        let mut needs = Needs { hopeless: allowed.iter().position(BTreeSet::is_empty), ..Needs::default() };
        let labels: Vec<String> = (0..forced.len()).map(|rank| super::label("", rank)).collect();
        let argument =
            is_first.then(|| clash::find(&forced, &labels, &self.names.operations(self.past), &self.operations().0));
        let (mut claims, clash) = match argument.flatten() {
            Some(Argument { clash, claims, sentences }) => {
                needs.argument = sentences;
                (claims, clash)
            }
            None => {
                let (claims, is_complete) = pick_claims(&matches, &allowed, forced);
                (claims, if is_complete { Clash::Claims } else { Clash::Cases })
            }
        };
        for (rank, own) in allowed.iter().enumerate() {
            let claims: Vec<Claim> =
                claims.extract_if(.., |(future, _)| *future == rank).map(|(_, claim)| claim).collect();
            needs.morals.push((self.moral(specification, own, &states, &claims), claims));
        }
        if let Some(orders) = orders.filter(|_| is_first) {
            let serves = |order: &Match| {
                allowed.iter().all(|own| matches.iter().any(|one| one.order == order.order && own.contains(&one.state)))
            };
            needs.is_about_choice = has_orders && matches.iter().any(serves);
            needs.linearizations = has_orders.then_some(settled.len());
            let is_short = matches!(clash, Clash::Settled { .. });
            if !is_short || settled.len() <= MOST_REFUTATIONS[0] {
                needs.refutations = refutations(specification, &orders, &settled, &allowed);
            }
        }
        Some(Needs { clash: Some(clash).filter(|_| is_first), ..needs })
    }

    fn matches(&self, specification: &mut Explored, orders: Option<&mut Linearizations>) -> Option<Vec<Match>> {
        let Some(orders) = orders else {
            let actions = self.past.iter().filter_map(|step| step.action.as_deref());
            let (reached, pending) = (specification.after_all(Explored::START, actions)?, self.operations().1);
            let states = specification.closure(&reached)?.into_iter();
            let one =
                |state| Match { state, order: Vec::new(), readings: readings(specification.run(state), &pending) };
            return Some(states.map(one).collect());
        };
        orders.extend(specification, None)?;
        let named = self.names.operations(self.past);
        let one = |candidate: &Candidate| {
            let order =
                orders.order(*candidate).into_iter().map(|(one, result)| (named[one].clone(), result.to_owned()));
            Match {
                state: candidate.state,
                order: order.collect(),
                readings: readings(specification.run(candidate.state), &[]),
            }
        };
        Some(orders.candidates.iter().map(one).collect())
    }

    fn moral(&self, specification: &Explored, own: &BTreeSet<u32>, states: &[u32], claims: &[Claim]) -> String {
        let (right, all) = (code(self.case.names()[1]), BTreeSet::from_iter(states).len());
        let drawn = listed(own.iter().filter_map(|state| specification.drawn_name(*state)), "or");
        match claims {
            _ if own.is_empty() => format!("{right} cannot allow that, however it has matched the past."),
            _ if !drawn.is_empty() => format!("That needs {right} to be in {drawn} at the fork."),
            [] if own.len() == all => "That alone needs nothing of the past.".to_owned(),
            [] => format!(
                "That rules out {} of the {} that {right} can be in at the fork.",
                all - own.len(),
                counted(all, "state")
            ),
            claims => moral(claims, &right),
        }
    }
}

/// A few claims of the futures, and whether each match that fails some future breaks one of them.
fn pick_claims(
    matches: &[Match],
    allowed: &[BTreeSet<u32>],
    forced: Vec<BTreeSet<Claim>>,
) -> (Vec<(usize, Claim)>, bool) {
    let mut offered: Vec<(usize, Claim)> = Vec::new();
    for (rank, (own, forced)) in allowed.iter().zip(forced).enumerate() {
        let own: Vec<&Match> = matches.iter().filter(|one| own.contains(&one.state)).collect();
        let among = |aspect: &Aspect| {
            let all: BTreeSet<&Reading> = own.iter().map(|one| one.readings.get(aspect)).collect::<Option<_>>()?;
            (all.len() <= MOST_READINGS).then(|| Claim::Among(aspect.clone(), all.into_iter().cloned().collect()))
        };
        let of_state = own.first().into_iter().flat_map(|first| first.readings.keys()).filter_map(among);
        offered.extend(forced.into_iter().chain(of_state).map(|claim| (rank, claim)));
    }
    let unfit = || matches.iter().filter(|one| allowed.iter().any(|own| !own.contains(&one.state))).collect();
    let is_of_variable = |claim: &Claim| matches!(claim, Claim::Among(Aspect::Variable(..), _));
    let plain: Vec<_> = offered.iter().filter(|(_, claim)| !is_of_variable(claim)).cloned().collect();
    let (claims, is_complete) = cover(&plain, unfit());
    if is_complete { (claims, true) } else { cover(&offered, unfit()) }
}

/// Picks the claim that most of `left` break, until none is left. Among equals, it stays with one subject.
fn cover(offered: &[(usize, Claim)], mut left: Vec<&Match>) -> (Vec<(usize, Claim)>, bool) {
    let mut picked: Vec<(usize, Claim)> = Vec::new();
    while !left.is_empty() {
        let has_room = |rank: usize| picked.iter().filter(|(future, _)| *future == rank).count() < MOST_CLAIMS;
        let merit = |(_, claim): &&(usize, Claim)| {
            let answers = picked.iter().any(|(_, earlier)| match (earlier, claim) {
                (Claim::Before(a, b), Claim::Before(c, d)) => a == d && b == c,
                (Claim::Gives(one, _), Claim::Gives(other, _)) => one == other,
                (Claim::Among(one, _), Claim::Among(other, _)) => one == other,
                _ => false,
            });
            (left.iter().filter(|one| one.breaks(claim)).count(), answers)
        };
        let best = offered.iter().rev().filter(|(rank, _)| has_room(*rank)).max_by_key(merit);
        let Some(best) = best.filter(|best| merit(best).0 > 0) else { break };
        left.retain(|one| !one.breaks(&best.1));
        picked.push(best.clone());
    }
    (picked, left.is_empty())
}

/// Where an order comes twice, a note tells apart the states that it leads to.
fn refutations(
    specification: &Explored,
    orders: &Linearizations,
    settled: &[Candidate],
    allowed: &[BTreeSet<u32>],
) -> Vec<(Linearization, Vec<usize>)> {
    let shown = &settled[..settled.len().min(MOST_REFUTATIONS[1])];
    let states: Vec<Readings> = shown.iter().map(|one| readings(specification.run(one.state), &[])).collect();
    let row = |(one, own): (&Candidate, &Readings)| {
        let twins = || shown.iter().zip(&states).filter(|(other, _)| orders.order(**other) == orders.order(*one));
        let differing = own.iter().filter(|(aspect, value)| twins().any(|(_, other)| other.get(aspect) != Some(value)));
        let values = differing.filter_map(|(aspect, value)| match (aspect, value) {
            (Aspect::Variable(None, name), Reading::Value(value)) => Some(format!("{name} = {value}")),
            (Aspect::Variable(Some(thread), name), Reading::Value(value)) => {
                Some(format!("T{thread}.{name} = {value}"))
            }
            _ => None,
        });
        let refuting = (0..allowed.len()).filter(|rank| !allowed[*rank].contains(&one.state)).collect();
        (Linearization { leaving: listed(values, "and"), ..orders.shown(*one) }, refuting)
    };
    shown.iter().zip(&states).map(row).collect()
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
