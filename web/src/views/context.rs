//! All that a view knows of the page, and all that it can do to it.

use super::{ViewKind, busy, placeholder};
use crate::checking::{Compiled, Status};
use crate::editor::GutterMark;
use crate::session::Session;
use crate::ui::afresh;
use crate::workers::{Failure, Lane};
use leptos::prelude::*;
use lockstep_engine::base::diagnostic::Span;
use lockstep_engine::base::question::CheckInfo;
use lockstep_engine::check::report::Report;
use lockstep_worker::Job;
use std::sync::Arc;

/// A view is made anew when the user picks another check and when an edit has compiled, so the source and the check
/// never change under it. Its report and its position do.
///
/// See also `task::{spawn_scoped, TaskSlot}` for awaiting jobs, and `ui::{Glossed, CopyButton, download}`.
#[derive(Clone, Copy)]
pub struct ViewContext {
    /// The check's place among [`ViewContext::checks`], from 0.
    pub index: usize,
    /// Whether the view stands alone, in a lesson or a frame. It should not take the focus or the page's keys there.
    pub embedded: bool,
    /// `None` while the check runs, and after it was stopped.
    pub report: Memo<Option<Arc<Report>>>,
    /// Where the view is, in its own notation; empty at first. Links and Back set it too, and an edit keeps it, so it
    /// may be any text and may no longer fit the model. Derive what is shown from it.
    pub position: Memo<String>,
    kind: ViewKind,
    session: Session,
    compiled: StoredValue<Arc<Compiled>>,
}

impl ViewContext {
    pub(super) fn new(session: Session, compiled: Arc<Compiled>, index: usize, kind: ViewKind, embedded: bool) -> Self {
        let status = compiled.runs[index].status.clone();
        // A view that is about to be replaced must not see its successor's position.
        let position = Memo::new(move |before: Option<&String>| {
            let position = session.position.get();
            before.filter(|_| !is_showing(session, index, kind)).cloned().unwrap_or(position)
        });
        let report = Memo::new(move |_| status.read().report());
        ViewContext { index, embedded, report, position, kind, session, compiled: StoredValue::new(compiled) }
    }

    /// The text that spans and lines refer to.
    pub fn source(self) -> Arc<str> {
        self.compiled.read_value().source.clone()
    }

    pub fn compiled(self) -> Arc<Compiled> {
        self.compiled.get_value()
    }

    pub fn checks(self) -> Vec<CheckInfo> {
        self.compiled.read_value().outline.checks.clone()
    }

    pub fn check(self) -> CheckInfo {
        self.compiled.read_value().outline.checks[self.index].clone()
    }

    /// Another check's report; reactive. An embedded view gets only those of checks on the same client.
    pub fn report_of(self, index: usize) -> Option<Arc<Report>> {
        self.compiled.read_value().runs.get(index)?.status.read().report()
    }

    /// Shows `view` once there is a report, and until then why there is none.
    pub fn with_report(self, view: impl Fn(Arc<Report>) -> AnyView + Send + Sync + 'static) -> AnyView {
        let status = self.compiled.read_value().runs[self.index].status.clone();
        let lacking = move || match &*status.read() {
            Status::Stopped => Some("This check was stopped before it had an answer.".to_owned()),
            Status::Failed(failure) => Some(failure.to_string()),
            _ => None,
        };
        let lacking = Memo::new(move |_| lacking());
        (move || {
            afresh(match (self.report.get(), lacking.get()) {
                (Some(report), _) => untrack(|| view(report)),
                (None, Some(reason)) => placeholder(reason),
                (None, None) => busy("Checking…"),
            })
        })
        .into_any()
    }

    /// Runs `job` on this source, in the worker that views share. Dropping the future stops it.
    pub fn ask<J: Job>(self, job: J) -> impl Future<Output = Result<J::Reply, Failure>> + use<J> {
        Lane::Viewing.ask(&self.source(), job)
    }

    pub fn set_position(self, position: impl Into<String>) {
        if is_showing(self.session, self.index, self.kind) {
            self.session.position.set(position.into());
        }
    }

    /// Switches to another view of the same check.
    pub fn open(self, view: ViewKind, position: impl Into<String>) {
        self.session.open_view(view, position.into());
    }

    /// Switches to another view of the same check, where the user left it.
    pub fn return_to(self, view: ViewKind) {
        self.session.return_to(view);
    }

    /// Where the user left another view of the same check; empty if it was never used.
    pub fn position_in(self, view: ViewKind) -> String {
        self.session.last_position(self.index, view)
    }

    /// Lights these places in the editor, and scrolls it to the first. An empty list clears the light.
    pub fn light_spans(self, spans: impl IntoIterator<Item = Span>) {
        self.session.editor.lit.set(spans.into_iter().collect());
    }

    /// Replaces the marks in the editor's gutter. They go when the view does.
    pub fn set_marks(self, marks: Vec<GutterMark>) {
        self.session.editor.marks.set(marks);
    }

    /// For what the methods above do not reach, such as editing the text.
    pub fn session(self) -> Session {
        self.session
    }
}

fn is_showing(session: Session, index: usize, kind: ViewKind) -> bool {
    session.selected.get_untracked() == index && session.view.get_untracked() == kind
}
