//! The simulation game against the engine. Its position is `1.ROLE.SEED.MOVES`.
//!
//! The role is `a` for attacking, `d` for defending, and `g` for an attack that was given up.

use super::game_record::{GameRecord, Round};
use super::review::{self, Close};
use super::{Choice, Command, PlayScreen, Table, tactics};
use crate::base::budget::{Budget, Watcher};
use crate::base::moves::{Move, Side};
use crate::base::question::Relation;
use crate::check::players::Undecided;
use crate::check::run::Step;
use crate::compile::Model;
use crate::explain::answers;
use crate::explain::board::Board;
use crate::explain::explored::Explored;
use crate::explain::game_sides::GameSides;
use crate::explain::notation::{self, read_fields, read_moves, write_fields, write_moves};
use crate::explain::timeline::Timeline;
use crate::explain::words::{code, deed, listed, sentence};

const MOST_MOVES: usize = 20_000;
const MOST_ANSWERS: usize = 24;
const FUEL: usize = 50_000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Attacks,
    Defends,
    GaveUp,
}

const ROLES: [(&str, Role); 3] = [("a", Role::Attacks), ("d", Role::Defends), ("g", Role::GaveUp)];

/// The position of a defence: `earlier` if that is one, and otherwise a new game.
pub fn defence_position(earlier: &str, seed: u32) -> String {
    match read_fields(earlier) {
        Some(["d", _, _]) => earlier.to_owned(),
        _ => write_fields(&["d", &seed.to_string(), ""]),
    }
}

pub(super) fn read_position(position: &str) -> Option<(Role, u32, Vec<Move>)> {
    let [role, seed, moves] = read_fields(position)?;
    Some((ROLES.iter().find(|(letter, _)| *letter == role)?.1, seed.parse().ok()?, read_moves(moves)?))
}

pub(super) fn write_position(role: Role, seed: u32, moves: &[Move]) -> String {
    let letter = ROLES.iter().find(|(_, own)| *own == role).map_or("", |(letter, _)| letter);
    write_fields(&[letter, &seed.to_string(), &write_moves(moves)])
}

struct Match {
    role: Role,
    seed: u32,
    record: GameRecord,
}

pub(super) struct SimulationPlay {
    sides: GameSides,
    specification: Explored,
}

impl SimulationPlay {
    pub fn new(model: &Model, check: usize, budget: &Budget) -> Result<SimulationPlay, Undecided> {
        let sides = GameSides::new(model, check, budget)?;
        Ok(SimulationPlay { specification: Explored::new(&sides.game.start(Side::Right), FUEL), sides })
    }

    pub fn show(
        &mut self,
        position: &str,
        command: Option<Command>,
        watcher: Watcher,
    ) -> Result<PlayScreen, Undecided> {
        self.specification.refuel(FUEL);
        let (game, notice) = match command {
            Some(Command::Restart) => (None, None),
            Some(Command::Begin { defends, seed }) => {
                let role = if defends { Role::Defends } else { Role::Attacks };
                (Some(Match { role, seed, record: self.replay(&[]) }), None)
            }
            _ => self.read(position),
        };
        let Some(mut game) = game else { return Ok(PlayScreen { notice, ..self.invitation() }) };
        let mut close = self.advance(&mut game, watcher)?;
        if let Some(command) = command.filter(|command| close.is_none() || *command == Command::Undo) {
            self.obey(&mut game, command, watcher)?;
            close = self.advance(&mut game, watcher)?;
        }
        let frame = self.frame(&game, close, command == Some(Command::Hint), watcher)?;
        Ok(PlayScreen { notice: notice.filter(|_| command.is_none()), ..frame })
    }

    fn replay(&self, moves: &[Move]) -> GameRecord {
        GameRecord::replay([Side::Left, Side::Right].map(|side| self.sides.game.start(side)), moves)
    }

    fn read(&self, position: &str) -> (Option<Match>, Option<String>) {
        let Some((role, seed, moves)) = read_position(position) else {
            return (None, (!position.is_empty()).then(|| notation::UNREADABLE.to_owned()));
        };
        let record = self.replay(&moves[..moves.len().min(MOST_MOVES)]);
        let misfit = (record.moves.len() < moves.len()).then(|| notation::misfit(record.rounds.len()));
        (Some(Match { role, seed, record }), misfit)
    }

