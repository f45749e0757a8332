//! The frame around the views.

use super::{ViewContext, ViewKind};
use crate::results::Actions;
use crate::session::Session;
use crate::ui::{Glossed, Tabs, afresh, unique_id};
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
    let on_select = Callback::new(move |index: usize| session.open_view(ViewKind::ALL[index], String::new()));
    view! {
        <section class="card view-card" aria-label="The selected check">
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
    let content = move || {
        session.editor.lit.set(Vec::new());
        session.editor.marks.set(Vec::new());
        let (index, kind) = (session.selected.get(), kind.get());
        match session.checking.compiled.get() {
            None if has_errors.get() => placeholder("The checks run once the model has no errors."),
            None => busy("Starting…"),
            Some(compiled) if compiled.runs.is_empty() => {
                placeholder("Nothing is asked yet. Add a line such as `check Mine refines Spec under Calls`.")
            }
            Some(compiled) => untrack(|| {
                let context = ViewContext::new(session, compiled, index, kind, embedded);
                (super::render(kind, context), (kind == ViewKind::Why).then(|| notes(context))).into_any()
            }),
        }
    };
    view! {
        <div
            class="view-panel"
            class:stale=session.checking.stale
            id=id
            role=if embedded { "group" } else { "tabpanel" }
            tabindex="0"
            aria-label=move || kind.get().title()
            data-view=move || kind.get().title().to_lowercase()
        >
            {move || afresh(content())}
        </div>
    }
}

/// What qualifies the verdict, such as the workload that a success speaks for.
fn notes(context: ViewContext) -> impl IntoView {
    let notes = move || context.report.get().map(|report| report.notes.clone()).unwrap_or_default();
    view! {
        <div class="verdict-notes">{move || notes().into_iter().map(|text| view! { <p><Glossed text /></p> }).collect_view()}</div>
    }
}
