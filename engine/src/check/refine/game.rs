//! Forward simulation (the paper, section 5), as a safety game on pairs of states, solved depth first.
//!
//! A pair is lost if the left side has a transition of which every answer is lost. Pairs on the search path count as
//! won for now; wins that rest on them stay open until their component closes, as in Tarjan's algorithm, and are
//! forgotten if the pair they rest on is lost. No transition is stored.

use super::pairs::{Pairs, UNSEEN};
use super::{Divergence, Follower, Sides, Taken};
use crate::base::storage::{Charge, NONE, Tracked};
use crate::check::refine::{Reply, Tree};
use crate::machine::lts::{Context, Edge, Searched, Stop, edges_of};

/// A pair's status is `UNSEEN`, one of these, a position in `open`, or `LOST` plus the position of the losing transition.
const WON: u32 = u32::MAX - 1;
const SPINS: u32 = u32::MAX - 2;
const LOST: u32 = 1 << 31;

fn is_lost(status: u32) -> bool {
    (LOST..=SPINS).contains(&status)
}

#[derive(Clone, Copy)]
struct Visit {
    pair: u32,
    /// Where the pair is in `open`, and the lowest position there that its wins rest on.
    position: u32,
    low: u32,
    first_edge: u32,
    edge: u32,
    /// 0 while the cheap answer is tried; then 1 more than the position in `answers`.
    attempt: u32,
    answers: u32,
}

/// When a search should pause.
#[derive(Clone, Copy)]
pub(crate) struct Patience {
    pub pairs: u32,
    pub depth: u32,
}

impl Patience {
    pub const ENDLESS: Patience = Patience { pairs: u32::MAX, depth: u32::MAX };
}

pub(crate) struct Game {
    pub follower: Follower,
    /// Of both sides, if the simulation must be progressive.
    pub divergence: Option<[Divergence; 2]>,
    pairs: Pairs,
    /// The pairs that are not yet decided, each with whether a win rests on it.
    open: Tracked<(u32, bool)>,
    path: Tracked<Visit>,
    edges: Vec<Edge>,
    edge_bytes: Charge,
}

impl Game {
    pub fn new(cx: &Context, progressive: bool) -> Game {
        Game {
            follower: Follower::new(cx),
            divergence: progressive.then(Default::default),
            pairs: Pairs::default(),
            open: Tracked::default(),
            path: Tracked::default(),
            edges: Vec::new(),
            edge_bytes: Charge::default(),
        }
    }

    /// Whether the right state simulates the left. `None` is a pause, after which the same call goes on.
    pub fn solve(
        &mut self,
        sides: &mut Sides,
        cx: &mut Context,
        (left, right): (u32, u32),
        patience: Patience,
    ) -> Searched<Option<bool>> {
        let root = self.pairs.intern(left, right);
        let searched = self.search(sides, cx, root, patience);
        if searched.is_err() {
            self.reopen(0);
            self.path.clear();
            self.edges.clear();
        }
        Ok(searched?.then(|| *self.pairs.status(root) == WON))
    }

