//! How positions are written. Links hold them, so version 1 never changes.
//!
//! A position is fields with full stops between them, and the first is the version. A move is its thread as a letter,
//! from `a`, and then its choice in digits unless that is 0. A capital before it counts 26 threads for `A`, 52 for `B`.

use crate::base::moves::Move;
use std::fmt::Write;

const VERSION: &str = "1";
const LETTERS: u32 = 26;

pub(super) const UNREADABLE: &str =
    "The position in this link is damaged, or comes from a newer Lockstep, so this starts from the beginning.";

/// What to say when only the first `fitting` moves of a position are possible.
pub(super) fn misfit(fitting: usize) -> String {
    format!("This execution no longer fits the model: step {} is not possible, so it stops before that.", fitting + 1)
}

pub(super) fn write_fields(fields: &[&str]) -> String {
    format!("{VERSION}.{}", fields.join("."))
}

/// The last field may hold full stops.
pub(super) fn read_fields<const N: usize>(position: &str) -> Option<[&str; N]> {
    let fields = position.strip_prefix(VERSION)?.strip_prefix('.')?;
    fields.splitn(N, '.').collect::<Vec<_>>().try_into().ok()
}

pub(super) fn write_moves(moves: &[Move]) -> String {
    let mut text = String::new();
    for Move { thread, choice } in moves {
        text.extend((thread / LETTERS).checked_sub(1).and_then(|rounds| char::from_u32('A' as u32 + rounds)));
        text.extend(char::from_u32('a' as u32 + thread % LETTERS));
        if *choice > 0 {
            let _ = write!(text, "{choice}");
        }
    }
    text
}

pub(super) fn read_moves(text: &str) -> Option<Vec<Move>> {
    let (mut moves, mut rounds): (Vec<Move>, u32) = (Vec::new(), 0);
    for letter in text.chars() {
        match letter {
            'A'..='Z' => rounds = letter as u32 - 'A' as u32 + 1,
            'a'..='z' => {
                let thread = std::mem::take(&mut rounds) * LETTERS + (letter as u32 - 'a' as u32);
                moves.push(Move { thread, choice: 0 });
            }
            _ => {
                let choice = &mut moves.last_mut()?.choice;
                *choice = choice.checked_mul(10)?.checked_add(letter.to_digit(10)?)?;
            }
        }
    }
    Some(moves)
}
