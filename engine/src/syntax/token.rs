//! The tokens of the language.

use crate::base::diagnostic::Span;

/// The words that cannot be names. Every other word of the language is recognized by its place.
pub(crate) const RESERVED: &[&str] = &[
    "let", "if", "else", "while", "loop", "repeat", "until", "for", "in", "break", "continue", "return", "atomic",
    "await", "assume", "assert", "true", "false", "null", "OK", "EMPTY", "me", "nondet",
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Name,
    Reserved,
    /// Starts with a digit. The parser checks the rest.
    Number,
    Text,
    OpenParen,
    CloseParen,
    OpenBracket,
    CloseBracket,
    OpenBrace,
    CloseBrace,
    Comma,
    Semicolon,
    Colon,
    Dot,
    DotDot,
    DotDotEqual,
    Assign,
    /// `+=` and its like, which exist only to be explained.
    Update,
    Arrow,
    Plus,
    Minus,
    Star,
    Slash,
    Percent,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Bang,
    Equal,
    NotEqual,
    AndAnd,
    OrOr,
    Pipe,
    /// Text that the lexer has reported.
    Invalid,
    End,
}

impl Kind {
    pub(crate) fn is_word(self) -> bool {
        matches!(self, Kind::Name | Kind::Reserved)
    }

    /// For an opening bracket, the one that closes it.
    pub(crate) fn closer(self) -> Option<(Kind, &'static str)> {
        match self {
            Kind::OpenParen => Some((Kind::CloseParen, ")")),
            Kind::OpenBracket => Some((Kind::CloseBracket, "]")),
            Kind::OpenBrace => Some((Kind::CloseBrace, "}")),
            _ => None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Token {
    pub kind: Kind,
    pub span: Span,
    pub starts_line: bool,
    /// The indentation of the token's line. It guides recovery from faults, and never changes what valid text means.
    pub indent: u16,
}
