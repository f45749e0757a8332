//! One walk over the tree that finds what each name refers to, and what is visible at a cursor.

mod code;

use super::Class;
use super::catalog::{Caller, Catalog};
use super::scopes::{Scopes, Sort, Symbol};
use crate::base::diagnostic::Span;
use crate::syntax::ast::{
    Check, Claim, Client, Drawn, DrawnLineKind, History, HistoryEventKind, Members, Name, Object, ObjectExpr, Property,
    Repetition, SourceFile, Workload,
};
use rustc_hash::FxHashMap;

/// A name in the text.
#[derive(Clone, Copy)]
pub(super) struct Occurrence {
    pub span: Span,
    pub class: Class,
    pub definition: Option<Span>,
}

/// The innermost kind of phrase around a cursor.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Place {
    #[default]
    Top,
    Members,
    Code,
    Workload,
    Script,
    Drawn,
    History,
}

/// The declaration being walked.
#[derive(Clone, Copy, Default)]
pub(super) struct Owner<'f> {
    pub object: Option<&'f str>,
    /// Whose methods are called by their names alone.
    pub caller: Option<Caller<'f>>,
    /// The client whose variables a check's formula reads.
    pub observed: Option<&'f str>,
}

#[derive(Default)]
pub(super) struct Resolution<'f> {
    /// In source order.
    pub occurrences: Vec<Occurrence>,
    /// The first `new` to give each field.
    pub fields: FxHashMap<&'f str, &'f Name>,
    /// This and the rest describe the cursor.
    pub place: Place,
    pub owner: Owner<'f>,
    pub visible: Vec<Symbol<'f>>,
}

pub(super) fn resolve<'f>(catalog: &Catalog<'f>, cursor: Option<u32>) -> Resolution<'f> {
    let file = catalog.file;
    let observable = file.clients.iter().flat_map(|client| {
        client.members.shared.iter().map(|variable| ((&*client.name.text, &*variable.name.text), &variable.name))
    });
    let mut walk = Walk {
        catalog,
        cursor,
        observable: observable.collect(),
        scopes: Scopes::default(),
        owner: Owner::default(),
        field_uses: Vec::new(),
        found: Resolution::default(),
    };
    walk.file(file);
    for name in std::mem::take(&mut walk.field_uses) {
        walk.record(name, Class::Field, walk.found.fields.get(&*name.text).copied());
    }
    walk.found.occurrences.sort_by_key(|occurrence| occurrence.span);
    walk.found
}

struct Walk<'c, 'f> {
    catalog: &'c Catalog<'f>,
    cursor: Option<u32>,
    /// Each client's shared variables, by the names of both.
    observable: FxHashMap<(&'f str, &'f str), &'f Name>,
    scopes: Scopes<'f>,
    owner: Owner<'f>,
    field_uses: Vec<&'f Name>,
    found: Resolution<'f>,
}

