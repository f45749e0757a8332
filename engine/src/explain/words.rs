//! Small pieces of sentences.

use super::timeline::Event;
use crate::base::words::clipped;
use crate::check::run::StepKind;

const MOST_LISTED: usize = 6;
const LONGEST_VALUE: usize = 80;

/// `text` as code in a sentence. A backtick of its own would end it early.
pub(crate) fn code(text: &str) -> String {
    format!("`{}`", clipped(text, LONGEST_VALUE).replace('`', "'"))
}

/// "a, b and c", with `joint` in place of "and".
pub(crate) fn listed(items: impl IntoIterator<Item = String>, joint: &str) -> String {
    let mut items: Vec<String> = items.into_iter().collect();
    if items.len() > MOST_LISTED {
        let others = items.len() - (MOST_LISTED - 1);
        items.truncate(MOST_LISTED - 1);
        items.push(format!("{others} more"));
    }
    match items.split_last() {
        None => String::new(),
        Some((only, [])) => only.clone(),
        Some((last, others)) => format!("{} {joint} {last}", others.join(", ")),
    }
}

/// The value in `ret(THREAD,METHOD,VALUE)`.
pub(crate) fn returned_value(action: &str) -> Option<&str> {
    action.strip_prefix("ret(")?.strip_suffix(')')?.splitn(3, ',').nth(2)
}

/// Actions as one clause: "T0 calls `put(1)`, and then T0's `put` returns `OK`".
pub(crate) fn history_in_words(actions: &[String]) -> String {
    let in_words = |action: &str| {
        let (kind, inside) = action.strip_suffix(')')?.split_once('(')?;
        let mut parts = inside.splitn(3, ',');
        let (thread, method, rest) = (parts.next()?, parts.next()?, parts.next().unwrap_or_default());
        match kind {
            "call" => Some(format!("T{thread} calls {}", code(&format!("{method}({rest})")))),
            "ret" => Some(format!("T{thread}'s {} returns {}", code(method), code(rest))),
            _ => None,
        }
    };
    let clauses: Vec<String> = actions.iter().map(|action| in_words(action).unwrap_or_else(|| code(action))).collect();
    match clauses.split_last() {
        Some((last, earlier)) if !earlier.is_empty() => format!("{}, and then {last}", earlier.join(", ")),
        _ => clauses.concat(),
    }
}

/// What an event does, as a clause: "T1's `pop()` returns `2`".
pub(crate) fn deed(event: &Event) -> String {
    let (thread, operation) = (event.thread, code(event.operation.as_deref().unwrap_or_default()));
    match (event.kind, event.result.as_deref().unwrap_or_default()) {
        (StepKind::Arrow, _) => format!("{} happens", code(&event.text)),
        (StepKind::Handle, _) => event.text.clone(),
        (StepKind::Call, _) => format!("T{thread} calls {operation}"),
        (StepKind::Return, "OK") => format!("T{thread}'s {operation} returns"),
        (StepKind::Return, result) => format!("T{thread}'s {operation} returns {}", code(result)),
        _ => format!("T{thread} does {} on line {}", code(&event.text), event.place()),
    }
}

/// What the specification could have done in place of `event`, given the actions that it had.
pub(crate) fn instead(specification: &str, event: &Event, allowed: &[String]) -> String {
    let specification = code(specification);
    match (event.kind, allowed.is_empty()) {
        (StepKind::Return, true) => format!("{specification} could not have returned at all here."),
        (StepKind::Return, false) => {
            let values = allowed.iter().map(|action| code(returned_value(action).unwrap_or(action)));
            format!("{specification} could only have returned {}.", listed(values, "or"))
        }
        (_, true) => format!("{specification} could have done nothing at all here."),
        (_, false) => {
            format!("{specification} could only have done {}.", listed(allowed.iter().map(|action| code(action)), "or"))
        }
    }
}

/// `clause` with a capital and a full stop.
pub(crate) fn sentence(clause: &str) -> String {
    let mut letters = clause.chars();
    let first: String = letters.next().into_iter().flat_map(char::to_uppercase).collect();
    format!("{first}{}{}", letters.as_str(), if clause.ends_with(['.', '?']) { "" } else { "." })
}
