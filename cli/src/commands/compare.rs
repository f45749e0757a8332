//! `lockstep compare`

use crate::arguments::Compare;
use crate::failure::{Failure, Status};
use crate::json::{self, CheckResult};
use crate::limits::Limits;
use crate::{files, output, watchdog};
use lockstep_engine::explain::explain_systems;
use lockstep_engine::formats::aut;
use lockstep_engine::machine::lts::Explicit;
use lockstep_engine::{Named, Report};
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
    let [left, right] = read(arguments, &limits)?;
    let (relation, options) = (arguments.relation.into(), arguments.reporting.options());
    let report =
        lockstep_engine::compare([&left, &right], relation, options, &limits.budget, &mut limits.watcher("comparing"));
    let explanation = arguments.reporting.explains(&report, None).then(|| {
        explain_systems([&left, &right], relation, &report).to_text_within(output::width(), output::row_width())
    });
    Ok((report, explanation.unwrap_or_default()))
}

fn read(arguments: &Compare, limits: &Limits) -> Result<[Named; 2], Failure> {
    let reading = aut::Reading {
        dialect: arguments.dialect.map(Into::into),
        labels: aut::Options { tau: arguments.tau.clone(), hide: arguments.hide.clone() },
        hide_actions: arguments.hide_action.iter().map(|name| name.trim().to_owned()).collect(),
    };
    let left = files::read_aut(&arguments.left, &reading.options(), limits, 0)?;
    let right =
        files::read_aut(&arguments.right, &reading.options(), limits, size_of_val(left.transitions.as_slice()))?;
    warnings(&reading, [&left, &right]).iter().for_each(|warning| output::complain("warning", warning));
    Ok([(&arguments.left, left), (&arguments.right, right)].map(|(path, mut system)| {
        reading.settle(&mut system);
        Named { name: path.display().to_string(), system: Arc::new(system) }
    }))
}

/// The flags that match nothing, and what a dialect would change.
fn warnings(reading: &aut::Reading, systems: [&Explicit; 2]) -> Vec<String> {
    let lacks_label = |label: &&String| !systems.iter().any(|system| reading.has_label(system, label));
    let has_action = |name: &str| systems.iter().any(|system| reading.has_action(system, name));
    let labels = reading.labels.hide.iter().filter(lacks_label).map(|label| {
        let advice = match has_action(label) {
            true => format!("`--hide-action {label}` hides it with any arguments"),
            false => "labels are compared as whole texts".to_owned(),
        };
        format!("neither file has the label `{label}` to hide; {advice}")
    });
    let tau = (reading.labels.tau.iter().filter(lacks_label))
        .map(|label| format!("neither file has the label `{label}`, so `--tau` hides nothing"));
    let actions = (reading.hide_actions.iter().filter(|name| !has_action(name)))
        .map(|name| format!("neither file has an action `{name}` to hide"));
    let doubts =
        reading.doubts(&systems).into_iter().map(|doubt| format!("{doubt}; choose with `--dialect cadp|mcrl2`"));
    labels.chain(tau).chain(actions).chain(doubts).collect()
}
