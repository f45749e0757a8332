//! A line as the evidence shows it.

use super::line::Line;
use super::{Interval, JudgedLine};
use crate::base::storage::NONE;
use crate::machine::history::History;
use crate::machine::value::Values;

impl JudgedLine {
    pub(crate) fn of(line: &Line, values: &Values) -> JudgedLine {
        let interval = |operation: &super::line::Operation| Interval {
            thread: operation.thread,
            call: values.print_call(operation.call),
            result: operation.result.map(|result| values.print(result)),
            called: operation.called,
            returned: Some(operation.returned).filter(|time| *time != NONE),
        };
        JudgedLine { operations: line.operations.iter().map(interval).collect(), ..JudgedLine::default() }
    }

    /// `line` leads to the end of `block`.
    pub(crate) fn new(history: &History, block: usize, line: &Line, values: &Values) -> JudgedLine {
        let (path, mut time) = (history.path(block), 0);
        let forks = path[..path.len() - 1].iter().map(|earlier| {
            time += earlier.events.len() as u32;
            time
        });
        JudgedLine {
            label: history.blocks[block].label.clone(),
            forks: forks.collect(),
            ..JudgedLine::of(line, values)
        }
    }
}
