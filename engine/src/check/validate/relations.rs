//! Evidence for and against the relations between two systems.

use super::{Closure, States, replay, replay_from_start, text};
use crate::base::moves::Move;
use crate::base::storage::Charge;
use crate::check::evidence::{HistoryTree, MarkProblem, MissingTrace, WrongMark};
use crate::machine::lts::{Action, Context, Edge, HIDDEN, Lts, Searched, Stop, edges_of};
use std::collections::{BTreeMap, BTreeSet};

pub(crate) fn missing_trace(
    left: &mut dyn Lts,
    right: &mut dyn Lts,
    cx: &mut Context,
    witness: &MissingTrace,
) -> Searched<bool> {
    let Some((taken, _)) = replay_from_start(left, cx, &witness.moves)? else { return Ok(false) };
    let mut states = States::from([right.initial()]);
    for action in &witness.trace {
        states = Closure::of(right, cx, states)
            .map_err(Stop::on_right)?
            .by(cx, action)
            .into_iter()
            .map(|(_, target)| target)
            .collect();
    }
    Ok(states.is_empty() && taken.iter().filter_map(|edge| text(cx, edge)).eq(witness.trace.iter().cloned()))
}

pub(crate) fn history_tree(
    left: &mut dyn Lts,
    right: &mut dyn Lts,
    cx: &mut Context,
    tree: &HistoryTree,
) -> Searched<bool> {
    Ok(segments_perform_tree(left, cx, tree)? && !allows(right, cx, tree).map_err(Stop::on_right)?)
}

fn segments_perform_tree(system: &mut dyn Lts, cx: &mut Context, tree: &HistoryTree) -> Searched<bool> {
    let first_branches =
        |segments: &[u32]| segments.iter().map(|segment| tree.segments[*segment as usize].branch).collect::<Vec<_>>();
    let mut waiting: Vec<(u32, u32)> = tree.starts.iter().map(|segment| (system.initial(), *segment)).collect();
    let mut seen = BTreeSet::new();
    while let Some((state, number)) = waiting.pop() {
        if !seen.insert((state, number)) {
            continue;
        }
        let segment = &tree.segments[number as usize];
        let Some((taken, end)) = replay(system, cx, state, &segment.moves)? else { return Ok(false) };
        let mut open = &[segment.branch][..];
        for action in taken.iter().filter_map(|edge| text(cx, edge)) {
            match open {
                [only] if tree.branches[*only as usize].action.as_ref() == Some(&action) => {
                    open = &tree.branches[*only as usize].then
                }
                _ => return Ok(false),
            }
        }
        let is_complete = match segment.cycle_from.and_then(|from| taken.split_at_checked(from as usize)) {
            Some((before, cycle)) => {
                let is_cycle = !cycle.is_empty() && before.last().map_or(state, |edge| edge.target) == end;
                let spins = matches!(open, [only] if tree.branches[*only as usize].action.is_none());
                spins && is_cycle && cycle.iter().all(|edge| edge.label == HIDDEN)
            }
            None => first_branches(&segment.then) == open && taken.last().is_some_and(|edge| edge.label != HIDDEN),
        };
        if !is_complete {
            return Ok(false);
        }
        waiting.extend(segment.then.iter().map(|next| (end, *next)));
    }
    Ok(first_branches(&tree.starts) == tree.roots)
}

/// Goes down the tree for the states at which each branch may be asked, and up again for those that allow it.
fn allows(system: &mut dyn Lts, cx: &mut Context, tree: &HistoryTree) -> Searched<bool> {
    let (mut states, mut bytes) = (vec![States::new(); tree.branches.len()], Charge::default());
    tree.roots.iter().for_each(|root| _ = states[*root as usize].insert(system.initial()));
    for (number, branch) in tree.branches.iter().enumerate().rev() {
        let closure = Closure::of(system, cx, states[number].clone())?;
        let arrivals = branch.action.as_ref().map_or(Vec::new(), |action| closure.by(cx, action));
        branch.then.iter().for_each(|next| states[*next as usize].extend(arrivals.iter().map(|(_, target)| target)));
        bytes.add(80 + 16 * closure.0.len());
    }
    for (number, branch) in tree.branches.iter().enumerate() {
        let closure = Closure::of(system, cx, states[number].clone())?;
        let goes_on = |(_, target): &(u32, u32)| branch.then.iter().all(|next| states[*next as usize].contains(target));
        states[number] = match &branch.action {
            Some(action) => {
                closure.reaching(closure.by(cx, action).into_iter().filter(goes_on).map(|(source, _)| source).collect())
            }
            None => closure.spinning(),
        };
    }
    Ok(tree.roots.iter().all(|root| states[*root as usize].contains(&system.initial())))
}

