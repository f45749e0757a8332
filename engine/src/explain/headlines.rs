//! Headlines that tell the results of one model apart.

use crate::base::question::{CheckInfo, Question};
use crate::check::report::{Report, Verdict};

/// The headline of `report`, which is that of `checks[index]`, with what it leaves unsaid wherever another check of the
/// same object differs in that: the specification, the workload or the client.
pub fn distinct_headline(checks: &[CheckInfo], index: usize, report: &Report) -> String {
    let (headline, Some(own)) = (&report.headline, checks.get(index)) else { return report.headline.clone() };
    if report.verdict == Verdict::Error {
        // One error may end several checks, which then have only their claims to differ in.
        return if checks.len() > 1 { format!("{headline}, in “{}”", own.text) } else { headline.clone() };
    }
    let questions = || checks.iter().map(|check| &check.question);
    if let Question::Client { client, object, .. } = &own.question {
        let is_rival = |other: &Question| matches!(other, Question::Client { client: theirs, object: same, .. } if same == object && theirs != client);
        return match headline.strip_prefix("With ").filter(|_| questions().any(is_rival)) {
            Some(rest) => format!("In {client} with {rest}"),
            None => headline.clone(),
        };
    }
    let Question::Relates { left, right, workload, .. } = &own.question else { return headline.clone() };
    let siblings = || {
        questions().filter_map(|other| match other {
            Question::Relates { left: same, right, workload, .. } if same == left => Some((right, workload)),
            _ => None,
        })
    };
    let mut told = headline.clone();
    if headline.ends_with(" linearizable") && siblings().any(|(other, _)| other != right) {
        told += &format!(" with respect to {right}");
    }
    if let Some(name) = workload.as_ref().filter(|_| siblings().any(|(_, other)| other != workload)) {
        told += &format!(" under {name}");
    }
    told
}
