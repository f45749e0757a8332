//! What a relation that holds does not say, although its green tick suggests it.

use super::Solver;
use crate::base::question::{Question, Relation};
use crate::check::polish::optional;
use crate::check::refine::{restored_actions, stuck};
use crate::check::report::WARNING;
use crate::compile::{Check, Operand};
use crate::machine::Met;
use crate::machine::lts::{Action, Context, Searched, Stop};
use crate::machine::value::{Value, Values};
use std::collections::BTreeMap;

/// A search for a warning gets this many ticks, and one more for every `SHARE` that the check took.
const LEAST_TICKS: u64 = 20_000;
const SHARE: u64 = 50;
/// A longer history is not written out.
const MOST_ACTIONS: usize = 12;

impl Solver {
    /// The notes for a relation that holds. They never cost the verdict.
    pub(super) fn warnings(&mut self, operands: [&Operand; 2], check: &Check, cx: &mut Context) -> Vec<String> {
        let question = &check.info.question;
        let Question::Relates { left, relation, right, workload } = question else { return Vec::new() };
        let (ticks, mut warnings) = (LEAST_TICKS + cx.meter.spent / SHARE, Vec::new());
        if left == right && *relation != Relation::Marks {
            let advice = workload.as_ref().map_or(String::new(), |workload| {
                format!(
                    " To hold it against its own sequential behaviour, check `{left} is linearizable under {workload}`."
                )
            });
            warnings.push(format!("`{left}` is compared with itself, so this holds whatever it does.{advice}"));
        } else if self.pool.met(operands[0]) == Met::StuckState {
            let history = within(cx, ticks, |cx| self.history_to_stuck(operands, cx)).flatten();
            if history.is_some() || self.pool.met(operands[1]) == Met::NoStuckState {
                let when = history.map_or(String::new(), |history| stuck_calls(&history, cx.values));
                warnings.push(format!(
                    "All threads of `{left}` can get stuck where those of `{right}` cannot{when}. An operation that \
                     never returns gives no wrong result, so this check allows that."
                ));
            }
        }
        if let Some(sequential) = check.sequential_specification.as_ref().filter(|_| left != right)
            && let Some(trace) =
                within(cx, ticks, |cx| self.missing_trace([operands[1], sequential], true, usize::MAX, cx)).flatten()
        {
            let advice = match right.contains(['(', '*']) {
                true => format!("compare with `atomic({right})`"),
                false => format!("declare it as `atomic object {right}`"),
            };
            warnings.push(format!(
                "`{right}` is not atomic, and is not linearizable itself: {}, which no order of its own operations \
                 explains. This check allows `{left}` the same. If `{right}` is meant to be sequential, {advice}.",
                results(&trace.actions(), cx.values)
            ));
        }
        warnings.into_iter().map(|warning| format!("{WARNING}{warning}")).collect()
    }

    fn history_to_stuck(&mut self, operands: [&Operand; 2], cx: &mut Context) -> Searched<Option<Vec<Action>>> {
        let pair = self.pool.pair(operands, self.reduced(operands, cx).each_ref(), cx)?;
        let (mut left, mut right) = (pair.0.borrow_mut(), pair.1.borrow_mut());
        let Some((left, right)) = left.machine().zip(right.machine()) else { return Ok(None) };
        Ok(stuck::stuck_alone(left, right, cx)?.map(|labels| restored_actions(&labels, cx)))
    }
}

/// `None` if `work` needs more than `ticks`, or ends in any other way without its result.
fn within<T>(cx: &mut Context, ticks: u64, work: impl FnOnce(&mut Context) -> Searched<T>) -> Option<T> {
    let peak = cx.meter.peak.states;
    let done: Result<_, Stop> = optional(cx, |cx| cx.attempt(ticks, work));
    cx.meter.peak.states = peak;
    done.ok()??
}

/// The operations that `history` leaves pending, as the end of a sentence.
fn stuck_calls(history: &[Action], values: &Values) -> String {
    let mut pending = BTreeMap::new();
    for action in history {
        match action {
            Action::Call { thread, call } => _ = pending.insert(thread, *call),
            Action::Return { thread, .. } => _ = pending.remove(thread),
            Action::Symbol(_) => {}
        }
    }
    let each = pending.iter().map(|(thread, call)| format!("T{thread} in `{}`", values.print_call(*call)));
    format!(": {}", each.take(MOST_ACTIONS).collect::<Vec<_>>().join(", "))
}

/// The last results of `history`, as a clause.
fn results(history: &[Action], values: &Values) -> String {
    const MOST_RESULTS: usize = 3;
    let (mut pending, mut results) = (BTreeMap::new(), Vec::new());
    for action in history {
        match action {
            Action::Call { thread, call } => _ = pending.insert(thread, values.print_call(*call)),
            Action::Return { thread, result, .. } => {
                let call = pending.remove(thread).unwrap_or_default();
                let result = if *result == Value::OK { String::new() } else { format!(" `{}`", values.brief(*result)) };
                results.push(format!("T{thread}'s `{call}` returns{result}"));
            }
            Action::Symbol(_) => {}
        }
    }
    format!("it has an execution in which {}", results[results.len().saturating_sub(MOST_RESULTS)..].join(" and "))
}
