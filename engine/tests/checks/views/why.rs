use super::{Case, clients, related};
use crate::example;
use lockstep_engine::check::run::Run;
use lockstep_engine::explain::{Explanation, explain_with_example};
use lockstep_engine::{Evidence, Verdict};

fn explained(case: &Case) -> Explanation {
    let (told, context) = (explain_with_example(&case.model, 0, &case.report), &case.context);
    assert!(!told.summary.is_empty(), "{context}");
    for end in told.endings() {
        let moves = told.moves_through(end);
        assert_eq!(Run::new(&case.model, 0, told.side).unwrap().replay(&moves).len(), moves.len(), "{context}");
    }
    let (svg, tikz) = (told.to_svg(), told.to_tikz());
    assert!(!(svg + &tikz).contains("NaN") && !told.to_text(80).contains('`'), "{context}");
    told
}

#[test]
fn every_failure_is_shown_by_executions_that_replay() {
    let (mut forks, mut lines) = (0, 0);
    for case in related(900, &["strongly refines", "refines", "progressively refines", "backward refines"]) {
        let told = explained(&case);
        if !case.holds() {
            assert!(!told.episodes.is_empty(), "{}", case.context);
            let futures: Vec<_> = told.episodes.iter().filter(|episode| episode.depth > 0).collect();
            assert!(futures.iter().all(|it| !it.caption.is_empty() && !it.moral.is_empty()), "{}", case.context);
            assert!(told.refutations.iter().all(|(_, futures)| !futures.is_empty()), "{}", case.context);
            *if futures.is_empty() { &mut lines } else { &mut forks } += 1;
        }
    }
    assert!(forks >= 5 && lines > 100, "{forks} forks, {lines} lines");
}

#[test]
fn every_scheduler_is_shown_with_its_outcomes() {
    for case in
        clients(120, true, &["max prob p == q", "min prob p == 1", "max mean p + q", "satisfies len(runs) == 1"])
    {
        let told = explained(&case);
        if case.report.verdict == Verdict::Value {
            assert!(matches!(case.report.evidence, Evidence::Scheduler(_)), "{}", case.context);
            assert!(told.outcomes.is_some() && !told.episodes.is_empty(), "{}", case.context);
        }
    }
}

#[test]
fn a_fork_links_what_its_futures_need_to_an_operation_that_has_returned() {
    let told = explained(&Case::of(&example("herlihy-wing", "HerlihyWing strongly refines Queue under Three")));
    let mut morals: Vec<&str> = told.episodes[1..].iter().map(|future| future.moral.as_str()).collect();
    morals.sort_unstable();
    assert_eq!(morals, ["That needs `enq(1)` before `enq(2)`.", "That needs `enq(2)` before `enq(1)`."]);
    let told = explained(&Case::of(&example("stack-leak", "AfekStack strongly refines Stack under Three")));
    assert!(told.summary[0].starts_with("`push(2)` has returned"), "{:?}", told.summary);
    assert!(told.summary[1].ends_with("needs `pop()` before `push(2)`, which settles `pop()` too, with `0`."));
    assert!(told.summary[2].ends_with("needs it to give `1`."));
}

#[test]
fn markup_in_a_label_stays_text_in_each_figure() {
    let told = explained(&Case::of("lts A { init a; a -\"<b>&%_#\"-> b }\nlts B { init a }\ncheck A refines B"));
    assert!(told.to_svg().contains("&lt;b&gt;&amp;%_#") && !told.to_svg().contains("<b>"));
    assert!(told.to_tikz().contains(r"\&\%\_\#"), "{}", told.to_tikz());
}

#[test]
fn a_long_timeline_folds_a_threads_steps_and_its_text_keeps_them() {
    let told = explained(&Case::of(
        "object Slow { shared n = 0; method go() { for _ in 0..100 { n = n + 1 }; return 1 } }
         atomic object Quick { method go() { return 0 } }
         workload W { thread { go() } }
         check Slow refines Quick under W",
    ));
    assert!(told.to_svg().contains("…196 more…"), "{}", told.to_svg());
    assert_eq!(told.to_text(100).matches("line 1:").count(), 200);
}

#[test]
fn an_operation_is_told_apart_from_one_like_it_in_a_future() {
    let told = explained(&Case::of(&example("counters", "Striped strongly refines Counter under Any")));
    assert!(told.episodes[1..].iter().all(|future| future.moral.contains("'s `inc()`")), "{told:#?}");
}

#[test]
fn a_leak_is_told_as_a_story_and_a_blind_guess_is_not() {
    let told = |object: &str| {
        let case = Case::of(&crate::example("stack-leak", &format!("Leak with {object} max prob low1 == high")));
        lockstep_engine::explain::explain(&case.model, 0, &case.report)
    };
    let leak = told("AfekStack");
    assert_eq!(
        leak.episodes[0].caption,
        "The scheduler holds T0's `pop()` and T1's `pop()` open until T2 has drawn `high`."
    );
    assert!(
        leak.episodes[1].caption.starts_with("T1 goes first.")
            && leak.episodes[2].caption.starts_with("T0 goes first.")
    );
    assert_eq!(leak.closing, ["So under this scheduler, whoever sees `low1` learns `high`."]);
    assert!(told("Stack").closing.is_empty());
}
