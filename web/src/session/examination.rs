//! Keeps the views in step with an examination, whose findings go on changing for some seconds.

use super::Session;
use crate::checking::{Compiled, opening_check};
use crate::route::Place;
use leptos::prelude::*;
use lockstep_engine::base::diagnostic::Span;
use std::sync::Arc;

impl Session {
    /// Examines the object of this name; with `None`, goes back to the model's own checks.
    pub fn examine(self, object: Option<String>) {
        self.restore(Place::default());
        self.checking.examining.asked.set(object);
    }

    /// Selects a check of the latest findings.
    pub fn select_finding(self, check: usize) {
        if check != self.selected.get_untracked() {
            self.checking.compiled.set(untrack(|| self.latest_findings()).map(Arc::new));
        }
        self.select(check);
    }

    /// Writes the workloads and checks of the findings into the text.
    pub fn keep_findings(self) {
        let started = self.checking.examining.started.get_untracked();
        let Some((text, findings)) = started.and_then(|started| Some((started.text, started.findings?))) else {
            return;
        };
        if text == self.text.get_untracked() {
            self.editor.edit([(Span::new(text.len(), text.len()), findings.addition.clone())]);
            self.editor.scroll_to(Span::new(text.len(), text.len() + findings.addition.len()));
            self.checking.examining.asked.set(None);
        }
    }

    /// The text that the selected check is in.
    pub fn checked_text(self) -> Arc<str> {
        let examined = self.checking.compiled.get_untracked().filter(|compiled| compiled.examined.is_some());
        examined.map_or_else(|| self.text.get_untracked(), |compiled| compiled.source.clone())
    }

    fn latest_findings(self) -> Option<Compiled> {
        self.checking.examining.started.read().as_ref()?.compiled()
    }

    /// A view is made anew for new findings only if they change what it shows, and never under a game in progress.
    pub(super) fn follow_findings(self) {
        Effect::new(move || {
            let (Some(latest), check) = (self.latest_findings(), self.selected.get()) else { return };
            let outcome = |compiled: &Compiled| {
                let report = compiled.runs.get(check)?.status.read_untracked().report()?;
                let opening =
                    compiled.examined.as_deref().map(opening_check).filter(|_| self.chosen.get_untracked().is_none());
                Some((
                    compiled.outline.checks[check].fingerprint.clone(),
                    report.verdict,
                    report.notes.clone(),
                    opening,
                ))
            };
            let object = |compiled: &Compiled| compiled.examined.as_ref().map(|it| it.card.object.clone());
            let is_current = self.checking.compiled.get_untracked().is_some_and(|shown| {
                let is_in_use = !self.position.read_untracked().is_empty() && self.has_moved();
                shown.written == latest.written
                    && object(&shown) == object(&latest)
                    && (is_in_use || outcome(&shown) == outcome(&latest))
            });
            if !is_current {
                self.checking.compiled.set(Some(Arc::new(latest)));
            }
        });
    }

    /// Whether the user has opened a view here. A link's position is for the findings as they will end.
    fn has_moved(self) -> bool {
        self.moves.get_untracked() > 0
    }
}
