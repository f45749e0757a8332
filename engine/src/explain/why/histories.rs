//! The verdict on a history: its points, the few operations that have no order, or the fork that has no common past.

use super::claims::{Claim, moral};
use super::{Case, Explanation, clash};
use crate::base::question::{Criterion, Question};
use crate::base::words::counted;
use crate::check::history::{Effect, JudgedLine, Judgement, Need, Reason, Unexplained};
use crate::compile::{self, Model};
use crate::explain::chart::{Chart, bar_text};
use crate::explain::names::{Named, of_intervals};
use crate::explain::words::{code, listed, sentence};
use std::collections::{BTreeMap, BTreeSet};

const MOST_CHARTS: usize = 8;
/// Of an order, and of the operations that have none.
const MOST_BARS: [usize; 2] = [40, 14];

struct Telling<'t> {
    judgement: &'t Judgement,
    model: &'t Model,
    check: usize,
    is_sequential: bool,
    is_atomic: bool,
    left: String,
    right: String,
}

pub(super) fn tell(told: &mut Explanation, case: &Case, (model, check): (&Model, usize), judgement: &Judgement) {
    let Question::Histories { left, criterion, right, .. } = &case.question else { return };
    let (is_sequential, is_atomic) = (*criterion == Criterion::Sequential, case.is_atomic);
    let telling = Telling { judgement, model, check, is_sequential, is_atomic, left: code(left), right: code(right) };
    match (&judgement.reason, judgement.lines.first()) {
        (Reason::Unexplained(unexplained), Some(line)) => telling.unexplained(told, line, unexplained),
        (Reason::Fork { pasts }, Some(first)) => telling.fork(told, first, pasts),
        _ => telling.ordered(told, *criterion),
    }
    if let Some(start) = case.starts[0].as_ref().filter(|_| !judgement.moves.is_empty()) {
        told.summary.insert(0, format!("{} has this history.", telling.left));
        told.tell("An execution that has it", start, &judgement.moves);
    }
}

fn operations(order: &[Effect]) -> Vec<u32> {
    order.iter().map(|effect| effect.operation).collect()
}

/// The positions of the last `most` operations of `line`.
fn latest(line: &JudgedLine, most: usize) -> Vec<u32> {
    (line.operations.len().saturating_sub(most) as u32..line.operations.len() as u32).collect()
}

