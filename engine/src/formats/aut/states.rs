//! State numbers, which a file may choose freely, to the dense ones of an [`Explicit`].

use crate::machine::lts::Explicit;
use rustc_hash::FxHashMap;

/// A number below this stands for itself while the file is read. The codes from here up stand for larger numbers.
const FIRST_CODE: u32 = 1 << 31;

#[derive(Default)]
pub(super) struct States {
    greatest: u64,
    codes: FxHashMap<u64, u32>,
    large: Vec<u64>,
}

impl States {
    #[inline]
    pub(super) fn code(&mut self, number: u64) -> u32 {
        self.greatest = self.greatest.max(number);
        if number < FIRST_CODE.into() { number as u32 } else { self.large_code(number) }
    }

    #[cold]
    fn large_code(&mut self, number: u64) -> u32 {
        *self.codes.entry(number).or_insert_with(|| {
            self.large.push(number);
            FIRST_CODE.wrapping_add(self.large.len() as u32 - 1)
        })
    }

    pub(super) fn greatest(&self) -> u64 {
        self.greatest
    }

    pub(super) fn bytes_held(&self) -> usize {
        self.large.len() * size_of::<[u64; 5]>()
    }

    /// Counts the states of a system that is written in codes. If there are more numbers than its transitions could
    /// mention, it is renumbered, so that its size is never out of proportion to its file.
    pub(super) fn settle(self, system: &mut Explicit) {
        if self.large.is_empty() && self.greatest <= 2 * system.transitions.len() as u64 {
            system.state_count = self.greatest as u32 + 1;
            return;
        }
        let mut used: Vec<_> =
            system.transitions.iter().flat_map(|step| [step.from, step.to]).chain([system.initial]).collect();
        used.sort_unstable();
        used.dedup();
        let ends = system.transitions.iter_mut().flat_map(|step| [&mut step.from, &mut step.to]);
        for state in ends.chain([&mut system.initial]) {
            *state = used.partition_point(|code| code < state) as u32;
        }
        let number = |code: u32| code.checked_sub(FIRST_CODE).map_or(code.into(), |index| self.large[index as usize]);
        system.state_count = used.len() as u32;
        system.state_names = used.into_iter().map(|code| number(code).to_string()).collect();
    }
}
