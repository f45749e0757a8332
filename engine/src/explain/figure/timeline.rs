//! A timeline as lanes: operations are bars, and steps are dots that hold their line number.
//!
//! A dot is filled if its step writes.

use super::canvas::{Anchor, Canvas, Font, Handle, Ink, Pen, Shape, Style};
use super::geometry::Point;
use super::rows::{
    BAR, CAPTION, DOT, END, FOLD, GAP, NUMBER, Placed, Row, caption, fold_label, rows, short, state_width,
};
use super::servers::{self, Servers};
use crate::check::run::StepKind;
use crate::explain::timeline::{Event, Stress, Timeline};

const LANE: f64 = 48.0;
/// From the top of a lane to the middle of its caption, and of its bar.
const CAPTION_Y: f64 = 10.0;
const BAR_Y: f64 = 32.0;
const NAMES: f64 = 30.0;
const ROW_GAP: f64 = 14.0;

/// How to lay a timeline out.
#[derive(Clone, Copy, Debug, Default)]
pub struct Layout {
    /// Where to wrap. Without it there is one row, whose lanes are named by [`all_lane_names`].
    pub width: Option<f64>,
    /// Threads 0 up to this one have a lane even while they do nothing.
    pub lanes: u32,
    /// How many steps of the execution have been taken. The later ones are marked as ahead.
    pub taken: Option<usize>,
}

/// The names of `threads`, to stand left of their lanes.
pub fn lane_names(threads: impl IntoIterator<Item = u32>) -> Canvas {
    let mut canvas = Canvas::default();
    for (lane, thread) in threads.into_iter().enumerate() {
        let font = Font::prose(12.5, Ink::Thread(thread)).bold();
        canvas.text(Point::new(0.0, lane as f64 * LANE + BAR_Y), Anchor::Start, font, &format!("T{thread}"));
        canvas.cover(Point::new(NAMES, (lane + 1) as f64 * LANE));
    }
    canvas
}

/// As [`lane_names`], with those of the timeline's servers beneath.
pub fn all_lane_names(threads: &[u32], timeline: &Timeline) -> Canvas {
    let mut canvas = lane_names(threads.iter().copied());
    servers::names(&timeline.traffic, threads.len() as f64 * LANE, &mut canvas);
    canvas
}

pub fn draw(timeline: &Timeline, layout: Layout) -> Canvas {
    let is_named = layout.width.is_some() && timeline.state.is_none();
    let margin = if is_named { lane_names(timeline.threads()).width() } else { 0.0 };
    let rows = rows(timeline, layout.width.map_or(f64::INFINITY, |width| width - margin));
    let mut canvas = Canvas::default();
    for (number, row) in (1..).zip(&rows) {
        let is_last = number == rows.len();
        let moving = row.placed.iter().map(|placed| placed.event.thread);
        let mut threads: Vec<u32> = (0..layout.lanes).chain(row.open.keys().copied()).chain(moving).collect();
        threads.sort_unstable();
        threads.dedup();
        let mut drawn = if is_named { all_lane_names(&threads, timeline) } else { Canvas::default() };
        let bars = threads.iter().enumerate().map(|(lane, thread)| (*thread, lane as f64 * LANE + BAR_Y)).collect();
        let servers = Servers { traffic: &timeline.traffic, row, top: threads.len() as f64 * LANE, bars };
        drawn.place(
            Painter { timeline, row, threads, servers, layout, canvas: Canvas::default() }.paint(is_last),
            Point::new(margin, 0.0),
        );
        canvas.append(drawn, ROW_GAP);
    }
    canvas
}

struct Painter<'p> {
    timeline: &'p Timeline,
    row: &'p Row<'p>,
    threads: Vec<u32>,
    servers: Servers<'p>,
    layout: Layout,
    canvas: Canvas,
}

