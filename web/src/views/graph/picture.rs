//! A part of a system, laid out and drawn.

use super::position::Position;
use crate::diagram::{self, Line};
use crate::views::ViewContext;
use leptos::prelude::*;
use leptos::{ev, svg};
use lockstep_engine::explain::figure::geometry::{Bounds, Point};
use lockstep_engine::explain::figure::scene::{Caption, Scene};
use lockstep_engine::explain::subgraph::Part;
use web_sys::SvgElement;

/// A picture shrinks this far to fit, and then scrolls.
pub const SMALLEST_FIT: f64 = 0.75;
const MARGIN: f64 = 16.0;

/// The scale that the user chose, if any.
pub type Zoom = RwSignal<Option<f64>>;

pub struct Picture {
    pub part: Part,
    pub position: Position,
    states: Vec<Caption>,
    arrows: Vec<(Line, Caption)>,
    entry: Option<Line>,
    bounds: Bounds,
}

impl Picture {
    pub async fn new(part: Part, position: Position) -> Result<Picture, String> {
        let system = part.to_explicit();
        let layout = diagram::lay_out(&system, &Scene::new(&system, &[])).await;
        let layout = layout.map_err(|reason| format!("The graph could not be laid out: {reason}."))?;
        let places: Vec<_> = layout.nodes.iter().map(|at| Some((at.x.round() as i32, at.y.round() as i32))).collect();
        let Scene { states, arrows, entry, mut bounds } = Scene::new(&system, &places);
        let mut arrows: Vec<(Line, Caption)> =
            arrows.into_iter().map(|arrow| (arrow.stroke.into(), arrow.label)).collect();
        // Where Graphviz has routed the arrows, its routes take the place of ours.
        for ((line, label), route) in arrows.iter_mut().zip(&layout.edges) {
            (*line, label.frame.center) = (route.line(), route.label);
        }
        if !layout.edges.is_empty() {
            let captions =
                states.iter().chain(arrows.iter().map(|(_, label)| label)).flat_map(|caption| caption.frame.corners());
            let bends = layout.edges.iter().flat_map(|route| route.curve.iter().copied());
            bounds = Bounds::around(captions.chain(bends).chain(entry.map(|entry| entry.curve.0[0]))).grown(MARGIN);
        }
        Ok(Picture { part, position, states, arrows, entry: entry.map(Line::from), bounds })
    }

    /// `pointed` gets the memory of the state that the pointer or the focus is on.
    pub fn view(&self, context: ViewContext, zoom: Zoom, pointed: RwSignal<String>) -> AnyView {
        let Point { x: width, y: height } = self.bounds.radius * 2.0;
        let size = move || match zoom.get() {
            Some(scale) => format!("width: {:.0}px", width * scale),
            None => format!(
                "width: clamp({:.0}px, min(99cqw, 99cqh * {:.3}), {width:.0}px)",
                width * SMALLEST_FIT,
                width / height
            ),
        };
        let arrows = self.arrows.iter().cloned().zip(&self.part.arrows).map(|((line, label), arrow)| {
            let span = arrow.span;
            view! {
                <g
                    class="transition"
                    class:hidden-step=arrow.hidden
                    on:pointerenter=move |_| context.light_spans([span])
                    on:pointerleave=move |_| context.light_spans([])
                >
                    {diagram::line(line)} {diagram::label(label)}
                </g>
            }
        });
        view! {
            <svg class="diagram" viewBox=diagram::view_box(self.bounds) style=size>
                <g aria-hidden="true">
                    <g class="entry">{self.entry.clone().map(diagram::line)}</g>
                    {arrows.collect_view()}
                </g>
                {(0..self.states.len()).map(|index| self.state(index, context, pointed)).collect_view()}
            </svg>
        }
        .into_any()
    }

    fn state(&self, index: usize, context: ViewContext, pointed: RwSignal<String>) -> AnyView {
        let (state, caption) = (&self.part.states[index], self.states[index].clone());
        let target = StoredValue::new(state.has_more.then(|| self.opening(index as u32).write()));
        let open = move || target.get_value().map_or((), |position| context.set_position(position));
        let memory = StoredValue::new(state.memory.clone());
        let point = move |on: bool| pointed.set(if on { memory.get_value() } else { String::new() });
        let on_key = move |event: ev::KeyboardEvent| {
            if matches!(event.key().as_str(), "Enter" | " ") {
                event.prevent_default();
                open();
            }
        };
        let element = NodeRef::<svg::G>::new();
        let latest = self.position.extent.opened.last();
        if index as u32 == latest.copied().unwrap_or(0) {
            let takes_focus = latest.is_some() && !context.embedded;
            element.on_load(move |state| bring_into_sight(&state, takes_focus));
        }
        view! {
            <g
                class="state"
                class:unexpanded=state.has_more
                role=if state.has_more { "button" } else { "img" }
                tabindex=if state.has_more { "0" } else { "-1" }
                aria-label=format!("{} {}", if state.has_more { "Open state" } else { "State" }, state.name)
                aria-description=state.memory.clone()
                node_ref=element
                on:click=move |_| open()
                on:keydown=on_key
                on:pointerenter=move |_| point(true)
                on:pointerleave=move |_| point(false)
                on:focus=move |_| point(true)
                on:blur=move |_| point(false)
            >
                {diagram::ellipse("halo", caption.frame.grown(5.0))} {diagram::state(caption)}
            </g>
        }
        .into_any()
    }

    /// Where a click on an unopened state leads: to more of this part, or to a new one if this is full.
    fn opening(&self, state: u32) -> Position {
        let mut next = self.position.clone();
        if self.part.is_full {
            let root = [next.extent.root, self.part.path_to(state)].concat();
            next = Position::start(next.side);
            next.extent.root = root;
        } else {
            next.extent.opened.push(state);
        }
        next
    }
}

/// Scrolls the picture, and not the page. Takes the focus only if replacing the previous picture lost it.
fn bring_into_sight(state: &SvgElement, takes_focus: bool) {
    if takes_focus && document().active_element().is_some_and(|active| active.tag_name() == "BODY") {
        let _ = state.focus();
    }
    let Ok(Some(scroller)) = state.closest(".graph-picture") else { return };
    let (at, frame) = (state.get_bounding_client_rect(), scroller.get_bounding_client_rect());
    scroller.scroll_by_with_x_and_y(
        at.left() - frame.left() - frame.width() / 3.0,
        at.top() - frame.top() - frame.height() / 2.0,
    );
}
