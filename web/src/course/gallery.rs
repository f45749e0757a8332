//! Every example in one table of algorithm against verdict, which the engine fills in as the page opens.

use super::{sheet, with_files};
use crate::catalog::{CATALOG, Example};
use crate::route::{Place, Route};
use crate::task::spawn_scoped;
use crate::ui::{Glossed, Icon, Sentence};
use crate::workers::{Failure, Lane};
use leptos::prelude::*;
use lockstep_engine::Verdict;
use lockstep_engine::course::verdict_table::{Entry, Row};
use lockstep_worker::course::TabulateVerdicts;

const COLUMNS: [&str; 3] = ["Linearizable", "Strongly linearizable", "Other results"];

type Filter = (&'static str, fn(&Row) -> bool);

const FILTERS: [Filter; 4] = [
    ("All", |_| true),
    ("Strongly linearizable", |row| has(&row.strongly_linearizable, Verdict::Holds)),
    ("Linearizable, but not strongly", |row| {
        has(&row.linearizable, Verdict::Holds) && has(&row.strongly_linearizable, Verdict::Fails)
    }),
    ("Not linearizable", |row| has(&row.linearizable, Verdict::Fails)),
];

fn has(entries: &[Entry], verdict: Verdict) -> bool {
    entries.iter().any(|entry| entry.verdict == verdict)
}

#[derive(Clone)]
struct Exhibit {
    example: &'static Example,
    summary: String,
    source: String,
    rows: RwSignal<Option<Result<Vec<Row>, Failure>>>,
}

impl Exhibit {
    fn new(example: &'static Example, text: &str) -> Exhibit {
        let source = text.lines().find_map(|line| line.strip_prefix("// Source:")).unwrap_or_default();
        let after_header = text.lines().skip_while(|line| !line.trim().is_empty()).skip(1);
        let summary = after_header.map_while(|line| line.strip_prefix("//")).collect();
        let (rows, reply) = (RwSignal::new(None), Lane::Checking.ask(text, TabulateVerdicts));
        spawn_scoped(async move { rows.set(Some(reply.await)) });
        Exhibit { example, summary, source: source.into(), rows }
    }

    /// The rows to show, or `None` if the example is to be left out.
    fn matching(&self, query: &str, filter: usize) -> Option<Vec<Row>> {
        let about = [self.example.title.as_str(), &self.example.topic, &self.summary, &self.source].join(" ");
        let is_sought = |more: &str| {
            let text = searchable(&format!("{about} {more}"));
            searchable(query).split_whitespace().all(|word| text.contains(word))
        };
        let Some(Ok(mut rows)) = self.rows.get() else { return (filter == 0 && is_sought("")).then(Vec::new) };
        rows.retain(|row| {
            let others: Vec<_> = row.others.iter().map(|entry| entry.text.as_str()).collect();
            FILTERS[filter].1(row) && is_sought(&format!("{} {}", row.object, others.join(" ")))
        });
        (!rows.is_empty()).then_some(rows)
    }

    fn address(&self, check: Option<usize>) -> String {
        Route::example_address(&self.example.name, &Place { check, ..Place::default() })
    }

    fn view(&self, rows: Vec<Row>) -> AnyView {
        let height = rows.len().max(1);
        let about = view! {
            <th scope="rowgroup" rowspan=height>
                <small>{self.example.topic.as_str()}</small>
                <a href=self.address(None)>{self.example.title.as_str()}</a>
                <p><Sentence text=self.summary.clone() /></p>
                <details><summary>"Source"</summary><Sentence text=self.source.clone() /></details>
            </th>
        };
        let mut about = Some(about.into_any());
        let mut lines: Vec<_> = rows.into_iter().map(|row| self.row(about.take(), row)).collect();
        if lines.is_empty() {
            let reason =
                self.rows.get().and_then(Result::err).map_or("Checking…".into(), |failure| failure.to_string());
            lines.push(view! { <tr>{about}<td class="muted" colspan="4">{reason}</td></tr> }.into_any());
        }
        let busy = self.rows.read().is_none().to_string();
        view! { <tbody data-example=self.example.name.as_str() aria-busy=busy>{lines}</tbody> }.into_any()
    }

    fn row(&self, about: Option<AnyView>, row: Row) -> AnyView {
        let cell = |(column, entries): (&'static str, Vec<Entry>)| {
            let (is_main, is_alone) = (column != COLUMNS[2], entries.len() == 1);
            let link = |Entry { check, verdict, value, text }| {
                let (symbol, answer) = match verdict {
                    Verdict::Holds => (Icon::TICK.view(), "Yes"),
                    Verdict::Fails => (Icon::CROSS.view(), "No"),
                    _ => (value.unwrap_or_else(|| "?".into()).into_any(), "Unknown"),
                };
                let words = match (is_main, is_alone) {
                    (true, true) => answer.into(),
                    (true, false) => format!("{answer}, under {text}"),
                    (false, _) => text,
                };
                view! {
                    <a href=self.address(Some(check))>
                        <span class=format!("verdict {}", verdict.as_str()) aria-hidden="true">{symbol}</span>
                        <span>{words}</span>
                    </a>
                }
            };
            let label = (is_main && !entries.is_empty()).then_some(column);
            view! { <td data-label=label>{entries.into_iter().map(link).collect_view()}</td> }.into_any()
        };
        let cells = COLUMNS.into_iter().zip([row.linearizable, row.strongly_linearizable, row.others]).map(cell);
        view! { <tr>{about}<th scope="row"><code>{row.object}</code></th>{cells.collect::<Vec<_>>()}</tr> }.into_any()
    }
}

/// Dashes and apostrophes are typed in many ways, so they count as spaces.
fn searchable(text: &str) -> String {
    text.to_ascii_lowercase().replace(['-', '–', '\'', '’'], " ")
}

pub fn page() -> AnyView {
    let files = CATALOG.examples.iter().map(|example| format!("examples/{}.lks", example.name)).collect();
    with_files(files, |texts| {
        let mut examples: Vec<_> = CATALOG.examples.iter().zip(texts).collect();
        examples.sort_by_key(|(example, _)| &example.topic);
        sheet("Gallery", "gallery", table(examples.iter().map(|(example, text)| Exhibit::new(example, text)).collect()))
    })
}

fn table(exhibits: Vec<Exhibit>) -> AnyView {
    let (query, filter) = (RwSignal::new(String::new()), RwSignal::new(0));
    let body = |exhibit: Exhibit| {
        let sought = exhibit.clone();
        let rows = Memo::new(move |_| sought.matching(&query.read(), filter.get()));
        (rows, move || rows.get().map(|rows| exhibit.view(rows)))
    };
    let (shown, bodies): (Vec<_>, Vec<_>) = exhibits.into_iter().map(body).unzip();
    let count = move || match shown.iter().filter(|rows| rows.read().is_some()).count() {
        0 => "No example matches.".into(),
        count => format!("{count} of {} examples", shown.len()),
    };
    let choice = |(index, (name, _)): (usize, Filter)| {
        let pressed = move || (filter.get() == index).to_string();
        view! { <button class="button" aria-pressed=pressed on:click=move |_| filter.set(index)>{name}</button> }
    };
    view! {
        <h1>"Gallery"</h1>
        <p class="lead">
            <Glossed text="Your browser has just computed these verdicts. Click one to see why. A “yes” speaks only for the example’s workload, and an empty cell was not asked." />
        </p>
        <div class="row">
            <input class="field" type="search" aria-label="Search the examples" placeholder="Search: queue, lock, Afek…" on:input=move |event| query.set(event_target_value(&event)) />
            {FILTERS.into_iter().enumerate().map(choice).collect_view()}
            <span class="muted small" role="status">{count}</span>
        </div>
        <table>
            <thead><tr><th>"Example"</th><th>"Object"</th>{COLUMNS.map(|text| view! { <th><Glossed text /></th> })}</tr></thead>
            {bodies}
        </table>
    }
    .into_any()
}
