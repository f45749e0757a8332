//! Watch expressions, and "run until".

use super::Stepping;
use crate::ui::Icon;
use crate::views::parts::board::value;
use crate::views::parts::section;
use leptos::prelude::*;
use lockstep_engine::explain::step::{Command, StepScreen, Watch};

pub fn watches(driver: Stepping) -> AnyView {
    let typed = driver.stage.context.session().field("watch");
    let is_blank = move || typed.read().trim().is_empty();
    let watch = move || driver.send(Command::Watch(std::mem::take(&mut *typed.write())));
    // It is no form, since a sandboxed frame submits none.
    let on_key = move |event: leptos::ev::KeyboardEvent| {
        if event.key() == "Enter" && !event.is_composing() && !is_blank() {
            watch();
        }
    };
    let content = view! {
        {driver.part(move |screen| view! { <ul class="watches">{screen.watches.iter().map(|one| row(driver, one)).collect_view()}</ul> }.into_any())}
        <div class="watch-form">
            <input
                class="field small"
                aria-label="Expression"
                placeholder=move || driver.screen().map(|screen| example(&screen))
                autocapitalize="off"
                spellcheck="false"
                prop:value=typed
                on:keydown=on_key
                on:input=move |event| typed.set(event_target_value(&event))
            />
            <button class="button small" disabled=is_blank on:click=move |_| watch()>"Watch"</button>
            <button
                class="button small"
                title="Take a shortest way to a state in which this is true"
                disabled=is_blank
                on:click=move |_| driver.send(Command::Until(typed.get()))
            >
                "Run until true"
            </button>
        </div>
    };
    view! { <div class="watching">{section("Watch", content.into_any())}</div> }.into_any()
}

/// An expression that means something in this model.
fn example(screen: &StepScreen) -> String {
    let mut variables = screen.board.shelves.iter().flat_map(|shelf| &shelf.variables);
    let plain = variables.find(|variable| variable.slots.len() == 1 && variable.slots[0].index.is_none());
    match (&screen.board.state, plain) {
        (Some(state), _) => format!("state != \"{state}\""),
        // A node has a name in the picture, and none in the language.
        (_, Some(variable)) if screen.board.heap.is_some() => format!("{} == null", variable.name),
        (_, Some(variable)) => format!("{} != {}", variable.name, variable.slots[0].text),
        _ => "an expression, or T0.x".to_owned(),
    }
}

fn row(driver: Stepping, watch: &Watch) -> AnyView {
    let (expression, is_error, has_changed) = (watch.expression.clone(), watch.is_error, watch.has_changed);
    let label = format!("Stop watching {expression}");
    view! {
        <li>
            <code>{expression.clone()}</code>
            <span class="slot" class:written=has_changed class:absent=is_error><code>{value(&watch.value)}</code></span>
            <button class="button small square quiet" aria-label=label on:click=move |_| driver.send(Command::Unwatch(expression.clone()))>
                {Icon::CROSS.view()}
            </button>
        </li>
    }
    .into_any()
}
