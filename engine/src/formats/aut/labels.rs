//! Numbers for labels. Each way of writing a label is decoded once, and after that only looked up.

use rustc_hash::FxHashMap;

#[derive(Default)]
pub(super) struct Labels {
    by_bytes: FxHashMap<Box<[u8]>, u32>,
    by_text: FxHashMap<String, u32>,
    bytes_held: usize,
}

/// What a table spends on an entry besides its text: its slot, spare slots, and the allocator's header.
const ENTRY_BYTES: usize = 64;

impl Labels {
    #[inline]
    pub(super) fn known(&self, written: &[u8]) -> Option<u32> {
        self.by_bytes.get(written).copied()
    }

    pub(super) fn remember(&mut self, written: &[u8], number: u32) {
        self.bytes_held += ENTRY_BYTES + written.len();
        self.by_bytes.insert(written.into(), number);
    }

    pub(super) fn number(&mut self, text: &str) -> u32 {
        self.by_text.get(text).copied().unwrap_or_else(|| {
            let number = self.by_text.len() as u32;
            self.bytes_held += ENTRY_BYTES + text.len();
            self.by_text.insert(text.to_owned(), number);
            number
        })
    }

    pub(super) fn bytes_held(&self) -> usize {
        self.bytes_held
    }

    pub(super) fn into_texts(self) -> Vec<String> {
        let mut texts = vec![String::new(); self.by_text.len()];
        for (text, number) in self.by_text {
            texts[number as usize] = text;
        }
        texts
    }
}
