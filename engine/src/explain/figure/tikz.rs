//! A canvas as TikZ.

use super::canvas::{Anchor, Canvas, Ink, Pen, Shape, Style};
use super::escape;
use super::geometry::Point;
use std::collections::BTreeSet;
use std::fmt::Write;

const POINTS_PER_PIXEL: f64 = 0.62;
/// TeX stops at lengths past 16383 pt, and TikZ adds lengths up.
const LONGEST_POINTS: f64 = 8000.0;

impl Canvas {
    /// A `tikzpicture`, which needs `\usepackage{tikz}` and no library.
    pub fn to_tikz(&self) -> String {
        let scale = POINTS_PER_PIXEL.min(LONGEST_POINTS / self.size.x.max(self.size.y));
        let mut writer = Writer { scale, colours: BTreeSet::new() };
        let body: String = self.shapes.iter().filter_map(|shape| writer.shape(shape)).collect();
        let mut out = "% Needs \\usepackage{tikz}. To fit a column, wrap it in \\resizebox{\\linewidth}{!}{...}.\n\
                       \\begin{tikzpicture}[x=1pt, y=-1pt, every node/.style={inner sep=0pt}]\n"
            .to_owned();
        for (name, colour) in writer.colours {
            let [_, red, green, blue] = colour.to_be_bytes();
            let _ = writeln!(out, "  \\definecolor{{lockstep-{name}}}{{RGB}}{{{red},{green},{blue}}}");
        }
        out + &body + "\\end{tikzpicture}\n"
    }
}

struct Writer {
    scale: f64,
    colours: BTreeSet<(&'static str, u32)>,
}

impl Writer {
    fn at(&self, point: Point) -> String {
        format!("({:.1},{:.1})", point.x * self.scale, point.y * self.scale)
    }

    fn colour(&mut self, ink: Ink) -> String {
        self.colours.insert(ink.colours());
        format!("lockstep-{}", ink.colours().0)
    }

    fn options(&mut self, Style { line, fill, is_soft, is_dashed }: Style) -> String {
        let line =
            line.map(|(ink, width)| format!("draw={}, line width={:.2}pt", self.colour(ink), width * self.scale));
        let fill = fill.map(|ink| format!("fill={}{}", self.colour(ink), if is_soft { "!13" } else { "" }));
        let dashes = is_dashed.then(|| "densely dashed".to_owned());
        [line, fill, dashes].into_iter().flatten().collect::<Vec<_>>().join(", ")
    }

    fn shape(&mut self, shape: &Shape) -> Option<String> {
        Some(match shape {
            Shape::Path(pens, style) => {
                let piece = |pen: &Pen| match *pen {
                    Pen::Jump(to) => format!(" {}", self.at(to)),
                    Pen::Line(to) => format!(" -- {}", self.at(to)),
                    Pen::Curve([a, b, to]) => {
                        format!(" .. controls {} and {} .. {}", self.at(a), self.at(b), self.at(to))
                    }
                    Pen::Close => " -- cycle".to_owned(),
                };
                let path: String = pens.iter().map(piece).collect();
                format!("  \\path[{}]{path};\n", self.options(*style))
            }
            Shape::Box(corner, size, radius, style) => {
                let (options, radius) = (self.options(*style), radius * self.scale * 0.98);
                let (from, to) = (self.at(*corner), self.at(*corner + *size));
                format!("  \\path[{options}, rounded corners={radius:.1}pt] {from} rectangle {to};\n")
            }
            Shape::Text(at, anchor, font, text) => {
                let anchor = match anchor {
                    Anchor::Start => "base west",
                    Anchor::Middle => "base",
                    Anchor::End => "base east",
                };
                let run = |(run, is_code): (&str, bool)| match is_code {
                    true => format!("{{\\ttfamily\\mdseries {}}}", escape::tex(run)),
                    false => escape::tex(run),
                };
                format!(
                    "  \\node[anchor={anchor}, text={}, font=\\sffamily{}\\fontsize{{{size:.0}}}{{{size:.0}}}\\selectfont] at {} {{{}}};\n",
                    self.colour(font.ink),
                    if font.is_bold { "\\bfseries" } else { "" },
                    self.at(*at + Point::new(0.0, font.size * 0.35)),
                    font.runs(text).into_iter().map(run).collect::<String>(),
                    size = (font.size * self.scale).max(1.0),
                )
            }
            Shape::Begin(_) | Shape::End => return None,
        })
    }
}
