//! Builds two coffee machines in code, and compares them. Both serve tea or coffee for a coin, but one has already
//! decided which when it takes the coin.

use lockstep_engine::machine::lts::{Explicit, Transition};
use lockstep_engine::{Budget, Evidence, Named, Options, Relation, compare};
use std::sync::Arc;

const COIN: u32 = 0;
const TEA: u32 = 1;
const COFFEE: u32 = 2;

fn machine(name: &str, state_count: u32, arrows: &[(u32, u32, u32)]) -> Named {
    let system = Explicit {
        initial: 0,
        state_count,
        state_names: Vec::new(),
        labels: ["coin", "tea", "coffee"].map(String::from).to_vec(),
        hidden: vec![false; 3],
        transitions: arrows.iter().map(|&(from, label, to)| Transition { from, label, to }).collect(),
    };
    Named { name: name.to_owned(), system: Arc::new(system) }
}

fn main() {
    let late = machine("Late", 3, &[(0, COIN, 1), (1, TEA, 2), (1, COFFEE, 2)]);
    let early = machine("Early", 4, &[(0, COIN, 1), (0, COIN, 2), (1, TEA, 3), (2, COFFEE, 3)]);
    for relation in [Relation::Trace, Relation::Forward, Relation::Backward] {
        let report = compare([&late, &early], relation, Options::default(), &Budget::default(), &mut |_| true);
        println!("{}", report.headline);
        if let Evidence::Tree(tree) = &report.evidence {
            println!("  Late keeps these futures open at once: {}", tree.to_json(|action| format!("{action:?}")));
        }
    }
}
