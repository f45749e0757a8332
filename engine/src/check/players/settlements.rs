//! What a linearization can have settled after a history, in a check on the order of operations.

use super::{SharedTables, Undecided};
use crate::base::budget::{Budget, Watcher};
use crate::check::evidence::Branch;
use crate::check::refine::Settling;
use crate::compile::{Claim, Model};
use crate::machine::lts::{Context, Lts, Searched, edges_of};
use crate::machine::value::Values;
use crate::machine::{Machine, Reductions};
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;

/// An operation in a settled order.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Settled {
    pub thread: u32,
    /// Such as `write(1)`.
    pub call: String,
    pub result: String,
}

/// A settled order, and the positions of the futures that refute it.
pub(crate) type Refuted = (Vec<Settled>, Vec<usize>);

/// Each way to have settled the order after `history`.
///
/// The futures are positions among the `branches` of a history tree.
pub(crate) fn refuted_settlements(
    model: &Model,
    check: usize,
    history: &[&str],
    (branches, futures): (&[Branch], &[u32]),
    watcher: Watcher,
) -> Result<Vec<Refuted>, Undecided> {
    let Some(Claim::Orders { right, methods, .. }) = model.check(check).map(|check| &check.claim) else {
        return Err(Undecided::misuse("this check is not about the order of operations"));
    };
    let specification = right.subject().ok_or_else(|| Undecided::misuse("only objects have operations"))?;
    SharedTables::new(model, &Budget::default()).search(&[], watcher, |cx| {
        let mut system = Settling::new(Machine::new(specification, &Reductions::default(), cx)?, methods.clone(), true);
        let mut states = BTreeSet::from([0]);
        for action in history {
            let after =
                states.iter().map(|state| targets(&mut system, cx, *state, action)).collect::<Searched<Vec<_>>>()?;
            states = after.into_iter().flatten().collect();
        }
        let (mut known, mut all) = (FxHashMap::default(), BTreeSet::new());
        for state in states {
            let mut refuting = Vec::new();
            for (rank, future) in futures.iter().enumerate() {
                refuting.extend((!allows(&mut system, cx, branches, (state, *future), &mut known)?).then_some(rank));
            }
            all.insert((settled(&system, state, cx.values), refuting));
        }
        Ok(all.into_iter().collect())
    })
}

pub(super) fn settled(system: &Settling, state: u32, values: &Values) -> Vec<Settled> {
    let placed = system.settled(state).into_iter();
    placed
        .map(|it| Settled {
            thread: it.thread.into(),
            call: values.print_call(it.call),
            result: values.print(it.result),
        })
        .collect()
}

pub(super) fn targets(system: &mut dyn Lts, cx: &mut Context, state: u32, action: &str) -> Searched<Vec<u32>> {
    let edges = edges_of(system, cx, state)?.into_iter();
    let performs = |label: u32| cx.labels.action(label).is_some_and(|own| own.text(cx.values) == action);
    Ok(edges.filter(|edge| performs(edge.label)).map(|edge| edge.target).collect())
}

/// Whether a state allows a branch.
fn allows(
    system: &mut Settling,
    cx: &mut Context,
    branches: &[Branch],
    wanted: (u32, u32),
    known: &mut FxHashMap<(u32, u32), bool>,
) -> Searched<bool> {
    let mut waiting = vec![wanted];
    while let Some(&(state, number)) = waiting.last() {
        let branch = &branches[number as usize];
        let arrivals = targets(system, cx, state, branch.action.as_deref().unwrap_or_default())?;
        let following = |arrival: u32| branch.then.iter().map(move |next| (arrival, *next));
        let before = waiting.len();
        waiting.extend(arrivals.iter().flat_map(|it| following(*it)).filter(|pair| !known.contains_key(pair)));
        if waiting.len() == before {
            known.insert((state, number), arrivals.iter().any(|it| following(*it).all(|pair| known[&pair])));
            waiting.pop();
        }
    }
    Ok(known[&wanted])
}
