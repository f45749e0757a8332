//! Drops the futures, threads, operations and actions that a history tree does not need.

use super::Allowance;
use crate::check::refine::Sides;
use crate::check::refine::Tree;
use crate::machine::lts::{Action, Context, Searched, Stop};

/// Larger trees are left as they are, and no tree gets more attempts than this.
const LARGEST_SHRUNK: usize = 400;
const MOST_ATTEMPTS: usize = 1200;

#[derive(Clone, Copy)]
enum Cut {
    /// All actions of a thread.
    Thread(u8),
    /// A branch, with all that follows it.
    Subtree(u32),
    /// One action; for a call, also its return.
    Action(u32),
    /// Hands a call and its return to a thread that makes the same call in another future.
    HandOver(u32, u8),
}

/// The systems must be unreduced. `tree` stays a witness even if the budget ends on the way.
pub(crate) fn shrink(tree: &mut Tree, sides: &mut Sides, cx: &mut Context, (left, right): (u32, u32)) -> Searched<()> {
    let (mut attempts, mut next, mut since_success) = (0, 0, 0);
    while attempts < MOST_ATTEMPTS && tree.branches.len() <= LARGEST_SHRUNK {
        let cuts = cuts_of(tree);
        if since_success >= cuts.len() {
            break;
        }
        let smaller = apply(tree, cuts[next % cuts.len()]);
        let is_witness = !Allowance::new(sides.right, cx, &smaller, right)
            .map_err(Stop::on_right)?
            .allows_all(right, &smaller.roots)
            && Allowance::new(sides.left, cx, &smaller, left)?.allows_all(left, &smaller.roots);
        attempts += 1;
        if is_witness {
            (*tree, since_success) = (smaller, 0);
        } else {
            (next, since_success) = (next + 1, since_success + 1);
        }
    }
    Ok(())
}

fn cuts_of(tree: &Tree) -> Vec<Cut> {
    let threads: std::collections::BTreeSet<u8> =
        tree.branches.iter().filter_map(|branch| branch.action?.thread()).collect();
    let numbers = || (0..tree.branches.len() as u32).rev();
    let cuts =
        threads.into_iter().map(Cut::Thread).chain(numbers().map(Cut::Subtree)).chain(numbers().map(Cut::Action));
    cuts.chain(numbers().flat_map(|number| takers(tree, number).map(move |thread| Cut::HandOver(number, thread))))
        .collect()
}

/// Other threads that make the same call, if the branch is the only such call of its own thread.
fn takers(tree: &Tree, number: u32) -> impl Iterator<Item = u8> {
    let own = tree.branch(number).action;
    let is_only = tree.branches.iter().filter(|branch| branch.action == own).count() == 1;
    tree.branches.iter().filter_map(move |branch| match (own?, branch.action?) {
        (Action::Call { thread: giver, call: given }, Action::Call { thread, call }) => {
            (is_only && call == given && thread != giver).then_some(thread)
        }
        _ => None,
    })
}

fn in_thread(action: Option<Action>, thread: u8) -> Option<Action> {
    action.map(|action| match action {
        Action::Call { call, .. } => Action::Call { thread, call },
        Action::Return { method, result, .. } => Action::Return { thread, method, result },
        Action::Symbol(_) => action,
    })
}

fn apply(tree: &Tree, cut: Cut) -> Tree {
    let cut_call = match cut {
        Cut::Action(number) | Cut::HandOver(number, _) => {
            tree.branch(number).action.filter(|action| action.is_call()).and_then(Action::thread)
        }
        _ => None,
    };
    let mut result = Tree::default();
    // What stands for each branch: as it is, and below the call that was cut, while its return is yet to come.
    let (mut kept, mut unreturned) = (Vec::<Vec<u32>>::new(), Vec::<Vec<u32>>::new());
    let all = |images: &[Vec<u32>], branches: &[u32]| {
        branches.iter().flat_map(|next| images[*next as usize].clone()).collect()
    };
    for (branch, number) in tree.branches.iter().zip(0..) {
        let thread = branch.action.and_then(Action::thread);
        let image = match cut {
            Cut::Subtree(target) if target == number => Vec::new(),
            Cut::Action(target) if target == number => {
                all(if cut_call.is_some() { &unreturned } else { &kept }, &branch.then)
            }
            Cut::HandOver(target, taker) if target == number => {
                vec![result.add(in_thread(branch.action, taker), all(&unreturned, &branch.then))]
            }
            Cut::Thread(target) if Some(target) == thread => all(&kept, &branch.then),
            _ => vec![result.add(branch.action, all(&kept, &branch.then))],
        };
        let below_call = match cut {
            _ if cut_call.is_none() => Vec::new(),
            _ if cut_call != thread => vec![result.add(branch.action, all(&unreturned, &branch.then))],
            Cut::HandOver(_, taker) => vec![result.add(in_thread(branch.action, taker), all(&kept, &branch.then))],
            _ => all(&kept, &branch.then),
        };
        kept.push(image);
        unreturned.push(below_call);
    }
    result.roots = all(&kept, &tree.roots);
    result.roots.sort_unstable();
    result.roots.dedup();
    result.compacted()
}
