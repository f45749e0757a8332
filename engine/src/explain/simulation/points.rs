//! The lines of code at which operations take effect.

use super::follower::Timing;
use crate::base::budget::Watcher;
use crate::base::diagnostic::Span;
use crate::base::moves::Side;
use crate::base::question::Relation;
use crate::check::players::{Point, Undecided};
use crate::compile::Model;
use crate::explain::game_sides::GameSides;
use crate::explain::words::{code, listed};
use serde::{Deserialize, Serialize};

/// The search for points may report its progress this often, which takes a few seconds.
const MOST_REPORTS: u32 = 3_000;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Points {
    pub sentence: String,
    pub lines: Vec<PointLine>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct PointLine {
    pub line: u32,
    /// The label of that line, or else its number.
    pub place: String,
    pub span: Span,
    pub sentence: String,
}

/// When the specification should move, and for an atomic one what to say of its points.
pub(super) fn find(
    model: &Model,
    sides: &mut GameSides,
    [is_simulated, check_holds]: [bool; 2],
    watcher: Watcher,
) -> Result<(Timing, Option<Points>), Undecided> {
    let told = |sentence: &str| Some(Points { sentence: sentence.to_owned(), lines: Vec::new() });
    if !sides.is_atomic {
        return Ok((if sides.game.start(Side::Left).is_drawn() { Timing::Never } else { Timing::Early }, None));
    }
    if sides.relation == Relation::Marks && check_holds {
        return Ok((Timing::AtMarks, told("Each operation takes effect at the step that its `linearize` marks.")));
    }
    if !is_simulated && sides.relation != Relation::Progressive {
        return Ok((Timing::Early, told("No fixed lines will do: they would make a forward simulation.")));
    }
    let mut reports = 0..MOST_REPORTS;
    let early = "Here an operation takes effect as soon as that is safe, which may be at another thread's step.";
    Ok(match sides.game.linearization_points(&mut |progress| reports.next().is_some() && watcher(progress)) {
        Ok(Some(points)) => {
            let sentence = "Inferred, and confirmed with `linearizes to` for this workload.".to_owned();
            let lines = points.chunk_by(|a, b| a.span == b.span).map(|same| line(model, same)).collect();
            (Timing::AtPoints(points), Some(Points { sentence, lines }))
        }
        Ok(None) => (Timing::Early, told(&format!("No fixed lines were found. {early}"))),
        Err(Undecided::Exhausted(_)) => {
            (Timing::Early, told(&format!("No fixed lines were found within the budget. {early}")))
        }
        Err(error) => return Err(error),
    })
}

/// The sentence for `points`, which are all one step.
fn line(model: &Model, points: &[Point]) -> PointLine {
    let Point { span, line, .. } = points[0];
    let distinct = |texts: std::collections::BTreeSet<String>, joint| listed(texts, joint);
    let text = span.text(model.source()).split_whitespace().collect::<Vec<_>>().join(" ");
    let methods: std::collections::BTreeSet<String> = points.iter().map(|point| code(&point.method)).collect();
    let verb = if methods.len() == 1 { "takes" } else { "take" };
    let sequel = |point: &Point| {
        point.next.map_or("it then returns".to_owned(), |next| format!("line {} comes next", model.place(next)))
    };
    let condition = match points.iter().all(|point| point.is_unconditional) {
        true => String::new(),
        false => format!(", if {}", distinct(points.iter().map(sequel).collect(), "or")),
    };
    let place = if points.iter().any(|point| point.method == text) { "its first step".to_owned() } else { code(&text) };
    PointLine {
        line,
        place: model.place(span),
        span,
        sentence: format!("{} {verb} effect at {place}{condition}.", distinct(methods, "and")),
    }
}
