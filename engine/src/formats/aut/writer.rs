//! Writing a file.

use super::{Dialect, spelling};
use crate::machine::lts::Explicit;
use std::io;

/// Writes `system`, in large pieces, so `out` needs no buffer. Hidden labels become `tau`, and every label is written
/// in quotes just as it is: the format has no escapes, and a reader takes all that is between the outer quotes.
///
/// Gives sentences to show the user, about what would not be read back as it was: a visible label named `i` or `tau`
/// needs `--tau`, and a control character in a label is written as an escape, such as `\n`.
pub fn write(system: &Explicit, out: &mut impl io::Write) -> io::Result<Vec<String>> {
    write_for(None, system, out)
}

/// As [`write()`], but for the tools of `dialect` if there is one. What they cannot read in a label is spelled
/// otherwise, and the sentences say how.
pub fn write_for(dialect: Option<Dialect>, system: &Explicit, out: &mut impl io::Write) -> io::Result<Vec<String>> {
    const PIECE_BYTES: usize = 1 << 16;
    let (labels, notices) =
        dialect.map_or_else(|| spelling::plain(system), |dialect| spelling::in_dialect(system, dialect));
    let labels: Vec<String> = labels.iter().map(|label| format!(",\"{label}\",")).collect();
    let mut piece =
        format!("des ({},{},{})\n", system.initial, system.transitions.len(), system.state_count).into_bytes();
    for transition in &system.transitions {
        piece.push(b'(');
        push_number(&mut piece, transition.from);
        piece.extend_from_slice(labels[transition.label as usize].as_bytes());
        push_number(&mut piece, transition.to);
        piece.extend_from_slice(b")\n");
        if piece.len() >= PIECE_BYTES {
            out.write_all(&piece)?;
            piece.clear();
        }
    }
    out.write_all(&piece)?;
    Ok(notices)
}

/// The text that [`write()`] writes, and its sentences for the user.
pub fn to_string(system: &Explicit) -> (String, Vec<String>) {
    let mut bytes = Vec::new();
    let notices = write(system, &mut bytes).unwrap_or_default();
    (String::from_utf8(bytes).unwrap_or_default(), notices)
}

/// Several times faster than formatting, which would be most of the cost of writing.
fn push_number(out: &mut Vec<u8>, mut number: u32) {
    let start = out.len();
    loop {
        out.push(b'0' + (number % 10) as u8);
        number /= 10;
        if number == 0 {
            return out[start..].reverse();
        }
    }
}
