//! Points that the user places in a history, and the first of them that is wrong.

use super::chart::Chart;
use super::names::of_intervals;
use super::words::{code, listed};
use crate::base::budget::{Budget, Meter, Watcher};
use crate::base::question::{Criterion, Question};
use crate::check::history::points::{Misplacement, first_misplaced};
use crate::check::history::{JudgedLine, Line};
use crate::check::players::Undecided;
use crate::compile::{Claim, Model};
use crate::machine::Subject;
use crate::machine::history::History;
use crate::machine::lts::{Context, Labels};
use crate::machine::specification::Specification;
use serde::{Deserialize, Serialize};

/// In a longer branch, nobody places points by hand.
pub const MOST_OPERATIONS: usize = 40;

/// One branch of a history, to place points in.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Sheet {
    /// The whole branch in real time, without points.
    pub chart: Chart,
    /// The bars may slide along their lanes.
    pub is_sequential: bool,
    /// The name of each operation's thread, as written.
    pub threads: Vec<String>,
}

/// What comes of an order.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Review {
    /// The first operation that is misplaced.
    pub wrong: Option<u32>,
    pub sentence: String,
}

/// A check on a history against an atomic object.
pub struct Points<'m> {
    model: &'m Model,
    history: &'m History,
    specification: &'m Subject,
    right: &'m str,
    is_sequential: bool,
}

impl<'m> Points<'m> {
    /// `None` for any other check.
    pub fn new(model: &'m Model, check: usize) -> Option<Points<'m>> {
        let compiled = model.check(check).filter(|_| model.has_atomic_specification(check))?;
        let (Claim::History { history, criterion, specification }, Question::Histories { right, .. }) =
            (&compiled.claim, &compiled.info.question)
        else {
            return None;
        };
        Some(Points { model, history, specification, right, is_sequential: *criterion == Criterion::Sequential })
    }

    fn threads(&self) -> Vec<String> {
        self.history.threads.iter().map(|(name, _)| name.clone()).collect()
    }

    fn line(&self, branch: usize) -> Option<(Line, JudgedLine)> {
        let leaf = self.history.leaves().nth(branch)?;
        let line =
            Some(Line::of(self.history, leaf)).filter(|line| (1..=MOST_OPERATIONS).contains(&line.operations.len()))?;
        let shown = JudgedLine::new(self.history, leaf, &line, self.model.values());
        Some((line, shown))
    }

    /// The first branches, as far as they are short enough.
    pub fn sheets(&self) -> Vec<Sheet> {
        const MOST_SHEETS: usize = 8;
        let threads = self.threads();
        let sheet = |(_, line): (Line, JudgedLine)| {
            let mut chart = Chart::new(&threads, &line, &Vec::from_iter(0..line.operations.len() as u32), u32::MAX);
            chart.title = if line.label.is_empty() { String::new() } else { format!("Future {}", line.label) };
            let threads = line.operations.iter().map(|operation| threads[operation.thread as usize].clone()).collect();
            Sheet { chart, is_sequential: self.is_sequential, threads }
        };
        (0..MOST_SHEETS).map_while(|branch| self.line(branch)).map(sheet).collect()
    }

    /// `order` has positions among the operations of the branch. `None` if there is no such sheet.
    pub fn review(
        &self,
        branch: usize,
        order: &[u32],
        budget: &Budget,
        watcher: Watcher,
    ) -> Result<Option<Review>, Undecided> {
        let Some((line, shown)) = self.line(branch) else { return Ok(None) };
        let (mut values, mut labels, mut watcher) =
            (self.model.values().clone(), Labels::default(), |progress| watcher(progress));
        let mut cx = Context { values: &mut values, labels: &mut labels, meter: Meter::new(budget, &mut watcher) };
        let mut specification =
            Specification::new(self.specification, self.history.threads.iter().map(|(_, me)| *me).collect(), &mut cx)
                .map_err(Undecided::of)?;
        let right = code(self.right);
        let Some((wrong, misplacement)) =
            first_misplaced(&mut specification, &line, self.is_sequential, order, &mut cx).map_err(Undecided::of)?
        else {
            return Ok(Some(Review {
                wrong: None,
                sentence: format!("That works: in this order, {right} gives every result."),
            }));
        };
        let names = of_intervals(&self.threads(), &shown.operations, &Vec::from_iter(0..line.operations.len() as u32));
        let name = |one: u32| names.get(&one).map_or("an operation that the history lacks", |named| &named.name);
        let place = order.iter().position(|one| *one == wrong).map_or(0, |at| at + 1);
        let cause = match misplacement {
            Misplacement::Missing => format!("{} has returned, so it needs a point.", name(wrong)),
            Misplacement::Stray => format!("There is a point too many, for {}.", name(wrong)),
            Misplacement::Overtakes(other) if line.get(other).thread == line.get(wrong).thread => {
                format!(
                    "Point {place} is the first that is wrong: {} comes after {} in its thread.",
                    name(wrong),
                    name(other)
                )
            }
            Misplacement::Overtakes(other) => {
                format!(
                    "Point {place} is the first that is wrong: {} is called only after {} has returned.",
                    name(wrong),
                    name(other)
                )
            }
            Misplacement::Gives(results) if results.is_empty() => {
                format!("Point {place} is the first that is wrong: {right} cannot do {} there.", name(wrong))
            }
            Misplacement::Gives(results) => format!(
                "Point {place} is the first that is wrong: there {} would give {}, and not {}.",
                name(wrong),
                listed(results.iter().map(|result| code(&cx.values.print(*result))), "or"),
                code(shown.operations[wrong as usize].result.as_deref().unwrap_or_default()),
            ),
        };
        Ok(Some(Review { wrong: Some(wrong), sentence: cause }))
    }
}
