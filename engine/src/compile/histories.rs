//! Compiles histories, the checks on them, and `sequentially refines`.

use super::checks::{Linked, Linker, spelled};
use super::{Claim, Formula, FormulaScope, Globals, fingerprint, workload};
use crate::base::diagnostic::{Diagnostic, Span};
use crate::base::limits::{MAX_HISTORY_EVENTS, MAX_HISTORY_THREAD};
use crate::base::question::{Criterion, Question, Relation};
use crate::base::words::{counted, future_label};
use crate::machine::Subject;
use crate::machine::history::{Block, Deed, Event, History};
use crate::machine::value::{Call, Value};
use crate::syntax::ast::{self, Expr, ExprKind, HistoryEventKind, Name, ObjectExpr};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;
use std::sync::Arc;

/// The number in `2` or `T2`. It is `usize::MAX` if it is too long.
fn thread_number(name: &str) -> Option<usize> {
    let digits = name.strip_prefix('T').unwrap_or(name);
    (!digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit()))
        .then(|| digits.parse().unwrap_or(usize::MAX))
}

/// Equal for two spellings of one thread, and in the order of the lanes.
pub(crate) fn thread_key(name: &str) -> (usize, &str) {
    thread_number(name).map_or((name.len(), name), |number| (number, ""))
}

struct Compiler<'g, 'a> {
    globals: &'g mut Globals<'a>,
    history: History,
    lanes: FxHashMap<(usize, &'a str), u32>,
    /// For each thread, the method that it is in.
    pending: Vec<Option<&'a Name>>,
    size: usize,
    fingerprint: u64,
}

/// The history with a hash of all that it depends on; `None` after a fault.
pub(super) fn compile<'a>(globals: &mut Globals<'a>, written: &'a ast::History) -> Option<(Arc<History>, u64)> {
    let (faults, events) = (globals.faults, written.body.all_events());
    let mut threads = BTreeMap::new();
    for ast::HistoryEvent { thread, .. } in &events {
        let (number, first, count) = (thread_number(&thread.text), &events[0].thread.text, threads.len());
        if number.is_some() != thread_number(first).is_some() {
            let fault =
                Diagnostic::error(thread.span, format!("`{}` and `{first}` name threads in two styles", thread.text));
            globals.report(fault.with_help("number all the threads, as in `T0` or `0`, or give them all other names"));
            return None;
        }
        if number.is_some_and(|number| number > MAX_HISTORY_THREAD) {
            globals.error(thread.span, format!("this passes the limit of {MAX_HISTORY_THREAD} on a thread's number"));
            return None;
        }
        threads.entry(thread_key(&thread.text)).or_insert_with(|| (thread.text.clone(), number.unwrap_or(count)));
    }
    let mut compiler = Compiler {
        lanes: threads.keys().copied().zip(0..).collect(),
        pending: vec![None; threads.len()],
        history: History { threads: threads.into_values().collect(), blocks: Vec::new() },
        size: 0,
        fingerprint: fingerprint(written.span.text(globals.source)),
        globals,
    };
    compiler.block(&written.body, None, String::new(), 0);
    if compiler.size > MAX_HISTORY_EVENTS {
        compiler
            .globals
            .error(written.name.span, format!("this history passes the limit of {MAX_HISTORY_EVENTS} events"));
    }
    (compiler.globals.faults == faults).then(|| (Arc::new(compiler.history), compiler.fingerprint))
}

impl<'a> Compiler<'_, 'a> {
    /// `before` events lie on the way to the block.
    fn block(&mut self, written: &'a ast::HistoryBlock, parent: Option<usize>, label: String, before: usize) {
        let (own, mut undone, length) = (self.history.blocks.len(), Vec::new(), before + written.events.len());
        self.size = self.size.saturating_add(length + self.pending.len() / 4);
        let events = written.events.iter().filter_map(|event| self.event(event, &mut undone)).collect();
        self.history.blocks.push(Block { parent, label: label.clone(), events, futures: Vec::new() });
        for (rank, future) in written.futures.iter().enumerate() {
            let next = self.history.blocks.len();
            self.history.blocks[own].futures.push(next);
            self.block(future, Some(own), future_label(&label, rank), length);
        }
        undone.into_iter().rev().for_each(|(thread, method)| self.pending[thread] = method);
    }

    fn event(&mut self, written: &'a ast::HistoryEvent, undone: &mut Vec<(usize, Option<&'a Name>)>) -> Option<Event> {
        let (name, thread) = (&written.thread.text, self.lanes[&thread_key(&written.thread.text)]);
        let (me, now) = (
            self.history.threads[thread as usize].1,
            match &written.kind {
                HistoryEventKind::Call { method, .. } => Some(method),
                HistoryEventKind::Return(_) => None,
            },
        );
        let earlier = std::mem::replace(&mut self.pending[thread as usize], now);
        undone.push((thread as usize, earlier));
        let deed = match (&written.kind, earlier) {
            (HistoryEventKind::Call { .. }, Some(method)) => {
                let fault = Diagnostic::error(
                    written.span,
                    format!("`{name}` calls while its `{}` has not returned", method.text),
                );
                let help = format!("put `{name} returns` before this, or give this call to another thread");
                self.globals.report(fault.with_help(help));
                return None;
            }
            (HistoryEventKind::Return(_), None) => {
                let fault = Diagnostic::error(written.span, format!("`{name}` returns, but it is in no operation"));
                self.globals.report(fault.with_help(format!("a return follows a call such as `{name} calls read()`")));
                return None;
            }
            (HistoryEventKind::Call { method, arguments }, _) => {
                let arguments =
                    arguments.iter().map(|argument| self.value(argument, me)).collect::<Option<Vec<_>>>()?;
                let list = self.globals.values.list(&arguments);
                let arguments = list.map_err(|misuse| self.globals.error(written.span, misuse.0)).ok()?;
                Deed::Calls(Call { method: self.globals.values.atom(&method.text), arguments })
            }
            (HistoryEventKind::Return(None), _) => Deed::Returns(None),
            (HistoryEventKind::Return(Some(result)), _) => Deed::Returns(Some(self.value(result, me)?)),
        };
        Some(Event { thread, deed, span: written.span })
    }

    fn value(&mut self, expression: &Expr, me: usize) -> Option<Value> {
        if let ExprKind::Int(number) = expression.kind {
            return Some(self.globals.values.int(number));
        }
        let formula =
            Formula::compile(self.globals, expression, FormulaScope { has_me: true, ..FormulaScope::default() })?;
        self.fingerprint = fingerprint((self.fingerprint, formula.fingerprint()));
        self.globals.constant_value(&formula, Some(me))
    }
}

