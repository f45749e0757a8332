//! Linked nodes as boxes and arrows. Each chain of nodes runs along a row, under the names that point into it.

use crate::base::words::clipped;
use crate::check::run::{Cell, Node, Snapshot};
use crate::explain::board::{Touch, own_variables};
use crate::explain::figure::canvas::{Anchor, Canvas, Font, Ink, Pen, Style};
use crate::explain::figure::geometry::Point;
use std::collections::BTreeMap;

const MOST_NODES: usize = 48;
const MOST_TAGS: usize = 4;
const LONGEST_TEXT: usize = 16;
const FIELD: f64 = 21.0;
const TAG: f64 = 15.0;
const STEM: f64 = 16.0;
const GAP: f64 = 38.0;
const PAD: f64 = 7.0;
/// The widths at which rows wrap, in a wide place and in a narrow one.
const WIDTHS: [f64; 2] = [800.0, 400.0];
const VALUE: Font = Font::code(12.5, Ink::Text);
const NAME: Font = Font::code(11.5, Ink::Muted);

/// The variables that hold each node, shared ones first.
fn tags(snapshot: &Snapshot) -> Vec<(u32, String, Ink)> {
    let cells = snapshot.regions.iter().flat_map(|region| &region.variables).flat_map(|variable| &variable.cells);
    let mut tags = Vec::new();
    for cell in cells {
        tags.extend(cell.value.nodes.iter().map(|node| (*node, cell.name.clone(), Ink::Text)));
    }
    for (number, thread) in (0..).zip(&snapshot.threads) {
        for (name, value) in own_variables(thread) {
            tags.extend(value.nodes.iter().map(|node| (*node, format!("T{number}.{name}"), Ink::Thread(number))));
        }
    }
    tags
}

fn targets(node: &Node) -> impl Iterator<Item = u32> {
    node.fields.iter().flat_map(|(_, cell)| cell.value.nodes.iter().copied())
}

/// The nodes in rows, each pointing at the next.
fn chains(snapshot: &Snapshot, roots: impl Iterator<Item = u32>) -> Vec<Vec<&Node>> {
    let mut unplaced: BTreeMap<u32, &Node> = snapshot.nodes.iter().map(|node| (node.number, node)).collect();
    let (mut chains, mut room): (Vec<Vec<&Node>>, usize) = (Vec::new(), MOST_NODES);
    for root in roots.chain(snapshot.nodes.iter().map(|node| node.number)) {
        let (mut chain, mut next) = (Vec::new(), Some(root));
        while let Some(node) = next.filter(|_| room > 0).and_then(|number| unplaced.remove(&number)) {
            next = targets(node).find(|target| unplaced.contains_key(target));
            chain.push(node);
            room -= 1;
        }
        let Some(last) = chain.last() else { continue };
        match chains.iter_mut().find(|row| targets(last).any(|target| target == row[0].number)) {
            Some(row) => _ = row.splice(0..0, chain),
            None => chains.push(chain),
        }
    }
    chains
}

fn width(node: &Node) -> f64 {
    let field = |(name, cell): &(String, Cell)| {
        NAME.width(&clipped(name, LONGEST_TEXT)) + VALUE.width(&clipped(&cell.value.text, LONGEST_TEXT)) + 3.0 * PAD
    };
    node.fields.iter().map(field).fold(4.0 * PAD + NAME.width(&node.number.to_string()), f64::max)
}

/// The heap for the page: one picture, and a second for a narrow place if that wraps differently. `None` if there are
/// no nodes.
pub(crate) fn pictures(snapshot: &Snapshot, touch: &dyn Fn(&Cell) -> Touch) -> Option<String> {
    snapshot.nodes.first()?;
    let mut pictures = WIDTHS.map(|width| draw(snapshot, touch, width).to_page_svg()).to_vec();
    pictures.dedup();
    Some(pictures.concat())
}

/// Rows that are no wider than `room`. A long chain wraps, and one that fits beside the last does not start a row.
fn rows(chains: Vec<Vec<&Node>>, room: f64) -> Vec<Vec<&Node>> {
    let length = |nodes: &[&Node]| nodes.iter().map(|node| width(node) + GAP).sum::<f64>();
    let mut rows: Vec<Vec<&Node>> = Vec::new();
    for chain in &chains {
        for (at, node) in chain.iter().enumerate() {
            let needed = length(if at == 0 { chain } else { &chain[at..=at] });
            match rows.last_mut().filter(|row| length(row) + needed <= room) {
                Some(row) => row.push(node),
                None => rows.push(vec![node]),
            }
        }
    }
    rows
}

