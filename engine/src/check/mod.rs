//! Deciding checks, and the evidence for each result.
//!
//! [`Checker`] runs the checks of a model, and [`compare`] relates two explicit systems. Each gives a
//! [`report::Report`], whose [`evidence`] a [`run::Run`] replays.

mod adversary;
pub mod attack;
pub(crate) mod checker;
pub mod evidence;
pub mod examine;
mod export;
pub mod growth;
pub mod history;
mod judgement;
pub mod players;
mod polish;
pub(crate) mod progress;
pub(crate) mod refine;
pub mod report;
pub mod run;
pub mod sizes;
mod validate;
pub(crate) mod witness;

pub use checker::{Checker, Named, Options, compare};
