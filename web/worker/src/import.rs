//! Files, as people save them, to the text of one model.

use crate::{Job, Workspace};
use lockstep_engine::base::limits::MAX_SOURCE_BYTES;
use lockstep_engine::base::text;
use lockstep_engine::edit::drawing;
use lockstep_engine::formats::{aut, jepsen};
use lockstep_engine::machine::lts::Explicit;
use lockstep_engine::{Relation, syntax};
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
pub struct Import {
    pub files: Vec<ImportedFile>,
    pub dialect: Option<aut::Dialect>,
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
        let (mut titles, mut systems) = (Vec::new(), Vec::new());
        let reading = aut::Reading { dialect: self.dialect, ..aut::Reading::default() };
        for ImportedFile { name, bytes } in &self.files {
            let read = match is_aut(name) {
                true => read_aut(name, bytes, &reading, &imported.text).map(|(system, read)| {
                    systems.push(system);
                    read
                }),
                false => read_model(name, bytes, &imported.text),
            };
            let (text, notices) = read.map_err(|cause| format!("“{name}” cannot be opened: {cause}."))?;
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
        let doubts = reading.doubts(&systems.iter().collect::<Vec<_>>());
        if !doubts.is_empty() {
            let advice = "To read as one tool does, choose its dialect under My models, and open the files again";
            imported.notices.extend(doubts.into_iter().chain([advice.into()]));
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

/// A file's part of the model, and what the user should know about it.
type Read = (String, Vec<String>);

/// Also gives the system as it was read. It gets a name that none in the `earlier` text has.
fn read_aut(name: &str, bytes: &[u8], reading: &aut::Reading, earlier: &str) -> Result<(Explicit, Read), String> {
    let parsed = aut::read(bytes, &reading.options()).map_err(|error| error.to_string())?;
    let (taken, mut system) = (system_names(earlier), parsed.system.clone());
    reading.settle(&mut system);
    let mut text = aut::to_model(&system, name);
    if let Some(clash) = system_names(&text).iter().find(|name| taken.contains(name)) {
        text = aut::to_model(&system, &format!("{clash}_{}", taken.len() + 1));
    }
    Ok((parsed.system, (text, parsed.warnings)))
}

/// A model, or one of Jepsen's histories. That gets a name that none in the `earlier` text has.
fn read_model(name: &str, bytes: &[u8], earlier: &str) -> Result<Read, String> {
    let decoded = text::decode(bytes).map_err(|error| error.to_string())?;
    let mut notices = Vec::from_iter(decoded.encoding.notice().map(String::from));
    let ends_in = |extension: &str| name.to_lowercase().ends_with(extension);
    if ends_in(".lks") || !(ends_in(".edn") || ends_in(".log") || jepsen::is_history(&decoded.text)) {
        return Ok((decoded.text.into(), notices));
    }
    let file = syntax::parse(earlier).0;
    let history = if file.histories.is_empty() { "Log".to_owned() } else { format!("Log{}", file.histories.len() + 1) };
    let imported = jepsen::import(&decoded.text, &history).map_err(|damage| damage.to_string())?;
    let has_register = file.objects.iter().any(|object| object.name.text == "Register");
    let text = match imported.register {
        Some(_) if has_register => format!(
            "{}
check {history} refines Register
",
            imported.text
        ),
        // It comes first, so that it is in sight, to be changed or replaced.
        Some(register) => format!(
            "{register}
{}",
            imported.text
        ),
        None => {
            notices.push(format!("these are not a register's calls, so write an `atomic object` for them, and `check {history} refines` it"));
            imported.text
        }
    };
    Ok((text, notices))
}

/// Asks whether the first system refines the last. Views belong to a check, so even one system needs one.
fn with_check(text: String) -> String {
    let names = system_names(&text);
    let (Some(left), Some(right)) = (names.first().cloned(), names.last().cloned()) else { return text };
    let check = drawing::Edit::SetCheck { index: None, left, relation: Relation::Trace, right };
    drawing::apply(&text, &drawing::edit(&text, &check).unwrap_or_default())
}
