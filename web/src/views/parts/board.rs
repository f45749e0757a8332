//! A state on the page: the threads with their next steps, and the memory.

use super::{Stage, paragraph, thread_class};
use crate::editor::GutterMark;
use leptos::prelude::*;
use lockstep_engine::Move;
use lockstep_engine::explain::board::{Board, Offer, Slot, Stored, ThreadCard, Touch};

/// The digits name this many threads or arrows.
const KEYS: u32 = 10;

/// The step that a digit stands for: a thread's, or in a drawn system an arrow.
pub fn keyed_step(board: &Board, key: &str) -> Option<Move> {
    let digit = key.parse().ok().filter(|digit| *digit < KEYS)?;
    if board.state.is_some() {
        return Some(Move { thread: 0, choice: digit });
    }
    let advised = board.threads.get(digit as usize)?.offers.iter().find(|offer| offer.is_advised);
    Some(advised.map_or(Move { thread: digit, choice: 0 }, |offer| offer.step))
}

/// A badge in the editor's gutter for each thread, at its next step.
pub fn thread_marks(board: &Board) -> impl Iterator<Item = GutterMark> {
    (0..).zip(&board.threads).filter_map(|(thread, card)| {
        let title = format!("The next step of T{thread} in {}", board.name);
        Some(GutterMark { line: card.line?, text: format!("T{thread}"), title, class: thread_class(thread) })
    })
}

/// The word on a step that is advised, and the steps that have a name of their own instead.
pub type Advice<'a> = (&'static str, &'a [(Move, String)]);

pub const HINT: Advice = ("hint", &[]);

pub fn threads(stage: Stage, board: &Board, (word, names): Advice, take: Callback<Move>) -> AnyView {
    let is_drawn = board.state.is_some();
    let card = |(thread, card): (u32, &ThreadCard)| {
        let keyed = keyed_step(board, &thread.to_string());
        let offers = card.offers.iter().map(|one| {
            let key = if is_drawn {
                Some(one.step.choice).filter(|key| *key < KEYS)
            } else {
                (keyed == Some(one.step)).then_some(thread)
            };
            let name = names.iter().find(|(step, _)| *step == one.step).map(|(_, name)| name.as_str());
            offer(stage, one, key, name.unwrap_or(word).to_owned(), take)
        });
        let offers = offers.collect_view();
        let (name, doing) = match &board.state {
            Some(state) => ("in".to_owned(), state.clone()),
            None => (format!("T{thread}"), card.operation.clone().unwrap_or_default()),
        };
        let place = card.place.as_ref().filter(|_| card.offers.is_empty()).map(|line| format!("line {line}"));
        let is_idle = doing.is_empty() && card.hindrance.is_empty() && card.offers.is_empty() && place.is_none();
        view! {
            <div class=format!("lane-card {}", thread_class(thread)) role="group" aria-label=if is_drawn { board.name.clone() } else { name.clone() }>
                <div class="lane-head"><b>{name.clone()}</b><code>{doing}</code><span>{place.or(is_idle.then(|| "idle".to_owned()))}</span></div>
                <div class="offers">
                    {offers}
                    {paragraph("hindrance", &card.hindrance)}
                    {paragraph("hindrance", &if card.omitted > 0 { format!("and {} more", card.omitted) } else { String::new() })}
                </div>
                {variables(&card.variables)}
            </div>
        }
        .into_any()
    };
    view! { <div class="lane-cards in-sight" class:drawn=is_drawn>{(0..).zip(&board.threads).map(card).collect_view()}</div> }
        .into_any()
}

fn offer(stage: Stage, offer: &Offer, key: Option<u32>, advice: String, take: Callback<Move>) -> AnyView {
    let Offer { step, span, place: ref line, is_advised, is_faulty, .. } = *offer;
    let detail =
        if offer.detail.is_empty() { format!("line {line}") } else { format!("line {line} · {}", offer.detail) };
    view! {
        <button
            class="offer"
            class:advised=is_advised
            class:faulty=is_faulty
            title=format!("{}\n{detail}", offer.text)
            on:click=move |_| take.run(step)
            on:pointerenter=move |_| stage.point_at(Some(span))
            on:pointerleave=move |_| stage.point_at(None)
            on:focus=move |_| stage.point_at(Some(span))
        >
            <code>{offer.text.clone()}</code>
            <small>{is_advised.then(|| view! { <b>{advice}" · "</b> })}{detail.clone()}</small>
            {key.map(|key| view! { <kbd aria-hidden="true">{key}</kbd> })}
        </button>
    }
    .into_any()
}

/// A value that may wrap after its commas, and nowhere else.
pub fn value(text: &str) -> AnyView {
    text.split_inclusive(',').map(|piece| view! { {piece.to_owned()}<wbr /> }).collect_view().into_any()
}

fn variables(variables: &[Stored]) -> AnyView {
    let slot = |slot: &Slot| {
        let (class, told) = match slot.touch {
            Touch::None => ("slot", None),
            Touch::Read => ("slot read", Some(" (just read)")),
            Touch::Written => ("slot written", Some(" (just changed)")),
        };
        view! {
            <span class=class>
                <code>{value(&slot.text)}</code>
                {slot.index.map(|index| view! { <small>{index}</small> })}
                <span class="visually-hidden">{told}</span>
            </span>
        }
    };
    let variable = |stored: &Stored| {
        let more = (stored.omitted > 0).then(|| view! { <small>{format!("and {} more", stored.omitted)}</small> });
        view! { <div><dt>{stored.name.clone()}</dt><dd>{stored.slots.iter().map(slot).collect_view()}{more}</dd></div> }
    };
    view! { <dl class="variables">{variables.iter().map(variable).collect_view()}</dl> }.into_any()
}

pub fn memory(board: &Board) -> AnyView {
    let has_titles = board.shelves.len() > 1;
    let shelves = board.shelves.iter().map(|shelf| {
        view! { <div class="shelf">{has_titles.then(|| view! { <h3>{shelf.title.clone()}</h3> })}{variables(&shelf.variables)}</div> }
    });
    let heap = board.heap.as_ref().map(|heap| {
        view! { <div class="heap" role="img" tabindex="0" aria-label=heap.text.clone() inner_html=heap.svg.clone()></div> }
    });
    let more =
        if board.omitted > 0 { format!("{} more instances are not shown.", board.omitted) } else { String::new() };
    view! { <div class="memory in-sight">{shelves.collect_view()}{paragraph("muted small", &more)}{heap}</div> }
        .into_any()
}

/// One of two states that stand side by side.
pub fn side(stage: Stage, board: &Board, role: &'static str, take: Callback<Move>) -> AnyView {
    view! {
        <section class="pair-side" aria-label=format!("{role} {}", board.name)>
            <h2><code>{board.name.clone()}</code><span>{role}</span></h2>
            {threads(stage, board, HINT, take)}
            {memory(board)}
        </section>
    }
    .into_any()
}
