//! Which objects a workload, a client or a parameter is used with, and so which methods it can call.

use crate::syntax::ast::{Claim, Client, Object, ObjectExpr, Routine, SourceFile};
use rustc_hash::FxHashMap;

/// Keeps each look-up short, however many checks a model has.
const MOST_TARGETS: usize = 16;

/// Something whose calls go to an object that is named elsewhere.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Caller<'f> {
    Workload(&'f str),
    Client(&'f str),
    History(&'f str),
    /// An object, and the position of one of its parameters.
    Parameter(&'f str, usize),
    /// An object, and one of its instances.
    Instance(&'f str, &'f str),
}

pub(super) struct Catalog<'f> {
    pub file: &'f SourceFile,
    objects: FxHashMap<&'f str, &'f Object>,
    clients: FxHashMap<&'f str, &'f Client>,
    methods: FxHashMap<(&'f str, &'f str), &'f Routine>,
    targets: FxHashMap<Caller<'f>, Vec<&'f Object>>,
}

impl<'f> Catalog<'f> {
    pub(super) fn new(file: &'f SourceFile) -> Catalog<'f> {
        let mut catalog = Catalog {
            file,
            objects: file.objects.iter().map(|object| (&*object.name.text, object)).collect(),
            clients: file.clients.iter().map(|client| (&*client.name.text, client)).collect(),
            methods: FxHashMap::default(),
            targets: FxHashMap::default(),
        };
        for check in &file.checks {
            match &check.claim {
                Claim::Client { client, object, .. } => catalog.connect(Caller::Client(&client.text), object),
                Claim::Has { object, workload, .. } => {
                    catalog.connect(Caller::Workload(workload.as_ref().map_or("", |name| &name.text)), object);
                }
                Claim::Orders { left, right, workload, .. }
                | Claim::Relates { left, right, workload, .. }
                | Claim::Sequential { left, right, workload } => {
                    left.factors.iter().for_each(|factor| catalog.connect(Caller::History(&factor.name.text), right));
                    let caller = Caller::Workload(workload.as_ref().map_or("", |name| &name.text));
                    catalog.connect(caller, left);
                    catalog.connect(caller, right);
                }
            }
        }
        for object in &file.objects {
            catalog.methods.extend(methods(object).map(|method| ((&*object.name.text, &*method.name.text), method)));
            catalog.connect_instances(object);
        }
        catalog
    }

    fn connect_instances(&mut self, object: &'f Object) {
        let positions: FxHashMap<_, _> = object.parameters.iter().zip(0..).map(|(name, at)| (&name.text, at)).collect();
        for instance in &object.members.uses {
            let caller = Caller::Instance(&object.name.text, &instance.name.text);
            self.connect(caller, &instance.object);
            for position in instance.object.factors.iter().filter_map(|factor| positions.get(&factor.name.text)) {
                let passed = self.targets.get(&Caller::Parameter(&object.name.text, *position)).cloned();
                passed.into_iter().flatten().for_each(|target| self.add_target(caller, target));
            }
        }
    }

    fn connect(&mut self, caller: Caller<'f>, expression: &'f ObjectExpr) {
        for factor in &expression.factors {
            factor.made_atomic().into_iter().for_each(|inner| self.connect(caller, inner));
            if let Some(object) = self.objects.get(&*factor.name.text) {
                self.add_target(caller, object);
            }
            for (position, argument) in factor.arguments.iter().enumerate() {
                self.connect(Caller::Parameter(&factor.name.text, position), argument);
            }
        }
    }

    fn add_target(&mut self, caller: Caller<'f>, object: &'f Object) {
        let targets = self.targets.entry(caller).or_default();
        if targets.len() < MOST_TARGETS && !targets.iter().any(|known| std::ptr::eq(*known, object)) {
            targets.push(object);
        }
    }

    /// The objects that `caller` is used with. Until the text says, it may be any.
    fn targets(&self, caller: Caller<'f>) -> Vec<&'f Object> {
        self.targets.get(&caller).cloned().unwrap_or_else(|| self.file.objects.iter().take(MOST_TARGETS).collect())
    }

    pub(super) fn method(&self, caller: Caller<'f>, name: &'f str) -> Option<&'f Routine> {
        self.targets(caller).iter().find_map(|object| self.methods.get(&(&*object.name.text, name)).copied())
    }

    pub(super) fn methods(&self, caller: Caller<'f>) -> impl Iterator<Item = &'f Routine> + use<'f> {
        self.targets(caller).into_iter().flat_map(methods)
    }

    pub(super) fn client(&self, name: &str) -> Option<&'f Client> {
        self.clients.get(name).copied()
    }
}

fn methods(object: &Object) -> impl Iterator<Item = &Routine> {
    object.members.routines.iter().filter(|routine| routine.is_method)
}
