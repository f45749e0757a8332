//! What the language's rules say, one by one.

use crate::{assert_expectations, compile, reports};
use lockstep_engine::check::run::Run;
use lockstep_engine::{Evidence, Side, Verdict};

const MEMBERS: &str =
    "shared x = 0; shared y = x + 5; shared a[3] = 0; shared q = [1, 2]; shared n = new { f: 1, g: new { f: 2 } }
    local mine = me + 10; use r = Register; use rs[2] = Register
    proc twice(v) { return v + v }
    proc factorial(v) { return if v == 0 { 1 } else { v * factorial(v - 1) } }";

fn model(body: &str) -> String {
    format!(
        "object Register {{ shared value = 7; local reads = 0; method read() {{ reads = reads + 1; return [value, reads] }}; method write(v) {{ value = v }} }}
         object O {{ {MEMBERS}\n method run() {{ {body}\n }} }}\nworkload W {{ thread {{ run() }} }}\ncheck O refines O under W"
    )
}

/// The steps between the call and the return, and the result or the error.
fn run(body: &str) -> (Vec<String>, String) {
    let mut run = Run::new(&compile(&model(body)), 0, Side::Left).unwrap();
    let mut steps = Vec::new();
    loop {
        let Some(step) = run.options().into_iter().next() else { return (steps, "blocked".to_owned()) };
        match (&step.fault, &step.action) {
            (Some(fault), _) => return (steps, format!("error: {}", fault.message)),
            (_, Some(action)) if action.starts_with("ret") => return (steps, step.result.unwrap()),
            (_, None) => steps.push(step.text),
            _ => {}
        }
        run.take(step.step).unwrap();
    }
}

#[test]
fn expressions_have_the_values_that_the_language_gives_them() {
    for (expression, value) in [
        ("[-7 / 2, -7 % 2, 7 / -2, 7 % -2, 6 / 3, -6 % 3]", "[-4,1,-4,-1,2,0]"),
        ("[abs(-3), pow(2, 62), pow(-1, 1000001), pow(0, 0)]", "[3,4611686018427387904,-1,1]"),
        ("[268435455 + 1, -268435456 - 1, 268435456 - 1 == 268435455]", "[268435456,-268435457,true]"),
        ("-9223372036854775808 % -1", "0"),
        ("[true != 1, null == null, \"OK\" == OK, [] == {}, {1, 2} == {2, 1, 1}]", "[true,true,false,false,true]"),
        ("[false && 1 / 0 == 0, true || 1 / 0 == 0, !true]", "[false,true,false]"),
        ("[1..4, 1..=2, 3..1, [0; 2], 1 + 1..2 * 2]", "[[1,2,3],[1,2],[],[0,0],[2,3]]"),
        ("[(0..5)[1..3], (0..3)[1..], (0..3)[..1], (0..3)[3..], (0..3)[0..=1]]", "[[1,2],[1,2],[0],[],[0,1]]"),
        ("[len({1, 1}), last([1, 2]), rev([1, 2]), sum({1, 2}), min([2, 1]), max({1, 3})]", "[1,2,[2,1],3,1,3]"),
        ("[[1, 2] < [1, 3], [1] < [1, 0], max([1, 9], [2, 0]), min(1, 2)]", "[true,true,[2,0],1]"),
        (
            "{{1}, [2], [1, 5], true, null, false, OK, EMPTY, \"z y\", 3, -1}",
            "{-1,3,\"z y\",EMPTY,OK,false,null,true,[1,5],[2],{1}}",
        ),
        ("[{1, 2} + {2, 3}, {1, 2} - {2, 3}, 2 in {2}, [1] in [[1]]]", "[{1,2,3},{1},true,true]"),
        ("[[u + v for [u, v] in [[1, 2], [3, 4]] if u > 1], {u % 2 for u in 0..9}]", "[[7],{0,1}]"),
        ("[exists u in []: true, forall u in []: false, exists u in 0..3: u == 2 && u > 0]", "[false,true,true]"),
        ("[y, mine, twice(4), factorial(5), n.g.f, n == n, n == n.g]", "[5,10,8,120,2,true,false]"),
        ("[cas(x, 0, 1), cas(x, 0, 2), swap(x, 3), faa(x, 4), x]", "[true,false,1,3,7]"),
        ("[rs[1].write(1), rs[0].read(), rs[1].read(), rs[1].read(), r.read()]", "[OK,[7,1],[1,1],[1,2],[7,1]]"),
    ] {
        assert_eq!(run(&format!("return {expression}")).1, value, "{expression}");
    }
}

