//! Blocks, and statements that start with a keyword.

use super::Parser;
use super::blocks::Level;
use super::members::VARIABLE_HABITS;
use crate::base::diagnostic::Diagnostic;
use crate::base::fix::Edit;
use crate::syntax::ast::{Block, Expr, Pattern, Statement, StatementKind};
use crate::syntax::token::Kind;

#[rustfmt::skip]
const STATEMENTS: &[&str] = &[
    "let", "if", "while", "loop", "repeat", "for", "break", "continue", "return", "atomic", "await", "assume", "assert",
    "linearize", "stop",
];

#[rustfmt::skip]
const HABITS: &[(&str, &str)] = &[
    ("foreach", "for"), ("forall", "for"), ("forever", "loop"), ("atomically", "atomic"), ("synchronized", "atomic"),
    ("wait", "await"), ("require", "await"), ("ret", "return"),
];

/// Habits that are a whole statement.
const LONE_HABITS: &[(&str, &str)] = &[("exit", "stop"), ("halt", "stop")];

impl Parser<'_> {
    pub(super) fn block(&mut self) -> Block {
        let mut statements = Vec::new();
        let span = self.nested(|parser| {
            parser.braced(Level::Code, &mut |parser| {
                let start = parser.span();
                statements.extend(parser.statement().map(|kind| Statement { kind, span: parser.since(start) }));
                parser.extend_label(parser.since(start));
            })
        });
        Block { statements, span }
    }

    fn statement(&mut self) -> Option<StatementKind> {
        if self.at_ask() {
            return self.simple_statement();
        }
        if self.reject_foreign_statement() {
            return None;
        }
        if self.at_typed_variable() {
            let (start, length) = (self.span(), self.modifiers() + self.type_length(self.modifiers()));
            self.skip_through(self.at + length - 1);
            self.overrule_lexer(self.since(start));
            let fault = Diagnostic::error(self.since(start), "a variable is declared with `let`, and without a type");
            self.note(fault.with_replacement(if self.span().start == self.previous_end { "let " } else { "let" }));
            return self.declaration_of_variable();
        }
        if self.word(0) == "assert"
            && self.peek(1).kind == Kind::Bang
            && self.span().end == self.peek(1).span.start
            && self.follows(2, Kind::OpenParen)
        {
            let warning = Diagnostic::warning(self.peek(1).span, "this `!` negates the condition");
            self.note(warning.with_help("Rust's `assert!(c)` is `assert c`").with_replacement(" "));
        }
        if self.word(0) == "do" && self.peek(1).kind == Kind::OpenBrace {
            return Some(self.do_while());
        }
        let Some(keyword) = self.statement_keyword() else { return self.simple_statement() };
        let start = self.bump();
        Some(match keyword {
            "let" => self.declaration_of_variable()?,
            "if" => {
                let (arms, otherwise) = self.branches(Self::block);
                StatementKind::If { arms, otherwise }
            }
            "while" => StatementKind::While { condition: self.condition(), body: self.block() },
            "loop" => StatementKind::Loop(self.block()),
            "repeat" => self.repeat(),
            "for" => self.for_loop(start)?,
            "break" => StatementKind::Break,
            "continue" => StatementKind::Continue,
            "return" => StatementKind::Return(self.result()),
            "atomic" => StatementKind::Atomic(self.block()),
            "await" | "assume" => StatementKind::Await(self.condition_on_this_line()),
            "assert" => StatementKind::Assert(self.condition_on_this_line()),
            "linearize" => StatementKind::Linearize,
            _ => StatementKind::Stop,
        })
    }

    /// Whether a type and a new name come next, as in `Node<T> n = …` or `int i;`.
    fn at_typed_variable(&self) -> bool {
        let length = self.modifiers() + self.type_length(self.modifiers());
        let is_type = length > 1
            || self.word(0).starts_with(char::is_uppercase) && !STATEMENTS.contains(&&*self.word(0).to_lowercase());
        self.kind() == Kind::Name
            && is_type
            && self.type_length(self.modifiers()) > 0
            && self.follows(length, Kind::Name)
            && (self.follows(length + 1, Kind::Assign) || self.follows(length + 1, Kind::Semicolon))
    }

    /// Reads what follows `let`.
    fn declaration_of_variable(&mut self) -> Option<StatementKind> {
        let (pattern, help) =
            (self.typed_pattern()?, "a variable is given its first value at once, as in `let x = null`");
        if self.ends_line(0) {
            let fault = self.expectation("`=`").with_help(help);
            self.note_with(fault, [Edit::new(self.gap(), " = null")]);
            return Some(StatementKind::Let { pattern, value: self.error_expression() });
        }
        if self.kind() == Kind::Comma {
            self.expected_with_help("`=`", "declare each variable by itself, or unpack a list with `let [a, b] = …`");
        }
        Some(StatementKind::Let { pattern, value: self.initializer(help) })
    }

    /// The keyword that starts this statement, or that its first word stands for. Does not move.
    fn statement_keyword(&mut self) -> Option<&'static str> {
        if self.at_atomic_package() {
            return None;
        }
        if self.kind() == Kind::Name {
            let is_header = self.closer_ahead(1).is_some_and(|end| self.follows(end + 1, Kind::OpenBrace));
            let is_used_as_name = match self.peek(1).kind {
                _ if self.ends_line(1) => false,
                Kind::OpenParen => !is_header,
                Kind::OpenBracket | Kind::Minus => true,
                _ => !self.starts_operand(1),
            };
            if is_used_as_name {
                return None;
            }
            let word = self.word(0);
            let declares = VARIABLE_HABITS.contains(&&*word) || matches!(&*word, "local" | "const");
            if declares && self.follows(1, Kind::Name) {
                self.respell(self.span(), "let");
                return Some("let");
            }
            if self.ends_line(1) && self.peek(1).kind != Kind::OpenBrace {
                return self.keyword(&["break", "continue", "return", "linearize", "stop"], LONE_HABITS);
            }
        }
        self.keyword(STATEMENTS, HABITS)
    }

    /// Reads what follows `if`, in a statement or an expression.
    pub(super) fn branches<B>(&mut self, body: fn(&mut Self) -> B) -> (Vec<(Expr, B)>, Option<B>) {
        let mut arms = Vec::new();
        loop {
            arms.push((self.condition(), body(self)));
            if self.is_left_behind() {
                return (arms, None);
            }
            self.label_before(|word| matches!(word, "else" | "elif" | "elsif" | "elseif"));
            let is_else_if = matches!(&*self.word(0), "elif" | "elsif" | "elseif")
                && self.starts_operand(1)
                && (self.span().end != self.peek(1).span.start || !self.peek(0).starts_line);
            if is_else_if {
                self.respell(self.span(), "else if");
                self.bump();
            } else if !self.eat_word("else") {
                return (arms, None);
            } else if self.word(0) == "if" && self.peek(0).starts_line && self.braces.missing.is_some()
                || !self.eat_word("if")
            {
                return (arms, Some(body(self)));
            }
        }
    }

    fn result(&mut self) -> Option<Expr> {
        if self.ends_line(0) {
            return None;
        }
        let value = self.expression();
        if self.kind() == Kind::Comma {
            let (comma, edits) = (self.span(), self.bare_list(value.span, Self::expression));
            self.note_with(
                Diagnostic::error(comma, "a routine returns one value")
                    .with_help("return several as a list: `return [a, b]`"),
                edits,
            );
        }
        Some(value)
    }

    fn condition_on_this_line(&mut self) -> Expr {
        if self.line_ends(0) {
            self.expected("a condition");
            return self.error_expression();
        }
        if self.word(0) == "until" {
            self.note(Diagnostic::error(self.span(), "`await` needs no `until`").with_replacement(""));
            self.bump();
        }
        self.expression()
    }

    /// Reads an expression that a block follows.
    pub(super) fn condition(&mut self) -> Expr {
        // A `{` here opens a set only if something after its `}` can use one.
        if self.kind() == Kind::OpenBrace
            && let Some(end) = self.closer_ahead(0)
            && self.peek(end + 1).kind != Kind::OpenBrace
            && self.operator(end + 1).is_none()
            && self.peek(end + 1).kind != Kind::OpenBracket
        {
            self.expected("an expression before the block");
            return self.error_expression();
        }
        let outer = std::mem::replace(&mut self.before_block, true);
        let condition = self.expression();
        self.before_block = outer;
        condition
    }

    pub(super) fn typed_pattern(&mut self) -> Option<Pattern> {
        self.drop_type_before();
        let pattern = self.pattern()?;
        self.drop_type_after();
        Some(pattern)
    }

    pub(super) fn pattern(&mut self) -> Option<Pattern> {
        let start = self.span();
        if !matches!(self.kind(), Kind::OpenBracket | Kind::OpenParen) {
            let name = self.name("a variable's name")?;
            return Some(if name.text == "_" { Pattern::Discard(name.span) } else { Pattern::Bind(name) });
        }
        let is_tuple = self.kind() == Kind::OpenParen;
        let parts = self.nested(|parser| parser.bracketed_list(Self::pattern));
        if is_tuple {
            self.note_tuple(self.since(start));
        }
        Some(Pattern::Unpack(parts, self.since(start)))
    }
}
