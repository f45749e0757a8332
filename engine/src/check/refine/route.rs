//! The transitions that a search took to its refutation, in terms that an unreduced system understands.

use crate::machine::lts::{Action, Context, Edge, Renaming};

/// A transition of a system that may be reduced, in the names of its source.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Taken {
    pub edge: Edge,
    /// Its position among the thread's transitions that make the same call, or none. No renaming changes that.
    rank: usize,
}

impl Taken {
    /// The one at `position` among all the `edges` of a state.
    pub fn among(edges: &[Edge], position: usize, cx: &Context) -> Taken {
        let kind = |edge: &Edge| (edge.thread, cx.labels.get(edge.label).actions().find(|action| action.is_call()));
        let edge = edges[position];
        Taken { edge, rank: edges[..position].iter().filter(|earlier| kind(earlier) == kind(&edge)).count() }
    }
}

/// Consecutive steps of one thread, in the user's names.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Leg {
    pub thread: u8,
    pub call: Option<Action>,
    /// Which outcome, of the one step that may have several.
    pub outcome: usize,
    /// How many steps were merged into it.
    pub merged: u8,
    pub returns: bool,
}

impl Leg {
    /// `back` leads from the names of the transition's source to the user's.
    pub fn new(Taken { edge, rank }: Taken, back: Renaming, cx: &mut Context) -> Leg {
        let label = cx.labels.get(edge.label);
        Leg {
            thread: back.threads.apply(usize::from(edge.thread)) as u8,
            call: label.actions().find(|action| action.is_call()).map(|call| call.restore(back, cx.values)),
            outcome: rank,
            merged: edge.merged,
            returns: label.actions().any(|action| matches!(action, Action::Return { .. })),
        }
    }
}

/// Legs, each with those that may follow it. `None` spins. The last one is taken first.
pub(crate) type Route = Vec<(Option<Leg>, Vec<u32>)>;
