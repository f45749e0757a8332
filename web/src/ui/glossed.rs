//! Sentences from the engine, with `code` set apart and technical words explained.
//!
//! The explanations are in `assets/help/glossary.md`: a heading `## word, another form`, then a paragraph.

use super::below;
use crate::catalog::CATALOG;
use leptos::prelude::*;
use std::sync::LazyLock;

const GLOSSARY_FILE: &str = "help/glossary.md";
/// Code that is no longer than this stays on one line.
const LONGEST_UNBROKEN: usize = 20;
const POPOVER: &str = "definition";

#[derive(Clone)]
struct Entry {
    forms: Vec<String>,
    meaning: String,
}

static GLOSSARY: LazyLock<ArcRwSignal<Vec<Entry>>> = LazyLock::new(|| {
    wasm_bindgen_futures::spawn_local(async {
        // Sentences read well enough without it.
        GLOSSARY.set(parse_glossary(&CATALOG.read(GLOSSARY_FILE).await.unwrap_or_default()));
    });
    ArcRwSignal::default()
});

/// The entry that is open, and the style that places it.
static OPEN: LazyLock<ArcRwSignal<(usize, String)>> = LazyLock::new(ArcRwSignal::default);

fn parse_glossary(markdown: &str) -> Vec<Entry> {
    let entry = |section: &str| {
        let mut lines = section.lines();
        let forms = lines.next()?.split(',').map(|form| form.trim().to_owned()).filter(|form| !form.is_empty());
        let paragraph = lines.skip_while(|line| line.is_empty()).take_while(|line| !line.is_empty());
        Some(Entry { forms: forms.collect(), meaning: paragraph.collect::<Vec<_>>().join(" ") })
    };
    markdown.split("\n## ").skip(1).filter_map(entry).collect()
}

/// The longest form that `text` starts with, as its length and its entry. A form in lower case is not found in a name
/// such as `Workload`, unless that starts the sentence.
fn term_at(glossary: &[Entry], text: &str, starts_sentence: bool) -> Option<(usize, usize)> {
    let starts_with = |form: &str| {
        text.split_at_checked(form.len()).is_some_and(|(start, rest)| {
            start.eq_ignore_ascii_case(form)
                && (starts_sentence || start == form || !start.starts_with(char::is_uppercase))
                && !rest.starts_with(is_word_part)
        })
    };
    let forms =
        glossary.iter().enumerate().flat_map(|(index, entry)| entry.forms.iter().map(move |form| (form, index)));
    forms.filter(|(form, _)| starts_with(form)).map(|(form, index)| (form.len(), index)).max()
}

fn is_word_part(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

fn gloss(glossary: &[Entry], text: &str) -> AnyView {
    let mut parts = Vec::new();
    let mut plain_from = 0;
    for (at, _) in text.char_indices() {
        if at < plain_from || text[..at].ends_with(is_word_part) {
            continue;
        }
        let Some((length, entry)) = term_at(glossary, &text[at..], at == 0) else { continue };
        parts.push(text[plain_from..at].to_owned().into_any());
        plain_from = at + length;
        let open = move |event: leptos::ev::MouseEvent| OPEN.set((entry, below(&event_target(&event))));
        let term = text[at..plain_from].to_owned();
        parts.push(
            view! { <button class="term" popovertarget=POPOVER popovertargetaction="show" on:click=open>{term}</button> }
                .into_any(),
        );
    }
    parts.push(text[plain_from..].to_owned().into_any());
    parts.into_any()
}

fn with_code(text: &str, prose: &dyn Fn(&str) -> AnyView) -> Vec<AnyView> {
    let mut parts = Vec::new();
    let mut rest = text;
    while let Some((before, (code, after))) =
        rest.split_once('`').and_then(|(before, tail)| Some((before, tail.split_once('`')?)))
    {
        parts.extend([
            prose(before),
            view! { <code class:long={code.len() > LONGEST_UNBROKEN}>{code.to_owned()}</code> }.into_any(),
        ]);
        rest = after;
    }
    parts.push(prose(rest));
    parts
}

/// Text in which what stands between backticks is code.
#[component]
pub fn Sentence(#[prop(into)] text: String) -> impl IntoView {
    with_code(&text, &|prose| prose.to_owned().into_any())
}

/// A [`Sentence`] whose technical words are buttons that explain them. Do not put it inside a button.
#[component]
pub fn Glossed(#[prop(into)] text: String) -> impl IntoView {
    move || with_code(&text, &|prose| gloss(&GLOSSARY.read(), prose))
}

/// Where explanations appear. A page has one.
#[component]
pub fn Definition() -> impl IntoView {
    let content = || {
        let Entry { forms, meaning } = GLOSSARY.read().get(OPEN.read().0)?.clone();
        Some(view! { <strong>{forms.into_iter().next()}</strong> <Sentence text=meaning /> })
    };
    view! {
        <div id=POPOVER class="definition" popover="auto" aria-live="polite" style=|| OPEN.read().1.clone()>{content}</div>
    }
}
