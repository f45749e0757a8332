//! The budget of one command, and its progress on the terminal.

use crate::arguments::Bounds;
use indicatif::{HumanBytes, HumanCount, ProgressBar, ProgressStyle};
use lockstep_engine::{Budget, Progress};
use std::time::{Duration, Instant};

/// The memory that the program itself takes, which the searches cannot have.
const BASE_BYTES: u64 = 5 << 20;
const QUIET_START: Duration = Duration::from_millis(500);

pub struct Limits {
    pub budget: Budget,
    started: Instant,
    pub timeout: Option<Duration>,
    /// Draws only on a terminal.
    spinner: ProgressBar,
}

impl Limits {
    pub fn start(bounds: &Bounds) -> Limits {
        let bytes = bounds.max_memory.saturating_mul(1 << 20);
        let budget = Budget {
            max_states: bounds.max_states.unwrap_or(u64::MAX),
            max_bytes: bytes.saturating_sub(BASE_BYTES).max(bytes / 2),
        };
        let style = ProgressStyle::with_template("{spinner} {elapsed} {wide_msg}")
            .unwrap_or_else(|_| ProgressStyle::default_spinner());
        Limits {
            budget,
            started: Instant::now(),
            timeout: bounds.timeout,
            spinner: ProgressBar::new_spinner().with_style(style),
        }
    }

    pub fn has_time(&self) -> bool {
        self.timeout.is_none_or(|timeout| self.started.elapsed() < timeout)
    }

    /// Shows the progress of `task`, and ends it when the time is up.
    pub fn watcher(&self, task: &str) -> impl FnMut(Progress) -> bool {
        move |Progress { states, bytes }| {
            if !self.spinner.is_hidden() && self.started.elapsed() > QUIET_START {
                self.spinner.set_message(format!("{} states, {}: {task}", HumanCount(states), HumanBytes(bytes)));
                self.spinner.tick();
            }
            self.has_time()
        }
    }

    /// Hides the progress line while `print` runs.
    pub fn aside<T>(&self, print: impl FnOnce() -> T) -> T {
        if self.started.elapsed() > QUIET_START { self.spinner.suspend(print) } else { print() }
    }
}

impl Drop for Limits {
    fn drop(&mut self) {
        self.spinner.finish_and_clear();
    }
}
