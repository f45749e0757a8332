//! From a branch that has no order to the first return at fault, and the few operations that matter to it.

use super::line::{Line, Operation};
use super::search::{self, Config, Found, Order, Rules};
use super::{Judge, JudgedLine, Judgement, Need, Reason, Unexplained};
use crate::base::storage::NONE;
use crate::check::polish::polish;
use crate::machine::lts::{Context, Searched};
use crate::machine::value::{Value, Values};

/// Each stage may take this many times as long as the search that gave the verdict.
const EFFORT: u64 = 16;
/// How many of the latest operations are tried as the first that matters, and as the source of the result.
const MOST_TRIED: usize = 200;
/// Among no more operations than this, two are also tried together; among no more than the second, orders are listed.
const FEW: [usize; 2] = [32, 12];

/// The return at fault, and what it could have given.
struct Fault<'l> {
    line: &'l Line,
    operation: u32,
    instead: Vec<Value>,
    /// The operations that are kept must be able to give the faulty result, if they may go in any order at all.
    keeps_cause: bool,
}

impl Fault<'_> {
    /// The line with only the `kept` operations, each after `change`, and the faulty one's position in it.
    fn among(&self, kept: &[u32], change: impl Fn(u32, Operation) -> Operation) -> (Line, u32) {
        let line = Line::new(kept.iter().map(|one| change(*one, *self.line.get(*one))).collect());
        (line, kept.partition_point(|one| *one < self.operation) as u32)
    }
}

