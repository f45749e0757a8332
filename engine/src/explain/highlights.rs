//! The evidence of a check between two drawn systems, as marks on their drawings.

use crate::base::budget::{Budget, Watcher};
use crate::base::moves::{Move, Side};
use crate::base::question::{Question, Relation};
use crate::check::evidence::{Evidence, HistoryTree};
use crate::check::players::{SimulationGame, Undecided};
use crate::check::report::{Report, Verdict};
use crate::check::run::Run;
use crate::compile::Model;
use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};

/// States are given by name, which an edit of a drawing keeps.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Highlights {
    /// The left system's steps in a failure.
    pub steps: Vec<LitStep>,
    /// The left system's states at which those steps end or fork.
    pub turning_points: Vec<String>,
    /// The pairs of a forward simulation, left state first.
    pub pairs: Vec<(String, String)>,
    /// What the marks mean; empty if there are none.
    pub caption: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct LitStep {
    pub from: String,
    pub label: String,
    pub to: String,
    /// Its place in its execution, from 1.
    pub number: usize,
}

pub fn highlights(
    model: &Model,
    check: usize,
    report: &Report,
    budget: &Budget,
    watcher: Watcher,
) -> Result<Highlights, Undecided> {
    let question = model.checks().get(check).map(|check| &check.question);
    let Some(Question::Relates { left, relation, right, workload: None }) = question else {
        return Ok(Highlights::default());
    };
    let start = Run::new(model, check, Side::Left).map_err(Undecided::Error)?;
    let mut highlights = Highlights::default();
    highlights.caption = match &report.evidence {
        Evidence::MissingTrace(missing) => {
            highlights.follow(start, 0, &missing.moves);
            format!("`{left}` can take the numbered steps, and `{right}` cannot follow the last of them.")
        }
        Evidence::Tree(tree) => {
            highlights.follow_tree(start, tree);
            match tree.segments.iter().any(|segment| segment.cycle_from.is_some()) {
                true => format!(
                    "After the numbered steps `{left}` can take hidden steps for ever, and `{right}` cannot keep up."
                ),
                false if tree.segments.len() == 1 => {
                    format!("`{left}` can take the numbered steps, and `{right}` cannot follow them.")
                }
                false => format!(
                    "`{left}` keeps all the numbered futures open at once, and `{right}` has to choose between them too early."
                ),
            }
        }
        Evidence::NoPartner { executions } => {
            executions.iter().for_each(|moves| drop(highlights.follow(start.clone(), 0, moves)));
            format!("No state of `{right}` can be the partner of the state where the numbered steps end.")
        }
        _ if report.verdict == Verdict::Holds && *relation != Relation::Backward => {
            highlights.pairs = pairs(SimulationGame::new(model, check, budget)?, watcher)?;
            match highlights.pairs.is_empty() {
                true => format!(
                    "Every trace of `{left}` is one of `{right}`, although no forward simulation pairs their states."
                ),
                false => format!(
                    "Under each state of `{left}` stand its partners in `{right}`, which can answer all that it does. Point at a state to light them."
                ),
            }
        }
        _ => String::new(),
    };
    Ok(highlights)
}

fn state(run: &Run) -> String {
    run.snapshot().drawn_state.unwrap_or_default().1
}

impl Highlights {
    fn follow(&mut self, mut run: Run, taken: usize, moves: &[Move]) -> Run {
        for (step, number) in moves.iter().zip(taken + 1..) {
            let from = state(&run);
            let Ok(step) = run.take(*step) else { break };
            self.steps.push(LitStep { from, label: step.text, to: state(&run), number });
        }
        self.turning_points.push(state(&run));
        run
    }

    fn follow_tree(&mut self, start: Run, tree: &HistoryTree) {
        let mut pending: Vec<_> = tree.starts.iter().map(|segment| (*segment, start.clone(), 0)).collect();
        let mut seen = FxHashSet::default();
        while let Some((index, run, taken)) = pending.pop() {
            let Some(segment) = tree.segments.get(index as usize).filter(|_| seen.insert(index)) else { continue };
            let run = self.follow(run, taken, &segment.moves);
            pending.extend(segment.then.iter().map(|next| (*next, run.clone(), taken + segment.moves.len())));
        }
    }
}

/// The pairs that a perfect defender reaches; none if it loses.
fn pairs(mut game: SimulationGame, watcher: Watcher) -> Result<Vec<(String, String)>, Undecided> {
    let mut found = vec![(game.start(Side::Left), game.start(Side::Right))];
    if !game.is_simulated(&found[0].0, &found[0].1, watcher)? {
        return Ok(Vec::new());
    }
    let mut seen = FxHashSet::from_iter([(found[0].0.key(), found[0].1.key())]);
    let mut next = 0;
    while let Some((left, right)) = found.get(next).cloned() {
        for step in left.options() {
            let (mut left, mut right) = (left.clone(), right.clone());
            left.replay(&[step.step]);
            if let Some(action) = &step.action {
                let answer = game.defend(&left, &right, action, watcher)?;
                right.replay(&answer.unwrap_or_default());
            }
            if seen.insert((left.key(), right.key())) {
                found.push((left, right));
            }
        }
        next += 1;
    }
    Ok(found.iter().map(|(left, right)| (state(left), state(right))).collect())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::check::Checker;

    fn marks(claim: &str) -> Highlights {
        let text = format!(
            "lts Late {{ init a; a -coin-> b; b -tea-> c; b -coffee-> c }}
             lts Early {{ init p; p -coin-> q; p -coin-> r; q -tea-> s; r -coffee-> s }}
             lts Tea {{ init x; x -coin-> y; y -tea-> z }}
             check {claim}"
        );
        let (model, budget) = (Model::compile(&text, &[]).unwrap(), Budget::default());
        let report = Checker::new(model.clone()).run(0, &budget, &mut |_| true);
        highlights(&model, 0, &report, &budget, &mut |_| true).unwrap()
    }

    fn steps(highlights: &Highlights) -> Vec<(usize, &str)> {
        let mut steps: Vec<_> = highlights.steps.iter().map(|step| (step.number, &*step.label)).collect();
        steps.sort_unstable();
        steps
    }

    #[test]
    fn a_missing_trace_and_a_fork_are_numbered_from_the_start() {
        assert_eq!(steps(&marks("Late refines Tea")), [(1, "coin"), (2, "coffee")]);
        assert_eq!(steps(&marks("Late strongly refines Early")), [(1, "coin"), (2, "coffee"), (2, "tea")]);
    }

    #[test]
    fn pairs_are_shown_only_where_a_simulation_exists() {
        let pairs: Vec<_> = marks("Early refines Late").pairs.into_iter().map(|(left, right)| left + &right).collect();
        assert_eq!(pairs, ["pa", "qb", "rb", "sc"]);
        assert_eq!(marks("Late refines Early").pairs, []);
    }
}
