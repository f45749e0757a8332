//! The pairs of a game, each with its status.
//!
//! Most left states only ever meet one right state. That pair is kept at the left state's own number, which takes no
//! hashing and less than half the room.

use crate::base::storage::{Keys, NONE, Tracked, pack, unpack};

/// Marks the number of a pair that is not the first of its left state.
const LATER: u32 = 1 << 31;

/// The status of a pair that has just been added.
pub(super) const UNSEEN: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct First {
    right: u32,
    status: u32,
}

#[derive(Default)]
pub(super) struct Pairs {
    firsts: Tracked<First>,
    later: Keys,
    later_statuses: Tracked<u32>,
    count: u32,
}

impl Pairs {
    /// The pair's number. The numbers are not dense.
    #[inline]
    pub fn intern(&mut self, left: u32, right: u32) -> u32 {
        let first = self.firsts.entry(left, First { right: NONE, status: UNSEEN });
        if first.right == NONE {
            first.right = right;
            self.count += 1;
        }
        if first.right == right {
            return left;
        }
        let (number, is_new) = self.later.insert(pack(left, right));
        if is_new {
            self.later_statuses.push(UNSEEN);
            self.count += 1;
        }
        LATER | number
    }

    pub fn find(&self, left: u32, right: u32) -> Option<u32> {
        if self.firsts.get(left as usize)?.right == right {
            return Some(left);
        }
        self.later.find(pack(left, right)).map(|number| LATER | number)
    }

    #[inline]
    pub fn states(&self, pair: u32) -> (u32, u32) {
        if pair < LATER { (pair, self.firsts[pair as usize].right) } else { unpack(self.later.get(pair - LATER)) }
    }

    #[inline]
    pub fn status(&mut self, pair: u32) -> &mut u32 {
        if pair < LATER {
            &mut self.firsts[pair as usize].status
        } else {
            &mut self.later_statuses[(pair - LATER) as usize]
        }
    }

    #[inline]
    pub fn count(&self) -> u32 {
        self.count
    }

    pub fn with_status(&self, wanted: u32) -> impl Iterator<Item = (u32, u32)> {
        let firsts = self.firsts.iter().map(|first| first.status).zip(0..);
        let all = firsts.chain(self.later_statuses.iter().copied().zip(LATER..));
        all.filter(move |(status, _)| *status == wanted).map(|(_, pair)| self.states(pair))
    }
}
