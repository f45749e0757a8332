//! Messages, weaker orders and weaker schedulers, held against their definitions.

use crate::{assert_expectations, compile, generate, reports, reports_with, seeds};
use lockstep_engine::check::run::{Run, Step, StepKind};
use lockstep_engine::explain::explain;
use lockstep_engine::{Budget, Checker, Model, Options, Side, Verdict};
use num_rational::BigRational;
use num_traits::{One, Zero};
use std::collections::{BTreeMap, BTreeSet};

const REGISTER: &str =
    "atomic object Register { shared x = 0; method write(v) { x = v }; method read() { return x } }\n";

/// An operation: its thread and its position among that thread's, what it writes if it is a write, and its result.
type Operation = ((u32, usize), Option<String>, String);

/// The visible steps so far: each a thread, whether it calls, and the call or the result.
type History = Vec<(u32, bool, String)>;

/// Every linearization of a history of a register.
fn linearizations(history: &History) -> Vec<Vec<Operation>> {
    let mut spans = Vec::<((u32, usize), Option<String>, usize, Option<(usize, &String)>)>::new();
    for (time, (thread, is_call, text)) in history.iter().enumerate() {
        if *is_call {
            let written = text.strip_prefix("write(").map(|rest| rest.trim_end_matches(')').to_owned());
            spans.push(((*thread, spans.iter().filter(|it| it.0.0 == *thread).count()), written, time, None));
        } else {
            spans.iter_mut().rfind(|it| it.0.0 == *thread).unwrap().3 = Some((time, text));
        }
    }
    let (mut all, mut waiting) = (Vec::new(), vec![Vec::<Operation>::new()]);
    while let Some(order) = waiting.pop() {
        let missing: Vec<_> = spans.iter().filter(|span| order.iter().all(|placed| placed.0 != span.0)).collect();
        let value = order.iter().rev().find_map(|placed| placed.1.clone()).unwrap_or("0".to_owned());
        for (name, written, start, end) in &missing {
            let result = if written.is_some() { "OK".to_owned() } else { value.clone() };
            if missing.iter().all(|other| other.3.is_none_or(|(end, _)| end > *start))
                && end.is_none_or(|(_, own)| *own == result)
            {
                waiting.push([&order[..], &[(*name, written.clone(), result)]].concat());
            }
        }
        all.extend(missing.iter().all(|span| span.3.is_none()).then_some(order));
    }
    all
}

type Keeps = fn(&[Operation], &[Operation]) -> bool;
type Known = BTreeMap<(lockstep_engine::check::run::StateKey, History, Vec<Operation>), bool>;

/// Whether each extension of an execution that has the linearization `own` can get one that keeps it.
fn can_go_on(run: &Run, history: &History, own: &[Operation], keeps: Keeps, known: &mut Known) -> bool {
    let key = (run.key(), history.clone(), own.to_vec());
    if let Some(answer) = known.get(&key) {
        return *answer;
    }
    let answer = run.options().into_iter().all(|step| {
        let (mut next, mut longer) = (run.clone(), history.clone());
        next.take(step.step).unwrap();
        match step.kind {
            StepKind::Call => longer.push((step.step.thread, true, step.text)),
            StepKind::Return => longer.push((step.step.thread, false, step.result.unwrap())),
            _ => return can_go_on(&next, history, own, keeps, known),
        }
        linearizations(&longer).iter().any(|later| keeps(own, later) && can_go_on(&next, &longer, later, keeps, known))
    });
    known.insert(key, answer);
    answer
}

