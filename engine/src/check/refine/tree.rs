//! History trees of actions, with equal subtrees shared.

use super::{Leg, Route, Taken};
use crate::base::storage::Charge;
use crate::machine::lts::{Action, Context, Renaming, Searched};
use rustc_hash::FxHashMap;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Branch {
    /// `None` spins.
    pub action: Option<Action>,
    pub then: Vec<u32>,
}

/// A branch comes after all that follow it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Tree {
    pub roots: Vec<u32>,
    pub branches: Vec<Branch>,
    /// How the left side performs it, for a tree that comes straight from a search.
    pub route: Route,
    numbers: FxHashMap<Branch, u32>,
}

/// How the left side wins from a pair.
pub(crate) enum Reply {
    Spins,
    /// A transition, and the pairs to which the right side's answers lead.
    Moves(Taken, Vec<u32>),
}

/// The actions along a path of labels from the initial state, in the user's terms.
pub(crate) fn restored_actions(labels: &[u32], cx: &mut Context) -> Vec<Action> {
    let (mut back, mut actions) = (Renaming::IDENTITY, Vec::new());
    for label in labels.iter().map(|label| cx.labels.get(*label)) {
        actions.extend(label.actions().map(|action| action.restore(back, cx.values)));
        back = back.across(label.renaming);
    }
    actions
}

impl Tree {
    pub fn add(&mut self, action: Option<Action>, mut then: Vec<u32>) -> u32 {
        then.sort_unstable();
        then.dedup();
        *self.numbers.entry(Branch { action, then }).or_insert_with_key(|branch| {
            self.branches.push(branch.clone());
            self.branches.len() as u32 - 1
        })
    }

    fn chain(&mut self, actions: &[Action], then: Vec<u32>) -> Vec<u32> {
        actions.iter().rev().fold(then, |then, action| vec![self.add(Some(*action), then)])
    }

    pub fn line(actions: &[Action]) -> Tree {
        let mut tree = Tree::default();
        tree.roots = tree.chain(actions, Vec::new());
        tree
    }

    /// The actions along a path from the initial state.
    pub fn of_path(path: &[Taken], cx: &mut Context) -> Tree {
        let mut back = Renaming::IDENTITY;
        let mut legs = Vec::new();
        for taken in path {
            legs.push(Leg::new(*taken, back, cx));
            back = back.across(cx.labels.get(taken.edge.label).renaming);
        }
        let route = legs.into_iter().rev().zip(0_u32..).map(|(leg, at)| (Some(leg), Vec::from_iter(at.checked_sub(1))));
        let labels: Vec<u32> = path.iter().map(|taken| taken.edge.label).collect();
        Tree { route: route.collect(), ..Tree::line(&restored_actions(&labels, cx)) }
    }

    /// The actions of a tree that has no fork.
    pub fn actions(&self) -> Vec<Action> {
        self.branches.iter().rev().filter_map(|branch| branch.action).collect()
    }

    pub fn branch(&self, number: u32) -> &Branch {
        &self.branches[number as usize]
    }

    /// The tree that a winning strategy traces out from `root`, whose names lead `back` to the user's.
    pub fn from_strategy(
        cx: &mut Context,
        root: u32,
        back: Renaming,
        strategy: &mut dyn FnMut(&mut Context, u32) -> Searched<Reply>,
    ) -> Searched<Tree> {
        let (mut tree, mut built, mut bytes) =
            (Tree::default(), FxHashMap::<_, (Vec<u32>, u32)>::default(), Charge::default());
        let mut waiting = vec![(root, back)];
        while let Some(&(pair, back)) = waiting.last() {
            cx.meter.tick()?;
            if built.contains_key(&(pair, back)) {
                waiting.pop();
                continue;
            }
            let branches = match strategy(cx, pair)? {
                Reply::Spins => {
                    tree.route.push((None, Vec::new()));
                    vec![tree.add(None, Vec::new())]
                }
                Reply::Moves(taken, answers) => {
                    let (label, before) = (cx.labels.get(taken.edge.label), waiting.len());
                    let answers = answers.iter().map(|answer| (*answer, back.across(label.renaming)));
                    waiting.extend(answers.clone().filter(|answer| !built.contains_key(answer)));
                    if waiting.len() > before {
                        continue;
                    }
                    let actions: Vec<Action> = label.actions().map(|action| action.restore(back, cx.values)).collect();
                    let legs = answers.clone().map(|answer| built[&answer].1).collect();
                    tree.route.push((Some(Leg::new(taken, back, cx)), legs));
                    tree.chain(&actions, answers.flat_map(|answer| built[&answer].0.clone()).collect())
                }
            };
            built.insert((pair, back), (branches, tree.route.len() as u32 - 1));
            bytes.add(320);
        }
        tree.roots = built.remove(&(root, back)).unwrap_or_default().0;
        Ok(tree)
    }

    /// The same tree, without the branches that its roots do not lead to.
    pub fn compacted(&self) -> Tree {
        let mut is_used = vec![false; self.branches.len()];
        self.roots.iter().for_each(|root| is_used[*root as usize] = true);
        for (number, branch) in self.branches.iter().enumerate().rev() {
            if is_used[number] {
                branch.then.iter().for_each(|next| is_used[*next as usize] = true);
            }
        }
        let (mut tree, mut renumbered) = (Tree::default(), vec![0; self.branches.len()]);
        for (number, branch) in self.branches.iter().enumerate().filter(|(number, _)| is_used[*number]) {
            renumbered[number] =
                tree.add(branch.action, branch.then.iter().map(|next| renumbered[*next as usize]).collect());
        }
        tree.roots = self.roots.iter().map(|root| renumbered[*root as usize]).collect();
        tree
    }
}
