//! All that is wrong with a text, each fault with a fix that has been tried.
//!
//! The compiler needs a tree without faults. So the parser's fixes are made in a copy, and what is then found in the
//! copy is traced back to the user's text. That way a fix uncovers no fault that was not already shown.

use super::model::Attempt;
use super::undefined::LENGTH_HELP;
use crate::base::diagnostic::{Diagnostic, Severity};
use crate::base::fix::{self, Edit, Problem};
use crate::base::limits::{MAX_DIAGNOSTICS, MAX_SOURCE_BYTES};

/// Fixes that touch the same place take a round each.
const MOST_ROUNDS: usize = 24;
/// What all the further attempts on one text may cost, in bytes read and instructions emitted or run.
const ALLOWANCE: usize = 3_000_000;

struct Survey<'s> {
    overrides: &'s [(String, i64)],
    allowance: usize,
}

fn errors(problems: &[Problem]) -> usize {
    problems.iter().filter(|problem| problem.diagnostic.severity == Severity::Error).count()
}

impl Survey<'_> {
    /// `None` once the allowance is spent.
    fn attempt(&mut self, text: &str) -> Option<Attempt> {
        self.allowance = self.allowance.checked_sub(text.len())?;
        let attempt = Attempt::new(text, self.overrides);
        self.allowance = self.allowance.saturating_sub(attempt.work);
        Some(attempt)
    }

    /// The problems of `first`, which is an attempt on `source`, and those that lie behind its faults of syntax.
    fn all(&mut self, source: &str, first: Attempt) -> Vec<Problem> {
        let (mut all, mut text, mut last) = (first.problems.clone(), source.to_owned(), first);
        let mut rounds: Vec<Vec<Edit>> = Vec::new();
        while !last.is_parsed && rounds.len() < MOST_ROUNDS && all.len() < MAX_DIAGNOSTICS {
            let edits = fix::together(&text, &last.problems);
            text = fix::apply(&text, &edits);
            let Some(next) = (!edits.is_empty()).then(|| self.attempt(&text)).flatten() else { break };
            rounds.push(edits);
            for problem in next.problems.iter().filter_map(|problem| {
                rounds.iter().rev().try_fold(problem.clone(), |problem, edits| traced_back(problem, edits))
            }) {
                let is_same = |known: &Problem| {
                    let (old, new) = (&known.diagnostic, &problem.diagnostic);
                    // A missing `{` is reported at the word after it, which may have a fault of its own.
                    let is_before =
                        known.fix.first().is_some_and(|edit| edit.span.end <= old.span.start && edit.text == " {");
                    (old.span == new.span || !next.is_parsed && old.span.start == new.span.start)
                        && (!is_before || old.message == new.message)
                };
                if !all.iter().any(is_same) && all.len() < MAX_DIAGNOSTICS {
                    all.push(problem);
                }
            }
            last = next;
        }
        all.sort_by_key(|problem| problem.diagnostic.span);
        if errors(&all) > 0 {
            let lengths = all.iter_mut().filter(|problem| problem.diagnostic.help.as_deref() == Some(LENGTH_HELP));
            lengths.for_each(|problem| problem.diagnostic.severity = Severity::Error);
        }
        join_declarations(source, all)
    }
}

/// The problem as it stands in the text before `edits`; `None` if it lies in what they wrote.
fn traced_back(Problem { diagnostic, fix }: Problem, edits: &[Edit]) -> Option<Problem> {
    let (span, is_untouched) = fix::before(edits, diagnostic.span)?;
    let traced = |edit: Edit| {
        fix::before(edits, edit.span).filter(|(_, is_untouched)| *is_untouched).map(|(span, _)| Edit { span, ..edit })
    };
    let fix = fix.into_iter().map(traced).collect::<Option<_>>().unwrap_or_default();
    let replacement = diagnostic.replacement.filter(|_| is_untouched);
    Some(Problem { diagnostic: Diagnostic { span, replacement, ..diagnostic }, fix })
}

/// In `n := x`, a new name and a foreign `:=` are one mistake.
fn join_declarations(source: &str, mut problems: Vec<Problem>) -> Vec<Problem> {
    problems.dedup_by(|sign, name| {
        let between = source.get(name.diagnostic.span.end as usize..sign.diagnostic.span.start as usize);
        let is_one = between.is_some_and(|gap| gap.trim().is_empty())
            && sign.diagnostic.replacement.as_deref() == Some("=")
            && name.fix.first().is_some_and(|edit| edit.text.contains("let "));
        if is_one {
            let (new, written) = (name.diagnostic.span.text(source), sign.diagnostic.span.text(source));
            let fault =
                Diagnostic::error(name.diagnostic.span.to(sign.diagnostic.span), format!("there is no `{written}`"));
            name.diagnostic =
                fault.with_help(format!("declare a variable with `let {new} = …`, and assign to it with `=`"));
            name.fix.append(&mut sign.fix);
        }
        is_one
    });
    problems
}

/// The problems behind an attempt that failed. A fix is kept only if it leaves fewer errors; in a text too large to
/// try them all, the rest are kept on trust.
pub(super) fn problems(source: &str, overrides: &[(String, i64)], first: Attempt) -> Vec<Problem> {
    let mut survey = Survey { overrides, allowance: ALLOWANCE.saturating_sub(first.work) };
    let mut all = survey.all(source, first);
    let before = errors(&all);
    for problem in
        all.iter_mut().filter(|problem| !problem.fix.is_empty() && problem.diagnostic.severity == Severity::Error)
    {
        let text = fix::apply(source, &problem.fix);
        let Some(attempt) = (before < MAX_DIAGNOSTICS).then(|| survey.attempt(&text)).flatten() else { break };
        if errors(&survey.all(&text, attempt)) >= before {
            (problem.fix, problem.diagnostic.replacement) = (Vec::new(), None);
        }
    }
    all
}

/// `source` after the fixes of all its errors, and of those that then show. Errors that have no fix stay.
pub fn fix_all(source: &str) -> String {
    let mut text = source.to_owned();
    for _ in 0..MOST_ROUNDS {
        let Err(mut problems) = super::Model::diagnose(&text, &[]) else { break };
        problems.retain(|problem| problem.diagnostic.severity == Severity::Error);
        let edits = fix::together(&text, &problems);
        if edits.is_empty() || text.len() > MAX_SOURCE_BYTES {
            break;
        }
        text = fix::apply(&text, &edits);
    }
    text
}
