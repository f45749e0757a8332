//! The compiler's faults name the place and the cause, and suggest the fix.

use lockstep_engine::Model;

/// Each fault as `place: message (help)`.
fn faults(text: &str) -> Vec<String> {
    let faults = Model::compile(text, &[]).err().unwrap_or_else(|| panic!("no fault in {text}"));
    faults
        .iter()
        .map(|fault| format!("{}: {} ({})", fault.span.text(text), fault.message, fault.help.as_deref().unwrap_or("")))
        .collect()
}

fn assert_fault(text: &str, place: &str, words: &str) {
    let faults = faults(text);
    assert!(
        matches!(&faults[..], [only] if only.starts_with(&format!("{place}: ")) && only.contains(words)),
        "{text}\n{faults:#?}"
    );
}

#[test]
fn faults_in_code_are_explained() {
    for (body, place, words) in [
        ("return cuont", "cuont", "did you mean `count`?"),
        ("fresh = 1", "fresh", "let fresh ="),
        ("repeat { let old = count } until cas(count, old, 1); return old", "old", "ended with its block"),
        ("return nil", "nil", "write `null`"),
        ("return True", "True", "`true`"),
        ("CAS(count, 0, 1)", "CAS", "`cas(count, 0, 1)`"),
        ("fetch_and_add(count, 1)", "fetch_and_add", "faa(count, 1)"),
        ("N = 2", "N", "constant"),
        ("return mem", "mem", "inside `atomic"),
        ("return len(mem)", "mem", "array of 2 cells"),
        ("list[0] = 1", "list[0]", "holds a list"),
        ("let v = 0; cas(v, 0, 1)", "v", "needs a cell"),
        ("cas(count, 0)", "cas", "takes 3 arguments"),
        ("break", "break", "not inside a loop"),
        ("base.raed()", "raed", "did you mean `read`?"),
        ("base.secret()", "secret", "private"),
        ("return base", "base", "instance"),
        ("list.append(1)", "list", "list = list + [1]"),
        ("let [v, v] = list", "v", "declared twice"),
        ("go(1)", "go", "takes 0 arguments"),
    ] {
        let base = "const N = 2\nobject Base { method read() { }; proc secret() { } }";
        assert_fault(
            &format!(
                "{base}\nobject O {{ shared count = 0; shared mem[N] = 0; shared list = []; use base = Base; method go() {{ {body} }} }}"
            ),
            place,
            words,
        );
    }
}

#[test]
fn faults_in_declarations_are_explained() {
    let start = "object O { method go(v) { } }\nworkload W { thread { go(1) } }\nlts L { init 0 }\n";
    for (rest, place, words) in [
        ("const A = B\nconst B = A + 1", "A", "cycle"),
        ("const A = 1 / 0", "1 / 0", "division by zero"),
        ("const A = me", "me", "running thread"),
        ("object P { use q = Q }\nobject Q { use p = P }", "P", "P → Q → P"),
        ("object P(X) { use p = P(X) }", "P", "contain itself"),
        ("object P { shared a = b; shared b = 0 }", "b", "cells above"),
        ("object P { shared a[-1] = 0 }", "-1", "from 0 up"),
        ("object O { }", "O", "declared twice"),
        ("check O refines Oo under W", "Oo", "did you mean `O`?"),
        ("check O refines O", "O refines O", "under W"),
        ("check O refines L under W", "L", "drawn system"),
        ("check L refines L under W", "W", "no workload"),
        ("check O * O refines O under W", "O * O", "must differ"),
        ("check O linearizes to O under W", "O", "atomic object"),
        ("workload V { thread { og(1) } }\ncheck O refines O under V", "og", "did you mean `go`?"),
        ("workload V { thread { go() } }\ncheck O refines O under V", "go()", "takes 1 argument"),
        ("workload V { thread { go(any 3) } }", "3", "a list or a set"),
        ("workload V { thread { forever go(1); go(2) } }", "go(2)", "must be last"),
        ("client C { thread { atomic { flip() } } }\ncheck C with O max prob true", "flip", "step of its own"),
        (
            "client C { shared low = 0 }\ncheck C with O satisfies exists r in runs: r.lwo == 0",
            "lwo",
            "did you mean `low`?",
        ),
        ("client C { shared low = 0 }\ncheck C with O satisfies low == 0", "low", "in runs"),
    ] {
        assert_fault(&format!("{start}{rest}"), place, words);
    }
}

#[test]
fn a_wrong_name_beside_a_drawing_is_the_only_fault() {
    for check in ["Late refines Erly", "Erly refines Late"] {
        let text = format!("lts Late {{ init a }}\nlts Early {{ init a }}\ncheck {check}");
        assert_fault(&text, "Erly", "no drawn system named `Erly` (did you mean `Early`?)");
    }
}

#[test]
fn several_faults_come_at_once_in_source_order() {
    let faults = faults("object O { method a() { return one }\n method b() { two() } }\nconst C = three");
    assert_eq!(
        faults.iter().map(|fault| fault.split(':').next().unwrap()).collect::<Vec<_>>(),
        ["one", "two", "three"]
    );
}

#[test]
fn a_whole_array_may_be_read_by_code_that_runs_only_inside_atomic() {
    let base = "object Base { shared mem[2] = 0; method all() { return mem } }\n";
    assert!(
        Model::compile(
            &format!("{base}object O {{ use base = Base; method go() {{ atomic {{ return base.all() }} }} }}"),
            &[]
        )
        .is_ok()
    );
    assert_fault(
        &format!("{base}object O {{ use base = Base; method go() {{ return base.all() }} }}"),
        "mem",
        "atomic",
    );
}

#[test]
fn an_override_changes_later_constants_and_must_name_one() {
    let text = "const SIZE = 1\nconst TWICE = 2 * SIZE";
    let model = Model::compile(text, &[("SIZE".to_owned(), 4)]).unwrap();
    assert_eq!(model.constants(), [("SIZE".to_owned(), 4), ("TWICE".to_owned(), 8)]);
    assert_eq!(
        Model::compile(text, &[("size".to_owned(), 4)]).unwrap_err()[0].help.as_deref(),
        Some("did you mean `SIZE`?")
    );
}
