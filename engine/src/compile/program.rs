//! Puts one program together.

use super::emitter::{Emitter, Setting};
use super::{Globals, fingerprint};
use crate::base::diagnostic::{Diagnostic, Span};
use crate::base::limits;
use crate::machine::code::{Access, Entry, Instance, Op, Program, Root, Routine};
use crate::syntax::ast;
use rustc_hash::{FxHashMap, FxHashSet};

/// What a routine does outside its own `atomic` blocks.
#[derive(Default)]
pub(super) struct Exposure {
    pub callees: Vec<u32>,
    pub flips: bool,
    /// Faults, unless the routine is only ever called inside `atomic`.
    pub faults: Vec<Diagnostic>,
}

pub(super) struct Builder<'g, 'a> {
    pub globals: &'g mut Globals<'a>,
    pub program: Program,
    pub exposures: Vec<Exposure>,
    /// The layout of each object with each list of arguments.
    pub layouts: FxHashMap<(usize, Vec<Option<u32>>), Option<u32>>,
    /// The objects being compiled, outermost first.
    pub open: Vec<usize>,
}

impl<'g, 'a> Builder<'g, 'a> {
    pub fn new(globals: &'g mut Globals<'a>) -> Builder<'g, 'a> {
        let (program, layouts) = (Program::default(), FxHashMap::default());
        let mut builder = Builder { globals, program, exposures: Vec::new(), layouts, open: Vec::new() };
        builder.emit(Op::Idle, Span::default());
        builder
    }

    pub fn emit(&mut self, op: Op, span: Span) -> u32 {
        self.globals.code_size += 1;
        self.program.ops.push(op);
        self.program.spans.push(span);
        self.program.dead.push(0..0);
        self.program.ops.len() as u32 - 1
    }

    /// Makes the fingerprint depend on `part`.
    pub fn depend_on(&mut self, part: impl std::hash::Hash) {
        self.program.fingerprint = fingerprint((self.program.fingerprint, part));
    }

    /// A routine that can be called before its code is emitted.
    pub fn declare(&mut self, name: &str, parameters: usize) -> u32 {
        let parameters = parameters.min(limits::MAX_VARIABLES) as u16;
        self.program.routines.push(Routine { name: name.to_owned(), parameters, ..Routine::default() });
        self.exposures.push(Exposure::default());
        self.program.routines.len() as u32 - 1
    }

    /// An object, with an entry for each of its methods.
    pub fn object(mut self, object: &ast::ObjectExpr) -> Option<Program> {
        let root = self.object_expression(object, &[])?;
        self.entries(root)
    }

    pub fn entries(mut self, root: u32) -> Option<Program> {
        let methods: Vec<_> =
            self.program.layouts[root as usize].callables.iter().filter(|c| c.is_method).cloned().collect();
        for callable in &methods {
            let routine = &self.program.routines[callable.routine as usize];
            let (parameters, span) = (routine.parameters, routine.name_span);
            let method = self.globals.values.atom(&callable.name);
            let start = self.emit(Op::Call { routine: callable.routine, instance: callable.instance }, span);
            for op in [Op::Respond { method }, Op::Pop, Op::Jump(0)] {
                self.emit(op, span);
            }
            self.program.entries.push(Entry { method, parameters, start });
        }
        Some(self.finish(root, methods.iter().map(|callable| callable.routine).collect()))
    }

    /// A client. Without an object, it is compiled only to find its faults.
    pub fn client(mut self, client: &ast::Client, object: Option<&ast::ObjectExpr>) -> Option<Program> {
        let layout = object.and_then(|object| self.object_expression(object, &[]));
        self.depend_on(client.span.text(self.globals.source));
        self.program.is_client = true;
        let root = self.client_layout(client, layout)?;
        let mut bodies = Vec::new();
        for group in &client.groups {
            let threads = self.thread_count(group, self.program.thread_starts.len());
            let routine = self.declare("thread", 0);
            Emitter::new(&mut self, Setting::Client, Some(root), routine).body(&[], &group.body, None);
            let start = self.emit(Op::Call { routine, instance: 0 }, group.span);
            self.emit(Op::Pop, group.span);
            self.emit(Op::Jump(0), group.span);
            self.program.thread_starts.extend(std::iter::repeat_n(start, threads));
            bodies.push(routine);
        }
        Some(self.finish(root, bodies))
    }

    /// How many threads `group` adds to the `earlier` ones.
    pub fn thread_count<Body>(&mut self, group: &ast::ThreadGroup<Body>, earlier: usize) -> usize {
        let count =
            group.count.as_ref().map_or(1, |count| self.count(count, "threads", limits::MAX_THREADS).unwrap_or(0));
        if earlier + count > limits::MAX_THREADS {
            self.globals.error(group.span, format!("this passes the limit of {} threads", limits::MAX_THREADS));
            return 0;
        }
        count
    }

    fn finish(mut self, root: u32, starts: Vec<u32>) -> Program {
        self.report_exposed_faults(starts);
        self.program.root = root;
        self.number_instances();
        super::asks::find_writes(&mut self.program);
        let written_field = |op: &Op| match op {
            Op::Access { root: Root::Field { name, .. }, access, .. } if *access != Access::Read => Some(*name),
            _ => None,
        };
        let written: FxHashSet<_> = self.program.ops.iter().filter_map(written_field).collect();
        for op in &mut self.program.ops {
            if let Op::Access { root: Root::Field { name, constant }, .. } = op {
                *constant = !written.contains(name);
            }
        }
        self.program
    }

    fn report_exposed_faults(&mut self, mut routines: Vec<u32>) {
        while let Some(routine) = routines.pop() {
            let exposure = std::mem::take(&mut self.exposures[routine as usize]);
            routines.extend(exposure.callees);
            self.program.flips |= exposure.flips;
            exposure.faults.into_iter().for_each(|fault| self.globals.report(fault));
        }
    }

    fn number_instances(&mut self) {
        let program = &mut self.program;
        let mut waiting = vec![Instance { layout: program.root, cells: 0, locals: 0, path: String::new() }];
        while let Some(instance) = waiting.pop() {
            let layout = &program.layouts[instance.layout as usize];
            let (mut cells, mut locals) = (instance.cells + layout.own.cells, instance.locals + layout.own.locals);
            let first_child = waiting.len();
            for (part, child) in layout.parts.iter().filter_map(|part| Some((part, part.layout?))) {
                for index in 0..part.length.unwrap_or(1) {
                    let dot = if instance.path.is_empty() || part.name.is_empty() { "" } else { "." };
                    let index = part.length.map_or(String::new(), |_| format!("[{index}]"));
                    waiting.push(Instance {
                        layout: child,
                        cells,
                        locals,
                        path: format!("{}{dot}{}{index}", instance.path, part.name),
                    });
                    cells += program.layouts[child as usize].total.cells;
                    locals += program.layouts[child as usize].total.locals;
                }
            }
            waiting[first_child..].reverse();
            program.instances.push(instance);
        }
    }
}
