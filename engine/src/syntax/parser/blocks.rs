//! Lines in braces, and finding the next line after a fault.

use super::Parser;
use crate::base::diagnostic::{Diagnostic, Span};
use crate::base::fix::Edit;
use crate::syntax::token::{Kind, Token};

/// What the lines of a block are, which says what cannot be one of them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Level {
    /// Directly inside a declaration.
    Outer,
    /// The calls of a workload's thread.
    Inner,
    /// Statements, which may have labels.
    Code,
}

#[derive(Default)]
pub(super) struct Braces {
    /// The token at which the current line of a block starts.
    pub item_start: usize,
    /// The token after the last block. A line may follow a block without a `;`.
    pub block_end: usize,
    /// The first `{` of this declaration whose `}` is indented less than it: the likely one to lack its own.
    pub suspect: Option<Span>,
    /// The token at which a missing `}` was last reported.
    pub unclosed_at: usize,
    /// The token that opens the members of the object being read.
    pub members_start: usize,
    /// The token after the last block that had no braces.
    pub unbraced_end: usize,
    /// While a block without braces is read: the edits that give them to it, and to the blocks inside it.
    pub missing: Option<Vec<Edit>>,
}

impl Parser<'_> {
    /// Reads `{`, then an `item` for each line, then `}`.
    pub(super) fn braced(&mut self, level: Level, item: &mut dyn FnMut(&mut Self)) -> Span {
        let header_indent = self.tokens[self.braces.item_start].indent;
        self.find_opening_brace();
        if self.kind() != Kind::OpenBrace {
            return self.unbraced(level, header_indent, item);
        }
        let (opener, item_start) = (self.peek(0), self.braces.item_start);
        self.bump();
        self.lost = false;
        loop {
            while self.eat(Kind::Semicolon) {}
            if level == Level::Code {
                self.statement_label();
            }
            if self.kind() == Kind::CloseBrace {
                let dedented = self.peek(0).starts_line && self.peek(0).indent < header_indent;
                self.braces.suspect = self.braces.suspect.or(dedented.then_some(opener.span));
                self.bump();
                break;
            }
            if self.has_left_block(level, header_indent) {
                self.report_unclosed(opener);
                break;
            }
            self.line(item);
        }
        (self.braces.item_start, self.braces.block_end) = (item_start, self.at);
        self.since(opener.span)
    }

    /// Passes over a `then` before the brace, or the rest of a header that was not understood.
    fn find_opening_brace(&mut self) {
        if self.at_foreign_opener() && self.peek(1).kind == Kind::OpenBrace {
            let message = format!("a block needs no `{}` before its `{{`", self.shown(self.span()));
            self.note(Diagnostic::error(self.span(), message).with_replacement(""));
            self.bump();
        }
        let follows_header = self.tokens[self.at.saturating_sub(1)].kind == Kind::CloseParen && self.kind().is_word();
        if self.kind() == Kind::OpenBrace
            || self.at_foreign_opener()
            || follows_header && !self.follows(1, Kind::OpenBrace)
        {
            return;
        }
        // Bounded, since a long line of faulty headers would otherwise be searched once for each.
        const LONGEST_HEADER: usize = 64;
        let brace = (0..LONGEST_HEADER)
            .take_while(|ahead| !self.peek(*ahead).starts_line && self.peek(*ahead).kind != Kind::CloseBrace)
            .find(|ahead| self.peek(*ahead).kind == Kind::OpenBrace);
        if let Some(ahead) = brace {
            self.expected("`{`");
            self.skip_through(self.at + ahead - 1);
        }
    }

    /// Whether the next line can only belong outside the current block.
    fn has_left_block(&self, level: Level, header_indent: u16) -> bool {
        let is_misplaced_variable =
            matches!(&*self.word(0), "const" | "shared" | "local" | "use") && self.peek(0).indent > header_indent;
        self.kind() == Kind::End
            || (!is_misplaced_variable && (self.at_declaration() || (level != Level::Outer && self.at_member())))
    }

    fn report_unclosed(&mut self, opener: Token) {
        if self.braces.unclosed_at != self.at {
            self.braces.unclosed_at = self.at;
            let help = match self.kind() {
                Kind::End => "a `}` is missing before the end of the text".to_owned(),
                _ => format!("a `}}` is missing before `{}`", self.shown(self.span().to(self.peek(1).span))),
            };
            let culprit = self.braces.suspect.take().unwrap_or(opener.span);
            self.note(Diagnostic::error(culprit, "this `{` is never closed").with_help(help));
        }
        // The block reaches as far as it can, so that a cursor at its end is inside it.
        self.previous_end = self.span().start;
    }

    /// Reads one line with `item`, and leaves the parser at the next.
    pub(super) fn line(&mut self, item: &mut dyn FnMut(&mut Self)) {
        self.braces.item_start = self.at;
        item(self);
        self.end_line();
    }

    pub(super) fn ends_line(&self, ahead: usize) -> bool {
        let token = self.peek(ahead);
        token.starts_line || matches!(token.kind, Kind::Semicolon | Kind::CloseBrace)
    }

    pub(super) fn end_line(&mut self) {
        if self.at == self.braces.item_start {
            self.skip_group();
        } else if !self.ends_line(0) && self.braces.block_end != self.at {
            let help = match &*self.word(0) {
                "if" => "choose between two values with `if c { a } else { b }`",
                "as" => "values have no types, so nothing is cast",
                _ => "put each statement on its own line, or `;` between them",
            };
            self.expected_with_help("the end of the line", help);
        }
        if self.lost {
            self.skip_line();
            self.lost = false;
        }
    }

    pub(super) fn skip_line(&mut self) {
        while !self.ends_line(0) {
            self.skip_group();
        }
    }

    /// Moves past one token, or one whole phrase in brackets.
    pub(super) fn skip_group(&mut self) {
        self.skip_through(self.at + self.closer_ahead(0).unwrap_or(0));
    }
}
