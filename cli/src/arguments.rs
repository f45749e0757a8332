//! What the command line takes.

use clap::{Args, Parser, Subcommand, ValueEnum, ValueHint};
use lockstep_engine::formats::aut::Dialect;
use lockstep_engine::{Options, Relation, Report, Verdict};
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

const EXIT_STATUS: &str = "Exit status (the first that applies):
  2  bad input or usage, or a run-time error in the model
  1  a result differs from its `expect`, or a check without one fails
  3  a check is unknown
  0  otherwise";

/// Checks concurrent objects for linearizability and strong refinement, and shows why they fail.
#[derive(Parser)]
#[command(name = "lockstep", version, after_help = EXIT_STATUS)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Find out whether an object is linearizable, strongly so, and how it makes progress
    #[command(after_help = "Exit status: 0 whatever is found, and 2 for bad input.")]
    Examine(Examine),
    /// Run the checks of a model
    #[command(after_help = EXIT_STATUS)]
    Check(Check),
    /// Decide a relation between two .aut files
    #[command(after_help = EXIT_STATUS)]
    Compare(Compare),
    /// Print every interleaving of an object, or a drawn system
    Export(Export),
    /// Print the timeline, fork or scheduler tree of a check as a figure
    Figure(Figure),
    /// Turn a failed check into a client that tells the two objects apart
    Attack(Attack),
    /// Print a model with the fixes of its errors applied
    Fix(Fix),
    /// Print one of Jepsen's histories, from EDN or its log, as a `history`
    Import(Import),
    /// Print a link that opens a model in the playground
    Link(Link),
    /// Mark a folder of answers to an exercise
    Mark(Mark),
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
}

impl Command {
    /// The budget that covers the whole command. `--watch` and `mark` have none, since they budget each run apart.
    pub fn bounds(&self) -> Option<&Bounds> {
        match self {
            Command::Check(Check { bounds, watch: false, .. })
            | Command::Compare(Compare { bounds, .. })
            | Command::Export(Export { bounds, .. })
            | Command::Figure(Figure { bounds, .. })
            | Command::Attack(Attack { bounds, .. }) => Some(bounds),
            _ => None,
        }
    }
}

#[derive(Args)]
pub struct ModelFile {
    /// The model, or - for standard input
    #[arg(value_name = "MODEL.lks", value_hint = ValueHint::FilePath)]
    pub path: PathBuf,
    /// Give a constant another value
    #[arg(long = "set", value_name = "NAME=INT", value_parser = setting)]
    pub settings: Vec<(String, i64)>,
}

#[derive(Args)]
#[command(next_help_heading = "Budget")]
pub struct Bounds {
    /// Give up on a search after it has stored this many states
    #[arg(long, value_name = "N")]
    pub max_states: Option<u64>,
    /// Give up rather than use more memory than this
    #[arg(long, value_name = "MiB", default_value_t = 4096, value_parser = clap::value_parser!(u64).range(1..))]
    pub max_memory: u64,
    /// Give up when the command has run for this long
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub timeout: Option<Duration>,
}

#[derive(Args, Clone, Copy)]
pub struct Reporting {
    /// Print the results as JSON
    #[arg(long)]
    pub json: bool,
    /// Print the verdicts without their explanations
    #[arg(long, short)]
    pub quiet: bool,
    /// Explain every result, such as the scheduler behind a probability, and not only failures
    #[arg(long, conflicts_with = "quiet")]
    pub explain: bool,
    /// Find each simulation again without reductions, and check it pair by pair
    #[arg(long)]
    pub validate: bool,
    /// Explore every interleaving; this is slower, and gives the same verdicts
    #[arg(long)]
    pub no_reduce: bool,
}

impl Reporting {
    /// Whether the result is printed with its explanation.
    pub fn explains(&self, report: &Report, expect: Option<&str>) -> bool {
        let is_news = matches!(report.verdict, Verdict::Fails | Verdict::Error) || report.meets(expect) == Some(false);
        !self.quiet && !self.json && (self.explain || is_news)
    }

    pub fn options(&self) -> Options {
        Options { reduce: !self.no_reduce, validate: self.validate }
    }
}

