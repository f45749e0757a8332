//! Turns a workload into the calls that each thread may make.

use super::program::Builder;
use super::{Formula, FormulaScope, Globals};
use crate::base::diagnostic::{Diagnostic, Span};
use crate::base::limits;
use crate::base::words::counted;
use crate::machine::code::Program;
use crate::machine::script::{Script, Stretch};
use crate::machine::value::{Call, Value};
use crate::syntax::ast::{self, Repetition};
use rustc_hash::FxHashSet;
use std::ops::Range;
use std::sync::Arc;

#[derive(Clone)]
pub(super) struct Workload {
    pub scripts: Arc<[Script]>,
    pub first: Arc<[(Call, Span)]>,
    pub fingerprint: u64,
}

impl Workload {
    /// Such as "3 threads, 5 operations".
    pub fn scope(&self) -> String {
        let calls = self.scripts.iter().map(|script| script.repeats_from.is_none().then(|| script.length() as usize));
        let operations =
            calls.sum::<Option<usize>>().map_or("endless operations".to_owned(), |calls| counted(calls, "operation"));
        format!("{}, {operations}", counted(self.scripts.len(), "thread"))
    }
}

struct Expander<'g, 'a> {
    builder: Builder<'g, 'a>,
    alternatives: usize,
}

/// A run of calls, with the calls that each of some threads may make in it.
#[derive(Clone)]
struct Listed {
    count: usize,
    calls: Arc<[Arc<[Call]>]>,
    span: Span,
}

pub(super) fn compile(globals: &mut Globals, workload: &ast::Workload) -> Workload {
    let mut expander = Expander { builder: Builder::new(globals), alternatives: 0 };
    expander.builder.depend_on(workload.span.text(expander.builder.globals.source));
    let mut scripts: Vec<Script> = Vec::new();
    for group in &workload.groups {
        let threads = scripts.len()..scripts.len() + expander.builder.thread_count(group, scripts.len());
        scripts.extend(expander.scripts(&group.body, threads));
    }
    let first = expander.first(&workload.first, scripts.len()).unwrap_or_default();
    Workload { scripts: scripts.into(), first: first.into(), fingerprint: expander.builder.program.fingerprint }
}

impl Expander<'_, '_> {
    fn refuse<T>(&mut self, span: Span, message: impl Into<String>) -> Option<T> {
        self.builder.globals.error(span, message);
        None
    }

    fn scripts(&mut self, items: &[ast::WorkloadItem], threads: Range<usize>) -> Vec<Script> {
        let ending = items.iter().position(|item| item.repetition == Repetition::Forever).unwrap_or(items.len());
        if let Some(unreached) = items.get(ending + 1) {
            self.builder.globals.error(unreached.span, "this is never reached: `forever` must be last in its thread");
        }
        let mut listed = self.sequence(&items[..ending], &threads).unwrap_or_default();
        let before: usize = listed.iter().map(|run| run.count).sum();
        let round = items.get(ending).and_then(|item| self.round(item, &threads)).unwrap_or_default();
        let repeats_from = (!round.is_empty()).then_some(before as u32);
        listed.extend(round);
        let script = |thread: usize| {
            let stretches = listed.iter().scan(0, |until, run| {
                *until += run.count as u32;
                Some(Stretch { until: *until, calls: run.calls[thread].clone() })
            });
            Script { stretches: stretches.collect(), repeats_from }
        };
        (0..threads.len()).map(script).collect()
    }

    /// What `item` repeats, once.
    fn round(&mut self, item: &ast::WorkloadItem, threads: &Range<usize>) -> Option<Vec<Listed>> {
        let Some(group) = &item.group else {
            let calls = self.calls(item, threads.clone()).into_iter().map(Arc::from).collect();
            return Some(vec![Listed { count: 1, calls, span: item.span }]);
        };
        self.sequence(group, threads)
    }

    /// The runs of `items`, none of them empty, with each group written out.
    fn sequence(&mut self, items: &[ast::WorkloadItem], threads: &Range<usize>) -> Option<Vec<Listed>> {
        let (mut listed, mut made) = (Vec::new(), 0_usize);
        for item in items {
            let times = match &item.repetition {
                Repetition::Once => 1,
                Repetition::Times(count) => self.builder.count(count, "calls", limits::MAX_CALLS).unwrap_or(0),
                Repetition::Forever => {
                    return self.refuse(item.span, "`forever` must stand last in a thread, and in no group");
                }
            };
            let round = self.round(item, threads)?;
            made = made.saturating_add(times.saturating_mul(round.iter().map(|run| run.count).sum()));
            if made > limits::MAX_CALLS {
                return self.refuse(item.span, format!("this passes the limit of {} calls", limits::MAX_CALLS));
            }
            match &round[..] {
                [only] => listed.extend((times > 0).then(|| Listed { count: only.count * times, ..only.clone() })),
                _ if listed.len() + times * round.len() > limits::MAX_LISTED_CALLS => {
                    let limit = limits::MAX_LISTED_CALLS;
                    return self.refuse(item.span, format!("this passes the limit of {limit} calls in groups"));
                }
                _ => listed.extend(round.iter().cycle().take(times * round.len()).cloned()),
            }
        }
        Some(listed)
    }

    fn first(&mut self, items: &[ast::WorkloadItem], threads: usize) -> Option<Vec<(Call, Span)>> {
        let mut first = Vec::new();
        for Listed { count, calls, span } in self.sequence(items, &(0..1))? {
            let [call] = *calls[0] else {
                return self.refuse(span, "each call in `first` must be one call, with no choice by `|` or `any`");
            };
            if threads == 0 {
                return self.refuse(span, "`first` is run by thread 0, and this workload has no thread");
            }
            if first.len() + count > limits::MAX_LISTED_CALLS {
                let limit = limits::MAX_LISTED_CALLS;
                return self.refuse(span, format!("this passes the limit of {limit} calls in `first`"));
            }
            first.extend(std::iter::repeat_n((call, span), count));
        }
        Some(first)
    }

    /// For each of `threads`, the calls that `item` allows.
    fn calls(&mut self, item: &ast::WorkloadItem, threads: Range<usize>) -> Vec<Vec<Call>> {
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
    for call in workload.calls() {
        require_method(globals, &call.method, call.arguments.len(), call.span, program, name);
    }
}

/// Reports the call at `span`, with `given` arguments, if the object called `name` cannot take it.
pub(super) fn require_method(
    globals: &mut Globals,
    method: &ast::Name,
    given: usize,
    span: Span,
    program: &Program,
    name: &str,
) {
    let text = &method.text;
    match program.entry(globals.values.atom(text)).map(|entry| usize::from(entry.parameters)) {
        Some(wanted) if wanted == given => {}
        Some(wanted) => {
            globals.error(
                span,
                format!("`{text}` of `{name}` takes {}, but it is given {given}", counted(wanted, "argument")),
            );
        }
        None => {
            let methods = program.root().callables.iter().filter(|callable| callable.is_method);
            globals.unknown(method, format!("`{name}` has no method `{text}`"), methods.map(|it| it.name.as_str()));
        }
    }
}

/// Whether the workload makes calls, and the object can take them all.
pub(crate) fn fits(workload: &ast::Workload, usage: &super::usage::Usage) -> bool {
    let is_taken = |call: &ast::WorkloadCall| usage.arity(&call.method.text) == Some(call.arguments.len());
    workload.calls().next().is_some() && workload.calls().all(is_taken)
}
