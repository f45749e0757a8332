//! Facts about a state of the specification, and the few of them that tell one group of states from another.

use crate::check::run::Run;
use crate::explain::linearizations::{Candidate, Linearizations};
use crate::explain::words::{code, listed};
use std::collections::BTreeSet;

const MOST_FACTS: usize = 3;
/// Orders are compared among this many of the last operations.
const MOST_OPERATIONS: usize = 16;

/// Of two facts that say as much, the earlier kind is told.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Fact {
    /// The first has taken effect, and the second has not or did so later.
    Before(usize, usize),
    Done(usize),
    Gave(usize, String),
    NotYet(usize),
    /// A shared variable, or a thread's own, and its value.
    Holds(Option<u32>, String, String),
    /// A thread and its next step.
    Waits(u32, String),
}

impl Fact {
    /// The same two operations in the other order.
    pub fn opposite(&self) -> Option<Fact> {
        if let Fact::Before(first, second) = *self { Some(Fact::Before(second, first)) } else { None }
    }

    pub fn is_about_order(&self) -> bool {
        !matches!(self, Fact::Holds(..) | Fact::Waits(..))
    }
}

pub(super) fn order_facts(orders: &Linearizations, candidate: Candidate) -> Vec<Fact> {
    let order = orders.order(candidate);
    let recent = orders.operations.len().saturating_sub(MOST_OPERATIONS)..orders.operations.len();
    let places: Vec<_> = recent.map(|one| (one, order.iter().rposition(|(placed, _)| *placed == one))).collect();
    let mut facts = Vec::new();
    for (one, place) in places.iter().copied() {
        let Some(place) = place else {
            facts.push(Fact::NotYet(one));
            continue;
        };
        facts.extend([Fact::Done(one), Fact::Gave(one, order[place].1.to_owned())]);
        let later = places.iter().filter(|(_, other)| other.is_none_or(|other| other > place));
        facts.extend(later.map(|(other, _)| Fact::Before(one, *other)));
    }
    facts
}

pub(super) fn state_facts(run: &Run) -> BTreeSet<Fact> {
    let snapshot = run.snapshot();
    let cells = snapshot.regions.iter().flat_map(|region| &region.variables).flat_map(|variable| &variable.cells);
    // Nodes are numbered by the execution, so their names say nothing of a state.
    let plain = cells.filter(|cell| cell.value.nodes.is_empty());
    let mut facts: BTreeSet<Fact> =
        plain.map(|cell| Fact::Holds(None, cell.name.clone(), cell.value.text.clone())).collect();
    for (number, thread) in (0..).zip(&snapshot.threads) {
        let own = thread.locals.iter().chain(thread.frames.iter().flat_map(|frame| &frame.variables));
        let plain = own.filter(|(_, value)| value.nodes.is_empty());
        facts.extend(plain.map(|(name, value)| Fact::Holds(Some(number), name.clone(), value.text.clone())));
        let Some((_, line)) = thread.at else { continue };
        let returning = run.options_of(number).into_iter().find(|step| step.action.is_some());
        let next = returning.map_or(format!("be at line {line}"), |step| format!("be about to {}", code(&step.text)));
        facts.insert(Fact::Waits(number, next));
    }
    facts
}

/// The facts of the candidates that allow one future, and of those that it is the reason against.
pub(super) struct Contrast<'c> {
    own: Vec<&'c BTreeSet<Fact>>,
    pub sides: Vec<&'c BTreeSet<Fact>>,
}

impl<'c> Contrast<'c> {
    pub fn new(candidates: &'c [(u32, BTreeSet<Fact>)], allowed: &[BTreeSet<u32>], rank: usize) -> Contrast<'c> {
        let (own, unfit): (Vec<_>, Vec<_>) = candidates.iter().partition(|(state, _)| allowed[rank].contains(state));
        let serves_another = |state: &u32| allowed.iter().any(|other| other.contains(state));
        let has_rivals = unfit.iter().any(|(state, _)| serves_another(state));
        let sides = unfit.into_iter().filter(|(state, _)| !has_rivals || serves_another(state));
        Contrast {
            own: own.into_iter().map(|(_, facts)| facts).collect(),
            sides: sides.map(|(_, facts)| facts).collect(),
        }
    }

    pub fn common(&self) -> BTreeSet<&'c Fact> {
        let first = self.own.first().into_iter().flat_map(|facts| facts.iter());
        first.filter(|fact| self.own.iter().all(|facts| facts.contains(fact))).collect()
    }

