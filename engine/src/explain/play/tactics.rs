//! How the engine attacks: by a refutation where there is one, and otherwise by setting traps.

use super::game_record::GameRecord;
use super::review;
use crate::base::budget::Watcher;
use crate::base::moves::Move;
use crate::check::players::Undecided;
use crate::check::run::{Step, StepKind};
use crate::explain::game_sides::GameSides;
use crate::explain::random::Dice;

/// An engine that cannot win gives up after this many questions, or this many steps.
const PATIENCE: (usize, usize) = (8, 120);
/// It tries this many ways to go on, of this many steps, and takes the one that is hardest to answer.
const FEINTS: (usize, usize) = (8, 30);

/// The engine's next attack; none if it gives up.
pub(super) fn plan(
    sides: &mut GameSides,
    record: &GameRecord,
    seed: u32,
    watcher: Watcher,
) -> Result<Vec<Move>, Undecided> {
    if let Some(winning) = sides.game.attack(record.left(), &record.right, watcher)? {
        return Ok(winning.moves);
    }
    if record.rounds.len() >= PATIENCE.1 || review::decisions(sides, record, watcher)?.len() >= PATIENCE.0 {
        return Ok(Vec::new());
    }
    let (mut dice, mut best) = (Dice::new(u64::from(seed) << 32 | record.moves.len() as u64), (None, Vec::new()));
    for _ in 0..FEINTS.0 {
        let steps = dice
            .walk(&mut record.left().clone(), FEINTS.1, |step| step.action.is_some() && step.kind != StepKind::Call);
        let hardness = Some(hardness(sides, record, &steps, watcher)?);
        if hardness > best.0 {
            best = (hardness, steps.iter().map(|step| step.step).collect());
        }
    }
    Ok(best.1)
}

/// Whether some answer to the last of `steps` loses, and how many answers there are, up to a handful.
fn hardness(
    sides: &mut GameSides,
    record: &GameRecord,
    steps: &[Step],
    watcher: Watcher,
) -> Result<(bool, usize), Undecided> {
    const HANDFUL: usize = 5;
    let (mut trial, mut ways) = (GameRecord::new([record.left().clone(), record.right.clone()]), Vec::new());
    for step in steps {
        trial.answer(ways.first().map_or(&[], Vec::as_slice));
        trial.attack(step.step);
        ways = trial.ways(sides, watcher)?;
    }
    let mut has_trap = false;
    for way in ways.iter().take(HANDFUL) {
        has_trap = has_trap || !review::holds(sides, trial.left(), &trial.right, way, watcher)?;
    }
    Ok((has_trap, if ways.len() > HANDFUL { 1 } else { ways.len() }))
}
