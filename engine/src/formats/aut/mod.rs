//! The Aldebaran format, `.aut`, in which CADP, mCRL2 and others exchange transition systems.
//!
//! ```text
//! des (0, 2, 2)          the initial state, the number of transitions, the number of states
//! (0, "coin", 1)         one transition on each line
//! (1, tau, 0)
//! ```

mod dialect;
mod labels;
mod lines;
mod model;
mod reader;
mod spelling;
mod states;
mod syntax;
mod writer;

pub use dialect::{Dialect, Reading};
pub use model::to_model;
pub use reader::Reader;
pub use spelling::doubts_about_writing;
pub use writer::{to_string, write, write_for};

use crate::base::limits::MAX_AUT_LINE_BYTES;
use crate::base::text::DecodeError;
use crate::machine::lts::Explicit;
use std::fmt;

/// Which labels are hidden.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Options {
    /// The label of hidden steps. With none, both `tau` and `i` are.
    pub tau: Option<String>,
    /// More labels to hide.
    pub hide: Vec<String>,
}

/// A file that has been read.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Parsed {
    /// States keep their numbers, unless those are sparse: then they are renumbered, and named by the old ones.
    pub system: Explicit,
    /// Sentences for the user, about wrong counts in the header and about an encoding that was assumed.
    pub warnings: Vec<String>,
}

/// Why a file cannot be read. Its text names the line and the cause.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct AutError {
    /// Counted from 1.
    pub line: u64,
    /// What is wrong there.
    pub cause: Cause,
}

/// What is wrong with a line. A `String` is the start of the text at fault.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Cause {
    /// The bytes are not text.
    NotText(DecodeError),
    /// The file has no header.
    Empty,
    /// The first line, given here, is not `des (…)`.
    NotAHeader(String),
    /// There is another `des` line.
    SecondHeader,
    /// The file is in mCRL2's probabilistic form.
    Probabilistic,
    /// This line is not `(from, label, to)`.
    NotATransition(String),
    /// This text stands where a state's number should.
    NotAState(String),
    /// This text stands where a label should.
    NotALabel(String),
    /// A line passes [`crate::base::limits::MAX_AUT_LINE_BYTES`].
    LineTooLong,
}

impl fmt::Display for AutError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        const HEADER: &str = "`des (INITIAL, TRANSITIONS, STATES)`";
        let cause = match &self.cause {
            Cause::NotText(error) => return error.fmt(f),
            Cause::Empty => return write!(f, "this file is empty; an `.aut` file starts with {HEADER}"),
            Cause::NotAHeader(found) => format!("expected the header {HEADER}, found `{found}`"),
            Cause::SecondHeader => "this is a second header, and a file holds one system".to_owned(),
            Cause::Probabilistic => {
                "this is a probabilistic system, with a distribution in place of a state; only plain ones can be read"
                    .to_owned()
            }
            Cause::NotATransition(found) => format!("expected one transition `(FROM, \"LABEL\", TO)`, found `{found}`"),
            Cause::NotAState(found) => format!("expected a state's number, from 0 and within 64 bits, found `{found}`"),
            Cause::NotALabel(found) => {
                format!("expected a label, in a pair of quotes if it has commas or unpaired brackets, found `{found}`")
            }
            Cause::LineTooLong => format!("this line is past the limit of {} MiB", MAX_AUT_LINE_BYTES >> 20),
        };
        write!(f, "line {}: {cause}", self.line)
    }
}

impl std::error::Error for AutError {}

/// Reads a whole file, in any encoding that [`crate::base::text::decode`] reads. To read one in pieces, use a [`Reader`].
pub fn read(bytes: &[u8], options: &Options) -> Result<Parsed, AutError> {
    let mut reader = Reader::new(options);
    reader.feed(bytes)?;
    reader.finish()
}
