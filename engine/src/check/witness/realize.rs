//! Finds the steps behind a tree of actions, with few steps and few context switches. The systems must be unreduced.

use super::Allowance;
use crate::base::moves::Move;
use crate::base::storage::{Charge, Keys, NONE, Slices, Tracked, pack, unpack};
use crate::check::evidence::{Branch, HistoryTree, MissingTrace, Segment};
use crate::check::refine::Sides;
use crate::check::refine::Tree;
use crate::check::refine::action_texts;
use crate::machine::lts::{Action, Context, Edge, HIDDEN, Label, Lts, Searched, Stop, edges_of};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

const STEP_COST: u64 = 2;
const SWITCH_COST: u64 = 3;

/// A segment, with the state in which it ends and the branches that follow it.
type Realized = (Segment, u32, Vec<u32>);

/// The steps by which `state` performs `first` and what follows it, up to a fork or a leaf.
///
/// A state that does not allow the branch gets no steps, which the validator then refuses.
pub(crate) fn realize_branch(
    system: &mut dyn Lts,
    cx: &mut Context,
    tree: &Tree,
    allowance: &mut Allowance,
    state: u32,
    first: u32,
) -> Searched<Realized> {
    let mut segment = Segment { branch: first, moves: Vec::new(), cycle_from: None, then: Vec::new() };
    // A point is a state, the branch that is next or was last, whether it was last, and the thread that moved last.
    let (mut points, mut arrivals, mut is_done) = (Slices::<u32>::default(), Tracked::default(), Tracked::default());
    let no_move = Move { thread: NONE, choice: 0 };
    let mut queue = BinaryHeap::from([Reverse((0, points.intern(&[state, first, 0, NONE]), NONE, no_move))]);
    let mut queue_bytes = Charge::default();
    while let Some(Reverse((cost, point, previous, step))) = queue.pop() {
        if std::mem::replace(is_done.entry(point, false), true) {
            continue;
        }
        *arrivals.entry(point, (NONE, no_move)) = (previous, step);
        let &[state, number, has_ended, last_thread] = points.get(point) else { continue };
        let branch = tree.branch(number);
        if has_ended == 1 || branch.action.is_none() {
            segment.moves = crate::check::refine::path_to(&arrivals, point);
            if branch.action.is_none() && allowance.allows(state, number) {
                let (steps, start) = allowance.divergence.lasso(system, cx, state)?;
                segment.cycle_from = Some((segment.moves.len() + start) as u32);
                segment.moves.extend(steps.iter().map(Edge::as_move));
            }
            return Ok((segment, state, branch.then.clone()));
        }
        for edge in edges_of(system, cx, state)? {
            let (next, has_ended) = match branch.then.as_slice() {
                _ if edge.label == HIDDEN && allowance.allows(edge.target, number) => (number, 0),
                then if cx.labels.action(edge.label) != branch.action || !allowance.allows_all(edge.target, then) => {
                    continue;
                }
                [only] => (*only, 0),
                _ => (number, 1),
            };
            let thread = u32::from(edge.thread);
            let cost = cost + STEP_COST + if thread == last_thread { 0 } else { SWITCH_COST };
            queue.push(Reverse((cost, points.intern(&[edge.target, next, has_ended, thread]), point, edge.as_move())));
        }
        queue_bytes.set(queue.capacity() * 24);
    }
    Ok((segment, state, Vec::new()))
}

pub(crate) fn history_tree(system: &mut dyn Lts, cx: &mut Context, tree: &Tree) -> Searched<HistoryTree> {
    let start = system.initial();
    let mut allowance = Allowance::new(system, cx, tree, start)?;
    let (mut wanted, mut segments, mut bytes) = (Keys::default(), Vec::new(), Charge::default());
    let starts = tree.roots.iter().map(|root| wanted.intern(pack(start, *root))).collect();
    while segments.len() < wanted.count() as usize {
        let (state, branch) = unpack(wanted.get(segments.len() as u32));
        let (segment, end, futures) = realize_branch(system, cx, tree, &mut allowance, state, branch)?;
        bytes.add(128 + segment.moves.len() * size_of::<Move>());
        segments.push(Segment {
            then: futures.iter().map(|future| wanted.intern(pack(end, *future))).collect(),
            ..segment
        });
    }
    let spelled = |branch: &crate::check::refine::Branch| Branch {
        action: branch.action.map(|action| action.text(cx.values)),
        then: branch.then.clone(),
    };
    Ok(HistoryTree {
        roots: tree.roots.clone(),
        branches: tree.branches.iter().map(spelled).collect(),
        starts,
        segments,
    })
}

pub(crate) fn missing_trace(sides: &mut Sides, cx: &mut Context, actions: &[Action]) -> Searched<MissingTrace> {
    let moves =
        history_tree(sides.left, cx, &Tree::line(actions))?.segments.pop().map_or(Vec::new(), |segment| segment.moves);
    let allowed = alternatives_to_last(sides.right, cx, actions).map_err(Stop::on_right)?;
    Ok(MissingTrace { trace: actions.iter().map(|action| action.text(cx.values)).collect(), moves, allowed })
}

fn alternatives_to_last(system: &mut dyn Lts, cx: &mut Context, actions: &[Action]) -> Searched<Vec<String>> {
    let Some((last, before)) = actions.split_last() else { return Ok(Vec::new()) };
    let mut states = vec![system.initial()];
    for action in before {
        let sources = std::mem::take(&mut states);
        system.after(cx, &sources, Label::of(*action), &mut states)?;
    }
    let (mut seen, mut visible) = (Keys::default(), Vec::new());
    while let Some(state) = states.pop() {
        if seen.insert(u64::from(state)).1 {
            for edge in edges_of(system, cx, state)? {
                match cx.labels.action(edge.label) {
                    None => states.push(edge.target),
                    Some(action) if action.thread() == last.thread() => visible.push(edge),
                    Some(_) => {}
                }
            }
        }
    }
    Ok(action_texts(&visible, cx))
}
