//! Lines between the states of two drawings, which go round every other state and never run along each other.
//!
//! They are routed on a grid, one after another. Two may cross, but only straight through a point and at a wide angle.

use super::geometry::{Bounds, Point};
use super::scene::Scene;
use serde::{Deserialize, Serialize};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

const PITCH: f64 = 8.0;
/// Room for lines to pass round the drawings, and between them.
const MARGIN: f64 = 16.0;
const GAP: f64 = 36.0;
/// How far a line keeps from a state that is not its own.
const CLEARANCE: f64 = 7.0;
/// How far a line would rather keep from another.
const ELBOW_ROOM: f64 = 17.0;
/// A larger drawing gets a coarser grid.
const MOST_POINTS: f64 = 60_000.0;
/// How many points the routing of all links may visit.
const MOST_VISITS: usize = 3_000_000;

/// Clockwise from the right.
const DIRECTIONS: [(isize, isize); 8] = [(1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1)];
/// The costs of a step, and of what it does.
const STRAIGHT: u32 = 10;
const DIAGONAL: u32 = 14;
const TURN: u32 = 30;
/// For each eighth of a turn by which a link leaves or meets a state other than downwards, where arrows seldom run.
const ASKEW: u32 = 25;
const CROSSING: u32 = 60;
const BESIDE_A_LINK: u32 = 3;
const ON_AN_ARROW: u32 = 20;
const ON_A_LABEL: u32 = 300;

/// One drawing above the other, and the links between them.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct LinkedScenes {
    pub size: Point,
    /// What to add to the points of each scene.
    pub shifts: [Point; 2],
    /// For each link, its corners from the centre of the upper state to that of the lower. It has none if no clear way
    /// is left.
    pub routes: Vec<Vec<Point>>,
}

impl LinkedScenes {
    pub fn new(scenes: &[Scene; 2], links: &[(u32, u32)]) -> LinkedScenes {
        let [upper, lower] = scenes.each_ref().map(|scene| scene.bounds.radius * 2.0);
        let size = Point::new(upper.x.max(lower.x) + 2.0 * MARGIN, upper.y + GAP + lower.y + 2.0 * MARGIN);
        let corners = [Point::new(MARGIN, MARGIN), Point::new(MARGIN, MARGIN + upper.y + GAP)];
        let shifts = [0, 1].map(|side| corners[side] - scenes[side].bounds.corners()[0]);
        let mut grid = Grid::new(size, scenes, shifts);
        let ends = |(left, right): (u32, u32)| [left as usize, scenes[0].states.len() + right as usize];
        let span = |link: &usize| {
            let [from, to] = ends(links[*link]).map(|state| grid.states.get(state).map(|own| own.center));
            from.zip(to).map_or(0, |(from, to)| (to - from).length() as u64)
        };
        // Short links go first, so that the long ones go round them.
        let mut order: Vec<usize> = (0..links.len()).collect();
        order.sort_by_cached_key(span);
        let mut routes = vec![Vec::new(); links.len()];
        for link in order {
            routes[link] = grid.route(ends(links[link])).unwrap_or_default();
        }
        LinkedScenes { size, shifts, routes }
    }
}

#[derive(Clone, Copy, Default)]
struct Node {
    /// The state that it is in or next to.
    state: Option<usize>,
    /// Well within that state, where links are hidden and may meet.
    is_inside: bool,
    toll: u32,
    /// The directions in which links leave it, as bits.
    taken: u8,
}

struct Grid {
    pitch: f64,
    columns: usize,
    nodes: Vec<Node>,
    states: Vec<Bounds>,
    visits: usize,
}

fn turned(direction: usize, eighths: usize) -> usize {
    (direction + eighths) % DIRECTIONS.len()
}

fn askew(direction: usize) -> u32 {
    [2, 1, 0, 1, 2, 3, 4, 3][direction] * ASKEW
}

fn is_in_ellipse(ellipse: Bounds, point: Point) -> bool {
    let offset = point - ellipse.center;
    Point::new(offset.x / ellipse.radius.x, offset.y / ellipse.radius.y).length() <= 1.0
}

impl Grid {
    fn new(size: Point, scenes: &[Scene; 2], shifts: [Point; 2]) -> Grid {
        let pitch = PITCH.max((size.x * size.y / MOST_POINTS).sqrt()).max(size.x.max(size.y) / MOST_POINTS);
        let [columns, rows] = [size.x, size.y].map(|length| (length / pitch) as usize + 1);
        let nodes = vec![Node::default(); columns * rows];
        let mut grid = Grid { pitch, columns, nodes, states: Vec::new(), visits: 0 };
        for (scene, shift) in scenes.iter().zip(shifts) {
            let moved = |own: Bounds| Bounds { center: own.center + shift, ..own };
            for arrow in &scene.arrows {
                grid.within(moved(arrow.label.frame).grown(3.0)).for_each(|node| grid.nodes[node].toll = ON_A_LABEL);
            }
            for stroke in scene.arrows.iter().map(|arrow| &arrow.stroke).chain(&scene.entry) {
                for center in stroke.curve.samples().chain(stroke.head) {
                    for node in grid.within(moved(Bounds { center, radius: Point::new(10.0, 10.0) })) {
                        grid.nodes[node].toll = grid.nodes[node].toll.max(ON_AN_ARROW);
                    }
                }
            }
            grid.states.extend(scene.states.iter().map(|state| moved(state.frame)));
        }
        for (state, ellipse) in grid.states.clone().into_iter().enumerate() {
            for node in grid.within(ellipse.grown(CLEARANCE)) {
                let (point, own) = (grid.point(node), &mut grid.nodes[node]);
                if !own.is_inside && is_in_ellipse(ellipse.grown(CLEARANCE), point) {
                    (own.state, own.is_inside) = (Some(state), is_in_ellipse(ellipse.grown(-2.0), point));
                }
            }
        }
        grid
    }

