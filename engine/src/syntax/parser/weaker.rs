//! The weaker orders of a refinement, and the weaker schedulers of a client.

use super::Parser;
use crate::base::diagnostic::Diagnostic;
use crate::base::question::{Against, Query, Relation};
use crate::syntax::ast::{Claim, Expr, ExprKind, Name, ObjectExpr};
use crate::syntax::token::Kind;

impl Parser<'_> {
    /// Reads what follows `decisively`.
    pub(super) fn decisive_claim(&mut self, left: ObjectExpr) -> Option<Claim> {
        let right =
            self.expect_keyword("refines", &[("linearizes", "refines")]).then(|| self.object_expression())??;
        Some(Claim::Orders { left, right, methods: None, workload: self.workload_clause() })
    }

    /// Reads `for enq, deq`, and what follows.
    pub(super) fn claim_for_methods(
        &mut self,
        left: ObjectExpr,
        relation: Relation,
        right: ObjectExpr,
    ) -> Option<Claim> {
        let word = self.bump();
        if relation != Relation::Forward {
            self.note(Diagnostic::error(word, "`for` goes only with `strongly refines`"));
        }
        let mut methods = vec![self.name("a method's name")?];
        while self.eat(Kind::Comma) {
            methods.push(self.name("a method's name")?);
        }
        Some(Claim::Orders { left, right, methods: Some(methods), workload: self.workload_clause() })
    }

    fn at_steps_of(&self) -> bool {
        self.word(0) == "steps" && self.word(1) == "of" && self.follows(2, Kind::Name)
    }

    /// The formula of `steps of m`, if that comes next. It does not move.
    pub(super) fn steps_as_formula(&self) -> Option<Expr> {
        self.at_steps_of().then(|| Expr { kind: ExprKind::Int(0), span: self.span().to(self.peek(2).span) })
    }

    pub(super) fn counted_method(&mut self, claim: &Claim) -> Option<Name> {
        let Claim::Client { query, formula, .. } = claim else { return None };
        if formula.span.start != self.span().start || !self.at_steps_of() {
            return None;
        }
        if !matches!(query, Query::MaxMean | Query::MinMean) {
            self.note(Diagnostic::error(formula.span, "`steps of` is a number: ask for its `max mean` or `min mean`"));
        }
        self.skip_through(self.at + 1);
        Some(self.take_name())
    }

    /// Reads `against weak`, if it comes next.
    pub(super) fn scheduler(&mut self, claim: &Claim) -> Against {
        let (start, Claim::Client { query, .. }) = (self.span(), claim) else { return Against::Strong };
        if self.lost || !self.eat_word("against") {
            return Against::Strong;
        }
        let word = self.clause(&["strong", "weak", "oblivious"], &[("adaptive", "strong")]);
        if word.is_none() {
            self.expected("`strong`, `weak` or `oblivious`");
        } else if *query == Query::Satisfies {
            self.note(Diagnostic::error(self.since(start), "`against` goes only with `prob` and `mean`"));
        }
        [Against::Weak, Against::Oblivious].into_iter().find(|it| Some(it.as_str()) == word).unwrap_or_default()
    }
}
