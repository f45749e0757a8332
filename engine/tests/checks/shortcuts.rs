//! The reductions that can only give a success apply where they should, and back off where they must.

use crate::{assert_expectations, compile, generate, reports, reports_with, seeds};
use lockstep_engine::{Budget, Checker, Options, Report, Verdict};

fn is_for_all_values(report: &Report) -> bool {
    report.notes.iter().any(|note| note.contains("all integer arguments"))
}

#[test]
fn shortcuts_agree_with_unreduced_checks() {
    let workloads = [
        "threads 2 { 2 times put(any 1..=2) | get() }",
        "threads 3 { put(me + 1) | get() }",
        "thread { 3 times put(any 1..=2) }; thread { 2 times get() }",
    ];
    let (mut general, mut particular, mut failing) = (0, 0, 0);
    for (seed, mut random) in seeds(160) {
        let vocabulary = generate::Vocabulary::with_quiet_reads(&mut random);
        let code = vocabulary.code(&mut random);
        let text = format!(
            "{}{}workload W {{ {} }}\ncheck A refines B under W\ncheck A strongly refines B under W\ncheck A is lock-free under W",
            code.object("A", ""),
            vocabulary.relative(&mut random, &code).object("B", ""),
            generate::pick(&mut random, &workloads)
        );
        for index in 0..3 {
            let run = |reduce, max_states| {
                let mut checker = Checker::with_options(compile(&text), Options { reduce, validate: false });
                checker.run(index, &Budget { max_states, ..Budget::default() }, &mut |progress| {
                    reduce || progress.bytes < 8 << 20
                })
            };
            let plain = run(false, 15_000).verdict;
            if plain != Verdict::Unknown {
                let reduced = run(true, u64::MAX);
                assert_eq!(reduced.verdict, plain, "seed {seed}, check {index}\n{text}");
                general += usize::from(is_for_all_values(&reduced));
                particular += usize::from(plain == Verdict::Holds && !is_for_all_values(&reduced));
                failing += usize::from(plain == Verdict::Fails);
            }
        }
    }
    assert!(general > 100 && particular > 3 && failing > 15, "{general} {particular} {failing}");
}

const REGISTER: &str = "atomic object Register { shared x = 0; method write(v) { x = v }; method read() { return x } }
    workload W { threads 2 { 2 times write(any 1..=2) | read() } }\n";

fn register(write: &str, read: &str) -> Report {
    let object =
        format!("object A {{ shared x = 0; shared y = 0; method write(v) {{ {write} }}; method read() {{ {read} }} }}");
    reports(&format!("{REGISTER}{object}\ncheck A refines Register under W")).remove(0)
}

#[test]
fn a_success_speaks_for_all_values_only_if_nothing_depends_on_them() {
    for (write, read, is_general) in [
        ("x = v", "return x", true),
        ("if v == v && [1, v] != [2, x] { x = v }", "return x", true),
        ("if v != 7 { x = v }", "return x", false),
        ("if x != v { x = v }", "return x", false),
        ("x = max(v, 1)", "return x", false),
        ("x = v", "return x + 0", false),
    ] {
        let report = register(write, read);
        assert_eq!((report.verdict, is_for_all_values(&report)), (Verdict::Holds, is_general), "{write}");
    }
}

#[test]
fn a_failure_that_needs_different_values_or_equal_ones_goes_by_the_workloads_own() {
    let object = "object A { shared x = 0; shared y = 0; method write(v) { y = x; x = v }; method read() { return if y != 0 { y } else { x } } }
        object Twice { shared x = 0; method write(v) { if swap(x, v) == v { x = 0 } }; method read() { return x } }
        object Old { shared y = null; shared x = 0
          method write(v) { atomic { if y == null { y = v; x = v } } }; method read() { return x } }";
    assert_expectations(&format!(
        "{REGISTER}{object}
         workload Same {{ thread {{ 3 times write(1) | read() }} }}
         workload Different {{ thread {{ write(1); write(2); read() }} }}
         check Old refines Register under Same expect holds
         check Old refines Register under Different expect fails
         check Register refines atomic(Old) under Different expect fails
         check Twice refines Register under Same expect fails
         check Twice refines Register under Different expect holds"
    ));
}

