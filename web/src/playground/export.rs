//! The ways in which a model leaves the page as a file.

use super::document::Document;
use super::still::Still;
use crate::course::SetExercise;
use crate::session::Session;
use crate::task::TaskSlot;
use crate::ui::{DialectChoice, Dialog, Menu, download, warn};
use crate::views::ExportButtons;
use crate::{glue, route};
use leptos::prelude::*;
use lockstep_engine::Side;

#[component]
pub fn ExportMenu(document: Document) -> impl IntoView {
    let (exporting, setting) = (TaskSlot::default(), RwSignal::new(false));
    let single_file = move |_| {
        let (shared, still) = (document.shared(), glue::to_js(&Still::of(document)));
        exporting.start(async move {
            let packed = async {
                glue::single_file(&shared.title, &shared.fragment()?, &route::site(), still)
                    .await
                    .map_err(glue::message)
            };
            match packed.await {
                Ok(page) => download(&shared.title, "html", &page.as_string().unwrap_or_default()),
                Err(reason) => warn(format!("The file could not be made: {reason}")),
            }
        });
    };
    view! {
        <Menu label="Export">
            <button on:click=move |_| document.download()>"The model" <small>"Its text, as a .lks file"</small></button>
            <button on:click=single_file>"One HTML file" <small>"This page, live, to open with no network"</small></button>
            <button on:click=move |_| setting.set(true)>"An exercise…" <small>"From the selected check, as a link for students"</small></button>
            {systems(document.session)}
        </Menu>
        <Dialog title="Set an exercise" open=setting><SetExercise session=document.session /></Dialog>
    }
}

/// A row of buttons for each system of the selected check.
fn systems(session: Session) -> Option<impl IntoView> {
    let compiled = session.checking.compiled.get()?;
    let question = &compiled.outline.checks.get(session.selected.get())?.question;
    let row = |side, name| view! { <div class="export-row"><span>{name}</span><ExportButtons session side /></div> };
    let (left, right) = (question.side_name(Side::Left)?, question.side_name(Side::Right)?);
    Some(
        view! { <hr /> <h2>"The whole systems of the selected check"</h2> {row(Side::Left, left)} {row(Side::Right, right)} <DialectChoice /> },
    )
}
