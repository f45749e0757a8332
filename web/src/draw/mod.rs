//! Drawing systems and histories. The text stays the only model: each gesture becomes an edit of it, in the editor's undo history.

mod board;
mod canvas;
mod evidence;
mod history;
mod inspector;
mod question;

pub use history::HistoryFigure;

use crate::session::Session;
use crate::ui::{Icon, sentence, warn};
use board::Board;
use canvas::Canvas;
use evidence::{Evidence, Legend};
use history::HistoryBoard;
use inspector::Inspector;
use leptos::ev;
use leptos::prelude::*;
use lockstep_engine::edit::drawing::{self, Drawing, Edit, SystemEdit};
use lockstep_engine::edit::history::pictures;
use lockstep_engine::syntax::parse;
use question::QuestionBar;
use web_sys::{Element, HtmlInputElement};

const MOST_BOARDS: usize = 20;

/// Whether a model was made by drawing, and so is best opened as a drawing.
pub fn is_drawn(text: &str) -> bool {
    let (file, _) = parse(text);
    let is_placed = |drawn| Drawing::new(drawn).states.iter().any(|state| state.position.is_some());
    let is_about_histories = file.workloads.is_empty() && file.clients.is_empty() && !file.histories.is_empty();
    file.objects.is_empty() && file.systems.iter().any(is_placed)
        || is_about_histories && pictures(text).iter().all(|picture| picture.obstacle.is_none())
}

/// Makes the edits in turn, as one step of the undo history. If one is refused, it says why and makes none.
fn apply(session: Session, edits: impl IntoIterator<Item = Edit>) -> bool {
    let before = session.text.get_untracked();
    let after = edits.into_iter().try_fold(before.to_string(), |text, edit| {
        drawing::edit(&text, &edit).map(|changes| drawing::apply(&text, &changes))
    });
    match &after {
        Ok(after) => session.editor.rewrite(after),
        Err(refusal) => warn(sentence(refusal)),
    }
    after.is_ok()
}

#[component]
pub fn DrawPane(session: Session) -> impl IntoView {
    let drawings = Memo::new(move |_| drawing::drawings(&session.text.get()));
    let evidence = Evidence::new(session);
    let count = Memo::new(move |_| drawings.read().len());
    let pictures = Memo::new(move |_| pictures(&session.text.get()));
    let histories = Memo::new(move |_| pictures.read().len());
    let add_system = move |_| {
        let text = session.text.get();
        let is_free = |name: &String| drawing::edit(&text, &Edit::AddSystem { name: name.clone() }).is_ok();
        let name = (count.get() + 1..).take(MOST_BOARDS).map(|number| format!("System{number}")).find(is_free);
        let name = name.unwrap_or_else(|| "System".into());
        let first = SystemEdit::AddState { name: "s0".into(), position: Some(board::FIRST_PLACE) };
        apply(session, [Edit::AddSystem { name: name.clone() }, Edit::System { name, edit: first }]);
    };
    let on_key = move |event: ev::KeyboardEvent| {
        if !(event.ctrl_key() || event.meta_key()) || event_target::<Element>(&event).tag_name() == "INPUT" {
            return;
        }
        match (event.key().to_lowercase().as_str(), event.shift_key()) {
            ("z", false) => session.editor.undo(),
            ("z", true) | ("y", _) => session.editor.redo(),
            _ => return,
        }
        event.prevent_default();
    };
    let empty = || {
        view! {
            <div class="placeholder">
                <p>"This model has no drawn system yet. Add one, then click to place states and drag arrows between them."</p>
            </div>
        }
    };
    view! {
        <div class="source-pane draw" on:keydown=on_key>
            <div class="toolbar draw-tools">
                <button class="button small" on:click=add_system>{Icon::PLUS.view()} "System"</button>
                <span class="spacer"></span>
                <button class="button quiet small" on:click=move |_| session.editor.undo()>{Icon::UNDO.view()} "Undo"</button>
                <button class="button quiet small" on:click=move |_| session.editor.redo()>{Icon::REDO.view()} "Redo"</button>
            </div>
            <div class="boards">
                <For each=move || 0..count.get().min(MOST_BOARDS) key=|index| *index children=move |index| board(Board::new(session, drawings, index), evidence) />
                <For each=move || 0..histories.get().min(MOST_BOARDS) key=|position| *position children=move |position| view! { <HistoryBoard session pictures position /> } />
                {move || (count.get() + histories.get() == 0).then(empty)}
                <p class="placeholder" hidden={move || count.get().max(histories.get()) <= MOST_BOARDS}>{format!("Only the first {MOST_BOARDS} systems and histories are drawn.")}</p>
            </div>
            {move || (count.get() > 0 || histories.get() == 0).then(|| view! { <Legend evidence /> })}
            {move || (count.get() > 0).then(|| view! { <QuestionBar session drawings /> })}
        </div>
    }
}

fn board(board: Board, evidence: Evidence) -> impl IntoView {
    let name = move || board.drawing.read().name.clone();
    let rename = move |event| {
        let input: HtmlInputElement = event_target(&event);
        if !apply(board.session, [Edit::RenameSystem { name: name(), to: input.value().trim().into() }]) {
            input.set_value(&name());
        }
    };
    let delete = move |_| {
        apply(board.session, [Edit::DeleteSystem { name: name() }]);
    };
    let body = move || match board.obstacle.get() {
        Some(obstacle) => view! { <p class="placeholder">{obstacle}</p> }.into_any(),
        None => view! { <Canvas board evidence /> <Inspector board /> }.into_any(),
    };
    let blocked = move || board.obstacle.read().is_some();
    view! {
        <section class="board" aria-label=move || format!("System {}", name()) node_ref=board.element>
            <header class="row">
                <input class="field small system-name" aria-label="Name of the system" spellcheck="false" prop:value=name on:change=rename />
                <button class="button quiet small" disabled=blocked on:click=move |_| board.add_state(None)>{Icon::PLUS.view()} "State"</button>
                <button class="button quiet small" disabled=blocked title="Lay the states out afresh" on:click=move |_| board.tidy()>"Tidy"</button>
                <button class="button quiet small square" aria-label="Delete the system" title="Delete the system, and its checks" on:click=delete>{Icon::BIN.view()}</button>
            </header>
            {body}
        </section>
    }
}
