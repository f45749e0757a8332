//! What a single HTML file shows where its script cannot run. `web/glue/single-file.ts` writes it out.

use super::document::Document;
use crate::results::headline;
use leptos::prelude::*;
use serde::Serialize;

#[derive(Serialize)]
pub struct Still {
    model: String,
    /// The verdict of each check, and its result in words.
    results: Vec<(&'static str, String)>,
    /// The same place on the site.
    link: Option<String>,
}

impl Still {
    pub fn of(document: Document) -> Still {
        let (shared, checking) = (document.shared(), document.session.checking);
        let compiled = checking.compiled.get().filter(|_| !checking.stale.get());
        let results = compiled.iter().flat_map(|compiled| {
            compiled.runs.iter().enumerate().map(|(index, run)| {
                let status = run.status.get();
                let verdict = status.report().map_or("unknown", |report| report.verdict.as_str());
                (verdict, headline(&compiled.outline.checks, index, &status).replace('`', ""))
            })
        });
        Still { results: results.collect(), link: shared.link().ok(), model: shared.text }
    }
}