    /// Facts that all its own candidates have, and that together no rival has.
    fn all_of(&self, is_fit: fn(&Fact) -> bool, is_contested: &dyn Fn(&Fact) -> bool) -> Option<Vec<Fact>> {
        let facts = self.common().into_iter().filter(|fact| is_fit(fact)).collect();
        cover(&facts, self.sides.clone(), false, is_contested)
    }

    /// Facts of which each of its own candidates has one, and no rival any.
    fn one_of(&self, is_fit: fn(&Fact) -> bool, is_contested: &dyn Fn(&Fact) -> bool) -> Option<Vec<Fact>> {
        let facts: BTreeSet<&Fact> =
            self.own.iter().flat_map(|facts| facts.iter()).filter(|fact| is_fit(fact)).collect();
        let facts = facts.into_iter().filter(|fact| self.sides.iter().all(|rival| !rival.contains(fact))).collect();
        cover(&facts, self.own.clone(), true, is_contested)
    }

    /// Orders among `eventual`, such that each rival has already settled one of them the other way.
    fn overturned(&self, eventual: &BTreeSet<Fact>, is_contested: &dyn Fn(&Fact) -> bool) -> Option<Vec<Fact>> {
        let opposites: Vec<Fact> = eventual.iter().filter_map(Fact::opposite).collect();
        let settled = cover(&opposites.iter().collect(), self.sides.clone(), true, is_contested)?;
        settled.iter().map(Fact::opposite).collect()
    }

    /// The plainest facts that tell the two groups apart, and the word that joins them.
    ///
    /// `eventual` holds of every linearization at the end of the future, though perhaps not yet at the fork.
    pub fn telling(
        &self,
        eventual: &BTreeSet<Fact>,
        is_contested: &dyn Fn(&Fact) -> bool,
    ) -> Option<(Vec<Fact>, &'static str)> {
        let (of_order, of_state): (fn(&Fact) -> bool, _) = (Fact::is_about_order, |fact: &Fact| !fact.is_about_order());
        let all = |is_fit| self.all_of(is_fit, is_contested).map(|facts| (facts, "and"));
        let one = |is_fit| self.one_of(is_fit, is_contested).map(|facts| (facts, "or"));
        all(of_order)
            .or_else(|| self.overturned(eventual, is_contested).map(|facts| (facts, "and")))
            .or_else(|| one(of_order))
            .or_else(|| all(of_state))
            .or_else(|| one(of_state))
    }
}

/// A few of `facts`, such that each of `left` has one (or, unless `by_having`, lacks one).
fn cover(
    facts: &BTreeSet<&Fact>,
    mut left: Vec<&BTreeSet<Fact>>,
    by_having: bool,
    is_contested: &dyn Fn(&Fact) -> bool,
) -> Option<Vec<Fact>> {
    let mut picked = Vec::new();
    while !left.is_empty() && picked.len() < MOST_FACTS {
        let covered = |fact: &Fact| left.iter().filter(|own| own.contains(fact) == by_having).count();
        let best = *facts.iter().rev().max_by_key(|fact| (covered(fact), is_contested(fact)))?;
        left.retain(|own| own.contains(best) != by_having);
        picked.push(best.clone());
    }
    left.is_empty().then_some(picked)
}

pub(super) fn phrase(facts: &[Fact], joint: &str, orders: Option<&Linearizations>, specification: &str) -> String {
    let name = |operation: &usize| orders.map_or(String::new(), |orders| orders.name(*operation));
    let clause = |fact: &Fact| match fact {
        Fact::Before(first, second) => format!("{} before {}", name(first), name(second)),
        Fact::Done(operation) => format!("{} to have taken effect already", name(operation)),
        Fact::Gave(operation, result) => {
            format!("{} to have taken effect already, giving {}", name(operation), code(result))
        }
        Fact::NotYet(operation) => format!("{} not to have taken effect yet", name(operation)),
        Fact::Holds(None, variable, value) => format!("{} to be {}", code(variable), code(value)),
        Fact::Holds(Some(thread), variable, value) => format!("T{thread}'s {} to be {}", code(variable), code(value)),
        Fact::Waits(thread, next) => format!("T{thread} to {next}"),
    };
    let place =
        if facts.iter().all(Fact::is_about_order) { String::new() } else { format!(" in {specification} at the fork") };
    format!("That needs {}{place}.", listed(facts.iter().map(clause), joint))
}
