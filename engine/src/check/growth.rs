//! Raises constants, smallest cases first, until a check fails or the budget ends.

use crate::base::budget::{Budget, Watcher};
use crate::base::diagnostic::{Diagnostic, Span};
use crate::base::question::CheckInfo;
use crate::check::checker::{Checker, Options};
use crate::check::report::{Report, Verdict};
use crate::compile::Model;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

/// Constants that cost nothing to raise would otherwise be raised for ever.
pub const MOST_CASES: usize = 500;

/// A constant is raised no further once that many raises in a row have changed neither the scope nor the states. Small
/// cases cost little, so they get longer to show a threshold.
const IDLE_RAISES: usize = 2;
const IDLE_RAISES_OF_SMALL_CASES: usize = 8;
const SMALL_CASE_STATES: u64 = 10_000;

/// A value for each of the growing constants.
pub type Setting = Vec<(String, i64)>;

/// The model with one setting of the growing constants, and its results.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Case {
    /// The value of each growing constant.
    pub setting: Setting,
    /// Each check that was run, by its position in the model. The last one may have ended the search.
    pub results: Vec<(usize, CheckInfo, Report)>,
}

/// Why no further case is tried.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum End {
    /// A check of the last case fails.
    Failed,
    /// A check of the last case is unknown.
    Unknown,
    /// A check of the last case reaches a run-time error.
    Error,
    /// The next case does not compile, for instance because it passes a limit.
    Refused {
        /// The first setting that was refused.
        setting: Setting,
        /// Why it was.
        diagnostics: Vec<Diagnostic>,
    },
    /// Raising the constants further gives no check that holds more states.
    NothingToGrow,
    /// The limit on the number of cases was reached.
    MostCases,
}

/// Raises constants of a model, smallest sum first, until a check stops holding.
pub struct Growth {
    model: Model,
    options: Options,
    base: Setting,
    /// By how much each constant is raised in the next case.
    raised: Vec<i64>,
    /// The checks that are followed. Those that give a number, or fail as expected from the start, are not.
    followed: Vec<usize>,
    known: FxHashMap<String, Report>,
    /// For each case that held, by its `raised`: the scope and the states of each check.
    sizes: FxHashMap<Vec<i64>, Vec<(String, u64)>>,
    cases: usize,
    last: Setting,
    held: Vec<Setting>,
    end: Option<End>,
}

impl Growth {
    /// Starts from the values that the constants called `names` have in `model`.
    pub fn new(model: &Model, names: &[String], options: Options) -> Result<Growth, Diagnostic> {
        let constants = model.constants();
        let find = |name: &String| {
            constants.iter().find(|(known, _)| known == name).cloned().ok_or_else(|| {
                let error =
                    Diagnostic::error(Span::default(), format!("the model has no integer constant `{name}` to raise"));
                Diagnostic {
                    replacement: None,
                    ..error.suggesting(name, constants.iter().map(|(known, _)| known.as_str()))
                }
            })
        };
        let distinct = names.iter().enumerate().filter(|(position, name)| !names[..*position].contains(name));
        let base = distinct.map(|(_, name)| find(name)).collect::<Result<Setting, _>>()?;
        let (raised, followed) = (vec![0; base.len()], (0..model.checks().len()).collect());
        Ok(Growth {
            model: model.clone(),
            options,
            base,
            raised,
            followed,
            known: FxHashMap::default(),
            sizes: FxHashMap::default(),
            cases: 0,
            last: Setting::new(),
            held: Vec::new(),
            end: None,
        })
    }

    /// Follows only the check at `index`.
    pub fn only(mut self, index: usize) -> Growth {
        self.followed.retain(|followed| *followed == index);
        self
    }

    /// Runs the next case; `None` once the search has ended. The budget is for each check.
    pub fn next_case(&mut self, budget: &Budget, watcher: Watcher) -> Option<Case> {
        if self.end.is_some() {
            return None;
        }
        let setting: Setting = self
            .base
            .iter()
            .zip(&self.raised)
            .map(|((name, base), by)| (name.clone(), base.saturating_add(*by)))
            .collect();
        self.last.clone_from(&setting);
        let model = match Model::compile(self.model.source(), &[self.model.overrides(), &setting].concat()) {
            Ok(model) => model,
            Err(diagnostics) => {
                self.end = Some(End::Refused { setting, diagnostics });
                return None;
            }
        };
        let (mut checker, mut results, is_first) =
            (Checker::with_options(model.clone(), self.options), Vec::new(), self.cases == 0);
        for index in self.followed.clone() {
            let info = model.checks()[index].clone();
            let report = self
                .known
                .entry(info.fingerprint.clone())
                .or_insert_with(|| checker.run(index, budget, watcher))
                .clone();
            let verdict = report.verdict;
            let is_set_aside = verdict == Verdict::Value
                || is_first && verdict == Verdict::Fails && report.meets(info.expect.as_deref()) == Some(true);
            results.push((index, info, report));
            self.end = match verdict {
                _ if is_set_aside => {
                    self.followed.retain(|followed| *followed != index);
                    continue;
                }
                Verdict::Fails => Some(End::Failed),
                Verdict::Unknown => Some(End::Unknown),
                Verdict::Error => Some(End::Error),
                _ => continue,
            };
            return Some(Case { setting, results });
        }
        self.pass(&setting, &results);
        Some(Case { setting, results })
    }

