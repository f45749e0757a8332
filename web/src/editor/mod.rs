//! The code editor, and the handle through which the rest of the page reaches it.

mod language;

use crate::checking::Checking;
use crate::glue::{self, to_js};
use language::{Range, ranges};
use leptos::html;
use leptos::prelude::*;
use lockstep_engine::base::diagnostic::{Diagnostic, Severity, Span};
use serde::Serialize;
use std::sync::Arc;
use wasm_bindgen::prelude::*;

/// A badge beside a line of code, such as `▸T0`.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct GutterMark {
    /// Counted from 1.
    pub line: u32,
    pub text: String,
    /// What it means, shown on pointing.
    pub title: String,
    /// Such as `thread-0`, for that thread's colour; may be empty.
    pub class: String,
}

/// Its methods do nothing while no editor is on the page.
#[derive(Clone, Copy)]
pub struct EditorHandle {
    /// Places in the last text that compiled.
    pub lit: RwSignal<Vec<Span>>,
    pub marks: RwSignal<Vec<GutterMark>>,
    text: RwSignal<Arc<str>>,
    /// The editor on the page, or else the last one, whose undo history the next one takes over.
    pub(crate) editor: StoredValue<Option<glue::Editor>, LocalStorage>,
}

#[derive(Serialize)]
struct Change {
    from: u32,
    to: u32,
    insert: String,
}

#[derive(Serialize)]
struct Problem {
    from: u32,
    to: u32,
    severity: Severity,
    message: String,
    replacement: Option<String>,
}

impl EditorHandle {
    pub fn new(text: RwSignal<Arc<str>>) -> EditorHandle {
        EditorHandle {
            lit: RwSignal::default(),
            marks: RwSignal::default(),
            text,
            editor: StoredValue::new_local(None),
        }
    }

    fn with(self, action: impl FnOnce(&glue::Editor)) {
        self.editor.try_get_value().flatten().inspect(|editor| action(editor));
    }

    /// Replaces spans of the present text, as one step of the undo history.
    pub fn edit(self, edits: impl IntoIterator<Item = (Span, String)>) {
        let (spans, texts): (Vec<Span>, Vec<String>) = edits.into_iter().unzip();
        let ranges = ranges(&self.text.get_untracked(), spans);
        let changes: Vec<_> =
            ranges.into_iter().zip(texts).map(|(Range { from, to }, insert)| Change { from, to, insert }).collect();
        self.with(|editor| editor.edit(to_js(&changes)));
    }

    /// Replaces the text by the one change that gives `after`. It also works where no editor has been on the page.
    pub fn rewrite(self, after: &str) {
        let before = self.text.get_untracked();
        let bytes = |(one, other): (char, char)| (one == other).then(|| one.len_utf8());
        let start: usize = before.chars().zip(after.chars()).map_while(bytes).sum();
        let end: usize = before[start..].chars().rev().zip(after[start..].chars().rev()).map_while(bytes).sum();
        let has_editor = self.editor.read_value().is_some();
        match has_editor {
            _ if *before == *after => {}
            true => self.edit([(Span::new(start, before.len() - end), after[start..after.len() - end].into())]),
            false => self.text.set(after.into()),
        }
    }

    pub fn undo(self) {
        self.with(glue::Editor::undo);
    }

    pub fn redo(self) {
        self.with(glue::Editor::redo);
    }

    /// Selects a span of the present text, and gives the editor the focus.
    pub fn select(self, span: Span) {
        self.with(|editor| editor.select(to_js(&ranges(&self.text.get_untracked(), [span])[0])));
    }

    /// Scrolls a span of the present text to the top, unless it is in sight.
    pub fn scroll_to(self, span: Span) {
        self.with(|editor| editor.scroll_to(to_js(&ranges(&self.text.get_untracked(), [span])[0])));
    }
}

#[component]
pub fn CodeEditor(handle: EditorHandle, checking: Checking, #[prop(optional)] read_only: bool) -> impl IntoView {
    let text = handle.text;
    let parent = NodeRef::<html::Div>::new();
    Effect::new(move || {
        let Some(parent) = parent.get() else { return };
        let changed = match read_only {
            true => JsValue::UNDEFINED,
            false => Closure::<dyn Fn(String)>::new(move |new: String| text.set(new.into())).into_js_value(),
        };
        let (start, earlier) = (text.get_untracked(), handle.editor.get_value());
        handle.editor.set_value(Some(glue::Editor::new(&parent, &start, language::services(), changed, earlier)));
        let mounted = StoredValue::new_local(handle.editor.get_value());
        on_cleanup(move || drop(mounted.try_get_value().flatten().inspect(glue::Editor::destroy)));

        // Places in an older text are not sent: the editor moves those that it has along with each edit.
        Effect::new(move || {
            let (source, diagnostics) = checking.diagnostics.get();
            if source == text.get_untracked() {
                handle.with(|editor| {
                    editor.set_problems(to_js(&problems(
                        &source,
                        diagnostics.into_iter().map(|it| it.diagnostic).collect(),
                    )))
                });
            }
        });
        Effect::new(move || {
            let spans = if checking.stale.get() { Vec::new() } else { handle.lit.get() };
            handle.with(|editor| editor.light(to_js(&ranges(&text.get_untracked(), spans))));
        });
        Effect::new(move || {
            let marks = handle.marks.get();
            if marks.is_empty() || !checking.stale.get() {
                handle.with(|editor| editor.set_marks(to_js(&marks)));
            }
        });
    });
    view! { <div class="editor" node_ref=parent></div> }
}

fn problems(source: &str, diagnostics: Vec<Diagnostic>) -> Vec<Problem> {
    let ranges = ranges(source, diagnostics.iter().map(|diagnostic| diagnostic.span));
    let problem = |(Range { from, to }, Diagnostic { severity, message, help, replacement, .. })| {
        let message = [Some(message), help].into_iter().flatten().collect::<Vec<_>>().join("\n");
        Problem { from, to, severity, message, replacement }
    };
    ranges.into_iter().zip(diagnostics).map(problem).collect()
}
