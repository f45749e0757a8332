//! The tabs and the panel around the views.

use super::{ViewContext, ViewKind};
use crate::glue;
use crate::results::{Actions, VerdictLine};
use crate::session::Session;
use crate::ui::{Glossed, Tabs, afresh, is_one_column, unique_id};
use leptos::html;
use leptos::prelude::*;

/// What a view shows when it has only a sentence to say.
pub fn placeholder(text: impl Into<String>) -> AnyView {
    view! { <div class="placeholder"><p><Glossed text /></p></div> }.into_any()
}

/// What a view shows while it waits for a worker.
pub fn busy(text: &'static str) -> AnyView {
    view! { <div class="placeholder" aria-busy="true"><span class="spinner"></span><p>{text}</p></div> }.into_any()
}

/// The tabs, the selected check's buttons, any more buttons as children, and the view.
#[component]
pub fn ViewCard(session: Session, #[prop(optional)] children: Option<Children>) -> impl IntoView {
    let id = unique_id("view");
    let selected = Signal::derive(move || session.view.get() as usize);
    let on_select = Callback::new(move |index: usize| session.return_to(ViewKind::ALL[index]));
    let card = NodeRef::<html::Section>::new();
    let show_on_phone = move || {
        if untrack(is_one_column) {
            card.try_get_untracked().flatten().inspect(|card| card.scroll_into_view());
        }
    };
    Effect::watch(move || session.asked.track(), move |_, _, _| request_animation_frame(show_on_phone), false);
    // A link that leads into a view is about that view.
    if untrack(|| session.view.get() != ViewKind::default()) {
        request_animation_frame(show_on_phone);
    }
    view! {
        <section class="card view-card" aria-label="The selected check" node_ref=card>
            <VerdictLine session />
            <div class="toolbar">
                <Tabs label="View" panel=id.clone() names=ViewKind::ALL.map(ViewKind::title).to_vec() selected on_select />
                <span class="spacer"></span>
                <Actions session />
                {children.map(|children| children())}
            </div>
            <ViewPanel session id />
        </section>
    }
}

#[component]
pub fn ViewPanel(
    session: Session,
    #[prop(optional)] id: Option<String>,
    #[prop(optional)] embedded: bool,
) -> impl IntoView {
    let kind = Memo::new(move |_| session.view.get());
    let has_errors = Memo::new(move |_| !session.checking.diagnostics.read().1.is_empty());
    let is_deleted = Memo::new(move |_| session.checking.deleted.read().contains(&session.selected.get()));
    let panel = NodeRef::<html::Div>::new();
    let enter = move || _ = panel.try_get_untracked().flatten().inspect(|panel| glue::enter_view(panel));
    // A button that opened the view is gone, and its focus with it, only once the view has been drawn.
    let on_move = move |_: &u32, _: Option<&u32>, _: Option<()>| {
        enter();
        request_animation_frame(enter);
    };
    Effect::watch(move || session.moves.get(), on_move, false);
    let content = move || {
        session.editor.lit.set(Vec::new());
        session.editor.marks.set(Vec::new());
        let (index, kind) = (session.selected.get(), kind.get());
        match session.checking.compiled.get() {
            None if has_errors.get() => placeholder("The checks run once the model has no errors."),
            None => busy("Starting…"),
            Some(compiled) if compiled.runs.is_empty() => placeholder(
                "Nothing is asked yet. Write an object, and it is examined; or add a line such as `check A refines B`.",
            ),
            Some(_) if is_deleted.get() => placeholder("The checks run once the model has no errors."),
            Some(compiled) => {
                untrack(|| super::render(kind, ViewContext::new(session, compiled, index, kind, embedded)))
            }
        }
    };
    view! {
        <div
            class="view-panel"
            class:stale=session.checking.stale
            id=id
            node_ref=panel
            role=if embedded { "group" } else { "tabpanel" }
            tabindex="0"
            aria-label=move || kind.get().title()
            data-view=move || kind.get().title().to_lowercase()
        >
            {move || afresh(content())}
        </div>
    }
}
