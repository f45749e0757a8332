//! `lts` declarations. Any word, number or quoted text may name a state or a label.

use super::Parser;
use super::blocks::Level;
use crate::base::diagnostic::{Diagnostic, Span};
use crate::syntax::ast::{Drawn, DrawnLine, DrawnLineKind, Name};
use crate::syntax::spelling::{quote, unquote};
use crate::syntax::token::Kind;

const ARROW_HELP: &str = "an arrow is written `from -label-> to`, and `-tau->` is a hidden step";
const HABITS: &[(&str, &str)] = &[("initial", "init"), ("start", "init"), ("hidden", "hide"), ("node", "state")];

impl Parser<'_> {
    pub(super) fn drawn(&mut self, start: Span) -> Option<Drawn> {
        let name = self.name("the system's name")?;
        let mut lines = Vec::new();
        self.braced(Level::Outer, &mut |parser| {
            let start = parser.span();
            lines.extend(parser.drawn_line().map(|kind| DrawnLine { kind, span: parser.since(start) }));
        });
        Some(Drawn { name, lines, span: self.since(start) })
    }

    fn drawn_line(&mut self) -> Option<DrawnLineKind> {
        let is_arrow = matches!(self.peek(1).kind, Kind::Minus | Kind::Arrow);
        let Some(keyword) = (!is_arrow).then(|| self.keyword(&["init", "hide", "state"], HABITS)).flatten() else {
            return self.arrow();
        };
        self.bump();
        match keyword {
            "init" => self.drawn_name("the initial state").map(DrawnLineKind::Init),
            "hide" => {
                let mut labels = vec![self.drawn_name("a label")?];
                while self.eat(Kind::Comma) {
                    labels.push(self.any_name("a label")?);
                }
                Some(DrawnLineKind::Hide(labels))
            }
            _ => {
                let name = self.drawn_name("a state")?;
                let position = if self.ends_line(0) { None } else { self.position() };
                Some(DrawnLineKind::State { name, position })
            }
        }
    }

    fn arrow(&mut self) -> Option<DrawnLineKind> {
        let from = self.any_name("`init`, `hide`, `state` or an arrow")?;
        if !self.follows(0, Kind::Minus) {
            self.expected_with_help("`-label->`", ARROW_HELP);
            return None;
        }
        self.bump();
        self.drop_second_dash();
        let label = self.label()?;
        self.drop_second_dash();
        if !self.eat(Kind::Arrow) {
            self.expected_with_help("`->`", ARROW_HELP);
            return None;
        }
        // The target may stand on the next line if it stands there alone.
        let to = if self.ends_line(1) { self.any_name("a state")? } else { self.drawn_name("a state")? };
        if self.follows(0, Kind::Minus) {
            self.expected_with_help(
                "the end of the line",
                "give each arrow its own line; a name with a `-` needs quotes",
            );
        }
        Some(DrawnLineKind::Arrow { from, label, to })
    }

    fn drop_second_dash(&mut self) {
        let before_head = self.peek(1).kind == Kind::Arrow;
        if self.follows(0, Kind::Minus) && (before_head || self.tokens[self.at - 1].kind == Kind::Minus) {
            self.note(
                Diagnostic::error(self.span(), "this `-` is one too many").with_help(ARROW_HELP).with_replacement(""),
            );
            self.bump();
        }
    }

    fn label(&mut self) -> Option<Name> {
        const LONGEST_UNQUOTED: usize = 32;
        let is_plain = |kind| matches!(kind, Kind::Arrow | Kind::Minus);
        let head = (1..LONGEST_UNQUOTED)
            .take_while(|ahead| !self.ends_line(*ahead))
            .find(|ahead| self.peek(*ahead).kind == Kind::Arrow);
        if let Some(head) = head.filter(|head| *head > 2 || !is_plain(self.peek(1).kind)) {
            let span = self.span().to(self.peek(head - 1).span);
            let fault = Diagnostic::error(span, "a label that is not one word or number needs quotes");
            self.note(fault.with_replacement(quote(self.written(span))));
            self.skip_through(self.at + head - 1);
            return Some(Name { text: self.written(span).to_owned(), span });
        }
        if self.kind() == Kind::Arrow {
            self.expected_with_help("a label", ARROW_HELP);
        }
        self.any_name("a label")
    }

    /// Reads a name on the current line.
    fn drawn_name(&mut self, role: &str) -> Option<Name> {
        if self.line_ends(0) {
            self.expected(role);
            return None;
        }
        self.any_name(role)
    }

    fn any_name(&mut self, role: &str) -> Option<Name> {
        match self.kind() {
            Kind::Name | Kind::Reserved | Kind::Number => Some(self.take_name()),
            Kind::Text => Some(Name { text: unquote(self.written(self.span()), |_| {}), span: self.bump() }),
            _ => {
                self.expected(role);
                None
            }
        }
    }

    fn position(&mut self) -> Option<(i32, i32)> {
        if !self.eat_word("at") || self.kind() != Kind::OpenParen {
            self.expected_with_help("a position", "write `state idle at (40, 80)`, one state on each line");
            return None;
        }
        self.bracketed(|parser| {
            let x = parser.coordinate()?;
            if !parser.eat(Kind::Comma) {
                parser.expected("`,`");
            }
            Some((x, parser.coordinate()?))
        })
    }

    fn coordinate(&mut self) -> Option<i32> {
        let start = self.span();
        let negative = self.eat(Kind::Minus);
        if self.kind() != Kind::Number {
            self.expected("a whole number");
            return None;
        }
        let coordinate = i32::try_from(self.integer(start, negative)?).ok();
        if coordinate.is_none() {
            self.fail(Diagnostic::error(self.since(start), "this coordinate is past the limit of 32 bits"));
        }
        coordinate
    }
}
