//! The top level of a model.

use super::Parser;
use super::members::ROUTINE_HABITS;
use crate::base::diagnostic::{Diagnostic, Span};
use crate::base::fix::Edit;
use crate::syntax::ast::{Client, Constant, Object, ObjectExpr, ObjectFactor, SourceFile};
use crate::syntax::token::Kind;

const DECLARATIONS: &[&str] = &["const", "object", "atomic", "workload", "client", "lts", "history", "check"];

#[rustfmt::skip]
const HABITS: &[(&str, &str)] = &[
    ("class", "object"), ("struct", "object"), ("module", "object"), ("algorithm", "object"), ("define", "const"),
    ("constant", "const"), ("var", "const"), ("int", "const"), ("automaton", "lts"), ("system", "lts"),
    ("digraph", "lts"), ("program", "client"), ("verify", "check"), ("spec", "atomic object"),
];

impl Parser<'_> {
    pub(in crate::syntax) fn source_file(&mut self) -> SourceFile {
        let mut file = SourceFile::default();
        let mut previous_was_faulty = false;
        loop {
            while self.eat(Kind::Semicolon) {}
            if self.kind() == Kind::End {
                file.labels = std::mem::take(&mut self.labels);
                return file;
            }
            let faults = self.diagnostics.len();
            self.braces.suspect = None;
            self.line(&mut |parser| parser.declaration(&mut file, previous_was_faulty));
            previous_was_faulty = self.diagnostics.len() > faults;
        }
    }

    /// Whether a declaration surely starts here: no other phrase starts with two words like these.
    pub(super) fn at_declaration(&self) -> bool {
        match &*self.word(0) {
            "atomic" => self.word(1) == "object",
            "check" if self.follows(1, Kind::Text) => true,
            "history" => self.follows(1, Kind::Name) && self.peek(2).kind == Kind::OpenBrace,
            word => DECLARATIONS.contains(&word) && self.follows(1, Kind::Name) && self.word(1) != "times",
        }
    }

    fn declaration(&mut self, file: &mut SourceFile, previous_was_faulty: bool) {
        if self.foreign_declaration() {
            return;
        }
        let start = self.span();
        let may_be_keyword =
            DECLARATIONS.contains(&&*self.word(0)) || (self.follows(1, Kind::Name) && !self.at_member());
        let Some(keyword) = may_be_keyword.then(|| self.keyword(DECLARATIONS, HABITS)).flatten() else {
            return self.stray_text(previous_was_faulty);
        };
        self.bump();
        match keyword {
            "const" => file.constants.extend(self.constant(start)),
            "atomic" => {
                if self.word(0) == "object" || self.peek(1).kind == Kind::Name {
                    self.expect_keyword("object", &[("class", "object")]);
                } else {
                    self.note(
                        Diagnostic::error(start, "expected `object` after `atomic`").with_replacement("atomic object"),
                    );
                }
                file.objects.extend(self.object(start, true));
            }
            "workload" => file.workloads.extend(self.workload(start)),
            "client" => file.clients.extend(self.client(start)),
            "lts" => file.systems.extend(self.drawn(start)),
            "history" => file.histories.extend(self.history(start)),
            "check" => file.checks.extend(self.check(start)),
            _ => file.objects.extend(self.object(start, keyword != "object")),
        }
        if self.lost {
            self.skip_to_declaration();
        }
    }

    /// Reports an import, and gives whether that was the whole line. A modifier before a declaration is passed over.
    fn foreign_declaration(&mut self) -> bool {
        let (start, modifiers) = (self.span(), self.modifiers());
        let is_import = matches!(&*self.word(0), "import" | "package" | "from")
            || self.word(0) == "use" && self.path_separator(2) == 2;
        if is_import && !self.ends_line(1) {
            self.bump();
            while !self.peek(0).starts_line {
                self.skip_group();
            }
            let fault = Diagnostic::error(self.since(start), "a model is one file, and imports nothing");
            self.overrule_lexer(fault.span);
            self.note(fault.with_replacement(""));
        } else if modifiers > 0 && !self.is_symbol(modifiers + 2, "(") {
            self.skip_through(self.at + modifiers - 1);
            let fault =
                Diagnostic::error(self.since(start), format!("`{}` is not needed", self.shown(self.since(start))));
            self.note_with(fault, [Edit::new(Span { end: self.span().start, ..start }, "")]);
        }
        is_import && self.span() != start
    }

    fn stray_text(&mut self, previous_was_faulty: bool) {
        let is_spilled = self.kind() == Kind::CloseBrace || self.at_member();
        // A fault in the declaration above may have closed it early, and has been reported.
        self.lost = is_spilled && previous_was_faulty;
        if self.kind() == Kind::CloseBrace {
            self.fail(Diagnostic::error(self.span(), "this `}` closes nothing").with_replacement(""));
        } else if is_spilled {
            let home = if self.word(0).starts_with("thread") { "a workload or a client" } else { "an object" };
            let fault = Diagnostic::error(self.span(), format!("`{}` belongs inside {home}", self.word(0)));
            self.fail(fault.with_help("move it there, or remove a `}` that closes too early"));
        } else if ROUTINE_HABITS.contains(&&*self.word(0)) {
            let fault = Diagnostic::error(
                self.span(),
                format!("`{}` is written `method` here, inside an object", self.word(0)),
            );
            self.fail(fault.with_help("as in `object Name { shared x = 0; method op() { … } }`"));
        } else if matches!(&*self.word(0), "type" | "impl" | "typedef" | "interface" | "trait") {
            let fault = Diagnostic::error(
                self.span(),
                format!("there is no `{}`: an object holds its variables and its methods together", self.word(0)),
            );
            self.fail(
                fault.with_help("write `object Name { shared x = 0; method op() { … } }`; a node needs no declaration"),
            );
        } else if self.word(0) == "des" {
            let fault = Diagnostic::error(self.span(), "this is an `.aut` file, not a model");
            self.fail(fault.with_help("open it as a file, or give it to `lockstep compare`"));
        } else {
            self.expected_with_help(
                "a declaration",
                "a model holds `const`, `object`, `workload`, `client`, `lts`, `history` and `check`",
            );
        }
        self.bump();
        self.skip_to_declaration();
    }

    fn skip_to_declaration(&mut self) {
        while self.kind() != Kind::End && !self.at_declaration() {
            self.bump();
        }
        self.lost = false;
        self.braces.block_end = self.at;
    }

    fn constant(&mut self, start: Span) -> Option<Constant> {
        let name = self.typed_name("the constant's name")?;
        let value = self.initializer("write `const N = 2`");
        Some(Constant { name, value, span: self.since(start) })
    }

    fn object(&mut self, start: Span, atomic: bool) -> Option<Object> {
        let name = self.name("the object's name")?;
        let parameters = match self.kind() {
            Kind::OpenParen => self.bracketed_list(|parser| parser.name("a parameter's name")),
            _ => Vec::new(),
        };
        let is_generic = self.kind() == Kind::Less || matches!(&*self.word(0), "implements" | "extends");
        const LONGEST_HEADER: usize = 32;
        if let Some(brace) =
            (1..LONGEST_HEADER).find(|at| self.peek(*at).kind == Kind::OpenBrace).filter(|_| is_generic)
        {
            let (gap, first) = (self.gap(), self.span());
            self.skip_through(self.at + brace - 1);
            let fault = Diagnostic::error(self.since(first), "an object has no type parameters and no supertypes");
            self.note_with(
                fault.with_help("a `check` says which specification it should meet"),
                [Edit::new(self.since(gap), "")],
            );
        }
        let members = self.members(None);
        Some(Object { name, atomic, parameters, members, span: self.since(start) })
    }

    fn client(&mut self, start: Span) -> Option<Client> {
        let name = self.name("the client's name")?;
        let mut groups = Vec::new();
        let members = self.members(Some(&mut groups));
        Some(Client { name, members, groups, span: self.since(start) })
    }

    /// Reads `A(B) * C`.
    pub(super) fn object_expression(&mut self) -> Option<ObjectExpr> {
        let start = self.span();
        let mut factors = Vec::new();
        loop {
            let is_atomic = self.word(0) == "atomic" && self.follows(1, Kind::OpenParen);
            let name = if is_atomic { self.take_name() } else { self.name("an object's name")? };
            let mut arguments = Vec::new();
            if self.follows(0, Kind::OpenParen) {
                arguments = self.nested(|parser| parser.bracketed_list(Self::object_expression));
            }
            factors.push(ObjectFactor { name, arguments });
            if !self.eat(Kind::Star) {
                return Some(ObjectExpr { factors, span: self.since(start) });
            }
        }
    }
}
