//! Step: the user is the scheduler.

mod commentary;
mod position;
mod record;
mod standing;
mod trail;
mod until;

pub use commentary::Commentary;
pub use position::{rewound, witness_position};
pub use record::{Entry, Record};
pub use standing::Standing;

use super::board::Board;
use super::explored::Explored;
use super::guide::Guide;
use super::loops::{Loop, starvation_of};
use super::timeline::Timeline;
use super::walk::Walk;
use super::words::{code, sentence};
use super::{Explanation, Motion, notation};
use crate::base::budget::Watcher;
use crate::base::diagnostic::Diagnostic;
use crate::base::moves::Side;
use crate::base::question::{CheckInfo, Query, Question};
use crate::base::words::clipped;
use crate::check::evidence::Evidence;
use crate::check::report::Report;
use crate::check::run::Run;
use crate::compile::Model;
use position::Position;
use serde::{Deserialize, Serialize};
use trail::Trail;

const MOST_STEPS: usize = 1_000_000;
const MOST_WATCHES: usize = 16;
const LONGEST_VALUE: usize = 400;
/// How many transitions of the specification one step may work out.
const FUEL: usize = 3_000;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Command {
    Move(Motion),
    /// Takes a shortest way to where this condition is true.
    Until(String),
    Watch(String),
    Unwatch(String),
    /// Loads one of [`StepScreen::witnesses`].
    Load(usize),
    Switch(Side),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct StepScreen {
    pub position: String,
    /// About the position or the command.
    pub notice: Option<String>,
    /// The name of each side that can be stepped.
    pub sides: Vec<(Side, String)>,
    pub side: Side,
    pub witnesses: Vec<String>,
    pub taken: usize,
    pub length: usize,
    pub timeline: Timeline,
    pub board: Board,
    /// What to know of the state, such as that the run is over; empty if nothing.
    pub status: String,
    pub standing: Option<Standing>,
    pub watches: Vec<Watch>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Watch {
    pub expression: String,
    /// Or why it has none.
    pub value: String,
    pub is_error: bool,
    pub has_changed: bool,
}

pub struct Stepper {
    model: Model,
    check: usize,
    info: CheckInfo,
    left: Trail,
    /// A client has none, and neither has a specification that cannot start.
    right: Option<Trail>,
    specification: Option<Explored>,
    explained: Option<(Evidence, Explanation)>,
}

impl Stepper {
    /// The error is that of the left side's initialization.
    pub fn new(model: &Model, check: usize) -> Result<Stepper, Diagnostic> {
        let (left, right) = (Run::new(model, check, Side::Left)?, Run::new(model, check, Side::Right).ok());
        Ok(Stepper {
            model: model.clone(),
            check,
            info: model.checks()[check].clone(),
            specification: right.as_ref().map(|start| Explored::new(start, FUEL)),
            left: Trail::new(left),
            right: right.map(Trail::new),
            explained: None,
        })
    }

    /// `report` is the check's, once there is one.
    pub fn show(
        &mut self,
        position: &str,
        command: Option<Command>,
        report: Option<&Report>,
        watcher: Watcher,
    ) -> StepScreen {
        if let Some(report) = report.filter(|it| self.explained.as_ref().is_none_or(|(known, _)| *known != it.evidence))
        {
            self.explained = Some((report.evidence.clone(), super::explain(&self.model, self.check, report)));
        }
        let (mut position, mut notice) = self.read(position);
        if let Some(command) = command {
            notice = self.obey(&mut position, command, watcher);
            notice = self.replay(&mut position).or(notice);
        }
        self.screen(&position, notice)
    }

    /// What to say at the position of a screen, if it follows the evidence.
    pub fn commentary(&self, position: &str) -> Commentary {
        let told = self.explained.as_ref().map(|(_, told)| told);
        let is_number = matches!(self.info.question, Question::Steps { .. });
        let followed = Position::read(position).zip(told).filter(|(at, told)| at.is_guided && at.side == told.side);
        followed
            .and_then(|(at, told)| Some(Commentary::new(told, at.walk.moves.get(..at.walk.taken)?, is_number)))
            .unwrap_or_default()
    }

    /// The steps taken up to `position`, with their states.
    pub fn record(&mut self, position: &str) -> Record {
        let Position { side, walk, .. } = self.read(position).0;
        let trail = self.trail(side);
        Record::new(&self.info.text, &self.name(side), trail.state(0), &trail.steps[..walk.taken])
    }

    fn read(&mut self, text: &str) -> (Position, Option<String>) {
        let read = Position::read(text).filter(|position| position.side == Side::Left || self.right.is_some());
        let unreadable = read.is_none().then(|| notation::UNREADABLE.to_owned());
        let mut position = read.unwrap_or_else(Position::start);
        let misfit = self.replay(&mut position);
        (position, unreadable.or(misfit))
    }

    /// Cuts `position` down to what fits the model, and says so if that loses steps.
    fn replay(&mut self, position: &mut Position) -> Option<String> {
        let trail = self.right.as_mut().filter(|_| position.side == Side::Right).unwrap_or(&mut self.left);
        position.watches.truncate(MOST_WATCHES);
        position.walk.cut(MOST_STEPS);
        trail.follow(&position.walk.moves);
        let misfit = (trail.steps.len() < position.walk.moves.len()).then(|| notation::misfit(trail.steps.len()));
        position.walk.cut(trail.steps.len());
        misfit
    }

    fn trail(&self, side: Side) -> &Trail {
        self.right.as_ref().filter(|_| side == Side::Right).unwrap_or(&self.left)
    }

    fn name(&self, side: Side) -> String {
        self.info.question.side_name(side).unwrap_or_default()
    }

    fn guide(&self, position: &Position) -> Guide<'_> {
        let evidence = self.explained.as_ref().filter(|_| position.is_guided).map(|(evidence, _)| evidence);
        evidence.map_or_else(Guide::default, |evidence| Guide::new(evidence, position.side))
    }

    /// Gives what there is to say about it.
    fn obey(&self, position: &mut Position, command: Command, watcher: Watcher) -> Option<String> {
        let here = self.trail(position.side).live_state(position.walk.taken);
        match command {
            Command::Move(motion) => {
                position.walk.apply(motion, here.as_ref());
                position.is_guided &= motion != Motion::Clear;
                // A lasso has no last step, so another round is always ahead.
                let goes_round = motion == Motion::Forward && matches!(self.explained, Some((Evidence::Lasso(_), _)));
                if (matches!(motion, Motion::Take(_)) || goes_round) && position.walk.taken == position.walk.moves.len()
                {
                    let rest = self.guide(position).rest(&position.walk.moves);
                    position.walk.moves.extend(rest);
                }
            }
            Command::Until(condition) => {
                let (moves, told) = until::search(&here?, condition.trim(), watcher);
                if !moves.is_empty() {
                    position.walk.branch(moves);
                }
                return Some(told);
            }
            Command::Watch(_) if position.watches.len() == MOST_WATCHES => {
                return Some(format!("At most {MOST_WATCHES} expressions can be watched."));
            }
            Command::Watch(expression) => {
                let expression = expression.trim().replace(['\n', '\r'], " ");
                let is_new = !expression.is_empty() && !position.watches.contains(&expression);
                position.watches.extend(is_new.then_some(expression));
            }
            Command::Unwatch(expression) => position.watches.retain(|watched| *watched != expression),
            Command::Load(index) => {
                let (_, told) = self.explained.as_ref()?;
                let moves = told.moves_through(*told.endings().get(index)?);
                (position.side, position.is_guided, position.walk) = (told.side, true, Walk { moves, taken: 0 });
            }
            Command::Switch(side) if side != position.side && self.right.is_some() => {
                *position = Position { side, ..Position::start() };
            }
            Command::Switch(_) => {}
        }
        None
    }

    fn screen(&mut self, position: &Position, notice: Option<String>) -> StepScreen {
        let (side, taken) = (position.side, position.walk.taken);
        let standing = self.standing(side, taken);
        let trail = self.trail(side);
        let (before, run) = (trail.state(taken.saturating_sub(1)), trail.state(taken));
        let last = &trail.steps[taken.saturating_sub(1)..taken];
        let fault = last.first().and_then(|step| step.fault.as_ref());
        let options = if fault.is_some() { Vec::new() } else { run.options() };
        let mut board = Board::new(&self.name(side), &before, last, &run);
        board.offer(&options, &self.guide(position).next(&position.walk.moves[..taken]));
        let closed = starvation_of(&self.model, self.check)
            .and_then(|wanted| Loop::at_end(&trail.state(0), &position.walk.moves[..taken], wanted));
        let mut timeline = Timeline::around(&trail.steps, taken, |first| trail.state(first));
        if let Some((Evidence::Lasso(lasso), _)) = &self.explained
            && !lasso.round.is_empty()
            && position.walk.moves.strip_prefix(&lasso.way_in[..]).is_some_and(|rest| {
                !rest.is_empty() && rest.chunks(lasso.round.len()).all(|round| round == lasso.round)
            })
            && timeline.first + timeline.events.len() == trail.steps.len()
        {
            timeline.repeat_from(trail.steps.len() - lasso.round.len());
        }
        let status = match fault {
            None if closed.is_some() => closed.as_ref().map(Loop::sentence).unwrap_or_default(),
            Some(fault) => format!("Run-time error: {}.", fault.message),
            None if options.is_empty() => self.ending(&run),
            None => String::new(),
        };
        let told = self.explained.as_ref().map(|(_, told)| told);
        let sides = [Side::Left].into_iter().chain(self.right.as_ref().map(|_| Side::Right));
        StepScreen {
            position: position.write(),
            notice,
            sides: sides.map(|side| (side, self.name(side))).collect(),
            side,
            witnesses: told.map_or(Vec::new(), |told| told.endings().into_iter().map(|end| told.name(end)).collect()),
            taken,
            length: trail.steps.len(),
            timeline,
            board,
            status,
            standing,
            watches: position.watches.iter().map(|expression| watch(expression, &before, &run)).collect(),
        }
    }

    /// Why `run` has no step.
    fn ending(&self, run: &Run) -> String {
        match &self.info.question {
            _ if run.is_drawn() => String::new(),
            _ if !run.is_finished() => "No thread can move: those that have not finished are blocked.".to_owned(),
            Question::Client { query, formula, .. } if *query != Query::Satisfies && formula != "true" => {
                match run.evaluate(formula, None) {
                    Ok(value) => format!("The run has finished, and {} is {}.", code(formula), value.text),
                    Err(error) => format!("The run has finished. {}", sentence(&error.message)),
                }
            }
            _ => "Every thread has finished.".to_owned(),
        }
    }

    fn standing(&mut self, side: Side, taken: usize) -> Option<Standing> {
        let (name, is_atomic) = (self.name(Side::Right), self.model.has_atomic_specification(self.check));
        let specification = self.specification.as_mut().filter(|_| side == Side::Left)?;
        specification.refuel(FUEL);
        Some(Standing::new(specification, &name, is_atomic, &self.left.steps[..taken]))
    }
}

fn watch(expression: &str, before: &Run, run: &Run) -> Watch {
    let [earlier, now] = [before, run].map(|run| run.evaluate(expression, None).map(|value| value.text));
    let (is_error, has_changed) = (now.is_err(), now.is_ok() && earlier != now);
    let value = clipped(&now.unwrap_or_else(|error| error.message), LONGEST_VALUE);
    Watch { expression: expression.to_owned(), value, is_error, has_changed }
}
