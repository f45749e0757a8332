//! Packed tables for the searches. Each counts its bytes, so that a memory budget can be kept.

mod memo;
mod tables;
mod tracked;

pub(crate) use memo::Memo;
pub(crate) use tables::{Keys, Slices, Word, are_equal, mix};
pub(crate) use tracked::{Charge, Tracked, bytes_in_use};

/// Two numbers as one key.
#[inline]
pub(crate) fn pack(high: u32, low: u32) -> u64 {
    u64::from(high) << 32 | u64::from(low)
}

#[inline]
pub(crate) fn unpack(key: u64) -> (u32, u32) {
    ((key >> 32) as u32, key as u32)
}

/// Stands for "no entry" where an `Option<u32>` would double a table.
pub(crate) const NONE: u32 = u32::MAX;
