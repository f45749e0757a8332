//! A model's results arranged by object, for a table of algorithm against verdict.

use crate::base::budget::{Budget, Watcher};
use crate::base::question::{Question, Relation};
use crate::check::Checker;
use crate::check::report::Verdict;
use crate::compile::Model;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Row {
    /// The left side of its checks, or the object of a client.
    pub object: String,
    pub linearizable: Vec<Entry>,
    pub strongly_linearizable: Vec<Entry>,
    pub others: Vec<Entry>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Entry {
    /// The check that decides it, from 0.
    pub check: usize,
    pub verdict: Verdict,
    pub value: Option<String>,
    /// In the two main columns the workload, and otherwise the result in words.
    pub text: String,
}

/// Runs every check. A column that no check asks about is filled where the other implies it.
pub fn verdict_table(model: &Model, budget: &Budget, watcher: Watcher) -> Vec<Row> {
    let (mut checker, mut rows) = (Checker::new(model.clone()), Vec::<Row>::new());
    for (check, info) in model.checks().iter().enumerate() {
        let report = checker.run(check, budget, watcher);
        let object = info.question.object();
        let index = rows.iter().position(|row| row.object == object).unwrap_or(rows.len());
        if index == rows.len() {
            rows.push(Row { object: object.to_owned(), ..Row::default() });
        }
        // The headline has the word only where the specification earns it.
        let earns_word = model.has_atomic_specification(check) && report.headline.ends_with(" linearizable");
        let row = &mut rows[index];
        let (column, text) = match &info.question {
            Question::Relates { relation, workload: Some(workload), .. } if earns_word => {
                let is_strong = *relation == Relation::Forward;
                (if is_strong { &mut row.strongly_linearizable } else { &mut row.linearizable }, workload.as_str())
            }
            Question::Client { .. } => {
                (&mut row.others, without_subject(&report.headline, &format!("With {object}, ")))
            }
            _ => (&mut row.others, without_subject(&report.headline, &format!("{object} "))),
        };
        column.push(Entry { check, verdict: report.verdict, value: report.value.clone(), text: text.into() });
    }
    for row in &mut rows {
        let with = |entries: &[Entry], verdict| entries.iter().find(|entry| entry.verdict == verdict).cloned();
        if row.linearizable.is_empty() {
            row.linearizable.extend(with(&row.strongly_linearizable, Verdict::Holds));
        }
        if row.strongly_linearizable.is_empty() {
            row.strongly_linearizable.extend(with(&row.linearizable, Verdict::Fails));
        }
        row.linearizable.dedup_by_key(|entry| entry.verdict);
        row.strongly_linearizable.dedup_by_key(|entry| entry.verdict);
        row.others.dedup_by(|one, other| one.text == other.text);
    }
    rows
}

fn without_subject<'a>(headline: &'a str, subject: &str) -> &'a str {
    headline.strip_prefix(subject).unwrap_or(headline)
}
