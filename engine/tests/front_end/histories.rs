//! Jepsen's files, and the edits that Draw makes in a history.

use lockstep_engine::base::fix::apply;
use lockstep_engine::edit::history::{Change, End, edit, pictures};
use lockstep_engine::formats::jepsen::{import, is_history};

const EXPECTED: &str = "history Log {
  T0 calls write(3)
  T12 calls cas(3, \"a-b\")
  T0 returns
  T0 calls read()
  T0 returns null
}\n";

#[test]
fn edn_and_log_lines_give_the_same_history() {
    let events = [
        "0 :invoke :write 3",
        "1 :invoke :cas [1 2]",
        "12 :invoke :cas [3 :a-b]",
        ":nemesis :info :start \"cut {\"",
        "0 :ok :write 3",
        "1 :fail :cas [1 2]",
        "12 :info :cas :timed-out",
        "0 :invoke :read nil",
        "0 :ok :read nil",
    ];
    let map = |event: &&str| {
        let [process, kind, function, value] = event.splitn(4, ' ').collect::<Vec<_>>()[..] else { panic!() };
        format!(
            "{{:type {kind}, :f {function} :value {value}, :process {process}, :time 1.5e3, :error [#{{\\] {{:a #inst \"x\"}}}}]}} ; }}\n"
        )
    };
    let (maps, lines): (String, String) = (
        events.iter().map(map).collect(),
        events.map(|it| format!("INFO  jepsen.util - {}\n", it.replace(' ', "\t"))).concat(),
    );
    for text in [
        maps.clone(),
        format!("; a run\n[{maps} #_ {{:process 1}}]"),
        format!("\u{feff}({})", maps.replace("{:type", "#jepsen.history.Op{:type")),
        lines.clone(),
        lines
            .replace('\n', "\r\n")
            .replace("INFO  jepsen.util -", "2019-01-01 10:00:00,1 INFO [worker 0] jepsen.util:"),
        format!("INFO  jepsen.core - Worker 3 starting\n{}", lines.replace('\n', "\r").trim_end()),
        events.join("\n"),
    ] {
        let imported = import(&text, "Log").unwrap_or_else(|damage| panic!("{damage}\n{text}"));
        assert!(is_history(&text) && imported.text == EXPECTED, "{text}\n{}", imported.text);
        assert!(lockstep_engine::Model::compile(&(imported.text + &imported.register.unwrap()), &[]).is_ok());
    }
    assert!(crate::examples().iter().all(|(_, text)| !is_history(text)));
}

#[test]
fn a_damaged_file_gets_its_line_and_the_cause() {
    let first = "{:process 0 :type :invoke :f :read}\n";
    for (text, line, cause) in [
        (format!("{first}{{:process 0 :type :ok"), 2, "never closed"),
        (format!("{first}{{:process 0 :type :ok :f}}"), 2, "key without a value"),
        (format!("{first}{{:process 0 :f :read}}"), 2, "no `:type`"),
        (format!("{first}{{:process 1 :type :ok :f :read}}"), 2, "without a call"),
        (format!("{first}{{:process 0 :type :ok :f :write}}"), 2, "has called `read`"),
        (format!("{first}{{:process 0 :type :ok :f :read :value 1.5}}"), 2, "`1.5`"),
        (format!("{first}\n{first}"), 3, "has not returned"),
        (format!("{first}{{:a {}", "[".repeat(100_000)), 2, "nested too deeply"),
        (
            "INFO  jepsen.util - 0\t:invoke\t:read\tnil\nINFO  jepsen.util - 0\t:ok\t:read".into(),
            2,
            "ends before its value",
        ),
        ("0 :invoke :read nil\n0 :okay :read 1".into(), 2, "the type is none of"),
        ("0 :invoke :read nil\ngarbage".into(), 2, "is no event"),
        ("99999999999999999999 :invoke :read nil".into(), 1, "limit"),
        (String::new(), 1, "no operation"),
    ] {
        let damage = import(&text, "Log").unwrap_err();
        assert!(damage.line == line && damage.cause.contains(cause), "{damage}");
    }
}

fn changed(body: &str, branch: usize, change: Change) -> Result<String, String> {
    let text = format!("history H {{ {body} }}");
    let text = apply(&text, &[edit(&text, 0, branch, &change)?]);
    Ok(text["history H {".len()..text.len() - 1]
        .lines()
        .map(str::trim)
        .filter(|line| !line.is_empty())
        .collect::<Vec<_>>()
        .join(" | "))
}

