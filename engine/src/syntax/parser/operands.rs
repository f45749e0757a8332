//! Literals, names, calls, collections, and the expressions that start with a word.

use super::Parser;
use crate::base::diagnostic::{Diagnostic, Span};
use crate::syntax::ast::{Binder, CollectionKind, Expr, ExprKind, Name};
use crate::syntax::library_habits::MAP_HELP;
use crate::syntax::spelling;
use crate::syntax::token::Kind;

fn literal(word: &str) -> Option<ExprKind> {
    Some(match word {
        "true" => ExprKind::Bool(true),
        "false" => ExprKind::Bool(false),
        "null" => ExprKind::Null,
        "OK" => ExprKind::Ok,
        "EMPTY" => ExprKind::Empty,
        "me" => ExprKind::Me,
        "nondet" => ExprKind::Nondet,
        _ => return None,
    })
}

impl Parser<'_> {
    pub(super) fn starts_operand(&self, ahead: usize) -> bool {
        match self.peek(ahead).kind {
            Kind::Name | Kind::Number | Kind::Text | Kind::Minus | Kind::Bang => true,
            Kind::Reserved if self.word(ahead) == "atomic" => self.follows(ahead + 1, Kind::Dot),
            Kind::Reserved => self.word(ahead) == "if" || literal(&self.word(ahead)).is_some(),
            kind => kind.closer().is_some(),
        }
    }

    pub(super) fn operand(&mut self) -> Expr {
        if self.lost || !self.starts_operand(0) || self.at_next_statement() {
            self.expected("an expression");
            return self.error_expression();
        }
        let start = self.span();
        let kind = match self.kind() {
            Kind::Text => ExprKind::Text(spelling::unquote(self.bump().text(self.source), |_| {})),
            Kind::OpenParen => self.parenthesized(),
            Kind::OpenBracket => self.bracketed(|parser| parser.collection(CollectionKind::List)),
            Kind::OpenBrace => self.bracketed(|parser| parser.collection(CollectionKind::Set)),
            Kind::Reserved if self.at_atomic_package() => ExprKind::Name(self.take_name()),
            Kind::Reserved => self.reserved_operand(),
            Kind::Name => self.named_operand(),
            _ => {
                let negative = self.eat(Kind::Minus);
                self.integer(start, negative).map_or(ExprKind::Error, ExprKind::Int)
            }
        };
        Expr { kind, span: self.since(start) }
    }

    /// Whether the line above was left unfinished, since this one cannot be its end.
    fn at_next_statement(&self) -> bool {
        self.line_ends(0)
            && self.at > self.braces.item_start
            && (self.follows(1, Kind::Assign) || self.at_declaration() || (self.at_member() && !self.before_block))
    }

    /// Reads the digits of a number, without the `_` that may group them.
    pub(super) fn digits(&mut self) -> Option<String> {
        if self.kind() != Kind::Number {
            self.expected("a number");
            return None;
        }
        let Name { text, span } = self.take_name();
        if !text.bytes().all(|byte| byte.is_ascii_digit() || byte == b'_') {
            let fault = Diagnostic::error(span, format!("`{}` is neither a number nor a name", self.shown(span)));
            self.fail(
                fault.with_help("numbers are decimal, a name cannot start with a digit, and a product needs its `*`"),
            );
            return None;
        }
        Some(text.replace('_', ""))
    }

    /// Reads a number whose sign has been read, so that the least integer can be written.
    pub(super) fn integer(&mut self, start: Span, negative: bool) -> Option<i64> {
        let digits = self.digits()?;
        if self.at_pair(Kind::Dot, Kind::Number) {
            self.skip_through(self.at + 1);
            self.note(Diagnostic::error(self.since(start), "numbers are whole, so this cannot have a decimal point"));
            return None;
        }
        let value = if negative { format!("-{digits}") } else { digits }.parse().ok();
        if value.is_none() {
            let fault = Diagnostic::error(self.since(start), "this number is past the limit of 64 bits");
            self.note(fault.with_help(format!("integers run from {} to {}", i64::MIN, i64::MAX)));
        }
        value
    }

    fn parenthesized(&mut self) -> ExprKind {
        let start = self.span();
        if self.peek(1).kind == Kind::CloseParen {
            self.skip_group();
            self.respell(self.since(start), "OK");
            return ExprKind::Ok;
        }
        let mut items = self.bracketed(|parser| {
            let first = parser.expression();
            if parser.kind() == Kind::Comma { parser.items_after(first) } else { vec![first] }
        });
        if items.len() > 1 {
            self.note_tuple(self.since(start));
            return ExprKind::Collection(CollectionKind::List, items);
        }
        items.pop().map_or(ExprKind::Error, |inner| inner.kind)
    }

    pub(super) fn note_tuple(&mut self, span: Span) {
        let mut inside = self.written(span).chars();
        inside.next();
        inside.next_back();
        let fault = Diagnostic::error(span, "a tuple is written as a list, in `[ ]`");
        self.note(fault.with_replacement(format!("[{}]", inside.as_str())));
    }

    fn items_after(&mut self, first: Expr) -> Vec<Expr> {
        let mut items = vec![first];
        while self.list_goes_on() && !self.at_closer() {
            items.push(self.expression());
        }
        items
    }

    /// Reads what is inside the brackets of a list or a set.
    fn collection(&mut self, kind: CollectionKind) -> ExprKind {
        if self.at_closer() {
            return ExprKind::Collection(kind, Vec::new());
        }
        let first = self.expression();
        if kind == CollectionKind::List && self.eat(Kind::Semicolon) {
            return ExprKind::Fill { value: Box::new(first), count: Box::new(self.expression()) };
        }
        if kind == CollectionKind::Set && self.kind() == Kind::Colon {
            let help = format!("{MAP_HELP}. A node is `new {{ value: x }}`");
            self.fail(Diagnostic::error(self.span(), "there are no maps, and `{ }` is a set").with_help(help));
        }
        if !self.eat_word("for") {
            return ExprKind::Collection(kind, self.items_after(first));
        }
        let Some(binder) = self.binder() else { return ExprKind::Error };
        let filter = self.eat_word("if").then(|| Box::new(self.expression()));
        if self.word(0) == "for" {
            self.fail(
                Diagnostic::error(self.span(), "a collection is built with one `for`")
                    .with_help("for more, use nested loops"),
            );
        }
        ExprKind::Comprehension { kind, element: Box::new(first), binder, filter }
    }

    fn binder(&mut self) -> Option<Box<Binder>> {
        let pattern = self.pattern()?;
        self.expect_keyword("in", &[]).then(|| Box::new(Binder { pattern, source: self.expression() }))
    }

    fn reserved_operand(&mut self) -> ExprKind {
        let word = self.word(0);
        self.bump();
        if let Some(literal) = literal(&word) {
            if word == "nondet" && self.at_pair(Kind::OpenParen, Kind::CloseParen) {
                let parentheses = self.bump().to(self.bump());
                self.note(Diagnostic::error(parentheses, "`nondet` needs no `()`").with_replacement(""));
            }
            return literal;
        }
        let (arms, otherwise) = self.branches(Self::branch_value);
        let Some(otherwise) = otherwise else {
            self.expected_with_help("`else`", "an `if` that gives a value must give one either way");
            return ExprKind::Error;
        };
        ExprKind::If { arms, otherwise: Box::new(otherwise) }
    }

    fn branch_value(&mut self) -> Expr {
        if self.kind() != Kind::OpenBrace {
            self.expected_with_help("`{`", "write `if c { a } else { b }`");
            return self.error_expression();
        }
        self.bracketed(Self::expression)
    }

    fn named_operand(&mut self) -> ExprKind {
        match &*self.word(0) {
            "ask" if self.at_ask() => return self.ask(),
            "new" if self.at_node() => return self.node(),
            "new" if self.follows(1, Kind::Name) && self.at_typed_construction() => return self.typed_construction(),
            word @ ("exists" | "forall") if self.at_quantifier() => return self.quantifier(word == "forall"),
            _ => {}
        }
        let mut name = self.take_name();
        if let Some(foreign) = self.foreign_name(&mut name) {
            return foreign;
        }
        if self.follows(0, Kind::OpenParen) {
            return ExprKind::Call { name, arguments: self.arguments() };
        }
        ExprKind::Name(name)
    }

    /// Tells `new Node(x)` from a variable named `new` before a word, as in `new expect 1`.
    fn at_typed_construction(&self) -> bool {
        self.peek(1 + self.type_length(1)).kind.closer().is_some() && self.operator(1).is_none()
    }

    /// Tells `new { next: n }` from a variable named `new` before a block, as in `if old == new { … }`.
    fn at_node(&self) -> bool {
        if self.peek(1).kind != Kind::OpenBrace {
            return false;
        }
        let has_field = self.peek(2).kind.is_word() && self.peek(3).kind == Kind::Colon;
        let is_empty = self.peek(2).kind == Kind::CloseBrace;
        let is_plainly_operand = self.peek(3).kind == Kind::OpenBrace || !self.before_block;
        has_field || (is_plainly_operand && (is_empty || self.peek(3).kind == Kind::Assign) && !self.line_ends(1))
    }

    fn node(&mut self) -> ExprKind {
        self.bump();
        ExprKind::New(self.bracketed_list(|parser| {
            if !parser.kind().is_word() {
                parser.expected("a field's name");
                return None;
            }
            let name = parser.take_name();
            if parser.kind() == Kind::Assign {
                parser.respell(parser.span(), ":");
            } else if parser.kind() != Kind::Colon {
                parser.expected_with_help("`:`", "each field has a name and a value, as in `new { value: x }`");
                return None;
            }
            parser.bump();
            Some((name, parser.expression()))
        }))
    }

    /// Tells `exists [a, b] in pairs: c` from `exists[i] in xs`, where `exists` is an array.
    fn at_quantifier(&self) -> bool {
        match self.peek(1).kind {
            _ if self.line_ends(1) => false,
            Kind::Name => self.word(2) == "in" || matches!(self.peek(2).kind, Kind::Comma | Kind::Colon),
            Kind::OpenBracket | Kind::OpenParen => self.closer_ahead(1).is_some_and(|end| {
                let is_apart = self.span().end != self.peek(1).span.start;
                self.word(end + 1) == "in" && (is_apart || self.peek(3).kind == Kind::Comma)
            }),
            _ => false,
        }
    }

    fn quantifier(&mut self, universal: bool) -> ExprKind {
        self.bump();
        let Some(binder) = self.binder() else { return ExprKind::Error };
        if self.kind() == Kind::Comma {
            self.respell(self.span(), ":");
            self.bump();
        } else if !self.eat(Kind::Colon) {
            self.expected_with_help("`:`", "write `exists x in xs: condition`");
        }
        ExprKind::Quantifier { universal, binder, condition: Box::new(self.expression()) }
    }
}
