//! Histories, held against every permutation of their operations, and against the plain checker.

use crate::generate::{self, pick};
use crate::reference::{self, Plain};
use crate::{assert_expectations, compile, reports, reports_with, seeds};
use fastrand::Rng;
use lockstep_engine::check::history::{JudgedLine, Need, Reason};
use lockstep_engine::check::run::{Run, StepKind};
use lockstep_engine::explain::points::Points;
use lockstep_engine::explain::{explain, transcript};
use lockstep_engine::machine::lts::{Explicit, Transition};
use lockstep_engine::{Budget, Evidence, Model, Options, Relation, Side, Verdict};
use std::collections::BTreeSet;

/// It chooses, waits and uses `me`, as [`outcomes`] does.
const SPECIFICATION: &str = "atomic object S {
  shared q = []
  method put(v) { q = q + [v] }
  method set(v) { q = [v] }
  method get() { return if q == [] { 0 } else { last(q) } }
  method take() { await q != []; let i = choose({0, len(q) - 1}); let v = q[i]; q = q[..i] + q[i + 1..]; return v }
  method mine() { q = [me] }
}\n";

#[derive(Clone, Debug)]
struct Operation {
    thread: usize,
    method: &'static str,
    argument: i64,
    called: usize,
    /// With its result, unless any fits.
    returned: Option<(usize, Option<i64>)>,
}

/// `OK` is -1.
fn outcomes(state: &[i64], operation: &Operation) -> Vec<(Vec<i64>, i64)> {
    let without = |at: usize| ([&state[..at], &state[at + 1..]].concat(), state[at]);
    match operation.method {
        "put" => vec![([state, &[operation.argument]].concat(), -1)],
        "set" => vec![(vec![operation.argument], -1)],
        "mine" => vec![(vec![operation.thread as i64], -1)],
        "get" => vec![(state.to_vec(), state.last().copied().unwrap_or(0))],
        _ if state.is_empty() => Vec::new(),
        _ => vec![without(0), without(state.len() - 1)],
    }
}

type Order = Vec<(usize, i64)>;

/// Every order of the definition: it has each operation that returns by the time `due`, with its result.
fn orders(all: &[Operation], is_sequential: bool, due: usize) -> Vec<Order> {
    let is_due = |operation: &Operation| operation.returned.is_some_and(|(time, _)| time <= due);
    let precedes = |first: &Operation, second: &Operation| {
        first.returned.is_some_and(|(time, _)| time < second.called)
            && (!is_sequential || first.thread == second.thread)
    };
    let (mut found, mut waiting) = (Vec::new(), vec![(Order::new(), Vec::new())]);
    while let Some((order, state)) = waiting.pop() {
        let open: Vec<usize> = (0..all.len()).filter(|one| order.iter().all(|(placed, _)| placed != one)).collect();
        for one in open.iter().filter(|one| open.iter().all(|other| !precedes(&all[*other], &all[**one]))) {
            let wanted = all[*one].returned.and_then(|(_, result)| result).filter(|_| is_due(&all[*one]));
            for (next, result) in
                outcomes(&state, &all[*one]).into_iter().filter(|(_, result)| wanted.is_none_or(|it| it == *result))
            {
                waiting.push(([&order[..], &[(*one, result)]].concat(), next));
            }
        }
        found.extend(open.iter().all(|one| !is_due(&all[*one])).then_some(order));
    }
    found
}

fn random_history(random: &mut Rng) -> (Vec<Operation>, String) {
    let (mut all, mut text) = (Vec::<Operation>::new(), String::new());
    let methods = [&["set", "get"][..], &["put", "take"], &["put", "set", "get", "take", "mine"]][random.usize(..3)];
    let (threads, crashing) = (random.usize(2..=5), random.usize(..4));
    for time in 0..random.usize(3..=12) {
        let thread = random.usize(..threads);
        match all.iter().position(|own| own.thread == thread && own.returned.is_none()) {
            Some(_) if thread < crashing.min(threads - 1) => {}
            Some(own) => {
                let result =
                    (matches!(all[own].method, "get" | "take") && random.usize(..8) > 0).then(|| random.i64(0..=2));
                all[own].returned = Some((time, result));
                text += &format!("  T{thread} returns {}\n", result.map_or(String::new(), |result| result.to_string()));
            }
            None if all.len() < 6 => {
                let (method, argument) = (pick(random, methods), random.i64(1..=2));
                let written = if matches!(method, "put" | "set") { argument.to_string() } else { String::new() };
                all.push(Operation { thread, method, argument, called: time, returned: None });
                text += &format!("  {thread} calls {method}({written})\n");
            }
            None => {}
        }
    }
    (all, format!("{SPECIFICATION}history H {{\n{text}}}\ncheck H refines S\ncheck H sequentially refines S\n"))
}

