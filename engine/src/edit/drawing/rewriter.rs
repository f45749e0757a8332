//! Small changes to a text that leave its comments, indentation and line ends as they are.

use crate::base::diagnostic::Span;
use crate::syntax::lexer::{Lexed, lex};
use crate::syntax::spelling::{continues_name, is_line_end};
use crate::syntax::token::{Kind, Token};
use serde::{Deserialize, Serialize};

/// Puts `text` in the place of `span`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct TextEdit {
    pub span: Span,
    pub text: String,
}

/// The text after `edits`, which are in order, do not overlap, and all refer to `source` as it is.
pub fn apply(source: &str, edits: &[TextEdit]) -> String {
    let mut result = String::with_capacity(source.len());
    let mut copied = 0;
    for edit in edits {
        result += Span { start: copied, end: edit.span.start }.text(source);
        result += &edit.text;
        copied = edit.span.end;
    }
    result + source.get(copied as usize..).unwrap_or("")
}

fn is_blank(c: char) -> bool {
    c.is_whitespace() && !is_line_end(c)
}

pub(super) struct Rewriter<'s> {
    source: &'s str,
    lexed: Lexed,
    newline: &'s str,
    edits: Vec<TextEdit>,
    removals: Vec<Span>,
}

impl<'s> Rewriter<'s> {
    pub(super) fn new(source: &'s str) -> Rewriter<'s> {
        let first_end = &source[source.find(['\n', '\r']).unwrap_or(source.len())..];
        let newline = ["\r\n", "\r"].into_iter().find(|end| first_end.starts_with(end)).unwrap_or("\n");
        Rewriter { source, lexed: lex(source), newline, edits: Vec::new(), removals: Vec::new() }
    }

    /// The tokens from `offset` on.
    pub(super) fn tokens_from(&self, offset: u32) -> &[Token] {
        &self.lexed.tokens[self.lexed.tokens.partition_point(|token| token.span.start < offset)..]
    }

    fn comments_from(&self, offset: u32) -> &[Span] {
        &self.lexed.comments[self.lexed.comments.partition_point(|comment| comment.start < offset)..]
    }

    pub(super) fn written(&self, span: Span) -> &'s str {
        span.text(self.source)
    }

    pub(super) fn insert(&mut self, offset: u32, text: String) {
        self.edits.push(TextEdit { span: Span { start: offset, end: offset }, text });
    }

    /// Replaces whole tokens, adding a space where the new text would run into a word.
    pub(super) fn replace(&mut self, span: Span, text: &str) {
        if self.written(span) != text {
            let space = |touches_word| if touches_word { " " } else { "" };
            let before = space(self.source[..span.start as usize].ends_with(continues_name));
            let after = space(self.source[span.end as usize..].starts_with(continues_name));
            self.edits.push(TextEdit { span, text: [before, text, after].concat() });
        }
    }

    /// Replaces a phrase that ends its statement. The comments inside it move to after it.
    pub(super) fn replace_keeping_comments(&mut self, span: Span, text: &str) {
        let mut text = text.to_owned();
        for comment in self.comments_in(span).into_iter().map(|comment| self.written(comment)) {
            text.extend([
                " ",
                comment,
                if comment.ends_with("*/") && comment.starts_with("/*") { "" } else { self.newline },
            ]);
        }
        self.replace(span, &text);
    }

    fn comments_in(&self, span: Span) -> Vec<Span> {
        self.comments_from(span.start).iter().take_while(|comment| comment.end <= span.end).copied().collect()
    }

    /// Removes the tokens in `span`, and keeps the comments among them.
    pub(super) fn remove(&mut self, span: Span) {
        let comments = self.comments_in(span);
        let starts = [span.start].into_iter().chain(comments.iter().map(|comment| comment.end));
        let ends = comments.iter().map(|comment| comment.start).chain([span.end]);
        for (start, end) in starts.zip(ends) {
            let piece = self.written(Span { start, end });
            let start = start as usize + piece.len() - piece.trim_start().len();
            if !piece.trim().is_empty() {
                self.removals.push(Span::new(start, start + piece.trim().len()));
            }
        }
    }

