//! Saves the picture that Graph shows.

use super::picture::Picture;
use crate::ui::{Icon, download, sentence, warn};
use crate::views::ViewContext;
use crate::views::export::save_system;
use leptos::prelude::*;
use lockstep_engine::Side;
use lockstep_engine::explain::figure::graph;
use lockstep_worker::jobs::Format;
use std::sync::Arc;

/// `.aut` is for other checkers, so it holds the whole system, and only a check between two systems has it.
pub fn buttons(context: ViewContext, picture: Arc<Picture>) -> AnyView {
    let (question, side) = (context.check().question, picture.position.side);
    let name = question.side_name(side).unwrap_or_default();
    let button = |format: Format| {
        let (picture, name) = (picture.clone(), name.clone());
        let save = move |_| match format {
            Format::Aut => save_system(context.session(), side, format),
            _ => wasm_bindgen_futures::spawn_local(save_picture(picture.clone(), name.clone(), format)),
        };
        let title = if format == Format::Aut { "Download the whole system" } else { "Download this picture" };
        view! { <button class="button small" title=title on:click=save>{Icon::DOWNLOAD.view()}{format.title()}</button> }
    };
    let has_aut = question.side_name(Side::Right).is_some();
    let formats = Format::ALL.into_iter().filter(|format| has_aut || *format != Format::Aut);
    view! { <span class="formats">{formats.map(button).collect_view()}</span> }.into_any()
}

async fn save_picture(picture: Arc<Picture>, name: String, format: Format) {
    let text = match format {
        Format::Svg => picture.diagram.to_svg(),
        Format::Tikz => match graph::too_large_for_tex(&picture.system) {
            Some(reason) => return warn(sentence(reason)),
            None => picture.on_paper().await.to_tikz(),
        },
        Format::Dot | Format::Aut => graph::dot(&picture.system, &[]),
    };
    download(&name, format.extension(), &text);
}
