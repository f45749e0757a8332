//! Finds the execution, in the user's own steps, that leads to a run-time error.

use crate::base::moves::Move;
use crate::base::storage::{Keys, NONE, Tracked, pack, unpack};
use crate::machine::lts::{Action, Context, Lts, Searched, Stop, edges_of};

/// The steps to a state of an unreduced system that has a failing step, along `actions` and at most one more call.
pub(crate) fn moves_to_fault(
    system: &mut dyn Lts,
    cx: &mut Context,
    actions: &[Action],
) -> Searched<Option<Vec<Move>>> {
    let (mut points, mut arrivals) = (Keys::default(), Tracked::filled(1, (NONE, Move { thread: 0, choice: 0 })));
    points.intern(pack(system.initial(), 0));
    let mut point = 0;
    while point < points.count() {
        let (state, done) = unpack(points.get(point));
        let edges = match edges_of(system, cx, state) {
            Err(Stop::Fault(..)) => return Ok(Some(crate::check::refine::path_to(&arrivals, point))),
            edges => edges?,
        };
        for edge in edges {
            let action = cx.labels.action(edge.label);
            let fits = |action: Action| {
                actions
                    .get(done as usize)
                    .map_or(done as usize == actions.len() && action.is_call(), |next| *next == action)
            };
            if action.is_none_or(fits) && points.insert(pack(edge.target, done + u32::from(action.is_some()))).1 {
                arrivals.push((point, edge.as_move()));
            }
        }
        point += 1;
    }
    Ok(None)
}
