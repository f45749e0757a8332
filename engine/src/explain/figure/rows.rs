//! Where the steps of a timeline go. One that is too wide goes on below, as music does.

use super::canvas::{Font, Ink};
use crate::base::words::clipped;
use crate::check::run::StepKind;
use crate::explain::timeline::{Event, Stress, Timeline};
use std::collections::BTreeMap;

pub(super) const BAR: f64 = 24.0;
pub(super) const DOT: f64 = 18.0;
pub(super) const GAP: f64 = 3.0;
/// Between two steps.
const SPACE: f64 = 6.0;
/// The width of a call or a return.
pub(super) const END: f64 = 8.0;
const LONGEST_CAPTION: usize = 28;
pub(super) const CAPTION: Font = Font::code(12.5, Ink::Text);
pub(super) const NUMBER: Font = Font::prose(10.5, Ink::Text).bold();
pub(super) const FOLD: Font = Font::prose(11.5, Ink::Text);

/// An event with the left edge and the width of its place.
pub(super) struct Placed<'t> {
    pub index: usize,
    pub event: &'t Event,
    /// How many steps it stands for, up to and including its own.
    pub count: usize,
    pub x: f64,
    pub width: f64,
}

/// The events that fit side by side.
#[derive(Default)]
pub(super) struct Row<'t> {
    pub open: BTreeMap<u32, &'t str>,
    pub state: Option<&'t str>,
    pub placed: Vec<Placed<'t>>,
    pub end: f64,
    /// For each lane, where its last caption ends.
    pub free: BTreeMap<u32, f64>,
}

pub(super) fn short(text: &str) -> String {
    clipped(text, LONGEST_CAPTION)
}

/// What is written above an event.
pub(super) fn caption(event: &Event) -> String {
    let result = short(event.result.as_deref().unwrap_or_default());
    let wrong = if event.stress == Stress::Wrong { " ✗" } else { "" };
    match event.kind {
        StepKind::Call | StepKind::Arrow => {
            format!("{}{wrong}", short(if event.text == "tau" { "τ" } else { &event.text }))
        }
        StepKind::Return if result == "OK" && wrong.is_empty() => String::new(),
        StepKind::Return => format!("→ {result}{wrong}"),
        _ if !wrong.is_empty() => "✗".to_owned(),
        StepKind::Flip => format!("flip {result}"),
        StepKind::Stop => "stop".to_owned(),
        _ => String::new(),
    }
}

pub(super) fn state_width(name: &str) -> f64 {
    (CAPTION.width(&short(name)) + 16.0).max(BAR)
}

impl<'t> Row<'t> {
    fn new(open: BTreeMap<u32, &'t str>, state: Option<&'t str>) -> Row<'t> {
        let free = open.iter().map(|(thread, operation)| (*thread, CAPTION.width(&short(operation)) + END)).collect();
        Row { end: state.map_or(END, |state| state_width(state) + 1.0), open, state, free, placed: Vec::new() }
    }

    /// Where `event` would go, and where its caption would end.
    fn fit(&self, index: usize, count: usize, event: &'t Event) -> (Placed<'t>, f64) {
        let (label, free) = (CAPTION.width(&caption(event)), self.free.get(&event.thread).copied().unwrap_or(0.0));
        let (x, width) = match event.kind {
            _ if count > 1 => (self.end, FOLD.width(&fold_label(count)) + SPACE),
            StepKind::Arrow => (self.end, label + 30.0 + state_width(event.result.as_deref().unwrap_or_default())),
            StepKind::Call => (self.end.max(free), END),
            StepKind::Return => (self.end.max(free + label - END - if label == 0.0 { END } else { 0.0 }), END),
            _ => {
                let width = DOT.max(NUMBER.width(&event.place()) + 6.0);
                let ring = if event.stress == Stress::Point { 2.0 * GAP } else { 0.0 };
                (if label > 0.0 { self.end.max(free) } else { self.end }, width + ring)
            }
        };
        let caption_end = match event.kind {
            StepKind::Return | StepKind::Arrow => x + width,
            _ if label > 0.0 => x + label,
            _ => free - END,
        };
        (Placed { index, event, count, x, width }, caption_end)
    }
}

pub(super) fn fold_label(count: usize) -> String {
    format!("…{count} more…")
}

/// Each event's position with the count 1, but one for the middle of each long stretch of a thread's plain steps.
fn folded(timeline: &Timeline) -> Vec<(usize, usize)> {
    const KEPT_AT_EACH_END: usize = 2;
    const SHORTEST_FOLD: usize = 4;
    let is_plain = |event: &Event| !event.is_visible && event.stress == Stress::Plain && caption(event).is_empty();
    let continues = |before: &usize, index: &usize| {
        let (one, next) = (&timeline.events[*before], &timeline.events[*index]);
        one.thread == next.thread && is_plain(one) && is_plain(next) && timeline.repeats_from != Some(*index)
    };
    let (positions, mut items) = (Vec::from_iter(0..timeline.events.len()), Vec::new());
    for stretch in positions.chunk_by(continues) {
        let hidden = Some(stretch.len().saturating_sub(2 * KEPT_AT_EACH_END)).filter(|count| *count >= SHORTEST_FOLD);
        let (start, end) = stretch.split_at(hidden.map_or(0, |_| KEPT_AT_EACH_END));
        items.extend(start.iter().map(|index| (*index, 1)));
        items.extend(hidden.map(|count| (end[count - 1], count)));
        items.extend(end[hidden.unwrap_or(0)..].iter().map(|index| (*index, 1)));
    }
    items
}

/// A timeline that would take many rows is folded, unless arrows end at its steps.
pub(super) fn rows(timeline: &Timeline, width: f64) -> Vec<Row<'_>> {
    const MOST_UNFOLDED_ROWS: usize = 3;
    let whole = wrap(timeline, (0..timeline.events.len()).map(|index| (index, 1)).collect(), width);
    if whole.len() > MOST_UNFOLDED_ROWS && timeline.traffic.messages.is_empty() {
        wrap(timeline, folded(timeline), width)
    } else {
        whole
    }
}

fn wrap(timeline: &Timeline, items: Vec<(usize, usize)>, width: f64) -> Vec<Row<'_>> {
    let mut open: BTreeMap<u32, &str> = timeline.open.iter().map(|(thread, text)| (*thread, text.as_str())).collect();
    let mut state = timeline.state.as_deref();
    let (mut rows, mut row) = (Vec::new(), Row::new(open.clone(), state));
    for (index, count) in items {
        let event = &timeline.events[index];
        let (placed, caption_end) = row.fit(index, count, event);
        if caption_end.max(placed.x + placed.width) + 2.0 * END + SPACE > width && !row.placed.is_empty() {
            rows.push(std::mem::replace(&mut row, Row::new(open.clone(), state)));
        }
        let (placed, caption_end) = row.fit(index, count, event);
        row.end = placed.x + placed.width + if event.kind == StepKind::Arrow { 0.0 } else { SPACE };
        // Arrows need room to slant.
        row.end += if timeline.traffic.messages.is_empty() { 0.0 } else { SPACE };
        row.free.insert(event.thread, caption_end + END);
        row.placed.push(placed);
        match event.kind {
            StepKind::Call => _ = open.insert(event.thread, &event.text),
            StepKind::Return => _ = open.remove(&event.thread),
            StepKind::Arrow => state = event.result.as_deref(),
            _ => {}
        }
    }
    rows.push(row);
    rows
}
