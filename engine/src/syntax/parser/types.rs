//! The types that other languages write around a name. They are reported, and passed over.

use super::Parser;
use super::members::VARIABLE_HABITS;
use crate::base::diagnostic::{Diagnostic, Span};
use crate::base::fix::Edit;
use crate::syntax::ast::Name;
use crate::syntax::token::Kind;

/// Keeps each look ahead short.
const LONGEST_TYPE: usize = 24;

impl Parser<'_> {
    /// How many tokens the type has that starts `from` tokens on, such as `int`, `*Node` or `List<T>[]`; 0 if none does.
    pub(super) fn type_length(&self, from: usize) -> usize {
        let is_brackets = |at| self.follows(at, Kind::OpenBracket) && self.follows(at + 1, Kind::CloseBracket);
        let is_pointer = |at| self.is_symbol(at, "*") || self.is_symbol(at, "&");
        let marks = |mut at: usize| {
            while at < from + LONGEST_TYPE && (is_brackets(at) || is_pointer(at) || self.word(at) == "mut") {
                at += if is_brackets(at) { 2 } else { 1 };
            }
            at
        };
        let mut at = marks(from);
        if self.peek(at).kind != Kind::Name || at > 0 && self.line_ends(at) {
            return 0;
        }
        at += 1;
        while at < from + LONGEST_TYPE && self.path_separator(at) > 0 {
            at += self.path_separator(at) + 1;
        }
        if self.is_symbol(at, "<>") {
            at += 1;
        } else if self.follows(at, Kind::Less) {
            let mut depth = 0;
            let closes = |ahead: &usize| {
                depth += i32::from(self.peek(*ahead).kind == Kind::Less)
                    - i32::from(self.peek(*ahead).kind == Kind::Greater);
                depth == 0
            };
            let Some(end) = (at..from + LONGEST_TYPE).take_while(|ahead| !self.ends_line(*ahead)).find(closes) else {
                return 0;
            };
            at = end + 1;
        }
        marks(at) - from
    }

    /// The length of the `.` or `::` that is `ahead` tokens on, if a word follows it.
    pub(super) fn path_separator(&self, ahead: usize) -> usize {
        let is_double = self.follows(ahead, Kind::Colon) && self.follows(ahead + 1, Kind::Colon);
        let length = if is_double { 2 } else { usize::from(self.follows(ahead, Kind::Dot)) };
        if self.follows(ahead + length, Kind::Name) { length } else { 0 }
    }

    /// Reads a name that is being declared, without the type that other languages put before or after it.
    pub(super) fn typed_name(&mut self, role: &str) -> Option<Name> {
        self.drop_type_before();
        let name = self.name(role)?;
        self.drop_type_after();
        Some(name)
    }

    pub(super) fn drop_type_before(&mut self) {
        let (word, length) = (self.word(0), self.type_length(0));
        let is_type = VARIABLE_HABITS.contains(&&*word) || word.starts_with(char::is_uppercase);
        if word == "mut" && self.follows(1, Kind::Name) {
            self.drop_type(1);
        } else if is_type && length > 0 && self.follows(length, Kind::Name) {
            self.drop_type(length);
        }
    }

    /// Drops `: int`, or Go's `int`.
    pub(super) fn drop_type_after(&mut self) {
        let colon = usize::from(self.follows(0, Kind::Colon));
        let length = if self.line_ends(colon) { 0 } else { self.type_length(colon) };
        let is_complete =
            matches!(self.peek(length).kind, Kind::Assign | Kind::Comma | Kind::CloseParen) || self.ends_line(length);
        if length > 0 && (colon > 0 || is_complete) {
            self.drop_type(colon + length);
        }
    }

    /// Drops what stands between a routine's parameters and its block: `-> int`, `(int, bool)`, `throws Full`.
    pub(super) fn drop_result_type(&mut self) {
        let opens_block = |ahead: &usize| {
            self.peek(*ahead).kind == Kind::OpenBrace
                || self.peek(*ahead).kind == Kind::Colon && self.line_ends(ahead + 1)
        };
        let is_statement = self.kind() == Kind::Reserved || self.at_foreign_opener() && !self.follows(1, Kind::Name);
        let end = (0..LONGEST_TYPE).take_while(|ahead| !self.ends_line(*ahead)).find(opens_block);
        if let Some(length) = end.filter(|length| *length > 0 && !is_statement) {
            self.drop_type(length);
        }
    }

    fn drop_type(&mut self, tokens: usize) {
        let (start, gap) = (self.span(), self.gap());
        self.skip_through(self.at + tokens - 1);
        let span = self.since(start);
        let message = format!("`{}` is not needed: names are declared without types", self.shown(span));
        self.overrule_lexer(span);
        // One of the spaces around it goes too.
        let precedes_name = self.follows(0, Kind::Name);
        let wide = if precedes_name { Span { end: self.span().start, ..span } } else { gap.to(span) };
        self.note_with(Diagnostic::error(span, message), [Edit::new(wide, "")]);
    }
}
