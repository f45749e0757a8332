//! The questions that an examination asks, and the workloads under which it asks them.

use super::subject::{Examinee, extended, unused_name};
use crate::base::moves::Side;
use crate::base::question::{Condition, Keeps};
use crate::base::words::counted;
use crate::check::report::Report;
use crate::compile::usage::repeated;
use crate::compile::{Model, fits};
use crate::syntax::ast::{self, WorkloadItem};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// The threads and rounds of the workloads that are made, in the order of their cost.
#[rustfmt::skip]
const LADDER: [(usize, Option<usize>); 13] = [
    (1, Some(1)), (1, Some(2)), (2, Some(1)), (3, Some(1)), (2, Some(2)), (4, Some(1)), (2, Some(3)), (3, Some(2)),
    (2, Some(4)), (4, Some(2)), (3, Some(3)), (2, None), (3, None),
];
/// Of the model's own workloads, only this many of the smallest are tried.
const MOST_OWN: usize = 12;

/// One question about the object.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Topic {
    /// Whether it refines its specification.
    Linearizable,
    /// Whether it strongly refines it.
    StronglyLinearizable,
    /// Whether it keeps this much of its linearizations. It is asked only where it does not keep all.
    Keeps(Keeps),
    /// Whether it satisfies a progress condition.
    Progress(Condition),
    /// The most steps of the method of this name.
    Steps(String),
}

impl Topic {
    /// In the order in which they are checked: each may make a later one needless, or cheap.
    pub(super) fn all(examinee: &Examinee) -> Vec<Topic> {
        use Condition::{DeadlockFree, LockFree, ObstructionFree, StarvationFree, WaitFree};
        let conditions = [LockFree, ObstructionFree, DeadlockFree, WaitFree, StarvationFree].map(Topic::Progress);
        // A method that takes no argument mostly reads, and the papers settle the order of the others.
        let listed = examinee
            .methods
            .iter()
            .filter(|method| examinee.methods.len() > 1 && examinee.usage.arity(method) > Some(0));
        let weaker = [Keeps::Subsequence].into_iter().chain(listed.map(|method| Keeps::PrefixOf(vec![method.clone()])));
        let weaker = weaker.map(Topic::Keeps);
        let steps = examinee.methods.iter().cloned().map(Topic::Steps);
        [Topic::StronglyLinearizable, Topic::Linearizable]
            .into_iter()
            .chain(conditions)
            .chain(steps)
            .chain(weaker)
            .collect()
    }

    /// Such as "strongly linearizable", or "steps of push".
    pub fn words(&self) -> String {
        match self {
            Topic::Linearizable => "linearizable".to_owned(),
            Topic::StronglyLinearizable => "strongly linearizable".to_owned(),
            Topic::Keeps(Keeps::Subsequence) => "decisively linearizable".to_owned(),
            Topic::Keeps(Keeps::PrefixOf(methods)) => format!("strongly linearizable for {}", methods.join(", ")),
            Topic::Progress(condition) => condition.to_string(),
            Topic::Steps(method) => format!("steps of {method}"),
        }
    }

    /// The check, up to its `under`.
    pub(super) fn claim(&self, examinee: &Examinee) -> String {
        let words = match (self, &examinee.specification) {
            (Topic::Linearizable, Some(specification)) => format!("refines {specification}"),
            (Topic::StronglyLinearizable, Some(specification)) => format!("strongly refines {specification}"),
            (Topic::Keeps(keeps), own) => {
                let specification = own.clone().unwrap_or(format!("atomic({})", examinee.object));
                match keeps {
                    Keeps::Subsequence => format!("decisively refines {specification}"),
                    Keeps::PrefixOf(methods) => format!("strongly refines {specification} for {}", methods.join(", ")),
                }
            }
            (Topic::Steps(_), _) => format!("max {}", self.words()),
            _ => format!("is {}", self.words()),
        };
        format!("{} {words}", examinee.object)
    }
}

/// How large a workload is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Size {
    /// Its threads.
    pub threads: usize,
    /// How often each repeats its calls; `None` is for ever. A workload of the model's own is one round.
    pub rounds: Option<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Origin {
    Own,
    /// One of the model's own, repeated. It serves only the questions that need more calls.
    Derived,
    Made,
}

/// One workload, and what was found under it.
pub(super) struct Trial {
    pub name: String,
    /// Empty for one of the model's own.
    pub declaration: String,
    /// Such as "3 threads × 2 operations".
    pub scope: String,
    pub origin: Origin,
    /// Workloads of one family differ only in their size.
    pub family: usize,
    pub size: Size,
    /// The model with a check for each topic, and then the examinee's probes. `None` if it passes a limit.
    pub model: Option<Model>,
    /// Once it is known: whether the probes stay without an error, or else the one that does not.
    pub edge: Option<Result<(), (usize, Report)>>,
    /// By the position of the topic.
    pub reports: BTreeMap<usize, Report>,
}

