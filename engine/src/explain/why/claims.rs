//! What an explanation claims about a fork. Its sentences are made from these, and the tests hold each against brute force.

use crate::explain::names::Named;
use crate::explain::words::{code, listed};
use serde::{Deserialize, Serialize};

/// What a future needs.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Claim {
    /// In each linearization at the end of the future, the first is there, and the second is later or not there.
    Before(Named, Named),
    /// In each linearization at the end of the future, the operation is there with this result.
    Gives(Named, String),
    /// At the fork, each state of the specification that allows the future shows one of these readings.
    Among(Aspect, Vec<Reading>),
}

/// One thing to know about a state.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Aspect {
    /// How far an operation has come.
    Progress(Named),
    /// A shared variable, a field that it leads to, or a variable that a thread will read again.
    Variable(Option<u32>, String),
}

/// What an [`Aspect`] is in one state.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Reading {
    /// The offset of the next step in the text, its label or line, and its code.
    At(u32, String, String),
    Returning(String),
    Value(String),
}

/// Why no way to match the past serves every future of the first fork.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Clash {
    /// By the claims of the future `settling`, `operation` is in the order up to `returned`. By those of `other`, it
    /// is not there in the same way. Futures are counted among those of the fork.
    Settled { returned: Named, operation: Named, settling: usize, other: usize },
    /// Each state that the specification can be in breaks a claim.
    Claims,
    /// The claims do not suffice, so each candidate is listed with the future that refutes it.
    Cases,
}

impl Claim {
    fn clause(&self) -> String {
        match self {
            Claim::Before(first, second) => format!("{} before {}", first.name, second.name),
            Claim::Gives(operation, result) => format!("{} to give {}", operation.name, code(result)),
            Claim::Among(aspect, readings) => {
                let subject = match aspect {
                    Aspect::Progress(operation) => operation.name.clone(),
                    Aspect::Variable(None, name) => code(name),
                    Aspect::Variable(Some(thread), name) => format!("T{thread}'s {}", code(name)),
                };
                format!("{subject} to be {}", listed(readings.iter().map(Reading::phrase), "or"))
            }
        }
    }
}

impl Reading {
    pub(super) fn phrase(&self) -> String {
        match self {
            Reading::At(_, place, text) => format!("just before {} (line {place})", code(text)),
            Reading::Returning(result) if result == "OK" => "about to return".to_owned(),
            Reading::Returning(result) => format!("about to return {}", code(result)),
            Reading::Value(value) => code(value),
        }
    }
}

/// The sentence for what one future needs.
pub(super) fn moral(claims: &[Claim], specification: &str) -> String {
    let (of_state, of_order): (Vec<_>, Vec<_>) = claims.iter().partition(|claim| matches!(claim, Claim::Among(..)));
    let mut clauses: Vec<String> = of_order.iter().map(|claim| claim.clause()).collect();
    // Two claims about one operation name it once.
    if let [Claim::Before(one, _), Claim::Before(same, _) | Claim::Gives(same, _)] = of_order[..]
        && one == same
    {
        clauses[1].drain(..one.name.len() + 1);
    }
    if !of_state.is_empty() {
        let state = of_state.into_iter().map(Claim::clause).collect::<Vec<_>>().join(", and ");
        clauses.push(format!("{state}, in {specification} at the fork"));
    }
    format!("That needs {}.", clauses.join(", and "))
}
