//! Examining an object that comes with nothing else.

use crate::{compile, reports_with};
use lockstep_engine::check::examine::{Examination, Findings};
use lockstep_engine::explain::card::Card;
use lockstep_engine::{Budget, Options};

/// The budget is in states, so that the findings do not depend on the machine.
fn findings(text: &str, object: Option<&str>) -> Findings {
    let mut examination = Examination::new(&compile(text), object).unwrap();
    while examination.advance(
        &Budget { max_states: if text.contains("top") { 15_000 } else { 3_000 }, ..Budget::default() },
        &mut |_| true,
    ) {}
    let findings = examination.findings();
    let written = compile(&format!("{text}{}", findings.addition));
    for (check, report) in written.checks().iter().zip(reports_with(&written, Options::default())) {
        assert_eq!(report.meets(check.expect.as_deref()), Some(true), "{}", check.text);
    }
    findings
}

/// Linearizable, strongly; wait-, lock-, obstruction-, starvation- and deadlock-free.
fn verdicts(findings: &Findings) -> String {
    findings.verdicts.iter().map(|finding| finding.report.verdict.as_str()).collect::<Vec<_>>().join(" ")
}

fn card(findings: &Findings) -> String {
    Card::new(findings).to_text(|_, sign| sign.to_owned())
}

#[test]
fn a_stack_gets_its_verdicts_its_points_and_its_growing_steps() {
    let found = findings(
        "object Stack {
           shared top = null
           method push(x) { loop { let old = top; if cas(top, old, new { value: x, next: old }) { return } } }
           method pop() {
             loop {
               let old = top
               if old == null { return EMPTY }
               if cas(top, old, old.next) { return old.value }
             }
           }
         }",
        None,
    );
    assert_eq!(verdicts(&found), "holds holds fails holds holds fails holds");
    let card = card(&found);
    for words in [
        "takes effect at lines 3, 6 and 8",
        "✓ lock-free   ✗ wait-free",
        "lose its cas",
        "4, 6, 8, growing with the others' calls",
    ] {
        assert!(card.contains(words), "{card}");
    }
}

#[test]
fn a_lock_is_taken_and_released_in_turn_and_within_its_two_threads() {
    let found = findings(
        "object Peterson {
           shared flag[2] = false; shared victim = 0
           method acquire() { flag[me] = true; victim = me; while flag[1 - me] && victim == me {} }
           method release() { flag[me] = false }
         }",
        None,
    );
    assert!(verdicts(&found).starts_with("holds") && verdicts(&found).ends_with("fails fails fails holds holds"));
    assert!(card(&found).contains("The model ends before 3 threads × 1 round"), "{}", card(&found));
}

#[test]
fn states_that_never_end_leave_wait_freedom_to_the_step_counts() {
    let found = findings("object Tickets { shared n = 0; method next() { return faa(n, 1) } }", None);
    assert_eq!(verdicts(&found), "holds holds unknown holds holds unknown holds");
    assert!(card(&found).contains("at most 1 in every workload tried"));
}

#[test]
fn the_one_atomic_object_with_the_same_methods_catches_a_sequential_bug() {
    let text = "object Skips { shared n = 0; method next() { return faa(n, 2) } }
                atomic object Counter { shared n = 0; method next() { return faa(n, 1) } }";
    assert!(verdicts(&findings(text, None)).starts_with("fails fails"));
    let twice = format!("{text}\natomic object Other {{ method next() {{ return 0 }} }}");
    assert!(verdicts(&findings(&twice, Some("Skips"))).starts_with("holds holds"));
}

#[test]
fn the_models_own_workloads_say_how_the_object_is_used() {
    let object = "object Tally { shared n = 0; method bump() { n = (n + 1) % 4 }; method read() { return n } }\n";
    assert!(verdicts(&findings(object, None)).starts_with("fails"));
    let found = findings(&format!("{object}workload One {{ thread {{ bump(); bump() }}; thread {{ read() }} }}"), None);
    assert_eq!(verdicts(&found), "holds holds holds holds holds holds holds");
}

#[test]
fn an_error_is_a_finding_only_if_operations_that_run_alone_do_not_reach_it() {
    let racy = "object A { shared busy = false; method f() { assert !busy; busy = true; busy = false } }";
    assert!(card(&findings(racy, None)).contains("! run-time error"));
    let bounded =
        "object A { shared a[2] = 0; shared n = 0; method set(i) { a[i] = 1 }; method add() { a[faa(n, 1)] = 1 } }";
    let found = findings(bounded, None);
    assert!(found.edge.is_some() && !verdicts(&found).contains("error"), "{}", card(&found));
    assert!(card(&found).contains("set(any 0..=1)"));
}

#[test]
fn what_cannot_be_examined_is_refused() {
    for (text, object, cause) in [
        ("const N = 1", None, "no object"),
        ("object A { method f() {} }", Some("B"), "no object named `B`"),
        ("object A { }", Some("A"), "no method"),
        ("object A(B) { method f() {} }", None, "parameters"),
    ] {
        let message = Examination::new(&compile(text), object).err().unwrap().message;
        assert!(message.contains(cause), "{message}");
    }
}
