//! The engine's knowledge of the language, in the form that `web/glue/editor-language.ts` asks for.

use crate::glue::to_js;
use js_sys::{Object, Reflect};
use lockstep_engine::base::diagnostic::Span;
use lockstep_engine::edit::ide::{self, Utf16Index};
use serde::Serialize;
use wasm_bindgen::prelude::*;

/// A span in UTF-16 units.
#[derive(Serialize)]
pub struct Range {
    pub from: u32,
    pub to: u32,
}

#[derive(Serialize)]
struct Token {
    from: u32,
    to: u32,
    kind: ide::Class,
}

#[derive(Serialize)]
struct Hover {
    from: u32,
    to: u32,
    signature: String,
    documentation: String,
}

pub fn ranges(text: &str, spans: impl IntoIterator<Item = Span>) -> Vec<Range> {
    let index = Utf16Index::new(text);
    spans.into_iter().map(|span| index.range(span)).map(|(from, to)| Range { from, to }).collect()
}

/// Takes the text, its index, and an offset in bytes.
type Service = fn(&str, &Utf16Index, u32) -> JsValue;

const SERVICES: [(&str, Service); 4] = [
    ("highlight", |text, index, _| {
        let token = |ide::Highlight { span, class }| {
            let (from, to) = index.range(span);
            Token { from, to, kind: class }
        };
        to_js(&ide::highlight(text).into_iter().map(token).collect::<Vec<_>>())
    }),
    ("complete", |text, _, at| to_js(&ide::complete(text, at).items)),
    ("definition", |text, _, at| to_js(&ranges(text, ide::definition(text, at)).pop())),
    ("hover", |text, index, at| {
        to_js(&ide::hover(text, at).map(|ide::Hover { span, signature, documentation }| {
            let (from, to) = index.range(span);
            Hover { from, to, signature, documentation }
        }))
    }),
];

pub fn services() -> JsValue {
    let object = Object::new();
    for (name, service) in SERVICES {
        let function = Closure::<dyn Fn(String, Option<u32>) -> JsValue>::new(move |text: String, at: Option<u32>| {
            let index = Utf16Index::new(&text);
            service(&text, &index, index.to_utf8(at.unwrap_or(0)))
        });
        let _ = Reflect::set(&object, &name.into(), &function.into_js_value());
    }
    object.into()
}
