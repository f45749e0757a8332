//! Tells a student that the run in hand can no longer solve the exercise, or is going round in a circle.

use super::{Exercise, Flaw, Kind};
use crate::base::budget::{Budget, Progress, Watcher};
use crate::base::moves::{Move, Side};
use crate::base::question::{Query, Question};
use crate::check::players::OptimalScheduler;
use crate::check::run::{Run, StateKey, Step, StepKind};
use crate::compile::Model;
use crate::explain::explored::Explored;
use crate::explain::words::{code, deed};
use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};

/// Past this many states, or transitions of the specification, nothing is said of whether a run is lost.
const MOST_STATES: usize = 30_000;
const FUEL: usize = 200_000;

/// Why it is no use to go on with a run of a [`Kind::Schedule`] exercise.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Setback {
    /// Whether no way to go on solves the exercise. Otherwise the last steps have only gone round a loop.
    pub is_lost: bool,
    /// What went wrong.
    pub sentence: String,
    /// How many of the run's steps are worth keeping.
    pub kept: usize,
}

impl Exercise {
    /// What is amiss with the run `moves`, if anything is known to be.
    pub fn setback(&self, moves: &[Move], budget: &Budget, watcher: Watcher) -> Result<Option<Setback>, Flaw> {
        let model = self.compile()?;
        let Some(start) = Run::new(&model, 0, Side::Left).ok().filter(|_| self.kind == Kind::Schedule) else {
            return Ok(None);
        };
        let mut steps = start.clone().replay(moves);
        steps.retain(|step| step.fault.is_none());
        let loss = match &model.checks()[0].question {
            Question::Relates { right, .. } => lost_history(&model, &start, right, &steps, watcher),
            Question::Client { query, .. } if *query != Query::Satisfies => lost_score(&model, &steps, budget, watcher),
            Question::Client { .. } => None,
            // Here a loop is what the student is after.
            _ => return Ok(None),
        };
        Ok(loss.or_else(|| spin(start, &steps)))
    }
}

fn lost(steps: &[Step], kept: usize, since: String) -> Setback {
    let sentence = format!("Since step {}, where {}, {since}.", kept + 1, deed(&(&steps[kept]).into()));
    Setback { is_lost: true, sentence, kept }
}

/// The last steps are hidden, and lead back to the state that they start from.
fn spin(mut run: Run, steps: &[Step]) -> Option<Setback> {
    let mut keys = vec![run.key()];
    keys.extend(steps.iter().map_while(|step| run.take(step.step).ok().map(|_| run.key())));
    let quiet_from = steps.iter().rposition(|step| step.action.is_some()).map_or(0, |last| last + 1);
    let kept = (quiet_from..steps.len()).find(|taken| keys.get(*taken) == keys.last())?;
    let which = match steps.len() - kept {
        1 => format!("Step {} has", steps.len()),
        _ => format!("Steps {} to {} have", kept + 1, steps.len()),
    };
    let sentence = format!("{which} gone round a loop, and changed nothing. Another step must come first.");
    Some(Setback { is_lost: false, sentence, kept })
}

/// The first step, other than a flip, after which the best value is another.
fn lost_score(model: &Model, steps: &[Step], budget: &Budget, watcher: Watcher) -> Option<Setback> {
    let mut optimal = OptimalScheduler::new(model, 0, budget, watcher).ok()?;
    let mut run = optimal.start();
    let mut before = optimal.value(&run).ok()?;
    for (kept, step) in steps.iter().enumerate() {
        run.take(step.step).ok()?;
        let after = optimal.value(&run).ok()?;
        if after != before && step.kind != StepKind::Flip {
            return Some(lost(steps, kept, format!("the best that can be reached is {after}, and no longer {before}")));
        }
        before = after;
    }
    None
}

/// A state of the object, and the states that the specification may be in after the same actions.
type Place = (Run, Vec<u32>);

/// The first step after which the specification can match every way to go on.
fn lost_history(model: &Model, start: &Run, name: &str, steps: &[Step], watcher: Watcher) -> Option<Setback> {
    let specification = Explored::new(&Run::new(model, 0, Side::Right).ok()?, FUEL);
    let mut search = Search { specification, hopeless: FxHashSet::default() };
    let mut places = vec![(start.clone(), vec![Explored::START])];
    for step in steps {
        places.push(search.after(places.last()?, step)?);
    }
    let mut kept = steps.len();
    while !search.can_win(&places[kept], watcher)? {
        kept = kept.checked_sub(1)?;
    }
    (kept < steps.len()).then(|| lost(steps, kept, format!("{} can match every way to go on", code(name))))
}

struct Search {
    specification: Explored,
    /// The places that have been searched. The first win ends all searching, so none of them leads to one.
    hopeless: FxHashSet<(StateKey, Vec<u32>)>,
}

impl Search {
    fn after(&mut self, (run, partners): &Place, step: &Step) -> Option<Place> {
        let mut run = run.clone();
        run.take(step.step).ok()?;
        match &step.action {
            Some(action) => Some((run, self.specification.after(partners, action)?)),
            None => Some((run, partners.clone())),
        }
    }

    /// Whether the object can go on to an action that the specification cannot match; `None` if that is not known.
    fn can_win(&mut self, from: &Place, watcher: Watcher) -> Option<bool> {
        let mut waiting = vec![from.clone()];
        while let Some(place) = waiting.pop() {
            if place.1.is_empty() {
                return Some(true);
            }
            if !self.hopeless.insert((place.0.key(), place.1.clone())) {
                continue;
            }
            if self.hopeless.len() > MOST_STATES || !watcher(Progress { states: self.hopeless.len() as u64, bytes: 0 })
            {
                return None;
            }
            for step in place.0.options().iter().filter(|step| step.fault.is_none()) {
                waiting.push(self.after(&place, step)?);
            }
        }
        Some(false)
    }
}
