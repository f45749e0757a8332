//! A canvas as TikZ, scaled to fit a column of a paper.

use super::canvas::{Anchor, Canvas, Font, Ink, Pen, Shape, Style};
use super::escape;
use super::geometry::Point;
use crate::base::words::clipped;
use std::collections::BTreeSet;
use std::fmt::Write;

/// The text width of LaTeX's `article` at 10 pt is 345 pt. The rest is for lines' widths and errors of estimate.
const COLUMN_POINTS: f64 = 341.0;
const PAGE_POINTS: f64 = 550.0;
const POINTS_PER_PIXEL: f64 = 0.62;
/// The width of a canvas that fills the column without shrinking.
pub(crate) const COLUMN: f64 = COLUMN_POINTS / POINTS_PER_PIXEL;
/// TeX stops at lengths past 16383 pt, and TikZ adds lengths up.
const TALLEST_POINTS: f64 = 8000.0;
/// A longer text could pass that length too.
const LONGEST_TEXT: usize = 250;
/// Every text is set at this size and then scaled, since TeX's own fonts come in only a few sizes.
const TYPE_POINTS: f64 = 10.0;

/// How many of the 5,000,000 words of pdfTeX's memory a picture may take. LaTeX and TikZ take about 1,900,000.
pub(crate) const MOST_WORDS: usize = 2_400_000;
/// What a shape takes of that memory, and a letter, with room for the copy that `\resizebox` or `\usebox` makes.
pub(super) const WORDS_PER_SHAPE: usize = 330;
pub(super) const WORDS_PER_LETTER: usize = 3;

/// The scale at which something of this size fits both the column and the page.
pub(super) fn scale_on_page(size: Point) -> f64 {
    POINTS_PER_PIXEL.min(COLUMN_POINTS / size.x).min(PAGE_POINTS / size.y)
}

/// `text` for TeX, with what stands between backticks as code.
pub(crate) fn prose(text: &str) -> String {
    // People edit a caption, so it goes without the braces that can do no good there.
    runs(Font::prose(TYPE_POINTS, Ink::Text), text).replace("{,} ", ", ").replace("{'}s", "'s")
}

fn runs(font: Font, text: &str) -> String {
    let run = |(run, is_code): (&str, bool)| match is_code {
        true => format!("{{\\ttfamily\\mdseries {}}}", escape::tex(run)),
        false => escape::tex(run),
    };
    font.runs(text).into_iter().map(run).collect()
}

impl Canvas {
    /// A `tikzpicture` at most 345 pt wide, which needs `\usepackage{tikz}` and no library.
    pub fn to_tikz(&self) -> String {
        let scale = POINTS_PER_PIXEL.min(COLUMN_POINTS / self.size.x).min(TALLEST_POINTS / self.size.y);
        let mut writer = Writer { scale, colours: BTreeSet::new() };
        let body: String = self.shapes.iter().filter_map(|shape| writer.shape(shape)).collect();
        let extent = writer.at(self.size);
        let mut out = format!(
            "% Needs \\usepackage{{tikz}}. It fits a column of 345 pt.\n\
             \\begin{{tikzpicture}}[x=1pt, y=-1pt, inner sep=0pt, outer sep=0pt,\n    \
             font=\\frenchspacing\\sffamily\\fontsize{{{TYPE_POINTS}}}{{{TYPE_POINTS}}}\\selectfont]\n"
        );
        for (name, colour) in writer.colours {
            let [_, red, green, blue] = colour.to_be_bytes();
            let _ = writeln!(out, "  \\definecolor{{lockstep-{name}}}{{RGB}}{{{red},{green},{blue}}}");
        }
        let _ = writeln!(out, "  \\path (0,0) rectangle {extent};");
        out + &body + "\\end{tikzpicture}\n"
    }

    /// About how much of TeX's memory the picture takes, erring on the high side.
    pub(crate) fn tex_words(&self) -> usize {
        let words = |shape: &Shape| match shape {
            Shape::Text(.., text) => WORDS_PER_SHAPE + WORDS_PER_LETTER * escape::tex(text).len(),
            Shape::Begin(_) | Shape::End => 0,
            _ => WORDS_PER_SHAPE,
        };
        self.shapes.iter().map(words).sum()
    }
}

struct Writer {
    scale: f64,
    colours: BTreeSet<(&'static str, u32)>,
}

impl Writer {
    fn at(&self, point: Point) -> String {
        format!("({:.2},{:.2})", point.x * self.scale, point.y * self.scale)
    }

    fn length(&self, pixels: f64) -> String {
        format!("{:.2}pt", (pixels * self.scale).max(0.01))
    }

    fn colour(&mut self, ink: Ink) -> String {
        self.colours.insert(ink.colours());
        format!("lockstep-{}", ink.colours().0)
    }

    fn options(&mut self, Style { line, fill, is_soft, is_dashed }: Style) -> String {
        let line = line.map(|(ink, width)| format!("draw={}, line width={}", self.colour(ink), self.length(width)));
        let fill = fill.map(|ink| format!("fill={}{}", self.colour(ink), if is_soft { "!13" } else { "" }));
        let dashes = is_dashed.then(|| format!("dash pattern=on {} off {}", self.length(4.0), self.length(3.0)));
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
                // TikZ would count the control points of a curve as a part of the picture's size.
                format!("  \\path[{}, overlay]{path};\n", self.options(*style))
            }
            Shape::Box(corner, size, radius, style) => {
                let rounding = format!(", rounded corners={}", self.length(radius * 0.98));
                let (options, rounding) = (self.options(*style), if *radius > 0.0 { &rounding } else { "" });
                format!("  \\path[{options}{rounding}] {} rectangle {};\n", self.at(*corner), self.at(*corner + *size))
            }
            Shape::Ellipse(own, style) => {
                let (across, down) = (self.length(own.radius.x), self.length(own.radius.y));
                format!("  \\path[{}] {} ellipse ({across} and {down});\n", self.options(*style), self.at(own.center))
            }
            Shape::Text(at, anchor, font, text) => self.text(*at, *anchor, *font, &clipped(text, LONGEST_TEXT)),
            Shape::Begin(_) | Shape::End => return None,
        })
    }

    fn text(&mut self, at: Point, anchor: Anchor, font: Font, text: &str) -> String {
        /// How much wider a character is where it must be written by its code, as `[U+4E2D]`.
        const CODE_EMS: f64 = 4.0;
        let anchor = match anchor {
            Anchor::Start => "base west",
            Anchor::Middle => "base",
            Anchor::End => "base east",
        };
        let (written, room) = (runs(font, text), font.width(text).max(1.0));
        let squeeze = room / (room + written.matches("{[U+").count() as f64 * CODE_EMS * font.size);
        format!(
            "  \\node[anchor={anchor}, text={}, scale={:.3}] at {} {{{}{written}}};\n",
            self.colour(font.ink),
            (font.size * self.scale * squeeze / TYPE_POINTS).max(0.002),
            self.at(at + Point::new(0.0, font.size * 0.35)),
            if font.is_bold { "\\bfseries " } else { "" },
        )
    }
}
