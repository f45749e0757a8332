//! The kinds of check. The parser's help, the editor's completions and hovers, and the manual's list follow this table.

/// What stands on one side of a check's words.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operand {
    Object,
    /// A client, `with`, and an object.
    Client,
    Method,
    Formula,
    Nothing,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct CheckKind {
    pub before: Operand,
    pub words: &'static str,
    pub after: Operand,
    pub usage: &'static str,
    pub meaning: &'static str,
}

const fn kind(
    before: Operand,
    words: &'static str,
    after: Operand,
    usage: &'static str,
    meaning: &'static str,
) -> CheckKind {
    CheckKind { before, words, after, usage, meaning }
}

use Operand::{Client, Formula, Method, Nothing, Object};

#[rustfmt::skip]
pub(crate) const CHECK_KINDS: &[CheckKind] = &[
    kind(Object, "is linearizable", Nothing, "A is linearizable",
        "Every execution of A has the results of one in which its operations run alone: A refines atomic(A)."),
    kind(Object, "is strongly linearizable", Nothing, "A is strongly linearizable",
        "A is linearizable, in an order that no future overturns: A strongly refines atomic(A)."),
    kind(Object, "refines", Object, "A refines B",
        "Every visible trace of A is one of B; with an atomic B, linearizability."),
    kind(Object, "strongly refines", Object, "A strongly refines B",
        "A forward simulation leads from A to B; with an atomic B, strong linearizability."),
    kind(Object, "decisively refines", Object, "A decisively refines B",
        "A linearization may gain operations anywhere, but keeps the order and the results of those that it has."),
    kind(Object, "progressively refines", Object, "A progressively refines B",
        "Strong refinement in which A spins only where B can. It is no progress condition: for that, ask is lock-free."),
    kind(Object, "backward refines", Object, "A backward refines B", "A backward simulation leads from A to B."),
    kind(Object, "sequentially refines", Object, "A sequentially refines B",
        "Sequential consistency: the atomic B allows an order of the operations that keeps each thread's own order."),
    kind(Object, "linearizes to", Object, "A linearizes to B",
        "B gives the same results when each operation takes effect at its linearize mark."),
    kind(Object, "is wait-free", Nothing, "A is wait-free",
        "Every thread that keeps taking steps returns, whatever the others do."),
    kind(Object, "is lock-free", Nothing, "A is lock-free",
        "While a thread in an operation keeps taking steps, some thread returns."),
    kind(Object, "is obstruction-free", Nothing, "A is obstruction-free",
        "A thread that is left to run alone returns."),
    kind(Object, "is starvation-free", Nothing, "A is starvation-free",
        "If all threads keep taking steps, every operation returns."),
    kind(Object, "is deadlock-free", Nothing, "A is deadlock-free",
        "If all threads keep taking steps, some operation returns."),
    kind(Object, "max steps of", Method, "A max steps of m",
        "The most hidden steps that one call of m takes itself: a number, or unbounded."),
    kind(Client, "max prob", Formula, "C with A max prob c",
        "The greatest probability, over all schedulers, that the run finishes with c true."),
    kind(Client, "min prob", Formula, "C with A min prob c",
        "The least probability, over all schedulers, that the run finishes with c true."),
    kind(Client, "max mean", Formula, "C with A max mean e", "The greatest expected final value of e, over all schedulers."),
    kind(Client, "min mean", Formula, "C with A min mean e", "The least expected final value of e, over all schedulers."),
    kind(Client, "satisfies", Formula, "C with A satisfies f",
        "Whether f is true of the set of runs under every scheduler."),
];

/// The words of the kinds that `keep` accepts, as a sentence lists them.
pub(crate) fn listed(keep: impl Fn(&CheckKind) -> bool) -> String {
    let all: Vec<String> =
        CHECK_KINDS.iter().filter(|kind| keep(kind)).map(|kind| format!("`{}`", kind.words)).collect();
    all.join(", ")
}

#[cfg(test)]
mod tests {
    use super::CHECK_KINDS;

    #[test]
    fn each_kind_parses_as_its_usage_shows() {
        for kind in CHECK_KINDS {
            let (file, faults) = crate::syntax::parse(&format!("check {}", kind.usage));
            assert!(faults.is_empty() && file.checks.len() == 1, "{}: {faults:?}", kind.usage);
            assert!(kind.usage.contains(kind.words));
        }
    }

    #[test]
    fn the_manual_lists_each_kind() {
        // A packaged crate has no manual beside it.
        let Ok(manual) = std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/checks.md")) else {
            return;
        };
        for kind in CHECK_KINDS {
            assert!(manual.contains(&format!("| `{}", kind.usage)), "{}", kind.usage);
        }
    }
}
