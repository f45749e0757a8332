//! Who wins a simulation game from a pair of states, and how the attacker does it.

use crate::check::checker::pool::Pair;
use crate::check::checker::relations::WITNESS_PROBE_PAIRS;
use crate::check::evidence::Segment;
use crate::check::refine::{Game, Patience, Tree, probe};
use crate::check::witness::{self, Allowance};
use crate::machine::lts::{Context, Renaming, Searched};

pub(super) struct GameSolver {
    pub reduced: Pair,
    pub plain: Pair,
    game: Game,
    /// The tree that the attacker is following.
    plan: Option<Tree>,
}

impl GameSolver {
    pub fn new(reduced: Pair, plain: Pair, is_progressive: bool, cx: &mut Context) -> GameSolver {
        GameSolver { reduced, plain, game: Game::new(cx, is_progressive), plan: None }
    }

    /// For a `pair` of the reduced systems.
    pub fn defender_wins(&mut self, pair: (u32, u32), cx: &mut Context) -> Searched<bool> {
        Ok(self.reduced.with(|sides| self.game.solve(sides, cx, pair, Patience::ENDLESS))? == Some(true))
    }

    /// From plain `states` where the attacker wins. `back` leads to them from the reduced `pair`.
    pub fn attack(
        &mut self,
        states: (u32, u32),
        (pair, back): ((u32, u32), Renaming),
        cx: &mut Context,
    ) -> Searched<Option<Segment>> {
        let GameSolver { reduced, plain, game, plan } = self;
        if let Some(segment) = plan.as_ref().map_or(Ok(None), |tree| follow(tree, plain, states, cx))? {
            return Ok(Some(segment));
        }
        let mut tree =
            reduced.with(|sides| match probe::smallest_tree(game, sides, cx, pair, back, WITNESS_PROBE_PAIRS)? {
                Some(tree) => Ok(tree),
                None => game.refutation(sides, cx, pair, back),
            })?;
        plain.with(|sides| witness::shrink(&mut tree, sides, cx, states))?;
        tree.roots = (0..tree.branches.len() as u32).collect();
        follow(plan.insert(tree), plain, states, cx)
    }
}

/// The moves of the smallest branch that the left state allows and the right one does not.
fn follow(tree: &Tree, plain: &Pair, (left, right): (u32, u32), cx: &mut Context) -> Searched<Option<Segment>> {
    plain.with(|sides| {
        let (mut ours, theirs) =
            (Allowance::new(sides.left, cx, tree, left)?, Allowance::new(sides.right, cx, tree, right)?);
        let winning = tree.roots.iter().find(|branch| ours.allows(left, **branch) && !theirs.allows(right, **branch));
        winning.map(|branch| Ok(witness::realize_branch(sides.left, cx, tree, &mut ours, left, *branch)?.0)).transpose()
    })
}
