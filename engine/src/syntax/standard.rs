//! The standard objects, as text for a fix to put into a model. Nothing is built in: the model then owns the text.
//!
//! In `assets/standard`, a comment before a method may give other names for it after `Or:`, and say `Only if called.`

use super::lexer::lex;
use super::token::Kind;
use crate::base::fix::Edit;

macro_rules! standard {
    ($($name:literal),*) => { [$(($name, include_str!(concat!("../../../assets/standard/", $name, ".lks")))),*] };
}

const TEXTS: [(&str, &str); 10] =
    standard!("Counter", "Lock", "Map", "Monitor", "Mutex", "Queue", "Register", "Set", "Snapshot", "Stack");

pub(crate) fn exists(name: &str) -> bool {
    TEXTS.iter().any(|(own, _)| *own == name)
}

/// Adds the object to the end of `source`, with its methods named as `source` calls them. `None` if it is there.
pub(crate) fn insertion(name: &str, source: &str) -> Option<Edit> {
    let (_, text) = TEXTS.iter().find(|(own, _)| *own == name)?;
    let tokens = lex(source).tokens;
    let word = |at: usize| tokens.get(at).map_or("", |token| token.span.text(source));
    let declares = |kind: &str, name: &str| (0..tokens.len()).any(|at| word(at) == kind && word(at + 1) == name);
    if declares("object", name) {
        return None;
    }
    // Each call, with how many arguments it has. Those of workloads come first, since they must all be served.
    let mut calls: Vec<(bool, &str, usize)> = Vec::new();
    let mut is_elsewhere = true;
    let constructs = |at: usize| {
        exists(word(at)) && (matches!(word(at.saturating_sub(1)), "=" | "new") || word(at.saturating_sub(3)) == "=")
    };
    for (at, pair) in tokens.windows(2).enumerate() {
        if matches!(word(at), "object" | "workload" | "client" | "history") && pair[1].kind == Kind::Name {
            is_elsewhere = !matches!(word(at), "workload" | "history");
        } else if (pair[0].kind, pair[1].kind) == (Kind::Name, Kind::OpenParen) && !constructs(at) {
            calls.push((is_elsewhere, word(at), arguments(tokens[at + 1..].iter().map(|token| token.kind))));
        }
    }
    calls.sort_by_key(|(is_elsewhere, ..)| *is_elsewhere);
    let (mut lines, mut note) = (Vec::new(), "");
    let mut taken: Vec<&str> = Vec::new();
    for line in text.lines() {
        if line.starts_with("  //") {
            note = line;
        } else if let Some((own, rest)) = line.strip_prefix("  method ").and_then(|rest| rest.split_once('(')) {
            let note = std::mem::take(&mut note);
            let others = note.split_once("Or:").map_or("", |(_, others)| others);
            let parameters = rest.split(')').next().unwrap_or("").split(',').filter(|one| !one.is_empty()).count();
            let fits = |name: &str| name == own || others.split_whitespace().any(|other| other == name);
            let called =
                calls.iter().find(|(_, name, count)| fits(name) && *count == parameters && !taken.contains(name));
            let is_called_otherwise = calls.iter().any(|(is_elsewhere, name, _)| !is_elsewhere && fits(name));
            let default =
                (!note.contains("Only if called") && !is_called_otherwise && !taken.contains(&own)).then_some(own);
            if let Some(name) = called.map(|(_, name, _)| *name).or(default) {
                taken.push(name);
                lines.push(format!("  method {name}({rest}"));
            }
        } else if !line
            .strip_prefix("const ")
            .and_then(|rest| rest.split(' ').next())
            .is_some_and(|it| declares("const", it))
        {
            lines.push(line.to_owned());
        }
    }
    let gap = if source.ends_with('\n') { "\n" } else { "\n\n" };
    Some(Edit::insertion(source.len() as u32, format!("{gap}{}\n", lines.join("\n"))))
}

/// How many items the list has that `kinds` start with.
fn arguments(kinds: impl Iterator<Item = Kind>) -> usize {
    const LONGEST_LIST: usize = 64;
    let (mut depth, mut count) = (0, 0);
    for kind in kinds.take(LONGEST_LIST) {
        match kind {
            Kind::CloseParen | Kind::CloseBracket | Kind::CloseBrace if depth <= 1 => break,
            Kind::CloseParen | Kind::CloseBracket | Kind::CloseBrace => depth -= 1,
            Kind::Comma if depth == 1 => count += 1,
            _ => {
                count = count.max(usize::from(depth > 0));
                depth += usize::from(kind.closer().is_some());
            }
        }
    }
    count
}