impl Trial {
    fn new(examinee: &Examinee, wanted_name: &str, body: Option<String>, origin: Origin, size: Size) -> Trial {
        let name =
            if body.is_some() { unused_name(examinee.model.file(), wanted_name) } else { wanted_name.to_owned() };
        let declaration = body.map_or(String::new(), |body| format!("workload {name} {{ {body} }}\n"));
        let claims = Topic::all(examinee).into_iter().map(|topic| topic.claim(examinee)).chain(examinee.probes());
        let checks: String = claims.map(|claim| format!("check {claim} under {name}\n")).collect();
        let model = extended(&examinee.model, &format!("{declaration}{checks}")).ok();
        let scope = model.as_ref().and_then(|model| model.checks().last()).map_or(String::new(), |it| it.scope.clone());
        Trial { name, declaration, scope, origin, family: 0, size, model, edge: None, reports: BTreeMap::new() }
    }

    /// Whether it allows all that `other` does.
    pub fn covers(&self, other: &Trial) -> bool {
        let rounds = |trial: &Trial| trial.size.rounds.unwrap_or(usize::MAX);
        self.family == other.family && self.size.threads >= other.size.threads && rounds(self) >= rounds(other)
    }

    pub fn is_edge(&self) -> bool {
        matches!(self.edge, Some(Err(_)))
    }
}

pub(super) fn made(examinee: &Examinee) -> Vec<Trial> {
    let unit = if examinee.usage.has_rounds() { "round" } else { "operation" };
    let trial = |(threads, rounds): (usize, Option<usize>)| {
        let name = rounds.map_or(format!("Forever{threads}"), |rounds| format!("W{threads}x{rounds}"));
        let each = rounds.map_or(", for ever".to_owned(), |rounds| format!(" × {}", counted(rounds, unit)));
        let (body, size) = (examinee.usage.threads(threads, rounds), Size { threads, rounds });
        let scope = format!("{}{each}", counted(threads, "thread"));
        Trial { scope, ..Trial::new(examinee, &name, Some(body), Origin::Made, size) }
    };
    LADDER.into_iter().map(trial).collect()
}

/// The model's workloads that fit the object. The smallest also comes repeated, and without end if none is endless.
pub(super) fn own(examinee: &Examinee) -> Vec<Trial> {
    let fitting = examinee.model.file().workloads.iter().filter(|workload| fits(workload, &examinee.usage));
    let measured = |workload: &'_ ast::Workload| {
        let mut trial = Trial::new(examinee, &workload.name.text, None, Origin::Own, Size { threads: 0, rounds: None });
        let operand = trial.model.as_ref()?.check(examinee.model.checks().len())?.claim.operand(Side::Left)?;
        let scripts = &operand.subject()?.scripts;
        let calls = scripts.iter().map(|script| script.repeats_from.is_none().then(|| u64::from(script.length())));
        let calls: Option<u64> = calls.sum();
        trial.size = Size { threads: scripts.len(), rounds: calls.map(|_| 1) };
        trial.scope = format!("{} ({})", trial.name, trial.scope);
        Some((calls.unwrap_or(u64::MAX), trial))
    };
    let mut own: Vec<_> = fitting.take(4 * MOST_OWN).filter_map(|it| Some((measured(it)?, it))).collect();
    own.sort_by_key(|((calls, trial), _)| (*calls, trial.size.threads));
    own.truncate(MOST_OWN);
    let has_endless = own.iter().any(|((_, trial), _)| trial.size.rounds.is_none());
    let base = own.iter().position(|((_, trial), _)| trial.size.threads > 1 && trial.size.rounds.is_some());
    let mut derived = Vec::new();
    if let Some((family, ((_, base), written))) = base.map(|family| (family, &own[family])) {
        for rounds in [Some(2), Some(3), None].into_iter().filter(|rounds| rounds.is_some() || !has_endless) {
            let (suffix, words) = rounds.map_or(("Forever".to_owned(), "for ever".to_owned()), |rounds| {
                (format!("x{rounds}"), format!("{rounds} times"))
            });
            let (name, body) = (format!("{}{suffix}", base.name), repeat(written, examinee.model.source(), rounds));
            let trial = Trial::new(examinee, &name, Some(body), Origin::Derived, Size { rounds, ..base.size });
            derived.push(Trial { family, scope: format!("{}, repeated {words}", base.name), ..trial });
        }
    }
    let own = own.into_iter().enumerate().map(|(family, ((_, trial), _))| Trial { family, ..trial });
    let mut trials: Vec<Trial> = own.chain(derived).collect();
    trials.sort_by_key(|trial| trial.size.rounds.is_none());
    trials
}

/// The body of a workload in which each thread repeats what it does in `workload`.
fn repeat(workload: &ast::Workload, source: &str, rounds: Option<usize>) -> String {
    let text = |items: &[WorkloadItem]| items.iter().map(|item| item.span.text(source)).collect::<Vec<_>>().join("; ");
    let first = (!workload.first.is_empty()).then(|| format!("first {{ {} }}", text(&workload.first)));
    let groups = workload.groups.iter().map(|group| {
        let head =
            group.count.as_ref().map_or("thread".to_owned(), |count| format!("threads {}", count.span.text(source)));
        let body = if group.body.is_empty() { String::new() } else { repeated(&text(&group.body), rounds) };
        format!("{head} {{ {body} }}")
    });
    first.into_iter().chain(groups).collect::<Vec<_>>().join("; ")
}
