//! `.aut` as CADP and mCRL2 have it.

use crate::{Folder, Outcome};

fn aut(labels: &[&str]) -> String {
    let steps: String =
        labels.iter().enumerate().map(|(at, label)| format!("({at},\"{label}\",{})\n", at + 1)).collect();
    format!("des (0,{},{})\n{steps}", labels.len(), labels.len() + 1)
}

/// Compares two systems that are each one line of steps.
fn compare(left: &[&str], right: &[&str], flags: &str) -> Outcome {
    let folder = Folder::with(&[("a.aut", &aut(left)), ("b.aut", &aut(right))]);
    folder.run(&format!("compare a.aut b.aut --relation trace {flags}"))
}

#[test]
fn each_dialect_hides_its_own_label_and_only_mcrl2_has_multi_actions() {
    for (left, right, codes) in [
        (&["i", "a"][..], &["a"][..], [0, 0, 1]),
        (&["tau", "a"], &["a"], [0, 1, 0]),
        (&["a|b(1|2)"], &["b(1|2) | a"], [1, 1, 0]),
        (&["a(1|2)"], &["a(2|1)"], [1, 1, 1]),
        (&["a|a"], &["a"], [1, 1, 1]),
    ] {
        let outcomes = ["", "--dialect cadp", "--dialect mcrl2"].map(|flags| compare(left, right, flags));
        assert_eq!(outcomes.each_ref().map(|outcome| outcome.code), codes, "{left:?}");
        assert_eq!([&outcomes[1].errors, &outcomes[2].errors], ["", ""]);
    }
    assert_eq!(compare(&["skip", "a"], &["a"], "--dialect cadp --tau skip").code, 0);
}

#[test]
fn without_a_dialect_what_one_would_change_is_told() {
    assert!(compare(&["i"], &["a"], "").errors.contains("`i` is hidden here, as in CADP"));
    assert!(compare(&["i"], &["tau"], "").errors.contains("both `i` and `tau`"));
    assert!(compare(&["a|b"], &["b|a"], "").errors.contains("mCRL2 takes them for one"));
    assert!(compare(&["a|c"], &["a"], "--hide-action c").errors.contains("`a|c` stays whole"));
    assert_eq!(compare(&["i", "a|b"], &["a|b"], "--tau i").errors, "");
}

#[test]
fn an_action_is_hidden_whatever_its_arguments_and_a_flag_that_matches_nothing_is_told() {
    let protocol = ["c2(d1, true)", "c3", "c2 !d2", "c22(d1)"];
    assert_eq!(compare(&protocol, &["c22(d1)"], "--hide-action c2,c3").code, 0);
    assert_eq!(compare(&protocol, &[], "--hide-action c2,c3").code, 1);
    assert_eq!(compare(&["c2(1)|a", "c2|c3"], &["a"], "--hide-action c2,c3 --dialect mcrl2").code, 0);
    assert_eq!(compare(&["a|b"], &[], "--hide b|a --dialect mcrl2").code, 0);
    for (flags, words) in [
        ("--tau skip", "`--tau` hides nothing"),
        ("--hide-action c4", "an action `c4`"),
        ("--hide c22", "`--hide-action c22` hides it"),
    ] {
        assert!(compare(&protocol, &[], flags).errors.contains(words), "{flags}");
    }
}

#[test]
fn export_writes_what_each_tool_can_read_and_keeps_labels_apart() {
    let model = r#"lts L { init s; s -tau-> s; s -i-> s; s -"é"-> s; s -"say \"ok\""-> s; s -"say 'ok'"-> s }"#;
    let export = |flags: &str| Folder::with(&[("m.lks", model)]).run(&format!("export m.lks --object L {flags}"));
    let labels = |outcome: &Outcome| {
        outcome.out.lines().skip(1).map(|line| &line[4..line.len() - 4]).collect::<Vec<_>>().join(" ")
    };
    let [plain, cadp, mcrl2] =
        ["", "--dialect cadp", "--dialect mcrl2"].map(|it| export(&format!("--format aut {it}")));
    assert_eq!(labels(&plain), r#"tau i é say "ok" say 'ok'"#);
    assert_eq!(labels(&cadp), r#"i i_ <U+00E9> say "ok" say 'ok'"#);
    assert_eq!(labels(&mcrl2), "tau i é say 'ok'_ say 'ok'");
    for words in ["CADP takes the hidden steps", "CADP takes only ASCII", "mCRL2 cannot read the quotes"] {
        assert!(plain.errors.contains(words), "{}", plain.errors);
    }
    assert!(cadp.errors.contains("`i` is written as `i_`") && mcrl2.errors.contains("second quote"));
    assert_eq!(export("--format dot --dialect cadp").code, 2);
}
