//! A drawn system as plain data for a canvas.

use crate::base::diagnostic::{Diagnostic, Span};
use crate::compile::collect_drawn;
use crate::machine::lts::{Explicit, Transition};
use crate::syntax::ast::{Drawn, DrawnLineKind};
use crate::syntax::parse;
use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

/// One `lts` declaration.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Drawing {
    pub name: String,
    pub span: Span,
    /// In the order of their first mention, as in [`super::to_explicit`]. An edit may change that order, so across
    /// edits a state is known by its name.
    pub states: Vec<State>,
    /// In the order of the text.
    pub arrows: Vec<Arrow>,
    /// The labels that `hide` names, each once.
    pub hidden: Vec<String>,
    /// An index into `states`.
    pub initial: Option<usize>,
    /// Whether the text has a syntax error. The picture may then lack a part, and cannot be edited.
    pub faulty: bool,
}

/// A state of a [`Drawing`].
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct State {
    pub name: String,
    /// Its centre, with y growing downwards. Of several in the text, the last counts.
    pub position: Option<(i32, i32)>,
}

/// A transition of a [`Drawing`].
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Arrow {
    /// An index into [`Drawing::states`], as is `to`.
    pub from: usize,
    pub label: String,
    pub to: usize,
    pub hidden: bool,
    pub span: Span,
}

/// Every drawn system of a model, in the order of the text, as far as it can be read.
pub fn drawings(source: &str) -> Vec<Drawing> {
    let (file, diagnostics) = parse(source);
    file.systems
        .iter()
        .map(|drawn| Drawing { faulty: first_fault(drawn, &diagnostics).is_some(), ..Drawing::new(drawn) })
        .collect()
}

/// The first syntax error in `drawn`, or the last one reported if it may have hidden others.
pub(super) fn first_fault<'d>(drawn: &Drawn, diagnostics: &'d [Diagnostic]) -> Option<&'d Diagnostic> {
    let inside = diagnostics.iter().find(|fault| (drawn.span.start..=drawn.span.end).contains(&fault.span.start));
    inside.or(diagnostics.get(crate::base::limits::MAX_DIAGNOSTICS).filter(|last| last.span.start <= drawn.span.end))
}

impl Drawing {
    /// The picture of a declaration that has been parsed without faults.
    pub fn new(drawn: &Drawn) -> Drawing {
        let system = collect_drawn(drawn);
        let mut positions = FxHashMap::default();
        let (mut hidden, mut seen, mut spans, mut initial) = (Vec::new(), FxHashSet::default(), Vec::new(), None);
        for line in &drawn.lines {
            match &line.kind {
                DrawnLineKind::Init(_) => initial = Some(system.initial as usize),
                DrawnLineKind::Hide(labels) => {
                    hidden
                        .extend(labels.iter().filter(|label| seen.insert(&label.text)).map(|label| label.text.clone()));
                }
                DrawnLineKind::State { name, position } => positions.extend(position.map(|at| (&name.text, at))),
                DrawnLineKind::Arrow { .. } => spans.push(line.span),
            }
        }
        let arrow = |(transition, span): (&Transition, Span)| Arrow {
            from: transition.from as usize,
            label: system.labels[transition.label as usize].clone(),
            to: transition.to as usize,
            hidden: system.hidden[transition.label as usize],
            span,
        };
        let state = |name: &String| State { name: name.clone(), position: positions.get(name).copied() };
        Drawing {
            name: drawn.name.text.clone(),
            span: drawn.span,
            states: system.state_names.iter().map(state).collect(),
            arrows: system.transitions.iter().zip(spans).map(arrow).collect(),
            hidden,
            initial,
            faulty: false,
        }
    }

    /// The system that the picture shows, with the same numbering. With no initial state, the first is.
    pub fn to_explicit(&self) -> Explicit {
        let mut system = Explicit {
            initial: self.initial.unwrap_or(0) as u32,
            state_count: self.states.len() as u32,
            state_names: self.states.iter().map(|state| state.name.clone()).collect(),
            ..Explicit::default()
        };
        let mut numbers = FxHashMap::default();
        for arrow in &self.arrows {
            let label = *numbers.entry(&arrow.label).or_insert_with(|| {
                system.labels.push(arrow.label.clone());
                system.hidden.push(arrow.hidden);
                system.labels.len() as u32 - 1
            });
            system.transitions.push(Transition { from: arrow.from as u32, label, to: arrow.to as u32 });
        }
        system
    }

    /// Each state's position, as the figures take them.
    pub fn positions(&self) -> Vec<Option<(i32, i32)>> {
        self.states.iter().map(|state| state.position).collect()
    }

    /// A name that no state has yet: `s0`, `s1` and so on.
    pub fn fresh_state_name(&self) -> String {
        let taken: FxHashSet<_> = self.states.iter().map(|state| &state.name).collect();
        (0..=taken.len()).map(|number| format!("s{number}")).find(|name| !taken.contains(name)).unwrap_or_default()
    }
}
