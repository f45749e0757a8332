//! The part of an unreduced system that a search's own route goes through.
//!
//! Evidence that is looked for in there costs no more than its own length, however large the whole system is.

use crate::base::storage::{Keys, pack};
use crate::check::refine::{Divergence, Leg, Route};
use crate::machine::lts::{Action, Context, Edge, Label, Lts, Searched, edges_of};

pub(crate) struct Corridor<'s> {
    system: &'s mut dyn Lts,
    /// Each state with a target that it may go on to.
    passages: Keys,
}

impl<'s> Corridor<'s> {
    /// `fuses_calls` says whether the search took each call together with the thread's first step.
    pub fn new(system: &'s mut dyn Lts, cx: &mut Context, route: &Route, fuses_calls: bool) -> Searched<Corridor<'s>> {
        let (mut points, mut divergence) = (Keys::default(), Divergence::default());
        if let Some(first) = route.len().checked_sub(1) {
            points.intern(pack(system.initial(), first as u32));
        }
        let mut corridor = Corridor { system, passages: Keys::default() };
        let mut next = 0;
        while next < points.count() {
            let (mut state, position) = crate::base::storage::unpack(points.get(next));
            let (leg, then) = &route[position as usize];
            match leg {
                Some(leg) => corridor.walk(cx, &mut state, leg, fuses_calls)?,
                None if divergence.diverges(corridor.system, cx, state)? => {
                    let (steps, _) = divergence.lasso(corridor.system, cx, state)?;
                    steps.iter().for_each(|edge| corridor.open(&mut state, edge));
                }
                None => {}
            }
            then.iter().for_each(|following| _ = points.intern(pack(state, *following)));
            next += 1;
        }
        Ok(corridor)
    }

    fn open(&mut self, state: &mut u32, edge: &Edge) {
        self.passages.intern(pack(std::mem::replace(state, edge.target), edge.target));
    }

    /// A leg that does not fit leaves a gap, and the validator then refuses the evidence.
    fn walk(&mut self, cx: &mut Context, state: &mut u32, leg: &Leg, fuses_calls: bool) -> Searched<()> {
        let mut call = leg.call;
        let mut steps = usize::from(leg.merged) + usize::from(call.is_none() || fuses_calls);
        let mut is_first = call.is_none();
        loop {
            let mut own = edges_of(self.system, cx, *state)?;
            own.retain(|edge| edge.thread == leg.thread);
            let action = |edge: &Edge| cx.labels.action(edge.label);
            let is_return = |edge: &Edge| matches!(action(edge), Some(Action::Return { .. }));
            let edge = match call.take() {
                Some(call) => own.iter().find(|edge| action(edge) == Some(call)),
                None if std::mem::take(&mut is_first) => {
                    steps -= 1;
                    own.iter().filter(|edge| !action(edge).is_some_and(Action::is_call)).nth(leg.outcome)
                }
                None if own.first().is_some_and(is_return) => own.first().filter(|_| leg.returns),
                None if steps == 0 => None,
                None => {
                    steps -= 1;
                    // The handling of a request is never merged.
                    own.get(if own.get(1).is_some_and(|second| second.hidden > 0) { leg.outcome } else { 0 })
                }
            };
            let Some(edge) = edge else { return Ok(()) };
            self.open(state, edge);
            if is_return(edge) {
                return Ok(());
            }
        }
    }
}

impl Lts for Corridor<'_> {
    fn initial(&self) -> u32 {
        self.system.initial()
    }

    fn successors(&mut self, cx: &mut Context, state: u32, out: &mut Vec<Edge>) -> Searched<()> {
        let all = edges_of(self.system, cx, state)?;
        out.extend(all.into_iter().filter(|edge| self.passages.find(pack(state, edge.target)).is_some()));
        Ok(())
    }

    /// Only a specification is asked this, and a corridor is never one.
    fn after(&mut self, cx: &mut Context, states: &[u32], label: Label, out: &mut Vec<u32>) -> Searched<()> {
        self.system.after(cx, states, label, out)
    }
}
