//! Tries for a forward simulation in which the specification always gives its first answer.
//!
//! Where operations take effect at their last step, that is one. With no choice to take back, the pairs can go in the
//! order of the calls made, so that a state is met first with the most calls left.

use super::pairs::Pairs;
use super::{Follower, Sides};
use crate::base::storage::Tracked;
use crate::machine::lts::{Context, Edge, Searched};

const PAIRS_AT_A_TIME: usize = 64;

pub(crate) struct Greedy {
    follower: Follower,
    pairs: Pairs,
    /// The pairs that wait with as many calls made as the current one, and those with one more.
    waiting: [Tracked<u32>; 2],
    next: usize,
    edges: Vec<Edge>,
}

impl Greedy {
    pub fn new(sides: &Sides, cx: &Context) -> Greedy {
        let (mut pairs, (left, right)) = (Pairs::default(), sides.initial());
        let waiting = [Tracked::filled(1, pairs.intern(left, right)), Tracked::default()];
        Greedy { follower: Follower::new(cx), pairs, waiting, next: 0, edges: Vec::new() }
    }

    /// Whether the first answers make a simulation. `None` once there are more than `most` pairs; it can then go on.
    pub fn solve(&mut self, sides: &mut Sides, cx: &mut Context, most: u32) -> Searched<Option<bool>> {
        while self.pairs.count() <= most {
            if let Some(holds) = self.advance(sides, cx)? {
                return Ok(Some(holds));
            }
        }
        Ok(None)
    }

    /// It returns often, since a browser optimizes a function only for its next call.
    #[inline(never)]
    fn advance(&mut self, sides: &mut Sides, cx: &mut Context) -> Searched<Option<bool>> {
        for _ in 0..PAIRS_AT_A_TIME {
            if self.next == self.waiting[0].len() {
                (self.waiting[0], self.next) = (std::mem::take(&mut self.waiting[1]), 0);
            }
            let Some(&pair) = self.waiting[0].get(self.next) else { return Ok(Some(true)) };
            self.next += 1;
            let (left, right) = self.pairs.states(pair);
            self.edges.clear();
            sides.left.successors(cx, left, &mut self.edges)?;
            for edge in &self.edges {
                let mut answer = self.follower.first_answer(sides.right, cx, right, edge.label)?;
                if answer.is_none() {
                    let answers = self.follower.answers(sides.right, cx, right, edge.label)?;
                    answer = self.follower.states(answers).first().copied();
                }
                let Some(answer) = answer else { return Ok(Some(false)) };
                let (known, next) = (self.pairs.count(), self.pairs.intern(edge.target, answer));
                if self.pairs.count() > known {
                    let is_call = cx.labels.get(edge.label).actions().any(|action| action.is_call());
                    self.waiting[usize::from(is_call)].push(next);
                }
            }
            cx.meter.stored(self.pairs.count())?;
        }
        Ok(None)
    }
}
