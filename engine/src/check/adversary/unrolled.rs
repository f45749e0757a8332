//! A scheduler that was found in one system, carried over to the system whose moves the user sees.

use super::process::{Choice, Process};
use super::scheduler::Strategy;
use crate::base::storage::{NONE, Slices};
use crate::machine::Machine;
use crate::machine::lts::{Context, Edge, Lts, Searched, edges_of};

/// A state of the machine, and two numbers that the scheduler remembers there.
pub(super) type Point = [u32; 3];

/// A process in which each state has at most the one choice that the scheduler makes.
pub(crate) struct Unrolled {
    pub process: Process,
    points: Slices<u32>,
}

impl Unrolled {
    /// `decide` gives the edges of the choice at a point, each with the point after it.
    pub(super) fn new(
        machine: &mut Machine,
        memory: [u32; 2],
        cx: &mut Context,
        mut decide: impl FnMut(&mut Machine, &mut Context, Point) -> Searched<Vec<(Edge, Point)>>,
    ) -> Searched<Unrolled> {
        let mut points = Slices::default();
        points.intern(&[machine.initial(), memory[0], memory[1]]);
        let process = Process::of(cx, |cx, number, out| {
            let point: Point = points.get(number).try_into().unwrap_or_default();
            let is_finished = machine.is_finished(point[0]);
            let choice = if is_finished { Vec::new() } else { decide(machine, cx, point)? };
            out.extend(choice.into_iter().map(|(edge, next)| Edge { target: points.intern(&next), ..edge }));
            Ok(is_finished)
        })?;
        Ok(Unrolled { process, points })
    }

    /// Follows in `machine` what `strategy` does in `sorted`, which differs from it only by sorting its servers.
    pub fn with_named_servers(
        machine: &mut Machine,
        (sorted, process): (&mut Machine, &Process),
        (strategy, start): (&dyn Strategy, u32),
        cx: &mut Context,
    ) -> Searched<Unrolled> {
        Unrolled::new(machine, [start, NONE], cx, |machine, cx, [state, point, last]| {
            let Some((choice, next)) = strategy.decide(process, point, u8::try_from(last).ok()) else {
                return Ok(Vec::new());
            };
            let (own, mut found) = (edges_of(machine, cx, state)?, Vec::new());
            for (chosen, next) in process.edges[choice].iter().zip(next) {
                let is_like = |edge: &&Edge| {
                    (edge.thread, edge.weight) == (chosen.thread, chosen.weight)
                        && (edge.weight == 0 || edge.choice == chosen.choice)
                        && sorted.import(&machine.world(edge.target), None, cx).0 == chosen.target
                };
                found.extend(own.iter().find(is_like).map(|edge| (*edge, [edge.target, next, edge.thread.into()])));
            }
            Ok(found)
        })
    }
}

impl Strategy for Unrolled {
    fn state(&self, point: u32) -> u32 {
        self.points.get(point)[0]
    }

    fn is_finished(&self, process: &Process, point: u32) -> bool {
        process.is_finished[point as usize]
    }

    fn decide(&self, process: &Process, point: u32, _: Option<u8>) -> Option<(Choice, Vec<u32>)> {
        process.choices(point).next().map(|choice| (choice.clone(), process.targets(choice).collect()))
    }
}