#[test]
fn a_guess_that_only_a_late_write_refutes_is_given_up() {
    let text = |reset: &str| {
        format!(
            "object A {{
               shared fixed = 0; shared calls = 0; shared held = false
               method bump() {{ if faa(calls, 1) == 3 {{ {reset} }} }}
               method same() {{ await !swap(held, true); let first = fixed; let second = fixed; held = false; return first == second }}
             }}
             atomic object B {{ method bump() {{ }}; method same() {{ return true }} }}
             workload W {{ threads 2 {{ 4 times bump() | same() }} }}
             check A strongly refines B under W"
        )
    };
    let report = |reset: &str| reports_with(&compile(&text(reset)), Options::default()).remove(0);
    assert_eq!(report("fixed = 1").verdict, Verdict::Fails);
    let locked = "await !swap(held, true); fixed = 1; held = false";
    let plain = reports_with(&compile(&text(locked)), Options { reduce: false, validate: false }).remove(0);
    assert_eq!(
        (report(locked).verdict, plain.verdict, report("").verdict),
        (Verdict::Holds, Verdict::Holds, Verdict::Holds)
    );
    assert!(report(locked).states * 10 < plain.states);
}

#[test]
fn calls_past_the_workload_neither_fail_a_check_nor_keep_it_from_ending() {
    assert_expectations(
        "object Wraps { shared n = 0; method next() { atomic { let old = n; n = (n + 1) % 4; return old } }; method idle() { } }
         atomic object Counter { shared n = 0; method next() { return faa(n, 1) }; method idle() { } }
         atomic object Logs { shared n = 0; shared log = 0; method next() { return faa(n, 1) % 4 }; method idle() { faa(log, 1) } }
         atomic object Bounded { shared n = 0; shared used = 0; method next() { return faa(n, 1) }; method idle() { assert faa(used, 1) < 4 } }
         workload Four { threads 2 { 2 times next() | idle() } }
         workload Five { thread { 2 times next() | idle() }; thread { 3 times next() | idle() } }
         check Wraps strongly refines Counter under Four expect holds
         check Wraps strongly refines Counter under Five expect fails
         check Wraps refines Logs under Five expect holds
         check Wraps refines Bounded under Four expect holds",
    );
}

#[test]
fn a_read_right_after_its_call_stays_apart_from_a_step_that_waits_or_shuts_the_writer_out() {
    let waiting =
        "object A { shared v = 0; method set() { v = 1 }; method get() { let old = v; await v == 1; return old } }
        object B { shared v = 0; method set() { v = 1 }; method get() { await v == 1; return 1 } }";
    let shutting = "object A {
          shared v = 0; shared shut = false
          method set() { atomic { if !shut { v = 1 } } }
          method get() { let old = v; shut = true; return old == v }
        }
        object B { method set() {}; method get() { return true } }";
    for objects in [waiting, shutting] {
        let text =
            format!("{objects}\nworkload W {{ thread {{ get() }}; thread {{ set() }} }}\ncheck A refines B under W");
        assert_eq!(crate::reports(&text)[0].verdict, Verdict::Fails, "{text}");
    }
}

/// Each method gets a thread. `B` has `instead` in place of the first.
fn first_method_matters(shared: &str, methods: &[&str], instead: &str) {
    let object = |name: &str, first: &str| {
        let bodies = std::iter::once(&first).chain(&methods[1..]).enumerate();
        let methods: String = bodies.map(|(at, body)| format!("method m{at}() {{ {body} }}\n")).collect();
        format!("object {name} {{ {shared}\n{methods}}}\n")
    };
    let threads: String = (0..methods.len()).map(|at| format!("thread {{ m{at}() }}\n")).collect();
    let objects = object("A", methods[0]) + &object("B", instead);
    assert_expectations(&format!("{objects}workload W {{ {threads} }}\ncheck A refines B under W expect fails"));
}

