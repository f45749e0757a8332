//! How the labels of a system are written. Each function gives a text for every label, and sentences for the user.

use super::dialect::{Dialect, same_multi_action};
use crate::machine::lts::Explicit;
use crate::syntax::spelling::excerpt;
use rustc_hash::FxHashSet;

fn visible(system: &Explicit) -> impl Iterator<Item = &String> {
    system.labels.iter().zip(&system.hidden).filter(|(_, is_hidden)| !**is_hidden).map(|(label, _)| label)
}

/// These would end the line, or make the file look binary.
fn needs_escape(character: char) -> bool {
    character.is_control() && character != '\t'
}

fn escaped(label: &str) -> String {
    label.chars().map(|c| if needs_escape(c) { c.escape_default().to_string() } else { c.into() }).collect()
}

fn escape_notice(system: &Explicit) -> Option<String> {
    let label = visible(system).find(|label| label.contains(needs_escape))?;
    Some(format!("line breaks and control characters are written as escapes, as in `{}`", excerpt(&escaped(label))))
}

/// Every label as it is.
pub(super) fn plain(system: &Explicit) -> (Vec<String>, Vec<String>) {
    let is_visible = |name: &str| visible(system).any(|label| label == name);
    let mut tau = "tau".to_owned();
    while is_visible(&tau) {
        tau.push('_');
    }
    let shown = ["tau", "i"].into_iter().find(|label| is_visible(label)).map(|label| {
        format!("the label `{label}` is visible here, but readers of `.aut` hide it; read this file with `--tau {tau}`")
    });
    let spell = |(label, is_hidden): (&String, &bool)| escaped(if *is_hidden { &tau } else { label });
    let labels = system.labels.iter().zip(&system.hidden).map(spell).collect();
    (labels, shown.into_iter().chain(escape_notice(system)).collect())
}

/// `label`, without what the tools of `dialect` cannot read.
fn readable(label: &str, dialect: Dialect) -> String {
    let spell = |c: char| match dialect {
        Dialect::Cadp if !c.is_ascii() => format!("<U+{:04X}>", c as u32),
        Dialect::Mcrl2 if c == '"' => "'".to_owned(),
        _ => c.into(),
    };
    escaped(label).chars().map(spell).collect()
}

/// Labels that differ stay different, and none but the hidden ones is the dialect's hidden label.
pub(super) fn in_dialect(system: &Explicit, dialect: Dialect) -> (Vec<String>, Vec<String>) {
    let (tool, tau) = (dialect.title(), dialect.hidden_label());
    let mut notices = Vec::from_iter(escape_notice(system));
    let mut taken: FxHashSet<String> = visible(system).cloned().chain([tau.to_owned()]).collect();
    let mut has_told = [false; 2];
    let spell = |(label, is_hidden): (&String, &bool)| {
        let mut written = if *is_hidden { tau.to_owned() } else { readable(label, dialect) };
        if *is_hidden || written == *label && label != tau {
            return written;
        }
        while !taken.insert(written.clone()) {
            written.push('_');
        }
        let is_tau = label == tau;
        if written != escaped(label) && !std::mem::replace(&mut has_told[usize::from(is_tau)], true) {
            let cause = match dialect {
                _ if is_tau => "would hide it",
                Dialect::Cadp => "takes only ASCII",
                Dialect::Mcrl2 => "ends a label at its second quote",
            };
            notices.push(format!("`{}` is written as `{}`, since {tool} {cause}", excerpt(label), excerpt(&written)));
        }
        written
    };
    let labels = system.labels.iter().zip(&system.hidden).map(spell).collect();
    notices.extend(merged_notice(system).filter(|_| dialect == Dialect::Mcrl2));
    (labels, notices)
}

fn merged_notice(system: &Explicit) -> Option<String> {
    same_multi_action(visible(system)).map(|[one, other]| format!("mCRL2 takes `{one}` and `{other}` for one label"))
}

/// A sentence for each way in which CADP or mCRL2 would misread `system` if it were written in no dialect.
pub fn doubts_about_writing(system: &Explicit) -> Vec<String> {
    let having = |is_odd: fn(char) -> bool| visible(system).find(|label| label.contains(is_odd)).map(|it| excerpt(it));
    let doubts = [
        system
            .hidden
            .contains(&true)
            .then(|| "CADP takes the hidden steps, written `tau`, for visible ones".to_owned()),
        having(|c| !c.is_ascii()).map(|label| format!("CADP takes only ASCII, and so cannot read `{label}`")),
        having(|c| c == '"').map(|label| format!("mCRL2 cannot read the quotes in `{label}`")),
        merged_notice(system),
    ];
    doubts.into_iter().flatten().collect()
}
