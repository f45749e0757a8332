use crate::{example, files};
use lockstep_engine::course::verdict_table::{Entry, verdict_table};
use lockstep_engine::{Budget, Checker, Verdict};

#[test]
fn every_check_of_every_example_meets_its_expectation() {
    let examples = files("../assets/examples");
    assert!(examples.len() >= 24);
    for (name, _) in examples {
        let model = example(&name);
        assert_eq!(model.warnings(), [], "{name}");
        assert!(!model.checks().is_empty(), "{name}");
        let mut checker = Checker::new(model.clone());
        for (index, check) in model.checks().iter().enumerate() {
            let report = checker.run(index, &Budget::default(), &mut |_| true);
            assert_eq!(
                report.meets(check.expect.as_deref()),
                Some(true),
                "{name}: {}: {}",
                check.text,
                report.headline
            );
        }
    }
}

#[test]
fn every_example_has_a_title_a_source_a_topic_and_two_sentences() {
    for (name, text) in files("../assets/examples") {
        let mut paragraphs = text.split("\n\n");
        let header: Vec<_> = paragraphs.next().unwrap().lines().map(|line| line.split_once(": ").unwrap().0).collect();
        assert_eq!(header, ["// Title", "// Source", "// Topic"], "{name}");
        let sentences: Vec<_> = paragraphs.next().unwrap().lines().collect();
        assert_eq!(sentences.len(), 2, "{name}");
        assert!(sentences.iter().all(|line| line.starts_with("// ") && line.ends_with('.')), "{name}");
    }
}

/// An object, whether it is linearizable, whether strongly, and its other results.
type Cells = (String, Vec<Verdict>, Vec<Verdict>, Vec<String>);

fn table(name: &str) -> Vec<Cells> {
    let verdicts = |entries: Vec<Entry>| entries.iter().map(|entry| entry.verdict).collect();
    let rows = verdict_table(&example(name), &Budget::default(), &mut |_| true).into_iter();
    rows.map(|row| {
        let others = row.others.into_iter().map(|entry| entry.text).collect();
        (row.object, verdicts(row.linearizable), verdicts(row.strongly_linearizable), others)
    })
    .collect()
}

#[test]
fn the_table_fills_a_column_that_the_other_implies() {
    use Verdict::{Fails, Holds};
    let row = |name: &str, plain, strong| (name.to_owned(), vec![plain], vec![strong], vec![]);
    assert_eq!(
        table("counters"),
        [row("Racy", Fails, Fails), row("Retrying", Holds, Holds), row("Striped", Holds, Fails)]
    );
}

#[test]
fn the_table_keeps_verdicts_that_differ_by_workload_and_sets_other_specifications_apart() {
    let (_, linearizable, strong, others) = table("snapshot").remove(0);
    assert_eq!((linearizable, strong), (vec![Verdict::Holds, Verdict::Fails], vec![Verdict::Fails]));
    assert_eq!(others[0], "strongly refines LazySnapshot");
}
