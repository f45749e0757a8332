//! Episodes, with the futures of each beside it where they fit, and otherwise beneath it.

use crate::route::ViewKind;
use crate::ui::Sentence;
use crate::views::parts::lanes::lanes;
use crate::views::parts::{Stage, paragraph};
use leptos::prelude::*;
use lockstep_engine::figure::canvas::Canvas;
use lockstep_engine::figure::timeline::{Layout, draw};
use lockstep_engine::view::Explanation;
use lockstep_engine::view::step::witness_position;
use std::sync::Arc;

/// These follow `why.css`: a card's padding and border, the room for a fork, and the indent of futures beneath.
const CARD: f64 = 28.0;
const FORK: f64 = 40.0;
const INDENT: f64 = 28.0;
/// What a future's sentences need.
const NARROWEST_FUTURE: f64 = 250.0;
const NARROWEST_TIMELINE: f64 = 200.0;

pub fn forest(stage: Stage, told: &Arc<Explanation>, width: f64) -> AnyView {
    told.after(None).into_iter().map(|root| branch(stage, told, root, width)).collect_view().into_any()
}

fn timeline(told: &Explanation, episode: usize, width: f64) -> Canvas {
    let width = Some((width - CARD).max(NARROWEST_TIMELINE));
    draw(&told.episodes[episode].timeline, Layout { width, ..Layout::default() })
}

/// The engine bounds the depth of episodes, and so of this recursion.
fn branch(stage: Stage, told: &Arc<Explanation>, episode: usize, width: f64) -> AnyView {
    let (canvas, futures) = (timeline(told, episode, width), told.after(Some(episode)));
    let room = width - canvas.width() - CARD - FORK;
    let fits = |future: &usize| {
        told.after(Some(*future)).is_empty()
            && NARROWEST_FUTURE.max(timeline(told, *future, width).width()) + CARD <= room
    };
    let is_beside = !futures.is_empty() && futures.iter().all(fits);
    let futures = (!futures.is_empty()).then(|| {
        let each = futures.iter().map(|future| view! { <li>{branch(stage, told, *future, width - INDENT)}</li> });
        view! { <ol class="futures">{each.collect_view()}</ol> }
    });
    view! { <div class="branch" class:beside=is_beside>{card(stage, told, episode, &canvas)}{futures}</div> }.into_any()
}

fn card(stage: Stage, told: &Arc<Explanation>, position: usize, canvas: &Canvas) -> AnyView {
    let (episode, whole) = (&told.episodes[position], told.clone());
    let pick = Callback::new(move |taken| {
        let end = whole.endings().into_iter().find(|end| *end >= position).unwrap_or(position);
        stage.context.open(ViewKind::Step, witness_position(whole.side, whole.moves_through(end), taken));
    });
    let label = (!episode.label.is_empty()).then(|| view! { <b class="tag">{episode.label.clone()}</b> });
    let (title, omission) = (episode.title.clone(), episode.timeline.omission().unwrap_or_default());
    view! {
        <section class="episode">
            <h2>{label}<span><Sentence text=title /></span></h2>
            {paragraph("muted small", &omission)}
            {lanes(stage, canvas, episode.heading().replace('`', ""), pick)}
            <div class="episode-words">{paragraph("", &episode.caption)}{paragraph("moral", &episode.moral)}</div>
        </section>
    }
    .into_any()
}
