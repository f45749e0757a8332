//! The list of results, and what can be done with the selected one.

mod actions;
mod bounds;
mod card;
mod problems;
mod row;

pub use actions::Actions;
pub use problems::Problems;
pub use row::headline;

use crate::checking::{Compiled, Status};
use crate::session::Session;
use crate::ui::{Icon, Sentence, announce, is_one_column, move_focus};
use card::FindingsCard;
use leptos::prelude::*;
use leptos::{ev, html};
use lockstep_engine::base::question::{CheckInfo, Question};
use row::{Row, Wording};
use std::sync::Arc;

/// The list folds to its selected row while the view is one to take steps in, or while `wants_room`.
#[component]
pub fn Results(session: Session, #[prop(into, default = false.into())] wants_room: Signal<bool>) -> impl IntoView {
    let checking = session.checking;
    let list = NodeRef::<html::Ul>::new();
    let on_key = move |event: ev::KeyboardEvent| {
        let by = match event.key().as_str() {
            "ArrowDown" => 1,
            "ArrowUp" => -1,
            _ => return,
        };
        let all = checking.compiled.read().as_ref().map_or(0, |compiled| compiled.runs.len());
        event.prevent_default();
        session.select((session.selected.get() + all).wrapping_add_signed(by) % all.max(1));
        // A folded list shows the row only once it is selected.
        request_animation_frame(move || {
            list.try_get_untracked().flatten().and_then(|list| move_focus(&list, ".selected button.verdict", 1));
        });
    };
    let count = Memo::new(move |_| {
        let all = own_checks(session).map_or(0, |compiled| compiled.runs.len());
        all.saturating_sub(checking.deleted.read().len())
    });
    let is_examining = Memo::new(move |_| checking.examining.started.read().is_some());
    let unfolded = RwSignal::new(false);
    Effect::watch(move || session.asked.track(), move |_, _, _| unfolded.set(false), false);
    let can_fold = Memo::new(move |_| count.get() > 1 && (wants_room.get() || session.view.get().is_interactive()));
    let busy = Memo::new(move |_| {
        checking
            .compiled
            .get()
            .map_or(0, |compiled| compiled.runs.iter().filter(|run| run.status.read().is_busy()).count())
    });
    let broken = Memo::new(move |_| {
        let (tried, compiled) = (checking.diagnostics.read().0.clone(), checking.compiled.get());
        checking.stale.get() && compiled.is_some_and(|compiled| compiled.written != tried)
    });
    Effect::new(move || {
        if let Some(compiled) = checking.compiled.get().filter(|_| busy.get() == 0) {
            if compiled.examined.is_none() {
                announce(summary(&compiled));
            }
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
        {move || is_examining.get().then(|| view! { <FindingsCard session folds=Signal::derive(move || wants_room.get() || session.view.get().is_interactive()) /> })}
        <section class="card results-card" class:folded=move || can_fold.get() && !unfolded.get() aria-label="Results" hidden=move || count.get() == 0>
            <ul class="results" class:stale=checking.stale aria-busy=move || (busy.get() > 0).to_string() node_ref=list on:keydown=on_key>
                {move || own_checks(session).map(|compiled| rows(session, &compiled))}
            </ul>
            <button class="button quiet small unfold" hidden=move || !can_fold.get() aria-expanded=move || unfolded.get().to_string() on:click=move |_| unfolded.set(!unfolded.get())>
                {move || if unfolded.get() { "Fold".into() } else { format!("All {} results", count.get()) }}
                {Icon::DOWN.view()}
            </button>
            <p class="results-note" hidden=move || !broken.get()>"These results are for the last text without errors."</p>
            <p class="results-note" hidden=move || !crowded.get()>
                {move || format!("{} checks to go", busy.get())}
                <button class="button small" on:click=move |_| checking.stop_all()>"Stop all"</button>
            </p>
        </section>
    }
}

/// The model with its own checks, unless an examination takes their place.
fn own_checks(session: Session) -> Option<Arc<Compiled>> {
    let is_examining = session.checking.examining.started.read().is_some();
    session.checking.compiled.get().filter(|compiled| compiled.examined.is_none() && !is_examining)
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

/// On a phone, where the list of results may be far away: the selected result, which leads to that list.
#[component]
pub fn VerdictLine(session: Session) -> impl IntoView {
    let show_list = |_| {
        let list = document().query_selector(".findings, .results-card").ok().flatten();
        list.inspect(|list| list.scroll_into_view());
    };
    move || {
        let (compiled, index) = (session.checking.compiled.get().filter(|_| is_one_column())?, session.selected.get());
        let status = compiled.runs.get(index)?.status.get();
        let headline = row::headline(&compiled.outline.checks, index, &status);
        Some(view! {
            <button class="verdict-line" class:stale=session.checking.stale title="Show all results" on:click=show_list>
                <span class=format!("verdict {}", row::word(&status)) aria-hidden="true">{row::symbol(&status)}</span>
                <span><Sentence text=headline /></span>
            </button>
        })
    }
}

/// Neighbouring checks that ask for one number of one client share a line, so that objects and schedulers compare at a glance.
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
    let checks = &compiled.outline.checks;
    let headlines = compiled.runs.iter().enumerate().map(|(index, run)| match &*run.status.read_untracked() {
        status @ Status::Done { .. } => row::headline(checks, index, status).replace('`', ""),
        _ => format!("No answer to {}", checks[index].text),
    });
    headlines.collect::<Vec<_>>().join(". ")
}
