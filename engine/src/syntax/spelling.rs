//! Which characters count as which, and how names and quoted text are read and written.

use super::accents::{is_mark, push_composed};
use std::borrow::Cow;
use std::fmt::Write;

pub(crate) fn is_line_end(c: char) -> bool {
    matches!(c, '\n' | '\r' | '\u{85}' | '\u{2028}' | '\u{2029}')
}

/// Byte-order marks, zero-width characters, soft hyphens, direction marks and DOS's end-of-file mark.
pub(crate) fn is_invisible(c: char) -> bool {
    matches!(c, '\u{1a}' | '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2060}'..='\u{2069}')
        || matches!(c, '\u{fe00}'..='\u{fe0f}' | '\u{feff}')
}

pub(crate) fn is_double_quote(c: char) -> bool {
    matches!(c, '"' | '“' | '”' | '„' | '‟' | '＂')
}

pub(crate) fn is_single_quote(c: char) -> bool {
    matches!(c, '\'' | '‘' | '’' | '′' | '`')
}

/// The ASCII character that a typeset one stands for, or else `c`.
pub(crate) fn fold(c: char) -> char {
    const LETTERS: &[u8; 52] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz";
    match c {
        '\0'..='\x7f' => c,
        '−' | '\u{2010}'..='\u{2015}' => '-',
        '×' | '∗' | '·' | '⋅' => '*',
        '∕' => '/',
        '∣' => '|',
        'ℎ' => 'h',
        '！'..='～' => char::from((c as u32 - 0xfee0) as u8),
        // The bold, italic and other alphabets of mathematics, which PDFs use for variables.
        '\u{1d400}'..='\u{1d6a3}' => char::from(LETTERS[(c as usize - 0x1d400) % LETTERS.len()]),
        '𝜏' => 'τ',
        _ => c,
    }
}

pub(crate) fn starts_name(c: char) -> bool {
    c.is_alphabetic() || c == '_'
}

pub(crate) fn continues_name(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || is_mark(c)
}

/// The one spelling of a word or number, however it was typeset or saved.
pub(crate) fn word(written: &str) -> Cow<'_, str> {
    if written.bytes().all(|byte| byte.is_ascii_graphic()) {
        return Cow::Borrowed(written);
    }
    let mut word = String::with_capacity(written.len());
    for c in written.chars().filter(|c| !is_invisible(*c)).map(fold) {
        match c {
            'ﬀ' => word.push_str("ff"),
            'ﬁ' => word.push_str("fi"),
            'ﬂ' => word.push_str("fl"),
            'ﬃ' => word.push_str("ffi"),
            'ﬄ' => word.push_str("ffl"),
            '∈' => word.push_str("in"),
            '⊥' => word.push_str("null"),
            '∀' => word.push_str("forall"),
            '∃' => word.push_str("exists"),
            _ => push_composed(&mut word, c),
        }
    }
    Cow::Owned(word)
}

/// Whether `text`, written without quotes, is read back as one word with this very spelling.
pub fn is_name(text: &str) -> bool {
    text.starts_with(starts_name) && text.chars().all(continues_name) && word(text) == text
}

/// Writes `text` in quotes, so that the parser reads back exactly `text`.
pub fn quote(text: &str) -> String {
    let mut quoted = String::from('"');
    for c in text.chars() {
        match c {
            '"' | '\\' => quoted.extend(['\\', c]),
            '\n' => quoted.push_str("\\n"),
            '\r' => quoted.push_str("\\r"),
            '\t' => quoted.push_str("\\t"),
            _ if c.is_control() || is_invisible(c) || is_mark(c) || (c.is_whitespace() && c != ' ') => {
                let _ = write!(quoted, "\\u{{{:x}}}", c as u32);
            }
            _ => quoted.push(c),
        }
    }
    quoted + "\""
}

/// The value of a text token. An escape that means nothing is kept as written, and its offset given to `bad_escape`.
pub(crate) fn unquote(written: &str, mut bad_escape: impl FnMut(usize)) -> String {
    let mut text = String::new();
    let mut at = written.chars().next().map_or(0, char::len_utf8);
    let end = written.char_indices().next_back().map_or(0, |(last, _)| last);
    while let Some(c) = written.get(at..end).and_then(|rest| rest.chars().next()) {
        at += c.len_utf8();
        match c {
            '\\' => match escape(&written[at..end]) {
                Some((meant, length)) => {
                    text.push(meant);
                    at += length;
                }
                None => {
                    bad_escape(at - 1);
                    text.push(c);
                }
            },
            _ => push_plain(&mut text, c),
        }
    }
    text
}

/// Appends a character of a label, so that labels that look alike are alike, however an editor saved them.
pub(crate) fn push_plain(text: &mut String, c: char) {
    match c {
        _ if is_invisible(c) => {}
        _ if c.is_whitespace() && !c.is_ascii() => text.push(' '),
        _ => push_composed(text, c),
    }
}

/// Reads what follows a backslash: the character meant, and the bytes used.
fn escape(rest: &str) -> Option<(char, usize)> {
    match rest.chars().next()? {
        'n' => Some(('\n', 1)),
        'r' => Some(('\r', 1)),
        't' => Some(('\t', 1)),
        'u' => {
            let digits = rest.strip_prefix("u{")?;
            let length = digits.bytes().take(7).position(|byte| byte == b'}')?;
            let code = u32::from_str_radix(&digits[..length], 16).ok()?;
            Some((char::from_u32(code)?, length + "u{}".len()))
        }
        c if c == '\\' || c == '\'' || is_double_quote(c) => Some((c, c.len_utf8())),
        _ => None,
    }
}

/// The start of `text`, short enough for a message.
pub(crate) fn excerpt(text: &str) -> String {
    const LONGEST: usize = 40;
    let mut shown: String = text.chars().take(LONGEST).map(|c| if c.is_control() { ' ' } else { c }).collect();
    if text.chars().nth(LONGEST).is_some() {
        shown.push('…');
    }
    shown
}

/// How a state or a label is written in an `lts`: in quotes only where it needs them.
pub fn spell(text: &str) -> String {
    let is_number = !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    if is_number || is_name(text) { text.to_owned() } else { quote(text) }
}
