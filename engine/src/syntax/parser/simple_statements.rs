//! Assignments and calls.

use super::Parser;
use crate::base::diagnostic::Diagnostic;
use crate::base::fix::Edit;
use crate::syntax::ast::{Expr, ExprKind, StatementKind};
use crate::syntax::token::Kind;

impl Parser<'_> {
    pub(super) fn simple_statement(&mut self) -> Option<StatementKind> {
        if self.at_doubled_sign() && self.follows(2, Kind::Name) {
            let signs = self.bump().to(self.bump());
            let target = self.nested(Self::postfix);
            let name = self.written(target.span);
            let sign = self.written(signs).chars().next().unwrap_or('+');
            self.respell(self.since(signs), &format!("{name} = {name} {sign} 1"));
            return None;
        }
        if !self.starts_operand(0) {
            self.expected("a statement");
            return None;
        }
        let target = self.nested(Self::unary);
        if self.eat_assignment() {
            return Some(StatementKind::Assign { target, value: self.expression() });
        }
        if self.follows(0, Kind::Update) || (!self.line_ends(0) && self.at_doubled_sign() && self.ends_line(2)) {
            self.reject_update(&target);
            return None;
        }
        let is_call = matches!(target.kind, ExprKind::Call { .. } | ExprKind::MethodCall { .. } | ExprKind::Ask { .. });
        if is_call && (self.line_ends(0) || self.operator(0).is_none()) {
            return Some(StatementKind::Call(target));
        }
        self.reject_unused(&target);
        None
    }

    fn at_doubled_sign(&self) -> bool {
        matches!(self.kind(), Kind::Plus | Kind::Minus)
            && self.peek(1).kind == self.kind()
            && self.span().end == self.peek(1).span.start
    }

    /// Reads `=`, or the `<-` that stands for it.
    pub(super) fn eat_assignment(&mut self) -> bool {
        if self.at_pair(Kind::Less, Kind::Minus) {
            let arrow = self.bump().to(self.bump());
            self.respell(arrow, "=");
            return true;
        }
        self.follows(0, Kind::Assign) && self.eat(Kind::Assign)
    }

    /// Reads `= value` in a declaration.
    pub(super) fn initializer(&mut self, help: &str) -> Expr {
        if self.follows(0, Kind::Equal) {
            self.respell(self.span(), "=");
            self.bump();
        } else if !self.eat_assignment() {
            self.expected_with_help("`=`", help);
            return self.error_expression();
        }
        self.expression()
    }

    /// Spells out `x += e` or `x++`, whose read and write are two steps.
    fn reject_update(&mut self, target: &Expr) {
        let is_doubled = self.kind() != Kind::Update;
        let first = self.bump();
        let sign = self.written(first).chars().next().unwrap_or('+');
        let operator = if is_doubled { first.to(self.bump()) } else { first };
        let amount = match (!is_doubled).then(|| self.expression()) {
            None => "1".to_owned(),
            Some(Expr { kind: ExprKind::Binary(..), span }) => format!("({})", self.written(span)),
            Some(value) => self.written(value.span).to_owned(),
        };
        let (name, shown) = (self.written(target.span), self.shown(target.span));
        let fault = Diagnostic::error(self.since(target.span), format!("there is no `{}`", self.shown(operator)))
            .with_help(format!(
                "write `{shown} = {shown} {sign} …`; on a cell that is two steps, and `faa` adds in one"
            ))
            .with_replacement(format!("{name} = {name} {sign} {amount}"));
        self.note(fault);
    }

    fn reject_unused(&mut self, first: &Expr) {
        if first.kind == ExprKind::Error {
            return self.skip_line();
        }
        if self.follows(0, Kind::Equal) {
            let fault = Diagnostic::error(self.span(), "`==` compares, and nothing uses the result");
            return self.fail(fault.with_help("to assign, write `=`").with_replacement("="));
        }
        if self.follows(0, Kind::Comma) {
            return self.multiple_assignment(first);
        }
        if matches!(first.kind, ExprKind::Name(_)) && self.follows(0, Kind::Name) && self.follows(1, Kind::Assign) {
            let fault = Diagnostic::error(first.span, "a variable is declared with `let`, and without a type");
            return self.fail(fault.with_replacement("let"));
        }
        if !self.ends_line(0) && self.operator(0).is_none() {
            return self.expected("`=` or `(`");
        }
        self.skip_line();
        let fault = Diagnostic::error(self.since(first.span), "this value is not used");
        // Only the last statement of a routine can have been meant as its result.
        let is_last = self.kind() == Kind::CloseBrace && self.nesting == 1;
        let fix = is_last.then(|| Edit::insertion(first.span.start, "return "));
        self.note_with(
            fault.with_help("a statement assigns or calls; to give a result, write `return` before it"),
            fix,
        );
    }
}
