//! Workloads, and the groups of threads that clients have too.

use super::Parser;
use super::blocks::Level;
use crate::base::diagnostic::{Diagnostic, Span};
use crate::syntax::ast::{Repetition, ThreadGroup, Workload, WorkloadArgument, WorkloadCall, WorkloadItem};
use crate::syntax::token::Kind;

const ONLY_CALLS: &str = "a workload lists calls, as in `2 times enq(1) | deq()`; for statements, write a `client`";

const HABITS: &[(&str, &str)] =
    &[("process", "thread"), ("processes", "threads"), ("init", "first"), ("setup", "first"), ("before", "first")];

impl Parser<'_> {
    pub(super) fn workload(&mut self, start: Span) -> Option<Workload> {
        let name = self.name("the workload's name")?;
        let (mut groups, mut first) = (Vec::new(), Vec::new());
        self.braced(Level::Outer, &mut |parser| {
            let start = parser.span();
            match parser.keyword(&["thread", "threads", "first"], HABITS) {
                Some("first") => {
                    parser.bump();
                    first.extend(parser.script());
                }
                Some(keyword) => {
                    parser.bump();
                    groups.push(parser.thread_group(start, keyword, Self::script));
                }
                None => parser.expected_with_help("`thread` or `threads`", "write `thread { … }` or `threads 2 { … }`"),
            }
        });
        Some(Workload { name, groups, first, span: self.since(start) })
    }

    /// Reads what follows `thread` or `threads`, which stands at `start`.
    pub(super) fn thread_group<B>(&mut self, start: Span, keyword: &str, body: fn(&mut Self) -> B) -> ThreadGroup<B> {
        let has_count = self.kind() != Kind::OpenBrace && !self.line_ends(0) && self.starts_operand(0);
        if keyword == "thread" && has_count {
            let fault = Diagnostic::error(start, "`thread` is followed by its `{`");
            self.note(
                fault
                    .with_help("threads are numbered in the order written; for several alike, write `threads 2 { … }`"),
            );
        } else if keyword == "threads" && !has_count {
            let fault = Diagnostic::error(start, "`threads` needs a count");
            self.note(
                fault.with_help("write `threads 2 { … }`, or `thread { … }` for one").with_replacement("threads 2"),
            );
        }
        let count = has_count.then(|| self.condition());
        let body = body(self);
        ThreadGroup { count, body, span: self.since(start) }
    }

    fn script(&mut self) -> Vec<WorkloadItem> {
        let mut items = Vec::new();
        self.braced(Level::Inner, &mut |parser| items.extend(parser.workload_item()));
        items
    }

    fn workload_item(&mut self) -> Option<WorkloadItem> {
        let start = self.span();
        let repetition = self.repetition();
        if repetition != Repetition::Once && self.kind() == Kind::OpenBrace {
            let group = Some(self.nested(Self::script));
            return Some(WorkloadItem { repetition, alternatives: Vec::new(), group, span: self.since(start) });
        }
        let mut alternatives = vec![self.workload_call()?];
        loop {
            if self.kind() == Kind::OrOr || (self.word(0) == "or" && self.follows(1, Kind::Name)) {
                self.respell(self.span(), "|");
            } else if self.kind() != Kind::Pipe {
                break;
            }
            self.bump();
            alternatives.push(self.workload_call()?);
        }
        let span = self.since(start);
        if self.kind() == Kind::Comma {
            let fault = Diagnostic::error(self.span(), "calls are not separated by `,`");
            self.note(fault.with_help("`;` runs one after the other, and `|` runs either").with_replacement(";"));
            self.bump();
            self.braces.block_end = self.at;
        }
        Some(WorkloadItem { repetition, alternatives, group: None, span })
    }

    fn repetition(&mut self) -> Repetition {
        let is_count = match self.kind() {
            Kind::Name if self.follows(1, Kind::Name) => {
                self.peek(2).kind == Kind::Name || self.word(1) == "times" && self.peek(2).kind == Kind::OpenBrace
            }
            Kind::Name => matches!(self.peek(1).kind, Kind::Plus | Kind::Minus | Kind::Star | Kind::Slash),
            Kind::Number | Kind::Minus => true,
            Kind::OpenParen => self.closer_ahead(0).is_some_and(|end| self.word(end + 1) == "times"),
            _ => false,
        };
        if is_count {
            let count = self.expression();
            if self.follows(0, Kind::Name) && self.follows(1, Kind::OpenParen) && self.word(0) != "times" {
                self.note(Diagnostic::error(self.gap(), "expected `times` after the count").with_replacement(" times"));
            } else {
                self.expect_keyword("times", &[("x", "times")]);
            }
            return Repetition::Times(count);
        }
        let before_call = self.peek(1).kind == Kind::Name || self.peek(1).kind == Kind::OpenBrace;
        if before_call && self.keyword(&["forever"], &[("always", "forever")]).is_some() {
            self.bump();
            return Repetition::Forever;
        }
        Repetition::Once
    }

    fn workload_call(&mut self) -> Option<WorkloadCall> {
        if self.kind() != Kind::Name {
            self.expected_with_help("a call", ONLY_CALLS);
            return None;
        }
        let method = self.take_name();
        let mut arguments = Vec::new();
        if self.follows(0, Kind::OpenParen) {
            arguments = self.bracketed_list(|parser| {
                let any = parser.at_any() && parser.eat(Kind::Name);
                Some(WorkloadArgument { any, value: parser.expression() })
            });
        } else if self.ends_line(0) || matches!(self.kind(), Kind::Pipe | Kind::OrOr) {
            self.note(Diagnostic::error(self.gap(), "expected `(` after the method's name").with_replacement("()"));
        } else {
            self.expected_with_help("`(`", ONLY_CALLS);
        }
        Some(WorkloadCall { span: self.since(method.span), method, arguments })
    }

    /// Tells `any -1..=1` from `any - 1`, where `any` is a constant.
    fn at_any(&self) -> bool {
        let subtracts = self.peek(1).kind == Kind::Minus && self.peek(1).span.end != self.peek(2).span.start;
        self.word(0) == "any" && self.starts_operand(1) && !subtracts
    }
}
