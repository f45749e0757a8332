//! The shapes of a drawn system. Exported figures and the page's canvas draw the same ones.
//!
//! Each arrow has its own curve, with its label on it. Arrows between the same two states take separate lanes, loops
//! nest, and an arrow bends to miss the states and labels in its way.

use super::geometry::{Bounds, Curve, FONT_SIZE, Point, text_width};
use super::layout;
use super::routing::Router;
use crate::machine::lts::Explicit;
use serde::{Deserialize, Serialize};

/// The radius of a state with a short name.
pub const STATE_RADIUS: f64 = 20.0;

pub(super) const HEAD_LENGTH: f64 = 9.0;
const MARGIN: f64 = 12.0;

/// All that is drawn for one system.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Scene {
    /// For each state, its ellipse and its name.
    pub states: Vec<Caption>,
    /// One for each transition, in the same order.
    pub arrows: Vec<ArrowShape>,
    /// The short arrow into the initial state, if there is a state.
    pub entry: Option<Stroke>,
    /// Holds everything, with a margin.
    pub bounds: Bounds,
}

/// One line of text, centred in its frame. The text is not escaped.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Caption {
    pub text: String,
    pub frame: Bounds,
}

/// A line with a head.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Stroke {
    /// Ends where the head begins.
    pub curve: Curve,
    /// A triangle, tip first.
    pub head: [Point; 3],
}

/// A transition. Its label lies on its curve, so fill the label's frame with the background first.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ArrowShape {
    pub stroke: Stroke,
    pub label: Caption,
    pub hidden: bool,
}

pub(super) fn state_frame(name: &str, center: Point) -> Bounds {
    Bounds { center, radius: Point::new(STATE_RADIUS.max(text_width(name) * 0.54 + 7.0), STATE_RADIUS) }
}

pub(super) fn label_frame(label: &str, center: Point) -> Bounds {
    Bounds { center, radius: Point::new(text_width(label) / 2.0 + 3.0, FONT_SIZE * 0.65) }
}

/// How a label is shown.
pub(super) fn label_text(system: &Explicit, label: u32) -> &str {
    match &*system.labels[label as usize] {
        "tau" if system.hidden[label as usize] => "τ",
        text => text,
    }
}

impl Stroke {
    pub(super) fn new([start, first, second, tip]: [Point; 4]) -> Stroke {
        let back = (second - tip).unit() * HEAD_LENGTH;
        let (base, wing) = (tip + back, back.left() * 0.42);
        Stroke { curve: Curve([start, first, second, base]), head: [tip, base + wing, base - wing] }
    }

    /// An arrow between two ellipses whose middle lies about `bend` to the side of the straight line.
    pub fn between(from: Bounds, to: Bounds, bend: Point) -> Stroke {
        // The middle of a cubic curve moves three quarters as far as its control points.
        let pulled = |start: Point, end: Point| start + (end - start) * (1.0 / 3.0) + bend * (4.0 / 3.0);
        let start = from.rim(pulled(from.center, to.center) - from.center);
        let tip = to.rim(pulled(to.center, from.center) - to.center);
        let drawn_in = (start + tip - from.center - to.center) * 0.5;
        let sideways = bend.unit() * if bend.length() > 0.0 { drawn_in.dot(bend.unit()) * (4.0 / 3.0) } else { 0.0 };
        Stroke::new([start, pulled(start, tip) - sideways, pulled(tip, start) - sideways, tip])
    }

    /// A loop that reaches about `height` beyond the ellipse, in `direction`. Higher loops enclose lower ones.
    pub(super) fn around(state: Bounds, direction: Point, height: f64, rank: usize) -> Stroke {
        let opening = 0.35 + 0.3 * rank.min(6) as f64;
        let foot = |side: f64| state.rim(direction + direction.left() * (side * opening));
        let apex = state.rim(direction) + direction * height;
        let control = |side: f64| {
            let rise = (apex - foot(side)).dot(direction) * (4.0 / 3.0);
            foot(side) + direction * rise + direction.left() * (side * height * 0.6)
        };
        Stroke::new([foot(1.0), control(1.0), control(-1.0), foot(-1.0)])
    }
}

impl Scene {
    /// The shapes of `system`. States without one of `positions` are laid out, as by [`layout::positions`].
    pub fn new(system: &Explicit, positions: &[Option<(i32, i32)>]) -> Scene {
        let states: Vec<_> = (layout::positions(system, positions).into_iter().zip(0..))
            .map(|(center, state)| {
                let text = system.state_name(state);
                Caption { frame: state_frame(&text, center.into()), text }
            })
            .collect();
        let mut router = Router::new(system, &states);
        let ends = |index: &usize| {
            let step = system.transitions[*index];
            (step.from.min(step.to), step.from.max(step.to))
        };
        let mut order: Vec<_> = (0..system.transitions.len()).collect();
        // Loops come last, to take the sides that the other arrows leave free.
        order.sort_by_key(|index| (ends(index).0 == ends(index).1, ends(index), system.transitions[*index].from));
        let (joins, loops) = order.split_at(order.partition_point(|index| ends(index).0 != ends(index).1));
        joins.chunk_by(|a, b| ends(a) == ends(b)).for_each(|bundle| router.join(bundle));
        let entry = router.entry();
        loops.chunk_by(|a, b| ends(a) == ends(b)).for_each(|bundle| router.nest(bundle));

        router.arrows.sort_by_key(|(index, _)| *index);
        let arrows: Vec<_> = router.arrows.into_iter().map(|(_, arrow)| arrow).collect();
        let captions = states.iter().chain(arrows.iter().map(|arrow| &arrow.label));
        let strokes = arrows.iter().map(|arrow| &arrow.stroke).chain(&entry);
        let points = captions
            .flat_map(|caption| caption.frame.corners())
            .chain(strokes.flat_map(|stroke| stroke.curve.samples()));
        Scene { bounds: Bounds::around(points).grown(MARGIN), states, arrows, entry }
    }
}
