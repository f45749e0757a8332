//! `lockstep compare`

use crate::arguments::Compare;
use crate::failure::{Failure, Status};
use crate::json::{self, CheckResult};
use crate::limits::Limits;
use crate::{files, output, watchdog};
use lockstep_engine::explain::explain_systems;
use lockstep_engine::formats::aut;
use lockstep_engine::{Named, Report};
use std::path::Path;
use std::sync::Arc;

pub fn run(arguments: &Compare) -> Result<Status, Failure> {
    let (as_json, label) =
        (arguments.reporting.json, format!("{} against {}", arguments.left.display(), arguments.right.display()));
    let print = move |report: &Report, explanation: &str| {
        if as_json {
            json::print(&CheckResult::new(report, None))?
        } else {
            output::result(&label, report, None, explanation)?
        }
        Ok(Status::of(report, None))
    };
    let print_unknown = print.clone();
    let give_up = move |exhausted| print_unknown(&Report::unknown("The result is unknown", exhausted), "");
    watchdog::on_overrun(give_up.clone());
    let decided = decide(arguments);
    watchdog::disarm();
    match decided {
        Ok((report, explanation)) => print(&report, &explanation),
        Err(Failure::Exhausted(exhausted)) => give_up(exhausted),
        Err(failure) => Err(failure),
    }
}

/// The report, and its explanation if that is wanted.
fn decide(arguments: &Compare) -> Result<(Report, String), Failure> {
    let limits = Limits::start(&arguments.bounds);
    let options = aut::Options { tau: arguments.tau.clone(), hide: arguments.hide.clone() };
    let read = |path: &Path, used_bytes: usize| {
        let system = Arc::new(files::read_aut(path, &options, &limits, used_bytes)?);
        Ok::<_, Failure>(Named { name: path.display().to_string(), system })
    };
    let left = read(&arguments.left, 0)?;
    let right = read(&arguments.right, size_of_val(left.system.transitions.as_slice()))?;
    for label in
        arguments.hide.iter().filter(|label| [&left, &right].iter().all(|side| !side.system.labels.contains(label)))
    {
        output::complain(
            "warning",
            &format!("neither file has the label `{label}` to hide; labels are compared as whole texts"),
        );
    }
    let (relation, options) = (arguments.relation.into(), arguments.reporting.options());
    let report =
        lockstep_engine::compare([&left, &right], relation, options, &limits.budget, &mut limits.watcher("comparing"));
    let explanation = arguments.reporting.explains(&report, None).then(|| {
        explain_systems([&left, &right], relation, &report).to_text_within(output::width(), output::row_width())
    });
    Ok((report, explanation.unwrap_or_default()))
}
