//! What a check asks.

use super::diagnostic::Span;
use serde::{Deserialize, Serialize};

/// How two systems may be related.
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
    /// `max prob`
    MaxProb,
    /// `min prob`
    MinProb,
    /// `max mean`
    MaxMean,
    /// `min mean`
    MinMean,
    /// `satisfies`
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
        /// The implementation.
        left: String,
        /// The relation asked for.
        relation: Relation,
        /// The specification.
        right: String,
        /// The name after `under`.
        workload: Option<String>,
    },
    /// A question about a client that runs with an object.
    Client {
        /// The client's name.
        client: String,
        /// The object that it calls.
        object: String,
        /// What is asked.
        query: Query,
        /// The condition or expression, on one line.
        formula: String,
    },
}

/// What a model says about one of its checks, before it is run.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct CheckInfo {
    /// What it asks.
    pub question: Question,
    /// The title; or else the claim on one line, without `check` and `expect`.
    pub text: String,
    /// From the word `check` to the end of the `expect`.
    pub span: Span,
    /// The line on which it starts, counted from 1.
    pub line: u32,
    /// `holds`, `fails`, or a fraction in lowest terms.
    pub expect: Option<String>,
    /// How much the check covers, such as "3 threads, 5 operations".
    pub scope: String,
    /// A hash of the code that the check runs. An edit that keeps it keeps the verdict and the evidence.
    pub fingerprint: String,
}
