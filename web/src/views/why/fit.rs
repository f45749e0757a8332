//! Fits the figure of an explanation to its room, by trying ever smaller forms of it until one needs no scrolling.

use crate::glue;
use crate::task::spawn_scoped;
use crate::views::parts::Stage;
use leptos::prelude::*;
use lockstep_engine::explain::Explanation;

/// Below the last of these, the line numbers could not be read.
const SCALES: [f64; 3] = [1.0, 0.88, 0.76];
/// A larger tree fits no screen whole, so its larger forms are not tried.
const MOST_EPISODES_WHOLE: usize = 8;

/// Where the futures of an episode go.
#[derive(Clone, Copy, PartialEq)]
pub enum Futures {
    /// One above the other, to its right.
    Beside,
    /// One above the other, beneath it.
    Stacked,
    /// Side by side, beneath it.
    Columns,
}

/// How much of the timelines is drawn.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Detail {
    Whole,
    /// Each is one row that scrolls sideways, and starts at its end.
    OneRow,
    /// Futures have only their sentences, until they are opened.
    PastOnly,
    /// So have all episodes.
    Sentences,
    /// And what follows the first futures is closed.
    FirstFork,
}

#[derive(Clone, Copy, PartialEq)]
pub struct Fit {
    pub scale: f64,
    pub futures: Futures,
    pub detail: Detail,
}

/// The forms to try, best first. A single execution is never folded away, since it is all that there is to see.
fn candidates(told: &Explanation) -> Vec<Fit> {
    let is_tree = told.episodes.len() > 1;
    let whole = SCALES.iter().take(if told.episodes.len() > MOST_EPISODES_WHOLE { 1 } else { SCALES.len() });
    let folded = [Detail::OneRow, Detail::PastOnly, Detail::Sentences, Detail::FirstFork]
        .into_iter()
        .take(if is_tree { 4 } else { 1 });
    let sizes = whole.map(|scale| (*scale, Detail::Whole)).chain(folded.map(|detail| (SCALES[2], detail)));
    let arrangements = &[Futures::Beside, Futures::Columns, Futures::Stacked][if is_tree { 0 } else { 2 }..];
    sizes.flat_map(|(scale, detail)| arrangements.iter().map(move |&futures| Fit { scale, futures, detail })).collect()
}

#[derive(Clone, Copy)]
pub struct Fitting {
    /// With the width that it is for.
    chosen: RwSignal<Option<(Fit, f64)>>,
    /// The user would rather scroll than have the figure folded.
    is_unfolded: RwSignal<bool>,
}

impl Fitting {
    pub fn new(stage: Stage, told: &Explanation) -> Fitting {
        let (chosen, is_unfolded) = (RwSignal::new(None), RwSignal::new(false));
        let (room, candidates) = (stage.room(), candidates(told));
        Effect::new(move || {
            let (width, mut candidates) = (room.get(), candidates.clone());
            if is_unfolded.get() {
                candidates = vec![Fit { futures: Futures::Stacked, ..candidates[0] }];
            }
            // Ticks are microtasks, so the browser paints only the last form.
            spawn_scoped(async move {
                for fit in candidates.into_iter().filter(|_| width > 0.0) {
                    chosen.set(Some((fit, width)));
                    leptos::task::tick().await;
                    if !stage.root.get_untracked().is_some_and(|root| glue::overflows(&root)) {
                        break;
                    }
                }
            });
        });
        Fitting { chosen, is_unfolded }
    }

    /// The form to draw, and the width that it may take; reactive.
    pub fn fit(self) -> Option<(Fit, f64)> {
        self.chosen.get()
    }

    /// The button that unfolds a folded figure, and folds it again.
    pub fn toggle(self) -> impl IntoView {
        let Fitting { chosen, is_unfolded } = self;
        let is_whole = move || !is_unfolded.get() && chosen.get().is_none_or(|(fit, _)| fit.detail == Detail::Whole);
        view! {
            <button class="button small" hidden=is_whole title="Show every step, or fit the figure to the window" on:click=move |_| is_unfolded.set(!is_unfolded.get())>
                {move || if is_unfolded.get() { "Fold" } else { "Unfold" }}
            </button>
        }
    }
}
