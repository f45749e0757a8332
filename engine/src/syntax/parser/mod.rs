//! Recursive descent over the tokens. This file is the cursor; each of the others reads one kind of phrase.
//!
//! A fault is of one of two kinds. Where the meaning is plain, as with `and` for `&&`, the parser `note`s it and reads
//! on as if it were mended. Otherwise it `fail`s, and is *lost*: it reports nothing more until it finds its footing at
//! the next block or line.

mod asks;
mod blocks;
mod brackets;
mod checks;
mod declarations;
mod drawn;
mod foreign_expressions;
mod foreign_members;
mod foreign_statements;
mod histories;
mod labels;
mod loops;
mod members;
mod operands;
mod operators;
mod properties;
mod simple_statements;
mod statements;
mod types;
mod unbraced;
mod weaker;
mod workloads;

use super::ast::{Label, Name};
use super::lexer::lex;
use super::spelling;
use super::token::{Kind, Token};
use crate::base::diagnostic::{Diagnostic, Span, nearest};
use crate::base::fix::{Edit, Fixes, Problem};
use crate::base::limits::{MAX_DIAGNOSTICS, MAX_NESTING, MAX_TREE_HEIGHT};
use rustc_hash::FxHashSet;
use std::borrow::Cow;

pub(super) struct Parser<'s> {
    source: &'s str,
    tokens: Vec<Token>,
    /// For each opening bracket, the index of the token that closes it; 0 for every other token.
    closers: Vec<u32>,
    at: usize,
    previous_end: u32,
    /// Whether line ends are passed over.
    in_brackets: bool,
    /// Whether a block is due after the expression being read.
    before_block: bool,
    lost: bool,
    /// Set at a limit, after which the rest of the text is left unread.
    halted: bool,
    nesting: usize,
    /// The depth in the tree of the deepest node of the phrase being read.
    height: usize,
    /// The names of the model's constants, variables and routines, which hide the habits of other languages.
    declared: FxHashSet<&'s str>,
    braces: blocks::Braces,
    labels: Vec<Label>,
    lexer_diagnostics: Vec<Diagnostic>,
    diagnostics: Vec<Diagnostic>,
    fixes: Fixes,
}

impl<'s> Parser<'s> {
    pub(super) fn new(source: &'s str) -> Parser<'s> {
        let mut lexed = lex(source);
        labels::indent_past_labels(&mut lexed.tokens, source);
        let is_declaration =
            |pair: &&[Token]| matches!(pair[0].span.text(source), "const" | "proc" | "method" | "shared" | "local");
        let declared = lexed.tokens.windows(2).filter(is_declaration).map(|pair| pair[1].span.text(source)).collect();
        Parser {
            source,
            closers: brackets::closers(&lexed.tokens),
            tokens: lexed.tokens,
            at: 0,
            previous_end: 0,
            in_brackets: false,
            before_block: false,
            lost: false,
            halted: false,
            nesting: 0,
            height: 0,
            declared,
            braces: blocks::Braces::default(),
            labels: Vec::new(),
            lexer_diagnostics: lexed.diagnostics,
            diagnostics: Vec::new(),
            fixes: Fixes::default(),
        }
    }

    pub(super) fn into_problems(self) -> Vec<Problem> {
        let mut all = self.lexer_diagnostics;
        for diagnostic in self.diagnostics {
            all.insert(all.partition_point(|earlier| earlier.span.start <= diagnostic.span.start), diagnostic);
        }
        all.dedup_by_key(|diagnostic| diagnostic.span);
        if let Some(next) = all.get(MAX_DIAGNOSTICS).map(|diagnostic| diagnostic.span) {
            all.truncate(MAX_DIAGNOSTICS);
            all.push(Diagnostic::error(next, format!("more faults follow; the limit is {MAX_DIAGNOSTICS} at a time")));
        }
        all.into_iter().map(|diagnostic| self.fixes.attach(diagnostic)).collect()
    }

    fn peek(&self, ahead: usize) -> Token {
        self.tokens[(self.at + ahead).min(self.tokens.len() - 1)]
    }

    fn kind(&self) -> Kind {
        self.peek(0).kind
    }

    fn span(&self) -> Span {
        self.peek(0).span
    }

    /// The word that is `ahead` tokens on, or nothing if that token is no word.
    fn word(&self, ahead: usize) -> Cow<'s, str> {
        let token = self.peek(ahead);
        if token.kind.is_word() { spelling::word(token.span.text(self.source)) } else { Cow::Borrowed("") }
    }

