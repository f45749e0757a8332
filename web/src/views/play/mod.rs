//! The games against the engine.

use super::ViewContext;
use super::parts::lanes::strip;
use super::parts::transport::game_seed;
use super::parts::{Driver, Stage, board, linearization_so_far, notice, paragraph, prose, section, unsolved};
use crate::ui::{Icon, Sentence, afresh};
use leptos::prelude::*;
use lockstep_engine::Move;
use lockstep_engine::check::report::Report;
use lockstep_engine::explain::play::{Choice, Command, Ending, PlayScreen, Table};
use std::sync::Arc;

type Playing = Driver<Command, PlayScreen>;

pub fn play(context: ViewContext, report: Arc<Report>) -> AnyView {
    if let Some(detour) = unsolved(context, &report) {
        return detour;
    }
    let stage = Stage::new(context);
    let driver = Playing::new(stage, move || report.clone(), |screen| &screen.position);
    let take = Callback::new(move |step| driver.send(Command::Take(step)));
    driver.on_keys(move |screen, key| keyed(screen, key).map(|command| choose(driver, command)).is_some());
    Effect::new(move || {
        let screen = driver.screen();
        let table = screen.as_ref().and_then(|screen| screen.table.as_ref());
        let boards = table.into_iter().flat_map(|table| std::iter::once(&table.left).chain(&table.right));
        context.set_marks(boards.flat_map(board::thread_marks).collect());
        stage.rest_on(table.and_then(|table| table.timeline.events.last()).map(|event| event.span));
    });
    let of_table = move |draw: fn(Stage, &Table, Callback<Move>) -> AnyView| {
        driver.part(move |screen| screen.table.as_ref().map(|table| draw(stage, table, take)).into_any())
    };
    let goal = Memo::new(move |_| driver.screen().map(|screen| screen.goal.clone()).unwrap_or_default());
    let content = view! {
        <div class="play-head">
            {move || afresh(prose("lead", &goal.read()))}
            {driver.part(move |screen| screen.table.is_some().then(|| controls(driver, screen)).into_any())}
        </div>
        {driver.part(|screen| notice(screen.notice.as_deref()))}
        {of_table(|stage, table, _| {
            let taken = table.timeline.first + table.timeline.events.len();
            strip(stage, &table.timeline, table.left.threads.len(), taken, None)
        })}
        <div class="turn in-sight" role="status">
            {driver.part(|screen| paragraph("prompt", &screen.prompt))}
            {driver.part(|screen| screen.ending.as_ref().map(ending).into_any())}
        </div>
        {driver.part(move |screen| choices(driver, screen))}
        {of_table(|_, table, _| linearization_so_far(table.linearization.as_ref()))}
        {of_table(states)}
        {of_table(|_, table, _| runs(table))}
    };
    driver.view("playing", "Solving the game…", content.into_any())
}

fn choose(driver: Playing, command: Command) {
    driver.send(match command {
        Command::Begin { defends, .. } => Command::Begin { defends, seed: game_seed() },
        other => other,
    });
}

/// A digit is a thread where the user schedules, and otherwise one of the choices, from 1.
fn keyed(screen: &PlayScreen, key: &str) -> Option<Command> {
    match (key, schedules(screen)) {
        ("h", _) => Some(Command::Hint),
        ("ArrowLeft", _) => Some(Command::Undo),
        (_, true) => board::keyed_step(&screen.table.as_ref()?.left, key).map(Command::Take),
        (_, false) => screen.choices.get(key.parse::<usize>().ok()?.checked_sub(1)?).map(|choice| choice.command),
    }
}

fn schedules(screen: &PlayScreen) -> bool {
    screen.table.iter().flat_map(|table| &table.left.threads).any(|card| !card.offers.is_empty())
}

fn controls(driver: Playing, screen: &PlayScreen) -> AnyView {
    let control = |text: &'static str, title: &'static str, is_disabled: bool, command: Command| {
        view! { <button class="button small" data-control=text title=title disabled=is_disabled on:click=move |_| driver.send(command)>{text}</button> }
    };
    view! {
        <div class="row">
            {control("Hint", "Ask the engine (H)", screen.ending.is_some(), Command::Hint)}
            {control("Undo", "Take your last move back (←)", !screen.can_undo, Command::Undo)}
            {screen.can_give_up.then(|| control("Give up", "Learn which move lost, if any did", false, Command::GiveUp))}
            {control("New game", "Start again", false, Command::Restart)}
        </div>
    }
    .into_any()
}

fn ending(ending: &Ending) -> AnyView {
    let (class, icon) = if ending.has_won { ("ending won", Icon::TICK) } else { ("ending lost", Icon::CROSS) };
    let sentences = ending.sentences.iter().map(|text| paragraph("", text)).collect_view();
    view! { <div class=class><h2>{icon.view()}{ending.title.clone()}</h2>{sentences}</div> }.into_any()
}

fn choices(driver: Playing, screen: &PlayScreen) -> AnyView {
    const KEYS: usize = 9;
    let has_keys = !schedules(screen);
    let choice = |(choice, key): (&Choice, usize)| {
        let Choice { command, is_advised, text, detail } = choice.clone();
        view! {
            <button class="offer choice" class:advised=is_advised on:click=move |_| choose(driver, command)>
                <span><Sentence text /></span>
                <small>{is_advised.then(|| view! { <b>"hint · "</b> })}<Sentence text=detail /></small>
                {(has_keys && key <= KEYS).then(|| view! { <kbd aria-hidden="true">{key}</kbd> })}
            </button>
        }
    };
    let is_invitation = screen.table.is_none();
    // Where the user schedules, these come after the threads, which then stay put under the pointer.
    view! {
        <div class="choices in-sight" class:sides=is_invitation class:late=!has_keys>{screen.choices.iter().zip(1..).map(choice).collect_view()}</div>
        <div class="view-notice hint in-sight" class:late=!has_keys role="status">{paragraph("callout", screen.hint.as_deref().unwrap_or_default())}</div>
    }
    .into_any()
}

fn states(stage: Stage, table: &Table, take: Callback<Move>) -> AnyView {
    let Some(right) = &table.right else {
        let memory = view! { <div class="later">{board::memory(&table.left)}</div> };
        return (board::threads(stage, &table.left, board::HINT, take), memory).into_any();
    };
    let sides = [(&table.left, "attacker"), (right, "defender")].map(|(own, role)| board::side(stage, own, role, take));
    view! { <div class="pair">{sides}</div> }.into_any()
}

fn runs(table: &Table) -> AnyView {
    let runs = table.runs.iter().map(|run| paragraph("", run)).collect_view();
    (!table.runs.is_empty())
        .then(|| view! { <div class="later">{section("Your runs", runs.into_any())}</div> })
        .into_any()
}
