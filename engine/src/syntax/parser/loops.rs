//! `repeat` and `for`, and the many ways in which other notations write them.

use super::Parser;
use crate::base::diagnostic::Diagnostic;
use crate::syntax::ast::{Expr, StatementKind};
use crate::syntax::token::Kind;

impl Parser<'_> {
    pub(super) fn repeat(&mut self) -> StatementKind {
        let body = self.block();
        self.label_before(|word| word == "until");
        if self.eat_word("until")
            || (!self.line_ends(0) && self.kind() == Kind::Name && self.expect_keyword("until", &[]))
        {
            return StatementKind::Repeat { body, until: self.expression() };
        }
        self.expected_with_help("`until`", "write `repeat { … } until c`, or `loop { … }` for a loop without a test");
        StatementKind::Repeat { body, until: self.error_expression() }
    }

    pub(super) fn do_while(&mut self) -> StatementKind {
        let keyword = self.bump();
        let fault = Diagnostic::error(keyword, "there is no `do` loop");
        self.note(fault.with_help("`do { … } while c` is written `repeat { … } until !c`"));
        let body = self.block();
        let has_test = self.eat_word("while") || self.eat_word("until");
        StatementKind::Repeat { body, until: if has_test { self.expression() } else { self.error_expression() } }
    }

    pub(super) fn for_loop(&mut self) -> Option<StatementKind> {
        if self.kind() == Kind::OpenParen && self.closer_ahead(0).is_some_and(|end| self.word(end + 1) != "in") {
            let start = self.span();
            self.skip_group();
            let fault =
                Diagnostic::error(self.since(start), "a `for` loop runs over a list or a set, with no parentheses");
            self.note(fault.with_help("count from 0 up to n - 1 with `for i in 0..n`"));
            return Some(StatementKind::Loop(self.block()));
        }
        if matches!(&*self.word(0), "each" | "all") && self.follows(1, Kind::Name) && self.word(2) == "in" {
            let message = format!("`for` needs no `{}`", self.word(0));
            self.note(Diagnostic::error(self.span(), message).with_replacement(""));
            self.bump();
        }
        let pattern = self.pattern()?;
        let source = self.loop_source();
        Some(StatementKind::For { pattern, source, body: self.block() })
    }

    /// Reads `in xs`, or `= 1 to n` and its like.
    fn loop_source(&mut self) -> Expr {
        let start = self.span();
        let is_ours = self.eat_word("in");
        if self.at_pair(Kind::Less, Kind::Minus) && !is_ours {
            self.skip_through(self.at + 1);
        } else if !is_ours
            && !self.eat(Kind::Assign)
            && !self.eat(Kind::Colon)
            && !self.eat_word("from")
            && !self.eat_word("of")
        {
            self.expected_with_help("`in`", "write `for x in xs`, or `for [a, b] in pairs`");
            return self.error_expression();
        }
        let link = self.since(start);
        let first = self.condition();
        let counts_down =
            self.eat_word("downto") || (self.word(1) == "to" && self.eat_word("down") && self.eat_word("to"));
        if counts_down || self.eat_word("to") {
            let last = self.expression();
            let (from, to) = (self.written(first.span), self.written(last.span));
            let ours = if counts_down { format!("in rev({to}..={from})") } else { format!("in {from}..={to}") };
            // This mends the whole header, so a `:=` in it needs no report of its own.
            self.lexer_diagnostics.retain(|diagnostic| diagnostic.span != link);
            self.respell(self.since(start), &ours);
        } else if !is_ours {
            self.lexer_diagnostics.retain(|diagnostic| diagnostic.span != link);
            self.respell(link, "in");
        }
        first
    }
}
