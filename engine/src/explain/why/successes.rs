//! What to say where there is no counterexample.

use super::{Case, Explanation, FUEL};
use crate::base::question::{Question, Relation};
use crate::check::report::{Report, Verdict};
use crate::check::run::{Step, StepKind};
use crate::explain::explored::Explored;
use crate::explain::linearizations::Linearizations;
use crate::explain::random::Dice;
use crate::explain::words::{code, sentence};

const EXAMPLE_STEPS: usize = 40;
const DRAWN_EXAMPLE_STEPS: usize = 6;
const EXAMPLES_TRIED: u64 = 12;

pub(super) fn summary(case: &Case, report: &Report) -> Vec<String> {
    let [left, right] = case.names().map(code);
    let relation = match (&case.question, report.verdict, &report.error) {
        (.., Some(error)) => return vec![sentence(&error.message)],
        (Question::Histories { .. }, Verdict::Holds, _) => {
            return vec![
                format!(
                    "In every history of {left}, the operations can be put in an order that {right} allows, and that keeps each thread's own order."
                ),
                "That order need not keep real time: `refines` asks whether it can.".to_owned(),
            ];
        }
        (Question::Relates { relation, .. }, Verdict::Holds, _) => *relation,
        (Question::Orders { left, keeps, .. }, Verdict::Holds, _) => return super::orders::success(left, keeps),
        (Question::Progress { object, condition, .. }, Verdict::Holds, _) => {
            return super::progress::success(object, *condition);
        }
        (Question::Steps { .. }, Verdict::Value, _) => {
            return vec!["There is no call whose steps could count.".to_owned()];
        }
        _ if report.exhausted.is_some() => {
            return vec!["The search ended before it had an answer, so there is no evidence either way.".to_owned()];
        }
        _ => return vec!["This check has no answer.".to_owned()],
    };
    let simulation = format!("{right} can match each step of {left} as it happens, without knowing what comes next.");
    match (relation, case.is_atomic) {
        (Relation::Trace, true) => vec![
            format!("In every execution of {left}, the operations can be put in an order that {right} allows."),
            "That order may depend on what happens later: `strongly refines` asks whether it need not.".to_owned(),
        ],
        (Relation::Trace, false) => vec![
            format!("Whatever sequence of visible actions {left} can perform, {right} can too."),
            format!(
                "{right} may have to know the whole sequence in advance: `strongly refines` asks whether it need not."
            ),
        ],
        (Relation::Forward, true) => {
            vec![simulation, "So the linearization only ever grows, and no future can overturn it.".to_owned()]
        }
        (Relation::Forward, false) => vec![simulation, "That is a forward simulation.".to_owned()],
        (Relation::Progressive, _) => {
            vec![simulation, format!("And {left} can take hidden steps for ever only where {right} can too.")]
        }
        (Relation::Backward, _) => vec![
            format!(
                "Each state of {left} has a partner in {right} that can follow every step into that state backwards."
            ),
            "That is a backward simulation: it shows that the traces are included, and may look into the future."
                .to_owned(),
        ],
        (Relation::Marks, _) => vec![
            format!("Every operation of {left} that returns has run `linearize` exactly once."),
            format!("In the order of those marks, {right} gives the same results, so they are linearization points."),
        ],
    }
}

/// Adds a random execution in which many operations overlap.
pub(super) fn add_example(told: &mut Explanation, case: &Case, report: &Report) {
    let (Question::Relates { relation, .. }, [Some(start), Some(specification)], Verdict::Holds) =
        (&case.question, &case.starts, report.verdict)
    else {
        return;
    };
    let most = if start.is_drawn() { DRAWN_EXAMPLE_STEPS } else { EXAMPLE_STEPS };
    let walks = (0..EXAMPLES_TRIED).map(|seed| Dice::new(seed).walk(&mut start.clone(), most, |_| false));
    let Some(steps) = walks.max_by_key(|steps| appeal(steps)).filter(|steps| !steps.is_empty()) else { return };
    let moves: Vec<_> = steps.iter().map(|step| step.step).collect();
    let (_, episode) = told.tell("One execution, for example", start, &moves);
    let linearizations = || Linearizations::of(&mut Explored::new(specification, FUEL / 10), &steps);
    if *relation == Relation::Marks {
        episode.timeline.stress_points(&steps, |step| step.marks > 0);
        episode.caption = "The ringed steps are the marks.".to_owned();
    } else if let Some(all) = case.is_atomic.then(linearizations).flatten() {
        let shown = all.candidates.first().map(|first| all.shown(*first));
        let order = shown.iter().flat_map(|shown| &shown.operations).map(|placed| code(&placed.text));
        let order = order.collect::<Vec<_>>().join(", ");
        episode.caption = if order.is_empty() { order } else { format!("A linearization of it: {order}.") };
    }
}

/// Returns first, then returns while another operation is in progress, then brevity.
fn appeal(steps: &[Step]) -> (usize, usize, std::cmp::Reverse<usize>) {
    let (mut open, mut returns, mut overlaps) = (0_usize, 0, 0);
    for step in steps {
        match step.kind {
            StepKind::Call => open += 1,
            StepKind::Return => {
                (open, returns, overlaps) = (open.saturating_sub(1), returns + 1, overlaps + usize::from(open > 1))
            }
            StepKind::Arrow => returns += usize::from(step.action.is_some()),
            _ => {}
        }
    }
    (returns, overlaps, std::cmp::Reverse(steps.len()))
}
