//! Witnesses are small, marks are judged and inferred, and the perfect player wins.

use crate::{compile, example, generate, reports, seeds};
use lockstep_engine::check::evidence::MarkProblem;
use lockstep_engine::check::players::SimulationGame;
use lockstep_engine::{Budget, Evidence, Side, Verdict};
use std::collections::BTreeSet;

#[test]
fn the_fork_of_the_herlihy_wing_queue_needs_three_operations() {
    let report = reports(&example("herlihy-wing", "HerlihyWing strongly refines Queue under Four")).remove(0);
    let Evidence::Tree(tree) = report.evidence else { panic!("{report:?}") };
    let calls: BTreeSet<_> = tree
        .branches
        .iter()
        .filter_map(|branch| branch.action.as_ref())
        .filter(|action| action.starts_with("call"))
        .collect();
    assert_eq!((calls.len(), tree.segments.len()), (3, 3), "{tree:#?}");
}

#[test]
fn a_shallow_failure_is_found_in_an_infinite_system() {
    let report = reports(
        "object Racy { shared n = 0; method next() { n = n + 1; return n } }
         atomic object Counter { shared n = 0; method next() { n = n + 1; return n } }
         workload W { threads 2 { forever next() } }
         check Racy strongly refines Counter under W",
    );
    assert!(matches!(&report[0].evidence, Evidence::Tree(tree) if tree.branches.len() <= 4), "{report:#?}");
}

#[test]
fn equal_subtrees_are_written_once() {
    let guess = |rung: u32| {
        ["a", "b"]
            .map(|label| format!("s{rung} -go-> {label}{rung}; {label}{rung} -{label}-> s{}\n", rung + 1))
            .concat()
    };
    let fork = |rung: u32| format!("s{rung} -go-> f{rung}; f{rung} -a-> s{0}; f{rung} -b-> s{0}\n", rung + 1);
    // The right side may guess wrong at every rung but the last, so each future must be followed.
    let lenient = |rung: u32| {
        ["a", "b"]
            .map(|label| {
                format!(
                    "s{rung} -go-> {label}{rung}; {label}{rung} -{label}-> s{}; {label}{rung} -{}-> free\n",
                    rung + 1,
                    if label == "a" { "b" } else { "a" }
                )
            })
            .concat()
    };
    let text = format!(
        "lts A {{ init s0\n{} }}\nlts B {{ init s0; free -go-> free; free -a-> free; free -b-> free\n{}{} }}\ncheck A strongly refines B",
        (0..30).map(fork).collect::<String>(),
        (0..29).map(lenient).collect::<String>(),
        guess(29)
    );
    let Evidence::Tree(tree) = reports(&text).remove(0).evidence else { panic!() };
    let json = tree.to_json(|text| format!("{text:?}"));
    assert!(json.len() < 10_000 && json.contains("\"ref\""), "{json}");
}

#[test]
fn each_kind_of_wrong_mark_is_named() {
    let problem = |body: &str, specification: &str| {
        let text = format!(
            "object A {{ shared n = 0; method next() {{ {body} }} }}
             atomic object B {{ shared n = 0; method next() {{ {specification} }} }}
             workload W {{ threads 2 {{ next() }} }}
             check A linearizes to B under W"
        );
        if let Evidence::WrongMark(wrong) = reports(&text).remove(0).evidence { Some(wrong.problem) } else { None }
    };
    let counter = "return faa(n, 1)";
    assert_eq!(problem("let old = faa(n, 1); linearize; return old", counter), None);
    assert_eq!(problem("linearize; return 0", "return choose([1, 0])"), None);
    assert_eq!(problem(counter, counter), Some(MarkProblem::Unmarked));
    assert_eq!(
        problem("let old = faa(n, 1); linearize; linearize; return old", counter),
        Some(MarkProblem::MarkedTwice)
    );
    assert_eq!(problem("linearize; await n > 0", "await n > 0"), Some(MarkProblem::Blocked));
    assert!(
        matches!(problem("linearize; return faa(n, 1)", counter), Some(MarkProblem::WrongResult { allowed }) if allowed.len() == 1)
    );
}

#[test]
fn linearization_points_are_inferred_where_fixed_ones_exist() {
    let points = |text: String| {
        let found = SimulationGame::new(&compile(&text), 0, &Budget::default())
            .unwrap()
            .linearization_points(&mut |_| true)
            .unwrap();
        found.map(|points| {
            points.iter().map(|point| point.span.text(&text).chars().take(3).collect::<String>()).collect::<Vec<_>>()
        })
    };
    assert_eq!(
        points(example("linked", "Treiber strongly refines Stack under StackOps")).unwrap(),
        ["cas", "top", "cas"]
    );
    assert_eq!(points(example("herlihy-wing", "HerlihyWing refines Queue under Three")), None);
}

#[test]
fn strongly_linearizable_is_said_only_of_a_sequential_specification() {
    let headline = |specification: &str| {
        let text = format!(
            "object A {{ method get() {{ return 0 }} }}\n{specification}\nworkload W {{ thread {{ get() }} }}\ncheck A strongly refines B under W"
        );
        reports(&text).remove(0).headline
    };
    assert_eq!(
        headline("atomic object B { shared x = 0; method get() { x = choose(0..2); return x } }"),
        "A is strongly linearizable"
    );
    assert_eq!(
        headline("atomic object B { shared x = 0; method get() { x = choose(0..2); return 0 } }"),
        "A strongly refines B"
    );
    assert_eq!(
        headline("atomic object B { shared x = 0; method get() { x = choose(0..2); return 1 } }"),
        "A does not strongly refine B"
    );
    assert_eq!(headline("object B { method get() { return 0 } }"), "A strongly refines B");
}

#[test]
fn the_engine_wins_the_game_on_the_side_that_the_verdict_names() {
    let (mut attacks, mut defences) = (0, 0);
    for (seed, mut random) in seeds(400) {
        let text = generate::objects(&mut random, false)
            + "check A strongly refines B under W\ncheck A refines A under W\ncheck B refines B under W";
        let verdicts: Vec<Verdict> = reports(&text).iter().map(|report| report.verdict).collect();
        if verdicts.contains(&Verdict::Error) {
            continue;
        }
        let mut game = SimulationGame::new(&compile(&text), 0, &Budget::default()).unwrap();
        let (mut left, mut right, watcher) = (game.start(Side::Left), game.start(Side::Right), &mut |_| true);
        if verdicts[0] == Verdict::Holds {
            for _ in 0..30 {
                let Some(option) = random.choice(left.options()) else { break };
                if let Some(action) = left.take(option.step).unwrap().action {
                    right.replay(
                        &game
                            .defend(&left, &right, &action, watcher)
                            .unwrap()
                            .unwrap_or_else(|| panic!("seed {seed}\n{text}")),
                    );
                }
            }
            defences += 1;
            continue;
        }
        let is_won = (0..100).any(|_| {
            let plan = game.attack(&left, &right, watcher).unwrap().unwrap();
            let action = plan.moves.iter().find_map(|step| left.take(*step).unwrap().action).unwrap();
            random.choice(game.answers(&right, &action, watcher).unwrap()).map(|answer| right.replay(&answer)).is_none()
        });
        assert!(is_won, "seed {seed}\n{text}");
        attacks += 1;
    }
    assert!(attacks > 30 && defences > 100, "{attacks}, {defences}");
}
