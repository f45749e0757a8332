//! A part of a system, laid out and drawn.

use super::position::Position;
use crate::diagram::{self, Flow};
use crate::views::ViewContext;
use leptos::prelude::*;
use leptos::{ev, svg};
use lockstep_engine::explain::figure::diagram::Diagram;
use lockstep_engine::explain::figure::geometry::{Bounds, Point};
use lockstep_engine::explain::figure::scene::Scene;
use lockstep_engine::explain::subgraph::{Part, Traversal};
use lockstep_engine::machine::lts::Explicit;
use web_sys::SvgElement;

/// A picture shrinks this far to fit, and then scrolls.
pub const SMALLEST_FIT: f64 = 0.75;
const MARGIN: f64 = 16.0;

/// The scale that the user chose, if any.
pub type Zoom = RwSignal<Option<f64>>;

pub struct Picture {
    pub part: Part,
    pub evidence: Traversal,
    pub position: Position,
    /// The part, with the numbers of the evidence's steps before their labels.
    pub system: Explicit,
    pub diagram: Diagram,
}

async fn lay_out(system: &Explicit, part: &Part, evidence: &Traversal, flow: Flow) -> Result<Diagram, String> {
    let layout = diagram::lay_out(system, &Scene::new(system, &[]), flow).await;
    let layout = layout.map_err(|reason| format!("The graph could not be laid out: {reason}."))?;
    let places: Vec<_> = layout.nodes.iter().map(|at| Some((at.x.round() as i32, at.y.round() as i32))).collect();
    let mut drawn = Diagram::from(Scene::new(system, &places));
    drawn.states.iter_mut().zip(&part.states).for_each(|(vertex, state)| vertex.has_more = state.has_more);
    drawn.arrows.iter_mut().zip(&evidence.numbers).for_each(|(edge, numbers)| edge.is_lit = !numbers.is_empty());
    // Where Graphviz has routed the arrows, its routes take the place of ours.
    for (edge, route) in drawn.arrows.iter_mut().zip(&layout.edges) {
        (edge.curve, edge.head, edge.label.frame.center) = (route.curve.clone(), route.head(), route.label);
    }
    if !layout.edges.is_empty() {
        let captions = drawn.states.iter().map(|state| &state.name).chain(drawn.arrows.iter().map(|edge| &edge.label));
        let bends = drawn.arrows.iter().flat_map(|edge| edge.curve.iter().copied());
        let points = captions.flat_map(|caption| caption.frame.corners()).chain(bends);
        drawn.bounds = Bounds::around(points.chain(drawn.entry.map(|entry| entry.curve.0[0]))).grown(MARGIN);
    }
    Ok(drawn)
}

impl Picture {
    pub async fn new((part, evidence): (Part, Traversal), position: Position) -> Result<Picture, String> {
        const MOST_NUMBERS: usize = 3;
        let mut system = part.to_explicit();
        for (label, numbers) in system.labels.iter_mut().zip(&evidence.numbers).filter(|(_, own)| !own.is_empty()) {
            let shown: Vec<String> = numbers.iter().take(MOST_NUMBERS).map(usize::to_string).collect();
            let more = if numbers.len() > MOST_NUMBERS { ", …" } else { "" };
            *label = format!("{}{more}: {}", shown.join(", "), if label == "tau" { "τ" } else { label.as_str() });
        }
        let diagram = lay_out(&system, &part, &evidence, Flow::Rightwards).await?;
        Ok(Picture { part, evidence, position, system, diagram })
    }

    /// The picture for a column of a paper: as it is shown, or running downwards if its text would be too small.
    pub async fn on_paper(&self) -> Diagram {
        if self.diagram.is_legible_on_paper() {
            return self.diagram.clone();
        }
        let downwards = lay_out(&self.system, &self.part, &self.evidence, Flow::Downwards).await;
        downwards.into_iter().fold(self.diagram.clone(), Diagram::or_larger_on_paper)
    }

    /// `pointed` gets the memory of the state that the pointer or the focus is on.
    pub fn view(&self, context: ViewContext, zoom: Zoom, pointed: RwSignal<String>) -> AnyView {
        let Point { x: width, y: height } = self.diagram.bounds.radius * 2.0;
        let size = move || match zoom.get() {
            Some(scale) => format!("width: {:.0}px", width * scale),
            None => format!(
                "width: clamp({:.0}px, min(99cqw, 99cqh * {:.3}), {width:.0}px)",
                width * SMALLEST_FIT,
                width / height
            ),
        };
        let arrows = self.diagram.arrows.iter().zip(&self.part.arrows).map(|(edge, arrow)| {
            let (span, is_lit) = (arrow.span, edge.is_lit);
            view! {
                <g
                    class="transition"
                    class:hidden-step=arrow.hidden
                    class:failing=is_lit
                    on:pointerenter=move |_| context.light_spans([span])
                    on:pointerleave=move |_| context.light_spans([])
                >
                    {diagram::line(edge.into())} {diagram::label(edge.label.clone())}
                </g>
            }
        });
        view! {
            <svg class="diagram" viewBox=diagram::view_box(self.diagram.bounds) style=size>
                <g aria-hidden="true">
                    <g class="entry">{self.diagram.entry.map(|entry| diagram::line(entry.into()))}</g>
                    {arrows.collect_view()}
                </g>
                {(0..self.part.states.len()).map(|index| self.state(index, context, pointed)).collect_view()}
            </svg>
        }
        .into_any()
    }

    fn state(&self, index: usize, context: ViewContext, pointed: RwSignal<String>) -> AnyView {
        let (state, caption) = (&self.part.states[index], self.diagram.states[index].name.clone());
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
        let is_evidence = self.position.extent == self.evidence.whole;
        let latest = self.position.extent.opened.last().filter(|_| !is_evidence);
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
    let (at, room) = (state.get_bounding_client_rect(), scroller.get_bounding_client_rect());
    scroller.scroll_by_with_x_and_y(
        at.left() - room.left() - room.width() / 3.0,
        at.top() - room.top() - room.height() / 2.0,
    );
}
