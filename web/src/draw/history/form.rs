//! The selected operation's thread, call and result.

use super::Board;
use crate::ui::Icon;
use leptos::prelude::*;
use lockstep_engine::edit::history::{Change, Written};
use wasm_bindgen::JsCast;
use web_sys::{Element, HtmlElement, HtmlInputElement};

fn selected(board: Board) -> Option<(usize, Written)> {
    let (branch, id) = board.selected.get()?;
    Some((branch, board.branch(branch).operations.into_iter().find(|written| written.id == id)?))
}

/// A name in the style of `taken` that is none of them.
fn new_thread(taken: &[String]) -> String {
    let number = |name: &String| name.trim_start_matches('T').parse::<usize>().ok();
    let mut letters = ('A'..='S').map(String::from).chain((1..).map(|number| format!("P{number}")));
    match taken.iter().filter_map(number).max() {
        Some(last) => format!("T{}", last + 1),
        None => letters.find(|name| !taken.contains(name)).unwrap_or_default(),
    }
}

/// Adds one like the selected or the last, in its thread if that is free, and selects it.
pub(super) fn add_operation(board: Board, branch: usize) {
    let own = untrack(|| board.branch(branch));
    let model = untrack(|| selected(board)).map(|(_, written)| written).or(own.operations.last().cloned());
    let Written { id: (thread, _), call, result } =
        model.unwrap_or(Written { id: ("A".into(), 0), call: "read()".into(), result: None });
    let is_busy = own.operations.iter().any(|other| other.id.0 == thread && other.result.is_none());
    let thread = if is_busy { new_thread(&own.threads) } else { thread };
    let is_added = board.make(branch, Change::Add { thread, call, result: result.unwrap_or_default() });
    let last = untrack(|| board.branch(branch)).operations.pop().filter(|_| is_added);
    last.into_iter().for_each(|written| board.selected.set(Some((branch, written.id))));
}

/// Deletes the selected operation. The focus stays on the board that `event` came from.
pub(super) fn delete(board: Board, event: &web_sys::Event) -> bool {
    let Some((branch, written)) = untrack(|| selected(board)) else { return false };
    let section = event_target::<Element>(event).closest(".history-board").ok().flatten();
    let room = section.and_then(|section| section.query_selector(".track-room").ok()?);
    room.and_then(|room| room.dyn_into::<HtmlElement>().ok()).inspect(|room| _ = room.focus());
    board.selected.set(None);
    board.make(branch, Change::Delete(written.id))
}

pub(super) fn form(board: Board) -> impl IntoView {
    let own = Memo::new(move |_| selected(board));
    let field = move |label: &'static str,
                      class: &'static str,
                      hint: &'static str,
                      read: fn(&Written) -> String,
                      change: fn(Written, String) -> Change| {
        let value = move || own.read().as_ref().map(|(_, written)| read(written)).unwrap_or_default();
        let commit = move |event| {
            let input: HtmlInputElement = event_target(&event);
            let Some((branch, written)) = own.get_untracked() else { return };
            let change = change(written, input.value().trim().to_owned());
            // Its place among the calls stays, while another thread gives it another name.
            let index = untrack(|| board.branch(branch))
                .operations
                .iter()
                .position(|other| Some(other) == own.read_untracked().as_ref().map(|own| &own.1));
            if !board.make(branch, change) {
                input.set_value(&untrack(value));
            } else if let Some(index) = index {
                board.selected.set(
                    untrack(|| board.branch(branch)).operations.get(index).map(|written| (branch, written.id.clone())),
                );
            }
        };
        view! { <label>{label}<input class=format!("field small {class}") spellcheck="false" autocapitalize="off" placeholder=hint prop:value=value on:change=commit /></label> }
    };
    let is_pending = move || own.read().as_ref().is_some_and(|(_, written)| written.result.is_none());
    let toggle = move |event| {
        let Some((branch, written)) = own.get_untracked() else { return };
        if !board.make(branch, Change::SetResult(written.id, written.result.is_none().then(String::new))) {
            event_target::<HtmlInputElement>(&event).set_checked(untrack(is_pending));
        }
    };
    let fields = move || {
        view! {
            {field("Thread", "short", "", |own| own.id.0.clone(), |own, thread| Change::SetThread(own.id, thread))}
            {field("calls", "", "", |own| own.call.clone(), |own, call| Change::SetCall(own.id, call))}
            {field("returns", "short", "any", |own| own.result.clone().unwrap_or_default(), |own, result| Change::SetResult(own.id, Some(result)))}
            <label><input type="checkbox" prop:checked=is_pending on:change=toggle />"pending"</label>
            <button class="button quiet small square" aria-label="Delete the operation" title="Delete the operation" on:click=move |event| _ = delete(board, &event)>{Icon::BIN.view()}</button>
        }
    };
    let help = "Drag a bar or its ends, or use the arrow keys. Select one to change its call or its result.";
    let (has_selection, is_drawn) =
        (Memo::new(move |_| own.read().is_some()), move || board.picture.read().obstacle.is_none());
    view! {
        <div class="row history-form" hidden=move || !is_drawn()>
            {move || if has_selection.get() { fields().into_any() } else { view! { <p class="bars-help">{help}</p> }.into_any() }}
        </div>
    }
}