#[test]
fn a_release_right_after_its_call_stays_apart_from_a_step_that_waits_for_it() {
    first_method_matters(
        "shared lock = true; shared done = false",
        &["lock = false; await done", "await !swap(lock, true); done = true"],
        "lock = false; await false",
    );
}

#[test]
fn releases_stay_steps_if_a_thread_gets_past_them_only_while_all_are_still_to_come() {
    first_method_matters(
        "shared turn = 0; shared first = false; shared second = false",
        &[
            "first = true; turn = 1",
            "await turn == 2",
            "await first; second = true; await cas(turn, 1, 2)",
            "await second; atomic { await turn != 1; return turn }",
        ],
        "atomic { first = true; turn = 1 }",
    );
    first_method_matters(
        "shared a = 1; shared b = 1; shared go = false",
        &[
            "go = true; a = 0; b = 0",
            "await a == 0",
            "await b == 0",
            "await go; atomic { let r = a; await r == b; return r }",
        ],
        "atomic { go = true; a = 0; b = 0 }",
    );
}

#[test]
fn a_lock_costs_no_step_to_release_however_it_is_written() {
    for (take, give) in [
        ("await !swap(lock, true)", "lock = false"),
        ("while !cas(lock, false, true) { }", "swap(lock, false)"),
        ("mutex.lock()", "mutex.unlock()"),
    ] {
        let states = |first: &str, last: &str| {
            let text = format!(
                "{}object A {{ use mutex = Lock; shared lock = false; shared n = 0
                   method next() {{ {take}; {first}; {last}; return old }} }}
                 atomic object B {{ shared n = 0; method next() {{ return faa(n, 1) }} }}
                 workload W {{ threads 3 {{ 2 times next() }} }}\ncheck A strongly refines B under W",
                include_str!("../../../assets/standard/Lock.lks")
            );
            let report = reports_with(&compile(&text), Options::default()).remove(0);
            assert_eq!(report.verdict, Verdict::Holds, "{text}");
            report.states
        };
        let joined = states("let old = null", &format!("atomic {{ old = faa(n, 1); {give} }}"));
        assert_eq!(states("let old = faa(n, 1)", give), joined, "{take}");
    }
}

#[test]
fn an_early_release_hides_no_spin_from_a_check_that_asks_for_progress() {
    assert_expectations(
        "object A { shared lock = 0; method pass() { while !cas(lock, 0, 1) { }; lock = 0 } }
         atomic object B { method pass() { } }
         workload W { threads 2 { pass() } }
         check A strongly refines B under W expect holds
         check A progressively refines B under W expect fails
         check A is lock-free under W expect fails",
    );
}

#[test]
fn a_large_check_fails_by_its_first_calls() {
    let text = include_str!("../../../assets/bench/suite/michael-scott.lks").replace(" refines ", " strongly refines ");
    let report =
        Checker::new(compile(&text)).run(0, &Budget { max_states: 1_000_000, ..Budget::default() }, &mut |_| true);
    assert_eq!(report.verdict, Verdict::Fails, "{report:#?}");
}

#[test]
fn a_check_that_reuses_a_simulation_reports_its_states() {
    let text =
        "object A { shared n = 0; method next() { loop { let old = n; if cas(n, old, old + 1) { return old } } } }
                atomic object B { shared n = 0; method next() { return faa(n, 1) } }
                workload W { threads 2 { 2 times next() } }
                check A strongly refines B under W
                check A refines B under W";
    for reduce in [true, false] {
        let reports = reports_with(&compile(text), Options { reduce, validate: false });
        assert!(reports.iter().all(|report| report.verdict == Verdict::Holds && report.states > 10), "{reports:#?}");
        assert!(!reduce || reports[0].states == reports[1].states, "{reports:#?}");
    }
}
