//! Places for states that have none: columns by distance from the initial state.

use super::geometry::Point;
use super::scene::{label_frame, state_frame};
use crate::machine::lts::Explicit;
use std::collections::VecDeque;

const ROW_HEIGHT: f64 = 100.0;
/// The length of an arrow apart from its label.
const COLUMN_GAP: f64 = 70.0;

/// A place for each state. Those that `given` has are kept, and the others are laid out below them. `given` may be
/// shorter than the states, or empty.
pub fn positions(system: &Explicit, given: &[Option<(i32, i32)>]) -> Vec<(i32, i32)> {
    let given = |state: usize| given.get(state).copied().flatten();
    let count = system.state_count as usize;
    let mut columns = columns(system);
    columns.iter_mut().for_each(|column| column.retain(|state| given(*state).is_none()));
    columns.retain(|column| !column.is_empty());
    let tallest = columns.iter().map(Vec::len).max().unwrap_or(0);
    let placed = || (0..count).filter_map(given);
    let top = placed().map(|(_, y)| f64::from(y) + ROW_HEIGHT).reduce(f64::max).unwrap_or(0.0);
    let mut x = placed().map(|(x, _)| f64::from(x)).reduce(f64::min).unwrap_or(0.0);

    let label_radii: Vec<_> = system.labels.iter().map(|label| label_frame(label, Point::default()).radius.x).collect();
    let mut widest_label = vec![0.0f64; count];
    for (end, label) in system.transitions.iter().flat_map(|step| [(step.from, step.label), (step.to, step.label)]) {
        widest_label[end as usize] = widest_label[end as usize].max(label_radii[label as usize]);
    }
    let mut positions: Vec<_> = (0..count).map(|state| given(state).unwrap_or_default()).collect();
    for (index, column) in columns.iter().enumerate() {
        let radius = |state: &usize| {
            state_frame(&system.state_name(*state as u32), Point::default()).radius.x + widest_label[*state]
        };
        let half_width = column.iter().map(radius).fold(0.0, f64::max) + COLUMN_GAP / 2.0;
        x += if index == 0 { 0.0 } else { half_width };
        for (row, state) in column.iter().enumerate() {
            let y = top + (row as f64 + (tallest - column.len()) as f64 / 2.0) * ROW_HEIGHT;
            positions[*state] = (x as i32, y as i32);
        }
        x += half_width;
    }
    positions
}

/// A place for each state, in rows by distance from the initial state.
pub(super) fn downwards(system: &Explicit) -> Vec<(i32, i32)> {
    const ROW_GAP: f64 = 84.0;
    let labels = system.labels.iter().map(|label| label_frame(label, Point::default()));
    let states = (0..system.state_count).map(|state| state_frame(&system.state_name(state), Point::default()));
    let pitch = 2.0 * labels.chain(states).map(|frame| frame.radius.x).fold(0.0, f64::max) + COLUMN_GAP / 2.0;
    let mut positions = vec![(0, 0); system.state_count as usize];
    for (row, states) in columns(system).iter().enumerate() {
        for (place, state) in states.iter().enumerate() {
            let x = (place as f64 - states.len() as f64 / 2.0) * pitch;
            positions[*state] = (x as i32, (row as f64 * ROW_GAP) as i32);
        }
    }
    positions
}

/// The states by their distance from the initial one, or else from the first that it does not reach. Within a column
/// they are in the order of discovery, which keeps the children of one state together and in their parents' order.
fn columns(system: &Explicit) -> Vec<Vec<usize>> {
    let count = system.state_count as usize;
    let mut steps = system.transitions.clone();
    steps.sort_by_key(|step| step.from);
    let mut columns: Vec<Vec<usize>> = Vec::new();
    let mut is_found = vec![false; count];
    for root in [system.initial as usize].into_iter().chain(0..count).filter(|root| *root < count) {
        let mut queue = VecDeque::from([(root, 0)]);
        while let Some((state, distance)) = queue.pop_front() {
            if std::mem::replace(&mut is_found[state], true) {
                continue;
            }
            columns.resize(columns.len().max(distance + 1), Vec::new());
            columns[distance].push(state);
            let outgoing = steps[steps.partition_point(|step| (step.from as usize) < state)..].iter();
            queue.extend(
                outgoing.take_while(|step| step.from as usize == state).map(|step| (step.to as usize, distance + 1)),
            );
        }
    }
    columns
}
