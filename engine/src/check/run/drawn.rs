//! A run of a drawn system.

use super::{Site, Step, StepKind};
use crate::base::diagnostic::Span;
use crate::base::moves::Move;
use crate::compile::Model;
use crate::machine::lts::Explicit;
use crate::syntax::ast::DrawnLineKind;
use std::rc::Rc;
use std::sync::Arc;

#[derive(Clone, Debug)]
pub(super) struct DrawnRun {
    system: Arc<Explicit>,
    /// For each state, the position and the place in the text of each arrow that leaves it.
    arrows: Rc<[Vec<(usize, Span)>]>,
    pub state: u32,
}

impl DrawnRun {
    pub fn new(model: &Model, name: &str, system: &Arc<Explicit>) -> DrawnRun {
        let lines = model.file().systems.iter().filter(|drawn| drawn.name.text == name).flat_map(|drawn| &drawn.lines);
        let mut spans = lines.filter(|line| matches!(line.kind, DrawnLineKind::Arrow { .. })).map(|line| line.span);
        let mut arrows = vec![Vec::new(); system.state_count as usize];
        for (position, transition) in system.transitions.iter().enumerate() {
            arrows[transition.from as usize].push((position, spans.next().unwrap_or_default()));
        }
        DrawnRun { system: system.clone(), arrows: arrows.into(), state: system.initial }
    }

    pub fn named_state(&self) -> (u32, String) {
        (self.state, self.system.state_name(self.state))
    }

    pub fn options(&self, model: &Model) -> impl Iterator<Item = Step> {
        (0..).map_while(|choice| Some(self.describe(model, Move { thread: 0, choice })?.0))
    }

    pub fn take(&mut self, model: &Model, step: Move) -> Option<Step> {
        let (step, target) = self.describe(model, step)?;
        self.state = target;
        Some(step)
    }

    fn describe(&self, model: &Model, step: Move) -> Option<(Step, u32)> {
        let (position, span) =
            *self.arrows[self.state as usize].get(step.choice as usize).filter(|_| step.thread == 0)?;
        let transition = self.system.transitions[position];
        let label = &self.system.labels[transition.label as usize];
        let described = Step {
            step,
            kind: StepKind::Arrow,
            text: label.clone(),
            detail: format!("to {}", self.system.state_name(transition.to)),
            action: (!self.system.hidden[transition.label as usize]).then(|| label.clone()),
            operation: None,
            result: Some(self.system.state_name(transition.to)),
            probability: None,
            span,
            line: model.line(span),
            label: None,
            reads: Vec::new(),
            writes: Vec::new(),
            marks: 0,
            site: Site::default(),
            fault: None,
        };
        Some((described, transition.to))
    }
}
