//! `lockstep attack`

use crate::arguments::Attack;
use crate::failure::{Failure, Status};
use crate::limits::Limits;
use crate::{files, output};
use lockstep_engine::Checker;
use lockstep_engine::check::attack::NoAttack;

pub fn run(arguments: &Attack) -> Result<Status, Failure> {
    let limits = Limits::start(&arguments.bounds);
    let (source, model) = files::load(&arguments.model)?;
    let index = files::check_index(&model, arguments.check)?;
    let attack =
        Checker::new(model.clone()).attack(index, &limits.budget, &mut limits.watcher(&model.checks()[index].text));
    drop(limits);
    let text = attack.map_err(|refusal| {
        let NoAttack::DoesNotFail(report) = &refusal else { return Failure::input(refusal) };
        source.diagnose(report.error.as_slice());
        report.exhausted.map_or(Failure::input(&refusal), Failure::Exhausted)
    })?;
    output::print(&text)?;
    Ok(Status::Success)
}
