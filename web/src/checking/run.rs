//! One check, from waiting for a worker to its report.

use crate::task::Task;
use crate::workers::{Failure, Lane, News};
use leptos::prelude::*;
use lockstep_engine::base::budget::Progress;
use lockstep_engine::base::question::CheckInfo;
use lockstep_engine::check::report::{Report, Verdict};
use lockstep_worker::Limits;
use lockstep_worker::jobs::Check;
use std::sync::Arc;

#[derive(Clone)]
pub enum Status {
    NotStarted,
    Waiting,
    Running(Progress),
    Done { report: Arc<Report>, seconds: f64 },
    Stopped,
    Failed(Failure),
}

impl Status {
    /// `None` until the check has ended in one way or another.
    pub fn verdict(&self) -> Option<Verdict> {
        match self {
            Status::NotStarted | Status::Waiting | Status::Running(_) => None,
            Status::Done { report, .. } => Some(report.verdict),
            Status::Stopped | Status::Failed(Failure::OutOfMemory | Failure::Overran) => Some(Verdict::Unknown),
            Status::Failed(_) => Some(Verdict::Error),
        }
    }

    pub fn report(&self) -> Option<Arc<Report>> {
        match self {
            Status::Done { report, .. } => Some(report.clone()),
            _ => None,
        }
    }

    pub fn is_busy(&self) -> bool {
        matches!(self, Status::Waiting | Status::Running(_))
    }
}

/// A run is kept across an edit that does not affect its check, even while it is running.
#[derive(Clone)]
pub struct Run {
    pub status: ArcRwSignal<Status>,
    fingerprint: String,
    claim: String,
    task: ArcStoredValue<Option<Task>>,
}

impl Run {
    pub(super) fn new(check: &CheckInfo) -> Run {
        Run {
            status: ArcRwSignal::new(Status::NotStarted),
            fingerprint: check.fingerprint.clone(),
            claim: check.text.clone(),
            task: ArcStoredValue::new(None),
        }
    }

    /// Whether this run answers `check`. An error is never reused, since the edit may have moved its place.
    pub(super) fn serves(&self, check: &CheckInfo) -> bool {
        self.fingerprint == check.fingerprint
            && self.claim == check.text
            && self.status.read_untracked().verdict() != Some(Verdict::Error)
    }

    pub(super) fn is_decided(&self) -> bool {
        matches!(self.status.read_untracked().verdict(), Some(Verdict::Holds | Verdict::Fails | Verdict::Value))
    }

    pub(super) fn start_once(&self, source: &str, index: usize, limits: Limits) {
        if matches!(*self.status.read_untracked(), Status::NotStarted) {
            self.start(source, index, limits);
        }
    }

    pub fn start(&self, source: &str, index: usize, limits: Limits) {
        let status = self.status.clone();
        status.set(Status::Waiting);
        let shown = status.clone();
        let listener = move |news| match news {
            _ if !shown.read_untracked().is_busy() => {}
            News::Progress(progress) => shown.set(Status::Running(progress)),
            News::Started | News::Partial(_) => shown.set(Status::Running(Progress::default())),
        };
        let reply = Lane::Checking.ask_watching(source, Check { index, limits }, Box::new(listener));
        self.task.set_value(Some(Task::spawn(async move {
            status.set(match reply.await {
                Ok((report, seconds)) => Status::Done { report: Arc::new(report), seconds },
                Err(failure) => Status::Failed(failure),
            });
        })));
    }

    pub fn stop(&self) {
        if self.status.read_untracked().is_busy() {
            self.task.set_value(None);
            self.status.set(Status::Stopped);
        }
    }
}
