//! Numbers and lists as sentences write them.

/// A count as reports write it, such as `1,234,567`.
pub fn grouped(number: u64) -> String {
    if number < 1000 { number.to_string() } else { format!("{},{:03}", grouped(number / 1000), number % 1000) }
}

/// "1 thread", "2 threads".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// The label of the future at `rank` among those that follow `parent`: A, then A1, then A1.1.
pub(crate) fn future_label(parent: &str, rank: usize) -> String {
    match parent.len() {
        0 if rank < 26 => char::from(b'A' + rank as u8).to_string(),
        0 => format!("Z′{}", rank - 25),
        1 => format!("{parent}{}", rank + 1),
        _ => format!("{parent}.{}", rank + 1),
    }
}

/// `text`, cut short after `most` characters.
pub(crate) fn clipped(text: &str, most: usize) -> String {
    text.char_indices().nth(most).map_or_else(|| text.to_owned(), |(cut, _)| format!("{}…", &text[..cut]))
}
