//! A transition system as a figure. Hidden steps are dashed, and a short arrow points at the initial state.
//!
//! `positions` has a place for each state that has one, with y growing downwards. It may be empty.

use super::escape;
use super::geometry::{FONT_SIZE, Point, svg_points};
use super::scene::{Caption, Scene, Stroke, label_text};
use crate::machine::lts::Explicit;
use std::fmt::Write;

const POINTS_PER_PIXEL: f64 = 0.75;

/// The system for Graphviz. Where every state has a position, it is pinned there.
pub fn dot(system: &Explicit, positions: &[Option<(i32, i32)>]) -> String {
    let pinned: Option<Vec<_>> = (0..system.state_count as usize).map(|state| *positions.get(state)?).collect();
    let engine = if pinned.is_some() { "layout=neato; inputscale=96; splines=true" } else { "rankdir=LR" };
    let mut out = format!("digraph {{\n  {engine};\n  node [fontname=Helvetica];\n  edge [fontname=Helvetica];\n");
    let pin = |state: u32, shift: i64| match pinned.as_ref().and_then(|pinned| pinned.get(state as usize)) {
        Some((x, y)) => format!(", pos=\"{},{}!\"", i64::from(*x) + shift, -i64::from(*y)),
        None => String::new(),
    };
    for state in 0..system.state_count {
        let _ = writeln!(out, "  {state} [label=\"{}\"{}];", escape::dot(&system.state_name(state)), pin(state, 0));
    }
    if system.state_count > 0 {
        let _ = writeln!(
            out,
            "  start [shape=point, style=invis{}];\n  start -> {};",
            pin(system.initial, -80),
            system.initial
        );
    }
    let labels: Vec<_> = (0..system.labels.len()).map(|label| escape::dot(label_text(system, label as u32))).collect();
    for step in &system.transitions {
        let style = if system.hidden[step.label as usize] { ", style=dashed" } else { "" };
        let _ = writeln!(out, "  {} -> {} [label=\"{}\"{style}];", step.from, step.to, labels[step.label as usize]);
    }
    out + "}\n"
}

/// The system as an SVG file, black on white.
pub fn svg(system: &Explicit, positions: &[Option<(i32, i32)>]) -> String {
    let scene = Scene::new(system, positions);
    let ([corner, _], size) = (scene.bounds.corners(), scene.bounds.radius * 2.0);
    let (x, y, width, height) = (corner.x.floor(), corner.y.floor(), size.x.ceil(), size.y.ceil());
    let mut out = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"{x} {y} {width} {height}\" \
         role=\"img\" font-family=\"Helvetica, Arial, sans-serif\" font-size=\"{FONT_SIZE}\" text-anchor=\"middle\">\n\
         <title>A transition system. States: {}. Transitions: {}.</title>\n\
         <rect x=\"{x}\" y=\"{y}\" width=\"{width}\" height=\"{height}\" fill=\"white\"/>\n",
        scene.states.len(),
        scene.arrows.len(),
    );
    for (stroke, hidden) in strokes(&scene) {
        let dashes = if hidden { " stroke-dasharray=\"5 3\"" } else { "" };
        let _ = write!(out, "<path d=\"{}\" fill=\"none\" stroke=\"black\"{dashes}/>", stroke.curve.svg_path());
        let _ = writeln!(out, "<polygon points=\"{}\"/>", svg_points(&stroke.head));
    }
    for state in &scene.states {
        let (Point { x, y }, radius) = (state.frame.center, state.frame.radius);
        let _ = write!(
            out,
            "<ellipse cx=\"{x}\" cy=\"{y}\" rx=\"{:.1}\" ry=\"{:.1}\" fill=\"white\" stroke=\"black\"/>",
            radius.x, radius.y
        );
        out += &svg_text(state);
    }
    for label in scene.arrows.iter().map(|arrow| &arrow.label) {
        let ([Point { x, y }, _], size) = (label.frame.corners(), label.frame.radius * 2.0);
        let _ = write!(
            out,
            "<rect x=\"{x:.1}\" y=\"{y:.1}\" width=\"{:.1}\" height=\"{:.1}\" fill=\"white\"/>",
            size.x, size.y
        );
        out += &svg_text(label);
    }
    out + "</svg>\n"
}

/// Sets the baseline itself, since converters to PDF ignore `dominant-baseline`.
fn svg_text(caption: &Caption) -> String {
    let Point { x, y } = caption.frame.center;
    format!("<text x=\"{x:.1}\" y=\"{:.1}\">{}</text>\n", y + FONT_SIZE * 0.33, escape::xml(&caption.text))
}

/// The system as a `tikzpicture`, which needs `\usepackage{tikz}` and no library.
pub fn tikz(system: &Explicit, positions: &[Option<(i32, i32)>]) -> String {
    /// TeX stops at lengths past 16383 pt, and TikZ adds lengths up.
    const LONGEST_POINTS: f64 = 4000.0;
    let scene = Scene::new(system, positions);
    let ([corner, _], size) = (scene.bounds.corners(), scene.bounds.radius * 2.0);
    let scale = POINTS_PER_PIXEL.min(LONGEST_POINTS / size.x.max(size.y));
    let at = |point: Point| format!("({:.1},{:.1})", (point.x - corner.x) * scale, (point.y - corner.y) * scale);
    let mut out = "% Needs \\usepackage{tikz}.\n\
                   \\begin{tikzpicture}[x=1pt, y=-1pt, font=\\sffamily, hidden/.style={dashed},\n    \
                   action/.style={fill=white, inner sep=1.5pt}]\n"
        .to_owned();
    for (stroke, hidden) in strokes(&scene) {
        let ([a, b, c, d], [tip, left, right]) = (stroke.curve.0.map(at), stroke.head.map(at));
        let _ = writeln!(out, "  \\draw{} {a} .. controls {b} and {c} .. {d};", if hidden { "[hidden]" } else { "" });
        let _ = writeln!(out, "  \\fill {tip} -- {left} -- {right} -- cycle;");
    }
    for Caption { text, frame } in &scene.states {
        let (center, Point { x, y }) = (at(frame.center), frame.radius * scale);
        let _ =
            writeln!(out, "  \\draw[fill=white] {center} ellipse ({x:.1}pt and {y:.1}pt) node {{{}}};", tex_line(text));
    }
    for Caption { text, frame } in scene.arrows.iter().map(|arrow| &arrow.label) {
        let _ = writeln!(out, "  \\node[action] at {} {{{}}};", at(frame.center), tex_line(text));
    }
    out + "\\end{tikzpicture}\n"
}

/// Escapes as much of `text` as TeX can set on one line without passing its greatest length.
fn tex_line(text: &str) -> String {
    const LONGEST: usize = 250;
    match text.char_indices().nth(LONGEST) {
        Some((end, _)) => escape::tex(&format!("{}…", &text[..end])),
        None => escape::tex(text),
    }
}

/// Every line with a head, and whether it is hidden.
fn strokes(scene: &Scene) -> impl Iterator<Item = (Stroke, bool)> {
    scene
        .entry
        .map(|entry| (entry, false))
        .into_iter()
        .chain(scene.arrows.iter().map(|arrow| (arrow.stroke, arrow.hidden)))
}
