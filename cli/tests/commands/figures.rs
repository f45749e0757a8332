//! TikZ figures, compiled and measured where pdflatex is installed.

use crate::{Folder, repository, run_in};
use std::process::Command;

const COLUMN_POINTS: f64 = 345.0;

/// The width of each figure, or `None` where there is no pdflatex with TikZ. Captions are compiled too.
fn widths(figures: &[String]) -> Option<Vec<f64>> {
    Command::new("kpsewhich").arg("tikz.sty").output().ok().filter(|found| found.status.success())?;
    let measured = |figure: &String| {
        let caption =
            figure.split_once("% \\caption").map(|(_, rest)| format!("\\caption{}", rest.replace("\n%", "\n")));
        format!(
            "\\sbox\\drawn{{{}\\unskip}}\\typeout{{width=\\the\\wd\\drawn}}\n\
             \\begin{{figure}}\\usebox\\drawn {}\\end{{figure}}\\clearpage\n",
            figure,
            caption.unwrap_or_default()
        )
    };
    let body: String = figures.iter().map(measured).collect();
    let paper = format!(
        "\\documentclass{{article}}\\usepackage{{tikz}}\\newsavebox\\drawn\\begin{{document}}\n{body}\\end{{document}}\n"
    );
    let folder = Folder::with(&[("paper.tex", &paper)]);
    let mut pdflatex = Command::new("pdflatex");
    let compiled = pdflatex.args(["-halt-on-error", "paper.tex"]).current_dir(folder.0.path()).output().ok()?;
    let log = String::from_utf8_lossy(&compiled.stdout);
    assert!(compiled.status.success(), "{log}");
    Some(log.lines().filter_map(|line| line.strip_prefix("width=")?.strip_suffix("pt")?.parse().ok()).collect())
}

fn assert_fit(figures: &[String]) {
    let Some(widths) = widths(figures) else { return eprintln!("skipped: pdflatex or TikZ is not installed") };
    assert_eq!(widths.len(), figures.len());
    assert!(widths.iter().all(|width| (20.0..=COLUMN_POINTS).contains(width)), "{widths:?}");
}

fn tikz_of_example(command: &str, name: &str, flags: &str) -> String {
    let outcome = run_in(&repository(), &format!("{command} assets/examples/{name}.lks {flags} --format tikz"));
    assert_eq!(outcome.code, 0, "{}", outcome.errors);
    outcome.out
}

#[test]
fn figures_fit_a_column_and_leave_their_sentences_to_a_caption() {
    let checks = [("stack-leak", 2), ("stack-leak", 6), ("aba", 1), ("choices", 2), ("choices", 7), ("registers", 2)];
    let mut figures = checks.map(|(name, check)| tikz_of_example("figure", name, &format!("--check {check}"))).to_vec();
    let (picture, caption) = figures[0].split_once("\\end{tikzpicture}").unwrap();
    assert!(
        !picture.contains("lineariz") && caption.starts_with("\n% \\caption{AfekStack is not strongly linearizable")
    );
    figures.push(tikz_of_example("export", "choices", "--object Early"));
    figures.push(tikz_of_example("export", "lost-update", "--object Racy --under Two"));
    let odd =
        format!("lts L {{ init a; a -\"{}\"-> b; b -\"中文中文 & #\"-> a; state b at (9000, 0) }}", "WM".repeat(90));
    figures.push(Folder::with(&[("m.lks", &odd)]).run("export m.lks --object L --format tikz").out);
    assert_fit(&figures);
}

#[test]
fn the_largest_system_that_is_written_as_tikz_compiles() {
    let export = |states: usize| {
        let steps: String = (1..states).map(|state| format!("s{} -step-> s{state}\n", state / 2)).collect();
        Folder::with(&[("m.lks", &format!("lts L {{ init s0\n{steps} }}"))])
            .run("export m.lks --object L --format tikz")
    };
    let refused = export(1_250);
    assert!(refused.code == 2 && refused.errors.contains("memory of pdfLaTeX"), "{}", refused.errors);
    let largest = export(1_190);
    assert_eq!(largest.code, 0, "{}", largest.errors);
    assert_fit(&[largest.out]);
}
