//! A stretch of an execution, ready to be drawn as lanes or written as text.

use super::messages::Traffic;
use super::words::listed;
use crate::base::diagnostic::Span;
use crate::base::words::clipped;
use crate::base::words::counted;
use crate::check::run::{Run, Step, StepKind};
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

/// A timeline keeps only this many of its last steps.
pub const MOST_EVENTS: usize = 400;
const LONGEST_TEXT: usize = 120;
const LONGEST_EFFECT: usize = 2_000;
/// In a stretch of more steps, the reads of what never changes are folded.
const LONG_STRETCH: usize = 20;
/// Code that would be cut shorter than this is left out of a row.
const SHORTEST_CODE: usize = 12;
const LONGEST_LABEL: usize = 16;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Timeline {
    /// How many steps of the execution come before the first event.
    pub first: usize,
    /// How many of those belong to this stretch, and were left out for its length.
    pub omitted: usize,
    /// The operations that are in progress at the start, by thread.
    pub open: Vec<(u32, String)>,
    /// For a drawn system: the state at the start.
    pub state: Option<String>,
    pub events: Vec<Event>,
    /// The events from this one on lead back to where they start.
    pub repeats_from: Option<usize>,
    #[serde(default)]
    pub traffic: Traffic,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Stress {
    Plain,
    /// Its operation takes effect here.
    Point,
    Wrong,
}

/// A [`Step`], with only what a timeline shows.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Event {
    pub thread: u32,
    pub kind: StepKind,
    pub text: String,
    pub detail: String,
    pub operation: Option<String>,
    pub result: Option<String>,
    /// 0 for a system that is in no model.
    pub line: u32,
    /// The label of its statement.
    #[serde(default)]
    pub label: Option<String>,
    pub span: Span,
    pub is_visible: bool,
    pub writes: bool,
    /// It reads a cell that nothing in the explanation writes.
    #[serde(default)]
    pub is_idle_read: bool,
    pub stress: Stress,
}

impl From<&Step> for Event {
    fn from(step: &Step) -> Event {
        let short = |text: &String| clipped(text, LONGEST_TEXT);
        Event {
            thread: step.step.thread,
            kind: step.kind,
            text: short(&step.text),
            detail: clipped(step.fault.as_ref().map_or(&step.detail, |fault| &fault.message), LONGEST_EFFECT),
            operation: step.operation.as_ref().map(short),
            result: step.result.as_ref().map(short),
            line: if step.span == Span::default() { 0 } else { step.line },
            label: step.label.as_deref().map(|label| clipped(label, LONGEST_LABEL)),
            span: step.span,
            is_visible: step.action.is_some(),
            writes: !step.writes.is_empty(),
            is_idle_read: false,
            stress: if step.fault.is_some() { Stress::Wrong } else { Stress::Plain },
        }
    }
}

impl Event {
    /// Its label, or else the number of its line.
    pub fn place(&self) -> String {
        self.label.clone().unwrap_or_else(|| self.line.to_string())
    }

    /// [`Event::summary`], after the thread if the system has threads.
    pub fn with_thread(&self) -> String {
        if matches!(self.kind, StepKind::Arrow | StepKind::Handle) {
            self.summary()
        } else {
            format!("T{} {}", self.thread, self.summary())
        }
    }

    /// What came of the step, and then its code, on one line, without its thread.
    pub fn summary(&self) -> String {
        self.row(usize::MAX)
    }

    /// The summary, whose code is cut to fit `room` columns. The effect and the line always stay whole.
    fn row(&self, room: usize) -> String {
        let action = match self.kind {
            StepKind::Call => format!("calls {}", self.text),
            StepKind::Return => {
                let [operation, result] = [&self.operation, &self.result].map(|text| text.as_deref().unwrap_or(""));
                format!("{operation} returns {result}")
            }
            StepKind::Arrow if !self.is_visible => format!("{} (hidden)", self.text),
            StepKind::Arrow => self.text.clone(),
            StepKind::Handle if self.detail.is_empty() => return self.text.clone(),
            StepKind::Handle => return format!("{}: {}", self.text, self.detail),
            _ => String::new(),
        };
        let place = if action.is_empty() { format!("line {}", self.place()) } else { String::new() };
        let point = if self.stress == Stress::Point { "takes effect" } else { "" };
        let parts = [&action, &self.detail, point, &place];
        let row = parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join("  ·  ");
        let room = room.saturating_sub(row.chars().count() + ": …".len());
        let has_code = action.is_empty() && room >= SHORTEST_CODE.min(self.text.chars().count());
        if has_code { format!("{row}: {}", clipped(&self.text, room)) } else { row }
    }
}

