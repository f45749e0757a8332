//! Reads that are guessed to commute with every other thread's steps, and so to need no step of their own.
//!
//! A `cas` that fails, and a write of what the cell holds already, count as reads.
//!
//! Nothing is analysed. A read is merged on one of two guesses, and each write that the search meets is held against the
//! guesses that were relied on. Up to the first write that refutes one, the merged system has all that the plain one
//! has, so the search does meet that write. It then starts again without that guess.
//!
//! - *Stable*: no other thread overwrites this kind of value in this variable or field. That covers a list's `head`, a
//!   mark that is never taken back, a link that is set once, and a single writer's own cell.
//! - *Claimed*: no other thread changes this very cell before the reader's next step, as where the reader holds a lock.
//!   The claim stays on the reader's stack until then.

use super::interpreter::{Interpreter, Registers};
use super::memory::Place;
use super::releases::Releases;
use super::thread::{self, FLAGS};
use crate::base::storage::{Word, mix};
use crate::machine::code::{Access, Root};
use crate::machine::value::{Kind, Value, Values};
use rustc_hash::FxHashMap;

const MOST_CLAIMS: usize = 6;
/// A claim is the node or `null`, the offset from there, and the number of its guess.
const CLAIM_WORDS: usize = 3;
const LONGEST_CLASSIFIED_LIST: usize = 4;

/// A variable, with all its cells, or a field, in all nodes.
pub(super) type Location = u64;

/// Who has been seen to overwrite a kind of value in a variable or field.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Writers {
    #[default]
    None,
    /// Each cell has one: the thread whose number is the cell's index less this.
    Own(i64),
    Any,
}

#[derive(Clone, Copy, Debug, Default)]
struct Stability {
    writers: Writers,
    is_relied_on: bool,
}

/// The guesses, and what has refuted them. It outlives the searches that it makes start again.
#[derive(Debug, Default)]
pub(crate) struct Speculation {
    /// By the variable or field, and the kind of value.
    stable: FxHashMap<(Location, u64), Stability>,
    /// By the instruction and the kind of value: a position in `is_banned`.
    claims: FxHashMap<(usize, u64), usize>,
    is_banned: Vec<bool>,
    /// Whether threads keep their numbers, so that a cell can be one thread's own.
    has_owners: bool,
    pub(super) releases: Releases,
    /// Whether the search must start again, as when a guess that it relied on has been refuted.
    pub is_outdated: bool,
}

impl Speculation {
    pub fn restart(&mut self, has_owners: bool, may_hide_spins: bool) {
        self.releases.may_hide_spins = may_hide_spins;
        self.stable.values_mut().for_each(|stability| stability.is_relied_on = false);
        (self.has_owners, self.is_outdated) = (has_owners, false);
    }

    fn ban(&mut self, guess: Value) {
        (self.is_banned[guess.payload()], self.is_outdated) = (true, true);
    }

    /// Holds a step that turns `before` into `after` against the claims of another thread.
    #[inline]
    pub(super) fn check_claims(&mut self, words: &[Value], before: &[Value], after: &[Value]) {
        for &[base, offset, guess] in claims(words).as_chunks::<CLAIM_WORDS>().0 {
            let at = if base.is_node() { base.payload() } else { 0 } + offset.payload();
            if before[at] != after[at] {
                self.ban(guess);
            }
        }
    }

    /// Bans the claims that would make more states: those of an idle thread, and on nodes that it has let go.
    pub(super) fn check_worth(&mut self, words: &[Value], values: &Values) {
        let (claims, mut held) = (claims(words), Vec::new());
        if !claims.is_empty() {
            words[..words.len() - claims.len()].iter().for_each(|word| values.collect_nodes(*word, &mut held));
        }
        for &[base, _, guess] in claims.as_chunks::<CLAIM_WORDS>().0 {
            if thread::is_idle(words) || base.is_node() && !held.contains(&base) {
                self.ban(guess);
            }
        }
    }
}

#[inline]
pub(super) fn claims(words: &[Value]) -> &[Value] {
    &words[words.len() - CLAIM_WORDS * (words[FLAGS].payload() & thread::CLAIM_COUNT)..]
}

/// Takes the claims of the last step off the thread's stack.
pub(super) fn drop_claims(words: &mut Vec<Value>) {
    words.truncate(words.len() - claims(words).len());
    words[FLAGS] = Value::small(words[FLAGS].payload() & !thread::CLAIM_COUNT);
}

pub(super) fn push_claims(words: &mut Vec<Value>, claims: &[Value]) {
    words.extend_from_slice(claims);
    words[FLAGS] = Value::small(words[FLAGS].payload() | (claims.len() / CLAIM_WORDS));
}

