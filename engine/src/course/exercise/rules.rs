//! What a mended object may not do, since it would be right by decree and not by its algorithm.

use super::code::{Assignment, Submission};
use super::outline::{Piece, reached, statements, words};
use super::{Marked, Marking};
use crate::base::diagnostic::{LineIndex, Span};
use crate::syntax::ast::{Name, Object, ObjectExpr, StatementKind};
use crate::syntax::builtins;
use crate::syntax::lexer::lex;
use crate::syntax::spelling::word;

pub(super) fn enforce(assignment: &Assignment, submission: &Submission) -> Marked<()> {
    let breach = (declared_atomic(assignment, submission))
        .or_else(|| new_indivisible_step(assignment, submission))
        .or_else(|| borrowed_object(assignment, submission))
        .or_else(|| forbidden_word(assignment, submission))
        .or_else(|| changed_client(assignment, submission));
    breach.map_or(Ok(()), |(span, rule)| {
        Err(Marking::failed(format!("Line {} {rule}.", LineIndex::new(submission.text).line(span.start))))
    })
}

/// A place, and what it does.
type Breach = Option<(Span, String)>;

fn declared_atomic(assignment: &Assignment, submission: &Submission) -> Breach {
    let was_atomic = |object: &Object| assignment.object.atomic && object.name.text == assignment.object.name.text;
    let object = submission.objects.iter().find(|object| object.atomic && !was_atomic(object))?;
    Some((object.span, format!("declares `{}` atomic, which only a specification may be", object.name.text)))
}

/// Each `atomic` block and `await`, with its words and those of the routines that it calls.
fn indivisible_steps<'a>(text: &'a str, objects: &'a [&Object]) -> impl Iterator<Item = (Span, Vec<String>)> + 'a {
    let routines = objects.iter().flat_map(|object| &object.members.routines);
    let routines: Vec<_> = routines.map(|routine| Piece::new(&routine.name, routine.span)).collect();
    let steps = (objects.iter().flat_map(|object| statements(object)))
        .filter(|statement| matches!(statement.kind, StatementKind::Atomic(_) | StatementKind::Await(_)));
    steps.map(move |step| {
        let called = reached(step.span.text(text), text, &routines).into_iter().map(|routine| routine.span);
        (step.span, [step.span].into_iter().chain(called).flat_map(|span| words(span.text(text))).collect())
    })
}

/// An `await` evaluates its whole condition at once, so it is as strong as `atomic`.
fn new_indivisible_step(assignment: &Assignment, submission: &Submission) -> Breach {
    let given: Vec<_> = indivisible_steps(assignment.model.source(), &[assignment.object]).map(|step| step.1).collect();
    let (span, words) =
        indivisible_steps(submission.text, &submission.objects).find(|step| !given.contains(&step.1))?;
    let advice = if words.first()? == "atomic" { "" } else { "; to wait, spin in a `while` loop" };
    Some((span, format!("has a new `{}`, which could do any amount of work in one step{advice}", words.first()?)))
}

fn used_objects(object: &Object) -> Vec<&Name> {
    let mut pending: Vec<&ObjectExpr> = object.members.uses.iter().map(|instance| &instance.object).collect();
    let mut names = Vec::new();
    while let Some(expression) = pending.pop() {
        names.extend(expression.factors.iter().map(|factor| &factor.name));
        pending.extend(expression.factors.iter().flat_map(|factor| &factor.arguments));
    }
    names
}

/// The specification is among the exercise's objects, and would make a perfect base object.
fn borrowed_object(assignment: &Assignment, submission: &Submission) -> Breach {
    let given = used_objects(assignment.object);
    let is_borrowed = |name: &&Name| {
        assignment.model.file().objects.iter().any(|object| object.name.text == name.text)
            && given.iter().all(|given| given.text != name.text)
    };
    let name = submission.objects.iter().flat_map(|object| used_objects(object)).find(is_borrowed)?;
    Some((name.span, format!("uses `{}`, which the exercise does not offer as a base object", name.text)))
}

fn forbidden_word(assignment: &Assignment, submission: &Submission) -> Breach {
    let tokens = lex(submission.text).tokens.into_iter();
    let mut counted = tokens.filter(|token| super::outline::is_within(&submission.spans, token.span.start));
    counted.find_map(|token| {
        let written = word(token.span.text(submission.text));
        let is_forbidden = assignment.exercise.forbidden.iter().any(|forbidden| *forbidden == written);
        is_forbidden.then(|| (token.span, format!("uses `{written}`, which this exercise forbids")))
    })
}

/// A client calls its object's methods and the built-in functions alike, so a method can take the place of `flip`.
fn changed_client(assignment: &Assignment, submission: &Submission) -> Breach {
    let (file, source) = (assignment.model.file(), assignment.model.source());
    let used: Vec<String> = file.clients.iter().flat_map(|client| words(client.span.text(source))).collect();
    let contested = used.iter().filter(|word| builtins::find(word).is_some());
    let method = |object: &Object, name: &str| {
        let found = object.members.routines.iter().find(|routine| routine.is_method && routine.name.text == name);
        found.map(|method| (method.name.span, method.parameters.len()))
    };
    contested.into_iter().find_map(|name| match (method(assignment.object, name), method(submission.object, name)) {
        (None, Some((span, _))) => {
            Some((span, format!("declares a method `{name}`, which would hide the built-in `{name}` from the client")))
        }
        (Some((_, given)), theirs) if theirs.is_none_or(|(_, parameters)| parameters != given) => {
            let span = theirs.map_or(submission.object.span, |(span, _)| span);
            Some((span, format!("does not keep the method `{name}` as the client calls it")))
        }
        _ => None,
    })
}
