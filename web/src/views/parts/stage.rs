//! A view's own element, with its keys, its room, and the code that it highlights in the editor.

use crate::glue;
use crate::views::ViewContext;
use leptos::prelude::*;
use leptos::{ev, html};
use lockstep_engine::base::diagnostic::Span;
use wasm_bindgen::prelude::*;
use web_sys::Element;

/// Keys that are pressed in these elements are not shortcuts of the view.
const TYPING: &str = "input:not([type=range]), select, textarea, [popover], dialog, .source-card";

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

    /// Gives `handle` each plain key that nothing else on the page takes, or if the view is embedded, each that is
    /// pressed in it. It says whether it used the key.
    pub fn on_keys(self, handle: impl Fn(&str) -> bool + 'static) {
        let listener = window_event_listener(ev::keydown, move |event| {
            let target = event.target().and_then(|target| target.dyn_into::<Element>().ok());
            let (Some(root), Some(target)) = (self.root.try_get_untracked().flatten(), target) else { return };
            let is_around =
                !self.context.embedded || is_only_view() || target.contains(Some(&root)) && target.tag_name() != "BODY";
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
            _ = self.root.try_get_untracked().flatten().inspect(|root| glue::enter_view(root))
        });
    }

    /// The view's width, in the units of figures, which grow with the page's text; 0 until it is on the page. It is set
    /// anew whenever the width or the height of the view's room changes.
    pub fn room(self) -> RwSignal<f64> {
        let width = RwSignal::new(0.0);
        Effect::new(move || {
            let Some(root) = self.root.get() else { return };
            let changed = Closure::<dyn Fn(f64)>::new(move |new| _ = width.try_set(new)).into_js_value();
            let stop = StoredValue::new_local(glue::watch_room(&root, changed));
            on_cleanup(move || _ = stop.try_with_value(|stop| stop.call0(&JsValue::NULL)));
        });
        width
    }
}

/// Whether the page is a frame or an exercise, whose one view may have all keys.
fn is_only_view() -> bool {
    document().query_selector(".embedded-page, .exercise").is_ok_and(|found| found.is_some())
}
