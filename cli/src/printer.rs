//! Prints a model's results in source order as they come, or as JSON at the end.

use crate::arguments::Reporting;
use crate::failure::{Failure, Status};
use crate::files::Source;
use crate::json::{self, CheckResult};
use crate::output;
use lockstep_engine::base::budget::Exhausted;
use lockstep_engine::explain::{distinct_headline, explain};
use lockstep_engine::{Model, Report};
use std::collections::{BTreeMap, VecDeque};
use std::sync::{Mutex, MutexGuard, PoisonError};

struct Results {
    reports: BTreeMap<usize, Report>,
    unprinted: VecDeque<usize>,
}

/// The watchdog shares it, to finish the output if it must end the command.
pub struct Printer {
    source: Source,
    model: Model,
    reporting: Reporting,
    results: Mutex<Results>,
}

impl Printer {
    pub fn new(source: &Source, model: &Model, reporting: Reporting, indices: &[usize]) -> Printer {
        let results = Results { reports: BTreeMap::new(), unprinted: indices.iter().copied().collect() };
        Printer { source: source.clone(), model: model.clone(), reporting, results: Mutex::new(results) }
    }

    fn results(&self) -> MutexGuard<'_, Results> {
        self.results.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Prints every result whose turn has come. A second report of the same check is ignored.
    pub fn add(&self, index: usize, report: Report) -> Result<(), Failure> {
        let Results { reports, unprinted } = &mut *self.results();
        reports.entry(index).or_insert(report);
        while let Some((index, report)) = unprinted.front().and_then(|next| reports.get_key_value(next)) {
            unprinted.pop_front();
            show(&self.source, &self.model, *index, report, &self.reporting)?;
        }
        Ok(())
    }

    /// Concludes, with `unknown` for the checks that have no result yet.
    pub fn give_up(&self, exhausted: Exhausted) -> Result<Status, Failure> {
        let missing = self.results().unprinted.clone();
        missing
            .into_iter()
            .try_for_each(|index| self.add(index, Report::unknown("The result is unknown", exhausted)))?;
        self.conclude()
    }

    pub fn conclude(&self) -> Result<Status, Failure> {
        let (model, reports) = (&self.model, &self.results().reports);
        if self.reporting.json {
            let checks =
                reports.iter().map(|(index, report)| CheckResult::new(report, Some((model, *index)))).collect();
            json::print(&json::Checks::new(checks, model.warnings(), model.source()))?;
        }
        let statuses =
            reports.iter().map(|(index, report)| Status::of(report, model.checks()[*index].expect.as_deref()));
        Ok(statuses.max().unwrap_or(Status::Success))
    }

    pub fn take_reports(&self) -> impl Iterator<Item = (usize, Report)> + use<> {
        std::mem::take(&mut self.results().reports).into_iter()
    }
}

/// Prints a run-time error, and without `--json` the result.
pub fn show(
    source: &Source,
    model: &Model,
    index: usize,
    report: &Report,
    reporting: &Reporting,
) -> Result<(), Failure> {
    source.diagnose(report.error.as_slice());
    if reporting.json {
        return Ok(());
    }
    let info = &model.checks()[index];
    let explanation = if reporting.explains(report, info.expect.as_deref()) {
        explain(model, index, report).to_text_within(output::width(), output::row_width())
    } else {
        String::new()
    };
    Ok(output::result(
        &format!("check {}, line {}: {}", index + 1, info.line, info.text),
        &Report { headline: distinct_headline(model.checks(), index, report), ..report.clone() },
        info.expect.as_deref(),
        &explanation,
    )?)
}
