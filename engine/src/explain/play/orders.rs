//! The game of a check on the order of operations. Its position is that of the simulation game.
//!
//! After a return that has several answers, the next move's choice is the position of the one that was given.

use super::simulation_game::{Role, read_position, write_position};
use super::{Choice, Command, Ending, PlayScreen, Table};
use crate::base::budget::Watcher;
use crate::base::moves::Move;
use crate::check::players::Undecided;
use crate::explain::board::Board;
use crate::explain::notation;
use crate::explain::random::Dice;
use crate::explain::settling::{NO_ANSWER, OrderSides, Round};
use crate::explain::timeline::Timeline;
use crate::explain::words::{code, deed, sentence};

const MOST_ROUNDS: usize = 2_000;
/// An engine that cannot win gives up after this many steps.
const PATIENCE: usize = 120;

pub(super) struct OrderPlay(pub OrderSides);

fn is_decision(round: &Round) -> bool {
    round.answers.len() > 1
}

fn moves(rounds: &[Round]) -> Vec<Move> {
    let answer = |round: &Round| {
        let position = round.answers.iter().position(|it| is_decision(round) && Some(*it) == round.chosen)?;
        Some(Move { thread: 0, choice: position as u32 })
    };
    rounds.iter().flat_map(|round| std::iter::once(round.step.step).chain(answer(round))).collect()
}

impl OrderPlay {
    pub fn show(
        &mut self,
        position: &str,
        command: Option<Command>,
        watcher: Watcher,
    ) -> Result<PlayScreen, Undecided> {
        let read = match command {
            Some(Command::Restart) => None,
            Some(Command::Begin { defends, seed }) => {
                Some((if defends { Role::Defends } else { Role::Attacks }, seed, Vec::new()))
            }
            _ => read_position(position),
        };
        let Some((mut role, seed, written)) = read else {
            let notice = (command.is_none() && !position.is_empty()).then(|| notation::UNREADABLE.to_owned());
            return Ok(PlayScreen { notice, ..self.invitation() });
        };
        let mut rounds = Vec::new();
        for wanted in written.iter().take(MOST_ROUNDS) {
            if !self.take(&mut rounds, *wanted, watcher)? {
                break;
            }
        }
        let notice = (command.is_none() && moves(&rounds) != written).then(|| notation::misfit(rounds.len()));
        let is_asked = self.0.after(&rounds).1.is_none();
        match (command, role) {
            (Some(Command::Take(step)), Role::Attacks) if !is_asked => _ = self.take(&mut rounds, step, watcher)?,
            (Some(Command::Answer(index)), Role::Defends) if is_asked => {
                self.take(&mut rounds, Move { thread: 0, choice: index as u32 }, watcher)?;
            }
            (Some(Command::GiveUp), Role::Attacks) => role = Role::GaveUp,
            (Some(Command::Undo), Role::GaveUp) => role = Role::Attacks,
            (Some(Command::Undo), Role::Attacks) => _ = rounds.pop(),
            (Some(Command::Undo), Role::Defends) => {
                if let Some(last) = rounds.iter().rposition(|round| is_decision(round) && round.chosen.is_some()) {
                    rounds.truncate(last + 1);
                    rounds[last].chosen = None;
                }
            }
            _ => {}
        }
        match rounds.last_mut() {
            _ if role == Role::Defends => self.attack(&mut rounds, seed, watcher)?,
            Some(last) => self.0.answer_best(last, watcher)?,
            None => {}
        }
        let screen = self.screen(&rounds, role, command == Some(Command::Hint), watcher)?;
        Ok(PlayScreen { position: write_position(role, seed, &moves(&rounds)), notice, ..screen })
    }

    /// A step of the object, or the answer that is due.
    fn take(&mut self, rounds: &mut Vec<Round>, wanted: Move, watcher: Watcher) -> Result<bool, Undecided> {
        if let Some(last) = rounds.last_mut().filter(|last| last.chosen.is_none()) {
            last.chosen = last.answers.get(wanted.choice as usize).copied();
            return Ok(last.chosen.is_some());
        }
        Ok(self.0.next(rounds, wanted, watcher)?.map(|round| rounds.push(round)).is_some())
    }

    /// Schedules the object until the user must decide: by a refutation where there is one, and otherwise at random.
    fn attack(&mut self, rounds: &mut Vec<Round>, seed: u32, watcher: Watcher) -> Result<(), Undecided> {
        while let ((left, Some(state)), true) = (self.0.after(rounds), rounds.len() < MOST_ROUNDS / 2) {
            let mut plan = self.0.game.attack(&left, state, watcher)?;
            if plan.is_empty() && rounds.len() < PATIENCE {
                plan.extend(Dice::new(u64::from(seed) << 32 | rounds.len() as u64).step(&left).map(|step| step.step));
            }
            let before = rounds.len();
            for wanted in plan {
                let round = self.0.next(rounds, wanted, watcher)?;
                rounds.extend(round);
            }
            if rounds.len() == before {
                break;
            }
        }
        Ok(())
    }

