//! Bounds on a search, and its reports of progress.

use serde::{Deserialize, Serialize};

/// What a search may use. Time is the caller's to watch, through [`Watcher`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Budget {
    /// The most states, or pairs of states, that one search may store.
    pub max_states: u64,
    /// The most memory that the tables of the searches on this thread may take.
    pub max_bytes: u64,
}

impl Default for Budget {
    fn default() -> Budget {
        Budget { max_states: u64::MAX, max_bytes: 2 << 30 }
    }
}

/// How far a search has come.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Progress {
    /// The most states, or pairs of states, stored so far.
    pub states: u64,
    /// The most memory that the tables were seen to take.
    pub bytes: u64,
}

/// Called every few milliseconds of work. It returns whether to go on; `false` counts as a timeout.
pub type Watcher<'a> = &'a mut dyn FnMut(Progress) -> bool;

/// The bound that ended a search.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Exhausted {
    /// [`Budget::max_states`] was passed.
    States,
    /// [`Budget::max_bytes`] was passed.
    Memory,
    /// The [`Watcher`] said to stop.
    Time,
}

impl std::fmt::Display for Exhausted {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str(match self {
            Exhausted::States => "the budget of states ran out",
            Exhausted::Memory => "the budget of memory ran out",
            Exhausted::Time => "the time ran out",
        })
    }
}

impl std::error::Error for Exhausted {}

/// Tables index their words with 32 bits, so no budget may let one pass 16 GiB.
const MOST_BYTES: u64 = 14 << 30;
const WORK_BETWEEN_REPORTS: u32 = 2048;

/// Holds a search to its budget.
pub(crate) struct Meter<'a> {
    budget: Budget,
    watcher: Watcher<'a>,
    until_report: u32,
    /// How many more times the search may go on after the watcher has said to stop, to write down a result.
    grace: u32,
    /// The ticks that an attempt has left: see [`crate::machine::lts::Context::attempt`].
    pub allowance: u64,
    /// The ticks so far, as of the last report.
    pub spent: u64,
    /// The most that any phase has stored.
    pub peak: Progress,
}

impl<'a> Meter<'a> {
    pub fn new(budget: &Budget, watcher: Watcher<'a>) -> Meter<'a> {
        let budget = Budget { max_bytes: budget.max_bytes.min(MOST_BYTES), ..*budget };
        Meter {
            budget,
            watcher,
            until_report: WORK_BETWEEN_REPORTS,
            grace: 0,
            allowance: u64::MAX,
            spent: 0,
            peak: Progress::default(),
        }
    }

    /// How many entries of `size` bytes a cache may hold, so that caches never crowd out the search.
    pub fn cache_entries(&self, size: usize, wanted: usize) -> usize {
        wanted.min((self.budget.max_bytes / 24) as usize / size)
    }

    /// Leaves a moment for writing down a result that was found just as the time ran out.
    pub fn allow_grace(&mut self) {
        self.grace = 32;
    }

    /// Whether `bytes` more would fit.
    pub fn afford(&mut self, bytes: usize) -> Result<(), Exhausted> {
        let _planned = crate::base::storage::Charge::new(bytes);
        self.report()
    }

    /// Accounts for about a microsecond of work.
    #[inline]
    pub fn tick(&mut self) -> Result<(), Exhausted> {
        self.work(1)
    }

    #[inline]
    pub fn work(&mut self, ticks: usize) -> Result<(), Exhausted> {
        if ticks < self.until_report as usize {
            self.until_report -= ticks as u32;
            return Ok(());
        }
        let spent = ticks as u64 + u64::from(WORK_BETWEEN_REPORTS - self.until_report);
        self.spent += spent;
        self.allowance = self.allowance.checked_sub(spent).ok_or(Exhausted::States)?;
        self.report()
    }

    /// Counts the states of an earlier search whose answer serves again. They cost nothing of the budget.
    pub(crate) fn reuse(&mut self, states: u64) {
        self.peak.states = self.peak.states.max(states);
    }

    /// A tick, by a search that has stored `states` states.
    #[inline]
    pub fn stored(&mut self, states: u32) -> Result<(), Exhausted> {
        self.peak.states = self.peak.states.max(u64::from(states));
        if u64::from(states) > self.budget.max_states {
            return Err(Exhausted::States);
        }
        self.tick()
    }

    #[cold]
    pub fn report(&mut self) -> Result<(), Exhausted> {
        self.until_report = WORK_BETWEEN_REPORTS;
        let bytes = crate::base::storage::bytes_in_use();
        self.peak.bytes = self.peak.bytes.max(bytes);
        if bytes > self.budget.max_bytes {
            return Err(Exhausted::Memory);
        }
        if !(self.watcher)(self.peak) {
            self.grace = self.grace.checked_sub(1).ok_or(Exhausted::Time)?;
        }
        Ok(())
    }
}
