//! What Why, Step, Play and Simulation share. The styles are in `assets/styles/lanes.css` and `boards.css`.

pub mod board;
mod driver;
pub mod lanes;
mod stage;
pub mod transport;

pub use driver::Driver;
pub use stage::Stage;

use super::{ViewContext, ViewKind};
use crate::ui::{Glossed, Sentence};
use leptos::prelude::*;
use lockstep_engine::check::report::{Report, Verdict};
use lockstep_engine::explain::Linearization;

/// The class that gives an element a thread's colours.
pub fn thread_class(thread: u32) -> String {
    const COLOURS: u32 = 8;
    format!("thread-{}", thread % COLOURS)
}

/// A paragraph in which what stands between backticks is code; nothing if there is no text.
pub fn paragraph(class: &'static str, text: &str) -> AnyView {
    let text = text.to_owned();
    (!text.is_empty()).then(|| view! { <p class=class><Sentence text /></p> }).into_any()
}

/// As [`paragraph`], with its technical words explained on a click.
pub fn prose(class: &'static str, text: &str) -> AnyView {
    let text = text.to_owned();
    (!text.is_empty()).then(|| view! { <p class=class><Glossed text /></p> }).into_any()
}

/// What the engine has to say of a position or a command. It is there even when empty, so that news is announced.
pub fn notice(text: Option<&str>) -> AnyView {
    view! { <div class="view-notice" role="status">{paragraph("callout warning", text.unwrap_or_default())}</div> }
        .into_any()
}

pub fn button(class: &'static str, text: impl Into<String>, act: impl Fn() + 'static) -> AnyView {
    view! { <button class=class on:click=move |_| act()>{text.into()}</button> }.into_any()
}

/// A part of a view under a small heading.
pub fn section(title: impl Into<String>, content: AnyView) -> AnyView {
    view! { <section class="view-section"><h2>{title.into()}</h2>{content}</section> }.into_any()
}

/// What the defender or the follower has committed to, on one line with its heading.
pub fn linearization_so_far(order: Option<&Linearization>) -> AnyView {
    order
        .map(|order| view! { <div class="so-far">{section("The linearization so far", chips(order))}</div> })
        .into_any()
}

/// Operations in their order. Those that have not returned are dashed.
pub fn chips(linearization: &Linearization) -> AnyView {
    let chips = linearization.operations.iter().map(|placed| {
        let class = format!("{}{}", thread_class(placed.thread), if placed.is_pending { " pending" } else { "" });
        let pending = placed.is_pending.then(|| view! { <span class="visually-hidden">", in progress"</span> });
        view! { <li class=class><b>{format!("T{} ", placed.thread)}</b>{placed.text.clone()}{pending}</li> }
    });
    let note = match (linearization.omitted, linearization.operations.len()) {
        (_, 0) => Some("the empty order: no operation has taken effect".to_owned()),
        (0, _) => None,
        (omitted, _) => Some(format!("{omitted} earlier, then")),
    };
    let leaving = Some(&linearization.leaving).filter(|values| !values.is_empty());
    let leaving = leaving.map(|values| view! { <li class="note">{format!("leaving {values}")}</li> });
    view! { <ol class="linearization">{note.map(|note| view! { <li class="note">{note}</li> })}{chips.collect_view()}{leaving}</ol> }
        .into_any()
}

/// A sentence in place of a view, and what to do instead.
pub fn detour(text: &str, buttons: Vec<AnyView>) -> AnyView {
    view! { <div class="placeholder">{prose("", text)}<div class="row">{buttons}</div></div> }.into_any()
}

/// What a view that needs a solved game shows where the check has no answer.
pub fn unsolved(context: ViewContext, report: &Report) -> Option<AnyView> {
    let text = match report.verdict {
        Verdict::Error => "This needs a model without run-time errors. Why shows the execution that leads to one.",
        Verdict::Unknown => "This needs the check's answer, which is unknown. You can still run the model by hand.",
        _ => return None,
    };
    let open = |kind: ViewKind| button("button", format!("Open {}", kind.title()), move || context.return_to(kind));
    Some(detour(text, vec![open(ViewKind::Why), open(ViewKind::Step)]))
}
