//! `lockstep import`

use crate::arguments::Import;
use crate::failure::{Failure, Status};
use crate::files::Source;
use crate::output;
use lockstep_engine::formats::jepsen;

pub fn run(arguments: &Import) -> Result<Status, Failure> {
    let Source { name, text } = Source::read_up_to(&arguments.path, jepsen::MAX_BYTES)?;
    let imported =
        jepsen::import(&text, &arguments.name).map_err(|damage| Failure::Input(format!("{name}: {damage}")))?;
    let register = match imported.register {
        _ if !arguments.register => String::new(),
        Some(register) => format!("\n{register}"),
        None => {
            return Err(Failure::Input(format!("{name}: a register has only `read()`, `write(v)` and `cas(old, v)`")));
        }
    };
    output::print(&(imported.text + &register))?;
    Ok(Status::Success)
}
