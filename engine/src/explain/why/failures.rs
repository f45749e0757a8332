//! Failures that single executions show.

use super::{Case, Explanation, FUEL};
use crate::base::moves::{Move, Side};
use crate::check::evidence::{MarkProblem, MissingTrace, WrongMark};
use crate::check::report::Report;
use crate::check::run::{Run, StepKind};
use crate::explain::explored::Explored;
use crate::explain::names::Names;
use crate::explain::words::{code, instead, listed, sentence};
use std::collections::{BTreeMap, BTreeSet};

/// The opening sentence for an execution that the specification lacks.
pub(super) fn no_such_trace(case: &Case) -> String {
    let [left, right] = case.names().map(code);
    match case.is_atomic {
        true => format!("{left} has an execution that no order of its operations explains."),
        false => format!("{left} can perform a sequence of visible actions that {right} cannot."),
    }
}

pub(super) fn missing_trace(told: &mut Explanation, case: &Case, start: &Run, missing: &MissingTrace) {
    told.summary.push(no_such_trace(case));
    let (steps, episode) = told.tell("The execution", start, &missing.moves);
    episode.timeline.stress_last_as_wrong();
    if let Some(last) = episode.timeline.events.last() {
        episode.caption = sentence(&Names::of_execution(&steps).deed(&steps));
        episode.moral = instead(case.names()[1], last, &missing.allowed);
    }
}

pub(super) fn wrong_mark(told: &mut Explanation, case: &Case, start: &Run, wrong: &WrongMark) {
    let right = case.names()[1];
    told.summary = vec![
        "The steps that `linearize` marks are not linearization points of this execution.".to_owned(),
        "The object may still be linearizable, at other points.".to_owned(),
    ];
    let (steps, episode) = told.tell("The execution, with its marks ringed", start, &wrong.moves);
    episode.timeline.stress_points(&steps, |step| step.marks > 0);
    episode.timeline.stress_last_as_wrong();
    let Some(last) = episode.timeline.events.last() else { return };
    let names = Names::of_execution(&steps);
    let marked = (0..steps.len()).filter(|at| steps[*at].marks > 0);
    let order = listed(marked.map(|at| names.in_full(&steps[..=at])), "and then");
    let order = if order.is_empty() { order } else { format!("The marks are passed by {order}. ") };
    episode.caption = format!("{order}{}", sentence(&names.deed(&steps)));
    episode.moral = match &wrong.problem {
        MarkProblem::Unmarked => "It has not run `linearize`.".to_owned(),
        MarkProblem::MarkedTwice => "It has run `linearize` more than once.".to_owned(),
        MarkProblem::Blocked => format!("{} cannot take the operation's step at this mark.", code(right)),
        MarkProblem::WrongResult { allowed } => format!("In that order, {}", instead(right, last, allowed)),
    };
}

pub(super) fn fault(told: &mut Explanation, case: &Case, report: &Report, side: Side, moves: &[Move]) {
    let position = usize::from(side == Side::Right);
    let message = report.error.as_ref().map_or(String::new(), |error| sentence(&error.message));
    told.side = side;
    told.closing.extend(report.error.iter().filter_map(|error| error.help.as_deref()).map(sentence));
    let name = code(case.names()[position]);
    let Some(start) = case.starts[position].as_ref().filter(|_| !moves.is_empty()) else {
        told.summary = vec![format!("There is a run-time error before {name} takes any step."), message];
        return;
    };
    told.summary.push(format!("This execution of {name} ends in a run-time error, so the check has no verdict."));
    let (steps, episode) = told.tell("The execution", start, moves);
    episode.caption = match (steps.last().and_then(|step| step.fault.as_ref()), episode.timeline.events.last()) {
        (Some(_), Some(last)) => {
            format!("T{} fails in the step {} on line {}.", last.thread, code(&last.text), last.place())
        }
        _ => "The run finishes, and the check's formula fails on it.".to_owned(),
    };
    episode.moral = message;
}

