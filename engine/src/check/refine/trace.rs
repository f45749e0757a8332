//! Trace inclusion: each left state with the set of right states that its trace leads to, pruned by antichains.
//!
//! Pairs are expanded by the length of their trace, so the first missing trace is a shortest one. Among equals,
//! small sets go first, since they make larger ones needless.

use super::{Follower, Sides, Taken};
use crate::base::storage::{Keys, NONE, Tracked, pack};
use crate::machine::lts::{Context, Edge, Searched, edges_of};

/// A state's antichain stops growing here, so that searching it never dominates.
const LONGEST_ANTICHAIN: usize = 96;
/// Larger sets are ordered only roughly.
const EXACT_SIZES: usize = 32;
const PAIRS_AT_A_TIME: usize = 64;

#[derive(Clone, Copy)]
struct Pair {
    state: u32,
    set: u32,
    parent: u32,
}

/// What is known of a left state.
#[derive(Clone, Copy)]
struct Head {
    /// The latest pair of its antichain.
    latest: u32,
    /// The set with which a visible step last queued it.
    queued: u32,
}

const UNSEEN: Head = Head { latest: NONE, queued: NONE };

/// The pairs that wait with equally long traces, by the sizes of their sets.
#[derive(Default)]
struct Level(Vec<Tracked<Pair>>);

impl Level {
    fn push(&mut self, pair: Pair, size: usize) {
        let rank = if size < EXACT_SIZES { size } else { EXACT_SIZES + size.ilog2() as usize };
        if self.0.len() <= rank {
            self.0.resize_with(rank + 1, Tracked::default);
        }
        self.0[rank].push(pair);
    }
}

struct Search {
    follower: Follower,
    /// Each pair, with the one before it in its antichain.
    pairs: Tracked<(Pair, u32)>,
    heads: Tracked<Head>,
    /// The pairs that found their antichain full.
    overflow: Keys,
    /// This level, the one with an action more, and the one with two more.
    levels: [Level; 3],
    edges: Vec<Edge>,
}

/// The transitions along a trace that the right side lacks, looking only at traces of fewer than `below` actions.
pub(crate) fn missing_trace(sides: &mut Sides, cx: &mut Context, below: usize) -> Searched<Option<Vec<Taken>>> {
    let (pairs, heads, overflow, levels, edges) = Default::default();
    let mut search = Search { follower: Follower::new(cx), pairs, heads, overflow, levels, edges };
    let set = search.follower.set_of(&[sides.right.initial()]);
    search.levels[0].push(Pair { state: sides.left.initial(), set, parent: NONE }, 1);
    for _ in 1..below {
        for mut waiting in std::mem::take(&mut search.levels[0]).0 {
            while !waiting.is_empty() {
                if let Some((pair, last)) = search.advance(sides, cx, &mut waiting)? {
                    let mut path = search.path_to(sides, cx, pair)?;
                    path.push(last);
                    return Ok(Some(path));
                }
            }
        }
        if search.levels.iter().all(|level| level.0.is_empty()) {
            break;
        }
        search.levels.rotate_left(1);
    }
    Ok(None)
}

fn is_subset(small: &[u32], large: &[u32]) -> bool {
    let mut rest = large.iter();
    small.len() <= large.len() && small.iter().all(|wanted| rest.find(|state| *state >= wanted) == Some(wanted))
}

impl Search {
    /// Expands some of `waiting`. Gives a pair and a transition of it that the right side cannot match, if it meets one.
    ///
    /// It returns often, since a browser optimizes a function only for its next call.
    #[inline(never)]
    fn advance(
        &mut self,
        sides: &mut Sides,
        cx: &mut Context,
        waiting: &mut Tracked<Pair>,
    ) -> Searched<Option<(u32, Taken)>> {
        for _ in 0..PAIRS_AT_A_TIME {
            let Some(pair) = waiting.pop() else { break };
            let Some(parent) = self.admit(pair) else { continue };
            cx.meter.stored(self.pairs.count())?;
            self.edges.clear();
            sides.left.successors(cx, pair.state, &mut self.edges)?;
            for (position, edge) in self.edges.iter().enumerate() {
                let set = self.follower.after(sides.right, cx, pair.set, edge.label)?;
                if set == Follower::EMPTY {
                    return Ok(Some((parent, Taken::among(&self.edges, position, cx))));
                }
                let next = Pair { state: edge.target, set, parent };
                match cx.labels.get(edge.label).actions().count() {
                    0 => waiting.push(next),
                    _ if std::mem::replace(&mut self.heads.entry(next.state, UNSEEN).queued, set) == set => {}
                    actions => self.levels[actions].push(next, self.follower.states(set).len()),
                }
            }
        }
        Ok(None)
    }

    /// Stores the pair, unless one with the same state and no larger a set is stored already.
    #[inline]
    fn admit(&mut self, pair: Pair) -> Option<u32> {
        let head = self.heads.entry(pair.state, UNSEEN);
        let (mut link, mut length) = (head.latest, 0);
        while let Some(&(Pair { set, .. }, earlier)) = self.pairs.get(link as usize) {
            if set == pair.set || is_subset(self.follower.states(set), self.follower.states(pair.set)) {
                return None;
            }
            (link, length) = (earlier, length + 1);
        }
        let (number, earlier) = (self.pairs.count(), head.latest);
        if length < LONGEST_ANTICHAIN {
            head.latest = number;
        } else if !self.overflow.insert(pack(pair.state, pair.set)).1 {
            return None;
        }
        self.pairs.push((pair, earlier));
        Some(number)
    }

    fn path_to(&mut self, sides: &mut Sides, cx: &mut Context, last: u32) -> Searched<Vec<Taken>> {
        let (mut path, mut pair) = (Vec::new(), self.pairs[last as usize].0);
        while let Some(&(parent, _)) = self.pairs.get(pair.parent as usize) {
            let edges = edges_of(sides.left, cx, parent.state)?;
            let mut fitting: Vec<usize> = (0..edges.len()).filter(|at| edges[*at].target == pair.state).collect();
            fitting.sort_by_key(|at| cx.labels.get(edges[*at].label).actions().count());
            for position in fitting {
                if self.follower.after(sides.right, cx, parent.set, edges[position].label)? == pair.set {
                    path.push(Taken::among(&edges, position, cx));
                    break;
                }
            }
            pair = parent;
        }
        path.reverse();
        Ok(path)
    }
}
