//! A trace or a fork, written down as a `history`.

use super::words::returned_value;
use crate::base::moves::Side;
use crate::base::question::{Criterion, Question, Relation};
use crate::check::evidence::{Branch, Evidence};
use crate::check::report::Report;
use crate::check::run::Run;
use crate::compile::Model;
use crate::syntax::lexer::lex;

/// Equal futures are stored once, so a tree can be far larger written out.
const MOST_EVENTS: usize = 10_000;

/// Whether [`as_history`] gives anything for this kind of evidence.
pub fn has_history(question: &Question, evidence: &Evidence) -> bool {
    question.workload().is_some()
        && match evidence {
            Evidence::MissingTrace(_) | Evidence::History(_) => true,
            Evidence::Tree(tree) => tree.branches.iter().all(|branch| branch.action.is_some()),
            _ => false,
        }
}

/// The failure of a check between objects as a `history`, with a check of its own that fails too. Its name is new to
/// the model. `None` if the evidence is no trace or fork, or is too large.
pub fn as_history(model: &Model, check: usize, report: &Report) -> Option<String> {
    let info = model.checks().get(check).filter(|info| has_history(&info.question, &report.evidence))?;
    let (criterion, right) = match &info.question {
        Question::Relates { relation: Relation::Trace, right, .. } => (Criterion::Linearizable, right),
        Question::Relates { right, .. } => (Criterion::Strong, right),
        Question::Histories { criterion, right, .. } => (*criterion, right),
        _ => return None,
    };
    let (operand, values) = (model.check(check)?.claim.operand(Side::Left)?, model.values());
    let mut lines: Vec<String> = operand
        .subject()?
        .first
        .iter()
        .map(|(call, _)| format!("  T0 calls {}; T0 returns", values.print_call(*call)))
        .collect();
    match &report.evidence {
        Evidence::MissingTrace(missing) => missing.trace.iter().try_for_each(|action| event(action, 1, &mut lines))?,
        Evidence::Tree(tree) => futures(&tree.branches, &tree.roots, 1, &mut lines)?,
        Evidence::History(judgement) => {
            let steps = Run::new(model, check, Side::Left).ok()?.replay(&judgement.moves);
            steps.iter().filter_map(|step| step.action.as_ref()).try_for_each(|action| event(action, 1, &mut lines))?;
        }
        _ => return None,
    }
    let words = lex(model.source()).tokens;
    let is_new = |name: &String| words.iter().all(|token| token.span.text(model.source()) != name);
    let name =
        (1..).map(|number| if number == 1 { "Witness".to_owned() } else { format!("Witness{number}") }).find(is_new)?;
    Some(format!(
        "history {name} {{\n{}\n}}\n\ncheck {name} {} {right} expect fails\n",
        lines.join("\n"),
        criterion.words()
    ))
}

/// A return that follows its own call shares that line.
fn event(action: &str, depth: usize, lines: &mut Vec<String>) -> Option<()> {
    let (thread, call) = action.split_once('(')?.1.strip_suffix(')')?.split_once(',')?;
    let start = format!("{}T{thread} ", "  ".repeat(depth));
    match (
        returned_value(action),
        lines.last_mut().filter(|line| line.starts_with(&format!("{start}calls")) && line.ends_with(')')),
    ) {
        (Some(result), Some(line)) => *line += &format!("; T{thread} returns {result}"),
        (Some(result), None) => lines.push(format!("{start}returns {result}")),
        (None, _) => {
            let (method, arguments) = call.split_once(',').unwrap_or((call, ""));
            lines.push(format!("{start}calls {method}({arguments})"));
        }
    }
    (lines.len() <= MOST_EVENTS).then_some(())
}

fn futures<'b>(branches: &'b [Branch], mut next: &'b [u32], depth: usize, lines: &mut Vec<String>) -> Option<()> {
    while let [only] = next {
        let branch = branches.get(*only as usize)?;
        event(branch.action.as_ref()?, depth, lines)?;
        next = &branch.then;
    }
    let margin = "  ".repeat(Some(depth).filter(|depth| *depth < crate::base::limits::MAX_NESTING / 2)?);
    for (rank, future) in next.iter().enumerate() {
        lines.push(format!("{margin}{}", if rank == 0 { "either {" } else { "} or {" }));
        futures(branches, std::slice::from_ref(future), depth + 1, lines)?;
    }
    lines.extend((!next.is_empty()).then(|| format!("{margin}}}")));
    Some(())
}
