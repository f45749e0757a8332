//! A student's work, in the browser's storage: one record for each exercise.

use crate::{library, storage};
use serde::{Deserialize, Serialize};

const VERSION: u32 = 1;
const SHIPPED: &str = "exercise.";
const HANDED: &str = "handed.";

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

fn read(key: &str) -> Option<Record> {
    storage::from_json::<Record>(&storage::read(key)?).filter(|record| record.version == VERSION)
}

/// The id and the text of each exercise that came in a link, and was worked on.
pub fn handed() -> Vec<(String, String)> {
    let with_text = |id: String| read(&format!("{HANDED}{id}")).map(|record| (id, record.exercise));
    storage::keys_after(HANDED).into_iter().filter_map(with_text).collect()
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

    pub fn load(&self) -> Option<Progress> {
        read(&self.key).map(|record| record.progress)
    }

    /// Returns the cause if saving failed. A record of another version is left as it is.
    pub fn save(&self, progress: Progress) -> Option<&'static str> {
        if storage::read(&self.key).is_some() && read(&self.key).is_none() {
            return Some("it would replace work that this version of Lockstep cannot read");
        }
        let record = Record { version: VERSION, exercise: self.exercise.clone(), progress };
        storage::write(&self.key, &storage::to_json(&record)).err().map(|fault| match fault {
            storage::Fault::Blocked => "the browser blocks storage",
            storage::Fault::Full => "the browser’s storage is full",
        })
    }
}
