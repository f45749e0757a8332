//! From a refutation to validated evidence.
//!
//! The search's own route comes first, and secures the verdict. All that makes it smaller has a budget of its own.

use super::{Finding, Solver};
use crate::check::evidence::Evidence;
pub(super) use crate::check::polish::polish;
use crate::check::refine::{Sides, Tree};
use crate::check::report::Verdict;
use crate::check::validate;
use crate::check::witness::{self, Corridor};
use crate::compile::Operand;
use crate::machine::lts::{Context, Searched};

/// Finds the steps behind a tree, and validates them.
type Realizer = fn(&mut Sides, &mut Context, &Tree) -> Searched<Finding>;

fn as_trace(sides: &mut Sides, cx: &mut Context, tree: &Tree) -> Searched<Finding> {
    let witness = witness::missing_trace(sides, cx, &tree.actions())?;
    let is_valid = validate::missing_trace(sides.left, sides.right, cx, &witness)?;
    Ok(failure(Evidence::MissingTrace(witness), tree).validated(is_valid))
}

pub(super) fn as_tree(sides: &mut Sides, cx: &mut Context, tree: &Tree) -> Searched<Finding> {
    let witness = witness::history_tree(sides.left, cx, tree)?;
    let is_valid = validate::history_tree(sides.left, sides.right, cx, &witness)?;
    Ok(failure(Evidence::Tree(witness), tree).validated(is_valid))
}

fn failure(evidence: Evidence, tree: &Tree) -> Finding {
    Finding { tree: Some(tree.compacted()), ..Finding::new(Verdict::Fails, evidence) }
}

impl Solver {
    /// `searched` is the ticks that it took to find `trace`.
    pub(super) fn show_trace(
        &mut self,
        operands: [&Operand; 2],
        trace: &Tree,
        searched: u64,
        cx: &mut Context,
    ) -> Searched<Finding> {
        let rough = self.along_route(operands, trace, cx, as_trace)?;
        let pair = self.pool.plain_pair(operands, cx)?;
        let smooth = pair.with(|sides| polish(cx, searched, |cx| as_trace(sides, cx, trace)))?;
        Ok(smooth.unwrap_or(rough))
    }

    /// `searched` is the ticks that it took to find `tree`.
    pub(super) fn show_tree(
        &mut self,
        operands: [&Operand; 2],
        tree: &Tree,
        searched: u64,
        cx: &mut Context,
    ) -> Searched<Finding> {
        let rough = self.along_route(operands, tree, cx, as_tree)?;
        let mut small = tree.compacted();
        let smooth = self.pool.plain_pair(operands, cx)?.with(|sides| {
            polish(cx, searched, |cx| witness::shrink(&mut small, sides, cx, sides.initial()))?;
            polish(cx, searched, |cx| as_tree(sides, cx, &small))
        })?;
        if let Some(smooth) = smooth {
            return Ok(smooth);
        }
        let trimmed = polish(cx, searched, |cx| {
            self.along_route(operands, tree, cx, |sides, cx, tree| {
                let mut small = tree.compacted();
                witness::shrink(&mut small, sides, cx, sides.initial())?;
                as_tree(sides, cx, &small)
            })
        })?;
        Ok(trimmed.unwrap_or(rough))
    }

    fn along_route(
        &mut self,
        operands: [&Operand; 2],
        tree: &Tree,
        cx: &mut Context,
        realize: Realizer,
    ) -> Searched<Finding> {
        let fuses_calls = self.options.reduce
            && operands[0].subject().is_none_or(|it| it.program.asks.is_empty() || it.program.root().atomic);
        self.pool.plain_pair(operands, cx)?.with(|sides| {
            let mut left = Corridor::new(sides.left, cx, &tree.route, fuses_calls)?;
            realize(&mut Sides { left: &mut left, right: sides.right }, cx, tree)
        })
    }
}
