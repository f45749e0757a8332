//! What the scheduler of a client plays for, in words.

use super::Ending;
use super::tally::Line;
use crate::base::question::{Against, Query};
use crate::check::report::Report;
use crate::check::run::{Step, StepKind};
use crate::explain::words::{code, listed};
use num_rational::BigRational;

pub(super) struct Aim {
    /// Such as `Guess with Register`.
    pub name: String,
    pub query: Query,
    pub formula: String,
    pub against: Against,
}

impl Aim {
    pub fn goal(&self, report: &Report) -> String {
        let (formula, best) = (code(&self.formula), report.value.as_deref().unwrap_or_default());
        let event = if self.formula == "true" { "the run finishes" } else { &formula };
        let aim = match self.query {
            Query::MaxProb => format!("make the chance that {event} as high as you can"),
            Query::MinProb => format!("make the chance that {event} as low as you can"),
            Query::MaxMean => format!("make the mean of {formula} as high as you can"),
            Query::MinMean => format!("make the mean of {formula} as low as you can"),
            Query::Satisfies => {
                return "You are the scheduler: finish every run, and make the check's formula false of them."
                    .to_owned();
            }
        };
        let limit = match self.against {
            Against::Strong => "",
            Against::Weak => " You are weak: a thread that has flipped goes on through its next access.",
            Against::Oblivious => " You are oblivious: each turn goes to the same thread in every run.",
        };
        format!("You are the scheduler: {aim}. The optimum is {best}.{limit}")
    }

    /// For `steps of m`: the `m`.
    fn counted_method(&self) -> Option<&str> {
        if let ["steps", "of", method] = self.formula.split_whitespace().collect::<Vec<_>>()[..] {
            Some(method)
        } else {
            None
        }
    }

    /// What `steps` have scored already: nothing, unless steps are what counts.
    pub fn spent(&self, steps: &[Step]) -> BigRational {
        let is_counted = |step: &&Step| {
            let method = step.operation.as_deref().and_then(|call| call.split('(').next());
            step.action.is_none()
                && step.kind != StepKind::Handle
                && method.is_some()
                && method == self.counted_method()
        };
        BigRational::from_integer(steps.iter().filter(is_counted).count().into())
    }

    /// A run that has ended, in a sentence.
    pub fn describe(&self, line: &Line) -> String {
        let end = if line.spins_from.is_some() {
            "the run spins for ever".to_owned()
        } else if !line.run.is_finished() {
            "the run is blocked".to_owned()
        } else if self.query == Query::Satisfies {
            let snapshot = line.run.snapshot();
            let cells = snapshot.regions.iter().take(1).flat_map(|region| &region.variables).flat_map(|it| &it.cells);
            format!(
                "the run ends with {}",
                listed(cells.map(|cell| code(&format!("{} = {}", cell.name, cell.value.text))), "and")
            )
        } else if self.counted_method().is_some() {
            format!("{} is {}", code(&self.formula), self.spent(&line.steps))
        } else {
            let value = line.run.evaluate(&self.formula, None).ok().filter(|_| self.formula != "true");
            value.map_or("the run finishes".to_owned(), |value| format!("{} is {}", code(&self.formula), value.text))
        };
        run_in_words(line, &end)
    }
}

pub(super) fn run_in_words(line: &Line, clause: &str) -> String {
    let given = if line.flips().is_empty() { String::new() } else { format!(" {}, and", line.flips()) };
    format!("With chance {}{given} {clause}.", line.chance)
}

pub(super) fn scored(score: &str, best: &str, sentences: Vec<String>) -> Ending {
    let has_won = score == best;
    let title = if has_won {
        format!("You scored {score}, the optimum")
    } else {
        format!("You scored {score}; the optimum is {best}")
    };
    Ending { has_won, title, sentences }
}
