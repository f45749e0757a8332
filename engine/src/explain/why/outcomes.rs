//! How the runs of a client end, under the schedulers of one or more checks.

use crate::base::question::{CheckInfo, Query, Question};
use crate::base::words::{clipped, counted};
use crate::check::evidence::{Evidence, Scheduler};
use crate::check::report::Report;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

const MOST_ROWS: usize = 24;
const MOST_COLUMNS: usize = 4;
const LONGEST_VALUE: usize = 30;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Outcomes {
    /// The client's variables, without those that always end the same.
    pub variables: Vec<String>,
    /// The condition or expression whose values the rows give.
    pub formula: Option<String>,
    pub columns: Vec<Column>,
    pub rows: Vec<OutcomeRow>,
    /// How many more rows there are.
    pub omitted: usize,
}

/// One check's scheduler.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Column {
    pub object: String,
    /// What the scheduler achieves, such as `max prob 1/2`.
    pub result: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct OutcomeRow {
    /// `None` for the runs that never finish.
    pub values: Option<Vec<String>>,
    pub score: Option<String>,
    /// One for each column.
    pub chances: Vec<Chance>,
}

/// A probability, as a fraction.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Chance(pub String);

impl Chance {
    /// In hundredths, for drawing.
    pub fn percent(&self) -> u32 {
        /// The leading digits that fit in a word.
        const DIGITS: usize = 15;
        let (top, bottom) = self.0.split_once('/').unwrap_or((&self.0, "1"));
        let dropped = bottom.len().saturating_sub(DIGITS);
        let leading = |digits: &str| digits.get(..digits.len().checked_sub(dropped)?)?.parse::<u64>().ok();
        (leading(top).unwrap_or(0).saturating_mul(100) / leading(bottom).unwrap_or(1).max(1)).min(100) as u32
    }
}

/// A check on a client that has a scheduler.
struct Scheduled<'a> {
    client: &'a str,
    object: String,
    asked: (Query, &'a str),
    report: &'a Report,
    scheduler: &'a Scheduler,
}

impl<'a> Scheduled<'a> {
    fn new(question: &'a Question, report: &'a Report) -> Option<Scheduled<'a>> {
        let (Question::Client { client, object, query, formula }, Evidence::Scheduler(scheduler)) =
            (question, &report.evidence)
        else {
            return None;
        };
        Some(Scheduled { client, object: object.clone(), asked: (*query, formula), report, scheduler })
    }

    fn column(&self, own: &Scheduled) -> Column {
        let query = match self.asked.0 {
            Query::MaxProb => "max prob",
            Query::MinProb => "min prob",
            Query::MaxMean => "max mean",
            Query::MinMean => "min mean",
            Query::Satisfies => "satisfies",
        };
        let formula = if self.asked.1 == own.asked.1 { String::new() } else { format!(" {}", self.asked.1) };
        let result = self.report.value.as_deref().unwrap_or(self.report.verdict.as_str());
        Column { object: self.object.clone(), result: format!("{query}{}: {result}", clipped(&formula, LONGEST_VALUE)) }
    }
}

impl Outcomes {
    /// Those of one check; `None` unless it has a scheduler.
    pub(super) fn of(question: &Question, report: &Report) -> Option<Outcomes> {
        let own = Scheduled::new(question, report)?;
        Some(Outcomes::tabulate(&own, &[&own]))
    }

