//! A canvas as SVG.

use super::canvas::{Anchor, Canvas, Font, Handle, Ink, Pen, Shape, Style};
use super::escape;
use super::geometry::{Bounds, Point, svg_points};
use std::fmt::Write;

const MARGIN: f64 = 12.0;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Medium {
    File,
    Page,
}

impl Canvas {
    /// A file that needs nothing else, dark on white.
    pub fn to_svg(&self, title: &str) -> String {
        let (width, height) = ((self.size.x + 2.0 * MARGIN).ceil(), (self.size.y + 2.0 * MARGIN).ceil());
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
             viewBox=\"-{MARGIN} -{MARGIN} {width} {height}\" role=\"img\" xml:space=\"preserve\" \
             font-family=\"Helvetica, Arial, sans-serif\">\n<title>{}</title>\n\
             <rect x=\"-{MARGIN}\" y=\"-{MARGIN}\" width=\"{width}\" height=\"{height}\" fill=\"white\"/>\n{}</svg>\n",
            escape::xml(title),
            self.elements(Medium::File),
        )
    }

    /// An element for the page, in its colours and fonts, which grows with its text size and with `--scale`.
    ///
    /// Each step is a `g.step` with `data-number`, `data-start`, `data-end` and `data-title`.
    pub fn to_page_svg(&self) -> String {
        let (width, height) = (self.size.x.ceil(), self.size.y.ceil());
        format!(
            "<svg aria-hidden=\"true\" viewBox=\"0 0 {width} {height}\" \
             style=\"width:calc({:.3}rem*var(--scale,1));height:calc({:.3}rem*var(--scale,1))\">{}</svg>",
            width / 16.0,
            height / 16.0,
            self.elements(Medium::Page),
        )
    }

    fn elements(&self, medium: Medium) -> String {
        let mut out = String::new();
        for shape in &self.shapes {
            let _ = match shape {
                Shape::Path(pens, style) => {
                    writeln!(out, "<path d=\"{}\" style=\"{}\"/>", path(pens), medium.style(*style))
                }
                Shape::Box(corner, size, radius, style) => {
                    writeln!(out, "<rect {} style=\"{}\"/>", rectangle(*corner, *size, *radius), medium.style(*style))
                }
                Shape::Ellipse(Bounds { center, radius }, style) => writeln!(
                    out,
                    "<ellipse cx=\"{:.1}\" cy=\"{:.1}\" rx=\"{:.1}\" ry=\"{:.1}\" style=\"{}\"/>",
                    center.x,
                    center.y,
                    radius.x,
                    radius.y,
                    medium.style(*style),
                ),
                Shape::Text(at, anchor, font, text) => writeln!(out, "{}", medium.text(*at, *anchor, *font, text)),
                Shape::Begin(Handle { number, span, title, class, area }) if medium == Medium::Page => write!(
                    out,
                    "<g class=\"step {class}\" data-number=\"{number}\" data-start=\"{}\" data-end=\"{}\" \
                     data-title=\"{}\"><rect class=\"halo\" {}/>",
                    span.start,
                    span.end,
                    escape::xml(title),
                    rectangle(area.0, area.1, 7.0),
                ),
                Shape::Begin(handle) => write!(out, "<g><title>{}</title>", escape::xml(&handle.title)),
                Shape::End => writeln!(out, "</g>"),
            };
        }
        out
    }
}

fn rectangle(corner: Point, size: Point, radius: f64) -> String {
    format!(
        "x=\"{:.1}\" y=\"{:.1}\" width=\"{:.1}\" height=\"{:.1}\" rx=\"{radius:.1}\"",
        corner.x, corner.y, size.x, size.y
    )
}

fn path(pens: &[Pen]) -> String {
    let command = |pen: &Pen| match pen {
        Pen::Jump(to) => format!("M{}", svg_points(&[*to])),
        Pen::Line(to) => format!("L{}", svg_points(&[*to])),
        Pen::Curve(points) => format!("C{}", svg_points(points)),
        Pen::Close => "Z".to_owned(),
    };
    pens.iter().map(command).collect()
}

impl Medium {
    fn colour(self, ink: Ink) -> String {
        let (name, on_paper) = ink.colours();
        if self == Medium::Page { format!("var(--{name})") } else { format!("#{on_paper:06x}") }
    }

    fn style(self, Style { line, fill, is_soft, is_dashed }: Style) -> String {
        let fill = fill.map_or("none".to_owned(), |ink| self.colour(ink));
        let line =
            line.map_or(String::new(), |(ink, width)| format!(";stroke:{};stroke-width:{width}", self.colour(ink)));
        let tint = if is_soft { ";fill-opacity:.13" } else { "" };
        format!("fill:{fill}{tint}{line}{}", if is_dashed { ";stroke-dasharray:4 3" } else { "" })
    }

    /// Sets the baseline itself, since converters to PDF ignore `dominant-baseline`.
    fn text(self, at: Point, anchor: Anchor, font: Font, text: &str) -> String {
        let family = if self == Medium::Page { "var(--mono)" } else { "Menlo,Consolas,'DejaVu Sans Mono',monospace" };
        let run = |(run, is_code): (&str, bool)| match is_code {
            true => format!("<tspan style=\"font-family:{family}\">{}</tspan>", escape::xml(run)),
            false => escape::xml(run),
        };
        let anchor = match anchor {
            Anchor::Start => "start",
            Anchor::Middle => "middle",
            Anchor::End => "end",
        };
        format!(
            "<text x=\"{:.1}\" y=\"{:.1}\" text-anchor=\"{anchor}\" font-size=\"{}\"{} style=\"fill:{}\">{}</text>",
            at.x,
            at.y + font.size * 0.35,
            font.size,
            if font.is_bold { " font-weight=\"600\"" } else { "" },
            self.colour(font.ink),
            font.runs(text).into_iter().map(run).collect::<String>(),
        )
    }
}
