//! Tree to code: resolves names, evaluates constants, and says what is wrong with either.

mod access;
mod asks;
mod calls;
mod checks;
mod drawn;
mod emitter;
mod expression;
mod foreign_calls;
mod formula;
mod histories;
mod liveness;
mod model;
mod objects;
mod orders;
mod problems;
mod program;
mod properties;
mod statement;
mod undefined;
pub(crate) mod usage;
mod workload;

pub(crate) use checks::{Check, Claim, Demand, Operand, compile_checks};
pub(crate) use drawn::collect_drawn;
#[doc(hidden)]
pub use drawn::{is_always_hidden, to_explicit};
pub(crate) use formula::{Formula, FormulaScope};
pub(crate) use histories::thread_key;
pub use model::Model;
pub use problems::fix_all;
pub(crate) use workload::fits;

use crate::base::diagnostic::{Diagnostic, Span};
use crate::base::fix::{Edit, Fixes};
use crate::machine::value::{Value, Values};
use crate::syntax::ast::{self, Name};
use rustc_hash::FxHashMap;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Constant {
    Waiting,
    /// Its fault has been reported.
    Broken,
    Known {
        value: Value,
        fingerprint: u64,
    },
}

pub(crate) type Constants = FxHashMap<String, Constant>;

/// What every part of a model can see, and the faults found so far.
pub(crate) struct Globals<'a> {
    pub source: &'a str,
    pub file: &'a ast::SourceFile,
    pub values: &'a mut Values,
    pub constants: Constants,
    pub diagnostics: Vec<Diagnostic>,
    fixes: Fixes,
    objects: FxHashMap<&'a str, usize>,
    /// For each object, whether some program has compiled it.
    instantiated: Vec<bool>,
    /// Constants that were named before they had a value.
    awaited: Vec<Name>,
    /// Instructions emitted, and instructions run for constants, over the whole model.
    code_size: usize,
    work: usize,
    /// Counts faults, including uses of what is already known to be broken.
    faults: usize,
}

impl<'a> Globals<'a> {
    pub fn new(
        source: &'a str,
        file: &'a ast::SourceFile,
        values: &'a mut Values,
        constants: Constants,
    ) -> Globals<'a> {
        Globals {
            source,
            file,
            values,
            constants,
            diagnostics: Vec::new(),
            fixes: Fixes::default(),
            objects: numbered(file.objects.iter().map(|object| &object.name)),
            instantiated: vec![false; file.objects.len()],
            awaited: Vec::new(),
            code_size: 0,
            work: 0,
            faults: 0,
        }
    }

    fn report(&mut self, diagnostic: Diagnostic) {
        self.faults += 1;
        if !self.is_flooded() && !self.diagnostics.contains(&diagnostic) {
            self.diagnostics.push(diagnostic);
        }
    }

    /// As [`Globals::report`], with a fix that is more than a replacement.
    fn report_with(&mut self, diagnostic: Diagnostic, fix: impl IntoIterator<Item = Edit>) {
        if !self.diagnostics.contains(&diagnostic) {
            self.fixes.add(diagnostic.span, fix);
        }
        self.report(diagnostic);
    }

    /// A flood of warnings must not push out an error.
    fn has_room_for_warnings(&self) -> bool {
        self.diagnostics.len() < crate::base::limits::MAX_DIAGNOSTICS / 2
    }

    fn warn(&mut self, warning: Diagnostic) {
        if self.has_room_for_warnings() && !self.diagnostics.contains(&warning) {
            self.diagnostics.push(warning);
        }
    }

    /// Reports `fault`, unless one with its message has been reported: one fix will mend them all.
    fn report_once(&mut self, fault: Diagnostic, fix: impl FnOnce(&Self) -> Vec<Edit>) {
        if self.is_flooded() || self.diagnostics.iter().any(|earlier| earlier.message == fault.message) {
            self.faults += 1;
        } else {
            self.report_with(fault, fix(self));
        }
    }

    fn is_flooded(&self) -> bool {
        self.diagnostics.len() >= crate::base::limits::MAX_DIAGNOSTICS
    }

    fn error(&mut self, span: Span, message: impl Into<String>) {
        self.report(Diagnostic::error(span, message));
    }

    /// Reports a name that is none of `known`.
    fn unknown<'n>(&mut self, name: &Name, message: String, known: impl IntoIterator<Item = &'n str>) {
        let error = Diagnostic::error(name.span, message);
        self.report(if self.is_flooded() { error } else { error.suggesting(&name.text, known) });
    }

    /// Reports each name that comes twice.
    fn require_distinct<'n>(&mut self, names: impl IntoIterator<Item = &'n Name>) {
        let mut names: Vec<&Name> = names.into_iter().collect();
        names.sort_by_key(|name| (&name.text, name.span));
        for pair in names.windows(2).filter(|pair| pair[0].text == pair[1].text) {
            let error = Diagnostic::error(pair[1].span, format!("`{}` is declared twice", pair[1].text));
            self.report(error.with_help("give one of them another name"));
        }
    }
}

/// The position of the first of each name.
fn numbered<'a>(names: impl Iterator<Item = &'a Name>) -> FxHashMap<&'a str, usize> {
    let mut positions = FxHashMap::default();
    for (position, name) in names.enumerate() {
        positions.entry(name.text.as_str()).or_insert(position);
    }
    positions
}

pub(crate) fn fingerprint(parts: impl Hash) -> u64 {
    // The fast hasher keeps only 32 bits in WebAssembly, and a collision here would reuse a wrong verdict.
    BuildHasherDefault::<DefaultHasher>::default().hash_one(parts)
}
