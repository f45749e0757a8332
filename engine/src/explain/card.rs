//! The findings of an examination, as one card.

use super::starving::Starving;
use super::words::{code, deed, listed};
use crate::base::moves::Side;
use crate::base::question::Condition;
use crate::check::evidence::Evidence;
use crate::check::examine::{Finding, Findings, Size, Topic};
use crate::check::progress::Round;
use crate::check::report::{UNBOUNDED, Verdict};
use crate::check::run::Run;
use crate::compile::Model;
use serde::{Deserialize, Serialize};

/// A series of step counts is shown by this many of them.
const SERIES: usize = 3;

/// What an examination found, in a few lines. What stands between backticks is code.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Card {
    /// The object that was examined.
    pub object: String,
    /// Such as "against its own sequential behaviour".
    pub against: String,
    /// The verdicts, and then the steps of each method.
    pub lines: Vec<Line>,
    /// What the findings speak for. A note may have a check that shows why.
    pub notes: Vec<(String, Option<usize>)>,
}

/// One line of a [`Card`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Line {
    /// One verdict, or two neighbours on a ladder of conditions.
    pub marks: Vec<Mark>,
    /// What there is to say of the last of them.
    pub remark: String,
}

/// One finding on a [`Line`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Mark {
    /// [`Verdict::Value`] for steps.
    pub verdict: Verdict,
    /// Such as "lock-free".
    pub words: String,
    /// Its position among the checks of [`Findings::model`].
    pub check: usize,
}

impl Mark {
    fn of(finding: &Finding) -> Mark {
        Mark { verdict: finding.report.verdict, words: finding.topic.words(), check: finding.check }
    }
}

impl Card {
    /// The card for what is known by now.
    pub fn new(findings: &Findings) -> Card {
        let line = |shown: &[&Finding]| Line {
            marks: shown.iter().map(|finding| Mark::of(finding)).collect(),
            remark: shown.last().map_or(String::new(), |last| remark(findings, last)),
        };
        let of = |condition| findings.verdicts.iter().filter(move |it| it.topic == Topic::Progress(condition));
        let ladder = |conditions: &[Condition]| rungs(&conditions.iter().copied().flat_map(of).collect::<Vec<_>>());
        let error = findings.verdicts.iter().find(|finding| finding.report.verdict == Verdict::Error);
        let mut shown: Vec<Vec<&Finding>> = findings.verdicts.iter().take(2).map(|finding| vec![finding]).collect();
        shown.extend(findings.weaker.iter().map(|finding| vec![finding]));
        shown.push(ladder(&Condition::ALL[..3]));
        if of(Condition::LockFree).any(|finding| finding.report.verdict == Verdict::Fails) {
            shown.push(ladder(&Condition::ALL[3..]));
        }
        shown.iter_mut().for_each(|line| line.retain(|finding| finding.report.verdict != Verdict::Error));
        let error = error.map(|error| Line {
            marks: vec![Mark { words: "run-time error".to_owned(), ..Mark::of(error) }],
            remark: format!("{}, with {}", fault(&findings.model, error), error.scope),
        });
        let verdicts = shown.iter().filter(|line| !line.is_empty()).map(|shown| line(shown));
        let steps = findings.steps.iter().filter_map(|(_, series)| steps(findings, series));
        Card {
            object: findings.object.clone(),
            against: format!(
                "against {}",
                findings.specification.as_deref().map_or("its own sequential behaviour".to_owned(), code)
            ),
            lines: error.into_iter().chain(verdicts).chain(steps).collect(),
            notes: notes(findings),
        }
    }

    /// The card for a terminal, without backticks. `paint` may wrap a mark's sign in colour.
    pub fn to_text(&self, paint: impl Fn(Verdict, &str) -> String) -> String {
        const LEAST_WIDTH: usize = 34;
        let sign = |verdict| match verdict {
            Verdict::Holds => "✓",
            Verdict::Fails => "✗",
            Verdict::Unknown => "?",
            Verdict::Error => "!",
            Verdict::Value => " ",
        };
        let marks = |line: &Line, paint: &dyn Fn(Verdict, &str) -> String| {
            let each =
                line.marks.iter().map(|mark| format!("{} {}", paint(mark.verdict, sign(mark.verdict)), mark.words));
            each.collect::<Vec<_>>().join("   ")
        };
        let length = |line: &Line| marks(line, &|_, sign| sign.to_owned()).chars().count();
        let width =
            self.lines.iter().map(length).chain([LEAST_WIDTH, self.object.chars().count()]).max().unwrap_or(0) + 3;
        let mut text = format!("{:width$}{}\n", self.object, self.against);
        for line in &self.lines {
            text += format!("{}{:gap$}{}", marks(line, &paint), "", line.remark, gap = width - length(line)).trim_end();
            text.push('\n');
        }
        text.extend((!self.notes.is_empty()).then_some('\n'));
        text.extend(self.notes.iter().map(|(note, _)| format!("{note}\n")));
        text.replace('`', "")
    }
}

/// Of conditions that are strongest first: the strongest that holds, and the one above it.
fn rungs<'f>(ladder: &[&'f Finding]) -> Vec<&'f Finding> {
    let first = |verdict| ladder.iter().position(|finding| finding.report.verdict == verdict);
    match first(Verdict::Holds) {
        Some(holding) => ladder[holding.saturating_sub(1)..=holding].iter().rev().copied().collect(),
        // If the weakest fails they all do, and the one that people ask about is named beside it.
        None if ladder.iter().all(|it| it.report.verdict == Verdict::Fails) => ladder[ladder.len() - 2..].to_vec(),
        None => ladder
            .iter()
            .rfind(|it| it.report.verdict == Verdict::Fails)
            .or(ladder.get(1))
            .copied()
            .into_iter()
            .collect(),
    }
}

