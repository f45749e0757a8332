//! The examination of one object, which takes the place of a model's own checks.

use super::{Compiled, Run, Status};
use crate::task::TaskSlot;
use crate::ui::sentence;
use crate::workers::{Lane, News};
use leptos::prelude::*;
use lockstep_engine::check::report::Verdict;
use lockstep_worker::Limits;
use lockstep_worker::examine::{Examine, Examined};
use std::sync::Arc;

const SECONDS: f64 = 10.0;

/// An examination that has been started.
#[derive(Clone)]
pub struct Started {
    pub text: Arc<str>,
    pub object: String,
    /// Whether the model has checks of its own to go back to.
    pub has_checks: bool,
    /// `None` until the first have come.
    pub findings: Option<Arc<Examined>>,
    /// Why it ended early.
    pub failure: Option<String>,
}

impl Started {
    pub fn is_busy(&self) -> bool {
        self.failure.is_none() && self.findings.as_ref().is_none_or(|findings| !findings.is_final)
    }

    /// The findings, as the checks of a model that the views can show.
    pub fn compiled(&self) -> Option<Compiled> {
        let findings = self.findings.clone()?;
        let runs: Vec<Run> = findings.outline.checks.iter().map(Run::new).collect();
        for (check, report) in &findings.reports {
            runs.get(*check)?.status.set(Status::Done { report: Arc::new(report.clone()), seconds: 0.0 });
        }
        let (source, outline) = (findings.source.as_str().into(), findings.outline.clone());
        Some(Compiled { source, written: self.text.clone(), outline, runs, examined: Some(findings) })
    }
}

/// The check that is shown until the user picks one: the first on the card that fails, or else its first.
pub fn opening_check(examined: &Examined) -> usize {
    let marks = || examined.card.lines.iter().flat_map(|line| &line.marks);
    let failing = marks().find(|mark| matches!(mark.verdict, Verdict::Fails | Verdict::Error));
    failing.or(marks().next()).map_or(0, |mark| mark.check)
}

#[derive(Clone, Copy, Default)]
pub struct Examining {
    /// The object that the user has asked for. A model without checks needs no asking.
    pub asked: RwSignal<Option<String>>,
    pub started: RwSignal<Option<Started>>,
    task: TaskSlot,
}

impl Examining {
    pub(super) fn start(self, text: Arc<str>, object: String, has_checks: bool) {
        if self.started.read_untracked().as_ref().is_some_and(|last| last.text == text && last.object == object) {
            return;
        }
        let job = Examine { object: object.clone(), limits: Limits { seconds: SECONDS, ..Limits::automatic() } };
        let (own_text, own_object) = (text.clone(), object.clone());
        let listener = move |news| {
            let News::Partial(findings) = news else { return };
            self.started.try_update(|started| {
                let is_own = |started: &&mut Started| started.text == own_text && started.object == own_object;
                started
                    .iter_mut()
                    .filter(is_own)
                    .for_each(|started| started.findings = findings.read().ok().map(Arc::new));
            });
        };
        let reply = Lane::Checking.ask_watching(&text, job, Box::new(listener));
        self.started.set(Some(Started { text, object, has_checks, findings: None, failure: None }));
        self.task.start(async move {
            let reply = reply.await;
            let Some(started) = &mut *self.started.write() else { return };
            match reply {
                Ok(findings) => started.findings = Some(Arc::new(findings)),
                Err(failure) => started.failure = Some(sentence(failure)),
            }
        });
    }

    pub(super) fn stop(self) {
        self.task.stop();
        if self.started.read_untracked().is_some() {
            self.started.set(None);
        }
    }
}
