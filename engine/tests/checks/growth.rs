//! Raising the constants.

use crate::compile;
use lockstep_engine::check::growth::{End, Growth};
use lockstep_engine::{Budget, Options};

const MODEL: &str = "const THREADS = 1\nconst OPS = 1\nconst UNUSED = 0
    object Wraps { shared n = 0; method next() { return faa(n, 1) % 3 } }
    atomic object Counter { shared n = 0; method next() { return faa(n, 1) } }
    object Stuck { method next() { return 7 } }
    workload W { threads THREADS { OPS times next() } }
    check Stuck refines Counter under W expect fails\n";

/// The cases tried, the largest that held, and the end.
fn grow(check: &str, names: &[&str], max_states: u64) -> (Vec<Vec<i64>>, Vec<Vec<i64>>, End) {
    let names: Vec<String> = names.iter().map(|name| name.to_string()).collect();
    let mut growth = Growth::new(&compile(&format!("{MODEL}{check}")), &names, Options::default()).unwrap();
    let numbers = |setting: &Vec<(String, i64)>| setting.iter().map(|(_, value)| *value).collect();
    let budget = Budget { max_states, ..Budget::default() };
    let tried =
        std::iter::from_fn(|| growth.next_case(&budget, &mut |_| true)).map(|case| numbers(&case.setting)).collect();
    (tried, growth.largest_held().iter().map(numbers).collect(), growth.end().unwrap().clone())
}

#[test]
fn growth_tries_small_cases_first_and_stops_at_the_first_new_failure() {
    let (tried, held, end) = grow("check Wraps refines Counter under W", &["THREADS", "OPS"], u64::MAX);
    assert_eq!(tried, [[1, 1], [2, 1], [1, 2], [3, 1], [2, 2]]);
    assert_eq!((held, end), (vec![vec![1, 2], vec![3, 1]], End::Failed));
}

#[test]
fn growth_ends_with_the_budget_or_when_nothing_depends_on_the_constant() {
    let (tried, held, end) = grow("check Counter refines Counter under W", &["OPS"], 20);
    assert_eq!((&held[0], end), (&tried[tried.len() - 2], End::Unknown));
    assert_eq!(grow("check Counter refines Counter under W", &["UNUSED"], u64::MAX).2, End::NothingToGrow);
    assert!(Growth::new(&compile(MODEL), &["THREAD".to_owned()], Options::default()).is_err());
}

#[test]
fn a_constant_that_gives_no_more_states_is_soon_left_alone() {
    let text = "const CAP = 4\nconst N = 1\nobject A { shared a[CAP] = 0; method f() { a[0] = 1 } }
        workload W { threads 2 { f() } }\ncheck A is linearizable under W";
    let mut growth = Growth::new(&compile(text), &["CAP".to_owned()], Options::default()).unwrap();
    assert_eq!(std::iter::from_fn(|| growth.next_case(&Budget::default(), &mut |_| true)).count(), 9);
    assert_eq!(growth.conclusion(), "Nothing grows: raising `CAP` gives the check no more states.");
}

#[test]
fn the_plain_sizes_of_a_workload_become_constants_that_grow() {
    for body in ["threads 2 { 1 times next() }", "thread { next() }; thread { next() }"] {
        let mut text = format!("{MODEL}workload Plain {{ {body} }}\ncheck Wraps refines Counter under Plain");
        for (span, new) in lockstep_engine::check::sizes::name_sizes(&compile(&text), 1).unwrap().iter().rev() {
            text.replace_range(span.range(), new);
        }
        let mut growth = Growth::new(&compile(&text), &["ROUNDS".to_owned()], Options::default()).unwrap().only(1);
        while growth.next_case(&Budget::default(), &mut |_| true).is_some() {}
        assert_eq!(growth.conclusion(), "It fails at `ROUNDS = 2`.", "{text}");
    }
}
