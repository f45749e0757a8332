//! Reads models and `.aut` files.

use crate::arguments::ModelFile;
use crate::failure::Failure;
use crate::limits::Limits;
use crate::output;
use lockstep_engine::base::budget::Exhausted;
use lockstep_engine::base::limits::MAX_SOURCE_BYTES;
use lockstep_engine::base::text;
use lockstep_engine::formats::aut;
use lockstep_engine::machine::lts::Explicit;
use lockstep_engine::{Diagnostic, Model};
use std::io::Read;
use std::num::NonZeroUsize;
use std::path::Path;

const CHUNK_BYTES: usize = 1 << 17;

/// A model's text, and the name to show for it.
#[derive(Clone)]
pub struct Source {
    pub name: String,
    pub text: String,
}

fn fault_in(path: &Path, cause: impl std::fmt::Display) -> Failure {
    Failure::Input(format!("{}: {cause}", path.display()))
}

fn open(path: &Path) -> Result<Box<dyn Read>, Failure> {
    if path == Path::new("-") {
        return Ok(Box::new(std::io::stdin()));
    }
    Ok(Box::new(std::fs::File::open(path).map_err(|error| fault_in(path, error))?))
}

impl Source {
    pub fn read(path: &Path) -> Result<Source, Failure> {
        Source::read_up_to(path, MAX_SOURCE_BYTES)
    }

    /// Refuses a file that cannot be a text of `limit` bytes.
    pub fn read_up_to(path: &Path, limit: usize) -> Result<Source, Failure> {
        // UTF-16 takes up to twice the bytes of the text.
        let most = 2 * limit + 2;
        let mut bytes = Vec::new();
        open(path)?.take(most as u64 + 1).read_to_end(&mut bytes).map_err(|error| fault_in(path, error))?;
        if bytes.len() > most {
            return Err(fault_in(path, format!("the file passes the limit of {} MiB on source size", limit >> 20)));
        }
        let decoded = text::decode(&bytes).map_err(|error| fault_in(path, error))?;
        if let Some(notice) = decoded.encoding.notice() {
            output::complain("warning", &format!("{}: {notice}", path.display()));
        }
        Ok(Source { name: path.display().to_string(), text: decoded.text.into_owned() })
    }

    pub fn diagnose(&self, diagnostics: &[Diagnostic]) {
        output::diagnose(&self.name, &self.text, diagnostics);
    }

    /// Prints the faults, and the warnings of a model without faults.
    pub fn compile(&self, settings: &[(String, i64)]) -> Result<Model, Vec<Diagnostic>> {
        let compiled = Model::compile(&self.text, settings);
        self.diagnose(compiled.as_ref().map_or_else(Vec::as_slice, Model::warnings));
        compiled
    }
}

pub fn load(file: &ModelFile) -> Result<(Source, Model), Failure> {
    let source = Source::read(&file.path)?;
    let model = source.compile(&file.settings).map_err(|_| Failure::Diagnosed)?;
    Ok((source, model))
}

/// The position of the check that `--check` names.
pub fn check_index(model: &Model, number: NonZeroUsize) -> Result<usize, Failure> {
    match model.checks().len() {
        count if number.get() <= count => Ok(number.get() - 1),
        count => Err(Failure::Input(format!("there is no check {number}: the model has {count}"))),
    }
}

/// Reads a system in pieces, within the budget, of which `used_bytes` are taken.
pub fn read_aut(path: &Path, options: &aut::Options, limits: &Limits, used_bytes: usize) -> Result<Explicit, Failure> {
    let (mut file, mut reader, mut chunk) = (open(path)?, aut::Reader::new(options), vec![0; CHUNK_BYTES]);
    loop {
        match file.read(&mut chunk) {
            Ok(0) => break,
            Ok(length) => reader.feed(&chunk[..length]).map_err(|error| fault_in(path, error))?,
            Err(error) if error.kind() == std::io::ErrorKind::Interrupted => {}
            Err(error) => return Err(fault_in(path, error)),
        }
        if (used_bytes + reader.memory_bytes()) as u64 > limits.budget.max_bytes {
            return Err(Failure::Exhausted(Exhausted::Memory));
        }
        if !limits.has_time() {
            return Err(Failure::Exhausted(Exhausted::Time));
        }
    }
    let parsed = reader.finish().map_err(|error| fault_in(path, error))?;
    parsed.warnings.iter().for_each(|warning| output::complain("warning", &format!("{}: {warning}", path.display())));
    Ok(parsed.system)
}
