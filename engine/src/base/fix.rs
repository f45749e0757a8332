//! The edits that mend faults in a text.

use super::diagnostic::{Diagnostic, Span};
use serde::{Deserialize, Serialize};

/// Text that takes the place of a span, which is empty for an insertion.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Edit {
    /// What is replaced.
    pub span: Span,
    /// What it is replaced by.
    pub text: String,
}

impl Edit {
    /// Replaces `span`.
    pub fn new(span: Span, text: impl Into<String>) -> Edit {
        Edit { span, text: text.into() }
    }

    /// Inserts before the byte `at`.
    pub fn insertion(at: u32, text: impl Into<String>) -> Edit {
        Edit::new(Span { start: at, end: at }, text)
    }

    /// Whether the two cannot both be made, or their order would matter.
    fn conflicts(&self, other: &Edit) -> bool {
        self.span == other.span || self.span.start < other.span.end && other.span.start < self.span.end
    }

    /// The same change in pieces, around the words that stay as they are.
    fn pieces(&self, source: &str) -> Vec<Edit> {
        const LONGEST_COMPARED: usize = 200;
        let words = |text| str::split_inclusive(text, |c: char| !c.is_alphanumeric() && c != '_').flat_map(apart);
        let (old, new): (Vec<&str>, Vec<&str>) = (words(self.span.text(source)).collect(), words(&self.text).collect());
        let mut pieces = Vec::new();
        match old.len().max(new.len()) > LONGEST_COMPARED {
            true => pieces.push(self.clone()),
            false => differences(self.span.start, &old, &new, &mut pieces),
        }
        pieces
    }
}

/// Keeps the longest run of words that `old` and `new` share, and goes on at each side of it.
fn differences(start: u32, old: &[&str], new: &[&str], out: &mut Vec<Edit>) {
    let bytes = |words: &[&str]| words.iter().map(|word| word.len() as u32).sum::<u32>();
    let shared =
        |(from, to): (usize, usize)| (old[from..].iter().zip(&new[to..]).take_while(|(a, b)| a == b).count(), from, to);
    let starts = (0..old.len()).rev().flat_map(|from| (0..new.len()).rev().map(move |to| (from, to)));
    match starts.map(shared).max_by_key(|(length, ..)| *length) {
        Some((length, from, to)) if !old[from..][..length].concat().trim().is_empty() => {
            differences(start, &old[..from], &new[..to], out);
            differences(start + bytes(&old[..from + length]), &old[from + length..], &new[to + length..], out);
        }
        _ if old == new => {}
        _ => out.push(Edit::new(Span { start, end: start + bytes(old) }, new.concat())),
    }
}

/// A word, and the character that ends it.
fn apart(piece: &str) -> impl Iterator<Item = &str> {
    let word = piece.trim_end_matches(|c: char| !c.is_alphanumeric() && c != '_');
    [word, &piece[word.len()..]].into_iter().filter(|part| !part.is_empty())
}

/// A diagnostic with its fix, which may touch several places.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Problem {
    /// What is wrong. It has a [`Diagnostic::replacement`] only if that is the whole fix.
    pub diagnostic: Diagnostic,
    /// In source order, and without overlap. It is empty if no fix is safe.
    pub fix: Vec<Edit>,
}

impl From<Diagnostic> for Problem {
    fn from(diagnostic: Diagnostic) -> Problem {
        let fix = diagnostic.replacement.iter().map(|text| Edit::new(diagnostic.span, text)).collect();
        Problem { diagnostic, fix }
    }
}

/// The fixes that are more than a replacement, each by the span of its diagnostic.
#[derive(Default)]
pub(crate) struct Fixes(Vec<(Span, Vec<Edit>)>);

impl Fixes {
    pub fn add(&mut self, fault: Span, edits: impl IntoIterator<Item = Edit>) {
        if self.0.len() <= 2 * super::limits::MAX_DIAGNOSTICS {
            let mut edits = Vec::from_iter(edits);
            edits.sort_by_key(|edit| edit.span);
            self.0.push((fault, edits));
        }
    }

    pub fn attach(&self, diagnostic: Diagnostic) -> Problem {
        match self.0.iter().rfind(|(span, _)| *span == diagnostic.span && diagnostic.replacement.is_none()) {
            Some((_, fix)) => Problem { diagnostic, fix: fix.clone() },
            None => diagnostic.into(),
        }
    }
}

/// The fixes of as many problems as can be made at once, in source order.
pub(crate) fn together(source: &str, problems: &[Problem]) -> Vec<Edit> {
    let mut edits: Vec<Edit> = Vec::new();
    for problem in problems {
        if !problem.fix.iter().any(|edit| edits.iter().any(|taken| taken.conflicts(edit))) {
            edits.extend(problem.fix.iter().cloned());
        }
    }
    edits.sort_by_key(|edit| edit.span);
    edits.iter().flat_map(|edit| edit.pieces(source)).collect()
}

/// `source` after `edits`, which are in source order. One that overlaps an earlier one is left out.
pub fn apply(source: &str, edits: &[Edit]) -> String {
    let (mut mended, mut at) = (String::new(), 0);
    for Edit { span, text } in edits {
        if let Some(kept) = source.get(at..span.start as usize).filter(|_| source.get(span.range()).is_some()) {
            mended.extend([kept, text]);
            at = span.end as usize;
        }
    }
    mended + &source[at..]
}

/// Where `span` was before `edits`, and whether they left its text alone. `None` if it starts or ends in their text.
pub(crate) fn before(edits: &[Edit], span: Span) -> Option<(Span, bool)> {
    let (mut growth, mut shifts) = (0_i64, [0_i64; 2]);
    let mut is_untouched = true;
    for edit in edits {
        let start = i64::from(edit.span.start) + growth;
        let end = start + edit.text.len() as i64;
        growth += edit.text.len() as i64 - edit.span.range().len() as i64;
        let [from, to] = [span.start, span.end].map(i64::from);
        if end <= from {
            shifts = [growth; 2];
        } else if start >= to {
            break;
        } else if from <= start && end <= to && (from, to) != (start, end) {
            (shifts[1], is_untouched) = (growth, false);
        } else {
            return None;
        }
    }
    let [start, end] =
        [(span.start, shifts[0]), (span.end, shifts[1])].map(|(at, shift)| (i64::from(at) - shift) as u32);
    Some((Span { start, end }, is_untouched))
}