impl Judge<'_> {
    /// Looks for an order up to the return of `last`.
    fn up_to(&mut self, line: &Line, last: u32, cx: &mut Context) -> Searched<Found> {
        let rules = Rules { required: line.ranks[last as usize] as usize + 1, watched: Some(last), ..self.rules(line) };
        search::any(self.specification, line, rules, Config::default(), cx)
    }

    /// `line` has no order, and its first `explained` returns have one.
    pub(super) fn refute(
        &mut self,
        threads: Vec<String>,
        line: &Line,
        mut shown: JudgedLine,
        explained: usize,
        cx: &mut Context,
    ) -> Searched<Judgement> {
        let (effort, mut unexplained) = (cx.meter.spent.saturating_mul(EFFORT), Unexplained::default());
        // What the smaller histories meet says nothing of the whole.
        let met = self.specification.fault.take();
        if let Some(mut fault) = polish(cx, effort, |cx| self.first_fault(line, explained, cx))? {
            let now = line.get(fault.operation).returned;
            let mut kept: Vec<u32> = (0..line.operations.len() as u32).collect();
            kept.retain(|one| self.is_sequential || line.get(*one).called < now);
            let before = kept.clone();
            // Without this, what is left may be only that nothing has produced the result.
            fault.keeps_cause =
                kept.len() <= FEW[0] && polish(cx, 0, |cx| self.has_cause(&fault, &kept, cx))? == Some(true);
            polish(cx, effort, |cx| self.shrink(&fault, &mut kept, cx))?;
            unexplained.source = polish(cx, effort, |cx| self.source(&fault, &before, &mut kept, cx))?.flatten();
            if self.specification.is_atomic() && kept.len() <= FEW[1] {
                let orders = polish(cx, 0, |cx| self.orders_but_for_result(&fault, &kept, cx))?.unwrap_or_default();
                let example = |result: &Value| {
                    orders
                        .iter()
                        .filter(|order| order.contains(&(fault.operation, *result)))
                        .min_by_key(|order| order.len())
                };
                unexplained.examples =
                    fault.instead.iter().filter_map(|result| self.shown(example(result)?, cx)).collect();
                shown.needs = needs(&orders, &kept, cx.values);
            }
            unexplained.allowed = fault.instead.iter().map(|result| cx.values.print(*result)).collect();
            (unexplained.operation, unexplained.involved) = (Some(fault.operation), kept);
        }
        self.specification.fault = met;
        Ok(Judgement { threads, lines: vec![shown], reason: Reason::Unexplained(unexplained), moves: Vec::new() })
    }

    /// The search tests results before their returns, so it may have stopped short of the fault.
    fn first_fault<'l>(&mut self, line: &'l Line, explained: usize, cx: &mut Context) -> Searched<Fault<'l>> {
        let (mut low, mut high, mut tried) = (explained, line.returns.len() - 1, explained);
        loop {
            let operation = line.returns[tried];
            let found = self.up_to(line, operation, cx)?;
            if found.order.is_none() && (found.explained == tried || low == high) {
                let mut instead = found.instead;
                instead.sort_by_cached_key(|result| {
                    (cx.values.as_int(*result).is_none(), cx.values.as_int(*result), cx.values.print(*result))
                });
                return Ok(Fault { line, operation, instead, keeps_cause: false });
            }
            if found.order.is_some() {
                low = (tried + 1).min(high)
            } else {
                high = tried
            }
            tried = low.midpoint(high);
        }
    }

    /// Whether the `kept` operations alone have the same fault.
    fn shows(&mut self, fault: &Fault, kept: &[u32], cx: &mut Context) -> Searched<bool> {
        let (line, last) = fault.among(kept, |_, operation| operation);
        cx.meter.work(kept.len())?;
        let Found { order, explained, instead } = self.up_to(&line, last, cx)?;
        Ok(order.is_none()
            && explained == line.ranks[last as usize] as usize
            && instead.len() == fault.instead.len()
            && instead.iter().all(|result| fault.instead.contains(result))
            && (!fault.keeps_cause || self.has_cause(fault, kept, cx)?))
    }

    /// Whether some of the `kept` operations, in any order and with any results, let the faulty one return as it does.
    fn has_cause(&mut self, fault: &Fault, kept: &[u32], cx: &mut Context) -> Searched<bool> {
        let (mut line, last) = fault.among(kept, |one, own| match one == fault.operation {
            true => Operation { called: 0, returned: 1, ..own },
            false => Operation { called: 0, returned: NONE, ..own },
        });
        line.threads = (0..kept.len() as u32).map(|one| vec![one]).collect();
        Ok(self.specification.is_atomic() && self.up_to(&line, last, cx)?.order.is_some())
    }

    /// Leaves out the operations that `is_dropped` picks by their position, if the fault then stays.
    fn drop_if_needless(
        &mut self,
        fault: &Fault,
        kept: &mut Vec<u32>,
        is_dropped: impl Fn(usize) -> bool,
        cx: &mut Context,
    ) -> Searched<bool> {
        let stays = |at: &usize| kept[*at] == fault.operation || !is_dropped(*at);
        let fewer: Vec<u32> = (0..kept.len()).filter(stays).map(|at| kept[at]).collect();
        let is_needless = fewer.len() < kept.len() && self.shows(fault, &fewer, cx)?;
        if is_needless {
            *kept = fewer;
        }
        Ok(is_needless)
    }

    fn shrink(&mut self, fault: &Fault, kept: &mut Vec<u32>, cx: &mut Context) -> Searched<()> {
        // Most of a long history lies before an operation that sets the whole state.
        let now = fault.line.get(fault.operation).returned;
        let has_returned: Vec<bool> = kept.iter().map(|one| fault.line.get(*one).returned < now).collect();
        for first in (1..kept.len()).rev().take(MOST_TRIED) {
            if self.drop_if_needless(fault, kept, |at| at < first && has_returned[at], cx)? {
                break;
            }
        }
        let mut size = kept.len().div_ceil(2);
        loop {
            let before = kept.len();
            for start in (0..before).step_by(size).rev() {
                self.drop_if_needless(fault, kept, |at| (start..start + size).contains(&at), cx)?;
            }
            // What is put in and taken out again can only go together.
            if size == 1 && kept.len() == before && before <= FEW[0] {
                for (one, other) in (0..before).rev().flat_map(|one| (0..one).map(move |other| (one, other))) {
                    self.drop_if_needless(fault, kept, |at| at == one || at == other, cx)?;
                }
            }
            if size == 1 && kept.len() == before {
                return Ok(());
            }
            size = size.div_ceil(2);
        }
    }

    /// The latest operation that would explain the result if it were still pending. It is added to those `kept`.
    fn source(&mut self, fault: &Fault, all: &[u32], kept: &mut Vec<u32>, cx: &mut Context) -> Searched<Option<u32>> {
        let now = fault.line.get(fault.operation).returned;
        let finished = all.iter().rev().filter(|one| {
            let Operation { returned, result, .. } = *fault.line.get(**one);
            returned < now && result.is_none_or(|result| result == Value::OK) && !self.is_sequential
        });
        for candidate in finished.copied().take(MOST_TRIED).collect::<Vec<_>>() {
            let mut more = kept.clone();
            if let Err(position) = more.binary_search(&candidate) {
                more.insert(position, candidate);
            }
            // A pending operation is the last of its thread, so it gets a thread to itself in the line.
            let (mut line, last) = fault.among(&more, |one, operation| match one == candidate {
                true => Operation { returned: NONE, ..operation },
                false => operation,
            });
            let own = more.partition_point(|one| *one < candidate) as u32;
            line.threads.iter_mut().for_each(|thread| thread.retain(|one| *one != own));
            line.threads.push(vec![own]);
            if self.specification.is_atomic()
                && self.up_to(&line, last, cx)?.order.is_some()
                && self.shows(fault, &more, cx)?
            {
                *kept = more;
                return Ok(Some(candidate));
            }
        }
        Ok(None)
    }

    /// Every order of the `kept` operations, if the faulty one may give any result.
    fn orders_but_for_result(&mut self, fault: &Fault, kept: &[u32], cx: &mut Context) -> Searched<Vec<Order>> {
        let (line, last) =
            fault.among(kept, |one, own| Operation { result: own.result.filter(|_| one != fault.operation), ..own });
        let rules = Rules {
            required: line.ranks[last as usize] as usize + 1,
            reduces: false,
            lists_all: true,
            ..self.rules(&line)
        };
        let mut orders = Vec::new();
        search::until(self.specification, &line, rules, Config::default(), cx, &mut |_, cx, _, order| {
            orders.push(order.iter().map(|(one, result)| (kept[*one as usize], *result)).collect());
            Ok(cx.meter.work(order.len()).map(|()| false)?)
        })?;
        Ok(orders)
    }
}

/// What all of `orders` say of the `told` operations.
pub(super) fn needs(orders: &[Order], told: &[u32], values: &Values) -> Vec<Need> {
    let place = |order: &Order, one: u32| order.iter().rposition(|(placed, _)| *placed == one);
    let places: Vec<Vec<Option<usize>>> =
        told.iter().map(|one| orders.iter().map(|order| place(order, *one)).collect()).collect();
    let mut needs = Vec::new();
    for (one, own) in told.iter().zip(&places).filter(|(_, own)| !own.is_empty() && own.iter().all(Option::is_some)) {
        let results: Vec<Value> = orders.iter().zip(own.iter().flatten()).map(|(order, at)| order[*at].1).collect();
        needs.extend(
            results.iter().all(|result| *result == results[0]).then(|| Need::Gives(*one, values.print(results[0]))),
        );
        let is_later =
            |theirs: &[Option<usize>]| own.iter().zip(theirs).all(|(own, other)| other.is_none() || other > own);
        needs.extend(
            told.iter()
                .zip(&places)
                .filter(|(_, theirs)| is_later(theirs))
                .map(|(other, _)| Need::Before(*one, *other)),
        );
    }
    needs
}
