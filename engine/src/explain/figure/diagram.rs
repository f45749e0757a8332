//! A transition system that has been laid out, by us or by Graphviz, as a figure.

use super::canvas::{Anchor, Canvas, Face, Font, Ink, Pen, Shape, Style};
use super::geometry::{Bounds, FONT_SIZE, Point};
use super::scene::{Caption, Scene, Stroke};
use super::tikz;

const LABEL: Font = Font { face: Face::Label, ..Font::prose(FONT_SIZE, Ink::Text) };
const LINE_WIDTH: f64 = 1.2;
/// At a smaller scale, the text of a figure is under 6 pt.
const LEGIBLE_SCALE: f64 = 6.0 / FONT_SIZE;

#[derive(Clone, Debug, PartialEq)]
pub struct Diagram {
    pub states: Vec<Vertex>,
    pub arrows: Vec<Edge>,
    /// The short arrow into the initial state.
    pub entry: Option<Stroke>,
    pub bounds: Bounds,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Vertex {
    pub name: Caption,
    /// It has transitions that are not drawn.
    pub has_more: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Edge {
    /// A start, and three points for each Bézier curve.
    pub curve: Vec<Point>,
    /// A triangle, tip first.
    pub head: [Point; 3],
    pub label: Caption,
    pub is_hidden: bool,
    /// It is a step of the evidence.
    pub is_lit: bool,
}

impl From<Scene> for Diagram {
    fn from(Scene { states, arrows, entry, bounds }: Scene) -> Diagram {
        let arrows = arrows.into_iter().map(|arrow| Edge {
            curve: arrow.stroke.curve.0.to_vec(),
            head: arrow.stroke.head,
            label: arrow.label,
            is_hidden: arrow.hidden,
            is_lit: false,
        });
        let states = states.into_iter().map(|name| Vertex { name, has_more: false }).collect();
        Diagram { states, arrows: arrows.collect(), entry, bounds }
    }
}

impl Diagram {
    /// A file that needs nothing else, dark on white.
    pub fn to_svg(&self) -> String {
        let (states, arrows) = (self.states.len(), self.arrows.len());
        self.canvas().to_svg(&format!("A transition system. States: {states}. Transitions: {arrows}."))
    }

    /// A `tikzpicture` that fits a column of 345 pt.
    pub fn to_tikz(&self) -> String {
        self.canvas().to_tikz()
    }

    /// Whether its text can still be read once it has shrunk to fit a page of a paper.
    pub fn is_legible_on_paper(&self) -> bool {
        self.scale_on_paper() >= LEGIBLE_SCALE
    }

    /// Of two layouts of one system, the one that shrinks less to fit a page.
    pub fn or_larger_on_paper(self, other: Diagram) -> Diagram {
        if other.scale_on_paper() > self.scale_on_paper() { other } else { self }
    }

    fn scale_on_paper(&self) -> f64 {
        tikz::scale_on_page(self.bounds.radius * 2.0)
    }

    fn canvas(&self) -> Canvas {
        let mut drawn = Canvas::default();
        if let Some(entry) = self.entry {
            arrow(&mut drawn, &entry.curve.0, entry.head, Style::line(Ink::Text, LINE_WIDTH));
        }
        let ink = |edge: &Edge| if edge.is_lit { Ink::Wrong } else { Ink::Text };
        for edge in &self.arrows {
            let width = if edge.is_lit { 2.0 * LINE_WIDTH } else { LINE_WIDTH };
            arrow(&mut drawn, &edge.curve, edge.head, Style::line(ink(edge), width).dashed(edge.is_hidden));
        }
        for Vertex { name, has_more } in &self.states {
            let style = Style::line(Ink::Text, LINE_WIDTH).filled(Ink::Paper).dashed(*has_more);
            drawn.shapes.push(Shape::Ellipse(name.frame, style));
            drawn.text(name.frame.center, Anchor::Middle, LABEL, &name.text);
        }
        for edge in &self.arrows {
            let Caption { text, frame } = &edge.label;
            drawn.frame(frame.corners()[0], frame.radius * 2.0, 0.0, Style::solid(Ink::Paper));
            drawn.text(frame.center, Anchor::Middle, Font { ink: ink(edge), ..LABEL }, text);
        }
        let mut canvas = Canvas::default();
        canvas.place(drawn, self.bounds.corners()[0] * -1.0);
        Canvas { size: self.bounds.radius * 2.0, ..canvas }
    }
}

fn arrow(canvas: &mut Canvas, curve: &[Point], [tip, left, right]: [Point; 3], style: Style) {
    let (Some((start, rest)), Some((ink, _))) = (curve.split_first(), style.line) else { return };
    let bends = rest.as_chunks().0.iter().map(|bend| Pen::Curve(*bend));
    canvas.path(std::iter::once(Pen::Jump(*start)).chain(bends).collect(), style);
    canvas.path(vec![Pen::Jump(tip), Pen::Line(left), Pen::Line(right), Pen::Close], Style::solid(ink));
}