impl Linker<'_, '_> {
    /// The position of the history that `side` names, if it names one.
    fn history(&self, side: &ObjectExpr) -> Option<usize> {
        let [factor] = side.factors.as_slice() else { return None };
        self.history_names.get(factor.name.text.as_str()).copied().filter(|_| factor.arguments.is_empty())
    }

    /// A check on a history, or on all the histories of an object. `None` for any other check.
    pub fn histories(&mut self, check: &ast::Check) -> Option<(Question, Option<Linked>)> {
        let (left, criterion, right, under) = match &check.claim {
            ast::Claim::Sequential { left, right, workload } => (left, Some(Criterion::Sequential), right, workload),
            ast::Claim::Relates { left, relation, right, workload } => {
                let known = [(Relation::Trace, Criterion::Linearizable), (Relation::Forward, Criterion::Strong)];
                self.history(left)?;
                (
                    left,
                    known.into_iter().find(|(own, _)| own == relation).map(|(_, criterion)| criterion),
                    right,
                    workload,
                )
            }
            ast::Claim::Has { object, workload, .. } => (self.history(object).map(|_| object)?, None, object, workload),
            ast::Claim::Orders { left, workload, .. } => (self.history(left).map(|_| left)?, None, left, workload),
            ast::Claim::Client { .. } => return None,
        };
        let workload = under.as_ref().map(|name| name.text.clone());
        let question =
            |criterion| Question::Histories { left: spelled(left), criterion, right: spelled(right), workload };
        let Some(criterion) = criterion else {
            let fault = Diagnostic::error(
                check.claim_span,
                format!("`{}` is a history, which has no code of its own", spelled(left)),
            );
            let help =
                "name the object that should allow it, after `refines`, `strongly refines` or `sequentially refines`";
            self.globals.report(fault.with_help(help));
            return Some((question(Criterion::Linearizable), None));
        };
        let specification = self.program(None, right);
        if criterion == Criterion::Sequential && specification.as_ref().is_some_and(|program| !program.root().atomic) {
            let fault = Diagnostic::error(right.span, "`sequentially refines` needs an `atomic object` on its right");
            let ours = format!("atomic({})", right.span.text(self.globals.source));
            self.globals
                .report(fault.with_help(format!("its sequential behaviour is `{ours}`")).with_replacement(ours));
        }
        let linked = match self.history(left) {
            Some(position) => specification.and_then(|program| {
                let subject = Subject { program, scripts: Arc::default(), first: Arc::default() };
                self.one_history(position, criterion, subject, right, under.as_ref())
            }),
            None => self.all_histories(check, [left, right], under.as_ref()),
        };
        Some((question(criterion), linked))
    }

    fn one_history(
        &mut self,
        position: usize,
        criterion: Criterion,
        specification: Subject,
        right: &ObjectExpr,
        under: Option<&Name>,
    ) -> Option<Linked> {
        if let Some(under) = under {
            self.globals.error(under.span, "a history says which calls are made: leave out `under`");
        }
        let (events, name) = (self.globals.file.histories[position].body.all_events(), spelled(right));
        let (mut calls, mut seen) = (0, rustc_hash::FxHashSet::default());
        for event in events {
            let HistoryEventKind::Call { method, arguments } = &event.kind else { continue };
            calls += 1;
            // In a long log, the first of many like faults stands for them all.
            if calls < 100 || seen.insert((&method.text, arguments.len())) {
                let span = Span { end: event.span.end, ..method.span };
                workload::require_method(self.globals, method, arguments.len(), span, &specification.program, &name);
            }
        }
        let (history, own) = self.compiled_histories[position].clone()?;
        let scope = format!("{}, {}", counted(history.threads.len(), "thread"), counted(calls, "operation"));
        let code = fingerprint((own, specification.program.fingerprint));
        Some((Claim::History { history, criterion, specification }, scope, code))
    }

    fn all_histories(&mut self, check: &ast::Check, sides: [&ObjectExpr; 2], under: Option<&Name>) -> Option<Linked> {
        let programs = sides.map(|side| self.program(None, side));
        let position = self.workload(check, under, &programs)?;
        let [left, right] = [0, 1].map(|side| Some(self.under(position, programs[side].clone()?, sides[side])));
        let (left, right) = left.zip(right)?;
        if left.subject()?.scripts.iter().any(|script| script.repeats_from.is_some()) {
            let fault = Diagnostic::error(under?.span, "`sequentially refines` needs a workload without `forever`");
            self.globals
                .report(fault.with_help("it goes through every history; bound the calls, as in `2 times read()`"));
        }
        let code = fingerprint((left.fingerprint(), right.fingerprint()));
        Some((Claim::Sequential { left, right }, self.scope(position), code))
    }
}
