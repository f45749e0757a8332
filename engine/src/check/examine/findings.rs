//! What an examination has found so far, as checks of one model.

use super::subject::{extended, gap_after};
use super::trials::{Origin, Size, Topic, Trial};
use super::{Examination, PASSES};
use crate::base::question::Condition;
use crate::check::evidence::Evidence;
use crate::check::players::Point;
use crate::check::report::{Report, Verdict};
use crate::compile::Model;

/// The result of one topic under one workload.
#[derive(Clone, Debug)]
pub struct Finding {
    /// What was asked.
    pub topic: Topic,
    /// Its position among the checks of [`Findings::model`].
    pub check: usize,
    /// The result.
    pub report: Report,
    /// The workload in words, such as "3 threads × 2 operations".
    pub scope: String,
    /// The size of the workload, if it belongs to the series that grows.
    pub size: Option<Size>,
}

/// The state of an examination.
#[derive(Clone, Debug)]
pub struct Findings {
    /// The object, as a check writes it.
    pub object: String,
    /// The atomic object that it was held against; `None` for its own sequential behaviour.
    pub specification: Option<String>,
    /// What each thread calls, if the workloads were made, and the methods that they leave out.
    pub calls: Option<(String, Vec<String>)>,
    /// Linearizable, strongly linearizable, and then each of [`Condition::ALL`]: under the smallest workload that
    /// fails, or else the largest that was decided.
    pub verdicts: Vec<Finding>,
    /// For an object that is linearizable and not strongly so: each weaker order that was decided.
    pub weaker: Vec<Finding>,
    /// For each method, its most steps under each workload that was decided, smallest first.
    pub steps: Vec<(String, Vec<Finding>)>,
    /// Fixed linearization points, if some were found.
    pub points: Vec<Point>,
    /// The smallest workload under which the operations reach an error even when they run alone.
    pub edge: Option<Finding>,
    /// The examined model, with a check for every one of these. The `verdicts` come first, and then for each method
    /// the steps that are most, so those keep their positions while the examination goes on.
    pub model: Model,
    /// Text to put after the model's: a check, with its workload and its `expect`, for each verdict that is decided.
    pub addition: String,
    /// Whether the examination has ended.
    pub is_final: bool,
}

/// Checks, and the workloads that they need.
#[derive(Default)]
struct Text<'t> {
    trials: Vec<&'t Trial>,
    checks: Vec<String>,
}

impl<'t> Text<'t> {
    fn add(&mut self, claim: &str, trial: &'t Trial, expect: Option<&str>) {
        let expect = expect.map_or(String::new(), |expect| format!(" expect {expect}"));
        self.checks.push(format!("check {claim} under {}{expect}\n", trial.name));
        if !self.trials.iter().any(|known| known.name == trial.name) {
            self.trials.push(trial);
        }
    }

    fn written(mut self) -> String {
        self.trials.sort_by_key(|trial| (trial.size.rounds.is_none(), trial.size.threads, trial.size.rounds));
        let workloads: String = self.trials.iter().map(|trial| trial.declaration.as_str()).collect();
        format!("{workloads}{}{}", if workloads.is_empty() { "" } else { "\n" }, self.checks.concat())
    }
}

