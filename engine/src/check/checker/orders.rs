//! `decisively refines`, and `strongly refines … for`.

use super::pool::{Pair, Shared, System};
use super::relations::{reductions, refute};
use super::witnesses::{as_tree, polish};
use super::{Finding, Solver};
use crate::base::moves::Side;
use crate::check::evidence::Evidence;
use crate::check::refine::Settling;
use crate::check::report::Verdict;
use crate::check::witness;
use crate::compile::Operand;
use crate::machine::lts::{Context, Searched, Stop};
use crate::machine::value::Value;
use crate::machine::{Machine, Reductions, Subject};
use std::cell::RefCell;
use std::rc::Rc;

/// The right side of a check on orders.
pub(crate) fn settled_orders(
    specification: &Subject,
    methods: Option<&[Value]>,
    keeps_past: bool,
    cx: &mut Context,
) -> Searched<Shared> {
    let object = Machine::new(specification, &Reductions::default(), cx)?;
    let settling = Settling::new(object, methods.map(<[_]>::to_vec), keeps_past);
    Ok(Rc::new(RefCell::new(System::Settling(Box::new(settling)))))
}

/// For the left side. What is settled names threads, so they do not change places.
pub(crate) fn reductions_for_orders(operands: [&Operand; 2]) -> Reductions {
    let [fused, _] = reductions(operands, 0);
    Reductions { groups: Vec::new(), ..fused }
}

impl Solver {
    pub(super) fn judge_orders(
        &mut self,
        operands: [&Operand; 2],
        methods: Option<&[Value]>,
        cx: &mut Context,
    ) -> Searched<Finding> {
        let Some(specification) = operands[1].subject() else {
            return Ok(Finding::unknown("Only objects have operations."));
        };
        let right = settled_orders(specification, methods, false, cx).map_err(Stop::on_right)?;
        let fused = if self.options.reduce { reductions_for_orders(operands) } else { Reductions::default() };
        let left = self.pool.system(Side::Left, operands[0], &fused, cx)?;
        let Some((tree, searched)) = refute(&Pair(left, right.clone()), false, cx)? else {
            self.explore(operands[1], cx).map_err(Stop::on_right)?;
            return Ok(Finding::new(Verdict::Holds, Evidence::Simulation));
        };
        let mut small = tree.compacted();
        Pair(self.pool.system(Side::Left, operands[0], &Reductions::default(), cx)?, right).with(|sides| {
            polish(cx, searched, |cx| witness::shrink(&mut small, sides, cx, sides.initial()))?;
            as_tree(sides, cx, &small)
        })
    }
}
