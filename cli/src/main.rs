//! The `lockstep` command: arguments, files and terminal output. All checking and explaining is the engine's.

mod arguments;
mod commands;
mod failure;
mod files;
mod json;
mod limits;
mod output;
mod printer;
mod runner;
mod watchdog;

use arguments::{Arguments, Command};
use clap::{CommandFactory, Parser};
use failure::{Failure, Status};
use std::process::ExitCode;

fn main() -> ExitCode {
    let status = run(Arguments::parse().command).unwrap_or_else(|failure| failure.report());
    ExitCode::from(status.code())
}

fn run(command: Command) -> Result<Status, Failure> {
    command.bounds().into_iter().for_each(watchdog::start);
    match command {
        Command::Check(arguments) if arguments.watch => commands::watch::run(&arguments),
        Command::Check(arguments) => commands::check::run(&arguments),
        Command::Examine(arguments) => commands::examine::run(&arguments),
        Command::Compare(arguments) => commands::compare::run(&arguments),
        Command::Export(arguments) => commands::export::run(&arguments),
        Command::Figure(arguments) => commands::figure::run(&arguments),
        Command::Attack(arguments) => commands::attack::run(&arguments),
        Command::Fix(arguments) => commands::fix::run(&arguments),
        Command::Import(arguments) => commands::import::run(&arguments),
        Command::Link(arguments) => commands::link::run(&arguments),
        Command::Mark(arguments) => commands::mark::run(&arguments),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "lockstep", &mut script);
            output::print(&String::from_utf8_lossy(&script))?;
            Ok(Status::Success)
        }
    }
}
