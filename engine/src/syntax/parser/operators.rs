//! Expressions with operators, by precedence climbing.

use super::Parser;
use crate::base::diagnostic::{Diagnostic, Span};
use crate::syntax::ast::{BinaryOp, Expr, ExprKind};
use crate::syntax::token::Kind;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Operator {
    Or,
    And,
    Binary(BinaryOp),
}

const COMPARISON: u8 = 3;
const RANGE: u8 = 4;

/// Words that are operators in other notations.
#[rustfmt::skip]
const OPERATOR_WORDS: &[(&str, Operator, &str)] = &[
    ("and", Operator::And, "&&"), ("or", Operator::Or, "||"), ("is", Operator::Binary(BinaryOp::Equal), "=="),
    ("mod", Operator::Binary(BinaryOp::Remainder), "%"), ("div", Operator::Binary(BinaryOp::Divide), "/"),
    ("union", Operator::Binary(BinaryOp::Add), "+"),
];

impl Operator {
    fn precedence(self) -> u8 {
        match self {
            Operator::Or => 1,
            Operator::And => 2,
            Operator::Binary(BinaryOp::Range | BinaryOp::RangeInclusive) => RANGE,
            Operator::Binary(BinaryOp::Add | BinaryOp::Subtract) => 5,
            Operator::Binary(BinaryOp::Multiply | BinaryOp::Divide | BinaryOp::Remainder) => 6,
            Operator::Binary(_) => COMPARISON,
        }
    }

    fn apply(self, left: Expr, right: Expr) -> Expr {
        let span = left.span.to(right.span);
        let (left, right) = (Box::new(left), Box::new(right));
        let kind = match self {
            Operator::Or => ExprKind::Or(left, right),
            Operator::And => ExprKind::And(left, right),
            Operator::Binary(op) => ExprKind::Binary(op, left, right),
        };
        Expr { kind, span }
    }
}

