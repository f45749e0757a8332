//! `check`, with its budgets, `--grow` and `--watch`; and `attack`, `figure`, `link` and `completions`.

use crate::{COUNTERS, Folder, command};
use serde_json::json;
use std::io::{BufRead, BufReader};
use std::process::Stdio;

const HOLDS: &str = "check Counter refines Counter under W\n";
const FAILS: &str = "check Racy refines Counter under W\n";
const ENDLESS: &str = "check Counter strongly refines Counter under Endless\n";
const ERROR: &str = "check Coin with Counter max prob x\n";

#[test]
fn the_exit_status_is_the_first_that_applies() {
    for (checks, code) in [
        (HOLDS.to_owned(), 0),
        (FAILS.replace('\n', " expect fails"), 0),
        ("check Coin with Racy max mean x expect 2/4".to_owned(), 0),
        ("check Coin with Racy max mean x".to_owned(), 0),
        ("check Coin with Racy max mean x expect 1".to_owned(), 1),
        (HOLDS.replace('\n', " expect fails"), 1),
        ([ENDLESS, HOLDS].concat(), 3),
        ([ENDLESS, FAILS].concat(), 1),
        ([ENDLESS, FAILS, ERROR].concat(), 2),
        ("check Racy refines".to_owned(), 2),
    ] {
        assert_eq!(Folder::counters(&checks).run("check m.lks --max-states 1000").code, code, "{checks}");
    }
}

#[test]
fn json_has_each_result_in_source_order_with_its_witness() {
    let checks = format!(
        "{ENDLESS}{FAILS}check Racy strongly refines Counter under W\ncheck Coin with Racy max mean x\n{HOLDS}{ERROR}"
    );
    let outcome = Folder::counters(&checks).run("check m.lks --json --max-states 200000 --validate");
    assert_eq!(outcome.verdicts(), ["unknown", "fails", "fails", "value", "holds", "error"]);
    let checks = &outcome.json()["checks"];
    assert_eq!(checks[1]["witness"]["trace"].as_array().unwrap().len(), 4);
    assert!(checks[2]["witness"]["tree"][0]["then"][0]["action"].as_str().unwrap().starts_with("call("));
    assert_eq!((&checks[3]["value"], &checks[5]["error"]["line"]), (&json!("1/2"), &json!(12)));
    assert!(checks[4]["notes"][0].as_str().unwrap().contains("only for the workload W"));
}

#[test]
fn a_failure_prints_a_timeline_unless_quiet() {
    let folder = Folder::counters(FAILS);
    let (loud, quiet) = (folder.run("check m.lks").out, folder.run("check m.lks --quiet").out);
    assert!(loud.contains("Racy is not linearizable") && loud.contains("n = old + 1") && loud.contains("T1"), "{loud}");
    assert_eq!(quiet.lines().count(), 2, "{quiet}");
}

#[test]
fn a_constant_can_be_set_and_one_check_picked() {
    let folder = Folder::counters(&[HOLDS, FAILS].concat());
    assert_eq!(folder.run("check m.lks --set N=1 --json").verdicts(), ["holds", "holds"]);
    assert_eq!(folder.run("check m.lks --check 2 --no-reduce --json").verdicts(), ["fails"]);
    for (arguments, words) in
        [("--set M=1", "no constant `M`"), ("--set N", "N=3"), ("--check 3", "has 2"), ("--timeout x", "seconds")]
    {
        let outcome = folder.run(&format!("check m.lks {arguments}"));
        assert!(outcome.code == 2 && outcome.errors.contains(words), "{arguments}: {}", outcome.errors);
    }
}

#[test]
fn a_slow_check_does_not_use_up_the_budget_of_quick_ones() {
    let folder = Folder::counters(&[ENDLESS, ENDLESS, ENDLESS, HOLDS].concat());
    for bound in ["--timeout 2", "--max-memory 20"] {
        assert_eq!(
            folder.run(&format!("check m.lks --json {bound}")).verdicts(),
            ["unknown", "unknown", "unknown", "holds"]
        );
    }
}

#[test]
fn the_memory_budget_also_holds_while_a_model_is_compiled() {
    let outcome =
        Folder::with(&[("m.lks", "const BIG = [len([i; 999999]) for i in 0..100]")]).run("check m.lks --max-memory 40");
    assert!(outcome.code == 3 && outcome.errors.contains("memory"), "{}", outcome.errors);
}

