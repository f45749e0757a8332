//! Holds the guesses against the unreduced search, on objects that are made to expose a wrong one.
//!
//! The specification is the object itself with some neighbouring steps joined into one. If a guess joins those steps
//! where another thread could have told, it proves a refinement that does not hold.

use super::shortcuts::{Attempt, Prover};
use super::{Checker, Options};
use crate::base::budget::{Budget, Meter};
use crate::check::report::Verdict;
use crate::compile::{Claim, Model};
use crate::machine::lts::{Context, Labels};
use fastrand::Rng;
use std::collections::BTreeMap;

/// Runs of steps, separated by `;;`. `$` stands for one of `ACCESSES`.
const FAMILIES: &[&[&str]] = &[
    &["await !swap(lock, true);; $;; lock = false", "atomic { await !lock; lock = true };; $;; $;; lock = false"],
    &[
        "while swap(lock, true) { };; $;; lock = false",
        "while !cas(lock, false, true) { };; $;; atomic { lock = false }",
    ],
    &[
        "await !swap(lock, true);; $;; lock = false",
        "$;; r = [r, lock]",
        "$;; if !swap(lock, true) { r = 7; lock = false }",
    ],
    &["await !swap(lock, true);; $;; lock = false", "$;; lock = false", "$;; await !lock || y != 0"],
    &["await !swap(node.held, true);; $;; node.held = false", "$;; await !node.held;; $", "$;; r = [r, node.held]"],
    &[
        "await cas(a[0], 0, 1);; await cas(a[1], 0, 1);; $;; a[1] = 0;; a[0] = 0",
        "$;; await a[0] == a[1]",
        "await a[1] == 0",
    ],
    &["$;; cas(turn, 0, 1)", "$;; await cas(turn, 1, 2)", "$;; await turn != 1;; $", "await turn != 0", "$;; turn = 0"],
    &["await cas(turn, 0, 1);; $;; faa(turn, -1)", "await turn == 0;; $", "$;; atomic { r = [r, a, turn] }"],
    &["$;; x = 1;; $", "$;; y = 0;; $", "$;; r = [r, swap(x, 1)]", "$;; $"],
];
const ACCESSES: &[&str] =
    &["x = 1", "x = 1", "y = 1", "x = 0", "r = [r, x]", "r = [r, x]", "r = [r, y]", "cas(y, 0, 2)"];
const WORKLOADS: &[&str] = &[
    "thread { m0() }; thread { m1() }; thread { m2() }",
    "threads 2 { m0() | m1() | m2() }",
    "thread { m0(); m1() }; thread { 2 times m2() | m0() }",
];

fn pick<T: Copy>(random: &mut Rng, options: &[T]) -> T {
    options[random.usize(..options.len())]
}

fn steps(random: &mut Rng, family: &[&str]) -> Vec<String> {
    let step = |step: &str, random: &mut Rng| step.trim().replace('$', pick(random, ACCESSES));
    pick(random, family).split(";;").map(|text| step(text, random)).collect()
}

/// Joins some steps with the one before them. A loop that spins cannot be joined.
fn joined(random: &mut Rng, steps: &[String]) -> Vec<String> {
    let mut joined: Vec<String> = Vec::new();
    for step in steps {
        match joined.last_mut().filter(|last| !last.contains("while") && !step.contains("await") && random.u8(..3) > 0)
        {
            Some(last) => *last = format!("atomic {{ {last}; {step} }}"),
            None => joined.push(step.clone()),
        }
    }
    joined
}

fn object(name: &str, methods: &[Vec<String>]) -> String {
    let method = |(at, steps): (usize, &Vec<String>)| {
        format!("  method m{at}() {{ let r = 0; {}; return r }}\n", steps.join("; "))
    };
    format!(
        "object {name} {{\n  shared x = 0; shared y = 0; shared lock = false; shared turn = 0; shared a[2] = 0\n  \
         shared node = new {{ held: false }}\n{}}}\n",
        methods.iter().enumerate().map(method).collect::<String>()
    )
}

fn model(random: &mut Rng) -> String {
    let family = pick(random, FAMILIES);
    let mut methods: Vec<_> = (0..3).map(|_| steps(random, family)).collect();
    methods[0] = steps(random, &family[..1]);
    let coarser: Vec<_> = methods.iter().map(|steps| joined(random, steps)).collect();
    let relation = pick(random, &["refines", "strongly refines", "progressively refines"]);
    let (objects, workload) = (object("A", &methods) + &object("B", &coarser), pick(random, WORKLOADS));
    format!("{objects}workload W {{ {workload} }}\ncheck A {relation} B under W")
}

/// Whether the shortcuts prove the model's check, and for each whether it was relied on and whether it was given up.
fn by_shortcuts(model: &Model) -> (bool, Vec<(&'static str, bool, bool)>) {
    let Claim::Relates { left, relation, right } = &model.check(0).unwrap().claim else { unreachable!() };
    let (mut values, mut labels, mut watcher) = (model.values().clone(), Labels::default(), |_| true);
    let cx =
        &mut Context { values: &mut values, labels: &mut labels, meter: Meter::new(&Budget::default(), &mut watcher) };
    let mut prover = Prover::new([left, right], *relation, cx).unwrap();
    let is_proved = matches!(prover.prove(false, cx).unwrap(), Attempt::Proved(_));
    let mut account = prover.speculation.unwrap().account().to_vec();
    account.push(("rations", prover.uses_rations, !prover.uses_rations));
    (is_proved, account)
}

fn unreduced(model: &Model) -> Verdict {
    let mut checker = Checker::with_options(model.clone(), Options { reduce: false, validate: false });
    checker.run(0, &Budget { max_states: 30_000, ..Budget::default() }, &mut |_| true).verdict
}

#[test]
fn each_guess_applies_and_backs_off_and_none_proves_what_is_false() {
    let rounds = std::env::var("LOCKSTEP_ROUNDS").map_or(1, |rounds| rounds.parse().unwrap());
    let (mut counts, mut failures) = (BTreeMap::<_, [usize; 2]>::new(), 0);
    for seed in 0..600 * rounds {
        let text = model(&mut Rng::with_seed(seed));
        let model = Model::compile(&text, &[]).unwrap_or_else(|faults| panic!("{faults:#?}\n{text}"));
        let ((is_proved, account), plain) = (by_shortcuts(&model), unreduced(&model));
        assert!(!is_proved || matches!(plain, Verdict::Holds | Verdict::Unknown), "seed {seed}\n{text}");
        failures += usize::from(plain == Verdict::Fails);
        for (name, applied, backed_off) in account {
            let [proofs, retreats] = counts.entry(name).or_default();
            *proofs += usize::from(applied && is_proved && plain == Verdict::Holds);
            *retreats += usize::from(backed_off);
        }
    }
    assert!(failures > 50 && counts.values().flatten().all(|count| *count > 20), "{failures} {counts:?}");
}