    fn invitation(&self) -> PlayScreen {
        let (left, begin) = (code(&self.0.names[0]), |defends| Command::Begin { defends, seed: 0 });
        PlayScreen {
            goal: format!(
                "One player runs {left}, and the other linearizes its history as it grows. {}",
                self.0.demand
            ),
            prompt: "Pick a side. The engine takes the other, and plays perfectly.".to_owned(),
            choices: vec![
                Choice::new(
                    begin(false),
                    "Attack",
                    format!("You schedule {left}. Lead it to a return that no order can explain."),
                ),
                Choice::new(
                    begin(true),
                    "Defend",
                    format!("The engine schedules {left}. Where a return leaves a choice, you settle the order."),
                ),
            ],
            ..PlayScreen::default()
        }
    }

    fn screen(&mut self, rounds: &[Round], role: Role, hints: bool, watcher: Watcher) -> Result<PlayScreen, Undecided> {
        let ((left, state), name, defends) = (self.0.after(rounds), code(&self.0.names[0]), role == Role::Defends);
        let (steps, earlier): (Vec<_>, _) =
            (rounds.iter().map(|it| it.step.clone()).collect(), rounds.len().saturating_sub(1));
        let mut table = Table {
            timeline: Timeline::new(&self.0.game.start, 0, &steps),
            left: Board::new(&self.0.names[0], &self.0.after(&rounds[..earlier]).0, &steps[earlier..], &left),
            right: None,
            linearization: Some(self.0.linearization(rounds)),
            runs: Vec::new(),
        };
        let aim = if defends {
            format!("You defend: linearize each history of {name}.")
        } else {
            format!("You attack: lead {name} to where no order fits.")
        };
        let mut screen = PlayScreen {
            goal: format!("{aim} {}", self.0.demand),
            can_undo: rounds.iter().any(|it| !defends || is_decision(it) && it.chosen.is_some())
                || role == Role::GaveUp,
            ..PlayScreen::default()
        };
        match (state, rounds.last()) {
            (None, Some(last)) if last.answers.is_empty() => {
                table.timeline.stress_last_as_wrong();
                screen.ending = Some(self.ending(rounds, defends, true, watcher)?);
            }
            (None, Some(last)) => {
                let safe = if hints { self.0.safe_answer(last, watcher)? } else { None };
                screen.prompt = format!("{} Which order do you settle on?", sentence(&deed(&(&last.step).into())));
                screen.choices.extend(last.answers.iter().enumerate().map(|(index, answer)| Choice {
                    is_advised: safe == Some(*answer),
                    ..Choice::new(Command::Answer(index), sentence(&self.0.phrase(*answer)).trim_end_matches('.'), "")
                }));
                let lost = "Every answer loses from here: the engine has a refutation ready for each.".to_owned();
                screen.hint = hints.then(|| safe.map_or(lost, |it| format!("It is safe to {}.", self.0.phrase(it))));
            }
            (Some(state), last) if role == Role::Attacks && !left.options().is_empty() => {
                let chosen = last
                    .filter(|it| is_decision(it))
                    .map(|_| format!("The engine chose to {}. ", self.0.phrase(state)));
                screen.prompt = format!("{}Your move: pick the next step of {name}.", chosen.unwrap_or_default());
                let plan = if hints { self.0.game.attack(&left, state, watcher)? } else { Vec::new() };
                let advice = &plan[..plan.len().min(1)];
                let next = left
                    .clone()
                    .replay(advice)
                    .pop()
                    .map(|it| format!("You can win from here. Next, {}.", deed(&(&it).into())));
                screen.hint = hints.then(|| next.unwrap_or("You cannot win from here.".to_owned()));
                table.left.offer(&left.options(), advice);
                screen.can_give_up = true;
            }
            _ => screen.ending = Some(self.ending(rounds, defends, false, watcher)?),
        }
        Ok(PlayScreen { table: Some(table), ..screen })
    }

    fn ending(
        &mut self,
        rounds: &[Round],
        defends: bool,
        has_attacker_won: bool,
        watcher: Watcher,
    ) -> Result<Ending, Undecided> {
        let how = match rounds.last().filter(|_| has_attacker_won) {
            Some(last) => format!("{} {NO_ANSWER}", sentence(&deed(&(&last.step).into()))),
            None => "Every history so far has a linearization that keeps what was settled before it.".to_owned(),
        };
        let has_won = defends != has_attacker_won;
        let why = if has_won { None } else { Some(self.slip(rounds, defends, watcher)?) };
        let sentences = std::iter::once(how).chain(why).collect();
        Ok(Ending { has_won, title: if has_won { "You win" } else { "You lose" }.to_owned(), sentences })
    }

    /// Where the user, who has lost, threw a win away.
    fn slip(&mut self, rounds: &[Round], defends: bool, watcher: Watcher) -> Result<String, Undecided> {
        let start = self.0.game.start.clone();
        let mut could_win = self.0.game.defender_wins(&start, 0, watcher)? == defends;
        if !could_win {
            return Ok(format!("No move lost: no {} wins.", if defends { "defence" } else { "attack" }));
        }
        for (number, round) in (1..).zip(rounds) {
            let Some(state) = round.chosen else { break };
            could_win = self.0.game.defender_wins(&round.left, state, watcher)? == defends;
            let step = format!("step {number}, where {}", deed(&(&round.step).into()));
            if !could_win && defends {
                return Ok(format!(
                    "The move that lost was your answer to {step}: you chose to {}.",
                    self.0.phrase(state)
                ));
            } else if !could_win {
                return Ok(format!("The move that lost was {step}."));
            }
        }
        Ok("No move lost: you could still have won from here.".to_owned())
    }
}
