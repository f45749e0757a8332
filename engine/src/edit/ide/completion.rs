//! The words that can stand at a cursor.

use super::catalog::{Caller, Catalog};
use super::resolve::{Place, Resolution, resolve};
use super::vocabulary::{self, Entry};
use super::{Class, declaration_line};
use crate::base::diagnostic::Span;
use crate::syntax::ast::Name;
use crate::syntax::check_kinds::{CHECK_KINDS, Operand};
use crate::syntax::lexer::lex;
use crate::syntax::spelling::continues_name;
use crate::syntax::token::{Kind, Token};
use crate::syntax::{parse, spell};
use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};

/// Stands at the cursor while the text is parsed, so that the phrase around it is whole. No keyword is near it.
const PLACEHOLDER: &str = "zzzz";
const MOST_ITEMS: usize = 500;

/// One thing to offer.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Completion {
    /// The text to show and to insert.
    pub label: String,
    pub class: Class,
    /// Code: how the word is used, or how it was declared. It may be empty.
    pub detail: String,
    /// One plain sentence. It may be empty.
    pub documentation: String,
}

/// What can replace the word being typed.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Completions {
    /// The part of the word before the cursor, which an item replaces.
    pub span: Span,
    /// The likeliest first. They are not filtered by what has been typed, which is left to the editor.
    pub items: Vec<Completion>,
}

/// The completions at `offset`. There are none in a comment, in quotes, or where a new name is being declared.
pub fn complete(source: &str, offset: u32) -> Completions {
    let (before, after) = source.split_at(source.floor_char_boundary(offset as usize));
    let start = before.trim_end_matches(continues_name).len();
    let span = Span::new(start, before.len());
    let patched = [&before[..start], PLACEHOLDER, after.trim_start_matches(continues_name)].concat();
    let tokens = lex(&patched).tokens;
    let cursor = tokens.iter().position(|token| token.span.start == span.start && token.kind == Kind::Name);
    let Some(cursor) = cursor.filter(|_| !span.text(source).starts_with(|c: char| c.is_ascii_digit())) else {
        return Completions { span, items: Vec::new() };
    };
    let (file, _) = parse(&patched);
    let catalog = Catalog::new(&file);
    let found = resolve(&catalog, Some(span.start));
    let line = line_before(&tokens[..=cursor], &patched);
    let mut offer =
        Offer { source: &patched, catalog: &catalog, found: &found, seen: FxHashSet::default(), items: Vec::new() };
    offer.all(&line);
    Completions { span, items: offer.items }
}

/// The text of each token of the statement or declaration that the last of `tokens` is in, up to that one.
fn line_before<'s>(tokens: &[Token], source: &'s str) -> Vec<&'s str> {
    const CONTINUING: &[&str] = &["=", ",", ":", "|", "(", "[", "&&", "||", "+", "-", "*", "==", "!=", "satisfies"];
    let mut line = Vec::new();
    let mut depth = 0;
    for pair in tokens.windows(2).rev() {
        let text = pair[0].span.text(source);
        let ends = pair[1].starts_line && !CONTINUING.contains(&text);
        if depth == 0 && (ends || matches!(pair[0].kind, Kind::Semicolon | Kind::OpenBrace)) {
            // A brace after an operator opens a set, and not a block.
            if pair[0].kind != Kind::OpenBrace || !opens_set(tokens, pair[0], source) {
                break;
            }
        }
        depth += usize::from(pair[0].kind == Kind::CloseBrace);
        depth -= usize::from(pair[0].kind == Kind::OpenBrace && depth > 0);
        line.push(text);
    }
    line.reverse();
    line
}

fn opens_set(tokens: &[Token], brace: Token, source: &str) -> bool {
    let previous = tokens[..tokens.partition_point(|token| token.span.start < brace.span.start)].last();
    previous.is_some_and(|token| match token.kind {
        Kind::Name | Kind::Reserved => matches!(token.span.text(source), "in" | "return" | "any" | "new"),
        Kind::Number | Kind::Text | Kind::CloseParen | Kind::CloseBracket | Kind::CloseBrace => false,
        _ => true,
    })
}

struct Offer<'a, 'f> {
    source: &'a str,
    catalog: &'a Catalog<'f>,
    found: &'a Resolution<'f>,
    seen: FxHashSet<String>,
    items: Vec<Completion>,
}

