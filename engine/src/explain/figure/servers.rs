//! The lanes of servers under a timeline's threads, with requests and replies as arrows.

use super::canvas::{Anchor, Canvas, Font, Ink, Style};
use super::geometry::Point;
use super::rows::{BAR, DOT, END, Row};
use crate::explain::messages::{Fate, Message, Traffic};

const LANE: f64 = 22.0;
/// Above the first lane, so that arrows have room to slant.
const CLEARANCE: f64 = 10.0;
/// The size of a request that is still on its way.
const ENVELOPE: f64 = 9.0;

/// How far the middle of a server's lane is below the threads.
fn depth(server: usize) -> f64 {
    CLEARANCE + (server as f64 + 0.5) * LANE
}

pub(super) fn names(traffic: &Traffic, top: f64, canvas: &mut Canvas) {
    for (server, name) in traffic.servers.iter().enumerate() {
        canvas.text(Point::new(0.0, top + depth(server)), Anchor::Start, Font::prose(12.0, Ink::Muted).bold(), name);
        canvas.cover(Point::new(0.0, top + depth(server) + LANE / 2.0));
    }
}

/// The servers in one row of a timeline.
pub(super) struct Servers<'s> {
    pub traffic: &'s Traffic,
    pub row: &'s Row<'s>,
    /// Where the threads' lanes end.
    pub top: f64,
    /// For each thread, the middle of its bar.
    pub bars: Vec<(u32, f64)>,
}

impl Servers<'_> {
    pub fn middle(&self, server: usize) -> f64 {
        self.top + depth(server)
    }

    /// The middle of an event; the left edge for one that is before this row.
    fn x(&self, event: Option<usize>) -> f64 {
        self.row.placed.iter().find(|it| Some(it.index) == event).map_or(0.0, |it| it.x + it.width / 2.0)
    }

    fn under_bar(&self, message: &Message, event: Option<usize>) -> Point {
        let middle = self.bars.iter().find(|(thread, _)| *thread == message.thread).map_or(0.0, |(_, y)| *y);
        Point::new(self.x(event), middle + BAR / 2.0)
    }

    fn at_server(&self, message: &Message) -> Point {
        Point::new(self.x(message.handled()), self.middle(message.server))
    }

    /// Draws the lanes, and after the last row the requests that are still on their way.
    pub fn lanes(&self, end: f64, is_last: bool, canvas: &mut Canvas) {
        for server in 0..self.traffic.servers.len() {
            let (y, rule) = (self.middle(server), Style::line(Ink::Rule, 1.0));
            canvas.line(Point::new(0.0, y), Point::new(end, y), rule);
            canvas.cover(Point::new(end, y + LANE / 2.0));
            let waiting = self.traffic.on_their_way().filter(|message| is_last && message.server == server);
            for (place, message) in waiting.enumerate() {
                let ink = Ink::Thread(message.thread);
                let center = Point::new(self.row.end + END + place as f64 * (ENVELOPE + 3.0), y);
                let size = Point::new(ENVELOPE, ENVELOPE);
                canvas.frame(center - size * 0.5, size, 1.0, Style::line(ink, 1.3).filled(Ink::Paper));
            }
        }
    }

    /// Draws the arrows that arrive at an event, and the start of a reply that waits to be taken.
    pub fn arrows(&self, event: usize, canvas: &mut Canvas) {
        for message in &self.traffic.messages {
            let (ink, server) = (Ink::Thread(message.thread), self.at_server(message));
            let mut arrow = |from: Point, tip: Point, is_dashed: bool| {
                canvas.line(from, tip, Style::line(ink, 0.9).dashed(is_dashed));
                canvas.arrowhead(from, tip, ink);
            };
            let rim = |towards: Point| server + (towards - server).unit() * (DOT / 2.0);
            if message.handled() == Some(event) {
                let from = self.under_bar(message, message.sent);
                arrow(from, rim(from), false);
            }
            match message.fate {
                Fate::Taken(_, taken) if taken == event => {
                    let tip = self.under_bar(message, Some(taken));
                    arrow(rim(tip), tip, false);
                }
                Fate::Replied(handled) if handled == event => {
                    let tip = server + Point::new(DOT * 0.8, -DOT);
                    arrow(rim(tip), tip, true);
                }
                _ => {}
            }
        }
    }
}
