//! Answers that are schedules: one run a line, and in it one word a step.
//!
//! `T1` is the step of thread 1. Where the thread has several, `T1:0` is the first and `T1:1` the second.

use super::{Exercise, Flaw, Marked, Marking, Outcome};
use crate::base::budget::{Budget, Watcher};
use crate::base::moves::{Move, Side};
use crate::base::question::{Query, Question};
use crate::check::evidence::{Ending, Evidence};
use crate::check::players::{OptimalScheduler, SimulationGame};
use crate::check::run::{MoveError, Run, Step, StepKind};
use crate::compile::Model;
use crate::explain::loops::{self, Loop, starvation_of};
use crate::explain::step::Stepper;
use crate::explain::words::deed;
use crate::syntax::spelling::{excerpt, is_invisible, is_line_end};
use num_rational::BigRational;
use num_traits::{One, Zero};
use std::collections::BTreeMap;

/// The steps of all the runs of one answer.
const MOST_STEPS: usize = 10_000;

/// The text of an answer that consists of these runs.
pub fn write(runs: &[Vec<Move>]) -> String {
    let word = |step: &Move| match step.choice {
        0 => format!("T{}", step.thread),
        choice => format!("T{}:{choice}", step.thread),
    };
    runs.iter().map(|run| run.iter().map(word).collect::<Vec<_>>().join(" ") + "\n").collect()
}

fn read_step(word: &str) -> Option<Move> {
    let numbers = word.strip_prefix(['T', 't'])?;
    let (thread, choice) = numbers.split_once(':').unwrap_or((numbers, "0"));
    Some(Move { thread: thread.parse().ok()?, choice: choice.parse().ok()? })
}

/// The runs of an answer, or why it is none.
pub fn read(answer: &str) -> Result<Vec<Vec<Move>>, Marking> {
    let mut runs = Vec::new();
    for (text, line) in answer.replace("\r\n", "\n").replace(is_invisible, "").split(is_line_end).zip(1..) {
        let words = text.split("//").next().unwrap_or_default().split(|c: char| c.is_whitespace() || ",;".contains(c));
        let refuse = |word| Marking::failed(format!("On line {line}, `{}` is no step such as `T0`.", excerpt(word)));
        let steps = words.filter(|word| !word.is_empty()).map(|word| read_step(word).ok_or_else(|| refuse(word)));
        runs.extend(Some(steps.collect::<Marked<Vec<_>>>()?).filter(|run| !run.is_empty()));
    }
    if runs.iter().map(Vec::len).sum::<usize>() > MOST_STEPS {
        return Err(Marking::failed(format!("An answer may have at most {MOST_STEPS} steps.")));
    }
    Ok(runs)
}

fn replay(mut run: Run, moves: &[Move]) -> Marked<(Run, Vec<Step>)> {
    let take = |(step, number): (&Move, usize)| {
        run.take(*step).map_err(|error| {
            let trouble = if error == MoveError::NotEnabled { "is not possible" } else { "is a run-time error" };
            Marking::failed(format!("Step {number}, of T{}, {trouble}.", step.thread))
        })
    };
    let steps = moves.iter().zip(1..).map(take).collect::<Marked<_>>()?;
    Ok((run, steps))
}

/// Where two runs part other than by the result of a flip, counted from 1. No one scheduler has both.
fn disagreement(one: &[Step], other: &[Step]) -> Option<usize> {
    let (at, (one, other)) = one.iter().zip(other).enumerate().find(|(_, (one, other))| one.step != other.step)?;
    (one.kind != StepKind::Flip || one.step.thread != other.step.thread).then_some(at + 1)
}

impl Exercise {
    /// The run that Step has played at one of its positions.
    pub fn run_at(&self, position: &str) -> Result<Vec<Move>, Flaw> {
        let mut stepper = Stepper::new(&self.compile()?, 0).map_err(|error| Flaw(error.message))?;
        Ok(stepper
            .record(position)
            .steps
            .iter()
            .map(|step| Move { thread: step.thread, choice: step.choice })
            .collect())
    }

    /// The answer once the student has played `moves`. On a client, a finished run joins those that it agrees with.
    pub fn with_run(&self, answer: &str, moves: &[Move]) -> Result<String, Flaw> {
        let model = self.compile()?;
        if !model.checks().first().is_some_and(|check| matches!(check.question, Question::Client { .. })) {
            return Ok(write(&[moves.to_vec()]));
        }
        let start = Run::new(&model, 0, Side::Left).map_err(|error| Flaw(error.message))?;
        let finished = |moves: &[Move]| replay(start.clone(), moves).ok().filter(|(run, _)| run.is_finished());
        let Some((_, latest)) = finished(moves) else { return Ok(answer.into()) };
        let mut runs = read(answer).unwrap_or_default();
        runs.retain(|run| run != moves && finished(run).is_some_and(|run| disagreement(&run.1, &latest).is_none()));
        runs.push(moves.to_vec());
        Ok(write(&runs))
    }
}

pub(super) fn mark(model: &Model, answer: &str, budget: &Budget, watcher: Watcher) -> Marked {
    let mut runs = read(answer)?;
    match model.checks().first().map(|check| &check.question) {
        Some(question @ (Question::Relates { .. } | Question::Progress { .. })) => match &runs[..] {
            [] => Err(Marking::failed("No step has been taken.")),
            [run] => match question.side_name(Side::Right) {
                Some(specification) => mark_history(model, &specification, run, budget, watcher),
                None => mark_lasso(model, run),
            },
            _ => Err(Marking::failed("The answer must be one run, on one line.")),
        },
        Some(Question::Client { query, formula, .. }) if !runs.is_empty() => {
            runs.sort();
            runs.dedup();
            mark_scheduler(OptimalScheduler::new(model, 0, budget, watcher)?, *query, formula, &runs)
        }
        _ => Err(Marking::failed("No run has been played to its end.")),
    }
}

