//! `lockstep figure`

use crate::arguments::{Figure, FigureFormat};
use crate::failure::{Failure, Status};
use crate::limits::Limits;
use crate::{files, output};
use lockstep_engine::Checker;
use lockstep_engine::explain::transcript::as_history;
use lockstep_engine::explain::why::explain_with_example;

pub fn run(arguments: &Figure) -> Result<Status, Failure> {
    let limits = Limits::start(&arguments.bounds);
    let (_, model) = files::load(&arguments.model)?;
    let index = files::check_index(&model, arguments.check)?;
    let report =
        Checker::new(model.clone()).run(index, &limits.budget, &mut limits.watcher(&model.checks()[index].text));
    drop(limits);
    if let Some(exhausted) = report.exhausted {
        return Err(Failure::Exhausted(exhausted));
    }
    let explanation = explain_with_example(&model, index, &report);
    output::print(&match arguments.format {
        FigureFormat::Svg => explanation.to_svg(),
        FigureFormat::Tikz => explanation.to_tikz(),
        FigureFormat::History => as_history(&model, index, &report).ok_or_else(|| {
            Failure::Input(format!("{}, so there is no trace or fork of an object to write down", report.headline))
        })?,
        FigureFormat::Text => {
            format!("{}\n\n{}", report.headline, explanation.to_text_within(output::width(), output::row_width()))
        }
    })?;
    Ok(Status::Success)
}
