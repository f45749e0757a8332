//! The manual's examples run, and its limits are the engine's.

use crate::{Folder, repository, run_in};
use lockstep_engine::base::limits::*;

fn pages() -> Vec<String> {
    let docs = std::fs::read_dir(repository().join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let pages =
        docs.chain([repository().join("README.md")]).filter(|path| path.extension().is_some_and(|end| end == "md"));
    pages.map(|path| std::fs::read_to_string(path).unwrap()).collect()
}

fn blocks(language: &str) -> Vec<String> {
    let fenced = |page: &String| {
        page.split(&format!("```{language}\n"))
            .skip(1)
            .map(|rest| rest.split("```").next().unwrap().to_owned())
            .collect::<Vec<_>>()
    };
    pages().iter().flat_map(fenced).collect()
}

#[test]
fn every_model_in_the_manual_meets_its_expectations() {
    let models = blocks("lks");
    for model in &models {
        // An exercise, handed in untouched, is marked and fails.
        let (command, code) = if model.starts_with("// Exercise:") { ("mark m.lks .", 1) } else { ("check m.lks", 0) };
        let outcome = Folder::with(&[("m.lks", model), ("answer.lks", model)]).run(command);
        assert_eq!(outcome.code, code, "{model}{}{}", outcome.out, outcome.errors);
    }
    assert!(models.len() >= 5);
}

/// A `console` block is a command, and then lines that its output has in that order; `…` skips some.
#[test]
fn every_command_in_the_manual_prints_what_is_shown() {
    let blocks = blocks("console");
    for block in &blocks {
        let (command, shown) = block.strip_prefix("$ lockstep ").unwrap().split_once('\n').unwrap();
        let outcome = run_in(&repository(), command);
        let mut printed = outcome.out.lines().map(str::trim_end);
        for line in shown.lines().filter(|line| line.trim() != "…") {
            assert!(
                printed.any(|printed| printed == line),
                "{command} does not print\n{line}\nin\n{}{}",
                outcome.out,
                outcome.errors
            );
        }
    }
    assert!(blocks.len() >= 3);
}

#[test]
fn the_manual_states_each_limit() {
    let page = std::fs::read_to_string(repository().join("docs/limits.md")).unwrap().replace(',', "");
    for (name, limit) in [
        ("Source size", MAX_SOURCE_BYTES >> 20),
        ("Nesting", MAX_NESTING),
        ("Chain", MAX_TREE_HEIGHT),
        ("Threads", MAX_THREADS),
        ("Calls", MAX_CALLS),
        ("Different calls", MAX_ALTERNATIVES),
        ("Calls in groups", MAX_LISTED_CALLS),
        ("Methods examined", MAX_EXAMINED_METHODS),
        ("Dimensions", MAX_DIMENSIONS),
        ("Events", MAX_HISTORY_EVENTS),
        ("Thread numbers", MAX_HISTORY_THREAD),
        ("Cells", MAX_CELLS),
        ("Instances", MAX_INSTANCES),
        ("Objects inside", MAX_OBJECT_DEPTH),
        ("Variables", MAX_VARIABLES),
        ("Code", MAX_CODE),
        ("Value size", MAX_VALUE_SIZE),
        ("Value depth", MAX_VALUE_DEPTH),
        ("Recursion", MAX_RECURSION),
        ("Local work", MAX_LOCAL_WORK),
    ] {
        assert!(
            page.lines().any(|line| line.starts_with(&format!("| {name}")) && line.contains(&format!("| {limit} "))),
            "{name}"
        );
    }
}
