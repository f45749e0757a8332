//! Formats that other programs read and write.

pub mod aut;
pub mod link;
