//! What `assets/` holds, as `web/tools/catalog.ts` listed it when the site was built.

use crate::glue;
use serde::Deserialize;
use std::sync::LazyLock;

#[derive(Default, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Catalog {
    /// Paths below `assets/`, such as `help/glossary.md`, in order.
    pub files: Vec<String>,
    pub examples: Vec<Example>,
    pub first_visit: FirstVisit,
}

#[derive(Deserialize)]
pub struct Example {
    /// The file's name, without `.lks`.
    pub name: String,
    pub title: String,
    pub topic: String,
}

/// The model that a first visit shows, and the line above it.
#[derive(Default, Deserialize)]
pub struct FirstVisit {
    /// It has an address like an example's, with this name.
    pub name: String,
    pub file: String,
    pub title: String,
    pub tagline: String,
    /// The name of the first lesson.
    pub lesson: String,
}

pub static CATALOG: LazyLock<Catalog> =
    LazyLock::new(|| serde_wasm_bindgen::from_value(glue::catalog()).unwrap_or_default());

impl Catalog {
    pub fn has(&self, path: &str) -> bool {
        self.files.iter().any(|file| file == path)
    }

    /// The title and the file of the example that an address names.
    pub fn example(&self, name: &str) -> (&str, String) {
        if name == self.first_visit.name {
            return (&self.first_visit.title, self.first_visit.file.clone());
        }
        let known = self.examples.iter().find(|example| example.name == name);
        (known.map_or("", |example| &example.title), format!("examples/{name}.lks"))
    }

    /// Fetches one of `files`. An error is a sentence for the user.
    pub async fn read(&self, path: &str) -> Result<String, String> {
        if !self.has(path) {
            return Err(format!("This version of Lockstep has no “{path}”."));
        }
        match glue::read_text(path).await {
            Ok(text) => Ok(text.as_string().unwrap_or_default()),
            Err(error) => Err(format!("“{path}” could not be loaded: {}.", glue::message(error))),
        }
    }
}
