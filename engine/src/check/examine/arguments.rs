//! Finds arguments, and an order of calls, with which an object's operations run alone without an error.

use super::subject::{Examinee, extended, unused_name};
use crate::base::budget::Budget;
use crate::check::Checker;
use crate::check::report::Verdict;
use crate::compile::usage::{FIRST_INDICES, Method, SMALL_INTEGERS};

/// The fullest first.
const DOMAINS: [&str; 5] = [SMALL_INTEGERS, FIRST_INDICES, "any [false, true]", "1", "0"];
/// Of the ways to give each parameter a domain, this many are tried.
const MOST_TRIED: usize = 40;
/// Only the first parameters get domains of their own; the others share the last of those.
const MOST_VARIED: u32 = 3;
/// In calls of the watcher. An error that lies deeper is left to the trials.
const MOST_WORK: u32 = 5;

pub(super) fn choose(examinee: &mut Examinee) {
    for position in 0..examinee.usage.others.len() {
        let (method, earlier) = (&examinee.usage.others[position], &examinee.usage.others[..position]);
        let earlier: String = earlier.iter().map(|method| method.call() + "; ").collect();
        // A method that fails whenever it comes first, such as a `pop` that asserts, may need the others before it.
        let found = [("", false), (earlier.as_str(), true)].into_iter().find_map(|(before, is_in_turn)| {
            let works = |variant: &Method| !fails(examinee, &format!("{before}{}", variant.call()));
            Some((variants(method).find(works)?, is_in_turn))
        });
        if let Some((variant, is_in_turn)) = found {
            examinee.usage.others[position] = variant;
            examinee.usage.is_in_turn |= is_in_turn;
        }
    }
}

/// The method as it is, and then with other domains, the fullest first.
fn variants(method: &Method) -> impl Iterator<Item = Method> {
    let (count, varied) = (DOMAINS.len(), (method.arguments.len() as u32).min(MOST_VARIED));
    let digit = move |number: usize, place: usize| number / count.pow((place as u32).min(MOST_VARIED - 1)) % count;
    let mut numbers: Vec<usize> = (0..count.pow(varied)).collect();
    numbers.sort_by_key(|number| (0..varied as usize).map(|place| digit(*number, place)).sum::<usize>());
    let variant = move |number| Method {
        arguments: (0..method.arguments.len()).map(|place| DOMAINS[digit(number, place)]).collect(),
        ..method.clone()
    };
    std::iter::once(method.clone()).chain(numbers.into_iter().take(MOST_TRIED).map(variant))
}

fn fails(examinee: &Examinee, calls: &str) -> bool {
    let name = unused_name(examinee.model.file(), "Alone");
    let checks: String = examinee.probes().iter().map(|claim| format!("check {claim} under {name}\n")).collect();
    let Ok(model) = extended(&examinee.model, &format!("workload {name} {{ thread {{ {calls} }} }}\n{checks}")) else {
        return true;
    };
    (examinee.model.checks().len()..model.checks().len()).any(|check| {
        let mut work = 0..MOST_WORK;
        Checker::new(model.clone()).run(check, &Budget::default(), &mut |_| work.next().is_some()).verdict
            == Verdict::Error
    })
}
