//! What a check found.

use super::evidence::Evidence;
use crate::base::diagnostic::Diagnostic;
use serde::{Deserialize, Serialize};

/// The kind of a result.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    /// True under the check's workload, and no run-time error is reachable.
    Holds,
    /// False, with evidence.
    Fails,
    /// A budget ran out, or the question has no answer.
    Unknown,
    /// A run-time error is reachable.
    Error,
    /// The check asks for a number, which is in [`Report::value`].
    Value,
}

impl Verdict {
    /// The word that `expect` and JSON use.
    pub fn as_str(self) -> &'static str {
        match self {
            Verdict::Holds => "holds",
            Verdict::Fails => "fails",
            Verdict::Unknown => "unknown",
            Verdict::Error => "error",
            Verdict::Value => "value",
        }
    }
}

/// The result of one check.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Report {
    /// The kind of the result.
    pub verdict: Verdict,
    /// With [`Verdict::Value`]: a fraction in lowest terms, or [`UNBOUNDED`].
    pub value: Option<String>,
    /// The result in a few words, such as "Treiber is strongly linearizable".
    pub headline: String,
    /// Sentences that qualify it: the workload that a success speaks for, or why there is no answer.
    pub notes: Vec<String>,
    /// With [`Verdict::Error`]: the place and the cause. After an edit the place is out of date.
    pub error: Option<Diagnostic>,
    /// With [`Verdict::Unknown`]: the bound that was reached, if that is the reason.
    pub exhausted: Option<crate::base::budget::Exhausted>,
    /// What backs the result.
    pub evidence: Evidence,
    /// The states, or pairs of states, that the search stored.
    pub states: u64,
    /// The most memory that the tables of the search were seen to take.
    pub bytes: u64,
}

/// What starts each of a report's notes that is a warning.
pub const WARNING: &str = "Warning: ";

/// The [`Report::value`] of `max steps of`, where one call can take steps without end.
pub const UNBOUNDED: &str = "unbounded";

impl Report {
    /// The notes that say why a `holds` may mean less than it seems to, each without its [`WARNING`].
    pub fn warnings(&self) -> impl Iterator<Item = &str> {
        self.notes.iter().filter_map(|note| note.strip_prefix(WARNING))
    }

    /// The result where the budget ended outside a search.
    pub fn unknown(headline: impl Into<String>, exhausted: crate::base::budget::Exhausted) -> Report {
        Report {
            verdict: Verdict::Unknown,
            value: None,
            headline: headline.into(),
            notes: vec![format!("No verdict was reached before {exhausted}.")],
            error: None,
            exhausted: Some(exhausted),
            evidence: Evidence::None,
            states: 0,
            bytes: 0,
        }
    }

    /// Whether the result is the expected one; `None` if nothing is expected, or nothing was decided.
    pub fn meets(&self, expect: Option<&str>) -> Option<bool> {
        match self.verdict {
            Verdict::Unknown | Verdict::Error => None,
            Verdict::Value => expect.map(|expected| Some(expected) == self.value.as_deref()),
            Verdict::Holds | Verdict::Fails => expect.map(|expected| expected == self.verdict.as_str()),
        }
    }
}
