//! The TypeScript in `web/glue/`, as Rust sees it.

use serde::Serialize;
use wasm_bindgen::prelude::*;
use web_sys::{Element, HtmlElement};

#[wasm_bindgen(raw_module = "lockstep-glue")]
extern "C" {
    pub fn catalog() -> JsValue;

    /// In a single HTML file: `start`, the fragment that it opens with, or `site`, where its links lead.
    #[wasm_bindgen(js_name = packedSetting)]
    pub fn packed_setting(name: &str) -> Option<String>;

    #[wasm_bindgen(catch, js_name = readText)]
    pub async fn read_text(name: &str) -> Result<JsValue, JsValue>;

    #[wasm_bindgen(catch, js_name = startEngine)]
    pub async fn start_engine(full: bool) -> Result<JsValue, JsValue>;

    #[wasm_bindgen(catch, js_name = loadFullEngine)]
    pub async fn load_full_engine() -> Result<JsValue, JsValue>;

    #[wasm_bindgen(js_name = hasFullEngine)]
    pub fn has_full_engine() -> bool;

    #[wasm_bindgen(js_name = loadTheRest)]
    pub fn load_the_rest();

    #[wasm_bindgen(catch, js_name = singleFile)]
    pub async fn single_file(title: &str, start: &str, site: &str, still: JsValue) -> Result<JsValue, JsValue>;

    #[wasm_bindgen(catch, js_name = layOut)]
    pub async fn lay_out(sketch: JsValue) -> Result<JsValue, JsValue>;

    pub fn download(name: &str, media_type: &str, text: &str);

    #[wasm_bindgen(catch, js_name = copyText)]
    pub async fn copy_text(text: &str) -> Result<(), JsValue>;

    #[wasm_bindgen(js_name = nearlyInSight)]
    pub async fn nearly_in_sight(element: &Element);

    /// Returns the function that ends the watch.
    #[wasm_bindgen(js_name = watchRoom)]
    pub fn watch_room(stage: &HtmlElement, changed: JsValue) -> js_sys::Function;

    pub fn overflows(stage: &HtmlElement) -> bool;

    pub fn settle(stage: &HtmlElement);

    #[wasm_bindgen(js_name = enterView)]
    pub fn enter_view(panel: &HtmlElement);

    #[derive(Clone)]
    pub type Editor;

    #[wasm_bindgen(constructor)]
    pub fn new(
        parent: &HtmlElement,
        text: &str,
        language: JsValue,
        changed: JsValue,
        earlier: Option<Editor>,
    ) -> Editor;

    #[wasm_bindgen(method)]
    pub fn edit(this: &Editor, changes: JsValue);

    #[wasm_bindgen(method)]
    pub fn undo(this: &Editor);

    #[wasm_bindgen(method)]
    pub fn redo(this: &Editor);

    #[wasm_bindgen(method)]
    pub fn select(this: &Editor, range: JsValue);

    #[wasm_bindgen(method, js_name = setProblems)]
    pub fn set_problems(this: &Editor, problems: JsValue);

    #[wasm_bindgen(method)]
    pub fn light(this: &Editor, ranges: JsValue);

    #[wasm_bindgen(method, js_name = scrollTo)]
    pub fn scroll_to(this: &Editor, range: JsValue);

    #[wasm_bindgen(method, js_name = setMarks)]
    pub fn set_marks(this: &Editor, marks: JsValue);

    #[wasm_bindgen(method)]
    pub fn destroy(this: &Editor);
}

pub fn to_js(value: &impl Serialize) -> JsValue {
    serde_wasm_bindgen::to_value(value).unwrap_or(JsValue::UNDEFINED)
}

/// The message of something that JavaScript threw.
pub fn message(error: JsValue) -> String {
    match error.dyn_ref::<js_sys::Error>() {
        Some(error) => error.message().into(),
        None => error.as_string().unwrap_or_else(|| "no reason was given".into()),
    }
}
