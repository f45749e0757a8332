//! The call of a method that takes the most hidden steps: a longest path, on which only the caller's steps count.

use super::components::{Components, Graph};
use super::graph::{Hop, Part};
use crate::base::storage::{Keys, NONE, Tracked};
use crate::check::refine::path_to;
use crate::machine::lts::{Action, Context, Searched};
use crate::machine::value::Value;
use std::ops::Range;

pub(super) struct Found {
    pub steps: u32,
    /// The last of these makes the call.
    pub way_in: Vec<Hop>,
    pub rest: Vec<Hop>,
}

/// The states with a pending thread, the caller, singled out. The arrows by which it returns are closed.
struct Calls<'g>(Part<'g>);

impl Graph for Calls<'_> {
    fn exits(&self, node: u32) -> Range<u32> {
        self.0.exits(self.0.split(node).0)
    }

    fn target(&self, node: u32, exit: u32) -> Option<u32> {
        let (arrow, caller) = (self.0.arrow(exit), self.0.split(node).1);
        (!arrow.returns || u32::from(arrow.thread) != caller)
            .then(|| self.0.node(arrow.target, self.0.follow(arrow, caller)))
    }
}

impl Calls<'_> {
    /// The most steps that the caller can still take, if `exit` comes next.
    fn through(&self, node: u32, exit: u32, most: &[u32]) -> u32 {
        let arrow = self.0.arrow(exit);
        let own = if u32::from(arrow.thread) == self.0.split(node).1 { u32::from(arrow.hidden) } else { 0 };
        own + self.target(node, exit).map_or(0, |target| most[target as usize])
    }
}

/// `None` if the method is never called. No call of it may have a cycle with a step of its own.
pub(super) fn call_of(whole: Part, method: Value, cx: &mut Context) -> Searched<Option<Found>> {
    let (calls, mut components) = (Calls(whole), Components::new(whole.node_count(), &mut cx.meter)?);
    let (mut most, mut best) = (Tracked::filled(whole.node_count(), 0_u32), None::<(u32, Hop)>);
    let is_wanted = |action: Action| matches!(action, Action::Call { call, .. } if call.method == method);
    for (state, exit) in (0..whole.size).flat_map(|state| whole.exits(state).map(move |exit| (state, exit))) {
        let arrow = whole.arrow(exit);
        if !arrow.calls || !cx.labels.get(arrow.label).actions().any(is_wanted) {
            continue;
        }
        let caller = whole.node(state, arrow.thread.into());
        if let Some(pending) = calls.target(caller, exit) {
            components.search(&calls, pending, &mut cx.meter, |members| {
                // The members reach one another without a step of the caller, and still count 0 here.
                let ways = members.iter().flat_map(|node| calls.exits(*node).map(move |exit| (*node, exit)));
                let steps = ways.map(|(node, exit)| calls.through(node, exit, &most)).max().unwrap_or(0);
                members.iter().for_each(|node| most[*node as usize] = steps);
            })?;
        }
        let steps = calls.through(caller, exit, &most);
        if best.is_none_or(|(known, _)| steps > known) {
            best = Some((steps, (state, exit)));
        }
    }
    let Some((steps, (state, exit))) = best else { return Ok(None) };
    let way_in = path_to(&whole.arrivals(state), state).into_iter().chain([(state, exit)]).collect();
    let pending = calls.target(whole.node(state, whole.arrow(exit).thread.into()), exit);
    let rest = pending.map_or(Ok(Vec::new()), |pending| longest_from(&calls, pending, &most, cx))?;
    Ok(Some(Found { steps, way_in, rest }))
}

/// The fewest hops in which the caller takes all the steps that it can.
fn longest_from(calls: &Calls, start: u32, most: &[u32], cx: &mut Context) -> Searched<Vec<Hop>> {
    let (mut nodes, mut arrivals) = (Keys::default(), Tracked::filled(1, (NONE, (NONE, NONE))));
    nodes.intern(start.into());
    let mut point = 0;
    while point < nodes.count() && most[nodes.get(point) as usize] > 0 {
        let node = nodes.get(point) as u32;
        for exit in calls.exits(node).filter(|exit| calls.through(node, *exit, most) == most[node as usize]) {
            let hop = (calls.0.split(node).0, exit);
            match calls.target(node, exit) {
                None => return Ok(path_to(&arrivals, point).into_iter().chain([hop]).collect()),
                Some(target) if nodes.insert(target.into()).1 => arrivals.push((point, hop)),
                Some(_) => {}
            }
        }
        cx.meter.tick()?;
        point += 1;
    }
    Ok(path_to(&arrivals, point))
}
