//! Points, boxes and curves. The unit is a CSS pixel, and y grows downwards.

use serde::{Deserialize, Serialize};
use std::ops::{Add, Mul, Sub};

/// The size of a figure's text.
pub const FONT_SIZE: f64 = 14.0;

/// A place, or the way from one place to another.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Point {
    pub x: f64,
    pub y: f64,
}

impl Point {
    pub const fn new(x: f64, y: f64) -> Point {
        Point { x, y }
    }

    pub fn length(self) -> f64 {
        self.dot(self).sqrt()
    }

    pub fn dot(self, other: Point) -> f64 {
        self.x * other.x + self.y * other.y
    }

    /// The same direction with length 1; to the right if there is none.
    pub fn unit(self) -> Point {
        if self.length() > 1e-9 { self * (1.0 / self.length()) } else { Point::new(1.0, 0.0) }
    }

    /// A quarter turn to the left, as seen on the screen.
    pub fn left(self) -> Point {
        Point::new(self.y, -self.x)
    }
}

impl From<(i32, i32)> for Point {
    fn from((x, y): (i32, i32)) -> Point {
        Point::new(x.into(), y.into())
    }
}

impl Add for Point {
    type Output = Point;
    fn add(self, other: Point) -> Point {
        Point::new(self.x + other.x, self.y + other.y)
    }
}

impl Sub for Point {
    type Output = Point;
    fn sub(self, other: Point) -> Point {
        Point::new(self.x - other.x, self.y - other.y)
    }
}

impl Mul<f64> for Point {
    type Output = Point;
    fn mul(self, factor: f64) -> Point {
        Point::new(self.x * factor, self.y * factor)
    }
}

/// An upright box, or the ellipse inside it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Bounds {
    pub center: Point,
    /// Half the width and half the height.
    pub radius: Point,
}

impl Bounds {
    /// The smallest box around `points`.
    pub fn around(points: impl IntoIterator<Item = Point>) -> Bounds {
        let corners = points.into_iter().map(|point| (point, point)).reduce(|(low, high), (point, _)| {
            (Point::new(low.x.min(point.x), low.y.min(point.y)), Point::new(high.x.max(point.x), high.y.max(point.y)))
        });
        let (low, high) = corners.unwrap_or_default();
        Bounds { center: (low + high) * 0.5, radius: (high - low) * 0.5 }
    }

    /// The top left and the bottom right.
    pub fn corners(self) -> [Point; 2] {
        [self.center - self.radius, self.center + self.radius]
    }

    pub fn grown(self, margin: f64) -> Bounds {
        Bounds { radius: self.radius + Point::new(margin, margin), ..self }
    }

    pub fn contains(self, point: Point) -> bool {
        self.overlaps(Bounds { center: point, radius: Point::default() })
    }

    pub fn overlaps(self, other: Bounds) -> bool {
        let (apart, reach) = (self.center - other.center, self.radius + other.radius);
        apart.x.abs() < reach.x && apart.y.abs() < reach.y
    }

    /// How far the box reaches from its centre along `direction`, which has length 1.
    pub fn reach(self, direction: Point) -> f64 {
        self.radius.dot(Point::new(direction.x.abs(), direction.y.abs()))
    }

    /// Where the ray from the centre in `direction` leaves the ellipse.
    pub fn rim(self, direction: Point) -> Point {
        let direction = direction.unit();
        self.center + direction * (1.0 / Point::new(direction.x / self.radius.x, direction.y / self.radius.y).length())
    }
}

/// A cubic Bézier curve: its start, two control points, and its end.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Curve(pub [Point; 4]);

impl Curve {
    /// The point that is the fraction `t` along.
    pub fn at(self, t: f64) -> Point {
        let ([a, b, c, d], s) = (self.0, 1.0 - t);
        a * (s * s * s) + b * (3.0 * s * s * t) + c * (3.0 * s * t * t) + d * (t * t * t)
    }

    /// Points spread along the curve, without its ends.
    pub fn samples(self) -> impl Iterator<Item = Point> {
        const PARTS: u8 = 24;
        (1..PARTS).map(move |part| self.at(f64::from(part) / f64::from(PARTS)))
    }

    /// The `d` of an SVG path.
    pub fn svg_path(self) -> String {
        let [a, b, c, d] = self.0.map(|point| svg_points(&[point]));
        format!("M{a} C{b} {c} {d}")
    }
}

/// The `points` of an SVG polygon.
pub fn svg_points(points: &[Point]) -> String {
    points.iter().map(|point| format!("{:.1},{:.1}", point.x, point.y)).collect::<Vec<_>>().join(" ")
}

/// About how wide `text` is in a sans-serif font of [`FONT_SIZE`], erring on the wide side.
pub fn text_width(text: &str) -> f64 {
    let ems = |c| match c {
        'i' | 'j' | 'l' | 'I' | ' ' | ',' | '.' | ':' | ';' | '!' | '|' | '\'' => 0.32,
        'f' | 'r' | 't' | '(' | ')' | '[' | ']' | '-' => 0.42,
        'm' | 'w' | 'M' | 'W' | '%' | '@' | '#' | '&' => 0.92,
        'A'..='Z' | '<' | '>' | '=' | '+' => 0.75,
        '\u{2000}'.. => 1.0,
        _ => 0.62,
    };
    text.chars().map(ems).sum::<f64>() * FONT_SIZE
}
