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
    let own = &own.question;
    let siblings = || checks.iter().map(|check| &check.question).filter(|other| other.object() == own.object());
    let mut told = headline.clone();
    match own {
        Question::Client { client, .. } => {
            let is_another = |other: &Question| matches!(other, Question::Client { client: it, .. } if it != client);
            if let Some(rest) = headline.strip_prefix("With ").filter(|_| siblings().any(is_another)) {
                told = format!("In {client} with {rest}");
            }
        }
        Question::Relates { right, .. } if headline.ends_with(" linearizable") => {
            let is_another = |other: &Question| matches!(other, Question::Relates { right: it, .. } if it != right);
            told.extend(siblings().any(is_another).then(|| format!(" with respect to {right}")));
        }
        _ => {}
    }
    if let Some(name) = own.workload().filter(|name| siblings().filter_map(Question::workload).any(|it| it != *name)) {
        told += &format!(" under {name}");
    }
    told
}
