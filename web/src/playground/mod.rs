//! The main page: the text or the drawing on the left, and the results and the views on the right.

mod address;
mod document;
mod export;
mod share;
mod splitter;

use crate::draw::{DrawPane, is_drawn};
use crate::editor::CodeEditor;
use crate::masthead::Masthead;
use crate::navigation::Opening;
use crate::results::{Problems, Results};
use crate::route::title_in;
use crate::storage::Fault;
use crate::ui::{Icon, Tabs};
use crate::views::ViewCard;
use document::Document;
use export::ExportMenu;
use leptos::prelude::*;
use share::ShareButton;
use splitter::Splitter;

#[component]
pub fn Playground(opening: Opening) -> impl IntoView {
    let hint = RwSignal::new(opening.hint);
    let hinted_model = title_in(&opening.text);
    let document = Document::open(opening);
    let session = document.session;
    let hint_applies = Memo::new(move |_| title_in(&session.text.read()) == hinted_model);
    address::keep_in_step(document);
    Effect::new(move || leptos::prelude::document().set_title(&format!("{} · Lockstep", document.title.get())));

    let split = RwSignal::new(splitter::USUAL);
    let enlarged = RwSignal::new(false);
    let toggle_enlarged = move |_| {
        enlarged.set(!enlarged.get());
        split.set(if enlarged.get() { split.get().min(splitter::NARROW) } else { splitter::USUAL });
    };
    let hint_banner = move |text: &'static str| {
        view! {
            <aside class="callout" aria-label="Where to start">
                <p>{text}</p>
                <button class="button quiet square small" aria-label="Dismiss" on:click=move |_| hint.set(None)>{Icon::CROSS.view()}</button>
            </aside>
        }
    };
    view! {
        <div class="page fills-window">
            <Masthead><ExportMenu document /><ShareButton document /></Masthead>
            {move || document.fault.get().map(|fault| saving_failed(document, fault))}
            <main class="workbench" style=move || format!("--split: {}%", split.get())>
                <h1 class="visually-hidden">{document.title}</h1>
                <div class="column">
                    {move || hint.get().filter(|_| hint_applies.get()).map(hint_banner)}
                    <SourceCard document />
                </div>
                <Splitter split />
                <div class="column">
                    <Results session folded=enlarged />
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

#[component]
fn SourceCard(document: Document) -> impl IntoView {
    let session = document.session;
    let drawing = RwSignal::new(is_drawn(&session.text.get_untracked()));
    let is_drawing = Memo::new(move |_| drawing.get());
    let selected = Signal::derive(move || usize::from(drawing.get()));
    view! {
        <section class="card source-card" class:drawing=drawing aria-label="The model">
            <div class="toolbar">
                <Tabs label="Edit as" panel="source".into() names=vec!["Code", "Draw"] selected on_select=Callback::new(move |tab| drawing.set(tab == 1)) />
                <p class="document-name"><strong>{document.title}</strong> " · " {move || document.standing()}</p>
            </div>
            <div class="source-pane" id="source" role="tabpanel" aria-label=move || if drawing.get() { "Draw" } else { "Code" }>
                // The editor stays while hidden, since it holds the undo history of the drawing too.
                <div class="source-pane" hidden=drawing><CodeEditor handle=session.editor checking=session.checking /></div>
                {move || is_drawing.get().then(|| view! { <DrawPane session /> })}
            </div>
            <Problems session on_reveal=Callback::new(move |()| drawing.set(false)) />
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
