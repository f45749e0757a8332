//! `history` declarations.

use super::Parser;
use super::blocks::Level;
use crate::base::diagnostic::{Diagnostic, Span};
use crate::syntax::ast::{History, HistoryBlock, HistoryEvent, HistoryEventKind};
use crate::syntax::token::Kind;

const EVENT_HELP: &str = "an event is `A calls enq(1)`, `A returns` or `A returns 2`";
#[rustfmt::skip]
const HABITS: &[(&str, &str)] = &[
    ("invokes", "calls"), ("invoke", "calls"), ("inv", "calls"), ("ret", "returns"), ("responds", "returns"),
    ("gets", "returns"), ("res", "returns"),
];

impl Parser<'_> {
    pub(super) fn history(&mut self, start: Span) -> Option<History> {
        let name = self.name("the history's name")?;
        let body = self.history_block();
        Some(History { name, body, span: self.since(start) })
    }

    fn history_block(&mut self) -> HistoryBlock {
        let mut block = HistoryBlock::default();
        block.span = self.nested(|parser| parser.braced(Level::Outer, &mut |parser| parser.history_line(&mut block)));
        block
    }

    fn history_line(&mut self, block: &mut HistoryBlock) {
        if !block.futures.is_empty() {
            let fault = Diagnostic::error(self.span(), "nothing follows `either`: it ends its block");
            return self.fail(fault.with_help("move this before the `either`, or into each future"));
        }
        if self.word(0) != "either" || self.peek(1).kind != Kind::OpenBrace {
            return block.events.extend(self.event());
        }
        let keyword = self.bump();
        block.futures.push(self.history_block());
        while self.word(0) == "or" && self.peek(1).kind == Kind::OpenBrace {
            self.bump();
            block.futures.push(self.history_block());
        }
        if block.futures.len() == 1 {
            let fault = Diagnostic::error(keyword, "`either` needs two or more futures");
            self.note(fault.with_help("write `either { … } or { … }`"));
        }
    }

    fn event(&mut self) -> Option<HistoryEvent> {
        if !matches!(self.kind(), Kind::Name | Kind::Number) {
            self.expected_with_help("a thread's name", EVENT_HELP);
            return None;
        }
        let thread = self.take_name();
        let verb = match &*self.word(0) {
            _ if self.line_ends(0) => None,
            "return" => {
                self.respell(self.span(), "returns");
                Some("returns")
            }
            _ => self.keyword(&["calls", "returns"], HABITS),
        };
        let Some(verb) = verb else {
            self.expected_with_help("`calls` or `returns`", EVENT_HELP);
            return None;
        };
        self.bump();
        let kind = match verb {
            "returns" => HistoryEventKind::Return((!self.ends_line(0)).then(|| self.expression())),
            _ if !self.follows(0, Kind::Name) => {
                self.expected_with_help("a method's name", EVENT_HELP);
                return None;
            }
            _ => {
                let method = self.take_name();
                let has_list = self.follows(0, Kind::OpenParen);
                if !has_list && self.ends_line(0) {
                    self.note(
                        Diagnostic::error(self.gap(), "expected `(` after the method's name").with_replacement("()"),
                    );
                } else if !has_list {
                    self.expected_with_help("`(`", EVENT_HELP);
                }
                HistoryEventKind::Call { method, arguments: if has_list { self.arguments() } else { Vec::new() } }
            }
        };
        Some(HistoryEvent { span: self.since(thread.span), thread, kind })
    }
}