impl Timeline {
    pub(crate) fn is_long(&self) -> bool {
        self.events.len() > LONG_STRETCH
    }

    /// The positions of the events, in rows. In a long stretch, a thread's consecutive idle reads share a row.
    pub fn folds(&self) -> Vec<std::ops::Range<usize>> {
        let is_idle = |event: &Event| event.is_idle_read && event.stress == Stress::Plain && self.is_long();
        let mut folds: Vec<std::ops::Range<usize>> = Vec::new();
        for (index, event) in self.events.iter().enumerate() {
            let joins = |first: &Event| is_idle(first) && is_idle(event) && first.thread == event.thread;
            match folds.last_mut().filter(|fold| joins(&self.events[fold.start]) && self.repeats_from != Some(index)) {
                Some(fold) => fold.end += 1,
                None => folds.push(index..index + 1),
            }
        }
        folds
    }

    /// The `steps` that follow `start`, which is `first` steps into its execution.
    pub(crate) fn new(start: &Run, first: usize, steps: &[Step]) -> Timeline {
        let snapshot = start.snapshot();
        let threads = (0..).zip(snapshot.threads);
        let mut open: BTreeMap<u32, String> =
            threads.filter_map(|(at, thread)| Some((at, thread.operation?))).collect();
        let mut state = snapshot.drawn_state.map(|(_, name)| name);
        let (omitted, kept) = steps.split_at(steps.len().saturating_sub(MOST_EVENTS));
        for step in omitted {
            match step.kind {
                StepKind::Call => _ = open.insert(step.step.thread, step.text.clone()),
                StepKind::Return => _ = open.remove(&step.step.thread),
                StepKind::Arrow => state.clone_from(&step.result),
                _ => {}
            }
        }
        Timeline {
            first: first + omitted.len(),
            omitted: omitted.len(),
            open: open.into_iter().map(|(thread, operation)| (thread, clipped(&operation, LONGEST_TEXT))).collect(),
            state,
            events: kept.iter().map(Event::from).collect(),
            repeats_from: None,
            traffic: Traffic::of(start, omitted, kept),
        }
    }

    /// As much of a whole execution as fits, around the point where `taken` steps have been taken.
    pub(crate) fn around(steps: &[Step], taken: usize, state_after: impl FnOnce(usize) -> Run) -> Timeline {
        let end = steps.len().min(MOST_EVENTS.max(taken + MOST_EVENTS / 4));
        let first = end.saturating_sub(MOST_EVENTS);
        Timeline { omitted: first, ..Timeline::new(&state_after(first), first, &steps[first..end]) }
    }

    /// Says that the steps from `position` on, counted from the start of the stretch, repeat.
    pub(crate) fn repeat_from(&mut self, position: usize) {
        self.repeats_from = Some(position.saturating_sub(self.omitted));
    }

    /// Stresses each event whose step is one of `is_point`. `steps` are those of the whole execution.
    pub(crate) fn stress_points(&mut self, steps: &[Step], is_point: impl Fn(&Step) -> bool) {
        let pairs = self.events.iter_mut().zip(steps.iter().skip(self.first));
        pairs.filter(|(_, step)| is_point(step)).for_each(|(event, _)| event.stress = Stress::Point);
    }

    pub(crate) fn stress_last_as_wrong(&mut self) {
        self.events.last_mut().into_iter().for_each(|event| event.stress = Stress::Wrong);
    }

    /// The threads that move or are in an operation.
    pub fn threads(&self) -> Vec<u32> {
        let threads = self.open.iter().map(|(thread, _)| *thread).chain(self.events.iter().map(|event| event.thread));
        threads.collect::<BTreeSet<_>>().into_iter().collect()
    }

    /// What to say where steps were left out.
    pub fn omission(&self) -> Option<String> {
        (self.omitted > 0).then(|| format!("{} before these not shown", counted(self.omitted, "step")))
    }

    /// A line for each step, with a column for each of `threads` in which its operations are brackets.
    pub fn to_text(&self, threads: &[u32]) -> String {
        self.to_text_within(threads, usize::MAX)
    }

