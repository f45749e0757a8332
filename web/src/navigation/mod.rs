//! Which page is showing, and the ways to another.

mod files;
mod history;
mod opening;

pub use files::{FileDrop, open_files};
pub use history::{HistoryEntry, Keeping};
pub use opening::{Opening, Origin};

use crate::catalog::CATALOG;
use crate::library;
use crate::route::{Place, Route, Section, Shared};
use crate::task::TaskSlot;
use crate::ui::warn;
use leptos::prelude::*;
use lockstep_engine::course::exercise::is_exercise;
use wasm_bindgen::JsValue;

#[derive(Clone)]
pub enum Page {
    Loading,
    Playground(Opening),
    Embedded(Shared),
    Course(Section, String),
    /// The text of an exercise that came in a link.
    Exercise(String),
    Trouble(String),
}

/// Any component gets it from [`navigator`].
#[derive(Clone, Copy)]
pub struct Navigator {
    pub page: RwSignal<Page>,
    loading: TaskSlot,
    /// Set by the playground, which handles Back and Forward within its own document. It returns whether it did.
    pub retrace: StoredValue<Option<Callback<(HistoryEntry, Place), bool>>>,
    pub managing_models: RwSignal<bool>,
}

pub fn navigator() -> Navigator {
    expect_context()
}

impl Navigator {
    /// Shows the page of the present address, and follows Back and Forward from then on.
    pub fn start() -> Navigator {
        let navigator = Navigator {
            page: RwSignal::new(Page::Loading),
            loading: TaskSlot::default(),
            retrace: StoredValue::new(None),
            managing_models: RwSignal::new(false),
        };
        provide_context(navigator);
        untrack(|| navigator.follow_address());
        window_event_listener(leptos::ev::popstate, move |_| navigator.follow_address());
        navigator
    }

    /// Opens a document in the playground. Back returns to the present page.
    pub fn open(self, opening: Opening) {
        if let Ok(history) = window().history() {
            let _ = history.push_state(&JsValue::NULL, "");
        }
        self.show(Page::Playground(opening));
    }

    /// Opens `assets/templates/NAME.lks`.
    pub fn open_template(self, name: &'static str, title: &'static str) {
        self.loading.start(async move {
            match CATALOG.read(&format!("templates/{name}.lks")).await {
                Ok(text) => self.open(Opening::unsaved(title, text)),
                Err(message) => warn(message),
            }
        });
    }

    fn show(self, page: Page) {
        self.loading.stop();
        self.retrace.set_value(None);
        self.page.set(page);
        window().scroll_to_with_x_and_y(0.0, 0.0);
    }

    fn follow_address(self) {
        let route = Route::current();
        let entry = HistoryEntry::current();
        if let (Some(retrace), Some(entry)) = (self.retrace.get_value(), entry.clone())
            && retrace.run((entry, route.place()))
        {
            return;
        }
        let is_return = entry.is_some();
        // The address holds the text as it was then, and the library holds it as it is now.
        if let Some((id, saved)) =
            entry.and_then(|entry| entry.model()).and_then(|id| library::load(&id).map(|saved| (id, saved)))
        {
            return self.show(Page::Playground(Opening {
                place: route.place(),
                is_return,
                ..Opening::saved(id, saved)
            }));
        }
        match route {
            Route::Home => match library::models().next() {
                Some((id, saved)) => self.show(Page::Playground(Opening::saved(id, saved))),
                None => self.show_example(CATALOG.first_visit.name.clone(), Place::default(), is_return),
            },
            Route::Example(name, place) => self.show_example(name, place, is_return),
            Route::Shared(shared) if shared.embedded => self.show(Page::Embedded(shared)),
            Route::Shared(shared) if is_exercise(&shared.text) => self.show(Page::Exercise(shared.text)),
            Route::Shared(Shared { title, text, place, .. }) => {
                self.show(Page::Playground(Opening { place, is_return, ..Opening::unsaved(&title, text) }));
            }
            Route::Course(section, path) => self.show(Page::Course(section, path)),
            Route::Broken(message) => self.show(Page::Trouble(message)),
        }
    }

    fn show_example(self, name: String, place: Place, is_return: bool) {
        self.retrace.set_value(None);
        self.loading.start(async move {
            let (title, file) = CATALOG.example(&name);
            self.show(match CATALOG.read(&file).await {
                Ok(text) => Page::Playground(Opening {
                    origin: Origin::Example(name),
                    place,
                    is_return,
                    ..Opening::unsaved(title, text)
                }),
                Err(message) => Page::Trouble(message),
            });
        });
    }
}