impl Painter<'_> {
    fn top(&self, thread: u32) -> f64 {
        self.threads.iter().position(|own| *own == thread).unwrap_or(0) as f64 * LANE
    }

    fn paint(mut self, is_last: bool) -> Canvas {
        let row = self.row;
        let end = row.free.values().fold(row.end + 2.0 * END, |end, free| end.max(free - END));
        self.canvas.cover(Point::new(end, self.threads.len() as f64 * LANE));
        self.servers.lanes(end, is_last, &mut self.canvas);
        self.shade_loop();
        match row.state {
            Some(state) => self.state(1.0, state, Ink::Text),
            None => self.bars(end),
        }
        for placed in &row.placed {
            self.event(placed);
        }
        self.canvas
    }

    fn shade_loop(&mut self) {
        let Some(from) = self.timeline.repeats_from else { return };
        let Some(first) = self.row.placed.iter().find(|placed| placed.index >= from) else { return };
        let looping = self.row.placed.iter().filter(|placed| placed.index >= from);
        let top = looping.map(|placed| self.top(placed.event.thread)).fold(f64::INFINITY, f64::min);
        let (left, bottom) = (first.x - GAP, self.canvas.size.y + 1.0);
        let corner = Point::new(left, top + BAR_Y - BAR / 2.0 - GAP);
        let style = Style::line(Ink::Wrong, 1.4).dashed(true);
        self.canvas.frame(corner, Point::new(self.row.end, bottom) - corner, 7.0, style);
        let font = Font::prose(12.5, Ink::Wrong).bold();
        self.canvas.text(Point::new(left, bottom + 13.0), Anchor::Start, font, "repeats for ever");
    }

    fn bars(&mut self, end: f64) {
        let row = self.row;
        for thread in self.threads.clone() {
            let y = self.top(thread) + BAR_Y;
            let mut start = row.open.get(&thread).map(|operation| {
                let font = Font { ink: Ink::Muted, ..CAPTION };
                self.canvas.text(Point::new(0.0, y - BAR_Y + CAPTION_Y), Anchor::Start, font, &short(operation));
                None
            });
            let mut idle_from = 0.0;
            for placed in row.placed.iter().filter(|placed| placed.event.thread == thread) {
                match placed.event.kind {
                    StepKind::Call => {
                        self.canvas.line(
                            Point::new(idle_from, y),
                            Point::new(placed.x, y),
                            Style::line(Ink::Rule, 1.0),
                        );
                        start = Some(Some(placed.x));
                    }
                    StepKind::Return => {
                        idle_from = placed.x + END;
                        self.bar(thread, [start.take().flatten(), Some(idle_from)], end);
                    }
                    _ => {}
                }
            }
            match start {
                Some(start) => self.bar(thread, [start, None], end),
                None => self.canvas.line(Point::new(idle_from, y), Point::new(end, y), Style::line(Ink::Rule, 1.0)),
            }
        }
    }

    /// An end that is `None` lies outside the row, and is left open.
    fn bar(&mut self, thread: u32, [from, to]: [Option<f64>; 2], end: f64) {
        const RADIUS: f64 = 7.0;
        let (top, ink) = (self.top(thread) + BAR_Y - BAR / 2.0, Ink::Thread(thread));
        // Down the right end, or up the left one.
        let cap = |x: Option<f64>, open_x: f64, inward: f64, [first, last]: [f64; 2], open_pen: fn(Point) -> Pen| {
            let Some(x) = x else {
                return vec![Pen::Line(Point::new(open_x, first)), open_pen(Point::new(open_x, last))];
            };
            let (side, along) = (Point::new(inward * RADIUS, 0.0), Point::new(0.0, -inward * RADIUS));
            let (a, b) = (Point::new(x, first), Point::new(x, last));
            [Pen::turn(a + side, a, a + along), Pen::turn(b - along, b, b + side)].concat()
        };
        let outline = |open_pen: fn(Point) -> Pen| {
            let start = Pen::Jump(Point::new(from.map_or(0.0, |x| x + RADIUS), top));
            let (right, left) = ([top, top + BAR], [top + BAR, top]);
            [vec![start], cap(to, end, -1.0, right, open_pen), cap(from, 0.0, 1.0, left, open_pen)].concat()
        };
        self.canvas.path(outline(Pen::Line), Style::tint(ink));
        self.canvas.path(outline(Pen::Jump), Style::line(ink, 1.2));
    }

    fn state(&mut self, left: f64, name: &str, ink: Ink) {
        let size = Point::new(state_width(name), BAR);
        let center = Point::new(left + size.x / 2.0, BAR_Y);
        self.canvas.pill(center, size, Style::line(ink, 1.3));
        self.canvas.text(center, Anchor::Middle, CAPTION, &short(name));
    }

    fn event(&mut self, &Placed { index, event, count, x, width }: &Placed) {
        let (top, number) = (self.top(event.thread), self.timeline.first + index + 1);
        let server = self.timeline.traffic.handled_at(index).map(|message| self.servers.middle(message.server));
        let (y, is_wrong) = (server.unwrap_or(top + BAR_Y), event.stress == Stress::Wrong);
        let class = match self.layout.taken {
            Some(taken) if number > taken => "ahead",
            Some(taken) if number == taken => "current",
            _ => "",
        };
        // The label of an arrow stands just above it.
        let rise = BAR / 2.0 + GAP + if event.kind == StepKind::Arrow { 2.0 * GAP } else { 0.0 };
        let area = (Point::new(x - GAP, y - rise), Point::new(width + 2.0 * GAP, rise + BAR / 2.0 + GAP));
        let title = match count {
            1 => format!("Step {number}: {}", event.with_thread()),
            _ => format!("Steps {} to {number}: more steps of T{}", number + 1 - count, event.thread),
        };
        self.canvas.shapes.push(Shape::Begin(Handle { number, span: event.span, title, class, area }));
        self.servers.arrows(index, &mut self.canvas);
        let ink = if is_wrong { Ink::Wrong } else { Ink::Thread(event.thread) };
        let (above, label) = (top + CAPTION_Y, caption(event));
        let plain = if is_wrong { Font { ink, ..CAPTION }.bold() } else { CAPTION };
        match event.kind {
            _ if count > 1 => self.canvas.text(Point::new(x, y), Anchor::Start, FOLD, &fold_label(count)),
            StepKind::Arrow => {
                let state = event.result.as_deref().unwrap_or_default();
                let (from, tip) = (Point::new(x, y), Point::new(x + width - state_width(state), y));
                let ink = if is_wrong { ink } else { Ink::Muted };
                self.canvas.line(from, tip - Point::new(5.0, 0.0), Style::line(ink, 1.4).dashed(!event.is_visible));
                self.canvas.arrowhead(from, tip, ink);
                let font = if event.is_visible { plain.bold() } else { Font { ink, ..plain } };
                self.canvas.text(Point::new((x + tip.x) / 2.0 - 2.0, y - 12.0), Anchor::Middle, font, &label);
                self.state(tip.x, state, Ink::Text);
            }
            StepKind::Call => self.canvas.text(Point::new(x, above), Anchor::Start, plain, &label),
            StepKind::Return => self.canvas.text(Point::new(x + width, above), Anchor::End, plain.bold(), &label),
            _ => {
                self.dot(event, Point::new(x + width / 2.0, y), width, ink);
                if !label.is_empty() {
                    self.canvas.text(Point::new(x, above), Anchor::Start, plain.bold(), &label);
                }
            }
        }
        if event.stress == Stress::Point && event.kind == StepKind::Call {
            self.canvas.pill(Point::new(x + GAP, y), Point::new(END, END), Style::line(Ink::Text, 2.0));
        }
        self.canvas.shapes.push(Shape::End);
    }

    fn dot(&mut self, event: &Event, center: Point, mut width: f64, ink: Ink) {
        if event.stress == Stress::Point {
            self.canvas.pill(
                center,
                Point::new(width, DOT + 2.0 * GAP),
                Style::line(Ink::Text, 1.8).filled(Ink::Paper),
            );
            width -= 2.0 * GAP;
        }
        let (fill, digits) = if event.writes { (ink, Ink::Paper) } else { (Ink::Paper, ink) };
        let (size, style) = (Point::new(width, DOT), Style::line(ink, 1.2).filled(fill));
        let radius = if event.kind == StepKind::Flip { GAP } else { DOT / 2.0 };
        self.canvas.frame(center - size * 0.5, size, radius, style);
        self.canvas.text(center, Anchor::Middle, Font { ink: digits, ..NUMBER }, &event.place());
    }
}
