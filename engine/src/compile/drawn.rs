//! An `lts` declaration as a transition system.

use crate::base::diagnostic::Diagnostic;
use crate::base::limits::MAX_DIAGNOSTICS;
use crate::machine::lts::{Explicit, Transition};
use crate::syntax::ast::{Drawn, DrawnLineKind};
use crate::syntax::spelling::excerpt;
use rustc_hash::{FxHashMap, FxHashSet};

/// Whether a label is hidden in every drawn system, with no `hide`.
pub fn is_always_hidden(label: &str) -> bool {
    matches!(label, "tau" | "τ")
}

/// Numbers texts in the order of their first mention.
#[derive(Default)]
struct Numbering<'a> {
    numbers: FxHashMap<&'a str, u32>,
    texts: Vec<String>,
}

impl<'a> Numbering<'a> {
    fn number(&mut self, text: &'a str) -> u32 {
        *self.numbers.entry(text).or_insert_with(|| {
            self.texts.push(text.to_owned());
            self.texts.len() as u32 - 1
        })
    }
}

/// The system that `drawn` describes. States and labels are numbered in the order of their first mention, and
/// transitions keep the order of the text. It is an error not to have exactly one `init`.
pub fn to_explicit(drawn: &Drawn) -> Result<Explicit, Vec<Diagnostic>> {
    let system = collect_drawn(drawn);
    let mut inits = drawn.lines.iter().filter(|line| matches!(line.kind, DrawnLineKind::Init(_)));
    let name = excerpt(&drawn.name.text);
    if inits.next().is_none() {
        let state = system.state_names.first().map_or("start".to_owned(), |first| excerpt(first));
        let fault = Diagnostic::error(drawn.name.span, format!("`{name}` has no initial state"));
        return Err(vec![fault.with_help(format!("add a line such as `init {state}`"))]);
    }
    let faults: Vec<_> = (inits.take(MAX_DIAGNOSTICS))
        .map(|line| {
            Diagnostic::error(line.span, format!("`{name}` already has an initial state"))
                .with_help("to start in one of several states, begin with a `-tau->` arrow to each")
                .with_replacement("")
        })
        .collect();
    if faults.is_empty() { Ok(system) } else { Err(faults) }
}

/// As [`to_explicit`], but the first `init` counts, and with none the first state is initial.
pub(crate) fn collect_drawn(drawn: &Drawn) -> Explicit {
    let (mut states, mut labels) = (Numbering::default(), Numbering::default());
    let mut hidden = FxHashSet::default();
    let mut initial = None;
    let mut transitions = Vec::new();
    for line in &drawn.lines {
        match &line.kind {
            DrawnLineKind::Init(state) => initial = initial.or(Some(states.number(&state.text))),
            DrawnLineKind::Hide(names) => hidden.extend(names.iter().map(|name| name.text.as_str())),
            DrawnLineKind::State { name, .. } => _ = states.number(&name.text),
            DrawnLineKind::Arrow { from, label, to } => transitions.push(Transition {
                from: states.number(&from.text),
                label: labels.number(&label.text),
                to: states.number(&to.text),
            }),
        }
    }
    Explicit {
        initial: initial.unwrap_or(0),
        state_count: states.texts.len() as u32,
        state_names: states.texts,
        hidden: labels.texts.iter().map(|label| is_always_hidden(label) || hidden.contains(label.as_str())).collect(),
        labels: labels.texts,
        transitions,
    }
}
