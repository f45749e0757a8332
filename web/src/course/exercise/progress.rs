//! A student's work, in the browser's storage: one record for each exercise.
//!
//! A tab never overwrites an answer that another tab has saved meanwhile. It goes on in a record of its own, a copy.
//!
//! Sites on one origin share its storage, so each keeps its records under its own path. Those of the first release have
//! no path. Any site reads them until it has a record of its own, and none changes them.

use crate::{library, route, storage};
use serde::{Deserialize, Serialize};
use std::collections::BTreeSet;

const VERSION: u32 = 1;
const SHIPPED: &str = "exercise.";
const HANDED: &str = "handed.";
/// The key of a copy is this, the key of the exercise, a slash and an id.
const COPY: &str = "copy.";

#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Progress {
    pub answer: String,
    /// Where Step was, for a schedule.
    pub position: String,
    /// How many are shown.
    pub hints: u32,
    /// Whether any answer has passed.
    pub solved: bool,
}

#[derive(Serialize, Deserialize)]
struct Record {
    version: u32,
    /// The text of an exercise that came in a link, and otherwise empty.
    exercise: String,
    progress: Progress,
}

/// `key` for this site alone.
fn own(key: &str) -> String {
    let site = route::site();
    let path = site.splitn(4, '/').nth(3).unwrap_or_default();
    format!("site:/{} {key}", path.strip_suffix("index.html").unwrap_or(path))
}

fn read(key: &str) -> Option<Record> {
    let json = storage::read(&own(key)).or_else(|| storage::read(key))?;
    storage::from_json::<Record>(&json).filter(|record| record.version == VERSION)
}

/// The id and the text of each exercise that came in a link, and was worked on.
pub fn handed() -> Vec<(String, String)> {
    let with_text = |id: String| read(&format!("{HANDED}{id}")).map(|record| (id, record.exercise));
    let ids = BTreeSet::from_iter([storage::keys_after(&own(HANDED)), storage::keys_after(HANDED)].concat());
    ids.into_iter().filter_map(with_text).collect()
}

/// Where the work on one exercise is kept.
#[derive(Clone)]
pub struct Slot {
    key: String,
    exercise: String,
}

impl Slot {
    pub fn shipped(name: &str) -> Slot {
        Slot { key: format!("{SHIPPED}{name}"), exercise: String::new() }
    }

    /// The slot is found by the exercise's whole text, so a link cannot reach the work on a different exercise.
    pub fn handed(text: &str) -> Slot {
        let id = handed().into_iter().find(|known| known.1 == text).map_or_else(library::new_id, |known| known.0);
        Slot { key: format!("{HANDED}{id}"), exercise: text.into() }
    }

    /// Tells this exercise from every other.
    pub fn name(&self) -> String {
        if self.exercise.is_empty() { self.key.clone() } else { self.exercise.clone() }
    }

    pub fn load(&self) -> Option<Progress> {
        read(&self.key).map(|record| record.progress)
    }

    fn write(&self, key: &str, progress: Progress) -> Result<(), &'static str> {
        let record = Record { version: VERSION, exercise: self.exercise.clone(), progress };
        storage::write(&own(key), &storage::to_json(&record)).map_err(|fault| match fault {
            storage::Fault::Blocked => "the browser blocks storage",
            storage::Fault::Full => "the browser’s storage is full",
        })
    }

    /// The key of the exercise's own record, and then those of its copies.
    fn keys(&self) -> Vec<String> {
        let start = format!("{COPY}{}/", self.key);
        let copies = storage::keys_after(&own(&start)).into_iter().map(|id| format!("{start}{id}"));
        std::iter::once(self.key.clone()).chain(copies).collect()
    }
}

/// One tab's hold on a slot.
pub struct Saver {
    slot: Slot,
    /// Of the record that this tab writes.
    key: String,
    /// What this tab last read there or wrote there.
    known: Option<Progress>,
}

impl Progress {
    fn is_same_work(&self, other: &Progress) -> bool {
        (&self.answer, &self.position) == (&other.answer, &other.position)
    }
}

impl Saver {
    pub fn new(slot: Slot) -> Saver {
        Saver { key: slot.key.clone(), known: slot.load(), slot }
    }

    /// The error is the cause, in words. A record of another version is left as it is.
    pub fn save(&mut self, progress: Progress) -> Result<(), &'static str> {
        let stored = read(&self.key).map(|record| record.progress);
        if storage::read(&own(&self.key)).is_some() && stored.is_none() {
            return Err("it would replace work that this version of Lockstep cannot read");
        }
        let is_ours = |stored: &Progress| self.known.iter().chain([&progress]).any(|ours| ours.is_same_work(stored));
        if stored.is_some_and(|stored| !is_ours(&stored)) {
            self.key = format!("{COPY}{}/{}", self.slot.key, library::new_id());
            self.known = None;
        }
        // The list of exercises reads only the exercise's own record, and a solution in any tab counts.
        let first = self.slot.load();
        let solved = progress.solved || first.as_ref().is_some_and(|first| first.solved);
        if let Some(first) = first.filter(|first| solved && !first.solved) {
            self.slot.write(&self.slot.key, Progress { solved, ..first })?;
        }
        self.slot.write(&self.key, Progress { solved, ..progress.clone() })?;
        self.known = Some(progress);
        Ok(())
    }

    /// The answers that other tabs have saved, with their keys.
    pub fn others(&self) -> Vec<(String, Progress)> {
        let keys = self.slot.keys().into_iter().filter(|key| *key != self.key);
        keys.filter_map(|key| read(&key).map(|record| (key, record.progress))).collect()
    }

    /// Goes on with the record at `key`, and leaves the present one as it is.
    pub fn switch_to(&mut self, key: String, progress: Progress) {
        (self.key, self.known) = (key, Some(progress));
    }

    /// Deletes another answer. If that is the exercise's own record, this tab's work takes its place.
    pub fn discard(&mut self, key: &str, ours: Progress) -> Result<(), &'static str> {
        if key != self.slot.key {
            storage::remove(&own(key));
            return Ok(());
        }
        let copy = std::mem::replace(&mut self.key, key.into());
        self.known = self.slot.load();
        self.save(ours).inspect(|()| storage::remove(&own(&copy)))
    }
}
