//! Decides histories: whether their operations have an order that a specification allows, and if not, why.

mod fork;
mod line;
pub(crate) mod objects;
pub(crate) mod points;
mod search;
mod shown;
mod unexplained;

pub use super::judgement::{Effect, Interval, JudgedLine, Judgement, Need, Reason, Unexplained};
pub(crate) use line::Line;

use crate::base::question::Criterion;
use crate::machine::history::History;
use crate::machine::lts::{Context, Searched};
use crate::machine::specification::Specification;
use search::{Config, Rules};

/// What all the searches on one history share.
pub(crate) struct Judge<'j> {
    pub specification: &'j mut Specification,
    pub is_sequential: bool,
    /// Calls that never return are tried only where nothing simpler does as well.
    pub reduces: bool,
}

impl Judge<'_> {
    /// The rules for all of `line`, if nothing follows it.
    fn rules(&self, line: &Line) -> Rules {
        let (is_sequential, reduces) = (self.is_sequential, self.reduces);
        Rules {
            is_sequential,
            reduces,
            required: line.returns.len(),
            watched: None,
            has_futures: false,
            lists_all: false,
        }
    }

    pub fn judge(&mut self, history: &History, criterion: Criterion, cx: &mut Context) -> Searched<Judgement> {
        let threads: Vec<String> = history.threads.iter().map(|(name, _)| name.clone()).collect();
        let mut lines = Vec::new();
        for leaf in history.leaves() {
            let line = Line::of(history, leaf);
            let shown = JudgedLine::new(history, leaf, &line, cx.values);
            match self.order(&line, cx)? {
                Ok(order) => lines.push(JudgedLine { order: self.shown(&order, cx), ..shown }),
                Err(explained) => return self.refute(threads, &line, shown, explained, cx),
            }
        }
        if criterion == Criterion::Strong && lines.len() > 1 {
            return self.judge_forks(history, threads, lines, cx);
        }
        Ok(Judgement { threads, lines, reason: Reason::Ordered, moves: Vec::new() })
    }

    /// An order of `line`; or else how many of its returns were seen to have one.
    fn order(&mut self, line: &Line, cx: &mut Context) -> Searched<Result<search::Order, usize>> {
        /// How long an order that keeps real time is looked for first, for each operation.
        const TICKS_PER_OPERATION: u64 = 2_000;
        let (rules, mut explained) = (self.rules(line), 0);
        // Far fewer orders keep real time, and any of them will do.
        if self.is_sequential && self.reduces && line.operations.len() > 16 {
            let (rules, ticks) =
                (Rules { is_sequential: false, ..rules }, TICKS_PER_OPERATION * line.operations.len() as u64);
            match cx.attempt(ticks, |cx| search::any(self.specification, line, rules, Config::default(), cx))? {
                Some(search::Found { order: Some(order), .. }) => return Ok(Ok(order)),
                found => explained = found.map_or(0, |found| found.explained),
            }
        }
        let found = search::any(self.specification, line, rules, Config::default(), cx)?;
        Ok(found.order.ok_or(found.explained.max(explained)))
    }

    /// Only the operations of an atomic object take effect at a point.
    fn shown(&self, order: &search::Order, cx: &Context) -> Option<Vec<Effect>> {
        let effect =
            |(operation, result): &(u32, _)| Effect { operation: *operation, result: cx.values.print(*result) };
        self.specification.is_atomic().then(|| order.iter().map(effect).collect())
    }
}
