//! What an editor asks about a text: colours, completions, definitions and help.
//!
//! All of it works on broken text, uses only the parser, and takes time linear in the text. Offsets are UTF-8 bytes;
//! [`Utf16Index`] converts them for a browser.

mod catalog;
mod completion;
mod offsets;
mod resolve;
mod scopes;
mod vocabulary;

pub use completion::{Completion, Completions, complete};
pub use offsets::Utf16Index;

use crate::base::diagnostic::Span;
use crate::syntax::lexer::lex;
use crate::syntax::token::{Kind, Token};
use crate::syntax::{parse, spelling};
use resolve::Occurrence;
use serde::{Deserialize, Serialize};

/// What a piece of text is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Class {
    Comment,
    Keyword,
    /// `true`, `null`, `me` and their like.
    Literal,
    Number,
    Text,
    Operator,
    Invalid,
    Constant,
    /// An object, a parameter that stands for one, or a drawn system.
    Object,
    Workload,
    Client,
    /// A `shared` variable.
    Cell,
    /// A `local` variable.
    Local,
    /// A name declared by `use`.
    Instance,
    /// A method or a proc.
    Routine,
    /// A primitive or a built-in function.
    Builtin,
    /// A parameter, a name bound by `let`, `for` or a quantifier, or a name that is not declared.
    Variable,
    Field,
    State,
    Label,
}

impl Class {
    /// One lower-case word, fit for a style sheet.
    pub fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }
}

/// A piece of text to colour.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Highlight {
    pub span: Span,
    pub class: Class,
}

/// Help for the word under the pointer.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Hover {
    pub span: Span,
    /// Code: how the word is used, or how it was declared.
    pub signature: String,
    /// One plain sentence.
    pub documentation: String,
}

/// The pieces of `source` to colour, in order and without overlap. Brackets and separators are left out.
pub fn highlight(source: &str) -> Vec<Highlight> {
    let lexed = lex(source);
    let occurrences = occurrences(source);
    let comments = lexed.comments.iter().map(|span| Highlight { span: *span, class: Class::Comment });
    let tokens = lexed.tokens.iter().filter_map(|token| {
        let known = occurrences.binary_search_by_key(&token.span, |occurrence| occurrence.span).ok();
        let class = known.map(|index| occurrences[index].class).or_else(|| token_class(source, token))?;
        Some(Highlight { span: token.span, class })
    });
    let mut highlights: Vec<_> = comments.chain(tokens).collect();
    highlights.sort_by_key(|highlight| highlight.span);
    highlights
}

/// The class of a token that is no name in the tree. A word of the language there is being used as one.
fn token_class(source: &str, token: &Token) -> Option<Class> {
    Some(match token.kind {
        Kind::Name | Kind::Reserved => match vocabulary::keyword(&spelling::word(token.span.text(source))) {
            Some(entry) => entry.class,
            None => Class::Variable,
        },
        Kind::Number => Class::Number,
        Kind::Text => Class::Text,
        Kind::Invalid => Class::Invalid,
        Kind::OpenParen | Kind::OpenBracket | Kind::OpenBrace | Kind::Comma | Kind::Colon | Kind::Dot => return None,
        Kind::CloseParen | Kind::CloseBracket | Kind::CloseBrace | Kind::Semicolon | Kind::End => return None,
        _ => Class::Operator,
    })
}

/// Where the name at `offset` is declared. The offset may be at either end of the name.
pub fn definition(source: &str, offset: u32) -> Option<Span> {
    occurrence_at(source, offset)?.definition
}

/// Help for the keyword, built-in function or declared name at `offset`.
pub fn hover(source: &str, offset: u32) -> Option<Hover> {
    let (span, entry) = match occurrence_at(source, offset) {
        Some(Occurrence { span, class: Class::Builtin, .. }) => {
            (span, vocabulary::builtin(&spelling::word(span.text(source)))?)
        }
        Some(Occurrence { span, class, definition }) => {
            let documentation = vocabulary::describe(class)?.to_owned();
            return Some(Hover { span, signature: declaration_line(source, definition?), documentation });
        }
        None => {
            let token =
                lex(source).tokens.into_iter().find(|token| token.kind.is_word() && touches(token.span, offset))?;
            (token.span, vocabulary::keyword(&spelling::word(token.span.text(source)))?)
        }
    };
    Some(Hover { span, signature: entry.usage.to_owned(), documentation: entry.meaning.to_owned() })
}

/// The header of the declaration that holds `name`: its line, without the braces around it.
fn declaration_line(source: &str, name: Span) -> String {
    const LONGEST: usize = 100;
    let start = name.start as usize;
    let before = &source[source.floor_char_boundary(start.saturating_sub(LONGEST))..start];
    let after = &source[start..source.floor_char_boundary(start + 2 * LONGEST)];
    let before = before.rsplit(['\n', '\r', '{', '}', ';']).next().unwrap_or("");
    let after = after.split(['\n', '\r']).next().unwrap_or("");
    let after = after.split("//").next().unwrap_or("");
    let header = after.split('{').next().filter(|header| !header.contains('=')).unwrap_or(after);
    before.trim_start().chars().chain(header.trim_end().chars()).take(LONGEST).collect()
}

fn touches(span: Span, offset: u32) -> bool {
    (span.start..=span.end).contains(&offset)
}

fn occurrences(source: &str) -> Vec<Occurrence> {
    let (file, _) = parse(source);
    resolve::resolve(&catalog::Catalog::new(&file), None).occurrences
}

fn occurrence_at(source: &str, offset: u32) -> Option<Occurrence> {
    occurrences(source).into_iter().find(|occurrence| touches(occurrence.span, offset))
}
