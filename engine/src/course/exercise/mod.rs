//! Exercises: a model with a task in its header, and the marking of answers to it.
//!
//! An answer is text. It is always judged by the exercise's own specification, workloads, constants and checks.
//!
//! ```
//! use lockstep_engine::{Budget, course::exercise::{Exercise, Outcome}};
//!
//! let exercise = Exercise::parse("// Exercise: 1
//!     // Title: Tickets
//!     // Kind: mend
//!     object Racy { shared n = 0; method next() { n = n + 1; return n } }
//!     atomic object Counter { shared n = 0; method next() { n = n + 1; return n } }
//!     workload Two { threads 2 { next() } }
//!     check Racy refines Counter under Two")?;
//! let answer = "object Racy { shared n = 0; method next() { return faa(n, 1) + 1 } }";
//! assert_eq!(exercise.mark(answer, &Budget::default(), &mut |_| true)?.outcome, Outcome::Passed);
//! # Ok::<(), lockstep_engine::course::exercise::Flaw>(())
//! ```

mod code;
mod draft;
mod format;
mod outline;
pub mod pairs;
pub mod points;
mod rules;
pub mod schedule;
mod setback;
mod stuck;

pub use draft::draft;
pub use format::{VERSION, is_exercise};
pub use setback::Setback;

use crate::base::budget::{Budget, Watcher};
use crate::base::diagnostic::{Diagnostic, LineIndex, Severity};
use crate::base::question::{Criterion, Question, Relation};
use crate::check::Checker;
use crate::check::players::Undecided;
use crate::check::report::{Report, Verdict};
use crate::compile::Claim;
use crate::compile::Model;
use crate::machine::code::Op;
use serde::{Deserialize, Serialize};
use std::fmt;

/// What an exercise asks the student for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Kind {
    /// The answer is a list of runs: see [`schedule`].
    Schedule,
    /// The answer is a model with a better version of one object.
    Mend,
    /// The answer is a model with `linearize` added to one object.
    Marks,
    /// The answer is a list of pairs of states: see [`pairs`].
    Simulation,
    /// The answer is an order of a history's operations, or that there is none: see [`points`].
    Points,
}

impl Kind {
    /// The kinds of version 0.1.0. [`Kind::EVERY`] has them all.
    pub const ALL: [Kind; 4] = [Kind::Schedule, Kind::Mend, Kind::Marks, Kind::Simulation];

    /// Every kind, in the order in which the course brings them.
    pub const EVERY: &[Kind] = &[Kind::Schedule, Kind::Mend, Kind::Marks, Kind::Simulation, Kind::Points];

    /// How a header spells it.
    pub fn name(self) -> &'static str {
        match self {
            Kind::Schedule => "schedule",
            Kind::Mend => "mend",
            Kind::Marks => "marks",
            Kind::Simulation => "simulation",
            Kind::Points => "points",
        }
    }

    /// The kind as a heading.
    pub fn title(self) -> &'static str {
        match self {
            Kind::Schedule => "Find the schedule",
            Kind::Mend => "Mend the object",
            Kind::Marks => "Mark the linearization points",
            Kind::Simulation => "Give the simulation",
            Kind::Points => "Place the points",
        }
    }

    /// Whether an answer is a model.
    pub fn edits_code(self) -> bool {
        matches!(self, Kind::Mend | Kind::Marks)
    }

    /// Whether [`draft`] makes an exercise of this kind from such a check.
    pub fn suits(self, question: &Question) -> bool {
        match question {
            Question::Histories { criterion, workload: None, .. } => {
                self == Kind::Points && *criterion != Criterion::Strong
            }
            _ if self == Kind::Points => false,
            Question::Histories { .. } => false,
            Question::Client { .. } | Question::Progress { .. } => self == Kind::Schedule,
            Question::Orders { .. } | Question::Steps { .. } => false,
            Question::Relates { workload: Some(_), .. } => self != Kind::Simulation,
            Question::Relates { workload: None, .. } => !self.edits_code(),
        }
    }
}

/// Its [`fmt::Display`] is the file. In its sentences, what stands between backticks is code.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Exercise {
    /// From the `Title:` line.
    pub title: String,
    /// From the `Kind:` line.
    pub kind: Kind,
    /// Paragraphs.
    pub task: Vec<String>,
    /// In the order in which they are shown.
    pub hints: Vec<String>,
    /// Paragraphs for after it is solved.
    pub moral: Vec<String>,
    /// The object that an answer may change. With none, it is the first that the first check names.
    pub object: Option<String>,
    /// Words that a mended object may not use, such as `cas`.
    pub forbidden: Vec<String>,
    /// The text of the model that the task is about.
    pub model: String,
}

/// How an answer fared.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Outcome {
    /// The answer is right.
    Passed,
    /// The answer is wrong.
    Failed,
    /// The budget ran out.
    Unknown,
}

/// The result of marking one answer.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Marking {
    /// Whether it passed.
    pub outcome: Outcome,
    /// Sentences, the main reason first.
    pub remarks: Vec<String>,
}

impl Marking {
    fn new(outcome: Outcome, remark: impl Into<String>) -> Marking {
        Marking { outcome, remarks: vec![remark.into()] }
    }

    fn failed(remark: impl Into<String>) -> Marking {
        Marking::new(Outcome::Failed, remark)
    }

