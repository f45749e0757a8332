//! The main page: the text or the drawing on the left, and the results and the views on the right.

mod address;
mod document;
mod export;
mod share;
mod splitter;
mod still;

use crate::catalog::CATALOG;
use crate::draw::{DrawPane, is_drawn};
use crate::editor::CodeEditor;
use crate::masthead::Masthead;
use crate::navigation::{Opening, Origin};
use crate::results::{Problems, Results, VerdictLine};
use crate::route::Section;
use crate::storage::Fault;
use crate::ui::{Icon, Tabs};
use crate::views::ViewCard;
use document::Document;
use export::ExportMenu;
use leptos::prelude::*;
use share::ShareButton;
use splitter::Splitter;

const SOURCE_TABS: [&str; 2] = ["Code", "Draw"];

#[component]
pub fn Playground(opening: Opening) -> impl IntoView {
    let is_first_visit = opening.origin == Origin::Example(CATALOG.first_visit.name.clone());
    let document = Document::open(opening);
    let session = document.session;
    address::keep_in_step(document);
    Effect::new(move || leptos::prelude::document().set_title(&format!("{} · Lockstep", document.title.get())));

    let split = RwSignal::new(splitter::USUAL);
    let enlarged = RwSignal::new(false);
    let toggle_enlarged = move |_| {
        enlarged.set(!enlarged.get());
        split.set(if enlarged.get() { split.get().min(splitter::NARROW) } else { splitter::USUAL });
    };
    view! {
        <div class="page fills-window">
            <Masthead><ExportMenu document /><ShareButton document /></Masthead>
            {is_first_visit.then(welcome)}
            {move || document.fault.get().map(|fault| saving_failed(document, fault))}
            <main class="workbench" style=move || format!("--split: {}%", split.get())>
                <h1 class="visually-hidden">{document.title}</h1>
                <div class="column">
                    <SourceCard document />
                </div>
                <Splitter split />
                <div class="column">
                    <Results session wants_room=enlarged />
                    <ViewCard session>
                        <button
                            class="button quiet square small wide-only"
                            aria-label="Enlarge the view"
                            title="Enlarge the view"
                            aria-pressed=move || enlarged.get().to_string()
                            on:click=toggle_enlarged
                        >
                            {Icon::ENLARGE.view()}
                        </button>
                    </ViewCard>
                </div>
            </main>
        </div>
    }
}

/// One line that says what this site is.
fn welcome() -> impl IntoView {
    let first = &CATALOG.first_visit;
    view! {
        <aside class="welcome" aria-label="Where to start">
            {first.tagline.as_str()} " " <a href=Section::Lessons.address(&first.lesson)>"New here? Lesson 1"</a>
        </aside>
    }
}

#[component]
fn SourceCard(document: Document) -> impl IntoView {
    let session = document.session;
    let (tab, starts_drawn) = (session.field("source tab"), is_drawn(&session.text.get_untracked()));
    let drawing = Memo::new(move |_| if tab.read().is_empty() { starts_drawn } else { *tab.read() == SOURCE_TABS[1] });
    let show = move |index: usize| tab.set(SOURCE_TABS[index].into());
    let selected = Signal::derive(move || usize::from(drawing.get()));
    let examine = move |event: web_sys::CustomEvent| session.examine(event.detail().as_string());
    view! {
        <section class="card source-card" class:drawing=drawing aria-label="The model">
            <div class="toolbar">
                <Tabs label="Edit as" panel="source".into() names=SOURCE_TABS.to_vec() selected on_select=Callback::new(show) />
                <p class="document-name"><strong>{document.title}</strong> " · " {move || document.standing()}</p>
            </div>
            <div class="source-pane" id="source" role="tabpanel" aria-label=move || if drawing.get() { "Draw" } else { "Code" }>
                // The editor stays while hidden, since it holds the undo history of the drawing too.
                <div class="source-pane" hidden=drawing on:examine=examine><CodeEditor handle=session.editor checking=session.checking /></div>
                {move || drawing.get().then(|| view! { <DrawPane session /> })}
            </div>
            <Problems session on_reveal=Callback::new(move |()| show(0)) />
            {move || drawing.get().then(|| view! { <VerdictLine session /> })}
        </section>
    }
}

fn saving_failed(document: Document, fault: Fault) -> impl IntoView {
    let cause = match fault {
        Fault::Blocked => "This model is not saved: the browser blocks storage. Download it to keep it.",
        Fault::Full => {
            "Your latest changes are not saved: the browser’s storage is full. Download the model, or delete others."
        }
    };
    view! {
        <div class="callout warning" role="alert">
            <p>{cause}</p>
            <button class="button small" on:click=move |_| document.download()>{Icon::DOWNLOAD.view()} "Download"</button>
        </div>
    }
}
