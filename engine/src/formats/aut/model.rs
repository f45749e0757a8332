//! A system as the text of an `lts` declaration.

use crate::compile::is_always_hidden;
use crate::machine::lts::Explicit;
use crate::syntax::spell;
use crate::syntax::spelling::{continues_name, starts_name, word};
use crate::syntax::token::RESERVED;
use std::fmt::Write;

/// The `lts` declaration of `system`. `title` may be any text, such as a file's name, and is made into a name. A
/// visible `tau` or `τ`, which an `lts` cannot have, is renamed, with a comment that says so.
///
/// The text may be longer than [`crate::base::limits::MAX_SOURCE_BYTES`], which the caller should check.
pub fn to_model(system: &Explicit, title: &str) -> String {
    let mut text = format!("lts {} {{\n", system_name(title));
    let state = |number| spell(&system.state_name(number));
    let _ = writeln!(text, "  init {}", state(system.initial));
    let mut labels = Vec::new();
    for (label, hidden) in system.labels.iter().zip(&system.hidden) {
        let mut name = label.clone();
        if *hidden && !is_always_hidden(label) {
            let _ = writeln!(text, "  hide {}", spell(label));
        } else if !hidden && is_always_hidden(label) {
            while system.labels.contains(&name) {
                name.push('_');
            }
            let _ = writeln!(text, "  // {name} stands for a label {label} that is not hidden.");
        }
        labels.push(spell(&name));
    }
    let mut is_mentioned = vec![false; system.state_count as usize];
    for end in system.transitions.iter().flat_map(|step| [step.from, step.to]) {
        is_mentioned[end as usize] = true;
    }
    // A gap in a file's numbering is no state worth drawing, but a named state is.
    for lone in (0..system.state_names.len() as u32)
        .filter(|number| !is_mentioned[*number as usize] && *number != system.initial)
    {
        let _ = writeln!(text, "  state {}", state(lone));
    }
    for step in &system.transitions {
        let _ = writeln!(text, "  {} -{}-> {}", state(step.from), labels[step.label as usize], state(step.to));
    }
    text + "}\n"
}

fn system_name(title: &str) -> String {
    let stem =
        title.rsplit_once('.').filter(|(_, ending)| ending.eq_ignore_ascii_case("aut")).map_or(title, |(stem, _)| stem);
    let stem = word(stem);
    let name = stem.split(|c| !continues_name(c)).filter(|part| !part.is_empty()).collect::<Vec<_>>().join("_");
    if name.starts_with(starts_name) && !RESERVED.contains(&&*name) { name } else { format!("System{name}") }
}
