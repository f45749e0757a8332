//! Explores one system alone, for its run-time errors.

use crate::base::storage::{NONE, Tracked};
use crate::machine::lts::{Context, Edge, Lts, Searched, Stop};

/// Past this many states the search goes depth first, to reach errors that lie deep.
const BREADTH_FIRST_STATES: u32 = 100_000;

pub(crate) enum Exploration {
    /// No error is reachable. `deterministic`: no state has two transitions with the same visible actions.
    Sound { deterministic: bool },
    /// The labels on the way to a state that has a failing step.
    Faulty { labels: Vec<u32>, fault: Stop },
}

pub(crate) fn explore(system: &mut dyn Lts, cx: &mut Context) -> Searched<Exploration> {
    let mut arrivals = Tracked::default();
    *arrivals.entry(system.initial(), (NONE, NONE)) = (NONE, 0);
    let mut waiting = Tracked::filled(1, system.initial());
    let (mut front, mut seen, mut deterministic) = (0, 1, true);
    let mut edges = Vec::new();
    while front < waiting.len() {
        let state = if seen < BREADTH_FIRST_STATES {
            front += 1;
            waiting[front - 1]
        } else {
            waiting.pop().unwrap_or_default()
        };
        edges.clear();
        match system.successors(cx, state, &mut edges) {
            Err(fault @ Stop::Fault(..)) => {
                return Ok(Exploration::Faulty { labels: crate::check::refine::path_to(&arrivals, state), fault });
            }
            other => other?,
        }
        for edge in &edges {
            let arrival = arrivals.entry(edge.target, (NONE, NONE));
            if arrival.1 == NONE {
                *arrival = (state, edge.label);
                waiting.push(edge.target);
                seen += 1;
            }
        }
        deterministic = deterministic && is_deterministic(&mut edges, cx);
        cx.meter.stored(seen)?;
    }
    Ok(Exploration::Sound { deterministic })
}

fn is_deterministic(edges: &mut [Edge], cx: &Context) -> bool {
    let actions = |edge: &Edge| cx.labels.get(edge.label).actions;
    edges.sort_unstable_by_key(actions);
    edges.windows(2).all(|two| {
        actions(&two[0]) != actions(&two[1]) || (two[0].label, two[0].target) == (two[1].label, two[1].target)
    })
}