#[test]
fn the_weaker_orders_agree_with_their_definitions() {
    let writes = [
        "x = v",
        "y = v; x = v",
        "x = v; y = v",
        "let s = n; atomic { if n <= s { x = v; n = s + 1 } }",
        "let s = n; atomic { if n < s + 1 || v > x && n == s + 1 { x = v; n = s + 1 } }",
    ];
    let reads = [
        "return x",
        "let a = x; let b = x; return choose([a, b])",
        "let a = x; return if nondet { a } else { x }",
        "return y",
        "let a = x; if y == 0 { return a }; return x",
    ];
    let workloads = [
        "thread { write(1) }; thread { read() }",
        "thread { write(1); write(2) }; thread { read() }",
        "threads 2 { write(me + 1) }; thread { read() }",
        "thread { write(1); read() }; thread { write(2) }",
    ];
    let relations: [Keeps; 3] = [
        |own, later| later.starts_with(own),
        |own, later| {
            let writes = |order: &[Operation]| order.iter().filter(|it| it.1.is_some()).cloned().collect::<Vec<_>>();
            writes(later).starts_with(&writes(own))
        },
        |own, later| {
            let mut later = later.iter();
            own.iter().all(|placed| later.any(|other| other == placed))
        },
    ];
    let mut patterns = BTreeSet::new();
    for (seed, mut random) in seeds(40) {
        let [write, read, workload] =
            [&writes[..], &reads, &workloads].map(|options| generate::pick(&mut random, options));
        let text = format!(
            "{REGISTER}object A {{ shared x = 0; shared y = 0; shared n = 0; method write(v) {{ {write} }}; method read() {{ {read} }} }}
             workload W {{ {workload} }}
             check A strongly refines Register for write, read under W
             check A strongly refines Register for write under W
             check A decisively refines Register under W"
        );
        let model = compile(&text);
        let start = Run::new(&model, 0, Side::Left).unwrap();
        let expected = relations.map(|keeps| {
            if can_go_on(&start, &Vec::new(), &[], keeps, &mut Known::new()) { Verdict::Holds } else { Verdict::Fails }
        });
        for reduce in [true, false] {
            let found: Vec<_> =
                reports_with(&model, Options { reduce, validate: false }).iter().map(|it| it.verdict).collect();
            assert_eq!(found, expected, "seed {seed}\n{text}");
        }
        patterns.insert(expected.map(Verdict::as_str));
    }
    assert!(patterns.len() >= 3 && patterns.contains(&["fails", "holds", "holds"]), "{patterns:?}");
}

fn chance(step: &Step) -> BigRational {
    step.probability.as_ref().map_or(BigRational::one(), |chance| chance.parse().unwrap())
}

fn after(run: &Run, step: &Step) -> Run {
    let mut next = run.clone();
    next.take(step.step).unwrap();
    next
}

fn is_access(step: &Step) -> bool {
    !matches!(step.kind, StepKind::Call | StepKind::Return | StepKind::Flip)
}

/// What a step adds to the score, and what a finished run does.
struct Scoring(fn(&Step) -> bool, &'static str);

impl Scoring {
    fn of_step(&self, step: &Step) -> BigRational {
        BigRational::from_integer(u8::from(self.0(step)).into())
    }

    fn of_run(&self, run: &Run) -> BigRational {
        run.evaluate(self.1, None).unwrap().text.parse().unwrap()
    }

    /// The most for a scheduler that sees all. `held` must move next, if it can.
    fn adaptive(&self, run: &Run, is_weak: bool, held: Option<u32>) -> BigRational {
        let held = held.filter(|thread| !run.options_of(*thread).is_empty());
        let options = held.map_or_else(|| run.options(), |thread| run.options_of(thread));
        let choices = options.chunk_by(|a, b| a.kind == StepKind::Flip && a.step.thread == b.step.thread);
        let value = |step: &Step| {
            let held = if is_weak && step.kind == StepKind::Flip {
                Some(step.step.thread)
            } else {
                held.filter(|_| !is_access(step))
            };
            chance(step) * (self.of_step(step) + self.adaptive(&after(run, step), is_weak, held))
        };
        choices.map(|choice| choice.iter().map(value).sum()).max().unwrap_or_else(|| self.of_run(run))
    }

    /// The most for any list of turns.
    fn oblivious(&self, runs: &[(Run, BigRational)]) -> BigRational {
        let turn = |thread: u32| {
            let (mut going, mut done, mut score) = (runs.to_vec(), Vec::new(), BigRational::zero());
            while let Some((run, weight)) = going.pop() {
                let options = run.options_of(thread);
                for step in &options {
                    score += &weight * chance(step) * self.of_step(step);
                    (if is_access(step) { &mut done } else { &mut going })
                        .push((after(&run, step), &weight * chance(step)));
                }
                done.extend(options.is_empty().then_some((run, weight)));
            }
            score + self.oblivious(&done)
        };
        let movers = (0..2).filter(|thread| runs.iter().any(|(run, _)| !run.options_of(*thread).is_empty()));
        movers.map(turn).max().unwrap_or_else(|| runs.iter().map(|(run, weight)| weight * self.of_run(run)).sum())
    }
}

#[test]
fn the_weaker_schedulers_and_mean_steps_agree_with_their_definitions() {
    let statements = [
        "p = flip()",
        "q = p",
        "p = 1 - q",
        "if flip([0, 1, 1]) == 0 { q = 1 }",
        "q = pick()",
        "if flip() == p { stop }",
    ];
    let mut gaps = [0, 0];
    for (seed, mut random) in seeds(40) {
        let mut thread =
            |count| (0..count).map(|_| generate::pick(&mut random, &statements)).collect::<Vec<_>>().join("; ");
        let checks = ["abs(p - q)", "steps of pick"].map(|it| {
            ["strong", "weak", "oblivious"]
                .map(|kind| format!("check C with O max mean {it} against {kind}\n"))
                .concat()
        });
        let text = format!(
            "object O {{ shared x = 0; method pick() {{ if flip() == 0 {{ return 0 }}; return swap(x, 1) }} }}
             client C {{ shared p = 0; shared q = 0; thread {{ {} }}; thread {{ {} }} }}\n{}",
            thread(2),
            thread(1),
            checks.concat()
        );
        let model = compile(&text);
        let start = Run::new(&model, 0, Side::Left).unwrap();
        let is_inside = |step: &Step| step.operation.is_some() && step.action.is_none();
        let expected = [Scoring(|_| false, "abs(p - q)"), Scoring(is_inside, "0")].map(|scoring| {
            [
                scoring.adaptive(&start, false, None),
                scoring.adaptive(&start, true, None),
                scoring.oblivious(&[(start.clone(), BigRational::one())]),
            ]
        });
        for reduce in [true, false] {
            let found: Vec<_> =
                reports_with(&model, Options { reduce, validate: false }).into_iter().map(|it| it.value).collect();
            assert_eq!(
                found,
                expected.concat().iter().map(|it| Some(it.to_string())).collect::<Vec<_>>(),
                "seed {seed}\n{text}"
            );
        }
        (0..2).for_each(|gap| gaps[gap] += usize::from(expected[0][gap] != expected[0][gap + 1]));
    }
    assert!(gaps.iter().all(|count| *count > 0), "{gaps:?}");
}

#[test]
fn loops_count_their_steps_and_an_oblivious_scheduler_resolves_no_choice() {
    let object = "object O { method toss() { while flip() == 0 { } }; method pick() { return choose(0..2) } }\n";
    assert_expectations(&format!(
        "{object}client C {{ thread {{ toss(); toss() }} }}\ncheck C with O max mean steps of toss expect 4"
    ));
    let report = reports(&format!(
        "{object}client C {{ shared p = 0; thread {{ p = pick() }} }}\ncheck C with O max mean p against oblivious"
    ))
    .remove(0);
    assert!(report.verdict == Verdict::Unknown && report.notes[0].contains("`choose`"), "{report:?}");
}

const REPLICA: &str = "object Replica {
      shared copy = 0
      method get() { return copy }
      method set(v) { copy = v }
      method raise(v) { copy = max(copy, v) }
      method when(v) { await copy >= v; return copy }
    }\n";

