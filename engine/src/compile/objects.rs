//! Lays out objects, with their parameters filled, and compiles their members.

use super::emitter::{Emitter, Setting};
use super::program::Builder;
use crate::base::diagnostic::{Diagnostic, Span};
use crate::base::limits;
use crate::base::words::{clipped, counted};
use crate::machine::code::{Callable, Declared, Extent, Layout, Op, Part, Routine};
use crate::syntax::ast::{self, CollectionKind, ExprKind, Members, Name};
use crate::syntax::standard;

/// An object's parameters, and the layouts that fill them.
type Arguments<'a> = [(&'a str, Option<u32>)];

impl Builder<'_, '_> {
    /// `None` after an error, and where the object depends on a parameter that nothing fills.
    pub fn object_expression(&mut self, object: &ast::ObjectExpr, arguments: &Arguments) -> Option<u32> {
        let factors: Vec<Option<u32>> = object.factors.iter().map(|factor| self.factor(factor, arguments)).collect();
        match factors.into_iter().collect::<Option<Vec<u32>>>()?.as_slice() {
            [only] => Some(*only),
            factors => self.product(factors, object.span),
        }
    }

    fn factor(&mut self, factor: &ast::ObjectFactor, arguments: &Arguments) -> Option<u32> {
        let (name, file) = (&factor.name, self.globals.file);
        if name.text == "atomic" {
            let [object] = &factor.arguments[..] else {
                self.globals.error(name.span, "`atomic` takes one object in parentheses, as in `atomic(Queue)`");
                return None;
            };
            return self.object_expression(object, arguments).and_then(|inner| self.made_atomic(inner, object.span));
        }
        let parameter = arguments.iter().find(|(parameter, _)| *parameter == name.text);
        let declared = self.globals.objects.get(name.text.as_str()).copied().filter(|_| parameter.is_none());
        if parameter.is_none()
            && declared.is_none()
            && standard::exists(&name.text)
            && !file.systems.iter().any(|it| it.name.text == name.text)
        {
            let fault = Diagnostic::error(name.span, format!("there is no object named `{}`", name.text)).with_help(
                "nothing is built in: declare it, or let the fix add the standard text (`lockstep fix` in a terminal)",
            );
            self.globals.report_once(fault, |globals| Vec::from_iter(standard::insertion(&name.text, globals.source)));
            return None;
        }
        if parameter.is_none() && declared.is_none() {
            let message = match file.systems.iter().any(|system| system.name.text == name.text) {
                true => format!("`{}` is a drawn system, and an object is needed here", name.text),
                false if file.histories.iter().any(|history| history.name.text == name.text) => {
                    format!("`{}` is a history, which stands alone on the left of a check", name.text)
                }
                false => format!("there is no object named `{}`", name.text),
            };
            let known =
                file.objects.iter().map(|object| &object.name).chain(file.systems.iter().map(|system| &system.name));
            let known = known.chain(file.histories.iter().map(|history| &history.name));
            let known = known.map(|name| name.text.as_str()).chain(arguments.iter().map(|(name, _)| *name));
            self.globals.unknown(name, message, known);
            return None;
        }
        let wanted = declared.map_or(0, |declared| file.objects[declared].parameters.len());
        if factor.arguments.len() != wanted {
            let (wanted, given) = (counted(wanted, "object"), factor.arguments.len());
            self.globals
                .error(name.span, format!("`{}` takes {wanted} in parentheses, but it is given {given}", name.text));
            return None;
        }
        let given = factor.arguments.iter().map(|argument| self.object_expression(argument, arguments)).collect();
        match declared {
            Some(declared) => self.instantiate(declared, given, name.span),
            None => parameter?.1,
        }
    }

