//! The selected check as three lists, so that two drawings can be compared without opening the text.

use crate::route::Place;
use crate::session::Session;
use crate::ui::Icon;
use leptos::prelude::*;
use lockstep_engine::Relation;
use lockstep_engine::edit::drawing::{Drawing, Edit};
use lockstep_engine::syntax::ast::Claim;
use lockstep_engine::syntax::parse;

const RELATIONS: [Relation; 4] = [Relation::Trace, Relation::Forward, Relation::Progressive, Relation::Backward];

/// The left system, the words of the relation, and the right system.
type Parts = [String; 3];

#[component]
pub fn QuestionBar(session: Session, drawings: Memo<Vec<Drawing>>) -> impl IntoView {
    let systems = Memo::new(move |_| drawings.read().iter().map(|drawing| drawing.name.clone()).collect::<Vec<_>>());
    // It reads the text, and not the compiled model, which is a moment behind.
    let checks = Memo::new(move |_| {
        let text = session.text.get();
        parse(&text).0.checks.iter().map(|check| parts(&check.claim, &text)).collect::<Vec<_>>()
    });
    let added = RwSignal::new(None::<usize>);
    Effect::watch(move || session.moves.get(), move |_, _, _| added.set(None), false);
    let index =
        move || added.get().filter(|index| *index < checks.read().len()).unwrap_or_else(|| session.selected.get());
    let current = Memo::new(move |_| checks.read().get(index()).cloned().flatten());
    let write = move |index: Option<usize>, [left, words, right]: Parts| {
        let relation = RELATIONS.into_iter().find(|known| known.words() == words).unwrap_or(Relation::Trace);
        let place = index.unwrap_or(checks.read().len());
        if super::apply(session, [Edit::SetCheck { index, left, relation, right }]) {
            added.set(Some(place));
            session.restore(Place { check: Some(place), view: session.view.get(), position: String::new() });
        }
    };
    let add = move |_| {
        let systems = systems.get();
        let (Some(first), Some(last)) = (systems.first(), systems.last()) else { return };
        write(None, current.get().unwrap_or_else(|| [first.clone(), RELATIONS[0].words().into(), last.clone()]));
    };
    let delete = move |_| {
        super::apply(session, [Edit::DeleteCheck { index: index() }]);
    };
    let list = move |part: usize, label: &'static str, options: Signal<Vec<String>>| {
        let option = move |text: String| {
            let own = text.clone();
            let is_chosen = move || current.read().as_ref().is_some_and(|parts| parts[part] == own);
            view! { <option prop:selected=is_chosen>{text}</option> }
        };
        let change = move |event| {
            if let Some(mut parts) = current.get() {
                parts[part] = event_target_value(&event);
                write(Some(index()), parts);
            }
        };
        view! {
            <select class="field small" aria-label=label hidden=move || current.read().is_none() on:change=change>
                <For each=move || options.get() key=String::clone children=option />
            </select>
        }
    };
    view! {
        <div class="question row" role="group" aria-label="The selected check">
            {list(0, "System to check", systems.into())}
            {list(1, "Relation", RELATIONS.map(|relation| relation.words().to_owned()).to_vec().into())}
            {list(2, "System to check against", systems.into())}
            <button class="button quiet small square" aria-label="Delete the check" title="Delete the check" hidden=move || current.read().is_none() on:click=delete>{Icon::BIN.view()}</button>
            <span class="spacer"></span>
            <button class="button small" on:click=add>{Icon::PLUS.view()} "Check"</button>
        </div>
    }
}

fn parts(claim: &Claim, text: &str) -> Option<Parts> {
    let Claim::Relates { left, relation, right, workload: None } = claim else { return None };
    let words = &RELATIONS.iter().find(|known| *known == relation)?.words();
    Some([left.span.text(text), words, right.span.text(text)].map(String::from))
}
