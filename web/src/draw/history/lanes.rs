//! The bars of one branch, which the pointer and the arrow keys move.

use super::Board;
use crate::bars::{self, bar_class, bar_style, capture, description, direction};
use leptos::ev::{KeyboardEvent, PointerEvent};
use leptos::prelude::*;
use lockstep_engine::edit::history::{Change, End, OperationId};
use std::sync::Arc;

/// Each position of a drag is reached from the text at its start, so that going back undoes all.
#[derive(Clone)]
struct Drag {
    operation: OperationId,
    end: Option<End>,
    text: Arc<str>,
    /// Where it began, in pixels, and how many of those a slot had.
    start: f64,
    slot: f64,
    by: isize,
}

impl Board {
    fn drag_to(self, branch: usize, drag: &mut Drag, x: f64) {
        let by = ((x - drag.start) / drag.slot).round() as isize;
        if std::mem::replace(&mut drag.by, by) == by {
            return;
        }
        let change = Change::Move { operation: drag.operation.clone(), end: drag.end, by };
        let Ok(moved) = self.changed(&drag.text, branch, &change) else { return };
        // The whole drag is one step of the undo history.
        if self.session.text.get_untracked() != drag.text {
            self.session.editor.undo();
        }
        self.write(if by == 0 { &drag.text } else { &moved });
    }
}

pub(super) fn lanes(board: Board, branch: usize) -> impl IntoView {
    let (chart, track) = (Memo::new(move |_| board.chart(branch)), NodeRef::new());
    let operations =
        Memo::new(move |_| Vec::from_iter(board.branch(branch).operations.into_iter().map(|written| written.id)));
    let drag = StoredValue::new(None::<Drag>);
    let bar = move |operation: OperationId| {
        let id = StoredValue::new(operation);
        let own = Memo::new(move |_| {
            let index = operations.read().iter().position(|other| *other == *id.read_value());
            index.and_then(|index| chart.read().bars.get(index).cloned()).unwrap_or_default()
        });
        let is_selected = move || {
            board.selected.read().as_ref().is_some_and(|(own, other)| *own == branch && *other == *id.read_value())
        };
        let select = move || (!untrack(is_selected)).then(|| board.selected.set(Some((branch, id.get_value()))));
        let press = move |event: PointerEvent, end: Option<End>| {
            event.stop_propagation();
            capture(&event);
            select();
            let slot = bars::slot_width(track, &chart.read_untracked());
            let (operation, text) = (id.get_value(), board.session.text.get_untracked());
            drag.set_value(Some(Drag { operation, end, text, start: f64::from(event.client_x()), slot, by: 0 }));
        };
        let follow = move |event: PointerEvent| {
            if let Some(mut own) = drag.get_value() {
                board.drag_to(branch, &mut own, f64::from(event.client_x()));
                drag.set_value(Some(own));
            }
        };
        let on_key = move |event: KeyboardEvent, end: Option<End>| {
            match (direction(&event.key()), event.key().as_str()) {
                (Some(by), _) => board.make(branch, Change::Move { operation: id.get_value(), end, by }),
                (_, "Delete" | "Backspace") => super::form::delete(board, &event),
                _ => return,
            };
            event.stop_propagation();
            event.prevent_default();
        };
        let handle = move |end: End, class: &'static str, what: &'static str| {
            view! {
                <span
                    class=class
                    role="button"
                    tabindex=move || if is_selected() { "0" } else { "-1" }
                    aria-label=move || format!("The {what} of {}", own.read().text)
                    on:pointerdown=move |event| press(event, Some(end))
                    on:keydown=move |event| on_key(event, Some(end))
                ></span>
            }
        };
        view! {
            <div
                class=move || format!("{} movable{}", bar_class(&chart.read(), &own.read()), if is_selected() { " selected" } else { "" })
                style=move || bar_style(&chart.read(), &own.read())
                role="group"
                tabindex="0"
                aria-label=move || description(&chart.read(), &own.read())
                on:focus=move |_| _ = select()
                on:pointerdown=move |event| press(event, None)
                on:pointermove=follow
                on:lostpointercapture=move |_| drag.set_value(None)
                on:keydown=move |event| on_key(event, None)
            >
                <span class="bar-label">{move || own.read().text.clone()}</span>
                {handle(End::Call, "end call", "call")}
                {handle(End::Return, "end return", "return")}
            </div>
        }
    };
    // In an order that no move changes, so that no bar is made anew and loses the pointer or the focus.
    let sorted = move || {
        let mut all = operations.get();
        all.sort_unstable();
        all
    };
    let all = view! { <For each=sorted key=OperationId::clone children=bar /> {move || bars::points(&chart.read())} };
    bars::lanes(chart.into(), track, all)
}
