//! Compiles expressions. Each leaves one value on the stack.

use super::emitter::{Emitter, Setting};
use crate::base::diagnostic::Span;
use crate::machine::code::{Access, Constructor, Op, Order};
use crate::machine::value::Value;
use crate::syntax::ast::{BinaryOp, Binder, CollectionKind, Expr, ExprKind, Name, Pattern};

impl Emitter<'_, '_, '_> {
    pub fn expression(&mut self, expression: &Expr) {
        let span = expression.span;
        let op = match &expression.kind {
            ExprKind::Int(number) => Op::Push(self.builder.globals.values.int(*number)),
            ExprKind::Bool(truth) => Op::Push(Value::boolean(*truth)),
            ExprKind::Null | ExprKind::Error => Op::Push(Value::NULL),
            ExprKind::Ok => Op::Push(Value::OK),
            ExprKind::Empty => Op::Push(Value::EMPTY),
            ExprKind::Text(text) => Op::Push(self.builder.globals.values.atom(&crate::syntax::quote(text))),
            ExprKind::Me => self.me(span),
            ExprKind::Nondet => self.nondet(span),
            ExprKind::Name(_) | ExprKind::Index(..) | ExprKind::Field(..) => {
                return self.access(expression, Access::Read, &[], span);
            }
            ExprKind::Collection(kind, elements) => self.on(elements, Op::Collect(*kind, elements.len() as u32)),
            ExprKind::Fill { value, count } => self.on([&**value, count], Op::Fill),
            ExprKind::Comprehension { kind, element, binder, filter } => {
                self.comprehension(*kind, element, binder, filter.as_deref())
            }
            ExprKind::Quantifier { universal, binder, condition } => {
                return self.quantifier(*universal, binder, condition);
            }
            ExprKind::Not(operand) => self.on([&**operand], Op::Not),
            ExprKind::Negate(operand) => self.on([&**operand], Op::Negate),
            ExprKind::And(left, right) => return self.short_circuit(left, right, false),
            ExprKind::Or(left, right) => return self.short_circuit(left, right, true),
            ExprKind::Binary(operator, left, right) => self.on([&**left, right], Op::Binary(*operator)),
            ExprKind::Slice { list, start, end, inclusive } => {
                self.expression(list);
                match start {
                    Some(start) => self.expression(start),
                    None => _ = self.emit(Op::Push(Value::ZERO), span),
                }
                self.on(end.as_deref(), Op::Slice { has_end: end.is_some(), inclusive: *inclusive })
            }
            ExprKind::Call { name, arguments } => return self.call(name, arguments, span),
            ExprKind::MethodCall { receiver, name, arguments } => {
                return self.method_call(receiver, name, arguments, span);
            }
            ExprKind::Ask { replies, call } => return self.ask(replies, call, span),
            ExprKind::New(fields) => self.constructor(fields, span),
            ExprKind::If { arms, otherwise } => return self.conditional(arms, Some(otherwise), Self::expression),
        };
        self.emit(op, span);
    }

    /// Evaluates `operands` from left to right, and gives back `op`.
    pub fn on<'e>(&mut self, operands: impl IntoIterator<Item = &'e Expr>, op: Op) -> Op {
        for operand in operands {
            self.expression(operand);
        }
        op
    }

    pub fn require_thread(&mut self, what: &str, span: Span) {
        if matches!(self.setting, Setting::Formula { .. }) {
            self.error(span, format!("{what} needs a running thread, and this expression is evaluated without one"));
        }
    }

    fn me(&mut self, span: Span) -> Op {
        if self.setting == (Setting::Formula { has_me: false }) {
            self.require_thread("`me`", span);
        }
        Op::Me
    }

    fn nondet(&mut self, span: Span) -> Op {
        self.require_thread("`nondet`", span);
        let both = self.builder.globals.values.rebuilt_list(&[Value::FALSE, Value::TRUE]);
        self.emit(Op::Push(both), span);
        Op::Choose
    }

    /// Gives `decisive` as soon as one side equals it.
    fn short_circuit(&mut self, left: &Expr, right: &Expr, decisive: bool) {
        let jumps = [self.branch(left, decisive), self.branch(right, decisive)];
        self.either_truth(!decisive, &jumps, right.span);
    }

    /// Pushes `fallen`, or its opposite for those that come by `jumps`.
    fn either_truth(&mut self, fallen: bool, jumps: &[u32], span: Span) {
        self.emit(Op::Push(Value::boolean(fallen)), span);
        let done = self.emit(Op::Jump(0), span);
        jumps.iter().for_each(|jump| self.land(*jump));
        self.emit(Op::Push(Value::boolean(!fallen)), span);
        self.land(done);
    }

    /// Starts a loop over `source` in the open scope. Gives the instruction that both repeats and ends it.
    pub fn iterate(&mut self, pattern: &Pattern, source: &Expr) -> u32 {
        let (forwards, reversed) = match &source.kind {
            ExprKind::Call { name, arguments }
                if name.text == "rev" && arguments.len() == 1 && !self.hides_builtin(name, 1) =>
            {
                (&arguments[0], true)
            }
            _ => (source, false),
        };
        let slot = self.reserve(2, source.span);
        // A range is counted through, never built.
        let (start, order) = match &forwards.kind {
            ExprKind::Binary(range @ (BinaryOp::Range | BinaryOp::RangeInclusive), first, last) => {
                let start = Op::StartRange { slot, inclusive: *range == BinaryOp::RangeInclusive };
                (self.on([&**first, last], start), if reversed { Order::Down } else { Order::Up })
            }
            _ => (self.on([source], Op::StartEach(slot)), Order::Each),
        };
        self.emit(start, source.span);
        let next = self.emit(Op::Next { slot, order, exit: 0 }, source.span);
        self.bind(pattern);
        next
    }

    fn comprehension(&mut self, kind: CollectionKind, element: &Expr, binder: &Binder, filter: Option<&Expr>) -> Op {
        self.open_scope();
        let count = self.reserve(1, element.span);
        self.emit(Op::Push(Value::ZERO), element.span);
        self.emit(Op::Store(count), element.span);
        let next = self.iterate(&binder.pattern, &binder.source);
        if let Some(filter) = filter {
            let skip = self.branch(filter, false);
            self.aim(skip, next);
        }
        self.expression(element);
        self.emit(Op::Count(count), element.span);
        self.emit(Op::Jump(next), element.span);
        self.land(next);
        self.close_scope();
        Op::CollectCounted(kind, count)
    }

    fn quantifier(&mut self, universal: bool, binder: &Binder, condition: &Expr) {
        self.open_scope();
        let next = self.iterate(&binder.pattern, &binder.source);
        let undecided = self.branch(condition, universal);
        self.aim(undecided, next);
        self.either_truth(!universal, &[next], condition.span);
        self.close_scope();
    }

    fn constructor(&mut self, fields: &[(Name, Expr)], span: Span) -> Op {
        self.require_thread("`new`", span);
        self.builder.globals.require_distinct(fields.iter().map(|(name, _)| name));
        let written: Vec<Value> = fields.iter().map(|(name, _)| self.builder.globals.values.atom(&name.text)).collect();
        let program = &mut self.builder.program;
        let is_same =
            |shape: &Vec<Value>| shape.len() == written.len() && written.iter().all(|name| shape.contains(name));
        let shape = program.shapes.iter().position(is_same).unwrap_or_else(|| {
            program.shapes.push(written.clone());
            program.shapes.len() - 1
        });
        let place = |name: &Value| program.shapes[shape].iter().position(|field| field == name).unwrap_or(0) as u32;
        let places = written.iter().map(place).collect();
        program.constructors.push(Constructor { shape: shape as u32, places });
        let op = Op::New(program.constructors.len() as u32 - 1);
        self.on(fields.iter().map(|(_, value)| value), op)
    }
}
