//! Why a check has its result.

mod fit;
mod histories;
mod outcomes;
mod tree;

use super::parts::transport::game_seed;
use super::parts::{Stage, button, chips, paragraph, prose, section};
use super::{ViewContext, ViewKind, busy, placeholder};
use crate::task::spawn_scoped;
use crate::ui::{Icon, afresh, download, is_one_column, sentence};
use fit::Fitting;
use leptos::prelude::*;
use lockstep_engine::Relation;
use lockstep_engine::base::question::Question;
use lockstep_engine::check::report::{Report, Verdict, WARNING};
use lockstep_engine::explain::Explanation;
use lockstep_engine::explain::play::defence_position;
use lockstep_engine::explain::step::witness_position;
use lockstep_worker::views::Explain;
use std::sync::Arc;

const TEXT_WIDTH: usize = 100;
const LEGEND: &str =
    "A dot is a step, with its line number; filled dots write. Point at one to light its code, or click to go there.";
const SERVERS_LEGEND: &str =
    " Arrows are requests to servers, and the replies that were taken. A square is a request that is still on its way.";
const DRAWN_LEGEND: &str = "Dashed arrows are hidden. Point at an arrow to light its line, or click to go there.";

pub fn why(context: ViewContext, report: Arc<Report>) -> AnyView {
    let (stage, told) = (Stage::new(context), RwSignal::new(None::<Result<Arc<Explanation>, String>>));
    let (verdict, error) = (report.verdict, report.error.as_ref().map(|error| error.span));
    let reply = context.ask(Explain { check: context.index, report });
    spawn_scoped(async move {
        let reply = reply.await.map(Arc::new).map_err(sentence);
        // The report may be older than the text, and the replayed steps are not.
        let last = reply.iter().flat_map(|told| &told.episodes).flat_map(|episode| &episode.timeline.events).last();
        stage.rest_on(error.and(last.map(|event| event.span)));
        told.set(Some(reply));
    });
    let is_placing =
        Memo::new(move |_| *context.position.read() == histories::PLACING && context.check().question.is_on_history());
    let content = move || match told.get() {
        _ if is_placing.get() => untrack(|| histories::placing(context)),
        None => busy("Working out why…"),
        Some(Err(cause)) => placeholder(cause),
        Some(Ok(told)) => untrack(|| explanation(stage, told, verdict)),
    };
    view! { <div class="stage" node_ref=stage.root>{move || afresh(content())}</div> }.into_any()
}

/// The sentences and the figure come first, and are fitted to the room above the buttons. The rest may take scrolling.
fn explanation(stage: Stage, told: Arc<Explanation>, verdict: Verdict) -> AnyView {
    let (context, fitting, drawn) = (stage.context, Fitting::new(stage, &told), told.clone());
    let figure = move || fitting.fit().map(|(fit, width)| afresh(tree::forest(stage, &drawn, fit, width)));
    let legend = told.episodes.first().map(|first| if first.timeline.state.is_some() { DRAWN_LEGEND } else { LEGEND });
    let has_servers = told.episodes.iter().any(|episode| !episode.timeline.traffic.servers.is_empty());
    // On a phone the downloads would add a second row to the buttons.
    let (wide, narrow) = (told.clone(), told.clone());
    let notes = context.report.get().map(|report| report.notes.clone()).unwrap_or_default();
    let (warnings, notes): (Vec<_>, Vec<_>) = notes.into_iter().partition(|note| note.starts_with(WARNING));
    view! {
        <div class="why">
            <div class="why-point in-sight">
                {warnings.iter().map(|warning| view! { <div class="callout warning">{paragraph("", warning)}</div> }).collect_view()}
                {prose("lead", &told.summary.join(" "))}
                {histories::charts(&told.charts)}
                {(!told.charts.is_empty()).then(|| paragraph("", &told.closing.join(" ")))}
                {legend.is_some().then(|| view! { <div class="why-figure">{figure}</div> })}
                {told.charts.is_empty().then(|| paragraph("", &told.closing.join(" ")))}
                <div class="verdict-notes">{notes.iter().map(|note| prose("", note)).collect_view()}</div>
            </div>
            {legend.map(|legend| view! { <p class="why-legend">{legend}{has_servers.then_some(SERVERS_LEGEND)}</p> })}
            {refutations(&told)}
            {told.outcomes.is_some().then(|| outcomes::outcomes(context))}
            {(!told.episodes.is_empty() || !told.charts.is_empty()).then(|| view! {
                <details class="as-text"><summary><span>"As text"</span></summary><pre tabindex="0">{told.to_text(TEXT_WIDTH)}</pre></details>
            })}
            {move || is_one_column().then(|| downloads(context, &narrow))}
            <div class="view-actions">
                <p class="why-caption" aria-live="polite">{move || Some(stage.pointed.get()).filter(|step| !step.is_empty())}</p>
                {next_clicks(context, &told, verdict)}
                <span class="spacer"></span>
                {fitting.toggle()}
                {move || (!is_one_column()).then(|| downloads(context, &wide))}
            </div>
        </div>
    }
    .into_any()
}

