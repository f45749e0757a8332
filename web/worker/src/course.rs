//! The jobs of the gallery and the exercises.

use crate::{Job, Limits, Workspace};
use lockstep_engine::course::exercise::{Exercise, Kind, Marking, Outcome, Setback, draft};
use lockstep_engine::course::verdict_table::{Row, verdict_table};
use serde::{Deserialize, Serialize};

/// Every result of a model, by object.
#[derive(Serialize, Deserialize)]
pub struct TabulateVerdicts;

impl Job for TabulateVerdicts {
    const NAME: &'static str = "tabulate-verdicts";
    type Reply = Vec<Row>;

    fn run(self, workspace: &mut Workspace) -> Result<Vec<Row>, String> {
        let limits = Limits::automatic();
        Ok(verdict_table(&workspace.model()?, &limits.budget(), &mut limits.watcher()))
    }
}

/// Marks an answer. The source is the exercise.
#[derive(Serialize, Deserialize)]
pub struct Mark {
    pub answer: String,
    /// Where Step is, if its run is to join the answer first.
    pub position: Option<String>,
    pub limits: Limits,
}

impl Job for Mark {
    const NAME: &'static str = "mark";
    /// The answer that was marked, its mark, and what is amiss with the run in Step.
    type Reply = (String, Marking, Option<Setback>);

    fn seconds(&self) -> f64 {
        self.limits.seconds
    }

    fn run(self, workspace: &mut Workspace) -> Result<Self::Reply, String> {
        let Mark { answer, position, limits } = self;
        let marked = Exercise::parse(workspace.source()).and_then(|exercise| {
            let run = position.map(|position| exercise.run_at(&position)).transpose()?;
            let answer = match &run {
                Some(run) => exercise.with_run(&answer, run)?,
                None => answer,
            };
            let mut watcher = limits.watcher();
            let marking = exercise.mark(&answer, &limits.budget(), &mut watcher)?;
            let setback = match run.filter(|run| !run.is_empty() && marking.outcome == Outcome::Failed) {
                Some(run) => exercise.setback(&run, &limits.budget(), &mut watcher)?,
                None => None,
            };
            Ok((answer, marking, setback))
        });
        marked.map_err(|flaw| format!("This exercise is faulty: {flaw}."))
    }
}

/// Makes an exercise of a check, and gives its text.
#[derive(Serialize, Deserialize)]
pub struct Draft {
    pub check: usize,
    pub kind: Kind,
}

impl Job for Draft {
    const NAME: &'static str = "draft";
    type Reply = String;

    fn run(self, workspace: &mut Workspace) -> Result<String, String> {
        let limits = Limits::automatic();
        let reviewed = draft(&workspace.model()?, self.check, self.kind)
            .and_then(|exercise| exercise.review(&limits.budget(), &mut limits.watcher()).map(|()| exercise));
        reviewed.map(|exercise| exercise.to_string()).map_err(|flaw| flaw.to_string())
    }
}
