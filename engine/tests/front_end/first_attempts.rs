//! Models as people first write them, in the styles of Java, Go, Rust, Python, C and papers.

use crate::method;
use lockstep_engine::base::fix::apply;
use lockstep_engine::compile::fix_all;
use lockstep_engine::{Budget, Checker, Model};

/// Where no fix is safe: what the message says, and the change that its reader then makes.
const BY_HAND: &[(&str, &str, &str, &str)] = &[
    (
        "go-defer",
        "before each `return`, and at the end",
        "defer mu.Unlock()\n    m.put(k, v)",
        "m.put(k, v); mu.Unlock()",
    ),
    ("java-stack", "`new { value: x, next: null }`", "new Node(value)", "new { value: value, next: null }"),
    ("monitor", "`is deadlock-free`", "never deadlocks", "is deadlock-free"),
    ("paper-full", "`x != null`", "x is node", "x != null"),
    ("ring", "a workload lists calls", "if !isEmpty() { poll() }", "isEmpty(); poll()"),
];

fn attempts() -> Vec<(String, String)> {
    let folder = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/front_end/attempts")).unwrap();
    let read = |path: std::path::PathBuf| {
        (path.file_stem().unwrap().to_string_lossy().into_owned(), std::fs::read_to_string(path).unwrap())
    };
    folder.map(|entry| read(entry.unwrap().path())).collect()
}

fn errors(text: &str) -> usize {
    Model::compile(text, &[]).err().map_or(0, |faults| faults.len())
}

#[test]
fn the_messages_lead_each_attempt_to_a_model_that_runs() {
    assert!(attempts().len() >= 24);
    for (name, text) in attempts() {
        let mut text = fix_all(&text);
        for (_, advice, from, to) in BY_HAND.iter().filter(|entry| entry.0 == name) {
            let faults = Model::compile(&text, &[]).unwrap_err();
            assert!(
                matches!(&faults[..], [only] if only.help.as_ref().unwrap().contains(advice)),
                "{name}: {faults:#?}"
            );
            text = fix_all(&text.replace(from, to));
        }
        let model = Model::compile(&text, &[]).unwrap_or_else(|faults| panic!("{name}: {faults:#?}\n{text}"));
        for (index, check) in model.checks().iter().enumerate() {
            let report = Checker::new(model.clone()).run(index, &Budget::default(), &mut |_| true);
            assert!(
                report.error.is_none() && report.meets(check.expect.as_deref()) != Some(false),
                "{name}: {report:#?}"
            );
        }
    }
}

#[test]
fn each_fix_alone_leaves_fewer_errors_and_no_guess_is_far_fetched() {
    for (name, text) in attempts() {
        for problem in Model::diagnose(&text, &[]).unwrap_err() {
            assert!(
                problem.fix.is_empty() || errors(&apply(&text, &problem.fix)) < errors(&text),
                "{name}: {problem:#?}"
            );
            let guess = problem.diagnostic.help.as_deref().and_then(|help| help.strip_prefix("did you mean `"));
            let written = problem.diagnostic.span.text(&text).to_lowercase();
            assert!(guess.is_none_or(|guess| guess.to_lowercase() == written + "`?"), "{name}: {problem:#?}");
        }
    }
}

#[test]
fn a_habit_gets_one_message_that_names_our_way() {
    let wrapped = |body: &str| method(body).replace("method m()", "shared q = []; shared x = 0\n  method m(i)");
    for (habit, way, mended) in [
        ("throw FullException", "return \"FullException\"", Some("return \"FullException\"")),
        ("q.add(i)", "q = q + [i]", Some("q = q + [i]")),
        ("return FULL", "\"FULL\"", Some("return \"FULL\"")),
        ("return Err(i)", "[\"Err\", i]", Some("return [\"Err\", i]")),
        ("n := x; return n", "let n =", Some("let n = x; return n")),
        ("x := i", "`=`", Some("x = i")),
        ("return i & 3", "% 4", Some("return i % 4")),
        ("return i + 1 & 3", "i % 4", None),
        ("return x, i", "[a, b]", Some("return [x, i]")),
        ("return this.x", "write `x`", Some("return x")),
        ("synchronized (q) { x = 1 }", "use mu = Mutex", None),
        ("wait()", "await c", None),
        ("fence()", "sequentially consistent", Some("")),
        ("x = {1: 2}", "use m = Map", None),
        ("return x is node", "x != null", None),
        ("if i == 0 then\n      x = 1\n    endif", "`{` and `}`", Some("if i == 0 {\n      x = 1\n    }")),
        (
            "if i == 0 { t = 1 } else { t = 2 }; return t",
            "let t",
            Some("let t = null\n    if i == 0 { t = 1 } else { t = 2 }; return t"),
        ),
        ("pop()", "no method, proc or function named `pop` None", None),
    ] {
        let problems = Model::diagnose(&wrapped(habit), &[]).unwrap_err();
        let [only] = &problems[..] else { panic!("{habit}: {problems:#?}") };
        let said = format!("{} {}", only.diagnostic.message, only.diagnostic.help.as_deref().unwrap_or("None"));
        assert!(said.contains(way), "{habit}: {said}");
        assert_eq!((!only.fix.is_empty()).then(|| apply(&wrapped(habit), &only.fix)), mended.map(wrapped), "{habit}");
    }
}

#[test]
fn a_length_that_never_runs_keeps_its_model_working_and_is_fixed_with_any_errors() {
    let text = |code: &str| {
        format!(
            "object O {{ shared q = []; shared a[2] = 0\n  method m() {{ }}\n  method unused() {{ {code} }} }}
             workload W {{ thread {{ m() }} }}\ncheck O is linearizable under W"
        )
    };
    for (code, call) in [("return q.length", "len(q)"), ("atomic { return a.size }", "len(a)")] {
        let model = Model::compile(&text(code), &[]).unwrap();
        let [only] = model.warnings() else { panic!("{:#?}", model.warnings()) };
        assert_eq!(only.replacement.as_deref(), Some(call));
        assert!(only.help.as_deref().is_some_and(|help| help.contains("len(xs)")), "{only:#?}");
        assert_eq!(Checker::new(model).run(0, &Budget::default(), &mut |_| true).verdict.as_str(), "holds");
    }
    assert_eq!(fix_all(&text("n := q.length; return this.q[n]")), text("let n = len(q); return q[n]"));
    assert_eq!(errors(&text("return a.length")), 1);
}

#[test]
fn an_undeclared_standard_name_gets_its_text() {
    for (name, calls) in [
        ("Counter", "increment(); get()"),
        ("Lock", "acquire(); release()"),
        ("Map", "put(1, 2); get(1); remove(1)"),
        ("Monitor", "enter(); notifyAll(); leave()"),
        ("Mutex", "lock(); unlock()"),
        ("Queue", "enqueue(1); dequeue(); isEmpty()"),
        ("Register", "write(1); read(); compareAndSet(1, 2)"),
        ("Set", "insert(1); contains(1); delete(1)"),
        ("Snapshot", "update(1); scan()"),
        ("Snapshot", "update(me, 1); scan()"),
        ("Stack", "push(1); pop()"),
    ] {
        let text = format!(
            "workload W {{ threads 2 {{ {calls} }} }}\ncheck {name} is linearizable under W\ncheck {name} refines {name} under W"
        );
        assert_eq!(errors(&text), 1, "{name}");
        let model = Model::compile(&fix_all(&text), &[]).unwrap_or_else(|faults| panic!("{name}: {faults:#?}"));
        assert_eq!(Checker::new(model).run(1, &Budget::default(), &mut |_| true).verdict.as_str(), "holds", "{name}");
    }
}
