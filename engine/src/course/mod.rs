//! Exercises and their marking, and the gallery's table of verdicts.

pub mod exercise;
#[doc(hidden)]
pub mod verdict_table;