pub(super) fn no_partner(told: &mut Explanation, case: &Case, start: &Run, executions: &[Vec<Move>]) {
    let [left, right] = case.names().map(code);
    let subject = match executions.len() {
        1 => "this execution ends",
        2 => "these executions both end",
        _ => "these executions all end",
    };
    told.summary = vec![
        format!("The state of {left} in which {subject} can have no partner in {right}."),
        "In a backward simulation, one partner must account for every way of reaching a state.".to_owned(),
    ];
    let mut specification = case.starts[1].as_ref().map(|run| Explored::new(run, FUEL));
    let mut lacks_trace = false;
    for (rank, moves) in executions.iter().enumerate() {
        let title = match (executions.len(), rank) {
            (1, _) => "The execution",
            (_, 0) => "One way there",
            _ => "Another way there",
        };
        let (steps, episode) = told.tell(title, start, moves);
        let Some(specification) = &mut specification else { continue };
        let reached = specification.after_all(Explored::START, steps.iter().filter_map(|step| step.action.as_deref()));
        let Some(states) = reached.and_then(|states| specification.closure(&states)) else { continue };
        if states.is_empty() {
            lacks_trace = true;
            episode.timeline.stress_last_as_wrong();
            episode.moral = format!("{right} cannot perform these actions at all.");
        } else if start.is_drawn() {
            let name = |state: &u32| specification.drawn_name(*state);
            episode.moral = format!("These actions take {right} to {}.", listed(states.iter().filter_map(name), "or"));
        } else {
            let (names, returns) =
                (Names::of_execution(&steps), (0..steps.len()).filter(|at| steps[*at].kind == StepKind::Return));
            let results = returns.map(|at| names.deed(&steps[..=at]));
            let results = listed(results, "and");
            episode.caption = if results.is_empty() { results } else { format!("On this way, {results}.") };
        }
    }
    if !lacks_trace {
        let narrowed =
            specification.filter(|_| start.is_drawn()).and_then(|mut it| narrowing(start, &mut it, executions));
        told.closing.extend(narrowed.into_iter().flatten());
        told.closing.push(format!(
            "{left} does not remember which way it came, and no state of {right} fits all the ways into this state \
             and into the states before it."
        ));
    }
}

/// For drawn systems: the partners that are left at each state where the executions meet, and what then follows.
fn narrowing(start: &Run, specification: &mut Explored, executions: &[Vec<Move>]) -> Option<Vec<String>> {
    let name = |run: &Run| run.snapshot().drawn_state.map(|(_, name)| name);
    let mut arrows = Vec::new();
    for moves in executions {
        let mut from = name(start)?;
        for step in start.clone().replay(moves) {
            let to = step.result?;
            let arrow = (std::mem::replace(&mut from, to.clone()), step.action, to);
            if !arrows.contains(&arrow) {
                arrows.push(arrow);
            }
        }
    }
    let mut partners = BTreeMap::from([(name(start)?, BTreeSet::from([Explored::START]))]);
    let (mut sentences, mut is_changing) = (Vec::new(), true);
    while std::mem::take(&mut is_changing) {
        for (from, action, to) in &arrows {
            let sources = Vec::from_iter(partners.get(from)?.iter().copied());
            let reached = action.iter().try_fold(sources, |sources, action| specification.after(&sources, action))?;
            let (reached, known) = (BTreeSet::from_iter(specification.closure(&reached)?), partners.get(to));
            let left = known.map_or(reached.clone(), |known| known & &reached);
            let names = listed(left.iter().filter_map(|state| specification.drawn_name(*state)), "or");
            let (from, step, target) =
                (code(from), action.as_deref().map_or("a hidden step".to_owned(), code), code(to));
            if left.is_empty() {
                sentences.push(match reached.is_empty() {
                    true => format!("No partner that is left for {from} can do {step}, so {target} has none."),
                    false => format!("No partner fits all the ways into {target}."),
                });
                return Some(sentences);
            }
            if known.is_some_and(|known| *known != left) {
                sentences.push(format!("To fit each way into {target}, its partner can only be {names}."));
            }
            is_changing |= known != Some(&left);
            partners.insert(to.clone(), left);
        }
    }
    None
}
