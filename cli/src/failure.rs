//! How a command ends.

use lockstep_engine::base::budget::Exhausted;
use lockstep_engine::{Report, Verdict};

/// In order of precedence, the lowest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Success,
    Unknown,
    Unexpected,
    BadInput,
}

impl Status {
    pub fn of(report: &Report, expect: Option<&str>) -> Status {
        match (report.verdict, report.meets(expect)) {
            (Verdict::Error, _) => Status::BadInput,
            (Verdict::Unknown, _) => Status::Unknown,
            (_, Some(false)) | (Verdict::Fails, None) => Status::Unexpected,
            _ => Status::Success,
        }
    }

    pub fn code(self) -> u8 {
        match self {
            Status::Success => 0,
            Status::Unexpected => 1,
            Status::BadInput => 2,
            Status::Unknown => 3,
        }
    }
}

/// Why a command gave no result.
#[derive(Debug)]
pub enum Failure {
    Input(String),
    /// Faults in a model, which have been printed.
    Diagnosed,
    Exhausted(Exhausted),
    Output(std::io::Error),
}

impl Failure {
    pub fn input(cause: impl std::fmt::Display) -> Failure {
        Failure::Input(cause.to_string())
    }

    pub fn report(self) -> Status {
        let (message, status) = match self {
            Failure::Diagnosed => return Status::BadInput,
            // The reader has what it wanted, as in `lockstep export … | head`.
            Failure::Output(error) if error.kind() == std::io::ErrorKind::BrokenPipe => return Status::Success,
            Failure::Output(error) => (format!("cannot write the result: {error}"), Status::BadInput),
            Failure::Input(message) => (message, Status::BadInput),
            Failure::Exhausted(exhausted) => (exhausted.to_string(), Status::Unknown),
        };
        crate::output::complain("error", &message);
        status
    }
}

impl From<std::io::Error> for Failure {
    fn from(error: std::io::Error) -> Failure {
        Failure::Output(error)
    }
}