    fn and(mut self, remarks: impl IntoIterator<Item = String>) -> Marking {
        self.remarks.extend(remarks);
        self
    }
}

impl From<Undecided> for Marking {
    fn from(undecided: Undecided) -> Marking {
        match undecided {
            Undecided::Exhausted(bound) => Marking::new(Outcome::Unknown, format!("There is no mark, since {bound}.")),
            Undecided::Error(error) => Marking::failed(format!("There is a run-time error: {}.", error.message)),
        }
    }
}

/// Marking that may end early, with the reason.
type Marked<T = Marking> = Result<T, Marking>;

/// What is wrong with the exercise itself, as opposed to an answer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Flaw(String);

impl fmt::Display for Flaw {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.0)
    }
}

impl std::error::Error for Flaw {}

/// Whether the specification of the first check has a `choose`.
fn specification_chooses(model: &Model) -> bool {
    let Some(Claim::Relates { right, .. }) = model.check(0).map(|check| &check.claim) else { return false };
    right.subject().is_some_and(|subject| subject.program.has(Op::Choose))
}

/// The first error in `text`, with its line.
fn first_error(text: &str, diagnostics: &[Diagnostic]) -> Option<String> {
    let error = diagnostics.iter().find(|fault| fault.severity == Severity::Error)?;
    let line = (error.span.start as usize <= text.len()).then(|| LineIndex::new(text).line(error.span.start));
    Some(format!("{}{}", line.map(|line| format!("on line {line}, ")).unwrap_or_default(), error.message))
}

impl Exercise {
    /// The answer that a student starts from.
    pub fn start(&self) -> &str {
        if self.kind.edits_code() { &self.model } else { "" }
    }

    /// The model, if it compiles and its first check fits the kind.
    fn compile(&self) -> Result<Model, Flaw> {
        let model = Model::compile(&self.model, &[]).map_err(|faults| {
            Flaw(format!("the model has an error: {}", first_error(&self.model, &faults).unwrap_or_default()))
        })?;
        let first = &model.checks().first().ok_or_else(|| Flaw("the model has no check".into()))?.question;
        let (relation, has_workload) = match first {
            Question::Relates { relation, workload, .. } => (Some(*relation), workload.is_some()),
            _ => (None, false),
        };
        let (fits, wanted) = match self.kind {
            Kind::Schedule => (
                matches!(relation, None | Some(Relation::Trace)) && self.kind.suits(first),
                "`A refines B` or a progress condition, or be on a client",
            ),
            Kind::Points => (self.kind.suits(first), "`H refines B` or `H sequentially refines B` of a history"),
            Kind::Mend => (has_workload, "how one object refines another under a workload"),
            Kind::Marks => (relation == Some(Relation::Marks), "`A linearizes to B`"),
            Kind::Simulation => (
                !has_workload && matches!(relation, Some(Relation::Forward | Relation::Backward)),
                "`strongly refines` or `backward refines` of two drawn systems",
            ),
        };
        let kind = self.kind.name();
        if fits { Ok(model) } else { Err(Flaw(format!("the first check of a `{kind}` exercise must ask {wanted}"))) }
    }

    /// Judges `answer` by this exercise's own model. The error is a flaw of the exercise, never of the answer.
    pub fn mark(&self, answer: &str, budget: &Budget, watcher: Watcher) -> Result<Marking, Flaw> {
        let model = self.compile()?;
        let marked = match self.kind {
            Kind::Schedule => schedule::mark(&model, answer, budget, watcher),
            Kind::Points => points::mark(&model, &points::sheet_of(&model)?, answer, budget, watcher),
            Kind::Simulation => pairs::Puzzle::new(&model)?.mark(answer),
            Kind::Mend | Kind::Marks => code::Assignment::new(self, &model)?.mark(answer, budget, watcher),
        };
        Ok(marked.unwrap_or_else(|early| early))
    }

    /// Refuses an exercise that is solved as it stands, or that is known to have no solution.
    pub fn review(&self, budget: &Budget, watcher: Watcher) -> Result<(), Flaw> {
        if self.mark(self.start(), budget, watcher)?.outcome == Outcome::Passed {
            return Err(Flaw("there is nothing to do, since the model passes as it stands".into()));
        }
        if self.kind == Kind::Mend {
            return Ok(());
        }
        // Marks that are right give a forward simulation, unless they let the specification choose with hindsight.
        let model = self.compile()?;
        let needed = if specification_chooses(&model) { Relation::Trace } else { Relation::Forward };
        let instead = (self.kind == Kind::Marks).then_some(needed);
        let Report { verdict, headline, evidence, .. } = Checker::new(model).decide(0, instead, budget, watcher).0;
        match (self.kind, verdict) {
            (_, Verdict::Unknown) => Ok(()),
            (Kind::Schedule, Verdict::Fails | Verdict::Value) => schedule::require_finite(&evidence),
            (Kind::Marks | Kind::Simulation, Verdict::Holds) | (Kind::Points, Verdict::Holds | Verdict::Fails) => {
                Ok(())
            }
            (Kind::Marks, Verdict::Fails) if needed == Relation::Forward => {
                Err(Flaw("no marks are right, since there is no forward simulation".into()))
            }
            _ => Err(Flaw(format!("there is no solution: {headline}"))),
        }
    }
}
