//! Why a check has its result: the evidence as timelines and sentences.
//!
//! ```
//! use lockstep_engine::{Budget, Checker, Model, explain::explain};
//!
//! let text = "lts Chatty { init a; a -hello-> b }
//!             lts Mute { init a }
//!             check Chatty refines Mute";
//! let model = Model::compile(text, &[]).unwrap();
//! let report = Checker::new(model.clone()).run(0, &Budget::default(), &mut |_| true);
//! assert!(explain(&model, 0, &report).to_text(80).contains("Mute could have done nothing"));
//! ```

mod aspects;
mod claims;
mod clash;
mod failures;
mod figure;
mod fork;
mod histories;
mod needs;
pub(super) mod orders;
mod outcomes;
mod progress;
mod schedulers;
mod story;
mod successes;
mod text;

pub use super::names::Named as Operation;
pub use claims::{Aspect, Claim, Clash, Reading};
pub use outcomes::{Chance, Column, OutcomeRow, Outcomes};

use super::Linearization;
use super::chart::Chart;
use super::timeline::Timeline;
use crate::base::moves::{Move, Side};
use crate::base::question::{Question, Relation};
use crate::base::words::future_label as label;
use crate::check::checker::Named;
use crate::check::evidence::Evidence;
use crate::check::report::Report;
use crate::check::run::{Run, Step, StepKind};
use crate::compile::Model;
use serde::{Deserialize, Serialize};
use std::collections::BTreeSet;

/// A tree is drawn only this large and this deep.
const MOST_EPISODES: usize = 40;
const MOST_DEPTH: usize = 6;
/// How many transitions of the specification may be worked out to find the right words.
const FUEL: usize = 100_000;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Explanation {
    pub headline: String,
    /// The sentences to read first.
    pub summary: Vec<String>,
    /// The side whose steps the episodes show.
    pub side: Side,
    /// A forest. Each episode comes just before those that follow it in time.
    pub episodes: Vec<Episode>,
    /// For a history: its branches as bars. They come before any episode.
    #[serde(default)]
    pub charts: Vec<Chart>,
    /// The sentences to read last.
    pub closing: Vec<String>,
    /// For the first fork, where they are few or the argument needs them: each linearization so far, and the futures that refute it.
    pub refutations: Vec<(Linearization, String)>,
    /// Why the futures of the first fork cannot all be served.
    #[serde(default)]
    pub clash: Option<Clash>,
    /// For a client: how its runs end under the scheduler.
    pub outcomes: Option<Outcomes>,
}

/// A stretch of an execution between forks.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Episode {
    /// How many episodes come before it in its execution.
    pub depth: usize,
    /// Such as `A` or `B2`; empty for one that nothing comes before.
    pub label: String,
    pub title: String,
    pub moves: Vec<Move>,
    pub timeline: Timeline,
    /// What happens at its end.
    pub caption: String,
    /// What that demands of the specification, or makes of the check's formula.
    pub moral: String,
    /// For a future: what its moral claims.
    #[serde(default)]
    pub claims: Vec<Claim>,
}

impl Episode {
    /// Its title, after its label if it has one.
    pub fn heading(&self) -> String {
        if self.label.is_empty() { self.title.clone() } else { format!("({}) {}", self.label, self.title) }
    }
}

impl Explanation {
    /// The positions of the episodes that directly follow `parent`, or of those that follow none.
    pub fn after(&self, parent: Option<usize>) -> Vec<usize> {
        let (from, depth) = parent.map_or((0, 0), |parent| (parent + 1, self.episodes[parent].depth + 1));
        let below = (from..self.episodes.len()).take_while(|index| self.episodes[*index].depth >= depth);
        below.filter(|index| self.episodes[*index].depth == depth).collect()
    }

    /// The positions of the episodes that nothing follows.
    pub fn endings(&self) -> Vec<usize> {
        (0..self.episodes.len()).filter(|episode| self.after(Some(*episode)).is_empty()).collect()
    }

    /// A name for the execution that ends with an episode.
    pub fn name(&self, episode: usize) -> String {
        let Episode { label, title, caption, .. } = &self.episodes[episode];
        let what = if self.outcomes.is_some() || label.is_empty() { title } else { caption };
        if label.is_empty() { what.clone() } else { format!("{label}: {what}") }
    }

    /// The moves from the initial state to the end of an episode.
    pub fn moves_through(&self, episode: usize) -> Vec<Move> {
        let mut path: Vec<&Episode> = Vec::new();
        for earlier in self.episodes.iter().take(episode + 1) {
            path.truncate(earlier.depth);
            path.push(earlier);
        }
        path.iter().flat_map(|episode| &episode.moves).copied().collect()
    }

    /// A self-contained SVG file, dark on white.
    pub fn to_svg(&self) -> String {
        figure::svg(self)
    }

    /// A `tikzpicture` for a column of 345 pt, which needs `\usepackage{tikz}` and no library. A comment after it has
    /// the sentences, as a `\caption`.
    pub fn to_tikz(&self) -> String {
        figure::tikz(self)
    }