    fn pass(&mut self, setting: &Setting, results: &[(usize, CheckInfo, Report)]) {
        self.cases += 1;
        if self.followed.is_empty() {
            let has_failed = results.iter().any(|(.., report)| report.verdict == Verdict::Fails);
            self.end = Some(if has_failed { End::Failed } else { End::NothingToGrow });
            return;
        }
        self.held.retain(|earlier| earlier.iter().zip(setting).any(|((_, old), (_, new))| old > new));
        self.held.push(setting.clone());
        // With each constant raised once and no new result, raising them further would change nothing either.
        if self.cases == self.base.len() + 1 && self.results_are_unchanged() {
            self.end = Some(End::NothingToGrow);
        } else if self.cases == MOST_CASES {
            self.end = Some(End::MostCases);
        }
        let held = results.iter().filter(|(index, ..)| self.followed.contains(index));
        self.sizes
            .insert(self.raised.clone(), held.map(|(_, info, report)| (info.scope.clone(), report.states)).collect());
        let last_total: i64 = self.raised.iter().sum();
        advance(&mut self.raised);
        while self.end.is_none() && self.is_idle() {
            advance(&mut self.raised);
            if self.raised.iter().sum::<i64>() > last_total + 1 {
                self.end = Some(End::NothingToGrow);
            }
        }
    }

    /// Whether the next case raises a constant that has stopped making a difference.
    fn is_idle(&self) -> bool {
        (0..self.raised.len()).any(|constant| {
            let lowered = (0..self.raised[constant]).rev().map(|by| {
                let mut raised = self.raised.clone();
                raised[constant] = by;
                raised
            });
            let sizes: Vec<_> = lowered.filter_map(|raised| self.sizes.get(&raised)).collect();
            let is_small = sizes.first().is_some_and(|last| last.iter().all(|(_, states)| *states < SMALL_CASE_STATES));
            let raises = if is_small { IDLE_RAISES_OF_SMALL_CASES } else { IDLE_RAISES };
            sizes.get(..=raises).is_some_and(|latest| latest.iter().all(|size| *size == latest[0]))
        })
    }

    /// What the growing has shown so far, in one sentence. What stands between backticks is code.
    pub fn conclusion(&self) -> String {
        let spelled = |setting: &Setting| {
            format!(
                "`{}`",
                setting.iter().map(|(name, value)| format!("{name} = {value}")).collect::<Vec<_>>().join(", ")
            )
        };
        let (last, mut sizes) = (spelled(&self.last), self.sizes.values());
        let has_grown = sizes.next().is_some_and(|first| sizes.any(|size| size != first));
        let names = self.base.iter().map(|(name, _)| format!("`{name}`")).collect::<Vec<_>>().join(" or ");
        match (&self.end, self.held.last().map(spelled)) {
            (Some(End::Failed), _) => format!("It fails at {last}."),
            (Some(End::Error), _) => format!("It reaches a run-time error at {last}."),
            (Some(End::NothingToGrow), Some(held)) if has_grown => {
                format!("It holds, and has stopped growing by {held}.")
            }
            (Some(End::NothingToGrow), _) => format!("Nothing grows: raising {names} gives the check no more states."),
            (Some(End::Refused { diagnostics, .. }), _) => {
                format!("The model does not compile with {last}: {}.", diagnostics.first().map_or("", |it| &it.message))
            }
            (_, Some(held)) => format!("It holds as far as it was tried, up to {held}."),
            (_, None) => "Even the first case is too large.".to_owned(),
        }
    }

    fn results_are_unchanged(&self) -> bool {
        self.known.keys().all(|seen| self.model.checks().iter().any(|original| original.fingerprint == *seen))
    }

    /// Why growing has ended; `None` while there are cases left.
    pub fn end(&self) -> Option<&End> {
        self.end.as_ref()
    }

    /// The cases in which every followed check held, and that no other such case exceeds. The latest comes last.
    pub fn largest_held(&self) -> &[Setting] {
        &self.held
    }
}

/// The next way to share out the same total; after the last, the first way to share out one more.
fn advance(raised: &mut [i64]) {
    let Some((last, others)) = raised.split_last_mut() else { return };
    let carried = std::mem::take(last) + 1;
    match others.iter().rposition(|by| *by > 0) {
        Some(position) => {
            raised[position] -= 1;
            raised[position + 1] = carried;
        }
        None => raised[0] = carried,
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn cases_come_in_order_of_their_total() {
        let mut raised = vec![0, 0];
        let cases = std::iter::repeat_with(|| {
            super::advance(&mut raised);
            (raised[0], raised[1])
        });
        assert_eq!(cases.take(6).collect::<Vec<_>>(), [(1, 0), (0, 1), (2, 0), (1, 1), (0, 2), (3, 0)]);
    }
}
