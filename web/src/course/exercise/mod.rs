//! The exercises: their list, and the ways into one. An exercise may be a stranger's, so all of it is shown as text.

mod attempt;
mod pairing;
mod placing;
mod progress;
mod setting;
mod workbench;

pub use setting::SetExercise;

use super::{sheet, trouble, with_files, with_masthead};
use crate::catalog::CATALOG;
use crate::route::Section;
use crate::ui::Icon;
use leptos::prelude::*;
use lockstep_engine::course::exercise::Exercise;
use progress::Slot;

/// The part of an address that stands for the exercises that came in links.
const HANDED: &str = "handed";

fn shipped_names() -> impl Iterator<Item = &'static str> {
    CATALOG.files.iter().filter_map(|file| file.strip_prefix("exercises/")?.strip_suffix(".lks"))
}

fn file_of(name: &str) -> String {
    format!("exercises/{name}.lks")
}

fn open(text: &str, slot: Slot, next: Option<&str>) -> AnyView {
    match Exercise::parse(text) {
        Ok(exercise) => workbench::page(exercise, slot, next.map(|name| Section::Exercises.address(name))),
        Err(flaw) => trouble(format!("This exercise cannot be opened: {flaw}.")),
    }
}

/// `#/exercises/NAME`, or `#/exercises/handed/ID`.
pub fn shipped(name: &str, id: &str) -> AnyView {
    if name == HANDED {
        return match progress::handed().into_iter().find(|handed| handed.0 == id) {
            Some((_, text)) => open(&text, Slot::handed(&text), None),
            None => trouble("This browser does not hold that exercise. Open the link that it came in."),
        };
    }
    let (name, next) = (name.to_owned(), shipped_names().skip_while(|other| *other != name).nth(1));
    with_files(vec![file_of(&name)], move |texts| open(&texts[0], Slot::shipped(&name), next))
}

#[component]
pub fn HandedExercise(text: String) -> impl IntoView {
    with_masthead(open(&text, Slot::handed(&text), None))
}

fn entry(number: usize, path: &str, text: &str, slot: &Slot) -> Option<AnyView> {
    let (exercise, progress) = (Exercise::parse(text).ok()?, slot.load());
    let solved = progress.as_ref().is_some_and(|progress| progress.solved);
    let standing = progress.map_or("", |_| if solved { " · solved" } else { " · started" });
    let view = view! {
        <li>
            <a href=Section::Exercises.address(path)>
                <span class="ordinal" class:solved=solved>{if solved { Icon::TICK.view() } else { number.into_any() }}</span>
                <span><strong>{exercise.title}</strong><small>{format!("{}{standing}", exercise.kind.title())}</small></span>
            </a>
        </li>
    };
    Some(view.into_any())
}

pub fn list() -> AnyView {
    with_files(shipped_names().map(file_of).collect(), |texts| {
        let ours = shipped_names().zip(&texts).zip(1..);
        let ours: Vec<_> = ours.filter_map(|((name, text), at)| entry(at, name, text, &Slot::shipped(name))).collect();
        let theirs = progress::handed().into_iter().zip(1..);
        let theirs: Vec<_> = theirs
            .filter_map(|((id, text), at)| entry(at, &format!("{HANDED}/{id}"), &text, &Slot::handed(&text)))
            .collect();
        let solved = shipped_names().filter_map(|name| Slot::shipped(name).load()).filter(|one| one.solved).count();
        let lead =
            format!("{solved} of {} solved. Answers are marked as you work, and stay in this browser.", ours.len());
        let content = view! {
            <div class="prose">
                <h1>"Exercises"</h1>
                <p class="lead">{lead}</p>
                <ol class="contents">{ours}</ol>
                {(!theirs.is_empty()).then(|| view! { <h2>"Handed to you"</h2> <ol class="contents">{theirs}</ol> })}
                <p>"Teaching a course? " <a href=Section::Help.address("teaching")>"Set exercises of your own"</a> "."</p>
            </div>
        };
        sheet("Exercises", "article", content.into_any())
    })
}
