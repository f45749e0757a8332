//! Every failure gives a client that tells the objects apart.

use crate::{assets, compile, generate, reports, seeds};
use lockstep_engine::base::question::Question;
use lockstep_engine::check::attack::NoAttack;
use lockstep_engine::{Budget, Checker, Model, Relation, Verdict};

fn attack(model: &Model, index: usize) -> Result<String, NoAttack> {
    Checker::new(model.clone()).attack(index, &Budget::default(), &mut |_| true)
}

fn assert_tells_apart(attack: &str) {
    let reports = reports(attack);
    let values: Vec<Option<&str>> = reports.iter().map(|report| report.value.as_deref()).collect();
    assert!(matches!(values[..], [Some("1"), Some(less)] if less != "1"), "{values:?}\n{attack}");
}

#[test]
fn every_failed_refinement_of_the_examples_has_an_attack() {
    let mut count = 0;
    for model in assets("examples").iter().map(|text| compile(text)) {
        for (index, check) in
            model.checks().iter().enumerate().filter(|(_, check)| check.expect.as_deref() == Some("fails"))
        {
            if let Question::Relates { relation: Relation::Trace | Relation::Forward, workload: Some(_), .. } =
                check.question
            {
                assert_tells_apart(&attack(&model, index).unwrap());
                count += 1;
            }
        }
    }
    assert!(count >= 18, "{count}");
}

#[test]
fn every_random_failure_has_an_attack() {
    let (mut straight, mut forked) = (0, 0);
    for (_, mut random) in seeds(800) {
        let model = compile(
            &(generate::objects(&mut random, false)
                + "check A strongly refines B under W\ncheck A refines A under W\ncheck B refines B under W"),
        );
        let is_sound =
            |index| Checker::new(model.clone()).run(index, &Budget::default(), &mut |_| true).verdict == Verdict::Holds;
        if let Some(attack) = attack(&model, 0).ok().filter(|_| is_sound(1) && is_sound(2)) {
            assert_tells_apart(&attack);
            *if attack.contains("flip") { &mut forked } else { &mut straight } += 1;
        }
    }
    assert!(straight > 80 && forked > 10, "{straight}, {forked}");
}

const TWO_CHOICES: &str = "
    const BITS = 1
    object Late { method pick() { }; method tell() { return choose(0..pow(2, BITS)) } }
    object Early {
      shared guesses = 1
      shared value = 0
      method pick() { value = choose(0..pow(2, BITS)) }
      method tell() { if nondet { await guesses > 0; guesses = guesses - 1; return choose(0..pow(2, BITS)) }; return value }
    }
    workload W { thread { }; thread { pick(); tell(); pick(); tell() } }
    check Late strongly refines Early under W";

#[test]
fn nested_forks_get_the_general_client_with_the_constants_as_set() {
    let attack = attack(&Model::compile(TWO_CHOICES, &[("BITS".to_owned(), 2)]).unwrap(), 0).unwrap();
    assert!(attack.contains("const BITS = 2") && attack.contains("shared at"), "{attack}");
    assert_tells_apart(&attack);
}

#[test]
fn an_attack_is_refused_with_the_reason() {
    let model = compile(
        "object A { shared x = 0; method wait() { while x == 0 { } } }
         object B { shared x = 0; method wait() { await x != 0 } }
         lts L { init 0; 0 -a-> 0 }
         workload W { thread { wait() } }
         check A strongly refines B under W
         check A progressively refines B under W
         check A backward refines B under W
         check L refines L",
    );
    assert!(matches!(attack(&model, 0), Err(NoAttack::DoesNotFail(_))));
    let refusals = [NoAttack::Spins, NoAttack::OtherKind, NoAttack::Drawn, NoAttack::NoSuchCheck { checks: 4 }];
    assert_eq!([1, 2, 3, 4].map(|index| attack(&model, index)), refusals.map(Err));
}
