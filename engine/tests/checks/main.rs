//! The compiler, the machine and the checks, held against the language's rules and the theory's definitions.

mod attacks;
mod clients;
mod diagnostics;
mod examine;
mod frontier;
mod generate;
mod growth;
mod histories;
mod limits;
mod papers;
mod progress;
mod reductions;
mod reference;
mod reference_progress;
mod relations;
mod semantics;
mod shortcuts;
mod theorems;
mod truthfulness;
mod views;
mod witnesses;

use lockstep_engine::{Budget, Checker, Model, Options, Report};

fn compile(text: &str) -> Model {
    Model::compile(text, &[]).unwrap_or_else(|faults| panic!("{faults:#?}\n{text}"))
}

fn reports_with(model: &Model, options: Options) -> Vec<Report> {
    let mut checker = Checker::with_options(model.clone(), options);
    (0..model.checks().len()).map(|index| checker.run(index, &Budget::default(), &mut |_| true)).collect()
}

/// Every simulation is validated pair by pair.
fn reports(text: &str) -> Vec<Report> {
    reports_with(&compile(text), Options { validate: true, ..Options::default() })
}

fn assert_expectations(text: &str) {
    for (check, report) in compile(text).checks().iter().zip(reports(text)) {
        assert_eq!(report.meets(check.expect.as_deref()), Some(true), "{}: {report:#?}", check.text);
    }
}

fn assets(folder: &str) -> Vec<String> {
    let entries = std::fs::read_dir(format!("{}/../assets/{folder}", env!("CARGO_MANIFEST_DIR"))).unwrap();
    let paths =
        entries.map(|entry| entry.unwrap().path()).filter(|path| path.extension().is_some_and(|end| end == "lks"));
    paths.map(|path| std::fs::read_to_string(path).unwrap()).collect()
}

/// The text of an example with only this check.
fn example(name: &str, check: &str) -> String {
    let text =
        std::fs::read_to_string(format!("{}/../assets/examples/{name}.lks", env!("CARGO_MANIFEST_DIR"))).unwrap();
    format!("{}\ncheck {check}", text.split("\ncheck ").next().unwrap())
}

/// `count` seeds, or that many times `LOCKSTEP_ROUNDS` for a longer search.
fn seeds(count: u64) -> impl Iterator<Item = (u64, fastrand::Rng)> {
    let rounds = std::env::var("LOCKSTEP_ROUNDS").map_or(1, |rounds| rounds.parse().unwrap());
    (0..count * rounds).map(|seed| (seed, fastrand::Rng::with_seed(seed)))
}
