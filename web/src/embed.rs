//! One check in one view, without the rest of the playground: in a frame on another site, or in a lesson.

use crate::editor::CodeEditor;
use crate::glue;
use crate::results::{Problems, SelectedResult};
use crate::route::{Place, Shared, ViewKind};
use crate::session::Session;
use crate::task::{sleep, spawn_scoped};
use crate::ui::Icon;
use crate::views::ViewPanel;
use leptos::html;
use leptos::prelude::*;
use std::time::Duration;

/// It does no work until it is scrolled near, and shares the page's workers with every other.
#[component]
pub fn Embed(
    title: String,
    text: String,
    place: Place,
    /// Whether the code starts out shown beside the view.
    #[prop(optional)]
    show_code: bool,
) -> impl IntoView {
    let frame = NodeRef::<html::Div>::new();
    let near = RwSignal::new(false);
    Effect::new(move || {
        if let Some(frame) = frame.get() {
            spawn_scoped(async move {
                glue::nearly_in_sight(&frame).await;
                near.set(true);
            });
        }
    });
    let live = move || untrack(|| live(title.clone(), Session::for_one_check(&text, place.clone()), show_code));
    view! { <div class="embed card" node_ref=frame>{move || near.get().then(&live)}</div> }
}

fn live(title: String, session: Session, show_code: bool) -> AnyView {
    let home = session.place();
    let key = format!("{:?} {} {}", home.check, home.view.title(), session.text.get());
    if let Some(left) = session.resume(move || key.clone()) {
        session.restore(left);
    }
    let away = Memo::new(move |_| session.view.get() != home.view);
    let back = format!("Back to {}", ViewKind::title(home.view));
    let go_back = Callback::new(move |()| session.return_to(home.view));
    let code = RwSignal::new(show_code);
    Effect::new(move || {
        if code.get() && session.checking.compiled.read().is_some() {
            spawn_scoped(async move {
                // The editor is made by an effect that has yet to run.
                sleep(Duration::ZERO).await;
                session.show_subject();
            });
        }
    });
    let link = move || {
        let shared = Shared {
            title: title.clone(),
            text: session.text.get().to_string(),
            place: session.place(),
            embedded: false,
        };
        shared.link().ok()
    };
    view! {
        <div class="toolbar">
            <SelectedResult session />
            <div class="row embed-actions">
                {move || away.get().then(|| view! { <button class="button small" on:click=move |_| go_back.run(())>{back.clone()}</button> })}
                <button class="button small code-toggle" aria-pressed=move || code.get().to_string() on:click=move |_| code.set(!code.get())>"Code"</button>
                <a class="button small" href=link target="_blank" rel="noopener">"Open in Lockstep" {Icon::OUTSIDE.view()}</a>
            </div>
        </div>
        <div class="embed-body">
            {move || code.get().then(|| view! { <CodeEditor handle=session.editor checking=session.checking read_only=true /> })}
            <ViewPanel session embedded=true />
        </div>
        <Problems session read_only=true />
    }
    .into_any()
}

#[component]
pub fn EmbeddedPage(shared: Shared) -> impl IntoView {
    let Shared { title, text, place, .. } = shared;
    document().set_title(&format!("{title} · Lockstep"));
    view! {
        <main class="embedded-page">
            <h1 class="visually-hidden">{title.clone()}</h1>
            <Embed title text place />
        </main>
    }
}
