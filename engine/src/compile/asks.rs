//! Compiles `ask k of servers.m(x)`.

use super::emitter::Emitter;
use crate::base::diagnostic::{Diagnostic, Span};
use crate::base::limits;
use crate::machine::code::{Access, Ask, InstanceArray, Op, Part, Program, Root};
use crate::syntax::ast::{Expr, ExprKind, Name};

impl Emitter<'_, '_, '_> {
    /// `call` is a method call.
    pub fn ask(&mut self, replies: &Expr, call: &Expr, span: Span) {
        self.expression(replies);
        let ExprKind::MethodCall { receiver, name, arguments } = &call.kind else { return };
        if self.atomic > 0 {
            self.error(span, "`ask` takes steps of its own: it cannot be inside `atomic` or `await`");
        }
        let Some((part, layout)) = self.servers(receiver).and_then(|part| Some((part.clone(), part.layout?))) else {
            return arguments.iter().for_each(|argument| self.expression(argument));
        };
        let Some(callable) = self.method_of(&part, name) else { return };
        self.arguments(name, &callable, arguments);
        let program = &mut self.builder.program;
        let (stride, length) = (program.layouts[layout as usize].total.instances, part.length.unwrap_or(1));
        program.asks.push(Ask {
            layout: self.layout.unwrap_or_default(),
            servers: InstanceArray { first: part.instance, stride, length },
            routine: callable.routine,
            within: callable.instance,
            site: program.ops.len() as u32,
            writes: true,
        });
        let number = program.asks.len() as u32 - 1;
        self.emit(Op::Send(number), span);
        self.emit(Op::Gather, span);
    }

    fn servers(&mut self, receiver: &Expr) -> Option<Part> {
        let is_named = |part: &&Part| matches!(&receiver.kind, ExprKind::Name(Name { text, .. }) if *text == part.name);
        let part = self.layout().and_then(|layout| layout.parts.iter().find(is_named)).cloned();
        let error = match part.as_ref().and_then(|part| part.length) {
            Some(length) if length as usize <= limits::MAX_SERVERS => return part,
            Some(_) => {
                Diagnostic::error(receiver.span, format!("this passes the limit of {} servers", limits::MAX_SERVERS))
            }
            None => Diagnostic::error(receiver.span, "`ask` needs a whole array of instances")
                .with_help("declare one as `use servers[3] = Replica`, and write `ask 2 of servers.query()`"),
        };
        self.builder.globals.report(error);
        None
    }
}

/// Finds for each `ask` whether its handler, or anything that this calls, contains a write.
pub(super) fn find_writes(program: &mut Program) {
    for ask in 0..program.asks.len() {
        let (mut routines, mut next, mut writes) = (vec![program.asks[ask].routine], 0, false);
        while let Some(code) = routines.get(next).map(|routine| program.routines[*routine as usize].code.clone()) {
            for op in &program.ops[code.start as usize..code.end as usize] {
                match op {
                    Op::Access { root, access, .. } => {
                        writes |= *access != Access::Read && !matches!(root, Root::Slot(_))
                    }
                    Op::Call { routine, .. } | Op::CallElement { routine, .. } if !routines.contains(routine) => {
                        routines.push(*routine);
                    }
                    _ => {}
                }
            }
            next += 1;
        }
        program.asks[ask].writes = writes;
    }
}
