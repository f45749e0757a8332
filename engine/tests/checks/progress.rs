//! Progress conditions, step counts, `atomic(A)`, and workloads with groups and `first`.

use crate::reference_progress::Whole;
use crate::{assert_expectations, compile, generate, reports, reports_with, seeds};
use lockstep_engine::base::question::Condition;
use lockstep_engine::check::run::{Run, Step};
use lockstep_engine::explain::play::{Command, Game};
use lockstep_engine::explain::step::{Command as StepCommand, Stepper};
use lockstep_engine::explain::{Motion, explain};
use lockstep_engine::{Budget, Checker, Evidence, Model, Options, Side, Verdict};
use std::collections::BTreeMap;

/// In each of these, a round of `forever` starts exactly where the next call may be `put(1)`.
const WORKLOADS: &[&str] = &[
    "threads 2 { put(any 2..=3) | get() }",
    "threads 2 { put(2); get() }",
    "threads 3 { put(2) | get() }",
    "threads 2 { forever put(1) | get() }",
    "threads 2 { forever { put(1); get() } }",
    "threads 2 { forever put(any 1..=2) }; thread { get() }",
    "threads 3 { forever put(1) }",
    "thread { get(); forever { put(1); put(2) } }; thread { get() }",
    "first { put(2) }; threads 2 { 2 times { get() } }",
];

fn hold_against_the_plain_checker(first_seed: u64) {
    let mut seen = BTreeMap::<(String, bool), usize>::new();
    for (seed, _) in seeds(450) {
        let mut random = fastrand::Rng::with_seed(2 * seed + first_seed);
        let object = generate::Vocabulary::with_loops(&mut random).code(&mut random).object("A", "");
        let checks = Condition::ALL.map(|it| format!("check A is {it} under W\n")).concat();
        let text = format!(
            "{object}workload W {{ {} }}\n{checks}check A max steps of put under W\ncheck A max steps of get under W",
            generate::pick(&mut random, WORKLOADS)
        );
        let model = compile(&text);
        let starts_round = |options: &[Step]| options.iter().any(|option| option.text == "put(1)");
        let Some(whole) = Run::new(&model, 0, Side::Left).ok().and_then(|start| Whole::new(&start, 400, starts_round))
        else {
            continue;
        };
        let verdicts = Condition::ALL.map(|it| if whole.satisfies(it) { "holds" } else { "fails" }.to_owned());
        let expected = [&verdicts[..], &[whole.most_steps("put"), whole.most_steps("get")]].concat();
        for reduce in [true, false] {
            let reports = reports_with(&model, Options { reduce, validate: false });
            let found: Vec<_> = reports.iter().map(|it| it.value.as_deref().unwrap_or(it.verdict.as_str())).collect();
            assert_eq!(found, expected, "seed {seed}, reduced: {reduce}\n{text}");
        }
        for (stronger, weaker) in [(0, 1), (1, 2), (3, 4), (0, 3), (1, 4)] {
            assert!(verdicts[stronger] == "fails" || verdicts[weaker] == "holds", "{text}");
            *seen.entry((format!("{stronger}{weaker}"), verdicts[stronger] == verdicts[weaker])).or_default() += 1;
        }
    }
    // Each condition is told apart from its neighbours on the ladder.
    assert_eq!(seen.len(), 10, "{seen:?}");
}

#[test]
fn progress_agrees_with_the_plain_checker_on_even_seeds() {
    hold_against_the_plain_checker(0);
}

#[test]
fn progress_agrees_with_the_plain_checker_on_odd_seeds() {
    hold_against_the_plain_checker(1);
}

#[test]
fn an_object_made_atomic_is_the_one_that_waits_where_it_would_spin() {
    let mut compared = 0;
    for (seed, mut random) in seeds(200) {
        let text = generate::with_atomic_specification(&mut random)
            + "check atomic(A) strongly refines B under W\ncheck B strongly refines atomic(A) under W";
        // A loop that chooses may go round several times, which the written specification leaves out.
        if !text.contains("while nondet") {
            assert!(reports(&text).iter().all(|report| report.verdict == Verdict::Holds), "seed {seed}\n{text}");
            compared += usize::from(text.contains("while"));
        }
    }
    assert!(compared > 3, "{compared}");
}

