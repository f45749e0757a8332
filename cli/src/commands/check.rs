//! `lockstep check`

use crate::arguments::Check;
use crate::failure::{Failure, Status};
use crate::files::{self, Source};
use crate::limits::Limits;
use crate::printer::Printer;
use crate::runner::Runner;
use crate::{json, output, watchdog};
use lockstep_engine::{Report, Verdict};
use std::collections::HashMap;
use std::sync::Arc;

/// Decided reports, by the fingerprints of their checks.
pub type Remembered = HashMap<String, Report>;

pub fn run(arguments: &Check) -> Result<Status, Failure> {
    check_source(arguments, &Source::read(&arguments.model.path)?, &mut Remembered::new(), &|| false)
}

/// Runs the checks that are not in `remembered`, and then replaces its contents with the results of this text.
pub fn check_source(
    arguments: &Check,
    source: &Source,
    remembered: &mut Remembered,
    is_cancelled: &(dyn Fn() -> bool + Sync),
) -> Result<Status, Failure> {
    let (limits, reporting) = (Limits::start(&arguments.bounds), &arguments.reporting);
    let model = match source.compile(&arguments.model.settings) {
        Ok(model) => model,
        Err(faults) if reporting.json => {
            json::print(&json::Checks::new(Vec::new(), &faults, &source.text))?;
            return Err(Failure::Diagnosed);
        }
        Err(_) => return Err(Failure::Diagnosed),
    };
    let only = arguments.check.map(|number| files::check_index(&model, number)).transpose()?;
    if model.checks().is_empty() {
        output::complain(
            "warning",
            &format!(
                "{} has no checks: try `lockstep examine`, or add one such as `check A is linearizable under W`",
                source.name
            ),
        );
    }
    if !arguments.grow.is_empty() {
        return super::grow::run(arguments, source, &model, only, &limits);
    }
    let indices: Vec<usize> =
        (0..model.checks().len()).filter(|index| only.is_none_or(|only| only == *index)).collect();
    let jobs = arguments.jobs.or(std::thread::available_parallelism().ok()).map_or(1, usize::from);
    let runner = Runner { model: &model, options: reporting.options(), limits: &limits, jobs, is_cancelled };
    let printer = Arc::new(Printer::new(source, &model, *reporting, &indices));
    let unfinished = printer.clone();
    watchdog::on_overrun(move |exhausted| unfinished.give_up(exhausted));
    let mut waiting = Vec::new();
    for index in indices {
        match remembered.get(&model.checks()[index].fingerprint) {
            Some(report) => printer.add(index, report.clone())?,
            None => waiting.push(index),
        }
    }
    runner.run(waiting, &|index, report| {
        if is_cancelled() { Ok(()) } else { limits.aside(|| printer.add(index, report)) }
    })?;
    watchdog::disarm();
    drop(limits);
    let status = if is_cancelled() { Status::Unknown } else { printer.conclude()? };
    let decided =
        printer.take_reports().filter(|(_, report)| !matches!(report.verdict, Verdict::Unknown | Verdict::Error));
    *remembered = decided.map(|(index, report)| (model.checks()[index].fingerprint.clone(), report)).collect();
    Ok(status)
}
