//! A history as bars on lanes: the data, its text, and its figure.
//!
//! A *slot* is the place of one event, fork or open end along the axis of time. Points lie between slots.

use super::figure::canvas::{Anchor, Canvas, Font, Ink, Style};
use super::figure::geometry::Point;
use crate::base::words::clipped;
use crate::check::history::JudgedLine;
use serde::{Deserialize, Serialize};
use std::collections::BTreeSet;

const LABEL: Font = Font::code(13.0, Ink::Text);
const LONGEST_LABEL: usize = 40;
/// The least room between two slots, and beside a label.
const STEP: f64 = 26.0;
/// In a terminal, more slots than this are not drawn.
const MOST_DRAWN_SLOTS: usize = 26;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Chart {
    pub title: String,
    /// Each thread that has a bar: its name, and the number of its colour.
    pub lanes: Vec<(String, u32)>,
    /// In the order of their calls.
    pub bars: Vec<Bar>,
    /// For each slot, how far from the left it is when the labels just fit, in pixels.
    pub slots: Vec<f64>,
    /// The slots of the forks.
    pub forks: Vec<usize>,
    /// The sentence under it.
    pub caption: String,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Bar {
    /// Its position among the operations of its branch.
    pub operation: u32,
    pub lane: usize,
    /// Such as `deq() → 1`.
    pub text: String,
    /// Slots.
    pub from: usize,
    pub to: usize,
    pub is_pending: bool,
    pub is_wrong: bool,
    /// Where it takes effect, in slots, and its place in the order, from 1.
    pub point: Option<(f64, usize)>,
    /// The line of its call; 0 if it is in no text.
    pub line: u32,
}

/// `call`, with its result if that says anything.
pub fn bar_text(call: &str, result: Option<&str>) -> String {
    let [call, result] = [call, result.unwrap_or("OK")].map(|text| clipped(text, LONGEST_LABEL));
    if result == "OK" { call } else { format!("{call} → {result}") }
}

impl Chart {
    /// The `shown` operations of `line`, which are sorted, in real time. Returns after `now` are left out.
    pub fn new(threads: &[String], line: &JudgedLine, shown: &[u32], now: u32) -> Chart {
        let operations = || shown.iter().map(|one| (*one, &line.operations[*one as usize]));
        // An event at the time t is 2t + 1, and a fork before it is 2t; forks may share a time.
        let ends =
            operations().flat_map(|(_, own)| [Some(own.called), own.returned.filter(|time| *time <= now)]).flatten();
        let mut times: Vec<u32> = ends.map(|time| 2 * time + 1).chain(line.forks.iter().map(|time| 2 * time)).collect();
        times.sort_unstable();
        let slot = |time: u32| times.partition_point(|own| *own < 2 * time + 1);
        let lanes = Vec::from_iter(BTreeSet::from_iter(operations().map(|(_, own)| own.thread)));
        let bars = operations().map(|(operation, own)| {
            let returned = own.returned.filter(|time| *time <= now);
            Bar {
                operation,
                lane: lanes.partition_point(|thread| *thread < own.thread),
                text: bar_text(&own.call, returned.and(own.result.as_deref())),
                from: slot(own.called),
                to: returned.map_or(times.len(), slot),
                is_pending: returned.is_none(),
                ..Bar::default()
            }
        });
        let mut chart = Chart {
            bars: bars.collect(),
            lanes: lanes.iter().map(|thread| (clipped(&threads[*thread as usize], 12), *thread)).collect(),
            forks: (0..times.len()).filter(|slot| times[*slot].is_multiple_of(2)).collect(),
            ..Chart::default()
        };
        chart.space_out();
        chart
    }

    fn space_out(&mut self) {
        let count =
            self.bars.iter().map(|bar| bar.to).chain(self.forks.iter().copied()).max().map_or(0, |last| last + 1);
        self.slots.clear();
        for slot in 0..count {
            let ending = self.bars.iter().filter(|bar| bar.to == slot);
            let least = self.slots.last().map_or(0.0, |last| last + STEP);
            let room = |bar: &Bar| self.slots[bar.from] + LABEL.width(&bar.text) + STEP / 2.0;
            self.slots.push(ending.map(room).fold(least, f64::max));
        }
    }

    /// With equal room between all slots, so that an edit moves only what it changes.
    pub fn evenly(mut self) -> Chart {
        let room = |bar: &Bar| {
            let later = self.bars.iter().filter(|other| other.lane == bar.lane && other.from > bar.from);
            let end = later.map(|other| other.from).min().unwrap_or(self.slots.len() - 1);
            (LABEL.width(&bar.text) + STEP / 4.0) / (end - bar.from).max(1) as f64
        };
        let step = self.bars.iter().map(room).fold(1.5 * STEP, f64::max);
        self.slots = (0..self.slots.len()).map(|slot| slot as f64 * step).collect();
        self
    }

    /// How far from the left a place between slots is, as a share of the width.
    pub fn share(&self, slot: f64) -> f64 {
        let at = |slot: usize| self.slots.get(slot).copied().unwrap_or(self.width());
        (at(slot as usize) + slot.fract() * (at(slot as usize + 1) - at(slot as usize))) / self.width()
    }

    pub fn width(&self) -> f64 {
        self.slots.last().map_or(STEP, |last| last.max(STEP))
    }

    fn positions(&self, order: &[u32]) -> Vec<usize> {
        order.iter().filter_map(|one| self.bars.binary_search_by_key(one, |bar| bar.operation).ok()).collect()
    }

    /// Puts a point inside the bar of each operation of `order`, which keeps real time, as near the middle as it can be.
    pub fn with_points(mut self, order: &[u32]) -> Chart {
        let bars = self.positions(order);
        let (mut earliest, mut latest) = (0, usize::MAX);
        let mut gaps = Vec::new();
        for (place, bar) in bars.iter().enumerate() {
            // What no return before a fork has settled takes effect after it.
            let due = bars[place..].iter().map(|later| self.bars[*later].to).min().unwrap_or(0);
            earliest = self
                .forks
                .iter()
                .copied()
                .filter(|fork| *fork < due)
                .fold(earliest.max(self.bars[*bar].from), usize::max);
            gaps.push(earliest);
        }
        for (gap, bar) in gaps.iter_mut().zip(&bars).rev() {
            latest = latest.min(self.bars[*bar].to - 1);
            *gap = gap.midpoint(latest.max(*gap));
        }
        for (place, (gap, bar)) in gaps.iter().zip(bars).enumerate() {
            let (first, end) = (gaps.partition_point(|other| other < gap), gaps.partition_point(|other| other <= gap));
            let within = (place - first + 1) as f64 / (end - first + 1) as f64;
            self.bars[bar].point = Some((*gap as f64 + within, place + 1));
        }
        self
    }

    /// Slides the bars along their lanes until they follow one another as in `order`. The others come last.
    pub fn slid(mut self, order: &[u32]) -> Chart {
        let mut bars = self.positions(order);
        let placed = bars.len();
        bars.extend((0..self.bars.len()).filter(|bar| !order.contains(&self.bars[*bar].operation)));
        for (place, bar) in bars.into_iter().enumerate() {
            let point = (place < placed).then_some((2.0 * place as f64 + 0.5, place + 1));
            self.bars[bar] = Bar { from: 2 * place, to: 2 * place + 1, point, ..self.bars[bar].clone() };
        }
        self.forks.clear();
        self.space_out();
        self
    }

    /// A row for each operation.
    pub fn to_text(&self) -> String {
        let widest =
            |texts: &mut dyn Iterator<Item = String>| texts.map(|text| text.chars().count()).max().unwrap_or(0);
        let place = |bar: &Bar| if bar.line == 0 { String::new() } else { format!("line {}  ", bar.line) };
        let (places, names) =
            (widest(&mut self.bars.iter().map(place)), widest(&mut self.lanes.iter().map(|lane| lane.0.clone())));
        let is_drawn = self.slots.len() <= MOST_DRAWN_SLOTS;
        let mut bars: Vec<&Bar> = self.bars.iter().collect();
        bars.sort_by_key(|bar| (bar.point.filter(|_| !is_drawn).map_or(usize::MAX, |(_, place)| place), bar.from));
        let row = |bar: &Bar| {
            let cell = |column: usize| match column {
                _ if bar.point.is_some_and(|(at, _)| column == 2 * at as usize + 1) => '●',
                _ if column == 2 * bar.from => '├',
                _ if column == 2 * bar.to => {
                    if bar.is_pending {
                        '┄'
                    } else {
                        '┤'
                    }
                }
                _ if (2 * bar.from..2 * bar.to).contains(&column) => '─',
                _ if column.is_multiple_of(2) && self.forks.contains(&(column / 2)) => '┊',
                _ => ' ',
            };
            let art: String = (0..if is_drawn { 2 * self.slots.len() + 1 } else { 0 }).map(cell).collect();
            let number = bar.point.map_or(String::new(), |(_, place)| format!("{place}. "));
            let note = if bar.is_wrong {
                "  ✗"
            } else if bar.is_pending {
                "  (pending)"
            } else {
                ""
            };
            format!("{:places$}{:names$}  {art}{number}{}{note}\n", place(bar), self.lanes[bar.lane].0, bar.text)
        };
        bars.into_iter().map(row).collect()
    }

    /// It is as wide as its labels need, and at least `least_width`.
    pub(crate) fn draw(&self, least_width: f64) -> Canvas {
        const LANE: f64 = 46.0;
        const BAR: f64 = 12.0;
        let left = self.lanes.iter().map(|(name, _)| LABEL.width(name)).fold(0.0, f64::max) + STEP;
        let (width, mut canvas) = (self.width().max(least_width - left - BAR), Canvas::default());
        let (x, y) = (|slot: f64| left + self.share(slot) * width, |lane: usize| (lane as f64 + 0.7) * LANE);
        for (lane, (name, colour)) in self.lanes.iter().enumerate() {
            canvas.text(
                Point::new(0.0, y(lane)),
                Anchor::Start,
                Font { ink: Ink::Thread(*colour), ..LABEL }.bold(),
                name,
            );
            canvas.line(
                Point::new(left - BAR, y(lane)),
                Point::new(left + width + BAR, y(lane)),
                Style::line(Ink::Rule, 1.0),
            );
        }
        for at in self.forks.iter().map(|fork| x(*fork as f64)) {
            let bottom = Point::new(at, self.lanes.len() as f64 * LANE);
            canvas.line(Point::new(at, 0.0), bottom, Style::line(Ink::Muted, 1.2).dashed(true));
        }
        for bar in &self.bars {
            let ink = if bar.is_wrong { Ink::Wrong } else { Ink::Thread(self.lanes[bar.lane].1) };
            let (from, middle) = (x(bar.from as f64), y(bar.lane));
            let (corner, size) = (Point::new(from, middle - BAR / 2.0), Point::new(x(bar.to as f64) - from, BAR));
            canvas.frame(corner, size, 3.0, Style::solid(Ink::Paper));
            canvas.frame(corner, size, 3.0, Style::tint(ink));
            canvas.frame(corner, size, 3.0, Style::line(ink, 1.3).dashed(bar.is_pending));
            let font = if bar.is_wrong { Font { ink, ..LABEL }.bold() } else { LABEL };
            canvas.text(Point::new(from, middle - 1.5 * BAR), Anchor::Start, font, &bar.text);
            if let Some((at, place)) = bar.point {
                let (center, number) = (Point::new(x(at), middle), place.to_string());
                canvas.pill(center, Point::new(11.0 + 6.0 * number.len() as f64, 17.0), Style::solid(ink));
                canvas.text(center, Anchor::Middle, Font::code(10.0, Ink::Paper).bold(), &number);
            }
        }
        canvas
    }

    fn stacked(charts: &[Chart]) -> Canvas {
        const WIDTH: f64 = 420.0;
        let mut canvas = Canvas::default();
        for chart in charts {
            let mut own = Canvas::default();
            if !chart.title.is_empty() {
                own.text(Point::new(0.0, 9.0), Anchor::Start, Font::prose(13.0, Ink::Muted).bold(), &chart.title);
            }
            own.append(chart.draw(WIDTH), 4.0);
            canvas.append(own, STEP / 2.0);
        }
        canvas
    }

    /// The bars alone, as a self-contained SVG file.
    pub fn svg(charts: &[Chart], title: &str) -> String {
        Chart::stacked(charts).to_svg(title)
    }

    /// The bars alone, as a `tikzpicture`.
    pub fn tikz(charts: &[Chart]) -> String {
        Chart::stacked(charts).to_tikz()
    }
}
