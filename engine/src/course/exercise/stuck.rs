//! Finds where an object can never answer again although its specification must. No refinement notices that, since
//! an object that never returns has no wrong history.

use crate::base::budget::{Budget, Watcher};
use crate::base::storage::{Keys, NONE, Slices, Tracked, pack, unpack};
use crate::check::checker::pool::Pool;
use crate::check::players::{SharedTables, Undecided};
use crate::check::refine::{Sides, path_to};
use crate::compile::{Claim, Model};
use crate::machine::lts::{Context, HIDDEN, Lts, Searched, Stop, edges_of};

/// A history after which the check's left side may have calls pending and no way to a return, and the right may not.
pub(super) fn history(
    model: &Model,
    check: usize,
    budget: &Budget,
    watcher: Watcher,
) -> Result<Option<Vec<String>>, Undecided> {
    let Some(Claim::Relates { left, right, .. }) = model.check(check).map(|check| &check.claim) else {
        return Ok(None);
    };
    SharedTables::new(model, budget)
        .search(&[], watcher, |cx| Pool::default().plain_pair([left, right], cx)?.with(|sides| search(sides, cx)))
}

fn search(sides: &mut Sides, cx: &mut Context) -> Searched<Option<Vec<String>>> {
    let ours = may_get_stuck(sides.left, cx)?;
    let theirs = may_get_stuck(sides.right, cx).map_err(Stop::on_right)?;
    let (mut pairs, mut sets) = (Keys::default(), Slices::<u32>::default());
    let (mut arrivals, mut pending_calls) = (Tracked::filled(1, (NONE, HIDDEN)), Tracked::filled(1, 0u32));
    pairs.intern(pack(sides.left.initial(), sets.intern(&[sides.right.initial()])));
    let mut pair = 0;
    while pair < pairs.count() {
        let ((state, set), pending) = (unpack(pairs.get(pair)), pending_calls[pair as usize]);
        let partners = sets.get(set).to_vec();
        let has = |states: &Keys, state: u32| states.find(state.into()).is_some();
        if pending > 0 && has(&ours, state) && !partners.iter().any(|partner| has(&theirs, *partner)) {
            let actions = path_to(&arrivals, pair).into_iter().filter_map(|label| cx.labels.action(label));
            return Ok(Some(actions.map(|action| action.text(cx.values)).collect()));
        }
        for edge in edges_of(sides.left, cx, state)? {
            let (mut set, mut pending) = (set, pending);
            if let Some(action) = cx.labels.action(edge.label) {
                let mut after = Vec::new();
                sides.right.after(cx, &partners, cx.labels.get(edge.label), &mut after).map_err(Stop::on_right)?;
                if after.is_empty() {
                    continue;
                }
                after.sort_unstable();
                after.dedup();
                set = sets.intern(&after);
                pending = if action.is_call() { pending + 1 } else { pending.saturating_sub(1) };
            }
            if pairs.insert(pack(edge.target, set)).1 {
                arrivals.push((pair, edge.label));
                pending_calls.push(pending);
            }
        }
        cx.meter.stored(pairs.count())?;
        pair += 1;
    }
    Ok(None)
}

/// The states from which hidden steps can lead to one from which no hidden steps lead to a return.
fn may_get_stuck(system: &mut dyn Lts, cx: &mut Context) -> Searched<Keys> {
    let (mut states, mut returning, mut hidden) = (Keys::default(), Keys::default(), Tracked::<(u32, u32)>::default());
    states.intern(system.initial().into());
    let mut next = 0;
    while next < states.count() {
        let state = states.get(next) as u32;
        for edge in edges_of(system, cx, state)? {
            states.intern(edge.target.into());
            match cx.labels.action(edge.label) {
                None => hidden.push((edge.target, state)),
                Some(action) if action.is_call() => {}
                Some(_) => _ = returning.intern(state.into()),
            }
        }
        cx.meter.stored(states.count())?;
        next += 1;
    }
    hidden.sort_unstable();
    add_predecessors(&mut returning, &hidden);
    let mut stuck = Keys::default();
    for state in (0..states.count()).map(|number| states.get(number)).filter(|state| returning.find(*state).is_none()) {
        stuck.intern(state);
    }
    add_predecessors(&mut stuck, &hidden);
    Ok(stuck)
}

/// `steps` are sorted, and each has its target first.
fn add_predecessors(states: &mut Keys, steps: &[(u32, u32)]) {
    let mut next = 0;
    while next < states.count() {
        let state = states.get(next) as u32;
        let into = steps[steps.partition_point(|step| step.0 < state)..].iter().take_while(|step| step.0 == state);
        into.for_each(|step| _ = states.intern(step.1.into()));
        next += 1;
    }
}
