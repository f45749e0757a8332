//! Writing a file.

use crate::machine::lts::Explicit;
use crate::syntax::spelling::excerpt;
use std::io;

/// Writes `system`, in large pieces, so `out` needs no buffer. Hidden labels become `tau`, and every label is written
/// in quotes just as it is: the format has no escapes, and a reader takes all that is between the outer quotes.
///
/// Gives sentences to show the user, about what would not be read back as it was: a visible label named `i` or `tau`
/// needs `--tau`, and a control character in a label is written as an escape, such as `\n`.
pub fn write(system: &Explicit, out: &mut impl io::Write) -> io::Result<Vec<String>> {
    const PIECE_BYTES: usize = 1 << 16;
    let (labels, notices) = spell_labels(system);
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

/// What stands between the two states, for each label.
fn spell_labels(system: &Explicit) -> (Vec<String>, Vec<String>) {
    let labels = || system.labels.iter().zip(&system.hidden);
    let is_visible = |name: &str| labels().any(|(label, hidden)| !hidden && label == name);
    let mut tau = "tau".to_owned();
    while is_visible(&tau) {
        tau.push('_');
    }
    let mut notices = Vec::new();
    if let Some(label) = ["tau", "i"].into_iter().find(|label| is_visible(label)) {
        notices.push(format!(
            "the label `{label}` is visible here, but readers of `.aut` hide it; read this file with `--tau {tau}`"
        ));
    }
    if let Some((label, _)) = labels().find(|(label, hidden)| !**hidden && label.contains(needs_escape)) {
        notices.push(format!(
            "line breaks and control characters are written as escapes, as in `{}`",
            excerpt(&escaped(label))
        ));
    }
    let spell = |(label, hidden): (&String, &bool)| format!(",\"{}\",", escaped(if *hidden { &tau } else { label }));
    (labels().map(spell).collect(), notices)
}

/// These would end the line, or make the file look binary.
fn needs_escape(character: char) -> bool {
    character.is_control() && character != '\t'
}

fn escaped(label: &str) -> String {
    label.chars().map(|c| if needs_escape(c) { c.escape_default().to_string() } else { c.into() }).collect()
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
