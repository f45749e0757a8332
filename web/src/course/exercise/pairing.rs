//! Giving a simulation: the two systems, and a table in which to tick pairs of their states.

use super::attempt::Attempt;
use crate::diagram;
use crate::ui::sentence;
use crate::views::placeholder;
use leptos::prelude::*;
use lockstep_engine::course::exercise::pairs;
use lockstep_engine::edit::drawing::Drawing;
use lockstep_engine::explain::figure::scene::Scene;

/// The pair that the pointer or the focus is on, as a state of each system.
type Pointed = RwSignal<Option<[usize; 2]>>;

/// The pictures, and the table.
pub fn panes(attempt: Attempt) -> [AnyView; 2] {
    let drawings = match attempt.exercise.read_value().drawings() {
        Ok(drawings) => drawings,
        Err(flaw) => return [placeholder(sentence(flaw)), ().into_any()],
    };
    let pointed = RwSignal::new(None);
    let pictures = [0, 1].map(|side| picture(&drawings[side], side, pointed));
    [
        view! { <section class="card systems" aria-label="The two systems" tabindex="0">{pictures}</section> }
            .into_any(),
        table(attempt, &drawings, pointed),
    ]
}

fn picture(drawing: &Drawing, side: usize, pointed: Pointed) -> AnyView {
    let Scene { states, arrows, entry, bounds } = Scene::new(&drawing.to_explicit(), &drawing.positions());
    let name = |state: usize| &drawing.states[state].name;
    let steps = drawing.arrows.iter().map(|arrow| {
        let hidden = if arrow.hidden { "hidden " } else { "" };
        format!("{} to {} by {hidden}{}", name(arrow.from), name(arrow.to), arrow.label)
    });
    let description =
        format!("Starts in {}. {}", name(drawing.initial.unwrap_or(0)), steps.collect::<Vec<_>>().join("; "));
    let arrows = arrows.into_iter().map(|arrow| {
        view! { <g class="transition" class:hidden-step=arrow.hidden>{diagram::line(arrow.stroke.into())} {diagram::label(arrow.label)}</g> }
    });
    let states = states.into_iter().enumerate().map(|(index, caption)| {
        let is_lit = move || pointed.get().is_some_and(|pair| pair[side] == index);
        view! { <g class="state" class:partner=is_lit>{diagram::state(caption)}</g> }
    });
    view! {
        <h2>{drawing.name.clone()}</h2>
        <svg class="diagram" role="img" aria-label=description viewBox=diagram::view_box(bounds) style=format!("max-width: {:.0}px", bounds.radius.x * 2.0)>
            <g class="entry">{entry.map(|entry| diagram::line(entry.into()))}</g>
            {arrows.collect_view()}
            {states.collect_view()}
        </svg>
    }
    .into_any()
}

fn table(attempt: Attempt, [left, right]: &[Drawing; 2], pointed: Pointed) -> AnyView {
    let ticked = Memo::new(move |_| pairs::read(&attempt.answer.read()).unwrap_or_default());
    let cell = |at: [usize; 2]| {
        let pair = StoredValue::new((left.states[at[0]].name.clone(), right.states[at[1]].name.clone()));
        let is_ticked = move || ticked.read().contains(&pair.read_value());
        let toggle = move |_| {
            let mut all = ticked.get();
            all.retain(|other| *other != *pair.read_value());
            all.extend((!is_ticked()).then(|| pair.get_value()));
            attempt.answer.set(pairs::write(&all));
        };
        let name = pair.with_value(|(state, partner)| format!("{state} with {partner}"));
        view! {
            <td>
                <label on:pointerenter=move |_| pointed.set(Some(at)) on:pointerleave=move |_| pointed.set(None)>
                    <input type="checkbox" aria-label=name prop:checked=is_ticked on:change=toggle on:focus=move |_| pointed.set(Some(at)) />
                </label>
            </td>
        }
    };
    let rows = left.states.iter().enumerate().map(|(row, state)| {
        let cells = (0..right.states.len()).map(|column| cell([row, column]));
        view! { <tr><th scope="row">{state.name.clone()}</th>{cells.collect_view()}</tr> }
    });
    let columns = right.states.iter().map(|state| view! { <th scope="col">{state.name.clone()}</th> });
    view! {
        <section class="card pairing" aria-label="Your pairs">
            <p class="muted">{format!("Tick a box to pair the state of {} in its row with the state of {} in its column.", left.name, right.name)}</p>
            <table><tbody><tr><td></td>{columns.collect_view()}</tr>{rows.collect_view()}</tbody></table>
        </section>
    }
    .into_any()
}
