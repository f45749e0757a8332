//! Marks an answer that is code. Only the one object, and what is new beside it, is taken from the answer.

use super::outline::{self, Piece, blanked, declarations, is_within, reached, words};
use super::{Exercise, Flaw, Kind, Marked, Marking, Outcome, first_error, rules, stuck};
use crate::base::budget::{Budget, Watcher};
use crate::base::diagnostic::Span;
use crate::base::question::Question;
use crate::check::Checker;
use crate::check::report::Verdict;
use crate::compile::Model;
use crate::explain::words::history_in_words;
use crate::syntax::ast::{Claim, Object, Property, SourceFile};
use crate::syntax::parse;
use std::collections::BTreeSet;

pub(super) struct Assignment<'a> {
    pub exercise: &'a Exercise,
    pub model: &'a Model,
    pub object: &'a Object,
    /// The model without the object.
    fixed: String,
}

/// What counts of an answer.
pub(super) struct Submission<'a> {
    pub text: &'a str,
    pub object: &'a Object,
    /// The object, and the new ones.
    pub objects: Vec<&'a Object>,
    /// Those, and the new constants, in order.
    pub spans: Vec<Span>,
}

/// Whether `text` names the object, directly or through other declarations.
fn involves(model: &Model, text: &str, object: &str) -> bool {
    reached(text, model.source(), &declarations(model.file())).iter().any(|piece| piece.name == object)
}

