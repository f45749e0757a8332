//! Compiles statements.

use super::emitter::{Emitter, Loop, Setting};
use crate::base::diagnostic::Span;
use crate::machine::code::{Access, Op};
use crate::machine::value::Value;
use crate::syntax::ast::{Block, CollectionKind, Expr, ExprKind, Statement, StatementKind};

impl Emitter<'_, '_, '_> {
    pub fn block(&mut self, block: &Block) {
        self.open_scope();
        self.statements(block);
        self.close_scope();
    }

    fn statements(&mut self, block: &Block) {
        for statement in &block.statements {
            self.around.push((block.span, statement.span));
            self.statement(statement);
            self.around.pop();
        }
    }

    /// Evaluates `condition`, and gives the jump that is taken when it equals `when`.
    pub fn branch(&mut self, condition: &Expr, when: bool) -> u32 {
        self.expression(condition);
        self.emit(Op::Branch { when, target: 0 }, condition.span)
    }

    /// Runs the first arm whose condition holds, or else `otherwise`.
    pub fn conditional<Body>(
        &mut self,
        arms: &[(Expr, Body)],
        otherwise: Option<&Body>,
        compile: fn(&mut Self, &Body),
    ) {
        let mut exits = Vec::new();
        for (condition, body) in arms {
            let skip = self.branch(condition, false);
            compile(self, body);
            exits.push(self.emit(Op::Jump(0), condition.span));
            self.land(skip);
        }
        otherwise.into_iter().for_each(|body| compile(self, body));
        exits.into_iter().for_each(|exit| self.land(exit));
    }

    fn statement(&mut self, statement: &Statement) {
        let span = statement.span;
        match &statement.kind {
            StatementKind::Let { pattern, value } => {
                self.expression(value);
                self.bind(pattern);
            }
            StatementKind::Assign {
                target: Expr { kind: ExprKind::Collection(CollectionKind::List, parts), .. },
                value,
            } => {
                self.expression(value);
                self.assign_parts(parts, span);
            }
            StatementKind::Assign { target, value } => {
                self.access(target, Access::Write, std::slice::from_ref(value), span)
            }
            StatementKind::If { arms, otherwise } => self.conditional(arms, otherwise.as_ref(), Self::block),
            StatementKind::While { condition, body } => {
                let start = self.here();
                let exit = self.branch(condition, false);
                self.loop_body(body, start, condition.span);
                self.land(exit);
            }
            StatementKind::Loop(body) => self.loop_body(body, self.here(), span),
            StatementKind::Repeat { body, until } => self.repeat(body, until),
            StatementKind::For { pattern, source, body } => {
                self.open_scope();
                let next = self.iterate(pattern, source);
                self.loop_body(body, next, source.span);
                self.land(next);
                self.close_scope();
            }
            StatementKind::Break => self.leave_loop(true, span),
            StatementKind::Continue => self.leave_loop(false, span),
            StatementKind::Return(value) => {
                match value {
                    Some(value) => self.expression(value),
                    None => _ = self.emit(Op::Push(Value::OK), span),
                }
                self.unwind(0, span);
                self.emit(Op::Return { slots: 0 }, span);
            }
            StatementKind::Atomic(body) => self.atomically(span, |emitter| emitter.block(body)),
            StatementKind::Await(condition) => self.atomically(span, |emitter| {
                emitter.expression(condition);
                emitter.emit(Op::Require, span);
            }),
            StatementKind::Assert(condition) => {
                self.expression(condition);
                self.emit(Op::Assert, span);
            }
            StatementKind::Linearize => _ = self.emit(Op::Mark, span),
            StatementKind::Stop => {
                self.require_own_step_of_client("stop", span);
                self.emit(Op::Stop, span);
            }
            StatementKind::Call(call) => {
                self.expression(call);
                self.emit(Op::Pop, span);
            }
        }
    }

    pub fn require_own_step_of_client(&mut self, word: &str, span: Span) {
        if self.setting != Setting::Client {
            self.error(span, format!("`{word}` is allowed only in a client's code"));
        } else {
            self.require_own_step(word, span);
        }
    }

    pub fn require_own_step(&mut self, word: &str, span: Span) {
        if self.atomic > 0 {
            self.error(span, format!("`{word}` is a step of its own: it cannot be inside `atomic` or `await`"));
        }
    }

    fn atomically(&mut self, span: Span, body: impl FnOnce(&mut Self)) {
        self.enter_atomic(span);
        body(self);
        self.emit(Op::LeaveAtomic, span);
        self.atomic -= 1;
    }

    /// Compiles a loop's block, and leaves its scope open.
    fn open_loop(&mut self, body: &Block) -> Loop {
        self.open_scope();
        let fresh =
            || Loop { atomic: self.atomic, breaks: Vec::new(), continues: Vec::new(), depth: self.scopes.len() };
        let (open, fallback) = (fresh(), fresh());
        self.loops.push(open);
        self.statements(body);
        self.loops.pop().unwrap_or(fallback)
    }

    fn loop_body(&mut self, body: &Block, start: u32, span: Span) {
        let jumps = self.open_loop(body);
        self.close_scope();
        self.emit(Op::Jump(start), span);
        jumps.continues.into_iter().for_each(|(jump, _)| self.aim(jump, start));
        jumps.breaks.into_iter().for_each(|jump| self.land(jump));
    }

    fn repeat(&mut self, body: &Block, until: &Expr) {
        let start = self.here();
        let jumps = self.open_loop(body);
        if let Some(&(_, first_skipped)) = jumps.continues.first() {
            // The condition sees the body's names, so those that a `continue` skips become null.
            let direct = self.emit(Op::Jump(0), until.span);
            for declared in first_skipped..=self.variables.len() {
                jumps.continues.iter().filter(|(_, before)| *before == declared).for_each(|(jump, _)| self.land(*jump));
                if let Some(slot) = self.variables.get(declared).map(|variable| variable.slot) {
                    self.emit(Op::Push(Value::NULL), until.span);
                    self.emit(Op::Store(slot), until.span);
                }
            }
            self.land(direct);
        }
        let again = self.branch(until, false);
        self.aim(again, start);
        self.close_scope();
        jumps.breaks.into_iter().for_each(|jump| self.land(jump));
    }

    fn leave_loop(&mut self, breaks: bool, span: Span) {
        let Some(mut innermost) = self.loops.pop() else {
            return self.error(span, format!("`{}` is not inside a loop", if breaks { "break" } else { "continue" }));
        };
        self.unwind(innermost.atomic, span);
        let jump = self.emit(Op::Jump(0), span);
        if breaks {
            innermost.breaks.push(jump);
        } else {
            let declared = self.scopes.get(innermost.depth).map_or(self.variables.len(), |(variables, _)| *variables);
            innermost.continues.push((jump, declared));
        }
        self.loops.push(innermost);
    }
}
