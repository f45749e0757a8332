//! A view's own element, with its keys, its width, and the code that it highlights in the editor.

use crate::views::ViewContext;
use leptos::prelude::*;
use leptos::{ev, html};
use lockstep_engine::diagnostic::Span;
use wasm_bindgen::JsCast;
use web_sys::Element;

/// Keys that are pressed in these elements are not shortcuts of the view.
const TYPING: &str = "input:not([type=range]), select, textarea, [popover]";

#[derive(Clone, Copy)]
pub struct Stage {
    pub context: ViewContext,
    pub root: NodeRef<html::Div>,
    /// What the step under the pointer does; empty if there is none.
    pub pointed: RwSignal<String>,
    /// What is lit while nothing is pointed at.
    resting: StoredValue<Option<Span>>,
}

impl Stage {
    pub fn new(context: ViewContext) -> Stage {
        Stage { context, root: NodeRef::new(), pointed: RwSignal::default(), resting: StoredValue::new(None) }
    }

    pub fn point_at(self, span: Option<Span>) {
        if let Some(resting) = self.resting.try_get_value() {
            self.context.light_spans(span.or(resting));
        }
    }

    pub fn rest_on(self, span: Option<Span>) {
        self.resting.set_value(span);
        self.pointed.set(String::new());
        self.point_at(None);
    }

    /// Gives `handle` each plain key that is pressed in the view. It says whether it used the key.
    pub fn on_keys(self, handle: impl Fn(&str) -> bool + 'static) {
        let listener = window_event_listener(ev::keydown, move |event| {
            let target = event.target().and_then(|target| target.dyn_into::<Element>().ok());
            let (Some(root), Some(target)) = (self.root.try_get_untracked().flatten(), target) else { return };
            let is_around = target.contains(Some(&root)) && (!self.context.embedded || target.tag_name() != "BODY");
            let is_typing = target.closest(TYPING).is_ok_and(|found| found.is_some());
            let is_plain = !(event.ctrl_key() || event.meta_key() || event.alt_key() || event.default_prevented());
            if (is_around || root.contains(Some(&target))) && is_plain && !is_typing && handle(&event.key()) {
                event.prevent_default();
            }
        });
        on_cleanup(move || listener.remove());
    }

    /// Takes the focus if the button that had it has gone, so that the keyboard stays in the view.
    pub fn keep_focus(self) {
        request_animation_frame(move || {
            let is_lost = document().active_element().is_none_or(|active| active.tag_name() == "BODY");
            if let Some(root) = self.root.try_get_untracked().flatten().filter(|_| is_lost) {
                let _ = root.focus();
            }
        });
    }

    /// The view's width, in the units of figures, which grow with the page's text.
    pub fn width(self) -> Memo<f64> {
        const UNITS_PER_REM: f64 = 16.0;
        let resized = Trigger::new();
        // The splitter moves by pointer or by key.
        let listeners =
            ["resize", "pointerup", "keyup"].map(|name| window_event_listener_untyped(name, move |_| resized.notify()));
        on_cleanup(move || listeners.into_iter().for_each(WindowListenerHandle::remove));
        let rem =
            || window().get_computed_style(&document().document_element()?).ok()??.get_property_value("font-size").ok();
        Memo::new(move |_| {
            resized.track();
            let pixels = self.root.get().map_or(0, |root| root.client_width());
            f64::from(pixels) * UNITS_PER_REM / rem().map_or(UNITS_PER_REM, |size| js_sys::parse_float(&size))
        })
    }
}