/// What `wrong` can return after the returns before it, among the `kept` operations.
fn allowed(all: &[Operation], kept: &[u32], wrong: u32, is_sequential: bool) -> (BTreeSet<String>, Vec<Order>) {
    let mut some: Vec<Operation> = kept.iter().map(|one| all[*one as usize].clone()).collect();
    let own = kept.iter().position(|one| *one == wrong).unwrap();
    let due = some[own].returned.unwrap().0;
    assert!(!orders(&some, is_sequential, due - 1).is_empty() && orders(&some, is_sequential, due).is_empty());
    some[own].returned = Some((due, None));
    let found = orders(&some, is_sequential, due);
    let results = found.iter().flatten().filter(|(one, _)| *one == own).map(|(_, result)| result.to_string()).collect();
    (
        results,
        found.iter().map(|order| order.iter().map(|(one, result)| (kept[*one] as usize, *result)).collect()).collect(),
    )
}

fn assert_needs(line: &JudgedLine, orders: &[Order], text: &str) {
    for need in &line.needs {
        let Need::Before(first, second) = need else { continue };
        let place = |order: &Order, one: u32| order.iter().position(|(placed, _)| *placed == one as usize);
        let holds =
            |order: &Order| place(order, *first).is_some_and(|first| place(order, *second).is_none_or(|it| it > first));
        assert!(orders.iter().all(holds), "{need:?}\n{text}");
    }
}

#[test]
fn verdicts_and_evidence_agree_with_every_permutation() {
    let mut seen = BTreeSet::new();
    for (_, mut random) in seeds(1500) {
        let (all, text) = random_history(&mut random);
        let model = compile(&text);
        let [fast, plain] = [true, false].map(|reduce| reports_with(&model, Options { reduce, validate: false }));
        for (check, is_sequential) in [(0, false), (1, true)] {
            let holds = !orders(&all, is_sequential, usize::MAX).is_empty();
            let verdict = if holds { Verdict::Holds } else { Verdict::Fails };
            assert_eq!([fast[check].verdict, plain[check].verdict], [verdict; 2], "{text}");
            assert!(!explain(&model, check, &fast[check]).to_text(100).is_empty());
            let Evidence::History(judgement) = &fast[check].evidence else { panic!("{text}") };
            let Reason::Unexplained(unexplained) = &judgement.reason else { continue };
            let (wrong, whole) = (unexplained.operation.unwrap(), Vec::from_iter(0..all.len() as u32));
            let (few, orders) = allowed(&all, &unexplained.involved, wrong, is_sequential);
            let claimed = BTreeSet::from_iter(unexplained.allowed.iter().cloned());
            assert_eq!([&few, &allowed(&all, &whole, wrong, is_sequential).0], [&claimed; 2], "{text}");
            // An order here may go on after the return at fault, which the engine's do not; that adds nothing before it.
            assert_needs(&judgement.lines[0], &orders, &text);
            seen.insert((check, unexplained.involved.len() < all.len(), unexplained.source.is_some()));
        }
        seen.extend((fast[0].verdict != fast[1].verdict).then_some((2, true, true)));
    }
    assert!(seen.len() >= 7, "{seen:?}");
}

#[test]
fn the_points_of_a_user_are_right_exactly_if_they_are_an_order() {
    let mut counts = [0, 0];
    for (_, mut random) in seeds(600) {
        let (all, text) = random_history(&mut random);
        let (model, check) = (compile(&text), random.usize(..2));
        let mut order: Vec<u32> =
            (0..all.len() as u32).filter(|one| all[*one as usize].returned.is_some() || random.bool()).collect();
        if order.len() > 1 {
            let at = random.usize(1..order.len());
            order.swap(at - 1, at);
        }
        let is_order = orders(&all, check == 1, usize::MAX)
            .iter()
            .any(|own| own.iter().map(|(one, _)| *one as u32).eq(order.iter().copied()));
        let review =
            Points::new(&model, check).unwrap().review(0, &order, &Budget::default(), &mut |_| true).unwrap().unwrap();
        assert_eq!(review.wrong.is_none(), is_order, "{order:?} {review:?}\n{text}");
        counts[usize::from(is_order)] += 1;
    }
    assert!(counts.iter().all(|count| *count > 50), "{counts:?}");
}

