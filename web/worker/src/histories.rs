//! The jobs on histories.

use crate::{Job, Limits, Workspace};
use lockstep_engine::Report;
use lockstep_engine::check::players::Undecided;
use lockstep_engine::course::exercise::Exercise;
use lockstep_engine::explain::points::{Points, Review, Sheet};
use lockstep_engine::explain::transcript::as_history;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// The branches of a check's history, to place points in.
#[derive(Serialize, Deserialize)]
pub struct Sheets {
    pub check: usize,
}

impl Job for Sheets {
    const NAME: &'static str = "sheets";
    type Reply = Vec<Sheet>;

    fn run(self, workspace: &mut Workspace) -> Result<Vec<Sheet>, String> {
        Ok(Points::new(&workspace.model()?, self.check).map_or(Vec::new(), |points| points.sheets()))
    }
}

/// The history of a `points` exercise, which is the source.
#[derive(Serialize, Deserialize)]
pub struct ExerciseSheet;

impl Job for ExerciseSheet {
    const NAME: &'static str = "exercise-sheet";
    type Reply = Sheet;

    fn run(self, workspace: &mut Workspace) -> Result<Sheet, String> {
        let sheet = Exercise::parse(workspace.source()).and_then(|exercise| exercise.sheet());
        sheet.map_err(|flaw| format!("This exercise is faulty: {flaw}."))
    }
}

#[derive(Serialize, Deserialize)]
pub struct ReviewPoints {
    pub check: usize,
    pub branch: usize,
    pub order: Vec<u32>,
}

impl Job for ReviewPoints {
    const NAME: &'static str = "review-points";
    type Reply = Option<Review>;

    fn seconds(&self) -> f64 {
        Limits::automatic().seconds
    }

    fn run(self, workspace: &mut Workspace) -> Result<Option<Review>, String> {
        let (model, limits) = (workspace.model()?, Limits::automatic());
        let Some(points) = Points::new(&model, self.check) else { return Ok(None) };
        points.review(self.branch, &self.order, &limits.budget(), &mut limits.watcher()).map_err(|undecided| {
            match undecided {
                Undecided::Exhausted(bound) => format!("There is no answer, since {bound}."),
                Undecided::Error(error) => format!("There is a run-time error: {}.", error.message),
            }
        })
    }
}

/// A failure as a `history` with its check.
#[derive(Serialize, Deserialize)]
pub struct AsHistory {
    pub check: usize,
    pub report: Arc<Report>,
}

impl Job for AsHistory {
    const NAME: &'static str = "as-history";
    type Reply = String;

    fn run(self, workspace: &mut Workspace) -> Result<String, String> {
        as_history(&workspace.model()?, self.check, &self.report)
            .ok_or_else(|| "This is too large to write as a history.".into())
    }
}
