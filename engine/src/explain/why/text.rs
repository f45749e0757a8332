//! An explanation for a terminal.

use super::{Clash, Explanation, Outcomes};
use std::collections::BTreeSet;
use std::fmt::Write;

const NARROWEST: usize = 40;

impl Explanation {
    /// Everything but the headline. Sentences wrap at `width`, and the code of a step is cut to fit it.
    pub fn to_text(&self, width: usize) -> String {
        self.to_text_within(width, width)
    }

    /// As [`Explanation::to_text`], with another width for the rows of timelines.
    pub fn to_text_within(&self, width: usize, row_width: usize) -> String {
        let threads: BTreeSet<u32> = self.episodes.iter().flat_map(|episode| episode.timeline.threads()).collect();
        let threads: Vec<u32> = threads.into_iter().collect();
        let mut blocks = vec![wrapped(&self.summary.join(" "), 0, width)];
        for chart in &self.charts {
            let title = if chart.title.is_empty() { String::new() } else { format!("{}:\n", chart.title) };
            let rows: String = chart.to_text().lines().map(|row| format!("  {row}\n")).collect();
            blocks.push(title + &rows + &wrapped(&chart.caption, 2, width));
        }
        // What is said last of a history goes with its bars, before any execution.
        let closing = wrapped(&self.closing.join(" "), 0, width);
        blocks.extend((!self.charts.is_empty()).then(|| closing.clone()));
        for episode in &self.episodes {
            let indent = 2 * episode.depth;
            let mut block = wrapped(&format!("{}:", episode.heading()), indent, width);
            let room = row_width.saturating_sub(indent + 2).max(NARROWEST + 4 * threads.len());
            for line in
                episode.timeline.to_text_within(&threads, room).lines().filter(|_| !episode.timeline.events.is_empty())
            {
                let _ = writeln!(block, "{:indent$}  {line}", "");
            }
            blocks.push(block + &wrapped(&format!("{} {}", episode.caption, episode.moral), indent + 2, width));
        }
        blocks.push(self.cases(width));
        blocks.extend(self.charts.is_empty().then_some(closing));
        blocks.extend(self.outcomes.as_ref().map(table));
        blocks.retain(|block| !block.is_empty());
        // A label from a file could otherwise steer the terminal.
        blocks.join("\n").chars().map(|c| if c.is_control() && c != '\n' { '\u{fffd}' } else { c }).collect()
    }

    /// The refutations, unless a short argument makes them needless.
    fn cases(&self, width: usize) -> String {
        if self.refutations.is_empty() || matches!(self.clash, Some(Clash::Settled { .. })) {
            return String::new();
        }
        let rows = self.refutations.iter().map(|(order, futures)| {
            let placed = order.operations.iter().map(|placed| format!("T{} {}", placed.thread, placed.text));
            let start = (order.omitted > 0).then(|| "…".to_owned());
            let listed = start.into_iter().chain(placed).collect::<Vec<_>>().join("; ");
            let leaving = if order.leaving.is_empty() { String::new() } else { format!(", leaving {}", order.leaving) };
            wrapped(&format!("- {listed}{leaving}: refuted by {futures}"), 2, width)
        });
        format!("The ways to linearize what has happened so far:\n{}", rows.collect::<String>())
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