    /// Removes a statement with its `;`.
    pub(super) fn remove_line(&mut self, span: Span) {
        let next = self.tokens_from(span.end).first().filter(|next| next.kind == Kind::Semicolon && !next.starts_line);
        self.remove(next.map_or(span, |semicolon| span.to(semicolon.span)));
    }

    /// Adds statements after `anchor`, which is a statement or the `{` of their block. They go on lines of their own,
    /// indented like `sibling`, unless the block is written on one line.
    pub(super) fn insert_lines(&mut self, anchor: Span, sibling: Option<Span>, lines: &[String]) {
        let is_first = self.tokens_from(anchor.start).first().is_some_and(|token| token.kind == Kind::OpenBrace);
        let Some(next) = self
            .tokens_from(anchor.end)
            .iter()
            .find(|token| token.starts_line || token.kind != Kind::Semicolon)
            .copied()
        else {
            return;
        };
        let own_line =
            sibling.filter(|sibling| self.tokens_from(sibling.start).first().is_some_and(|token| token.starts_line));
        let indent = own_line
            .map_or_else(|| format!("{}  ", self.indentation(anchor)), |sibling| self.indentation(sibling).to_owned());
        let own_lines: String = lines.iter().flat_map(|line| [self.newline, &indent, line]).collect();
        match self.line_end(Span { start: anchor.end, end: next.span.start }) {
            Some(end) => self.insert(end, own_lines),
            None if !is_first => self.insert(anchor.end, format!("; {}", lines.join("; "))),
            None if next.kind != Kind::CloseBrace => self.insert(anchor.end, format!(" {};", lines.join("; "))),
            None => self.insert(next.span.start, [&own_lines, self.newline, self.indentation(anchor)].concat()),
        }
    }

    /// The first line end in `gap` that is not inside a comment.
    fn line_end(&self, gap: Span) -> Option<u32> {
        let comments = self.comments_from(gap.start);
        let mut ends = self.written(gap).match_indices(is_line_end).map(|(offset, _)| gap.start + offset as u32);
        ends.find(|end| {
            comments[..comments.partition_point(|comment| comment.start < *end)]
                .last()
                .is_none_or(|comment| comment.end <= *end)
        })
    }

    fn indentation(&self, span: Span) -> &'s str {
        let line = self.source[..span.start as usize].rsplit(is_line_end).next().unwrap_or("");
        &line[..line.len() - line.trim_start_matches(is_blank).len()]
    }

    /// Adds lines at the end of the text, after an empty line if `apart`.
    pub(super) fn append(&mut self, lines: &[&str], apart: bool) {
        let ending = &self.source[self.source.trim_end().len()..];
        let wanted = if self.source.trim().is_empty() { 0 } else { 1 + usize::from(apart) };
        let breaks = self.newline.repeat(wanted.saturating_sub(ending.matches(self.newline).count()));
        self.insert(self.source.len() as u32, breaks + &lines.join(self.newline) + self.newline);
    }

    pub(super) fn finish(mut self) -> Vec<TextEdit> {
        let mut removals = std::mem::take(&mut self.removals);
        removals.sort();
        removals.dedup_by(|next, previous| {
            let adjoins = self.written(Span { start: previous.end, end: next.start }).chars().all(is_blank);
            if adjoins {
                *previous = previous.to(*next);
            }
            adjoins
        });
        for removal in removals {
            self.edits.push(TextEdit { span: self.with_spacing(removal), text: String::new() });
        }
        self.edits.sort_by_key(|edit| edit.span);
        self.edits
    }

    /// Widens a removal over the spaces that it would leave behind, and over its line if nothing else is on it.
    fn with_spacing(&self, removal: Span) -> Span {
        let before = self.source[..removal.start as usize].trim_end_matches(is_blank);
        let after = self.source[removal.end as usize..].trim_start_matches(is_blank);
        let (start, end) = (before.len(), self.source.len() - after.len());
        match after.chars().next().filter(|c| is_line_end(*c)) {
            Some(_) if before.ends_with(is_line_end) && after.starts_with("\r\n") => Span::new(start, end + 2),
            Some(line_end) if before.ends_with(is_line_end) => Span::new(start, end + line_end.len_utf8()),
            Some(_) => Span::new(start, end),
            None if start < removal.start as usize => Span::new(removal.start as usize, end),
            None => removal,
        }
    }
}
