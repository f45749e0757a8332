//! Ends a command that overruns its budget in a phase that the engine does not meter, such as parsing or layout.

use crate::arguments::Bounds;
use crate::failure::{Failure, Status};
use lockstep_engine::base::budget::Exhausted;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

const POLL: Duration = Duration::from_millis(4);
/// The watchdog allows this much more than the budget, so that a search stops first and reports how far it came.
const SLACK: f64 = 1.12;
/// Below these, starting the program would overrun the budget.
const LEAST_BYTES: f64 = (16 << 20) as f64;
const LEAST_SECONDS: f64 = 0.1;

type Handler = Box<dyn FnOnce(Exhausted) -> Result<Status, Failure> + Send>;

/// `None` while the command must not be interrupted.
static HANDLER: Mutex<Option<Handler>> = Mutex::new(None);

fn handler() -> MutexGuard<'static, Option<Handler>> {
    HANDLER.lock().unwrap_or_else(PoisonError::into_inner)
}

pub fn start(bounds: &Bounds) {
    let most_bytes = (bounds.max_memory as f64 * f64::from(1 << 20) * SLACK).max(LEAST_BYTES);
    let most_seconds =
        bounds.timeout.map_or(f64::INFINITY, |timeout| (timeout.as_secs_f64() * SLACK).max(LEAST_SECONDS));
    let started = Instant::now();
    on_overrun(|exhausted| Err(Failure::Exhausted(exhausted)));
    std::thread::spawn(move || {
        let exhausted = loop {
            std::thread::sleep(POLL);
            if started.elapsed().as_secs_f64() > most_seconds {
                break Exhausted::Time;
            }
            if resident_bytes() > most_bytes {
                break Exhausted::Memory;
            }
        };
        // The lock is kept, so that the command cannot start on its own result meanwhile.
        let mut armed = handler();
        if let Some(finish) = armed.take() {
            std::process::exit(finish(exhausted).unwrap_or_else(Failure::report).code().into());
        }
    });
}

fn resident_bytes() -> f64 {
    memory_stats::memory_stats().map_or(0.0, |usage| usage.physical_mem as f64)
}

/// Sets what is printed in place of the results that are still missing.
pub fn on_overrun(finish: impl FnOnce(Exhausted) -> Result<Status, Failure> + Send + 'static) {
    *handler() = Some(Box::new(finish));
}

/// After this, an overrun no longer ends the command, so that its result is printed whole.
pub fn disarm() {
    *handler() = None;
}