    fn point(&self, node: usize) -> Point {
        Point::new((node % self.columns) as f64, (node / self.columns) as f64) * self.pitch
    }

    fn within(&self, area: Bounds) -> impl Iterator<Item = usize> + use<> {
        let ([low, high], pitch, columns) = (area.corners(), self.pitch, self.columns);
        let range = move |low: f64, high: f64, count: usize| {
            (low / pitch).ceil() as usize..((high / pitch) as usize + 1).min(count)
        };
        let rows = range(low.y, high.y, self.nodes.len() / columns);
        rows.flat_map(move |row| range(low.x, high.x, columns).map(move |column| row * columns + column))
    }

    fn neighbour(&self, node: usize, direction: usize) -> Option<usize> {
        let (across, down) = DIRECTIONS[direction];
        let column = (node % self.columns).checked_add_signed(across).filter(|column| *column < self.columns)?;
        Some((node / self.columns).checked_add_signed(down)? * self.columns + column)
            .filter(|to| *to < self.nodes.len())
    }

    /// Where a step from `node` leads and what it costs, if it is allowed.
    fn step(&self, node: usize, direction: usize, target: usize, source: usize) -> Option<(usize, u32)> {
        let next = self.neighbour(node, direction)?;
        let (from, to) = (self.nodes[node], self.nodes[next]);
        let across = 1 << turned(direction, 2) | 1 << turned(direction, 6);
        let is_barred = to.state.is_some_and(|state| state != target && (state != source || from.state != to.state))
            || to.state == Some(source) && to.is_inside
            || !to.is_inside && to.taken != 0 && to.taken != across;
        let length = if direction.is_multiple_of(2) { STRAIGHT } else { DIAGONAL };
        let crossing = if to.taken == 0 { 0 } else { CROSSING };
        (!is_barred).then_some((next, length + crossing + to.toll))
    }

    /// A cheapest way between two states, by A* over nodes and the directions in which they are entered.
    fn route(&mut self, [source, target]: [usize; 2]) -> Option<Vec<Point>> {
        let (from, to) = (*self.states.get(source)?, *self.states.get(target)?);
        let steps = |node: usize, center: Point| ((center - self.point(node)).length() / self.pitch * 9.8) as u32;
        let is_in = |node: usize, state: usize| self.nodes[node].is_inside && self.nodes[node].state == Some(state);
        let mut came_from = rustc_hash::FxHashMap::default();
        let mut queue = BinaryHeap::new();
        for node in self.within(from).filter(|node| is_in(*node, source)) {
            // A link that leaves from the middle of its state looks as if it belonged to it.
            let cost = |way| 2 * steps(node, from.center) + askew(way);
            queue.extend((0..8).map(|way| Reverse((cost(way) + steps(node, to.center), cost(way), (node, way), None))));
        }
        let mut visits = self.visits;
        let end = loop {
            let Some(Reverse((_, cost, place @ (node, way), before))) = queue.pop().filter(|_| visits < MOST_VISITS)
            else {
                break None;
            };
            if came_from.contains_key(&place) {
                continue;
            }
            came_from.insert(place, before);
            visits += 1;
            if is_in(node, target) {
                break Some(place);
            }
            let is_crossing = self.nodes[node].taken != 0 && !self.nodes[node].is_inside;
            for eighths in if is_crossing { &[0][..] } else { &[0, 1, 7] } {
                let direction = turned(way, *eighths);
                let Some((next, price)) = self.step(node, direction, target, source) else { continue };
                let aim = if is_in(next, target) { steps(next, to.center) + askew(direction) } else { 0 };
                let cost = cost + price + aim + if *eighths == 0 { 0 } else { TURN };
                queue.push(Reverse((cost + steps(next, to.center), cost, (next, direction), Some(place))));
            }
        };
        self.visits = visits;
        let mut way: Vec<(usize, usize)> = std::iter::successors(end, |place| came_from[place]).collect();
        way.reverse();
        let mut corners = vec![from.center, self.point(way.first()?.0)];
        for (index, pair) in way.windows(2).enumerate() {
            let [(node, entered), (next, direction)] = [pair[0], pair[1]];
            for near in self.within(Bounds { center: self.point(next), radius: Point::new(ELBOW_ROOM, ELBOW_ROOM) }) {
                self.nodes[near].toll += BESIDE_A_LINK;
            }
            self.nodes[node].taken |= 1 << direction;
            self.nodes[next].taken |= 1 << turned(direction, 4);
            corners.extend((index > 0 && entered != direction).then(|| self.point(node)));
        }
        corners.extend([self.point(way.last()?.0), to.center]);
        Some(corners)
    }
}
