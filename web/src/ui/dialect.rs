//! Which tool's `.aut` files are read and written. The choice lasts as long as the tab.

use leptos::prelude::*;
use lockstep_engine::formats::aut::Dialect;
use std::sync::LazyLock;

const CHOICES: [Option<Dialect>; 3] = [None, Some(Dialect::Cadp), Some(Dialect::Mcrl2)];

static CHOSEN: LazyLock<ArcRwSignal<Option<Dialect>>> = LazyLock::new(ArcRwSignal::default);

pub fn dialect() -> Option<Dialect> {
    CHOSEN.get_untracked()
}

#[component]
pub fn DialectChoice() -> impl IntoView {
    let title = |choice: Option<Dialect>| choice.map_or("None", Dialect::title);
    let choose = move |event| {
        let value = event_target_value(&event);
        CHOSEN.set(CHOICES.into_iter().find(|choice| title(*choice) == value).flatten());
    };
    let option = move |choice| view! { <option prop:selected=move || CHOSEN.get() == choice>{title(choice)}</option> };
    view! {
        <label class="dialect">"Dialect of .aut" <select class="field small" on:change=choose>{CHOICES.map(option)}</select></label>
    }
}
