use crate::{assert_passes, example, file, files};
use lockstep_engine::course::exercise::{Exercise, Flaw, Kind, draft};
use lockstep_engine::{Budget, Model};

fn review(exercise: &Exercise) -> Result<(), Flaw> {
    exercise.review(&Budget::default(), &mut |_| true)
}

#[test]
fn every_check_of_the_gallery_gives_drafts_that_compile_and_are_read_back() {
    for (name, _) in files("../assets/examples") {
        let model = example(&name);
        for (index, check) in model.checks().iter().enumerate() {
            for kind in Kind::EVERY.iter().copied().filter(|kind| kind.suits(&check.question)) {
                if kind == Kind::Points
                    && draft(&model, index, kind).is_err_and(|flaw| flaw.to_string().contains("forks"))
                {
                    assert!(check.text.contains("Undecided"));
                    continue;
                }
                if kind == Kind::Marks && !model.has_atomic_specification(index) {
                    assert!(draft(&model, index, kind).unwrap_err().to_string().contains("atomic specification"));
                    continue;
                }
                let exercise = draft(&model, index, kind).unwrap();
                assert!(Model::compile(&exercise.model, &[]).is_ok(), "{name}: {}", exercise.model);
                assert_eq!(Exercise::parse(&exercise.to_string()), Ok(exercise));
            }
        }
    }
}

#[test]
fn a_draft_leaves_out_the_mended_object_that_its_model_holds() {
    let exercise = draft(&example("aba"), 0, Kind::Mend).unwrap();
    assert_eq!(review(&exercise), Ok(()));
    assert!(exercise.model.starts_with("// Value x always lives") && !exercise.model.contains("ersion"));
    assert_passes(&exercise, &crate::solution("05-mend-aba"));
}

#[test]
fn a_draft_for_marks_shows_no_trace_of_them_and_the_model_is_its_solution() {
    let exercise = draft(&example("marks"), 0, Kind::Marks).unwrap();
    assert!(exercise.model.contains("old + 1) { return old }"), "{}", exercise.model);
    assert_passes(&exercise, &file("../assets/examples", "marks"));
    let own_line = draft(&example("marks"), 1, Kind::Marks).unwrap();
    assert!(own_line.model.contains("let old = count\n    while"), "{}", own_line.model);
}

#[test]
fn a_draft_without_a_solution_or_without_work_is_refused() {
    for (name, check, kind, reason) in [
        ("counters", 1, Kind::Schedule, "no solution: Retrying is linearizable"),
        ("counters", 1, Kind::Mend, "nothing to do"),
        ("counters", 3, Kind::Marks, "no marks are right"),
        ("choices", 1, Kind::Simulation, "no solution"),
        ("progress", 3, Kind::Schedule, "never finish"),
    ] {
        let flaw = review(&draft(&example(name), check, kind).unwrap()).unwrap_err();
        assert!(flaw.to_string().contains(reason), "{flaw}");
    }
}

#[test]
fn a_hyperproperty_is_refuted_by_the_runs_of_one_scheduler() {
    let text = "atomic object Bit { shared bit = 0; method set() { bit = 1 }; method get() { return bit } }
        client Peek { shared coin = 0; shared seen = 0; thread { coin = flip(); set() }; thread { seen = get() } }
        check Peek with Bit satisfies exists r in runs: r.seen != r.coin";
    let exercise = draft(&Model::compile(text, &[]).unwrap(), 0, Kind::Schedule).unwrap();
    let (early, late) = ("T1 T1 T1 T1 T0 T0 T0 T0", "T0 T0 T0 T0 T1 T1 T1 T1");
    assert_passes(&exercise, &format!("T0 {early}\nT0:1 {late}"));
    crate::assert_fails(&exercise, &format!("T0 {late}\nT0:1 {late}"), "still true");
}

#[test]
fn comments_that_look_like_fields_stay_out_of_a_draft() {
    let text = "// Title: Mine\n// Hint: none\n// Two states.\nlts A { init a; a -x-> b }\nlts B { init a }\ncheck A refines B";
    let exercise = draft(&Model::compile(text, &[]).unwrap(), 0, Kind::Schedule).unwrap();
    assert!(exercise.model.starts_with("// Two states.\nlts A"));
    assert_eq!(Exercise::parse(&exercise.to_string()), Ok(exercise));
}
