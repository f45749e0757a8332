//! The selected check's evidence, lit up on the drawings.

use crate::session::Session;
use crate::task::spawn_scoped;
use crate::ui::Glossed;
use crate::workers::Lane;
use leptos::prelude::*;
use lockstep_engine::base::question::Question;
use lockstep_engine::edit::drawing::Drawing;
use lockstep_engine::explain::highlights::Highlights;
use lockstep_worker::jobs::Illustrate;

const MOST_NAMED: usize = 3;

/// How a state or an arrow is marked.
#[derive(Clone, Default, PartialEq)]
pub struct Light {
    pub class: &'static str,
    pub note: Option<String>,
}

#[derive(Clone, Default)]
struct Shown {
    left: String,
    right: String,
    highlights: Highlights,
}

#[derive(Clone, Copy)]
pub struct Evidence {
    shown: RwSignal<Shown>,
    /// A system, and the state of it that the pointer or the focus is on.
    pointed: RwSignal<Option<(String, String)>>,
}

impl Evidence {
    pub fn new(session: Session) -> Evidence {
        let shown = RwSignal::new(Shown::default());
        let subject = Memo::new(move |_| {
            let (compiled, index) = (session.checking.compiled.get()?, session.selected.get());
            // While an edit waits to be compiled the marks stay, or they would blink at each move of a state.
            if compiled.source != session.checking.diagnostics.read().0 {
                return None;
            }
            let report = compiled.runs.get(index)?.status.read().report()?;
            Some((compiled, index, report))
        });
        Effect::new(move || {
            let Some((compiled, check, report)) = subject.get() else { return shown.set(Shown::default()) };
            let Question::Relates { left, right, workload: None, .. } = compiled.outline.checks[check].question.clone()
            else {
                return shown.set(Shown::default());
            };
            let reply = Lane::Viewing.ask(&compiled.source, Illustrate { check, report: (*report).clone() });
            spawn_scoped(async move {
                let highlights = reply.await.unwrap_or_else(|failure| Highlights {
                    caption: crate::ui::sentence(failure),
                    ..Highlights::default()
                });
                shown.set(Shown { left, right, highlights });
            });
        });
        Evidence { shown, pointed: RwSignal::new(None) }
    }

    pub fn point_at(self, state: Option<(String, String)>) {
        self.pointed.set(state);
    }

    pub fn on_state(self, system: &str, state: &str) -> Light {
        let Shown { left, right, highlights } = &*self.shown.read();
        let is_pair = |(one, other): (&str, &str), (one_state, other_state): (&str, &str)| {
            one == left && other == right && highlights.pairs.iter().any(|(a, b)| a == one_state && b == other_state)
        };
        let is_partner = self.pointed.read().as_ref().is_some_and(|(pointed_system, pointed)| {
            is_pair((pointed_system, system), (pointed, state)) || is_pair((system, pointed_system), (state, pointed))
        });
        let partners: Vec<String> = highlights
            .pairs
            .iter()
            .filter(|(own, _)| system == left && own == state)
            .map(|(_, other)| other.clone())
            .collect();
        let class = match () {
            () if is_partner => "partner",
            () if system == left && highlights.turning_points.iter().any(|point| point == state) => "failing",
            () if !partners.is_empty() || system == right && highlights.pairs.iter().any(|(_, own)| own == state) => {
                "paired"
            }
            () => "",
        };
        Light { class, note: listed("↔ ", partners) }
    }

    pub fn on_arrow(self, drawing: &Drawing, index: usize) -> Light {
        let Shown { left, highlights, .. } = &*self.shown.read();
        let Some(arrow) = drawing.arrows.get(index).filter(|_| drawing.name == *left) else { return Light::default() };
        let ends = (&drawing.states[arrow.from].name, &drawing.states[arrow.to].name);
        let steps = highlights.steps.iter().filter(|step| (&step.from, &step.to) == ends && step.label == arrow.label);
        let mut numbers: Vec<usize> = steps.map(|step| step.number).collect();
        numbers.sort_unstable();
        numbers.dedup();
        Light {
            class: if numbers.is_empty() { "" } else { "failing" },
            note: listed("", numbers.iter().map(usize::to_string).collect()),
        }
    }
}

fn listed(lead: &str, items: Vec<String>) -> Option<String> {
    let more = if items.len() > MOST_NAMED { ", …" } else { "" };
    (!items.is_empty()).then(|| format!("{lead}{}{more}", items[..items.len().min(MOST_NAMED)].join(", ")))
}

#[component]
pub fn Legend(evidence: Evidence) -> impl IntoView {
    let caption = Memo::new(move |_| evidence.shown.read().highlights.caption.clone());
    view! { <p class="legend">{move || view! { <Glossed text=caption.get() /> }}</p> }
}