const STACK: &str = "object Stack {
      shared top = null
      method push(x) { loop { let old = top; if cas(top, old, new { value: x, next: old }) { return } } }
      method pop() { loop { let old = top; if old == null { return EMPTY }; if cas(top, old, old.next) { return old.value } } }
    }\n";
const LOCK: &str =
    "object Spin { shared held = false; method lock() { while swap(held, true) {} }; method unlock() { held = false } }
    workload Always { threads 2 { forever { lock(); unlock() } } }\n";

#[test]
fn a_loop_near_the_start_is_found_although_the_states_never_end() {
    assert_expectations(&format!(
        "{STACK}workload W {{ threads 2 {{ forever push(1) | pop() }} }}
         check Stack is wait-free under W expect fails
         check Stack max steps of push under W expect unbounded"
    ));
}

#[test]
fn atomic_stands_wherever_an_object_does() {
    assert_expectations(
        "object Racy { shared n = 0; method next() { let old = n; n = old + 1; return old } }
         object Other { method get() { return 1 } }
         object User(Base) { use base = Base; method next() { return base.next() } }
         object Fixed { use base = atomic(Racy); method next() { return base.next() } }
         workload W { threads 2 { next() } }
         client C { shared a = 0; shared b = 0; thread { a = next() }; thread { b = next() } }
         check Racy is linearizable under W expect fails
         check Fixed is strongly linearizable under W expect holds
         check User(atomic(Racy)) refines atomic(atomic(Racy)) under W expect holds
         check atomic(Racy) * Other refines atomic(Racy * Other) under W expect holds
         check C with atomic(Racy) max prob a == b expect 0
         check C with Racy max prob a == b expect 1",
    );
}

#[test]
fn a_success_says_what_it_does_not_show() {
    let notes = |check: &str| {
        reports(&format!("{LOCK}workload Once {{ threads 2 {{ lock(); unlock() }} }}\ncheck Spin {check}"))
            .remove(0)
            .notes
            .join(" ")
    };
    assert!(
        notes("is linearizable under Once").contains("its own sequential behaviour, which a sequential bug would pass")
    );
    assert!(notes("is starvation-free under Once").contains("starvation-free is only deadlock-free"));
    assert!(!notes("is deadlock-free under Always").contains("only deadlock-free"));
}

#[test]
fn groups_nest_and_first_is_no_action() {
    let model = compile(&format!(
        "{STACK}const N = 2\nworkload W {{ first {{ 2 times push(7) }}; thread {{ N times {{ pop(); 2 times {{ push(1) }} }} }} }}
         check Stack is lock-free under W"
    ));
    let (mut run, mut actions) = (Run::new(&model, 0, Side::Left).unwrap(), Vec::new());
    while let Some(next) = run.options().first() {
        actions.extend(run.take(next.step).unwrap().action.filter(|action| !action.starts_with("ret(0,push")));
    }
    let round = |popped: u32| format!("call(0,pop) ret(0,pop,{popped}) call(0,push,1) call(0,push,1)");
    assert_eq!(actions.join(" "), format!("{} {}", round(7), round(1)));
    assert_eq!(model.checks()[0].scope, "1 thread, 6 operations");
}

#[test]
fn a_first_call_needs_exactly_one_outcome() {
    for (body, cause) in
        [("await false", "never returns"), ("loop { x = 0 }", "never returns"), ("return nondet", "more than one")]
    {
        let text = format!(
            "object A {{ shared x = 0; method f() {{ {body} }} }}\nworkload W {{ first {{ f() }}; thread {{ }} }}\ncheck A is lock-free under W"
        );
        let error = reports(&text).remove(0).error.unwrap();
        assert!(error.message.contains(cause) && error.span.text(&text) == "f()", "{error:?}");
    }
}

