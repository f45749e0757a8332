//! `ask k of servers.m(x)`

use super::Parser;
use crate::base::diagnostic::Diagnostic;
use crate::syntax::ast::{Expr, ExprKind};
use crate::syntax::token::Kind;

/// The number of replies is looked at for at most this many tokens.
const LONGEST_COUNT: usize = 32;

impl Parser<'_> {
    /// Tells `ask (N + 1) / 2 of servers.m()` from a name `ask`: an operand never stands just before `of` and a name.
    pub(super) fn at_ask(&self) -> bool {
        let ends_operand =
            |ahead| matches!(self.peek(ahead).kind, Kind::Name | Kind::Number | Kind::CloseParen | Kind::CloseBracket);
        let is_of = |ahead: usize| {
            ahead > 1 && self.word(ahead) == "of" && ends_operand(ahead - 1) && self.follows(ahead + 1, Kind::Name)
        };
        let goes_on = |ahead: &usize| {
            !self.line_ends(*ahead)
                && self.word(*ahead) != "ask"
                && !matches!(self.peek(*ahead).kind, Kind::Semicolon | Kind::OpenBrace | Kind::CloseBrace | Kind::End)
        };
        self.word(0) == "ask"
            && (self.follows(1, Kind::Number)
                || matches!(self.peek(1).kind, Kind::Name | Kind::OpenParen)
                    && (1..LONGEST_COUNT).take_while(goes_on).any(is_of))
    }

    pub(super) fn ask(&mut self) -> ExprKind {
        self.bump();
        let replies = Box::new(self.nested(Self::expression));
        if !self.expect_keyword("of", &[("from", "of")]) {
            return ExprKind::Error;
        }
        let start = self.span();
        let Some(servers) = self.name("an array of servers") else { return ExprKind::Error };
        let receiver = Box::new(Expr { span: servers.span, kind: ExprKind::Name(servers) });
        let name = self.eat(Kind::Dot).then(|| self.name("a method's name")).flatten();
        let Some(name) = name.filter(|_| self.follows(0, Kind::OpenParen)) else {
            let fault = Diagnostic::error(self.since(start), "`ask` sends one call to all the servers");
            self.fail(fault.with_help("write it as `ask 2 of servers.query()`"));
            return ExprKind::Error;
        };
        let kind = ExprKind::MethodCall { receiver, name, arguments: self.nested(Self::arguments) };
        ExprKind::Ask { replies, call: Box::new(Expr { kind, span: self.since(start) }) }
    }
}
