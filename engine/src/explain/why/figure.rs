//! A whole explanation as one figure: a timeline, a fork, or a scheduler's tree with its outcomes.

use crate::explain::chart::Chart;
use crate::explain::figure::canvas::{Anchor, Canvas, Font, Ink, Pen, Style};
use crate::explain::figure::geometry::Point;
use crate::explain::figure::tikz;
use crate::explain::figure::timeline::{self, Layout};
use crate::explain::why::{Episode, Explanation, Outcomes};

const NARROWEST_TEXT: f64 = 330.0;
const INDENT: f64 = 34.0;
const FORK: f64 = 48.0;
const GAP: f64 = 20.0;
const PROSE: Font = Font::prose(13.0, Ink::Text);
const CELL: Font = Font::code(13.0, Ink::Text);

#[derive(Clone, Copy)]
struct Sheet {
    width: f64,
    /// Otherwise the sentences are left to a caption.
    has_prose: bool,
}

const SLIDE: Sheet = Sheet { width: 760.0, has_prose: true };
const PAPER: Sheet = Sheet { width: tikz::COLUMN, has_prose: false };

/// The figure with all its sentences, to stand alone.
pub(super) fn svg(told: &Explanation) -> String {
    let tree = if told.charts.is_empty() { tree(&told.episodes, SLIDE) } else { charts(&told.charts, SLIDE) };
    let width = tree.width().max(NARROWEST_TEXT * 1.5);
    let mut canvas = paragraph(&told.headline, Font::prose(15.0, Ink::Text).bold(), width);
    canvas.append(paragraph(&told.summary.join(" "), PROSE, width), 8.0);
    canvas.append(tree, GAP);
    canvas.append(paragraph(&told.closing.join(" "), PROSE, width), GAP);
    canvas.append(told.outcomes.as_ref().map(|outcomes| table(outcomes, SLIDE)).unwrap_or_default(), GAP);
    canvas.to_svg(&told.headline)
}

/// The figure for a column of a paper, and then its sentences as a caption that is commented out.
pub(super) fn tikz(told: &Explanation) -> String {
    let draw = |count: usize| {
        let mut canvas = tree(&told.episodes[..count], PAPER);
        let left_out = told.episodes.len() - count;
        if left_out > 0 {
            let note = format!("The last {left_out} stretches are left out: TeX has no memory for them.");
            canvas.append(paragraph(&note, PROSE, PAPER.width), GAP);
        }
        canvas.append(told.outcomes.as_ref().map(|outcomes| table(outcomes, PAPER)).unwrap_or_default(), GAP);
        canvas
    };
    let mut canvas = (0..=told.episodes.len()).rev().map(draw).find(|canvas| canvas.tex_words() <= tikz::MOST_WORDS);
    if !told.charts.is_empty() {
        canvas = Some(charts(&told.charts, PAPER));
    } else if told.episodes.is_empty() {
        canvas = Some(paragraph(&told.headline, PROSE, PAPER.width));
    }
    canvas.unwrap_or_default().to_tikz() + &caption(told)
}

fn caption(told: &Explanation) -> String {
    let episodes = told.episodes.iter().filter_map(|Episode { label, caption, moral, .. }| {
        let words = format!("{caption} {moral}").trim().to_owned();
        (!words.is_empty()).then(|| if label.is_empty() { words } else { format!("({label}) {words}") })
    });
    let sentences = told.summary.iter().cloned().chain(episodes).chain(told.closing.iter().cloned());
    let lines: String = sentences.map(|sentence| format!("\n%   {}", tikz::prose(&sentence))).collect();
    format!("% \\caption{{{}.{lines}}}\n", tikz::prose(&told.headline))
}

fn charts(charts: &[Chart], sheet: Sheet) -> Canvas {
    let mut canvas = Canvas::default();
    for chart in charts {
        let mut own = paragraph(&chart.title, Font { ink: Ink::Muted, ..PROSE }.bold(), sheet.width);
        own.append(chart.draw(NARROWEST_TEXT * 1.3), 4.0);
        if sheet.has_prose {
            own.append(paragraph(&chart.caption, Font { ink: Ink::Accent, ..PROSE }, own.width()), 6.0);
        }
        canvas.append(own, GAP);
    }
    canvas
}

fn tree(episodes: &[Episode], sheet: Sheet) -> Canvas {
    side_by_side(episodes, sheet).unwrap_or_else(|| indented(episodes, sheet))
}

/// The pieces between which a line may break. A short piece of code is one.
fn words(text: &str) -> impl Iterator<Item = &str> {
    const LONGEST_UNBROKEN: usize = 24;
    let mut code_length = None;
    let is_break = move |c: char| {
        code_length = if c == '`' { code_length.xor(Some(0)) } else { code_length.map(|length| length + 1) };
        c.is_whitespace() && code_length.is_none_or(|length| length > LONGEST_UNBROKEN)
    };
    text.split(is_break).filter(|word| !word.is_empty())
}

fn paragraph(text: &str, font: Font, width: f64) -> Canvas {
    let (mut lines, mut is_code): (Vec<String>, bool) = (Vec::new(), false);
    for word in words(text) {
        match lines.last_mut() {
            Some(line) if font.width(&format!("{line} {word}")) <= width => *line += &format!(" {word}"),
            // Code that is broken goes on as code.
            _ => lines.push(format!("{}{word}", if is_code { "`" } else { "" })),
        }
        is_code ^= word.matches('`').count() % 2 == 1;
    }
    let mut canvas = Canvas::default();
    for (row, line) in lines.iter().enumerate() {
        canvas.text(Point::new(0.0, (row as f64 + 0.5) * font.size * 1.4), Anchor::Start, font, line);
    }
    canvas
}