impl<'f> Offer<'_, 'f> {
    fn all(&mut self, line: &[&'f str]) {
        let in_client = matches!(self.found.owner.caller, Some(Caller::Client(_)));
        match (self.found.place, line) {
            (Place::Drawn, _) => self.drawn(line),
            (Place::History, _) => self.history(line),
            (_, [receiver @ .., "."]) => self.members_of(receiver),
            (Place::Top, []) => {
                self.keywords(&["object", "atomic object", "workload", "client", "lts", "history", "check", "const"])
            }
            (Place::Top, ["atomic"]) => self.keywords(&["object"]),
            (Place::Top, ["check", _, ":", claim @ ..] | ["check", claim @ ..]) => self.check(claim),
            (Place::Members, []) if in_client => {
                self.keywords(&["thread", "threads", "shared", "local", "init", "proc"])
            }
            (Place::Members, []) => self.keywords(&["method", "shared", "local", "use", "init", "proc"]),
            (Place::Members, ["use", ..]) if line.contains(&"=") => self.symbols(&[Class::Object]),
            (Place::Workload, []) => self.keywords(&["thread", "threads", "first"]),
            (_, ["threads", ..]) | (Place::Members, [_, _, "[", ..]) if !line.contains(&"=") => {
                self.symbols(&[Class::Constant])
            }
            (Place::Script, _) => self.script(line),
            (Place::Code, [] | [_, ":"]) => self.statement(in_client),
            (Place::Code, ["repeat", .., "}"]) => self.keywords(&["until"]),
            (Place::Code, ["if", .., "}"]) => self.keywords(&["else"]),
            (Place::Code, ["if", .., "else"]) => self.keywords(&["if"]),
            (_, [.., "for" | "exists" | "forall"]) => {}
            (_, [.., "for" | "exists" | "forall", _]) => self.keywords(&["in"]),
            (Place::Code, _) if line.first() != Some(&"let") => self.expression(),
            _ if line.contains(&"=") => self.expression(),
            _ => {}
        }
    }

    fn statement(&mut self, in_client: bool) {
        self.symbols(&[Class::Variable, Class::Cell, Class::Local, Class::Instance, Class::Routine]);
        self.methods(self.found.owner.caller);
        self.keywords(&["let", "if", "else", "while", "loop", "repeat", "until", "for", "break", "continue", "return"]);
        self.keywords(&["atomic", "ask", "await", "assume", "assert", if in_client { "stop" } else { "linearize" }]);
        ["cas", "swap", "faa"]
            .into_iter()
            .filter_map(vocabulary::builtin)
            .for_each(|entry| self.entry(entry.word, entry));
    }

    fn expression(&mut self) {
        let owner = self.found.owner;
        self.symbols(&[Class::Variable, Class::Cell, Class::Local, Class::Instance, Class::Routine, Class::Constant]);
        self.observed_variables();
        self.methods(owner.caller);
        let is_available = |entry: &Entry| match entry.word {
            "runs" => owner.observed.is_some(),
            "cas" | "swap" | "faa" | "flip" | "choose" | "nondet" => self.found.place == Place::Code,
            _ => true,
        };
        let entries: Vec<_> = vocabulary::builtins().chain(vocabulary::literals()).filter(is_available).collect();
        entries.into_iter().for_each(|entry| self.entry(entry.word, entry));
        self.keywords(&["ask", "new", "if", "exists", "forall"]);
    }

    fn script(&mut self, line: &[&str]) {
        let count = |bracket| line.iter().filter(|text| **text == bracket).count();
        match line {
            _ if count("(") > count(")") => {
                self.keywords(&["any", "me"]);
                self.symbols(&[Class::Constant]);
            }
            [] => {
                self.methods(self.found.owner.caller);
                self.keywords(&["forever"]);
                self.symbols(&[Class::Constant]);
            }
            [.., "times" | "forever" | "|"] => self.methods(self.found.owner.caller),
            [_] => self.keywords(&["times"]),
            _ => {}
        }
    }

    fn check(&mut self, claim: &[&str]) {
        let has = |words: &[&str]| claim.iter().any(|word| words.contains(word));
        match claim {
            [] => self.symbols(&[Class::Object, Class::Client]),
            [.., "expect"] if has(&["steps"]) => self.keywords(&["unbounded"]),
            [.., "expect"] => self.keywords(&["holds", "fails"]),
            _ if has(&["expect"]) => {}
            [.., "against"] => self.keywords(&["strong", "weak", "oblivious"]),
            _ if has(&["against"]) => self.keywords(&["expect"]),
            [.., "for"] if has(&["refines"]) => self.methods(self.found.owner.caller),
            [.., "under"] => self.symbols(&[Class::Workload]),
            _ if has(&["under"]) => self.keywords(&["expect"]),
            [subject] if self.catalog.client(subject).is_some() => self.keywords(&["with"]),
            _ => self.kind_of_check(claim, if has(&["with"]) { Operand::Client } else { Operand::Object }),
        }
    }

    /// Offers the words of a kind of check, the rest of them, or what follows them.
    fn kind_of_check(&mut self, claim: &[&str], before: Operand) {
        let kinds = || CHECK_KINDS.iter().filter(move |kind| kind.before == before);
        let written = format!("{} ", claim.join(" ").replace(" - ", "-"));
        let complete =
            kinds().filter(|kind| written.contains(&format!(" {} ", kind.words))).max_by_key(|kind| kind.words.len());
        let is_next = complete.is_some_and(|kind| written.ends_with(&format!(" {} ", kind.words)));
        match complete.map(|kind| kind.after) {
            Some(Operand::Formula) => {
                self.expression();
                self.keywords(&["expect", "against", "steps of"]);
            }
            Some(Operand::Object) if is_next => self.symbols(&[Class::Object]),
            Some(Operand::Method) if is_next => self.methods(self.found.owner.caller),
            _ if matches!(claim, [.., "with" | "(" | "," | "*"]) => self.symbols(&[Class::Object]),
            Some(_) => self.keywords(&["under", "expect"]),
            None => {
                let typed = |words: &str| {
                    let ends = words.match_indices(' ').map(|(space, _)| space + 1);
                    ends.filter(|end| written.ends_with(&format!(" {}", &words[..*end]))).max().unwrap_or(0)
                };
                let most = kinds().map(|kind| typed(kind.words)).max().unwrap_or(0);
                for kind in kinds().filter(|kind| typed(kind.words) == most) {
                    self.entry(&kind.words[most..], vocabulary::check_kind(kind));
                }
            }
        }
    }

    fn history(&mut self, line: &[&str]) {
        match line {
            [] => {
                self.symbols(&[Class::State]);
                self.keywords(&["either"]);
            }
            [.., "}"] => self.keywords(&["or"]),
            [_] => self.keywords(&["calls", "returns"]),
            [_, "calls"] => self.methods(self.found.owner.caller),
            _ => {
                self.symbols(&[Class::Constant]);
                self.keywords(&["null", "OK", "EMPTY", "true", "false"]);
            }
        }
    }

    fn drawn(&mut self, line: &[&str]) {
        match line {
            [] => {
                self.symbols(&[Class::State]);
                self.keywords(&["init", "hide", "state"]);
            }
            ["init" | "state"] | [.., "->"] => self.symbols(&[Class::State]),
            [_, "-"] => {
                self.symbols(&[Class::Label]);
                self.push("tau".to_owned(), Class::Label, String::new(), "A hidden step.");
            }
            ["hide", ..] => self.symbols(&[Class::Label]),
            ["state", _] => self.keywords(&["at"]),
            _ => {}
        }
    }

    /// Offers what may follow `receiver` and a dot.
    fn members_of(&mut self, receiver: &[&'f str]) {
        let mut depth = 0;
        let head = receiver.iter().rev().find(|text| {
            depth += i32::from(**text == "]") - i32::from(**text == "[");
            depth == 0 && **text != "["
        });
        let symbol = self
            .found
            .visible
            .iter()
            .find(|symbol| symbol.class != Class::Routine && Some(&&*symbol.name.text) == head);
        if let (Some(object), Some(instance)) =
            (self.found.owner.object, symbol.filter(|symbol| symbol.class == Class::Instance))
        {
            return self.methods(Some(Caller::Instance(object, &instance.name.text)));
        }
        if self.found.owner.observed.is_some() {
            return self.observed_variables();
        }
        let mut fields: Vec<_> = self.found.fields.values().collect();
        fields.sort_by_key(|name| name.span);
        fields.into_iter().for_each(|name| self.name(name, Class::Field));
    }

    fn observed_variables(&mut self) {
        let client = self.found.owner.observed.and_then(|name| self.catalog.client(name));
        client
            .iter()
            .flat_map(|client| &client.members.shared)
            .for_each(|variable| self.name(&variable.name, Class::Cell));
    }

    fn methods(&mut self, caller: Option<Caller<'f>>) {
        let catalog = self.catalog;
        caller
            .into_iter()
            .flat_map(|caller| catalog.methods(caller))
            .for_each(|method| self.name(&method.name, Class::Routine));
    }

    fn symbols(&mut self, classes: &[Class]) {
        for symbol in self.found.visible.iter().filter(|symbol| classes.contains(&symbol.class)) {
            self.name(symbol.name, symbol.class);
        }
    }

    fn name(&mut self, name: &Name, class: Class) {
        if name.text != PLACEHOLDER && self.items.len() < MOST_ITEMS && !self.seen.contains(&name.text) {
            let has_header = !matches!(class, Class::State | Class::Label | Class::Field | Class::Variable);
            let detail = if has_header {
                declaration_line(self.source, name.span).replace(PLACEHOLDER, "")
            } else {
                String::new()
            };
            self.push(spell(&name.text), class, detail, "");
        }
    }

    /// Offers phrases, each explained by its first word.
    fn keywords(&mut self, phrases: &[&str]) {
        for phrase in phrases {
            if let Some(entry) = phrase.split(' ').next().and_then(vocabulary::keyword) {
                self.entry(phrase, entry);
            }
        }
    }

    fn entry(&mut self, label: &str, entry: Entry) {
        self.push(label.to_owned(), entry.class, entry.usage.to_owned(), entry.meaning);
    }

    fn push(&mut self, label: String, class: Class, detail: String, documentation: &str) {
        if self.seen.insert(label.clone()) {
            self.items.push(Completion { label, class, detail, documentation: documentation.to_owned() });
        }
    }
}
