//! Answers that are relations between two drawn systems: pairs such as `(idle, s0)`, the left system's state first.

use super::{Exercise, Flaw, Marked, Marking, Outcome};
use crate::base::diagnostic::LineIndex;
use crate::base::question::Relation;
use crate::compile::Model;
use crate::edit::drawing::{Arrow, Drawing};
use crate::syntax::ast::{Claim, ObjectExpr, SourceFile};
use crate::syntax::lexer::lex;
use crate::syntax::spelling::{excerpt, unquote, word};
use crate::syntax::token::{Kind, Token};
use crate::syntax::{parse, spell};
use std::collections::BTreeSet;

/// Of each system. More would not fit a table of pairs.
const MOST_STATES: usize = 24;
const MOST_ARROWS: usize = 200;

/// The text of an answer that relates these states, the left system's first in each pair.
pub fn write(pairs: &[(String, String)]) -> String {
    pairs.iter().map(|(left, right)| format!("({}, {})\n", spell(left), spell(right))).collect()
}

/// The pairs of an answer, or why it is none. Commas between pairs and braces around them are allowed.
pub fn read(answer: &str) -> Result<Vec<(String, String)>, Marking> {
    let name = |token: &Token| match token.kind {
        Kind::Text => Some(unquote(token.span.text(answer), drop)),
        Kind::Name | Kind::Reserved | Kind::Number => Some(word(token.span.text(answer)).into_owned()),
        _ => None,
    };
    let pair = |tokens: &[Token]| {
        let [open, left, comma, right, close, ..] = tokens else { return None };
        let is_pair = [open.kind, comma.kind, close.kind] == [Kind::OpenParen, Kind::Comma, Kind::CloseParen];
        name(left).zip(name(right)).filter(|_| is_pair)
    };
    let (tokens, mut pairs) = (lex(answer).tokens, Vec::new());
    let mut rest = &tokens[..];
    while let Some(first) = rest.first() {
        let length = match (first.kind, pair(rest)) {
            (Kind::Comma | Kind::Semicolon | Kind::OpenBrace | Kind::CloseBrace | Kind::End, _) => 1,
            (_, Some(pair)) => {
                pairs.push(pair);
                ["(", "left", ",", "right", ")"].len()
            }
            (_, None) => {
                let line = LineIndex::new(answer).line(first.span.start);
                return Err(Marking::failed(format!("Line {line} is no pair such as `(idle, s0)`.")));
            }
        };
        rest = &rest[length..];
    }
    Ok(pairs)
}

/// The two systems of the first check, and its relation.
fn systems(file: &SourceFile) -> Result<([Drawing; 2], Relation), Flaw> {
    let drawing = |side: &ObjectExpr| {
        let name = &side.factors.first()?.name.text;
        file.systems.iter().find(|drawn| drawn.name.text == *name).map(Drawing::new)
    };
    let found = file.checks.first().and_then(|check| match &check.claim {
        Claim::Relates { left, relation, right, .. } => Some(([drawing(left)?, drawing(right)?], *relation)),
        _ => None,
    });
    let found = found.ok_or_else(|| Flaw("the first check does not compare two drawn systems".into()))?;
    if found.0.iter().any(|drawing| drawing.states.len() > MOST_STATES || drawing.arrows.len() > MOST_ARROWS) {
        return Err(Flaw(format!("each system may have at most {MOST_STATES} states and {MOST_ARROWS} arrows")));
    }
    Ok(found)
}

impl Exercise {
    /// The systems whose states an answer pairs.
    pub fn drawings(&self) -> Result<[Drawing; 2], Flaw> {
        Ok(systems(&parse(&self.model).0)?.0)
    }
}

/// The states that `states` lead to by any number of the arrows that `is_taken`.
fn closure(drawing: &Drawing, mut states: BTreeSet<usize>, is_taken: fn(&Arrow) -> bool) -> BTreeSet<usize> {
    let leaves = |arrow: &Arrow, states: &BTreeSet<_>| states.contains(&arrow.from) && !states.contains(&arrow.to);
    while let Some(arrow) = drawing.arrows.iter().find(|arrow| is_taken(arrow) && leaves(arrow, &states)) {
        states.insert(arrow.to);
    }
    states
}

pub(super) struct Puzzle {
    left: Drawing,
    right: Drawing,
    is_backward: bool,
    reachable: BTreeSet<usize>,
}

type Pairs = BTreeSet<(usize, usize)>;

