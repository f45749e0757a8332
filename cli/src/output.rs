//! Text for the terminal. Results go to standard output, and all else to standard error.

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use anstyle::{AnsiColor, Style};
use lockstep_engine::base::diagnostic::{Severity, Span};
use lockstep_engine::check::report::WARNING;
use lockstep_engine::{Diagnostic, Report, Verdict};
use std::io::{self, Write};

/// Prints `text` exactly, as a file's contents.
pub fn print(text: &str) -> io::Result<()> {
    let mut out = io::stdout().lock();
    out.write_all(text.as_bytes()).and_then(|()| out.flush())
}

/// How many columns an explanation may take.
pub fn width() -> usize {
    const MARGIN: usize = 2;
    console::Term::stdout().size_checked().map_or(100, |(_, columns)| usize::from(columns).clamp(40, 140)) - MARGIN
}

/// How many columns a row of a timeline may take. Only a terminal has a limit.
pub fn row_width() -> usize {
    if console::Term::stdout().is_term() { width() } else { usize::MAX }
}

/// Replaces control characters, so that text from a model cannot send escape sequences to the terminal.
pub fn harmless(text: &str) -> String {
    text.replace(|character: char| character.is_control() && character != '\n', "\u{fffd}")
}

fn colored(color: AnsiColor) -> Style {
    Style::new().fg_color(Some(color.into())).bold()
}

pub fn complain(level: &str, message: &str) {
    let style = colored(if level == "error" { AnsiColor::Red } else { AnsiColor::Yellow });
    let _ = writeln!(anstream::stderr(), "{style}{level}{style:#}: {}", harmless(message));
}

/// Prints diagnostics with their lines of `source`, which is the text of the file `name`.
pub fn diagnose(name: &str, source: &str, diagnostics: &[Diagnostic]) {
    if diagnostics.is_empty() {
        return;
    }
    // The renderer does not take a lone CR for a line end. LF is also one byte, so the spans still fit.
    let text = source.split("\r\n").map(|part| part.replace('\r', "\n")).collect::<Vec<_>>().join("\r\n");
    for diagnostic in diagnostics {
        let level = if diagnostic.severity == Severity::Error { Level::ERROR } else { Level::WARNING };
        let mut group = Group::with_title(level.primary_title(&diagnostic.message));
        if diagnostic.span != Span::default() && text.get(diagnostic.span.range()).is_some() {
            let mark = AnnotationKind::Primary.span(diagnostic.span.range());
            group = group.element(Snippet::source(&text).path(name).annotation(mark));
        }
        let group = group.elements(diagnostic.help.iter().map(|help| Level::HELP.message(help)));
        let _ = writeln!(anstream::stderr(), "{}\n", Renderer::styled().render(&[group]));
    }
}

fn sign_and_color(verdict: Verdict) -> (&'static str, AnsiColor) {
    match verdict {
        Verdict::Holds => ("✓", AnsiColor::Green),
        Verdict::Fails => ("✗", AnsiColor::Red),
        Verdict::Value => ("=", AnsiColor::Blue),
        Verdict::Unknown => ("?", AnsiColor::Yellow),
        Verdict::Error => ("!", AnsiColor::Red),
    }
}

/// `text` in the colour of a verdict.
pub fn painted(verdict: Verdict, text: &str) -> String {
    let style = colored(sign_and_color(verdict).1);
    format!("{style}{text}{style:#}")
}

/// Prints a result: its headline, `label`, its notes, and then `explanation`.
pub fn result(label: &str, report: &Report, expect: Option<&str>, explanation: &str) -> io::Result<()> {
    let (sign, color) = sign_and_color(report.verdict);
    let (style, dim, alarm) = (colored(color), Style::new().dimmed(), colored(AnsiColor::Red));
    let expectation = match (report.meets(expect), expect) {
        (Some(true), _) => format!("  {dim}as expected{dim:#}"),
        (Some(false), Some(expected)) => format!("  {alarm}but the model expects {expected}{alarm:#}"),
        _ => String::new(),
    };
    let mut out = anstream::stdout().lock();
    writeln!(out, "{style}{sign}{style:#} {}{expectation}", harmless(&report.headline))?;
    writeln!(
        out,
        "  {dim}{} · {} states{dim:#}",
        harmless(label),
        lockstep_engine::base::words::grouped(report.states)
    )?;
    for note in &report.notes {
        let style = if note.starts_with(WARNING) {
            Style::new().fg_color(Some(AnsiColor::Yellow.into()))
        } else {
            Style::new()
        };
        writeln!(out, "  {style}{}{style:#}", harmless(note).replace('`', ""))?;
    }
    if !explanation.is_empty() {
        writeln!(out)?;
        harmless(explanation).lines().try_for_each(|line| writeln!(out, "{}", format!("  {line}").trim_end()))?;
        writeln!(out)?;
    }
    out.flush()
}
