//! A picture as a list of shapes, which is written as SVG for a file or the page, or as TikZ.

use super::geometry::{Bounds, FONT_SIZE, Point, text_width};
use crate::base::diagnostic::Span;

/// The width of a typewriter letter, as a share of its size.
const CODE_WIDTH: f64 = 0.61;
/// How far along a corner the control points of its curve lie.
const ROUNDING: f64 = 0.45;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ink {
    Text,
    Muted,
    Rule,
    Paper,
    Accent,
    Wrong,
    Changed,
    Thread(u32),
}

impl Ink {
    /// The name of the page's colour, and the colour on paper.
    pub fn colours(self) -> (&'static str, u32) {
        const THREADS: [(&str, u32); 8] = [
            ("thread-0", 0x1c62b9),
            ("thread-1", 0xa94a00),
            ("thread-2", 0x06706a),
            ("thread-3", 0x8a3ab9),
            ("thread-4", 0xb02468),
            ("thread-5", 0x566b00),
            ("thread-6", 0x7a5538),
            ("thread-7", 0x4c5a78),
        ];
        match self {
            Ink::Text => ("text", 0x1d212b),
            Ink::Muted => ("muted", 0x5a6070),
            Ink::Rule => ("line", 0xd5d5d0),
            Ink::Paper => ("surface", 0xffffff),
            Ink::Accent => ("accent", 0x3450c8),
            Ink::Wrong => ("fails", 0xb8291f),
            Ink::Changed => ("lit-strong", 0xffe79a),
            Ink::Thread(thread) => THREADS[thread as usize % THREADS.len()],
        }
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Style {
    /// With the line's width.
    pub line: Option<(Ink, f64)>,
    pub fill: Option<Ink>,
    /// The fill is only a tint.
    pub is_soft: bool,
    pub is_dashed: bool,
}

impl Style {
    pub fn line(ink: Ink, width: f64) -> Style {
        Style { line: Some((ink, width)), ..Style::default() }
    }

    pub fn solid(ink: Ink) -> Style {
        Style::default().filled(ink)
    }

    pub fn tint(ink: Ink) -> Style {
        Style { is_soft: true, ..Style::solid(ink) }
    }

    pub fn filled(self, ink: Ink) -> Style {
        Style { fill: Some(ink), ..self }
    }

    pub fn dashed(self, is_dashed: bool) -> Style {
        Style { is_dashed, ..self }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Pen {
    Jump(Point),
    Line(Point),
    Curve([Point; 3]),
    Close,
}

impl Pen {
    /// A quarter turn from `from` to `to` round `corner`.
    pub fn turn(from: Point, corner: Point, to: Point) -> [Pen; 2] {
        [Pen::Line(from), Pen::Curve([corner + (from - corner) * ROUNDING, corner + (to - corner) * ROUNDING, to])]
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Anchor {
    Start,
    Middle,
    End,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Face {
    Code,
    /// What stands between backticks is code.
    Prose,
    /// As prose, but a backtick is only a backtick.
    Label,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Font {
    pub size: f64,
    pub ink: Ink,
    pub is_bold: bool,
    pub face: Face,
}

impl Font {
    pub const fn code(size: f64, ink: Ink) -> Font {
        Font { size, ink, is_bold: false, face: Face::Code }
    }

    pub const fn prose(size: f64, ink: Ink) -> Font {
        Font { face: Face::Prose, ..Font::code(size, ink) }
    }

    pub const fn bold(self) -> Font {
        Font { is_bold: true, ..self }
    }

    /// The pieces of `text`, each with whether it is code.
    pub fn runs(self, text: &str) -> Vec<(&str, bool)> {
        match self.face {
            Face::Prose => text.split('`').zip([false, true].into_iter().cycle()).collect(),
            face => vec![(text, face == Face::Code)],
        }
    }

    pub fn width(self, text: &str) -> f64 {
        let letters = |run: &str| run.chars().map(|c| if c >= '\u{2e80}' { 1.0 } else { CODE_WIDTH }).sum::<f64>();
        let ems = |(run, is_code)| if is_code { letters(run) } else { text_width(run) / FONT_SIZE * 0.93 };
        self.runs(text).into_iter().map(ems).sum::<f64>() * self.size
    }
}

/// What the page needs to make a step answer to the pointer.
#[derive(Clone, Debug)]
pub(crate) struct Handle {
    /// The step's place in its execution, from 1.
    pub number: usize,
    pub span: Span,
    pub title: String,
    pub class: &'static str,
    /// The corner and the size of what can be pointed at.
    pub area: (Point, Point),
}

#[derive(Clone, Debug)]
pub(crate) enum Shape {
    Path(Vec<Pen>, Style),
    /// The corner, the size, and the radius of the corners.
    Box(Point, Point, f64, Style),
    Ellipse(Bounds, Style),
    /// The point is at half the height of a capital.
    Text(Point, Anchor, Font, String),
    /// The shapes up to the next `End` are one step.
    Begin(Handle),
    End,
}

#[derive(Clone, Debug, Default)]
pub struct Canvas {
    pub(crate) shapes: Vec<Shape>,
    pub(crate) size: Point,
}

impl Canvas {
    pub fn width(&self) -> f64 {
        self.size.x
    }

    pub(crate) fn cover(&mut self, point: Point) {
        self.size = Point::new(self.size.x.max(point.x), self.size.y.max(point.y));
    }

    pub(crate) fn path(&mut self, pens: Vec<Pen>, style: Style) {
        self.shapes.push(Shape::Path(pens, style));
    }

    pub(crate) fn line(&mut self, from: Point, to: Point, style: Style) {
        self.path(vec![Pen::Jump(from), Pen::Line(to)], style);
    }

    pub(crate) fn frame(&mut self, corner: Point, size: Point, radius: f64, style: Style) {
        self.cover(corner + size + Point::new(2.0, 2.0));
        self.shapes.push(Shape::Box(corner, size, radius, style));
    }

    /// A box with round ends.
    pub(crate) fn pill(&mut self, center: Point, size: Point, style: Style) {
        self.frame(center - size * 0.5, size, size.y / 2.0, style);
    }

    /// The head of an arrow that comes from the direction of `from`.
    pub(crate) fn arrowhead(&mut self, from: Point, tip: Point, ink: Ink) {
        let back = (from - tip).unit() * 7.0;
        let wing = back.left() * 0.5;
        self.path(
            vec![Pen::Jump(tip), Pen::Line(tip + back + wing), Pen::Line(tip + back - wing), Pen::Close],
            Style::solid(ink),
        );
    }

    pub(crate) fn text(&mut self, at: Point, anchor: Anchor, font: Font, text: &str) {
        let share = match anchor {
            Anchor::Start => 1.0,
            Anchor::Middle => 0.5,
            Anchor::End => 0.0,
        };
        self.cover(at + Point::new(font.width(text) * share + 2.0, font.size * 0.7));
        self.shapes.push(Shape::Text(at, anchor, font, text.to_owned()));
    }

    /// Adds `other` with its corner at `at`.
    pub(crate) fn place(&mut self, other: Canvas, at: Point) {
        self.cover(at + other.size);
        let moved = |pen| match pen {
            Pen::Jump(to) => Pen::Jump(to + at),
            Pen::Line(to) => Pen::Line(to + at),
            Pen::Curve(points) => Pen::Curve(points.map(|point| point + at)),
            Pen::Close => Pen::Close,
        };
        self.shapes.extend(other.shapes.into_iter().map(|shape| match shape {
            Shape::Path(pens, style) => Shape::Path(pens.into_iter().map(moved).collect(), style),
            Shape::Box(corner, size, radius, style) => Shape::Box(corner + at, size, radius, style),
            Shape::Ellipse(own, style) => Shape::Ellipse(Bounds { center: own.center + at, ..own }, style),
            Shape::Text(point, anchor, font, text) => Shape::Text(point + at, anchor, font, text),
            Shape::Begin(handle) => Shape::Begin(Handle { area: (handle.area.0 + at, handle.area.1), ..handle }),
            Shape::End => Shape::End,
        }));
    }

    /// Adds `other` under all that is there, `gap` lower.
    pub(crate) fn append(&mut self, other: Canvas, gap: f64) {
        if !other.shapes.is_empty() {
            self.place(other, Point::new(0.0, if self.shapes.is_empty() { 0.0 } else { self.size.y + gap }));
        }
    }
}
