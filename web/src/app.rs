//! The root component, which draws the page that the navigator has chosen.

use crate::course::{CoursePage, HandedExercise};
use crate::embed::EmbeddedPage;
use crate::library::{self, ManageModels};
use crate::masthead::Masthead;
use crate::navigation::{FileDrop, Navigator, Page};
use crate::playground::Playground;
use crate::ui::{Definition, Dialog, Notices, apply_stored_theme};
use leptos::prelude::*;

#[component]
pub fn App() -> impl IntoView {
    apply_stored_theme();
    crate::workers::measure_device();
    let navigator = Navigator::start();
    let embedded = matches!(*navigator.page.read_untracked(), Page::Embedded(_));
    if !embedded {
        library::watch();
    }
    let page = move || match navigator.page.get() {
        Page::Loading => ().into_any(),
        Page::Playground(opening) => view! { <Playground opening /> }.into_any(),
        Page::Embedded(shared) => view! { <EmbeddedPage shared /> }.into_any(),
        Page::Course(section, path) => view! { <CoursePage section path /> }.into_any(),
        Page::Exercise(text) => view! { <HandedExercise text /> }.into_any(),
        Page::Trouble(message) => view! { <Trouble message /> }.into_any(),
    };
    view! {
        {move || crate::ui::afresh(page())}
        {(!embedded).then(|| view! { <FileDrop /> })}
        <Dialog title="My models" open=navigator.managing_models><ManageModels /></Dialog>
        <Definition />
        <Notices />
    }
}

/// The page for an address that leads nowhere.
#[component]
pub fn Trouble(message: String) -> impl IntoView {
    document().set_title("Lockstep");
    view! {
        <div class="page fills-window">
            <Masthead />
            <main class="placeholder spacer">
                <h1>"This link cannot be opened"</h1>
                <p role="alert">{message}</p>
                <a class="button primary" href="#/">"Go to the playground"</a>
            </main>
        </div>
    }
}
