//! Probabilities, means and hyperproperties, against plain recursion and value iteration.

use crate::{assert_expectations, compile, generate, reports, reports_with, seeds};
use lockstep_engine::check::players::OptimalScheduler;
use lockstep_engine::check::run::{Run, StepKind};
use lockstep_engine::{Budget, Model, Options, Side, Verdict};
use std::collections::{BTreeSet, HashMap};

struct State {
    /// The final `[p, q]`.
    outcome: Option<[i64; 2]>,
    choices: Vec<Vec<(f64, usize)>>,
}

fn number(fraction: &str) -> f64 {
    let (numerator, denominator) = fraction.split_once('/').unwrap_or((fraction, "1"));
    numerator.parse::<f64>().unwrap() / denominator.parse::<f64>().unwrap()
}

fn explore(model: &Model) -> Vec<State> {
    let mut runs = vec![Run::new(model, 0, Side::Left).unwrap()];
    let (mut numbers, mut states) = (HashMap::from([(runs[0].key(), 0)]), Vec::new());
    while let Some(run) = runs.get(states.len()).cloned() {
        let mut choices: Vec<Vec<(f64, usize)>> = Vec::new();
        for option in run.options() {
            let mut next = run.clone();
            next.take(option.step).unwrap();
            let target = *numbers.entry(next.key()).or_insert_with(|| {
                runs.push(next);
                runs.len() - 1
            });
            if option.kind != StepKind::Flip || option.step.choice == 0 {
                choices.push(Vec::new());
            }
            choices.last_mut().unwrap().push((option.probability.as_deref().map_or(1.0, number), target));
        }
        let outcome =
            run.is_finished().then(|| ["p", "q"].map(|name| run.evaluate(name, None).unwrap().text.parse().unwrap()));
        states.push(State { outcome, choices });
    }
    states
}

fn iterate(states: &[State], better: fn(f64, f64) -> f64, score: impl Fn([i64; 2]) -> i64) -> f64 {
    let mut values = vec![0.0; states.len()];
    loop {
        let mut change = 0.0_f64;
        for (number, state) in states.iter().enumerate().rev() {
            let expectations =
                state.choices.iter().map(|choice| choice.iter().map(|(chance, target)| chance * values[*target]).sum());
            let value =
                state.outcome.map_or(expectations.reduce(better).unwrap_or(0.0), |outcome| score(outcome) as f64);
            change = change.max((value - std::mem::replace(&mut values[number], value)).abs());
        }
        if change < 1e-13 {
            return values[0];
        }
    }
}

#[test]
fn probabilities_and_means_equal_those_of_value_iteration() {
    let queries = ["max prob p == q", "min prob p == q", "min prob true", "max mean p - 2 * q", "min mean p - 2 * q"];
    let mut values = BTreeSet::new();
    for (seed, mut random) in seeds(500) {
        let text = generate::coin_client(&mut random, true)
            + &queries.map(|query| format!("check C with O {query}\n")).concat();
        let (states, reports) = (explore(&compile(&text)), reports(&text));
        let equal = |[p, q]: [i64; 2]| i64::from(p == q);
        let finishing = iterate(&states, f64::min, |_| 1);
        let mean = |better| (finishing > 1.0 - 1e-9).then(|| iterate(&states, better, |[p, q]| p - 2 * q));
        let expected = [
            Some(iterate(&states, f64::max, equal)),
            Some(iterate(&states, f64::min, equal)),
            Some(finishing),
            mean(f64::max),
            mean(f64::min),
        ];
        let unreduced = reports_with(&compile(&text), Options { reduce: false, validate: false });
        for ((report, expected), plain) in reports.iter().zip(expected).zip(unreduced) {
            assert_eq!(
                report.verdict,
                if expected.is_some() { Verdict::Value } else { Verdict::Unknown },
                "seed {seed}\n{text}{report:#?}"
            );
            let error = report.value.as_deref().map_or(0.0, number) - expected.unwrap_or(0.0);
            assert!(
                error.abs() < 1e-8 && plain.value == report.value,
                "seed {seed}\n{text}{:?} against {expected:?}",
                report.value
            );
            values.extend(report.value.clone());
        }
    }
    assert!(values.len() > 30, "{values:?}");
}

type Families = Vec<BTreeSet<BTreeSet<[i64; 2]>>>;

