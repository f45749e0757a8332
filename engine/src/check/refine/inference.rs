//! Infers fixed linearization points, and confirms them with `linearizes to`.
//!
//! Each place where an operation can wait is either before or after it takes effect, and no step leads from after to
//! before. The steps from before to after are the points. Each wrong guess gives an execution, and no later guess
//! labels all the places on that execution in the same way.

use super::marks;
use crate::base::storage::Tracked;
use crate::machine::Machine;
use crate::machine::lts::{Context, Edge, Lts, Searched, edges_of};
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;

const MOST_GUESSES: usize = 200;
const MOST_BACKTRACKING: usize = 2_000_000;

/// Where a thread waits: its method's entry, and the instruction. Both are 0 between operations.
pub(crate) type Place = (usize, usize);

const IDLE: Place = (0, 0);

pub(crate) struct Point {
    pub from: Place,
    pub to: Place,
    /// Every step from that place is a point.
    pub is_unconditional: bool,
}

/// The steps at which operations take effect; `None` if no choice of them was confirmed.
pub(crate) fn linearization_points(
    left: &mut Machine,
    right: &mut dyn Lts,
    cx: &mut Context,
) -> Searched<Option<Vec<Point>>> {
    let steps = steps_between_places(left, cx)?;
    let places: Vec<Place> =
        steps.iter().map(|(_, to)| *to).filter(|place| *place != IDLE).collect::<BTreeSet<_>>().into_iter().collect();
    let number: FxHashMap<Place, usize> = places.iter().copied().zip(0..).collect();
    // Each rule forbids some places to have these labels together; `true` is after.
    let rule_of = |(from, to): &(Place, Place)| match (*from, *to) {
        (IDLE, _) => None,
        (returning, IDLE) => Some(vec![(number[&returning], false)]),
        (from, to) => Some(vec![(number[&from], true), (number[&to], false)]),
    };
    let mut rules: Vec<Vec<(usize, bool)>> = steps.iter().filter_map(rule_of).collect();
    for _ in 0..MOST_GUESSES {
        let Some(is_after) = latest_labelling(places.len(), &rules) else { break };
        let after = |place: Place| number.get(&place).is_some_and(|place| is_after[*place]);
        let mut marking = |machine: &mut Machine, state: u32, edge: &Edge| {
            u8::from(!after(machine.place(state, edge.thread)) && after(machine.place(edge.target, edge.thread)))
        };
        let Some(wrong) = marks::wrong_mark(left, right, cx, &mut marking)? else {
            let always = |place: Place| place == IDLE || steps.iter().all(|(from, to)| *from != place || after(*to));
            let points = steps.iter().filter(|(from, to)| !after(*from) && after(*to));
            return Ok(Some(points.map(|&(from, to)| Point { from, to, is_unconditional: always(from) }).collect()));
        };
        let (mut state, mut visited) = (left.initial(), BTreeSet::new());
        for step in wrong.moves {
            state =
                edges_of(left, cx, state)?.iter().find(|edge| edge.as_move() == step).map_or(state, |edge| edge.target);
            visited.extend(number.get(&left.place(state, step.thread as u8)).copied());
        }
        rules.push(visited.into_iter().map(|place| (place, is_after[place])).collect());
    }
    Ok(None)
}

fn steps_between_places(machine: &mut Machine, cx: &mut Context) -> Searched<BTreeSet<(Place, Place)>> {
    let (mut steps, mut seen, mut waiting) =
        (BTreeSet::new(), Tracked::default(), Tracked::filled(1, machine.initial()));
    let mut count = 0;
    while let Some(state) = waiting.pop() {
        count += 1;
        cx.meter.stored(count)?;
        for edge in edges_of(machine, cx, state)? {
            steps.insert((machine.place(state, edge.thread), machine.place(edge.target, edge.thread)));
            if !std::mem::replace(seen.entry(edge.target, false), true) {
                waiting.push(edge.target);
            }
        }
    }
    Ok(steps)
}

/// The first labelling that breaks no rule, trying "before" first.
fn latest_labelling(places: usize, rules: &[Vec<(usize, bool)>]) -> Option<Vec<bool>> {
    let mut by_last_place = vec![Vec::new(); places];
    for rule in rules {
        by_last_place[rule.iter().map(|(place, _)| *place).max()?].push(rule);
    }
    let mut labels: Vec<bool> = Vec::new();
    for _ in 0..MOST_BACKTRACKING {
        let breaks = |rule: &&Vec<(usize, bool)>| rule.iter().all(|(place, label)| labels[*place] == *label);
        if labels.len().checked_sub(1).is_some_and(|last| by_last_place[last].iter().any(breaks)) {
            while labels.pop()? {}
            labels.push(true);
        } else if labels.len() == places {
            return Some(labels);
        } else {
            labels.push(false);
        }
    }
    None
}