fn block(episode: &Episode, Sheet { width, has_prose }: Sheet) -> Canvas {
    let omission = episode.timeline.omission().map_or(String::new(), |omission| format!(", {omission}"));
    let mut canvas =
        paragraph(&format!("{}{omission}", episode.heading()), Font { ink: Ink::Muted, ..PROSE }.bold(), width);
    canvas.append(timeline::draw(&episode.timeline, Layout { width: Some(width), ..Layout::default() }), 8.0);
    if has_prose {
        let text_width = canvas.width().max(NARROWEST_TEXT);
        canvas.append(paragraph(&episode.caption, PROSE, text_width), 6.0);
        canvas.append(paragraph(&episode.moral, Font { ink: Ink::Accent, ..PROSE }, text_width), 3.0);
    }
    canvas
}

/// The past on the left and its futures on the right, if there is one fork and that fits.
fn side_by_side(episodes: &[Episode], sheet: Sheet) -> Option<Canvas> {
    let (past, futures) = episodes.split_first()?;
    if futures.is_empty() || futures.iter().any(|future| future.depth != 1) {
        return None;
    }
    let (past, mut column, mut middles) = (block(past, sheet), Canvas::default(), Vec::new());
    for future in futures.iter().map(|future| block(future, sheet)) {
        let height = future.size.y;
        column.append(future, GAP);
        middles.push(column.size.y - height / 2.0);
    }
    if past.width() + FORK + column.width() > sheet.width {
        return None;
    }
    let (mut canvas, middle) = (Canvas::default(), past.size.y.max(column.size.y) / 2.0);
    let (from, column_at) =
        (Point::new(past.width() + 4.0, middle), Point::new(past.width() + FORK, middle - column.size.y / 2.0));
    for to in middles.into_iter().map(|y| Point::new(column_at.x - 8.0, column_at.y + y)) {
        let pull = Point::new(FORK / 2.0, 0.0);
        canvas.path(vec![Pen::Jump(from), Pen::Curve([from + pull, to - pull, to])], Style::line(Ink::Muted, 1.4));
    }
    let past_at = Point::new(0.0, middle - past.size.y / 2.0);
    canvas.place(past, past_at);
    canvas.place(column, column_at);
    Some(canvas)
}

/// Each episode under the one before it, joined to it by an elbow.
fn indented(episodes: &[Episode], sheet: Sheet) -> Canvas {
    let (mut canvas, mut bottoms) = (Canvas::default(), Vec::new());
    for episode in episodes {
        let at = Point::new(episode.depth as f64 * INDENT, if bottoms.is_empty() { 0.0 } else { canvas.size.y + GAP });
        bottoms.truncate(episode.depth);
        if let Some(bottom) = bottoms.last() {
            let (corner, radius) = (Point::new(at.x - INDENT + 8.0, at.y + PROSE.size * 0.7), 9.0);
            let mut pens = vec![Pen::Jump(Point::new(corner.x, *bottom))];
            pens.extend(Pen::turn(corner - Point::new(0.0, radius), corner, corner + Point::new(radius, 0.0)));
            pens.push(Pen::Line(Point::new(at.x - 6.0, corner.y)));
            canvas.path(pens, Style::line(Ink::Muted, 1.4));
        }
        canvas.place(block(episode, Sheet { width: sheet.width - at.x, ..sheet }), at);
        bottoms.push(canvas.size.y + 4.0);
    }
    canvas
}

fn table(outcomes: &Outcomes, sheet: Sheet) -> Canvas {
    const ROW: f64 = 22.0;
    const LONGEST_CELL: usize = 60;
    let (grid, mut canvas, mut x) = (outcomes.grid(), Canvas::default(), 0.0);
    let first_chance = outcomes.headings().len();
    for column in 0..first_chance + outcomes.columns.len() {
        let cells: Vec<String> =
            grid.iter().map(|row| crate::base::words::clipped(&row[column], LONGEST_CELL)).collect();
        let width = cells.iter().map(|cell| CELL.width(cell)).fold(0.0, f64::max);
        for (row, cell) in cells.iter().enumerate() {
            let y = (row as f64 + 0.5) * ROW;
            let chance = || outcomes.rows.get(row.checked_sub(1)?)?.chances.get(column.checked_sub(first_chance)?);
            if let Some(percent) = chance().map(|chance| chance.percent()).filter(|percent| *percent > 0) {
                let size = Point::new((width * f64::from(percent) / 100.0).max(6.0), ROW - 5.0);
                canvas.frame(Point::new(x - 4.0, y - size.y / 2.0), size, 3.0, Style::tint(Ink::Accent));
            }
            canvas.text(
                Point::new(x, y),
                Anchor::Start,
                if row == 0 { Font { ink: Ink::Muted, ..CELL } } else { CELL },
                cell,
            );
        }
        x += width + GAP;
    }
    canvas.line(Point::new(0.0, ROW), Point::new(x - GAP, ROW), Style::line(Ink::Rule, 1.0));
    canvas.append(paragraph(&outcomes.omission().unwrap_or_default(), PROSE, sheet.width), 6.0);
    canvas
}
