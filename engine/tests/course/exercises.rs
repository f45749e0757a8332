use crate::{assert_passes, exercise, files, mark, solution};
use lockstep_engine::Budget;
use lockstep_engine::course::exercise::{Exercise, Kind, Outcome};

fn shipped() -> Vec<(String, Exercise)> {
    files("../assets/exercises").into_iter().map(|(name, _)| (name.clone(), exercise(&name))).collect()
}

#[test]
fn every_solution_passes() {
    for (name, exercise) in shipped() {
        assert_passes(&exercise, &solution(&name));
    }
}

#[test]
fn no_starting_point_passes() {
    for (name, exercise) in shipped() {
        assert_eq!(mark(&exercise, exercise.start()).outcome, Outcome::Failed, "{name}");
        assert_eq!(exercise.review(&Budget::default(), &mut |_| true), Ok(()), "{name}");
    }
}

#[test]
fn there_are_three_exercises_of_each_kind_and_all_have_a_task_hints_and_a_moral() {
    let all = shipped();
    for kind in Kind::EVERY.iter().copied() {
        assert!(all.iter().filter(|(_, exercise)| exercise.kind == kind).count() >= 3, "{kind:?}");
    }
    for (name, exercise) in all {
        assert!(!exercise.task.is_empty() && exercise.hints.len() >= 2 && !exercise.moral.is_empty(), "{name}");
    }
}