    pub fn instantiate(&mut self, declared: usize, given: Vec<Option<u32>>, at: Span) -> Option<u32> {
        let (key, file) = ((declared, given), self.globals.file);
        if let Some(known) = self.layouts.get(&key) {
            return *known;
        }
        let object = &file.objects[declared];
        if let Some(start) = self.open.iter().position(|open| *open == declared) {
            let names: Vec<&str> =
                self.open[start..].iter().map(|open| file.objects[*open].name.text.as_str()).collect();
            let name = &object.name.text;
            self.globals
                .error(at, format!("`{name}` would contain itself: the cycle is {} → {name}", names.join(" → ")));
            return None;
        }
        if self.open.len() == limits::MAX_OBJECT_DEPTH {
            return self.refuse(at, limits::MAX_OBJECT_DEPTH, "objects inside one another");
        }
        if self.globals.code_size > limits::MAX_CODE {
            return self.refuse(at, limits::MAX_CODE, "instructions in one model");
        }
        self.open.push(declared);
        self.globals.instantiated[declared] = true;
        self.depend_on(object.span.text(self.globals.source));
        self.globals.require_distinct(&object.parameters);
        let arguments: Vec<_> =
            object.parameters.iter().map(|name| name.text.as_str()).zip(key.1.iter().copied()).collect();
        let mut parts = Vec::new();
        for used in &object.members.uses {
            let length = used
                .length
                .as_ref()
                .map(|length| self.count(length, "instances", limits::MAX_INSTANCES).unwrap_or(1) as u32);
            let layout = self.object_expression(&used.object, &arguments);
            parts.push(Part { name: used.name.text.clone(), layout, length, instance: 0 });
        }
        let layout = Layout { name: object.name.text.clone(), atomic: object.atomic, parts, ..Layout::default() };
        let layout = self.lay_out(layout, &object.members, Setting::Object, object.name.span);
        self.open.pop();
        self.layouts.insert(key, layout);
        layout
    }

    fn refuse(&mut self, at: Span, limit: usize, what: &str) -> Option<u32> {
        self.globals.error(at, format!("this passes the limit of {limit} {what}"));
        None
    }

    fn product(&mut self, factors: &[u32], span: Span) -> Option<u32> {
        let layouts = || factors.iter().map(|factor| &self.program.layouts[*factor as usize]);
        let name = layouts().map(|layout| layout.name.as_str()).collect::<Vec<_>>().join(" * ");
        let parts = factors.iter().map(|factor| unnamed(Some(*factor))).collect();
        let layout = Layout { name, atomic: layouts().all(|layout| layout.atomic), parts, ..Layout::default() };
        let product = self.lay_out(layout, &Members::default(), Setting::Object, span)?;
        let mut callables: Vec<Callable> = Vec::new();
        for part in self.program.layouts[product as usize].parts.clone() {
            for method in self.program.layouts[part.layout? as usize].callables.iter().filter(|c| c.is_method) {
                if callables.iter().any(|earlier| earlier.name == method.name) {
                    let error =
                        Diagnostic::error(span, format!("two of these objects have a method `{}`", method.name));
                    self.globals.report(error.with_help("the method names of objects side by side must differ"));
                    return None;
                }
                callables.push(Callable { instance: part.instance + method.instance, ..method.clone() });
            }
        }
        self.program.layouts[product as usize].callables = callables;
        Some(product)
    }

    /// An object that has `inner` as its one part, and runs each of its methods alone.
    fn made_atomic(&mut self, inner: u32, span: Span) -> Option<u32> {
        let Layout { name, atomic, callables, .. } = self.program.layouts[inner as usize].clone();
        if atomic {
            return Some(inner);
        }
        let (name, part) = (format!("atomic({name})"), unnamed(Some(inner)));
        let layout = Layout { name, atomic: true, parts: vec![part], ..Layout::default() };
        let whole = self.lay_out(layout, &Members::default(), Setting::Object, span)?;
        for method in callables.into_iter().filter(|callable| callable.is_method) {
            let &Routine { parameters, name_span, .. } = &self.program.routines[method.routine as usize];
            let routine = self.declare(&method.name, parameters.into());
            self.program.routines[routine as usize].name_span = name_span;
            let call = Op::Call { routine: method.routine, instance: 1 + method.instance };
            Emitter::new(self, Setting::Object, Some(whole), routine).alone(call, parameters, name_span);
            self.program.layouts[whole as usize].callables.push(Callable { routine, instance: 0, ..method });
        }
        Some(whole)
    }

    pub fn client_layout(&mut self, client: &ast::Client, object: Option<u32>) -> Option<u32> {
        let layout = Layout { name: client.name.text.clone(), parts: vec![unnamed(object)], ..Layout::default() };
        self.lay_out(layout, &client.members, Setting::Client, client.name.span)
    }

