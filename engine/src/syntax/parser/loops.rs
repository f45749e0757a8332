//! `repeat` and `for`, and the many ways in which other notations write them.

use super::Parser;
use crate::base::diagnostic::{Diagnostic, Span};
use crate::base::fix::Edit;
use crate::syntax::ast::{Expr, ExprKind, StatementKind};
use crate::syntax::token::Kind;

impl Parser<'_> {
    pub(super) fn repeat(&mut self) -> StatementKind {
        let body = self.block();
        self.label_before(|word| word == "until");
        if self.eat_word("until")
            || (!self.line_ends(0) && self.kind() == Kind::Name && self.expect_keyword("until", &[]))
        {
            return StatementKind::Repeat { body, until: self.expression() };
        }
        self.expected_with_help("`until`", "write `repeat { … } until c`, or `loop { … }` for a loop without a test");
        StatementKind::Repeat { body, until: self.error_expression() }
    }

    pub(super) fn do_while(&mut self) -> StatementKind {
        let keyword = self.bump();
        let fault = Diagnostic::error(keyword, "there is no `do` loop");
        self.note(fault.with_help("`do { … } while c` is written `repeat { … } until !c`"));
        let (body, test, is_while) = (self.block(), self.span(), self.word(0) == "while");
        if !self.eat_word("while") && !self.eat_word("until") {
            return StatementKind::Repeat { body, until: self.error_expression() };
        }
        let is_enclosed =
            self.kind() == Kind::OpenParen && self.closer_ahead(0).is_some_and(|end| self.ends_line(end + 1));
        let (opener, first, until) = (self.span(), self.peek(1).span, self.expression());
        let mut edits = vec![Edit::new(keyword, "repeat"), Edit::new(test, "until")];
        match until.kind {
            _ if !is_while => {}
            ExprKind::Not(_) if self.written(first) == "!" => edits.push(Edit::new(first, "")),
            _ if is_enclosed => edits.push(Edit::insertion(opener.start, "!")),
            _ => edits.extend([Edit::insertion(opener.start, "!("), Edit::new(self.gap(), ")")]),
        }
        self.fixes.add(keyword, edits);
        StatementKind::Repeat { body, until }
    }

    /// Reads the header of `for (int i = 0; i < n; i++)`, with or without its parentheses.
    fn counting_header(&mut self, length: usize) {
        let (start, texts) = (self.span(), Vec::from_iter((0..length).map(|at| self.written(self.peek(at).span))));
        let margin = usize::from(texts[0] == "(");
        let semicolons: Vec<usize> = (0..length).filter(|at| texts[*at] == ";").collect();
        let between = |from: usize, to: usize| self.written(self.peek(from).span.to(self.peek(to - 1).span));
        let assign = (1..length).find(|at| self.peek(*at).kind == Kind::Assign);
        let ours = match (assign, &semicolons[..]) {
            (Some(assign), &[first, second])
                if assign + 1 < first && first + 3 < second && texts[first + 1] == texts[assign - 1] =>
            {
                let (index, from, to) = (texts[assign - 1], between(assign + 1, first), between(first + 3, second));
                let update = texts.get(second + 1..length - margin).unwrap_or_default().concat();
                let is_simple = !to.contains(['&', '|']);
                let steps = |sign: &str| {
                    [format!("{index}{sign}{sign}"), format!("{sign}{sign}{index}"), format!("{index}{sign}=1")]
                        .contains(&update)
                };
                match texts[first + 2] {
                    "<" if is_simple && steps("+") => Some(format!("{index} in {from}..{to}")),
                    "<=" if is_simple && steps("+") => Some(format!("{index} in {from}..={to}")),
                    ">=" if is_simple && steps("-") => Some(format!("{index} in rev({to}..={from})")),
                    _ => None,
                }
            }
            (_, []) => (2..length.saturating_sub(2))
                .find(|at| texts[*at] == ":")
                .map(|at| format!("{} in {}", texts[at - 1], between(at + 1, length - margin))),
            _ => None,
        };
        self.skip_through(self.at + length - 1);
        self.overrule_lexer(self.since(start));
        let fault = Diagnostic::error(self.since(start), "a `for` loop runs over a list or a set, with no parentheses");
        let fault = fault
            .with_help("count from 0 up to n - 1 with `for i in 0..n`, which reads n once; `loop { … }` never ends");
        self.note(Diagnostic { replacement: ours, ..fault });
    }

    /// The length of a header that has parentheses around it, or a `;` in it.
    fn counting_header_length(&self) -> Option<usize> {
        const LONGEST_HEADER: usize = 64;
        if self.kind() == Kind::OpenParen {
            return self.closer_ahead(0).filter(|end| self.word(end + 1) != "in").map(|end| end + 1);
        }
        let length = (0..LONGEST_HEADER)
            .take_while(|at| !self.line_ends(*at))
            .find(|at| self.peek(*at).kind == Kind::OpenBrace)?;
        (self.word(1) != "in" && (0..length).filter(|at| self.peek(*at).kind == Kind::Semicolon).count() == 2)
            .then_some(length)
    }

    /// `keyword` is the place of the word `for`.
    pub(super) fn for_loop(&mut self, keyword: Span) -> Option<StatementKind> {
        let is_endless =
            self.kind() == Kind::OpenParen && self.closer_ahead(0) == Some(3) && self.peek(1).kind == Kind::Semicolon;
        if is_endless || self.kind() == Kind::OpenBrace {
            if is_endless {
                self.skip_group();
            }
            self.respell(self.since(keyword), "loop");
            return Some(StatementKind::Loop(self.block()));
        }
        if let Some(length) = self.counting_header_length() {
            self.counting_header(length);
            return Some(StatementKind::Loop(self.block()));
        }
        let compares =
            matches!(self.peek(1).kind, Kind::Equal | Kind::NotEqual | Kind::Greater | Kind::Dot | Kind::OpenParen);
        if self.kind() == Kind::Bang
            || self.kind() == Kind::Name
                && (compares || self.peek(1).kind == Kind::Less && self.peek(2).kind != Kind::Minus)
        {
            self.respell(keyword, "while");
            return Some(StatementKind::While { condition: self.condition(), body: self.block() });
        }
        if matches!(&*self.word(0), "each" | "all") && self.follows(1, Kind::Name) && self.word(2) == "in" {
            let message = format!("`for` needs no `{}`", self.word(0));
            self.note(Diagnostic::error(self.span(), message).with_replacement(""));
            self.bump();
        }
        let pattern = self.pattern()?;
        let source = self.loop_source();
        Some(StatementKind::For { pattern, source, body: self.block() })
    }

    /// Reads `in xs`, or `= 1 to n` and its like.
    fn loop_source(&mut self) -> Expr {
        let start = self.span();
        let is_ours = self.eat_word("in");
        if self.at_pair(Kind::Less, Kind::Minus) && !is_ours {
            self.skip_through(self.at + 1);
        } else if !is_ours
            && !self.eat(Kind::Assign)
            && !self.eat(Kind::Colon)
            && !self.eat_word("from")
            && !self.eat_word("of")
        {
            self.expected_with_help("`in`", "write `for x in xs`, or `for [a, b] in pairs`");
            return self.error_expression();
        }
        let link = self.since(start);
        let first = self.condition();
        let counts_down =
            self.eat_word("downto") || (self.word(1) == "to" && self.eat_word("down") && self.eat_word("to"));
        if counts_down || self.eat_word("to") {
            let last = self.expression();
            let (from, to) = (self.written(first.span), self.written(last.span));
            let ours = if counts_down { format!("in rev({to}..={from})") } else { format!("in {from}..={to}") };
            // This mends the whole header, so a `:=` in it needs no report of its own.
            self.overrule_lexer(link);
            self.respell(self.since(start), &ours);
        } else if !is_ours {
            self.overrule_lexer(link);
            self.respell(link, "in");
        }
        first
    }
}
