//! Looks for a small history tree: explores the game by the number of calls made, and takes the cheapest win in it.

use super::{Game, Sides, Taken};
use crate::base::storage::{Charge, Keys, NONE, Tracked, pack, unpack};
use crate::check::refine::{Reply, Tree};
use crate::machine::lts::{Context, Renaming, Searched, edges_of};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// How many other steps weigh as much as a call, in the order of exploration.
const STEPS_PER_CALL: u64 = 1024;
/// Up to this many calls, the game is solved after each further one.
const SMALL_WITNESS: u64 = 16;

/// A move of the left side. It wins once all its answers are lost.
#[derive(Clone, Copy)]
struct Threat {
    pair: u32,
    /// Among the left state's transitions; [`NONE`] for a spin.
    position: u32,
    answers_end: u32,
    cost: u32,
}

#[derive(Default)]
struct Arena {
    pairs: Keys,
    threats: Tracked<Threat>,
    answers: Tracked<u32>,
}

/// A tree that refutes the pair, if the first `most_pairs` pairs hold one.
pub(crate) fn smallest_tree(
    game: &mut Game,
    sides: &mut Sides,
    cx: &mut Context,
    (left, right): (u32, u32),
    back: Renaming,
    most_pairs: u32,
) -> Searched<Option<Tree>> {
    let mut arena = Arena::default();
    let mut queue = BinaryHeap::from([Reverse((0, arena.pairs.intern(pack(left, right))))]);
    let mut expanded = Tracked::default();
    let (mut calls, mut solved_at, mut queue_bytes) = (0, 0, Charge::default());
    loop {
        let is_full = arena.pairs.count() > most_pairs || arena.answers.count() / 16 > most_pairs;
        let next = queue.pop().filter(|_| !is_full);
        let layer = next.map(|Reverse((distance, _))| distance / STEPS_PER_CALL);
        let has_grown = arena.threats.len() > solved_at * 2;
        if layer.is_none_or(|layer| layer > calls && (layer <= SMALL_WITNESS || has_grown)) {
            solved_at = arena.threats.len();
            if let Some(best) = arena.solve(cx)? {
                let mut strategy = |cx: &mut Context, pair: u32| arena.reply(sides, cx, best[pair as usize]);
                return Tree::from_strategy(cx, 0, back, &mut strategy).map(Some);
            }
        }
        let Some(Reverse((distance, pair))) = next else { return Ok(None) };
        calls = distance / STEPS_PER_CALL;
        if std::mem::replace(expanded.entry(pair, false), true) {
            continue;
        }
        let (left, right) = unpack(arena.pairs.get(pair));
        if game.spins_alone(sides, cx, (left, right))? {
            arena.threats.push(Threat { pair, position: NONE, answers_end: arena.answers.count(), cost: 1 });
            continue;
        }
        for (edge, position) in edges_of(sides.left, cx, left)?.into_iter().zip(0..) {
            let label = cx.labels.get(edge.label);
            let is_call = label.actions().any(|action| action.is_call());
            let answers = game.follower.answers(sides.right, cx, right, edge.label)?;
            for answer in game.follower.states(answers) {
                let (next, is_new) = arena.pairs.insert(pack(edge.target, *answer));
                arena.answers.push(next);
                if is_new {
                    queue.push(Reverse((distance + if is_call { STEPS_PER_CALL } else { 1 }, next)));
                }
            }
            let cost = 1 + 16 * label.actions().count() as u32 + 64 * u32::from(is_call);
            arena.threats.push(Threat { pair, position, answers_end: arena.answers.count(), cost });
        }
        queue_bytes.set(queue.capacity() * 16);
    }
}

impl Arena {
    fn answers_to(&self, threat: usize) -> &[u32] {
        let start = threat.checked_sub(1).map_or(0, |previous| self.threats[previous].answers_end);
        &self.answers[start as usize..self.threats[threat].answers_end as usize]
    }

    fn reply(&self, sides: &mut Sides, cx: &mut Context, threat: u32) -> Searched<Reply> {
        let Threat { pair, position, .. } = self.threats[threat as usize];
        if position == NONE {
            return Ok(Reply::Spins);
        }
        let edges = edges_of(sides.left, cx, unpack(self.pairs.get(pair)).0)?;
        Ok(Reply::Moves(Taken::among(&edges, position as usize, cx), self.answers_to(threat as usize).to_vec()))
    }

    /// Each lost pair's cheapest threat, if the first pair is lost. This is Dijkstra's algorithm on an and-or graph.
    fn solve(&self, cx: &mut Context) -> Searched<Option<Tracked<u32>>> {
        let mut first_use = Tracked::filled(self.pairs.count() as usize, NONE);
        let (mut uses, mut pending, mut ready) = (Tracked::default(), Tracked::default(), BinaryHeap::new());
        for (number, threat) in self.threats.iter().enumerate() {
            let answers = self.answers_to(number);
            for answer in answers {
                uses.push((number, std::mem::replace(&mut first_use[*answer as usize], uses.count())));
            }
            pending.push((answers.len(), u64::from(threat.cost)));
            if answers.is_empty() {
                ready.push(Reverse((u64::from(threat.cost), number)));
            }
        }
        cx.meter.work(self.answers.len() / 16)?;
        let mut best = Tracked::filled(self.pairs.count() as usize, NONE);
        while let Some(Reverse((cost, threat))) = ready.pop() {
            let pair = self.threats[threat].pair as usize;
            if best[pair] != NONE {
                continue;
            }
            best[pair] = threat as u32;
            if pair == 0 {
                return Ok(Some(best));
            }
            let mut link = first_use[pair];
            while let Some(&(user, next)) = uses.get(link as usize) {
                let (remaining, total) = &mut pending[user];
                (*remaining, *total) = (*remaining - 1, total.saturating_add(cost));
                if *remaining == 0 {
                    ready.push(Reverse((*total, user)));
                }
                link = next;
            }
            cx.meter.tick()?;
        }
        Ok(None)
    }
}
