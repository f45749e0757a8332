//! Files, as people save them, to the text of one model.

use crate::{Job, Workspace};
use lockstep_engine::base::limits::MAX_SOURCE_BYTES;
use lockstep_engine::base::text;
use lockstep_engine::edit::drawing;
use lockstep_engine::formats::aut;
use lockstep_engine::{Relation, syntax};
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
pub struct Import {
    pub files: Vec<ImportedFile>,
}

#[derive(Serialize, Deserialize)]
pub struct ImportedFile {
    pub name: String,
    pub bytes: Vec<u8>,
}

#[derive(Default, Serialize, Deserialize)]
pub struct Imported {
    pub title: String,
    pub text: String,
    /// What was guessed or overlooked on the way.
    pub notices: Vec<String>,
}

impl Job for Import {
    const NAME: &'static str = "import";
    type Reply = Imported;

    fn run(self, _: &mut Workspace) -> Result<Imported, String> {
        let mut imported = Imported::default();
        let mut titles = Vec::new();
        for ImportedFile { name, bytes } in &self.files {
            let (text, notices) =
                read(name, bytes, &imported.text).map_err(|cause| format!("“{name}” cannot be opened: {cause}."))?;
            imported.notices.extend(notices.iter().map(|notice| format!("“{name}”: {notice}")));
            imported.text += if titles.is_empty() { "" } else { "\n" };
            imported.text += &text;
            titles.push(name.rsplit_once('.').map_or(&**name, |(stem, _)| stem));
        }
        if imported.text.len() > MAX_SOURCE_BYTES {
            return Err(format!(
                "A model may have at most {} MiB of text. `lockstep compare` takes larger .aut files.",
                MAX_SOURCE_BYTES >> 20
            ));
        }
        imported.title = titles.join(" and ");
        if self.files.iter().all(|file| is_aut(&file.name)) {
            imported.text = with_check(imported.text);
        }
        Ok(imported)
    }
}

fn system_names(text: &str) -> Vec<String> {
    syntax::parse(text).0.systems.into_iter().map(|system| system.name.text).collect()
}

fn is_aut(name: &str) -> bool {
    name.to_lowercase().ends_with(".aut")
}

/// A system gets a name that none in the `earlier` text has.
fn read(name: &str, bytes: &[u8], earlier: &str) -> Result<(String, Vec<String>), String> {
    if is_aut(name) {
        let parsed = aut::read(bytes, &aut::Options::default()).map_err(|error| error.to_string())?;
        let taken = system_names(earlier);
        let mut text = aut::to_model(&parsed.system, name);
        if let Some(clash) = system_names(&text).iter().find(|name| taken.contains(name)) {
            text = aut::to_model(&parsed.system, &format!("{clash}_{}", taken.len() + 1));
        }
        return Ok((text, parsed.warnings));
    }
    let decoded = text::decode(bytes).map_err(|error| error.to_string())?;
    Ok((decoded.text.into(), decoded.encoding.notice().map(String::from).into_iter().collect()))
}

/// Asks whether the first system refines the last. Views belong to a check, so even one system needs one.
fn with_check(text: String) -> String {
    let names = system_names(&text);
    let (Some(left), Some(right)) = (names.first().cloned(), names.last().cloned()) else { return text };
    let check = drawing::Edit::SetCheck { index: None, left, relation: Relation::Trace, right };
    drawing::apply(&text, &drawing::edit(&text, &check).unwrap_or_default())
}
