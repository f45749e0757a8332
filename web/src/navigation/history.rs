//! What the page stores in the browser's history.

use crate::library;
use leptos::prelude::window;
use serde::{Deserialize, Serialize};

/// The state that is stored with an entry of the browser's history. Unlike the address, a link cannot set it.
#[derive(Clone, Serialize, Deserialize)]
pub struct HistoryEntry {
    /// An id that is new each time a model is opened.
    pub opening: String,
    pub keeping: Keeping,
}

/// Where to find the latest text, which may be newer than the one in the address.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub enum Keeping {
    Unedited,
    Stored(String),
    InMemory(String),
}

impl HistoryEntry {
    pub fn current() -> Option<HistoryEntry> {
        serde_wasm_bindgen::from_value(window().history().ok()?.state().ok()?).ok()
    }

    /// The model in the library that holds the latest text. One that was only in memory is gone after a reload.
    pub fn model(&self) -> Option<String> {
        match &self.keeping {
            Keeping::Unedited => None,
            Keeping::Stored(id) => Some(id.clone()),
            Keeping::InMemory(id) => library::fault(id).map(|_| id.clone()),
        }
    }
}
