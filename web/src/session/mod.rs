//! One model on the screen: its text, its checks, and what the user is looking at.

mod examination;
mod subject;
mod unfinished;

use crate::checking::{Checking, Compiled, Scope, opening_check};
use crate::editor::EditorHandle;
use crate::route::{Place, ViewKind};
use leptos::prelude::*;
use lockstep_engine::check::report::Verdict;
use std::sync::Arc;
use unfinished::Unfinished;

/// The editor, the results and the views are each made from one of these. It saves nothing, and leaves the address
/// alone, so a page may have many.
#[derive(Clone, Copy)]
pub struct Session {
    /// Change it through `editor`, which keeps the undo history.
    pub text: RwSignal<Arc<str>>,
    pub checking: Checking,
    pub editor: EditorHandle,
    /// The index of the selected check.
    pub selected: Memo<usize>,
    pub view: RwSignal<ViewKind>,
    /// Where the view is, in a form that only the view understands.
    pub position: RwSignal<String>,
    /// Counts the user's moves to another check or view: the steps that Back retraces.
    pub moves: RwSignal<u32>,
    /// Fires whenever the user asks for a check or a view, even for the one that is showing.
    pub asked: Trigger,
    chosen: RwSignal<Option<usize>>,
    unfinished: StoredValue<Unfinished>,
}

impl Session {
    pub fn new(text: &str, place: Place) -> Session {
        Session::scoped(text, place, Scope::AllFrom)
    }

    /// Runs no more than the check of `place` needs.
    pub fn for_one_check(text: &str, place: Place) -> Session {
        Session::scoped(text, Place { check: place.check.or(Some(0)), ..place }, Scope::Around)
    }

    fn scoped(text: &str, place: Place, scope: fn(usize) -> Scope) -> Session {
        // The editor has one kind of line end, and offsets must agree with it.
        let text = RwSignal::new(Arc::from(text.replace("\r\n", "\n").replace('\r', "\n")));
        let chosen = RwSignal::new(place.check);
        let checking = Checking::new(text.into(), move || scope(chosen.get().unwrap_or(0)));
        let selected = Memo::new(move |before: Option<&usize>| {
            let Some(compiled) = checking.compiled.get() else { return chosen.get().unwrap_or(0) };
            let opening = || compiled.examined.as_deref().map(opening_check).or_else(|| first_failure(&compiled));
            let index = chosen.get().or_else(opening).or(before.copied()).unwrap_or(0);
            index.min(compiled.runs.len().saturating_sub(1))
        });
        let session = Session {
            text,
            checking,
            editor: EditorHandle::new(text),
            selected,
            view: RwSignal::new(place.view),
            position: RwSignal::new(place.position),
            moves: RwSignal::new(0),
            asked: Trigger::new(),
            chosen,
            unfinished: StoredValue::default(),
        };
        Effect::new(move |before: Option<Option<Arc<Compiled>>>| {
            let after = checking.compiled.get();
            if let (Some(Some(before)), Some(after)) = (&before, &after) {
                session.follow_chosen(before, after);
            }
            after
        });
        session.follow_findings();
        session
    }

    /// The check that the user has selected, which no verdict changes.
    pub fn chosen(self) -> Option<usize> {
        self.chosen.get()
    }

    /// Keeps the chosen check selected when an edit moves it, and lets go of it when the edit removes it.
    fn follow_chosen(self, before: &Compiled, after: &Compiled) {
        // Findings keep their positions.
        if before.examined.is_some() && after.examined.is_some() {
            return;
        }
        let (before, after) = (&before.outline.checks, &after.outline.checks);
        let Some(check) = self.chosen.get_untracked().and_then(|index| before.get(index)) else { return };
        if before.len() == after.len() {
            return;
        }
        let index = after.iter().position(|other| other.text == check.text);
        self.chosen.set(index);
        if index.is_none() {
            self.position.set(String::new());
        }
    }

    pub fn select(self, check: usize) {
        if check == self.selected.get_untracked() {
            self.chosen.set(Some(check));
            self.asked.notify();
        } else {
            let view = self.view.get_untracked();
            self.move_to(Place { check: Some(check), view, position: self.last_position(check, view) });
        }
        self.show_subject();
    }

    /// Opens a view of the selected check where it was left.
    pub fn return_to(self, view: ViewKind) {
        self.open_view(view, self.last_position(self.selected.get_untracked(), view));
    }

    pub fn open_view(self, view: ViewKind, position: String) {
        self.move_to(Place { check: Some(self.selected.get_untracked()), view, position });
    }

    pub fn move_to(self, place: Place) {
        self.restore(place);
        *self.moves.write() += 1;
        self.asked.notify();
    }

    /// Goes to `place` without counting a move.
    pub fn restore(self, place: Place) {
        self.note_position();
        self.chosen.set(place.check);
        self.view.set(place.view);
        self.position.set(place.position);
    }

    pub fn place(self) -> Place {
        let position = self.position.get();
        // A position means nothing without its check.
        let check = self.chosen.get().or_else(|| (!position.is_empty()).then(|| self.selected.get()));
        Place { check, view: self.view.get(), position }
    }
}

/// What is selected until the user chooses: the first check that fails, once those before it have ended.
fn first_failure(compiled: &Compiled) -> Option<usize> {
    for (index, run) in compiled.runs.iter().enumerate() {
        if matches!(run.status.read().verdict()?, Verdict::Fails | Verdict::Error) {
            return Some(index);
        }
    }
    None
}