impl Examination {
    /// What is known by now.
    pub fn findings(&self) -> Findings {
        let (examinee, mut all, mut decided) = (&self.examinee, Text::default(), Text::default());
        let family = self.trials.iter().find(|trial| trial.origin != Origin::Own).map(|trial| trial.family);
        let mut add = |topic: &Topic, claim: String, trial: usize, report: Report| {
            let (trial, check) = (&self.trials[trial], examinee.model.checks().len() + all.checks.len());
            all.add(&claim, trial, None);
            let size = Some(trial.size).filter(|_| Some(trial.family) == family);
            Finding { topic: topic.clone(), check, report, scope: trial.scope.clone(), size }
        };
        let position = |topic: &Topic| self.topics.iter().position(|known| known == topic).unwrap_or_default();
        let conditions = Condition::ALL.map(Topic::Progress);
        let mut verdicts = Vec::new();
        for topic in [Topic::Linearizable, Topic::StronglyLinearizable].iter().chain(&conditions) {
            let known = self.decisive(position(topic)).map(|(trial, report)| (trial, report.clone()));
            let (trial, report) = known.unwrap_or_else(|| self.undecided(topic));
            if matches!(report.verdict, Verdict::Holds | Verdict::Fails) {
                decided.add(&topic.claim(examinee), &self.trials[trial], Some(report.verdict.as_str()));
            }
            verdicts.push(add(topic, topic.claim(examinee), trial, report));
        }
        let topics: Vec<Topic> = examinee.methods.iter().cloned().map(Topic::Steps).collect();
        let counts = |topic: &Topic| self.counted(position(topic)).filter(|(_, report)| report.value.is_some());
        let mut most = Vec::new();
        for topic in &topics {
            let steps =
                |report: &Report| report.value.as_ref().and_then(|value| value.parse().ok()).unwrap_or(u64::MAX);
            let best = counts(topic).min_by_key(|(_, report)| std::cmp::Reverse(steps(report)));
            let (trial, report) = best.map_or_else(|| self.undecided(topic), |(trial, report)| (trial, report.clone()));
            most.push((trial, add(topic, topic.claim(examinee), trial, report)));
        }
        let edge = self.trials.iter().enumerate().find_map(|(trial, it)| Some((trial, it.edge.clone()?.err()?)));
        let edge = edge.map(|(trial, (probe, report))| add(&topics[0], examinee.probes().remove(probe), trial, report));
        let mut weaker = Vec::new();
        let is_asked = verdicts[0].report.verdict == Verdict::Holds;
        for topic in self.topics.iter().filter(|topic| is_asked && matches!(topic, Topic::Keeps(_))) {
            if let Some((trial, report)) = self.decisive(position(topic)).filter(|(_, it)| it.verdict != Verdict::Error)
            {
                decided.add(&topic.claim(examinee), &self.trials[trial], Some(report.verdict.as_str()));
                weaker.push(add(topic, topic.claim(examinee), trial, report.clone()));
            }
        }
        let mut steps = Vec::new();
        for ((method, topic), (best, most)) in examinee.methods.iter().zip(&topics).zip(most) {
            let finding = |(trial, report): (usize, &Report)| match trial == best {
                true => most.clone(),
                false => add(topic, topic.claim(examinee), trial, report.clone()),
            };
            steps.push((method.clone(), counts(topic).map(finding).collect()));
        }
        let (is_made, source) = (self.trials[0].origin == Origin::Made, examinee.model.source());
        let left_out = examinee.usage.left_out.iter().map(|method| method.name.clone());
        Findings {
            object: examinee.object.clone(),
            specification: examinee.specification.clone(),
            calls: is_made.then(|| (examinee.usage.rounds().join("; "), left_out.collect())),
            points: self.points.clone().filter(|_| verdicts[1].report.verdict == Verdict::Holds).unwrap_or_default(),
            model: extended(&examinee.model, &all.written()).unwrap_or_else(|_| examinee.model.clone()),
            addition: if decided.checks.is_empty() {
                String::new()
            } else {
                format!("{}{}", gap_after(source), decided.written())
            },
            is_final: self.pass == PASSES.len(),
            verdicts,
            weaker,
            steps,
            edge,
        }
    }

    /// The trial under which the topic would first be decided, and why it is not.
    fn undecided(&self, topic: &Topic) -> (usize, Report) {
        let needs_forever = matches!(topic, Topic::Progress(condition) if condition.without_forever().is_some());
        let suits = |trial: &Trial| trial.model.is_some() && (!needs_forever || trial.size.rounds.is_none());
        let trial = self.trials.iter().position(suits).unwrap_or_default();
        let reason = match (self.is_past_edge(trial) || self.trials[trial].is_edge(), needs_forever) {
            _ if self.pass < PASSES.len() => "The examination has not come to this yet.",
            (true, true) => "It holds only under `forever`, and calls without end pass the edge of the model.",
            (true, false) => "Even the smallest workload passes the edge of the model.",
            (false, true) => "It holds only under `forever`. No loop was found there, and the states did not end.",
            (false, false) => "Even the smallest workload was too large to decide in the time.",
        };
        let headline = match topic {
            Topic::Steps(method) => format!("The steps of {}'s {method} are unknown", self.examinee.object),
            _ => format!("It is unknown whether {} is {}", self.examinee.object, topic.words()),
        };
        let (verdict, notes, evidence) = (Verdict::Unknown, vec![reason.to_owned()], Evidence::None);
        (
            trial,
            Report {
                verdict,
                value: None,
                headline,
                notes,
                error: None,
                exhausted: None,
                evidence,
                states: 0,
                bytes: 0,
            },
        )
    }
}

impl Findings {
    /// Every finding, in no order.
    pub fn all(&self) -> impl Iterator<Item = &Finding> {
        self.verdicts
            .iter()
            .chain(&self.weaker)
            .chain(self.steps.iter().flat_map(|(_, series)| series))
            .chain(&self.edge)
    }
}
