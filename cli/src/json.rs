//! Results as JSON.

use crate::failure::Failure;
use lockstep_engine::base::diagnostic::{LineIndex, Severity, Span};
use lockstep_engine::check::evidence::{MarkProblem, Scheduler, Segment};
use lockstep_engine::check::history::Judgement;
use lockstep_engine::check::run::Run;
use lockstep_engine::{Diagnostic, Evidence, Model, Move, Report, Side, Verdict};
use serde::Serialize;
use serde_json::value::RawValue;

/// What `check` prints.
#[derive(Serialize)]
pub struct Checks<'r> {
    checks: Vec<CheckResult<'r>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    diagnostics: Vec<Fault<'r>>,
}

impl<'r> Checks<'r> {
    pub fn new(checks: Vec<CheckResult<'r>>, diagnostics: &'r [Diagnostic], source: &str) -> Checks<'r> {
        let lines = LineIndex::new(source);
        Checks { checks, diagnostics: diagnostics.iter().map(|diagnostic| Fault::new(diagnostic, &lines)).collect() }
    }
}

#[derive(Serialize)]
pub struct CheckResult<'r> {
    verdict: Verdict,
    #[serde(skip_serializing_if = "Option::is_none")]
    value: Option<&'r str>,
    #[serde(flatten)]
    check: Option<Check<'r>>,
    headline: &'r str,
    notes: &'r [String],
    states: u64,
    bytes: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<Fault<'r>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    witness: Option<Witness<'r>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    scheduler: Option<&'r Scheduler>,
}

#[derive(Serialize)]
struct Check<'r> {
    check: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    title: Option<&'r str>,
    line: Option<u32>,
    scope: &'r str,
    expect: Option<&'r str>,
    as_expected: Option<bool>,
}

#[derive(Serialize)]
pub struct Fault<'r> {
    severity: Severity,
    message: &'r str,
    line: Option<u32>,
    help: Option<&'r str>,
}

#[derive(Serialize)]
#[serde(untagged)]
enum Witness<'r> {
    Trace { trace: &'r [String], allowed: &'r [String], steps: Vec<Step> },
    Tree { tree: Box<RawValue>, starts: &'r [u32], segments: &'r [Segment] },
    Mark { problem: &'r MarkProblem, steps: Vec<Step> },
    Fault { side: Side, steps: Vec<Step> },
    NoPartner { executions: Vec<Vec<Step>> },
    Lasso { steps: Vec<Step>, r#loop: Vec<Step>, starves: u32 },
    History { history: &'r Judgement, steps: Vec<Step> },
    LongestCall { steps: Vec<Step>, called_at: u32 },
}

#[derive(Serialize)]
struct Step {
    #[serde(flatten)]
    step: Move,
    #[serde(flatten)]
    described: Option<Described>,
}

#[derive(Serialize)]
struct Described {
    text: String,
    line: u32,
    #[serde(skip_serializing_if = "Option::is_none")]
    label: Option<String>,
    action: Option<String>,
}

impl<'r> Fault<'r> {
    pub fn new(diagnostic: &'r Diagnostic, lines: &LineIndex) -> Fault<'r> {
        let line = (diagnostic.span != Span::default()).then(|| lines.line(diagnostic.span.start));
        Fault { severity: diagnostic.severity, message: &diagnostic.message, line, help: diagnostic.help.as_deref() }
    }
}

impl<'r> CheckResult<'r> {
    /// For a check that stands in no text that the user has.
    pub fn without_line(self) -> CheckResult<'r> {
        CheckResult { check: self.check.map(|check| Check { line: None, ..check }), ..self }
    }

    /// `origin` is the model and the position of the check; two `.aut` files have none.
    pub fn new(report: &'r Report, origin: Option<(&'r Model, usize)>) -> CheckResult<'r> {
        let steps = |side: Side, moves: &[Move]| {
            let run = origin.and_then(|(model, index)| Run::new(model, index, side).ok());
            let mut taken = run.map_or(Vec::new(), |mut run| run.replay(moves)).into_iter();
            let mut describe = || {
                taken.next().map(|step| Described {
                    text: step.text,
                    line: step.line,
                    label: step.label,
                    action: step.action,
                })
            };
            moves.iter().map(|step| Step { step: *step, described: describe() }).collect()
        };
        let witness = match &report.evidence {
            Evidence::MissingTrace(missing) => Some(Witness::Trace {
                trace: &missing.trace,
                allowed: &missing.allowed,
                steps: steps(Side::Left, &missing.moves),
            }),
            Evidence::Tree(tree) => {
                let nested = RawValue::from_string(tree.to_json(|text| serde_json::Value::from(text).to_string()));
                nested.ok().map(|nested| Witness::Tree { tree: nested, starts: &tree.starts, segments: &tree.segments })
            }
            Evidence::WrongMark(wrong) => {
                Some(Witness::Mark { problem: &wrong.problem, steps: steps(Side::Left, &wrong.moves) })
            }
            Evidence::Fault { side, moves } => Some(Witness::Fault { side: *side, steps: steps(*side, moves) }),
            Evidence::NoPartner { executions } => Some(Witness::NoPartner {
                executions: executions.iter().map(|moves| steps(Side::Left, moves)).collect(),
            }),
            Evidence::Lasso(lasso) => {
                let mut steps: Vec<Step> = steps(Side::Left, &[&lasso.way_in[..], &lasso.round].concat());
                Some(Witness::Lasso { r#loop: steps.split_off(lasso.way_in.len()), steps, starves: lasso.starves })
            }
            Evidence::LongestCall(call) => {
                Some(Witness::LongestCall { steps: steps(Side::Left, &call.moves), called_at: call.called_at })
            }
            Evidence::History(history) => Some(Witness::History { history, steps: steps(Side::Left, &history.moves) }),
            Evidence::None | Evidence::Simulation | Evidence::Scheduler(_) => None,
        };
        let check = |(model, index): (&'r Model, usize)| {
            let (info, check, title) =
                (&model.checks()[index], model.claim(index).unwrap_or_default(), model.title(index));
            let expect = info.expect.as_deref();
            Check { check, title, line: Some(info.line), scope: &info.scope, expect, as_expected: report.meets(expect) }
        };
        CheckResult {
            verdict: report.verdict,
            value: report.value.as_deref(),
            check: origin.map(check),
            headline: &report.headline,
            notes: &report.notes,
            states: report.states,
            bytes: report.bytes,
            error: report
                .error
                .as_ref()
                .map(|error| Fault::new(error, &LineIndex::new(origin.map_or("", |(model, _)| model.source())))),
            witness,
            scheduler: if let Evidence::Scheduler(scheduler) = &report.evidence { Some(scheduler) } else { None },
        }
    }
}

/// Prints one line.
pub fn print(document: &impl Serialize) -> Result<(), Failure> {
    use std::io::Write;
    let mut out = std::io::BufWriter::new(std::io::stdout().lock());
    serde_json::to_writer(&mut out, document).map_err(std::io::Error::from)?;
    Ok(writeln!(out).and_then(|()| out.flush())?)
}
