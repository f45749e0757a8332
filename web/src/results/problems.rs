//! The errors and warnings in the text, each with the way to its place.

use crate::session::Session;
use crate::task::TaskSlot;
use crate::ui::{Sentence, sentence, warn};
use crate::workers::Lane;
use leptos::prelude::*;
use lockstep_engine::base::diagnostic::{Diagnostic, LineIndex, Severity};
use lockstep_engine::base::fix::Problem;
use lockstep_worker::jobs::FixAll;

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
    let item = move |line: u32, Problem { diagnostic: Diagnostic { severity, span, message, help, .. }, fix }| {
        let reveal = move |_| {
            on_reveal.inspect(|callback| callback.run(()));
            request_animation_frame(move || session.editor.select(span));
        };
        let fix = (!fix.is_empty() && !read_only).then(|| {
            let apply = move |_| {
                session.checking.is_hurried.set_value(true);
                session.editor.edit(fix.iter().map(|edit| (edit.span, edit.text.clone())));
            };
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
            .map(|problem| item(lines.line(problem.diagnostic.span.start), problem))
            .collect_view()
    };
    let mending = TaskSlot::default();
    let fix_all = move |_| {
        let before = session.text.get_untracked();
        mending.start(async move {
            match Lane::Compiling.ask(&before, FixAll).await {
                Ok(after) if session.text.get_untracked() == before => {
                    session.checking.is_hurried.set_value(true);
                    session.editor.rewrite(&after);
                }
                Ok(_) => {}
                Err(failure) => warn(sentence(failure)),
            }
        });
    };
    let heading = move || {
        let (_, problems) = &*diagnostics.read();
        let errors = || problems.iter().filter(|problem| problem.diagnostic.severity == Severity::Error);
        let (all, fixable) = (errors().count(), errors().filter(|problem| !problem.fix.is_empty()).count());
        let text = if fixable == all {
            format!("{all} errors, each with a fix")
        } else {
            format!("{all} errors, {fixable} with a fix")
        };
        (fixable > 1 && !read_only).then(|| view! {
            <li class="fix-all"><p>{text}</p><button class="button small primary" disabled=outdated on:click=fix_all>"Fix all"</button></li>
        })
    };
    view! { <ul class="problems" aria-label="Problems" aria-live="polite">{heading}{items}</ul> }
}
