//! The bars of a history, the points that the user places in them, and copying a failure as a history.

use crate::bars::{self, PointsBoard};
use crate::route::Place;
use crate::task::{TaskSlot, spawn_scoped};
use crate::ui::{announce, sentence, warn};
use crate::views::parts::{button, paragraph};
use crate::views::{ViewContext, busy, placeholder};
use leptos::prelude::*;
use lockstep_engine::base::diagnostic::Span;
use lockstep_engine::explain::chart::Chart;
use lockstep_engine::explain::points::{MOST_OPERATIONS, Review, Sheet};
use lockstep_engine::explain::transcript::has_history;
use lockstep_worker::histories::{AsHistory, ReviewPoints, Sheets};

/// The position of Why in which the user places the points.
pub const PLACING: &str = "points";

fn heading(title: &str) -> Option<impl IntoView + use<>> {
    (!title.is_empty()).then(|| view! { <h2>{title.to_owned()}</h2> })
}

pub fn charts(charts: &[Chart]) -> AnyView {
    let chart = |chart: &Chart| {
        view! { <figure class="chart">{heading(&chart.title)}{bars::still(chart)}{paragraph("chart-caption", &chart.caption)}</figure> }
    };
    (!charts.is_empty())
        .then(|| view! { <div class="charts">{charts.iter().map(chart).collect_view()}</div> })
        .into_any()
}

pub fn placing(context: ViewContext) -> AnyView {
    let (sheets, reply) = (RwSignal::new(None), context.ask(Sheets { check: context.index }));
    spawn_scoped(async move { sheets.set(Some(reply.await.map_err(sentence))) });
    let content = move || match sheets.get() {
        None => busy("Drawing…"),
        Some(Err(cause)) => placeholder(cause),
        Some(Ok(sheets)) if sheets.is_empty() => placeholder(format!(
            "Points need an atomic specification, and a history of 1 to {MOST_OPERATIONS} operations."
        )),
        Some(Ok(sheets)) => untrack(|| {
            sheets.into_iter().enumerate().map(|(branch, own)| sheet(context, branch, own)).collect_view().into_any()
        }),
    };
    view! {
        <div class="why">
            <div class="charts">{content}</div>
            <div class="view-actions">{button("button", "Back to the explanation", move || context.set_position(""))}</div>
        </div>
    }
    .into_any()
}

fn sheet(context: ViewContext, branch: usize, sheet: Sheet) -> AnyView {
    let (order, review) = (RwSignal::new(Vec::<u32>::new()), RwSignal::new(None::<Result<Review, String>>));
    let due: Vec<u32> = sheet.chart.bars.iter().filter(|bar| !bar.is_pending).map(|bar| bar.operation).collect();
    let missing = Memo::new(move |_| due.iter().filter(|one| !order.read().contains(one)).count());
    Effect::new(move || {
        let order = order.get();
        if missing.get() > 0 {
            return review.set(None);
        }
        let reply = context.ask(ReviewPoints { check: context.index, branch, order });
        spawn_scoped(async move { review.set(reply.await.map_err(sentence).transpose()) });
    });
    let wrong = Signal::derive(move || review.get()?.ok()?.wrong);
    let words = move || match (review.get(), missing.get()) {
        (Some(Ok(review)), _) => {
            paragraph(if review.wrong.is_some() { "review wrong" } else { "review right" }, &review.sentence)
        }
        (Some(Err(cause)), _) => paragraph("review", &cause),
        (None, 0) => paragraph("review", "Checking…"),
        (None, 1) => paragraph("review", "One more operation has returned, and needs a point."),
        (None, count) => paragraph("review", &format!("{count} operations have returned, and need a point each.")),
    };
    view! { <figure class="chart">{heading(&sheet.chart.title)}<PointsBoard sheet order wrong /><div role="status">{words}</div></figure> }.into_any()
}

/// Adds the failure to the model, as a history with its check, and selects that check.
pub fn copy_button(context: ViewContext) -> Option<AnyView> {
    let report = context
        .report
        .get()
        .filter(|report| !context.embedded && has_history(&context.check().question, &report.evidence))?;
    let (session, copying) = (context.session(), TaskSlot::default());
    let copy = move |_| {
        let reply = context.ask(AsHistory { check: context.index, report: report.clone() });
        copying.start(async move {
            match reply.await {
                Ok(history) => {
                    let text = session.text.get_untracked();
                    let check = lockstep_engine::syntax::parse(&text).0.checks.len();
                    session.checking.is_hurried.set_value(true);
                    session.editor.rewrite(&format!("{}\n\n{history}", text.trim_end()));
                    session
                        .editor
                        .scroll_to(Span::new(text.trim_end().len() + 2, text.trim_end().len() + 2 + history.len()));
                    session.move_to(Place { check: Some(check), ..Place::default() });
                    announce("The history is at the end of the model. Draw shows it as bars to drag.");
                }
                Err(failure) => warn(sentence(failure)),
            }
        });
    };
    let title = "Add these calls and returns to the model, as a history";
    Some(view! { <button class="button small" title=title disabled=session.checking.stale on:click=copy>"Copy as history"</button> }.into_any())
}
