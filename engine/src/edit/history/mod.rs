//! Edits of a `history`, as Draw makes them. The text stays the only model.
//!
//! A history is read into a tree of events, changed, and written back whole, with its comments beside their events.

mod changes;
mod sketch;

pub use changes::{Change, End};

use crate::base::fix::Edit;
use crate::check::history::{Interval, JudgedLine};
use crate::compile::thread_key;
use crate::syntax::parse;
use sketch::{Block, Deed};

/// A history with more events than this, or more branches than the second, is not drawn.
const MOST_DRAWN: [usize; 2] = [120, 12];

/// An operation of a branch: its thread as written, and how many calls the thread has made before it.
pub type OperationId = (String, usize);

/// A history, to draw.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Picture {
    pub name: String,
    /// Empty if there is an obstacle.
    pub branches: Vec<Branch>,
    /// Why it cannot be drawn.
    pub obstacle: Option<String>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Branch {
    /// Those of the whole history.
    pub threads: Vec<String>,
    pub line: JudgedLine,
    /// One for each operation of the line.
    pub operations: Vec<Written>,
}

/// An operation as the text has it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Written {
    pub id: OperationId,
    pub call: String,
    /// `None` while it is pending, and empty if any result fits.
    pub result: Option<String>,
}

/// The histories of a text, in source order.
pub fn pictures(source: &str) -> Vec<Picture> {
    let (file, faults) = parse(source);
    let picture = |history: &crate::syntax::ast::History| {
        let name = history.name.text.clone();
        match Block::read(source, history, &faults) {
            Ok(root) => Picture { name, branches: branches(&root), obstacle: None },
            Err(obstacle) => Picture { name, branches: Vec::new(), obstacle: Some(obstacle) },
        }
    };
    file.histories.iter().map(picture).collect()
}

fn branches(root: &Block) -> Vec<Branch> {
    let mut threads: Vec<String> = root.all_events().into_iter().map(|event| event.thread.clone()).collect();
    threads.sort_by(|one, other| thread_key(one).cmp(&thread_key(other)));
    threads.dedup_by(|one, other| thread_key(one) == thread_key(other));
    let branch = |path: Vec<usize>| {
        let (mut line, mut operations, mut time) = (JudgedLine::default(), Vec::<Written>::new(), 0);
        for depth in 0..=path.len() {
            line.forks.extend((depth > 0).then_some(time));
            for event in &root.at(&path[..depth]).events {
                let thread = threads.partition_point(|name| thread_key(name) < thread_key(&event.thread));
                let own = || line.operations.iter().enumerate().filter(|(_, own)| own.thread as usize == thread);
                match (&event.deed, own().count(), own().next_back().map(|(last, _)| last)) {
                    (Deed::Calls(call), number, _) => {
                        operations.push(Written {
                            id: (threads[thread].clone(), number),
                            call: call.clone(),
                            result: None,
                        });
                        line.operations.push(Interval {
                            thread: thread as u32,
                            call: call.clone(),
                            result: None,
                            called: time,
                            returned: None,
                        });
                    }
                    (Deed::Returns(result), _, Some(last)) => {
                        operations[last].result = Some(result.clone());
                        line.operations[last].result = Some(result.clone()).filter(|result| !result.is_empty());
                        line.operations[last].returned = Some(time);
                    }
                    _ => {}
                }
                time += 1;
            }
        }
        line.label = path.iter().fold(String::new(), |label, rank| crate::base::words::future_label(&label, *rank));
        Branch { threads: threads.clone(), line, operations }
    };
    root.paths().into_iter().map(branch).collect()
}

/// The edit that makes `change` in one branch of the history at `position`; or why it cannot be made.
pub fn edit(source: &str, position: usize, branch: usize, change: &Change) -> Result<Edit, String> {
    let (file, faults) = parse(source);
    let history = file.histories.get(position).ok_or("there is no such history")?;
    let mut root = Block::read(source, history, &faults)?;
    let path = root.paths().into_iter().nth(branch).ok_or("there is no such future")?;
    change.make(&mut root, &path)?;
    root.require_drawable()?;
    Ok(Edit::new(history.body.span, format!("{{\n{}}}", root.written(1))))
}
