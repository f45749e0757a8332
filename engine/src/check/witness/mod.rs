//! Turns what a reduced search found into small evidence in the user's own steps, and checks it.

mod allowance;
mod corridor;
pub(crate) mod fault;
mod json;
mod realize;
mod shrink;

pub(crate) use allowance::Allowance;
pub(crate) use corridor::Corridor;
pub(crate) use realize::{history_tree, missing_trace, realize_branch};
pub(crate) use shrink::shrink;
