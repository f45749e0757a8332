//! The bar under a drawing, with what can be done to the selected state or arrow.

use super::board::{Board, Item};
use leptos::ev;
use leptos::prelude::*;
use lockstep_engine::compile::is_always_hidden;
use lockstep_engine::edit::drawing;
use web_sys::HtmlInputElement;

const USUAL_LABELS: [&str; 4] = ["a", "b", "c", "d"];
const MOST_LABELS_OFFERED: usize = 6;

#[derive(Clone, Copy, PartialEq)]
enum Mode {
    Idle,
    Linking,
    State,
    Arrow,
}

#[component]
pub fn Inspector(board: Board) -> impl IntoView {
    // The controls stay while the selection changes within its kind, so that they keep the focus.
    let mode = Memo::new(move |_| match (board.selected.get(), name(board)) {
        _ if board.linking.read().is_some() => Mode::Linking,
        (Some(Item::State(_)), Some(_)) => Mode::State,
        (Some(Item::Arrow(_)), Some(_)) => Mode::Arrow,
        _ => Mode::Idle,
    });
    let content = move || {
        match mode.get() {
        Mode::Idle => view! {
            <p class="muted small">"Click to add a state. Drag a state to move it, or its knob to make an arrow."</p>
        }
        .into_any(),
        Mode::Linking => view! {
            <p class="small spacer">"Where does the arrow end? Click there, or " <kbd>"Tab"</kbd> " to a state and press " <kbd>"Enter"</kbd> "."</p>
            <button class="button small" on:click=move |_| board.linking.set(None)>"Cancel"</button>
        }
        .into_any(),
        Mode::State => state_controls(board).into_any(),
        Mode::Arrow => arrow_controls(board).into_any(),
    }
    };
    view! { <div class="inspector row">{content}</div> }
}

/// The selected state's name, or the selected arrow's label.
fn name(board: Board) -> Option<String> {
    match board.selected.get()? {
        Item::State(name) => board.index_of(&name).map(|_| name),
        Item::Arrow(index) => Some(board.drawing.read().arrows.get(index)?.label.clone()),
    }
}

fn name_field(board: Board, label: &'static str) -> impl IntoView {
    let shown = move || name(board).unwrap_or_default();
    let commit = move |input: HtmlInputElement| {
        if input.value() != shown() && !board.rename(input.value().trim().into()) {
            input.set_value(&shown());
        }
    };
    let on_key = move |event: ev::KeyboardEvent| {
        let input: HtmlInputElement = event_target(&event);
        match event.key().as_str() {
            "Enter" => commit(input),
            "Escape" => input.set_value(&shown()),
            _ => return,
        }
        board.focus_selected();
    };
    view! {
        <input
            class="field small"
            aria-label=label
            spellcheck="false"
            autocapitalize="off"
            prop:value=shown
            on:change=move |event| commit(event_target(&event))
            on:keydown=on_key
        />
    }
}

/// A button that shows its key.
fn command(
    label: &'static str,
    key: &'static str,
    pressed: Option<Signal<bool>>,
    action: impl Fn() + 'static,
) -> AnyView {
    let pressed = move || pressed.map(|pressed| pressed.get().to_string());
    view! {
        <button class="button small" aria-keyshortcuts=key aria-pressed=pressed title=format!("Key: {key}") on:click=move |_| action()>{label}</button>
    }
    .into_any()
}

fn state_controls(board: Board) -> impl IntoView {
    let is_initial =
        Signal::derive(move || name(board).and_then(|name| board.index_of(&name)) == board.drawing.read().initial);
    view! {
        {name_field(board, "Name of the state")}
        {command("Arrow to…", "A", None, move || name(board).map_or((), |from| board.start_link(from)))}
        {command("Initial", "I", Some(is_initial), move || board.make_initial())}
        <span class="spacer"></span>
        {command("Delete", "Delete", None, move || board.delete())}
    }
}

fn arrow_controls(board: Board) -> impl IntoView {
    let is_hidden = Signal::derive(move || {
        name(board).is_some_and(|label| is_always_hidden(&label) || board.drawing.read().hidden.contains(&label))
    });
    let offered = Memo::new(move |_| offered_labels(&board.session.text.get()));
    let chip = move |label: String| {
        let chosen = label.clone();
        let choose = move |_| {
            board.rename(chosen.clone());
        };
        view! { <button class="button quiet small chip" aria-label=format!("Label it {label}") on:click=choose>{label.clone()}</button> }
    };
    view! {
        {name_field(board, "Label of the arrow")}
        <span class="chips"><For each=move || offered.get() key=String::clone children=chip /></span>
        {command("Hidden", "H", Some(is_hidden), move || board.toggle_hidden())}
        {command("Delete", "Delete", None, move || board.delete())}
    }
}

/// Labels that are one click away: the model's own, a few letters where there is room, and τ.
fn offered_labels(text: &str) -> Vec<String> {
    let arrows = drawing::drawings(text).into_iter().flat_map(|drawing| drawing.arrows);
    let own = arrows.filter(|arrow| !arrow.hidden && !USUAL_LABELS.contains(&&*arrow.label)).map(|arrow| arrow.label);
    let mut labels = Vec::new();
    for label in own.chain(USUAL_LABELS.map(String::from)) {
        if labels.len() + 1 < MOST_LABELS_OFFERED && !labels.contains(&label) {
            labels.push(label);
        }
    }
    labels.push("τ".into());
    labels
}
