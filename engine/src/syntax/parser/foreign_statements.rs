//! Statements of other languages that have no counterpart here, or another shape.

use super::Parser;
use crate::base::diagnostic::{Diagnostic, Span};
use crate::base::fix::Edit;
use crate::syntax::ast::Expr;
use crate::syntax::token::Kind;

const LOCK_HELP: &str = "declare `use mu = Mutex`, and call `mu.lock()` before the block and `mu.unlock()` on each way out; \
                         `atomic { … }` makes the block one step";

impl Parser<'_> {
    /// Reports such a statement, and passes over it.
    pub(super) fn reject_foreign_statement(&mut self) -> bool {
        let before_word = self.follows(1, Kind::Name);
        let before_block = self.follows(1, Kind::OpenBrace) || self.follows(1, Kind::Colon);
        let is_header = self.closer_ahead(1).is_some_and(|end| self.follows(end + 1, Kind::OpenBrace));
        let (message, help) = match &*self.word(0) {
            "else" => ("this `else` has no `if` before it", "it comes right after the `}` of an `if`"),
            "until" => ("this `until` has no `repeat` before it", "it comes right after the `}` of a `repeat`"),
            "goto" if before_word || self.follows(1, Kind::Number) => {
                ("there is no `goto`", "use `loop { … }` with `continue` and `break`")
            }
            "shared" | "use" if before_word => (
                "this cannot be declared inside a block",
                "move it up, beside the routines; a block declares with `let`",
            ),
            "skip" | "pass" if self.ends_line(1) => {
                let fault = Diagnostic::error(self.bump(), "there is no statement that does nothing");
                self.note(fault.with_help("a block may be empty: `{}`").with_replacement(""));
                return true;
            }
            "throw" | "raise" if before_word || self.follows(1, Kind::Text) => return self.throw(),
            "try" | "finally" | "except" | "catch" if before_block || is_header || before_word => (
                "there are no exceptions, and so no `try`",
                "keep the body; do what `finally` does before each `return`, and report a failure by a result such as `EMPTY`",
            ),
            "defer" if before_word => ("there is no `defer`", "make the call before each `return`, and at the end"),
            "go" | "spawn" if before_word => {
                ("code cannot start a thread", "the threads are those of a `workload` or a `client`")
            }
            "synchronized" | "lock" if is_header => ("no block holds a lock by itself", LOCK_HELP),
            "with" if before_word => ("no block holds a lock by itself", LOCK_HELP),
            "unsafe" if before_block => ("there is no `unsafe`", "keep its statements, without the block around them"),
            "switch" | "match" | "select" if before_word || is_header || before_block => {
                ("there is no statement with cases", "use `if` and `else if`")
            }
            _ if self.kind() == Kind::Number && matches!(self.peek(1).kind, Kind::Name | Kind::Reserved) => {
                let fault = Diagnostic::error(self.span(), "a statement cannot start with a number");
                let label = format!("{}:", self.written(self.span()));
                self.note(
                    fault.with_help("a line's number is a label, and needs a `:` after it").with_replacement(label),
                );
                self.bump();
                return self.reject_foreign_statement();
            }
            _ => return false,
        };
        self.fail(Diagnostic::error(self.span(), message).with_help(help));
        true
    }

    fn throw(&mut self) -> bool {
        let start = self.bump();
        self.eat_word("new");
        let name = if self.kind() == Kind::Name { self.word(0).into_owned() } else { "ERROR".to_owned() };
        while !self.ends_line(0) && self.word(0) != "else" {
            self.skip_group();
        }
        let span = self.since(start);
        let is_empty = ["empty", "nosuchelement"].iter().any(|word| self.written(span).to_lowercase().contains(word));
        let ours = if is_empty { "return EMPTY".to_owned() } else { format!("return \"{name}\"") };
        self.overrule_lexer(span);
        let fault = Diagnostic::error(span, "there are no exceptions: an operation reports a failure by its result");
        self.note(fault.with_help(format!("write `{ours}`, and the same in the specification")).with_replacement(ours));
        true
    }

    /// Reads the rest of `a, b`, which is written in brackets here. Gives the edits that add them.
    pub(super) fn bare_list(&mut self, first: Span, item: fn(&mut Self) -> Expr) -> Vec<Edit> {
        if !self.follows(0, Kind::Comma) {
            return Vec::new();
        }
        while self.eat(Kind::Comma) {
            self.nested(item);
        }
        vec![Edit::insertion(first.start, "["), Edit::new(self.gap(), "]")]
    }

    /// `a, b = b, a`
    pub(super) fn multiple_assignment(&mut self, first: &Expr) {
        let (comma, mut edits) = (self.span(), self.bare_list(first.span, Self::unary));
        if !self.eat_assignment() {
            return self.expected("`=`");
        }
        let value = self.expression();
        edits.extend(self.bare_list(value.span, Self::expression));
        let fault = Diagnostic::error(comma, "several variables are assigned as a list");
        self.note_with(fault.with_help("write `[a, b] = [x, y]`, or `let [a, b] = …` for new ones"), edits);
    }
}
