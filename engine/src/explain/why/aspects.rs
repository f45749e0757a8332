//! What can be said of a state of the specification.

use super::claims::{Aspect, Reading};
use crate::check::run::{Run, Shown, Snapshot};
use crate::explain::names::Named;
use std::collections::BTreeMap;

/// Nodes are followed this far from a variable.
const LONGEST_PATH: usize = 3;

pub(super) type Readings = BTreeMap<Aspect, Reading>;

/// `pending` are the operations whose progress counts. A variable that is never read again is left out: states that
/// differ only there are one state, so its value is an accident.
pub(super) fn readings(run: &Run, pending: &[Named]) -> Readings {
    let (snapshot, mut readings) = (run.live_snapshot(), Readings::new());
    for cell in snapshot.regions.iter().flat_map(|region| &region.variables).flat_map(|variable| &variable.cells) {
        read(&snapshot, None, cell.name.clone(), &cell.value, LONGEST_PATH, &mut readings);
    }
    for (number, thread) in (0..).zip(&snapshot.threads) {
        for (name, value) in thread.locals.iter().chain(thread.frames.iter().flat_map(|frame| &frame.variables)) {
            read(&snapshot, Some(number), name.clone(), value, LONGEST_PATH, &mut readings);
        }
    }
    for operation in pending {
        let Some((span, _)) = snapshot.threads.get(operation.thread as usize).and_then(|thread| thread.at) else {
            continue;
        };
        let returning = run.options_of(operation.thread).into_iter().find(|step| step.action.is_some());
        let reading = match returning.and_then(|step| step.result) {
            Some(result) => Reading::Returning(result),
            None => Reading::At(span.start, run.place(span), run.excerpt(span)),
        };
        readings.insert(Aspect::Progress(operation.clone()), reading);
    }
    readings
}

/// Nodes are numbered by the execution, so a field is named by the way to it.
fn read(snapshot: &Snapshot, thread: Option<u32>, name: String, value: &Shown, depth: usize, readings: &mut Readings) {
    match value.nodes[..] {
        [] => _ = readings.insert(Aspect::Variable(thread, name), Reading::Value(value.text.clone())),
        [number] if depth > 0 && value.text == format!("n{number}") => {
            for (field, cell) in
                snapshot.nodes.iter().filter(|node| node.number == number).flat_map(|node| &node.fields)
            {
                read(snapshot, thread, format!("{name}.{field}"), &cell.value, depth - 1, readings);
            }
        }
        _ => {}
    }
}
