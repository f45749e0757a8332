//! An exercise as a file: header comments, and then a model. `docs/teaching.md` lists the fields.

use super::{Exercise, Flaw, Kind};
use crate::base::diagnostic::nearest;
use crate::syntax::spelling::{excerpt, is_invisible, is_line_end};
use std::fmt;

/// The version that is written. Every version up to it is read.
pub const VERSION: u32 = 1;

const FIELDS: [&str; 8] = ["Exercise", "Title", "Kind", "Object", "Forbid", "Task", "Hint", "Moral"];

struct Field {
    name: &'static str,
    value: String,
    line: usize,
}

fn trimmed(text: &str) -> &str {
    text.trim_matches(|c: char| c.is_whitespace() || is_invisible(c))
}

pub(super) fn field_of(line: &str) -> Option<(&'static str, &str)> {
    let (name, value) = trimmed(line).strip_prefix("//")?.split_once(':')?;
    Some((FIELDS.into_iter().find(|field| field.eq_ignore_ascii_case(trimmed(name)))?, trimmed(value)))
}

/// Whether `text` starts as an exercise of any version does. `// Exercise: mend this` is only a comment.
pub fn is_exercise(text: &str) -> bool {
    let first = trimmed(text).split(is_line_end).next().and_then(field_of);
    first.is_some_and(|(name, value)| name == "Exercise" && value.parse::<u32>().is_ok())
}

/// The fields, and the model after them.
fn split_header(text: &str) -> Result<(Vec<Field>, &str), Flaw> {
    let (mut fields, mut length, mut after_gap) = (Vec::<Field>::new(), 0, false);
    for (text, line) in text.split_inclusive('\n').zip(1..) {
        let comment = trimmed(text).strip_prefix("//").filter(|_| !after_gap);
        let continued = comment.filter(|comment| comment.is_empty() || comment.starts_with("  "));
        match (continued, field_of(text), comment, fields.last_mut()) {
            (Some(more), _, _, Some(last)) => last.value = trimmed(&format!("{} {}", last.value, trimmed(more))).into(),
            (_, Some((name, value)), _, _) => {
                if name == "Exercise" {
                    require_known_version(value)?;
                }
                fields.push(Field { name, value: value.into(), line });
            }
            (_, _, Some(comment), _) => return Err(unknown_field(comment, line)),
            _ if trimmed(text).is_empty() => {}
            _ => break,
        }
        after_gap = trimmed(text).is_empty();
        length += text.len();
    }
    Ok((fields, &text[length..]))
}

fn require_known_version(written: &str) -> Result<(), Flaw> {
    match written.parse() {
        Ok(1..=VERSION) => Ok(()),
        _ => Err(Flaw(format!(
            "this exercise is of version {}, and this Lockstep reads up to {VERSION}; reload the page, or update",
            excerpt(written)
        ))),
    }
}

fn unknown_field(comment: &str, line: usize) -> Flaw {
    let written = trimmed(comment.split(':').next().unwrap_or_default());
    let advice = match nearest(written, FIELDS) {
        Some(field) => format!("did you mean `{field}:`?"),
        None => "indent it to go on with the field above, or put an empty line before it".into(),
    };
    Flaw(format!("line {line} is no field of the header; {advice}"))
}

impl Exercise {
    /// Reads an exercise file: its header, and the model under it.
    pub fn parse(text: &str) -> Result<Exercise, Flaw> {
        if !is_exercise(text) {
            return Err(Flaw(format!("this is no exercise, since its first line is not `// Exercise: {VERSION}`")));
        }
        let text = text.replace("\r\n", "\n").replace(is_line_end, "\n");
        let (fields, model) = split_header(&text)?;
        let named =
            |name: &'static str| fields.iter().filter(move |field| field.name == name && !field.value.is_empty());
        let all = |name| named(name).map(|field| field.value.clone()).collect::<Vec<_>>();
        let only = |name| match named(name).nth(1) {
            Some(second) => Err(Flaw(format!("line {} gives `{name}:` a second time", second.line))),
            None => Ok(named(name).next()),
        };
        let required = |name| only(name)?.ok_or_else(|| Flaw(format!("the header lacks `// {name}:`")));
        let kind = required("Kind")?;
        let kinds = Kind::EVERY.iter().map(|kind| kind.name()).collect::<Vec<_>>().join(", ");
        let words = all("Forbid").join(" ");
        Ok(Exercise {
            title: required("Title")?.value.clone(),
            kind: (Kind::EVERY.iter().copied().find(|known| known.name().eq_ignore_ascii_case(&kind.value)))
                .ok_or_else(|| Flaw(format!("the kind on line {} is none of {kinds}", kind.line)))?,
            task: all("Task"),
            hints: all("Hint"),
            moral: all("Moral"),
            object: only("Object")?.map(|field| field.value.clone()),
            forbidden: (words.split(|c: char| !c.is_alphanumeric() && c != '_'))
                .filter(|word| !word.is_empty())
                .map(String::from)
                .collect(),
            model: model.into(),
        })
    }
}

impl fmt::Display for Exercise {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut field = |name: &str, value: &str| match trimmed(value) {
            "" => Ok(()),
            value => writeln!(out, "// {name}: {}", value.replace(is_line_end, " ")),
        };
        field("Exercise", &VERSION.to_string())?;
        field("Title", &self.title)?;
        field("Kind", self.kind.name())?;
        field("Object", self.object.as_deref().unwrap_or_default())?;
        field("Forbid", &self.forbidden.join(", "))?;
        for (name, values) in [("Task", &self.task), ("Hint", &self.hints), ("Moral", &self.moral)] {
            values.iter().try_for_each(|value| field(name, value))?;
        }
        write!(out, "\n{}", self.model)
    }
}