#[test]
fn a_bar_and_its_ends_move_as_far_as_their_thread_lets_them() {
    let two = "A calls w(1); A returns; B calls r(); B returns 1; B calls r()";
    let moved = |body, thread: &str, number, end, by| {
        changed(body, 0, Change::Move { operation: (thread.into(), number), end, by }).unwrap()
    };
    assert_eq!(
        moved(two, "A", 0, Some(End::Return), 1),
        "A calls w(1) | B calls r() | A returns | B returns 1 | B calls r()"
    );
    assert_eq!(moved(two, "B", 0, None, -9), "B calls r(); B returns 1 | A calls w(1); A returns | B calls r()");
    assert_eq!(moved(two, "B", 0, None, 9), moved(two, "B", 0, Some(End::Call), 9));
    assert!(moved(two, "B", 1, Some(End::Return), -1).ends_with("B calls r(); B returns"));
    let last = moved("A calls w(1); B calls r(); A returns; B returns", "B", 0, None, 1);
    assert_eq!(last, "A calls w(1); A returns | B calls r(); B returns");
    let fork = "A calls w(1); A returns; either { B calls r() } or { }";
    let later = moved(fork, "A", 0, Some(End::Return), 1);
    assert_eq!(later, "A calls w(1) | either { | A returns | B calls r() | } or { | A returns | }");
    assert_eq!(moved(&later.replace(" | ", "\n"), "A", 0, Some(End::Return), -1), moved(fork, "A", 0, None, 0));
}

#[test]
fn edits_keep_comments_and_refuse_what_is_no_history() {
    let (body, own) = ("// first\nA calls w(1) // why\nA returns\n", || ("A".to_owned(), 0));
    assert_eq!(
        changed(body, 0, Change::SetCall(own(), "w(2)".into())).unwrap(),
        "// first | A calls w(2)  // why | A returns"
    );
    assert_eq!(changed(body, 0, Change::Delete(own())).unwrap(), "// first | // why");
    assert!(changed(body, 0, Change::AddFuture).unwrap().ends_with("either { | A returns | } or { | A returns | }"));
    assert_eq!(
        changed("A calls r(); either { A returns 1 } or { A returns 2 }", 0, Change::DeleteFuture).unwrap(),
        "A calls r(); A returns 2"
    );
    for wrong in ["w(", "w() } history G {", "w(); A returns", "w() // x"] {
        assert!(changed(body, 0, Change::SetCall(own(), wrong.into())).is_err(), "{wrong}");
    }
    assert!(changed("A calls r(); A returns; A calls r()", 0, Change::SetResult(own(), None)).is_err());
}

#[test]
fn random_edits_always_leave_a_history_that_can_be_drawn() {
    let (mut random, mut made) = (fastrand::Rng::with_seed(1), 0);
    let mut text = "history H { }".to_owned();
    for _ in 0..1500 {
        let picture = pictures(&text).remove(0);
        assert!(picture.obstacle.is_none(), "{text}");
        let branch = random.usize(..picture.branches.len());
        let change =
            match (random.choice(&picture.branches[branch].operations).map(|own| own.id.clone()), random.usize(..12)) {
                (None, _) | (_, 0..=1) => {
                    Change::Add { thread: format!("T{}", random.usize(..3)), call: "f()".into(), result: "1".into() }
                }
                (Some(own), 2..=3) => Change::Delete(own),
                (Some(own), 4) => Change::SetResult(own, random.bool().then(String::new)),
                (_, 5) if picture.branches.len() < 3 => Change::AddFuture,
                (_, 5) => Change::DeleteFuture,
                (Some(operation), _) => Change::Move {
                    operation,
                    end: [None, Some(End::Call), Some(End::Return)][random.usize(..3)],
                    by: random.isize(-3..=3),
                },
            };
        if let Ok(edit) = edit(&text, 0, branch, &change) {
            (text, made) = (apply(&text, &[edit]), made + 1);
            assert!(lockstep_engine::Model::compile(&text, &[]).is_ok(), "{change:?}\n{text}");
        }
    }
    assert!(made > 1000, "{made}");
}