    /// Whether the statement's line ends before the token that is `ahead` tokens on.
    fn line_ends(&self, ahead: usize) -> bool {
        self.peek(ahead).starts_line && !self.in_brackets
    }

    /// Whether the token that is `ahead` tokens on is of this kind, with no line end before it.
    fn follows(&self, ahead: usize, kind: Kind) -> bool {
        self.peek(ahead).kind == kind && !self.line_ends(ahead)
    }

    /// Whether the next two tokens are of these kinds and touch, as in `<-` and `++`.
    fn at_pair(&self, first: Kind, second: Kind) -> bool {
        self.follows(0, first) && self.peek(1).kind == second && self.span().end == self.peek(1).span.start
    }

    fn bump(&mut self) -> Span {
        let span = self.span();
        if self.kind() != Kind::End {
            self.at += 1;
            self.previous_end = span.end;
        }
        span
    }

    /// Moves past the token at `index`.
    fn skip_through(&mut self, index: usize) {
        if index >= self.at {
            self.at = index;
            self.bump();
        }
    }

    fn eat(&mut self, kind: Kind) -> bool {
        let found = self.kind() == kind;
        if found {
            self.bump();
        }
        found
    }

    fn eat_word(&mut self, word: &str) -> bool {
        self.word(0) == word && self.eat(self.kind())
    }

    fn since(&self, start: Span) -> Span {
        Span { start: start.start, end: self.previous_end.max(start.start) }
    }

    /// The empty span after the last token read.
    fn gap(&self) -> Span {
        Span { start: self.previous_end, end: self.previous_end }
    }

