//! Keeps the address up to date with what is on the screen, and adds a history entry for each change of check or view.

use super::document::Document;
use crate::navigation::{HistoryEntry, Keeping, Origin, navigator};
use crate::route::{Place, Route, Shared};
use crate::task::{sleep, spawn_scoped};
use crate::{glue, library};
use leptos::prelude::*;
use std::time::Duration;

/// Browsers refuse to change the address many times a second.
const SETTLING: Duration = Duration::from_millis(350);

/// A longer text is left out of the address, since compressing it at each pause would make typing lag.
const LONGEST_TEXT: usize = 256 << 10;

pub fn keep_in_step(document: Document) {
    let session = document.session;
    let opening = StoredValue::new(library::new_id());
    let keeping = Memo::new(move |_| match (document.origin.read().id(), document.fault.get()) {
        (None, _) => Keeping::Unedited,
        (Some(id), None) => Keeping::Stored(id),
        (Some(id), Some(_)) => Keeping::InMemory(id),
    });
    let retrace = navigator().retrace;
    retrace.set_value(Some(Callback::new(move |(entry, place): (HistoryEntry, Place)| {
        let is_ours = entry.opening == *opening.read_value()
            || entry.model().is_some_and(|id| Some(id) == document.origin.read().id());
        if is_ours {
            session.restore(place);
        }
        is_ours
    })));

    let write = move |place: Place, push: bool| {
        // Another page is loading, and the address already belongs to it.
        if retrace.read_value().is_none() {
            return;
        }
        let address = match document.origin.get() {
            Origin::Example(name) if place.position.is_empty() => Route::example_address(&name, &place),
            _ if session.text.read().len() > LONGEST_TEXT => "#/".into(),
            _ => Shared { place, ..document.shared() }.fragment().unwrap_or_else(|_| "#/".into()),
        };
        let entry = glue::to_js(&HistoryEntry { opening: opening.get_value(), keeping: keeping.get() });
        let _ = window().history().and_then(|history| match push {
            true => history.push_state_with_url(&entry, "", Some(&address)),
            false => history.replace_state_with_url(&entry, "", Some(&address)),
        });
    };
    Effect::new(move |before: Option<(u32, Keeping, Place)>| {
        let (moves, kept, place) = (session.moves.get(), keeping.get(), session.place());
        session.text.track();
        document.title.track();
        let now = place.clone();
        untrack(|| match before {
            Some((earlier, _, left)) if earlier != moves => {
                write(left, false);
                write(now, true);
            }
            Some((_, earlier, _)) if earlier == kept => spawn_scoped(async move {
                sleep(SETTLING).await;
                untrack(|| write(now, false));
            }),
            _ => write(now, false),
        });
        (moves, kept, place)
    });
}
