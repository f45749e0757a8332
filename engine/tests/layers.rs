//! Imports run one way: between the engine's layers, among the folders inside each, and in the page and the command line.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

const LAYERS: [&str; 10] =
    ["base", "syntax", "machine", "compile", "check", "formats", "edit", "explain", "course", "released"];

type Imports = BTreeMap<String, BTreeSet<String>>;

fn folder(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(path)
}

/// Each source file, with the path of its module.
fn sources(folder: &Path, module: &[String]) -> Vec<(Vec<String>, String)> {
    let of_entry = |path: PathBuf| {
        let name = path.file_stem().unwrap().to_str().unwrap().to_owned();
        let is_root = ["mod", "lib", "main"].contains(&name.as_str());
        let own = [module, &[name][..usize::from(!is_root)]].concat();
        match path.extension() {
            _ if path.is_dir() => sources(&path, &own),
            Some(extension) if extension == "rs" => vec![(own, std::fs::read_to_string(&path).unwrap())],
            _ => Vec::new(),
        }
    };
    std::fs::read_dir(folder).unwrap().flat_map(|entry| of_entry(entry.unwrap().path())).collect()
}

/// The paths that the start of `text` names, with `{a, b::c}` spread out.
fn spread(text: &mut &str, prefix: &[String], paths: &mut Vec<Vec<String>>) {
    *text = text.trim_start();
    if let Some(rest) = text.strip_prefix('{') {
        *text = rest;
        loop {
            spread(text, prefix, paths);
            let end = text.find([',', '}']).unwrap();
            let is_last = text[end..].starts_with('}');
            *text = &text[end + 1..];
            if is_last {
                return;
            }
        }
    }
    let (word, rest) = text.split_at(text.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(text.len()));
    let path = match word {
        "crate" => Vec::new(),
        "super" => prefix[..prefix.len().saturating_sub(1)].to_vec(),
        _ => [prefix, &[word.to_owned()]].concat(),
    };
    *text = rest.strip_prefix("::").unwrap_or(rest);
    if rest.starts_with("::") { spread(text, &path, paths) } else { paths.push(path) }
}

/// What each child of the module `parent` imports from the others.
fn imports(root: &str, parent: &[&str]) -> Imports {
    let child = |path: &[String]| path.get(parent.len()).filter(|_| path[..parent.len()] == *parent).cloned();
    let mut imports = Imports::new();
    for (module, text) in sources(&folder(root), &[]) {
        let Some(own) = child(&module) else { continue };
        let code = text.split("#[cfg(test)]").next().unwrap().lines().filter(|line| !line.trim().starts_with("//"));
        let (code, mut paths) = (code.collect::<Vec<_>>().join("\n"), Vec::new());
        for (at, _) in code.match_indices("crate::").chain(code.match_indices("super::")) {
            if !code[..at].ends_with("::") {
                spread(&mut &code[at..], &module, &mut paths);
            }
        }
        let others = paths.iter().filter_map(|path| child(path)).filter(|other| *other != own);
        imports.entry(own.clone()).or_default().extend(others);
    }
    imports
}

fn reaches_itself(imports: &Imports, start: &str) -> bool {
    let (mut reached, mut waiting) = (BTreeSet::new(), vec![start]);
    while let Some(module) = waiting.pop() {
        waiting
            .extend(imports.get(module).into_iter().flatten().map(String::as_str).filter(|next| reached.insert(*next)));
    }
    reached.contains(start)
}

#[test]
fn a_layer_of_the_engine_imports_only_from_those_before_it() {
    let imports = imports("engine/src", &[]);
    assert_eq!(imports.keys().map(String::as_str).collect::<BTreeSet<_>>(), BTreeSet::from(LAYERS));
    assert!(imports["check"].contains("machine"));
    for (position, layer) in LAYERS.iter().enumerate() {
        let stray: Vec<_> =
            imports[*layer].iter().filter(|used| !LAYERS[..position].contains(&used.as_str())).collect();
        assert!(stray.is_empty(), "{layer} imports {stray:?}");
    }
}

#[test]
fn no_folder_inside_a_layer_is_part_of_a_circle() {
    for layer in LAYERS {
        let imports = imports("engine/src", &[layer]);
        for module in imports.keys().filter(|module| folder(&format!("engine/src/{layer}/{module}")).is_dir()) {
            assert!(!reaches_itself(&imports, module), "{layer}::{module} is in a circle: {imports:#?}");
        }
    }
}

#[test]
fn the_page_and_the_command_line_have_no_circle() {
    for root in ["web/src", "web/worker/src", "cli/src"] {
        let imports = imports(root, &[]);
        let circle: Vec<_> = imports.keys().filter(|module| reaches_itself(&imports, module)).collect();
        assert!(circle.is_empty(), "{root}: {circle:?} in {imports:#?}");
    }
}
