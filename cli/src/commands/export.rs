//! `lockstep export`

use crate::arguments::{Export, SystemFormat};
use crate::failure::{Failure, Status};
use crate::limits::Limits;
use crate::{files, output};
use lockstep_engine::check::players::Undecided;
use lockstep_engine::edit::drawing;
use lockstep_engine::explain::figure::graph;
use lockstep_engine::formats::aut;
use std::io::Write;

/// No page or screen could show a larger picture.
const MOST_DRAWN_STATES: u32 = 5_000;

pub fn run(arguments: &Export) -> Result<Status, Failure> {
    let dialect = arguments.dialect.map(aut::Dialect::from);
    if dialect.is_some() && arguments.format != SystemFormat::Aut {
        return Err(Failure::Input("`--dialect` is only for `--format aut`".into()));
    }
    let limits = Limits::start(&arguments.bounds);
    let (source, model) = files::load(&arguments.model)?;
    let exported = model.export(
        &arguments.object,
        arguments.under.as_deref(),
        &limits.budget,
        &mut limits.watcher(&arguments.object),
    );
    drop(limits);
    let system = exported.map_err(|undecided| match undecided {
        Undecided::Exhausted(exhausted) => Failure::Exhausted(exhausted),
        Undecided::Error(fault) => {
            source.diagnose(&[fault]);
            Failure::Diagnosed
        }
    })?;
    let drawings = drawing::drawings(model.source());
    let drawn = drawings.iter().find(|drawing| drawing.name == arguments.object);
    let positions: Vec<_> = drawn.iter().flat_map(|drawing| &drawing.states).map(|state| state.position).collect();
    match arguments.format {
        SystemFormat::Aut => {
            let mut out = std::io::BufWriter::with_capacity(1 << 16, std::io::stdout().lock());
            let mut notices = aut::write_for(dialect, &system, &mut out)?;
            let doubts = aut::doubts_about_writing(&system).into_iter().filter(|_| dialect.is_none());
            notices.extend(doubts.map(|doubt| format!("{doubt}; choose with `--dialect cadp|mcrl2`")));
            notices.iter().for_each(|notice| output::complain("warning", notice));
            out.flush()?;
        }
        SystemFormat::Dot => output::print(&graph::dot(&system, &positions))?,
        SystemFormat::Tikz => match graph::too_large_for_tex(&system) {
            Some(reason) => return Err(Failure::Input(format!("{reason}; use a smaller workload, or `--format svg`"))),
            None => output::print(&graph::tikz(&system, &positions))?,
        },
        SystemFormat::Svg if system.state_count > MOST_DRAWN_STATES => {
            let states = system.state_count;
            return Err(Failure::Input(format!(
                "{states} states pass the limit of {MOST_DRAWN_STATES} for a picture; use a smaller workload, or `--format dot`"
            )));
        }
        SystemFormat::Svg => output::print(&graph::svg(&system, &positions))?,
    }
    Ok(Status::Success)
}
