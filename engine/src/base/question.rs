//! What a check asks.

use super::diagnostic::Span;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Relation {
    /// `refines`
    Trace,
    /// `strongly refines`
    Forward,
    /// `progressively refines`
    Progressive,
    /// `backward refines`
    Backward,
    /// `linearizes to`
    Marks,
}

/// What is asked of a client.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Query {
    MaxProb,
    MinProb,
    MaxMean,
    MinMean,
    Satisfies,
}

impl Query {
    /// The number asked for, in words, with `formula` between two of `quote`. `satisfies` asks for none.
    pub fn quantity(self, formula: &str, quote: &str) -> Option<String> {
        let bound = if matches!(self, Query::MaxProb | Query::MaxMean) { "greatest" } else { "least" };
        match self {
            Query::MaxProb | Query::MinProb if formula == "true" => Some(format!("{bound} chance of finishing")),
            Query::MaxProb | Query::MinProb => Some(format!("{bound} chance that {quote}{formula}{quote}")),
            Query::MaxMean | Query::MinMean => Some(format!("{bound} mean of {quote}{formula}{quote}")),
            Query::Satisfies => None,
        }
    }
}

/// A check as written. Objects are named as in the source, such as `Election(Counter) * Counter`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Question {
    /// `workload` is `None` for two drawn systems.
    Relates {
        left: String,
        relation: Relation,
        right: String,
        workload: Option<String>,
    },
    Client {
        client: String,
        object: String,
        query: Query,
        formula: String,
    },
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct CheckInfo {
    pub question: Question,
    /// The claim on one line, without `check` and `expect`.
    pub text: String,
    pub span: Span,
    pub line: u32,
    /// `holds`, `fails`, or a fraction in lowest terms.
    pub expect: Option<String>,
    /// How much the check covers, such as "3 threads, 5 operations".
    pub scope: String,
    /// A hash of the code that the check runs. An edit that keeps it keeps the verdict and the evidence.
    pub fingerprint: String,
}
