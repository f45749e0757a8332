//! `lockstep mark`

use crate::arguments::Mark;
use crate::failure::{Failure, Status};
use crate::files::Source;
use crate::limits::Limits;
use crate::output;
use lockstep_engine::course::exercise::{Exercise, Marking, Outcome};
use serde::Serialize;
use std::path::{Path, PathBuf};
use std::time::Duration;

/// The time for each answer, so that one endless search does not hold up the others.
const USUAL_TIMEOUT: Duration = Duration::from_secs(60);

#[derive(Serialize)]
struct Marked {
    file: String,
    outcome: &'static str,
    remarks: Vec<String>,
    #[serde(skip)]
    status: Status,
}

impl Marked {
    fn new(path: &Path, marking: Result<Marking, Failure>) -> Result<Marked, Failure> {
        let (outcome, status, remarks) = match marking {
            Ok(Marking { outcome: Outcome::Passed, remarks }) => ("passed", Status::Success, remarks),
            Ok(Marking { outcome: Outcome::Failed, remarks }) => ("failed", Status::Unexpected, remarks),
            Ok(Marking { outcome: Outcome::Unknown, remarks }) => ("unknown", Status::Unknown, remarks),
            Err(Failure::Input(cause)) => ("unreadable", Status::BadInput, vec![cause]),
            Err(other) => return Err(other),
        };
        Ok(Marked { file: path.display().to_string(), outcome, remarks, status })
    }

    fn line(&self) -> String {
        let remarks =
            self.remarks.iter().map(|remark| format!("{:12}{}\n", "", output::harmless(remark).replace('\n', " ")));
        format!("{:12}{}\n", self.outcome, output::harmless(&self.file).replace('\n', " "))
            + &remarks.collect::<String>()
    }
}

pub fn run(arguments: &Mark) -> Result<Status, Failure> {
    let limits = || {
        let mut limits = Limits::start(&arguments.bounds);
        limits.timeout.get_or_insert(USUAL_TIMEOUT);
        limits
    };
    let exercise = load(&arguments.exercise, &limits())?;
    let mut marks = Vec::new();
    for (path, listed) in answer_files(arguments)? {
        let marking = listed.and_then(|()| Source::read(&path)).and_then(|answer| {
            let limits = limits();
            exercise.mark(&answer.text, &limits.budget, &mut limits.watcher(&answer.name)).map_err(Failure::input)
        });
        let marked = Marked::new(&path, marking)?;
        if !arguments.json {
            output::print(&marked.line())?;
        }
        marks.push(marked);
    }
    let passed = marks.iter().filter(|marked| marked.status == Status::Success).count();
    output::print(&match arguments.json {
        true => format!("{:#}\n", serde_json::json!({ "exercise": exercise.title, "answers": marks })),
        false => format!("\n{passed} of {} passed\n", marks.len()),
    })?;
    Ok(marks.iter().map(|marked| marked.status).max().unwrap_or(Status::Success))
}

fn load(path: &Path, limits: &Limits) -> Result<Exercise, Failure> {
    let source = Source::read(path)?;
    let in_file = |flaw| Failure::input(format!("{}: {flaw}", source.name));
    let exercise = Exercise::parse(&source.text).map_err(in_file)?;
    // The header is comments, so the whole file is a model, and its errors get the file's own lines.
    source.compile(&[]).map_err(|_| Failure::Diagnosed)?;
    exercise.review(&limits.budget, &mut limits.watcher(&source.name)).map_err(in_file)?;
    Ok(exercise)
}

/// A path, and an error if it cannot be marked.
type Found = (PathBuf, Result<(), Failure>);

/// Every file below the given paths, sorted by name, except hidden files and the exercise itself.
fn answer_files(arguments: &Mark) -> Result<Vec<Found>, Failure> {
    let exercise = arguments.exercise.canonicalize().ok();
    let is_hidden = |entry: &walkdir::DirEntry| {
        let name = entry.file_name().to_string_lossy();
        entry.depth() > 0 && (name.starts_with('.') || name == "__MACOSX")
    };
    let mut files = Vec::new();
    for root in &arguments.answers {
        let walk = walkdir::WalkDir::new(root).sort_by_file_name().into_iter();
        for entry in walk.filter_entry(|entry| !is_hidden(entry)) {
            match entry {
                Ok(entry) if entry.path().is_dir() => {}
                Ok(entry) if entry.depth() > 0 && entry.path().canonicalize().ok() == exercise => {}
                // A link among the answers could lead to the lecturer's own solution.
                Ok(entry) if entry.depth() > 0 && !entry.file_type().is_file() => {
                    files.push((entry.into_path(), Err(Failure::input("this is not a plain file"))));
                }
                Ok(entry) => files.push((entry.into_path(), Ok(()))),
                Err(error) => files.push((error.path().unwrap_or(root).to_owned(), Err(Failure::input(&error)))),
            }
        }
    }
    if files.is_empty() { Err(Failure::input("there is no answer to mark: the folder is empty")) } else { Ok(files) }
}
