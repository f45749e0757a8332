//! The status of the property at each step.

use crate::check::run::Step;
use crate::explain::Linearization;
use crate::explain::explored::Explored;
use crate::explain::linearizations::Linearizations;
use crate::explain::words::{code, listed};
use serde::{Deserialize, Serialize};

const MOST_LISTED: usize = 6;

/// What the specification makes of the history so far.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Standing {
    pub title: String,
    pub sentence: String,
    pub is_refuted: bool,
    pub linearizations: Vec<Linearization>,
}

impl Standing {
    pub(super) fn new(specification: &mut Explored, name: &str, is_atomic: bool, steps: &[Step]) -> Standing {
        let title = if is_atomic { "Linearizations still possible" } else { "The specification" }.to_owned();
        let mut standing = Standing { title, sentence: String::new(), is_refuted: false, linearizations: Vec::new() };
        let told = match is_atomic {
            true => standing.linearize(specification, steps),
            false => standing.follow(specification, &code(name), steps),
        };
        standing.sentence =
            told.unwrap_or(format!("{} has too many ways to match this to go through them.", code(name)));
        standing
    }

    fn linearize(&mut self, specification: &mut Explored, steps: &[Step]) -> Option<String> {
        let all = Linearizations::of(specification, steps)?;
        let distinct = all.distinct();
        self.is_refuted = distinct.is_empty();
        self.linearizations = distinct.iter().take(MOST_LISTED).map(|candidate| all.shown(*candidate)).collect();
        let count = match (distinct.len(), all.is_complete) {
            (0, _) => return Some("None: no order of these operations explains their results.".to_owned()),
            (_, false) => "There are more than these. ".to_owned(),
            (count, _) if count > MOST_LISTED => format!("These are {MOST_LISTED} of {count}. "),
            _ => String::new(),
        };
        let is_any_open = all.operations.iter().any(|operation| !operation.has_returned);
        Some(format!("{count}{}", if is_any_open { "Operations in progress may yet be added at the end." } else { "" }))
    }

    fn follow(&mut self, specification: &mut Explored, name: &str, steps: &[Step]) -> Option<String> {
        let states =
            specification.after_all(Explored::START, steps.iter().filter_map(|step| step.action.as_deref()))?;
        self.is_refuted = states.is_empty();
        if self.is_refuted {
            return Some(format!("{name} cannot perform the visible actions so far."));
        }
        if !specification.run(Explored::START).is_drawn() {
            return Some(format!("{name} can perform the visible actions so far."));
        }
        let states = specification.closure(&states)?;
        let states = states.iter().filter_map(|state| specification.drawn_name(*state));
        Some(format!("After the same visible actions, {name} can be in {}.", listed(states, "or")))
    }
}
