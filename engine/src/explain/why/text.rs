//! An explanation for a terminal.

use super::{Explanation, Outcomes};
use crate::base::words::clipped;
use std::collections::BTreeSet;
use std::fmt::Write;

const NARROWEST: usize = 40;

impl Explanation {
    /// Everything but the headline. Sentences wrap at `width`, and a step that is longer is cut short.
    pub fn to_text(&self, width: usize) -> String {
        let threads: BTreeSet<u32> = self.episodes.iter().flat_map(|episode| episode.timeline.threads()).collect();
        let threads: Vec<u32> = threads.into_iter().collect();
        let mut blocks = vec![wrapped(&self.summary.join(" "), 0, width)];
        for episode in &self.episodes {
            let indent = 2 * episode.depth;
            let mut block = wrapped(&format!("{}:", episode.heading()), indent, width);
            let room = width.saturating_sub(indent + 3).max(NARROWEST + 4 * threads.len());
            for line in episode.timeline.to_text(&threads).lines().filter(|_| !episode.timeline.events.is_empty()) {
                let _ = writeln!(block, "{:indent$}  {}", "", clipped(line, room));
            }
            blocks.push(block + &wrapped(&format!("{} {}", episode.caption, episode.moral), indent + 2, width));
        }
        blocks.push(wrapped(&self.closing.join(" "), 0, width));
        blocks.extend(self.outcomes.as_ref().map(table));
        blocks.retain(|block| !block.is_empty());
        // A label from a file could otherwise steer the terminal.
        blocks.join("\n").chars().map(|c| if c.is_control() && c != '\n' { '\u{fffd}' } else { c }).collect()
    }
}

fn wrapped(text: &str, indent: usize, width: usize) -> String {
    let room = width.saturating_sub(indent).max(NARROWEST);
    let mut lines: Vec<String> = Vec::new();
    for word in text.replace('`', "").split_whitespace() {
        match lines.last_mut().filter(|line| line.chars().count() + word.chars().count() < room) {
            Some(line) => *line += &format!(" {word}"),
            None => lines.push(word.to_owned()),
        }
    }
    lines.iter().map(|line| format!("{:indent$}{line}\n", "")).collect()
}

fn table(outcomes: &Outcomes) -> String {
    let rows = outcomes.grid();
    let width = |column: usize| rows.iter().filter_map(|row| row.get(column)).map(|cell| cell.chars().count()).max();
    let line = |row: &Vec<String>| {
        let cells = row.iter().enumerate().map(|(at, cell)| format!("{cell:0$}", width(at).unwrap_or(0) + 2));
        format!("  {}\n", cells.collect::<String>().trim_end())
    };
    let omission = outcomes.omission().map_or(String::new(), |omission| format!("  {omission}\n"));
    format!("Outcomes:\n{}{omission}", rows.iter().map(line).collect::<String>())
}
