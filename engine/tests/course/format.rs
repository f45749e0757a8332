use crate::FIXTURE;
use lockstep_engine::Budget;
use lockstep_engine::course::exercise::{Exercise, Kind, is_exercise};

fn flaw(text: &str) -> String {
    let reviewed = Exercise::parse(text).and_then(|exercise| exercise.review(&Budget::default(), &mut |_| true));
    reviewed.unwrap_err().to_string()
}

#[test]
fn an_exercise_of_version_1_is_read_field_by_field() {
    let exercise = Exercise::parse(FIXTURE).unwrap();
    assert_eq!((exercise.title.as_str(), exercise.kind), ("Tickets: a first try", Kind::Mend));
    assert_eq!(exercise.object.as_deref(), Some("Tickets"));
    assert_eq!(exercise.forbidden, ["faa", "swap"]);
    assert_eq!(exercise.task, ["Make `Tickets` linearizable.", "Keep it short."]);
    assert_eq!([exercise.hints, exercise.moral], [["Use `cas`."], ["Retrying works."]]);
    assert!(exercise.model.starts_with("// Two threads can draw one number.\nobject Tickets"));
}

#[test]
fn what_is_written_is_read_back_and_a_line_end_in_a_field_adds_no_code() {
    let exercise = Exercise::parse(FIXTURE).unwrap();
    assert_eq!(Exercise::parse(&exercise.to_string()).as_ref(), Ok(&exercise));
    let broken = Exercise { title: "One\nconst X = 1".into(), ..exercise.clone() };
    assert_eq!(Exercise::parse(&broken.to_string()).unwrap().model, exercise.model);
}

#[test]
fn line_ends_case_and_empty_lines_in_the_header_change_nothing() {
    let variants = [
        FIXTURE.replace('\n', "\r\n"),
        FIXTURE.replace('\n', "\r"),
        format!("\u{feff}\n{FIXTURE}"),
        FIXTURE.replace("// Hint:", "\n//hint :"),
    ];
    for variant in variants {
        assert_eq!(Exercise::parse(&variant), Exercise::parse(FIXTURE));
    }
}

#[test]
fn a_comment_that_only_mentions_an_exercise_makes_none() {
    assert!(is_exercise(FIXTURE));
    assert!(!is_exercise("// Exercise: mend this counter\nobject A {}"));
}

#[test]
fn a_faulty_exercise_is_refused_with_the_place_and_the_cause() {
    for (from, to, message) in [
        ("Exercise: 1", "Exercise: 2\n// Rubric: new", "of version 2"),
        ("// Hint:", "// Hnit:", "line 9 is no field of the header; did you mean `Hint:`?"),
        ("Kind: mend", "Kind: essay", "line 3 is none of schedule, mend"),
        ("// Kind: mend\n", "", "lacks `// Kind:`"),
        ("// Hint:", "// Title:", "line 9 gives `Title:` a second time"),
        ("Kind: mend", "Kind: marks", "must ask `A linearizes to B`"),
        ("Object: Tickets", "Object: Counter", "part of a specification"),
        ("Object: Tickets", "Object: Other", "no object `Other`"),
        ("under Two", "under Three", "the model has an error"),
        ("check Tickets", "// check Tickets", "no check"),
        ("threads 2", "threads 1", "nothing to do"),
    ] {
        let flaw = flaw(&FIXTURE.replace(from, to));
        assert!(flaw.contains(message), "{flaw}");
    }
}
