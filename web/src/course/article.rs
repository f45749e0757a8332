//! A lesson or a page of help, as `web/tools/course.ts` compiled it. Only the site's own files come here.

use super::{sheet, trouble, with_files};
use crate::draw::HistoryFigure;
use crate::embed::Embed;
use crate::route::{Place, ViewKind};
use crate::storage::from_json;
use crate::ui::Sentence;
use leptos::prelude::*;
use lockstep_engine::edit::ide::{Highlight, highlight};
use serde::Deserialize;

#[derive(Deserialize)]
struct Article {
    title: String,
    parts: Vec<Part>,
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum Part {
    Html(String),
    Code(Code),
    Live(Live),
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Code {
    text: String,
    first_line: Option<usize>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Live {
    title: String,
    text: String,
    check: usize,
    view: String,
    /// The parts of the view that the lesson speaks of. `assets/styles/course.css` hides the others.
    parts: Vec<String>,
    caption: String,
}

/// The page is scrolled to the heading that `anchor` names, if there is one.
pub fn page(file: String, anchor: &str) -> AnyView {
    let id = format!("at-{anchor}");
    with_files(vec![file], move |texts| {
        let Some(Article { title, parts }) = from_json(&texts[0]) else { return trouble("This page is damaged.") };
        let id = id.clone();
        request_animation_frame(move || document().get_element_by_id(&id).map_or((), |start| start.scroll_into_view()));
        sheet(&title, "article", parts.into_iter().map(part).collect::<Vec<_>>().into_any())
    })
}

fn part(part: Part) -> AnyView {
    match part {
        Part::Html(html) => view! { <div class="prose" inner_html=html></div> }.into_any(),
        Part::Code(Code { text, first_line }) => {
            let numbers = first_line.map(|first| {
                let numbers: String = (first..first + text.lines().count()).map(|line| format!("{line}\n")).collect();
                view! { <span class="line-numbers" aria-hidden="true">{numbers}</span> }
            });
            view! { <div class="prose"><pre tabindex="0">{numbers}<span>{coloured(&text)}</span></pre></div> }
                .into_any()
        }
        Part::Live(Live { text, check, view, caption, .. }) if view == "draw" => {
            view! { <figure class="live"><figcaption><Sentence text=caption /></figcaption><HistoryFigure text check /></figure> }.into_any()
        }
        Part::Live(Live { title, text, check, view, parts, caption }) => {
            let show_code = parts.iter().any(|part| part == "code");
            let place =
                Place { check: Some(check), view: ViewKind::named(&view).unwrap_or_default(), ..Place::default() };
            view! {
                <figure class="live" data-parts=parts.join(" ")>
                    <figcaption><Sentence text=caption /></figcaption>
                    <Embed title text place show_code />
                </figure>
            }
            .into_any()
        }
    }
}

fn coloured(code: &str) -> Vec<AnyView> {
    let (mut pieces, mut done) = (Vec::new(), 0);
    for Highlight { span, class } in highlight(code) {
        pieces.push(code[done..span.start as usize].to_owned().into_any());
        pieces.push(
            view! { <span class=format!("token-{}", class.name())>{span.text(code).to_owned()}</span> }.into_any(),
        );
        done = span.end as usize;
    }
    pieces.push(code[done..].to_owned().into_any());
    pieces
}
