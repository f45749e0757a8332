//! The gallery, the lessons and the exercises that ship, and the marking of answers.

mod code_answers;
mod drafts;
mod exercises;
mod format;
mod gallery;
mod lessons;
mod other_answers;

use lockstep_engine::course::exercise::{Exercise, Marking, Outcome};
use lockstep_engine::{Budget, Model};
use std::path::{Path, PathBuf};

const FIXTURE: &str = include_str!("fixtures/exercise-v1.lks");

fn in_crate(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// The name, without its extension, and the text of each file in a folder.
fn files(folder: &str) -> Vec<(String, String)> {
    let read = |path: PathBuf| {
        (path.file_stem().unwrap().to_str().unwrap().to_owned(), std::fs::read_to_string(path).unwrap())
    };
    let mut files: Vec<_> = in_crate(folder).read_dir().unwrap().map(|entry| read(entry.unwrap().path())).collect();
    files.sort();
    files
}

fn file(folder: &str, name: &str) -> String {
    files(folder).into_iter().find(|file| file.0 == name).unwrap_or_else(|| panic!("{folder} has no {name}")).1
}

fn example(name: &str) -> Model {
    Model::compile(&file("../assets/examples", name), &[]).unwrap()
}

fn exercise(name: &str) -> Exercise {
    Exercise::parse(&file("../assets/exercises", name)).unwrap()
}

fn solution(name: &str) -> String {
    file("tests/course/solutions", name)
}

fn mark(exercise: &Exercise, answer: &str) -> Marking {
    exercise.mark(answer, &Budget::default(), &mut |_| true).unwrap()
}

#[track_caller]
fn assert_passes(exercise: &Exercise, answer: &str) {
    let marking = mark(exercise, answer);
    assert_eq!(marking.outcome, Outcome::Passed, "{}: {:?}", exercise.title, marking.remarks);
}

#[track_caller]
fn assert_fails(exercise: &Exercise, answer: &str, reason: &str) {
    let Marking { outcome, remarks } = mark(exercise, answer);
    assert!(outcome == Outcome::Failed && remarks.join(" ").contains(reason), "{outcome:?}: {remarks:?}");
}
