//! One check in one view, without the rest of the playground: in a frame on another site, or in a lesson.

use crate::editor::CodeEditor;
use crate::glue;
use crate::results::{Problems, SelectedResult};
use crate::route::{Place, Shared, ViewKind};
use crate::session::Session;
use crate::task::spawn_scoped;
use crate::ui::Icon;
use crate::views::ViewPanel;
use leptos::html;
use leptos::prelude::*;
use lockstep_engine::diagnostic::Span;
use lockstep_engine::report::Question;
use lockstep_engine::syntax::parse;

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
    let away = Memo::new(move |_| session.view.get() != home.view);
    let back = format!("Back to {}", ViewKind::title(home.view));
    let go_back = Callback::new(move |()| session.restore(home.clone()));
    let code = RwSignal::new(show_code);
    Effect::new(move || {
        if let Some(start) = subject(session).filter(|_| code.get()) {
            request_animation_frame(move || session.editor.scroll_to(start));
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
                <button class="button small" aria-pressed=move || code.get().to_string() on:click=move |_| code.set(!code.get())>"Code"</button>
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

/// Where the object or system that the check is about is declared; reactive.
fn subject(session: Session) -> Option<Span> {
    let compiled = session.checking.compiled.get()?;
    let (Question::Relates { left: spelled, .. } | Question::Client { object: spelled, .. }) =
        &compiled.outline.checks.get(session.selected.get())?.question;
    let (wanted, (file, _)) = (spelled.split(['(', ' ']).next()?, parse(&compiled.source));
    let mut names =
        file.objects.iter().map(|object| &object.name).chain(file.systems.iter().map(|system| &system.name));
    names.find(|name| name.text == wanted).map(|name| name.span)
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