fn mark_history(model: &Model, specification: &str, moves: &[Move], budget: &Budget, watcher: Watcher) -> Marked {
    let mut game = SimulationGame::new(model, 0, budget)?;
    let (_, steps) = replay(game.start(Side::Left), moves)?;
    let mut partners = vec![game.start(Side::Right)];
    for (step, action) in steps.iter().filter_map(|step| Some((step, step.action.as_deref()?))) {
        let mut next = BTreeMap::new();
        for partner in &partners {
            for way in game.answers(partner, action, watcher)? {
                let (after, _) = replay(partner.clone(), &way)?;
                next.insert(after.key(), after);
            }
        }
        if next.is_empty() {
            let remark =
                format!("{}, which `{specification}` cannot match after what came before.", deed(&step.into()));
            return Ok(Marking::new(Outcome::Passed, remark));
        }
        partners = next.into_values().collect();
    }
    Err(Marking::failed(format!("So far, `{specification}` could have done all that can be seen of this run.")))
}

/// The run must end with one round of a loop that breaks the condition.
fn mark_lasso(model: &Model, moves: &[Move]) -> Marked {
    let start = Run::new(model, 0, Side::Left).map_err(crate::check::players::Undecided::Error)?;
    replay(start.clone(), moves)?;
    match starvation_of(model, 0).and_then(|wanted| Loop::at_end(&start, moves, wanted)) {
        Some(closed) if closed.victim.is_ok() => Ok(Marking::new(Outcome::Passed, closed.sentence())),
        Some(closed) => Err(Marking::failed(closed.sentence())),
        None if moves.len() > loops::MOST_STEPS => {
            Err(Marking::failed(format!("A loop must close within {} steps.", loops::MOST_STEPS)))
        }
        None => Err(Marking::failed("The run must end in a state that it was in before, and this one is new.")),
    }
}

fn fraction(text: &str) -> BigRational {
    text.parse().unwrap_or_else(|_| BigRational::zero())
}

/// `runs` are sorted, so two that disagree have two neighbours between them that do.
fn mark_scheduler(mut optimal: OptimalScheduler, query: Query, formula: &str, runs: &[Vec<Move>]) -> Marked {
    let runs = runs.iter().map(|moves| replay(optimal.start(), moves)).collect::<Marked<Vec<_>>>()?;
    if runs.iter().any(|(run, _)| !run.is_finished()) {
        return Err(Marking::failed("A run stops before every thread has ended."));
    }
    if let Some(at) = runs.windows(2).find_map(|pair| disagreement(&pair[0].1, &pair[1].1)) {
        let remark = format!("Two runs part at step {at}, which is no flip. A scheduler cannot see the future.");
        return Err(Marking::failed(remark));
    }
    let chance = |steps: &[Step]| steps.iter().filter_map(|step| step.probability.as_deref()).map(fraction).product();
    let chances: Vec<BigRational> = runs.iter().map(|(_, steps)| chance(steps)).collect();
    let covered: BigRational = chances.iter().sum();
    if !covered.is_one() {
        let remark = format!("The runs so far have probability {covered} together. A flip has more results to play.");
        return Err(Marking::failed(remark));
    }
    if query == Query::Satisfies {
        return Ok(match optimal.is_satisfied_by(&runs.iter().map(|(run, _)| run).collect::<Vec<_>>())? {
            true => Marking::failed("The formula is still true of this scheduler's runs."),
            false => Marking::new(Outcome::Passed, "The formula is false of this scheduler's runs."),
        });
    }
    let mut reached = BigRational::zero();
    for ((run, _), chance) in runs.iter().zip(chances) {
        reached += chance * fraction(&optimal.value(run)?);
    }
    let best = fraction(&optimal.value(&optimal.start())?);
    let quantity = if matches!(query, Query::MaxProb | Query::MinProb) { "chance that" } else { "mean of" };
    let remark = format!("Under this scheduler, the {quantity} `{formula}` is {reached}.");
    Ok(match reached == best {
        true => Marking::new(Outcome::Passed, format!("{remark} No scheduler does better.")),
        false => Marking::failed(format!("{remark} The best one reaches {best}.")),
    })
}

/// Refuses a best scheduler that cannot be written down as finished runs.
pub(super) fn require_finite(evidence: &Evidence) -> Result<(), Flaw> {
    let Evidence::Scheduler(scheduler) = evidence else { return Ok(()) };
    let (mut pending, mut steps) = (vec![(0, 0)], 0);
    while let Some((node, before)) = pending.pop() {
        let Some(node) = scheduler.nodes.get(node as usize) else { continue };
        let length = before + node.moves.len();
        match &node.ending {
            Ending::Flip(results) => pending.extend(results.iter().map(|result| (result.next, length + 1))),
            Ending::Finished(_) => steps += length,
            Ending::Blocked | Ending::Spins(_) => steps = usize::MAX,
        }
        if steps.max(length) > MOST_STEPS {
            return Err(Flaw("the best scheduler has runs that never finish, or too many to play".into()));
        }
    }
    Ok(())
}
