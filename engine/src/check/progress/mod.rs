//! Progress conditions and step counts (Herlihy and Shavit, *On the Nature of Progress*, OPODIS 2011).
//!
//! Both are questions about cycles, so the states are stored with their transitions. The graph is explored breadth
//! first and searched in rounds of growing size, which finds a failure near the start even if the states never end.

mod components;
mod graph;
mod lassos;
mod longest;
mod realize;
mod round;

pub(crate) use graph::StateGraph;
pub(crate) use round::{Objection, Round};

use crate::base::question::Condition;
use crate::check::evidence::{Lasso, LongestCall};
use crate::check::run::Run;
use crate::compile::Demand;
use crate::machine::lts::{Context, Searched};
use crate::machine::value::Value;

const FIRST_ROUND_STATES: u32 = 512;
const ROUND_GROWTH: u32 = 3;

/// The kind of infinite execution that is looked for.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Starvation {
    /// One that breaks the condition.
    Against(Condition),
    /// One in which a call of this method takes steps without end. Waiting does not count.
    InMethod(Value),
}

impl From<Demand> for Starvation {
    fn from(demand: Demand) -> Starvation {
        match demand {
            Demand::Condition(condition) => Starvation::Against(condition),
            Demand::Steps(method) => Starvation::InMethod(method),
        }
    }
}

impl Starvation {
    fn condition(self) -> Condition {
        if let Starvation::Against(condition) = self { condition } else { Condition::WaitFree }
    }

    fn counts_waiting(self) -> bool {
        matches!(self, Starvation::Against(_))
    }
}

impl StateGraph {
    /// A lasso from `start`, which must be the graph's first state. Without one, the whole graph has been explored.
    pub fn lasso(&mut self, wanted: Starvation, start: &Run, cx: &mut Context) -> Searched<Option<Lasso>> {
        let mut size = FIRST_ROUND_STATES;
        loop {
            let part = self.explore(size, cx)?;
            if let Some(found) = lassos::shortest(part, wanted, &mut cx.meter)? {
                return realize::lasso(part, &found, start, cx).map(Some);
            }
            if part.is_whole() {
                return Ok(None);
            }
            size = size.saturating_mul(ROUND_GROWTH);
        }
    }

    /// The most steps of one call of `method`, which must be bounded, and such a call unless there is none at all.
    pub fn longest_call(
        &mut self,
        method: Value,
        start: &Run,
        cx: &mut Context,
    ) -> Searched<(u32, Option<LongestCall>)> {
        let whole = self.explore(u32::MAX, cx)?;
        let Some(found) = longest::call_of(whole, method, cx)? else { return Ok((0, None)) };
        Ok((found.steps, Some(realize::longest_call(whole, &found, start, cx)?)))
    }
}
