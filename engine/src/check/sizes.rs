//! Gives the sizes of a workload names, so that they can be raised as constants are.

use crate::base::diagnostic::Span;
use crate::compile::Model;
use crate::syntax::ast::{ExprKind, Repetition, Workload};

/// Replacements, in the order of the text, after which the check's workload has constants for its threads and rounds.
///
/// `None` if the check has no workload, if that has a size that is not a plain number, or if it has nothing to raise.
pub fn name_sizes(model: &Model, check: usize) -> Option<Vec<(Span, String)>> {
    let (file, name) = (model.file(), model.checks().get(check)?.question.workload()?);
    let workload =
        file.workloads.iter().find(|workload| workload.name.text == name).filter(|it| has_plain_sizes(it))?;
    let unused = |wanted: &str| {
        let names = (1..).map(|number| if number == 1 { wanted.to_owned() } else { format!("{wanted}{number}") });
        names.into_iter().find(|name| !model.source().contains(name.as_str())).unwrap_or_default()
    };
    let (threads, rounds) = (unused("THREADS"), unused("ROUNDS"));
    let (mut edits, mut constants) = (Vec::new(), String::new());
    // A lone `thread` may be the only one that is allowed its calls, such as a single writer.
    if let Some(count) = workload.groups.iter().rev().find_map(|group| group.count.as_ref()) {
        constants += &format!("const {threads} = {}\n", count.span.text(model.source()));
        edits.push((count.span, threads));
    }
    let is_finite =
        |items: &[crate::syntax::ast::WorkloadItem]| items.iter().all(|it| it.repetition != Repetition::Forever);
    let bodies: Vec<_> =
        workload.groups.iter().map(|it| &it.body[..]).filter(|it| !it.is_empty() && is_finite(it)).collect();
    let sole_count = |body: &[crate::syntax::ast::WorkloadItem]| match body {
        [only] => {
            if let Repetition::Times(count) = &only.repetition {
                Some(count.span)
            } else {
                None
            }
        }
        _ => None,
    };
    let counts: Option<Vec<Span>> = bodies.iter().map(|body| sole_count(body)).collect();
    let text = |span: &Span| span.text(model.source());
    match counts.filter(|counts| counts.iter().all(|count| text(count) == text(&counts[0]))) {
        _ if bodies.is_empty() => {}
        Some(counts) => {
            constants += &format!("const {rounds} = {}\n", text(&counts[0]));
            edits.extend(counts.into_iter().map(|count| (count, rounds.clone())));
        }
        None => {
            constants += &format!("const {rounds} = 1\n");
            let spans = bodies.iter().map(|body| body[0].span.to(body[body.len() - 1].span));
            edits.extend(spans.map(|span| (span, format!("{rounds} times {{ {} }}", text(&span)))));
        }
    }
    edits.push((Span { end: workload.span.start, ..workload.span }, constants));
    edits.sort();
    (edits.len() > 1).then_some(edits)
}

fn has_plain_sizes(workload: &Workload) -> bool {
    let times = workload.items().into_iter().filter_map(|item| match &item.repetition {
        Repetition::Times(count) => Some(count),
        _ => None,
    });
    times.chain(workload.groups.iter().flat_map(|group| &group.count)).all(|size| matches!(size.kind, ExprKind::Int(_)))
}
