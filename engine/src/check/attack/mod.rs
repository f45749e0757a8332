//! From a failure to an attack: a client with which the two objects give different probabilities (the paper, section 5).
//!
//! The client makes the calls of a history tree, and flips a coin at each fork. With the implementation, a scheduler
//! can follow whichever future the coin picks. With the specification it would have to allow the whole tree.

mod fork;
mod general;

use crate::base::budget::{Budget, Watcher};
use crate::base::moves::Side;
use crate::base::question::{Question, Relation};
use crate::check::checker::Checker;
use crate::check::report::{Report, Verdict};
use crate::compile::Model;

/// Why there is no attack.
#[derive(Clone, Debug, PartialEq)]
pub enum NoAttack {
    /// The model has no check at that position.
    NoSuchCheck {
        /// How many checks it has.
        checks: usize,
    },
    /// The check is not `refines`, `strongly refines` or `progressively refines`.
    OtherKind,
    /// The check compares drawn systems, which no client can call.
    Drawn,
    /// The check does not fail; this is its result.
    DoesNotFail(Box<Report>),
    /// The check fails only because the implementation can spin.
    Spins,
    /// The objects have a method `flip` that hides the coin.
    FlipIsHidden,
    /// The implementation flips, which the check leaves to the scheduler and a client would leave to chance.
    Flips,
}

impl std::fmt::Display for NoAttack {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            NoAttack::NoSuchCheck { checks } => {
                write!(out, "there is no such check: the model has {checks}, counted from 1")
            }
            NoAttack::OtherKind => {
                out.write_str("an attack is built from a failed `refines` or `strongly refines` check")
            }
            NoAttack::Drawn => out.write_str("an attack is a client that calls methods, and drawn systems have none"),
            NoAttack::DoesNotFail(report) => {
                write!(out, "an attack is built from a failure, and the result here is: {}", report.headline)
            }
            NoAttack::Spins => out
                .write_str("this check fails by spinning, which no `max prob` shows: try `min prob true` on a client"),
            NoAttack::Flips => {
                out.write_str("the object flips, so under a client no scheduler could follow this failure for certain")
            }
            NoAttack::FlipIsHidden => {
                out.write_str("the objects' method `flip` hides the client's coin: rename the method")
            }
        }
    }
}

impl std::error::Error for NoAttack {}

/// A client's declarations, and the event whose probability tells the objects apart.
struct Client {
    variables: String,
    /// The statements of each thread.
    threads: Vec<Vec<String>>,
    event: String,
}

impl Client {
    /// Thread 0 makes the `first` calls, while the others wait.
    fn body(&self, first: &[String]) -> String {
        let opening = |thread: usize| match thread {
            _ if first.is_empty() => Vec::new(),
            0 => [first, &["ready = true".to_owned()]].concat(),
            _ => vec!["await ready".to_owned()],
        };
        let threads =
            self.threads.iter().enumerate().map(|(thread, own)| thread_text(&[&opening(thread), &own[..]].concat()));
        let ready = if first.is_empty() { "" } else { "  shared ready = false\n" };
        format!("{ready}{}{}", self.variables, threads.collect::<String>())
    }
}

impl Checker {
    /// A model with the objects of this one, a client, and two `max prob` checks: 1 with the left object, less with the right.
    pub fn attack(&mut self, index: usize, budget: &Budget, watcher: Watcher) -> Result<String, NoAttack> {
        let model = self.model().clone();
        let info = model.checks().get(index).ok_or(NoAttack::NoSuchCheck { checks: model.checks().len() })?;
        let (left, right) = match &info.question {
            Question::Relates { workload: None, .. } => return Err(NoAttack::Drawn),
            Question::Relates {
                left,
                right,
                relation: Relation::Trace | Relation::Forward | Relation::Progressive,
                ..
            } => (left, right),
            _ => return Err(NoAttack::OtherKind),
        };
        let (report, tree) = self.decide(index, None, budget, watcher);
        let mut tree =
            tree.filter(|_| report.verdict == Verdict::Fails).ok_or_else(|| NoAttack::DoesNotFail(Box::new(report)))?;
        if tree.branches.iter().any(|branch| branch.action.is_none()) {
            tree = self.decide(index, Some(Relation::Forward), budget, watcher).1.ok_or(NoAttack::Spins)?;
        }
        let hides_flip = |routine: &crate::syntax::ast::Routine| {
            routine.is_method && routine.name.text == "flip" && routine.parameters.len() == 1
        };
        if model.file().objects.iter().flat_map(|object| &object.members.routines).any(hides_flip) {
            return Err(NoAttack::FlipIsHidden);
        }
        let subject = model.check(index).and_then(|check| check.claim.operand(Side::Left));
        if subject.iter().flat_map(|operand| operand.subject()).any(|subject| subject.program.flips) {
            return Err(NoAttack::Flips);
        }
        let first = subject.iter().flat_map(|operand| operand.subject()).flat_map(|subject| subject.first.iter());
        let first: Vec<String> = first.map(|(call, _)| self.values().print_call(*call)).collect();
        let client = fork::client(&tree, self.values()).unwrap_or_else(|| general::client(&tree, self.values()));
        let (body, event) = (client.body(&first), &client.event);
        Ok(format!(
            "// With {left}, a scheduler can make this client's event certain. With {right}, none can.\n\n{}\
             client Attack {{\n{body}}}\n\n\
             check Attack with {left} max prob {event} expect 1\n\
             check Attack with {right} max prob {event}\n",
            declarations(&model)
        ))
    }
}

/// The model's constants, with their values as set, and its objects.
fn declarations(model: &Model) -> String {
    let mut text = String::new();
    for constant in &model.file().constants {
        text += &match model.overrides().iter().rfind(|(name, _)| *name == constant.name.text) {
            Some((name, value)) => format!("const {name} = {value}\n"),
            None => format!("{}\n", constant.span.text(model.source())),
        };
    }
    text += if text.is_empty() { "" } else { "\n" };
    model.file().objects.iter().for_each(|object| text += &format!("{}\n\n", object.span.text(model.source())));
    text
}

/// `thread { … }` with one statement on each line, or all on one if they are short.
fn thread_text(statements: &[String]) -> String {
    const LONGEST_LINE: usize = 80;
    let line = statements.join("; ");
    match line.len() {
        0 => "  thread { }\n".to_owned(),
        ..LONGEST_LINE if !line.contains('\n') => format!("  thread {{ {line} }}\n"),
        _ => format!("  thread {{\n{}  }}\n", indented(statements, 4)),
    }
}

fn indented(statements: &[String], columns: usize) -> String {
    statements.iter().flat_map(|statement| statement.lines()).map(|line| format!("{:columns$}{line}\n", "")).collect()
}

/// One more than the highest thread that acts. Threads keep their numbers, since the objects may use `me`.
fn thread_count(tree: &crate::check::refine::Tree) -> usize {
    tree.branches.iter().filter_map(|branch| branch.action?.thread()).max().map_or(0, |last| usize::from(last) + 1)
}
