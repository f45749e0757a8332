//! Transition systems on the screen, for Draw and Graph: their shapes, and their layout by Graphviz.

use crate::glue;
use leptos::prelude::*;
use lockstep_engine::explain::figure::diagram::Edge;
use lockstep_engine::explain::figure::geometry::{Bounds, Point, svg_points};
use lockstep_engine::explain::figure::scene::{Caption, Scene, Stroke};
use lockstep_engine::machine::lts::Explicit;
use serde::{Deserialize, Serialize};

/// Graphviz's layered layout takes seconds on anything larger, so a force-directed one is used.
const MOST_LAYERED_STATES: usize = 60;
const MOST_LAYERED_ARROWS: usize = 140;
const HEAD_WIDTH: f64 = 0.42;

/// An arrow whose line may have many bends.
#[derive(Clone, Default, PartialEq)]
pub struct Line {
    /// The `d` of an SVG path.
    pub path: String,
    pub head: [Point; 3],
}

impl From<Stroke> for Line {
    fn from(stroke: Stroke) -> Line {
        Line { path: stroke.curve.svg_path(), head: stroke.head }
    }
}

impl From<&Edge> for Line {
    fn from(edge: &Edge) -> Line {
        let (start, rest) = edge.curve.split_at(edge.curve.len().min(1));
        Line { path: format!("M{} C{}", svg_points(start), svg_points(rest)), head: edge.head }
    }
}

/// The way in which a layered layout runs from the initial state.
#[derive(Clone, Copy, Serialize)]
pub enum Flow {
    Rightwards,
    Downwards,
}

#[derive(Serialize)]
struct Sketch {
    layered: bool,
    flow: Flow,
    nodes: Vec<Point>,
    /// The ends of each, and the width of its label.
    edges: Vec<(u32, u32, f64)>,
}

#[derive(Clone, Deserialize)]
pub struct Layout {
    /// The centre of each state.
    pub nodes: Vec<Point>,
    /// One for each transition, or none where the layout is not layered.
    pub edges: Vec<Route>,
}

#[derive(Clone, Deserialize)]
pub struct Route {
    /// A start, and three points for each Bézier curve.
    pub curve: Vec<Point>,
    tip: Point,
    pub label: Point,
}

impl Route {
    pub fn head(&self) -> [Point; 3] {
        let base = self.curve.last().copied().unwrap_or(self.tip);
        let wing = (base - self.tip).left() * HEAD_WIDTH;
        [self.tip, base + wing, base - wing]
    }
}

/// Runs Graphviz in a worker. `scene` gives the sizes of the states and labels of `system`.
pub async fn lay_out(system: &Explicit, scene: &Scene, flow: Flow) -> Result<Layout, String> {
    let edges = system.transitions.iter().zip(&scene.arrows);
    let sketch = Sketch {
        layered: scene.states.len() <= MOST_LAYERED_STATES && scene.arrows.len() <= MOST_LAYERED_ARROWS,
        flow,
        nodes: scene.states.iter().map(|state| state.frame.radius * 2.0).collect(),
        edges: edges.map(|(step, arrow)| (step.from, step.to, arrow.label.frame.radius.x * 2.0)).collect(),
    };
    let layout = glue::lay_out(glue::to_js(&sketch)).await.map_err(glue::message)?;
    serde_wasm_bindgen::from_value(layout).map_err(|error| error.to_string())
}

pub fn line(Line { path, head }: Line) -> AnyView {
    view! { <path class="line" d=path /> <polygon class="head" points=svg_points(&head) /> }.into_any()
}

pub fn label(Caption { text, frame }: Caption) -> AnyView {
    let ([corner, _], size) = (frame.corners(), frame.radius * 2.0);
    view! {
        <rect class="label" x=corner.x y=corner.y width=size.x height=size.y rx="5" />
        <text x=frame.center.x y=frame.center.y>{text}</text>
    }
    .into_any()
}

pub fn state(Caption { text, frame }: Caption) -> AnyView {
    view! { {ellipse("body", frame)} <text x=frame.center.x y=frame.center.y>{text}</text> }.into_any()
}

pub fn ellipse(class: &'static str, Bounds { center, radius }: Bounds) -> AnyView {
    view! { <ellipse class=class cx=center.x cy=center.y rx=radius.x ry=radius.y /> }.into_any()
}

pub fn view_box(frame: Bounds) -> String {
    let ([corner, _], size) = (frame.corners(), frame.radius * 2.0);
    format!("{:.0} {:.0} {:.0} {:.0}", corner.x, corner.y, size.x, size.y)
}
