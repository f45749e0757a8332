//! The lecturer's form, which turns the selected check into an exercise, as a link and as a file.

use crate::route::{Place, Shared};
use crate::session::Session;
use crate::task::spawn_scoped;
use crate::ui::{CopyButton, Icon, Sentence, download, sentence};
use crate::views::{busy, placeholder};
use crate::workers::Lane;
use leptos::prelude::*;
use lockstep_engine::course::exercise::{Exercise, Kind};
use lockstep_worker::course::Draft;

/// What the lecturer has typed. An empty field leaves the draft's own words.
#[derive(Clone, Copy)]
struct Wording {
    title: RwSignal<String>,
    task: RwSignal<String>,
    hints: RwSignal<String>,
    forbidden: RwSignal<String>,
}

impl Wording {
    fn kept_in(session: Session) -> Wording {
        let [title, task, hints, forbidden] =
            ["exercise title", "exercise task", "exercise hints", "exercise words"].map(|name| session.field(name));
        Wording { title, task, hints, forbidden }
    }

    fn apply(self, draft: Exercise) -> Exercise {
        let lines = |field: RwSignal<String>, otherwise: Vec<String>| match field.read().trim() {
            "" => otherwise,
            text => text.lines().map(String::from).collect(),
        };
        Exercise {
            title: lines(self.title, vec![draft.title]).join(" "),
            task: lines(self.task, draft.task),
            hints: lines(self.hints, draft.hints),
            forbidden: if draft.kind == Kind::Mend { lines(self.forbidden, draft.forbidden) } else { Vec::new() },
            ..draft
        }
    }
}

#[component]
pub fn SetExercise(session: Session) -> impl IntoView {
    let (check, compiled) = (session.selected.get(), session.checking.compiled.get());
    let info = compiled.and_then(|compiled| compiled.outline.checks.get(check).cloned());
    let Some(info) = info.filter(|_| !session.checking.stale.get()) else {
        return placeholder("An exercise needs a model without errors, and a check in it.");
    };
    let kinds: Vec<_> = Kind::EVERY.iter().copied().filter(|kind| kind.suits(&info.question)).collect();
    if kinds.is_empty() {
        return placeholder("This kind of check makes no exercise. Select another.");
    }
    let (picked, offered, wording) = (session.field("exercise kind"), kinds.clone(), Wording::kept_in(session));
    let kind = Memo::new(move |_| *offered.iter().find(|kind| kind.name() == *picked.read()).unwrap_or(&offered[0]));
    let draft = RwSignal::new(None);
    Effect::new(move || {
        draft.set(None);
        let reply = Lane::Checking.ask(&session.checked_text(), Draft { check, kind: kind.get() });
        spawn_scoped(async move {
            let text = reply.await.map_err(sentence);
            draft.set(Some(text.and_then(|text| Exercise::parse(&text).map_err(sentence))));
        });
    });
    let choice = move |option: Kind| {
        let pressed = move || (kind.get() == option).to_string();
        view! { <button class="button small" aria-pressed=pressed on:click=move |_| picked.set(option.name().into())>{option.title()}</button> }
    };
    let rest = move || match draft.get() {
        None => busy("Trying it out…"),
        Some(Err(reason)) => view! { <div class="callout warning"><p><Sentence text=reason /></p></div> }.into_any(),
        Some(Ok(draft)) => untrack(|| form(draft, wording)),
    };
    view! {
        <p><Sentence text=format!("From `{}`. Students get only what this check needs.", info.text) /></p>
        <div class="row" role="group" aria-label="Kind">{kinds.into_iter().map(choice).collect_view()}</div>
        {rest}
    }
    .into_any()
}

fn field(name: &'static str, rows: u32, example: String, value: RwSignal<String>) -> AnyView {
    view! {
        <label class="labelled">
            {name}
            <textarea class="field" rows=rows placeholder=example prop:value=value.get() on:input=move |event| value.set(event_target_value(&event))></textarea>
        </label>
    }
    .into_any()
}

fn form(draft: Exercise, wording: Wording) -> AnyView {
    let mut fields = vec![
        field("Title", 1, draft.title.clone(), wording.title),
        field("Task", 2, draft.task.join("\n"), wording.task),
        field("Hints, one on each line", 2, String::new(), wording.hints),
    ];
    fields.extend(
        (draft.kind == Kind::Mend)
            .then(|| field("Forbidden words, such as cas or faa", 1, String::new(), wording.forbidden)),
    );
    let exercise = Memo::new(move |_| wording.apply(draft.clone()));
    let link = Memo::new(move |_| {
        let (title, text) = exercise.with(|exercise| (exercise.title.clone(), exercise.to_string()));
        Shared { title, text, place: Place::default(), embedded: false }.link()
    });
    let (address, refusal) = (move || link.get().unwrap_or_default(), move || link.get().err());
    let save = move |_| exercise.with(|exercise| download(&exercise.title, "lks", &exercise.to_string()));
    view! {
        {fields}
        {move || refusal().map(|reason| view! { <p class="callout warning">{reason}</p> })}
        <div class="copy-field" hidden=move || refusal().is_some()>
            <input class="field" readonly aria-label="Link to the exercise" prop:value=address />
            <CopyButton label="Copy link" class="button primary" text=move |()| address() />
        </div>
        <div class="row">
            <a class="button small" hidden=move || refusal().is_some() href=address target="_blank">"Try it as a student" {Icon::OUTSIDE.view()}</a>
            <button class="button small" on:click=save>{Icon::DOWNLOAD.view()} "Download the exercise"</button>
        </div>
        <p class="muted small"><Sentence text="Keep the file: `lockstep mark FILE FOLDER` marks a folder of answers against it." /></p>
    }
    .into_any()
}