#[test]
fn no_reduction_changes_a_result_where_requests_are_out() {
    let writes =
        ["ask 1 of s.set(v)", "ask 2 of s.raise(v)", "ask 0 of s.raise(v)", "s[0].set(v); ask 1 of s.raise(v)"];
    let reads = [
        "return max(ask 1 of s.get())",
        "return min(ask 2 of s.get())",
        "let x = max(ask 2 of s.get()); ask 1 of s.raise(x); return x",
        "return (ask 1 of s.when(1))[0]",
    ];
    let workloads = [
        "thread { write(1) }; thread { 2 times read() }",
        "threads 2 { write(any 1..=2) | read() }",
        "thread { write(1); write(2); read() }",
    ];
    let mut seen = BTreeSet::new();
    for (seed, mut random) in seeds(30) {
        let (write, read, workload) =
            (generate::pick(&mut random, &writes), reads[seed as usize % 4], workloads[seed as usize / 4 % 3]);
        let text = format!(
            "{REGISTER}{REPLICA}object A {{ use s[2] = Replica; method write(v) {{ {write} }}; method read() {{ {read} }} }}
             workload W {{ {workload} }}
             client C {{ shared p = 0; shared q = 0; thread {{ write(1); p = flip() }}; thread {{ q = read() }} }}
             check A refines Register under W
             check A strongly refines Register under W
             check A strongly refines A under W
             check atomic(A) refines A under W
             check A is deadlock-free under W
             check A max steps of read under W
             check C with A max prob p == q
             check C with A min prob p == q against weak"
        );
        let [reduced, plain] = [true, false].map(|reduce| {
            let reports = reports_with(&compile(&text), Options { reduce, validate: false });
            reports
                .into_iter()
                .map(|report| report.value.unwrap_or(report.verdict.as_str().to_owned()))
                .collect::<Vec<_>>()
        });
        assert!(
            reduced == plain && plain[2] == "holds" && plain[3] == "holds",
            "seed {seed}: {reduced:?} {plain:?}\n{text}"
        );
        seen.extend(plain.into_iter().enumerate());
    }
    assert!(
        [0, 1, 4].iter().all(|check| ["holds", "fails"].iter().all(|it| seen.contains(&(*check, it.to_string())))),
        "{seen:?}"
    );
    assert!(seen.iter().all(|(_, result)| result != "unknown" && result != "error"), "{seen:?}");
}