impl Telling<'_> {
    fn chart(&self, line: &JudgedLine, shown: &[u32], now: u32) -> Chart {
        let mut chart = Chart::new(&self.judgement.threads, line, shown, now);
        chart.title = if line.label.is_empty() { String::new() } else { format!("Future {}", line.label) };
        if let Some(compile::Claim::History { history, .. }) = self.model.check(self.check).map(|check| &check.claim) {
            let block = history.blocks.iter().position(|block| block.label == line.label).unwrap_or(0);
            let events: Vec<_> = history.events(block).collect();
            for bar in &mut chart.bars {
                let call = events.get(line.operations[bar.operation as usize].called as usize);
                bar.line = call.map_or(0, |event| self.model.line(event.span));
            }
        }
        chart
    }

    fn ordered(&self, told: &mut Explanation, criterion: Criterion) {
        let (right, lines) = (&self.right, &self.judgement.lines);
        told.summary.push(match (self.is_atomic, self.is_sequential) {
            (false, _) => format!("{right} can perform these calls and returns, in this order."),
            (_, false) => format!("Each operation can take effect at a point inside its bar, and in the order of the points {right} gives these results."),
            (_, true) => format!("The bars can slide along their lanes into one order, in which {right} gives these results. Each thread keeps its own order, and real time does not count."),
        });
        match (lines.len(), criterion) {
            (1, _) => {}
            (_, Criterion::Strong) => {
                told.summary.push("The futures agree on all that is settled before their fork.".to_owned())
            }
            (_, Criterion::Sequential) => told.summary.push("Each future has an order of its own.".to_owned()),
            _ => told.summary.push(
                "Each future has an order of its own: `strongly refines` asks whether they can agree on the past."
                    .to_owned(),
            ),
        }
        for line in lines.iter().take(MOST_CHARTS) {
            let order = line.order.as_deref().map(operations).unwrap_or_default();
            let is_long = line.operations.len() > MOST_BARS[0];
            let mut shown: Vec<u32> =
                if is_long && !order.is_empty() { order.clone() } else { (0..line.operations.len() as u32).collect() };
            shown.truncate(MOST_BARS[0]);
            shown.sort_unstable();
            let chart = self.chart(line, &shown, u32::MAX);
            let mut chart = if self.is_sequential { chart.slid(&order) } else { chart.with_points(&order) };
            if is_long {
                chart.caption = format!("These are the first {} of {} operations.", shown.len(), line.operations.len());
            } else if self.is_atomic && lines.len() == 1 && chart.bars.iter().any(|bar| bar.point.is_none()) {
                chart.caption =
                    "A pending operation need not take effect, and one without a point does not.".to_owned();
            }
            told.charts.push(chart);
        }
        told.closing.extend(
            lines.get(MOST_CHARTS).map(|_| format!("{} not shown.", counted(lines.len() - MOST_CHARTS, "more future"))),
        );
    }

    fn unexplained(&self, told: &mut Explanation, line: &JudgedLine, unexplained: &Unexplained) {
        let kept = if self.is_sequential { "each thread's own order" } else { "real time" };
        let Some(wrong) = unexplained.operation else {
            return told.summary.push(format!("No order that keeps {kept} explains these results. The budget ended before the first return at fault was found."));
        };
        let (right, own, involved) = (&self.right, &line.operations[wrong as usize], &unexplained.involved);
        let mut shown: Vec<u32> =
            involved.iter().rev().copied().filter(|one| *one != wrong).take(MOST_BARS[1] - 1).chain([wrong]).collect();
        shown.sort_unstable();
        let names = of_intervals(&self.judgement.threads, &line.operations, &shown);
        let mut chart = self.chart(line, &shown, own.returned.filter(|_| !self.is_sequential).unwrap_or(u32::MAX));
        chart.bars.iter_mut().for_each(|bar| bar.is_wrong = bar.operation == wrong);
        let first =
            if line.label.is_empty() { "The first".to_owned() } else { format!("In future {}, the first", line.label) };
        let result = own.result.as_deref().map_or(String::new(), |result| format!(", with {}", code(result)));
        let (unmatched, there) = match self.is_atomic {
            true => ("no order explains".to_owned(), format!("In any order that keeps {kept}, {right}")),
            false => (format!("{right} cannot match"), format!("There {right}")),
        };
        told.summary.push(format!("{first} return that {unmatched} is that of {}{result}.", names[&wrong].name));
        told.summary.push(match &unexplained.allowed[..] {
            [] => format!("{there} could not have returned at all."),
            allowed => {
                format!("{there} could only have returned {}.", listed(allowed.iter().map(|result| code(result)), "or"))
            }
        });
        let others = line.operations.len() - involved.len();
        if shown.len() < involved.len() {
            chart.caption = format!("These are the last {} of {} operations that matter.", shown.len(), involved.len());
        } else if others > 0 {
            chart.caption =
                format!("Left out: {}, without which the same results are possible.", counted(others, "operation"));
        }
        told.charts.push(chart);
        if shown.len() == involved.len() {
            told.closing = self.reasons(line, unexplained, &names);
        }
    }

    /// What fixes the order of the operations that matter, and what then comes of it.
    fn reasons(&self, line: &JudgedLine, unexplained: &Unexplained, names: &BTreeMap<u32, Named>) -> Vec<String> {
        let interval = |one: u32| &line.operations[one as usize];
        let is_given = |first: u32, second: u32| {
            interval(first).returned.is_some_and(|time| time < interval(second).called)
                && (!self.is_sequential || interval(first).thread == interval(second).thread)
        };
        let is_forced = |first: u32, second: u32| line.needs.contains(&Need::Before(first, second));
        let is_placed = |one: u32| {
            line.needs.iter().any(|need| matches!(need, Need::Before(own, _) | Need::Gives(own, _) if *own == one))
        };
        let pairs = || names.keys().flat_map(|first| names.keys().map(move |second| (*first, *second)));
        let direct = || {
            pairs().filter(|&(first, second)| {
                is_forced(first, second)
                    && (is_placed(second) || Some(second) == unexplained.operation)
                    && !names.keys().any(|between| is_forced(first, *between) && is_forced(*between, second))
            })
        };
        let clause = |(first, second): (u32, u32)| format!("{} before {}", names[&first].name, names[&second].name);
        let clauses = |pairs: Vec<(u32, u32)>| pairs.into_iter().map(clause).collect::<Vec<_>>().join(", and ");
        let (given, derived): (Vec<_>, Vec<_>) = direct().partition(|&(first, second)| is_given(first, second));
        let across: Vec<_> =
            given.into_iter().filter(|&(first, second)| interval(first).thread != interval(second).thread).collect();
        let mut sentences = Vec::new();
        if (1..=3).contains(&across.len()) {
            sentences.push(format!("Real time puts {}.", clauses(across)));
        }
        if (1..=3).contains(&derived.len()) {
            sentences.push(format!("The other results put {}.", clauses(derived)));
        }
        let example = unexplained.examples.iter().min_by_key(|order| order.len());
        sentences
            .extend(example.map(|order| format!("One order that fits the rest is {}.", self.spelled(line, order))));
        let result = unexplained.operation.and_then(|wrong| interval(wrong).result.as_deref());
        sentences.extend(unexplained.source.map(|source| {
            let result = result.map_or("the return".to_owned(), code);
            format!(
                "Among these, {result} would be possible if {} were still pending, but it has returned too early.",
                names[&source].name
            )
        }));
        sentences
    }

    fn spelled(&self, line: &JudgedLine, order: &[Effect]) -> String {
        let each = order
            .iter()
            .map(|effect| code(&bar_text(&line.operations[effect.operation as usize].call, Some(&effect.result))));
        if order.is_empty() { "the empty order".to_owned() } else { each.collect::<Vec<_>>().join("; ") }
    }

    fn fork(&self, told: &mut Explanation, first: &JudgedLine, pasts: &[(Vec<Effect>, Vec<u32>)]) {
        let (lines, fork) = (&self.judgement.lines, first.forks.last().copied().unwrap_or(0));
        let past = first.operations.partition_point(|operation| operation.called < fork) as u32;
        // An operation of the past has one name, which tells it from those of every future.
        let everyone: Vec<_> = first.operations[..past as usize]
            .iter()
            .chain(lines.iter().flat_map(|line| &line.operations[past as usize..]))
            .cloned()
            .collect();
        let of_past =
            of_intervals(&self.judgement.threads, &everyone, &Vec::from_iter(0..everyone.len().min(400) as u32));
        let names = |line: &JudgedLine| {
            let mut names = of_intervals(
                &self.judgement.threads,
                &line.operations,
                &Vec::from_iter(0..line.operations.len().min(400) as u32),
            );
            names.extend(of_past.range(..past).map(|(one, name)| (*one, name.clone())));
            names
        };
        let forced = |line: &JudgedLine| -> BTreeSet<Claim> {
            let names = names(line);
            let claim = |need: &Need| match need {
                Need::Before(one, other) => Some(Claim::Before(names.get(one)?.clone(), names.get(other)?.clone())),
                Need::Gives(one, result) => Some(Claim::Gives(names.get(one)?.clone(), result.clone())),
            };
            line.needs.iter().filter_map(claim).collect()
        };
        let returned = |one: &u32| first.operations[*one as usize].returned.filter(|time| *time < fork);
        let mut finished: Vec<u32> =
            of_past.range(..past).map(|(one, _)| *one).filter(|one| returned(one).is_some()).collect();
        finished.sort_by_key(|one| std::cmp::Reverse(returned(one)));
        let finished: Vec<Named> = finished.iter().map(|one| of_past[one].clone()).collect();
        let labels: Vec<String> = lines.iter().map(|line| format!("future {}", line.label)).collect();
        let forced: Vec<_> = lines.iter().take(MOST_CHARTS).map(forced).collect();
        let argument = clash::find(
            &forced,
            &labels,
            &Vec::from_iter(of_past.range(..past).map(|(_, name)| name.clone())),
            &finished,
        );
        told.summary.push(format!(
            "Each future can be explained by itself, but {} must match the past before it knows which comes.",
            self.right
        ));
        match &argument {
            Some(clash::Argument { clash: super::Clash::Settled { returned, .. }, sentences, .. }) => {
                told.summary
                    .push(format!("At the fork {} has returned, so the order up to it is settled.", returned.name));
                told.summary.extend(sentences.iter().map(|text| sentence(text)));
            }
            _ => {
                told.summary.push("Every way to do that is refuted by one of the futures.".to_owned());
                let refuted = |(order, by): &(Vec<Effect>, Vec<u32>)| {
                    let by = listed(by.iter().map(|rank| labels[*rank as usize].clone()), "and");
                    sentence(&format!("{} is refuted by {by}", self.spelled(first, order)))
                };
                told.closing.extend(pasts.iter().map(refuted));
                if pasts.iter().any(|(order, _)| pasts.iter().filter(|(other, _)| other == order).count() > 1) {
                    told.closing
                        .push(format!("Where an order comes twice, {} has made different choices in it.", self.right));
                }
            }
        }
        for (rank, line) in lines.iter().enumerate().take(MOST_CHARTS) {
            let claims: Vec<Claim> = argument
                .iter()
                .flat_map(|it| &it.claims)
                .filter(|(own, _)| *own == rank)
                .map(|(_, claim)| claim.clone())
                .collect();
            let mut chart = self
                .chart(line, &latest(line, MOST_BARS[0]), u32::MAX)
                .with_points(&line.order.as_deref().map(operations).unwrap_or_default());
            chart.caption = if claims.is_empty() { String::new() } else { moral(&claims, &self.right) };
            if self.forks_again(line) {
                chart.title += ", up to its next fork";
                chart.caption = chart.caption.replacen("That needs", "With what follows that fork, it needs", 1);
            }
            told.charts.push(chart);
        }
    }

    fn forks_again(&self, line: &JudgedLine) -> bool {
        let Some(compile::Claim::History { history, .. }) = self.model.check(self.check).map(|check| &check.claim)
        else {
            return false;
        };
        history.blocks.iter().any(|block| block.label == line.label && !block.futures.is_empty())
    }
}
