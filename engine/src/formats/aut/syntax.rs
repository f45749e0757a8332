//! The two kinds of line, each read quickly if it is plain and with care if it is not.

use super::Cause;
use crate::syntax::spelling::{excerpt, is_double_quote, push_plain};

/// A transition whose label is still as written, with its quotes and the spaces around it.
pub(super) type Parts<L> = (u64, L, u64);

pub(super) struct Header {
    pub initial: u64,
    pub transitions: u64,
    pub states: u64,
}

/// Any number of this many digits fits in 64 bits.
const SAFE_DIGITS: usize = 19;

/// Splits a well-formed line of ASCII numbers and spaces. Tools do not escape what is inside a label, so the label is
/// whatever lies between the first comma and the last.
#[inline]
pub(super) fn plain_transition(line: &[u8]) -> Option<Parts<&[u8]>> {
    let inside = line.trim_ascii().strip_prefix(b"(")?.strip_suffix(b")")?.trim_ascii();
    let (mut from, mut start) = (0u64, 0);
    while let Some(digit @ 0..=9) = inside.get(start).map(|byte| byte.wrapping_sub(b'0')) {
        from = from.wrapping_mul(10).wrapping_add(digit.into());
        start += 1;
    }
    let rest = inside[start..].trim_ascii_start().strip_prefix(b",")?;
    let (mut to, mut weight, mut end) = (0u64, 1u64, rest.len());
    while let Some(digit @ 0..=9) = rest[..end].last().map(|byte| byte.wrapping_sub(b'0')) {
        to = to.wrapping_add(weight.wrapping_mul(digit.into()));
        weight = weight.wrapping_mul(10);
        end -= 1;
    }
    let label = rest[..end].trim_ascii_end().strip_suffix(b",")?;
    ((1..=SAFE_DIGITS).contains(&start) && (1..=SAFE_DIGITS).contains(&(rest.len() - end))).then_some((from, label, to))
}

/// `text` without invisible characters, with plain spaces and with composed accents.
pub(super) fn plain(text: &str) -> String {
    let mut plain = String::with_capacity(text.len());
    text.chars().for_each(|c| push_plain(&mut plain, c));
    plain
}

/// The three parts of `(a, b, c)`, of which only the middle may hold commas.
fn triple(text: &str) -> Option<[&str; 3]> {
    let (first, rest) = text.trim().strip_prefix('(')?.strip_suffix(')')?.split_once(',')?;
    let (middle, last) = rest.rsplit_once(',')?;
    Some([first, middle, last].map(str::trim))
}

fn after_keyword(line: &str) -> Option<&str> {
    line.split_at_checked("des".len()).filter(|(keyword, _)| keyword.eq_ignore_ascii_case("des")).map(|(_, rest)| rest)
}

pub(super) fn header(line: &str) -> Result<Header, Cause> {
    let fault = || Cause::NotAHeader(excerpt(line));
    let [initial, transitions, states] = after_keyword(line).and_then(triple).ok_or_else(fault)?;
    // The counts are only compared with the truth, so one that is too large to hold is simply wrong.
    let count = |text: &str| is_number(text).then(|| text.parse().unwrap_or(u64::MAX)).ok_or_else(fault);
    Ok(Header { initial: state(initial)?, transitions: count(transitions)?, states: count(states)? })
}

pub(super) fn transition(line: &str) -> Result<Parts<&str>, Cause> {
    if after_keyword(line).and_then(triple).is_some() {
        return Err(Cause::SecondHeader);
    }
    let [from, label, to] = triple(line).ok_or_else(|| Cause::NotATransition(excerpt(line)))?;
    Ok((state(from)?, label, state(to)?))
}

fn is_number(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

fn state(text: &str) -> Result<u64, Cause> {
    if text.contains('/')
        && text.split_whitespace().count() > 1
        && text.split([' ', '\t', '/']).all(|part| part.is_empty() || is_number(part))
    {
        return Err(Cause::Probabilistic);
    }
    text.parse().ok().filter(|_| is_number(text)).ok_or_else(|| Cause::NotAState(excerpt(text)))
}

/// The text of a label. A bare one must look like one, so that a line with a part too many is not misread.
pub(super) fn label(written: &str) -> Result<&str, Cause> {
    let written = written.trim();
    let text = match written.strip_prefix(is_double_quote) {
        Some(rest) => rest.strip_suffix(is_double_quote).filter(|text| !joins_transitions(text)),
        None => Some(written).filter(|text| is_bare_label(text)),
    };
    text.ok_or_else(|| Cause::NotALabel(excerpt(written)))
}

/// Whether quoted text is really the middle of `(0, "a", 1) (1, "b", 2)`.
fn joins_transitions(text: &str) -> bool {
    let is_seam =
        |between: &str| between.chars().filter(|c| !c.is_whitespace() && !c.is_ascii_digit()).eq(",)(,".chars());
    text.split(is_double_quote).skip(1).any(is_seam)
}

fn is_bare_label(text: &str) -> bool {
    let depth = text.chars().try_fold(0usize, |depth, c| match c {
        '(' | '[' | '{' => Some(depth + 1),
        ')' | ']' | '}' => depth.checked_sub(1),
        ',' if depth == 0 => None,
        _ => Some(depth),
    });
    depth == Some(0) && !text.is_empty() && text.matches(is_double_quote).count().is_multiple_of(2)
}
