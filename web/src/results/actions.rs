//! What can be done with the selected check.

use super::bounds::Bounds;
use crate::navigation::{Opening, navigator};
use crate::route::Place;
use crate::session::Session;
use crate::task::spawn_scoped;
use crate::ui::{Dialog, sentence, warn};
use crate::workers::Lane;
use leptos::prelude::*;
use lockstep_engine::Relation;
use lockstep_engine::base::question::Question;
use lockstep_engine::check::report::Verdict;
use lockstep_worker::jobs::Attack;

#[derive(Clone, PartialEq)]
enum Offer {
    /// With the name of the object.
    Attack(String),
    Growth,
}

#[component]
pub fn Actions(session: Session) -> impl IntoView {
    let offer = Memo::new(move |_| {
        let (compiled, index) = (session.checking.compiled.get()?, session.selected.get());
        let question = Some(&compiled.outline.checks.get(index)?.question).filter(|it| it.workload().is_some())?;
        match (compiled.runs[index].status.read().verdict()?, question) {
            // An examination has grown its workloads already.
            (Verdict::Holds, _) if compiled.examined.is_none() => Some(Offer::Growth),
            (
                Verdict::Fails,
                Question::Relates {
                    left, relation: Relation::Trace | Relation::Forward | Relation::Progressive, ..
                },
            ) => Some(Offer::Attack(left.clone())),
            _ => None,
        }
    });
    let growing = RwSignal::new(false);
    let button = move || {
        offer.get().map(|offer| match offer {
            Offer::Attack(object) => view! { <AttackButton session object /> }.into_any(),
            Offer::Growth => view! {
                <button
                    class="button small action"
                    title="Try larger and larger workloads"
                    disabled=session.checking.stale
                    on:click=move |_| growing.set(true)
                >
                    "Push the bounds"
                </button>
            }
            .into_any(),
        })
    };
    view! {
        {button}
        <Dialog title="Push the bounds" open=growing><Bounds session open=growing /></Dialog>
    }
}

#[component]
fn AttackButton(session: Session, object: String) -> impl IntoView {
    let navigator = navigator();
    let building = RwSignal::new(false);
    Effect::new(move || {
        if !building.get() {
            return;
        }
        let Some(compiled) = session.checking.compiled.get_untracked() else { return };
        let reply = Lane::Checking.ask(&compiled.source, Attack { index: session.selected.get_untracked() });
        let title = format!("Attack on {object}");
        spawn_scoped(async move {
            match reply.await {
                Ok(text) => {
                    // With its first check selected, the editor opens at the new client.
                    let place = Place { check: Some(0), ..Place::default() };
                    navigator.open(Opening { place, ..Opening::unsaved(&title, text) });
                }
                Err(failure) => warn(sentence(failure)),
            }
            building.set(false);
        });
    });
    view! {
        <button
            class="button small action"
            title="Write a client that turns this failure into a different probability"
            disabled=move || session.checking.stale.get() && !building.get()
            on:click=move |_| building.set(!building.get())
        >
            {move || building.get().then(|| view! { <span class="spinner"></span> })}
            {move || if building.get() { "Stop building" } else { "Build the attack" }}
        </button>
    }
}
