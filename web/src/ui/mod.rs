//! Small parts that any page may use. Their styles are in `assets/styles/controls.css`.

mod dialect;
mod dialog;
mod glossed;
mod icon;
mod menu;
mod notice;
mod screen;
mod tabs;
mod theme;
mod transfer;

pub use dialect::{DialectChoice, dialect};
pub use dialog::Dialog;
pub use glossed::{Definition, Glossed, Sentence};
pub use icon::Icon;
pub use menu::Menu;
pub use notice::{Notices, announce, warn};
pub use screen::is_one_column;
pub use tabs::Tabs;
pub use theme::{ThemeButton, apply_stored_theme};
pub use transfer::{CopyButton, download};

use leptos::prelude::*;
use std::sync::atomic::{AtomicUsize, Ordering};
use wasm_bindgen::JsCast;
use web_sys::{Element, HtmlElement};

/// An element id that no other part of the page has.
pub fn unique_id(kind: &str) -> String {
    static NEXT: AtomicUsize = AtomicUsize::new(0);
    format!("{kind}-{}", NEXT.fetch_add(1, Ordering::Relaxed))
}

pub fn elements(parent: &Element, selector: &str) -> Vec<Element> {
    let Ok(list) = parent.query_selector_all(selector) else { return Vec::new() };
    (0..list.length()).filter_map(|index| list.get(index)?.dyn_into().ok()).collect()
}

/// Moves the focus `by` places among the elements in `parent` that match `selector`, round the ends, and returns
/// where it went.
pub fn move_focus(parent: &Element, selector: &str, by: isize) -> Option<HtmlElement> {
    let all: Vec<HtmlElement> = elements(parent, selector).into_iter().filter_map(|one| one.dyn_into().ok()).collect();
    let active = document().active_element();
    let next = match all.iter().position(|element| Some(&**element) == active.as_ref()) {
        Some(index) => all.get((index as isize + by).rem_euclid(all.len() as isize) as usize),
        None if by > 0 => all.first(),
        None => all.last(),
    }?;
    next.focus().ok()?;
    Some(next.clone())
}

/// The style that puts a menu or a definition just under `anchor`.
fn below(anchor: &Element) -> String {
    let corner = anchor.get_bounding_client_rect();
    format!("--x: {}px; --y: {}px", corner.left().round(), corner.bottom().round() + 4.0)
}

/// Makes `view` from new elements. Left to itself, Leptos patches those of the view before it, and they keep their
/// focus, their scroll position and whatever a script has put in them.
pub fn afresh(view: AnyView) -> impl IntoView {
    static NEXT: AtomicUsize = AtomicUsize::new(0);
    let keyed = [(NEXT.fetch_add(1, Ordering::Relaxed), view)];
    leptos::tachys::view::keyed::keyed(keyed, |(key, _)| *key, |_, (_, view)| (drop::<usize>, view))
}

/// One of the engine's messages, which start in lower case, as a sentence.
pub fn sentence(message: impl ToString) -> String {
    let message = message.to_string();
    let mut characters = message.chars();
    let first: String = characters.next().into_iter().flat_map(char::to_uppercase).collect();
    format!("{first}{}{}", characters.as_str(), if message.ends_with(['.', '?', '!']) { "" } else { "." })
}
