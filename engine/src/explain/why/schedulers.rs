//! A scheduler, as a tree that branches on flips.

use super::{Case, Episode, Explanation, MOST_DEPTH, MOST_EPISODES, Outcomes, label};
use crate::base::question::{Against, Query, Question};
use crate::base::words::counted;
use crate::check::evidence::{Ending, FlipResult, Scheduler};
use crate::check::report::{Report, Verdict};
use crate::check::run::Run;
use crate::explain::timeline::Timeline;
use crate::explain::words::{code, listed};
use rustc_hash::FxHashMap;

/// A node that is yet to be told.
struct Visit<'s> {
    flip: Option<&'s FlipResult>,
    run: Run,
    steps_before: usize,
    depth: usize,
    label: String,
}

pub(super) fn tell(told: &mut Explanation, case: &Case, start: &Run, report: &Report, scheduler: &Scheduler) {
    let Question::Client { object, query, formula, .. } = &case.question else { return };
    let against = start.model().checks().get(case.check).map(|check| check.against).unwrap_or_default();
    told.summary = summary(&code(object), (*query, against), &code(formula), report, scheduler);
    told.outcomes = Outcomes::of(&case.question, report);
    let varying = told.outcomes.as_ref().map_or(Vec::new(), |outcomes| outcomes.variables.clone());
    let mut waiting = vec![Visit { flip: None, run: start.clone(), steps_before: 0, depth: 0, label: String::new() }];
    let mut told_as: FxHashMap<u32, String> = FxHashMap::default();
    while let Some(Visit { flip, mut run, steps_before, depth, label: own_label }) = waiting.pop() {
        let number = flip.map_or(0, |flip| flip.next);
        let Some(node) = scheduler.nodes.get(number as usize) else { continue };
        let earlier = told_as.get(&number).filter(|_| matches!(node.ending, Ending::Flip(_))).cloned();
        told_as.entry(number).or_insert_with(|| own_label.clone());
        let own = node.moves.iter().filter(|_| earlier.is_none());
        let moves: Vec<_> = flip.map(|flip| &flip.step).into_iter().chain(own).copied().collect();
        let before = run.clone();
        let steps = run.replay(&moves);
        let title = match (flip, steps.first().and_then(|step| step.result.as_deref())) {
            (Some(flip), Some(result)) => format!("If the flip gives {} (chance {})", code(result), flip.probability),
            _ if matches!(node.ending, Ending::Flip(_)) => "Up to the first flip".to_owned(),
            _ => "The run".to_owned(),
        };
        let timeline = Timeline::new(&before, steps_before, &steps);
        let mut episode = Episode { depth, label: own_label, title, moves, timeline, ..Episode::default() };
        match (&node.ending, earlier) {
            (_, Some(earlier)) if earlier.is_empty() => episode.caption = "The run is back at its start.".to_owned(),
            (_, Some(earlier)) => episode.caption = format!("From here it goes on as in {earlier}."),
            (Ending::Finished(outcome), _) => {
                let Some(outcome) = scheduler.outcomes.get(*outcome as usize) else { continue };
                let pairs = scheduler.variables.iter().zip(&outcome.values).filter(|(name, _)| varying.contains(name));
                let values = listed(pairs.map(|(name, value)| code(&format!("{name} = {value}"))), "and");
                episode.caption = format!("The run ends{}{values}.", if values.is_empty() { "" } else { " with " });
                let score =
                    outcome.score.as_ref().filter(|_| told.outcomes.as_ref().is_some_and(|it| it.formula.is_some()));
                episode.moral = score.map_or(String::new(), |score| format!("{} is {score}.", code(formula)));
            }
            (Ending::Blocked, _) if !run.options().is_empty() => {
                episode.moral = "No later turn goes to a thread that can move, so the run never finishes.".to_owned();
            }
            (Ending::Blocked, _) => episode.moral = "No thread can move, so the run never finishes.".to_owned(),
            (Ending::Spins(from), _) => {
                episode.timeline.repeat_from(*from as usize + usize::from(flip.is_some()));
                episode.moral = "The scheduler repeats the loop for ever, so the run never finishes.".to_owned();
            }
            (Ending::Flip(results), _) => {
                let room = MOST_EPISODES.saturating_sub(told.episodes.len() + waiting.len() + 1);
                let shown = if depth < MOST_DEPTH { results.len().min(room) } else { 0 };
                if shown < results.len() {
                    let (all, left_out) = (counted(results.len(), "result"), results.len() - shown);
                    episode.caption =
                        format!("A flip with {all} comes next; the figure leaves out {left_out} of them.");
                }
                waiting.extend(results.iter().take(shown).enumerate().rev().map(|(rank, flip)| Visit {
                    flip: Some(flip),
                    run: run.clone(),
                    steps_before: steps_before + steps.len(),
                    depth: depth + 1,
                    label: label(&episode.label, rank),
                }));
            }
        }
        told.episodes.push(episode);
    }
    super::story::tell(told, start, &scheduler.variables, formula);
}

fn summary(
    object: &str,
    (query, against): (Query, Against),
    formula: &str,
    report: &Report,
    scheduler: &Scheduler,
) -> Vec<String> {
    let value = report.value.as_deref().unwrap_or_default();
    let event = if formula == "`true`" { "the run finishes".to_owned() } else { formula.to_owned() };
    let claim = match query {
        Query::MaxProb | Query::MinProb => {
            format!("With {object}, under this scheduler the chance that {event} is {value}.")
        }
        Query::MaxMean | Query::MinMean => {
            format!("With {object}, under this scheduler the mean of {formula} is {value}.")
        }
        Query::Satisfies if report.verdict == Verdict::Holds => {
            format!(
                "With {object}, the formula is true of the runs of every scheduler whose runs all finish. Here is one of them."
            )
        }
        Query::Satisfies => format!("With {object}, the formula is false of the runs of this scheduler."),
    };
    let kind = if against == Against::Strong { String::new() } else { format!("{} ", against.as_str()) };
    let bound = match query {
        Query::MaxProb | Query::MaxMean => Some(format!("No {kind}scheduler makes it higher.")),
        Query::MinProb | Query::MinMean => Some(format!("No {kind}scheduler makes it lower.")),
        Query::Satisfies => None,
    };
    let power = match against {
        Against::Strong => "It cannot choose a flip's result, but it sees the result and then picks who moves.",
        Against::Weak => "It sees a flip's result, but must let that thread make its next access before another moves.",
        Against::Oblivious => "It sees nothing: every run below comes from its one list of turns.",
    };
    let power = (scheduler.nodes.len() > 1).then(|| power.to_owned());
    std::iter::once(claim).chain(bound).chain(power).collect()
}
