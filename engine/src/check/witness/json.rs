//! A history tree in the nested form of `--json`. It is written without recursion, since trees can be very deep.

use crate::check::evidence::HistoryTree;
use std::fmt::Write;

enum Part<'t> {
    Branches(&'t [u32], bool),
    Text(&'static str),
}

impl HistoryTree {
    /// The list of root branches. A branch that comes twice has an `id`, and `{"ref": id}` repeats it.
    ///
    /// `quote` writes a text as a JSON string.
    pub fn to_json(&self, quote: impl Fn(&str) -> String) -> String {
        let mut uses = vec![0_u32; self.branches.len()];
        let all = self.branches.iter().flat_map(|branch| &branch.then).chain(&self.roots);
        all.for_each(|number| uses.get_mut(*number as usize).into_iter().for_each(|count| *count += 1));
        let (mut is_written, mut json) = (vec![false; self.branches.len()], String::from("["));
        let mut parts = vec![Part::Text("]"), Part::Branches(&self.roots, true)];
        while let Some(part) = parts.pop() {
            let (number, rest, is_first) = match part {
                Part::Branches([number, rest @ ..], is_first) => (*number as usize, rest, is_first),
                Part::Branches([], _) => continue,
                Part::Text(text) => {
                    json.push_str(text);
                    continue;
                }
            };
            let Some(branch) = self.branches.get(number) else { continue };
            parts.push(Part::Branches(rest, false));
            json.push_str(if is_first { "{" } else { ",{" });
            let is_shared = uses[number] > 1 && !branch.then.is_empty();
            if is_shared && std::mem::replace(&mut is_written[number], true) {
                let _ = write!(json, "\"ref\":{number}}}");
                continue;
            }
            if is_shared {
                let _ = write!(json, "\"id\":{number},");
            }
            match &branch.action {
                Some(action) => {
                    let _ = write!(json, "\"action\":{},\"then\":[", quote(action));
                    parts.extend([Part::Text("]}"), Part::Branches(&branch.then, true)]);
                }
                None => json.push_str("\"spins\":true}"),
            }
        }
        json
    }
}
