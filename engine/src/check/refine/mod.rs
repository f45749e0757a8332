//! The relations between two systems. Each is written once, against [`crate::machine::lts::Lts`].

pub(crate) mod backward;
mod divergence;
mod follower;
mod game;
mod greedy;
pub(crate) mod inference;
pub(crate) mod marks;
mod pairs;
pub(crate) mod probe;
pub(crate) mod reach;
mod route;
mod settling;
pub(crate) mod stuck;
pub(crate) mod trace;
mod tree;

pub(crate) use divergence::Divergence;
pub(crate) use follower::Follower;
pub(crate) use game::{Game, Patience};
pub(crate) use greedy::Greedy;
pub(crate) use settling::Settling;

pub(crate) use route::{Leg, Route, Taken};
pub(crate) use tree::{Branch, Reply, Tree, restored_actions};

use crate::machine::lts::{Context, Edge, Lts};

/// The two sides of a relation.
pub(crate) struct Sides<'s> {
    pub left: &'s mut dyn Lts,
    pub right: &'s mut dyn Lts,
}

impl Sides<'_> {
    pub fn initial(&self) -> (u32, u32) {
        (self.left.initial(), self.right.initial())
    }
}

/// The visible actions of `edges`, sorted, each once.
pub(crate) fn action_texts(edges: &[Edge], cx: &Context) -> Vec<String> {
    let actions: std::collections::BTreeSet<_> = edges.iter().filter_map(|edge| cx.labels.action(edge.label)).collect();
    let mut texts: Vec<String> = actions.into_iter().map(|action| action.text(cx.values)).collect();
    texts.sort();
    texts
}

/// The steps to `last`, where each entry holds the one that it was reached from, and by what step.
pub(crate) fn path_to<T: Copy>(arrivals: &[(u32, T)], last: u32) -> Vec<T> {
    let way_back = std::iter::successors(arrivals.get(last as usize), |(previous, _)| arrivals.get(*previous as usize));
    let mut steps: Vec<T> =
        way_back.filter(|(previous, _)| *previous != crate::base::storage::NONE).map(|(_, step)| *step).collect();
    steps.reverse();
    steps
}