    fn invitation(&self) -> PlayScreen {
        let [left, right] = self.sides.quoted();
        let spins =
            if self.sides.relation == Relation::Progressive { ", or into a loop that it cannot follow" } else { "" };
        let defence = match self.sides.is_atomic {
            true => format!("The engine schedules {left}. At each return, you decide which operations take effect."),
            false => format!("The engine schedules {left}. You move {right} to match each visible action."),
        };
        let begin = |defends| Command::Begin { defends, seed: 0 };
        PlayScreen {
            goal: format!(
                "One player runs {left}, and the other must match it with {right}, never taking a move back. \
                 The defender can always do so exactly if there is a forward simulation."
            ),
            prompt: "Pick a side. The engine takes the other, and plays perfectly.".to_owned(),
            choices: vec![
                Choice::new(
                    begin(false),
                    "Attack",
                    format!("You schedule {left}. Lead it to an action that {right} cannot match{spins}."),
                ),
                Choice::new(begin(true), "Defend", defence),
            ],
            ..PlayScreen::default()
        }
    }

    fn obey(&mut self, game: &mut Match, command: Command, watcher: Watcher) -> Result<(), Undecided> {
        match (command, game.role) {
            (Command::Take(step), Role::Attacks) => _ = game.record.attack(step),
            (Command::Answer(index), Role::Defends) => {
                let way = game.record.ways(&mut self.sides, watcher)?.into_iter().nth(index);
                game.record.answer(&way.unwrap_or_default());
            }
            (Command::GiveUp, Role::Attacks) => game.role = Role::GaveUp,
            (Command::Undo, Role::GaveUp) => game.role = Role::Attacks,
            (Command::Undo, _) => {
                let kept = self.before_last_decision(game, watcher)?.unwrap_or(game.record.moves.len());
                game.record = self.replay(&game.record.moves[..kept]);
            }
            _ => {}
        }
        Ok(())
    }

    /// How many moves came before the user's last one.
    fn before_last_decision(&mut self, game: &Match, watcher: Watcher) -> Result<Option<usize>, Undecided> {
        if game.role != Role::Defends {
            return Ok(game.record.rounds.last().map(|round| round.offset));
        }
        Ok(review::decisions(&mut self.sides, &game.record, watcher)?
            .last()
            .map(|it| game.record.rounds[it.round].offset + 1))
    }

    /// Makes the engine's moves, and the defender's forced ones, until it is the user's turn or the game is over.
    fn advance(&mut self, game: &mut Match, watcher: Watcher) -> Result<Option<Close>, Undecided> {
        // The engine's next moves as the attacker, last first.
        let mut plan: Vec<Move> = Vec::new();
        loop {
            let record = &mut game.record;
            if let (Some(action), Some(round)) = (record.unanswered(), record.rounds.last()) {
                let ways = self.sides.game.answers(&record.right, action, watcher)?;
                let way = match game.role {
                    Role::Defends if ways.is_empty() => None,
                    Role::Defends if review::is_forced(&round.step, &ways) => ways.into_iter().next(),
                    Role::Defends => return Ok(None),
                    _ => self.sides.best_answer(record.left(), &record.right, action, watcher)?,
                };
                if !way.is_some_and(|way| record.answer(&way)) {
                    return Ok(Some(Close::NoAnswer));
                }
                continue;
            }
            if self.sides.relation == Relation::Progressive && record.loop_from.is_some() {
                let state = self.specification.number(&record.right);
                if self.specification.spins(state) == Some(false) {
                    return Ok(Some(Close::Spin));
                }
            }
            if record.left().options().is_empty() {
                return Ok(Some(Close::NoStep));
            }
            if game.role == Role::GaveUp || record.moves.len() >= MOST_MOVES {
                return Ok(Some(Close::Abandoned));
            }
            if game.role == Role::Attacks {
                return Ok(None);
            }
            if plan.is_empty() {
                plan = tactics::plan(&mut self.sides, &game.record, game.seed, watcher)?.into_iter().rev().collect();
            }
            if !plan.pop().is_some_and(|step| game.record.attack(step)) {
                return Ok(Some(Close::Abandoned));
            }
        }
    }

