//! Undo, redo, scrub and random runs, with their keys.

use crate::ui::Icon;
use leptos::prelude::*;
use lockstep_engine::explain::Motion;

const RANDOM_RUN: usize = 100;
const REWIND: Icon = Icon("M6 5v14M19 5l-9 7 9 7z");

/// Links hold it, so it is short.
pub fn game_seed() -> u32 {
    seed() % 1_000
}

fn seed() -> u32 {
    (js_sys::Math::random() * f64::from(u32::MAX)) as u32
}

fn random(steps: usize) -> Motion {
    Motion::Random { seed: seed(), steps }
}

pub fn keyed_motion(key: &str) -> Option<Motion> {
    Some(match key {
        "ArrowLeft" => Motion::Back,
        "ArrowRight" => Motion::Forward,
        "Home" => Motion::Seek(0),
        "End" => Motion::Seek(usize::MAX),
        "r" => random(1),
        "R" => random(RANDOM_RUN),
        "c" => Motion::Clear,
        _ => return None,
    })
}

pub fn transport(taken: usize, length: usize, go: Callback<Motion>) -> AnyView {
    let square = |icon: Icon, label: &'static str, key: &str, is_disabled: bool, motion: Motion| {
        view! {
            <button class="button small square" aria-label=label title=format!("{label} ({key})") disabled=is_disabled on:click=move |_| go.run(motion)>
                {icon.view()}
            </button>
        }
    };
    view! {
        <div class="transport">
            {square(REWIND, "To the start", "Home", taken == 0, Motion::Seek(0))}
            {square(Icon::UNDO, "Undo", "←", taken == 0, Motion::Back)}
            {square(Icon::REDO, "Redo", "→", taken == length, Motion::Forward)}
            <input
                type="range"
                aria-label="Steps taken"
                min="0"
                max=length
                prop:value=taken
                disabled=length == 0
                on:input=move |event| go.run(Motion::Seek(event_target_value(&event).parse().unwrap_or(0)))
            />
            <span class="count">{format!("{taken} / {length}")}</span>
            <button class="button small random" title="Take up to 100 random steps (Shift+R), or one (R)" on:click=move |_| go.run(random(RANDOM_RUN))>
                "Random run"
            </button>
            <button class="button small" title="Forget every step (C)" disabled=length == 0 on:click=move |_| go.run(Motion::Clear)>"Clear"</button>
        </div>
    }
    .into_any()
}