#[derive(Args)]
pub struct Examine {
    #[command(flatten)]
    pub model: ModelFile,
    /// The object to examine [default: the first that is not atomic]
    #[arg(long, value_name = "NAME")]
    pub object: Option<String>,
    /// Stop growing the workloads after this long
    #[arg(long, value_name = "SECONDS", value_parser = seconds, default_value = "10")]
    pub timeout: Duration,
    /// Leave a workload undecided rather than use more memory than this
    #[arg(long, value_name = "MiB", default_value_t = 4096, value_parser = clap::value_parser!(u64).range(1..))]
    pub max_memory: u64,
    /// Print the findings as JSON
    #[arg(long)]
    pub json: bool,
    /// Print only the model, with a workload and a check for each finding
    #[arg(long = "model", conflicts_with = "json")]
    pub only_model: bool,
}

impl Examine {
    /// The budget, with that share of the time.
    pub fn bounds(&self, share: f64) -> Bounds {
        Bounds { max_states: None, max_memory: self.max_memory, timeout: Some(self.timeout.mul_f64(share)) }
    }
}

#[derive(Args)]
pub struct Check {
    #[command(flatten)]
    pub model: ModelFile,
    /// Run only this check, counted from 1
    #[arg(long, value_name = "K")]
    pub check: Option<NonZeroUsize>,
    /// Raise these constants, smallest cases first, until a check fails or the budget ends
    #[arg(long, value_name = "NAME[,NAME]", value_delimiter = ',')]
    pub grow: Vec<String>,
    /// Check again whenever the file changes
    #[arg(long, conflicts_with = "grow")]
    pub watch: bool,
    /// How many checks run at once [default: the number of cores]
    #[arg(long, short, value_name = "N")]
    pub jobs: Option<NonZeroUsize>,
    #[command(flatten)]
    pub reporting: Reporting,
    #[command(flatten)]
    pub bounds: Bounds,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum RelationName {
    Trace,
    Forward,
    Progressive,
    Backward,
}

impl From<RelationName> for Relation {
    fn from(name: RelationName) -> Relation {
        match name {
            RelationName::Trace => Relation::Trace,
            RelationName::Forward => Relation::Forward,
            RelationName::Progressive => Relation::Progressive,
            RelationName::Backward => Relation::Backward,
        }
    }
}

#[derive(Clone, Copy, ValueEnum)]
pub enum DialectName {
    /// CADP and MERC: only i is hidden, and labels are ASCII
    Cadp,
    /// mCRL2: only tau is hidden, a|b is b|a, and labels hold no quotes
    Mcrl2,
}

impl From<DialectName> for Dialect {
    fn from(name: DialectName) -> Dialect {
        match name {
            DialectName::Cadp => Dialect::Cadp,
            DialectName::Mcrl2 => Dialect::Mcrl2,
        }
    }
}

#[derive(Args)]
pub struct Compare {
    /// The implementation
    #[arg(value_name = "A.aut", value_hint = ValueHint::FilePath)]
    pub left: PathBuf,
    /// The specification
    #[arg(value_name = "B.aut", value_hint = ValueHint::FilePath)]
    pub right: PathBuf,
    #[arg(long)]
    pub relation: RelationName,
    /// Count this label as hidden too
    #[arg(long, value_name = "LABEL", allow_hyphen_values = true)]
    pub hide: Vec<String>,
    /// Hide every label of these actions, whatever their arguments
    #[arg(long, value_name = "NAME[,NAME]", value_delimiter = ',')]
    pub hide_action: Vec<String>,
    /// Read the files as this tool does
    #[arg(long)]
    pub dialect: Option<DialectName>,
    /// The one label of hidden steps, in place of both tau and i
    #[arg(long, value_name = "LABEL", allow_hyphen_values = true)]
    pub tau: Option<String>,
    #[command(flatten)]
    pub reporting: Reporting,
    #[command(flatten)]
    pub bounds: Bounds,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum SystemFormat {
    Aut,
    Dot,
    Tikz,
    Svg,
}

#[derive(Args)]
pub struct Export {
    #[command(flatten)]
    pub model: ModelFile,
    /// A drawn system, or an object as a check names it
    #[arg(long, value_name = "NAME")]
    pub object: String,
    /// The workload; it may be left out if the model has only one
    #[arg(long, value_name = "WORKLOAD")]
    pub under: Option<String>,
    #[arg(long)]
    pub format: SystemFormat,
    /// Write .aut for this tool
    #[arg(long)]
    pub dialect: Option<DialectName>,
    #[command(flatten)]
    pub bounds: Bounds,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum FigureFormat {
    Svg,
    Tikz,
    Text,
    /// A trace or a fork, as a `history` to add to the model
    History,
}

#[derive(Args)]
pub struct Figure {
    #[command(flatten)]
    pub model: ModelFile,
    /// The check, counted from 1
    #[arg(long, value_name = "K")]
    pub check: NonZeroUsize,
    #[arg(long)]
    pub format: FigureFormat,
    #[command(flatten)]
    pub bounds: Bounds,
}

#[derive(Args)]
pub struct Attack {
    #[command(flatten)]
    pub model: ModelFile,
    /// The check that fails, counted from 1
    #[arg(long, value_name = "K")]
    pub check: NonZeroUsize,
    #[command(flatten)]
    pub bounds: Bounds,
}

#[derive(Args)]
pub struct Fix {
    /// The model, or - for standard input
    #[arg(value_name = "MODEL.lks", value_hint = ValueHint::FilePath)]
    pub path: PathBuf,
}

#[derive(Args)]
pub struct Import {
    /// The history, or - for standard input
    #[arg(value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub path: PathBuf,
    /// What to call the history
    #[arg(long, default_value = "Log", value_parser = name)]
    pub name: String,
    /// Add a register with read, write and cas, and a check of the history against it
    #[arg(long)]
    pub register: bool,
}

fn name(text: &str) -> Result<String, &'static str> {
    let (file, faults) = lockstep_engine::syntax::parse(&format!("history {text} {{}}"));
    let is_name = faults.is_empty() && matches!(&file.histories[..], [only] if only.name.text == text);
    is_name.then(|| text.to_owned()).ok_or("a name is letters, digits and _, and is no reserved word")
}

#[derive(Args)]
pub struct Link {
    /// The model, or - for standard input
    #[arg(value_name = "MODEL.lks", value_hint = ValueHint::FilePath)]
    pub path: PathBuf,
    /// Where the playground is served
    #[arg(long, value_name = "URL", env = "LOCKSTEP_URL", default_value = "http://127.0.0.1:8080/", value_hint = ValueHint::Url)]
    pub base: String,
}

#[derive(Args)]
#[command(after_help = "Each answer has the whole budget, and 60 seconds unless --timeout says otherwise.

Exit status (the first that applies):
  2  the exercise is faulty, or an answer cannot be read
  1  an answer fails
  3  an answer is unknown
  0  otherwise")]
pub struct Mark {
    /// Your own copy of the exercise, whose specification and checks decide
    #[arg(value_name = "EXERCISE.lks", value_hint = ValueHint::FilePath)]
    pub exercise: PathBuf,
    /// Answers, or folders to search for them
    #[arg(value_name = "ANSWERS", required = true, value_hint = ValueHint::AnyPath)]
    pub answers: Vec<PathBuf>,
    /// Print the marks as JSON
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub bounds: Bounds,
}

#[derive(Debug)]
struct BadValue(&'static str);

impl std::fmt::Display for BadValue {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str(self.0)
    }
}

impl std::error::Error for BadValue {}

fn setting(text: &str) -> Result<(String, i64), BadValue> {
    let (name, value) =
        text.split_once('=').ok_or(BadValue("write the constant's name, `=` and an integer, as in N=3"))?;
    let value =
        value.trim().replace('−', "-").parse().map_err(|_| BadValue("the value must be an integer of 64 bits"))?;
    Ok((name.trim().to_owned(), value))
}

fn seconds(text: &str) -> Result<Duration, BadValue> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.ok_or(BadValue("write a number of seconds, such as 30 or 0.5"))
}
