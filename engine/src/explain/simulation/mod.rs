//! Simulation: a pair of states that move together. Its position is `1.TAKEN.MOVES.LINKS`.
//!
//! The links are empty, or else `o` and then the user's own pairs, each as `_LEFT-RIGHT`.

mod follower;
mod graphs;
mod orders;
mod points;

pub use graphs::{Graphs, MOST_STATES};
pub use points::{PointLine, Points};

use super::board::Board;
use super::game_sides::GameSides;
use super::notation::{self, read_fields, read_moves, write_fields, write_moves};
use super::timeline::{Stress, Timeline};
use super::walk::Walk;
use super::words::{deed, sentence};
use super::{Linearization, Motion, answers};
use crate::base::budget::{Budget, Watcher};
use crate::base::moves::Side;
use crate::base::question::Relation;
use crate::check::players::Undecided;
use crate::check::report::Verdict;
use crate::check::run::Step;
use crate::compile::Model;
use follower::{Beat, Follower, Pair};
use graphs::{Atlas, Links};
use serde::{Deserialize, Serialize};

const MOST_STEPS: usize = 5_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Command {
    Move(Motion),
    /// Shows the user's own links, starting with none, or else the engine's.
    OwnLinks(bool),
    /// Adds this pair to the user's own, or takes it away.
    Link(u32, u32),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct SimulationScreen {
    pub position: String,
    pub notice: Option<String>,
    /// Whether there is a simulation, and what that means here.
    pub summary: String,
    pub taken: usize,
    pub length: usize,
    pub timeline: Timeline,
    pub left: Board,
    pub right: Board,
    /// Whether the right state can match all that the left one may yet do.
    pub is_simulated: bool,
    /// How the right side answered the last step.
    pub answer: String,
    /// For an atomic specification.
    pub linearization: Option<Linearization>,
    pub points: Option<Points>,
    /// The lines of the steps so far at which an operation took effect.
    pub effect_lines: Vec<u32>,
    /// For small systems.
    pub graphs: Option<Graphs>,
}

#[derive(Default, PartialEq)]
struct Position {
    walk: Walk,
    own: Option<Links>,
}

impl Position {
    fn read(text: &str) -> Option<Position> {
        if text.is_empty() {
            return Some(Position::default());
        }
        let [taken, moves, links] = read_fields(text)?;
        let link =
            |text: &str| text.split_once('-').and_then(|(left, right)| left.parse().ok().zip(right.parse().ok()));
        let own = match links {
            "" => None,
            _ => Some(links.strip_prefix('o')?.split('_').skip(1).map(link).collect::<Option<_>>()?),
        };
        Some(Position { walk: Walk { moves: read_moves(moves)?, taken: taken.parse().ok()? }, own })
    }

    fn write(&self) -> String {
        if *self == Position::default() {
            return String::new();
        }
        let links = self.own.as_ref().map_or(String::new(), |own| {
            own.iter().fold("o".to_owned(), |text, (left, right)| format!("{text}_{left}-{right}"))
        });
        write_fields(&[&self.walk.taken.to_string(), &write_moves(&self.walk.moves), &links])
    }
}

pub struct Simulator(Kind);

enum Kind {
    Systems(Box<Systems>),
    Orders(Box<orders::Orders>),
}

impl Simulator {
    /// Solves the simulation game of a check between two systems, whose `verdict` is known.
    pub fn new(
        model: &Model,
        check: usize,
        verdict: Verdict,
        budget: &Budget,
        watcher: Watcher,
    ) -> Result<Simulator, Undecided> {
        Ok(Simulator(match super::settling::OrderSides::new(model, check, budget)? {
            Some(sides) => Kind::Orders(Box::new(orders::Orders { sides, exists: verdict == Verdict::Holds })),
            None => Kind::Systems(Box::new(Systems::new(model, check, verdict, budget, watcher)?)),
        }))
    }

    pub fn show(
        &mut self,
        position: &str,
        command: Option<Command>,
        watcher: Watcher,
    ) -> Result<SimulationScreen, Undecided> {
        match &mut self.0 {
            Kind::Systems(systems) => systems.show(position, command, watcher),
            Kind::Orders(orders) => orders.show(position, command, watcher),
        }
    }
}

struct Systems {
    follower: Follower,
    start: Pair,
    exists: bool,
    points: Option<Points>,
    atlas: Option<Atlas>,
    beats: Vec<Beat>,
}

impl Systems {
    fn new(
        model: &Model,
        check: usize,
        verdict: Verdict,
        budget: &Budget,
        watcher: Watcher,
    ) -> Result<Systems, Undecided> {
        let mut sides = GameSides::new(model, check, budget)?;
        let [left, right] = [Side::Left, Side::Right].map(|side| sides.game.start(side));
        let exists = sides.game.is_simulated(&left, &right, watcher)?;
        let (timing, points) = points::find(model, &mut sides, [exists, verdict == Verdict::Holds], watcher)?;
        let start = Pair { left, right, under_way: Default::default(), is_broken: false };
        let mut follower = Follower { sides, timing };
        let atlas = Atlas::new(model, check, &mut follower, &start, watcher)?;
        Ok(Systems { follower, start, exists, points, atlas, beats: Vec::new() })
    }

    fn show(
        &mut self,
        position: &str,
        command: Option<Command>,
        watcher: Watcher,
    ) -> Result<SimulationScreen, Undecided> {
        let read = Position::read(position);
        let unreadable = read.is_none().then(|| notation::UNREADABLE.to_owned());
        let mut position = read.unwrap_or_default();
        let misfit = (!self.replay(&mut position, watcher)?).then(|| notation::misfit(self.beats.len()));
        match command {
            Some(Command::Move(motion)) => {
                let here = Some(self.pair(position.walk.taken)).filter(|pair| !pair.is_broken);
                position.walk.apply(motion, here.map(|pair| &pair.left));
            }
            Some(Command::OwnLinks(is_own)) => position.own = is_own.then(Links::new),
            Some(Command::Link(left, right)) => {
                position.own = Some(&position.own.unwrap_or_default() ^ &[(left, right)].into())
            }
            None => {}
        }
        self.replay(&mut position, watcher)?;
        self.screen(&position, unreadable.or(misfit).filter(|_| command.is_none()), watcher)
    }

    fn pair(&self, taken: usize) -> &Pair {
        taken.checked_sub(1).map_or(&self.start, |last| &self.beats[last].pair)
    }

    /// Cuts `position` down to what is possible, and gives whether that keeps all its steps.
    fn replay(&mut self, Position { walk, own }: &mut Position, watcher: Watcher) -> Result<bool, Undecided> {
        own.iter_mut().for_each(|own| own.retain(|link| self.atlas.as_ref().is_some_and(|atlas| atlas.has(*link))));
        let common = self.beats.iter().zip(&walk.moves).take_while(|(beat, wanted)| beat.step.step == **wanted).count();
        self.beats.truncate(common);
        for wanted in walk.moves.iter().take(MOST_STEPS).skip(common) {
            let from = self.pair(self.beats.len()).clone();
            let Some(beat) = self.follower.follow(&from, *wanted, watcher)? else { break };
            self.beats.push(beat);
        }
        let fits = self.beats.len() == walk.moves.len();
        walk.cut(self.beats.len());
        Ok(fits)
    }

    fn screen(
        &mut self,
        position: &Position,
        notice: Option<String>,
        watcher: Watcher,
    ) -> Result<SimulationScreen, Undecided> {
        let taken = position.walk.taken;
        let (before, pair) = (self.pair(taken.saturating_sub(1)).clone(), self.pair(taken).clone());
        let is_simulated =
            !pair.is_broken && self.follower.sides.game.is_simulated(&pair.left, &pair.right, watcher)?;
        let (GameSides { names, is_atomic, .. }, past) = (&self.follower.sides, &self.beats[..taken]);
        let steps: Vec<Step> = self.beats.iter().map(|beat| beat.step.clone()).collect();
        let mut left = Board::new(&names[0], &before.left, &steps[taken.saturating_sub(1)..taken], &pair.left);
        if !pair.is_broken {
            left.offer(&pair.left.options(), &[]);
        }
        let takes_effect = |beat: &Beat| *is_atomic && beat.answer.iter().any(|step| step.action.is_none());
        let mut timeline = Timeline::around(&steps, taken, |first| self.pair(first).left.clone());
        for (event, beat) in timeline.events.iter_mut().zip(&self.beats[timeline.first..]) {
            event.stress = match beat.pair.is_broken {
                true => Stress::Wrong,
                false if takes_effect(beat) => Stress::Point,
                false => Stress::Plain,
            };
        }
        let effect_lines = past.iter().filter(|beat| takes_effect(beat)).map(|beat| beat.step.line);
        Ok(SimulationScreen {
            position: position.write(),
            notice,
            summary: self.summary(),
            taken,
            length: steps.len(),
            timeline,
            left,
            right: Board::new(&names[1], &before.right, past.last().map_or(&[], |beat| &beat.answer), &pair.right),
            is_simulated,
            answer: self.answer(past.last()),
            linearization: is_atomic.then(|| answers::linearization(past.iter().flat_map(|beat| &beat.answer))),
            points: self.points.clone(),
            effect_lines: std::collections::BTreeSet::from_iter(effect_lines).into_iter().collect(),
            graphs: self.atlas.as_ref().map(|atlas| atlas.graphs(&self.follower, &pair, position.own.as_ref())),
        })
    }

    fn summary(&self) -> String {
        let [left, right] = self.follower.sides.quoted();
        let (kind, aside) = match self.follower.sides.relation {
            Relation::Progressive => ("progressive simulation", ""),
            Relation::Backward => {
                ("forward simulation", "The check asks for a backward simulation; this view steps forwards. ")
            }
            _ => ("forward simulation", ""),
        };
        match self.exists {
            true => format!("{aside}Step {left}, and {right} follows by a {kind}."),
            false => {
                format!(
                    "{aside}There is no {kind}, so {right} follows as well as it can. A pair is red while some \
                     schedule can defeat it, and green once {right} can match all that {left} may yet do."
                )
            }
        }
    }

    fn answer(&self, last: Option<&Beat>) -> String {
        let (sides, Some(beat)) = (&self.follower.sides, last) else {
            return "Both are in their initial states.".to_owned();
        };
        let [_, right] = sides.quoted();
        match answers::phrase(&beat.answer, sides.is_atomic) {
            _ if beat.pair.is_broken => format!("{} {right} cannot match that.", sentence(&deed(&(&beat.step).into()))),
            Some(phrase) => format!("The answer of {right} is to {phrase}."),
            None if beat.answer.is_empty() => format!("{right} stays where it is."),
            None => format!("{right} does the same."),
        }
    }
}
