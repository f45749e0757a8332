//! Turns hops in the reduced graph into the user's own steps.

use super::graph::{Hop, Part};
use super::{lassos, longest};
use crate::base::moves::Move;
use crate::check::evidence::{Lasso, LongestCall};
use crate::check::run::{Run, StateKey};
use crate::machine::lts::{Action, Context, Renaming, Searched};
use std::collections::BTreeMap;

/// A round that renames threads or data is repeated until the state is back. No renaming needs more rounds than this.
const MOST_ROUNDS: usize = 140 * 140;
/// The loop of a longer lasso stays where it was found.
const MOST_STEPS_TO_ROTATE: usize = 2_000;

struct Walker<'g> {
    part: Part<'g>,
    run: Run,
    /// Leads from the names in the graph's current state to the user's.
    back: Renaming,
    moves: Vec<Move>,
}

impl<'g> Walker<'g> {
    fn new(part: Part<'g>, start: &Run) -> Walker<'g> {
        Walker { part, run: start.clone(), back: Renaming::IDENTITY, moves: Vec::new() }
    }

    fn thread(&self, renamed: u32) -> u32 {
        self.back.threads.apply(renamed as usize) as u32
    }

    /// Which of the thread's calls an action of the graph is. A fresh value becomes the workload's first.
    fn position_of(&self, action: Action, thread: u32, cx: &mut Context) -> usize {
        let fresh = self.part.fresh();
        let action = if fresh.is_some() { action } else { action.restore(self.back, cx.values) };
        let Action::Call { call, .. } = action else { return 0 };
        let calls = self.run.calls_of(thread).iter();
        calls.take_while(|own| fresh.map_or(**own, |fresh| fresh.call(**own, cx.values)) != call).count()
    }

    fn walk(&mut self, hops: &[Hop], cx: &mut Context) -> Searched<()> {
        for &(state, exit) in hops {
            let arrow = self.part.arrow(exit);
            let (label, thread) = (cx.labels.get(arrow.label), self.thread(arrow.thread.into()));
            // Of the steps that an arrow stands for, only the first has a choice.
            let mut choice = match label.actions().next().filter(|action| action.is_call()) {
                Some(call) => self.position_of(call, thread, cx),
                _ => (self.part.exits(state).start..exit)
                    .filter(|it| self.part.arrow(*it).thread == arrow.thread)
                    .count(),
            };
            // The handling of a request counts as no hidden step.
            for _ in 0..(usize::from(arrow.hidden) + label.actions().count()).max(1) {
                let step = Move { thread, choice: std::mem::take(&mut choice) as u32 };
                // The validator refuses a move that cannot be taken.
                let _ = self.run.take(step);
                self.moves.push(step);
                cx.meter.work(8)?;
            }
            self.back = self.back.across(label.renaming);
        }
        Ok(())
    }
}

pub(super) fn lasso(part: Part, found: &lassos::Found, start: &Run, cx: &mut Context) -> Searched<Lasso> {
    let mut walker = Walker::new(part, start);
    walker.walk(&found.way_in, cx)?;
    let (starves, mut starts) = (walker.thread(found.victim), BTreeMap::new());
    let mut entry = walker.moves.len();
    for _ in 0..MOST_ROUNDS {
        if let Some(earlier) = starts.insert(walker.run.key(), walker.moves.len()) {
            entry = earlier;
            break;
        }
        walker.walk(&found.round, cx)?;
    }
    let mut lasso = Lasso { round: walker.moves.split_off(entry), way_in: walker.moves, starves };
    if lasso.way_in.len() + lasso.round.len() <= MOST_STEPS_TO_ROTATE {
        start_loop_early(&mut lasso, start);
    }
    Ok(lasso)
}

/// Moves into the loop those last steps of the way in that the loop also ends with.
fn start_loop_early(lasso: &mut Lasso, start: &Run) {
    let mut run = start.clone();
    let mut key_before = |step: &Move| -> StateKey {
        let key = run.key();
        let _ = run.take(*step);
        key
    };
    let mut before: Vec<StateKey> = lasso.way_in.iter().map(&mut key_before).collect();
    let mut within: Vec<StateKey> = lasso.round.iter().map(&mut key_before).collect();
    while !lasso.round.is_empty() && lasso.way_in.last() == lasso.round.last() && before.last() == within.last() {
        lasso.way_in.pop();
        before.pop();
        lasso.round.rotate_right(1);
        within.rotate_right(1);
    }
}

pub(super) fn longest_call(part: Part, found: &longest::Found, start: &Run, cx: &mut Context) -> Searched<LongestCall> {
    let mut walker = Walker::new(part, start);
    let (before, call) = found.way_in.split_at(found.way_in.len() - 1);
    walker.walk(before, cx)?;
    let called_at = walker.moves.len() as u32;
    walker.walk(call, cx)?;
    walker.walk(&found.rest, cx)?;
    Ok(LongestCall { moves: walker.moves, called_at })
}