#[test]
fn workloads_that_cannot_run_are_refused_at_their_place() {
    for (body, place, cause) in [
        ("thread { 2 times { forever pop() } }", "forever pop()", "in no group"),
        ("first { push(any 1..=2) }; thread { }", "push(any 1..=2)", "no choice"),
        ("first { pop() }", "pop()", "no thread"),
        ("thread { 6000 times { pop(); push(1) } }", "6000 times { pop(); push(1) }", "limit of 10000"),
        ("first { peek() }; thread { }", "peek", "no method"),
    ] {
        let text = format!("{STACK}workload W {{ {body} }}\ncheck Stack is lock-free under W");
        let error = Model::compile(&text, &[]).unwrap_err().remove(0);
        assert!(error.message.contains(cause) && error.span.text(&text) == place, "{error:?}");
    }
}

#[test]
fn an_attack_makes_the_first_calls() {
    let text = "object Racy { shared n = 0; method next() { let old = n; n = old + 1; return old } }
        workload W { first { next() }; threads 2 { next() } }\ncheck Racy is linearizable under W";
    let attack = Checker::new(compile(text)).attack(0, &Budget::default(), &mut |_| true).unwrap();
    let values: Vec<_> = reports(&attack).into_iter().map(|report| report.value.unwrap()).collect();
    assert_eq!(values, ["1", "0"], "{attack}");
}

#[test]
fn each_mistake_in_a_property_is_mended_by_its_fix() {
    for check in [
        "is lock free under Always",
        "is lockfree",
        "is linearisable expect holds",
        "is wait_free",
        "max steps of lock()",
    ] {
        let text = lockstep_engine::compile::fix_all(&format!("{LOCK}check Spin {check}"));
        assert!(matches!(reports(&text)[0].verdict, Verdict::Holds | Verdict::Fails | Verdict::Value), "{text}");
    }
}

#[test]
fn the_new_words_stay_usable_as_names() {
    assert_expectations(
        "object is { shared first = 0; method steps(of) { first = of }; method first() { return first } }
         workload free { first { first() }; thread { steps(1); first() } }
         check is is lock-free under free expect holds
         check is max steps of steps under free expect 1",
    );
}

#[test]
fn a_lasso_is_told_stepped_round_and_played() {
    let model = compile(&format!("{LOCK}check Spin is starvation-free under Always"));
    let report = reports_with(&model, Options::default()).remove(0);
    let Evidence::Lasso(lasso) = &report.evidence else { panic!("{report:?}") };
    let told = explain(&model, 0, &report).to_text(1000);
    for words in [&format!("T{}'s lock() never returns", lasso.starves), "completes", "The scheduler is fair", "↻"] {
        assert!(told.contains(words), "{told}");
    }
    let mut stepper = Stepper::new(&model, 0).unwrap();
    let mut screen = stepper.show("", Some(StepCommand::Load(0)), Some(&report), &mut |_| true);
    for _ in 0..lasso.way_in.len() + 3 * lasso.round.len() {
        screen = stepper.show(&screen.position, Some(StepCommand::Move(Motion::Forward)), Some(&report), &mut |_| true);
    }
    assert!(screen.length > screen.taken && screen.status.contains("never returns"), "{}", screen.status);

    // The hints win from a start that the lasso does not have.
    let mut game = Game::new(&model, 0, &Budget::default(), &mut |_| true).unwrap();
    let mut show = |position: &str, command| game.show(position, Some(command), &report, &mut |_| true).unwrap();
    let mut screen = show(if lasso.way_in[0].thread == 0 { "1.bb" } else { "1.aa" }, Command::Hint);
    while screen.ending.is_none() {
        let offers = screen.table.iter().flat_map(|table| &table.left.threads).flat_map(|thread| &thread.offers);
        let advised = offers.into_iter().find(|offer| offer.is_advised).unwrap().step;
        let position = show(&screen.position, Command::Take(advised)).position;
        screen = show(&position, Command::Hint);
    }
    assert!(screen.ending.unwrap().has_won);
    // T1 spins while T0, which holds the lock, gets no turn.
    let unfair = show("1.aaabb", Command::Hint);
    assert!(unfair.ending.is_none() && unfair.prompt.contains("not fair: T0"), "{}", unfair.prompt);
}
