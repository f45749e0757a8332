//! How long and how large a search may be.

use crate::{Device, Message};
use js_sys::Date;
use lockstep_engine::base::budget::{Budget, Progress};
use serde::{Deserialize, Serialize};

const PROGRESS_EVERY_MS: f64 = 100.0;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Limits {
    pub seconds: f64,
    /// A time, as `Date.now()` gives it, that also ends the search. Jobs that share one share a budget.
    pub deadline: f64,
    /// The [`Device`] may allow less.
    pub bytes: u64,
}

impl Limits {
    /// For what the user asked for with a button, and can stop with one.
    pub const GENEROUS: Limits = Limits { seconds: f64::INFINITY, deadline: f64::INFINITY, bytes: u64::MAX };

    /// For what starts unasked, as when a link opens: 20 seconds for one search, and a minute for all that share this.
    pub fn automatic() -> Limits {
        Limits { seconds: 20.0, deadline: Date::now() + 60_000.0, bytes: Device::current().unasked }
    }

    pub fn budget(self) -> Budget {
        Budget { max_bytes: self.bytes.min(Device::current().asked), ..Budget::default() }
    }

    /// Starts the clock. The watcher also tells the page how the search is going.
    pub fn watcher(self) -> impl FnMut(Progress) -> bool {
        let mut told = Date::now();
        let end = self.deadline.min(told + self.seconds * 1000.0);
        move |progress| {
            let now = Date::now();
            if now - told >= PROGRESS_EVERY_MS {
                told = now;
                Message::Progress(progress).post();
            }
            now < end
        }
    }
}
