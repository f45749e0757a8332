//! A transition system as a figure. Hidden steps are dashed, and a short arrow points at the initial state.
//!
//! `positions` has a place for each state that has one, with y growing downwards. It may be empty.

use super::diagram::Diagram;
use super::scene::{Scene, label_text};
use super::tikz::{MOST_WORDS, WORDS_PER_LETTER, WORDS_PER_SHAPE};
use super::{escape, layout};
use crate::machine::lts::Explicit;
use std::fmt::Write;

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

/// The system as an SVG file, dark on white.
pub fn svg(system: &Explicit, positions: &[Option<(i32, i32)>]) -> String {
    Diagram::from(Scene::new(system, positions)).to_svg()
}

/// The system as a `tikzpicture` that fits a column of 345 pt, and needs `\usepackage{tikz}` and no library. A system
/// without positions runs downwards if that lets it be larger. See [`too_large_for_tex`].
pub fn tikz(system: &Explicit, positions: &[Option<(i32, i32)>]) -> String {
    let diagram = Diagram::from(Scene::new(system, positions));
    if diagram.is_legible_on_paper() || positions.iter().any(Option::is_some) {
        return diagram.to_tikz();
    }
    let downwards: Vec<_> = layout::downwards(system).into_iter().map(Some).collect();
    diagram.or_larger_on_paper(Scene::new(system, &downwards).into()).to_tikz()
}

/// Why pdfLaTeX would run out of memory on the picture that [`tikz`] gives, if it would.
pub fn too_large_for_tex(system: &Explicit) -> Option<String> {
    const SHAPES_PER_STATE: usize = 2;
    const SHAPES_PER_ARROW: usize = 4;
    let (states, arrows) = (system.state_count as usize, system.transitions.len());
    let shapes = SHAPES_PER_STATE * states + SHAPES_PER_ARROW * arrows;
    let letters = || {
        let names = (0..system.state_count).map(|state| escape::tex(&system.state_name(state)).len());
        names.chain(system.transitions.iter().map(|step| escape::tex(label_text(system, step.label)).len()))
    };
    let room = MOST_WORDS.checked_sub(shapes.saturating_mul(WORDS_PER_SHAPE));
    room.is_none_or(|room| letters().sum::<usize>() * WORDS_PER_LETTER > room).then(|| {
        format!("a TikZ picture of {states} states and {arrows} transitions would exceed the memory of pdfLaTeX")
    })
}
