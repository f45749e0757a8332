//! Turns a workload into the calls that each thread may make.

use super::program::Builder;
use super::{Formula, FormulaScope, Globals};
use crate::base::diagnostic::Diagnostic;
use crate::base::limits;
use crate::base::words::counted;
use crate::machine::code::{Program, Script, Stretch};
use crate::machine::value::{Call, Value};
use crate::syntax::ast::{self, Repetition};
use rustc_hash::FxHashSet;
use std::sync::Arc;

#[derive(Clone)]
pub(super) struct Workload {
    pub scripts: Arc<[Script]>,
    pub fingerprint: u64,
}

impl Workload {
    /// Such as "3 threads, 5 operations".
    pub fn scope(&self) -> String {
        let calls = self
            .scripts
            .iter()
            .map(|script| script.last().map_or(Some(0), |last| last.until.map(|until| until as usize)));
        let operations =
            calls.sum::<Option<usize>>().map_or("endless operations".to_owned(), |calls| counted(calls, "operation"));
        format!("{}, {operations}", counted(self.scripts.len(), "thread"))
    }
}

struct Expander<'g, 'a> {
    builder: Builder<'g, 'a>,
    alternatives: usize,
}

pub(super) fn compile(globals: &mut Globals, workload: &ast::Workload) -> Workload {
    let mut expander = Expander { builder: Builder::new(globals), alternatives: 0 };
    expander.builder.depend_on(workload.span.text(expander.builder.globals.source));
    let mut scripts: Vec<Script> = Vec::new();
    for group in &workload.groups {
        let (first, threads) = (scripts.len(), expander.builder.thread_count(group, scripts.len()));
        scripts.resize(first + threads, Vec::new());
        let mut made = Some(0);
        for item in &group.body {
            let Some(before) = made else {
                expander
                    .builder
                    .globals
                    .error(item.span, "this is never reached: `forever` must be last in its thread");
                break;
            };
            made = match &item.repetition {
                Repetition::Once => Some(before + 1),
                Repetition::Times(count) => {
                    Some(before + expander.builder.count(count, "calls", limits::MAX_CALLS).unwrap_or(0))
                }
                Repetition::Forever => None,
            };
            if made.is_some_and(|made| made > limits::MAX_CALLS) {
                expander
                    .builder
                    .globals
                    .error(item.span, format!("this passes the limit of {} calls", limits::MAX_CALLS));
                break;
            }
            let calls = expander.calls(item, first..first + threads);
            for (script, calls) in scripts[first..].iter_mut().zip(calls).filter(|_| made != Some(before)) {
                script.push(Stretch { until: made.map(|made| made as u32), calls });
            }
        }
    }
    Workload { scripts: scripts.into(), fingerprint: expander.builder.program.fingerprint }
}

impl Expander<'_, '_> {
    /// For each of `threads`, the calls that `item` allows.
    fn calls(&mut self, item: &ast::WorkloadItem, threads: std::ops::Range<usize>) -> Vec<Vec<Call>> {
        let mut calls = vec![Vec::new(); threads.len()];
        for written in &item.alternatives {
            let scope = FormulaScope { has_me: true, ..FormulaScope::default() };
            let compiled: Vec<_> = written
                .arguments
                .iter()
                .map(|argument| Formula::compile(self.builder.globals, &argument.value, scope))
                .collect();
            let Some(formulas) = compiled.into_iter().collect::<Option<Vec<Formula>>>() else { continue };
            formulas.iter().for_each(|formula| self.builder.depend_on(formula.fingerprint()));
            for (calls, me) in calls.iter_mut().zip(threads.clone()) {
                calls.extend(self.expand(written, &formulas, me).unwrap_or_default());
            }
        }
        for calls in &mut calls {
            let mut seen = FxHashSet::default();
            calls.retain(|call| seen.insert(*call));
        }
        calls
    }

    fn expand(&mut self, written: &ast::WorkloadCall, formulas: &[Formula], me: usize) -> Option<Vec<Call>> {
        let globals = &mut *self.builder.globals;
        let mut options: Vec<Vec<Value>> = Vec::new();
        for (argument, formula) in written.arguments.iter().zip(formulas) {
            let value = globals.constant_value(formula, Some(me))?;
            let elements = globals.values.collection(value, "what `any` picks from").map(<[Value]>::to_vec);
            let elements = if argument.any { elements } else { Ok(vec![value]) };
            options.push(elements.map_err(|misuse| globals.error(formula.span, misuse.0)).ok()?);
            if options.last().is_some_and(Vec::is_empty) {
                let warning =
                    Diagnostic::warning(formula.span, "`any` has nothing to pick here, so this call is never made");
                globals.diagnostics.extend((!globals.diagnostics.contains(&warning)).then_some(warning));
            }
        }
        let count = options.iter().fold(1_usize, |count, options| count.saturating_mul(options.len()));
        self.alternatives = self.alternatives.saturating_add(count.saturating_mul(1 + options.len() / 8));
        if self.alternatives > limits::MAX_ALTERNATIVES {
            globals
                .error(written.span, format!("this passes the limit of {} different calls", limits::MAX_ALTERNATIVES));
            return None;
        }
        let method = globals.values.atom(&written.method.text);
        let call = |mut number: usize| {
            let mut arguments = vec![Value::NULL; options.len()];
            for (argument, options) in arguments.iter_mut().zip(&options).rev() {
                *argument = options[number % options.len()];
                number /= options.len();
            }
            let arguments =
                globals.values.list(&arguments).map_err(|misuse| globals.error(written.span, misuse.0)).ok()?;
            Some(Call { method, arguments })
        };
        (0..count).map(call).collect()
    }
}

/// Reports each call of `workload` that the object called `name` cannot take.
pub(super) fn require_methods(globals: &mut Globals, workload: &ast::Workload, program: &Program, name: &str) {
    let methods = || program.root().callables.iter().filter(|callable| callable.is_method);
    for call in workload.groups.iter().flat_map(|group| &group.body).flat_map(|item| &item.alternatives) {
        let (method, given) = (&call.method.text, call.arguments.len());
        match program.entry(globals.values.atom(method)).map(|entry| usize::from(entry.parameters)) {
            Some(wanted) if wanted == given => {}
            Some(wanted) => {
                let message =
                    format!("`{method}` of `{name}` takes {}, but it is given {given}", counted(wanted, "argument"));
                globals.error(call.span, message);
            }
            None => {
                let known = methods().map(|callable| callable.name.as_str());
                globals.unknown(&call.method, format!("`{name}` has no method `{method}`"), known);
            }
        }
    }
}
