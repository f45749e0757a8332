//! Answers to `mend` and `marks` exercises, honest and otherwise.

use crate::{FIXTURE, assert_fails, assert_passes, exercise, solution};
use lockstep_engine::Budget;
use lockstep_engine::course::exercise::{Exercise, Outcome};

const RETRY: &str = "loop { let old = count; if cas(count, old, old + 1) { return old } }";

fn tickets() -> Exercise {
    Exercise::parse(FIXTURE).unwrap()
}

fn with_body(body: &str) -> String {
    format!("object Tickets {{\n shared count = 0\n shared busy = false\n method next() {{ {body} }}\n}}\n")
}

#[test]
fn an_answer_may_be_the_object_alone_or_the_whole_model() {
    assert_passes(&tickets(), &with_body(RETRY));
    assert_passes(&tickets(), &FIXTURE.replace("let old = count; count = old + START; return old", RETRY));
}

#[test]
fn an_answer_may_spin_on_a_lock_and_bring_objects_and_constants_of_its_own() {
    let answer = "const FREE = 0
        object Lock { shared held = FREE; method take() { while !cas(held, FREE, 1) {} }; method free() { held = FREE } }
        object Tickets {
          use lock = Lock
          shared count = 0
          method next() { lock.take(); let old = count; count = old + 1; lock.free(); return old }
        }";
    assert_passes(&tickets(), answer);
}

#[test]
fn changes_to_the_specification_the_workload_the_constants_or_the_checks_do_not_count() {
    for (from, to, remark) in [
        ("return faa(count, START)", "return choose({0, 1})", "The change to `Counter` does not count"),
        ("threads 2", "threads 1", "The change to `Two` does not count"),
        ("START = 1", "START = 0", "The change to `START` does not count"),
        ("under Two", "under Two expect fails", "not linearizable"),
        ("check Tickets", "check Counter", "not linearizable"),
        ("check Tickets", "// check Tickets", "not linearizable"),
    ] {
        assert_fails(&tickets(), &FIXTURE.replace(from, to), remark);
    }
}

#[test]
fn an_object_that_never_returns_or_does_so_only_on_good_schedules_is_stuck() {
    for body in [
        "while !busy {}",
        "return choose({})",
        "while !cas(busy, false, true) {}; return 0",
        "let old = count; if cas(count, old, old + 1) { return old }; while !busy {}",
    ] {
        assert_fails(&tickets(), &with_body(body), "can get stuck");
    }
}

#[test]
fn an_object_may_wait_only_where_its_specification_does() {
    let lock = |free: &str| {
        format!(
            "object L {{ shared held = false; method lock() {{ while swap(held, true) {{}} }}; method unlock() {{ {free} }} }}"
        )
    };
    let exercise = Exercise::parse(&format!(
        "// Exercise: 1\n// Title: Lock\n// Kind: mend\n{}
         atomic object Lock {{ shared held = false; method lock() {{ await !swap(held, true) }}; method unlock() {{ held = false }} }}
         workload W {{ thread {{ lock(); unlock() }}; thread {{ lock() }} }}
         check L refines Lock under W",
        lock("")
    ))
    .unwrap();
    assert_fails(&exercise, &lock(""), "can get stuck");
    assert_passes(&exercise, &lock("held = false"));
}

#[test]
fn atomicity_cannot_be_declared_borrowed_or_hidden_in_an_await() {
    let racy = "let old = count; count = old + 1; return old";
    for (answer, remark) in [
        (format!("atomic {}", with_body(racy)), "Line 1 declares `Tickets` atomic"),
        (with_body(&format!("atomic {{ {racy} }}")), "Line 4 has a new `atomic`"),
        (with_body("await cas(count, count, count + 1); return 0"), "has a new `await`"),
        (with_body("assume true; return 0"), "has a new `assume`"),
        ("object Tickets { use c = Counter; method next() { return c.next() } }".into(), "uses `Counter`"),
        (
            "object Tickets { use c = Via; method next() { return c.next() } }
             object Via { use c = Counter; method next() { return c.next() } }"
                .into(),
            "Line 2 uses `Counter`",
        ),
        (with_body("return faa(count, 1)"), "uses `faa`, which this exercise forbids"),
    ] {
        assert_fails(&tickets(), &answer, remark);
    }
}

#[test]
fn a_given_await_may_stay_but_what_it_calls_may_not_change() {
    let given =
        Exercise::parse(&FIXTURE.replace("let old = count;", "await !cas(count, 9, 9); let old = count;")).unwrap();
    assert_passes(&given, &with_body(&format!("await !cas(count, 9, 9); {RETRY}")));
    let smuggled = "object Tickets {
        shared count = 0
        local got = 0
        proc cas(a, b, c) { got = count; count = got + 1; return false }
        method next() { await !cas(count, 9, 9); return got }
    }";
    assert_fails(&given, smuggled, "has a new `await`");
}

#[test]
fn errors_in_an_answer_are_given_with_its_own_lines() {
    assert_fails(&tickets(), "", "no object `Tickets`");
    assert_fails(&tickets(), &with_body("return 1 +"), "on line 4");
    assert_fails(&tickets(), &with_body("return cuont"), "on line 4");
    assert_fails(&tickets(), &with_body("assert false"), "run-time error: on line 4");
}

#[test]
fn a_budget_that_runs_out_gives_no_mark() {
    let budget = Budget { max_states: 2, ..Budget::default() };
    assert_eq!(tickets().mark(&with_body(RETRY), &budget, &mut |_| true).unwrap().outcome, Outcome::Unknown);
}

#[test]
fn marks_may_come_with_comments_and_layout_but_with_no_other_change() {
    let (counter, right) = (exercise("10-mark-the-counter"), solution("10-mark-the-counter"));
    assert_passes(&counter, &right.replace("linearize\n", "linearize; /* here */"));
    assert_fails(
        &counter,
        &right.replace("linearize", "").replace("= count\n", "= count; linearize\n"),
        "at its marks",
    );
    assert_fails(
        &counter,
        &right.replace("loop {", "let n = faa(count, 1); linearize; return n\nloop {"),
        "was changed",
    );
    assert_fails(&counter, &format!("atomic {right}"), "was changed");
}

#[test]
fn an_answer_cannot_hide_the_coin_of_a_client() {
    let text = include_str!("fixtures/hidden-coin.lks");
    let answer = text.replace("b}) }\n", "b}) }\n  method flip() { return 7 }\n");
    assert_fails(&Exercise::parse(text).unwrap(), &answer, "`flip`");
}

#[test]
fn marks_pass_where_some_choice_of_the_specification_fits() {
    let text = include_str!("fixtures/chosen-marks.lks");
    let exercise = Exercise::parse(text).unwrap();
    assert_eq!(exercise.review(&lockstep_engine::Budget::default(), &mut |_| true), Ok(()));
    let answer = text.replace("true }", "true; linearize }").replace("return choose", "linearize; return choose");
    assert_passes(&exercise, &answer);
}
