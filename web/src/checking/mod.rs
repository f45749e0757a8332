//! Compiles a text after each pause in typing, and runs the checks that the edit touched.

mod examining;
mod run;

pub use examining::{Examining, Started, opening_check};
pub use run::{Run, Status};

use crate::task::{sleep, spawn_scoped};
use crate::workers::Lane;
use leptos::prelude::*;
use lockstep_engine::base::diagnostic::{Diagnostic, Span};
use lockstep_engine::base::fix::Problem;
use lockstep_engine::base::question::{CheckInfo, Question};
use lockstep_worker::Limits;
use lockstep_worker::examine::Examined;
use lockstep_worker::jobs::{Compile, Outline};
use std::sync::Arc;
use std::time::Duration;

const TYPING_PAUSE: Duration = Duration::from_millis(350);
/// Results of earlier texts are kept, so that undoing an edit checks nothing again.
const OLD_RESULTS_KEPT: usize = 64;

/// A text that compiled. Spans and lines in its checks and reports refer to `source`.
pub struct Compiled {
    pub source: Arc<str>,
    /// The user's text. In an examination, `source` has the checks of the findings after it.
    pub written: Arc<str>,
    pub examined: Option<Arc<Examined>>,
    pub outline: Outline,
    /// One for each of the outline's checks.
    pub runs: Vec<Run>,
}

impl Compiled {
    /// The checks that `text` lacks. It may not parse, so they are sought as text, apart from comments and spaces.
    fn missing_from(&self, text: &str) -> Vec<usize> {
        let bare = |text: &str| -> String {
            text.lines().filter_map(|line| line.split("//").next()).flat_map(str::split_whitespace).collect()
        };
        if *self.source == *text || self.examined.is_some() {
            return Vec::new();
        }
        let (text, checks) = (bare(text), &self.outline.checks);
        (0..checks.len()).filter(|index| !text.contains(&bare(checks[*index].span.text(&self.source)))).collect()
    }
}

/// Compared by identity, so that every compilation counts as a change.
impl PartialEq for Compiled {
    fn eq(&self, other: &Compiled) -> bool {
        std::ptr::eq(self, other)
    }
}

/// Which checks to run.
#[derive(Clone, Copy)]
pub enum Scope {
    /// All, starting with this one.
    AllFrom(usize),
    /// This one, and those of the same client, which its views compare it with.
    Around(usize),
}

#[derive(Clone, Copy)]
pub struct Checking {
    /// The last text that compiled.
    pub compiled: RwSignal<Option<Arc<Compiled>>>,
    /// The errors and warnings of the last text that was tried, with that text.
    pub diagnostics: RwSignal<(Arc<str>, Vec<Problem>)>,
    /// Whether the text has changed since `compiled`.
    pub stale: Memo<bool>,
    /// While the text has errors: the checks of `compiled` that are no longer in it.
    pub deleted: Memo<Vec<usize>>,
    pub examining: Examining,
    /// The next edit is no typing, so it is compiled at once.
    pub is_hurried: StoredValue<bool>,
    old_runs: StoredValue<Vec<Run>>,
}

impl Checking {
    /// `scope` is read whenever a text has compiled.
    pub fn new(text: Signal<Arc<str>>, scope: impl Fn() -> Scope + Copy + 'static) -> Checking {
        let compiled = RwSignal::new(None::<Arc<Compiled>>);
        let stale = Memo::new(move |_| compiled.read().as_ref().is_some_and(|last| last.written != text.get()));
        let diagnostics = RwSignal::<(Arc<str>, Vec<Problem>)>::default();
        let deleted =
            Memo::new(move |_| compiled.get().map(|last| last.missing_from(&diagnostics.read().0)).unwrap_or_default());
        let (examining, is_hurried, old_runs) = Default::default();
        let checking = Checking { compiled, stale, diagnostics, deleted, examining, is_hurried, old_runs };
        Effect::new(move |earlier: Option<Arc<str>>| {
            let (source, asked) = (text.get(), checking.examining.asked.get());
            let (is_edit, tried) = (earlier.is_some_and(|earlier| earlier != source), source.clone());
            let is_typed = is_edit && !std::mem::take(&mut *checking.is_hurried.write_value());
            spawn_scoped(async move {
                if is_typed {
                    sleep(TYPING_PAUSE).await;
                }
                checking.compile(source, asked, scope).await;
            });
            tried
        });
        on_cleanup(move || checking.stop_all());
        checking
    }

    async fn compile(self, source: Arc<str>, asked: Option<String>, scope: impl Fn() -> Scope) {
        let (outline, diagnostics) = match Lane::Compiling.ask(&source, Compile).await {
            Ok(compilation) => compilation,
            Err(failure) => (None, vec![Diagnostic::error(Span::default(), failure.to_string()).into()]),
        };
        self.diagnostics.set((source.clone(), diagnostics));
        let Some(outline) = outline else { return };
        let by_itself = outline.default_object.clone().filter(|_| outline.checks.is_empty());
        if let Some(object) = asked.filter(|object| outline.objects.contains(object)).or(by_itself) {
            self.stop_all();
            return self.examining.start(source, object, !outline.checks.is_empty());
        }
        let was_examining = self.examining.started.read_untracked().is_some();
        self.examining.stop();
        if was_examining || self.compiled.read_untracked().as_ref().is_none_or(|last| last.source != source) {
            self.adopt(source, outline, untrack(scope));
        }
    }

    fn adopt(self, source: Arc<str>, outline: Outline, scope: Scope) {
        let mut old = self.old_runs.write_value();
        old.extend(self.compiled.read_untracked().iter().flat_map(|last| last.runs.iter().cloned()));
        let mut reuse = |check| old.iter().rposition(|run| run.serves(check)).map(|index| old.remove(index));
        let runs: Vec<Run> =
            outline.checks.iter().map(|check| reuse(check).unwrap_or_else(|| Run::new(check))).collect();
        old.retain(|run| {
            run.stop();
            run.is_decided()
        });
        let surplus = old.len().saturating_sub(OLD_RESULTS_KEPT);
        old.drain(..surplus);

        let limits = Limits::automatic();
        for index in scope.order(&outline.checks) {
            runs[index].start_once(&source, index, limits);
        }
        self.compiled.set(Some(Arc::new(Compiled { written: source.clone(), source, examined: None, outline, runs })));
    }

    pub fn stop_all(self) {
        self.compiled.try_with_untracked(|compiled| compiled.iter().flat_map(|last| &last.runs).for_each(Run::stop));
    }
}

impl Scope {
    fn order(self, checks: &[CheckInfo]) -> Vec<usize> {
        let client = |index: usize| match &checks.get(index)?.question {
            Question::Client { client, .. } => Some(client),
            _ => None,
        };
        let (Scope::AllFrom(first) | Scope::Around(first)) = self;
        let wanted =
            |index| matches!(self, Scope::AllFrom(_)) || (client(first).is_some() && client(index) == client(first));
        let others = (0..checks.len()).filter(|&index| index != first && wanted(index));
        (first < checks.len()).then_some(first).into_iter().chain(others).collect()
    }
}
