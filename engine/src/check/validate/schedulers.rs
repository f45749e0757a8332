//! Evidence about clients.

use super::replay;
use crate::check::evidence::{Ending, Scheduler, SchedulerNode};
use crate::machine::Machine;
use crate::machine::lts::{Context, Lts, Searched, edges_of};
use num_rational::BigRational;
use num_traits::{One, Zero};
use std::collections::BTreeSet;

fn fraction(text: &str) -> BigRational {
    text.parse().unwrap_or_else(|_| -BigRational::one())
}

/// Each state in which a run finishes, with the outcome that the scheduler claims for it.
type Endings = Vec<(u32, usize)>;

/// Replays the scheduler and checks its probabilities. Gives the finished states, each with its outcome.
pub(crate) fn scheduler(machine: &mut Machine, cx: &mut Context, scheduler: &Scheduler) -> Searched<Option<Endings>> {
    let (mut waiting, mut seen, mut endings) = (vec![(machine.initial(), 0)], BTreeSet::new(), Vec::new());
    while let Some((state, number)) = waiting.pop() {
        if !seen.insert((state, number)) {
            continue;
        }
        let node = &scheduler.nodes[number as usize];
        let Some((taken, end)) = replay(machine, cx, state, &node.moves)? else { return Ok(None) };
        let mut edges = edges_of(machine, cx, end)?;
        let is_right = match &node.ending {
            Ending::Finished(outcome) => {
                endings.push((end, *outcome as usize));
                machine.is_finished(end)
            }
            // A list of turns may never come to the threads that can move in one of its runs.
            Ending::Blocked => (edges.is_empty() || scheduler.turns.is_some()) && !machine.is_finished(end),
            Ending::Spins(from) => {
                (*from as usize) < taken.len()
                    && taken[..*from as usize].last().map_or(state, |edge| edge.target) == end
            }
            Ending::Flip(results) => {
                edges.retain(|edge| {
                    edge.weight > 0 && results.first().is_some_and(|first| first.step.thread == u32::from(edge.thread))
                });
                let total: u64 = edges.iter().map(|edge| u64::from(edge.weight)).sum();
                waiting.extend(edges.iter().zip(results).map(|(edge, result)| (edge.target, result.next)));
                let chance = |weight: u32| BigRational::new(weight.into(), total.into()).to_string();
                total > 0
                    && edges
                        .iter()
                        .map(|edge| (edge.as_move(), chance(edge.weight)))
                        .eq(results.iter().map(|result| (result.step, result.probability.clone())))
            }
        };
        // A flip among the plain moves must have only one result.
        let mut source = state;
        for edge in &taken {
            if edge.weight > 0
                && edges_of(machine, cx, source)?
                    .iter()
                    .filter(|other| other.thread == edge.thread && other.weight > 0)
                    .count()
                    > 1
            {
                return Ok(None);
            }
            source = edge.target;
        }
        if !is_right {
            return Ok(None);
        }
    }
    Ok(probabilities_add_up(scheduler).then_some(endings))
}

/// What flows into each node must be its visits, and what flows into each outcome its probability.
fn probabilities_add_up(scheduler: &Scheduler) -> bool {
    let mut inflow = vec![BigRational::zero(); scheduler.nodes.len()];
    let mut outcomes = vec![BigRational::zero(); scheduler.outcomes.len()];
    inflow[0] = BigRational::one();
    for SchedulerNode { ending, visits, .. } in &scheduler.nodes {
        match (ending, visits.as_deref().map(fraction)) {
            (Ending::Flip(results), Some(visits)) => {
                results
                    .iter()
                    .for_each(|result| inflow[result.next as usize] += &visits * fraction(&result.probability));
            }
            (Ending::Flip(results), None)
                if results.iter().any(|result| scheduler.nodes[result.next as usize].visits.is_some()) =>
            {
                return false;
            }
            (Ending::Finished(outcome), Some(visits)) => outcomes[*outcome as usize] += visits,
            (Ending::Finished(_), None) => return false,
            _ => {}
        }
    }
    scheduler
        .nodes
        .iter()
        .zip(inflow)
        .all(|(node, inflow)| node.visits.as_ref().is_none_or(|visits| *visits == inflow.to_string()))
        && scheduler.outcomes.iter().zip(outcomes).all(|(outcome, sum)| outcome.probability == sum.to_string())
}

/// The expected number of counted steps under a scheduler that has passed [`scheduler`].
pub(crate) fn mean_steps(
    machine: &mut Machine,
    cx: &mut Context,
    scheduler: &Scheduler,
) -> Searched<Option<BigRational>> {
    let (mut waiting, mut seen, mut mean) = (vec![(machine.initial(), 0)], BTreeSet::new(), BigRational::zero());
    while let Some((state, number)) = waiting.pop() {
        if !seen.insert(number) {
            continue;
        }
        let node = &scheduler.nodes[number as usize];
        let (Some((taken, end)), Some(visits)) = (replay(machine, cx, state, &node.moves)?, &node.visits) else {
            return Ok(None);
        };
        let mut steps = BigRational::from_integer(taken.iter().map(|edge| u64::from(edge.hidden)).sum::<u64>().into());
        for result in if let Ending::Flip(results) = &node.ending { &results[..] } else { &[] } {
            let Some((flip, next)) = replay(machine, cx, end, &[result.step])? else { return Ok(None) };
            steps += fraction(&result.probability) * BigRational::from_integer(flip[0].hidden.into());
            waiting.push((next, result.next));
        }
        mean += steps * fraction(visits);
    }
    Ok(Some(mean))
}