    fn frame(
        &mut self,
        game: &Match,
        close: Option<Close>,
        hints: bool,
        watcher: Watcher,
    ) -> Result<PlayScreen, Undecided> {
        let (Match { role, seed, record }, [left, right]) = (game, self.sides.quoted());
        let mut table = self.table(record);
        let mut frame = PlayScreen {
            position: write_position(*role, *seed, &record.moves),
            goal: match role {
                Role::Defends => format!("You defend: match every action of {left} with {right}."),
                _ => format!("You attack: lead {left} to where {right} cannot follow."),
            },
            can_undo: *role == Role::GaveUp || self.before_last_decision(game, watcher)?.is_some(),
            can_give_up: *role == Role::Attacks && close.is_none(),
            ..PlayScreen::default()
        };
        match (close, record.rounds.last()) {
            (Some(close), _) => {
                let (sides, specification) = (&mut self.sides, &mut self.specification);
                frame.ending =
                    Some(review::ending(sides, specification, record, close, *role == Role::Defends, watcher)?);
                match (close, record.loop_from) {
                    (Close::NoAnswer, _) => table.timeline.stress_last_as_wrong(),
                    (Close::Spin, Some(from)) => table.timeline.repeat_from(from),
                    _ => {}
                }
            }
            (None, Some(round)) if *role == Role::Defends => {
                self.ask_defender(&mut frame, record, round, hints, watcher)?
            }
            (None, last) => {
                let answered = last.and_then(|round| answers::phrase(&round.answer, self.sides.is_atomic));
                let answered = answered.map_or(String::new(), |phrase| format!("The engine chose to {phrase}. "));
                frame.prompt = format!("{answered}Your move: pick the next step of {left}.");
                let advice = if hints { self.advise_attacker(&mut frame, record, watcher)? } else { None };
                table.left.offer(&record.left().options(), advice.as_slice());
            }
        }
        Ok(PlayScreen { table: Some(table), ..frame })
    }

    fn table(&self, record: &GameRecord) -> Table {
        let steps: Vec<Step> = record.rounds.iter().map(|round| round.step.clone()).collect();
        let (earlier, [left, right]) = (steps.len().saturating_sub(1), &self.sides.names);
        let answer = record.rounds.last().map_or(&[][..], |round| &round.answer);
        let all_answers = || answers::linearization(record.rounds.iter().flat_map(|round| &round.answer));
        Table {
            timeline: Timeline::new(&record.starts[0], 0, &steps),
            left: Board::new(left, record.left_after(earlier), &steps[earlier..], record.left()),
            right: Some(Board::new(right, record.right_after(earlier), answer, &record.right)),
            linearization: self.sides.is_atomic.then(all_answers),
            runs: Vec::new(),
        }
    }

    fn ask_defender(
        &mut self,
        frame: &mut PlayScreen,
        record: &GameRecord,
        round: &Round,
        hints: bool,
        watcher: Watcher,
    ) -> Result<(), Undecided> {
        let question = match self.sides.is_atomic {
            true => "Linearize which operations now?".to_owned(),
            false => format!("How does {} match it?", self.sides.quoted()[1]),
        };
        frame.prompt = format!("{} {question}", sentence(&deed(&(&round.step).into())));
        let ways = record.ways(&mut self.sides, watcher)?;
        let winning =
            self.sides.game.defend(record.left(), &record.right, record.unanswered().unwrap_or_default(), watcher)?;
        if ways.len() > MOST_ANSWERS {
            frame.prompt +=
                &format!(" Of its {} ways, the shortest are offered, and one that holds if any does.", ways.len());
        }
        for (index, way) in
            ways.iter().enumerate().filter(|(at, way)| *at < MOST_ANSWERS || winning.as_ref() == Some(way))
        {
            let mut after = record.right.clone();
            after.replay(way);
            let changes = if after.is_drawn() { Vec::new() } else { answers::changes(&record.right, &after) };
            let text = sentence(&self.sides.phrase(&record.right, way));
            let choice = Choice::new(
                Command::Answer(index),
                text.trim_end_matches('.'),
                listed(changes.iter().map(|change| code(change)), "and"),
            );
            frame.choices.push(Choice { is_advised: hints && winning.as_ref() == Some(way), ..choice });
        }
        frame.hint = hints.then(|| match &winning {
            Some(way) => format!("It is safe to {}.", self.sides.phrase(&record.right, way)),
            None => "Every answer loses from here: the engine has a refutation ready for each.".to_owned(),
        });
        Ok(())
    }

    fn advise_attacker(
        &mut self,
        frame: &mut PlayScreen,
        record: &GameRecord,
        watcher: Watcher,
    ) -> Result<Option<Move>, Undecided> {
        let winning = self.sides.game.attack(record.left(), &record.right, watcher)?;
        let step = winning.and_then(|it| record.left().clone().replay(it.moves.get(..1)?).pop());
        frame.hint = Some(match &step {
            Some(step) => format!("You can win from here. Next, {}.", deed(&step.into())),
            None => format!("You cannot win from here. {}", review::attacker_slip(&mut self.sides, record, watcher)?),
        });
        Ok(step.map(|step| step.step))
    }
}
