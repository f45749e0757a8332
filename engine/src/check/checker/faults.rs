//! Gives a run-time error its execution.

use super::{Finding, Solver};
use crate::base::moves::{Move, Side};
use crate::check::evidence::Evidence;
use crate::check::polish::optional;
use crate::check::refine::reach::{self, Exploration};
use crate::check::report::Verdict;
use crate::check::run::Run;
use crate::check::witness;
use crate::compile::{Claim, Model, Operand};
use crate::machine::Reductions;
use crate::machine::lts::{Context, Searched, Stop};

impl Solver {
    /// Turns a run-time error into a finding, and passes any other stop on.
    pub(super) fn explain_stop(
        &mut self,
        stop: Stop,
        model: &Model,
        check: usize,
        cx: &mut Context,
    ) -> Searched<Finding> {
        let Stop::Fault(side, error) = stop else { return Err(stop) };
        let claim = model.check(check).map(|check| &check.claim);
        if side == Side::Right && matches!(claim, Some(Claim::History { .. } | Claim::Sequential { .. })) {
            return Ok(Finding { error: Some(*error), ..Finding::new(Verdict::Error, Evidence::None) });
        }
        let error_after = |error, moves| Finding {
            error: Some(error),
            ..Finding::new(Verdict::Error, Evidence::Fault { side, moves })
        };
        let mut run = match Run::new(model, check, side) {
            Ok(run) => run,
            Err(error) => return Ok(error_after(error, Vec::new())),
        };
        let Some(operand) = model.check(check).and_then(|check| check.claim.operand(side)) else {
            return Ok(error_after(*error, Vec::new()));
        };
        let is_client = operand.subject().is_some_and(|subject| subject.program.is_client);
        self.pool.trim(cx);
        let moves = optional(cx, |cx| self.moves_to_fault(&operand, is_client, cx))?.flatten();
        let failing = moves.and_then(|mut moves| {
            run.replay(&moves);
            let (step, error) = run.options().into_iter().find_map(|option| Some((option.step, option.fault?)))?;
            moves.push(step);
            Some(error_after(error, moves))
        });
        let notes = vec!["The execution that leads to this error was not found within the budget.".to_owned()];
        Ok(failing.unwrap_or(Finding { error: Some(*error), notes, ..Finding::new(Verdict::Error, Evidence::None) }))
    }

    fn moves_to_fault(&mut self, operand: &Operand, is_client: bool, cx: &mut Context) -> Searched<Option<Vec<Move>>> {
        let reductions = if is_client { Reductions::default() } else { self.reduced([operand; 2], cx)[0].clone() };
        let explore = reach::explore(self.pool.system(Side::Left, operand, &reductions, cx)?.borrow_mut().lts(), cx)?;
        let Exploration::Faulty { labels, .. } = explore else { return Ok(None) };
        let actions = crate::check::refine::restored_actions(&labels, cx);
        witness::fault::moves_to_fault(
            self.pool.system(Side::Left, operand, &Reductions::default(), cx)?.borrow_mut().lts(),
            cx,
            &actions,
        )
    }
}