    fn written(&self, span: Span) -> &'s str {
        span.text(self.source)
    }

    /// The text of `span`, short enough for a message.
    fn shown(&self, span: Span) -> String {
        spelling::excerpt(self.written(span))
    }

    /// Reports a fault whose meaning is plain.
    fn note(&mut self, diagnostic: Diagnostic) {
        if !self.lost && !self.halted && self.diagnostics.len() <= MAX_DIAGNOSTICS {
            self.diagnostics.push(diagnostic);
        }
    }

    /// As [`Parser::note`], with a fix that is more than a replacement.
    fn note_with(&mut self, diagnostic: Diagnostic, fix: impl IntoIterator<Item = Edit>) {
        if !self.lost {
            self.fixes.add(diagnostic.span, fix);
        }
        self.note(diagnostic);
    }

    /// Takes back what the lexer has said about `span`, where the parser knows better.
    fn overrule_lexer(&mut self, span: Span) {
        self.lexer_diagnostics.retain(|fault| fault.span.start < span.start || fault.span.end > span.end);
    }

    /// Whether the token that is `ahead` tokens on is this symbol, with no line end before it.
    fn is_symbol(&self, ahead: usize, symbol: &str) -> bool {
        self.written(self.peek(ahead).span) == symbol && !self.line_ends(ahead)
    }

    /// Reports that what stands at `span` is spelled `ours` in this language.
    fn respell(&mut self, span: Span, ours: &str) {
        let message = format!("`{}` is written `{}` here", self.shown(span), spelling::excerpt(ours));
        self.note(Diagnostic::error(span, message).with_replacement(ours));
    }

    /// Reports a fault after which the phrase cannot be followed.
    fn fail(&mut self, diagnostic: Diagnostic) {
        if self.kind() != Kind::Invalid {
            self.note(diagnostic);
        }
        self.lost = true;
    }

    fn expectation(&self, wanted: &str) -> Diagnostic {
        let (span, found) = match self.kind() {
            Kind::End => (self.gap(), "the end of the text".to_owned()),
            _ if self.line_ends(0) && self.at > self.braces.item_start => {
                (self.gap(), "the end of the line".to_owned())
            }
            _ => (self.span(), format!("`{}`", self.shown(self.span()))),
        };
        Diagnostic::error(span, format!("expected {wanted}, found {found}"))
    }

    fn expected(&mut self, wanted: &str) {
        self.fail(self.expectation(wanted));
    }

    fn expected_with_help(&mut self, wanted: &str, help: &str) {
        self.fail(self.expectation(wanted).with_help(help));
    }

    /// The one of `keywords` that the next word is, or else stands for: by `habits`, or as a misspelling. Does not move.
    fn keyword(&mut self, keywords: &[&'static str], habits: &[(&str, &'static str)]) -> Option<&'static str> {
        let word = self.word(0);
        if let Some(exact) = keywords.iter().find(|keyword| **keyword == word) {
            return Some(exact);
        }
        if self.kind() != Kind::Name || self.lost {
            return None;
        }
        if let Some((_, ours)) = habits.iter().find(|(habit, _)| habit.eq_ignore_ascii_case(&word)) {
            self.respell(self.span(), ours);
            return Some(ours);
        }
        let near = nearest(&word, keywords.iter().copied())?;
        let fault = Diagnostic::error(self.span(), format!("`{}` is not a keyword", spelling::excerpt(&word)));
        self.note(fault.with_help(format!("did you mean `{near}`?")).with_replacement(near));
        Some(near)
    }

    fn expect_keyword(&mut self, keyword: &'static str, habits: &[(&str, &'static str)]) -> bool {
        let found = (!self.line_ends(0) || self.word(0) == keyword) && self.keyword(&[keyword], habits).is_some();
        if found {
            self.bump();
        } else {
            self.expected(&format!("`{keyword}`"));
        }
        found
    }

    /// Takes the next token as a name, whatever word or number it is.
    fn take_name(&mut self) -> Name {
        let span = self.bump();
        Name { text: spelling::word(self.written(span)).into_owned(), span }
    }

    /// Reads a name; `role` says of what.
    fn name(&mut self, role: &str) -> Option<Name> {
        if self.follows(0, Kind::Reserved) {
            let fault = Diagnostic::error(self.span(), format!("`{}` is a reserved word", self.word(0)));
            self.note(fault.with_help(format!("choose another word as {role}")));
        } else if self.kind() != Kind::Name || (self.line_ends(0) && (self.at_declaration() || self.at_member())) {
            self.expected(role);
            return None;
        }
        Some(self.take_name())
    }

    /// Reads a phrase that lies one level deeper in the tree.
    fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> T) -> T {
        self.nesting += 1;
        if self.nesting > MAX_NESTING {
            self.halt(format!("this is nested too deeply: the limit is {MAX_NESTING} levels"));
        }
        let outer_height = std::mem::replace(&mut self.height, self.nesting);
        let phrase = read(self);
        self.height = self.height.max(outer_height);
        self.nesting -= 1;
        phrase
    }

    /// Accounts for a new node above all that the current phrase has read.
    fn grow(&mut self) {
        self.height += 1;
        if self.height > MAX_TREE_HEIGHT {
            self.halt(format!("this chain of operations is too long: the limit is {MAX_TREE_HEIGHT} levels"));
        }
    }

    fn halt(&mut self, message: String) {
        self.lost = false;
        self.note(
            Diagnostic::error(self.span(), message).with_help("name a part of it with `let`, or move it to a `proc`"),
        );
        self.halted = true;
        self.at = self.tokens.len() - 1;
    }
}
