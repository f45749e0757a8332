//! Emits one routine: its slots, scopes and jumps.

use super::liveness;
use super::program::Builder;
use crate::base::diagnostic::Span;
use crate::base::limits;
use crate::machine::code::{Access, Declared, InstanceArray, Layout, Op, Order, Part, Root, Variable};
use crate::machine::value::Value;
use crate::syntax::ast::{self, BinaryOp, CollectionKind, Members, Pattern};

/// Where code stands, which decides what it may do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Setting {
    Object,
    Client,
    /// An expression that takes no step.
    Formula {
        has_me: bool,
    },
}

pub(super) struct Loop {
    pub atomic: usize,
    pub breaks: Vec<u32>,
    /// Each `continue`, and how many variables of the loop's own block were declared by then.
    pub continues: Vec<(u32, usize)>,
    /// How many scopes are open in the loop's own block.
    pub depth: usize,
}

pub(super) struct Emitter<'b, 'g, 'a> {
    pub builder: &'b mut Builder<'g, 'a>,
    pub setting: Setting,
    pub layout: Option<u32>,
    pub routine: u32,
    start: u32,
    /// The variables in scope, innermost last.
    pub variables: Vec<Variable>,
    /// For each open scope, the variables and slots in use before it.
    pub scopes: Vec<(usize, u16)>,
    slots: u16,
    pub loops: Vec<Loop>,
    pub atomic: usize,
    /// While initial values are compiled: how many cells, and how many `local`s, have theirs.
    pub initialized: (usize, usize),
    /// The variables of each of the `runs`.
    pub run_fields: Option<&'b [String]>,
    /// The statements around the code being compiled, outermost first, each after the block that it is in.
    pub around: Vec<(Span, Span)>,
    /// The names that have been reported as not defined, and whether a `let` was advised.
    pub undefined: Vec<(String, bool)>,
}

impl<'b, 'g, 'a> Emitter<'b, 'g, 'a> {
    pub fn new(builder: &'b mut Builder<'g, 'a>, setting: Setting, layout: Option<u32>, routine: u32) -> Self {
        Emitter {
            start: builder.program.ops.len() as u32,
            builder,
            setting,
            layout,
            routine,
            variables: Vec::new(),
            scopes: Vec::new(),
            slots: 0,
            loops: Vec::new(),
            atomic: 0,
            initialized: (usize::MAX, usize::MAX),
            run_fields: None,
            around: Vec::new(),
            undefined: Vec::new(),
        }
    }

    pub fn layout(&self) -> Option<&Layout> {
        self.layout.map(|layout| &self.builder.program.layouts[layout as usize])
    }

    pub fn emit(&mut self, op: Op, span: Span) -> u32 {
        self.builder.emit(op, span)
    }

    pub fn here(&self) -> u32 {
        self.builder.program.ops.len() as u32
    }

    pub fn error(&mut self, span: Span, message: impl Into<String>) {
        self.builder.globals.error(span, message);
    }

    /// Makes the jump at `jump` land here.
    pub fn land(&mut self, jump: u32) {
        self.aim(jump, self.here());
    }

    pub fn aim(&mut self, jump: u32, at: u32) {
        if let Op::Jump(target) | Op::Branch { target, .. } | Op::Next { exit: target, .. } =
            &mut self.builder.program.ops[jump as usize]
        {
            *target = at;
        }
    }

    /// The first of `count` fresh slots.
    pub fn reserve(&mut self, count: u16, span: Span) -> u16 {
        if usize::from(self.slots + count) > limits::MAX_VARIABLES {
            self.error(span, format!("this passes the limit of {} variables in scope", limits::MAX_VARIABLES));
            return 0;
        }
        self.slots += count;
        let routine = &mut self.builder.program.routines[self.routine as usize];
        routine.slots = routine.slots.max(self.slots);
        self.slots - count
    }

    pub fn name_slot(&mut self, name: &str, slot: u16) {
        if self.variables.len() <= limits::MAX_VARIABLES {
            self.variables.push(Variable { name: name.to_owned(), slot, scope: self.here()..0 });
        }
    }

    pub fn slot_of(&self, name: &str) -> Option<u16> {
        self.variables.iter().rev().find(|variable| variable.name == name).map(|variable| variable.slot)
    }

    pub fn open_scope(&mut self) {
        self.scopes.push((self.variables.len(), self.slots));
    }

