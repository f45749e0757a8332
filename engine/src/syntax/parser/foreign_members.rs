//! Members as other languages declare them: with modifiers and types, as constructors, as locks, and `synchronized`.

use super::Parser;
use super::members::{MEMBERS, ROUTINE_HABITS};
use crate::base::diagnostic::{Diagnostic, Span};
use crate::base::fix::Edit;
use crate::syntax::ast::{ExprKind, Members, Pattern, StatementKind};
use crate::syntax::token::Kind;
use crate::syntax::{library_habits, standard};

#[rustfmt::skip]
pub(super) const MODIFIERS: &[&str] = &[
    "public", "private", "protected", "static", "final", "volatile", "pub", "override", "virtual", "inline", "export",
];
/// Keeps each look ahead short.
const LONGEST_LINE: usize = 32;

impl Parser<'_> {
    /// How many modifiers come next.
    pub(super) fn modifiers(&self) -> usize {
        let is_modifier = |at: &usize| MODIFIERS.contains(&&*self.word(*at)) || self.word(*at) == "synchronized";
        (0..LONGEST_LINE)
            .take_while(|at| is_modifier(at) && self.peek(at + 1).kind.is_word() && !self.line_ends(at + 1))
            .count()
    }

    /// Reads a whole member, if it is one that has another shape here.
    pub(super) fn foreign_member(&mut self, members: &mut Members, in_client: bool) -> bool {
        !in_client
            && (self.foreign_instance() || self.synchronized(members) || self.constructor() || self.foreign_array())
    }

    /// Reads `private final int` or `pub fn` as the keyword that it stands for.
    pub(super) fn foreign_prefix(&mut self, routine: &'static str) -> Option<&'static str> {
        let (start, modifiers) = (self.span(), self.modifiers());
        let length = modifiers + self.type_length(modifiers);
        let known = MEMBERS.iter().find(|keyword| **keyword == self.word(modifiers));
        let is_plain = modifiers == 0 && length == 1 && !self.word(0).starts_with(char::is_uppercase);
        if length == modifiers || known.is_none() && (is_plain || !self.follows(length, Kind::Name)) {
            return None;
        }
        let is_private = (0..modifiers).any(|at| self.word(at) == "private");
        let keyword = match (known, self.follows(length + 1, Kind::OpenParen)) {
            (Some(keyword), _) => keyword,
            (None, true) if is_private => "proc",
            (None, true) => routine,
            (None, false) => "shared",
        };
        self.skip_through(self.at + if known.is_some() { modifiers } else { length - 1 });
        self.overrule_lexer(self.since(start));
        self.respell(self.since(start), keyword);
        Some(keyword)
    }

    /// Drops `self` or `&self` from the parameters. Alone, `self` is a good name in a routine of ours.
    pub(super) fn drop_receiver(&mut self, is_foreign: bool) -> bool {
        let marks = usize::from(self.is_symbol(0, "&")) + usize::from(self.word(1) == "mut");
        if self.word(marks) != "self" || marks == 0 && !is_foreign {
            return false;
        }
        let start = self.span();
        self.skip_through(self.at + marks);
        let span = self.since(start);
        let end = if self.kind() == Kind::Comma { self.peek(1).span.start } else { span.end };
        self.overrule_lexer(span);
        let fault = Diagnostic::error(span, "a routine takes no `self`: it sees its object's members by their names");
        self.note_with(fault, [Edit::new(Span { end, ..span }, "")]);
        true
    }

    /// The tokens of the rest of the line, if it is short and has no block.
    fn plain_line(&self) -> Option<usize> {
        let length = (1..LONGEST_LINE).find(|at| self.ends_line(*at))?;
        (0..length).all(|at| self.peek(at).kind != Kind::OpenBrace).then_some(length)
    }

    /// A lock or a map that is declared as a variable.
    fn foreign_instance(&mut self) -> bool {
        let Some(length) = self.plain_line().filter(|_| !matches!(&*self.word(0), "use" | "method" | "proc")) else {
            return false;
        };
        let assign = (0..length).find(|at| self.peek(*at).kind == Kind::Assign);
        if assign.is_none_or(|at| at == 0)
            && (0..length).any(|at| self.peek(at).kind == Kind::OpenParen && self.peek(at + 1).kind != Kind::CloseParen)
        {
            return false;
        }
        let is_ours = matches!(&*self.word(0), "shared" | "local");
        // In a line of ours, only the initial value can be at fault, and only by a name that means nothing.
        let is_type = |at: &usize| match assign {
            Some(assign) => {
                let is_field = self.peek(at - 1).kind == Kind::Dot && self.peek(at + 1).kind != Kind::OpenParen;
                *at > assign && !(is_ours && (is_field || self.declares_value(&self.word(*at))))
            }
            None => {
                !self.ends_line(at + 1)
                    || self.peek(at.saturating_sub(1)).kind != Kind::Name
                    || self.word(*at).starts_with(char::is_uppercase)
            }
        };
        let first = usize::from(assign.is_some());
        let found =
            (first..length).filter(is_type).find_map(|at| Some((at, library_habits::standard_object(&self.word(at))?)));
        let Some((position, object)) = found else { return false };
        let is_name = |at: &usize| {
            *at != position
                && self.peek(*at).kind == Kind::Name
                && self.path_separator(at + 1) == 0
                && !matches!(&*self.word(*at), "var" | "shared" | "local")
                && !MODIFIERS.contains(&&*self.word(*at))
        };
        let is_typed_after = |at: &usize| self.peek(at + 1).kind == Kind::Colon;
        let name = match assign {
            Some(assign) => (0..assign).find(is_typed_after).or((0..assign).rfind(is_name)),
            None if position == 0 || self.peek(length - 2).kind == Kind::Greater => (0..length).rfind(is_name),
            None => (0..length).find(is_name),
        };
        let Some(name) =
            name.filter(|at| self.peek(at + 1).kind != Kind::OpenBracket && self.peek(at + 1).kind != Kind::OpenParen)
        else {
            return false;
        };
        let (start, ours) = (self.span(), format!("use {} = {object}", self.word(name)));
        self.skip_through(self.at + length - 1);
        let span = self.since(start);
        let (what, help) = match object {
            "Map" => ("a map", library_habits::MAP_HELP.to_owned()),
            _ => ("a lock", format!("write `{ours}`; the fix also adds the text of `{object}`")),
        };
        self.overrule_lexer(span);
        let fault =
            Diagnostic::error(span, format!("{what} is no value here, but an object of the model")).with_help(help);
        let declaration = self.standard_text(object);
        self.note_with(fault, [Edit::new(span, ours)].into_iter().chain(declaration));
        true
    }

    fn declares_value(&self, name: &str) -> bool {
        self.declared.contains(name)
    }

    /// Looked up only while faults are still reported, since it reads the whole text.
    fn standard_text(&self, object: &str) -> Option<Edit> {
        (self.diagnostics.len() < crate::base::limits::MAX_DIAGNOSTICS)
            .then(|| standard::insertion(object, self.source))?
    }

    /// `int[] items = new int[N]`
    fn foreign_array(&mut self) -> bool {
        let Some(length) = self.plain_line() else { return false };
        let Some(assign) = (1..length).find(|at| self.peek(*at).kind == Kind::Assign) else { return false };
        let made = (assign + 1..length).find(|at| self.word(*at) == "new" && self.follows(at + 1, Kind::Name));
        let Some(made) = made.filter(|at| self.follows(at + 2, Kind::OpenBracket)) else { return false };
        let initial = match &*self.word(made + 1) {
            "int" | "long" => "0",
            "boolean" | "bool" => "false",
            _ => "null",
        };
        let lengths = self.written(self.peek(made + 2).span.to(self.peek(length - 1).span));
        let (start, ours) = (self.span(), format!("shared {}{lengths} = {initial}", self.word(assign - 1)));
        self.skip_through(self.at + length - 1);
        let fault =
            Diagnostic::error(self.since(start), "an array is declared with its length, and a value for each cell");
        self.note(fault.with_help(format!("write `{ours}`")).with_replacement(ours));
        true
    }

    /// The fix keeps the body whole in a proc, so that each `return` in it leaves the monitor.
    fn synchronized(&mut self, members: &mut Members) -> bool {
        let (start, modifiers) = (self.span(), self.modifiers());
        let Some(word) = (0..modifiers).find(|at| self.word(*at) == "synchronized").map(|at| self.peek(at).span) else {
            return false;
        };
        let (body, length) = (self.braces.members_start, modifiers + self.type_length(modifiers));
        if !self.follows(length + 1, Kind::OpenParen) {
            return false;
        }
        let is_private = (0..=modifiers).any(|at| matches!(&*self.word(at), "private" | "proc"));
        self.skip_through(self.at + length - 1);
        let fault = Diagnostic::error(word, "there is no `synchronized`: a lock is an object of the model").with_help(
            "declare `use monitor = Monitor`, and put the body between `monitor.enter()` and `monitor.leave()`; \
             for a specification, write `atomic object`",
        );
        self.note(fault);
        let Some(routine) = self.routine(start, !is_private) else { return true };
        let name =
            |parameter: &Pattern| if let Pattern::Bind(name) = parameter { Some(name.text.clone()) } else { None };
        if let Some(parameters) = routine.parameters.iter().map(name).collect::<Option<Vec<_>>>() {
            let (own, list) = (&routine.name.text, parameters.join(", "));
            let (keyword, margin) = (
                if is_private { "proc" } else { "method" },
                " ".repeat(usize::from(self.tokens[self.braces.item_start].indent).min(80)),
            );
            let wrapper = format!(
                "{keyword} {own}({list}) {{ monitor.enter(); let result = {own}_locked({list}); monitor.leave(); return result }}\n\
                 {margin}proc {own}_locked"
            );
            let end = self.closers.get(body).filter(|end| **end > 0).map_or(self.at, |end| *end as usize);
            let is_used = self.diagnostics.len() > crate::base::limits::MAX_DIAGNOSTICS
                || self.written(self.tokens[body].span.to(self.tokens[end].span)).contains("use monitor");
            let separator = if self.tokens[body + 1].starts_line { "" } else { ";" };
            let line = format!("\n{margin}use monitor = Monitor{separator}");
            let used = (!is_used).then(|| Edit::insertion(self.tokens[body].span.end, line));
            let edits = [Edit::new(start.to(routine.name.span), wrapper)]
                .into_iter()
                .chain(used)
                .chain(self.standard_text("Monitor"));
            self.fixes.add(word, edits);
        }
        members.routines.push(routine);
        true
    }

    /// `def __init__(self):`, or Java's `public Stack() { … }`.
    fn constructor(&mut self) -> bool {
        let (start, modifiers) = (self.span(), self.modifiers());
        let name = modifiers + usize::from(ROUTINE_HABITS.contains(&&*self.word(modifiers)));
        let is_python = self.word(name) == "__init__";
        let owner = self.tokens[self.braces.members_start.saturating_sub(1)].span;
        if !self.follows(name + 1, Kind::OpenParen) || !is_python && self.word(name) != self.written(owner) {
            return false;
        }
        let (place, faults) = (self.peek(name).span, self.diagnostics.len());
        // Its own braces do not matter, since it goes away.
        let outer = self.braces.missing.replace(Vec::new());
        if name > 0 {
            self.skip_through(self.at + name - 1);
        }
        let routine = self.routine(start, true);
        self.braces.missing = outer;
        self.diagnostics.truncate(faults);
        let fault = Diagnostic::error(place, "an object has no constructor").with_help(
            "give each variable its initial value, as in `shared top = null`; other code goes in `init { … }`, and sizes in a `const`",
        );
        let statements =
            routine.as_ref().filter(|routine| routine.parameters.is_empty()).map_or(&[][..], |it| &it.body.statements);
        let receiver = |kind: &StatementKind| match kind {
            StatementKind::Assign { target, .. } => match &target.kind {
                ExprKind::Field(_, field) => Some(Edit::new(Span { end: field.span.start, ..target.span }, "shared ")),
                _ => None,
            },
            _ => None,
        };
        let declarations: Option<Vec<Edit>> = statements.iter().map(|statement| receiver(&statement.kind)).collect();
        let fix = match (statements.first(), declarations) {
            (Some(_), Some(mut edits)) if is_python => {
                for edit in &mut edits[1..] {
                    let before = &self.source[..edit.span.start as usize];
                    let margin = before.len() - before.trim_end_matches(' ').len();
                    edit.span.start -=
                        margin.saturating_sub(usize::from(self.tokens[self.braces.item_start].indent)) as u32;
                }
                edits[0].span = start.to(edits[0].span);
                edits
            }
            (Some(_), _) if !is_python => {
                routine.iter().map(|it| Edit::new(Span { end: it.body.span.start, ..start }, "init ")).collect()
            }
            _ => Vec::new(),
        };
        self.note_with(fault, fix);
        true
    }
}