#[test]
fn statements_do_what_the_language_says() {
    for (body, value) in [
        ("let v = 1; if true { let v = v + 1; v = 5 }; let v = v + 1; return v", "2"),
        ("let [u, [_, v]] = [1, [2, 3]]; return [u, v]", "[1,3]"),
        ("let v = [[0, 0], [0]]; v[0][1] = 4; return v", "[[0,4],[0]]"),
        ("let s = []; for v in q { q = []; s = s + [v] }; return s", "[1,2]"),
        ("let s = 0; for v in 0..9 { if v == 1 { continue }; if v == 4 { break }; s = s + v }; return s", "5"),
        ("let s = 0; for v in [2; 100] { s = s + v; v = 0 }; return s", "200"),
        ("let s = []; for v in rev(9223372036854775806..=9223372036854775807) { s = s + [v % 2] }; return s", "[1,0]"),
        (
            "let i = 0; repeat { i = i + 1; let done = i == 3; if i < 9 { continue }; i = 100 } until done; return i",
            "3",
        ),
        ("let i = 0; repeat { i = i + 1; if i == 2 { continue }; let v = i } until v == null; return i", "2"),
        ("loop { atomic { x = 1; break } }; x = 2; return x", "2"),
        ("atomic { a = [1, 2, 3]; q[0] = a[2]; return [a, q] }", "[[1,2,3],[3,2]]"),
        ("atomic { x = 1; await false }", "blocked"),
        ("return choose([])", "blocked"),
        ("atomic { let v = choose(0..5); await v == 3; return v }", "3"),
        ("await cas(x, 0, 1); return x", "1"),
        ("return", "OK"),
    ] {
        assert_eq!(run(body).1, value, "{body}");
    }
}

#[test]
fn each_access_is_one_step_in_the_order_written() {
    for (body, steps) in [
        ("x = x + 1", &["read x", "x = x + 1"][..]),
        ("return x == x", &["read x", "read x"]),
        ("a[x] = y", &["read x", "read y", "a[x] = y"]),
        ("n.g.f = x", &["read n", "read n.g", "read x", "n.g.f = x"]),
        ("return q[x]", &["read q", "read x"]),
        ("cas(a[x], y, 1)", &["read x", "read y", "cas(a[x], y, 1)"]),
        ("mine = twice(mine); let m = new { f: 1 }", &[]),
        ("let m = new { f: 1 }; m.f = m.f", &["read m.f", "m.f = m.f"]),
        ("await x == 0 && y == 5", &["await x == 0 && y == 5"]),
        ("atomic { x = y; r.write(x) }", &["atomic { x = y; r.write(x) }"]),
        ("r.write(choose(q))", &["read q", "choose(q)", "value = v"]),
        ("assert x < y", &["read x", "read y"]),
    ] {
        assert_eq!(run(body).0, steps, "{body}");
    }
}

#[test]
fn a_run_time_error_names_its_place_its_cause_and_its_execution() {
    for (body, place, cause) in [
        ("x = 1; assert x == 0", "assert x == 0", "`assert` failed"),
        ("a[3] = 0", "a[3] = 0", "from 0 to 2"),
        ("return q[-1]", "q[-1]", "out of range"),
        ("return q[1..3]", "q[1..3]", "does not fit"),
        ("rs[2].read()", "rs[2].read()", "out of range"),
        ("let m = null; return m.f", "m.f", "null has no field `f`"),
        ("return n.h", "n.h", "no field `h`"),
        ("if x { }", "x", "true or false"),
        ("return true && 1", "1", "true or false"),
        ("return 1 + true", "1 + true", "`+` needs"),
        ("return null < 1", "null < 1", "`<` needs"),
        ("return 9223372036854775807 + 1", "9223372036854775807 + 1", "overflow"),
        ("return 1 % x", "1 % x", "division by zero"),
        ("return {[n]}", "{[n]}", "cannot hold a node"),
        ("return [n]", "run", "node cannot be returned"),
        ("let [u, v] = [1]", "[u, v]", "length 2"),
        ("faa(q, 1)", "faa(q, 1)", "an integer"),
        ("return min({})", "min({})", "no elements"),
    ] {
        let text = model(body);
        let report = reports(&text).remove(0);
        let (error, Evidence::Fault { moves, .. }) = (report.error.expect(body), report.evidence) else {
            panic!("{body}")
        };
        assert!(error.message.contains(cause), "{body}: {}", error.message);
        assert_eq!(error.span.text(&text), place);
        assert!(Run::new(&compile(&text), 0, Side::Left).unwrap().replay(&moves).last().unwrap().fault.is_some());
    }
}

