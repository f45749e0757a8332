//! A part of one side's transition system, small enough to draw, in the user's own steps.

use crate::base::diagnostic::{Diagnostic, Span};
use crate::base::moves::{Move, Side};
use crate::check::run::{MoveError, Run, Snapshot, StateKey, Step, StepKind};
use crate::compile::Model;
use crate::machine::lts::{Explicit, Transition};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

pub const MOST_STATES: usize = 200;
pub const MOST_ARROWS: usize = 600;

/// Which part to unfold. The same extent gives the same numbers to the same states, and so does one that opens more.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Extent {
    /// The execution that leads to state 0 of the part.
    pub root: Vec<Move>,
    /// States are opened, nearest first, until there are this many.
    pub breadth: usize,
    /// The states that are opened after those.
    pub opened: Vec<u32>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Part {
    pub states: Vec<State>,
    pub arrows: Vec<Arrow>,
    /// Whether it has reached [`MOST_STATES`] or [`MOST_ARROWS`], so that no more can be opened.
    pub is_full: bool,
    /// Whether the extent names moves or states that this model does not have. Those were passed over.
    pub is_misfit: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct State {
    pub name: String,
    /// The shared memory, on one line.
    pub memory: String,
    /// Whether it has transitions that are not among the arrows.
    pub has_more: bool,
    /// The state and the move by which it was found.
    pub parent: Option<(u32, Move)>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Arrow {
    pub from: u32,
    pub to: u32,
    /// The action, or what a hidden step does.
    pub label: String,
    pub hidden: bool,
    pub span: Span,
}

impl Part {
    /// The moves from state 0 to `state`.
    pub fn path_to(&self, state: u32) -> Vec<Move> {
        let parent = |state: u32| self.states.get(state as usize)?.parent;
        let mut moves: Vec<Move> =
            std::iter::successors(parent(state), |(state, _)| parent(*state)).map(|(_, step)| step).collect();
        moves.reverse();
        moves
    }

    /// For the figures. Each arrow has a label of its own, so labels may repeat.
    pub fn to_explicit(&self) -> Explicit {
        Explicit {
            initial: 0,
            state_count: self.states.len() as u32,
            state_names: self.states.iter().map(|state| state.name.clone()).collect(),
            labels: self.arrows.iter().map(|arrow| arrow.label.clone()).collect(),
            hidden: self.arrows.iter().map(|arrow| arrow.hidden).collect(),
            transitions: self
                .arrows
                .iter()
                .zip(0..)
                .map(|(&Arrow { from, to, .. }, label)| Transition { from, label, to })
                .collect(),
        }
    }
}

/// Where some executions run through a part.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Traversal {
    /// For each arrow, its places in the executions, from 1.
    pub numbers: Vec<Vec<usize>>,
    /// Whether the part lacks any of their steps.
    pub is_partial: bool,
    /// An extent that has as many of their steps as fit.
    pub whole: Extent,
}

/// The error is that of the object's initialization.
pub fn unfold(model: &Model, check: usize, side: Side, extent: &Extent) -> Result<Part, Diagnostic> {
    Ok(Unfolding::new(Run::new(model, check, side)?, extent).part)
}

/// As [`unfold`], and with the way that `executions` take from the initial state.
pub fn unfold_along(
    model: &Model,
    check: usize,
    side: Side,
    extent: &Extent,
    executions: &[Vec<Move>],
) -> Result<(Part, Traversal), Diagnostic> {
    let start = Run::new(model, check, side)?;
    let (shown, mut whole) = (Unfolding::new(start.clone(), extent), Unfolding::new(start.clone(), &Extent::default()));
    let mut traversal = Traversal { numbers: vec![Vec::new(); shown.part.arrows.len()], ..Traversal::default() };
    for moves in executions {
        let mut run = start.clone();
        for (step, number) in moves.iter().zip(1..) {
            let key = Some(run.key());
            match shown.numbers.get(&key).and_then(|state| shown.arrows.get(&(*state, *step))) {
                Some(arrow) if traversal.numbers[*arrow].contains(&number) => {}
                Some(arrow) => traversal.numbers[*arrow].push(number),
                None => traversal.is_partial = true,
            }
            let unopened = whole.numbers.get(&key).copied().filter(|state| whole.runs[*state as usize].is_some());
            if let Some(state) = unopened.filter(|_| !whole.part.is_full) {
                whole.open(state as usize);
                traversal.whole.opened.push(state);
            }
            if run.take(*step).is_err() {
                break;
            }
        }
    }
    traversal.numbers.iter_mut().for_each(|numbers| numbers.sort_unstable());
    Ok((shown.part, traversal))
}

#[derive(Default)]
struct Unfolding {
    part: Part,
    /// For each state, its run until it is opened. The state that stands for a run-time error has none.
    runs: Vec<Option<Run>>,
    numbers: FxHashMap<Option<StateKey>, u32>,
    /// The arrow of each move from each state.
    arrows: FxHashMap<(u32, Move), usize>,
}

impl Unfolding {
    fn new(mut root: Run, extent: &Extent) -> Unfolding {
        let mut unfolding = Unfolding::default();
        unfolding.part.is_misfit = extent.root.iter().any(|step| root.take(*step).is_err());
        unfolding.number(Some(root), None);
        let mut next = 0;
        while next < unfolding.runs.len() && unfolding.runs.len() < extent.breadth {
            unfolding.open(next);
            next += 1;
        }
        extent.opened.iter().for_each(|state| unfolding.open(*state as usize));
        unfolding
    }

    fn number(&mut self, run: Option<Run>, parent: Option<(u32, Move)>) -> u32 {
        let fresh = self.runs.len() as u32;
        let number = *self.numbers.entry(run.as_ref().map(Run::key)).or_insert(fresh);
        if number == fresh {
            let snapshot = run.as_ref().map(Run::snapshot);
            let name = match &snapshot {
                Some(Snapshot { drawn_state: Some((_, name)), .. }) => name.clone(),
                Some(_) => fresh.to_string(),
                None => "error".into(),
            };
            let has_more = run.as_ref().is_some_and(|run| !run.options().is_empty());
            self.part.states.push(State {
                name,
                memory: snapshot.as_ref().map(memory).unwrap_or_default(),
                has_more,
                parent,
            });
            self.runs.push(run);
        }
        number
    }

    fn open(&mut self, state: usize) {
        self.part.is_misfit |= state >= self.runs.len();
        let Some(run) = self.runs.get_mut(state).and_then(Option::take) else { return };
        for option in run.options() {
            if self.part.is_full {
                return;
            }
            let mut after = run.clone();
            let after = match after.take(option.step) {
                Ok(_) => Some(after),
                Err(MoveError::Fault(_)) => None,
                Err(MoveError::NotEnabled) => continue,
            };
            let (from, to) = (state as u32, self.number(after, Some((state as u32, option.step))));
            self.arrows.insert((from, option.step), self.part.arrows.len());
            self.part.arrows.push(Arrow {
                from,
                to,
                label: label(&option),
                hidden: option.action.is_none(),
                span: option.span,
            });
            self.part.is_full = self.runs.len() >= MOST_STATES || self.part.arrows.len() >= MOST_ARROWS;
        }
        self.part.states[state].has_more = false;
    }
}

fn label(step: &Step) -> String {
    const LONGEST_CODE: usize = 24;
    match (&step.action, step.kind) {
        (Some(action), _) => action.clone(),
        (None, StepKind::Arrow) => step.text.clone(),
        (None, kind) => {
            let code: String = step.text.chars().take(LONGEST_CODE).collect();
            let cut = if code.len() < step.text.len() { "…" } else { "" };
            let result = step.result.as_ref().filter(|_| matches!(kind, StepKind::Flip | StepKind::Choose));
            format!(
                "T{} {code}{cut}{}",
                step.step.thread,
                result.map_or(String::new(), |result| format!(" → {result}"))
            )
        }
    }
}

fn memory(snapshot: &Snapshot) -> String {
    const MOST_CELLS: usize = 40;
    let variables = snapshot.regions.iter().flat_map(|region| &region.variables).flat_map(|variable| &variable.cells);
    let fields = snapshot.nodes.iter().flat_map(|node| &node.fields).map(|(_, cell)| cell);
    let mut cells = variables.chain(fields).map(|cell| format!("{} = {}", cell.name, cell.value.text));
    let shown: Vec<String> = cells.by_ref().take(MOST_CELLS).collect();
    shown.join(", ") + if cells.next().is_some() { ", …" } else { "" }
}

#[cfg(test)]
mod tests {
    use super::*;

    const ENDLESS: &str = "object C { shared n = 0; method inc() { assert faa(n, 1) != 1000 } }
        workload W { thread { forever inc() } }
        check C refines C under W";

    fn part(text: &str, extent: &Extent) -> Part {
        unfold(&Model::compile(text, &[]).unwrap(), 0, Side::Left, extent).unwrap()
    }

    #[test]
    fn a_small_system_is_whole_and_its_paths_meet() {
        let text = "lts A { init a; a -x-> b; a -tau-> c; c -y-> b }\ncheck A refines A";
        let whole = part(text, &Extent { breadth: 10, ..Extent::default() });
        let arrows: Vec<_> =
            whole.arrows.iter().map(|arrow| (arrow.from, &*arrow.label, arrow.to, arrow.hidden)).collect();
        assert_eq!(arrows, [(0, "x", 1, false), (0, "tau", 2, true), (2, "y", 1, false)]);
        assert!(whole.states.iter().all(|state| !state.has_more));
    }

    #[test]
    fn opening_a_state_adds_to_the_part_and_renumbers_nothing() {
        let small = part(ENDLESS, &Extent { breadth: 2, ..Extent::default() });
        let larger = part(ENDLESS, &Extent { breadth: 2, opened: vec![1], ..Extent::default() });
        assert!(small.states[1].has_more && !larger.states[1].has_more);
        assert_eq!((&larger.arrows[..1], &*larger.states[2].memory), (&small.arrows[..], "n = 1"));
        let rooted = part(ENDLESS, &Extent { root: larger.path_to(2), ..Extent::default() });
        assert_eq!(rooted.states[0].memory, "n = 1");
    }

    #[test]
    fn an_endless_system_stops_at_the_limit_whatever_is_asked() {
        let full = part(ENDLESS, &Extent { breadth: usize::MAX, opened: vec![199, 5000], ..Extent::default() });
        assert_eq!((full.states.len(), full.is_full, full.is_misfit), (MOST_STATES, true, true));
        assert!(full.states[199].has_more);
    }

    #[test]
    fn a_run_time_error_is_a_state_of_its_own() {
        let failing = part(&ENDLESS.replace("1000", "0"), &Extent { breadth: 10, ..Extent::default() });
        assert_eq!(failing.states.last().unwrap().name, "error");
    }
}
