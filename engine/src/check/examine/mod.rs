//! Examines an object that comes with nothing else: is it linearizable, strongly, and does it make progress?
//!
//! Each question is an ordinary check, under each of a series of workloads, smallest first. The work goes in passes.
//! A check that needs more work than its pass allows is left for the next, so every question gets an early answer.
//!
//! ```
//! use lockstep_engine::check::examine::{Examination, Topic};
//! use lockstep_engine::{Budget, Model, Verdict};
//!
//! let model = Model::compile("object Racy { shared n = 0; method next() { n = n + 1; return n } }", &[]).unwrap();
//! let mut examination = Examination::new(&model, None).unwrap();
//! let is_refuted = |it: &Examination| it.verdict(&Topic::Linearizable) == Verdict::Fails;
//! while !is_refuted(&examination) && examination.advance(&Budget::default(), &mut |_| true) {}
//! assert!(examination.findings().addition.contains("check Racy is linearizable under W2x1 expect fails"));
//! ```

mod arguments;
mod findings;
mod subject;
mod trials;

pub use findings::{Finding, Findings};
pub use subject::default_object;
pub use trials::{Size, Topic};

use crate::base::budget::{Budget, Exhausted, Watcher};
use crate::base::diagnostic::Diagnostic;
use crate::base::question::Condition;
use crate::check::Checker;
use crate::check::players::{Point, SimulationGame, Undecided};
use crate::check::report::{Report, UNBOUNDED, Verdict};
use crate::compile::Model;
use subject::Examinee;
use trials::{Origin, Trial};

/// The work that one check may take in each pass, in calls of the watcher. A call stands for about a millisecond.
const PASSES: [u32; 4] = [20, 100, 500, 5_000];
/// Under `forever` the states often never end, and more work would only find more of them.
const MOST_WORK_WITHOUT_END: u32 = 500;
/// Linearization points are found without reductions, so only under a workload of at most this many rounds in all.
const MOST_ROUNDS_FOR_POINTS: usize = 4;

/// The examination of one object, which goes on check by check.
pub struct Examination {
    examinee: Examinee,
    topics: Vec<Topic>,
    /// Smallest first.
    trials: Vec<Trial>,
    pass: usize,
    /// The trials in which a kind of search has run out of work in this pass.
    postponed: Vec<(usize, Search)>,
    /// Checks of one trial share their states.
    checker: Option<(usize, Checker)>,
    /// `None` until they have been looked for.
    points: Option<Vec<Point>>,
}

/// Checks of one kind need about the same work.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Search {
    Refinement,
    Orders,
    Progress,
    Edge,
    Points,
}

impl Search {
    fn of(topic: &Topic) -> Search {
        match topic {
            Topic::Progress(_) | Topic::Steps(_) => Search::Progress,
            Topic::Keeps(_) => Search::Orders,
            _ => Search::Refinement,
        }
    }
}

impl Examination {
    /// `object` is written as in a check. Without it, the [`default_object`] is examined.
    pub fn new(model: &Model, object: Option<&str>) -> Result<Examination, Diagnostic> {
        let mut examinee = Examinee::new(model, object)?;
        let own = trials::own(&examinee);
        if own.is_empty() {
            arguments::choose(&mut examinee);
        }
        let trials = if own.is_empty() { trials::made(&examinee) } else { own };
        let (topics, postponed) = (Topic::all(&examinee), Vec::new());
        Ok(Examination { examinee, topics, trials, pass: 0, postponed, checker: None, points: None })
    }

    /// Runs one more check. Gives `false` once there is none left, or the watcher has said to stop.
    pub fn advance(&mut self, budget: &Budget, watcher: Watcher) -> bool {
        let Some(&allowed) = PASSES.get(self.pass) else { return false };
        let (mut calls, mut is_stopped) = (0, false);
        let next = self.next_check();
        let is_endless = next.is_some_and(|(trial, _)| self.trials[trial].size.rounds.is_none());
        let allowed = if is_endless { allowed.min(MOST_WORK_WITHOUT_END) } else { allowed };
        let mut limited = |progress| {
            (calls, is_stopped) = (calls + 1, is_stopped || !watcher(progress));
            !is_stopped && calls <= allowed
        };
        match (next, self.trial_for_points()) {
            (Some((trial, None)), _) => self.look_for_edge(trial, budget, &mut limited),
            (Some((trial, Some(topic))), _) => self.check(trial, topic, budget, &mut limited),
            (None, Some(trial)) => self.look_for_points(trial, budget, &mut limited),
            (None, None) => self.next_pass(),
        }
        if is_stopped {
            self.end();
        }
        self.pass < PASSES.len()
    }

