//! Episodes, with the futures of each beside it or beneath it.

use super::fit::{Detail, Fit, Futures};
use crate::route::ViewKind;
use crate::ui::Sentence;
use crate::views::parts::lanes::lanes;
use crate::views::parts::{Stage, paragraph};
use leptos::prelude::*;
use lockstep_engine::explain::Explanation;
use lockstep_engine::explain::figure::canvas::Canvas;
use lockstep_engine::explain::figure::timeline::{Layout, all_lane_names, draw};
use lockstep_engine::explain::step::witness_position;
use lockstep_engine::explain::why::Episode;
use std::sync::Arc;

/// These follow `why.css`: a card's padding and border, the room for a fork, the indent of futures beneath, and the gap
/// between columns.
const CARD: f64 = 28.0;
const FORK: f64 = 32.0;
const INDENT: f64 = 22.0;
const GAP: f64 = 8.0;
/// What a future's sentences need.
const NARROWEST_FUTURE: f64 = 230.0;
const NARROWEST_TIMELINE: f64 = 200.0;
/// The share of the width that an episode may take when its futures are beside it.
const PAST_SHARE: f64 = 0.55;

pub fn forest(stage: Stage, told: &Arc<Explanation>, fit: Fit, width: f64) -> AnyView {
    let roots = told.after(None).into_iter().map(|root| branch(stage, told, root, fit, width));
    view! { <div class="forest" style=format!("--scale: {}", fit.scale)>{roots.collect_view()}</div> }.into_any()
}

/// The timeline of an episode whose card is `width` wide.
fn timeline(episode: &Episode, fit: Fit, width: f64) -> Canvas {
    let width = (fit.detail == Detail::Whole).then_some(((width - CARD) / fit.scale).max(NARROWEST_TIMELINE));
    draw(&episode.timeline, Layout { width, ..Layout::default() })
}

/// The engine bounds the depth of episodes, and so of this recursion.
fn branch(stage: Stage, told: &Arc<Explanation>, episode: usize, fit: Fit, width: f64) -> AnyView {
    let (futures, count) = (told.after(Some(episode)), told.after(Some(episode)).len() as f64);
    let are_leaves = count > 0.0
        && fit.detail < Detail::FirstFork
        && futures.iter().all(|future| told.after(Some(*future)).is_empty());
    let (class, own_width, future_width) = match fit.futures {
        Futures::Beside if are_leaves => {
            let most = width * PAST_SHARE;
            let names = if fit.detail == Detail::Whole { 0.0 } else { names(&told.episodes[episode]).width() };
            let wanted = (timeline(&told.episodes[episode], fit, most).width() + names) * fit.scale + CARD + 1.0;
            let own = wanted.max(NARROWEST_FUTURE / 2.0).min(most);
            ("beside", own, width - own - FORK)
        }
        Futures::Columns if are_leaves => ("abreast", width, (width + GAP) / count - GAP),
        _ => ("stacked", width, 0.0),
    };
    let (class, own_width, future_width) = if future_width < NARROWEST_FUTURE {
        ("stacked", width, width - INDENT)
    } else {
        (class, own_width, future_width)
    };
    let futures = (!futures.is_empty()).then(|| {
        let each = futures.iter().map(|future| view! { <li>{branch(stage, told, *future, fit, future_width)}</li> });
        let is_open = RwSignal::new(fit.detail < Detail::FirstFork || told.episodes[episode].depth == 0);
        view! {
            <button class="show-steps show-futures" hidden=is_open on:click=move |_| is_open.set(true)>{format!("Show the {count} futures of {}", told.episodes[episode].label)}</button>
            <ol class="futures" hidden=move || !is_open.get()>{each.collect_view()}</ol>
        }
    });
    let (class, style) = (format!("branch {class}"), format!("--past: {:.2}rem", own_width / 16.0));
    view! { <div class=class style=style>{card(stage, told, episode, fit, own_width)}{futures}</div> }.into_any()
}

/// The names of the lanes, for a timeline that is one row.
fn names(episode: &Episode) -> Canvas {
    if episode.timeline.state.is_some() {
        Canvas::default()
    } else {
        all_lane_names(&episode.timeline.threads(), &episode.timeline)
    }
}

fn card(stage: Stage, told: &Arc<Explanation>, position: usize, fit: Fit, width: f64) -> AnyView {
    let (episode, whole) = (&told.episodes[position], told.clone());
    let pick = Callback::new(move |taken| {
        let end = whole.endings().into_iter().find(|end| *end >= position).unwrap_or(position);
        stage.context.open(ViewKind::Step, witness_position(whole.side, whole.moves_through(end), taken));
    });
    let label = (!episode.label.is_empty()).then(|| view! { <b class="tag">{episode.label.clone()}</b> });
    let (title, omission) = (episode.title.clone(), episode.timeline.omission().unwrap_or_default());
    let is_folded = RwSignal::new(fit.detail >= if episode.depth > 0 { Detail::PastOnly } else { Detail::Sentences });
    let is_one_row = fit.detail > Detail::Whole;
    let names = is_one_row.then(|| view! { <div inner_html=names(episode).to_page_svg()></div> });
    let steps =
        if episode.moves.len() == 1 { "Show the step".into() } else { format!("Show {} steps", episode.moves.len()) };
    view! {
        <section class="episode" class:folded=is_folded>
            <div class="episode-figure">
                <h2>
                    {label}<span><Sentence text=title /></span>
                    <button class="show-steps" hidden=move || !is_folded.get() on:click=move |_| is_folded.set(false)>{steps}</button>
                </h2>
                <div hidden=is_folded>
                    {paragraph("muted small", &omission)}
                    <div class="episode-lanes" class:one-row=is_one_row>
                        {names}
                        {lanes(stage, &timeline(episode, fit, width), episode.heading().replace('`', ""), pick)}
                    </div>
                </div>
            </div>
            <div class="episode-words">{paragraph("", &episode.caption)}" "{paragraph("moral", &episode.moral)}</div>
        </section>
    }
    .into_any()
}
