//! Two states that move together.

mod graphs;

use super::ViewContext;
use super::parts::lanes::{last_event, strip};
use super::parts::transport::{keyed_motion, transport};
use super::parts::{
    Driver, Stage, board, button, detour, linearization_so_far, notice, paragraph, prose, section, unsolved,
};
use crate::editor::GutterMark;
use crate::ui::{Icon, Sentence, afresh};
use leptos::prelude::*;
use lockstep_engine::Move;
use lockstep_engine::base::question::Question;
use lockstep_engine::check::report::Report;
use lockstep_engine::explain::Motion;
use lockstep_engine::explain::simulation::{Command, PointLine, Points, SimulationScreen};
use lockstep_worker::views::Simulated;
use std::collections::BTreeSet;

type Simulating = Driver<Command, Simulated>;

pub fn simulation(context: ViewContext, report: &Report) -> AnyView {
    let question = context.check().question;
    if question.side_name(lockstep_engine::Side::Right).is_none() {
        return elsewhere(context, question.object());
    }
    if let Some(detour) = unsolved(context, report) {
        return detour;
    }
    let (stage, verdict) = (Stage::new(context), report.verdict);
    let driver = Simulating::new(stage, move || verdict, |screen| &screen.position);
    let go = Callback::new(move |motion| driver.send(Command::Move(motion)));
    let take = Callback::new(move |step| go.run(Motion::Take(step)));
    let seek = Some(Callback::new(move |taken| go.run(Motion::Seek(taken))));
    driver.on_keys(move |screen, key| {
        let motion = keyed_motion(key).or_else(|| board::keyed_step(&screen.left, key).map(Motion::Take));
        motion.map(|motion| go.run(motion)).is_some()
    });
    Effect::new(move || {
        let Some(screen) = driver.screen() else { return };
        context.set_marks(marks(&screen));
        let first_point = screen.points.iter().flat_map(|points| &points.lines).next().map(|point| point.span);
        stage.rest_on(last_event(&screen.timeline, screen.taken).map(|event| event.span).or(first_point));
    });
    let summary = Memo::new(move |_| driver.screen().map(|screen| screen.summary.clone()).unwrap_or_default());
    let content = view! {
        {move || afresh(prose("lead", &summary.read()))}
        {driver.part(move |screen| transport(screen.taken, screen.length, go))}
        {driver.part(|screen| notice(screen.notice.as_deref()))}
        {driver.part(move |screen| pair(stage, screen, take))}
        {driver.part(|screen| linearization_so_far(screen.linearization.as_ref()))}
        {graphs::graphs(driver)}
        {driver.part(move |screen| strip(stage, &screen.timeline, screen.left.threads.len(), screen.taken, seek))}
        {driver.part(move |screen| screen.points.as_ref().map(|own| points(stage, own)).into_any())}
    };
    driver.view("simulating", "Looking for a simulation…", content.into_any())
}

/// This check has no specification, so this leads to the checks that give its object one.
fn elsewhere(context: ViewContext, object: &str) -> AnyView {
    let related = context.checks().into_iter().enumerate().filter(|(_, check)| {
        matches!(&check.question, Question::Relates { left, right, .. } if left == object || right == object)
            && !context.embedded
    });
    let buttons: Vec<_> = related
        .map(|(index, check)| button("button wrapping", check.text, move || context.session().select(index)))
        .collect();
    let advice = match buttons.is_empty() {
        true => format!("Add a line such as `check {object} strongly refines Spec under Calls` to see one."),
        false => format!("These checks compare `{object}` with another:"),
    };
    detour(&format!("A simulation pairs two objects, and this check is about one. {advice}"), buttons)
}

fn marks(screen: &SimulationScreen) -> Vec<GutterMark> {
    let fixed = screen.points.iter().flat_map(|points| &points.lines).map(|point| point.line);
    let lines: BTreeSet<u32> = fixed.chain(screen.effect_lines.iter().copied()).collect();
    let point = |line| GutterMark {
        line,
        text: "◎".into(),
        title: "An operation takes effect here".into(),
        class: "point".into(),
    };
    lines
        .into_iter()
        .map(point)
        .chain(board::thread_marks(&screen.left))
        .chain(board::thread_marks(&screen.right))
        .collect()
}

fn pair(stage: Stage, screen: &SimulationScreen, take: Callback<Move>) -> AnyView {
    let (class, icon, bond) = match screen.is_simulated {
        true => ("bond holds", Icon::TICK, "Paired"),
        false => ("bond fails", Icon::CROSS, "Can be defeated"),
    };
    view! {
        <div class="pair joined">
            <div class=class role="status"><b>{icon.view()}{bond}</b>{paragraph("", &screen.answer)}</div>
            {board::side(stage, &screen.left, "you step", take)}
            {board::side(stage, &screen.right, "follows", take)}
        </div>
    }
    .into_any()
}

fn points(stage: Stage, points: &Points) -> AnyView {
    let line = |point: &PointLine| {
        let (span, text) = (point.span, point.sentence.clone());
        view! {
            <li>
                <button class="button small" title="Show it in the code" on:click=move |_| stage.point_at(Some(span))>{format!("◎ line {}", point.place)}</button>
                <span><Sentence text /></span>
            </li>
        }
    };
    let content = view! {
        <ul class="points">{points.lines.iter().map(line).collect_view()}</ul>
        {paragraph("muted small", &points.sentence)}
    };
    view! { <div class="point-list">{section("Linearization points", content.into_any())}</div> }.into_any()
}
