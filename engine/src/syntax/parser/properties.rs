//! Checks on one object: `A is …`, and `A max steps of m`.

use super::Parser;
use crate::base::diagnostic::{Diagnostic, nearest};
use crate::base::question::Condition;
use crate::syntax::ast::{Claim, ObjectExpr, Property};
use crate::syntax::check_kinds;
use crate::syntax::token::Kind;

#[rustfmt::skip]
const HABITS: &[(&str, &str)] = &[
    ("nonblocking", "lock-free"), ("lockless", "lock-free"), ("lockoutfree", "starvation-free"),
    ("livelockfree", "deadlock-free"), ("atomic", "linearizable"), ("correct", "linearizable"),
    ("threadsafe", "linearizable"),
];

fn properties() -> impl Iterator<Item = (&'static str, Property)> + Clone {
    let conditions = Condition::ALL.into_iter().map(|condition| (condition.as_str(), Property::Progress(condition)));
    [("linearizable", Property::Linearizable), ("strongly linearizable", Property::StronglyLinearizable)]
        .into_iter()
        .chain(conditions)
}

impl Parser<'_> {
    /// Reads what follows `is`.
    pub(super) fn property_claim(&mut self, object: ObjectExpr) -> Option<Claim> {
        const MOST_TOKENS: usize = 5;
        let (start, mut written) = (self.span(), String::new());
        for _ in 0..MOST_TOKENS {
            let is_part = self.kind().is_word() || self.kind() == Kind::Minus;
            let is_complete = properties().any(|(words, _)| words == written);
            let goes_on = !self.line_ends(0) || written.is_empty() && !self.at_declaration();
            if !is_part || is_complete || !goes_on || matches!(&*self.word(0), "under" | "expect") {
                break;
            }
            let is_apart = self.kind().is_word() && written.ends_with(|last| last != '-');
            let word = if self.kind() == Kind::Minus { "-".into() } else { self.word(0) };
            written += &format!("{}{word}", if is_apart { " " } else { "" });
            self.bump();
        }
        let help = format!("ask {}", check_kinds::listed(|kind| kind.words.starts_with("is ")));
        if written.is_empty() {
            self.expected_with_help("a property", &help);
            return None;
        }
        let (span, letters) = (self.since(start), written.to_lowercase().replace([' ', '-', '_'], ""));
        let habit = HABITS.iter().find(|(habit, _)| *habit == letters).map(|(_, ours)| *ours);
        let same = properties().map(|(words, _)| words).find(|words| words.replace([' ', '-'], "") == letters);
        let is_negated = written.starts_with("not ");
        let near = || {
            nearest(&written, properties().map(|(words, _)| words))
                .filter(|near| near.len().abs_diff(written.len()) <= 2)
        };
        let meant = same.or(habit).or_else(near).filter(|_| !is_negated);
        let Some((words, property)) = properties().find(|(words, _)| Some(*words) == meant) else {
            let help = if is_negated { "leave out `not`, and end the check with `expect fails`" } else { &help };
            self.fail(Diagnostic::error(span, format!("`{}` is no property", self.shown(span))).with_help(help));
            return None;
        };
        if words != written {
            self.respell(span, words);
        }
        Some(Claim::Has { object, property, workload: self.workload_clause() })
    }

    /// Reads what follows `max`.
    pub(super) fn steps_claim(&mut self, object: ObjectExpr) -> Option<Claim> {
        if matches!(&*self.word(0), "prob" | "mean") {
            self.expected_with_help("`steps`", "`prob` and `mean` are asked of a client, as in `C with A max prob c`");
            return None;
        }
        if !self.expect_keyword("steps", &[]) || !self.expect_keyword("of", &[("in", "of")]) {
            return None;
        }
        let method = self.name("a method's name")?;
        if let Some(end) = self.closer_ahead(0).filter(|_| self.follows(0, Kind::OpenParen)) {
            let span = self.span().to(self.peek(end).span);
            self.note(Diagnostic::error(span, "only the method's name is needed here").with_replacement(""));
            self.skip_through(self.at + end);
        }
        Some(Claim::Has { object, property: Property::MostSteps(method), workload: self.workload_clause() })
    }
}
