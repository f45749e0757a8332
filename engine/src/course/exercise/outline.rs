//! A model as declarations and words, for comparing and recombining texts.

use crate::base::diagnostic::Span;
use crate::syntax::ast::{Block, Name, Object, SourceFile, Statement, StatementKind};
use crate::syntax::lexer::lex;
use crate::syntax::spelling::{is_line_end, word};
use crate::syntax::token::Kind;
use std::collections::BTreeSet;

/// A named piece of text: a declaration, or a routine.
#[derive(Clone, Copy)]
pub(super) struct Piece<'a> {
    pub name: &'a str,
    pub span: Span,
}

impl<'a> Piece<'a> {
    pub fn new(name: &'a Name, span: Span) -> Piece<'a> {
        Piece { name: &name.text, span }
    }
}

/// All but the checks, in source order.
pub(super) fn declarations(file: &SourceFile) -> Vec<Piece<'_>> {
    let mut all: Vec<_> = (file.constants.iter().map(|one| Piece::new(&one.name, one.span)))
        .chain(file.objects.iter().map(|one| Piece::new(&one.name, one.span)))
        .chain(file.workloads.iter().map(|one| Piece::new(&one.name, one.span)))
        .chain(file.clients.iter().map(|one| Piece::new(&one.name, one.span)))
        .chain(file.histories.iter().map(|one| Piece::new(&one.name, one.span)))
        .chain(file.systems.iter().map(|one| Piece::new(&one.name, one.span)))
        .collect();
    all.sort_by_key(|piece| piece.span);
    all
}

/// The tokens of `text`, without comments, layout and semicolons.
pub(super) fn words(text: &str) -> Vec<String> {
    let tokens = lex(text).tokens.into_iter().filter(|token| !matches!(token.kind, Kind::Semicolon | Kind::End));
    let spell = |kind: Kind, written| if kind.is_word() { word(written).into_owned() } else { String::from(written) };
    tokens.map(|token| spell(token.kind, token.span.text(text))).collect()
}

/// The pieces of `source` that `text` mentions, directly or through one another.
pub(super) fn reached<'a>(text: &str, source: &str, pieces: &[Piece<'a>]) -> Vec<Piece<'a>> {
    let mut by_name = pieces.to_vec();
    by_name.sort_by_key(|piece| piece.name);
    let (mut pending, mut seen, mut found) = (words(text), BTreeSet::new(), Vec::new());
    while let Some(name) = pending.pop() {
        let from = by_name.partition_point(|piece| piece.name < name.as_str());
        if seen.insert(name.clone()) {
            for piece in by_name[from..].iter().take_while(|piece| piece.name == name) {
                pending.extend(words(piece.span.text(source)));
                found.push(*piece);
            }
        }
    }
    found.sort_by_key(|piece| piece.span);
    found
}

/// `text` with spaces in the characters that `is_kept` refuses by their offset. Lines and offsets stay as they are.
pub(super) fn blanked(text: &str, is_kept: impl Fn(u32) -> bool) -> String {
    let mut result = String::with_capacity(text.len());
    for (at, c) in text.char_indices() {
        match is_line_end(c) || is_kept(at as u32) {
            true => result.push(c),
            false => result.extend(std::iter::repeat_n(' ', c.len_utf8())),
        }
    }
    result
}

/// Whether one of `spans`, which are in order and apart, holds the offset.
pub(super) fn is_within(spans: &[Span], at: u32) -> bool {
    spans.get(spans.partition_point(|span| span.end <= at)).is_some_and(|span| span.start <= at)
}

/// Every statement of an object's routines, at any depth, in source order.
pub(super) fn statements(object: &Object) -> Vec<&Statement> {
    let mut blocks: Vec<&Block> = object.members.routines.iter().map(|routine| &routine.body).collect();
    let mut found = Vec::new();
    while let Some(block) = blocks.pop() {
        for statement in &block.statements {
            found.push(statement);
            match &statement.kind {
                StatementKind::If { arms, otherwise } => blocks.extend(arms.iter().map(|arm| &arm.1).chain(otherwise)),
                StatementKind::While { body, .. }
                | StatementKind::Repeat { body, .. }
                | StatementKind::For { body, .. }
                | StatementKind::Loop(body)
                | StatementKind::Atomic(body) => blocks.push(body),
                _ => {}
            }
        }
    }
    found.sort_by_key(|statement| statement.span);
    found
}

/// Where an object says `linearize`.
pub(super) fn marks(object: &Object) -> Vec<Span> {
    let marks = statements(object).into_iter().filter(|statement| statement.kind == StatementKind::Linearize);
    marks.map(|statement| statement.span).collect()
}
