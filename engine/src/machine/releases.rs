//! Steps that are guessed to be releases, as of a lock, and so go with the step before them.
//!
//! A release touches one cell, and turns its value from *held* into *free*. The guess is that any step which finds that
//! variable or field free would have waited, had it been held. Then no thread can tell that the release came early.
//! Each such step that the search meets is tried on the held value, and one that gets past it refutes the guess.

use super::interpreter::{Halt, Interpreter, Mode, Registers};
use super::memory::Place;
use super::speculation::{Location, Speculation};
use super::world::Scratch;
use crate::machine::code::{Access, Op, Root};
use crate::machine::value::Value;
use rustc_hash::FxHashSet;

/// Each new guess starts the search again.
const MOST_GUESSES: usize = 32;

/// The first access of a step to a cell that other threads can reach.
#[derive(Clone, Copy, Debug)]
struct Touch {
    location: Location,
    cell: usize,
    found: Value,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Release {
    location: Location,
    held: Value,
    free: Value,
}

#[derive(Debug, Default)]
pub(super) struct Releases {
    /// The values on which a thread has been seen to wait. Only these count as held.
    awaited: FxHashSet<(Location, Value)>,
    pub guesses: Vec<Release>,
    pub banned: FxHashSet<Location>,
    /// Those of the step that is running.
    touches: Vec<Touch>,
    /// Whether a step that changes nothing counts as waiting. An early release hides such a spin.
    pub may_hide_spins: bool,
}

impl Releases {
    #[inline]
    pub fn begin_step(&mut self) {
        self.touches.clear();
    }

    /// Notes that the last step was disabled, or changed nothing.
    pub fn note_wait(&mut self) {
        let last = self.touches.last().filter(|it| !it.found.is_movable() && !self.banned.contains(&it.location));
        self.awaited.extend(last.map(|touch| (touch.location, touch.found)));
    }

    /// Gives whether the guess is made. Steps are tried on one held value, so no release may lead on to another.
    fn add(&mut self, new: Release) -> bool {
        let is_chained = |old: &Release| old.location == new.location && (old.held == new.free || old.free == new.held);
        let is_allowed = self.guesses.len() < MOST_GUESSES && !self.guesses.iter().any(is_chained);
        self.guesses.extend(is_allowed.then_some(new));
        is_allowed
    }

    fn ban(&mut self, location: Location) {
        self.banned.insert(location);
        self.awaited.retain(|(own, _)| *own != location);
        self.guesses.retain(|guess| guess.location != location);
    }
}

/// What became of the rest of a step, run on a copy of the state.
struct Trial {
    outcome: Result<(), Halt>,
    touches: Vec<Touch>,
    memory: Vec<Value>,
    is_back_at_start: bool,
}

impl Interpreter<'_, '_> {
    /// Runs from `at` to the end of the step, with `memory` in place of the real one.
    fn try_step(&mut self, at: &Registers, memory: Vec<Value>) -> Trial {
        let (effort, mut recorder, mut scratch) = (self.values.effort, Speculation::default(), Scratch::default());
        (scratch.memory, scratch.words) = (memory, self.words.clone());
        let alone = scratch.alone(self.program, self.values, self.meter, self.me, Mode::default());
        let mut copy = Interpreter { speculation: Some(&mut recorder), ..alone };
        copy.rest_at(at);
        let start = copy.words.clone();
        let outcome = copy.run(at.atomic == 0, at.atomic);
        self.values.effort = effort;
        let is_back_at_start = at.atomic == 0 && scratch.words == start;
        Trial { outcome, touches: recorder.releases.touches, memory: scratch.memory, is_back_at_start }
    }

    /// Whether the step that is next, and starts with `op`, is guessed to be a release.
    pub(super) fn is_guessed_release(&mut self, op: Op, at: &Registers) -> bool {
        let Some(Speculation { releases, .. }) = self.speculation.as_deref() else { return false };
        let may_write =
            matches!(op, Op::EnterAtomic) || matches!(op, Op::Access { access, .. } if access != Access::Read);
        // A claim would outlive the lock that protects it, and be refuted.
        if !may_write || releases.awaited.is_empty() || !self.claims.is_empty() {
            return false;
        }
        let trial = self.try_step(at, self.memory.clone());
        let (Ok(()), &[Touch { location, cell, found: held }], Some(speculation)) =
            (trial.outcome, &trial.touches[..], &mut self.speculation)
        else {
            return false;
        };
        let (release, releases) = (Release { location, held, free: trial.memory[cell] }, &mut speculation.releases);
        if releases.guesses.contains(&release) {
            return true;
        }
        // The steps that have been met so far were not held against a new guess.
        let is_candidate = releases.awaited.contains(&(location, held)) && held != release.free;
        speculation.is_outdated |= is_candidate && !release.free.is_movable() && releases.add(release);
        false
    }

    /// Holds the access that has just begun against the guesses.
    pub(super) fn note_touch(&mut self, root: Root, place: Place, at: &Registers) {
        let cells = match (root, place) {
            (Root::Field { constant: true, .. }, _) => return,
            (_, Place::Cell { at, published: true }) => at..at + 1,
            (_, Place::Cells { first, length }) => first..first + length,
            _ => return,
        };
        let location = self.location(root, at);
        for cell in cells {
            let Some(Speculation { releases, .. }) = self.speculation.as_deref_mut() else { return };
            // Taking a cell for touched only now merely holds it against the guesses once more.
            if releases.touches.iter().rev().take(8).any(|touch| touch.cell == cell) {
                continue;
            }
            let found = self.memory[cell];
            releases.touches.push(Touch { location, cell, found });
            let frees = |guess: &&Release| (guess.location, guess.free) == (location, found);
            let held: Vec<Value> = releases.guesses.iter().filter(frees).map(|guess| guess.held).collect();
            let may_hide_spins = releases.may_hide_spins;
            if !held.into_iter().all(|held| self.would_wait(cell, held, may_hide_spins, at))
                && let Some(speculation) = &mut self.speculation
            {
                speculation.releases.ban(location);
                speculation.is_outdated = true;
            }
        }
    }

    /// Whether the step would come to nothing if this access found `held`, whatever the other cells hold.
    fn would_wait(&mut self, cell: usize, held: Value, may_hide_spins: bool, at: &Registers) -> bool {
        if !self.alone.levels.is_empty() {
            return false;
        }
        let mut memory = self.memory.clone();
        memory[cell] = held;
        let trial = self.try_step(&Registers { pc: at.pc - 1, ..*at }, memory.clone());
        trial.touches.iter().all(|touch| touch.cell == cell)
            && match trial.outcome {
                Ok(()) => may_hide_spins && trial.is_back_at_start && trial.memory == memory,
                Err(halt) => matches!(halt, Halt::Disabled(_)),
            }
    }
}
