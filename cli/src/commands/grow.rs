//! `lockstep check --grow`

use crate::arguments::Check;
use crate::failure::{Failure, Status};
use crate::files::Source;
use crate::json::{self, CheckResult};
use crate::limits::Limits;
use crate::output;
use lockstep_engine::check::growth::{Case, End, Growth, Setting};
use lockstep_engine::{Model, Report, Verdict};
use serde::Serialize;
use std::collections::BTreeMap;

type Values<'v> = BTreeMap<&'v str, i64>;

#[derive(Serialize)]
struct Document<'d> {
    /// Each check's result in the last case that ran it.
    checks: Vec<CheckResult<'d>>,
    grow: Summary<'d>,
}

#[derive(Serialize)]
struct Summary<'d> {
    largest_held: Vec<Values<'d>>,
    stopped_at: Values<'d>,
    reason: &'static str,
    cases: Vec<Tried<'d>>,
}

#[derive(Serialize)]
struct Tried<'d> {
    constants: Values<'d>,
    verdict: Verdict,
    states: u64,
}

fn values(setting: &Setting) -> Values<'_> {
    setting.iter().map(|(name, value)| (name.as_str(), *value)).collect()
}

fn spelled(setting: &Setting) -> String {
    setting.iter().map(|(name, value)| format!("{name}={value}")).collect::<Vec<_>>().join(" ")
}

fn tried<'c>(case: &'c Case, end: Option<&End>) -> Tried<'c> {
    let verdict = match end {
        Some(End::Failed) => Verdict::Fails,
        Some(End::Unknown) => Verdict::Unknown,
        Some(End::Error) => Verdict::Error,
        _ => Verdict::Holds,
    };
    Tried {
        constants: values(&case.setting),
        verdict,
        states: case.results.iter().map(|(.., report)| report.states).sum(),
    }
}

pub fn run(
    arguments: &Check,
    source: &Source,
    model: &Model,
    only: Option<usize>,
    limits: &Limits,
) -> Result<Status, Failure> {
    let mut growth = Growth::new(model, &arguments.grow, arguments.reporting.options()).map_err(|fault| {
        source.diagnose(&[fault]);
        Failure::Diagnosed
    })?;
    if let Some(index) = only {
        growth = growth.only(index);
    }
    let mut cases: Vec<Case> = Vec::new();
    while cases.is_empty() || limits.has_time() {
        let Some(case) = growth.next_case(&limits.budget, &mut limits.watcher("raising the constants")) else { break };
        let Tried { verdict, states, .. } = tried(&case, growth.end());
        if !arguments.reporting.json {
            let line = format!(
                "{}: {} ({} states)\n",
                spelled(&case.setting),
                verdict.as_str(),
                lockstep_engine::base::words::grouped(states)
            );
            limits.aside(|| output::print(&line))?;
        }
        cases.push(case);
    }
    crate::watchdog::disarm();
    let mut latest: BTreeMap<usize, (&Setting, &Report)> = BTreeMap::new();
    cases.iter().for_each(|case| {
        latest.extend(case.results.iter().map(|(index, _, report)| (*index, (&case.setting, report))))
    });
    let compile = |setting: &Setting| {
        Model::compile(&source.text, &[model.overrides(), setting].concat()).map_err(|_| Failure::Diagnosed)
    };
    let results = latest
        .into_iter()
        .map(|(index, (setting, report))| Ok((compile(setting)?, index, report)))
        .collect::<Result<Vec<_>, Failure>>()?;
    let nothing = Setting::new();
    let last = cases.last().map_or(&nothing, |case| &case.setting);
    let (stopped_at, reason, sentence) = match growth.end() {
        Some(End::Failed) => (last, "fails", "a check fails"),
        Some(End::Error) => (last, "error", "a check reaches a run-time error"),
        Some(End::Unknown) | None => (last, "budget", "the budget ended"),
        Some(End::NothingToGrow) => (last, "no_effect", "nothing grows"),
        Some(End::MostCases) => (last, "most_cases", "no more cases are tried"),
        Some(End::Refused { setting, diagnostics }) => {
            limits.aside(|| source.diagnose(diagnostics));
            (setting, "refused", "the model does not compile")
        }
    };
    limits.aside(|| {
        output::print(if arguments.reporting.json { "" } else { "\n" })?;
        results.iter().try_for_each(|(model, index, report)| {
            crate::printer::show(source, model, *index, report, &arguments.reporting)
        })?;
        if arguments.reporting.json {
            let checks =
                results.iter().map(|(model, index, report)| CheckResult::new(report, Some((model, *index)))).collect();
            let cases = cases.iter().map(|case| tried(case, growth.end().filter(|_| case.setting == *last))).collect();
            let largest_held = growth.largest_held().iter().map(values).collect();
            return json::print(&Document {
                checks,
                grow: Summary { largest_held, stopped_at: values(stopped_at), reason, cases },
            });
        }
        if growth.end() == Some(&End::NothingToGrow) {
            return Ok(output::print(&format!("\n{}\n", growth.conclusion().replace('`', "")))?);
        }
        let held: Vec<String> = growth.largest_held().iter().map(spelled).collect();
        let held =
            if held.is_empty() { "No case held".to_owned() } else { format!("Largest that held: {}", held.join("; ")) };
        Ok(output::print(&format!("\n{held}.\nStopped at {}: {sentence}.\n", spelled(stopped_at)))?)
    })?;
    let statuses =
        results.iter().map(|(model, index, report)| Status::of(report, model.checks()[*index].expect.as_deref()));
    // If the time ran out between two cases, the result of the next one is unknown.
    Ok(statuses.chain(growth.end().is_none().then_some(Status::Unknown)).max().unwrap_or(Status::Success))
}
