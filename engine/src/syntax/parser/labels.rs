//! The labels that papers put before their lines: `E3:`, or `12:`.

use super::Parser;
use crate::base::diagnostic::Span;
use crate::syntax::ast::Label;
use crate::syntax::token::{Kind, Token};

fn starts_label(tokens: &[Token]) -> bool {
    matches!(
        tokens,
        [Token { kind: Kind::Name | Kind::Number, .. }, Token { kind: Kind::Colon, starts_line: false, .. }, ..]
    )
}

/// Labels in the margin hide how a line is indented, so such a line counts from what follows its label.
pub(super) fn indent_past_labels(tokens: &mut [Token], source: &str) {
    for line in tokens.chunk_by_mut(|_, next| !next.starts_line).filter(|line| line.len() > 2 && starts_label(line)) {
        let margin = Span { start: line[0].span.start, end: line[2].span.start }.text(source);
        let width: usize = margin.chars().map(|c| if c == '\t' { 4 } else { 1 }).sum();
        let indent = line[0].indent.saturating_add(width.try_into().unwrap_or(u16::MAX));
        line.iter_mut().for_each(|token| token.indent = indent);
    }
}

impl Parser<'_> {
    /// How many tokens the label that comes next has: 2, or 0 if there is none.
    pub(super) fn label_length(&self) -> usize {
        let opens_block_elsewhere = matches!(&*self.word(0), "try" | "finally" | "except") && self.ends_line(2);
        if starts_label(&self.tokens[self.at..]) && !opens_block_elsewhere { 2 } else { 0 }
    }

    /// Reads a label, if one comes next. It names the rest of its line, until [`Parser::extend_label`] says more.
    pub(super) fn statement_label(&mut self) {
        if self.label_length() == 0 {
            return;
        }
        let (starts_line, name) = (self.peek(0).starts_line, self.take_name());
        self.bump();
        if self.kind() != Kind::End {
            self.tokens[self.at].starts_line |= starts_line;
        }
        // Bounded, since a long line of labels would otherwise be searched once for each.
        const LONGEST_LINE: usize = 256;
        let last = (1..LONGEST_LINE).take_while(|ahead| !self.peek(*ahead).starts_line).last().unwrap_or(0);
        self.labels.push(Label { name, code: self.span().to(self.peek(last).span) });
    }

    /// Moves past a label if `is_wanted` takes the word after it.
    pub(super) fn label_before(&mut self, is_wanted: impl Fn(&str) -> bool) {
        if self.label_length() > 0 && is_wanted(&self.word(2)) {
            self.statement_label();
        }
    }

    /// Makes the label before `statement`, if there is one, name just that.
    pub(super) fn extend_label(&mut self, statement: Span) {
        let position = self.labels.partition_point(|label| label.code.start < statement.start);
        if let Some(label) = self.labels.get_mut(position).filter(|label| label.code.start == statement.start) {
            label.code = statement;
        }
    }
}