    /// As [`Timeline::to_text`]. Code is cut to fit `width`, and an effect that is wider goes on in the next line.
    pub fn to_text_within(&self, threads: &[u32], width: usize) -> String {
        let mut out = self.omission().map_or(String::new(), |omission| format!("({omission})\n"));
        let digits = (self.first + self.events.len()).to_string().len().max(2);
        let lanes = if self.state.is_some() { &[] } else { threads };
        let lane_width = lanes.iter().map(|thread| thread.to_string().len() + 2).max().unwrap_or(0);
        let heads: String = lanes.iter().map(|thread| format!("{:lane_width$}", format!("T{thread}"))).collect();
        let servers = &self.traffic.servers;
        let heads = servers.iter().fold(heads, |heads, name| format!("{heads}{name:lane_width$}"));
        let head = self.state.as_ref().map_or(heads.trim_end().to_owned(), |state| format!("in {state}"));
        let _ = writeln!(out, "{:digits$}  {head}", "");
        let mut open: BTreeSet<u32> = self.open.iter().map(|(thread, _)| *thread).collect();
        for fold in self.folds() {
            let (index, event) = (fold.start, &self.events[fold.start]);
            let own = match (event.kind, event.stress) {
                (StepKind::Call, _) => '┌',
                (StepKind::Return, _) => '└',
                (_, Stress::Point) => '◆',
                _ if event.writes => '●',
                _ => '○',
            };
            let server = self.traffic.handled_at(index).map(|message| message.server);
            let symbol = |thread: &u32| match *thread == event.thread && server.is_none() {
                true => own,
                false if open.contains(thread) => '│',
                false => ' ',
            };
            let at_servers = (0..servers.len()).map(|lane| if server == Some(lane) { own } else { ' ' });
            let columns: String =
                lanes.iter().map(symbol).chain(at_servers).map(|sign| format!("{sign:lane_width$}")).collect();
            let repeats = if self.repeats_from.is_some_and(|from| index >= from) { "↻ " } else { "" };
            let wrong = if event.stress == Stress::Wrong { "  ✗" } else { "" };
            let margin = digits + 2 + columns.chars().count() + repeats.chars().count();
            let room = width.saturating_sub(margin + wrong.chars().count()).max(2 * SHORTEST_CODE);
            let row = if fold.len() == 1 { event.row(room) } else { folded_reads(&self.events[fold]) };
            let mut pieces = broken(&row, room).into_iter();
            let _ =
                write!(out, "{:>digits$}  {columns}{repeats}{}", self.first + index + 1, pieces.next().unwrap_or(""));
            let through = |thread: &u32| if open.contains(thread) { '│' } else { ' ' };
            let through = lanes.iter().map(through).chain(servers.iter().map(|_| ' '));
            let through: String = through.map(|sign| format!("{sign:lane_width$}")).collect();
            pieces.for_each(|piece| _ = write!(out, "\n{:digits$}  {through}{piece}", ""));
            let _ = writeln!(out, "{wrong}");
            match event.kind {
                StepKind::Call => _ = open.insert(event.thread),
                StepKind::Return => _ = open.remove(&event.thread),
                _ => {}
            }
        }
        let on_its_way = self.traffic.sentence().unwrap_or_default();
        broken(&on_its_way, width.max(2 * SHORTEST_CODE))
            .iter()
            .filter(|it| !it.is_empty())
            .for_each(|piece| _ = writeln!(out, "{piece}"));
        out
    }
}

fn folded_reads(events: &[Event]) -> String {
    let places: BTreeMap<u32, String> = events.iter().map(|event| (event.line, event.place())).collect();
    let lines = if places.len() == 1 { "line" } else { "lines" };
    format!("{} reads of what never changes here  ·  {lines} {}", events.len(), listed(places.into_values(), "and"))
}

/// `text` in pieces of at most `room` characters, broken after a space or a comma where there is one.
fn broken(mut text: &str, room: usize) -> Vec<&str> {
    let mut pieces = Vec::new();
    while let Some((end, _)) = text.char_indices().nth(room) {
        let (piece, rest) = text.split_at(text[..end].rfind([' ', ',']).map_or(end, |at| at + 1));
        pieces.push(piece.trim_end());
        text = rest.trim_start();
    }
    pieces.push(text);
    pieces
}