    /// Runs no further check. A short check may never ask the watcher, so call this when the time is up.
    pub fn end(&mut self) {
        (self.pass, self.checker) = (PASSES.len(), None);
    }

    /// The verdict so far.
    pub fn verdict(&self, topic: &Topic) -> Verdict {
        let position = self.topics.iter().position(|known| known == topic);
        position.and_then(|topic| self.decisive(topic)).map_or(Verdict::Unknown, |(_, report)| report.verdict)
    }

    fn next_pass(&mut self) {
        let is_spent = PASSES[self.pass] >= MOST_WORK_WITHOUT_END;
        self.postponed.retain(|(trial, _)| is_spent && self.trials[*trial].size.rounds.is_none());
        self.pass += 1;
    }

    /// A trial, and the topic to check there; none if its edge has to be looked for first.
    fn next_check(&self) -> Option<(usize, Option<usize>)> {
        (0..self.trials.len()).filter(|trial| !self.is_past_edge(*trial)).find_map(|trial| {
            let is_due = |topic: &usize| {
                self.is_wanted(trial, *topic) && !self.is_postponed(trial, Search::of(&self.topics[*topic]))
            };
            let (topic, own) = ((0..self.topics.len()).find(is_due)?, &self.trials[trial]);
            match (&own.edge, self.is_postponed(trial, Search::Edge)) {
                (None, false) => Some((trial, None)),
                // A loop near the start is found even where the states never end.
                (None, true) if own.size.rounds.is_some() => None,
                _ => Some((trial, Some(topic))),
            }
        })
    }

    fn is_postponed(&self, trial: usize, search: Search) -> bool {
        // A loop near the start is cheap to find, however costly the finite workloads have been.
        let own = &self.trials[trial];
        let hinders = |other: &Trial| {
            own.covers(other) && (own.size.rounds.is_some() || other.size.rounds.is_none() || search == Search::Edge)
        };
        self.postponed.iter().any(|(other, kind)| *kind == search && hinders(&self.trials[*other]))
    }

    /// Under `forever` a far edge does not stop the search for a loop, but too many threads do.
    fn is_past_edge(&self, trial: usize) -> bool {
        let own = &self.trials[trial];
        let is_edge = |other: &&Trial| other.is_edge() && (own.size.rounds.is_some() || other.size.rounds == Some(1));
        own.model.is_none() || self.trials.iter().filter(is_edge).any(|edge| own.covers(edge))
    }

    fn result(&self, trial: usize, condition: Condition) -> Option<Verdict> {
        let topic = self.topics.iter().position(|topic| *topic == Topic::Progress(condition))?;
        self.trials[trial].reports.get(&topic).map(|report| report.verdict)
    }

    fn is_wanted(&self, trial: usize, topic: usize) -> bool {
        let own = &self.trials[trial];
        let is_settled = self.decisive(topic).is_some_and(|(earlier, report)| earlier < trial && is_final(report));
        if is_settled || own.reports.contains_key(&topic) {
            return false;
        }
        let (is_endless, is_own) = (own.size.rounds.is_none(), own.origin == Origin::Own);
        match &self.topics[topic] {
            Topic::Progress(condition) if condition.without_forever().is_some() => {
                let weaker = condition.without_forever().and_then(|weaker| self.result(trial, weaker));
                is_endless || matches!(weaker, Some(Verdict::Fails | Verdict::Error))
            }
            Topic::Progress(condition) if own.origin == Origin::Derived => Condition::ALL.iter().any(|stronger| {
                stronger.without_forever() == Some(*condition) && self.result(trial, *stronger) == Some(Verdict::Fails)
            }),
            // Under a workload too small to show that it is not strongly linearizable, these would hold for nothing.
            Topic::Keeps(_) => {
                let strongly = self
                    .topics
                    .iter()
                    .position(|it| *it == Topic::StronglyLinearizable)
                    .and_then(|it| self.decisive(it));
                strongly.is_some_and(|(first, report)| first <= trial && report.verdict == Verdict::Fails)
                    && self.verdict(&Topic::Linearizable) == Verdict::Holds
                    && !is_endless
                    && own.origin != Origin::Derived
            }
            Topic::Steps(_) => is_own || !is_endless,
            _ => is_own || !is_endless && own.origin == Origin::Made,
        }
    }

