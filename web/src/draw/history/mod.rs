//! Drawing a history. As with systems, each gesture becomes an edit of the text.

mod form;
mod lanes;

use crate::checking::Status;
use crate::route::Place;
use crate::session::Session;
use crate::ui::{Icon, Sentence, download, sentence, warn};
use leptos::prelude::*;
use lockstep_engine::base::fix::apply;
use lockstep_engine::base::question::{Criterion, Question};
use lockstep_engine::check::history::{Judgement, Reason};
use lockstep_engine::edit::history::{self, Branch, Change, OperationId, Picture};
use lockstep_engine::explain::chart::Chart;
use lockstep_engine::{Evidence, Verdict};

#[derive(Clone, Copy)]
struct Board {
    session: Session,
    /// Among the model's histories.
    position: usize,
    picture: Memo<Picture>,
    /// A branch, and an operation in it.
    selected: RwSignal<Option<(usize, OperationId)>>,
}

impl Board {
    /// The text after `change` in `text`.
    fn changed(self, text: &str, branch: usize, change: &Change) -> Result<String, String> {
        history::edit(text, self.position, branch, change).map(|edit| apply(text, &[edit]))
    }

    fn write(self, text: &str) {
        self.session.checking.is_hurried.set_value(true);
        self.session.editor.rewrite(text);
    }

    /// Makes the change as one step of the undo history, or says why not.
    fn make(self, branch: usize, change: Change) -> bool {
        let changed = self.changed(&self.session.text.get_untracked(), branch, &change);
        changed.map(|text| self.write(&text)).map_err(|refusal| warn(sentence(refusal))).is_ok()
    }

    /// The checks on this history, each with its position and how it stands.
    fn checks(self) -> Vec<(usize, String, Status)> {
        let Some(compiled) = self.session.checking.compiled.get() else { return Vec::new() };
        let is_own = |question: &Question| question.is_on_history() && question.object() == self.picture.read().name;
        let checks = compiled.outline.checks.iter().enumerate().filter(|(_, check)| is_own(&check.question));
        checks.map(|(index, check)| (index, check.text.clone(), compiled.runs[index].status.get())).collect()
    }

    /// Scrolls the list of boards to `section` when the user selects one of its checks from outside it.
    fn follow_choice(self, section: NodeRef<leptos::html::Section>) {
        let chosen = Memo::new(move |_| self.session.chosen());
        let reveal = move |chosen: &Option<usize>, _: Option<&Option<usize>>, _: Option<Option<()>>| {
            let section = section.get_untracked()?;
            let (list, is_own) = (section.parent_element()?, self.checks().iter().any(|own| Some(own.0) == *chosen));
            let below = section.get_bounding_client_rect().top() - list.get_bounding_client_rect().top();
            (is_own && section.matches(":focus-within") == Ok(false)).then(|| list.scroll_by_with_x_and_y(0.0, below))
        };
        Effect::watch(move || chosen.get(), reveal, false);
    }

    /// What the selected check, or else the first, has found in the present text.
    fn judgement(self) -> Option<(Judgement, bool)> {
        let (checks, compiled) = (self.checks(), self.session.checking.compiled.get()?);
        let (index, _, status) =
            checks.iter().find(|check| check.0 == self.session.selected.get()).or(checks.first())?;
        let keeps_time = !matches!(
            compiled.outline.checks[*index].question,
            Question::Histories { criterion: Criterion::Sequential, .. }
        );
        let report = status.report().filter(|_| !self.session.checking.stale.get())?;
        if let Evidence::History(judgement) = &report.evidence { Some((judgement.clone(), keeps_time)) } else { None }
    }

    fn branch(self, index: usize) -> Branch {
        self.picture.read().branches.get(index).cloned().unwrap_or_default()
    }

    /// A branch with the points that were found in it, or with its unexplained return.
    fn chart(self, index: usize) -> Chart {
        let Branch { threads, line, .. } = self.branch(index);
        let mut chart =
            Chart::new(&threads, &line, &Vec::from_iter(0..line.operations.len() as u32), u32::MAX).evenly();
        let Some((judgement, keeps_time)) = self.judgement() else { return chart };
        match (judgement.lines.iter().find(|own| own.label == line.label), &judgement.reason) {
            (Some(_), Reason::Unexplained(unexplained)) => {
                chart.bars.iter_mut().for_each(|bar| bar.is_wrong = Some(bar.operation) == unexplained.operation);
                chart
            }
            (Some(own), _) if keeps_time => {
                chart.with_points(&Vec::from_iter(own.order.iter().flatten().map(|it| it.operation)))
            }
            _ => chart,
        }
    }
}

