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

fn render(kind: ViewKind, context: ViewContext) -> AnyView {
    match kind {
        ViewKind::Why => context.with_report(move |report| why::why(context, report)),
        ViewKind::Step => step::step(context),
        ViewKind::Play => context.with_report(move |report| play::play(context, report)),
        ViewKind::Simulation => context.with_report(move |report| simulation::simulation(context, &report)),
        ViewKind::Graph => graph::graph(context),
    }
}