    /// Whether the report speaks of the object, and not of a workload that misuses it.
    fn counts(&self, trial: usize, topic: usize, report: &Report) -> bool {
        let own = &self.trials[trial];
        match (report.verdict, &self.topics[topic]) {
            (Verdict::Unknown, _) => false,
            (Verdict::Error, _) => own.origin != Origin::Derived && matches!(own.edge, Some(Ok(()))),
            (verdict, Topic::Progress(condition)) => match condition.without_forever() {
                Some(_) if verdict == Verdict::Holds => own.size.rounds.is_none(),
                // Repeating a workload can leave a call without the partner that it waits for.
                Some(weaker) => own.origin != Origin::Derived || self.result(trial, weaker) != Some(Verdict::Fails),
                None => own.origin != Origin::Derived,
            },
            _ => true,
        }
    }

    fn counted(&self, topic: usize) -> impl Iterator<Item = (usize, &Report)> {
        let reports = self.trials.iter().enumerate().filter_map(move |(at, it)| Some((at, it.reports.get(&topic)?)));
        reports.filter(move |(trial, report)| self.counts(*trial, topic, report))
    }

    /// The smallest trial that fails, or else the largest that was decided.
    fn decisive(&self, topic: usize) -> Option<(usize, &Report)> {
        self.counted(topic).find(|(_, report)| is_final(report)).or_else(|| self.counted(topic).last())
    }

    /// `None` if the check needs more work than it was given.
    fn run(&mut self, trial: usize, check: usize, budget: &Budget, watcher: Watcher) -> Option<Report> {
        let model = self.trials[trial].model.clone()?;
        self.checker.take_if(|(known, _)| *known != trial);
        let (_, checker) = self.checker.get_or_insert_with(|| (trial, Checker::new(model)));
        let report = checker.run(self.examinee.model.checks().len() + check, budget, watcher);
        (report.exhausted != Some(Exhausted::Time)).then_some(report)
    }

    fn check(&mut self, trial: usize, topic: usize, budget: &Budget, watcher: Watcher) {
        let report = self.run(trial, topic, budget, watcher);
        if report.as_ref().is_none_or(|report| report.exhausted.is_some()) {
            self.postponed.push((trial, Search::of(&self.topics[topic])));
        }
        self.trials[trial].reports.extend(report.map(|report| (topic, report)));
    }

    fn look_for_edge(&mut self, trial: usize, budget: &Budget, watcher: Watcher) {
        for probe in 0..self.examinee.sequential().len() {
            match self.run(trial, self.topics.len() + probe, budget, watcher) {
                Some(report) if report.verdict == Verdict::Value => {}
                Some(report) if report.verdict == Verdict::Error => {
                    self.trials[trial].edge = Some(Err((probe, report)));
                    return;
                }
                _ => return self.postponed.push((trial, Search::Edge)),
            }
        }
        self.trials[trial].edge = Some(Ok(()));
    }

    fn trial_for_points(&self) -> Option<usize> {
        let topic = self.topics.iter().position(|topic| *topic == Topic::StronglyLinearizable)?;
        if self.points.is_some() || self.verdict(&Topic::StronglyLinearizable) != Verdict::Holds {
            return None;
        }
        let preference = |trial: &usize| match self.trials[*trial].size {
            Size { threads, rounds: Some(rounds) } if threads * rounds <= MOST_ROUNDS_FOR_POINTS => {
                (threads.min(2), threads * rounds, rounds)
            }
            _ => (0, 0, usize::MAX - trial),
        };
        let best = self.counted(topic).map(|(trial, _)| trial).max_by_key(preference)?;
        let is_telling = self.trials[best].size.threads > 1;
        (is_telling && !self.is_postponed(best, Search::Points)).then_some(best)
    }

    fn look_for_points(&mut self, trial: usize, budget: &Budget, watcher: Watcher) {
        self.checker = None;
        let check = self.examinee.model.checks().len();
        let game = self.trials[trial].model.as_ref().map(|model| SimulationGame::new(model, check, budget));
        match game.map(|game| game?.linearization_points(watcher)) {
            Some(Err(Undecided::Exhausted(Exhausted::Time))) => self.postponed.push((trial, Search::Points)),
            Some(Ok(Some(points))) => self.points = Some(points),
            _ => self.points = Some(Vec::new()),
        }
    }
}

/// Whether a larger workload could add nothing.
fn is_final(report: &Report) -> bool {
    matches!(report.verdict, Verdict::Fails | Verdict::Error) || report.value.as_deref() == Some(UNBOUNDED)
}