/// `is_plain` leaves only the bars and the verdicts, as in a lesson.
#[component]
pub fn HistoryBoard(
    session: Session,
    pictures: Memo<Vec<Picture>>,
    position: usize,
    #[prop(optional)] is_plain: bool,
) -> impl IntoView {
    let picture = Memo::new(move |_| pictures.read().get(position).cloned().unwrap_or_default());
    let board = Board { session, position, picture, selected: RwSignal::new(None) };
    let (name, count) = (move || picture.read().name.clone(), Memo::new(move |_| picture.read().branches.len()));
    let current = move || {
        board.selected.read_untracked().as_ref().map_or(count.get_untracked().saturating_sub(1), |(branch, _)| *branch)
    };
    let saving = move |title: &'static str, extension: &'static str, write: fn(&[Chart], &str) -> String| {
        let titled = move |index| {
            let Branch { threads, line, .. } = board.branch(index);
            Chart {
                title: future_title(&line.label),
                ..Chart::new(&threads, &line, &Vec::from_iter(0..line.operations.len() as u32), u32::MAX)
            }
        };
        let save =
            move |_| download(&name(), extension, &write(&Vec::from_iter((0..count.get()).map(titled)), &name()));
        view! { <button class="button quiet small" title="Download the bars alone, with no points" disabled=move || count.get() == 0 on:click=save>{title}</button> }
    };
    let header = move || {
        view! {
            <header class="row">
                <strong class="history-name">{name}</strong>
                <button class="button quiet small" disabled=move || count.get() == 0 on:click=move |_| form::add_operation(board, current())>{Icon::PLUS.view()} "Operation"</button>
                <button class="button quiet small" disabled=move || count.get() == 0 on:click=move |_| _ = board.make(current(), Change::AddFuture)>{Icon::PLUS.view()} "Future"</button>
                {saving("SVG", "svg", Chart::svg)}
                {saving("TikZ", "tex", |charts, _| Chart::tikz(charts))}
            </header>
        }
    };
    let branch = move |index: usize| {
        let label = Memo::new(move |_| board.branch(index).line.label);
        let delete = move |_| {
            board.selected.set(None);
            board.make(index, Change::DeleteFuture);
        };
        view! {
            <div class="history-branch">
                {move || (!label.read().is_empty()).then(|| view! {
                    <div class="row future-head">
                        <h2>{future_title(&label.read())}</h2>
                        <button class="button quiet small square" hidden=is_plain aria-label=format!("Delete future {}", label.get()) title="Delete this future" on:click=delete>{Icon::BIN.view()}</button>
                    </div>
                })}
                {lanes::lanes(board, index)}
            </div>
        }
    };
    let section = NodeRef::new();
    board.follow_choice(section);
    view! {
        <section node_ref=section class="board history-board" aria-label=move || format!("History {}", name())>
            {(!is_plain).then(header)}
            {move || picture.read().obstacle.as_ref().map(|obstacle| view! { <p class="placeholder"><Sentence text=sentence(obstacle) /></p> })}
            <For each=move || 0..count.get() key=|index| *index children=branch />
            {verdicts(board)}
            {(!is_plain).then(|| form::form(board))}
        </section>
    }
}

fn future_title(label: &str) -> String {
    if label.is_empty() { String::new() } else { format!("Future {label}") }
}

/// Each keeps its last words until new ones come, so that nothing blinks during a drag.
fn verdicts(board: Board) -> impl IntoView {
    let shown = Memo::new(move |before: Option<&Vec<(usize, Option<Verdict>, String)>>| {
        let words = |(place, (index, claim, status)): (usize, (usize, String, Status))| match status.report() {
            Some(report) => (index, Some(report.verdict), report.headline.clone()),
            None => before
                .and_then(|before| before.get(place).filter(|_| status.is_busy()).cloned())
                .unwrap_or((index, None, claim)),
        };
        board.checks().into_iter().enumerate().map(words).collect()
    });
    let verdict = move |(index, verdict, text): (usize, Option<Verdict>, String)| {
        let icon = match verdict {
            Some(Verdict::Holds) => Icon::TICK.view(),
            Some(Verdict::Fails) => Icon::CROSS.view(),
            _ => "?".into_any(),
        };
        view! { <button class="history-verdict" data-is=verdict.map(Verdict::as_str) on:click=move |_| board.session.select(index)>{icon}{text}</button> }
    };
    view! { <div class="row history-verdicts" aria-live="polite">{move || shown.get().into_iter().map(verdict).collect_view()}</div> }
}

/// The history that one check of a model is on, to drag in a lesson.
#[component]
pub fn HistoryFigure(text: String, check: usize) -> impl IntoView {
    let session = Session::new(&text, Place { check: Some(check), ..Place::default() });
    let (pictures, start) = (Memo::new(move |_| history::pictures(&session.text.get())), session.text.get_untracked());
    let position = Memo::new(move |_| {
        let compiled = session.checking.compiled.get()?;
        let name = compiled.outline.checks.get(check)?.question.object();
        pictures.read().iter().position(|picture| picture.name == name)
    });
    let reset = move |_| {
        session.checking.is_hurried.set_value(true);
        session.editor.rewrite(&start);
    };
    view! {
        <div class="card history-figure">
            {move || position.get().map(|position| view! { <HistoryBoard session pictures position is_plain=true /> })}
            <button class="button quiet small" on:click=reset>"Start over"</button>
        </div>
    }
}
