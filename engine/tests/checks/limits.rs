//! Past a limit comes a refusal that names it; below, a small stack is enough; and budgets give `unknown`.

use crate::{compile, reports};
use lockstep_engine::base::budget::Exhausted;
use lockstep_engine::base::limits::*;
use lockstep_engine::{Budget, Checker, Evidence, Model, Verdict};

/// Smaller than a browser worker's.
fn on_a_small_stack(work: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(400 << 10).spawn(work).unwrap().join().unwrap();
}

fn method(body: &str) -> String {
    format!(
        "object O {{ shared x = 0; proc down(n) {{ return down(n + 1) }}\nmethod go() {{ {body} }} }}\nworkload W {{ thread {{ go() }} }}\ncheck O refines O under W"
    )
}

#[test]
fn a_model_past_a_limit_is_refused_by_name() {
    let nested: String = (0..40).map(|level| format!("object O{level} {{ use inner = O{} }}\n", level + 1)).collect();
    let doubling: String =
        (0..25).map(|level| format!("object O{level} {{ use a = O{0}; use b = O{0} }}\n", level + 1)).collect();
    let squaring: String = (1..40).map(|level| format!("const C{level} = [C{0}, C{0}]\n", level - 1)).collect();
    let cases = [
        ("workload W { threads 1000000000000 { go() } }".to_owned(), MAX_THREADS),
        ("workload W { threads 150 { go() }; threads 150 { go() } }".to_owned(), MAX_THREADS),
        ("workload W { thread { 1000000000 times go() } }".to_owned(), MAX_CALLS),
        ("workload W { thread { go(any 0..1000, any 0..1000, any 0..1000) } }".to_owned(), MAX_ALTERNATIVES),
        ("object O { shared a[1000000000] = 0 }".to_owned(), MAX_CELLS),
        ("object P { shared a[100000] = 0 }\nobject O { use ps[100000] = P }".to_owned(), MAX_CELLS),
        (doubling + "object O25 { }", MAX_INSTANCES),
        (nested + "object O40 { }", MAX_OBJECT_DEPTH),
        (squaring + "const C0 = 0", MAX_VALUE_SIZE),
        ("const C = forall a in 0..100000: forall b in 0..100000: true".to_owned(), MAX_LOCAL_WORK),
        (method(&"let v = 0\n".repeat(600)), MAX_VARIABLES),
    ];
    on_a_small_stack(move || {
        for (text, limit) in cases {
            let faults = Model::compile(&text, &[]).unwrap_err();
            assert!(faults.iter().any(|fault| fault.message.contains(&format!("limit of {limit} "))), "{faults:?}");
        }
    });
}

#[test]
fn a_step_past_a_limit_is_an_error_that_names_it() {
    on_a_small_stack(|| {
        for (body, limit) in [
            ("loop { }", MAX_LOCAL_WORK),
            ("atomic { while x == 0 { } }", MAX_LOCAL_WORK),
            ("atomic { while nondet { } }", MAX_LOCAL_WORK),
            ("down(0)", MAX_RECURSION),
            ("let v = []; loop { v = [v] }", MAX_VALUE_DEPTH),
            ("let v = [0]; loop { v = v + v }", MAX_VALUE_SIZE),
            ("return [0; 1000000000000]", MAX_VALUE_SIZE),
            ("return len(0..9223372036854775807)", MAX_VALUE_SIZE),
            ("let v = null; loop { v = new { next: v } }", MAX_CELLS),
        ] {
            let error = reports(&method(body)).remove(0).error.expect(body);
            assert!(error.message.contains(&format!("limit of {limit} ")), "{body}: {}", error.message);
        }
    });
}

#[test]
fn long_chains_need_no_deep_stack() {
    on_a_small_stack(|| {
        let constants: String = (0..20_000).map(|number| format!("const C{number} = C{} + 1\n", number + 1)).collect();
        assert_eq!(compile(&(constants + "const C20000 = 0")).constants()[0].1, 20_000);
        let tall = vec!["x"; MAX_TREE_HEIGHT - 10].join(" + ");
        let deep = format!("let v = new {{ f: 0 }}; for _ in 1..{MAX_VALUE_DEPTH} {{ v = [v] }}; x = v; x = v == [v]");
        for body in
            [&format!("return {tall}"), &deep, "let v = null; for _ in 0..100000 { v = new { next: v } }; x = v"]
        {
            assert_eq!(reports(&method(body))[0].verdict, Verdict::Holds, "{body}");
        }
    });
}

#[test]
fn an_execution_a_hundred_thousand_steps_deep_is_checked_and_explained() {
    on_a_small_stack(|| {
        let reports = reports(
            "object A { shared n = 0; method count() { for i in 0..100000 { n = i } ; return 1 }; method next() { return faa(n, 1) } }
             atomic object B { shared n = 0; method count() { return 0 }; method next() { return min(faa(n, 1), 33000) } }
             workload Long { thread { count() } }
             workload Many { thread { 34000 times next() } }
             client C { shared r = 0; thread { r = count() + flip() } }
             check A refines B under Long
             check A progressively refines B under Long
             check A strongly refines B under Many
             check A backward refines B under Many
             check A strongly refines A under Many
             check C with A max mean r",
        );
        assert!(matches!(&reports[0].evidence, Evidence::MissingTrace(missing) if missing.moves.len() == 100_002));
        assert!(
            matches!(&reports[2].evidence, Evidence::Tree(tree) if tree.to_json(str::to_owned).len() > 66_000 * 20)
        );
        assert_eq!([1, 3, 4].map(|index| reports[index].verdict), [Verdict::Fails, Verdict::Fails, Verdict::Holds]);
        assert_eq!(reports[5].value.as_deref(), Some("3/2"));
    });
}

#[test]
fn a_budget_that_runs_out_gives_unknown_for_every_kind_of_check() {
    let model = compile(
        "object A { shared n = 0; method next() { let old = faa(n, 1); linearize; return old } }
         atomic object B { shared n = 0; method next() { return faa(n, 1) } }
         object Restless { shared n = 0; method next() { loop { n = n + 1 } } }
         workload W { threads 2 { forever next() } }
         client C { shared x = 0; thread { loop { x = next() + flip() } } }
         check A refines B under W
         check A strongly refines B under W
         check A progressively refines B under W
         check A backward refines B under W
         check A linearizes to B under W
         check A refines Restless under W
         check Restless progressively refines A under W
         check C with A max prob true
         check C with A satisfies true",
    );
    let mut checker = Checker::new(model.clone());
    for index in 0..model.checks().len() {
        let by_states = checker.run(index, &Budget { max_states: 500, ..Budget::default() }, &mut |_| true);
        let by_memory = checker.run(index, &Budget { max_bytes: 2 << 20, ..Budget::default() }, &mut |_| true);
        let by_time = checker.run(index, &Budget::default(), &mut |_| false);
        assert!(by_states.states < 510 && by_memory.bytes < 3 << 20, "{by_states:?} {by_memory:?}");
        for (report, cause) in
            [(by_states, Exhausted::States), (by_memory, Exhausted::Memory), (by_time, Exhausted::Time)]
        {
            assert_eq!((report.verdict, report.exhausted), (Verdict::Unknown, Some(cause)), "check {index}");
        }
    }
}
