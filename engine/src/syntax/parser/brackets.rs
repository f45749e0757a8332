//! Phrases in brackets, inside which a line goes on.

use super::Parser;
use crate::base::diagnostic::Diagnostic;
use crate::syntax::token::{Kind, Token};

/// For each opening bracket the index of its closer, or 0 if it has none.
pub(super) fn closers(tokens: &[Token]) -> Vec<u32> {
    let mut closers = vec![0; tokens.len()];
    let mut open: Vec<(usize, Kind)> = Vec::new();
    for (index, token) in tokens.iter().enumerate() {
        if let Some((closer, _)) = token.kind.closer() {
            open.push((index, closer));
        } else if matches!(token.kind, Kind::CloseParen | Kind::CloseBracket | Kind::CloseBrace) {
            // Braces are trusted most: a `}` gives up on the other brackets that are open inside it.
            while token.kind == Kind::CloseBrace && open.pop_if(|(_, wanted)| *wanted != token.kind).is_some() {}
            if let Some((opener, _)) =
                open.pop_if(|(_, wanted)| (*wanted == Kind::CloseBrace) == (token.kind == Kind::CloseBrace))
            {
                closers[opener] = index as u32;
            }
        }
    }
    closers
}

impl Parser<'_> {
    /// How many tokens on is the closer of the bracket that is `ahead` tokens on.
    pub(super) fn closer_ahead(&self, ahead: usize) -> Option<usize> {
        let closer = *self.closers.get(self.at + ahead)? as usize;
        (closer != 0).then(|| closer - self.at)
    }

    /// Reads the opening bracket that comes next, then `inside`, then the closer.
    pub(super) fn bracketed<T>(&mut self, inside: impl FnOnce(&mut Self) -> T) -> T {
        let (closer_kind, closer_text) = self.kind().closer().unwrap_or((Kind::CloseParen, ")"));
        let closer = self.closer_ahead(0).map(|ahead| self.at + ahead);
        let opener = self.bump();
        // A bracket that is never closed must not swallow the lines below it.
        let outer = std::mem::replace(&mut self.in_brackets, closer.is_some());
        let before_block = std::mem::take(&mut self.before_block);
        let phrase = inside(self);
        if !self.eat(closer_kind) {
            match closer {
                Some(closer) if closer == self.at => {
                    self.note(self.expectation(&format!("`{closer_text}`")).with_replacement(closer_text));
                    self.bump();
                }
                Some(closer) => {
                    self.expected(&format!("`{closer_text}`"));
                    self.skip_through(closer);
                }
                None => {
                    let message = format!("expected `{closer_text}` to close the `{}` before it", self.shown(opener));
                    self.fail(Diagnostic::error(self.gap(), message).with_replacement(closer_text));
                }
            }
        }
        (self.in_brackets, self.before_block) = (outer, before_block);
        phrase
    }

    pub(super) fn at_closer(&self) -> bool {
        matches!(self.kind(), Kind::CloseParen | Kind::CloseBracket | Kind::CloseBrace | Kind::End)
    }

    /// Reads a list in brackets, with commas between its items and perhaps after the last.
    pub(super) fn bracketed_list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Option<T>) -> Vec<T> {
        self.bracketed(|parser| {
            let mut items = Vec::new();
            while !parser.at_closer() {
                items.extend(item(parser));
                if !parser.list_goes_on() {
                    break;
                }
            }
            items
        })
    }

    /// Reads the comma after an item, if there is one or should be.
    pub(super) fn list_goes_on(&mut self) -> bool {
        if self.lost {
            return false;
        }
        let is_missing = self.in_brackets && self.starts_operand(0) && self.kind() != Kind::OpenBrace;
        if is_missing {
            let message = format!("expected `,` before `{}`", self.shown(self.span()));
            self.note(Diagnostic::error(self.gap(), message).with_replacement(","));
        }
        is_missing || self.eat(Kind::Comma)
    }
}
