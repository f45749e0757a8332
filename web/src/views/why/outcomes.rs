//! The distribution of a client's outcomes, beside those with the other objects.

use crate::ui::afresh;
use crate::views::ViewContext;
use crate::views::parts::{paragraph, section};
use leptos::prelude::*;
use lockstep_engine::explain::why::{Chance, OutcomeRow, Outcomes};

pub fn outcomes(context: ViewContext) -> AnyView {
    let checks = context.checks();
    let compared = move || {
        let reports: Vec<_> = (0..checks.len()).map(|check| context.report_of(check)).collect();
        let known: Vec<_> = checks.iter().zip(&reports).map(|(check, report)| (check, report.as_deref())).collect();
        Outcomes::compared(&known, context.index).map(|outcomes| afresh(table(&outcomes)))
    };
    let table = section("How the runs end, under each check's own scheduler", compared.into_any());
    view! { <div class="how-runs-end">{table}</div> }.into_any()
}

fn table(outcomes: &Outcomes) -> AnyView {
    let headings = outcomes.headings().into_iter().map(|heading| view! { <th scope="col"><code>{heading}</code></th> });
    let objects = outcomes.columns.iter().map(|column| {
        view! { <th scope="col" class="chance">{column.object.clone()}<small>{column.result.clone()}</small></th> }
    });
    let chance = |chance: &Chance| {
        let (style, is_zero) = (format!("--share: {}%", chance.percent()), chance.0 == "0");
        view! { <td class="chance" class:muted=is_zero><span style=style>{chance.0.clone()}</span></td> }
    };
    let row = |row: &OutcomeRow| {
        let (values, is_hit) = (outcomes.describe(row), row.score.as_deref() == Some("true"));
        let values = values.into_iter().map(|value| view! { <td><code>{value}</code></td> });
        view! { <tr class:hit=is_hit>{values.collect_view()}{row.chances.iter().map(chance).collect_view()}</tr> }
    };
    view! {
        <div class="outcomes" role="group" aria-label="Outcomes" tabindex="0">
            <table>
                <thead><tr>{headings.collect_view()}{objects.collect_view()}</tr></thead>
                <tbody>{outcomes.rows.iter().map(row).collect_view()}</tbody>
            </table>
        </div>
        {paragraph("muted small", &outcomes.omission().unwrap_or_default())}
    }
    .into_any()
}
