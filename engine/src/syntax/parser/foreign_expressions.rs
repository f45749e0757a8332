//! Expressions of other languages: bits, addresses, `?:`, tests of types, constructors and macros.

use super::Parser;
use crate::base::diagnostic::{Diagnostic, Span};
use crate::base::fix::Edit;
use crate::syntax::ast::{Expr, ExprKind, Name};
use crate::syntax::library_habits;
use crate::syntax::token::Kind;

pub(super) const BITS_HELP: &str = "`i & 3` is `i % 4`, `i << 1` is `i * 2`, and `i >> 1` is `i / 2`; keep a mark beside its value in a list, `[next, true]`";
#[rustfmt::skip]
const TYPES: &[&str] = &["node", "int", "integer", "list", "bool", "boolean", "str", "string", "pointer", "a", "an"];

impl Parser<'_> {
    /// Reports an operator after `left` that has no counterpart here.
    pub(super) fn reject_foreign_operator(&mut self, left: &Expr) {
        if self.lost || self.line_ends(0) {
            return;
        }
        let tested = 1 + usize::from(self.word(1) == "not");
        let name = self.word(tested);
        let is_type = TYPES.contains(&&*name)
            && !self.declared.contains(&*name)
            && (name != "a" || self.follows(tested + 1, Kind::Name))
            || name.starts_with(char::is_uppercase)
                && name.contains(char::is_lowercase)
                && !matches!(&*name, "None" | "True" | "False" | "Nil");
        if self.word(0) == "instanceof" || self.word(0) == "is" && is_type {
            let start = self.span();
            self.skip_through(self.at + tested);
            let help = format!(
                "compare it with what else it may be, as in `{} != null`, or give each kind of node a field `kind`",
                self.shown(left.span)
            );
            return self
                .note(Diagnostic::error(self.since(start), "there is no test of a value's type").with_help(help));
        }
        let is_shift = self.at_pair(Kind::Less, Kind::Less) || self.at_pair(Kind::Greater, Kind::Greater);
        if is_shift || self.is_symbol(0, "&") {
            self.bit_operation(left, is_shift);
        }
    }

    fn bit_operation(&mut self, left: &Expr, is_shift: bool) {
        let before =
            self.tokens[..self.tokens.partition_point(|token| token.span.start < left.span.start)].last().copied();
        // These bind looser than arithmetic in C, and what stands for them binds tighter.
        let is_arithmetic = |kind| matches!(kind, Kind::Plus | Kind::Minus | Kind::Star | Kind::Slash | Kind::Percent);
        let (is_left_shift, start) = (self.kind() == Kind::Less, self.bump());
        let operator = if is_shift { start.to(self.bump()) } else { start };
        self.overrule_lexer(operator);
        let right = self.nested(Self::unary);
        let number = if let ExprKind::Int(number) = right.kind { u32::try_from(number).ok() } else { None };
        let ours = match number
            .filter(|_| !before.is_some_and(|token| is_arithmetic(token.kind)) && !is_arithmetic(self.kind()))
        {
            Some(places @ ..62) if is_shift => {
                Some(format!("{} {}", if is_left_shift { "*" } else { "/" }, 1_u64 << places))
            }
            Some(mask) if !is_shift && (u64::from(mask) + 1).is_power_of_two() => {
                Some(format!("% {}", u64::from(mask) + 1))
            }
            _ => None,
        };
        let fault = Diagnostic::error(self.since(operator), "there are no operations on bits");
        self.note(match ours {
            Some(ours) => fault.with_help(format!("write `{ours}`")).with_replacement(ours),
            None if is_shift || number.is_some() => fault.with_help(BITS_HELP),
            None => fault.with_help("`i & (N - 1)` is `i % N`, and \"and\" is `&&`"),
        });
    }

    /// Go's `atomic.LoadInt64(…)`, which the compiler reports.
    pub(super) fn at_atomic_package(&self) -> bool {
        self.word(0) == "atomic" && self.follows(1, Kind::Dot)
    }

    /// `&top`
    pub(super) fn address(&mut self) -> Expr {
        let sign = self.bump();
        self.overrule_lexer(sign);
        let fault = Diagnostic::error(sign, "there are no addresses");
        self.note(fault.with_help("a primitive takes its cell as it is: `cas(top, old, x)`").with_replacement(""));
        self.nested(Self::unary)
    }

    /// `condition ? a : b`
    pub(super) fn ternary(&mut self, condition: Expr) -> Expr {
        if self.lost || !self.is_symbol(0, "?") || self.ends_line(1) || !self.starts_operand(1) {
            return condition;
        }
        let mark = self.bump();
        self.expression();
        if self.kind() == Kind::Colon {
            let colon = self.bump();
            self.expression();
            let edits = [
                Edit::insertion(condition.span.start, "if "),
                Edit::new(mark, "{"),
                Edit::new(colon, "} else {"),
                Edit::new(self.gap(), " }"),
            ];
            self.fixes.add(mark, edits);
        }
        Expr { kind: ExprKind::Error, span: self.since(condition.span) }
    }

    /// `new ArrayList<>()`, or `new Node(x)`.
    pub(super) fn typed_construction(&mut self) -> ExprKind {
        let (start, length) = (self.bump(), self.type_length(0).max(1));
        let (name, foreign) = (self.span(), self.word(0));
        self.skip_through(self.at + length - 1);
        self.overrule_lexer(self.since(start));
        let (opener, is_list) = (self.at, self.kind() == Kind::OpenParen);
        if self.kind().closer().is_some() && !self.line_ends(0) {
            self.skip_group();
        }
        let inside = Span { start: self.tokens[opener].span.end, end: self.previous_end.saturating_sub(1) };
        let argument = Some(self.written(inside).trim()).filter(|text| !text.is_empty());
        self.note(match (library_habits::value(&foreign, argument).filter(|_| is_list), library_habits::standard_object(&foreign)) {
            (Some(ours), _) => Diagnostic::error(self.since(start), format!("there is no `{foreign}`"))
                .with_help(format!("write `{ours}`; any cell can hold it, and takes `cas`, `swap` and `faa`"))
                .with_replacement(ours),
            (_, Some("Map")) => Diagnostic::error(name, "there are no maps").with_help(library_habits::MAP_HELP),
            (_, Some(object)) => Diagnostic::error(name, "a lock is no value here, but an object of the model")
                .with_help(format!("declare `use lock = {object}` beside the `shared` variables; in a node, a field `locked` and `await !swap(n.locked, true)` serve")),
            _ if self.tokens[opener].kind == Kind::OpenBrace => Diagnostic::error(name, "a node has no type, only fields")
                .with_help("write `new { value: x, next: null }`")
                .with_replacement(""),
            _ => Diagnostic::error(name, "a node has no type, only fields").with_help("write `new { value: x, next: null }`"),
        });
        ExprKind::Error
    }

    /// Goes on with a name that `::`, a `!` or a list of fields follows. A path is one name, which the compiler reports.
    pub(super) fn foreign_name(&mut self, name: &mut Name) -> Option<ExprKind> {
        while self.path_separator(0) == 2 {
            self.skip_through(self.at + 1);
            let part = self.take_name();
            *name = Name { text: format!("{}::{}", name.text, part.text), span: name.span.to(part.span) };
        }
        let has_fields =
            self.follows(0, Kind::OpenBrace) && self.peek(1).kind.is_word() && self.peek(2).kind == Kind::Colon;
        if has_fields && !self.before_block {
            let fault = Diagnostic::error(name.span, "a node has no type, only fields");
            self.note(fault.with_help("write `new { value: x, next: null }`").with_replacement("new"));
        } else if self.follows(0, Kind::Bang)
            && self.span().start == name.span.end
            && self.peek(1).kind.closer().is_some()
        {
            let fault = Diagnostic::error(name.span.to(self.bump()), "there are no macros");
            self.note(match &*name.text {
                "vec" => fault.with_help("a list is `[a, b]`, or `[0; N]`").with_replacement(""),
                _ => fault.with_help(
                    "`assert c` stops a run with an error; Step shows every value, so nothing needs printing",
                ),
            });
        } else {
            return None;
        }
        self.skip_group();
        Some(ExprKind::Error)
    }
}
