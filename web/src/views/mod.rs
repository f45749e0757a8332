//! The views of the selected check. Each is a function from a [`ViewContext`] to what it shows.

mod context;
mod export;
mod graph;
mod panel;
mod parts;
mod play;
mod simulation;
mod step;
mod why;

pub use context::ViewContext;
pub use export::ExportButtons;
pub use panel::{ViewCard, ViewPanel, busy, placeholder};

use crate::route::ViewKind;
use leptos::prelude::*;
use lockstep_engine::base::question::Question;

fn render(kind: ViewKind, context: ViewContext) -> AnyView {
    let question = context.check().question;
    let instead =
        |text| parts::detour(text, vec![parts::button("button", "Open Why", move || context.return_to(ViewKind::Why))]);
    match kind {
        _ if kind != ViewKind::Why && question.is_on_history() => instead(
            "A history has no steps to take: it is the calls and returns of one execution. Draw lets you drag its bars.",
        ),
        ViewKind::Play | ViewKind::Simulation if matches!(question, Question::Histories { .. }) => {
            instead("Sequential consistency is judged on whole histories, so it has no game and no simulation.")
        }
        ViewKind::Why => context.with_report(move |report| why::why(context, report)),
        ViewKind::Step => step::step(context),
        ViewKind::Play => context.with_report(move |report| play::play(context, report)),
        ViewKind::Simulation => context.with_report(move |report| simulation::simulation(context, &report)),
        ViewKind::Graph => graph::graph(context),
    }
}
