//! The calls that one thread of a workload makes.

use crate::machine::value::Call;
use std::sync::Arc;

/// A run of calls, each any of `calls`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Stretch {
    /// How many calls the thread has made when the run ends.
    pub until: u32,
    pub calls: Arc<[Call]>,
}

/// A thread's place in its script is the number of calls that it has made, which goes back with each round of `forever`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Script {
    pub stretches: Vec<Stretch>,
    /// The place at which each round of `forever` starts.
    pub repeats_from: Option<u32>,
}

impl Script {
    /// The calls up to the end, or to the end of the first round of `forever`.
    pub fn length(&self) -> u32 {
        self.stretches.last().map_or(0, |last| last.until)
    }

    /// The calls that may be made at `place`, and the place after any of them.
    #[inline]
    pub fn calls_at(&self, place: u32) -> (&[Call], u32) {
        let stretch = self.stretches.get(self.stretches.partition_point(|stretch| stretch.until <= place));
        let next = self.repeats_from.filter(|_| place + 1 == self.length()).unwrap_or(place + 1);
        (stretch.map_or(&[], |stretch| &stretch.calls), next)
    }

    /// The script cut off after `calls` calls, unless it ends, or starts its second round, by then.
    pub fn shortened(&self, calls: u32) -> Script {
        if self.length() <= calls {
            return self.clone();
        }
        let mut stretches = self.stretches[..=self.stretches.partition_point(|stretch| stretch.until < calls)].to_vec();
        stretches.iter_mut().for_each(|stretch| stretch.until = stretch.until.min(calls));
        Script { stretches, repeats_from: None }
    }

    /// Whether an idle thread may stop for good at `place`: at the end, or before a round of `forever`.
    pub fn may_rest_at(&self, place: u32) -> bool {
        self.repeats_from == Some(place) || self.calls_at(place).0.is_empty()
    }
}
