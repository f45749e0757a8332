use crate::Folder;

const STALE: &str = "INFO  jepsen.util - 0\t:invoke\t:write\t1
INFO  jepsen.util - 0\t:ok\t:write\t1
INFO  jepsen.util - 1\t:invoke\t:read\tnil
INFO  jepsen.util - 1\t:ok\t:read\tnil
";

#[test]
fn an_imported_log_is_checked_against_its_register() {
    let folder = Folder::with(&[("run.log", STALE)]);
    let history = "history Run {\n  T0 calls write(1)\n  T0 returns\n  T1 calls read()\n  T1 returns null\n}\n";
    assert_eq!(folder.run("import run.log --name Run").out, history);
    folder.write("m.lks", folder.run("import run.log --register").out);
    let outcome = folder.run("check m.lks --json");
    assert_eq!((outcome.code, outcome.verdicts()), (1, vec!["fails".to_owned()]));
    assert_eq!(outcome.json()["checks"][0]["witness"]["history"]["reason"]["unexplained"]["allowed"][0], "1");
}

#[test]
fn a_damaged_log_gets_its_line_and_the_cause() {
    let outcome = Folder::with(&[("run.log", &STALE.replace("1\t:ok", "2\t:ok"))]).run("import run.log");
    assert_eq!((outcome.code, &*outcome.out), (2, ""));
    assert!(outcome.errors.contains("run.log: line 4: process 2 has an `:ok` without a call"), "{}", outcome.errors);
}

#[test]
fn a_failing_trace_fails_as_a_history_too() {
    let folder = Folder::counters("check Racy refines Counter under W\n");
    let history = folder.run("figure m.lks --check 1 --format history").out;
    assert!(history.starts_with("history "), "{history}");
    assert_eq!(Folder::counters(&history).run("check m.lks --json").verdicts(), ["fails"]);
}
