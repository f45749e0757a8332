//! The walk over statements and expressions.

use super::{Place, Walk};
use crate::base::diagnostic::Span;
use crate::edit::ide::Class;
use crate::edit::ide::catalog::Caller;
use crate::edit::ide::scopes::Sort;
use crate::syntax::ast::{Binder, Block, Expr, ExprKind, Name, Pattern, Statement, StatementKind};
use crate::syntax::builtins;

impl<'f> Walk<'_, 'f> {
    pub(super) fn block(&mut self, block: &'f Block) {
        self.scoped(|walk| walk.statements(block));
    }

    /// Walks a block, and leaves its names in scope.
    fn statements(&mut self, block: &'f Block) {
        let passed =
            block.statements.partition_point(|statement| self.cursor.is_some_and(|at| statement.span.end <= at));
        block.statements[..passed].iter().for_each(|statement| self.statement(statement));
        self.observe(Span { start: block.span.start + 1, ..block.span }, Place::Code);
        block.statements[passed..].iter().for_each(|statement| self.statement(statement));
    }

    fn statement(&mut self, statement: &'f Statement) {
        match &statement.kind {
            StatementKind::Let { pattern, value } => {
                self.expression(value);
                self.pattern(pattern);
            }
            StatementKind::Assign { target, value } => self.expressions([target, value]),
            StatementKind::If { arms, otherwise } => {
                self.expressions(arms.iter().map(|(condition, _)| condition));
                arms.iter().map(|(_, block)| block).chain(otherwise).for_each(|block| self.block(block));
            }
            StatementKind::While { condition, body } => {
                self.expression(condition);
                self.block(body);
            }
            StatementKind::Loop(body) | StatementKind::Atomic(body) => self.block(body),
            StatementKind::Repeat { body, until } => self.scoped(|walk| {
                walk.statements(body);
                walk.observe(until.span, Place::Code);
                walk.expression(until);
            }),
            StatementKind::For { pattern, source, body } => self.scoped(|walk| {
                walk.expression(source);
                walk.pattern(pattern);
                walk.block(body);
            }),
            StatementKind::Return(value) => self.expressions(value),
            StatementKind::Await(value) | StatementKind::Assert(value) | StatementKind::Call(value) => {
                self.expression(value)
            }
            StatementKind::Break | StatementKind::Continue | StatementKind::Linearize | StatementKind::Stop => {}
        }
    }

    pub(super) fn pattern(&mut self, pattern: &'f Pattern) {
        match pattern {
            Pattern::Bind(name) => self.declare(name, Class::Variable),
            Pattern::Unpack(parts, _) => parts.iter().for_each(|part| self.pattern(part)),
            Pattern::Discard(_) => {}
        }
    }

    pub(super) fn expressions(&mut self, expressions: impl IntoIterator<Item = &'f Expr>) {
        for expression in expressions {
            self.expression(expression);
        }
    }

    pub(super) fn expression(&mut self, expression: &'f Expr) {
        match &expression.kind {
            ExprKind::Name(name) => self.value(name),
            ExprKind::Collection(_, items) => self.expressions(items),
            ExprKind::Comprehension { element, binder, filter, .. } => self.bound(binder, element, filter.as_deref()),
            ExprKind::Quantifier { binder, condition, .. } => self.bound(binder, condition, None),
            ExprKind::Not(operand) | ExprKind::Negate(operand) => self.expression(operand),
            ExprKind::Fill { value: left, count: right }
            | ExprKind::And(left, right)
            | ExprKind::Or(left, right)
            | ExprKind::Binary(_, left, right)
            | ExprKind::Index(left, right) => {
                self.expression(left);
                self.expression(right);
            }
            ExprKind::Slice { list, start, end, .. } => {
                self.expressions([list].into_iter().chain(start).chain(end).map(Box::as_ref))
            }
            ExprKind::Field(node, name) => {
                self.expression(node);
                match self.observed(name) {
                    Some(variable) => self.record(name, Class::Cell, Some(variable)),
                    None => self.field_uses.push(name),
                }
            }
            ExprKind::Call { name, arguments } => {
                self.call(name, arguments.len());
                self.expressions(arguments);
            }
            ExprKind::MethodCall { receiver, name, arguments } => {
                self.method_call(receiver, name);
                self.expressions(arguments);
            }
            ExprKind::Ask { replies, call } => self.expressions([&**replies, &**call]),
            ExprKind::New(fields) => {
                for (name, value) in fields {
                    self.found.fields.entry(&name.text).or_insert(name);
                    self.field_uses.push(name);
                    self.expression(value);
                }
            }
            ExprKind::If { arms, otherwise } => {
                self.expressions(arms.iter().flat_map(|(condition, value)| [condition, value]).chain([&**otherwise]));
            }
            _ => {}
        }
    }

    fn bound(&mut self, binder: &'f Binder, first: &'f Expr, second: Option<&'f Expr>) {
        self.expression(&binder.source);
        self.scoped(|walk| {
            walk.pattern(&binder.pattern);
            for expression in [first].into_iter().chain(second) {
                walk.observe(expression.span, walk.found.place);
                walk.expression(expression);
            }
        });
    }

    fn observed(&self, name: &'f Name) -> Option<&'f Name> {
        self.observable.get(&(self.owner.observed?, &*name.text)).copied()
    }

    fn value(&mut self, name: &'f Name) {
        let is_declared = self.scopes.find(Sort::Value, &name.text).is_some();
        match self.observed(name) {
            Some(variable) if !is_declared => self.record(name, Class::Cell, Some(variable)),
            _ if !is_declared && self.owner.observed.is_some() && name.text == "runs" => {
                self.record(name, Class::Builtin, None)
            }
            _ => self.refer(name, Class::Variable),
        }
    }

    pub(super) fn call(&mut self, name: &'f Name, arguments: usize) {
        let own = self.scopes.find(Sort::Routine, &name.text).map(|symbol| symbol.name);
        let method = self.owner.caller.and_then(|caller| self.catalog.method(caller, &name.text)).filter(|method| {
            let is_client = matches!(self.owner.caller, Some(Caller::Client(_)));
            !is_client || builtins::means_method(&name.text, arguments, method.parameters.len())
        });
        let routine = own.or(method.map(|method| &method.name));
        let is_builtin = routine.is_none() && builtins::find(&name.text).is_some();
        self.record(name, if is_builtin { Class::Builtin } else { Class::Routine }, routine);
    }

    fn method_call(&mut self, receiver: &'f Expr, name: &'f Name) {
        self.expression(receiver);
        let instance = if let ExprKind::Index(instances, _) = &receiver.kind { instances } else { receiver };
        let method = match (self.owner.object, &instance.kind) {
            (Some(object), ExprKind::Name(instance)) => {
                self.catalog.method(Caller::Instance(object, &instance.text), &name.text)
            }
            _ => None,
        };
        self.record(name, Class::Routine, method.map(|method| &method.name));
    }
}
