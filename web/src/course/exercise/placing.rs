//! Placing the points of a history, or saying that it has no order.

use super::attempt::Attempt;
use crate::bars::PointsBoard;
use crate::task::spawn_scoped;
use crate::views::{busy, placeholder};
use crate::workers::Lane;
use leptos::prelude::*;
use lockstep_engine::course::exercise::points::{self, NONE};
use lockstep_engine::explain::points::Sheet;
use lockstep_worker::histories::ExerciseSheet;

pub fn pane(attempt: Attempt) -> AnyView {
    let (sheet, reply) =
        (RwSignal::new(None), Lane::Viewing.ask(&attempt.exercise.read_value().to_string(), ExerciseSheet));
    spawn_scoped(async move { sheet.set(Some(reply.await.map_err(|failure| failure.to_string()))) });
    let content = move || match sheet.get() {
        None => busy("Drawing…"),
        Some(Err(cause)) => placeholder(cause),
        Some(Ok(sheet)) => untrack(|| board(attempt, sheet)),
    };
    view! { <section class="card pairing" aria-label="Your points">{content}</section> }.into_any()
}

fn board(attempt: Attempt, sheet: Sheet) -> AnyView {
    let own = StoredValue::new(sheet.clone());
    let answered =
        Memo::new(move |_| points::read(&own.read_value(), &attempt.answer.read()).unwrap_or(Some(Vec::new())));
    let order = RwSignal::new(answered.get_untracked().unwrap_or_default());
    Effect::watch(move || answered.get(), move |answered, _, _| order.set(answered.clone().unwrap_or_default()), false);
    let answer = move |order: &Vec<u32>, _: Option<&Vec<u32>>, _: Option<()>| {
        if *order != answered.get_untracked().unwrap_or_default() {
            attempt.answer.set(points::write(&own.read_value(), order));
        }
    };
    Effect::watch(move || order.get(), answer, false);
    let says_none = move || answered.read().is_none();
    let toggle = move |_| attempt.answer.set(if says_none() { String::new() } else { format!("{NONE}\n") });
    view! {
        <PointsBoard sheet order wrong=Signal::stored(None) />
        <div class="row"><button class="button" aria-pressed=move || says_none().to_string() on:click=toggle>"There is no order"</button></div>
    }
    .into_any()
}
