//! Saves a system of the selected check as a file.

use crate::checking::Compiled;
use crate::session::Session;
use crate::ui::{dialect, download, sentence, warn};
use crate::workers::Lane;
use leptos::prelude::*;
use lockstep_engine::Side;
use lockstep_worker::jobs::{Export, Format};
use std::sync::Arc;

/// Saves one side of the selected check, with every interleaving.
pub fn save_system(session: Session, side: Side, format: Format) {
    let (compiled, check) = (session.checking.compiled.get(), session.selected.get());
    let named =
        |compiled: Arc<Compiled>| Some((compiled.outline.checks.get(check)?.question.side_name(side)?, compiled));
    let Some((name, compiled)) = compiled.and_then(named) else { return };
    let reply = Lane::Viewing.ask(&compiled.source, Export { check, side, format, dialect: dialect() });
    // It outlives the menu that it was asked from.
    wasm_bindgen_futures::spawn_local(async move {
        match reply.await {
            Ok((text, notices)) => {
                download(&name, format.extension(), &text);
                if !notices.is_empty() {
                    warn(notices.into_iter().map(sentence).collect::<Vec<_>>().join(" "));
                }
            }
            Err(failure) => warn(sentence(format!("`{name}` cannot be exported: {failure}"))),
        }
    });
}

/// A button for each format of [`save_system`].
#[component]
pub fn ExportButtons(session: Session, side: Side) -> impl IntoView {
    let button = move |format: Format| {
        view! { <button class="button small" title="Download the whole system" on:click=move |_| save_system(session, side, format)>{format.title()}</button> }
    };
    view! { <span class="formats">{Format::ALL.map(button)}</span> }
}