impl Parser<'_> {
    pub(in crate::syntax) fn lone_expression(&mut self) -> Expr {
        self.in_brackets = true;
        let expression = self.expression();
        if self.kind() != Kind::End {
            self.expected("the end of the expression");
        }
        expression
    }

    pub(super) fn expression(&mut self) -> Expr {
        self.nested(|parser| {
            let expression = parser.binary(0);
            parser.ternary(expression)
        })
    }

    pub(super) fn error_expression(&self) -> Expr {
        Expr { kind: ExprKind::Error, span: self.gap() }
    }

    /// Reads operands joined by operators that bind tighter than `loosest`.
    pub(super) fn binary(&mut self, loosest: u8) -> Expr {
        let mut left = self.unary();
        let mut previous = 0;
        self.reject_foreign_operator(&left);
        while let Some((operator, ours)) = self.next_operator().filter(|(next, _)| next.precedence() > loosest) {
            let precedence = operator.precedence();
            self.take_operator(ours, (precedence == previous).then_some(precedence));
            self.grow();
            left = operator.apply(left, self.nested(|parser| parser.binary(precedence)));
            previous = precedence;
        }
        left
    }

    /// The operator that is `ahead` tokens on, with our spelling if it has another.
    pub(super) fn operator(&self, ahead: usize) -> Option<(Operator, Option<&'static str>)> {
        let op = match self.peek(ahead).kind {
            Kind::OrOr => return Some((Operator::Or, None)),
            Kind::AndAnd => return Some((Operator::And, None)),
            Kind::Assign => return Some((Operator::Binary(BinaryOp::Equal), Some("=="))),
            Kind::Pipe => return Some((Operator::Or, Some("||"))),
            Kind::Name => {
                let word = self.word(ahead);
                let (_, operator, ours) = OPERATOR_WORDS.iter().find(|entry| entry.0.eq_ignore_ascii_case(&word))?;
                return (!self.line_ends(ahead)).then_some((*operator, Some(*ours)));
            }
            Kind::Reserved if self.word(ahead) == "in" => BinaryOp::In,
            Kind::Equal => BinaryOp::Equal,
            Kind::NotEqual => BinaryOp::NotEqual,
            Kind::Less => BinaryOp::Less,
            Kind::LessOrEqual => BinaryOp::LessOrEqual,
            Kind::Greater => BinaryOp::Greater,
            Kind::GreaterOrEqual => BinaryOp::GreaterOrEqual,
            Kind::DotDot => BinaryOp::Range,
            Kind::DotDotEqual => BinaryOp::RangeInclusive,
            Kind::Plus => BinaryOp::Add,
            Kind::Minus => BinaryOp::Subtract,
            Kind::Star => BinaryOp::Multiply,
            Kind::Slash => BinaryOp::Divide,
            Kind::Percent => BinaryOp::Remainder,
            _ => return None,
        };
        Some((Operator::Binary(op), None))
    }

    fn next_operator(&mut self) -> Option<(Operator, Option<&'static str>)> {
        if self.word(0) == "not" && self.word(1) == "in" && !self.line_ends(0) {
            let fault = Diagnostic::error(self.span().to(self.peek(1).span), "there is no `not in`");
            self.note(fault.with_help("write `!(x in xs)`"));
            self.bump();
        }
        let opens_slice = self.kind() == Kind::DotDot && self.peek(1).kind == Kind::CloseBracket;
        let starts_increment = self.line_ends(0) && self.peek(1).kind == self.kind();
        self.operator(0).filter(|_| !opens_slice && !starts_increment && !self.lost)
    }

    /// Moves past an operator. `repeats` is its precedence, if the operator before it had the same.
    fn take_operator(&mut self, ours: Option<&str>, repeats: Option<u8>) {
        let span = self.span();
        let fault = |message: &str, help: &str| Diagnostic::error(span, message).with_help(help);
        if self.line_ends(0) {
            self.note(fault("a line cannot start with an operator", "move it to the end of the line above"));
        } else if self.kind() == Kind::Assign {
            self.note(
                fault("`=` assigns, and cannot be part of an expression", "compare with `==`").with_replacement("=="),
            );
        } else if self.kind() == Kind::Pipe && self.follows(1, Kind::Number) {
            self.note(fault("there are no operations on bits", super::foreign_expressions::BITS_HELP));
        } else if self.kind() == Kind::Pipe {
            let help = "\"or\" is `||`, and a set is built with `{x for x in xs if c}`";
            self.note(fault("`|` only separates the calls of a workload", help).with_replacement("||"));
        } else if self.word(0) == "is" && self.word(1) == "not" {
            let words = self.bump().to(self.span());
            self.respell(words, "!=");
        } else if let Some(ours) = ours {
            self.respell(span, ours);
        } else if self.at_pair(Kind::Plus, Kind::Plus) {
            let signs = self.bump().to(self.span());
            let help = "`+` joins two lists, and `faa(cell, 1)` adds one to a cell and gives its old value";
            self.fail(Diagnostic::error(signs, "there is no `++`").with_help(help));
        } else if repeats == Some(COMPARISON) {
            self.note(fault("comparisons cannot be chained", "write `a < b && b < c`, or add parentheses"));
        } else if repeats == Some(RANGE) {
            self.note(fault("ranges cannot be chained", "a range has one start and one end"));
        }
        self.bump();
    }

    pub(super) fn unary(&mut self) -> Expr {
        let start = self.span();
        let wrap = match self.kind() {
            Kind::Minus if self.peek(1).kind == Kind::Number => return self.postfix(),
            Kind::Minus => ExprKind::Negate,
            Kind::Bang => ExprKind::Not,
            Kind::Invalid if self.is_symbol(0, "&") && self.follows(1, Kind::Name) => return self.address(),
            Kind::Name if self.at_not() => return self.worded_not(start),
            _ => return self.postfix(),
        };
        self.bump();
        let operand = self.nested(Self::unary);
        Expr { kind: wrap(Box::new(operand)), span: self.since(start) }
    }

    fn at_not(&self) -> bool {
        self.word(0).eq_ignore_ascii_case("not")
            && !self.line_ends(1)
            && match self.peek(1).kind {
                Kind::OpenParen => !self.declared.contains("not"),
                Kind::Name => !matches!(&*self.word(1), "expect" | "times"),
                Kind::Reserved => self.word(1) != "if" && self.starts_operand(1),
                kind => matches!(kind, Kind::Number | Kind::Bang),
            }
    }

    /// `not a == b` negates the whole comparison, so its replacement needs parentheses.
    fn worded_not(&mut self, start: Span) -> Expr {
        self.bump();
        let operand = self.nested(|parser| parser.binary(Operator::And.precedence()));
        let (span, text) = (self.since(start), self.written(operand.span));
        let is_bare =
            matches!(operand.kind, ExprKind::Binary(..)) && !(text.starts_with('(') && self.encloses(operand.span));
        let ours = if is_bare { format!("!({text})") } else { format!("!{text}") };
        self.note(Diagnostic::error(span, "`not` is written `!` here").with_replacement(ours));
        Expr { kind: ExprKind::Not(Box::new(operand)), span }
    }

    /// Whether the phrase just read, which stands at `span`, is one pair of brackets.
    fn encloses(&self, span: Span) -> bool {
        let first = self.tokens.partition_point(|token| token.span.start < span.start);
        self.closers.get(first).is_some_and(|closer| *closer as usize + 1 == self.at)
    }

    /// Reads an operand with the indices, fields and method calls after it.
    pub(super) fn postfix(&mut self) -> Expr {
        let mut operand = self.operand();
        while !self.lost && !self.line_ends(0) && matches!(self.kind(), Kind::OpenBracket | Kind::Dot | Kind::Arrow) {
            let start = operand.span;
            self.grow();
            let kind = match self.kind() {
                Kind::OpenBracket => self.bracketed(|parser| parser.index(Box::new(operand))),
                _ => self.member_access(Box::new(operand)),
            };
            operand = Expr { kind, span: self.since(start) };
        }
        operand
    }

    fn member_access(&mut self, receiver: Box<Expr>) -> ExprKind {
        if self.kind() == Kind::Arrow {
            self.respell(self.span(), ".");
        }
        self.bump();
        if !self.kind().is_word() || self.line_ends(0) {
            self.expected("the name of a field or a method");
            return ExprKind::Error;
        }
        let name = self.take_name();
        if self.follows(0, Kind::OpenParen) {
            return ExprKind::MethodCall { receiver, name, arguments: self.arguments() };
        }
        ExprKind::Field(receiver, name)
    }

    /// Reads what is inside the brackets of `xs[i]` or `xs[a..b]`.
    fn index(&mut self, list: Box<Expr>) -> ExprKind {
        let at_dots = |parser: &Self| matches!(parser.kind(), Kind::DotDot | Kind::DotDotEqual | Kind::Colon);
        let start = (!at_dots(self)).then(|| self.expression());
        if !at_dots(self) {
            return match start.unwrap_or_else(|| self.error_expression()) {
                Expr {
                    kind: ExprKind::Binary(op @ (BinaryOp::Range | BinaryOp::RangeInclusive), start, end), ..
                } => ExprKind::Slice { list, start: Some(start), end: Some(end), inclusive: op != BinaryOp::Range },
                index => ExprKind::Index(list, Box::new(index)),
            };
        }
        if self.kind() == Kind::Colon {
            self.respell(self.span(), "..");
        }
        let inclusive = self.kind() == Kind::DotDotEqual;
        self.bump();
        let end = (inclusive || !self.at_closer()).then(|| Box::new(self.nested(|parser| parser.binary(RANGE))));
        ExprKind::Slice { list, start: start.map(Box::new), end, inclusive }
    }

    pub(super) fn arguments(&mut self) -> Vec<Expr> {
        self.bracketed_list(|parser| Some(parser.expression()))
    }
}
