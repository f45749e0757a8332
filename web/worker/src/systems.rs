//! The jobs of Draw, Graph and Export.

use crate::{Job, Limits, Workspace};
use lockstep_engine::Side;
use lockstep_engine::base::budget::Budget;
use lockstep_engine::check::players::Undecided;
use lockstep_engine::check::report::{Report, Verdict};
use lockstep_engine::edit::drawing::drawings;
use lockstep_engine::explain::explain;
use lockstep_engine::explain::figure::graph;
use lockstep_engine::explain::highlights::{Highlights, highlights};
use lockstep_engine::explain::subgraph::{Extent, Part, Traversal, unfold_along};
use lockstep_engine::formats::aut;
use lockstep_engine::machine::lts::Explicit;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

#[derive(Serialize, Deserialize)]
pub struct Unfold {
    pub check: usize,
    pub side: Side,
    pub extent: Extent,
    /// The check's, once there is one.
    pub report: Option<Arc<Report>>,
}

impl Job for Unfold {
    const NAME: &'static str = "unfold";
    /// With the way that the evidence of a failure or a number takes through it.
    type Reply = (Part, Traversal);

    fn seconds(&self) -> f64 {
        Limits::automatic().seconds
    }

    fn run(self, workspace: &mut Workspace) -> Result<Self::Reply, String> {
        let (model, report) = (workspace.model()?, self.report.filter(|report| report.verdict != Verdict::Holds));
        let told = report.map(|report| explain(&model, self.check, &report)).filter(|told| told.side == self.side);
        let executions: Vec<_> =
            told.iter().flat_map(|told| told.endings().into_iter().map(|end| told.moves_through(end))).collect();
        unfold_along(&model, self.check, self.side, &self.extent, &executions).map_err(|error| error.message)
    }
}

#[derive(Serialize, Deserialize)]
pub struct Illustrate {
    pub check: usize,
    pub report: Report,
}

impl Job for Illustrate {
    const NAME: &'static str = "illustrate";
    type Reply = Highlights;

    fn seconds(&self) -> f64 {
        Limits::automatic().seconds
    }

    fn run(self, workspace: &mut Workspace) -> Result<Highlights, String> {
        let limits = Limits::automatic();
        highlights(&workspace.model()?, self.check, &self.report, &limits.budget(), &mut limits.watcher())
            .map_err(|undecided| undecided.to_string())
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Format {
    Svg,
    Tikz,
    Dot,
    Aut,
}

impl Format {
    pub const ALL: [Format; 4] = [Format::Svg, Format::Tikz, Format::Dot, Format::Aut];

    pub fn title(self) -> &'static str {
        ["SVG", "TikZ", "DOT", ".aut"][self as usize]
    }

    pub fn extension(self) -> &'static str {
        ["svg", "tex", "dot", "aut"][self as usize]
    }

    /// A picture of more states helps nobody, and a text of more does not fit in a tab.
    fn most_states(self) -> u64 {
        match self {
            Format::Svg | Format::Tikz => 2_000,
            Format::Dot | Format::Aut => 2_000_000,
        }
    }
}

fn write_aut(system: &Explicit, dialect: Option<aut::Dialect>) -> (String, Vec<String>) {
    let mut bytes = Vec::new();
    let mut notices = aut::write_for(dialect, system, &mut bytes).unwrap_or_default();
    let doubts = aut::doubts_about_writing(system);
    if dialect.is_none() && !doubts.is_empty() {
        notices.extend(doubts.into_iter().chain(["To write for one tool, choose its dialect under Export".into()]));
    }
    (String::from_utf8(bytes).unwrap_or_default(), notices)
}

/// One side of a check, whole.
#[derive(Serialize, Deserialize)]
pub struct Export {
    pub check: usize,
    pub side: Side,
    pub format: Format,
    pub dialect: Option<aut::Dialect>,
}

impl Job for Export {
    const NAME: &'static str = "export";
    /// The file's text, and what the user should know about it.
    type Reply = (String, Vec<String>);

    fn run(self, workspace: &mut Workspace) -> Result<Self::Reply, String> {
        let (model, limits) = (workspace.model()?, Limits::automatic());
        let budget = Budget { max_states: self.format.most_states(), ..limits.budget() };
        let too_large = || {
            format!(
                "it is too large for {} from the page, which writes up to {} states",
                self.format.title(),
                budget.max_states
            )
        };
        let system = match model.export_side(self.check, self.side, &budget, &mut limits.watcher()) {
            Ok(system) if u64::from(system.state_count) <= budget.max_states => system,
            Ok(_) | Err(Undecided::Exhausted(_)) => return Err(too_large()),
            Err(Undecided::Error(error)) => return Err(error.message),
        };
        let name = model.checks().get(self.check).and_then(|check| check.question.side_name(self.side));
        let drawing = drawings(model.source()).into_iter().find(|drawing| Some(&drawing.name) == name.as_ref());
        let positions = drawing.map(|drawing| drawing.positions()).unwrap_or_default();
        Ok(match self.format {
            Format::Svg => (graph::svg(&system, &positions), Vec::new()),
            Format::Tikz => match graph::too_large_for_tex(&system) {
                Some(reason) => return Err(reason),
                None => (graph::tikz(&system, &positions), Vec::new()),
            },
            Format::Dot => (graph::dot(&system, &positions), Vec::new()),
            Format::Aut => write_aut(&system, self.dialect),
        })
    }
}