/// Random executions of `run` that part at random, as the text of a history and as the arrows of a tree.
fn grow(mut run: Run, depth: usize, mut state: u32, random: &mut Rng, tree: &mut Explicit) -> String {
    let mut text = String::new();
    for _ in 0..random.usize(2..=if depth == 0 { 12 } else { 20 }) {
        let Some(step) = random.choice(run.options()) else { break };
        run.take(step.step).unwrap();
        let Some(action) = step.action else { continue };
        text += &match step.kind {
            StepKind::Call => format!("T{} calls {}\n", step.step.thread, step.text),
            _ => format!("T{} returns {}\n", step.step.thread, step.result.unwrap()),
        };
        tree.transitions.push(Transition { from: state, label: tree.labels.len() as u32, to: tree.state_count });
        (state, tree.state_count) = (tree.state_count, tree.state_count + 1);
        tree.labels.push(action);
        tree.hidden.push(false);
    }
    if depth == 0 || depth == 1 && random.usize(..3) == 0 {
        let futures: Vec<String> =
            (0..random.usize(2..=3)).map(|_| grow(run.clone(), depth + 1, state, random, tree)).collect();
        text += &format!("either {{\n{}}}\n", futures.join("} or {\n"));
    }
    text
}

const DECIDING_LATE: &str = "object A { shared x = 0; method put(v) { x = v }; method get() { return choose({1, 2}) } }
    object B { shared x = 0; method put(v) { x = choose({v, x}) }; method get() { return x } }
    workload W { thread { put(1); get(); get() }; thread { put(2); get() } }\n";

#[test]
fn forks_agree_with_the_plain_checker_for_any_specification() {
    let mut seen = std::collections::BTreeMap::new();
    for (seed, mut random) in seeds(500) {
        let objects = match seed % 4 {
            0 => generate::objects(&mut random, false),
            1 => generate::with_atomic_specification(&mut random),
            2 => DECIDING_LATE.to_owned(),
            _ => DECIDING_LATE.replace("object B", "atomic object B").replace("choose({v, x})", "v"),
        };
        let model = compile(&format!("{objects}check A refines B under W"));
        let Ok(specification) =
            model.export_side(0, Side::Right, &Budget { max_states: 3_000, ..Budget::default() }, &mut |_| true)
        else {
            continue;
        };
        let mut tree = Explicit { state_count: 1, ..Explicit::default() };
        let history = grow(Run::new(&model, 0, Side::Left).unwrap(), 0, 0, &mut random, &mut tree);
        let text = format!("{objects}history H {{\n{history}}}\ncheck H refines B\ncheck H strongly refines B");
        let wanted = [Relation::Trace, Relation::Forward]
            .map(|it| reference::holds(&Plain::new(&tree), it, &Plain::new(&specification)));
        let (model, reports) = (compile(&text), reports(&text));
        assert_eq!(
            [0, 1].map(|check| reports[check].verdict),
            wanted.map(|it| if it { Verdict::Holds } else { Verdict::Fails }),
            "{text}"
        );
        assert!(!explain(&model, 1, &reports[1]).to_svg().contains("NaN"));
        *seen.entry(wanted).or_insert(0) += 1;
    }
    assert!(seen.len() == 3 && seen.values().all(|count| *count >= 5), "{seen:?}");
}

/// Each thread's own actions, for every execution.
fn views(start: Run) -> BTreeSet<Vec<Vec<String>>> {
    let (mut seen, mut waiting) = (BTreeSet::new(), vec![(vec![Vec::new(); start.thread_count() as usize], start)]);
    while let Some((view, run)) = waiting.pop() {
        for step in run.options() {
            let (mut view, mut run) = (view.clone(), run.clone());
            run.take(step.step).unwrap();
            view[step.step.thread as usize].extend(step.action);
            if seen.insert((run.key(), view.clone())) {
                waiting.push((view, run));
            }
        }
    }
    seen.into_iter().map(|(_, view)| view).collect()
}

