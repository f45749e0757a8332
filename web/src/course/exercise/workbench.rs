//! The page of one exercise: the task and the model on the left, and the mark and the tools on the right.

use super::attempt::Attempt;
use super::progress::{Progress, Slot};
use super::{pairing, placing};
use crate::course::set_title;
use crate::editor::CodeEditor;
use crate::results::{Problems, Results};
use crate::route::{Section, ViewKind};
use crate::ui::{Glossed, Icon, Sentence, Tabs};
use crate::views::ViewPanel;
use leptos::prelude::*;
use lockstep_engine::course::exercise::{Exercise, Kind, Marking, Outcome};
use lockstep_worker::Limits;

/// The other views would give the answer away.
const VIEWS: [ViewKind; 2] = [ViewKind::Why, ViewKind::Step];

/// `next` is the address of the exercise that follows.
pub fn page(exercise: Exercise, slot: Slot, next: Option<String>) -> AnyView {
    set_title(&exercise.title);
    let attempt = Attempt::resume(exercise, slot);
    let [model, tools] = match attempt.kind {
        Kind::Simulation => pairing::panes(attempt),
        Kind::Points => [code(attempt), placing::pane(attempt)],
        Kind::Schedule | Kind::Mend | Kind::Marks => [code(attempt), views(attempt)],
    };
    let unsaved = move |cause| {
        view! { <p class="callout warning" role="alert">{format!("Your work is not saved, since {cause}. Download your answer to keep it.")}</p> }
    };
    view! {
        {move || attempt.unsaved.get().map(unsaved)}
        {move || attempt.others.get().into_iter().map(|other| other_answer(attempt, other)).collect_view()}
        <main class="workbench exercise">
            <div class="column">{task(attempt)} {model}</div>
            <div class="column">{mark(attempt, next)} {tools}</div>
        </main>
    }
    .into_any()
}

fn other_answer(attempt: Attempt, (key, progress): (String, Progress)) -> AnyView {
    let unwanted = key.clone();
    view! {
        <div class="callout warning" role="alert">
            <p>"This exercise was also answered in another tab. Both answers are saved."</p>
            <button class="button small" on:click=move |_| attempt.switch_to(key.clone(), progress.clone())>"Show the other"</button>
            <button class="button small" on:click=move |_| attempt.discard(&unwanted)>"Delete the other"</button>
        </div>
    }
    .into_any()
}

fn paragraphs(texts: &[String]) -> AnyView {
    texts.iter().map(|text| view! { <p><Glossed text=text.clone() /></p> }).collect_view().into_any()
}

fn task(attempt: Attempt) -> AnyView {
    let Exercise { title, kind, task, hints, .. } = attempt.exercise.get_value();
    let count = hints.len() as u32;
    let shown = move || {
        let hint = |text: &String| view! { <li><Sentence text=text.clone() /></li> };
        hints.iter().take(attempt.hints.get() as usize).map(hint).collect_view()
    };
    let offer = move || match count.saturating_sub(attempt.hints.get()) {
        0 => "No more hints".into(),
        left => format!("Show a hint ({left} left)"),
    };
    view! {
        <section class="card task" aria-label="The task" tabindex="0">
            <p class="kicker"><a href=Section::Exercises.address("")>"Exercises"</a> {format!(" · {}", kind.title())}</p>
            <h1>{title}</h1>
            {paragraphs(&task)}
            <ol class="hints" aria-live="polite">{shown}</ol>
            <div class="row">
                <button class="button small" hidden=count == 0 disabled={move || attempt.hints.get() >= count} on:click=move |_| *attempt.hints.write() += 1>{offer}</button>
                <span class="spacer"></span>
                <button class="button quiet small" on:click=move |_| attempt.start_over()>"Start over"</button>
                <button class="button quiet small" on:click=move |_| attempt.download()>{Icon::DOWNLOAD.view()} "Download my answer"</button>
            </div>
        </section>
    }
    .into_any()
}

fn mark(attempt: Attempt, next: Option<String>) -> AnyView {
    let marking = Memo::new(move |_| {
        let failed = |failure: crate::workers::Failure| Marking {
            outcome: Outcome::Unknown,
            remarks: vec![failure.to_string()],
        };
        attempt.marking.get().map(|marking| marking.unwrap_or_else(failed))
    });
    let outcome = move || marking.read().as_ref().map(|marking| marking.outcome);
    let words = move || match outcome() {
        None => ("pending", "Marking…"),
        Some(Outcome::Passed) => ("passed", "Solved"),
        Some(Outcome::Failed) => match attempt.setback.read().as_ref().map(|setback| setback.is_lost) {
            Some(true) => ("lost", "This run is lost"),
            Some(false) => ("spinning", "This run spins"),
            None => ("failed", "Not yet"),
        },
        Some(Outcome::Unknown) => ("unknown", "No mark"),
    };
    let onward = move || match outcome()? {
        Outcome::Passed => {
            next.clone().map(|next| view! { <a class="button primary small" href=next>"Next exercise"</a> }.into_any())
        }
        Outcome::Unknown => {
            let again = move |_| attempt.mark(Limits::GENEROUS);
            Some(view! { <button class="button small" on:click=again>"Mark with no time limit"</button> }.into_any())
        }
        Outcome::Failed => {
            let kept = attempt.setback.read().as_ref()?.kept;
            let text = format!("Go back to before step {}", kept + 1);
            Some(
                view! { <button class="button primary small" on:click=move |_| attempt.go_back(kept)>{text}</button> }
                    .into_any(),
            )
        }
    };
    let remarks = move || {
        let Marking { outcome, remarks } = marking.get()?;
        let remarks = attempt.setback.get().map_or(remarks, |setback| vec![setback.sentence]);
        let moral = if outcome == Outcome::Passed { attempt.exercise.read_value().moral.clone() } else { Vec::new() };
        Some(paragraphs(&[vec![remarks.join(" ")], moral].concat()))
    };
    view! {
        <section class="card marking" aria-label="Your mark" tabindex="0" data-outcome=move || words().0 aria-busy=move || attempt.is_marking.get().to_string()>
            <div class="row"><h2 aria-live="polite">{move || words().1}</h2><span class="spinner"></span><span class="spacer"></span>{onward}</div>
            <div aria-live="polite">{remarks}</div>
        </section>
    }
    .into_any()
}

fn code(Attempt { session, kind, .. }: Attempt) -> AnyView {
    let read_only = !kind.edits_code();
    view! {
        <section class="card source-card" aria-label="The model">
            <CodeEditor handle=session.editor checking=session.checking read_only />
            <Problems session read_only />
        </section>
    }
    .into_any()
}

fn views(Attempt { session, kind, .. }: Attempt) -> AnyView {
    if !kind.edits_code() {
        return view! { <section class="card view-card scheduling" aria-label="The run"><ViewPanel session embedded=true /></section> }.into_any();
    }
    let selected = Signal::derive(move || VIEWS.iter().position(|view| *view == session.view.get()).unwrap_or(0));
    let on_select = Callback::new(move |index: usize| session.return_to(VIEWS[index]));
    view! {
        <Results session />
        <section class="card view-card" aria-label="The selected check">
            <div class="toolbar">
                <Tabs label="View" panel="exercise-view".into() names=VIEWS.map(ViewKind::title).to_vec() selected on_select />
            </div>
            <ViewPanel session id="exercise-view".into() />
        </section>
    }
    .into_any()
}