    /// Marks the reads of cells that no step of any episode writes.
    fn find_idle_reads(&mut self, start: &Run) {
        if self.episodes.iter().all(|episode| !episode.timeline.is_long()) {
            return;
        }
        let (mut runs, mut stretches) = (vec![start.clone()], Vec::new());
        for episode in &self.episodes {
            runs.truncate(episode.depth + 1);
            let mut run = runs[runs.len() - 1].clone();
            stretches.push(run.replay(&episode.moves));
            runs.push(run);
        }
        let written: BTreeSet<u32> =
            stretches.iter().flatten().flat_map(|step| &step.writes).map(|cell| cell.address).collect();
        for (episode, steps) in self.episodes.iter_mut().zip(&stretches) {
            for (event, step) in episode.timeline.events.iter_mut().zip(steps.iter().skip(episode.timeline.omitted)) {
                event.is_idle_read =
                    step.kind == StepKind::Read && step.reads.iter().all(|cell| !written.contains(&cell.address));
            }
        }
    }

    /// Adds an episode that follows nothing.
    fn tell(&mut self, title: &str, start: &Run, moves: &[Move]) -> (Vec<Step>, &mut Episode) {
        let steps = start.clone().replay(moves);
        let timeline = Timeline::new(start, 0, &steps);
        let position = self.episodes.len();
        self.episodes.push(Episode { title: title.to_owned(), moves: moves.to_vec(), timeline, ..Episode::default() });
        (steps, &mut self.episodes[position])
    }
}

/// What a check is about.
struct Case {
    /// Its position in the model.
    check: usize,
    question: Question,
    /// The implementation or the client, and the specification. A side that cannot start has none.
    starts: [Option<Run>; 2],
    is_atomic: bool,
    /// The model, and the position of the check; two `.aut` files have none.
    origin: Option<(Model, usize)>,
}

impl Case {
    fn new(model: &Model, check: usize) -> Option<Case> {
        let question = model.checks().get(check)?.question.clone();
        let starts = [Side::Left, Side::Right].map(|side| Run::new(model, check, side).ok());
        Some(Case {
            check,
            question,
            starts,
            is_atomic: model.has_atomic_specification(check),
            origin: Some((model.clone(), check)),
        })
    }

    fn names(&self) -> [&str; 2] {
        match &self.question {
            Question::Orders { left, right, .. }
            | Question::Relates { left, right, .. }
            | Question::Histories { left, right, .. } => [left, right],
            Question::Client { client, object, .. } => [client, object],
            question => [question.object(); 2],
        }
    }

    fn explain(&self, report: &Report) -> Explanation {
        let mut told = unexplained(report);
        match (&report.evidence, &self.starts[0]) {
            (Evidence::Fault { side, moves }, _) => failures::fault(&mut told, self, report, *side, moves),
            (Evidence::MissingTrace(missing), Some(start)) => failures::missing_trace(&mut told, self, start, missing),
            (Evidence::WrongMark(wrong), Some(start)) => failures::wrong_mark(&mut told, self, start, wrong),
            (Evidence::NoPartner { executions }, Some(start)) => {
                failures::no_partner(&mut told, self, start, executions)
            }
            (Evidence::Lasso(lasso), Some(start)) => progress::lasso(&mut told, self, start, lasso),
            (Evidence::LongestCall(call), Some(start)) => progress::longest_call(&mut told, start, call),
            (Evidence::History(judgement), _) => {
                self.origin
                    .iter()
                    .for_each(|(model, check)| histories::tell(&mut told, self, (model, *check), judgement));
            }
            (Evidence::Tree(tree), Some(start)) => {
                fork::tell(&mut told, self, start, tree);
                if let Question::Orders { keeps, .. } = &self.question {
                    orders::argue(&mut told, self, keeps, start, tree);
                }
            }
            (Evidence::Scheduler(scheduler), Some(start)) => {
                schedulers::tell(&mut told, self, start, report, scheduler)
            }
            _ => told.summary = successes::summary(self, report),
        }
        if let Some(start) = &self.starts[usize::from(told.side == Side::Right)] {
            told.find_idle_reads(start);
        }
        told
    }
}

fn unexplained(report: &Report) -> Explanation {
    Explanation {
        headline: report.headline.clone(),
        summary: Vec::new(),
        side: Side::Left,
        episodes: Vec::new(),
        charts: Vec::new(),
        closing: Vec::new(),
        refutations: Vec::new(),
        clash: None,
        outcomes: None,
    }
}

/// Explains the `report` of the check at position `check`.
pub fn explain(model: &Model, check: usize, report: &Report) -> Explanation {
    Case::new(model, check).map_or_else(|| unexplained(report), |case| case.explain(report))
}

/// As [`explain`], and where a relation holds, with one execution as an example.
pub fn explain_with_example(model: &Model, check: usize, report: &Report) -> Explanation {
    let Some(case) = Case::new(model, check) else { return unexplained(report) };
    let mut told = case.explain(report);
    successes::add_example(&mut told, &case, report);
    told
}

/// Explains a `report` that [`crate::check::compare`] gave.
pub fn explain_systems(systems: [&Named; 2], relation: Relation, report: &Report) -> Explanation {
    let [left, right] = systems.map(|side| side.name.clone());
    let question = Question::Relates { left, relation, right, workload: None };
    Case {
        check: 0,
        question,
        starts: systems.map(|side| Run::of_system(&side.system)),
        is_atomic: false,
        origin: None,
    }
    .explain(report)
}
