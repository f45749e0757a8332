//! The short argument about a fork: one future settles an operation in a way that another future forbids.
//!
//! An operation that has returned is in the linearization, and so is all that a future needs before it. That part of
//! the order is fixed at the fork, so all futures must agree on it.

use super::claims::{Claim, Clash};
use crate::explain::names::Named;
use crate::explain::words::code;
use std::collections::BTreeSet;

pub(super) struct Argument {
    pub clash: Clash,
    /// The claims that it rests on, each with its future.
    pub claims: Vec<(usize, Claim)>,
    /// It goes on from "… has returned, so the order up to it is settled".
    pub sentences: Vec<String>,
}

/// `forced` has all that each future needs, and `labels` their names. `past` has the operations called before the fork, and `returned` those of
/// them that have returned, latest first.
pub(super) fn find(
    forced: &[BTreeSet<Claim>],
    labels: &[String],
    past: &[Named],
    returned: &[Named],
) -> Option<Argument> {
    let mut best: Option<(_, Argument)> = None;
    for (settling, other) in (0..forced.len()).flat_map(|one| (0..forced.len()).map(move |two| (one, two))) {
        for operation in past.iter().rev().filter(|_| settling != other) {
            let pair = Pair { forced, labels, past, operation, futures: [settling, other] };
            let is_own = returned.contains(operation);
            let anchors = returned.iter().enumerate().filter(|(_, anchor)| match is_own {
                true => *anchor == operation,
                false => pair.needs(settling, operation, anchor),
            });
            for (age, anchor) in anchors {
                let Some((kind, argument)) = pair.argue(anchor) else { continue };
                if best.as_ref().is_none_or(|(cost, _)| (kind, age) < *cost) {
                    best = Some(((kind, age), argument));
                }
            }
        }
    }
    best.map(|(_, argument)| argument)
}

/// The arguments, plainest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    /// The futures disagree on what comes before an operation that has returned.
    Direct,
    /// Both settle a pending operation, and disagree on what comes before it.
    CommonLink,
    Results,
    OneLink,
    /// One puts an operation that is yet to be called before one that the other has settled.
    Uncalled,
}

struct Pair<'p> {
    forced: &'p [BTreeSet<Claim>],
    labels: &'p [String],
    past: &'p [Named],
    operation: &'p Named,
    /// The one that settles the operation, and the other.
    futures: [usize; 2],
}

impl Pair<'_> {
    fn needs(&self, future: usize, first: &Named, second: &Named) -> bool {
        self.forced[future].contains(&Claim::Before(first.clone(), second.clone()))
    }

    fn result(&self, future: usize) -> Option<&String> {
        self.forced[future].iter().find_map(|claim| match claim {
            Claim::Gives(operation, result) if operation == self.operation => Some(result),
            _ => None,
        })
    }

    /// `anchor` has returned, and is the operation itself or comes after it in the settling future.
    fn argue(&self, anchor: &Named) -> Option<(Kind, Argument)> {
        let (operation, [settling, other]) = (self.operation, self.futures);
        let (name, [ours, theirs]) = (&operation.name, self.futures.map(|rank| &self.labels[rank]));
        let before = |first: &Named, second: &Named| Claim::Before(first.clone(), second.clone());
        let earlier = || {
            self.forced[other].iter().filter_map(|claim| match claim {
                Claim::Before(first, second) if second == operation => Some(first),
                _ => None,
            })
        };
        let rival = earlier().find(|rival| self.past.contains(rival) && self.needs(settling, operation, rival));
        let results = self.result(settling).zip(self.result(other)).filter(|(ours, theirs)| ours != theirs);
        let link = (settling, before(operation, anchor));
        let settles = format!("{ours} needs {name} before {}, which settles {name} too", anchor.name);
        let (kind, claims, sentences) = match (rival, results) {
            (Some(rival), _) if operation == anchor || self.needs(other, operation, anchor) => {
                let mut claims = vec![(settling, before(operation, rival)), (other, before(rival, operation))];
                let mut sentences =
                    vec![format!("But {ours} needs {name} before {}, and {theirs} needs it after.", rival.name)];
                if operation != anchor {
                    claims.extend([(other, link.1.clone()), link]);
                    let both =
                        if self.forced.len() == 2 { "Both futures".to_owned() } else { format!("{ours} and {theirs}") };
                    sentences
                        .insert(0, format!("{both} need {name} before it, so the place of {name} is settled too."));
                }
                (if operation == anchor { Kind::Direct } else { Kind::CommonLink }, claims, sentences)
            }
            (_, Some((own, another))) => {
                let gives = |result: &String| Claim::Gives(operation.clone(), result.clone());
                let sentences = vec![
                    format!("{settles}, with {}.", code(own)),
                    format!("But {theirs} needs it to give {}.", code(another)),
                ];
                (Kind::Results, vec![link, (settling, gives(own)), (other, gives(another))], sentences)
            }
            (Some(rival), _) => {
                let mut claims = vec![link, (settling, before(operation, rival)), (other, before(rival, operation))];
                claims.dedup();
                let also = if rival == anchor { String::new() } else { format!(", ahead of {}", rival.name) };
                (
                    Kind::OneLink,
                    claims,
                    vec![format!("{settles}{also}."), format!("But {theirs} needs it after {}.", rival.name)],
                )
            }
            (None, None) => {
                let late = earlier().find(|late| !self.past.contains(late))?;
                let but =
                    format!("But {theirs} needs it after {}, which has not even been called at the fork.", late.name);
                (Kind::Uncalled, vec![link, (other, before(late, operation))], vec![format!("{settles}."), but])
            }
        };
        let clash = Clash::Settled { returned: anchor.clone(), operation: operation.clone(), settling, other };
        Some((kind, Argument { clash, claims, sentences }))
    }
}
