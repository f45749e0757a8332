//! Puts a finding into words.

use super::Finding;
use crate::base::budget::{Exhausted, Meter};
use crate::base::diagnostic::Diagnostic;
use crate::base::moves::Side;
use crate::base::question::{Criterion, Keeps, Query, Question, Relation};
use crate::base::words::grouped;
use crate::check::evidence::Evidence;
use crate::check::report::{Report, UNBOUNDED, Verdict};
use crate::compile::Claim;
use crate::machine::lts::{Searched, Stop};

pub(super) fn refusal(error: Diagnostic) -> Report {
    let (headline, evidence) = (error.message.clone(), Evidence::None);
    Report {
        verdict: Verdict::Error,
        value: None,
        headline,
        notes: Vec::new(),
        error: Some(error),
        exhausted: None,
        evidence,
        states: 0,
        bytes: 0,
    }
}

pub(super) fn report(
    searched: Searched<Finding>,
    question: &Question,
    scope: &str,
    is_atomic: bool,
    meter: &mut Meter,
) -> Report {
    let (mut finding, exhausted) = match searched {
        Ok(finding) => (finding, None),
        Err(Stop::Exhausted(exhausted)) => (Finding::unknown(advice(exhausted, meter.peak.states)), Some(exhausted)),
        Err(Stop::Fault(_, error)) => return refusal(*error),
    };
    let is_bounded = finding.verdict == Verdict::Value && finding.value.as_deref() != Some(UNBOUNDED);
    if let Some(workload) = question.workload().filter(|_| finding.verdict == Verdict::Holds || is_bounded) {
        finding.notes.insert(0, format!("This speaks only for the workload {workload} ({scope})."));
    }
    if let (Verdict::Holds | Verdict::Fails, Question::Relates { left, right, .. }) = (finding.verdict, question)
        && *right == format!("atomic({left})")
    {
        let caveat = if finding.verdict == Verdict::Holds { ", which a sequential bug would pass" } else { "" };
        finding.notes.push(format!("{left} was held against its own sequential behaviour{caveat}."));
    }
    let headline = headline(&finding, question, is_atomic);
    let Finding { verdict, value, evidence, error, notes, .. } = finding;
    Report {
        verdict,
        value,
        headline,
        notes,
        error,
        exhausted,
        evidence,
        states: meter.peak.states,
        bytes: meter.peak.bytes,
    }
}

/// What a result takes for granted about flips and servers.
pub(super) fn assumptions(claim: &Claim, verdict: Verdict) -> Vec<String> {
    let left = claim.operand(Side::Left).filter(|_| !matches!(verdict, Verdict::Unknown | Verdict::Error));
    let Some(program) = left.as_ref().and_then(|left| left.subject()).map(|subject| &subject.program) else {
        return Vec::new();
    };
    let flips = (program.flips && !program.is_client)
        .then_some("Here each flip is a choice of the scheduler: only under a client is it random.");
    let needs_servers = !program.asks.is_empty() && matches!(claim, Claim::Progress { .. } | Claim::Client { .. });
    flips
        .into_iter()
        .chain(needs_servers.then_some("This assumes that no server crashes."))
        .map(str::to_owned)
        .collect()
}

fn advice(exhausted: Exhausted, states: u64) -> String {
    let cause = match exhausted {
        Exhausted::States => "The budget of states",
        Exhausted::Memory => "The budget of memory",
        Exhausted::Time => "The time",
    };
    format!("{cause} ran out after {} states. Try a smaller model, or a larger budget.", grouped(states))
}

fn headline(finding: &Finding, question: &Question, is_atomic: bool) -> String {
    let claim = |holds: bool| match question {
        Question::Relates { left, relation, right, .. } => {
            relation_claim(left, *relation, right, holds, is_atomic, finding.is_sequential)
        }
        Question::Client { client, object, formula, .. } => {
            format!("{client} with {object} {} {formula}", if holds { "satisfies" } else { "does not satisfy" })
        }
        Question::Histories { left, criterion: Criterion::Sequential, .. } => {
            format!("{left} {} sequentially consistent", if holds { "is" } else { "is not" })
        }
        Question::Histories { left, criterion, right, .. } => {
            let relation = if *criterion == Criterion::Strong { Relation::Forward } else { Relation::Trace };
            relation_claim(left, relation, right, holds, is_atomic, finding.is_sequential)
        }
        Question::Orders { left, keeps, .. } => {
            let is = if holds { "is" } else { "is not" };
            match keeps {
                Keeps::PrefixOf(methods) => format!("{left} {is} strongly linearizable for {}", methods.join(", ")),
                Keeps::Subsequence => format!("{left} {is} decisively linearizable"),
            }
        }
        Question::Progress { object, condition, .. } => {
            format!("{object} {} {condition}", if holds { "is" } else { "is not" })
        }
        Question::Steps { object, method, .. } => format!("the steps of {object}'s {method} are bounded"),
    };
    match (finding.verdict, question) {
        (Verdict::Error, Question::Histories { right, .. }) if finding.evidence == Evidence::None => {
            format!("{right} reaches a run-time error")
        }
        (Verdict::Error, _) => {
            let side = if let Evidence::Fault { side, .. } = finding.evidence { side } else { Side::Left };
            format!("{} reaches a run-time error", question.side_name(side).unwrap_or_default())
        }
        (Verdict::Value, Question::Steps { object, method, .. }) => match finding.value.as_deref() {
            Some(UNBOUNDED) | None => format!("{object}'s {method} can take steps without end"),
            Some(steps) => {
                format!("{object}'s {method} takes at most {steps} step{}", if steps == "1" { "" } else { "s" })
            }
        },
        (_, Question::Client { object, query, formula, .. }) if *query != Query::Satisfies => {
            let quantity = query.quantity(formula, "").unwrap_or_default();
            format!("With {object}, the {quantity} is {}", finding.value.as_deref().unwrap_or("unknown"))
        }
        (Verdict::Unknown, _) => format!("It is unknown whether {}", claim(true)),
        (verdict, _) => claim(verdict == Verdict::Holds),
    }
}

/// The headline of a check that has a title, which takes the place of its formula.
pub(super) fn titled(report: &Report, title: &str, question: &Question) -> String {
    match (report.verdict, question) {
        (Verdict::Holds | Verdict::Fails, Question::Client { object, .. }) => {
            format!("“{title}” {} with {object}", report.verdict.as_str())
        }
        (Verdict::Unknown | Verdict::Value, Question::Client { object, .. }) => {
            format!("{title}: {} with {object}", report.value.as_deref().unwrap_or("unknown"))
        }
        (Verdict::Holds | Verdict::Fails, _) => format!("“{title}” {}: {}", report.verdict.as_str(), report.headline),
        _ => format!("{title}: {}", report.headline),
    }
}

fn relation_claim(
    left: &str,
    relation: Relation,
    right: &str,
    holds: bool,
    is_atomic: bool,
    is_sequential: bool,
) -> String {
    let is = if holds { "is" } else { "is not" };
    let marks = if relation == Relation::Marks { " at its marks" } else { "" };
    match relation {
        Relation::Trace if is_atomic => format!("{left} {is} linearizable"),
        Relation::Forward if is_sequential => format!("{left} {is} strongly linearizable"),
        _ if holds => format!("{left} {} {right}{marks}", relation.words()),
        _ => format!(
            "{left} does not {} {right}{marks}",
            relation.words().replace("refines", "refine").replace("linearizes", "linearize")
        ),
    }
}
