//! No reduction changes a verdict.

use crate::reference::Plain;
use crate::relations::{assert_agreement, checks};
use crate::{assets, compile, generate, reports_with, seeds};
use lockstep_engine::check::players::Undecided;
use lockstep_engine::check::run::Run;
use lockstep_engine::{Budget, Checker, Evidence, Model, Options, Side, Verdict};

const SMALL: Budget = Budget { max_states: 500, max_bytes: 1 << 30 };

fn assert_errors_are_found(model: &Model, context: &str) {
    for (index, report) in reports_with(model, Options::default()).into_iter().enumerate() {
        assert!(matches!(report.verdict, Verdict::Error | Verdict::Fails), "{report:#?}\n{context}");
        if report.verdict == Verdict::Error {
            let Evidence::Fault { side, moves } = &report.evidence else { panic!("{report:#?}\n{context}") };
            let steps = Run::new(model, index, *side).unwrap().replay(moves);
            assert_eq!((steps.len(), &steps.last().unwrap().fault), (moves.len(), &report.error), "{context}");
        }
    }
}

fn hold_against_the_plain_checker(first_seed: u64) {
    let (mut holding, mut failing, mut erring) = (0, 0, 0);
    for (seed, _) in seeds(1500) {
        let seed = 2 * seed + first_seed;
        let text = generate::objects(&mut fastrand::Rng::with_seed(seed), true) + &checks("under W");
        let (model, context) = (compile(&text), format!("seed {seed}\n{text}"));
        match [Side::Left, Side::Right].map(|side| model.export_side(0, side, &SMALL, &mut |_| true)) {
            [Ok(a), Ok(b)] => {
                // The strongest check runs first half of the time, so that shared results are tested too.
                let mut checker = Checker::with_options(model, Options { validate: true, ..Options::default() });
                let order = if seed % 4 < 2 { [0, 1, 2, 3] } else { [3, 2, 1, 0] };
                let mut reports = order.map(|index| (index, checker.run(index, &Budget::default(), &mut |_| true)));
                reports.sort_by_key(|(index, _)| *index);
                let holds =
                    assert_agreement(&Plain::new(&a), &Plain::new(&b), &reports.map(|(_, report)| report), &context);
                *if holds[1] { &mut holding } else { &mut failing } += 1;
            }
            [Err(Undecided::Error(_)), _] | [_, Err(Undecided::Error(_))] => {
                assert_errors_are_found(&model, &context);
                erring += 1;
            }
            _ => {}
        }
    }
    assert!(holding > 500 && failing > 60 && erring > 30, "{holding} hold, {failing} fail, {erring} reach errors");
}

#[test]
fn reduced_checks_agree_with_the_plain_checker_on_even_seeds() {
    hold_against_the_plain_checker(0);
}

#[test]
fn reduced_checks_agree_with_the_plain_checker_on_odd_seeds() {
    hold_against_the_plain_checker(1);
}

#[test]
fn reduced_checks_agree_with_unreduced_ones_on_larger_programs() {
    let budget = Budget { max_states: 20_000, ..Budget::default() };
    let workloads = [
        "threads 2 { 2 times put(any 1..=2) | get() }",
        "threads 3 { put(any 1..=3) | get() }",
        "threads 2 { forever put(any 1..=2) | get() }",
    ];
    let mut compared = 0;
    for (seed, mut random) in seeds(250) {
        let objects = generate::objects(&mut random, false);
        let text = format!(
            "{objects}workload Large {{ {} }}\n{}",
            generate::pick(&mut random, &workloads[..3 - usize::from(generate::can_grow(&objects))]),
            checks("under Large")
        );
        let mut checkers =
            [false, true].map(|reduce| Checker::with_options(compile(&text), Options { reduce, validate: false }));
        for index in 0..3 {
            let plain = checkers[0].run(index, &budget, &mut |progress| progress.bytes < 8 << 20).verdict;
            if matches!(plain, Verdict::Holds | Verdict::Fails) {
                let reduced = checkers[1].run(index, &Budget::default(), &mut |_| true).verdict;
                assert!(
                    reduced == plain || (plain, reduced) == (Verdict::Fails, Verdict::Error),
                    "seed {seed}, check {index}\n{text}"
                );
                compared += 1;
            }
        }
    }
    assert!(compared > 400, "{compared}");
}

#[test]
fn the_examples_meet_their_expectations_without_reductions_and_with_validated_simulations() {
    // Examples that need the reductions to be quick are left out.
    let budget = Budget { max_states: 60_000, ..Budget::default() };
    let mut decided = 0;
    for model in assets("examples").iter().chain(&assets("bench")).map(|text| compile(text)) {
        let mut checker = Checker::with_options(model.clone(), Options { reduce: false, validate: true });
        for (index, check) in model.checks().iter().enumerate() {
            let report = checker.run(index, &budget, &mut |_| true);
            assert!(
                report.exhausted.is_some() || report.meets(check.expect.as_deref()) == Some(true),
                "{}: {report:#?}",
                check.text
            );
            decided += usize::from(report.exhausted.is_none());
        }
    }
    assert!(decided > 60, "{decided}");
}

#[test]
fn reductions_shrink_a_symmetric_workload_tenfold() {
    let model = compile(&assets("bench").into_iter().find(|text| text.contains("top = null")).unwrap());
    let [reduced, plain] =
        [true, false].map(|reduce| reports_with(&model, Options { reduce, validate: false })[0].states);
    assert!(reduced * 10 < plain, "{reduced} against {plain}");
}
