//! Finding each arrow a way that keeps it and its label clear of the others.

use super::geometry::{Bounds, Curve, Point};
use super::scene::{ArrowShape, Caption, HEAD_LENGTH, Stroke, label_frame, label_text};
use crate::machine::lts::Explicit;

const ENTRY_LENGTH: f64 = 28.0;
const LANE_GAP: f64 = 10.0;
/// Looking for a clear way takes time quadratic in the shapes, and a figure with more than this has none.
const MOST_SHAPES_AVOIDED: usize = 600;

/// The sides of a state, as directions: up first, since that is where a reader looks for a loop.
const SIDES: [Point; 4] = [Point::new(0.0, -1.0), Point::new(0.0, 1.0), Point::new(1.0, 0.0), Point::new(-1.0, 0.0)];

pub(super) struct Router<'a> {
    system: &'a Explicit,
    states: &'a [Caption],
    avoids: bool,
    /// For each state and side, how nearly an arrow meets it there: the greatest cosine.
    crowding: Vec<[f64; 4]>,
    /// With the index of each one's transition.
    pub arrows: Vec<(usize, ArrowShape)>,
}

impl<'a> Router<'a> {
    pub(super) fn new(system: &'a Explicit, states: &'a [Caption]) -> Router<'a> {
        let avoids = states.len() + system.transitions.len() <= MOST_SHAPES_AVOIDED;
        Router { system, states, avoids, crowding: vec![[0.0; 4]; states.len()], arrows: Vec::new() }
    }

    fn frame(&self, state: u32) -> Bounds {
        self.states[state as usize].frame
    }

    fn label_at(&self, index: usize, center: Point) -> Bounds {
        label_frame(label_text(self.system, self.system.transitions[index].label), center)
    }

    fn add(&mut self, index: usize, stroke: Stroke, frame: Bounds) {
        let step = self.system.transitions[index];
        self.crowd(step.from, stroke.curve.0[0]);
        self.crowd(step.to, stroke.head[0]);
        let label = Caption { text: label_text(self.system, step.label).to_owned(), frame };
        self.arrows.push((index, ArrowShape { stroke, label, hidden: self.system.hidden[step.label as usize] }));
    }

    fn crowd(&mut self, state: u32, point: Point) {
        let direction = (point - self.frame(state).center).unit();
        for (crowding, side) in self.crowding[state as usize].iter_mut().zip(SIDES) {
            *crowding = crowding.max(direction.dot(side));
        }
    }

    /// The first of `sides` that is free, or else the least crowded.
    fn free_side(&self, state: u32, sides: [usize; 4]) -> Point {
        const FREE: f64 = 0.6;
        let crowding = |side: &usize| self.crowding[state as usize][*side].max(FREE);
        SIDES[sides.into_iter().min_by(|a, b| crowding(a).total_cmp(&crowding(b))).unwrap_or(0)]
    }

    /// Routes all the arrows between one pair of states, side by side, with the least bend that has a clear way.
    pub(super) fn join(&mut self, bundle: &[usize]) {
        const SHIFTS: [f64; 9] = [0.0, 45.0, -45.0, 70.0, -70.0, 100.0, -100.0, 140.0, -140.0];
        const LABEL_PLACES: [f64; 5] = [0.5, 0.36, 0.64, 0.26, 0.74];
        let first = self.system.transitions[bundle[0]];
        let side = (self.frame(first.to).center - self.frame(first.from).center).unit().left();
        let widths: Vec<_> =
            bundle.iter().map(|index| 2.0 * self.label_at(*index, side).reach(side) + LANE_GAP).collect();
        let route = |shift: f64, place: f64| {
            let mut edge = shift + widths.iter().sum::<f64>() / 2.0;
            let lanes = bundle.iter().zip(&widths).map(|(index, width)| {
                let step = self.system.transitions[*index];
                let stroke = Stroke::between(self.frame(step.from), self.frame(step.to), side * (edge - width / 2.0));
                edge -= width;
                (*index, stroke, self.label_at(*index, stroke.curve.at(place)))
            });
            lanes.collect::<Vec<_>>()
        };
        let places = if bundle.len() == 1 { &LABEL_PLACES[..] } else { &LABEL_PLACES[..1] };
        let mut best = (usize::MAX, route(0.0, 0.5));
        for shift in SHIFTS.into_iter().filter(|_| self.avoids) {
            let crossings: usize = route(shift, 0.5)
                .iter()
                .map(|(index, stroke, _)| self.crossings(*index, stroke.curve) + self.meetings(stroke))
                .sum();
            for place in places {
                if crossings < best.0 {
                    let lanes = route(shift, *place);
                    let cost = crossings + lanes.iter().map(|(_, _, label)| self.collisions(*label)).sum::<usize>();
                    best = if cost < best.0 { (cost, lanes) } else { best };
                }
            }
            if best.0 == 0 {
                break;
            }
        }
        best.1.into_iter().for_each(|(index, stroke, label)| self.add(index, stroke, label));
    }

    /// How badly a curve runs through other states, which misleads, and other labels, which is only untidy.
    fn crossings(&self, index: usize, curve: Curve) -> usize {
        let step = self.system.transitions[index];
        let (points, hull): (Vec<_>, _) = (curve.samples().collect(), Bounds::around(curve.0));
        let is_crossed = |frame: &Bounds| frame.overlaps(hull) && points.iter().any(|point| frame.contains(*point));
        let others = (0..self.states.len() as u32).filter(|state| *state != step.from && *state != step.to);
        let states = others.map(|state| self.frame(state).grown(6.0)).filter(is_crossed).count();
        8 * states + self.arrows.iter().map(|(_, arrow)| arrow.label.frame).filter(is_crossed).count()
    }

    /// How badly an arrow starts where another ends, or ends where another starts, and so seems to have two heads.
    fn meetings(&self, stroke: &Stroke) -> usize {
        let meet = |into: &Stroke, out: &Stroke| (into.head[0] - out.curve.0[0]).length() < HEAD_LENGTH * 0.6;
        2 * self.arrows.iter().filter(|(_, other)| meet(stroke, &other.stroke) || meet(&other.stroke, stroke)).count()
    }

    /// How badly a label covers states, other labels and other arrows.
    fn collisions(&self, label: Bounds) -> usize {
        let captions = self.states.iter().chain(self.arrows.iter().map(|(_, arrow)| &arrow.label));
        let curves = self
            .arrows
            .iter()
            .map(|(_, arrow)| arrow.stroke.curve)
            .filter(|curve| Bounds::around(curve.0).overlaps(label));
        let covered = curves.filter(|curve| curve.samples().any(|point| label.contains(point))).count();
        4 * captions.filter(|caption| caption.frame.overlaps(label)).count() + covered
    }

    pub(super) fn entry(&mut self) -> Option<Stroke> {
        let frame = self.states.get(self.system.initial as usize)?.frame;
        let side = self.free_side(self.system.initial, [3, 0, 1, 2]);
        let tip = frame.rim(side);
        self.crowd(self.system.initial, tip);
        Some(Stroke::new([1.0, 0.8, 0.6, 0.0].map(|part| tip + side * (ENTRY_LENGTH * part))))
    }

    /// Routes all the loops of one state, each around the last and its label.
    pub(super) fn nest(&mut self, bundle: &[usize]) {
        const LOWEST: f64 = 24.0;
        let state = self.system.transitions[bundle[0]].from;
        let side = self.free_side(state, [0, 1, 2, 3]);
        let mut height = LOWEST;
        for (rank, index) in bundle.iter().enumerate() {
            let reach = self.label_at(*index, side).reach(side);
            let stroke = Stroke::around(self.frame(state), side, height + reach, rank);
            self.add(*index, stroke, self.label_at(*index, stroke.curve.at(0.5)));
            height += 2.0 * reach + LANE_GAP;
        }
    }
}
