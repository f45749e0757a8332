//! `lockstep examine`

use crate::arguments::Examine;
use crate::failure::{Failure, Status};
use crate::json::{self, CheckResult};
use crate::limits::Limits;
use crate::{files, output};
use lockstep_engine::check::examine::{Examination, Finding, Findings};
use lockstep_engine::explain::card::Card;
use lockstep_engine::{Model, Verdict};
use serde::{Serialize, Serializer};
use std::io::Write;
use std::time::{Duration, Instant};

/// The card is worked out again at most this often.
const BETWEEN_LOOKS: Duration = Duration::from_millis(100);
/// The share of the time that goes to checks. The rest is for ending the last one, and for printing.
const CHECKING_SHARE: f64 = 0.93;

#[derive(Serialize)]
struct Document<'d> {
    object: &'d str,
    specification: String,
    #[serde(serialize_with = "as_map")]
    findings: Vec<(String, CheckResult<'d>)>,
    #[serde(serialize_with = "as_map")]
    steps: Vec<(String, Vec<CheckResult<'d>>)>,
    /// The lines of fixed linearization points.
    points: Vec<u32>,
    notes: Vec<String>,
    model: &'d str,
}

fn as_map<S: Serializer>(entries: &[(String, impl Serialize)], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(entries.iter().map(|(key, value)| (key, value)))
}

pub fn run(arguments: &Examine) -> Result<Status, Failure> {
    let limits = Limits::start(&arguments.bounds(CHECKING_SHARE));
    let (source, model) = files::load(&arguments.model)?;
    let mut examination = Examination::new(&model, arguments.object.as_deref()).map_err(|fault| {
        source.diagnose(&[fault]);
        Failure::Diagnosed
    })?;
    let (mut news, mut looked) = (News::default(), Instant::now());
    while examination.advance(&limits.budget, &mut |_| limits.has_time()) {
        if !arguments.json && !arguments.only_model && looked.elapsed() > BETWEEN_LOOKS {
            news.tell(&Card::new(&examination.findings()))?;
            looked = Instant::now();
        }
        if !limits.has_time() {
            examination.end();
        }
    }
    news.clear()?;
    let findings = examination.findings();
    let text = format!("{}{}", model.source(), findings.addition);
    if arguments.json {
        print_json(&findings, &Model::compile(&text, model.overrides()).map_err(|_| Failure::Diagnosed)?)?;
    } else if arguments.only_model {
        output::print(&text)?;
    } else {
        write!(anstream::stdout().lock(), "{}", card_text(&Card::new(&findings)))?;
    }
    Ok(Status::Success)
}

fn card_text(card: &Card) -> String {
    let mut card = card.clone();
    let texts = card.lines.iter_mut().map(|line| &mut line.remark).chain(card.notes.iter_mut().map(|(note, _)| note));
    texts.for_each(|text| *text = output::harmless(text));
    card.to_text(output::painted)
}

/// `written` is the model with the decided findings, whose lines the results name.
fn print_json<'f>(findings: &'f Findings, written: &'f Model) -> Result<(), Failure> {
    let result = |finding: &'f Finding| {
        let claim = findings.model.checks().get(finding.check).map(|check| &check.text);
        let is_decided = matches!(finding.report.verdict, Verdict::Holds | Verdict::Fails);
        match written.checks().iter().rposition(|check| Some(&check.text) == claim).filter(|_| is_decided) {
            Some(check) => CheckResult::new(&finding.report, Some((written, check))),
            None => CheckResult::new(&finding.report, claim.map(|_| (&findings.model, finding.check))).without_line(),
        }
    };
    let mut points: Vec<u32> = findings.points.iter().map(|point| point.line).collect();
    points.dedup();
    json::print(&Document {
        object: &findings.object,
        specification: findings.specification.clone().unwrap_or(format!("atomic({})", findings.object)),
        findings: findings
            .verdicts
            .iter()
            .chain(&findings.weaker)
            .map(|it| (it.topic.words().replace(' ', "-"), result(it)))
            .collect(),
        steps: findings.steps.iter().map(|(method, all)| (method.clone(), all.iter().map(result).collect())).collect(),
        points,
        notes: Card::new(findings).notes.into_iter().map(|(note, _)| note).collect(),
        model: written.source(),
    })
}

/// Shows the findings as they come, on standard error: a terminal gets the card so far, and a pipe each new verdict.
#[derive(Default)]
struct News {
    lines_shown: usize,
    told: Vec<(Verdict, String)>,
}

impl News {
    fn tell(&mut self, card: &Card) -> std::io::Result<()> {
        let terminal = console::Term::stderr();
        if let Some((rows, columns)) = terminal.size_checked() {
            self.clear()?;
            for line in card_text(card).lines().take(usize::from(rows).saturating_sub(1)) {
                writeln!(anstream::stderr(), "{}", console::truncate_str(line, usize::from(columns) - 1, "…"))?;
                self.lines_shown += 1;
            }
            return Ok(());
        }
        for mark in card.lines.iter().flat_map(|line| &line.marks) {
            let news = (mark.verdict, mark.words.clone());
            if !matches!(mark.verdict, Verdict::Unknown | Verdict::Value) && !self.told.contains(&news) {
                let so_far = if mark.verdict == Verdict::Holds { " so far" } else { "" };
                writeln!(std::io::stderr(), "{}: {}{so_far}", mark.words, mark.verdict.as_str())?;
                self.told.push(news);
            }
        }
        Ok(())
    }

    fn clear(&mut self) -> std::io::Result<()> {
        match std::mem::take(&mut self.lines_shown) {
            0 => Ok(()),
            lines => console::Term::stderr().clear_last_lines(lines),
        }
    }
}
