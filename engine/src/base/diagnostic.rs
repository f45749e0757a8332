//! Places in a source text, and messages about them.

use serde::{Deserialize, Serialize};

/// A range of UTF-8 byte offsets.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Span {
    /// The first byte.
    pub start: u32,
    /// The byte after the last.
    pub end: u32,
}

impl Span {
    /// The bytes from `start` up to, and without, `end`.
    pub fn new(start: usize, end: usize) -> Span {
        Span { start: start as u32, end: end as u32 }
    }

    /// The smallest span that covers both.
    pub fn to(self, other: Span) -> Span {
        Span { start: self.start.min(other.start), end: self.end.max(other.end) }
    }

    /// The offsets, for slicing a text.
    pub fn range(self) -> std::ops::Range<usize> {
        self.start as usize..self.end as usize
    }

    /// The covered text; empty if the span does not fit `source`.
    pub fn text(self, source: &str) -> &str {
        source.get(self.range()).unwrap_or("")
    }
}

/// Whether a diagnostic stops the model from compiling.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Severity {
    /// The model cannot be checked.
    Error,
    /// The model can be checked, but may not mean what its author thinks.
    Warning,
}

/// A fault in the user's text: where, what, and how to mend it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Diagnostic {
    /// An error or a warning.
    pub severity: Severity,
    /// The text at fault.
    pub span: Span,
    /// What is wrong, starting in lower case. Code stands between backticks.
    pub message: String,
    /// How to mend it.
    pub help: Option<String>,
    /// Text that mends the fault when it replaces `span`.
    pub replacement: Option<String>,
}

impl Diagnostic {
    /// An error without help.
    pub fn error(span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic { severity: Severity::Error, span, message: message.into(), help: None, replacement: None }
    }

    /// A warning without help.
    pub fn warning(span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic { severity: Severity::Warning, ..Diagnostic::error(span, message) }
    }

    /// The same, with advice on mending it.
    pub fn with_help(self, help: impl Into<String>) -> Diagnostic {
        Diagnostic { help: Some(help.into()), ..self }
    }

    /// The same, with text that mends the fault when it replaces the span.
    pub fn with_replacement(self, replacement: impl Into<String>) -> Diagnostic {
        Diagnostic { replacement: Some(replacement.into()), ..self }
    }

    /// Offers the candidate that `written` most likely misspells, if any is close.
    pub fn suggesting<'a>(self, written: &str, candidates: impl IntoIterator<Item = &'a str>) -> Diagnostic {
        match nearest(written, candidates) {
            Some(name) => self.with_help(format!("did you mean `{name}`?")).with_replacement(name),
            None => self,
        }
    }
}

/// The candidate that `written` most likely misspells. A slip keeps the first letter, unless it swaps two. Among short
/// words, one other letter already makes another word.
pub fn nearest<'a>(written: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    const LONGEST_COMPARED: usize = 64;
    let lowered = written.to_lowercase();
    let length = lowered.chars().count();
    let slips = |name: &str| {
        let name = name.to_lowercase();
        let distance = strsim::osa_distance(&lowered, &name);
        let is_swap = distance == 1 && strsim::levenshtein(&lowered, &name) == 2;
        let tolerance = match length {
            ..=1 => 0,
            2..=3 => usize::from(name.chars().count() != length),
            4..=6 => 1,
            _ => 2,
        };
        (is_swap || distance <= tolerance && name.chars().next() == lowered.chars().next()).then_some(distance)
    };
    candidates
        .into_iter()
        .filter(|name| *name != written && name.len().max(written.len()) <= LONGEST_COMPARED)
        .filter_map(|name| Some((slips(name)?, name)))
        .min()
        .map(|(_, name)| name)
}

/// Finds the line of a byte offset. A line ends at LF, CRLF or a lone CR.
#[derive(Clone, Debug)]
pub struct LineIndex {
    starts: Vec<u32>,
}

impl LineIndex {
    /// Indexes the lines of `source`.
    pub fn new(source: &str) -> LineIndex {
        let bytes = source.as_bytes();
        let ends_line = |at: &usize| bytes[*at] == b'\n' || (bytes[*at] == b'\r' && bytes.get(at + 1) != Some(&b'\n'));
        let later_starts = (0..bytes.len()).filter(ends_line).map(|at| at as u32 + 1);
        LineIndex { starts: std::iter::once(0).chain(later_starts).collect() }
    }

    /// The line that holds `offset`, counted from 1.
    pub fn line(&self, offset: u32) -> u32 {
        self.starts.partition_point(|start| *start <= offset) as u32
    }
}