    /// Those of the check at `own`, beside those of each other object or scheduler that the same client is checked with.
    pub fn compared<'a>(checks: &[(&'a CheckInfo, Option<&'a Report>)], own: usize) -> Option<Outcomes> {
        let named = |(info, report): &(&'a CheckInfo, Option<&'a Report>)| {
            Some(Scheduled { object: info.object_and_scheduler(), ..Scheduled::new(&info.question, (*report)?)? })
        };
        let all: Vec<_> = checks.iter().map(named).collect();
        let first = all.get(own)?.as_ref()?;
        let mut others: Vec<_> = all.iter().enumerate().filter_map(|(at, other)| Some((at, other.as_ref()?))).collect();
        others.retain(|(_, other)| other.client == first.client);
        others.sort_by_key(|(at, other)| (*at != own, other.asked != first.asked));
        let mut chosen: Vec<(usize, &Scheduled)> = Vec::new();
        for (at, other) in others {
            if chosen.len() < MOST_COLUMNS && chosen.iter().all(|(_, known)| known.object != other.object) {
                chosen.push((at, other));
            }
        }
        chosen.sort_by_key(|(at, _)| *at);
        Some(Outcomes::tabulate(first, &chosen.into_iter().map(|(_, other)| other).collect::<Vec<_>>()))
    }

    fn tabulate(own: &Scheduled, columns: &[&Scheduled]) -> Outcomes {
        let all = || columns.iter().flat_map(|column| &column.scheduler.outcomes);
        let varies =
            |at: &usize| all().any(|one| Some(one.values.get(*at)) != all().next().map(|it| it.values.get(*at)));
        let names = &own.scheduler.variables;
        let is_named =
            |at: &usize| own.asked.1.split(|c: char| !c.is_alphanumeric() && c != '_').any(|it| it == names[*at]);
        let mut shown: Vec<usize> = (0..names.len()).filter(|at| is_named(at) || varies(at)).collect();
        if shown.is_empty() {
            shown.extend(0..names.len());
        }
        let pick = |texts: &[String]| -> Vec<String> {
            shown.iter().filter_map(|at| texts.get(*at)).map(|text| clipped(text, LONGEST_VALUE)).collect()
        };
        let is_plain = own.asked.1 == "true" || names.iter().any(|name| name == own.asked.1);
        let has_score = own.asked.0 != Query::Satisfies && !is_plain;
        let blank = |values| OutcomeRow { values, score: None, chances: vec![Chance("0".to_owned()); columns.len()] };
        let (mut rows, mut unfinished) = (BTreeMap::new(), blank(None));
        for (at, column) in columns.iter().enumerate() {
            unfinished.chances[at] = Chance(column.scheduler.unfinished.clone());
            for outcome in &column.scheduler.outcomes {
                // Whole numbers go in their own order, and before all else.
                let key: Vec<_> = outcome.values.iter().map(|text| text.parse::<i64>().map_err(|_| text)).collect();
                // Nodes all print alike, so runs that end with equal texts may still differ in their score.
                let score = outcome.score.clone().filter(|_| has_score && column.asked.1 == own.asked.1);
                let fits = |row: &OutcomeRow| {
                    row.chances[at].0 == "0" && (row.score == score || row.score.is_none() || score.is_none())
                };
                let alike: &mut Vec<OutcomeRow> = rows.entry(key).or_default();
                let position = alike.iter().position(fits).unwrap_or(alike.len());
                alike.resize_with(alike.len().max(position + 1), || blank(Some(pick(&outcome.values))));
                alike[position].chances[at] = Chance(outcome.probability.clone());
                alike[position].score = score.or(alike[position].score.take());
            }
        }
        let rows: Vec<OutcomeRow> = rows.into_values().flatten().collect();
        let omitted = rows.len().saturating_sub(MOST_ROWS);
        let unfinished = Some(unfinished).filter(|row| row.chances.iter().any(|chance| chance.0 != "0"));
        Outcomes {
            variables: pick(names),
            formula: has_score.then(|| clipped(own.asked.1, LONGEST_VALUE)),
            columns: columns.iter().map(|column| column.column(own)).collect(),
            rows: rows.into_iter().take(MOST_ROWS).chain(unfinished).collect(),
            omitted,
        }
    }

    /// The headings of the cells that [`Outcomes::describe`] gives.
    pub fn headings(&self) -> Vec<String> {
        let without_variables = self.variables.is_empty().then(|| "the run".to_owned());
        self.variables.iter().chain(&without_variables).chain(&self.formula).cloned().collect()
    }

    /// The cells of a row that come before its chances.
    pub fn describe(&self, row: &OutcomeRow) -> Vec<String> {
        let mut cells = row.values.clone().unwrap_or_else(|| vec!["never ends".to_owned()]);
        if cells.is_empty() {
            cells.push("ends".to_owned());
        }
        cells.extend(row.score.clone());
        cells.resize(self.headings().len(), String::new());
        cells
    }

    pub fn omission(&self) -> Option<String> {
        (self.omitted > 0).then(|| format!("The table leaves out {}.", counted(self.omitted, "more outcome")))
    }

    /// The headings, and then each row, as text.
    pub(crate) fn grid(&self) -> Vec<Vec<String>> {
        let chances = self.columns.iter().map(|column| format!("chance with {}", column.object));
        let cells = |row: &OutcomeRow| {
            self.describe(row).into_iter().chain(row.chances.iter().map(|chance| chance.0.clone())).collect()
        };
        std::iter::once(self.headings().into_iter().chain(chances).collect())
            .chain(self.rows.iter().map(cells))
            .collect()
    }
}
