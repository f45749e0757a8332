//! Checks between linearizable and strongly linearizable, told by the order of operations.

use super::{Case, Explanation, label};
use crate::base::question::Keeps;
use crate::check::evidence::HistoryTree;
use crate::check::players::{Settled, refuted_settlements};
use crate::check::run::Run;
use crate::explain::words::{code, listed};

const MOST_SETTLEMENTS: usize = 6;
/// In calls of the watcher.
const MOST_WORK: u32 = 300;

fn operations(methods: &[String]) -> String {
    format!("{} operations", listed(methods.iter().map(|method| code(method)), "and"))
}

pub(crate) fn demand(keeps: &Keeps) -> String {
    match keeps {
        Keeps::PrefixOf(methods) => {
            format!("The order of the {} in a linearization may only grow at its end.", operations(methods))
        }
        Keeps::Subsequence => {
            "A linearization may gain operations anywhere, but must keep those that it has, in their \
                               order and with their results."
                .to_owned()
        }
    }
}

pub(super) fn success(left: &str, keeps: &Keeps) -> Vec<String> {
    let freedom = match keeps {
        Keeps::PrefixOf(_) => "The other operations may still change their places as the execution goes on.",
        Keeps::Subsequence => "An operation may still be put in before one that has returned.",
    };
    vec![
        demand(keeps),
        format!(
            "Each execution of {} can be given a linearization so that this is kept, without knowing what comes next.",
            code(left)
        ),
        freedom.to_owned(),
    ]
}

/// Puts the argument about settled orders in the place of the one that a fork has been told with.
pub(super) fn argue(told: &mut Explanation, case: &Case, keeps: &Keeps, start: &Run, tree: &HistoryTree) {
    let ([root], [past, _, ..]) = (&tree.starts[..], &told.episodes[..]) else { return };
    let steps = start.clone().replay(&past.moves);
    let history: Vec<&str> = steps.iter().filter_map(|step| step.action.as_deref()).collect();
    let root = &tree.segments[*root as usize];
    let futures: Vec<u32> = root.then.iter().map(|future| tree.segments[*future as usize].branch).collect();
    let (is_root, mut work) = (past.moves == root.moves, 0..MOST_WORK);
    let settlements = refuted_settlements(start.model(), case.check, &history, (&tree.branches, &futures), &mut |_| {
        work.next().is_some()
    });
    (told.clash, told.refutations) = Default::default();
    told.episodes.iter_mut().for_each(|episode| (episode.moral, episode.claims) = Default::default());
    let left = code(case.names()[0]);
    told.summary = vec![
        demand(keeps),
        format!(
            "But after this past {left} keeps several futures open, and no linearization of the past can be kept in all of them."
        ),
    ];
    let Some(settlements) = settlements.ok().filter(|all| is_root && all.len() <= MOST_SETTLEMENTS) else { return };
    let placed = |it: &Settled| {
        let result = if it.result == "OK" { String::new() } else { format!(" with the result {}", code(&it.result)) };
        format!("T{}'s {}{result}", it.thread, code(&it.call))
    };
    let premise = match keeps {
        Keeps::PrefixOf(methods) => format!("the {} so far are", operations(methods)),
        Keeps::Subsequence => "the linearization so far is".to_owned(),
    };
    told.closing = vec![
        if settlements.len() == 1 {
            "The past has only one shortest linearization."
        } else {
            "These are all the shortest linearizations of the past."
        }
        .to_owned(),
    ];
    told.closing.extend(settlements.iter().map(|(order, refuting)| {
        let order = order.iter().map(placed).collect::<Vec<_>>().join(", then ");
        let refuting = listed(refuting.iter().map(|rank| label("", *rank)), "or");
        format!(
            "If {premise} {}, that cannot be kept in {refuting}.",
            if order.is_empty() { "none at all" } else { &order }
        )
    }));
}
