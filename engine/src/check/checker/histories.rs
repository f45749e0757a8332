//! Checks on a history, and on all the histories of an object.

use super::{Finding, Solver};
use crate::base::moves::Side;
use crate::base::question::Criterion;
use crate::check::evidence::Evidence;
use crate::check::history::{Judge, Judgement, Line, Reason, points};
use crate::check::refine::Tree;
use crate::check::report::Verdict;
use crate::check::witness::{self, Corridor};
use crate::compile::Operand;
use crate::machine::code::Op;
use crate::machine::history::History;
use crate::machine::lts::{Context, Searched, Stop};
use crate::machine::specification::Specification;
use crate::machine::{Reductions, Subject};

impl Solver {
    /// An order that meets a run-time error is not allowed. The error is the result only if no order is.
    pub(super) fn judge_history(
        &mut self,
        history: &History,
        criterion: Criterion,
        subject: &Subject,
        cx: &mut Context,
    ) -> Searched<Finding> {
        let mut specification = Specification::new(subject, history.threads.iter().map(|(_, me)| *me).collect(), cx)?;
        let is_sequential = criterion == Criterion::Sequential;
        let mut judge = Judge { specification: &mut specification, is_sequential, reduces: self.options.reduce };
        let judgement = judge.judge(history, criterion, cx)?;
        let holds = judgement.reason == Reason::Ordered;
        if let Some(error) = specification.fault.take().filter(|_| !holds) {
            return Err(Stop::Fault(Side::Right, Box::new(error)));
        }
        let mut is_valid = true;
        for (leaf, line) in history.leaves().zip(&judgement.lines).filter(|_| holds) {
            let Some(order) = &line.order else { continue };
            let (line, order) = (Line::of(history, leaf), Vec::from_iter(order.iter().map(|effect| effect.operation)));
            is_valid &= points::first_misplaced(&mut specification, &line, is_sequential, &order, cx)?.is_none();
        }
        let finding = Finding::new(if holds { Verdict::Holds } else { Verdict::Fails }, Evidence::History(judgement));
        Ok(Finding { is_sequential: specification.is_atomic() && !subject.program.has(Op::Choose), ..finding }
            .validated(is_valid))
    }

    pub(super) fn judge_histories(&mut self, operands: [&Operand; 2], cx: &mut Context) -> Searched<Finding> {
        let Some(subject) = operands[1].subject() else { return Ok(Finding::unknown("Only objects have histories.")) };
        self.explore(operands[1], cx).map_err(Stop::on_right)?;
        // What is linearizable is sequentially consistent, and that search may swap threads and data.
        let reduces = self.options.reduce;
        if reduces && self.any_missing_trace(operands, cx)?.is_none() {
            return Ok(Finding::new(Verdict::Holds, Evidence::None));
        }
        let threads = subject.scripts.len();
        let mut specification = Specification::new(subject, (0..threads).collect(), cx)?;
        let mut judge = Judge { specification: &mut specification, is_sequential: true, reduces };
        let fused =
            Reductions { merges: reduces, fuses_calls: reduces, fuses_returns: reduces, ..Reductions::default() };
        let object = self.pool.system(Side::Left, operands[0], &fused, cx)?;
        let Some((path, judgement)) = judge.inconsistent_history(object.borrow_mut().lts(), threads, cx)? else {
            return Ok(Finding::new(Verdict::Holds, Evidence::None));
        };
        let (tree, plain) =
            (Tree::of_path(&path, cx), self.pool.system(Side::Left, operands[0], &Reductions::default(), cx)?);
        let mut plain = plain.borrow_mut();
        let mut corridor = Corridor::new(plain.lts(), cx, &tree.route, reduces)?;
        let moves = witness::history_tree(&mut corridor, cx, &tree)?.segments.pop().map_or(Vec::new(), |it| it.moves);
        let is_valid = !moves.is_empty();
        Ok(Finding::new(Verdict::Fails, Evidence::History(Judgement { moves, ..judgement })).validated(is_valid))
    }
}
