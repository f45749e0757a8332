//! What a scheduler can make of a client: probabilities, means and sets of outcomes.

mod linear;
mod oblivious;
mod optimum;
pub(crate) mod outcomes;
mod process;
pub(crate) mod scheduler;
mod scores;
mod unrolled;

pub(crate) use oblivious::Beliefs;
pub(crate) use optimum::{Goal, Optimum};
pub(crate) use process::Process;
pub(crate) use scores::Judge;
pub(crate) use unrolled::Unrolled;

use num_rational::BigRational;
use std::cmp::Ordering;

/// The library's own comparison recurses once for each term of a continued fraction, which a worker's stack cannot hold.
pub(crate) fn compare(a: &BigRational, b: &BigRational) -> Ordering {
    (a.numer() * b.denom()).cmp(&(b.numer() * a.denom()))
}