    pub fn close_scope(&mut self) {
        let (variables, slots) = self.scopes.pop().unwrap_or_default();
        let end = self.here();
        let closed =
            self.variables.drain(variables..).map(|variable| Variable { scope: variable.scope.start..end, ..variable });
        self.builder.program.routines[self.routine as usize].variables.extend(closed);
        self.slots = slots;
    }

    /// Pops a value into new variables.
    pub fn bind(&mut self, pattern: &Pattern) {
        self.builder.globals.require_distinct(names_in(std::slice::from_ref(pattern)));
        self.bind_parts(pattern);
    }

    fn bind_parts(&mut self, pattern: &Pattern) {
        match pattern {
            Pattern::Bind(name) => {
                let slot = self.reserve(1, name.span);
                self.emit(Op::Store(slot), name.span);
                self.name_slot(&name.text, slot);
            }
            Pattern::Discard(span) => _ = self.emit(Op::Pop, *span),
            Pattern::Unpack(parts, span) => {
                self.emit(Op::Unpack(parts.len() as u32), *span);
                parts.iter().for_each(|part| self.bind_parts(part));
            }
        }
    }

    /// A method, a proc or a thread. With `whole_step`, all of it is one step, shown at that place.
    pub fn body(mut self, parameters: &[Pattern], body: &ast::Block, whole_step: Option<Span>) {
        self.builder.globals.require_distinct(names_in(parameters));
        let slots: Vec<u16> = parameters.iter().map(|_| self.reserve(1, body.span)).collect();
        for (parameter, slot) in parameters.iter().zip(slots) {
            match parameter {
                Pattern::Bind(name) => self.name_slot(&name.text, slot),
                Pattern::Discard(_) => {}
                Pattern::Unpack(_, span) => {
                    self.emit(Op::Load(slot), *span);
                    self.bind_parts(parameter);
                }
            }
        }
        if let Some(span) = whole_step {
            self.enter_atomic(span);
        }
        self.block(body);
        let closing_brace = Span { start: body.span.end.saturating_sub(1), ..body.span };
        self.emit(Op::Push(Value::OK), closing_brace);
        self.finish(closing_brace);
    }

    /// A method of `atomic(A)`, which passes its arguments on to A's by `call`.
    pub fn alone(mut self, call: Op, parameters: u16, span: Span) {
        self.reserve(parameters, span);
        for op in [Op::EnterAlone].into_iter().chain((0..parameters).map(Op::Load)).chain([call, Op::LeaveAlone]) {
            self.emit(op, span);
        }
        self.finish(span);
    }

    pub fn enter_atomic(&mut self, span: Span) {
        self.emit(Op::EnterAtomic, span);
        self.atomic += 1;
    }

    /// Leaves the `atomic` blocks that are open beyond the first `kept`, on the way to a jump.
    pub fn unwind(&mut self, kept: usize, span: Span) {
        for _ in kept..self.atomic {
            self.emit(Op::LeaveAtomic, span);
        }
    }

    /// Returns the value on the stack, and ends the routine.
    pub fn finish(mut self, span: Span) {
        self.unwind(0, span);
        self.emit(Op::Return { slots: 0 }, span);
        self.close_scope();
        let code = self.start..self.here();
        let program = &mut self.builder.program;
        let routine = &mut program.routines[self.routine as usize];
        routine.code = code.clone();
        routine.slots = routine.slots.max(routine.parameters);
        for op in &mut program.ops[code.start as usize..code.end as usize] {
            if let Op::Return { slots } = op {
                *slots = routine.slots;
            }
        }
        liveness::find_dead_slots(program, self.routine);
    }

    /// The instances, then the cells, then `init`.
    pub fn init(mut self, members: &Members, span: Span) {
        self.call_parts(|layout| layout.init, span);
        let shared = self.layout().map_or(Vec::new(), |layout| layout.shared.clone());
        for (position, (declared, variable)) in shared.into_iter().zip(&members.shared).enumerate() {
            self.initialized = (position, 0);
            let (offset, span) = (declared.offset, variable.name.span);
            let Some(length) = declared.length else {
                self.expression(&variable.initial);
                self.emit(Op::Access { root: Root::Cell(offset), path: 0, access: Access::Write }, span);
                continue;
            };
            self.for_each_index(length, span, |emitter| {
                emitter.initial_element(variable, &declared, true);
                let root = Root::Element { offset, length };
                emitter.emit(Op::Access { root, path: 0, access: Access::Write }, span);
            });
        }
        self.initialized = (usize::MAX, 0);
        members.inits.iter().for_each(|block| self.block(block));
        self.emit(Op::Push(Value::OK), span);
        self.finish(span);
    }

