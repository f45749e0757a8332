//! The requests and replies of a timeline.

use super::words::listed;
use crate::base::words::clipped;
use crate::check::run::{Request, Run, Step, StepKind};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// With more servers, handling is shown in the lane of the thread that asked.
const MOST_LANES: usize = 9;
const LONGEST_CALL: usize = 40;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Traffic {
    /// The name of each server's lane.
    pub servers: Vec<String>,
    /// In the order in which they were sent.
    pub messages: Vec<Message>,
}

/// One request to one server. Its times are positions among the timeline's events.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Message {
    pub thread: u32,
    /// A position in [`Traffic::servers`].
    pub server: usize,
    pub call: String,
    /// `None` if that was before the timeline.
    pub sent: Option<usize>,
    pub fate: Fate,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Fate {
    OnItsWay,
    /// It could change nothing any more, and was never handled.
    Dropped,
    /// It was handled, and the thread has not yet taken its replies.
    Replied(usize),
    /// It was handled, and its reply was taken at the second time.
    Taken(usize, usize),
    /// It was handled, and the thread went on without its reply.
    Ignored(usize),
}

impl Message {
    pub fn handled(&self) -> Option<usize> {
        match self.fate {
            Fate::Replied(at) | Fate::Taken(at, _) | Fate::Ignored(at) => Some(at),
            Fate::OnItsWay | Fate::Dropped => None,
        }
    }
}

/// A request, with its thread, when it was sent, and what became of it.
type Followed = (Request, u32, Option<usize>, Fate);

impl Traffic {
    /// That of `steps`, which follow `start` after the `omitted` ones.
    pub(super) fn of(start: &Run, omitted: &[Step], steps: &[Step]) -> Traffic {
        if !start.may_ask() {
            return Traffic::default();
        }
        let mut run = start.clone();
        run.replay(&omitted.iter().map(|step| step.step).collect::<Vec<_>>());
        let earlier = |thread| run.requests(thread).into_iter().map(move |it| (it, thread, None, Fate::OnItsWay));
        let mut all: Vec<Followed> = (0..run.thread_count()).flat_map(earlier).collect();
        for (at, step) in steps.iter().enumerate() {
            if run.take(step.step).is_ok() {
                follow(&mut all, steps, at, run.requests(step.step.thread));
            }
        }
        let arrays: BTreeMap<usize, usize> = all.iter().map(|(it, ..)| (it.array, it.array_length)).collect();
        if arrays.values().sum::<usize>() > MOST_LANES {
            return Traffic::default();
        }
        let letters = ('A'..).map(|letter| if arrays.len() == 1 { 'S' } else { letter });
        let names =
            letters.zip(arrays.values()).flat_map(|(letter, count)| (0..*count).map(move |it| format!("{letter}{it}")));
        let message = |(request, thread, sent, fate): Followed| {
            let server = arrays.range(..request.array).map(|(_, length)| length).sum::<usize>() + request.server;
            Message { thread, server, call: clipped(&request.call, LONGEST_CALL), sent, fate }
        };
        Traffic { servers: names.collect(), messages: all.into_iter().map(message).collect() }
    }

    /// The request that the event at this position handles.
    pub fn handled_at(&self, position: usize) -> Option<&Message> {
        self.messages.iter().find(|message| message.handled() == Some(position))
    }

    pub fn on_their_way(&self) -> impl Iterator<Item = &Message> {
        self.messages.iter().filter(|message| message.fate == Fate::OnItsWay)
    }

    /// What is still on its way at the end, as a sentence.
    pub fn sentence(&self) -> Option<String> {
        let waiting: Vec<&Message> = self.on_their_way().collect();
        let one_ask = |alike: &[&Message]| {
            let servers = listed(alike.iter().map(|it| self.servers[it.server].clone()), "and");
            format!("T{}'s {} to {servers}", alike[0].thread, alike[0].call)
        };
        let asks = waiting.chunk_by(|a, b| (a.thread, &a.call) == (b.thread, &b.call) && a.server < b.server);
        (!waiting.is_empty())
            .then(|| format!("Still on its way: {}.", asks.map(one_ask).collect::<Vec<_>>().join("; ")))
    }
}

/// Notes what the step at `at` did, after which its thread has `out`.
fn follow(all: &mut Vec<Followed>, steps: &[Step], at: usize, out: Vec<Request>) {
    let (step, thread) = (&steps[at], steps[at].step.thread);
    let own = all.iter_mut().filter(|it| it.1 == thread);
    if step.kind == StepKind::Handle {
        let mut waiting = own.filter(|it| it.3 == Fate::OnItsWay).enumerate();
        if let Some((_, gone)) = waiting.find(|(position, it)| out.get(*position) != Some(&it.0)) {
            gone.3 = if gone.0.is_awaited { Fate::Replied(at) } else { Fate::Ignored(at) };
        }
        return;
    }
    let (new, kept): (Vec<Request>, Vec<Request>) = out.into_iter().partition(|request| request.is_awaited);
    let (mut kept, mut taken) = (kept.into_iter(), elements(step.result.as_deref().unwrap_or_default()));
    for (request, _, _, fate) in own {
        match *fate {
            Fate::OnItsWay => match kept.next() {
                Some(same) => *request = same,
                None => *fate = Fate::Dropped,
            },
            // Equal replies cannot be told apart, so the one that was taken may be any of them.
            Fate::Replied(handled) => {
                let found = taken.iter().position(|reply| Some(*reply) == steps[handled].result.as_deref());
                *fate = found.map(|it| taken.remove(it)).map_or(Fate::Ignored(handled), |_| Fate::Taken(handled, at));
            }
            _ => {}
        }
    }
    all.extend(new.into_iter().map(|request| (request, thread, Some(at), Fate::OnItsWay)));
}

/// The elements of a printed list.
fn elements(list: &str) -> Vec<&str> {
    let (mut depth, mut is_text) = (0, false);
    let separates = |letter: char| {
        is_text ^= letter == '"';
        depth += if is_text { 0 } else { i32::from("[{(".contains(letter)) - i32::from("]})".contains(letter)) };
        letter == ',' && depth == 0 && !is_text
    };
    list.get(1..list.len().saturating_sub(1)).unwrap_or_default().split(separates).map(str::trim).collect()
}
