//! Work that is not saved with a model, and must still outlive a look at another view or page: steps, games, the
//! undo history, and what is typed into forms. It lasts as long as the browser's tab.

use super::Session;
use crate::glue;
use crate::route::{Place, ViewKind};
use leptos::prelude::*;
use std::cell::RefCell;

const MOST_MODELS: usize = 40;

#[derive(Clone, Default)]
pub(super) struct Unfinished {
    /// Where each view of each check was left. A check goes by its claim, which an edit elsewhere does not change.
    positions: Vec<(String, ViewKind, String)>,
    fields: Vec<(&'static str, ArcRwSignal<String>)>,
}

/// What a session left behind when its page closed.
struct Closed {
    key: String,
    place: Place,
    unfinished: Unfinished,
    editor: Option<glue::Editor>,
}

thread_local! {
    static CLOSED: RefCell<Vec<Closed>> = const { RefCell::new(Vec::new()) };
}

impl Session {
    /// Takes over the work of the last session with this key, and leaves its own to the next. Returns where that one
    /// was, if there was one.
    pub fn resume(self, key: impl Fn() -> String + Send + Sync + 'static) -> Option<Place> {
        let wanted = untrack(&key);
        on_cleanup(move || {
            self.note_position();
            let (unfinished, editor) = (self.unfinished.get_value(), self.editor.editor.get_value());
            let (key, place) = untrack(|| (key(), self.place()));
            CLOSED.with_borrow_mut(|closed| {
                closed.retain(|other| other.key != key);
                closed.truncate(MOST_MODELS - 1);
                closed.insert(0, Closed { key, place, unfinished, editor });
            });
        });
        CLOSED.with_borrow(|closed| {
            let earlier = closed.iter().find(|closed| closed.key == wanted)?;
            self.unfinished.set_value(earlier.unfinished.clone());
            self.editor.editor.set_value(earlier.editor.clone());
            Some(earlier.place.clone())
        })
    }

    /// The text of a form's field, which stays when the form closes. It is empty at first.
    pub fn field(self, name: &'static str) -> RwSignal<String> {
        let fields = &mut self.unfinished.write_value().fields;
        let index = fields.iter().position(|(known, _)| *known == name).unwrap_or_else(|| {
            fields.push((name, ArcRwSignal::default()));
            fields.len() - 1
        });
        fields[index].1.clone().into()
    }

    fn claim(self, check: usize) -> Option<String> {
        Some(self.checking.compiled.get_untracked()?.outline.checks.get(check)?.text.clone())
    }

    /// Notes the present position, before the session goes somewhere else.
    pub(super) fn note_position(self) {
        let Some(claim) = self.claim(self.selected.get_untracked()) else { return };
        let (view, positions) = (self.view.get_untracked(), &mut self.unfinished.write_value().positions);
        positions.retain(|(known, kind, _)| (known, *kind) != (&claim, view));
        positions.push((claim, view, self.position.get_untracked()));
    }

    /// Where a view of a check was left; empty if it was never used.
    pub fn last_position(self, check: usize, view: ViewKind) -> String {
        let (claim, positions) = (self.claim(check), &self.unfinished.read_value().positions);
        let found = positions.iter().find(|(known, kind, _)| (Some(known), *kind) == (claim.as_ref(), view));
        found.map(|(.., position)| position.clone()).unwrap_or_default()
    }
}