pub(crate) fn simulation(
    left: &mut dyn Lts,
    right: &mut dyn Lts,
    cx: &mut Context,
    pairs: &BTreeSet<(u32, u32)>,
    progressive: bool,
) -> Searched<bool> {
    let mut by_right: BTreeMap<u32, Vec<u32>> = BTreeMap::new();
    pairs.iter().for_each(|(left, right)| by_right.entry(*right).or_default().push(*left));
    for (partner, states) in by_right {
        let closure = Closure::of(right, cx, [partner]).map_err(Stop::on_right)?;
        let must_not_spin = progressive && !closure.spinning().contains(&partner);
        if must_not_spin && !Closure::of(left, cx, states.iter().copied())?.spinning().is_empty() {
            return Ok(false);
        }
        for state in states {
            for edge in edges_of(left, cx, state)? {
                let is_related = |answer: &u32| pairs.contains(&(edge.target, *answer));
                let is_answered = match edge.label {
                    HIDDEN => is_related(&partner) || closure.0.keys().any(is_related),
                    label => {
                        closure.0.values().flatten().any(|answer| answer.label == label && is_related(&answer.target))
                    }
                };
                if !is_answered {
                    return Ok(false);
                }
            }
        }
    }
    Ok(pairs.contains(&(left.initial(), right.initial())))
}

/// The executions must be real, and end in one state.
pub(crate) fn no_partner(left: &mut dyn Lts, cx: &mut Context, executions: &[Vec<Move>]) -> Searched<bool> {
    let mut ends = BTreeSet::new();
    for moves in executions {
        ends.insert(replay_from_start(left, cx, moves)?.map(|(_, end)| end));
    }
    Ok(ends.len() == 1 && !ends.contains(&None))
}

pub(crate) fn wrong_mark(
    left: &mut dyn Lts,
    right: &mut dyn Lts,
    cx: &mut Context,
    witness: &WrongMark,
) -> Searched<bool> {
    let Some((taken, _)) = replay_from_start(left, cx, &witness.moves)? else { return Ok(false) };
    let (mut states, mut marks) = (States::from([right.initial()]), BTreeMap::<u8, u32>::new());
    for edge in &taken {
        let count = marks.entry(edge.thread).or_default();
        if matches!(cx.labels.action(edge.label), Some(Action::Return { .. })) {
            match (std::mem::take(count), &witness.problem) {
                (1, _) => {}
                (0, problem) => return Ok(*problem == MarkProblem::Unmarked),
                (_, problem) => return Ok(*problem == MarkProblem::MarkedTwice),
            }
        }
        let labels = [(edge.label != HIDDEN).then_some(edge.label), (edge.marks > 0 && *count == 0).then_some(HIDDEN)];
        *count += u32::from(edge.marks);
        for label in labels.into_iter().flatten() {
            let fits = |answer: &Edge| answer.thread == edge.thread && answer.label == label;
            for state in std::mem::take(&mut states) {
                states.extend(
                    edges_of(right, cx, state)
                        .map_err(Stop::on_right)?
                        .into_iter()
                        .filter(fits)
                        .map(|answer| answer.target),
                );
            }
        }
    }
    Ok(states.is_empty())
}

pub(crate) fn backward_simulation(
    left: &mut dyn Lts,
    right: &mut dyn Lts,
    cx: &mut Context,
    partners: &dyn Fn(u32) -> Vec<u32>,
) -> Searched<bool> {
    let (mut waiting, mut seen) = (vec![left.initial()], States::from([left.initial()]));
    while let Some(state) = waiting.pop() {
        let before = Closure::of(right, cx, partners(state)).map_err(Stop::on_right)?;
        for edge in edges_of(left, cx, state)? {
            let arrivals: Vec<u32> = match text(cx, &edge) {
                Some(action) => before.by(cx, &action).into_iter().map(|(_, target)| target).collect(),
                None => before.0.keys().copied().collect(),
            };
            let (reached, wanted) = (Closure::of(right, cx, arrivals).map_err(Stop::on_right)?, partners(edge.target));
            if wanted.is_empty() || !wanted.iter().all(|partner| reached.0.contains_key(partner)) {
                return Ok(false);
            }
            waiting.extend(seen.insert(edge.target).then_some(edge.target));
        }
    }
    Ok(partners(left.initial()) == [right.initial()])
}
