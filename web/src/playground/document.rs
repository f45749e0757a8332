//! The model that the playground has open, and how it comes to be saved.
//!
//! An example, a link or a file is saved only once it is edited, and then as a new model, so it overwrites nothing.

use crate::library::{self, Record, Saved};
use crate::navigation::{Opening, Origin};
use crate::route::{Shared, title_in};
use crate::session::Session;
use crate::storage::Fault;
use crate::ui::{download, warn};
use leptos::prelude::*;

#[derive(Clone, Copy)]
pub struct Document {
    pub session: Session,
    pub origin: RwSignal<Origin>,
    pub title: Memo<String>,
    /// Why the latest text is not saved, if saving failed.
    pub fault: Memo<Option<Fault>>,
    /// The text that this tab last read from storage or wrote there.
    stored_text: StoredValue<Option<String>>,
}

impl Document {
    pub fn open(Opening { title, text, origin, place, is_return }: Opening) -> Document {
        let session = Session::new(&text, place.clone());
        let origin = RwSignal::new(origin);
        let id = move || origin.read().id();
        let title = Memo::new(move |before: Option<&String>| {
            id().and_then(|id| library::load(&id)).map_or_else(|| before.unwrap_or(&title).clone(), |saved| saved.name)
        });
        let fault = Memo::new(move |_| library::fault(&id()?));
        let stored_text = untrack(id).and_then(|id| match library::stored_record(&id)? {
            Record::Readable(saved) => Some(saved.text),
            Record::Unreadable(_) => None,
        });
        let document = Document { session, origin, title, fault, stored_text: StoredValue::new(stored_text) };
        Effect::watch(
            move || session.text.get(),
            move |text, before, _| document.save(text, before.unwrap_or(text)),
            false,
        );
        match session.resume(move || id().unwrap_or_else(|| session.text.get().to_string())) {
            Some(left) if is_return && (left.check, left.view) == (place.check, place.view) => session.restore(left),
            None if place.check.is_some() => show_subject_once_compiled(session),
            _ => {}
        }
        document
    }

    /// The name that an edit gives the model, if it changes its `// Title:` line or pastes over an example.
    fn new_title(self, text: &str, before: &str) -> Option<String> {
        let was_example = matches!(*self.origin.read_untracked(), Origin::Example(_));
        let title = match title_in(text) {
            Some(title) => Some(title).filter(|title| Some(title) != title_in(before).as_ref()),
            None => (was_example && is_replacement(before, text)).then(|| "New model".into()),
        };
        title.filter(|title| *title != self.title.get_untracked())
    }

    fn save(self, text: &str, before: &str) {
        let renamed = self.new_title(text, before).map(|title| library::unused_name(&title));
        let title = renamed.unwrap_or_else(|| self.title.get_untracked());
        let id = self.origin.read_untracked().id();
        let (id, name) = match id {
            Some(id) if !self.was_changed_elsewhere(&id) => (id, title),
            _ => {
                let name = library::unused_name(&title);
                if id.is_some() {
                    warn(format!(
                        "“{title}” was changed outside this tab, so this tab’s version is now saved as “{name}”."
                    ));
                }
                let id = library::new_id();
                self.origin.set(Origin::Saved(id.clone()));
                self.stored_text.set_value(None);
                (id, name)
            }
        };
        library::store(&id, Saved::new(name, text));
        if library::fault(&id).is_none() {
            self.stored_text.set_value(Some(text.to_string()));
        }
    }

    fn was_changed_elsewhere(self, id: &str) -> bool {
        match library::stored_record(id) {
            Some(Record::Readable(saved)) => {
                self.stored_text.read_value().as_ref().is_some_and(|text| *text != saved.text)
            }
            Some(Record::Unreadable(_)) => true,
            None => false,
        }
    }

    /// A word or two for beside the title.
    pub fn standing(self) -> &'static str {
        match &*self.origin.read() {
            Origin::Example(_) => "example",
            Origin::Saved(id) if self.fault.get().is_none() && library::load(id).is_some() => "saved",
            Origin::Saved(_) => "not saved",
            Origin::Unsaved => "saved once you edit",
        }
    }

    pub fn shared(self) -> Shared {
        Shared {
            title: self.title.get(),
            text: self.session.text.get().to_string(),
            place: self.session.place(),
            embedded: false,
        }
    }

    pub fn download(self) {
        download(&self.title.get(), "lks", &self.session.text.get());
    }
}
/// Whether an edit kept less than half of the text at its two ends.
fn is_replacement(before: &str, after: &str) -> bool {
    let is_same = |(old, new): &(u8, u8)| old == new;
    let start = before.bytes().zip(after.bytes()).take_while(is_same).count();
    let end = before.bytes().rev().zip(after.bytes().rev()).take_while(is_same).count();
    2 * (start + end) < before.len()
}

fn show_subject_once_compiled(session: Session) {
    Effect::new(move |is_done: Option<bool>| {
        let is_compiled = session.checking.compiled.read().is_some();
        if is_compiled && is_done != Some(true) {
            session.show_subject();
        }
        is_compiled
    });
}
