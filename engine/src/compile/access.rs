//! Compiles reads, assignments and primitives: everything that names a place.

use super::Constant;
use super::emitter::{Emitter, Setting};
use crate::base::diagnostic::{Diagnostic, Span};
use crate::machine::code::{Access, Declared, Op, Root, Variable};
use crate::machine::value::Value;
use crate::syntax::ast::{CollectionKind, Expr, ExprKind, Name};

/// What stands at the left end of a chain of indices.
enum Base {
    Place(Root),
    /// A value that is now on the stack.
    Value,
    /// Its fault has been reported.
    Broken,
}

impl Emitter<'_, '_, '_> {
    /// Does `access` on `target`; `span` covers the whole operation.
    pub fn access(&mut self, target: &Expr, access: Access, operands: &[Expr], span: Span) {
        let (mut base, mut indices) = (target, Vec::new());
        while let ExprKind::Index(list, index) = &base.kind {
            indices.push((&**index, base.span));
            base = list;
        }
        indices.reverse();
        let (mut indices, mut place_span) = (indices.as_slice(), base.span);
        let mut root = match self.base(base, access) {
            Base::Place(root) => Some(root),
            Base::Value if access != Access::Read => return self.refuse_target(target, base, access),
            Base::Value | Base::Broken => None,
        };
        let array = self.array(root, base);
        let dimensions = array.as_ref().map_or(&[][..], |array| &array.dimensions);
        if let Some(Root::Array { offset, length }) = root
            && let Some((own, rest)) = indices.split_at_checked(dimensions.len())
        {
            for (depth, (index, whole)) in own.iter().enumerate() {
                self.expression(index);
                if depth > 0 {
                    let rows = dimensions[..depth].iter().product();
                    self.emit(Op::Flatten { rows, columns: dimensions[depth] }, *whole);
                }
                place_span = *whole;
            }
            (root, indices) = (Some(Root::Element { offset, length }), rest);
        }
        let grid = array.filter(|array| array.dimensions.len() > 1 && matches!(root, Some(Root::Array { .. })));
        match (&grid, root) {
            (Some(grid), _) => self.check_part_of_grid(grid, access, target),
            (None, Some(root)) => self.check_granularity(root, access, !indices.is_empty(), target, place_span),
            (None, None) => {}
        }
        if access == Access::Read {
            match root {
                Some(Root::Slot(slot)) => _ = self.emit(Op::Load(slot), place_span),
                Some(root) => _ = self.emit(Op::Access { root, path: 0, access }, place_span),
                None => {}
            }
            grid.iter().flat_map(Declared::splits).for_each(|parts| _ = self.emit(Op::Split(parts), place_span));
            for (index, whole) in indices {
                self.expression(index);
                self.emit(Op::Index, *whole);
            }
            return;
        }
        let op = match root {
            Some(Root::Slot(slot)) if indices.is_empty() => Op::Store(slot),
            root => Op::Access { root: root.unwrap_or(Root::Cell(0)), path: indices.len() as u16, access },
        };
        let op = self.on(indices.iter().map(|(index, _)| *index).chain(operands), op);
        self.emit(op, span);
    }

    /// The declaration of the `shared` array that `base` has been resolved to.
    fn array(&self, root: Option<Root>, base: &Expr) -> Option<Declared> {
        let (Some(Root::Array { .. }), ExprKind::Name(name)) = (root, &base.kind) else { return None };
        self.layout()?.shared.iter().find(|declared| declared.name == name.text).cloned()
    }

    /// An array of several dimensions, with too few indices, can only be read inside `atomic`.
    fn check_part_of_grid(&mut self, grid: &Declared, access: Access, target: &Expr) {
        let (name, depth) = (&grid.name, grid.dimensions.len());
        let fault =
            Diagnostic::error(target.span, format!("this is not one cell: a cell of `{name}` has {depth} indices"));
        if access != Access::Read {
            self.builder.globals.report(fault.with_help("change the cells one by one"));
        } else if self.atomic == 0 {
            let fault = fault.with_help("read the cells one by one, or put this inside `atomic { }`");
            self.builder.exposures[self.routine as usize].faults.push(fault);
        }
    }

    /// `[a, b] = value`, whose value is on the stack. The targets are assigned from left to right.
    pub fn assign_parts(&mut self, targets: &[Expr], span: Span) {
        self.emit(Op::Unpack(targets.len() as u32), span);
        self.open_scope();
        let slots: Vec<u16> = targets.iter().map(|_| self.reserve(1, span)).collect();
        slots.iter().for_each(|slot| _ = self.emit(Op::Store(*slot), span));
        for (target, slot) in targets.iter().zip(slots) {
            match &target.kind {
                ExprKind::Name(name) if name.text == "_" => {}
                ExprKind::Collection(CollectionKind::List, parts) => {
                    self.emit(Op::Load(slot), span);
                    self.assign_parts(parts, span);
                }
                _ => {
                    // No name of the user's is empty.
                    self.variables.push(Variable { name: String::new(), slot, scope: 0..0 });
                    let part = Expr { kind: ExprKind::Name(Name { text: String::new(), span }), span };
                    self.access(target, Access::Write, &[part], span);
                    self.variables.pop();
                }
            }
        }
        self.close_scope();
    }

    fn refuse_target(&mut self, target: &Expr, base: &Expr, access: Access) {
        let message = match &base.kind {
            _ if access != Access::Write => {
                "the first argument must be a cell: a `shared` variable or a node's field".to_owned()
            }
            ExprKind::Name(name) => format!("`{}` is a constant, and cannot be assigned", name.text),
            _ => "this cannot be assigned: only a variable, an element or a field can".to_owned(),
        };
        self.error(target.span, message);
    }

    /// Holds the access to what one step can do.
    fn check_granularity(&mut self, root: Root, access: Access, has_path: bool, target: &Expr, place: Span) {
        let name = place.text(self.builder.globals.source);
        let fault = match root {
            Root::Slot(_) | Root::Local(_) if !matches!(access, Access::Read | Access::Write) => {
                let error = Diagnostic::error(
                    target.span,
                    format!("`{name}` belongs to one thread, and a primitive needs a cell"),
                );
                return self.builder.globals.report(error.with_help("a cell is a `shared` variable or a node's field"));
            }
            Root::Slot(_) | Root::Local(_) => return,
            Root::Array { length, .. } => {
                let message =
                    format!("`{name}` is an array of {length} cells, and outside `atomic` a step touches only one");
                Diagnostic::error(target.span, message).with_help(format!(
                    "go cell by cell, as in `[{name}[i] for i in 0..{length}]`, or put this inside `atomic {{ }}`"
                ))
            }
            _ if has_path && access != Access::Read => {
                let message =
                    format!("`{name}` is one cell that holds a list, and outside `atomic` a step writes all of it");
                Diagnostic::error(target.span, message)
                    .with_help("declare an array of cells, as in `shared q[N] = 0`, or put this inside `atomic { }`")
            }
            _ => return,
        };
        if self.atomic == 0 {
            self.builder.exposures[self.routine as usize].faults.push(fault);
        }
    }

    fn base(&mut self, base: &Expr, access: Access) -> Base {
        match &base.kind {
            ExprKind::Name(name) => self.resolve(name, access),
            ExprKind::Field(node, field) => self.field(node, field),
            _ => {
                self.expression(base);
                Base::Value
            }
        }
    }

    fn field(&mut self, node: &Expr, field: &Name) -> Base {
        // A watch expression sees `T0.x` and `bits[1].value` as variables.
        let is_formula = matches!(self.setting, Setting::Formula { .. });
        let dotted = || format!("{}.{}", node.span.text(self.builder.globals.source), field.text);
        if let Some(slot) = is_formula.then(dotted).and_then(|dotted| self.slot_of(&dotted)) {
            return Base::Place(Root::Slot(slot));
        }
        if self.reject_foreign_field(node, field) {
            return Base::Broken;
        }
        self.expression(node);
        let Some(variables) = self.run_fields else {
            return Base::Place(Root::Field { name: self.builder.globals.values.atom(&field.text), constant: false });
        };
        match variables.iter().position(|variable| *variable == field.text) {
            Some(position) => _ = self.emit(Op::RunField(position as u32), node.span.to(field.span)),
            None => {
                let message = format!("the client has no `shared` variable `{}`", field.text);
                self.builder.globals.unknown(field, message, variables.iter().map(String::as_str));
            }
        }
        Base::Value
    }

    fn resolve(&mut self, name: &Name, access: Access) -> Base {
        if let Some(slot) = self.slot_of(&name.text) {
            return Base::Place(Root::Slot(slot));
        }
        if let Some(found) = self.member(name) {
            return found;
        }
        match self.builder.globals.constants.get(&name.text).copied() {
            Some(Constant::Known { value, fingerprint }) => {
                self.builder.depend_on(fingerprint);
                self.emit(Op::Push(value), name.span);
                return Base::Value;
            }
            Some(Constant::Waiting) => self.builder.globals.awaited.push(name.clone()),
            Some(Constant::Broken) => {}
            None => self.report_unknown_name(name, access),
        }
        self.builder.globals.faults += 1;
        self.emit(Op::Push(Value::NULL), name.span);
        Base::Broken
    }

    fn member(&mut self, name: &Name) -> Option<Base> {
        let (layout, text) = (self.layout()?, &name.text);
        let (cells_ready, locals_ready) = self.initialized;
        let message = if let Some(position) = layout.shared.iter().position(|cell| cell.name == *text) {
            let (offset, length) = (layout.shared[position].offset, layout.shared[position].length);
            if position < cells_ready {
                return Some(Base::Place(length.map_or(Root::Cell(offset), |length| Root::Array { offset, length })));
            }
            format!("`{text}` has no value yet: an initial value may use only the cells above it")
        } else if let Some(position) = layout.locals.iter().position(|local| local.name == *text) {
            if position < locals_ready {
                return Some(Base::Place(Root::Local(position as u32)));
            }
            format!("`{text}` has no value yet: `local`s are initialized last, in the order written")
        } else {
            layout.parts.iter().find(|part| part.name == *text)?;
            format!("`{text}` is an instance of an object: only its methods can be used, as in `{text}.read()`")
        };
        // While a member has no value, a constant of the same name can still be meant.
        if self.initialized != (usize::MAX, usize::MAX) && self.builder.globals.constants.contains_key(text) {
            return None;
        }
        self.error(name.span, message);
        Some(Base::Broken)
    }
}
