//! `lockstep fix`

use crate::arguments::Fix;
use crate::failure::{Failure, Status};
use crate::files::Source;
use crate::output;
use lockstep_engine::compile::fix_all;

/// The file is left as it is. The faults that remain are shown at their places in the printed text.
pub fn run(arguments: &Fix) -> Result<Status, Failure> {
    let Source { name, text } = Source::read(&arguments.path)?;
    let mended = Source { name: format!("{name}, as printed"), text: fix_all(&text) };
    output::print(&mended.text)?;
    mended.compile(&[]).map(|_| Status::Success).map_err(|_| Failure::Diagnosed)
}
