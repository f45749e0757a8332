//! Labelled transition systems: explicit ones, and the interface that all checks are written against.

mod explicit;
mod indexed;
mod label;
mod system;

pub use explicit::{Explicit, Transition};
pub(crate) use indexed::Indexed;
pub(crate) use label::{Action, HIDDEN, Label, Labels, Permutation, Renaming};
pub(crate) use system::{Context, Edge, Lts, Searched, Stop, edges_of};
