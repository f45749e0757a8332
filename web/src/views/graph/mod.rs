//! The transition system of either side of a check, a part at a time.

mod download;
mod picture;
mod position;

use super::{ViewContext, busy, placeholder};
use crate::task::spawn_scoped;
use crate::ui::{Icon, afresh, sentence};
use leptos::prelude::*;
use lockstep_engine::Side;
use lockstep_engine::base::words::counted;
use lockstep_engine::explain::subgraph::{Extent, MOST_STATES, Part, Traversal};
use lockstep_worker::jobs::Unfold;
use picture::{Picture, Zoom};
use position::Position;
use std::sync::Arc;

const ZOOM_STEP: f64 = 1.3;

pub fn graph(context: ViewContext) -> AnyView {
    let question = context.check().question;
    let sides: Vec<_> =
        [Side::Left, Side::Right].into_iter().filter_map(|side| Some((side, question.side_name(side)?))).collect();
    let has_right = sides.len() == 2;
    let position = Memo::new(move |_| Position::read(&context.position.read(), has_right));
    let go = move |position: Position| context.set_position(position.write());
    let picture = RwSignal::new(None::<Result<Arc<Picture>, String>>);
    let loading = RwSignal::new(true);
    Effect::new(move || {
        let position = position.get();
        let (side, extent, report) = (position.side, position.extent.clone(), context.report.get());
        let reply = context.ask(Unfold { check: context.index, side, extent, report });
        loading.set(true);
        spawn_scoped(async move {
            let drawn = async { Picture::new(reply.await.map_err(sentence)?, position).await };
            picture.set(Some(drawn.await.map(Arc::new)));
            loading.set(false);
        });
    });
    let (zoom, pointed) = (Zoom::new(None), RwSignal::new(String::new()));
    let side_button = move |(side, name): (Side, String)| {
        let is_shown = move || (position.read().side == side).to_string();
        view! { <button class="button small" aria-pressed=is_shown on:click=move |_| go(Position::start(side))>{name}</button> }
    };
    let drawn = move || picture.get().and_then(Result::ok);
    let zoom_by =
        move |factor: f64| zoom.set(Some((zoom.get().unwrap_or(picture::SMALLEST_FIT) * factor).clamp(0.1, 2.5)));
    let has_more = move || {
        drawn().is_some_and(|picture| !picture.part.is_full && picture.part.states.iter().any(|state| state.has_more))
    };
    let show_more = move |_| {
        let (Position { side, extent }, shown) =
            (position.get(), drawn().map_or(0, |picture| picture.part.states.len()));
        go(Position {
            side,
            extent: Extent { root: extent.root, breadth: (shown * 2).min(MOST_STATES), opened: Vec::new() },
        });
    };
    let is_at_start = move || position.get() == Position::start(position.read().side);
    let content = move || match picture.get() {
        None => busy("Laying the graph out…"),
        Some(Err(reason)) => placeholder(reason),
        Some(Ok(picture)) => picture.view(context, zoom, pointed),
    };
    let rest_of_evidence = move || {
        let picture = drawn().filter(|picture| picture.evidence.is_partial)?;
        Some(Position { extent: picture.evidence.whole.clone(), ..picture.position.clone() })
            .filter(|whole| *whole != picture.position)
    };
    let is_number = move || context.report.read().as_ref().is_some_and(|report| report.value.is_some());
    view! {
        <div class="graph" class:scheduled=is_number aria-busy=move || loading.get().to_string()>
            <div class="row">
                {sides.into_iter().map(side_button).collect_view()}
                <span class="spacer"></span>
                <span class="spinner" hidden=move || !loading.get()></span>
                <button class="button small" hidden=move || rest_of_evidence().is_none() on:click=move |_| rest_of_evidence().map_or((), go)>"Follow the evidence"</button>
                <button class="button small" disabled=move || !has_more() on:click=show_more>"Show more"</button>
                <button class="button small" disabled=is_at_start on:click=move |_| go(Position::start(position.get().side))>"Start over"</button>
            </div>
            <p class="small" role="status">{move || drawn().map(|picture| extent_sentence(&picture.part, &picture.position.extent) + evidence_sentence(&picture.evidence))}</p>
            <div class="graph-frame">
                <div class="graph-picture" tabindex="0" role="group" aria-label="The graph">{move || afresh(content())}</div>
                <div class="graph-zoom">
                    <button class="button small square" aria-label="Zoom out" on:click=move |_| zoom_by(1.0 / ZOOM_STEP)>{Icon::MINUS.view()}</button>
                    <button class="button small square" aria-label="Zoom in" on:click=move |_| zoom_by(ZOOM_STEP)>{Icon::PLUS.view()}</button>
                </div>
                <code class="graph-memory" hidden=move || pointed.read().is_empty()>{pointed}</code>
            </div>
            <div class="graph-footer">
                <details>
                    <summary>"As text"</summary>
                    <pre tabindex="0">{move || drawn().map(|picture| as_text(&picture.part))}</pre>
                </details>
                {move || drawn().map(|picture| download::buttons(context, picture))}
            </div>
        </div>
    }
    .into_any()
}

fn extent_sentence(part: &Part, extent: &Extent) -> String {
    let size = format!("{} and {}", counted(part.states.len(), "state"), counted(part.arrows.len(), "transition"));
    let from = if extent.root.is_empty() {
        String::new()
    } else {
        format!(", from {} in", counted(extent.root.len(), "step"))
    };
    let misfit = if part.is_misfit { "The model has changed, and what was opened no longer fits it. " } else { "" };
    match (part.states.iter().any(|state| state.has_more), part.is_full) {
        (false, _) if from.is_empty() => format!("{misfit}The whole system: {size}."),
        (false, _) => format!("{misfit}Only a part: {size}{from}."),
        (true, false) => format!("{misfit}Only a part: {size}{from}. Click a dashed state to open it."),
        (true, true) => format!(
            "{misfit}Only a part: {size}{from}, which is all that fits. Click a dashed state to go on from there."
        ),
    }
}

fn evidence_sentence(evidence: &Traversal) -> &'static str {
    match (evidence.numbers.iter().any(|numbers| !numbers.is_empty()), evidence.is_partial) {
        (false, _) => "",
        (true, false) => " The numbered steps are the evidence that Why shows.",
        (true, true) => " The numbered steps are a part of the evidence that Why shows.",
    }
}

fn as_text(part: &Part) -> String {
    let name = |state: u32| &part.states[state as usize].name;
    let arrows = part.arrows.iter().map(|arrow| {
        format!(
            "{} -{}-> {}{}\n",
            name(arrow.from),
            arrow.label,
            name(arrow.to),
            if arrow.hidden { " (hidden)" } else { "" }
        )
    });
    std::iter::once(format!("start at {}\n", name(0))).chain(arrows).collect()
}