fn draw(snapshot: &Snapshot, touch: &dyn Fn(&Cell) -> Touch, room: f64) -> Canvas {
    let (tags, mut canvas, mut places) = (tags(snapshot), Canvas::default(), BTreeMap::new());
    let tags_of = |node: &Node| tags.iter().filter(|tag| tag.0 == node.number).take(MOST_TAGS).collect::<Vec<_>>();
    for chain in rows(chains(snapshot, tags.iter().map(|tag| tag.0)), room) {
        let stack = chain.iter().map(|node| tags_of(node).len()).max().unwrap_or(0) as f64;
        let mut corner = Point::new(GAP / 2.0, canvas.size.y + PAD + stack * TAG + STEM);
        for node in chain {
            let (own, size) = (tags_of(node), Point::new(width(node), (node.fields.len() + 1) as f64 * FIELD));
            let mut reach = size.x;
            for (rank, (_, name, ink)) in own.iter().enumerate() {
                let (font, name) = (Font::code(12.0, *ink).bold(), clipped(name, LONGEST_TEXT));
                canvas.text(corner - Point::new(0.0, STEM + (rank as f64 + 0.5) * TAG), Anchor::Start, font, &name);
                reach = reach.max(font.width(&name) - GAP / 2.0);
            }
            if !own.is_empty() {
                let (from, tip) = (corner + Point::new(10.0, 1.0 - STEM), corner + Point::new(10.0, 0.0));
                canvas.line(from, tip - Point::new(0.0, 5.0), Style::line(Ink::Muted, 1.3));
                canvas.arrowhead(from, tip, Ink::Muted);
            }
            boxed(&mut canvas, node, corner, size, touch);
            places.insert(node.number, (node, corner, size));
            corner.x += reach + GAP;
        }
    }
    for (node, corner, size) in places.values() {
        for (row, (_, cell)) in node.fields.iter().enumerate() {
            let from = *corner + Point::new(size.x, (row as f64 + 1.5) * FIELD);
            for (_, target, _) in cell.value.nodes.iter().filter_map(|target| places.get(target)) {
                arrow(&mut canvas, from, corner.y + size.y, *target + Point::new(0.0, FIELD / 2.0));
            }
        }
    }
    if places.len() < snapshot.nodes.len() {
        let note = format!("{} more nodes are not drawn", snapshot.nodes.len() - places.len());
        canvas.text(Point::new(GAP / 2.0, canvas.size.y + TAG), Anchor::Start, Font::prose(12.5, Ink::Muted), &note);
    }
    canvas
}

fn boxed(canvas: &mut Canvas, node: &Node, corner: Point, size: Point, touch: &dyn Fn(&Cell) -> Touch) {
    canvas.text(corner + Point::new(PAD, FIELD / 2.0), Anchor::Start, VALUE.bold(), &format!("n{}", node.number));
    for (row, (name, cell)) in node.fields.iter().enumerate() {
        let (top, touched) = (corner + Point::new(0.0, (row + 1) as f64 * FIELD), touch(cell));
        let mark = Style::line(Ink::Text, 1.2).dashed(touched == Touch::Read);
        if touched != Touch::None {
            let style = if touched == Touch::Written { mark.filled(Ink::Changed) } else { mark };
            canvas.frame(top + Point::new(2.0, 2.0), Point::new(size.x - 4.0, FIELD - 4.0), 3.0, style);
        }
        canvas.line(top, top + Point::new(size.x, 0.0), Style::line(Ink::Rule, 1.0));
        canvas.text(top + Point::new(PAD, FIELD / 2.0), Anchor::Start, NAME, &clipped(name, LONGEST_TEXT));
        canvas.text(
            top + Point::new(size.x - PAD, FIELD / 2.0),
            Anchor::End,
            VALUE,
            &clipped(&cell.value.text, LONGEST_TEXT),
        );
    }
    canvas.frame(corner, size, 6.0, Style::line(Ink::Muted, 1.2));
}

/// From the right side of a box whose bottom is at `bottom`, to the left side of another.
fn arrow(canvas: &mut Canvas, from: Point, bottom: f64, tip: Point) {
    let (pull, end) = (Point::new(GAP / 2.0, 0.0), tip - Point::new(6.0, 0.0));
    let mut pens = vec![Pen::Jump(from)];
    if tip.x > from.x && tip.x - from.x < 3.0 * GAP {
        pens.push(Pen::Curve([from + pull, end - pull, end]));
    } else {
        // It passes under the boxes of its own row.
        let (out, back) = (Point::new(from.x, bottom + PAD), Point::new(end.x - PAD, bottom + PAD));
        let (out, sway) = if tip.x > from.x { (out + pull, -1.0) } else { (out, 1.0) };
        pens.extend([
            Pen::Curve([from + pull * 0.7, out + pull * (0.7 * sway), out]),
            Pen::Line(back + pull * (0.4 * sway)),
        ]);
        pens.push(Pen::Curve([back - pull * (0.4 * sway), end - pull * 0.9, end]));
        canvas.cover(Point::new(from.x + pull.x, out.y + 2.0));
    }
    canvas.path(pens, Style::line(Ink::Muted, 1.3));
    canvas.pill(from, Point::new(5.0, 5.0), Style::solid(Ink::Muted));
    canvas.arrowhead(end, tip, Ink::Muted);
}

/// The same as text.
pub(crate) fn describe(snapshot: &Snapshot) -> String {
    let node = |node: &Node| {
        let fields =
            node.fields.iter().map(|(name, cell)| format!("{name} {}", clipped(&cell.value.text, LONGEST_TEXT)));
        format!("n{} has {}.", node.number, fields.collect::<Vec<_>>().join(", "))
    };
    snapshot.nodes.iter().take(MOST_NODES).map(node).collect::<Vec<_>>().join(" ")
}