    /// Gives whether it came to an end.
    fn search(&mut self, sides: &mut Sides, cx: &mut Context, root: u32, patience: Patience) -> Searched<bool> {
        if *self.pairs.status(root) == UNSEEN {
            self.enter(sides, cx, root)?;
        }
        while let Some(mut visit) = self.path.pop() {
            let right = self.pairs.states(visit.pair).1;
            let child = loop {
                let Some(&edge) = self.edges.get(visit.edge as usize) else {
                    self.win(visit);
                    break None;
                };
                let Some(answer) = self.candidate(sides, cx, &mut visit, right, edge.label)? else {
                    self.lose(visit);
                    break None;
                };
                let pair = self.pairs.intern(edge.target, answer);
                match *self.pairs.status(pair) {
                    UNSEEN => break Some(pair),
                    status if is_lost(status) => visit.attempt += 1,
                    status => {
                        if status != WON {
                            visit.low = visit.low.min(status);
                            self.open[status as usize].1 = true;
                        }
                        (visit.edge, visit.attempt) = (visit.edge + 1, 0);
                    }
                }
            };
            if let Some(child) = child {
                self.path.push(visit);
                self.enter(sides, cx, child)?;
                if self.pairs.count() > patience.pairs || self.path.count() > patience.depth {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    #[inline]
    fn candidate(
        &mut self,
        sides: &mut Sides,
        cx: &mut Context,
        visit: &mut Visit,
        right: u32,
        label: u32,
    ) -> Searched<Option<u32>> {
        if visit.attempt == 0 {
            visit.answers = NONE;
            if let Some(answer) = self.follower.first_answer(sides.right, cx, right, label)? {
                return Ok(Some(answer));
            }
            visit.attempt = 1;
        }
        if visit.answers == NONE {
            visit.answers = self.follower.answers(sides.right, cx, right, label)?;
        }
        cx.meter.tick()?;
        Ok(self.follower.states(visit.answers).get(visit.attempt as usize - 1).copied())
    }

    /// Whether the left state can spin where the right cannot, if that matters.
    pub fn spins_alone(&mut self, sides: &mut Sides, cx: &mut Context, (left, right): (u32, u32)) -> Searched<bool> {
        let Some([of_left, of_right]) = &mut self.divergence else { return Ok(false) };
        Ok(of_left.diverges(sides.left, cx, left)?
            && !of_right.diverges(sides.right, cx, right).map_err(Stop::on_right)?)
    }

    #[inline]
    fn enter(&mut self, sides: &mut Sides, cx: &mut Context, pair: u32) -> Searched<()> {
        cx.meter.stored(self.pairs.count())?;
        let states = self.pairs.states(pair);
        if self.spins_alone(sides, cx, states)? {
            *self.pairs.status(pair) = SPINS;
            return Ok(());
        }
        let (position, first_edge, capacity) = (self.open.count(), self.edges.len() as u32, self.edges.capacity());
        sides.left.successors(cx, states.0, &mut self.edges)?;
        if self.edges.capacity() != capacity {
            self.edge_bytes.set(self.edges.capacity() * size_of::<Edge>());
        }
        *self.pairs.status(pair) = position;
        self.open.push((pair, false));
        self.path.push(Visit {
            pair,
            position,
            low: position,
            first_edge,
            edge: first_edge,
            attempt: 0,
            answers: NONE,
        });
        Ok(())
    }

    #[inline]
    fn win(&mut self, visit: Visit) {
        self.edges.truncate(visit.first_edge as usize);
        if visit.low == visit.position {
            self.settle(visit.position, WON);
        }
        if let Some(parent) = self.path.last_mut() {
            (parent.low, parent.edge, parent.attempt) = (parent.low.min(visit.low), parent.edge + 1, 0);
        }
    }

    fn lose(&mut self, visit: Visit) {
        self.edges.truncate(visit.first_edge as usize);
        *self.pairs.status(visit.pair) = LOST + (visit.edge - visit.first_edge);
        let is_relied_on = self.open[visit.position as usize].1;
        if is_relied_on || self.open.count() == visit.position + 1 {
            self.reopen(visit.position);
        } else if let Some(parent) = self.path.last_mut() {
            parent.low = parent.low.min(visit.low);
        }
    }

    fn reopen(&mut self, from: u32) {
        self.settle(from, UNSEEN);
    }

    #[inline]
    fn settle(&mut self, from: u32, status: u32) {
        for (pair, _) in &self.open[from as usize..] {
            if !is_lost(*self.pairs.status(*pair)) {
                *self.pairs.status(*pair) = status;
            }
        }
        self.open.truncate(from as usize);
    }

    /// The history tree that refutes a lost pair.
    pub fn refutation(
        &mut self,
        sides: &mut Sides,
        cx: &mut Context,
        (left, right): (u32, u32),
        back: crate::machine::lts::Renaming,
    ) -> Searched<Tree> {
        let root = self.pairs.intern(left, right);
        Tree::from_strategy(cx, root, back, &mut |cx, pair| {
            let ((left, right), status) = (self.pairs.states(pair), *self.pairs.status(pair));
            if status == SPINS {
                return Ok(Reply::Spins);
            }
            let taken = Taken::among(&edges_of(sides.left, cx, left)?, (status - LOST) as usize, cx);
            let edge = taken.edge;
            let answers = self.follower.answers(sides.right, cx, right, edge.label)?;
            let lost = self.follower.states(answers).iter().filter_map(|answer| self.pairs.find(edge.target, *answer));
            Ok(Reply::Moves(taken, lost.collect()))
        })
    }

    /// All pairs known to be won. Together they are a simulation.
    pub fn won_pairs(&self) -> impl Iterator<Item = (u32, u32)> {
        self.pairs.with_status(WON)
    }
}
