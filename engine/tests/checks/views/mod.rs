//! What the views say and how they play, held against the verdicts on random models.

mod claims;
mod graph;
mod headlines;
mod play;
mod simulation;
mod step;
mod why;

use crate::{compile, generate, seeds};
use fastrand::Rng;
use lockstep_engine::explain::board::{Board, Offer};
use lockstep_engine::{Budget, Checker, Model, Report, Verdict};

/// One decided check.
struct Case {
    model: Model,
    report: Report,
    random: Rng,
    /// What to print if it fails.
    context: String,
}

impl Case {
    /// The first check of `text`.
    fn of(text: &str) -> Case {
        let model = compile(text);
        let report = Checker::new(model.clone()).run(0, &Budget::default(), &mut |_| true);
        Case { model, report, random: Rng::with_seed(0), context: text.to_owned() }
    }

    fn holds(&self) -> bool {
        self.report.verdict == Verdict::Holds
    }
}

/// Drawings and objects under each of `relations` in turn, without those that can reach a run-time error.
fn related(count: u64, relations: &'static [&'static str]) -> impl Iterator<Item = Case> {
    seeds(count).filter_map(move |(seed, mut random)| {
        let relation = relations[(seed / 3) as usize % relations.len()];
        let (systems, under) = match seed % 3 {
            0 => (generate::drawing(&mut random, "A", 5, 4) + &generate::drawing(&mut random, "B", 6, 7), ""),
            1 => (generate::objects(&mut random, false), "under W"),
            _ => (generate::with_atomic_specification(&mut random), "under W"),
        };
        let is_sound = |name| Case::of(&format!("{systems}check {name} refines {name} {under}")).holds();
        let case = || Case { random, ..Case::of(&format!("{systems}check A {relation} B {under}")) };
        (is_sound("A") && is_sound("B")).then(case)
    })
}

/// Clients with coins, under each of `queries` in turn.
fn clients(count: u64, has_loops: bool, queries: &'static [&'static str]) -> impl Iterator<Item = Case> {
    seeds(count).map(move |(seed, mut random)| {
        let (client, query) = (generate::coin_client(&mut random, has_loops), queries[seed as usize % queries.len()]);
        Case { random, ..Case::of(&format!("{client}check C with O {query}")) }
    })
}

fn offers(board: &Board) -> Vec<&Offer> {
    board.threads.iter().flat_map(|card| &card.offers).collect()
}

/// Positions that a stranger's link might hold.
const DAMAGED: [&str; 9] = [
    "x",
    "1.",
    "2.l.0..",
    "1.l.9.zzzz.",
    "1.l.-1.a.",
    "1.l.1.a99999999999.",
    "1.d.0.ZZz9",
    "1.9.aaaaaaaaaaaaaaa.o_99-99",
    "1.é~_-",
];

const RACY: &str = "
    object Racy { shared n = 0; method next() { let old = n; n = old + 1; return old } }
    atomic object Counter { shared n = 0; method next() { return faa(n, 1) } }
    workload Two { threads 2 { next() } }
    check Racy strongly refines Counter under Two";
