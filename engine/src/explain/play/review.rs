//! Who won a simulation game, and which move lost it.

use super::Ending;
use super::game_record::GameRecord;
use crate::base::budget::Watcher;
use crate::base::moves::Move;
use crate::check::players::Undecided;
use crate::check::run::{Run, Step, StepKind};
use crate::explain::explored::Explored;
use crate::explain::game_sides::GameSides;
use crate::explain::words::{deed, instead, sentence};

/// How a game came to its end.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Close {
    NoAnswer,
    Spin,
    NoStep,
    /// The attacker stopped trying.
    Abandoned,
}

/// An answer that the defender was asked for, and gave.
pub(super) struct Decision {
    pub round: usize,
    ways: Vec<Vec<Move>>,
}

/// Whether the only answer to `step` is the same call or return, which is not worth a question.
pub(super) fn is_forced(step: &Step, ways: &[Vec<Move>]) -> bool {
    step.kind != StepKind::Arrow && matches!(ways, [only] if only.len() == 1)
}

pub(super) fn decisions(
    sides: &mut GameSides,
    record: &GameRecord,
    watcher: Watcher,
) -> Result<Vec<Decision>, Undecided> {
    let mut decisions = Vec::new();
    for (position, round) in record.rounds.iter().enumerate().filter(|(_, round)| !round.answer.is_empty()) {
        let ways = sides.game.answers(&round.right, round.step.action.as_deref().unwrap_or_default(), watcher)?;
        decisions.extend((!is_forced(&round.step, &ways)).then_some(Decision { round: position, ways }));
    }
    Ok(decisions)
}

/// Whether the defender still wins after answering with `way`.
pub(super) fn holds(
    sides: &mut GameSides,
    left: &Run,
    right: &Run,
    way: &[Move],
    watcher: Watcher,
) -> Result<bool, Undecided> {
    let mut answered = right.clone();
    answered.replay(way);
    sides.game.is_simulated(left, &answered, watcher)
}

pub(super) fn ending(
    sides: &mut GameSides,
    specification: &mut Explored,
    record: &GameRecord,
    close: Close,
    defends: bool,
    watcher: Watcher,
) -> Result<Ending, Undecided> {
    let [left, right] = sides.quoted();
    let how = match (close, record.rounds.last()) {
        (Close::NoAnswer, Some(round)) => {
            let (state, event) = (specification.number(&record.right), (&round.step).into());
            let allowed = specification.possible_actions(&[state], round.step.step.thread);
            let refusal =
                allowed.map_or(format!("{right} cannot match that."), |it| instead(&sides.names[1], &event, &it));
            format!("{} {refusal}", sentence(&deed(&event)))
        }
        (Close::Spin, _) => format!("{left} can repeat its last hidden steps for ever, and {right} cannot keep up."),
        (Close::Abandoned, _) if defends => {
            "The engine gives up: you have matched everything that it tried.".to_owned()
        }
        (Close::Abandoned, _) => "You gave up.".to_owned(),
        _ => format!("{left} has no step left, and {right} has matched every action."),
    };
    let has_attacker_won = matches!(close, Close::NoAnswer | Close::Spin);
    let why = match (defends, has_attacker_won) {
        (true, true) => defender_slip(sides, specification, record, close, watcher)?,
        (false, false) => attacker_slip(sides, record, watcher)?,
        (false, true) => {
            format!("The engine defended perfectly, so there is no such simulation from {left} to {right}.")
        }
        (true, false) if sides.game.is_simulated(record.left(), &record.right, watcher)? => {
            "Every answer of yours kept the pair in a forward simulation.".to_owned()
        }
        (true, false) => "The game was cut short for its length; the engine would have won in the end.".to_owned(),
    };
    let has_won = defends != has_attacker_won;
    Ok(Ending { has_won, title: if has_won { "You win" } else { "You lose" }.to_owned(), sentences: vec![how, why] })
}

/// Which of the attacker's steps threw the win away.
pub(super) fn attacker_slip(sides: &mut GameSides, record: &GameRecord, watcher: Watcher) -> Result<String, Undecided> {
    let [left, right] = sides.quoted();
    for count in 0..=record.rounds.len() {
        if sides.game.is_simulated(record.left_after(count), record.right_after(count), watcher)? {
            let Some(round) = count.checked_sub(1).map(|last| &record.rounds[last]) else {
                return Ok(format!("No move lost: {right} simulates {left}, so no attack can win."));
            };
            let better = sides.game.attack(record.left_after(count - 1), &round.right, watcher)?;
            let better = better.and_then(|it| record.left_after(count - 1).clone().replay(it.moves.get(..1)?).pop());
            let better = better.map_or(String::new(), |step| {
                format!(" The win was still there if, instead, {}.", deed(&(&step).into()))
            });
            return Ok(format!("The move that lost was step {count}, where {}.{better}", deed(&(&round.step).into())));
        }
    }
    Ok("No move lost: you could still have won from here.".to_owned())
}

fn defender_slip(
    sides: &mut GameSides,
    specification: &mut Explored,
    record: &GameRecord,
    close: Close,
    watcher: Watcher,
) -> Result<String, Undecided> {
    let decisions = decisions(sides, record, watcher)?;
    let blame = |sides: &GameSides, position: usize| {
        let round = &record.rounds[position];
        let (step, chosen) = (deed(&(&round.step).into()), sides.phrase(&round.right, &round.answer_moves()));
        format!("The move that lost was your answer to step {}, where {step}: you chose to {chosen}.", position + 1)
    };
    for Decision { round: position, .. } in &decisions {
        let round = &record.rounds[*position];
        if holds(sides, &round.left, &round.right, &round.answer_moves(), watcher)? {
            continue;
        }
        let action = round.step.action.as_deref().unwrap_or_default();
        if let Some(way) = sides.game.defend(&round.left, &round.right, action, watcher)? {
            return Ok(format!("{} It was safe to {}.", blame(sides, *position), sides.phrase(&round.right, &way)));
        }
    }
    for Decision { round: position, ways } in decisions.iter().rev() {
        let (round, later) = (&record.rounds[*position], &record.rounds[position + 1..]);
        let mut survives = |way: &&Vec<Move>| {
            let mut answered = round.right.clone();
            answered.replay(way);
            let state = specification.number(&answered);
            let ends = specification.after_all(state, later.iter().filter_map(|round| round.step.action.as_deref()));
            ends.into_iter().flatten().any(|end| close != Close::Spin || specification.spins(end) == Some(true))
        };
        if let Some(way) = ways.iter().find(&mut survives) {
            return Ok(format!(
                "{} This future needed you to {}. But then the engine would have picked another future: no defence wins.",
                blame(sides, *position),
                sides.phrase(&round.right, way),
            ));
        }
    }
    Ok(format!("No move of yours lost: {} has no way at all to match this execution.", sides.quoted()[1]))
}
