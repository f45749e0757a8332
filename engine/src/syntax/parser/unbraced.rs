//! Blocks that lack their braces, as in C, Python and papers. One message and one fix serve the outermost of them.

use super::Parser;
use super::blocks::Level;
use crate::base::diagnostic::{Diagnostic, Span};
use crate::base::fix::Edit;
use crate::syntax::spelling::is_line_end;
use crate::syntax::token::Kind;

/// Words that open and close a block in other notations.
const FOREIGN_OPENERS: &[&str] = &["then", "do", "begin"];
#[rustfmt::skip]
const FOREIGN_CLOSERS: &[&str] = &[
    "end", "fi", "od", "done", "endif", "endwhile", "endfor", "endloop", "endproc", "endprocedure", "endfunction",
];

fn is_foreign_closer(word: &str) -> bool {
    FOREIGN_CLOSERS.iter().any(|closer| closer.eq_ignore_ascii_case(word))
}

impl Parser<'_> {
    pub(super) fn at_foreign_opener(&self) -> bool {
        self.kind() == Kind::Colon || FOREIGN_OPENERS.contains(&&*self.word(0))
    }

    fn at_foreign_closer(&self) -> bool {
        is_foreign_closer(&self.word(0)) && (self.ends_line(1) || self.peek(1).kind.is_word())
    }

    fn at_unbraced_end(&self) -> bool {
        matches!(self.kind(), Kind::CloseBrace | Kind::End)
            || matches!(&*self.word(0), "else" | "until")
            || self.at_foreign_closer()
    }

    /// Whether the next line is indented too little to go on with the statement whose last block had no braces.
    pub(super) fn is_left_behind(&self) -> bool {
        self.braces.unbraced_end == self.at
            && self.peek(0).starts_line
            && self.peek(0).indent < self.tokens[self.braces.item_start].indent
    }

    /// Reports a block without braces, and reads it by its indentation.
    pub(super) fn unbraced(&mut self, level: Level, header_indent: u16, item: &mut dyn FnMut(&mut Self)) -> Span {
        let (start, item_start, was_lost) = (self.gap(), self.braces.item_start, self.lost);
        let (has_opener, is_outermost) = (self.at_foreign_opener(), self.braces.missing.is_none());
        let fault = match has_opener {
            true => {
                Diagnostic::error(self.span(), format!("a block opens with `{{`, not `{}`", self.shown(self.span())))
                    .with_help("every block stands between `{` and `}`, however it is indented")
            }
            false => self.expectation("`{`").with_help("a block always has braces, even around one statement"),
        };
        let place = fault.span;
        if is_outermost {
            self.note(fault);
        }
        if has_opener {
            self.bump();
        }
        if self.lost {
            self.skip_line();
        }
        let opener = match self.tokens[self.at.saturating_sub(1)] {
            last if last.kind == Kind::Colon => Edit::new(last.span, " {"),
            last if has_opener || FOREIGN_OPENERS.contains(&self.written(last.span)) => Edit::new(last.span, "{"),
            _ => Edit::new(self.gap(), " {"),
        };
        self.braces.missing.get_or_insert_default().push(opener);
        self.lost = false;
        let first = self.at;
        self.unbraced_lines(level, header_indent, !has_opener && !self.peek(0).starts_line, item);
        let closer = self.unbraced_closer(item_start, first);
        self.braces.missing.get_or_insert_default().extend(closer);
        if let Some(edits) = self.braces.missing.take_if(|_| is_outermost).filter(|_| !was_lost) {
            self.fixes.add(place, edits);
        }
        (self.braces.item_start, self.braces.block_end, self.braces.unbraced_end) = (item_start, self.at, self.at);
        self.since(start)
    }

    /// `is_single` says that the block is one statement on the header's line, as in C.
    fn unbraced_lines(&mut self, level: Level, header_indent: u16, is_single: bool, item: &mut dyn FnMut(&mut Self)) {
        while (!self.peek(0).starts_line || self.peek(0).indent > header_indent) && !self.at_unbraced_end() {
            if level == Level::Code && self.label_length() > 0 {
                self.statement_label();
                continue;
            }
            if self.kind() != Kind::Semicolon {
                self.braces.item_start = self.at;
                item(self);
                if !self.at_unbraced_end() || self.at == self.braces.item_start {
                    self.end_line();
                }
            }
            self.eat(Kind::Semicolon);
            if is_single {
                break;
            }
        }
    }

    /// Reads what closes the block, if anything does. Gives the edit that makes it a `}`.
    fn unbraced_closer(&mut self, header: usize, first: usize) -> Option<Edit> {
        let (header, is_on_lines) = (self.tokens[header], self.tokens[first].starts_line);
        let is_own = !self.peek(0).starts_line || self.peek(0).indent >= header.indent;
        if is_own {
            self.label_before(|word| is_foreign_closer(word) || matches!(word, "else" | "elif" | "until"));
        }
        if is_own
            && self.at_foreign_closer()
            && (is_on_lines || !self.peek(0).starts_line || self.peek(0).indent == header.indent)
        {
            let closer = self.bump();
            if self.kind().is_word() && !self.line_ends(0) {
                self.bump();
            }
            return Some(Edit::new(self.since(closer), "}"));
        }
        if is_on_lines && is_own && matches!(&*self.word(0), "else" | "elif" | "until") {
            return Some(Edit::insertion(self.span().start, "} "));
        }
        let is_aligned = self.peek(0).starts_line && self.peek(0).indent == header.indent;
        if is_on_lines && is_aligned && self.eat(Kind::CloseBrace) {
            return None;
        }
        if !is_on_lines || !self.peek(0).starts_line {
            return Some(Edit::new(self.gap(), " }"));
        }
        // After the comment that the last line may have.
        let rest = &self.source[self.previous_end as usize..self.span().start as usize];
        let line_end = self.previous_end as usize + rest.find(is_line_end).unwrap_or(rest.len());
        Some(Edit::insertion(line_end as u32, format!("\n{}}}", " ".repeat(usize::from(header.indent).min(80)))))
    }
}
