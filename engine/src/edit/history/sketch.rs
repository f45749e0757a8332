//! A history as a tree of events in the user's own words.

use super::MOST_DRAWN;
use crate::base::diagnostic::{Diagnostic, Span};
use crate::compile::thread_key;
use crate::syntax::ast::{History, HistoryBlock, HistoryEventKind};
use crate::syntax::lexer::lex;
use crate::syntax::spelling::is_line_end;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Deed {
    /// Such as `enq(1)`.
    Calls(String),
    /// Empty if any result fits.
    Returns(String),
}

#[derive(Clone, Debug)]
pub(super) struct Event {
    pub thread: String,
    pub deed: Deed,
    /// The comments on lines of their own above it, and those after it on its line.
    pub above: Vec<String>,
    pub beside: Vec<String>,
}

impl Event {
    pub fn new(thread: &str, deed: Deed) -> Event {
        Event { thread: thread.to_owned(), deed, above: Vec::new(), beside: Vec::new() }
    }

    pub fn is_of(&self, thread: &str) -> bool {
        thread_key(&self.thread) == thread_key(thread)
    }

    pub fn is_call(&self) -> bool {
        matches!(self.deed, Deed::Calls(_))
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Block {
    pub events: Vec<Event>,
    /// Comments that belong to no event. They stand after the events.
    pub comments: Vec<String>,
    pub futures: Vec<Block>,
}

type Comments = std::iter::Peekable<std::vec::IntoIter<Span>>;

impl Block {
    pub fn read(source: &str, history: &History, faults: &[Diagnostic]) -> Result<Block, String> {
        if faults.iter().any(|fault| (history.span.start..=history.span.end).contains(&fault.span.start)) {
            return Err("its text has an error; mend that under Code".to_owned());
        }
        if history.body.all_events().len() > MOST_DRAWN[0] {
            return Err(format!(
                "only a history of up to {} events is drawn; Why shows what matters in a longer one",
                MOST_DRAWN[0]
            ));
        }
        let start = history.body.span.start;
        let comments = lex(history.body.span.text(source)).comments.into_iter();
        let comments: Vec<Span> =
            comments.map(|span| Span { start: span.start + start, end: span.end + start }).collect();
        let root = Block::of(source, &history.body, &mut comments.into_iter().peekable());
        root.require_drawable().map(|()| root)
    }

    fn of(source: &str, written: &HistoryBlock, comments: &mut Comments) -> Block {
        let mut take = |is_wanted: &dyn Fn(&Span) -> bool| {
            std::iter::from_fn(|| comments.next_if(is_wanted))
                .map(|span| span.text(source).to_owned())
                .collect::<Vec<_>>()
        };
        let mut block = Block::default();
        let end = written.futures.first().map_or(written.span.end, |first| first.span.start);
        for (position, event) in written.events.iter().enumerate() {
            let deed = match &event.kind {
                HistoryEventKind::Call { method, .. } => {
                    Deed::Calls(Span { end: event.span.end, ..method.span }.text(source).to_owned())
                }
                HistoryEventKind::Return(result) => {
                    Deed::Returns(result.as_ref().map_or("", |it| it.span.text(source)).to_owned())
                }
            };
            let above = take(&|comment| comment.start < event.span.start);
            // Those inside the event stay in its text.
            take(&|comment| comment.start < event.span.end);
            let next = written.events.get(position + 1).map_or(end, |next| next.span.start);
            let is_beside = |comment: &Span| {
                comment.start < next
                    && !Span { start: event.span.end, end: comment.start }.text(source).contains(is_line_end)
            };
            block.events.push(Event { thread: event.thread.text.clone(), deed, above, beside: take(&is_beside) });
        }
        block.comments = take(&|comment| comment.start < end);
        block.futures = written.futures.iter().map(|future| Block::of(source, future, comments)).collect();
        let last = std::iter::from_fn(|| comments.next_if(|comment| comment.start < written.span.end));
        block.comments.extend(last.map(|span| span.text(source).to_owned()));
        block
    }

    pub fn at(&self, path: &[usize]) -> &Block {
        path.iter().fold(self, |block, rank| &block.futures[*rank])
    }

    pub fn at_mut(&mut self, path: &[usize]) -> &mut Block {
        path.iter().fold(self, |block, rank| &mut block.futures[*rank])
    }

    /// For each branch, which future it takes at each fork.
    pub fn paths(&self) -> Vec<Vec<usize>> {
        let through =
            |(rank, future): (usize, &Block)| future.paths().into_iter().map(move |rest| [vec![rank], rest].concat());
        if self.futures.is_empty() {
            vec![Vec::new()]
        } else {
            self.futures.iter().enumerate().flat_map(through).collect()
        }
    }

    pub fn all_events(&self) -> Vec<&Event> {
        self.events.iter().chain(self.futures.iter().flat_map(Block::all_events)).collect()
    }

    /// Takes an event out, and keeps its comments.
    pub fn remove(&mut self, position: usize) -> Event {
        let mut event = self.events.remove(position);
        self.comments.extend(event.above.drain(..).chain(event.beside.drain(..)));
        event
    }

    /// In each branch, each thread must call and return in turn.
    pub fn require_drawable(&self) -> Result<(), String> {
        let paths = self.paths();
        if paths.len() > MOST_DRAWN[1] || self.all_events().len() > MOST_DRAWN[0] {
            return Err(format!(
                "only a history of up to {} events and {} futures is drawn",
                MOST_DRAWN[0], MOST_DRAWN[1]
            ));
        }
        for path in paths {
            let mut pending = Vec::new();
            for event in (0..=path.len()).flat_map(|depth| &self.at(&path[..depth]).events) {
                match (pending.iter().position(|thread: &&String| event.is_of(thread)), event.is_call()) {
                    (None, true) => pending.push(&event.thread),
                    (Some(position), false) => _ = pending.remove(position),
                    (Some(_), true) => {
                        return Err(format!("`{}` cannot call while its operation is pending", event.thread));
                    }
                    (None, false) => return Err(format!("`{}` cannot return without a call", event.thread)),
                }
            }
        }
        Ok(())
    }

    /// Its lines, without the braces around them. A return that follows its own call shares that line.
    pub fn written(&self, depth: usize) -> String {
        let (margin, mut lines, mut caller) = ("  ".repeat(depth), Vec::<String>::new(), None);
        for event in &self.events {
            let text = match &event.deed {
                Deed::Calls(call) => format!("{} calls {call}", event.thread),
                Deed::Returns(result) => format!("{} returns {result}", event.thread).trim_end().to_owned(),
            };
            let text = [&[text][..], &event.beside].concat().join("  ");
            match lines
                .last_mut()
                .filter(|_| caller.is_some_and(|thread| event.is_of(thread)) && event.above.is_empty())
            {
                Some(line) => *line += &format!("; {text}"),
                None => lines.extend(event.above.iter().cloned().chain([text])),
            }
            caller = (event.is_call() && event.beside.is_empty()).then_some(event.thread.as_str());
        }
        let mut text: String = lines.iter().chain(&self.comments).map(|line| format!("{margin}{line}\n")).collect();
        for (rank, future) in self.futures.iter().enumerate() {
            text += &format!("{margin}{} {{\n{}", if rank == 0 { "either" } else { "} or" }, future.written(depth + 1));
        }
        if self.futures.is_empty() { text } else { format!("{text}{margin}}}\n") }
    }
}
