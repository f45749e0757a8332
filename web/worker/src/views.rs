//! The jobs of Why, Step, Play and Simulation.

use crate::{Job, Limits, Workspace};
use lockstep_engine::check::players::Undecided;
use lockstep_engine::check::report::{Report, Verdict};
use lockstep_engine::explain::figure::links::LinkedScenes;
use lockstep_engine::explain::play::{self, Game};
use lockstep_engine::explain::simulation::{self, Simulator};
use lockstep_engine::explain::step::{self, Stepper};
use lockstep_engine::explain::{Explanation, explain_with_example};
use serde::{Deserialize, Serialize};
use std::sync::Arc;
use wasm_bindgen::JsValue;

/// How long "run until" may search.
const SEARCH_SECONDS: f64 = 5.0;

/// Does `work` with what an earlier job left for `check`, or else with what `make` gives. An error drops it.
fn with_kept<T: 'static, R>(
    workspace: &mut Workspace,
    check: usize,
    make: impl FnOnce(&lockstep_engine::Model) -> Result<T, Undecided>,
    work: impl FnOnce(&mut T) -> Result<R, Undecided>,
) -> Result<R, String> {
    let mut kept = match workspace.take::<(usize, T)>().filter(|kept| kept.0 == check) {
        Some(kept) => kept,
        None => Box::new((check, make(&workspace.model()?).map_err(refusal)?)),
    };
    let reply = work(&mut kept.1).map_err(refusal)?;
    workspace.keep(kept);
    Ok(reply)
}

fn refusal(undecided: Undecided) -> String {
    match undecided {
        Undecided::Exhausted(bound) => format!("This view needs the game solved, and {bound}. Try a smaller workload."),
        Undecided::Error(error) => format!("This view cannot go on, for a run-time error: {}.", error.message),
    }
}

fn with_stepper<R>(workspace: &mut Workspace, check: usize, work: impl FnOnce(&mut Stepper) -> R) -> Result<R, String> {
    with_kept(workspace, check, |model| Stepper::new(model, check).map_err(Undecided::Error), |it| Ok(work(it)))
}

#[derive(Serialize, Deserialize)]
pub struct Explain {
    pub check: usize,
    pub report: Arc<Report>,
}

impl Job for Explain {
    const NAME: &'static str = "explain";
    type Reply = Explanation;

    fn seconds(&self) -> f64 {
        Limits::automatic().seconds
    }

    fn run(self, workspace: &mut Workspace) -> Result<Explanation, String> {
        Ok(explain_with_example(&workspace.model()?, self.check, &self.report))
    }
}

/// A view's position, and what the user does there. `R` is what the view needs of the check's report.
#[derive(Serialize, Deserialize)]
pub struct Turn<C, R> {
    pub check: usize,
    pub position: String,
    pub command: Option<C>,
    pub report: R,
}

/// A screen, and what the engine adds to it.
#[derive(Serialize, Deserialize)]
pub struct Annotated<S, N> {
    pub screen: S,
    pub notes: N,
}

impl<S, N> std::ops::Deref for Annotated<S, N> {
    type Target = S;

    fn deref(&self) -> &S {
        &self.screen
    }
}

pub type Stepped = Annotated<step::StepScreen, step::Commentary>;
/// The notes are there if the screen has graphs.
pub type Simulated = Annotated<simulation::SimulationScreen, Option<LinkedScenes>>;

/// The links that were last routed, and their routes.
type Routed = Option<(Vec<(u32, u32)>, LinkedScenes)>;

fn route(routed: &mut Routed, graphs: &simulation::Graphs) -> LinkedScenes {
    routed.take_if(|(links, _)| *links != graphs.links);
    routed.get_or_insert_with(|| (graphs.links.clone(), LinkedScenes::new(&graphs.scenes, &graphs.links))).1.clone()
}

impl Job for StepTurn {
    const NAME: &'static str = "step";
    type Reply = Stepped;

    fn seconds(&self) -> f64 {
        Limits::automatic().seconds
    }

    fn run(self, workspace: &mut Workspace) -> Result<Stepped, String> {
        let mut watcher = Limits { seconds: SEARCH_SECONDS, ..Limits::automatic() }.watcher();
        with_stepper(workspace, self.check, |it| {
            let screen = it.show(&self.position, self.command, self.report.as_deref(), &mut watcher);
            Annotated { notes: it.commentary(&screen.position), screen }
        })
    }
}

impl Job for PlayTurn {
    const NAME: &'static str = "play";
    type Reply = play::PlayScreen;

    fn seconds(&self) -> f64 {
        2.0 * Limits::automatic().seconds
    }

    fn run(self, workspace: &mut Workspace) -> Result<play::PlayScreen, String> {
        let limits = Limits::automatic();
        with_kept(
            workspace,
            self.check,
            |model| Game::new(model, self.check, &limits.budget(), &mut limits.watcher()),
            |game| game.show(&self.position, self.command, &self.report, &mut limits.watcher()),
        )
    }
}

impl Job for SimulationTurn {
    const NAME: &'static str = "simulate";
    type Reply = Simulated;

    fn seconds(&self) -> f64 {
        2.0 * Limits::automatic().seconds
    }

    fn run(self, workspace: &mut Workspace) -> Result<Simulated, String> {
        let limits = Limits::automatic();
        with_kept(
            workspace,
            self.check,
            |model| {
                Ok((Simulator::new(model, self.check, self.report, &limits.budget(), &mut limits.watcher())?, None))
            },
            |(simulator, routed)| {
                let screen = simulator.show(&self.position, self.command, &mut limits.watcher())?;
                Ok(Annotated { notes: screen.graphs.as_ref().map(|graphs| route(routed, graphs)), screen })
            },
        )
    }
}

pub type StepTurn = Turn<step::Command, Option<Arc<Report>>>;
pub type PlayTurn = Turn<play::Command, Arc<Report>>;
pub type SimulationTurn = Turn<simulation::Command, Verdict>;

/// The execution at a position of Step, with its states.
#[derive(Serialize, Deserialize)]
pub struct Transcribe {
    pub check: usize,
    pub position: String,
    pub as_json: bool,
}

impl Job for Transcribe {
    const NAME: &'static str = "transcribe";
    type Reply = String;

    fn seconds(&self) -> f64 {
        Limits::automatic().seconds
    }

    fn run(self, workspace: &mut Workspace) -> Result<String, String> {
        let record = with_stepper(workspace, self.check, |stepper| stepper.record(&self.position))?;
        if !self.as_json {
            return Ok(record.to_string());
        }
        let value = record.serialize(&serde_wasm_bindgen::Serializer::json_compatible()).ok();
        let json =
            value.and_then(|it| js_sys::JSON::stringify_with_replacer_and_space(&it, &JsValue::NULL, &2.into()).ok());
        json.map(String::from).ok_or_else(|| "The execution is too long to write as JSON.".to_owned())
    }
}