impl Puzzle {
    pub fn new(model: &Model) -> Result<Puzzle, Flaw> {
        let ([left, right], relation) = systems(model.file())?;
        let reachable = closure(&left, left.initial.into_iter().collect(), |_| true);
        Ok(Puzzle { left, right, is_backward: relation == Relation::Backward, reachable })
    }

    pub fn mark(&self, answer: &str) -> Marked {
        let index = |drawing: &Drawing, name: &str| {
            let missing = || Marking::failed(format!("`{}` has no state `{}`.", drawing.name, excerpt(name)));
            drawing.states.iter().position(|state| state.name == name).ok_or_else(missing)
        };
        let locate = |(left, right): &(String, String)| Ok((index(&self.left, left)?, index(&self.right, right)?));
        let mut pairs = read(answer)?.iter().map(locate).collect::<Marked<Pairs>>()?;
        pairs.retain(|(state, _)| self.reachable.contains(state));
        let start = (self.left.initial.unwrap_or(0), self.right.initial.unwrap_or(0));
        if !pairs.contains(&start) {
            return Err(Marking::failed(format!("The initial states, {}, must be a pair.", self.pair(start))));
        }
        let (gap, direction) = match self.is_backward {
            true => (self.backward_gap(&pairs, start), "backward"),
            false => (self.forward_gap(&pairs), "forward"),
        };
        let (left, right) = (&self.left.name, &self.right.name);
        let success = format!("These pairs are a {direction} simulation from `{left}` to `{right}`.");
        Ok(gap.map_or(Marking::new(Outcome::Passed, success), Marking::failed))
    }

    fn pair(&self, (state, partner): (usize, usize)) -> String {
        format!("`({}, {})`", self.left.states[state].name, self.right.states[partner].name)
    }

    fn step(&self, arrow: &Arrow) -> String {
        format!("`{} -{}-> {}`", self.left.states[arrow.from].name, arrow.label, self.left.states[arrow.to].name)
    }

    /// Where the right system gets from `partner` by steps that look like `arrow`.
    fn answers(&self, partner: usize, arrow: &Arrow) -> BTreeSet<usize> {
        let silently = |states| closure(&self.right, states, |step| step.hidden);
        let before = silently([partner].into());
        if arrow.hidden {
            return before;
        }
        let steps = self.right.arrows.iter().filter(|step| !step.hidden && step.label == arrow.label);
        silently(steps.filter(|step| before.contains(&step.from)).map(|step| step.to).collect())
    }

    fn forward_gap(&self, pairs: &Pairs) -> Option<String> {
        pairs.iter().find_map(|&(state, partner)| {
            self.left.arrows.iter().filter(|arrow| arrow.from == state).find_map(|arrow| {
                let answers = self.answers(partner, arrow);
                let lack = match answers.is_empty() {
                    true => "no answer at all".into(),
                    false => format!("no answer that ends in a partner of `{}`", self.left.states[arrow.to].name),
                };
                let gap =
                    format!("From the pair {}, the step {} has {lack}.", self.pair((state, partner)), self.step(arrow));
                answers.iter().all(|answer| !pairs.contains(&(arrow.to, *answer))).then_some(gap)
            })
        })
    }

    fn backward_gap(&self, pairs: &Pairs, start: (usize, usize)) -> Option<String> {
        let partners = |state: usize| pairs.range((state, 0)..=(state, usize::MAX)).map(|pair| pair.1);
        let name = |state: usize| &self.left.states[state].name;
        if partners(start.0).count() > 1 {
            return Some(format!(
                "The initial state `{}` may have only the other initial state as partner.",
                name(start.0)
            ));
        }
        if let Some(alone) = self.reachable.iter().find(|state| partners(**state).next().is_none()) {
            return Some(format!(
                "Every state of `{}` needs a partner, and `{}` has none.",
                self.left.name,
                name(*alone)
            ));
        }
        self.left.arrows.iter().filter(|arrow| self.reachable.contains(&arrow.from)).find_map(|arrow| {
            let explained: BTreeSet<_> = partners(arrow.from).flat_map(|before| self.answers(before, arrow)).collect();
            let partner = partners(arrow.to).find(|partner| !explained.contains(partner))?;
            Some(format!(
                "The step {} leads into the pair {}, but no partner of `{}` leads to `{}` in the same way.",
                self.step(arrow),
                self.pair((arrow.to, partner)),
                name(arrow.from),
                self.right.states[partner].name,
            ))
        })
    }
}
