//! The handle between the two halves of the playground.

use leptos::ev;
use leptos::prelude::*;
use web_sys::Element;

/// The left half's share of the width, in percent.
pub const USUAL: f64 = 41.0;
pub const NARROW: f64 = 28.0;
const LEAST: f64 = 15.0;
const MOST: f64 = 75.0;
const KEY_STEP: f64 = 5.0;

#[component]
pub fn Splitter(split: RwSignal<f64>) -> impl IntoView {
    let set = move |percent: f64| split.set(percent.clamp(LEAST, MOST));
    let grab = |event: ev::PointerEvent| {
        event.prevent_default();
        let _ = event_target::<Element>(&event).set_pointer_capture(event.pointer_id());
    };
    let drag = move |event: ev::PointerEvent| {
        let handle: Element = event_target(&event);
        if let Some(parent) = handle.parent_element().filter(|_| handle.has_pointer_capture(event.pointer_id())) {
            let area = parent.get_bounding_client_rect();
            set((f64::from(event.client_x()) - area.left()) / area.width() * 100.0);
        }
    };
    let on_key = move |event: ev::KeyboardEvent| {
        match event.key().as_str() {
            "ArrowLeft" => set(split.get() - KEY_STEP),
            "ArrowRight" => set(split.get() + KEY_STEP),
            _ => return,
        }
        event.prevent_default();
    };
    view! {
        <div
            class="splitter"
            role="separator"
            tabindex="0"
            aria-label="Width of the model"
            aria-orientation="vertical"
            aria-valuenow=move || split.get().round()
            on:pointerdown=grab
            on:pointermove=drag
            on:dblclick=move |_| set(USUAL)
            on:keydown=on_key
        ></div>
    }
}
