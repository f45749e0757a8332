//! What objects and clients declare.

use super::Parser;
use super::blocks::Level;
use crate::base::diagnostic::{Diagnostic, Span};
use crate::syntax::ast::{BinaryOp, Block, Expr, ExprKind, Members, Name, Routine, ThreadGroup, Use, Variable};
use crate::syntax::token::Kind;

pub(super) const MEMBERS: &[&str] = &["shared", "local", "use", "init", "proc", "method", "thread", "threads"];

#[rustfmt::skip]
pub(super) const ROUTINE_HABITS: &[&str] = &["procedure", "function", "func", "fun", "fn", "def", "operation", "op", "void"];

/// Words that declare a variable in other languages.
#[rustfmt::skip]
pub(super) const VARIABLE_HABITS: &[&str] = &[
    "var", "val", "int", "integer", "long", "bool", "boolean", "byte", "auto", "register", "volatile", "global",
];

impl Parser<'_> {
    /// Whether a member surely starts here, so that no statement does.
    pub(super) fn at_member(&self) -> bool {
        match &*self.word(0) {
            "init" | "thread" => self.peek(1).kind == Kind::OpenBrace,
            "threads" if self.follows(1, Kind::Number) => true,
            word => MEMBERS.contains(&word) && self.follows(1, Kind::Name) && self.word(1) != "times",
        }
    }

    /// Reads the body of an object, or of a client if there are `threads` to collect.
    pub(super) fn members(&mut self, mut threads: Option<&mut Vec<ThreadGroup<Block>>>) -> Members {
        let mut members = Members::default();
        self.braces.members_start = self.at;
        self.braced(Level::Outer, &mut |parser| parser.member(&mut members, threads.as_deref_mut()));
        members
    }

    fn member(&mut self, members: &mut Members, threads: Option<&mut Vec<ThreadGroup<Block>>>) {
        let (start, in_client) = (self.span(), threads.is_some());
        if self.foreign_member(members, in_client) {
            return;
        }
        let Some(keyword) = self.member_keyword(in_client) else { return self.stray_member(in_client) };
        let misplaced = match keyword {
            "method" if in_client => Some(("a client has no methods", "a routine for its threads to call is a `proc`")),
            "use" if in_client => {
                Some(("a client cannot `use` an object", "it calls the object that a check gives it"))
            }
            "thread" | "threads" if !in_client => {
                Some(("an object has no threads", "put them in a `workload` or a `client`"))
            }
            _ => None,
        };
        if let Some((message, help)) = misplaced {
            self.note(Diagnostic::error(start, message).with_help(help));
        }
        match keyword {
            "shared" => members.shared.extend(self.variable()),
            "local" => members.locals.extend(self.variable()),
            "use" => members.uses.extend(self.instance().filter(|_| !in_client)),
            "init" => members.inits.push(self.block()),
            "proc" | "method" => members.routines.extend(self.routine(start, keyword == "method" && !in_client)),
            _ => {
                let group = self.thread_group(start, keyword, Self::block);
                if let Some(threads) = threads {
                    threads.push(group);
                }
            }
        }
    }

    /// Reads the word that starts a member, or what stands for it.
    fn member_keyword(&mut self, in_client: bool) -> Option<&'static str> {
        if self.word(0) == "atomic" && matches!(&*self.word(1), "method" | "proc") {
            let fault = Diagnostic::error(self.span(), "a single routine cannot be declared `atomic`");
            self.note(fault.with_help("put its body in `atomic { … }`, or make the whole object an `atomic object`"));
            self.bump();
        }
        let routine = if in_client { "proc" } else { "method" };
        let word = self.word(0).to_lowercase();
        let is_known = MEMBERS.contains(&word.as_str());
        if let Some(keyword) = (!is_known).then(|| self.foreign_prefix(routine)).flatten() {
            return Some(keyword);
        }
        let names_routine = |ahead| self.peek(ahead).kind == Kind::Name && self.follows(ahead + 1, Kind::OpenParen);
        let before_block =
            |ahead| self.closer_ahead(ahead).is_some_and(|end| self.peek(end + 1).kind == Kind::OpenBrace);
        let is_variable_habit = VARIABLE_HABITS.contains(&word.as_str()) || word == "let";
        let keyword = if is_known {
            self.keyword(MEMBERS, &[])?
        } else if names_routine(0) && before_block(1) {
            let fault = Diagnostic::error(self.span(), format!("expected `{routine}` before the routine's name"));
            self.note(fault.with_replacement(format!("{routine} {}", self.word(0))));
            return Some(routine);
        } else if names_routine(1) && (is_variable_habit || ROUTINE_HABITS.contains(&word.as_str())) {
            self.respell(self.span(), routine);
            routine
        } else if is_variable_habit && self.follows(1, Kind::Name) {
            let fault = Diagnostic::error(self.span(), "a variable here is declared `shared` or `local`");
            self.note(
                fault.with_help("`shared` is one for all threads, `local` one for each").with_replacement("shared"),
            );
            "shared"
        } else if matches!(self.peek(1).kind, Kind::Name | Kind::Number | Kind::OpenBrace) {
            self.keyword(MEMBERS, &[("constructor", "init"), ("initially", "init"), ("process", "thread")])?
        } else {
            return None;
        };
        self.bump();
        Some(keyword)
    }

    fn stray_member(&mut self, in_client: bool) {
        let wanted = match in_client {
            true => "`shared`, `local`, `init`, `proc` or `thread`",
            false => "`shared`, `local`, `use`, `init`, `proc` or `method`",
        };
        let fault = self.expectation(wanted);
        self.fail(match &*self.word(0) {
            "const" => fault.with_help("constants are declared at the top level of the model"),
            word if self.kind() == Kind::Name && self.follows(1, Kind::Assign) => {
                fault.with_help("declare the variable with `shared`").with_replacement(format!("shared {word}"))
            }
            _ if self.kind().is_word() => {
                fault.with_help("statements go inside a routine; is there a `}` too many above?")
            }
            _ => fault,
        });
        self.skip_group();
        while !self.at_closer() && !self.at_member() && !self.at_declaration() {
            self.skip_group();
        }
        self.lost = self.at_closer() && self.kind() != Kind::CloseBrace;
        self.braces.block_end = self.at;
    }

    fn variable(&mut self) -> Option<Variable> {
        let name = self.typed_name("the variable's name")?;
        let (mut indices, mut lengths) = (Vec::new(), Vec::new());
        while self.follows(0, Kind::OpenBracket) {
            let (index, length) = self.bracketed(Self::dimension);
            indices.push(index);
            lengths.push(length);
        }
        let initial = self.initializer("every variable has an initial value, as in `shared x = 0`");
        if self.kind() == Kind::Comma {
            self.expected_with_help("the end of the line", "declare each variable on its own line");
        }
        let mut lengths = lengths.into_iter();
        Some(Variable { name, length: lengths.next(), inner_lengths: lengths.collect(), indices, initial })
    }

    /// Reads `N`, or `i in 0..N`.
    fn dimension(&mut self) -> (Option<Name>, Expr) {
        let index = (self.kind() == Kind::Name && self.word(1) == "in").then(|| (self.take_name(), self.bump()).0);
        let Expr { kind, span } = self.expression();
        match (index, kind) {
            (Some(index), ExprKind::Binary(BinaryOp::Range, start, end)) if start.kind == ExprKind::Int(0) => {
                (Some(index), *end)
            }
            (index, kind) => {
                let is_range = matches!(kind, ExprKind::Binary(BinaryOp::Range | BinaryOp::RangeInclusive, ..));
                if index.is_some() || is_range {
                    let fault = Diagnostic::error(span, "an array's indices run from 0, and stop before its length");
                    self.note(fault.with_help("write `a[N]`, or `a[i in 0..N]` to use `i` in the initial value"));
                }
                (index, Expr { kind, span })
            }
        }
    }

    fn instance(&mut self) -> Option<Use> {
        let name = self.name("the instance's name")?;
        let length = self.array_length();
        if !self.eat_assignment() {
            self.expected_with_help("`=`", "an instance has a name and an object, as in `use r = Register`");
            return None;
        }
        if self.word(0) == "new" && self.follows(1, Kind::Name) {
            self.note(Diagnostic::error(self.span(), "an instance needs no `new`").with_replacement(""));
            self.bump();
        }
        Some(Use { name, length, object: self.object_expression()? })
    }

    fn array_length(&mut self) -> Option<Expr> {
        let length = self.follows(0, Kind::OpenBracket).then(|| self.bracketed(Self::expression));
        if self.follows(0, Kind::OpenBracket) {
            self.expected_with_help("`=`", "instances have one index: declare `m[N * M]`, and use `m[i * M + j]`");
        }
        length
    }

    pub(super) fn routine(&mut self, start: Span, is_method: bool) -> Option<Routine> {
        let name = self.name("the routine's name")?;
        let mut parameters = Vec::new();
        if self.kind() == Kind::OpenParen {
            let is_foreign = !matches!(self.written(start), "method" | "proc");
            parameters = self
                .bracketed_list(|parser| if parser.drop_receiver(is_foreign) { None } else { parser.typed_pattern() });
        } else {
            let fault = Diagnostic::error(self.gap(), "expected `(` after the routine's name");
            self.note(fault.with_help("with no parameters, write `()`").with_replacement("()"));
        }
        self.drop_result_type();
        let body = self.block();
        Some(Routine { name, is_method, parameters, body, span: self.since(start) })
    }
}
