//! Checks on one object: a progress condition, or the most steps of a method.

use super::{Finding, Solver};
use crate::base::budget::Exhausted;
use crate::base::storage::bytes_in_use;
use crate::check::evidence::{Evidence, LongestCall};
use crate::check::progress::{Round, Starvation, StateGraph};
use crate::check::report::{UNBOUNDED, Verdict};
use crate::check::run::{Run, StepKind};
use crate::compile::{Demand, Operand};
use crate::machine::lts::{Context, Searched, Stop};
use crate::machine::value::Value;
use crate::machine::{Arguments, Machine, Reductions, Subject};

/// A larger graph is dropped after its check.
const MOST_KEPT_BYTES: usize = 256 << 20;

/// The graph of the last such check, which the next one may well be about too.
pub(super) struct KeptGraph {
    fingerprint: u64,
    arguments: Arguments,
    graph: StateGraph,
}

impl Solver {
    /// `start` is the object's initial state.
    pub(super) fn judge_progress(
        &mut self,
        object: &Operand,
        demand: Demand,
        start: &Run,
        cx: &mut Context,
    ) -> Searched<Finding> {
        let Operand::Object { subject, fingerprint } = object else {
            return Ok(Finding::unknown("Only an object has operations."));
        };
        let mut kept = self.graph.take().filter(|kept| kept.fingerprint == *fingerprint);
        let mut ways = if self.options.reduce { Arguments::all(subject, cx.values) } else { vec![Arguments::Plain] };
        // Those before the kept graph's have met a fault.
        ways.drain(..kept.as_ref().and_then(|kept| ways.iter().position(|way| *way == kept.arguments)).unwrap_or(0));
        let mut searched = Err(Stop::shortcut_failed());
        for arguments in ways {
            let subject = arguments.begin(subject, cx.values);
            let reductions = Reductions {
                fresh: arguments.fresh_in_a_call(),
                ..StateGraph::reductions(&subject, cx.values.data.len())
            };
            let reductions = if self.options.reduce { reductions } else { Reductions::default() };
            let graph = kept.take().map(|kept| Ok(kept.graph)).unwrap_or_else(|| {
                Machine::new(&subject, &reductions, cx)
                    .map(|machine| StateGraph::new(machine, arguments.fresh().cloned()))
            });
            searched = graph.and_then(|mut graph| {
                let mut finding = decide(&mut graph, demand, start, cx)?;
                let speaks_for_all = finding.verdict == Verdict::Holds;
                finding
                    .notes
                    .extend(arguments.fresh().filter(|_| speaks_for_all).map(|fresh| fresh.sentence(cx.values)));
                finding.notes.extend(caveat(&subject, demand, finding.verdict));
                self.graph = Some(KeptGraph { fingerprint: *fingerprint, arguments: arguments.clone(), graph });
                Ok(finding)
            });
            Arguments::end(cx.values);
            let is_too_large = matches!(searched, Err(Stop::Exhausted(Exhausted::States | Exhausted::Memory)));
            if !(matches!(searched, Err(Stop::Fault(..))) || is_too_large && arguments.fresh().is_some()) {
                break;
            }
        }
        self.graph.take_if(|_| bytes_in_use() as usize > cx.meter.cache_entries(1, MOST_KEPT_BYTES / 8) * 8);
        searched
    }
}

fn decide(graph: &mut StateGraph, demand: Demand, start: &Run, cx: &mut Context) -> Searched<Finding> {
    let wanted = Starvation::from(demand);
    let number = |value: String, evidence| Finding { value: Some(value), ..Finding::new(Verdict::Value, evidence) };
    Ok(match (graph.lasso(wanted, start, cx)?, demand) {
        (Some(lasso), _) => {
            let round = Round::of_lasso(start, &lasso);
            let is_valid = round.is_some_and(|round| round.objection(wanted, lasso.starves).is_none());
            match demand {
                Demand::Condition(_) => Finding::new(Verdict::Fails, Evidence::Lasso(lasso)),
                Demand::Steps(_) => number(UNBOUNDED.to_owned(), Evidence::Lasso(lasso)),
            }
            .validated(is_valid)
        }
        (None, Demand::Condition(_)) => Finding::new(Verdict::Holds, Evidence::None),
        (None, Demand::Steps(method)) => match graph.longest_call(method, start, cx)? {
            (steps, Some(call)) => {
                let is_valid = steps_of(&call, method, start) == Some(steps as usize);
                number(steps.to_string(), Evidence::LongestCall(call)).validated(is_valid)
            }
            (steps, None) => Finding {
                notes: vec!["The workload never comes to call this method.".to_owned()],
                ..number(steps.to_string(), Evidence::None)
            },
        },
    })
}

/// The hidden steps of the call, if it is one of `method` and the execution can be replayed.
fn steps_of(call: &LongestCall, method: Value, start: &Run) -> Option<usize> {
    let (before, within) = call.moves.split_at_checked(call.called_at as usize + 1)?;
    let (mut run, caller) = (start.clone(), before.last()?.thread);
    let is_call = run.replay(before).get(call.called_at as usize)?.kind == StepKind::Call;
    let is_of_method = run.method_of(caller) == Some(method);
    let steps = run.replay(within);
    let own = steps
        .iter()
        .filter(|step| step.step.thread == caller && step.kind != StepKind::Handle)
        .take_while(|step| step.kind != StepKind::Return);
    (is_call && is_of_method && steps.len() == within.len()).then(|| own.count())
}

/// Starving one thread while the others go on takes calls without end.
fn caveat(subject: &Subject, demand: Demand, verdict: Verdict) -> Option<String> {
    let Demand::Condition(condition) = demand else { return None };
    let is_finite = subject.scripts.iter().all(|script| script.repeats_from.is_none());
    condition.without_forever().filter(|_| is_finite && verdict == Verdict::Holds).map(|weaker| {
        format!(
            "{}Without `forever` in the workload, {condition} is only {weaker}: the other threads run out of calls.",
            crate::check::report::WARNING
        )
    })
}
