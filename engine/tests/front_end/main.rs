//! The parser, the editor's services and the file formats, through the public interface.

mod aut;
mod diagnostics;
mod drawings;
mod editor;
mod encodings;
mod figures;
mod first_attempts;
mod grammar;
mod histories;
mod links;
mod robustness;

use std::path::Path;

/// The name and text of each example that ships with the playground.
fn examples() -> Vec<(String, String)> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../assets/examples");
    let paths = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let mut examples: Vec<_> = paths
        .filter(|path| path.extension().is_some_and(|extension| extension == "lks"))
        .map(|path| (path.file_name().unwrap().to_string_lossy().into_owned(), std::fs::read_to_string(path).unwrap()))
        .collect();
    examples.sort();
    assert!(!examples.is_empty());
    examples
}

/// The tree of a text that must have no faults, without its places, so that two spellings can be compared.
#[track_caller]
fn shape(source: &str) -> String {
    let (file, diagnostics) = lockstep_engine::syntax::parse(source);
    assert_eq!(diagnostics, [], "{source}");
    without_spans(&file)
}

fn without_spans(tree: &impl std::fmt::Debug) -> String {
    let text = format!("{tree:?}");
    let mut parts = text.split("Span { start: ");
    parts.next().into_iter().chain(parts.map(|part| part.split_once('}').unwrap().1)).collect()
}

/// A model whose only method has this body.
fn method(body: &str) -> String {
    format!("object A {{\n  method m() {{\n    {body}\n  }}\n}}\n")
}

/// The one system that `body` draws.
fn drawn(body: &str) -> lockstep_engine::machine::lts::Explicit {
    let (file, diagnostics) = lockstep_engine::syntax::parse(&format!("lts A {{ {body} }}"));
    assert_eq!(diagnostics, []);
    lockstep_engine::compile::to_explicit(&file.systems[0]).unwrap()
}
