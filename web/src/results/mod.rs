//! The list of results, and what can be done with the selected one.

mod actions;
mod bounds;
mod problems;
mod row;

pub use actions::Actions;
pub use problems::Problems;

use crate::checking::{Compiled, Status};
use crate::session::Session;
use crate::ui::{Sentence, announce, move_focus};
use leptos::prelude::*;
use leptos::{ev, html};
use lockstep_engine::report::{CheckInfo, Question};
use row::{Row, Wording};
use std::sync::Arc;

#[component]
pub fn Results(session: Session, #[prop(into, default = false.into())] folded: Signal<bool>) -> impl IntoView {
    let checking = session.checking;
    let list = NodeRef::<html::Ul>::new();
    let on_key = move |event: ev::KeyboardEvent| {
        let by = match event.key().as_str() {
            "ArrowDown" => 1,
            "ArrowUp" => -1,
            _ => return,
        };
        if let Some(button) = list.get().and_then(|list| move_focus(&list, "button.verdict", by)) {
            event.prevent_default();
            button.click();
        }
    };
    let any = Memo::new(move |_| checking.compiled.read().as_ref().is_some_and(|compiled| !compiled.runs.is_empty()));
    let busy = Memo::new(move |_| {
        checking
            .compiled
            .get()
            .map_or(0, |compiled| compiled.runs.iter().filter(|run| run.status.read().is_busy()).count())
    });
    let broken = Memo::new(move |_| {
        let (tried, compiled) = (checking.diagnostics.read().0.clone(), checking.compiled.get());
        checking.stale.get() && compiled.is_some_and(|compiled| compiled.source != tried)
    });
    Effect::new(move || {
        if let Some(compiled) = checking.compiled.get().filter(|_| busy.get() == 0) {
            announce(summary(&compiled));
            crate::glue::load_the_rest();
        }
    });
    // The line with "Stop all" pushes the view down, so it appears only during a long search.
    let crowded = Memo::new(move |_| {
        let is_long =
            |status: &Status| matches!(status, Status::Running(progress) if progress.states > row::MANY_STATES);
        busy.get() > 1
            && checking
                .compiled
                .get()
                .is_some_and(|compiled| compiled.runs.iter().any(|run| is_long(&run.status.read())))
    });
    view! {
        <section class="card results-card" class:folded=folded aria-label="Results" hidden=move || !any.get()>
            <ul class="results" class:stale=checking.stale aria-busy=move || (busy.get() > 0).to_string() node_ref=list on:keydown=on_key>
                {move || checking.compiled.get().map(|compiled| rows(session, &compiled))}
            </ul>
            <p class="results-note" hidden=move || !broken.get()>"These results are for the last text without errors."</p>
            <p class="results-note" hidden=move || !crowded.get()>
                {move || format!("{} checks to go", busy.get())}
                <button class="button small" on:click=move |_| checking.stop_all()>"Stop all"</button>
            </p>
        </section>
    }
}

/// The selected check's row alone.
#[component]
pub fn SelectedResult(session: Session) -> impl IntoView {
    let row = move || {
        let (compiled, index) = (session.checking.compiled.get()?, session.selected.get());
        (index < compiled.runs.len()).then(|| view! { <Row session compiled index wording=Wording::Headline /> })
    };
    view! { <ul class="results" aria-live="polite">{row}</ul> }
}

/// Neighbouring checks that ask for one number of one client share a line, so that the objects compare at a glance.
fn rows(session: Session, compiled: &Arc<Compiled>) -> Vec<AnyView> {
    let row = |index, wording| view! { <Row session compiled=compiled.clone() index wording /> }.into_any();
    let checks: Vec<_> = compiled.outline.checks.iter().map(number_asked).enumerate().collect();
    let line = |group: &[(usize, Option<(&str, String)>)]| match group {
        [(first, Some((_, question))), _, ..] => {
            let arrow = |index| (index != *first).then(|| view! { <li class="arrow" aria-hidden="true">"→"</li> });
            view! {
                <li class="comparison">
                    <ul>{group.iter().map(|&(index, _)| (arrow(index), row(index, Wording::Object))).collect_view()}</ul>
                    <span class="headline remark"><Sentence text=question.clone() /></span>
                </li>
            }
            .into_any()
        }
        _ => row(group[0].0, Wording::Headline),
    };
    checks.chunk_by(|(_, one), (_, next)| one.is_some() && one == next).map(line).collect()
}

/// The client and the question in words, for a check whose answer is a number.
fn number_asked(check: &CheckInfo) -> Option<(&str, String)> {
    let Question::Client { client, query, formula, .. } = &check.question else { return None };
    Some((client, query.quantity(formula, "`")?))
}

fn summary(compiled: &Compiled) -> String {
    let headlines = compiled.runs.iter().zip(&compiled.outline.checks).map(|(run, check)| {
        match run.status.read_untracked().report() {
            Some(report) => report.headline.replace('`', ""),
            None => format!("No answer to {}", check.text),
        }
    });
    headlines.collect::<Vec<_>>().join(". ")
}
