//! The jobs of the editor and the list of results.

pub use crate::import::{Import, ImportedFile};
pub use crate::systems::{Export, Format, Illustrate, Unfold};

use crate::{Job, Limits, Message, Payload, Workspace};
use js_sys::Date;
use lockstep_engine::base::diagnostic::{Diagnostic, Span};
use lockstep_engine::base::fix::Problem;
use lockstep_engine::base::question::CheckInfo;
use lockstep_engine::check::examine::default_object;
use lockstep_engine::check::growth::{Case, Growth, Setting};
use lockstep_engine::check::report::{Report, Verdict};
use lockstep_engine::{Model, Options};
use serde::{Deserialize, Serialize};

const MOST_CHECKS: usize = 200;

/// What the page knows of a model that compiled.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Outline {
    pub checks: Vec<CheckInfo>,
    pub constants: Setting,
    pub objects: Vec<String>,
    /// The one that is examined if there is no check.
    pub default_object: Option<String>,
}

impl Outline {
    pub fn of(model: &Model) -> Outline {
        Outline {
            checks: model.checks().to_vec(),
            constants: model.constants(),
            objects: model.file().objects.iter().map(|object| object.name.text.clone()).collect(),
            default_object: default_object(model.file()).map(str::to_owned),
        }
    }
}

#[derive(Serialize, Deserialize)]
pub struct Compile;

impl Job for Compile {
    const NAME: &'static str = "compile";
    const IS_FIRST: bool = true;
    /// There is an outline unless there are errors.
    type Reply = (Option<Outline>, Vec<Problem>);

    fn seconds(&self) -> f64 {
        30.0
    }

    fn run(self, workspace: &mut Workspace) -> Result<Self::Reply, String> {
        Ok(match Model::diagnose(workspace.source(), &[]) {
            Ok(model) if model.checks().len() > MOST_CHECKS => {
                let message = format!(
                    "the page runs at most {MOST_CHECKS} checks of one model; `lockstep check` runs any number"
                );
                (None, vec![Diagnostic::error(model.checks()[MOST_CHECKS].span, message).into()])
            }
            Ok(model) => (Some(Outline::of(&model)), model.warnings().iter().cloned().map(Problem::from).collect()),
            Err(problems) => (None, problems),
        })
    }
}

/// Gives the text after all its fixes.
#[derive(Serialize, Deserialize)]
pub struct FixAll;

impl Job for FixAll {
    const NAME: &'static str = "fix-all";
    const IS_FIRST: bool = true;
    type Reply = String;

    fn seconds(&self) -> f64 {
        30.0
    }

    fn run(self, workspace: &mut Workspace) -> Result<String, String> {
        Ok(lockstep_engine::compile::fix_all(workspace.source()))
    }
}

#[derive(Serialize, Deserialize)]
pub struct Check {
    pub index: usize,
    pub limits: Limits,
}

impl Job for Check {
    const NAME: &'static str = "check";
    const IS_FIRST: bool = true;
    /// With the seconds that it took.
    type Reply = (Report, f64);

    fn seconds(&self) -> f64 {
        self.limits.seconds
    }

    fn run(self, workspace: &mut Workspace) -> Result<Self::Reply, String> {
        let start = Date::now();
        let report = workspace.checker()?.run(self.index, &self.limits.budget(), &mut self.limits.watcher());
        Ok((report, (Date::now() - start) / 1000.0))
    }
}

/// Builds a model whose client exploits a failed check.
#[derive(Serialize, Deserialize)]
pub struct Attack {
    pub index: usize,
}

impl Job for Attack {
    const NAME: &'static str = "attack";
    type Reply = String;

    fn run(self, workspace: &mut Workspace) -> Result<String, String> {
        let limits = Limits::GENEROUS;
        workspace
            .checker()?
            .attack(self.index, &limits.budget(), &mut limits.watcher())
            .map_err(|reason| reason.to_string())
    }
}

/// Raises constants until one check fails. Each [`GrownCase`] is sent as a partial result.
#[derive(Serialize, Deserialize)]
pub struct Grow {
    pub index: usize,
    pub constants: Vec<String>,
    pub seconds: f64,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct GrownCase {
    pub setting: Setting,
    pub scope: String,
    pub verdict: Verdict,
    pub states: u64,
    /// What has been shown so far, in one sentence.
    pub conclusion: String,
}

impl Job for Grow {
    const NAME: &'static str = "grow";
    /// The conclusion.
    type Reply = String;

    fn seconds(&self) -> f64 {
        self.seconds
    }

    fn run(self, workspace: &mut Workspace) -> Result<String, String> {
        let growth = Growth::new(&workspace.model()?, &self.constants, Options::default());
        let mut growth = growth.map_err(|error| error.message)?.only(self.index);
        let limits = Limits { seconds: self.seconds, ..Limits::GENEROUS };
        let mut watcher = limits.watcher();
        while let Some(Case { setting, results }) = growth.next_case(&limits.budget(), &mut watcher) {
            for (_, CheckInfo { scope, .. }, Report { verdict, states, .. }) in results {
                let case =
                    GrownCase { setting: setting.clone(), scope, verdict, states, conclusion: growth.conclusion() };
                Message::Partial(Payload::new(&case).map_err(|error| error.to_string())?).post();
            }
        }
        Ok(growth.conclusion())
    }
}

/// The edits that give the sizes of a check's workload names, if they have none.
#[derive(Serialize, Deserialize)]
pub struct NameSizes {
    pub index: usize,
}

impl Job for NameSizes {
    const NAME: &'static str = "name sizes";
    type Reply = Option<Vec<(Span, String)>>;

    fn run(self, workspace: &mut Workspace) -> Result<Self::Reply, String> {
        Ok(lockstep_engine::check::sizes::name_sizes(&workspace.model()?, self.index))
    }
}
