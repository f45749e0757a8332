//! Formats that other programs read and write.

pub mod aut;
pub mod jepsen;
pub mod link;
