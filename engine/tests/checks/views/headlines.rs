use super::RACY;
use crate::{compile, reports};
use lockstep_engine::explain::distinct_headline;

fn headlines(more: &str) -> Vec<String> {
    let text = format!("{RACY}\n{more}");
    let (model, reports) = (compile(&text), reports(&text));
    reports.iter().enumerate().map(|(index, report)| distinct_headline(model.checks(), index, report)).collect()
}

#[test]
fn a_headline_names_the_workload_and_the_specification_only_where_they_differ() {
    assert_eq!(headlines("check Racy refines Counter under Two")[1], "Racy is not linearizable");
    assert_eq!(
        headlines("workload One { thread { next() } }\ncheck Racy strongly refines Counter under One"),
        ["Racy is not strongly linearizable under Two", "Racy is strongly linearizable under One"]
    );
    assert_eq!(
        headlines("workload One { thread { next() } }\ncheck Racy is lock-free under One")[1],
        "Racy is lock-free under One"
    );
    assert_eq!(
        headlines("atomic object Zero { method next() { return 0 } }\ncheck Racy refines Zero under Two"),
        ["Racy is not strongly linearizable with respect to Counter", "Racy is not linearizable with respect to Zero"]
    );
}

#[test]
fn clients_and_run_time_errors_are_told_apart() {
    let told = headlines(
        "client Once { shared x = 0; thread { x = next() } }
         client Twice { shared x = 0; thread { next(); x = next() } }
         object Faulty { method next() { assert false } }
         check Once with Racy max mean x
         check Twice with Racy max mean x
         check Faulty refines Counter under Two
         check Faulty strongly refines Counter under Two",
    );
    assert_eq!(told[2], "In Twice with Racy, the greatest mean of x is 1");
    assert_eq!(told[3], "Faulty reaches a run-time error, in “Faulty refines Counter under Two”");
    assert_eq!(told.iter().collect::<std::collections::BTreeSet<_>>().len(), told.len());
}
