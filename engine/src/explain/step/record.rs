//! An execution with its states, to be copied out.

use crate::check::run::{Run, Step, StepKind};
use crate::explain::board::named_values;
use crate::explain::timeline::Event;
use serde::Serialize;
use std::collections::BTreeMap;
use std::fmt;

/// Once this many values are listed, later steps go without their state.
const MOST_VALUES: usize = 500_000;

/// It displays as plain text, and serializes as the documented JSON.
#[derive(Clone, Debug, Serialize)]
pub struct Record {
    pub version: u32,
    pub check: String,
    pub system: String,
    pub initial: BTreeMap<String, String>,
    pub steps: Vec<Entry>,
}

#[derive(Clone, Debug, Serialize)]
pub struct Entry {
    pub thread: u32,
    pub choice: u32,
    pub kind: StepKind,
    pub line: u32,
    pub text: String,
    pub action: Option<String>,
    pub error: Option<String>,
    /// The state after the step.
    pub state: Option<BTreeMap<String, String>>,
    #[serde(skip)]
    summary: String,
}

impl Record {
    pub(super) fn new(check: &str, system: &str, mut run: Run, steps: &[Step]) -> Record {
        let state = |run: &Run| BTreeMap::from_iter(named_values(&run.snapshot()));
        let (initial, mut listed) = (state(&run), 0);
        let entry = |step: &Step| {
            let state = (run.take(step.step).is_ok() && listed < MOST_VALUES).then(|| state(&run));
            listed += state.as_ref().map_or(0, BTreeMap::len);
            Entry {
                thread: step.step.thread,
                choice: step.step.choice,
                kind: step.kind,
                line: step.line,
                text: step.text.clone(),
                action: step.action.clone(),
                error: step.fault.as_ref().map(|fault| fault.message.clone()),
                state,
                summary: Event::from(step).with_thread(),
            }
        };
        let steps = steps.iter().map(entry).collect();
        Record { version: 1, check: check.to_owned(), system: system.to_owned(), initial, steps }
    }
}

impl fmt::Display for Record {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let line = |state: &BTreeMap<String, String>| {
            state.iter().map(|(name, value)| format!("{name} = {value}")).collect::<Vec<_>>().join(", ")
        };
        writeln!(out, "An execution of {} (check {})\n      {}", self.system, self.check, line(&self.initial))?;
        for (number, entry) in (1..).zip(&self.steps) {
            writeln!(out, "{number:>4}  {}", entry.summary)?;
            if let Some(state) = &entry.state {
                writeln!(out, "      {}", line(state))?;
            }
        }
        Ok(())
    }
}