fn refutations(told: &Explanation) -> Option<AnyView> {
    told.refutations.first()?;
    let rows = told.refutations.iter().map(|(order, futures)| {
        view! { <li>{chips(order)}<span class="refuted">{Icon::CROSS.view()}{format!("refuted by {futures}")}</span></li> }
    });
    let list = view! { <ul class="refutations">{rows.collect_view()}</ul> }.into_any();
    Some(section("The ways to linearize what has happened so far", list))
}

fn next_clicks(context: ViewContext, told: &Arc<Explanation>, verdict: Verdict) -> Vec<AnyView> {
    let open = |class, text: &str, kind| button(class, text, move || context.return_to(kind));
    let (first, other, told) = ("button primary", "button", told.clone());
    if context.check().question.is_on_history() {
        let place = move || context.set_position(histories::PLACING);
        return Vec::from_iter((!told.charts.is_empty()).then(|| button(first, "Place the points yourself", place)));
    }
    let Some(end) = told.endings().first().copied() else { return vec![open(first, "Run it by hand", ViewKind::Step)] };
    let replay = |class| {
        let told = told.clone();
        button(class, "Step through it", move || {
            context.open(ViewKind::Step, witness_position(told.side, told.moves_through(end), 0))
        })
    };
    match (context.check().question, verdict) {
        (_, Verdict::Error) | (Question::Histories { .. }, _) => vec![replay(first)],
        (Question::Client { .. }, _) => vec![replay(first), open(other, "Be the scheduler", ViewKind::Play)],
        (Question::Progress { .. } | Question::Steps { .. }, _) => {
            vec![replay(first), open(other, "Be the scheduler", ViewKind::Play)]
        }
        (Question::Relates { relation: Relation::Trace | Relation::Backward, .. }, Verdict::Holds) => {
            vec![open(first, "Look for a simulation", ViewKind::Simulation), replay(other)]
        }
        (_, Verdict::Holds) => {
            vec![open(first, "See the simulation", ViewKind::Simulation), open(other, "Try to beat it", ViewKind::Play)]
        }
        (
            Question::Relates { relation: Relation::Forward | Relation::Progressive, .. } | Question::Orders { .. },
            _,
        ) => {
            let defend = move || {
                let earlier = context.position_in(ViewKind::Play);
                context.open(ViewKind::Play, defence_position(&earlier, game_seed()));
            };
            vec![replay(first), button(other, "Try to defend it", defend)]
        }
        _ => vec![replay(first)],
    }
}

fn downloads(context: ViewContext, told: &Arc<Explanation>) -> Option<AnyView> {
    if told.episodes.is_empty() && told.charts.is_empty() {
        return None;
    }
    let saving = |title: &'static str, extension: &'static str, write: fn(&Explanation) -> String| {
        let told = told.clone();
        let save = move |_| download(&told.headline, extension, &write(&told));
        view! { <button class="button small" title="Download this figure" on:click=save>{Icon::DOWNLOAD.view()}{title}</button> }
    };
    let buttons = (
        histories::copy_button(context),
        saving("SVG", "svg", Explanation::to_svg),
        saving("TikZ", "tex", Explanation::to_tikz),
    );
    Some(view! { <span class="formats">{buttons}</span> }.into_any())
}