#[test]
fn nothing_holds_while_the_specification_can_reach_an_error() {
    for relation in ["refines", "strongly refines", "progressively refines", "backward refines", "linearizes to"] {
        let report = reports(&format!(
            "object A {{ method go(v) {{ await v == 0; linearize }} }}
             atomic object B {{ method go(v) {{ assert v == 0 }} }}
             workload W {{ thread {{ go(any 0..2) }} }}
             check A {relation} B under W"
        ));
        assert!(
            matches!(
                (report[0].verdict, &report[0].evidence),
                (Verdict::Error, Evidence::Fault { side: Side::Right, .. })
            ),
            "{report:?}"
        );
    }
}

#[test]
fn initialization_runs_in_order_and_element_by_element() {
    assert_expectations(
        "const LATER = N + 1
         const N = 1
         object Base { shared v = 1; init { v = v * 2 }; method get() { return v } }
         object O {
           use base = Base
           shared count = base.get()
           shared ids[LATER] = faa(count, 1)
           shared nodes[2] = new { f: 0 }
           init { count = count * 10 }
           local mine = count + me
           method facts() { return [ids[0], ids[1], nodes[0] == nodes[1], mine] }
         }
         client C { shared seen = null; thread { }; thread { seen = facts() } }
         check C with O min prob seen == [2, 3, false, 41] expect 1",
    );
}

#[test]
fn an_object_s_own_routine_hides_a_built_in_function() {
    assert_expectations(
        "object O { proc rev(xs) { return [7] }; method max() { for v in rev(0..3) { return v } } }
         client C { shared seen = null; thread { seen = max(max(), 1) } }
         check C with O min mean seen expect 7",
    );
}

#[test]
fn actions_are_spelled_without_spaces() {
    let report = reports(
        "object A { method put(i, v) { return [{2, 1}, v] } }\nobject B { method put(i, v) { } }
         workload W { thread { }; thread { put(me - 2, \"a b\") } }\ncheck A refines B under W",
    );
    let Evidence::MissingTrace(missing) = &report[0].evidence else { panic!() };
    assert_eq!(missing.trace, ["call(1,put,-1,\"a b\")", "ret(1,put,[{1,2},\"a b\"])"]);
    assert_eq!(missing.allowed, ["ret(1,put,OK)"]);
}

#[test]
fn a_state_remembers_locals_and_live_variables_but_not_dead_ones() {
    // B picks at the start. A backward simulation exists only if A's state remembers which result came.
    let model = |members: &str, body: &str, expected: &str| {
        format!(
            "object A {{ {members}; method first() {{ {body} }}; method second() {{ }} }}
             object B {{ shared kept = 0; method first() {{ kept = choose(0..2); return kept }}; method second() {{ }} }}
             workload W {{ thread {{ first(); second() }} }}\ncheck A backward refines B under W expect {expected}"
        )
    };
    assert_expectations(&model("shared unused = 0", "let v = choose(0..2); return v", "fails"));
    assert_expectations(&model("local kept = 0", "kept = choose(0..2); return kept", "holds"));
}

#[test]
fn an_edit_changes_only_the_fingerprints_of_the_checks_that_it_touches() {
    let text = "const N = 1\nconst M = 1\nobject A { method go() { return N } }\nobject B { use a = A; method go() { a.go() } }\nobject C { method go() { } }
        workload W { threads M { go() } }\nworkload V { thread { go() } }\ncheck B refines B under V\ncheck C refines C under W\ncheck C refines C under V";
    let changed = |from: &str, to: &str| {
        let [before, after] = [text.to_owned(), text.replace(from, to)].map(|text| compile(&text));
        before
            .checks()
            .iter()
            .zip(after.checks())
            .map(|(old, new)| old.fingerprint != new.fingerprint)
            .collect::<Vec<_>>()
    };
    assert_eq!(changed("const N = 1", "// a comment\nconst N = 1"), [false; 3]);
    assert_eq!(changed("N = 1", "N = 2"), [true, false, false]);
    assert_eq!(changed("M = 1", "M = 2"), [false, true, false]);
    assert_eq!(changed("return N", "return -N"), [true, false, false]);
    assert_eq!(changed("thread { go() }", "thread { go(); go() }"), [true, false, true]);
}