/// What kind of value it is. No renaming of nodes or data changes that, and there are few kinds.
fn kind_of(value: Value, values: &Values, is_outermost: bool) -> u64 {
    match values.kind(value) {
        // Zero often says that a cell has yet to be set.
        Kind::Int(0) => 5,
        Kind::Int(_) | Kind::Datum => 1,
        Kind::Node => 2,
        Kind::Atom(_) => u64::from(value.bits()) << 8,
        Kind::List(elements) if is_outermost && elements.len() <= LONGEST_CLASSIFIED_LIST => {
            elements.iter().fold(3, |kind, element| mix(kind ^ kind_of(*element, values, false)))
        }
        Kind::List(_) | Kind::Set(_) => 4,
    }
}

impl Interpreter<'_, '_> {
    pub(super) fn location(&self, root: Root, at: &Registers) -> Location {
        match root {
            Root::Field { name, .. } => 1 << 32 | u64::from(name.bits()),
            Root::Cell(offset) | Root::Element { offset, .. } | Root::Array { offset, .. } => {
                (self.program.instances[at.instance].cells + offset).into()
            }
            Root::Slot(_) | Root::Local(_) => u64::MAX,
        }
    }

    /// The location of a cell, and who would own the cell if the running thread wrote it.
    fn ownership(&self, root: Root, cell: usize, at: &Registers) -> (Location, Writers) {
        let (location, me) = (self.location(root, at), self.me.unwrap_or(0) as i64);
        let has_owner =
            !matches!(root, Root::Field { .. }) && self.speculation.as_ref().is_some_and(|it| it.has_owners);
        (location, if has_owner { Writers::Own(cell as i64 - location as i64 - me) } else { Writers::Any })
    }

    /// Whether the access, which is next, leaves its cell as it is, and is guessed to commute.
    pub(super) fn is_guessed_quiet(&mut self, root: Root, access: Access, at: &Registers) -> bool {
        let operands = self.words.len() - access.operands();
        let Ok((Place::Cell { at: cell, .. }, first)) = self.place(root, operands, at) else { return false };
        let value = self.memory[cell];
        let changes_nothing = match access {
            Access::Read => true,
            Access::Cas => value != self.words[operands],
            Access::Write | Access::Swap => value == self.words[operands],
            Access::Faa => false,
        };
        if !changes_nothing {
            return false;
        }
        let ((location, own), kind) = (self.ownership(root, cell, at), kind_of(value, self.values, true));
        let Some(speculation) = &mut self.speculation else { return false };
        let stability = speculation.stable.entry((location, kind)).or_default();
        if stability.writers == Writers::None || stability.writers == own && own != Writers::Any {
            stability.is_relied_on = true;
            return true;
        }
        let guess = *speculation.claims.entry((at.pc, kind)).or_insert(speculation.is_banned.len());
        speculation.is_banned.resize(speculation.claims.len(), false);
        let may_claim = !speculation.is_banned[guess] && self.claims.len() < MOST_CLAIMS * CLAIM_WORDS;
        if may_claim {
            let base = if matches!(root, Root::Field { .. }) { self.words[first] } else { Value::NULL };
            let offset = cell - if base.is_node() { base.payload() } else { 0 };
            self.claims.extend([base, Value::small(offset), Value::small(guess)]);
        }
        may_claim
    }

    /// Notes that `place` is about to be overwritten with `value`.
    pub(super) fn note_overwrite(&mut self, root: Root, place: Place, value: Value, at: &Registers) {
        let cells = match place {
            Place::Cell { at, published: true } if self.memory[at] != value => at..at + 1,
            Place::Cells { first, length } => first..first + length,
            _ => return,
        };
        for cell in cells {
            let ((location, own), kind) =
                (self.ownership(root, cell, at), kind_of(self.memory[cell], self.values, true));
            let Some(speculation) = &mut self.speculation else { return };
            let stability = speculation.stable.entry((location, kind)).or_default();
            let writers =
                if stability.writers == Writers::None || stability.writers == own { own } else { Writers::Any };
            speculation.is_outdated |=
                std::mem::replace(&mut stability.writers, writers) != writers && stability.is_relied_on;
        }
    }
}

#[cfg(test)]
impl Speculation {
    /// For each kind of guess: its name, whether the last search relied on one, and whether one was given up.
    pub fn account(&self) -> [(&'static str, bool, bool); 3] {
        let stable = || self.stable.values();
        [
            ("stable", stable().any(|it| it.is_relied_on), stable().any(|it| it.writers == Writers::Any)),
            ("claim", self.is_banned.contains(&false), self.is_banned.contains(&true)),
            ("release", !self.releases.guesses.is_empty(), !self.releases.banned.is_empty()),
        ]
    }
}
