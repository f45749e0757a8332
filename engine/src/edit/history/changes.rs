//! What a gesture does to a history.

use super::OperationId;
use super::sketch::{Block, Deed, Event};
use crate::syntax::ast::HistoryEventKind;
use crate::syntax::parse;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum End {
    Call,
    Return,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Change {
    /// Moves one end, or else the whole bar, past this many events and forks, or as far as it can go. An open end that
    /// moves left becomes a return.
    Move {
        operation: OperationId,
        end: Option<End>,
        by: isize,
    },
    /// At the end of the branch.
    Add {
        thread: String,
        call: String,
        result: String,
    },
    Delete(OperationId),
    /// Gives the operation to another thread, which must be free for that time.
    SetThread(OperationId, String),
    SetCall(OperationId, String),
    /// `None` leaves it pending, and an empty text lets any result fit.
    SetResult(OperationId, Option<String>),
    /// A copy of the branch's last future; or a first fork, before the last event.
    AddFuture,
    DeleteFuture,
}

/// An event of a branch: the depth of its block, and its position there.
type Place = (usize, usize);

/// The places of an operation's call and return.
fn places(root: &Block, path: &[usize], (thread, number): &OperationId) -> Result<(Place, Option<Place>), String> {
    let events =
        |depth: usize| root.at(&path[..depth]).events.iter().enumerate().map(move |(at, event)| ((depth, at), event));
    let mut own = (0..=path.len())
        .flat_map(events)
        .filter(|(_, event)| event.is_of(thread))
        .map(|(place, _)| place)
        .skip(2 * number);
    Ok((own.next().ok_or("there is no such operation")?, own.next()))
}

/// The deed of `thread` that `text` is, after `verb`, if it is one event and nothing else.
fn deed(thread: &str, verb: &str, text: &str) -> Result<Deed, String> {
    let line = format!("{thread} {verb} {}", text.trim());
    let source = format!("history H {{\n{line}\n}}");
    let (file, faults) = parse(&source);
    match (faults.first(), file.histories.first().map(|history| &history.body.events[..])) {
        (Some(fault), _) => Err(fault.message.clone()),
        (_, Some([event])) if event.span.text(&source) == line.trim_end() && event.thread.text == thread => {
            Ok(match event.kind {
                HistoryEventKind::Call { .. } => Deed::Calls(text.trim().to_owned()),
                HistoryEventKind::Return(_) => Deed::Returns(text.trim().to_owned()),
            })
        }
        _ => Err(format!("`{}` is not one event", line.trim())),
    }
}

impl Change {
    pub(super) fn make(&self, root: &mut Block, path: &[usize]) -> Result<(), String> {
        match self {
            Change::Move { operation, end, by } => return slide(root, path, operation, *end, *by),
            Change::Add { thread, call, result } => {
                let deeds = [deed(thread, "calls", call)?, deed(thread, "returns", result)?];
                root.at_mut(path).events.extend(deeds.map(|deed| Event::new(thread, deed)));
            }
            Change::Delete(operation) => {
                let ((depth, at), _) = places(root, path, operation)?;
                let block = root.at_mut(&path[..depth]);
                block.remove(at);
                remove_next(block, at, &operation.0, None);
            }
            Change::SetThread(operation, thread) => {
                deed(thread, "returns", "")?;
                let ((depth, at), _) = places(root, path, operation)?;
                let block = root.at_mut(&path[..depth]);
                block.events[at].thread.clone_from(thread);
                rename_next(block, at + 1, &operation.0, thread);
            }
            Change::SetCall(operation, call) => {
                let ((depth, at), _) = places(root, path, operation)?;
                root.at_mut(&path[..depth]).events[at].deed = deed(&operation.0, "calls", call)?;
            }
            Change::SetResult(operation, result) => {
                let returned = result.as_ref().map(|result| deed(&operation.0, "returns", result)).transpose()?;
                match (places(root, path, operation)?.1, returned) {
                    (Some((depth, at)), Some(deed)) => root.at_mut(&path[..depth]).events[at].deed = deed,
                    (Some((depth, at)), None) => _ = root.at_mut(&path[..depth]).remove(at),
                    (None, deed) => root.at_mut(path).events.extend(deed.map(|deed| Event::new(&operation.0, deed))),
                }
            }
            Change::AddFuture => match path.split_last() {
                Some((rank, above)) => {
                    let futures = &mut root.at_mut(above).futures;
                    futures.insert(
                        rank + 1,
                        Block { events: futures[*rank].events.iter().map(bare).collect(), ..Block::default() },
                    );
                }
                None => {
                    let last = root.events.pop().ok_or("add an operation first")?;
                    let copy = bare(&last);
                    root.futures = [last, copy].map(|event| Block { events: vec![event], ..Block::default() }).into();
                }
            },
            Change::DeleteFuture => {
                let (rank, above) = path.split_last().ok_or("this history has no fork")?;
                let parent = root.at_mut(above);
                parent.futures.remove(*rank);
                if let [only] = &mut parent.futures[..] {
                    let only = std::mem::take(only);
                    parent.events.extend(only.events);
                    parent.comments.extend(only.comments);
                    parent.futures = only.futures;
                }
            }
        }
        Ok(())
    }
}

/// A copy without the comments.
fn bare(event: &Event) -> Event {
    Event::new(&event.thread, event.deed.clone())
}

/// Takes out the next event of `thread` in each branch, from `from` on. Gives `false` if one is not the `expected` call.
fn remove_next(block: &mut Block, from: usize, thread: &str, expected: Option<&Deed>) -> bool {
    match block.events[from..].iter().position(|event| event.is_of(thread)) {
        Some(at) => {
            let removed = block.remove(from + at);
            expected.is_none_or(|deed| *deed == removed.deed)
        }
        None => block.futures.iter_mut().all(|future| remove_next(future, 0, thread, expected)),
    }
}

/// Gives the next event of `thread` in each branch, from `from` on, to another thread.
fn rename_next(block: &mut Block, from: usize, thread: &str, other: &str) {
    match block.events[from..].iter_mut().find(|event| event.is_of(thread)) {
        Some(event) => other.clone_into(&mut event.thread),
        None => block.futures.iter_mut().for_each(|future| rename_next(future, 0, thread, other)),
    }
}

fn slide(
    root: &mut Block,
    path: &[usize],
    operation: &OperationId,
    end: Option<End>,
    mut by: isize,
) -> Result<(), String> {
    let is_pending = places(root, path, operation)?.1.is_none();
    if is_pending && end == Some(End::Return) && by < 0 {
        root.at_mut(path).events.push(Event::new(&operation.0, Deed::Returns(String::new())));
        by += 1;
    }
    // The end that is ahead goes first. Where it has nothing left to pass, the other still follows.
    let ends = match end {
        Some(end) => vec![end],
        None if is_pending => vec![End::Call],
        None if by < 0 => vec![End::Call, End::Return],
        None => vec![End::Return, End::Call],
    };
    for _ in 0..by.unsigned_abs() {
        let mut has_moved = false;
        for end in &ends {
            let (mut moved, (call, returned)) = (root.clone(), places(root, path, operation)?);
            let place = if *end == End::Call { Some(call) } else { returned };
            if place.is_some_and(|place| step(&mut moved, path, place, by > 0)) && moved.require_drawable().is_ok() {
                (*root, has_moved) = (moved, true);
            }
        }
        if !has_moved {
            break;
        }
    }
    Ok(())
}

/// Moves an event past its neighbour. Across a fork, it goes into all the futures, or comes out of them all.
fn step(root: &mut Block, path: &[usize], (depth, at): Place, is_later: bool) -> bool {
    let block = root.at_mut(&path[..depth]);
    match at.checked_add_signed(if is_later { 1 } else { -1 }).filter(|next| *next < block.events.len()) {
        Some(next) if block.events[next].is_of(&block.events[at].thread) => false,
        Some(next) => {
            block.events.swap(at, next);
            true
        }
        None if is_later && depth < path.len() => {
            let event = block.events.remove(at);
            block.futures.iter_mut().for_each(|future| future.events.insert(0, bare(&event)));
            block.futures[path[depth]].events[0] = event;
            true
        }
        None if !is_later && depth > 0 => {
            let event = block.events.remove(at);
            let (parent, expected) = (root.at_mut(&path[..depth - 1]), Some(&event.deed).filter(|_| event.is_call()));
            let mut others = parent.futures.iter_mut().enumerate().filter(|(rank, _)| *rank != path[depth - 1]);
            let is_agreed = others.all(|(_, future)| remove_next(future, 0, &event.thread, expected));
            parent.events.push(event);
            is_agreed
        }
        None => false,
    }
}