    pub fn init_locals(mut self, members: &Members, span: Span) {
        self.call_parts(|layout| layout.init_locals, span);
        let locals = self.layout().map_or(Vec::new(), |layout| layout.locals.clone());
        for (position, (declared, variable)) in locals.into_iter().zip(&members.locals).enumerate() {
            self.initialized = (usize::MAX, position);
            let span = variable.name.span;
            if let Some(length) = declared.length {
                self.for_each_index(length, span, |emitter| emitter.initial_element(variable, &declared, false));
                self.emit(Op::Collect(CollectionKind::List, length), span);
                declared.splits().for_each(|parts| _ = self.emit(Op::Split(parts), span));
            } else {
                self.expression(&variable.initial);
            }
            self.emit(Op::Access { root: Root::Local(declared.offset), path: 0, access: Access::Write }, span);
        }
        self.emit(Op::Push(Value::OK), span);
        self.finish(span);
    }

    /// Gives the initial value of the element whose position is on the stack, above that position if `keeps_position`.
    fn initial_element(&mut self, variable: &ast::Variable, declared: &Declared, keeps_position: bool) {
        let span = variable.name.span;
        let position = self.reserve(1, span);
        self.emit(Op::Store(position), span);
        let named = variable.indices.iter().flatten().filter(|index| index.text != "_");
        self.builder.globals.require_distinct(named);
        for (depth, (index, length)) in variable.indices.iter().zip(&declared.dimensions).enumerate() {
            let Some(index) = index.as_ref().filter(|index| index.text != "_") else { continue };
            let stride: u32 = declared.dimensions[depth + 1..].iter().product();
            let [stride, length] = [stride, *length].map(|number| Op::Push(Value::small(number as usize)));
            for op in
                [Op::Load(position), stride, Op::Binary(BinaryOp::Divide), length, Op::Binary(BinaryOp::Remainder)]
            {
                self.emit(op, span);
            }
            self.bind(&Pattern::Bind(index.clone()));
        }
        if keeps_position {
            self.emit(Op::Load(position), span);
        }
        self.expression(&variable.initial);
    }

    fn call_parts(&mut self, routine_of: fn(&Layout) -> u32, span: Span) {
        for part in self.layout().map_or(Vec::new(), |layout| layout.parts.clone()) {
            let Some(child) = part.layout.map(|child| &self.builder.program.layouts[child as usize]) else { continue };
            let routine = routine_of(child);
            let call = |emitter: &mut Self| {
                let op = emitter.call_on(&part, routine, 0);
                emitter.emit(op, span);
                emitter.emit(Op::Pop, span);
            };
            match part.length {
                Some(length) => self.for_each_index(length, span, call),
                None => call(self),
            }
        }
    }

    /// The instruction that calls `routine`, which belongs `within` instances into `part`.
    pub fn call_on(&mut self, part: &Part, routine: u32, within: u32) -> Op {
        let (program, instance) = (&mut self.builder.program, part.instance + within);
        let Some((length, child)) = part.length.zip(part.layout) else { return Op::Call { routine, instance } };
        let stride = program.layouts[child as usize].total.instances;
        program.instance_arrays.push(InstanceArray { first: instance, stride, length });
        Op::CallElement { routine, array: program.instance_arrays.len() as u32 - 1 }
    }

    /// Runs `body` with each number below `length` on the stack.
    fn for_each_index(&mut self, length: u32, span: Span, body: impl FnOnce(&mut Self)) {
        self.open_scope();
        let slot = self.reserve(2, span);
        for op in
            [Op::Push(Value::ZERO), Op::Push(Value::small(length as usize)), Op::StartRange { slot, inclusive: false }]
        {
            self.emit(op, span);
        }
        let next = self.emit(Op::Next { slot, order: Order::Up, exit: 0 }, span);
        body(self);
        self.emit(Op::Jump(next), span);
        self.land(next);
        self.close_scope();
    }
}

fn names_in(patterns: &[Pattern]) -> Vec<&ast::Name> {
    let names = patterns.iter().flat_map(|pattern| match pattern {
        Pattern::Bind(name) => vec![name],
        Pattern::Discard(_) => Vec::new(),
        Pattern::Unpack(parts, _) => names_in(parts),
    });
    names.collect()
}
