//! How much memory the workers may take together. A phone ends a tab that takes far less than the phone has.

use serde::{Deserialize, Serialize};
use std::cell::Cell;

const MIB: u64 = 1 << 20;
const MOST_UNASKED: u64 = 512 * MIB;
const MOST_ASKED: u64 = 2048 * MIB;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Device {
    /// How many workers run checks. One more serves the views.
    pub checkers: usize,
    /// The bytes for each search that starts by itself.
    pub unasked: u64,
    /// The bytes for a search that the user asks for.
    pub asked: u64,
}

thread_local! {
    static CURRENT: Cell<Device> = const { Cell::new(Device { checkers: 2, unasked: MOST_UNASKED, asked: MOST_ASKED }) };
}

impl Device {
    /// `gibibytes` is the device's memory, which only some browsers tell.
    pub fn new(cores: usize, gibibytes: Option<f64>, is_handheld: bool) -> Device {
        let memory = |usual: f64| (gibibytes.unwrap_or(usual).clamp(1.0, 8.0) * 1024.0) as u64 * MIB;
        let (checkers, sum, asked) = match is_handheld {
            true => (2, memory(3.0) / 8, memory(3.0) / 6),
            false => (cores.clamp(2, 4), memory(8.0) / 3, memory(8.0) / 2),
        };
        Device { checkers, unasked: (sum / (checkers as u64 + 1)).min(MOST_UNASKED), asked: asked.min(MOST_ASKED) }
    }

    pub fn current() -> Device {
        CURRENT.get()
    }

    /// The page calls it once, and a worker with each request.
    pub fn adopt(self) {
        CURRENT.set(self);
    }
}
