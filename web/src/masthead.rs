//! The bar at the top of every page.

use crate::catalog::CATALOG;
use crate::library;
use crate::navigation::{Opening, navigator, open_files};
use crate::route::{self, Place, Route, Section};
use crate::ui::{DialectChoice, Icon, Menu, ThemeButton};
use leptos::html;
use leptos::prelude::*;
use web_sys::HtmlInputElement;

const RECENT_MODELS: usize = 12;

/// Its children are the page's own buttons.
#[component]
pub fn Masthead(#[prop(optional)] children: Option<Children>) -> impl IntoView {
    let section = |section: Section| {
        section.has_content().then(|| view! { <a class="button quiet" href=section.address("")>{section.title()}</a> })
    };
    view! {
        <header class="masthead">
            <a class="brand" href=route::home()>{Icon::LOGO.view()} "Lockstep"</a>
            <nav aria-label="Site">
                <Menu label="Examples">{examples()}</Menu>
                <MyModels />
                {section(Section::Lessons)}
                {section(Section::Exercises)}
            </nav>
            <div class="actions">{children.map(|children| children())} {section(Section::Help)} <ThemeButton /></div>
        </header>
    }
}

fn examples() -> impl IntoView {
    let mut topics: Vec<&str> = CATALOG.examples.iter().map(|example| example.topic.as_str()).collect();
    topics.sort_unstable();
    topics.dedup();
    let group = |topic: &'static str| {
        let links = CATALOG.examples.iter().filter(move |example| example.topic == topic).map(|example| {
            view! { <a href=Route::example_address(&example.name, &Place::default())>{example.title.as_str()}</a> }
        });
        ((!topic.is_empty()).then(|| view! { <h2>{topic}</h2> }), links.collect_view())
    };
    view! {
        <a href=Section::Gallery.address("")>"Gallery" <small>"Every example, with its verdicts"</small></a>
        <hr />
        {topics.into_iter().map(group).collect_view()}
    }
}

#[component]
fn MyModels() -> impl IntoView {
    let navigator = navigator();
    let picker = NodeRef::<html::Input>::new();
    let picked = move |event| {
        let input: HtmlInputElement = event_target(&event);
        open_files(navigator, input.files());
        input.set_value("");
    };
    let recent = move || {
        let entry = |(id, saved): (String, library::Saved)| {
            let name = saved.name.clone();
            view! { <button on:click=move |_| navigator.open(Opening::saved(id.clone(), saved.clone()))>{name}</button> }
        };
        (!library::records().is_empty()).then(|| {
            view! {
                <h2>"Saved in this browser"</h2>
                {library::models().take(RECENT_MODELS).map(entry).collect_view()}
                <hr />
                <button on:click=move |_| navigator.managing_models.set(true)>"All models…"<small>"Rename, duplicate, download or delete"</small></button>
            }
        })
    };
    view! {
        <Menu label="My models">
            <button on:click=move |_| navigator.open_template("object", "New model")>"New model"</button>
            <button on:click=move |_| navigator.open_template("drawing", "New drawing")>"New drawing"</button>
            <button on:click=move |_| navigator.open_template("history", "New history")>"New history"</button>
            <button on:click=move |_| picker.get().map_or((), |picker| picker.click())>
                "Open a file…" <small>"Or drop a .lks, .aut or Jepsen file on the page"</small>
            </button>
            <DialectChoice />
            {recent()}
        </Menu>
        <input type="file" hidden multiple accept=".lks,.aut,.txt,.edn,.log" node_ref=picker on:change=picked />
    }
}
