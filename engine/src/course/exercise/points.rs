//! Answers that order a history: the threads' names in the order of their points, or `none`.
//!
//! Each name stands for the next operation of that thread. The call may follow it, as in `A write(1)`, for the reader.

use super::{Exercise, Flaw, Marked, Marking, Outcome};
use crate::base::budget::{Budget, Watcher};
use crate::check::Checker;
use crate::check::report::Verdict;
use crate::compile::{Model, thread_key};
use crate::explain::points::{MOST_OPERATIONS, Points, Sheet};
use crate::syntax::lexer::lex;
use crate::syntax::spelling::{excerpt, word};
use crate::syntax::token::Kind;

/// The answer that says that there is no order.
pub const NONE: &str = "none";

/// The text of the answer that has these operations of `sheet` in this order.
pub fn write(sheet: &Sheet, order: &[u32]) -> String {
    let names: Vec<&str> =
        order.iter().filter_map(|one| sheet.threads.get(*one as usize)).map(String::as_str).collect();
    names.join(" ") + "\n"
}

/// The operations in the order of an answer; `None` for [`NONE`].
pub fn read(sheet: &Sheet, answer: &str) -> Result<Option<Vec<u32>>, Marking> {
    let tokens = lex(answer).tokens;
    let (mut names, mut depth) = (Vec::new(), 0_usize);
    for pair in tokens.windows(2) {
        match pair[0].kind {
            Kind::OpenParen => depth += 1,
            Kind::CloseParen => depth = depth.saturating_sub(1),
            Kind::Comma | Kind::Semicolon | Kind::Colon => {}
            _ if depth > 0 || pair[1].kind == Kind::OpenParen => {}
            _ => names.push(word(pair[0].span.text(answer))),
        }
    }
    if matches!(&names[..], [only] if only.eq_ignore_ascii_case(NONE) && !sheet.threads.iter().any(|name| name == only))
    {
        return Ok(None);
    }
    let mut order: Vec<u32> = Vec::new();
    for name in names {
        let own = || {
            (0..sheet.threads.len() as u32).filter(|one| thread_key(&sheet.threads[*one as usize]) == thread_key(&name))
        };
        match (own().find(|one| !order.contains(one)), own().next()) {
            (Some(next), _) => order.push(next),
            (None, Some(_)) => {
                return Err(Marking::failed(format!("`{}` has more points than operations.", excerpt(&name))));
            }
            (None, None) => return Err(Marking::failed(format!("`{}` is no thread of the history.", excerpt(&name)))),
        }
    }
    Ok(Some(order))
}

/// The first check's one branch, if points can be placed in it.
pub(super) fn sheet_of(model: &Model) -> Result<Sheet, Flaw> {
    match Points::new(model, 0).map(|points| points.sheets()).as_deref() {
        Some([only]) if only.chart.forks.is_empty() => Ok(only.clone()),
        _ => Err(Flaw(format!(
            "points need an atomic specification, and a history without forks of 1 to {MOST_OPERATIONS} operations"
        ))),
    }
}

impl Exercise {
    /// The history that a `points` exercise is about.
    #[doc(hidden)]
    pub fn sheet(&self) -> Result<Sheet, Flaw> {
        sheet_of(&self.compile()?)
    }
}

pub(super) fn mark(model: &Model, sheet: &Sheet, answer: &str, budget: &Budget, watcher: Watcher) -> Marked {
    let Some(order) = read(sheet, answer)? else {
        let report = Checker::new(model.clone()).run(0, budget, watcher);
        return Ok(match report.verdict {
            Verdict::Fails => {
                let told = crate::explain::explain(model, 0, &report);
                Marking::new(Outcome::Passed, "There is indeed no order.").and(told.summary)
            }
            Verdict::Holds => Marking::failed("There is an order: look again."),
            _ => Marking::new(Outcome::Unknown, report.headline).and(report.notes),
        });
    };
    if order.is_empty() {
        return Err(Marking::failed("No point has been placed. Give an order, or say that there is none."));
    }
    let review = Points::new(model, 0).map(|points| points.review(0, &order, budget, watcher)).transpose()?.flatten();
    let review = review.ok_or_else(|| Marking::new(Outcome::Unknown, "The history has no points."))?;
    Ok(Marking::new(if review.wrong.is_none() { Outcome::Passed } else { Outcome::Failed }, review.sentence))
}
