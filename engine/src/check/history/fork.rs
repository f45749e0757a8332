//! `strongly refines` on a history: at each fork, one way to match the past must serve all the futures.

use super::line::Line;
use super::search::{self, Config, Order, Rules};
use super::unexplained::needs;
use super::{Judge, JudgedLine, Judgement, Reason};
use crate::base::storage::Charge;
use crate::check::polish::polish;
use crate::machine::history::History;
use crate::machine::lts::{Context, Searched};
use crate::machine::specification::Specification;

/// The orders of the past are listed if there are no more than this.
const MOST_PASTS: usize = 32;
/// What a future needs is said of this many of its last operations, and of those that are pending at the fork.
const MOST_OPERATIONS: usize = 16;

struct Tree<'t> {
    history: &'t History,
    /// For each block, the line that leads to its end.
    lines: Vec<Line>,
    rules: Rules,
}

impl Tree<'_> {
    fn rules(&self, block: usize) -> Rules {
        let has_futures = !self.history.blocks[block].futures.is_empty();
        Rules { required: self.lines[block].returns.len(), has_futures, ..self.rules }
    }

    /// For each branch through `block`, how its order goes on from `start`; `None` if `start` does not serve them all.
    fn orders(
        &self,
        specification: &mut Specification,
        block: usize,
        start: Config,
        cx: &mut Context,
    ) -> Searched<Option<Vec<Order>>> {
        let mut rests = Vec::new();
        let found = search::until(
            specification,
            &self.lines[block],
            self.rules(block),
            start,
            cx,
            &mut |specification, cx, end, _| {
                rests.clear();
                for future in &self.history.blocks[block].futures {
                    let Some(orders) = self.orders(specification, *future, end.clone(), cx)? else { return Ok(false) };
                    rests.extend(orders);
                }
                Ok(true)
            },
        )?;
        rests.resize(rests.len().max(1), Order::new());
        Ok(found.order.map(|own| rests.iter().map(|rest| [&own[..], rest].concat()).collect()))
    }

    /// Every order up to the end of `block`, each with the ranks of the futures that it does not serve.
    fn all(
        &self,
        specification: &mut Specification,
        block: usize,
        cx: &mut Context,
    ) -> Searched<Vec<(Order, Vec<u32>)>> {
        let (rules, mut all) = (Rules { lists_all: true, reduces: false, ..self.rules(block) }, Vec::new());
        search::until(
            specification,
            &self.lines[block],
            rules,
            Config::default(),
            cx,
            &mut |specification, cx, end, order| {
                let mut refuting = Vec::new();
                for (future, rank) in self.history.blocks[block].futures.iter().zip(0..) {
                    refuting.extend(self.orders(specification, *future, end.clone(), cx)?.is_none().then_some(rank));
                }
                all.push((order.clone(), refuting));
                Ok(cx.meter.work(order.len()).map(|()| false)?)
            },
        )?;
        Ok(all)
    }

    /// The block that ends in the fork at fault: one whose futures could each be served if they were alone.
    fn culprit(&self, specification: &mut Specification, cx: &mut Context) -> Searched<usize> {
        let (mut block, mut rank) = (0, 0);
        while let Some(&future) = self.history.blocks[block].futures.get(rank) {
            let is_served = self.orders(specification, future, Config::default(), cx)?.is_some();
            (block, rank) = if is_served { (block, rank + 1) } else { (future, 0) };
        }
        Ok(block)
    }
}

impl Judge<'_> {
    /// `branches` are those of `history`, each of which has an order.
    pub(super) fn judge_forks(
        &mut self,
        history: &History,
        threads: Vec<String>,
        mut branches: Vec<JudgedLine>,
        cx: &mut Context,
    ) -> Searched<Judgement> {
        let lines: Vec<Line> = (0..history.blocks.len()).map(|block| Line::of(history, block)).collect();
        let _charge = Charge::new(lines.iter().map(|line| 48 * line.operations.len()).sum());
        let tree = Tree { history, rules: self.rules(&lines[0]), lines };
        if let Some(orders) = tree.orders(self.specification, 0, Config::default(), cx)? {
            branches.iter_mut().zip(&orders).for_each(|(branch, order)| branch.order = self.shown(order, cx));
            return Ok(Judgement { threads, lines: branches, reason: Reason::Ordered, moves: Vec::new() });
        }
        let (searched, is_atomic) = (cx.meter.spent, self.specification.is_atomic());
        let block = polish(cx, searched, |cx| tree.culprit(self.specification, cx))?.unwrap_or(0);
        let all = |judge: &mut Self, block, cx: &mut Context| match is_atomic {
            true => Ok(polish(cx, 0, |cx| tree.all(judge.specification, block, cx))?.unwrap_or_default()),
            false => Searched::Ok(Vec::new()),
        };
        let (past, mut lines) = (&tree.lines[block], Vec::new());
        for future in history.blocks[block].futures.iter().copied() {
            let line = &tree.lines[future];
            let fit = all(self, future, cx)?.into_iter().filter(|(_, refuting)| refuting.is_empty());
            let orders: Vec<Order> = fit.map(|(order, _)| order).collect();
            let is_told = |one: &u32| {
                *one as usize + MOST_OPERATIONS >= line.operations.len()
                    || past
                        .ranks
                        .get(*one as usize)
                        .is_some_and(|rank| (*rank as usize).saturating_add(MOST_OPERATIONS) >= past.returns.len())
            };
            let told: Vec<u32> =
                (0..line.operations.len() as u32).rev().filter(is_told).take(3 * MOST_OPERATIONS).collect();
            let order = orders.iter().min_by_key(|order| order.len()).and_then(|order| self.shown(order, cx));
            lines.push(JudgedLine {
                order,
                needs: needs(&orders, &told, cx.values),
                ..JudgedLine::new(history, future, line, cx.values)
            });
        }
        let pasts = Some(all(self, block, cx)?).filter(|pasts| pasts.len() <= MOST_PASTS).unwrap_or_default();
        let pasts =
            pasts.into_iter().filter_map(|(order, refuting)| Some((self.shown(&order, cx)?, refuting))).collect();
        Ok(Judgement { threads, lines, reason: Reason::Fork { pasts }, moves: Vec::new() })
    }
}