impl<'a> Assignment<'a> {
    pub fn new(exercise: &'a Exercise, model: &'a Model) -> Result<Assignment<'a>, Flaw> {
        let sides = || {
            model.file().checks.iter().filter_map(|check| match &check.claim {
                Claim::Orders { left, right, .. }
                | Claim::Relates { left, right, .. }
                | Claim::Sequential { left, right, .. } => Some((left, Some(right))),
                Claim::Has { object, property, .. } => {
                    let is_own_specification =
                        matches!(property, Property::Linearizable | Property::StronglyLinearizable);
                    Some((object, is_own_specification.then_some(object)))
                }
                Claim::Client { .. } => None,
            })
        };
        let first = sides().next().and_then(|(left, _)| left.factors.first()).map(|factor| &factor.name.text);
        let name = exercise.object.as_ref().or(first).map_or("", String::as_str);
        let object = model.file().objects.iter().find(|object| object.name.text == name);
        let object = object.ok_or_else(|| Flaw(format!("the model has no object `{name}`")))?;
        let names_it = |span: Span| involves(model, span.text(model.source()), name);
        // Marks change nothing that `atomic(A)` does.
        if exercise.kind == Kind::Mend && sides().filter_map(|(_, right)| right).any(|right| names_it(right.span)) {
            return Err(Flaw(format!("`{name}` is part of a specification, which no answer may change")));
        }
        if !sides().next().is_some_and(|(left, _)| names_it(left.span)) {
            return Err(Flaw(format!("the first check does not use `{name}`")));
        }
        Ok(Assignment { exercise, model, object, fixed: blanked(model.source(), |at| !is_within(&[object.span], at)) })
    }

    pub fn mark(&self, answer: &str, budget: &Budget, watcher: Watcher) -> Marked {
        let (file, faults) = parse(answer);
        if let Some(error) = first_error(answer, &faults) {
            return Err(Marking::failed(format!("The answer has an error: {error}.")));
        }
        let submission = self.submission(answer, &file)?;
        let marked = self.judge(&submission, budget, watcher);
        Ok(marked.unwrap_or_else(|early| early).and(self.ignored_changes(&submission, &file)))
    }

    fn submission<'s>(&self, text: &'s str, file: &'s SourceFile) -> Marked<Submission<'s>> {
        // A name that the exercise uses in any way could change what its own code means.
        let taken: BTreeSet<String> = words(&self.fixed).into_iter().collect();
        let name = &self.object.name.text;
        let objects: Vec<_> =
            file.objects.iter().filter(|one| one.name.text == *name || !taken.contains(&one.name.text)).collect();
        let object = objects.iter().find(|one| one.name.text == *name);
        let object = *object.ok_or_else(|| Marking::failed(format!("The answer has no object `{name}`.")))?;
        let constants = file.constants.iter().filter(|constant| !taken.contains(&constant.name.text));
        let mut spans: Vec<_> = objects.iter().map(|one| one.span).chain(constants.map(|one| one.span)).collect();
        spans.sort_unstable();
        Ok(Submission { text, object, objects, spans })
    }

    /// The exercise's model with `spans` of `text` in place of the object. They keep their lines.
    fn combine(&self, text: &str, spans: &[Span]) -> Marked<Model> {
        let combined = format!("{}\n{}", blanked(text, |at| is_within(spans, at)), self.fixed);
        Model::compile(&combined, &[]).map_err(|faults| {
            let error = first_error(text, &faults).unwrap_or_default();
            Marking::failed(format!("The answer does not fit the rest of the exercise: {error}."))
        })
    }

    fn judge(&self, submission: &Submission, budget: &Budget, watcher: Watcher) -> Marked {
        let model = if self.exercise.kind == Kind::Marks {
            self.require_same_code(submission)?;
            self.combine(submission.text, &[submission.object.span])?
        } else {
            rules::enforce(self, submission)?;
            self.combine(submission.text, &submission.spans)?
        };
        let (mut checker, mut headlines) = (Checker::new(model.clone()), Vec::new());
        for (index, check) in model.checks().iter().enumerate() {
            let report = checker.run(index, budget, watcher);
            let headline = format!("{}.", report.headline);
            if report.verdict == Verdict::Unknown {
                let outcome = if report.exhausted.is_some() { Outcome::Unknown } else { Outcome::Failed };
                return Err(Marking::new(outcome, headline).and(report.notes));
            }
            if let Some(error) = report.error {
                let cause = first_error(submission.text, &[error]).unwrap_or_default();
                return Err(Marking::failed(format!("{}: {cause}.", report.headline)));
            }
            if !report.meets(check.expect.as_deref()).unwrap_or(report.verdict != Verdict::Fails) {
                let wanted = check.expect.as_ref().map_or(String::new(), |expect| format!(" expect {expect}"));
                return Err(Marking::failed(headline).and([format!("The exercise asks for `{}{wanted}`.", check.text)]));
            }
            headlines.push(headline);
        }
        for (index, check) in model.checks().iter().enumerate().filter(|_| self.exercise.kind == Kind::Mend) {
            if let Question::Relates { left, right, workload: Some(_), .. } = &check.question
                && involves(&model, left, &self.object.name.text)
                && let Some(history) = stuck::history(&model, index, budget, watcher)?
            {
                return Err(Marking::failed(format!("`{left}` can get stuck, where `{right}` would answer."))
                    .and([format!("After {}, no pending operation can ever return.", history_in_words(&history))]));
            }
        }
        headlines.dedup();
        Ok(Marking::new(Outcome::Passed, headlines.join(" ")))
    }

    fn require_same_code(&self, submission: &Submission) -> Marked<()> {
        // A line end can change what the same words mean, so each statement is compared too.
        let unmarked = |text: &str, object: &Object| -> Vec<_> {
            let marks = outline::marks(object);
            let text = blanked(text, |at| !is_within(&marks, at));
            let parts = outline::statements(object).into_iter().map(|statement| statement.span).chain([object.span]);
            parts.map(|span| words(span.text(&text))).filter(|words| !words.is_empty()).collect()
        };
        if unmarked(submission.text, submission.object) == unmarked(self.model.source(), self.object) {
            return Ok(());
        }
        let name = &self.object.name.text;
        Err(Marking::failed(format!("The code of `{name}` was changed. Only `linearize` may be added or removed.")))
    }

    fn ignored_changes(&self, submission: &Submission, file: &SourceFile) -> Option<String> {
        let spell = |piece: &Piece, text| words(piece.span.text(text));
        let ours: BTreeSet<_> =
            declarations(self.model.file()).iter().map(|piece| spell(piece, self.model.source())).collect();
        let taken: BTreeSet<String> = words(&self.fixed).into_iter().collect();
        let is_ignored = |piece: &&Piece| taken.contains(piece.name) && !is_within(&submission.spans, piece.span.start);
        let theirs = declarations(file);
        let changed = theirs.iter().filter(is_ignored).find(|piece| !ours.contains(&spell(piece, submission.text)))?;
        Some(format!("The change to `{}` does not count: marking uses the exercise's own.", changed.name))
    }
}
