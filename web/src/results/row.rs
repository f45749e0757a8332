//! One check in the list of results.

use crate::checking::{Compiled, Status};
use crate::session::Session;
use crate::ui::{Glossed, Icon, Sentence};
use leptos::prelude::*;
use leptos::{ev, html};
use lockstep_engine::base::question::{CheckInfo, Question};
use lockstep_engine::base::words::grouped;
use lockstep_engine::check::report::Verdict;
use lockstep_engine::explain::distinct_headline;
use lockstep_worker::Limits;
use std::sync::Arc;

/// A search that has passed this many states takes long enough to be noticed.
pub const MANY_STATES: u64 = 100_000;

#[derive(Clone, Copy, PartialEq)]
pub enum Wording {
    Headline,
    /// The object and the scheduler alone, where the question stands beside the row.
    Object,
}

#[component]
pub fn Row(session: Session, compiled: Arc<Compiled>, index: usize, wording: Wording) -> impl IntoView {
    let run = compiled.runs[index].clone();
    let check = StoredValue::new(compiled.outline.checks[index].clone());
    let status: RwSignal<Status> = run.status.clone().into();
    let verdict = Memo::new(move |_| status.read().verdict());
    let selected = Memo::new(move |_| session.selected.get() == index);
    let fresh = move || !session.checking.stale.get();
    let value = move || status.read().report().and_then(|report| report.value.clone());
    let seconds = move || match *status.read() {
        Status::Done { seconds, .. } => Some(format!("{seconds:.3}")),
        _ => None,
    };
    let checks = compiled.clone();
    let headline = Memo::new(move |_| headline(&checks.outline.checks, index, &status.read()));
    let text = move || match &check.read_value().question {
        Question::Client { .. } if wording == Wording::Object => check.read_value().object_and_scheduler().into_any(),
        // A click on a row that is not selected must select it, and not explain a word.
        _ if selected.get() => view! { <Glossed text=headline.get() /> }.into_any(),
        _ => view! { <Sentence text=headline.get() /> }.into_any(),
    };
    let word = move || word(&status.read());
    let command = Memo::new(move |_| match &*status.read() {
        Status::Waiting | Status::Running(_) => Some("Stop"),
        // A larger budget cannot help a check that did not run out of its own, such as an undefined mean.
        Status::Done { report, .. } if report.exhausted.is_none() => None,
        Status::NotStarted | Status::Done { .. } | Status::Stopped | Status::Failed(_) => Some("Run on"),
    });
    let obey = move |event: ev::MouseEvent| {
        event.stop_propagation();
        if status.read().is_busy() { run.stop() } else { run.start(&compiled.source, index, Limits::GENEROUS) }
    };
    let element = NodeRef::<html::Li>::new();
    Effect::new(move |_| element.get().filter(|_| selected.get()).map(|row| scroll_list_to(&row)));
    view! {
        <li
            class="result"
            class:selected=selected
            hidden=move || session.checking.deleted.read().contains(&index)
            class:pending=move || verdict.get().is_none()
            node_ref=element
            data-check=index + 1
            data-verdict=move || verdict.get().filter(|_| fresh()).map(Verdict::as_str)
            data-value=move || value().filter(|_| fresh())
            data-seconds=seconds
            data-states=move || status.read().report().map(|report| report.states)
            on:click=move |_| session.select(index)
        >
            <button
                class=move || format!("verdict {}", word())
                aria-label=move || format!("{}: {}", value().as_deref().unwrap_or(word()), headline.get().replace('`', ""))
                aria-current=move || selected.get().to_string()
                tabindex=move || if selected.get() { "0" } else { "-1" }
                title=value
            >
                {move || verdict.with(|_| symbol(&status.read_untracked()))}
            </button>
            <span class="result-text">
                <span class="headline">{text}</span>
                <span class="remark">{move || remark(&check.read_value(), &status.read(), wording)}</span>
            </span>
            <button
                class="button small"
                hidden=move || command.get().is_none()
                title=move || (command.get() != Some("Stop")).then_some("Check again, with no time limit and more memory")
                on:click=obey
            >
                {move || command.get()}
            </button>
        </li>
    }
}

/// The result in words, or the claim until there is one.
pub fn headline(checks: &[CheckInfo], index: usize, status: &Status) -> String {
    status.report().map_or_else(|| checks[index].text.clone(), |report| distinct_headline(checks, index, &report))
}

pub fn word(status: &Status) -> &'static str {
    status.verdict().map_or("checking", Verdict::as_str)
}

pub fn symbol(status: &Status) -> AnyView {
    match status.verdict() {
        None => view! { <span class="spinner"></span> }.into_any(),
        Some(Verdict::Value) => status.report().and_then(|report| report.value.clone()).into_any(),
        Some(verdict) => sign(verdict),
    }
}

pub fn sign(verdict: Verdict) -> AnyView {
    match verdict {
        Verdict::Holds => Icon::TICK.view(),
        Verdict::Fails => Icon::CROSS.view(),
        Verdict::Unknown => "?".into_any(),
        Verdict::Error => "!".into_any(),
        Verdict::Value => "=".into_any(),
    }
}

fn remark(check: &CheckInfo, status: &Status, wording: Wording) -> AnyView {
    let report = match status {
        Status::NotStarted => return ().into_any(),
        Status::Waiting => return "waiting".into_any(),
        Status::Running(progress) if progress.states == 0 => return "checking".into_any(),
        Status::Running(progress) => return format!("{} states", grouped(progress.states)).into_any(),
        Status::Stopped => return "stopped".into_any(),
        Status::Failed(failure) => return failure.to_string().into_any(),
        Status::Done { report, .. } => report,
    };
    match (report.verdict, report.meets(check.expect.as_deref())) {
        (_, Some(false)) => {
            let expected = match check.expect.as_deref().unwrap_or_default() {
                "holds" => "to hold",
                "fails" => "to fail",
                number => number,
            };
            view! { <strong class="surprise">{format!("expected {expected}")}</strong> }.into_any()
        }
        _ if report.warnings().next().is_some() => {
            let title = report.warnings().collect::<Vec<_>>().join(" ").replace('`', "");
            view! { <strong class="caution" title=title>"with a warning"</strong> }.into_any()
        }
        (Verdict::Unknown, _) if report.exhausted.is_none() => ().into_any(),
        (Verdict::Unknown, _) => format!("after {} states", grouped(report.states)).into_any(),
        _ if wording == Wording::Object => ().into_any(),
        (Verdict::Fails, Some(true)) => "as expected".into_any(),
        _ => check.scope.clone().into_any(),
    }
}

/// Scrolls the list alone, and never the page.
fn scroll_list_to(row: &web_sys::HtmlElement) {
    let Some(list) = row.offset_parent() else { return };
    let (top, bottom) = (row.offset_top(), row.offset_top() + row.offset_height());
    if top < list.scroll_top() || bottom > list.scroll_top() + list.client_height() {
        list.set_scroll_top(top - list.client_height() / 2);
    }
}
