//! Small models on which a verdict is easily lost, or an explanation easily false.

use crate::{compile, reports_with};
use lockstep_engine::explain::explain;
use lockstep_engine::{Budget, Checker, Options, Report, Verdict};

macro_rules! model {
    ($name:literal) => {
        include_str!(concat!("faults/", $name, ".lks"))
    };
}

fn report(text: &str) -> Report {
    reports_with(&compile(text), Options::default()).remove(0)
}

/// The first check's explanation, on one line.
fn told(text: &str) -> String {
    explain(&compile(text), 0, &report(text))
        .to_text_within(100, usize::MAX)
        .split_whitespace()
        .collect::<Vec<_>>()
        .join(" ")
}

#[track_caller]
fn assert_tells(text: &str, phrases: &[&str]) {
    let told = told(text);
    phrases.iter().for_each(|phrase| assert!(told.contains(phrase), "{phrase}\n{told}"));
}

#[test]
fn the_limit_on_local_work_counts_each_call_apart() {
    for reduce in [true, false] {
        let reports = reports_with(&compile(model!("many-calls")), Options { reduce, validate: false });
        assert_eq!(reports[0].verdict, Verdict::Holds);
    }
}

#[test]
fn polishing_never_costs_the_verdict() {
    let mut calls = 0;
    let report = Checker::new(compile(model!("lost-verdict"))).run(0, &Budget::default(), &mut |_| {
        calls += 1;
        calls < 5_000
    });
    assert!(report.verdict == Verdict::Fails && calls < 5_000, "{calls}");
}

#[test]
fn a_pending_operation_is_tied_to_one_that_has_returned() {
    let link = "needs T2's second dequeue() before T0's second enqueue(0), which settles T2's second dequeue() too, with EMPTY";
    assert_tells(model!("missing-link"), &["T0's second enqueue(0) has returned", link, "needs it to give 1"]);
}

#[test]
fn a_choice_of_the_specification_is_not_blamed_on_the_order() {
    let phrases = ["not differ in the order", "box.bit to be 0", "T0 draw(), leaving box.bit = 1: refuted by"];
    assert_tells(model!("choosing-specification"), &phrases);
}

#[test]
fn a_fact_is_never_about_a_dead_variable() {
    assert_tells(model!("dead-variable"), &["T0's b to be 0", "T0's b to be 1"]);
    assert!(!told(model!("dead-variable")).contains("'s a to be"));
}

#[test]
fn a_specification_that_is_not_atomic_is_told_by_how_far_it_has_come() {
    let text = "object Late { shared v = 0; method set() { v = 1 }; method get() { return choose({0, v}) } }
        object Early { shared v = 0; method set() { v = 1 }; method get() { return v } }
        workload W { thread { get() }; thread { set() } }
        check Late strongly refines Early under W";
    assert_tells(
        &text.replace("return choose({0, v})", "let old = v; await v == 1; return choose({old, 1})"),
        &["get() to be about to return 0"],
    );
}

#[test]
fn a_backward_refutation_shows_every_way_that_it_rests_on() {
    assert_tells(model!("backward"), &["a · to m", "b · to m", "its partner can only be z"]);
}

#[test]
fn the_outcomes_of_a_scheduler_add_up() {
    assert_tells(model!("outcome-rows"), &["a node false 1/3", "a node true 2/3"]);
}

#[test]
fn a_formula_that_fails_is_shown_with_its_run() {
    assert_tells(model!("formula-error"), &["gives 0", "The run finishes, and the check's formula fails on it"]);
}

#[test]
fn satisfies_speaks_only_of_schedulers_whose_runs_finish() {
    assert_tells(model!("passed-over"), &["every scheduler whose runs all finish"]);
}

#[test]
fn a_row_gives_its_effect_first_and_whole() {
    let text = model!("cut-effect");
    assert_tells(
        text,
        &["sub[1] ← [] · line 7: atomic { if sub[i] != [] { let x = sub[i][0]; sub[i] = sub[i][1..]; return x } }"],
    );
    let narrow = explain(&compile(text), 0, &report(text)).to_text(60);
    assert!(
        narrow.contains("sub[1] ← []  ·  line 7") && narrow.lines().all(|line| line.chars().count() <= 60),
        "{narrow}"
    );
}

#[test]
fn a_long_stretch_folds_the_reads_of_what_never_changes() {
    let text = "object Scan { shared a[30] = 0; shared n = 0; method go() { n = 1; for i in 0..30 { let x = a[i] }; return n } }
        atomic object Zero { method go() { return 0 } }
        workload W { thread { go() } }
        check Scan refines Zero under W";
    assert_tells(text, &["30 reads of what never changes", "n is 1"]);
}

#[test]
fn a_green_tick_carries_its_warnings() {
    let warnings = |text: &str| report(text).warnings().map(str::to_owned).collect::<Vec<_>>().join("\n");
    assert!(warnings(model!("not-atomic")).contains("T1's `next()` returns `0`"));
    assert!(warnings(model!("not-atomic")).ends_with("declare it as `atomic object Counter`."));
    let sound = "return faa(n, 1)";
    assert_eq!(warnings(&model!("not-atomic").replace("let old = n; n = old + 1; return old", sound)), "");
    assert!(warnings(model!("silent-deadlock")).contains("can get stuck"));
    assert_eq!(warnings(&model!("silent-deadlock").replace("waiting - {choose(waiting)}", "{}")), "");
    assert!(
        warnings(&model!("not-atomic").replace("refines Counter", "refines Racy")).contains("compared with itself")
    );
}

#[test]
fn a_client_that_calls_inside_atomic_can_tell_a_strong_refinement_apart() {
    crate::assert_expectations(model!("calls-in-atomic"));
}