#[test]
fn an_object_is_sequentially_consistent_if_the_specification_gives_its_threads_the_same_views() {
    let copies =
        "object A { shared c[3] = null; method put(v) { for i in ORDER { c[i] = v } }; method get() { return c[me] } }
        atomic object B { shared x = null; method put(v) { x = v }; method get() { return x } }\n";
    let mut seen = BTreeSet::new();
    for (seed, mut random) in seeds(45) {
        let objects = match seed % 3 {
            0 => copies.replace("ORDER", pick(&mut random, &["0..3", "[2, 1, 0]", "[me]"])),
            _ => generate::with_atomic_specification(&mut random).split("workload").next().unwrap().to_owned(),
        };
        let threads = pick(
            &mut random,
            &[
                "threads 2 { put(me + 1); get() }",
                "thread { put(1) }; threads 2 { get() }",
                "thread { put(1); get() }; thread { get(); get() }",
            ],
        );
        let text = format!(
            "{objects}workload W {{ {threads} }}\ncheck A sequentially refines B under W\ncheck A refines B under W"
        );
        let model = compile(&text);
        let [left, right] = [Side::Left, Side::Right].map(|side| views(Run::new(&model, 1, side).unwrap()));
        for reduce in [true, false] {
            let reports = reports_with(&model, Options { reduce, validate: false });
            assert_eq!(
                reports[0].verdict,
                if left.is_subset(&right) { Verdict::Holds } else { Verdict::Fails },
                "{text}"
            );
            seen.insert([0, 1].map(|check| reports[check].verdict == Verdict::Holds));
        }
    }
    assert_eq!(seen.len(), 3);
}

#[test]
fn a_failure_that_is_copied_as_a_history_fails_again() {
    let mut kinds = BTreeSet::new();
    for (seed, mut random) in seeds(150) {
        let objects = if seed % 3 == 0 {
            DECIDING_LATE.replace("choose({0, 1, 2})", "choose({0, x})")
        } else {
            generate::objects(&mut random, false)
        };
        let text = format!("{objects}check A {} B under W\n", pick(&mut random, &["refines", "strongly refines"]));
        let report = reports(&text).remove(0);
        let Some(history) = transcript::as_history(&compile(&text), 0, &report) else { continue };
        assert_eq!(reports(&(text + &history))[1].verdict, Verdict::Fails, "{objects}{history}");
        kinds.insert(history.contains("either"));
    }
    assert_eq!(kinds.len(), 2);
}

#[test]
fn the_faults_of_a_history_are_reported_at_their_places() {
    for (rest, place, words) in [
        ("history H { A returns }", "A returns", "in no operation"),
        ("history H { A calls get(); A calls get() }", "A calls get()", "has not returned"),
        (
            "history H { A calls get(); either { A returns } or { A returns; A returns 1 } }",
            "A returns 1",
            "in no operation",
        ),
        ("history H { A calls pop() }\ncheck H refines S", "pop", "no method"),
        ("history H { A calls get(1) }\ncheck H refines S", "get(1)", "takes 0 arguments"),
        ("history H { T0 calls get(); B calls get() }", "B", "two styles"),
        ("history H { either { } }", "either", "two or more"),
        ("history H { either { } or { }; A calls get() }", "A", "ends its block"),
        ("history H { }\nworkload W { }\ncheck H refines S under W", "W", "leave out `under`"),
        ("history H { }\ncheck H backward refines S", "H backward refines S", "is a history"),
        ("history H { }\nobject O { }\ncheck H sequentially refines O", "O", "atomic object"),
        ("workload W { thread { forever get() } }\ncheck S sequentially refines S under W", "W", "forever"),
    ] {
        let text = format!("{SPECIFICATION}{rest}");
        let faults = Model::compile(&text, &[]).unwrap_err();
        assert!(
            matches!(&faults[..], [only] if only.span.text(&text) == place && only.message.contains(words)),
            "{rest}: {faults:?}"
        );
    }
}

#[test]
fn names_are_numbered_as_they_appear_and_the_new_words_stay_names() {
    assert_expectations(&format!(
        "{SPECIFICATION}history Named {{ Zoe calls get(); Al calls mine(); Al returns; Zoe returns 1 }}
         history Numbered {{ 700 calls mine(); T700 returns; T3 calls get(); 3 returns 700 }}
         history either {{ or calls get(); either calls get(); or returns 0 }}
         object history {{ shared calls = 0; method returns() {{ let history = calls; return history }} }}
         check Named refines S expect holds
         check Numbered refines S expect holds
         check either refines S expect holds"
    ));
}

#[test]
fn an_error_of_the_specification_counts_only_where_no_order_is_left() {
    let text = "atomic object Q { shared q = []; method enq(x) { q = q + [x] }; method first() { return q[0] } }
        history Saved { A calls first(); B calls enq(1); A returns 1 }
        history Lost { A calls first(); A returns 1 }
        check Saved refines Q
        check Lost refines Q";
    assert_eq!(reports(text).iter().map(|report| report.verdict).collect::<Vec<_>>(), [Verdict::Holds, Verdict::Error]);
}