/// The sets of outcomes of the schedulers that finish within some number of steps, until more steps add none.
fn outcome_sets(states: &[State]) -> Families {
    let mut families: Families = states
        .iter()
        .map(|state| state.outcome.map(|outcome| BTreeSet::from([outcome])).into_iter().collect())
        .collect();
    loop {
        let before = families.clone();
        for (number, state) in states.iter().enumerate().rev() {
            for choice in &state.choices {
                let unions = choice.iter().fold(BTreeSet::from([BTreeSet::new()]), |unions, (_, target)| {
                    unions.iter().flat_map(|union| families[*target].iter().map(move |set| union | set)).collect()
                });
                families[number].extend(unions);
            }
        }
        if families == before {
            return families;
        }
    }
}

#[test]
fn satisfies_ranges_over_the_outcome_sets_of_finishing_schedulers() {
    type Formula = fn(&BTreeSet<[i64; 2]>) -> bool;
    let formulas: [(&str, Formula); 3] = [
        ("exists r in runs: r.p != r.q", |runs| runs.iter().any(|[p, q]| p != q)),
        ("len(runs) < 3", |runs| runs.len() < 3),
        ("len({r.p for r in runs}) == 2", |runs| runs.iter().map(|[p, _]| p).collect::<BTreeSet<_>>().len() == 2),
    ];
    let mut verdicts = Vec::new();
    for (seed, mut random) in seeds(400) {
        let text = generate::coin_client(&mut random, seed % 2 == 0)
            + &formulas.map(|(formula, _)| format!("check C with O satisfies {formula}\n")).concat();
        let sets = outcome_sets(&explore(&compile(&text))).swap_remove(0);
        for (report, (_, holds)) in reports(&text).iter().zip(formulas) {
            let expected = if sets.is_empty() {
                Verdict::Unknown
            } else if sets.iter().all(holds) {
                Verdict::Holds
            } else {
                Verdict::Fails
            };
            assert_eq!(report.verdict, expected, "seed {seed}\n{text}{report:#?}");
            verdicts.push(expected);
        }
    }
    assert!([Verdict::Holds, Verdict::Fails, Verdict::Unknown].iter().all(|verdict| verdicts.contains(verdict)));
}

#[test]
fn flips_in_loops_give_exact_fractions() {
    assert_expectations(
        "object O { method nothing() { } }
         client Ruin { shared at = 3; thread { while at > 0 && at < 10 { at = at + flip([-1, 1]) } } }
         client Biased { shared at = 1; thread { while at > 0 && at < 4 { at = at + flip([-1, 1, 1]) } } }
         client Die { shared face = 0; thread { repeat { let n = 4 * flip() + 2 * flip() + flip() } until n < 6; face = 1 } }
         check Ruin with O max prob at == 10 expect 3/10
         check Ruin with O min mean at - 5 expect -2
         check Biased with O min prob at == 4 expect 8/15
         check Die with O min prob face == 1 expect 1",
    );
}

#[test]
fn satisfies_says_when_it_passed_over_a_scheduler() {
    let client = |code: &str| {
        format!("object O {{ }}\nclient C {{ shared x = 0; {code} }}\ncheck C with O satisfies len(runs) == 1")
    };
    let report = reports(&client("thread { await x == 0 }; thread { x = 1 }")).remove(0);
    assert_eq!((report.verdict, report.notes.len()), (Verdict::Holds, 1));
    assert_eq!(reports(&client("thread { x = 1 }"))[0].notes, [""; 0]);
    assert_eq!(reports(&client("thread { while flip() == 0 { } }"))[0].verdict, Verdict::Unknown);
}

#[test]
fn a_formula_of_the_wrong_type_is_an_error() {
    for query in ["max prob x", "min mean x == 0", "satisfies len(runs)"] {
        let text = format!("object O {{ }}\nclient C {{ shared x = 0; thread {{ x = 1 }} }}\ncheck C with O {query}");
        let error = reports(&text).remove(0).error.unwrap();
        assert!(query.ends_with(error.span.text(&text)), "{error:?}");
    }
}

#[test]
fn following_the_advice_of_the_odds_keeps_the_optimum() {
    for (seed, mut random) in seeds(100) {
        let model = compile(&(generate::coin_client(&mut random, true) + "check C with O max prob p == q"));
        let mut optimal = OptimalScheduler::new(&model, 0, &Budget::default(), &mut |_| true).unwrap();
        let mut run = optimal.start();
        assert_eq!(optimal.value(&run).ok(), reports_with(&model, Options::default())[0].value, "seed {seed}");
        for _ in 0..30 {
            let Some(advised) = optimal.prospects(&run, None).unwrap().into_iter().find(|prospect| prospect.is_advised)
            else {
                break;
            };
            assert_eq!(advised.value, optimal.value(&run).unwrap(), "seed {seed}");
            run.take(advised.step).unwrap();
        }
    }
}
