//! The specification's answers to the implementation's labels, remembered.

use crate::base::storage::{Memo, NONE, Slices, pack};
use crate::machine::lts::{Context, HIDDEN, Lts, Searched, Stop};

/// Lists of states are known by their numbers here.
pub(crate) struct Follower {
    lists: Slices<u32>,
    first: Memo,
    of_state: Memo,
    of_set: Memo,
    found: Vec<u32>,
    merged: Vec<u32>,
}

impl Follower {
    pub const EMPTY: u32 = 0;

    pub fn new(cx: &Context) -> Follower {
        let memo = || Memo::new(cx.meter.cache_entries(12, 1 << 21));
        let mut lists = Slices::default();
        lists.intern(&[]);
        Follower { lists, first: memo(), of_state: memo(), of_set: memo(), found: Vec::new(), merged: Vec::new() }
    }

    #[inline]
    pub fn states(&self, list: u32) -> &[u32] {
        self.lists.get(list)
    }

    /// The number of a sorted list.
    pub fn set_of(&mut self, states: &[u32]) -> u32 {
        self.lists.intern(states)
    }

    /// The answer that is cheapest to find, if there is one.
    #[inline]
    pub fn first_answer(
        &mut self,
        system: &mut dyn Lts,
        cx: &mut Context,
        state: u32,
        label: u32,
    ) -> Searched<Option<u32>> {
        if label == HIDDEN {
            return Ok(Some(state));
        }
        let key = pack(state, label);
        if let Some(answer) = self.first.get(key) {
            return Ok((answer != NONE).then_some(answer));
        }
        let answer = system.first_after(cx, state, cx.labels.get(label)).map_err(Stop::on_right)?;
        self.first.set(key, answer.unwrap_or(NONE));
        Ok(answer)
    }

    /// All answers of one state, those with fewer steps first.
    #[inline]
    pub fn answers(&mut self, system: &mut dyn Lts, cx: &mut Context, state: u32, label: u32) -> Searched<u32> {
        if let Some(list) = self.of_state.get(pack(state, label)) {
            return Ok(list);
        }
        self.found.clear();
        match label {
            HIDDEN => self.found.push(state),
            _ => system.after(cx, &[state], cx.labels.get(label), &mut self.found).map_err(Stop::on_right)?,
        }
        let list = self.lists.intern(&self.found);
        self.of_state.set(pack(state, label), list);
        Ok(list)
    }

    /// All answers of a set of states, as a set.
    #[inline]
    pub fn after(&mut self, system: &mut dyn Lts, cx: &mut Context, set: u32, label: u32) -> Searched<u32> {
        if label == HIDDEN {
            return Ok(set);
        }
        if let Some(next) = self.of_set.get(pack(set, label)) {
            return Ok(next);
        }
        self.merged.clear();
        if system.answers_are_small() {
            for member in 0..self.states(set).len() {
                let answers = self.answers(system, cx, self.states(set)[member], label)?;
                self.merged.extend_from_slice(self.lists.get(answers));
            }
        } else {
            system.after(cx, self.lists.get(set), cx.labels.get(label), &mut self.merged).map_err(Stop::on_right)?;
        }
        cx.meter.work(self.merged.len() / 16)?;
        self.merged.sort_unstable();
        self.merged.dedup();
        let next = self.lists.intern(&self.merged);
        self.of_set.set(pack(set, label), next);
        Ok(next)
    }
}
