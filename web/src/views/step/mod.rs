//! The user is the scheduler.

mod watches;

use super::ViewContext;
use super::parts::lanes::{last_event, strip};
use super::parts::transport::{keyed_motion, transport};
use super::parts::{Driver, Stage, board, button, chips, notice, paragraph, section};
use crate::glue;
use crate::task::TaskSlot;
use crate::ui::{Sentence, announce, warn};
use leptos::prelude::*;
use lockstep_engine::Side;
use lockstep_engine::explain::Motion;
use lockstep_engine::explain::step::{Command, Commentary, Standing, StepScreen};
use lockstep_worker::views::{Stepped, Transcribe};

type Stepping = Driver<Command, Stepped>;

pub fn step(context: ViewContext) -> AnyView {
    let stage = Stage::new(context);
    let driver = Stepping::new(stage, move || context.report.get(), |screen| &screen.position);
    let go = Callback::new(move |motion| driver.send(Command::Move(motion)));
    let (take, seek) = (
        Callback::new(move |step| go.run(Motion::Take(step))),
        Callback::new(move |taken| go.run(Motion::Seek(taken))),
    );
    driver.on_keys(move |screen, key| {
        let step = || board::keyed_step(&screen.board, key).map(Motion::Take);
        keyed_motion(key).or_else(step).map(|motion| go.run(motion)).is_some()
    });
    Effect::new(move || {
        if let Some(screen) = driver.screen() {
            context.set_marks(board::thread_marks(&screen.board).collect());
            stage.rest_on(last_event(&screen.timeline, screen.taken).map(|event| event.span));
        }
    });
    let has_memory = |screen: &StepScreen| !screen.board.shelves.is_empty() || screen.board.heap.is_some();
    let content = view! {
        <div class="step-tools">
            {driver.part(move |screen| transport(screen.taken, screen.length, go))}
            <div class="witnesses">{driver.part(move |screen| witnesses(driver, screen))}</div>
        </div>
        {driver.part(move |screen| strip(stage, &screen.timeline, screen.board.threads.len(), screen.taken, Some(seek)))}
        {driver.part(|screen| notice(screen.notice.as_deref()))}
        {driver.part(move |screen| board::threads(stage, &screen.board, ("witness", &screen.notes.signs), take))}
        <div class="view-notice in-sight" role="status">{driver.part(move |screen| status(screen, seek))}</div>
        <div class="columns">
            {driver.part(move |screen| has_memory(screen).then(|| section("Memory", board::memory(&screen.board))).into_any())}
            <div class="stack">
                {driver.part(|screen| screen.standing.as_ref().map(standing).into_any())}
                {watches::watches(driver)}
            </div>
        </div>
        <div class="view-footer">
            {driver.part(move |screen| sides(driver, screen))}
            <span class="spacer"></span>
            {copier(driver, "Copy as text", false)}
            {copier(driver, "Copy as JSON", true)}
        </div>
        <p class="keys">
            "Keys: "<kbd>"0"</kbd>"–"<kbd>"9"</kbd>" step, "<kbd>"←"</kbd>" undo, "<kbd>"→"</kbd>" redo, "
            <kbd>"Home"</kbd>" and "<kbd>"End"</kbd>" scrub, "<kbd>"R"</kbd>" random step, "<kbd>"Shift+R"</kbd>" random run, "
            <kbd>"C"</kbd>" clear."
        </p>
    };
    driver.view("stepping", "Starting…", content.into_any())
}

/// What there is to say of the state, and of the witness at its forks and its ends.
fn status(screen: &Stepped, seek: Callback<usize>) -> AnyView {
    let Commentary { title, sentences, fork, .. } = screen.notes.clone();
    if title.is_empty() {
        return paragraph("callout", &screen.status);
    }
    let text = sentences.join(" ");
    let back = fork.map(|taken| button("button small", "Back to the fork", move || seek.run(taken)));
    view! { <div class="callout commentary"><p><b>{title}</b>" "<Sentence text /></p>{back}</div> }.into_any()
}

fn standing(standing: &Standing) -> AnyView {
    let orders = standing.linearizations.iter().map(chips).collect_view();
    let sentence = paragraph(if standing.is_refuted { "refuted" } else { "muted small" }, &standing.sentence);
    let content = view! { <div class="possible">{orders}{sentence}</div> }.into_any();
    view! { <div class="standing">{section(standing.title.clone(), content)}</div> }.into_any()
}

/// The choice of the side to step.
fn sides(driver: Stepping, screen: &StepScreen) -> AnyView {
    let side = |(side, name): &(Side, String)| {
        let (side, is_shown) = (*side, (*side == screen.side).to_string());
        view! { <button class="button small" aria-pressed=is_shown on:click=move |_| driver.send(Command::Switch(side))>{name.clone()}</button> }
    };
    (screen.sides.len() > 1).then(|| screen.sides.iter().map(side).collect_view()).into_any()
}

/// The executions that can be loaded.
fn witnesses(driver: Stepping, screen: &StepScreen) -> AnyView {
    let load = move |event| {
        let select: web_sys::HtmlSelectElement = event_target(&event);
        select.value().parse().into_iter().for_each(|index| driver.send(Command::Load(index)));
        select.set_value("");
    };
    let witnesses = match screen.witnesses.len() {
        0 => None,
        1 => Some(button("button small", "Load the witness", move || driver.send(Command::Load(0)))),
        _ => {
            let options = screen
                .witnesses
                .iter()
                .enumerate()
                .map(|(at, name)| view! { <option value=at>{name.replace('`', "")}</option> });
            let list = view! {
                <select class="field small" aria-label="Load a witness" on:change=load>
                    <option value="">"Load a witness…"</option>
                    {options.collect_view()}
                </select>
            };
            Some(list.into_any())
        }
    };
    witnesses.into_any()
}

fn copier(driver: Stepping, label: &'static str, as_json: bool) -> AnyView {
    const SHOWN_FOR: std::time::Duration = std::time::Duration::from_secs(2);
    let (context, copying, shown) = (driver.stage.context, TaskSlot::default(), RwSignal::new(label));
    let copy = move |_| {
        let reply = context.ask(Transcribe { check: context.index, position: context.position.get(), as_json });
        copying.start(async move {
            match reply.await {
                Ok(text) if glue::copy_text(&text).await.is_ok() => shown.set("Copied"),
                // Some browsers allow copying only in the very moment of a click.
                Ok(text) => {
                    crate::ui::download("execution", if as_json { "json" } else { "txt" }, &text);
                    shown.set("Saved as a file");
                }
                Err(failure) => return warn(failure.to_string()),
            }
            announce(shown.get_untracked());
            crate::task::sleep(SHOWN_FOR).await;
            shown.set(label);
        });
    };
    view! { <button class="button small" on:click=copy>{shown}</button> }.into_any()
}
