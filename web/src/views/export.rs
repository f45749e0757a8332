//! Saves a system of the selected check as a file.

use crate::session::Session;
use crate::ui::{download, sentence, warn};
use crate::workers::Lane;
use leptos::prelude::*;
use lockstep_engine::Side;
use lockstep_worker::jobs::{Export, Format, side_name};

/// Saves one side of the selected check, with every interleaving, in any of the formats.
#[component]
pub fn ExportButtons(session: Session, side: Side) -> impl IntoView {
    let export = move |format: Format| {
        let (compiled, check) = (session.checking.compiled.get()?, session.selected.get());
        let name = side_name(&compiled.outline.checks.get(check)?.question, side)?;
        let reply = Lane::Viewing.ask(&compiled.source, Export { check, side, format });
        // It outlives the menu that it was asked from.
        wasm_bindgen_futures::spawn_local(async move {
            match reply.await {
                Ok((text, notices)) => {
                    download(&name, format.extension(), &text);
                    notices.into_iter().map(sentence).for_each(warn);
                }
                Err(failure) => warn(sentence(format!("`{name}` cannot be exported: {failure}"))),
            }
        });
        Some(())
    };
    let button = move |format: Format| {
        view! { <button class="button small" title="Download the whole system" on:click=move |_| export(format).unwrap_or(())>{format.title()}</button> }
    };
    view! { <span class="formats">{Format::ALL.map(button)}</span> }
}
