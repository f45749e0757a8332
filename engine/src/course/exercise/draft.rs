//! Makes an exercise of one check of any model.

use super::outline::{self, declarations, reached};
use super::{Exercise, Flaw, Kind};
use crate::base::diagnostic::Span;
use crate::base::question::{CheckInfo, Criterion, Query, Question, Relation};
use crate::compile::Model;

/// It keeps only the declarations that the check needs, since the others often hold the solution.
/// [`Exercise::review`] tells whether the result is worth setting.
pub fn draft(model: &Model, check: usize, kind: Kind) -> Result<Exercise, Flaw> {
    if kind == Kind::Marks && !model.has_atomic_specification(check) {
        return Err(Flaw("linearization points need an atomic specification".into()));
    }
    let written = model.claim(check).unwrap_or_default();
    let check = model.checks().get(check).filter(|check| kind.suits(&check.question));
    let check = check.ok_or_else(|| Flaw(format!("this check makes no `{}` exercise", kind.name())))?;
    let (claim, task) = claim_and_task(&CheckInfo { text: written, ..check.clone() }, kind);
    let first_name = outline::words(&claim).into_iter().next().unwrap_or_default();
    let object = model.file().objects.iter().find(|object| object.name.text == first_name);
    let marks = object.filter(|_| kind == Kind::Marks).map(outline::marks).unwrap_or_default();
    let kept = reached(&claim, model.source(), &declarations(model.file()));
    let text: String = kept.iter().map(|piece| excerpt(model.source(), piece.span, &marks) + "\n\n").collect();
    Ok(Exercise {
        title: format!("{}: {first_name}", kind.title()),
        kind,
        task: vec![task],
        hints: Vec::new(),
        moral: Vec::new(),
        object: None,
        forbidden: Vec::new(),
        model: format!("{text}check {claim}\n"),
    })
}

fn claim_and_task(check: &CheckInfo, kind: Kind) -> (String, String) {
    let (left, relation, right, workload) = match &check.question {
        Question::Relates { left, relation, right, workload } => (left, *relation, right, workload),
        Question::Client { query, formula, .. } => {
            let aim = match query {
                Query::MaxProb => format!("the chance that `{formula}` is as high as it can be"),
                Query::MinProb => format!("the chance that `{formula}` is as low as it can be"),
                Query::MaxMean => format!("the mean of `{formula}` is as high as it can be"),
                Query::MinMean => format!("the mean of `{formula}` is as low as it can be"),
                Query::Satisfies => format!("`{formula}` is false"),
            };
            return (check.text.clone(), format!("Schedule the threads so that {aim}."));
        }
        Question::Histories { left, criterion, right, .. } => {
            let how = match criterion {
                Criterion::Sequential => format!("Slide the bars of `{left}` along their lanes into an order"),
                _ => format!("Place a point inside each bar of `{left}`, in an order"),
            };
            return (check.text.clone(), format!("{how} that `{right}` allows, or say that there is none."));
        }
        question => return (check.text.clone(), crate::explain::loops::aim(question)),
    };
    let (asked, task) = match (kind, relation) {
        (Kind::Schedule, _) => (Relation::Trace, format!("Make `{left}` do something that `{right}` cannot.")),
        (Kind::Marks, _) => {
            (Relation::Marks, format!("Write `linearize` where each operation of `{left}` takes effect."))
        }
        (Kind::Simulation, Relation::Backward) => {
            (Relation::Backward, format!("Give a backward simulation from `{left}` to `{right}`."))
        }
        (Kind::Simulation, _) => (Relation::Forward, format!("Give a forward simulation from `{left}` to `{right}`.")),
        (Kind::Mend | Kind::Points, _) => {
            return (check.text.clone(), format!("Change `{left}` so that `{}`.", check.text));
        }
    };
    let under = workload.as_ref().map(|workload| format!(" under {workload}")).unwrap_or_default();
    (format!("{left} {} {right}{under}", asked.words()), task)
}

/// A declaration with the comment lines just above it, and without the statements at `cuts`.
fn excerpt(source: &str, span: Span, cuts: &[Span]) -> String {
    let before = source.get(..span.start as usize).unwrap_or_default();
    let comments = before.split_inclusive('\n').rev().take_while(|line| line.starts_with("//"));
    // A comment such as `// Title:` would be read as a part of the exercise's header.
    let mut comments: Vec<&str> = comments.filter(|line| super::format::field_of(line).is_none()).collect();
    comments.reverse();
    let (mut from, mut text) = (before.len(), comments.concat());
    for cut in cuts.iter().filter(|cut| span.start <= cut.start && cut.end <= span.end) {
        // Neither a gap nor a semicolon may give the place away.
        text.push_str(Span::new(from, cut.start as usize).text(source).trim_end());
        let rest = Span::new(cut.end as usize, span.end as usize).text(source);
        match rest.trim_start_matches(' ').strip_prefix(';') {
            Some(after) if text.ends_with(['{', ';']) => from = span.end as usize - after.len(),
            _ => {
                from = cut.end as usize;
                text.truncate(text.trim_end_matches(';').len());
            }
        }
    }
    text + Span::new(from, span.end as usize).text(source)
}
