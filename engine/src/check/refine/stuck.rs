//! Looks for a history after which every thread of the left side may be stuck, and those of the right side cannot be.

use super::{Follower, path_to};
use crate::base::storage::{Keys, NONE, Tracked, pack, unpack};
use crate::machine::lts::{Action, Context, HIDDEN, Label, Lts, Searched, edges_of};
use crate::machine::{Machine, Stuck};

/// Of the ways in which the idle threads of one state can make a call that waits, this many are tried.
const MOST_LAST_CALLS: usize = 16;

/// The labels of a shortest such history. The right side must not fuse its calls.
pub(crate) fn stuck_alone(left: &mut Machine, right: &mut Machine, cx: &mut Context) -> Searched<Option<Vec<u32>>> {
    let (mut follower, mut pairs) = (Follower::new(cx), Keys::default());
    let mut arrivals = Tracked::filled(1, (NONE, HIDDEN));
    pairs.intern(pack(left.initial(), follower.set_of(&[right.initial()])));
    let mut pair = 0;
    while pair < pairs.count() {
        let (state, set) = unpack(pairs.get(pair));
        if let Stuck::Yes(choices) = left.stuck(cx, state)? {
            for calls in combinations(&choices) {
                let labels: Vec<u32> = calls.into_iter().map(|call| cx.labels.intern(Label::of(call))).collect();
                let set = labels.iter().try_fold(set, |set, label| follower.after(right, cx, set, *label))?;
                if !may_get_stuck(right, cx, follower.states(set))? {
                    return Ok(Some([path_to(&arrivals, pair), labels].concat()));
                }
            }
        }
        for edge in edges_of(left, cx, state)? {
            if pairs.insert(pack(edge.target, follower.after(right, cx, set, edge.label)?)).1 {
                arrivals.push((pair, edge.label));
            }
        }
        pair += 1;
    }
    Ok(None)
}

fn combinations(choices: &[Vec<Action>]) -> Vec<Vec<Action>> {
    choices.iter().fold(vec![Vec::new()], |starts, calls| {
        let longer = starts.iter().flat_map(|start| calls.iter().map(move |call| [&start[..], &[*call]].concat()));
        longer.take(MOST_LAST_CALLS).collect()
    })
}

/// Whether hidden steps lead from one of `states` to one that may be stuck.
fn may_get_stuck(system: &mut Machine, cx: &mut Context, states: &[u32]) -> Searched<bool> {
    let (mut seen, mut waiting) = (Keys::default(), states.to_vec());
    while let Some(state) = waiting.pop() {
        if seen.insert(u64::from(state)).1 {
            if system.stuck(cx, state)? != Stuck::No {
                return Ok(true);
            }
            let edges = edges_of(system, cx, state)?;
            waiting.extend(edges.iter().filter(|edge| edge.label == HIDDEN).map(|edge| edge.target));
        }
    }
    Ok(false)
}
