//! Timelines on the page. The engine draws them, and this makes their steps answer to the pointer and the keys.

use super::Stage;
use crate::ui::elements;
use leptos::prelude::*;
use leptos::{ev, html};
use lockstep_engine::base::diagnostic::Span;
use lockstep_engine::explain::figure::canvas::Canvas;
use lockstep_engine::explain::figure::timeline::{Layout, all_lane_names, draw};
use lockstep_engine::explain::timeline::{Event, Timeline};
use wasm_bindgen::JsCast;
use web_sys::Element;

/// With more threads than this, a strip has lanes only for those that do something.
const MOST_IDLE_LANES: usize = 8;

fn number(step: &Element, attribute: &str) -> usize {
    step.get_attribute(attribute).and_then(|text| text.parse().ok()).unwrap_or(0)
}

fn step_at(event: &web_sys::Event) -> Option<Element> {
    event.target()?.dyn_into::<Element>().ok()?.closest(".step").ok()?
}

fn find(within: &Element, selector: &str) -> Option<Element> {
    within.query_selector(selector).ok()?
}

fn point(stage: Stage, step: Option<&Element>) {
    if let Some(earlier) = stage.root.try_get_untracked().flatten().and_then(|root| find(&root, ".step.pointed")) {
        let _ = earlier.class_list().remove_1("pointed");
    }
    let _ = step.map(|step| step.class_list().add_1("pointed"));
    stage.pointed.try_set(step.and_then(|step| step.get_attribute("data-title")).unwrap_or_default());
    stage.point_at(step.map(|step| Span::new(number(step, "data-start"), number(step, "data-end"))));
}

/// A drawn timeline. The arrow keys go through its steps, and a click or Enter gives `pick` a step's number.
pub fn lanes(stage: Stage, canvas: &Canvas, label: String, pick: Callback<usize>) -> AnyView {
    let element = NodeRef::<html::Div>::new();
    let on_key = move |event: ev::KeyboardEvent| {
        let Some(lanes) = element.get() else { return };
        let pointed = find(&lanes, ".step.pointed");
        let steps = elements(&lanes, ".step");
        let at = steps.iter().position(|step| Some(step) == pointed.as_ref());
        let wanted = match (event.key().as_str(), at) {
            ("Enter", Some(at)) => return pick.run(number(&steps[at], "data-number")),
            ("ArrowRight" | "ArrowLeft", None) => 0,
            ("ArrowRight", Some(at)) => at + 1,
            ("ArrowLeft", Some(at)) => at.saturating_sub(1),
            _ => return,
        };
        event.prevent_default();
        if let Some(step) = steps.get(wanted) {
            point(stage, Some(step));
        }
    };
    view! {
        <div
            class="lanes"
            node_ref=element
            role="group"
            tabindex="0"
            aria-label=format!("{label}: a timeline. The arrow keys go through its steps.")
            inner_html=canvas.to_page_svg()
            on:pointerover=move |event| point(stage, step_at(&event).as_ref())
            on:pointerleave=move |_| point(stage, None)
            on:blur=move |_| point(stage, None)
            on:click=move |event| step_at(&event).into_iter().for_each(|step| pick.run(number(&step, "data-number")))
            on:keydown=on_key
        ></div>
    }
    .into_any()
}

/// The step after which `taken` have been taken.
pub fn last_event(timeline: &Timeline, taken: usize) -> Option<&Event> {
    timeline.events.get(taken.checked_sub(timeline.first + 1)?)
}

/// One row that scrolls to the last step taken, with what that step did beneath it.
pub fn strip(
    stage: Stage,
    timeline: &Timeline,
    threads: usize,
    taken: usize,
    pick: Option<Callback<usize>>,
) -> AnyView {
    let count = if threads <= MOST_IDLE_LANES { threads as u32 } else { 0 };
    let shown = if count > 0 { (0..count).collect() } else { timeline.threads() };
    let names = if timeline.state.is_some() { Canvas::default() } else { all_lane_names(&shown, timeline) };
    let canvas = draw(timeline, Layout { width: None, lanes: count, taken: Some(taken) });
    let last = last_event(timeline, taken)
        .map_or("No step has been taken.".to_owned(), |last| format!("Step {taken}: {}", last.with_thread()));
    let text = timeline.to_text(&shown);
    let on_click = move |event: ev::MouseEvent| {
        if let (Some(step), Some(pick)) = (step_at(&event), pick) {
            pick.run(number(&step, "data-number"));
        }
    };
    view! {
        <div class="strip">
            <div class="strip-lanes">
                <div inner_html=names.to_page_svg()></div>
                <div
                    class="lanes"
                    role="img"
                    tabindex="0"
                    aria-label="The timeline. Its text form follows."
                    inner_html=canvas.to_page_svg()
                    on:pointerover=move |event| point(stage, step_at(&event).as_ref())
                    on:pointerleave=move |_| point(stage, None)
                    on:click=on_click
                ></div>
            </div>
            <details class="as-text">
                <summary>
                    <code class="step-caption" aria-live="polite">
                        {move || Some(stage.pointed.get()).filter(|pointed| !pointed.is_empty()).unwrap_or_else(|| last.clone())}
                    </code>
                    <span>{timeline.omission().map(|omission| format!("{omission} · "))}"As text"</span>
                </summary>
                <pre tabindex="0">{text}</pre>
            </details>
        </div>
    }
    .into_any()
}
