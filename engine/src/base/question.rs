//! What a check asks.

use super::diagnostic::Span;
use super::moves::Side;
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

impl Relation {
    /// How a check writes it.
    pub fn words(self) -> &'static str {
        match self {
            Relation::Trace => "refines",
            Relation::Forward => "strongly refines",
            Relation::Progressive => "progressively refines",
            Relation::Backward => "backward refines",
            Relation::Marks => "linearizes to",
        }
    }
}

/// A progress condition (Herlihy and Shavit, *On the Nature of Progress*, OPODIS 2011).
///
/// Each rules out the infinite executions in which a pending thread keeps stepping, or waiting, and never returns. They
/// differ in what the other threads may do meanwhile.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Condition {
    /// The others may do anything.
    WaitFree,
    /// None of them returns.
    LockFree,
    /// None of them steps.
    ObstructionFree,
    /// Each of them keeps stepping, or rests.
    StarvationFree,
    /// Each of them keeps stepping, or rests, and none returns.
    DeadlockFree,
}

impl Condition {
    /// Those that need no fairness, strongest first, and then those that do.
    pub const ALL: [Condition; 5] = [
        Condition::WaitFree,
        Condition::LockFree,
        Condition::ObstructionFree,
        Condition::StarvationFree,
        Condition::DeadlockFree,
    ];

    /// How a check writes it.
    pub fn as_str(self) -> &'static str {
        match self {
            Condition::WaitFree => "wait-free",
            Condition::LockFree => "lock-free",
            Condition::ObstructionFree => "obstruction-free",
            Condition::StarvationFree => "starvation-free",
            Condition::DeadlockFree => "deadlock-free",
        }
    }

    /// The weaker condition that this one comes to where the calls end.
    pub fn without_forever(self) -> Option<Condition> {
        match self {
            Condition::WaitFree => Some(Condition::LockFree),
            Condition::StarvationFree => Some(Condition::DeadlockFree),
            _ => None,
        }
    }

    pub(crate) fn lets_others_return(self) -> bool {
        matches!(self, Condition::WaitFree | Condition::StarvationFree)
    }

    pub(crate) fn lets_others_step(self) -> bool {
        self != Condition::ObstructionFree
    }

    pub(crate) fn needs_fairness(self) -> bool {
        matches!(self, Condition::StarvationFree | Condition::DeadlockFree)
    }
}

impl std::fmt::Display for Condition {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str(self.as_str())
    }
}

/// What a history must be, for a specification to allow it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Criterion {
    /// `refines`: each branch has an order that keeps real time.
    Linearizable,
    /// `strongly refines`: besides, the branches agree on the order up to their forks.
    Strong,
    /// `sequentially refines`: each branch has an order that keeps each thread's own.
    Sequential,
}

impl Criterion {
    /// How a check writes it.
    pub fn words(self) -> &'static str {
        match self {
            Criterion::Linearizable => Relation::Trace.words(),
            Criterion::Strong => Relation::Forward.words(),
            Criterion::Sequential => "sequentially refines",
        }
    }
}

/// What a linearization must keep as its execution goes on, in a check between linearizable and strongly linearizable.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Keeps {
    /// `strongly refines B for a, b`: the operations of these methods, as a prefix of the later ones.
    PrefixOf(Vec<String>),
    /// `decisively refines B`: all its operations, as a subsequence of the later ones.
    Subsequence,
}

impl CheckInfo {
    /// For a check on a client: its object, with its scheduler unless that is the strong one.
    pub fn object_and_scheduler(&self) -> String {
        match self.against {
            Against::Strong => self.question.object().to_owned(),
            against => format!("{} against {}", self.question.object(), against.as_str()),
        }
    }
}

/// The kind of scheduler that a client runs against (Golab, Higham and Woelfel, STOC 2011).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Against {
    /// It sees the whole past.
    #[default]
    Strong,
    /// The same, but after a flip that thread goes on through its next access.
    Weak,
    /// It fixes its list of turns beforehand.
    Oblivious,
}

impl Against {
    /// The word after `against`.
    pub fn as_str(self) -> &'static str {
        match self {
            Against::Strong => "strong",
            Against::Weak => "weak",
            Against::Oblivious => "oblivious",
        }
    }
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
    /// `A is lock-free under W`, and its like.
    Progress {
        /// The object.
        object: String,
        /// What it should satisfy.
        condition: Condition,
        /// The name after `under`.
        workload: String,
    },
    /// A check on a history; or, with a workload, `sequentially refines` on all the histories of an object.
    Histories {
        /// The history, or the object.
        left: String,
        /// What is asked.
        criterion: Criterion,
        /// The specification.
        right: String,
        /// The name after `under`; `None` for a history.
        workload: Option<String>,
    },
    /// `A decisively refines B under W`, or `A strongly refines B for m under W`.
    Orders {
        /// The implementation.
        left: String,
        /// What its linearizations must keep.
        keeps: Keeps,
        /// The specification, which is atomic.
        right: String,
        /// The name after `under`.
        workload: String,
    },
    /// `A max steps of m under W`
    Steps {
        /// The object.
        object: String,
        /// The method whose calls are measured.
        method: String,
        /// The name after `under`.
        workload: String,
    },
}

impl Question {
    /// The object or system that is under test.
    pub fn object(&self) -> &str {
        match self {
            Question::Relates { left: object, .. }
            | Question::Orders { left: object, .. }
            | Question::Histories { left: object, .. }
            | Question::Client { object, .. }
            | Question::Progress { object, .. }
            | Question::Steps { object, .. } => object,
        }
    }

    /// Whether it is about a `history`, which has no steps to take.
    pub fn is_on_history(&self) -> bool {
        matches!(self, Question::Histories { workload: None, .. })
    }

    /// The name after `under`, if there is one.
    pub fn workload(&self) -> Option<&str> {
        match self {
            Question::Relates { workload, .. } | Question::Histories { workload, .. } => workload.as_deref(),
            Question::Progress { workload, .. }
            | Question::Orders { workload, .. }
            | Question::Steps { workload, .. } => Some(workload),
            Question::Client { .. } => None,
        }
    }

    /// What a side is called. Only a check between two systems has a right side.
    pub fn side_name(&self, side: Side) -> Option<String> {
        match (self, side) {
            (Question::Client { client, object, .. }, Side::Left) => Some(format!("{client} with {object}")),
            (_, Side::Left) => Some(self.object().to_owned()),
            (Question::Orders { right, .. } | Question::Relates { right, .. }, Side::Right) => Some(right.clone()),
            (_, Side::Right) => None,
        }
    }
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
    /// `holds`, `fails`, `unbounded`, or a fraction in lowest terms.
    pub expect: Option<String>,
    /// For a client: the kind of its scheduler.
    #[serde(default)]
    pub against: Against,
    /// How much the check covers, such as "3 threads, 5 operations".
    pub scope: String,
    /// A hash of the code that the check runs. An edit that keeps it keeps the verdict and the evidence.
    pub fingerprint: String,
}
