//! Compiles calls: of procs, of methods, of primitives and of built-in functions.

use super::emitter::{Emitter, Setting};
use crate::base::diagnostic::{Diagnostic, Span};
use crate::base::words::counted;
use crate::machine::code::{Access, Callable, Op, Part};
use crate::machine::value::{Builtin, Value};
use crate::syntax::ast::{Expr, ExprKind, Name};
use crate::syntax::builtins::{self, Function};

impl Emitter<'_, '_, '_> {
    fn own_routine(&self, name: &Name) -> Option<Callable> {
        self.layout()?.callables.iter().find(|callable| callable.name == name.text).cloned()
    }

    fn client_object(&self) -> Option<Part> {
        self.layout().filter(|_| self.setting == Setting::Client)?.parts.first().cloned()
    }

    pub fn callables_of(&self, part: &Part) -> &[Callable] {
        part.layout.map_or(&[], |layout| &self.builder.program.layouts[layout as usize].callables)
    }

    fn parameters_of(&self, callable: &Callable) -> usize {
        usize::from(self.builder.program.routines[callable.routine as usize].parameters)
    }

    /// The method of a client's object that this call means.
    fn client_method(&self, name: &Name, arguments: usize) -> Option<(Part, Callable)> {
        let object = self.client_object()?;
        let method = self.callables_of(&object).iter().find(|c| c.is_method && c.name == name.text)?.clone();
        builtins::means_method(&name.text, arguments, self.parameters_of(&method)).then_some((object, method))
    }

    pub fn hides_builtin(&self, name: &Name, arguments: usize) -> bool {
        self.own_routine(name).is_some() || self.client_method(name, arguments).is_some()
    }

    pub fn call(&mut self, name: &Name, arguments: &[Expr], span: Span) {
        if let Some(callable) = self.own_routine(name) {
            self.arguments(name, &callable, arguments);
            self.emit_call(Op::Call { routine: callable.routine, instance: 0 }, callable.routine, span);
        } else if let Some((object, callable)) = self.client_method(name, arguments.len()) {
            self.arguments(name, &callable, arguments);
            let method = self.builder.globals.values.atom(&name.text);
            self.emit(Op::Invoke { method, arguments: arguments.len() as u16 }, span);
            let op = self.call_on(&object, callable.routine, callable.instance);
            self.emit_call(op, callable.routine, span);
            self.emit(Op::Respond { method }, span);
        } else if self.client_object().is_some_and(|object| object.layout.is_none()) {
            self.unchecked_call(arguments, span);
        } else if let Some(builtins::Builtin { function, arity, .. }) = builtins::find(&name.text) {
            if arity.contains(&arguments.len()) {
                return self.call_builtin(name, *function, arguments, span);
            }
            let most = counted(*arity.end(), "argument");
            let wanted = if arity.start() == arity.end() { most } else { format!("{} or {most}", arity.start()) };
            self.error(name.span, format!("`{}` takes {wanted}, but it is given {}", name.text, arguments.len()));
        } else if !self.reject_foreign_call(name, arguments, span) {
            self.report_unknown_routine(name);
            self.unchecked_call(arguments, span);
        }
    }

    /// Finds the faults in the arguments of a call whose callee is not known.
    pub fn unchecked_call(&mut self, arguments: &[Expr], span: Span) {
        let op = self.on(arguments, Op::Push(Value::NULL));
        self.emit(op, span);
    }

    fn emit_call(&mut self, op: Op, routine: u32, span: Span) {
        if self.atomic == 0 {
            self.builder.exposures[self.routine as usize].callees.push(routine);
        }
        self.emit(op, span);
    }

    pub fn arguments(&mut self, name: &Name, callable: &Callable, arguments: &[Expr]) {
        let (wanted, text) = (self.parameters_of(callable), &name.text);
        if wanted != arguments.len() {
            let message =
                format!("`{text}` takes {}, but it is given {}", counted(wanted, "argument"), arguments.len());
            let error = Diagnostic::error(name.span, message);
            let hidden = format!("the object's own `{text}` hides the built-in one; rename it to use both");
            self.builder.globals.report(if builtins::find(text).is_some() { error.with_help(hidden) } else { error });
        }
        arguments.iter().for_each(|argument| self.expression(argument));
    }

    fn call_builtin(&mut self, name: &Name, function: Function, arguments: &[Expr], span: Span) {
        let pure = |function| Op::Builtin { function, binary: arguments.len() == 2 };
        let op = match function {
            Function::Cas => return self.access(&arguments[0], Access::Cas, &arguments[1..], span),
            Function::Swap => return self.access(&arguments[0], Access::Swap, &arguments[1..], span),
            Function::Faa => return self.access(&arguments[0], Access::Faa, &arguments[1..], span),
            Function::Len => pure(Builtin::Len),
            Function::Last => pure(Builtin::Last),
            Function::Rev => pure(Builtin::Rev),
            Function::Sum => pure(Builtin::Sum),
            Function::Min => pure(Builtin::Min),
            Function::Max => pure(Builtin::Max),
            Function::Abs => pure(Builtin::Abs),
            Function::Pow => pure(Builtin::Pow),
            Function::Choose => {
                self.require_thread("`choose`", name.span);
                Op::Choose
            }
            Function::Flip => {
                self.require_thread("`flip`", name.span);
                self.require_own_step("flip", name.span);
                self.builder.exposures[self.routine as usize].flips = true;
                if arguments.is_empty() {
                    let coin = self.builder.globals.values.rebuilt_list(&[Value::ZERO, Value::small(1)]);
                    self.emit(Op::Push(coin), span);
                }
                Op::Flip
            }
        };
        let op = self.on(arguments, op);
        self.emit(op, span);
    }

    fn report_unknown_routine(&mut self, name: &Name) {
        let object = self.client_object();
        let methods = object.iter().flat_map(|object| self.callables_of(object)).filter(|callable| callable.is_method);
        let own = self.layout().into_iter().flat_map(|layout| &layout.callables);
        let known: Vec<String> = own.chain(methods).map(|callable| callable.name.clone()).collect();
        let message = match object.and_then(|object| object.layout) {
            Some(layout) => {
                format!("`{}` has no method `{}`", self.builder.program.layouts[layout as usize].name, name.text)
            }
            None => format!("there is no method, proc or function named `{}`", name.text),
        };
        let known = known.iter().map(String::as_str).chain(builtins::ALL.iter().map(|builtin| builtin.name));
        self.builder.globals.unknown(name, message, known);
    }

    pub fn method_call(&mut self, receiver: &Expr, name: &Name, arguments: &[Expr], span: Span) {
        let base = if let ExprKind::Index(base, _) = &receiver.kind { base } else { receiver };
        let is_part = |name: &Name| self.layout().is_some_and(|it| it.parts.iter().any(|part| part.name == name.text));
        if !matches!(&base.kind, ExprKind::Name(name) if is_part(name))
            && self.reject_foreign_method(receiver, name, arguments, span)
        {
            return;
        }
        let Some(part) = self.receiver(receiver, name).filter(|part| part.layout.is_some()) else {
            return self.unchecked_call(arguments, span);
        };
        if let Some(callable) = self.method_of(&part, name) {
            self.arguments(name, &callable, arguments);
            let op = self.call_on(&part, callable.routine, callable.instance);
            self.emit_call(op, callable.routine, span);
        }
    }

    /// Reports it if the instance lacks the method.
    pub fn method_of(&mut self, part: &Part, name: &Name) -> Option<Callable> {
        let callables = self.callables_of(part).to_vec();
        let owner = part.layout.map_or("", |layout| &self.builder.program.layouts[layout as usize].name).to_owned();
        match callables.iter().find(|callable| callable.name == name.text) {
            Some(callable) if callable.is_method => return Some(callable.clone()),
            Some(_) => self.error(name.span, format!("`{}` is a proc, which is private to `{owner}`", name.text)),
            None => {
                let methods =
                    callables.iter().filter(|callable| callable.is_method).map(|callable| callable.name.as_str());
                self.builder.globals.unknown(name, format!("`{owner}` has no method `{}`", name.text), methods);
            }
        }
        None
    }

    /// The instance that `receiver` names, with its index on the stack if it has one.
    fn receiver(&mut self, receiver: &Expr, method: &Name) -> Option<Part> {
        let (base, index) = match &receiver.kind {
            ExprKind::Index(base, index) => (&**base, Some(index)),
            _ => (receiver, None),
        };
        let parts = self.layout().map_or(Vec::new(), |layout| layout.parts.clone());
        let name = if let ExprKind::Name(name) = &base.kind { Some(name) } else { None };
        let Some(part) = parts.iter().find(|part| name.is_some_and(|name| name.text == part.name)) else {
            let written = base.span.text(self.builder.globals.source);
            let error = Diagnostic::error(base.span, format!("`{written}` is not an instance, so it has no methods"));
            let help = match builtins::find(&method.text) {
                Some(_) => format!("write `{}({written}, …)`", method.text),
                None => "an instance is declared as `use name = Object`".to_owned(),
            };
            self.builder
                .globals
                .report(error.with_help(help).suggesting(written, parts.iter().map(|part| part.name.as_str())));
            return None;
        };
        match (part.length, index) {
            (Some(_), Some(index)) => self.expression(index),
            (Some(_), None) => self
                .error(receiver.span, format!("`{0}` is an array of instances: pick one, as in `{0}[0]`", part.name)),
            (None, Some(_)) => self.error(receiver.span, format!("`{}` is one instance, not an array", part.name)),
            (None, None) => {}
        }
        Some(part.clone())
    }
}