#[test]
fn a_leftover_request_is_handled_after_its_operation_unless_it_only_reads() {
    let model = compile(&format!(
        "{REPLICA}object A {{ use s[2] = Replica; method write(v) {{ ask 1 of s.set(v) }}; method read() {{ return ask 1 of s.get() }} }}
         workload W {{ thread {{ read(); write(5) }} }}\ncheck A is lock-free under W"
    ));
    let (mut run, mut rows) = (Run::new(&model, 0, Side::Left).unwrap(), Vec::new());
    while let Some(next) = run.options().first() {
        let step = run.take(next.step).unwrap();
        rows.push(if step.kind == StepKind::Handle { format!("{}: {}", step.text, step.detail) } else { step.text });
    }
    let expected = "read() | server 0 handles T0's get(): replies 0 | ask 1 of s.get() | return [0] | write(5) | \
                    server 0 handles T0's set(5): copy ← 5 | ask 1 of s.set(v) | return OK | server 1 handles T0's set(5): copy ← 5";
    assert_eq!(rows.join(" | "), expected);
}

#[test]
fn what_cannot_be_asked_or_flipped_is_an_error_that_says_why() {
    for (body, cause) in [
        ("ask 3 of s.get()", "from 0 to 2"),
        ("ask 1 of s.set(new { a: 1 })", "node cannot be sent"),
        ("atomic { ask 1 of s.get() }", "inside `atomic`"),
        ("atomic { inner() }", "cannot be in a handler"),
        ("ask 1 of one.get()", "whole array"),
        ("ask 1 of s.nothing()", "no method"),
        ("return flip()", "specification cannot flip"),
    ] {
        let text = format!(
            "{REPLICA}object A {{ use s[2] = Replica; use one = Replica; proc inner() {{ ask 1 of s.get() }}; method f() {{ {body} }} }}
             workload W {{ thread {{ f() }} }}\ncheck A refines A under W"
        );
        let error = match Model::compile(&text, &[]) {
            Ok(model) => reports_with(&model, Options::default()).remove(0).error.unwrap(),
            Err(mut faults) => faults.remove(0),
        };
        assert!(error.message.contains(cause), "{body}: {error:?}");
    }
    assert_expectations(
        "object A { shared ask = 0; shared of = 1; method against() { ask = of; let steps = ask - 1; return steps } }
         workload W { thread { against() } }\ncheck A is wait-free under W expect holds",
    );
}

#[test]
fn a_weaker_order_that_fails_is_told_by_the_operations() {
    let model = compile(&crate::example("abd", "ManyWriters strongly refines Register for write under Writers"));
    let report = Checker::new(model.clone()).run(0, &Budget::default(), &mut |_| true);
    let told = explain(&model, 0, &report).to_text(1000);
    assert!(
        told.contains("order of the write operations")
            && told.contains("cannot be kept in A")
            && told.contains("cannot be kept in B"),
        "{told}"
    );
}

#[test]
fn each_handled_request_is_an_arrow_to_its_server_and_the_others_stay_in_sight() {
    use lockstep_engine::explain::messages::Fate;
    let model = compile(&crate::example("abd", "OneWriter strongly refines Register under Pair"));
    let told = explain(&model, 0, &Checker::new(model.clone()).run(0, &Budget::default(), &mut |_| true));
    for timeline in told.episodes.iter().map(|episode| &episode.timeline) {
        assert_eq!(timeline.traffic.servers, ["S0", "S1", "S2"]);
        for (at, event) in timeline.events.iter().enumerate() {
            let named = timeline
                .traffic
                .handled_at(at)
                .map(|it| format!("server {} handles T{}'s {}", it.server, it.thread, it.call));
            assert_eq!(named.as_ref(), (event.kind == StepKind::Handle).then_some(&event.text));
        }
    }
    let past = &told.episodes[0].timeline;
    assert_eq!(past.traffic.messages.iter().filter(|it| matches!(it.fate, Fate::Taken(..))).count(), 2);
    assert_eq!(past.traffic.on_their_way().count(), 3);
    assert!(told.to_text(100).contains("update([1,0,1]): copy ← [1,0,1]"));
    assert!(told.to_svg().contains(">S2<") && told.to_tikz().contains("S2"));
}
