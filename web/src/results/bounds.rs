//! Raises a model's constants, smallest cases first, to find the workload under which a check fails.

use crate::session::Session;
use crate::task::TaskSlot;
use crate::ui::{Sentence, sentence};
use crate::workers::{Lane, News};
use leptos::prelude::*;
use lockstep_engine::base::words::grouped;
use lockstep_engine::check::growth::{End, Setting};
use lockstep_engine::check::report::Verdict;
use lockstep_engine::syntax::parse;
use lockstep_worker::jobs::{Grow, GrownCase};

const SECONDS: f64 = 60.0;
const LATEST_SHOWN: usize = 8;

#[derive(Clone, PartialEq)]
enum Stage {
    Choosing,
    /// With the states of the case in hand.
    Running(u64),
    /// With why it ended.
    Ended(String),
}

#[component]
pub fn Bounds(session: Session, open: RwSignal<bool>) -> impl IntoView {
    let (compiled, index) = (session.checking.compiled.get(), session.selected.get());
    let Some(compiled) = compiled.filter(|compiled| !compiled.outline.constants.is_empty()) else {
        let text = "This raises a model's constants, and this model has none. Give its sizes names, such as \
                    `const N = 2`, and use them in the workload: `threads N { N times push(me) | pop() }`.";
        return view! { <p><Sentence text /></p> }.into_any();
    };
    let constants = compiled.outline.constants.clone();
    let claim = compiled.outline.checks.get(index).map(|check| check.text.clone()).unwrap_or_default();
    let chosen = RwSignal::new(constants.iter().map(|(name, _)| name.clone()).collect::<Vec<_>>());
    let (stage, cases) = (RwSignal::new(Stage::Choosing), RwSignal::new(Vec::<GrownCase>::new()));
    let is_running = Memo::new(move |_| matches!(*stage.read(), Stage::Running(_)));
    let search = TaskSlot::default();
    let start_or_stop = move |_| {
        if is_running.get() {
            search.stop();
            return stage.set(Stage::Ended("Stopped.".into()));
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
        search.start(async move { stage.set(Stage::Ended(reply.await.map_or_else(sentence, ending))) });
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
        Stage::Ended(reason) => {
            let held = cases
                .read()
                .last()
                .map(|case| case.largest_held.iter().map(spell).collect::<Vec<_>>())
                .unwrap_or_default();
            if held.is_empty() { reason } else { format!("{reason} It holds up to `{}`.", held.join("` and `")) }
        }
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

fn ending(end: Option<End>) -> String {
    match end {
        Some(End::Failed) => "The last case fails.".into(),
        Some(End::Error) => "The last case reaches a run-time error.".into(),
        Some(End::NothingToGrow) => "This check does not depend on the ticked constants.".into(),
        Some(End::MostCases) => "No failure was found.".into(),
        Some(End::Refused { setting, diagnostics }) => {
            let cause = diagnostics.first().map_or("", |first| &first.message);
            format!("The model does not compile with `{}`: {cause}.", spell(&setting))
        }
        Some(End::Unknown) | None => "No failure was found before the time or the memory ran out.".into(),
    }
}

fn set_constants(session: Session, setting: &Setting) {
    let (file, _) = parse(&session.text.get());
    let value = |name: &str| setting.iter().find(|(raised, _)| raised == name).map(|(_, value)| value.to_string());
    session
        .editor
        .edit(file.constants.iter().filter_map(|constant| Some((constant.value.span, value(&constant.name.text)?))));
}