fn remark(findings: &Findings, finding: &Finding) -> String {
    let (model, scope) = (&findings.model, &finding.scope);
    match (finding.report.verdict, &finding.topic) {
        (Verdict::Holds, Topic::StronglyLinearizable) if !findings.points.is_empty() => {
            let mut places: Vec<String> = findings.points.iter().map(|point| model.place(point.span)).collect();
            places.dedup();
            format!("takes effect at line{} {}", if places.len() == 1 { "" } else { "s" }, listed(places, "and"))
        }
        (Verdict::Holds, _) if findings.calls.is_some() => format!("up to {scope}"),
        (Verdict::Holds, _) => format!("under {scope}"),
        (Verdict::Fails, Topic::StronglyLinearizable) if findings.verdicts[0].report.verdict == Verdict::Fails => {
            "since it is not linearizable".to_owned()
        }
        (Verdict::Fails, _) => failure(model, finding).unwrap_or(format!("with {scope}")),
        _ if !findings.is_final => String::new(),
        (_, Topic::Progress(condition)) if condition.without_forever().is_some() => {
            format!("no thread starved, but {} needs a `forever` workload that can be decided", condition)
        }
        _ => "no workload could be decided".to_owned(),
    }
}

/// The evidence in a few words.
fn failure(model: &Model, finding: &Finding) -> Option<String> {
    let mut run = Run::new(model, finding.check, Side::Left).ok()?;
    Some(match &finding.report.evidence {
        Evidence::MissingTrace(missing) => {
            format!("no order explains that {}", deed(&run.replay(&missing.moves).last()?.into()))
        }
        Evidence::Tree(_) => format!("the future can still change the order, with {}", finding.scope),
        Evidence::Lasso(lasso) => {
            run.replay(&lasso.way_in);
            let gist = Starving::new(model, &run, &Round::of(&run, &lasso.round)?, lasso.starves).gist();
            format!("{gist}{}", if run.thread_count() == 1 { ", with no other thread" } else { "" })
        }
        _ => return None,
    })
}

fn fault(model: &Model, finding: &Finding) -> String {
    let error = finding.report.error.as_ref();
    error.map_or(String::new(), |error| format!("on line {}, {}", model.place(error.span), error.message))
}

fn steps(findings: &Findings, series: &[Finding]) -> Option<Line> {
    let number = |finding: &Finding| finding.report.value.as_ref()?.parse::<u64>().ok();
    let most = series.iter().min_by_key(|finding| std::cmp::Reverse(number(finding).unwrap_or(u64::MAX)))?;
    let counts = |keep: &dyn Fn(Size) -> bool| -> Vec<u64> {
        series.iter().filter(|finding| finding.size.is_some_and(keep)).filter_map(number).collect()
    };
    let growing = |counts: Vec<u64>| {
        let grows = counts.len() >= SERIES && counts.windows(2).all(|pair| pair[0] < pair[1]);
        grows.then(|| counts[..SERIES].iter().map(u64::to_string).collect::<Vec<_>>().join(", "))
    };
    let threads = series.iter().filter_map(|finding| Some(finding.size?.threads)).filter(|threads| *threads > 1).min();
    let alone = counts(&|size| size.threads == 1);
    let calls = if alone.len() > 1 && alone.iter().all(|count| *count == alone[0]) {
        "the others' calls"
    } else {
        "the number of calls"
    };
    let remark = if most.report.value.as_deref() == Some(UNBOUNDED) {
        UNBOUNDED.to_owned()
    } else if let Some(counts) = growing(counts(&|size| Some(size.threads) == threads)) {
        format!("{counts}, growing with {calls}")
    } else if let Some(counts) = growing(counts(&|size| size.threads > 1 && size.rounds == Some(1))) {
        format!("{counts}, growing with the number of threads")
    } else {
        format!("at most {} in every workload tried", number(most)?)
    };
    let is_left_out =
        findings.calls.iter().flat_map(|(_, left_out)| left_out).any(|it| most.topic == Topic::Steps(it.clone()));
    (!is_left_out).then(|| Line { marks: vec![Mark::of(most)], remark })
}

fn notes(findings: &Findings) -> Vec<(String, Option<usize>)> {
    let mut notes = Vec::new();
    if let Some((calls, left_out)) = &findings.calls {
        let left_out = listed(left_out.iter().map(|method| code(method)), "or");
        let rest = if left_out.is_empty() { left_out } else { format!(", and never {left_out}") };
        notes.push((format!("Each thread calls `{calls}`{rest}. For another use, write a workload."), None));
    }
    if findings.specification.is_none() && findings.verdicts[0].report.verdict == Verdict::Holds {
        notes.push((
            "A sequential bug would pass. To catch one, add an `atomic object` with the same methods.".to_owned(),
            None,
        ));
    }
    let warnings = findings.verdicts.iter().take(1).flat_map(|it| it.report.warnings().map(|text| (text, it.check)));
    notes.extend(warnings.map(|(warning, check)| (warning.to_owned(), Some(check))));
    if let Some(edge) = &findings.edge {
        let (scope, fault) = (&edge.scope, fault(&findings.model, edge));
        let note = format!("The model ends before {scope}: even with each operation run alone, {fault}.");
        notes.push((note, Some(edge.check)));
    }
    notes
}