impl<'f> Walk<'_, 'f> {
    fn record(&mut self, name: &Name, class: Class, definition: Option<&Name>) {
        let definition = definition.map(|name| name.span);
        self.found.occurrences.push(Occurrence { span: name.span, class, definition });
    }

    fn declare(&mut self, name: &'f Name, class: Class) {
        self.scopes.declare(Symbol { name, class });
        self.record(name, class, Some(name));
    }

    /// Records a use of `name`, which keeps `class` if it is not declared.
    fn refer(&mut self, name: &'f Name, class: Class) {
        let symbol = self.scopes.find(Sort::of(class), &name.text);
        self.record(name, symbol.map_or(class, |symbol| symbol.class), symbol.map(|symbol| symbol.name));
    }

    /// Takes note of what is visible, if the cursor is in `span`. A later note is a more exact one.
    fn observe(&mut self, span: Span, place: Place) {
        if self.cursor.is_some_and(|cursor| span.start <= cursor && cursor < span.end) {
            (self.found.place, self.found.owner) = (place, self.owner);
            self.found.visible = self.scopes.innermost_first();
        }
    }

    fn scoped(&mut self, walk: impl FnOnce(&mut Self)) {
        let (length, owner) = (self.scopes.len(), self.owner);
        walk(self);
        self.scopes.truncate(length);
        self.owner = owner;
    }

    fn file(&mut self, file: &'f SourceFile) {
        file.constants.iter().for_each(|constant| self.declare(&constant.name, Class::Constant));
        file.objects.iter().for_each(|object| self.declare(&object.name, Class::Object));
        file.systems.iter().for_each(|system| self.declare(&system.name, Class::Object));
        file.histories.iter().for_each(|history| self.declare(&history.name, Class::Object));
        file.workloads.iter().for_each(|workload| self.declare(&workload.name, Class::Workload));
        file.clients.iter().for_each(|client| self.declare(&client.name, Class::Client));
        file.labels.iter().for_each(|label| self.record(&label.name, Class::Label, Some(&label.name)));
        self.observe(Span { start: 0, end: u32::MAX }, Place::Top);
        file.constants.iter().for_each(|constant| self.expression(&constant.value));
        file.objects.iter().for_each(|object| self.scoped(|walk| walk.object(object)));
        file.systems.iter().for_each(|system| self.scoped(|walk| walk.drawn(system)));
        file.histories.iter().for_each(|history| self.scoped(|walk| walk.history(history)));
        file.workloads.iter().for_each(|workload| self.scoped(|walk| walk.workload(workload)));
        file.clients.iter().for_each(|client| self.scoped(|walk| walk.client(client)));
        file.checks.iter().for_each(|check| self.scoped(|walk| walk.check(check)));
    }

    fn object(&mut self, object: &'f Object) {
        self.owner.object = Some(&object.name.text);
        object.parameters.iter().for_each(|parameter| self.declare(parameter, Class::Object));
        self.members(&object.members, after(&object.name, object.span));
    }

    fn client(&mut self, client: &'f Client) {
        self.owner.caller = Some(Caller::Client(&client.name.text));
        self.members(&client.members, after(&client.name, client.span));
        for group in &client.groups {
            self.expressions(&group.count);
            self.block(&group.body);
        }
    }

    fn members(&mut self, members: &'f Members, span: Span) {
        members.shared.iter().for_each(|variable| self.declare(&variable.name, Class::Cell));
        members.locals.iter().for_each(|variable| self.declare(&variable.name, Class::Local));
        members.uses.iter().for_each(|instance| self.declare(&instance.name, Class::Instance));
        members.routines.iter().for_each(|routine| self.declare(&routine.name, Class::Routine));
        self.observe(span, Place::Members);
        for variable in members.shared.iter().chain(&members.locals) {
            self.expressions(variable.lengths());
            self.scoped(|walk| {
                variable.indices.iter().flatten().for_each(|index| walk.declare(index, Class::Variable));
                walk.observe(variable.initial.span, Place::Members);
                walk.expression(&variable.initial);
            });
        }
        for instance in &members.uses {
            self.expressions(&instance.length);
            self.object_expression(&instance.object);
        }
        members.inits.iter().for_each(|block| self.block(block));
        for routine in &members.routines {
            self.scoped(|walk| {
                routine.parameters.iter().for_each(|parameter| walk.pattern(parameter));
                walk.block(&routine.body);
            });
        }
    }

    fn workload(&mut self, workload: &'f Workload) {
        self.owner.caller = Some(Caller::Workload(&workload.name.text));
        self.observe(after(&workload.name, workload.span), Place::Workload);
        for group in &workload.groups {
            self.observe(Span { start: group.span.start + 1, ..group.span }, Place::Script);
            self.expressions(&group.count);
        }
        if let Some((first, last)) = workload.first.first().zip(workload.first.last()) {
            self.observe(first.span.to(last.span), Place::Script);
        }
        for item in workload.items() {
            if let Repetition::Times(count) = &item.repetition {
                self.expression(count);
            }
            for call in &item.alternatives {
                self.call(&call.method, call.arguments.len());
                self.expressions(call.arguments.iter().map(|argument| &argument.value));
            }
        }
    }

    fn drawn(&mut self, system: &'f Drawn) {
        for line in &system.lines {
            match &line.kind {
                DrawnLineKind::Init(name) | DrawnLineKind::State { name, .. } => self.mention(name, Class::State),
                DrawnLineKind::Hide(labels) => labels.iter().for_each(|label| self.mention(label, Class::Label)),
                DrawnLineKind::Arrow { from, label, to } => {
                    self.mention(from, Class::State);
                    self.mention(label, Class::Label);
                    self.mention(to, Class::State);
                }
            }
        }
        self.observe(after(&system.name, system.span), Place::Drawn);
    }

    fn history(&mut self, history: &'f History) {
        self.owner.caller = Some(Caller::History(&history.name.text));
        for event in history.body.all_events() {
            self.mention(&event.thread, Class::State);
            match &event.kind {
                HistoryEventKind::Call { method, arguments } => {
                    self.call(method, arguments.len());
                    self.expressions(arguments);
                }
                HistoryEventKind::Return(result) => self.expressions(result),
            }
        }
        self.observe(after(&history.name, history.span), Place::History);
    }

    /// A state, a label or a history's thread is declared by its first mention.
    fn mention(&mut self, name: &'f Name, class: Class) {
        match self.scopes.find(Sort::of(class), &name.text) {
            Some(first) => self.record(name, class, Some(first.name)),
            None => self.declare(name, class),
        }
    }

    fn check(&mut self, check: &'f Check) {
        match &check.claim {
            Claim::Orders { left, right, methods, workload } => {
                self.object_expression(left);
                self.object_expression(right);
                self.owner.caller = Some(Caller::Workload(workload.as_ref().map_or("", |name| &name.text)));
                self.observe(check.span, Place::Top);
                methods.iter().flatten().for_each(|method| self.call(method, 0));
                workload.iter().for_each(|name| self.refer(name, Class::Workload));
            }
            Claim::Relates { left, right, workload, .. } | Claim::Sequential { left, right, workload } => {
                self.object_expression(left);
                self.object_expression(right);
                workload.iter().for_each(|name| self.refer(name, Class::Workload));
            }
            Claim::Has { object, property, workload } => {
                self.object_expression(object);
                if let Property::MostSteps(method) = property {
                    self.owner.caller = Some(Caller::Workload(workload.as_ref().map_or("", |name| &name.text)));
                    self.observe(check.span, Place::Top);
                    self.call(method, 0);
                }
                workload.iter().for_each(|name| self.refer(name, Class::Workload));
            }
            Claim::Client { client, object, formula, .. } => {
                self.refer(client, Class::Client);
                self.object_expression(object);
                if let Some(method) = &check.steps_of {
                    self.record(
                        method,
                        Class::Routine,
                        self.catalog.method(Caller::Client(&client.text), &method.text).map(|it| &it.name),
                    );
                }
                self.owner.observed = Some(&client.text);
                self.observe(check.span, Place::Top);
                self.expression(formula);
            }
        }
    }

    fn object_expression(&mut self, expression: &'f ObjectExpr) {
        for factor in &expression.factors {
            if factor.made_atomic().is_none() {
                self.refer(&factor.name, Class::Object);
            }
            factor.arguments.iter().for_each(|argument| self.object_expression(argument));
        }
    }
}

/// The part of a declaration that follows its name.
fn after(name: &Name, declaration: Span) -> Span {
    Span { start: name.span.end, end: declaration.end }
}
