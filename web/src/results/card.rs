//! The findings of an examination, as one card.

use super::row::sign;
use crate::checking::Started;
use crate::session::Session;
use crate::ui::{Sentence, announce};
use leptos::prelude::*;
use lockstep_engine::check::report::Verdict;
use lockstep_engine::explain::card::{Card, Line, Mark};

/// While it `folds`, only the selected line is in sight.
#[component]
pub fn FindingsCard(session: Session, folds: Signal<bool>) -> impl IntoView {
    let started = session.checking.examining.started;
    let part = move |of: fn(&Started) -> Option<String>| Memo::new(move |_| started.read().as_ref().and_then(of));
    let (object, failure) = (part(|it| Some(it.object.clone())), part(|it| it.failure.clone()));
    let is = move |test: fn(&Started) -> bool| Memo::new(move |_| started.read().as_ref().is_some_and(test));
    let (is_busy, has_checks) = (is(Started::is_busy), is(|it| it.has_checks));
    let can_keep = is(|it| it.findings.as_ref().is_some_and(|findings| !findings.addition.is_empty()));
    // After an edit, the last card stays until the next has its first findings.
    let card = Memo::new(move |before: Option<&Option<Card>>| {
        let started = started.read();
        let started = started.as_ref()?;
        let last = before.cloned().flatten().filter(|card| card.object == started.object && started.failure.is_none());
        started.findings.as_ref().map(|findings| findings.card.clone()).or(last)
    });
    Effect::new(move || {
        if let Some(card) = card.get().filter(|_| !is_busy.get()) {
            announce(card.to_text(|verdict, _| verdict.as_str().into()));
        }
    });
    let lines = Memo::new(move |_| card.get().map(|card| card.lines).unwrap_or_default());
    let notes = Memo::new(move |_| card.get().map(|card| card.notes).unwrap_or_default());
    let line_at = move |at: usize| {
        let own = Memo::new(move |_| lines.read().get(at).cloned());
        move || own.get().map(|own| line(session, own, is_busy))
    };
    let is_unfolded = RwSignal::new(false);
    Effect::watch(move || session.asked.track(), move |_, _, _| is_unfolded.set(false), false);
    view! {
        <section class="card findings" class:folded=move || folds.get() && !is_unfolded.get() aria-label="Findings" aria-busy=move || is_busy.get().to_string()>
            <header>
                <h2>{object}</h2>
                <span class="remark">{move || card.get().map(|card| view! { <Sentence text=card.against /> })}</span>
                <span class="spinner" hidden=move || !is_busy.get() title="Trying larger workloads"></span>
                <span class="spacer"></span>
                <button class="button quiet small" hidden=move || !folds.get() aria-expanded=move || is_unfolded.get().to_string() on:click=move |_| is_unfolded.set(!is_unfolded.get())>
                    {move || if is_unfolded.get() { "Fold" } else { "All findings" }}
                </button>
                <button class="button quiet small" hidden=move || !has_checks.get() on:click=move |_| session.examine(None)>"Back to the checks"</button>
                <button
                    class="button small"
                    title="Add the workloads and checks to the model, where you can change them"
                    disabled=move || !can_keep.get() || session.checking.stale.get()
                    on:click=move |_| session.keep_findings()
                >
                    "Write as checks"
                </button>
            </header>
            <div class="findings-body" class:stale=session.checking.stale>
                <ul><For each=move || 0..lines.read().len() key=|at| *at children=line_at /></ul>
                <div class="findings-notes">
                    {move || failure.get().map(|text| view! { <p role="alert"><Sentence text /></p> })}
                    {move || notes.get().into_iter().map(|(text, check)| note(session, text, check)).collect_view()}
                </div>
            </div>
        </section>
    }
}

fn line(session: Session, line: Line, is_busy: Memo<bool>) -> impl IntoView {
    let checks: Vec<usize> = line.marks.iter().map(|mark| mark.check).collect();
    let last = checks.last().copied().unwrap_or_default();
    let mark = move |Mark { verdict, words, check }| {
        let symbol = move || match verdict {
            Verdict::Unknown if is_busy.get() => view! { <span class="spinner"></span> }.into_any(),
            Verdict::Value => "#".into_any(),
            verdict => sign(verdict),
        };
        let choose = move |event: leptos::ev::MouseEvent| {
            event.stop_propagation();
            session.select_finding(check);
        };
        view! {
            <button
                class="finding"
                data-finding=words.clone()
                data-verdict=verdict.as_str()
                aria-label=format!("{words}: {}", verdict.as_str())
                aria-current=move || (session.selected.get() == check).to_string()
                on:click=choose
            >
                <span class=format!("verdict {}", verdict.as_str())>{symbol}</span>
                {words.clone()}
            </button>
        }
    };
    view! {
        <li class:selected=move || checks.contains(&session.selected.get()) on:click=move |_| session.select_finding(last)>
            <span class="marks">{line.marks.into_iter().map(mark).collect_view()}</span>
            <span class="remark"><Sentence text=line.remark /></span>
        </li>
    }
}

fn note(session: Session, text: String, check: Option<usize>) -> impl IntoView {
    let why = check.map(
        |check| view! { " " <button class="link" on:click=move |_| session.select_finding(check)>"See why"</button> },
    );
    view! { <p><Sentence text />{why}</p> }
}
