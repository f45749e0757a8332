//! `check` declarations. Each of their words may start a line, since no declaration starts with one.

use super::Parser;
use crate::base::diagnostic::{Diagnostic, Span};
use crate::base::question::{Query, Relation};
use crate::syntax::ast::{Check, Claim, Expect, ExpectKind, Expr, Name, ObjectExpr};
use crate::syntax::check_kinds;
use crate::syntax::spelling::unquote;
use crate::syntax::token::Kind;

const VERBS: &[&str] = &[
    "refines",
    "strongly",
    "progressively",
    "decisively",
    "backward",
    "sequentially",
    "linearizes",
    "with",
    "is",
    "max",
];
const VERB_HABITS: &[(&str, &str)] = &[("implements", "refines"), ("forward", "strongly"), ("against", "refines")];
#[rustfmt::skip]
const VERDICT_HABITS: &[(&str, &str)] = &[
    ("pass", "holds"), ("passes", "holds"), ("yes", "holds"), ("success", "holds"), ("no", "fails"), ("failure", "fails"),
    ("infinite", "unbounded"), ("infinity", "unbounded"),
];

impl Parser<'_> {
    pub(super) fn check(&mut self, start: Span) -> Option<Check> {
        let title = self.title();
        let claim_start = self.span();
        let claim = self.claim()?;
        let (steps_of, against) = (self.counted_method(&claim), self.scheduler(&claim));
        let claim_span = self.since(claim_start);
        let expect_start = self.span();
        let kind = self
            .clause(&["expect"], &[("expects", "expect"), ("expected", "expect")])
            .and_then(|_| self.expected_result());
        let expect = kind.map(|kind| Expect { kind, span: self.since(expect_start) });
        if !self.ends_line(0) {
            self.expected("the end of the check");
        }
        Some(Check { title, claim, against, steps_of, expect, span: self.since(start), claim_span })
    }

    /// Reads `"The secret is safe":`, if it comes next. An empty title is none.
    fn title(&mut self) -> Option<Name> {
        if self.kind() != Kind::Text {
            return None;
        }
        let title = Name { text: unquote(self.written(self.span()), |_| {}), span: self.bump() };
        if !self.eat(Kind::Colon) {
            self.note(Diagnostic::error(self.gap(), "expected `:` after the check's title").with_replacement(":"));
        }
        Some(title).filter(|title| !title.text.trim().is_empty())
    }

    /// Reads one of `keywords`, if it comes next. Only on the same line is another word taken for a misspelling.
    pub(super) fn clause(
        &mut self,
        keywords: &[&'static str],
        habits: &[(&str, &'static str)],
    ) -> Option<&'static str> {
        if self.line_ends(0) && !keywords.contains(&&*self.word(0)) {
            return None;
        }
        self.keyword(keywords, habits).inspect(|_| _ = self.bump())
    }

    fn claim(&mut self) -> Option<Claim> {
        let left = self.object_expression()?;
        let relation = match self.clause(VERBS, VERB_HABITS) {
            Some("with") => return self.client_claim(left),
            Some("is") => return self.property_claim(left),
            Some("max") => return self.steps_claim(left),
            Some("sequentially") => {
                let right = self
                    .expect_keyword("refines", &[("consistent", "refines")])
                    .then(|| self.object_expression())??;
                return Some(Claim::Sequential { left, right, workload: self.workload_clause() });
            }
            Some("decisively") => return self.decisive_claim(left),
            Some("refines") => Relation::Trace,
            Some("strongly") => Relation::Forward,
            Some("progressively") => Relation::Progressive,
            Some("backward") => Relation::Backward,
            Some(_) => Relation::Marks,
            None => {
                let kinds = check_kinds::listed(|kind| kind.before != check_kinds::Operand::Client);
                self.expected_with_help("what to check", &format!("the checks are {kinds}, and `with` after a client"));
                return None;
            }
        };
        let is_complete = match relation {
            Relation::Trace => true,
            Relation::Marks => self.expect_keyword("to", &[]),
            _ => self.expect_keyword("refines", &[("simulates", "refines"), ("linearizes", "refines")]),
        };
        let right = is_complete.then(|| self.object_expression())??;
        if self.word(0) == "for" {
            return self.claim_for_methods(left, relation, right);
        }
        Some(Claim::Relates { left, relation, right, workload: self.workload_clause() })
    }

    pub(super) fn workload_clause(&mut self) -> Option<Name> {
        self.clause(&["under"], &[("on", "under"), ("with", "under"), ("using", "under")])?;
        self.name("a workload's name")
    }

    fn client_claim(&mut self, subject: ObjectExpr) -> Option<Claim> {
        let [client] = &subject.factors[..] else { return self.reject_client(subject.span) };
        if !client.arguments.is_empty() {
            return self.reject_client(subject.span);
        }
        let object = self.object_expression()?;
        let first = self.clause(&["max", "min", "satisfies"], &[("maximum", "max"), ("minimum", "min")]);
        let measure_habits = [("probability", "prob"), ("pr", "prob"), ("expectation", "mean"), ("average", "mean")];
        let second =
            first.filter(|word| *word != "satisfies").and_then(|_| self.clause(&["prob", "mean"], &measure_habits));
        let query = match (first, second) {
            (Some("satisfies"), _) => Query::Satisfies,
            (Some("max"), Some("prob")) => Query::MaxProb,
            (Some("min"), Some("prob")) => Query::MinProb,
            (Some("max"), Some(_)) => Query::MaxMean,
            (Some(_), Some(_)) => Query::MinMean,
            (first, _) => {
                self.expected(if first.is_some() { "`prob` or `mean`" } else { "`max`, `min` or `satisfies`" });
                return None;
            }
        };
        Some(Claim::Client { client: client.name.clone(), object, query, formula: self.formula() })
    }

    fn reject_client(&mut self, span: Span) -> Option<Claim> {
        self.fail(Diagnostic::error(span, "expected one client's name before `with`"));
        None
    }

    fn formula(&mut self) -> Expr {
        if let Some(steps) = self.steps_as_formula() {
            return steps;
        }
        let before_result = self.follows(1, Kind::Number) || matches!(&*self.word(1), "holds" | "fails");
        if self.word(0) == "expect" && before_result {
            self.expected("a formula");
            return self.error_expression();
        }
        self.expression()
    }

    fn expected_result(&mut self) -> Option<ExpectKind> {
        if matches!(self.kind(), Kind::Number | Kind::Minus) {
            return self.fraction();
        }
        let verdict = match &*self.word(0) {
            word @ ("true" | "false") => {
                let ours = if word == "true" { "holds" } else { "fails" };
                self.respell(self.span(), ours);
                self.bump();
                Some(ours)
            }
            _ => self.clause(&["holds", "fails", "unbounded"], VERDICT_HABITS),
        };
        if verdict.is_none() {
            self.expected("`holds`, `fails`, or a number such as `1/2`");
        }
        verdict.map(|word| match word {
            "holds" => ExpectKind::Holds,
            "fails" => ExpectKind::Fails,
            _ => ExpectKind::Unbounded,
        })
    }

    /// Reads `-3`, `1/2` or `0.25`.
    fn fraction(&mut self) -> Option<ExpectKind> {
        let mut numerator = if self.eat(Kind::Minus) { "-" } else { "" }.to_owned() + &self.digits()?;
        let mut denominator = "1".to_owned();
        if self.eat(Kind::Dot) {
            let decimals = self.digits()?;
            numerator += &decimals;
            denominator += &"0".repeat(decimals.len());
        } else if self.eat(Kind::Slash) {
            let span = self.span();
            denominator = self.digits()?;
            if denominator.bytes().all(|digit| digit == b'0') {
                self.fail(Diagnostic::error(span, "a fraction cannot have 0 as its denominator"));
                return None;
            }
        }
        Some(ExpectKind::Fraction { numerator, denominator })
    }
}
