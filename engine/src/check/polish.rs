//! Work on the evidence, which never costs the verdict.

use crate::machine::lts::{Context, Searched, Stop};

/// The ticks that each way of polishing gets, besides as many as the search itself took.
const POLISHING_TICKS: u64 = 600_000;

/// The result of work that only makes evidence smaller; `None` if it takes too long, or the budget ends first.
pub(super) fn polish<T>(
    cx: &mut Context,
    searched: u64,
    work: impl FnOnce(&mut Context) -> Searched<T>,
) -> Searched<Option<T>> {
    Ok(optional(cx, |cx| cx.attempt(POLISHING_TICKS.saturating_add(searched), work))?.flatten())
}

/// The result of work that only improves the evidence; `None` if the budget ended first.
pub(super) fn optional<T>(cx: &mut Context, work: impl FnOnce(&mut Context) -> Searched<T>) -> Searched<Option<T>> {
    match work(cx) {
        Err(Stop::Exhausted(_)) => {
            cx.meter.allow_grace();
            Ok(None)
        }
        done => done.map(Some),
    }
}
