//! A cache of bounded size, which forgets an entry when another takes its slot.

use super::{NONE, Tracked, mix, unpack};

#[derive(Debug)]
pub(crate) struct Memo {
    /// The two halves of the key, and the value.
    slots: Tracked<[u32; 3]>,
    written: usize,
    most_slots: usize,
}

impl Memo {
    pub fn new(most_slots: usize) -> Memo {
        Memo { slots: Tracked::filled(64, [NONE; 3]), written: 0, most_slots }
    }

    #[inline]
    fn place(&self, key: u64) -> usize {
        (((mix(key) >> 32) * self.slots.len() as u64) >> 32) as usize
    }

    #[inline]
    pub fn get(&self, key: u64) -> Option<u32> {
        let [high, low, value] = self.slots[self.place(key)];
        ((high, low) == unpack(key)).then_some(value)
    }

    #[inline]
    pub fn set(&mut self, key: u64, value: u32) {
        self.written += 1;
        if self.written * 2 > self.slots.len() && self.slots.len() < self.most_slots {
            self.grow();
        }
        let (at, (high, low)) = (self.place(key), unpack(key));
        self.slots[at] = [high, low, value];
    }

    #[cold]
    fn grow(&mut self) {
        let larger = Tracked::filled((self.slots.len() * 2).min(self.most_slots), [NONE; 3]);
        for &slot in std::mem::replace(&mut self.slots, larger).iter().filter(|slot| slot[0] != NONE) {
            let at = self.place(super::pack(slot[0], slot[1]));
            self.slots[at] = slot;
        }
    }
}