    /// Places the members of `layout`, which has its parts already, and compiles their code.
    fn lay_out(&mut self, mut layout: Layout, members: &Members, setting: Setting, span: Span) -> Option<u32> {
        let variables = members.shared.iter().chain(&members.locals).map(|variable| &variable.name);
        self.globals.require_distinct(variables.chain(members.uses.iter().map(|used| &used.name)));
        self.globals.require_distinct(members.routines.iter().map(|routine| &routine.name));
        let (mut cells, mut locals, mut instances) = (0_u64, members.locals.len() as u64, 1_u64);
        for variable in &members.shared {
            let declared = self.declared(variable, cells as u32);
            cells += u64::from(declared.length.unwrap_or(1));
            layout.shared.push(declared);
        }
        layout.locals =
            members.locals.iter().zip(0..).map(|(variable, offset)| self.declared(variable, offset)).collect();
        layout.own = Extent { cells: cells as u32, locals: locals as u32, instances: 1 };
        for part in &mut layout.parts {
            let each = part.layout.map_or(Extent::default(), |child| self.program.layouts[child as usize].total);
            let copies = u64::from(part.length.unwrap_or(1));
            part.instance = instances as u32;
            cells += copies * u64::from(each.cells);
            locals += copies * u64::from(each.locals);
            instances += copies * u64::from(each.instances);
        }
        if cells.max(locals) > limits::MAX_CELLS as u64 {
            return self.refuse(span, limits::MAX_CELLS, "cells");
        }
        if instances > limits::MAX_INSTANCES as u64 {
            return self.refuse(span, limits::MAX_INSTANCES, "instances");
        }
        layout.total = Extent { cells: cells as u32, locals: locals as u32, instances: instances as u32 };
        for ast::Routine { name: Name { text, span }, parameters, is_method, .. } in &members.routines {
            let routine = self.declare(text, parameters.len());
            self.program.routines[routine as usize].name_span = *span;
            layout.callables.push(Callable { name: text.clone(), routine, instance: 0, is_method: *is_method });
        }
        (layout.init, layout.init_locals) = (self.declare("init", 0), self.declare("init", 0));
        let (number, &Layout { init, init_locals, atomic, .. }) = (self.program.layouts.len() as u32, &layout);
        let routines: Vec<u32> = layout.callables.iter().map(|callable| callable.routine).collect();
        self.program.layouts.push(layout);
        for (routine, written) in routines.into_iter().zip(&members.routines) {
            let whole_step = (atomic && written.is_method).then_some(written.name.span);
            Emitter::new(self, setting, Some(number), routine).body(&written.parameters, &written.body, whole_step);
        }
        Emitter::new(self, setting, Some(number), init).init(members, span);
        Emitter::new(self, setting, Some(number), init_locals).init_locals(members, span);
        Some(number)
    }

    fn declared(&mut self, variable: &ast::Variable, offset: u32) -> Declared {
        let count = |length| self.count(length, "cells", limits::MAX_CELLS).unwrap_or(1) as u32;
        let mut dimensions: Vec<u32> = variable.lengths().map(count).collect();
        let size = dimensions.iter().fold(1_usize, |size, length| size.saturating_mul(*length.max(&1) as usize));
        if size > limits::MAX_CELLS {
            self.refuse(variable.name.span, limits::MAX_CELLS, "cells");
            dimensions.fill(1);
        } else if dimensions.len() > limits::MAX_DIMENSIONS {
            self.refuse(variable.name.span, limits::MAX_DIMENSIONS, "dimensions");
            dimensions.truncate(limits::MAX_DIMENSIONS);
        }
        self.warn_of_list_in_each_cell(variable, &dimensions);
        let length = variable.length.as_ref().map(|_| dimensions.iter().product());
        Declared { name: variable.name.text.clone(), offset, length, dimensions }
    }

    /// `a[2] = [0, 1]` looks like one element for each cell.
    fn warn_of_list_in_each_cell(&mut self, variable: &ast::Variable, dimensions: &[u32]) {
        let (source, name) = (self.globals.source, &variable.name.text);
        let (Some(length), [None], &[cells]) = (&variable.length, &variable.indices[..], dimensions) else { return };
        let (length, list) = (length.span.text(source), variable.initial.span.text(source));
        let fits = match &variable.initial.kind {
            ExprKind::Collection(CollectionKind::List, elements) => elements.len() == cells as usize,
            ExprKind::Fill { count, .. } => count.span.text(source) == length,
            _ => false,
        };
        let list = clipped(list, 40);
        let message = format!("each of the {cells} cells of `{name}` starts with this whole list");
        let warning = Diagnostic::warning(variable.initial.span, message).with_help(format!(
            "for one element in each, write `{name}[i in 0..{length}] = {list}[i]`; \
             if you mean it, write `{name}[_ in 0..{length}]`"
        ));
        if fits && cells > 1 {
            self.globals.warn(warning);
        }
    }
}

fn unnamed(layout: Option<u32>) -> Part {
    Part { name: String::new(), layout, length: None, instance: 0 }
}
