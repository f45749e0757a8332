//! The errors and warnings in the text, each with the way to its place.

use crate::session::Session;
use crate::ui::Sentence;
use leptos::prelude::*;
use lockstep_engine::base::diagnostic::{Diagnostic, LineIndex, Severity};

const MOST_SHOWN: usize = 20;

/// `on_reveal` runs before the editor is moved to a place, for a page that must first show the editor.
#[component]
pub fn Problems(
    session: Session,
    #[prop(optional)] read_only: bool,
    #[prop(optional)] on_reveal: Option<Callback<()>>,
) -> impl IntoView {
    let diagnostics = session.checking.diagnostics;
    // Between an edit and its compilation, the places are those of the earlier text.
    let outdated = Memo::new(move |_| diagnostics.read().0 != session.text.get());
    let item = move |line: u32, Diagnostic { severity, span, message, help, replacement }| {
        let reveal = move |_| {
            on_reveal.inspect(|callback| callback.run(()));
            request_animation_frame(move || session.editor.select(span));
        };
        let fix = replacement.filter(|_| !read_only).map(|text| {
            let apply = move |_| session.editor.edit([(span, text.clone())]);
            view! { <button class="button small" disabled=outdated on:click=apply>"Fix"</button> }
        });
        view! {
            <li class:warning=severity == Severity::Warning>
                <button class="place" disabled=outdated on:click=reveal>{format!("Line {line}")}</button>
                <p>
                    {(severity == Severity::Warning).then_some("Warning: ")}
                    <Sentence text=message />
                    {help.map(|text| view! { <span class="help"><Sentence text /></span> })}
                </p>
                {fix}
            </li>
        }
    };
    let items = move || {
        let (source, diagnostics) = diagnostics.get();
        let lines = LineIndex::new(&source);
        diagnostics
            .into_iter()
            .take(MOST_SHOWN)
            .map(|problem| item(lines.line(problem.span.start), problem))
            .collect_view()
    };
    view! { <ul class="problems" aria-label="Problems" aria-live="polite">{items}</ul> }
}