#[test]
fn growing_reports_the_largest_case_that_held() {
    let folder = Folder::counters(&[HOLDS, FAILS].concat());
    let outcome = folder.run("check m.lks --set N=0 --grow N --json");
    let grow = &outcome.json()["grow"];
    assert_eq!((outcome.code, &grow["largest_held"], &grow["stopped_at"]), (1, &json!([{"N": 1}]), &json!({"N": 2})));
    assert!(folder.run("check m.lks --set N=1 --grow N").out.contains("Largest that held: N=1."));
    assert_eq!(folder.run("check m.lks --check 1 --grow N --max-states 5").code, 3);
    assert_eq!(folder.run("check m.lks --grow K").code, 2);
}

#[test]
fn watching_checks_again_after_each_edit_and_survives_a_broken_one() {
    let folder = Folder::counters(HOLDS);
    let mut child = command(folder.0.path(), "check m.lks --watch --json")
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
    let mut wait_for = |words: &str| assert!(lines.any(|line| line.unwrap().contains(words)));
    wait_for("\"verdict\":\"holds\"");
    folder.write("m.lks", "object {");
    wait_for("\"diagnostics\"");
    folder.write("m.lks", format!("{COUNTERS}{FAILS}"));
    wait_for("\"verdict\":\"fails\"");
    child.kill().and_then(|()| child.wait()).unwrap();
}

#[test]
fn an_attack_is_a_model_with_two_probabilities() {
    let folder = Folder::counters(&format!("{HOLDS}{FAILS}lts L {{ init 0 }}\ncheck L refines L"));
    folder.write("attack.lks", folder.run("attack m.lks --check 2").out);
    let checks = &folder.run("check attack.lks --json").json()["checks"];
    assert_eq!(
        (checks.as_array().unwrap().len(), &checks[0]["value"], &checks[1]["value"]),
        (2, &json!("1"), &json!("0"))
    );
    for (check, words) in [(1, "is linearizable"), (3, "drawn"), (4, "no check 4")] {
        let outcome = folder.run(&format!("attack m.lks --check {check}"));
        assert!(outcome.code == 2 && outcome.out.is_empty() && outcome.errors.contains(words), "{}", outcome.errors);
    }
}

#[test]
fn a_figure_comes_as_svg_or_tikz() {
    let folder = Folder::counters(FAILS);
    for (format, mark) in [("svg", "<svg"), ("tikz", "\\begin{tikzpicture}")] {
        let figure = folder.run(&format!("figure m.lks --check 1 --format {format}")).out;
        assert!(figure.contains(mark) && figure.contains("next"), "{figure}");
    }
}

#[test]
fn a_link_holds_the_model() {
    let link = Folder::counters(HOLDS).run("link m.lks --base https://example.org/play/").out;
    assert!(link.starts_with("https://example.org/play/#"));
    assert_eq!(lockstep_engine::formats::link::decode(link.trim()).unwrap().model, format!("{COUNTERS}{HOLDS}"));
}

#[test]
fn completions_know_the_flags() {
    for shell in ["bash", "zsh", "fish"] {
        assert!(Folder::with(&[]).run(&format!("completions {shell}")).out.contains("no-reduce"));
    }
}

#[test]
fn results_that_differ_in_their_workload_say_so() {
    let checks =
        "workload One { thread { next() } }\ncheck Racy refines Counter under W\ncheck Racy refines Counter under One";
    let printed = Folder::counters(checks).run("check m.lks --quiet").out;
    assert!(
        printed.contains("✗ Racy is not linearizable under W\n")
            && printed.contains("✓ Racy is linearizable under One\n")
    );
}

#[test]
fn a_number_is_explained_only_if_it_misses_its_expectation() {
    let lines = |expected: &str| {
        let folder = Folder::counters(&format!("check Coin with Counter max prob x == 1 expect {expected}\n"));
        folder.run("check m.lks").out.lines().count()
    };
    assert!(lines("1") > lines("1/2") + 3);
}

#[test]
fn fix_prints_a_model_that_runs() {
    let pasted =
        "object Racy {\n  shared n = 0\n  method inc() { this.n := this.n + 1 }\n  method read() { return n }\n}
        workload W { threads 2 { inc(); read() } }\ncheck Racy refines Counter under W\n";
    let folder = Folder::with(&[("m.lks", pasted)]);
    let mended = folder.run("fix m.lks");
    assert_eq!(mended.code, 0, "{}", mended.errors);
    folder.write("m.lks", mended.out);
    assert_eq!(folder.run("check m.lks --json").verdicts(), ["fails"]);
}
