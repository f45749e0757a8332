//! Opens files that are picked or dropped on the page.

use super::{Navigator, Opening, navigator};
use crate::glue;
use crate::ui::{dialect, sentence, warn};
use crate::workers::Lane;
use leptos::ev;
use leptos::prelude::*;
use lockstep_engine::base::limits::MAX_SOURCE_BYTES;
use lockstep_worker::jobs::{Import, ImportedFile};
use wasm_bindgen_futures::JsFuture;
use web_sys::{File, FileList};

/// Several files become one model, so that two `.aut` files can be compared.
pub fn open_files(navigator: Navigator, files: Option<FileList>) {
    let files: Vec<File> =
        files.iter().flat_map(|list| (0..list.length()).filter_map(|index| list.get(index))).collect();
    if files.is_empty() {
        return;
    }
    wasm_bindgen_futures::spawn_local(async move {
        match import(files).await {
            Ok(opening) => navigator.open(opening),
            Err(reason) => warn(reason),
        }
    });
}

async fn import(files: Vec<File>) -> Result<Opening, String> {
    let mut read = Vec::new();
    for file in files {
        let name = file.name();
        let refuse = |reason: String| format!("“{name}” cannot be opened. {}", sentence(reason));
        // UTF-16 takes twice the room.
        if file.size() > 2.0 * MAX_SOURCE_BYTES as f64 {
            return Err(refuse(format!("a model may have at most {} MiB", MAX_SOURCE_BYTES >> 20)));
        }
        let buffer = JsFuture::from(file.array_buffer()).await.map_err(|error| refuse(glue::message(error)))?;
        read.push(ImportedFile { name, bytes: js_sys::Uint8Array::new(&buffer).to_vec() });
    }
    let imported = Lane::Compiling
        .ask("", Import { files: read, dialect: dialect() })
        .await
        .map_err(|failure| failure.to_string())?;
    if !imported.notices.is_empty() {
        warn(imported.notices.into_iter().map(sentence).collect::<Vec<_>>().join(" "));
    }
    Ok(Opening::unsaved(&imported.title, imported.text))
}

/// Makes the whole window a place to drop files.
#[component]
pub fn FileDrop() -> impl IntoView {
    let navigator = navigator();
    let hovering = RwSignal::new(false);
    let has_files =
        |event: &ev::DragEvent| event.data_transfer().is_some_and(|data| data.types().includes(&"Files".into(), 0));
    window_event_listener(ev::dragover, move |event| {
        if has_files(&event) {
            event.prevent_default();
            hovering.set(true);
        }
    });
    window_event_listener(ev::dragleave, move |event| hovering.set(hovering.get() && event.related_target().is_some()));
    window_event_listener(ev::drop, move |event| {
        hovering.set(false);
        if has_files(&event) {
            event.prevent_default();
            open_files(navigator, event.data_transfer().and_then(|data| data.files()));
        }
    });
    view! { <div class="drop-target" hidden=move || !hovering.get()>"Drop a model, a Jepsen history, or two .aut files to compare"</div> }
}
