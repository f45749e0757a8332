//! Follows a witness or a computed scheduler through the choices that the user makes.

use crate::base::moves::{Move, Side};
use crate::check::evidence::{Ending, Evidence};
use std::collections::BTreeSet;

/// Moves, and the stretches that may follow them.
struct Stretch<'e> {
    moves: &'e [Move],
    then: Vec<usize>,
}

/// A stretch, and how many of its moves have been taken.
type Place = (usize, usize);

#[derive(Default)]
pub(super) struct Guide<'e> {
    stretches: Vec<Stretch<'e>>,
    starts: Vec<usize>,
}

impl<'e> Guide<'e> {
    pub fn new(evidence: &'e Evidence, side: Side) -> Guide<'e> {
        let lines = |lines: Vec<&'e [Move]>| Guide {
            starts: (0..lines.len()).collect(),
            stretches: lines.into_iter().map(|moves| Stretch { moves, then: Vec::new() }).collect(),
        };
        let positions = |numbers: &[u32]| numbers.iter().map(|number| *number as usize).collect();
        match evidence {
            Evidence::Fault { side: own, moves } if *own == side => lines(vec![moves]),
            _ if side == Side::Right => Guide::default(),
            Evidence::MissingTrace(missing) => lines(vec![&missing.moves]),
            Evidence::WrongMark(wrong) => lines(vec![&wrong.moves]),
            Evidence::NoPartner { executions } => lines(executions.iter().map(Vec::as_slice).collect()),
            Evidence::LongestCall(call) => lines(vec![&call.moves]),
            Evidence::Lasso(lasso) => Guide {
                stretches: [&lasso.way_in, &lasso.round].map(|moves| Stretch { moves, then: vec![1] }).into(),
                starts: vec![0],
            },
            Evidence::Tree(tree) => Guide {
                stretches: tree
                    .segments
                    .iter()
                    .map(|it| Stretch { moves: &it.moves, then: positions(&it.then) })
                    .collect(),
                starts: positions(&tree.starts),
            },
            Evidence::Scheduler(scheduler) => {
                let mut guide =
                    Guide { starts: vec![0], ..lines(scheduler.nodes.iter().map(|it| &it.moves[..]).collect()) };
                for (position, node) in scheduler.nodes.iter().enumerate() {
                    let Ending::Flip(results) = &node.ending else { continue };
                    for result in results {
                        let flip = guide.stretches.len();
                        guide.stretches[position].then.push(flip);
                        guide.stretches.push(Stretch {
                            moves: std::slice::from_ref(&result.step),
                            then: vec![result.next as usize],
                        });
                    }
                }
                guide
            }
            _ => Guide::default(),
        }
    }

    /// The places with a move ahead that `places` stand for.
    fn settle(&self, places: impl IntoIterator<Item = Place>) -> Vec<Place> {
        let (mut waiting, mut seen, mut settled) = (Vec::from_iter(places), BTreeSet::new(), Vec::new());
        waiting.reverse();
        while let Some((stretch, offset)) = waiting.pop() {
            match self.stretches.get(stretch).filter(|_| seen.insert((stretch, offset))) {
                Some(own) if offset < own.moves.len() => settled.push((stretch, offset)),
                Some(own) => waiting.extend(own.then.iter().rev().map(|next| (*next, 0))),
                None => {}
            }
        }
        settled
    }

    fn ahead(&self, (stretch, offset): Place) -> Move {
        self.stretches[stretch].moves[offset]
    }

    /// How many of `moves` keep to the guide, and where they lead.
    fn follow(&self, moves: &[Move]) -> (usize, Vec<Place>) {
        let mut places = self.settle(self.starts.iter().map(|start| (*start, 0)));
        for (count, step) in moves.iter().enumerate() {
            places.retain(|place| self.ahead(*place) == *step);
            if places.is_empty() {
                return (count, places);
            }
            places = self.settle(places.into_iter().map(|(stretch, offset)| (stretch, offset + 1)));
        }
        (moves.len(), places)
    }

    /// The position of the first of `moves` that leaves the guide.
    pub fn departure(&self, moves: &[Move]) -> Option<usize> {
        Some(self.follow(moves).0).filter(|count| *count < moves.len())
    }

    /// The moves with which the guide goes on after `moves`.
    pub fn next(&self, moves: &[Move]) -> Vec<Move> {
        self.follow(moves).1.into_iter().map(|place| self.ahead(place)).collect()
    }

    /// One way to go on after `moves`, to the end or once round a loop.
    pub fn rest(&self, moves: &[Move]) -> Vec<Move> {
        let (mut places, mut seen, mut rest) = (self.follow(moves).1, BTreeSet::new(), Vec::new());
        while let Some((stretch, offset)) = places.into_iter().find(|place| seen.insert(*place)) {
            let own = &self.stretches[stretch];
            rest.extend(&own.moves[offset..]);
            places = self.settle(own.then.iter().map(|next| (*next, 0)));
        }
        rest
    }
}
