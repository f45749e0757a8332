//! Raises a model's constants, smallest cases first, to find the workload under which a check fails.

use crate::checking::Compiled;
use crate::session::Session;
use crate::task::{TaskSlot, spawn_scoped};
use crate::ui::{Sentence, afresh, sentence};
use crate::workers::{Lane, News};
use leptos::prelude::*;
use lockstep_engine::base::diagnostic::Span;
use lockstep_engine::base::words::grouped;
use lockstep_engine::check::growth::Setting;
use lockstep_engine::check::report::Verdict;
use lockstep_engine::syntax::parse;
use lockstep_worker::jobs::{Grow, GrownCase, NameSizes};
use std::sync::Arc;

const SECONDS: f64 = 60.0;
const LATEST_SHOWN: usize = 8;
const NO_CONSTANTS: &str = "This raises a model's constants, and this model has none. Give its sizes names, such as \
                            `const N = 2`, and use them in the workload: `threads N { N times push(me) | pop() }`.";

#[derive(Clone, PartialEq)]
enum Stage {
    Choosing,
    /// With the states of the case in hand.
    Running(u64),
    /// With the conclusion.
    Ended(String),
}

#[component]
pub fn Bounds(session: Session, open: RwSignal<bool>) -> impl IntoView {
    move || {
        let (compiled, index) = (session.checking.compiled.get()?, session.selected.get_untracked());
        let (naming, source) = (RwSignal::new(None), compiled.source.clone());
        spawn_scoped(async move { naming.set(Lane::Viewing.ask(&source, NameSizes { index }).await.ok()) });
        let has_constants = !compiled.outline.constants.is_empty();
        let advice = move || match naming.get()? {
            Some(edits) => Some(offer_names(session, edits)),
            None => (!has_constants).then(|| view! { <p><Sentence text=NO_CONSTANTS /></p> }.into_any()),
        };
        Some(afresh(
            view! { {advice} {has_constants.then(|| untrack(|| growing(session, open, compiled, index)))} }.into_any(),
        ))
    }
}

fn offer_names(session: Session, edits: Vec<(Span, String)>) -> AnyView {
    view! {
        <p>"This raises constants, and the sizes of this check’s workload are plain numbers."</p>
        <p>
            <button class="button primary" disabled=session.checking.stale on:click=move |_| session.editor.edit(edits.clone())>
                "Make its sizes constants"
            </button>
        </p>
    }
    .into_any()
}

fn growing(session: Session, open: RwSignal<bool>, compiled: Arc<Compiled>, index: usize) -> AnyView {
    let constants = compiled.outline.constants.clone();
    let claim = compiled.outline.checks.get(index).map(|check| check.text.clone()).unwrap_or_default();
    let chosen = RwSignal::new(constants.iter().map(|(name, _)| name.clone()).collect::<Vec<_>>());
    let (stage, cases) = (RwSignal::new(Stage::Choosing), RwSignal::new(Vec::<GrownCase>::new()));
    let is_running = Memo::new(move |_| matches!(*stage.read(), Stage::Running(_)));
    let search = TaskSlot::default();
    let start_or_stop = move |_| {
        if is_running.get() {
            search.stop();
            let conclusion = cases.read().last().map_or("Stopped.".into(), |case| case.conclusion.clone());
            return stage.set(Stage::Ended(conclusion));
        }
        cases.set(Vec::new());
        stage.set(Stage::Running(0));
        let listener = move |news| match news {
            _ if is_running.try_get_untracked() != Some(true) => {}
            News::Progress(progress) => stage.set(Stage::Running(progress.states)),
            News::Partial(case) => cases.write().extend(case.read().ok()),
            News::Started => {}
        };
        let job = Grow { index, constants: chosen.get(), seconds: SECONDS };
        let reply = Lane::Checking.ask_watching(&compiled.source, job, Box::new(listener));
        search.start(async move { stage.set(Stage::Ended(reply.await.unwrap_or_else(sentence))) });
    };
    let checkbox = move |(name, value): (String, i64)| {
        let label = format!("{name} = {value}");
        let toggle = move |event| {
            chosen.write().retain(|other| *other != name);
            chosen.write().extend(event_target_checked(&event).then(|| name.clone()));
        };
        view! { <label class="button"><input type="checkbox" checked disabled=is_running on:change=toggle /> <code>{label}</code></label> }
    };
    let status = move || match stage.get() {
        Stage::Choosing => String::new(),
        Stage::Running(states) => format!("Checking the next case: {} states", grouped(states)),
        Stage::Ended(conclusion) => conclusion,
    };
    let failing =
        move || cases.read().last().filter(|case| matches!(case.verdict, Verdict::Fails | Verdict::Error)).cloned();
    let show_failure = move |case: GrownCase| {
        let adopt = move |_| {
            set_constants(session, &case.setting);
            session.select(index);
            open.set(false);
        };
        view! { <button class="button primary" on:click=adopt>"Use these values, and see why"</button> }
    };
    view! {
        <p><Sentence text=format!("Raises the ticked constants, smallest cases first, until `{claim}` fails or a minute has passed.") /></p>
        <div class="row">
            {constants.into_iter().map(checkbox).collect_view()}
            <span class="spacer"></span>
            <button class="button" class:primary=move || stage.get() == Stage::Choosing disabled=move || chosen.read().is_empty() on:click=start_or_stop>
                {move || if is_running.get() { "Stop" } else { "Start" }}
            </button>
        </div>
        {move || table(&cases.read())}
        <p role="status" aria-busy=move || is_running.get().to_string()>{move || view! { <Sentence text=status() /> }}</p>
        {move || failing().map(show_failure)}
    }
    .into_any()
}

fn table(cases: &[GrownCase]) -> Option<AnyView> {
    let row = |case: &GrownCase| {
        view! {
            <tr>
                <td><code>{spell(&case.setting)}</code></td>
                <td class="muted wide-only">{case.scope.clone()}</td>
                <td>{grouped(case.states)}</td>
                <td class=case.verdict.as_str()>{case.verdict.as_str()}</td>
            </tr>
        }
    };
    let rows = cases[cases.len().saturating_sub(LATEST_SHOWN)..].iter().map(row).collect_view();
    let heading = if cases.len() > LATEST_SHOWN {
        format!("Last {LATEST_SHOWN} of {} cases", cases.len())
    } else {
        "Case".into()
    };
    (!cases.is_empty()).then(|| {
        view! {
            <table class="bounds">
                <thead><tr><th>{heading}</th><th class="wide-only">"Workload"</th><th>"States"</th><th>"Result"</th></tr></thead>
                <tbody>{rows}</tbody>
            </table>
        }
        .into_any()
    })
}

fn spell(setting: &Setting) -> String {
    setting.iter().map(|(name, value)| format!("{name} = {value}")).collect::<Vec<_>>().join(", ")
}

fn set_constants(session: Session, setting: &Setting) {
    let (file, _) = parse(&session.text.get());
    let value = |name: &str| setting.iter().find(|(raised, _)| raised == name).map(|(_, value)| value.to_string());
    session
        .editor
        .edit(file.constants.iter().filter_map(|constant| Some((constant.value.span, value(&constant.name.text)?))));
}
