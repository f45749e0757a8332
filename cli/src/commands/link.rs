//! `lockstep link`

use crate::arguments::Link;
use crate::failure::{Failure, Status};
use crate::files::Source;
use crate::output;
use lockstep_engine::base::limits::MAX_ADDRESS_LENGTH;
use lockstep_engine::formats::link;

/// A model with faults gets its link too: that is how one asks for help with it.
pub fn run(arguments: &Link) -> Result<Status, Failure> {
    let source = Source::read(&arguments.path)?;
    let url = link::url(&arguments.base, &link::Link::new(source.text)).map_err(Failure::input)?;
    if url.len() > MAX_ADDRESS_LENGTH {
        output::complain("warning", "Chromium opens no address of over 2 MiB, as this one is; send the file instead");
    }
    output::print(&format!("{url}\n"))?;
    Ok(Status::Success)
}
