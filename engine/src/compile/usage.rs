//! Writes workloads for an object of which only the methods are known.

use crate::machine::code::Program;
use crate::machine::value::Values;

/// Methods whose names differ in just these words come in turn.
#[rustfmt::skip]
const PAIRED_WORDS: &[(&str, &str)] = &[
    ("lock", "unlock"), ("lock", "release"), ("acquire", "release"), ("enter", "exit"), ("enter", "leave"),
    ("entry", "exit"), ("request", "release"), ("begin", "end"), ("down", "up"),
];
/// The same, for words that are too short, or too common, to be looked for within a name.
const PAIRED_NAMES: &[(&str, &str)] = &[("p", "v"), ("wait", "signal"), ("wait", "post")];

/// The argument that is tried first. 0 often stands for no value.
pub(crate) const SMALL_INTEGERS: &str = "any 1..=2";
/// The first of several arguments is often an index, or a value that is expected, and those start at 0.
pub(crate) const FIRST_INDICES: &str = "any 0..=1";

#[derive(Clone, Debug)]
pub(crate) struct Method {
    pub name: String,
    /// As a workload writes them.
    pub arguments: Vec<&'static str>,
}

impl Method {
    pub fn call(&self) -> String {
        format!("{}({})", self.name, self.arguments.join(", "))
    }
}

/// How threads use an object.
#[derive(Clone, Debug)]
pub(crate) struct Usage {
    /// Each opens something, and then closes it.
    pub pairs: Vec<[Method; 2]>,
    pub others: Vec<Method>,
    /// Whether the others are called one after another, and not in any order.
    pub is_in_turn: bool,
    /// Such as `try_lock`: whether it must be followed by a release depends on its result, which a workload cannot see.
    pub left_out: Vec<Method>,
}

fn are_paired(opening: &str, closing: &str) -> bool {
    let [opening, closing] = [opening, closing].map(str::to_lowercase);
    let swaps = |(open, close): &(&str, &str)| {
        opening
            .match_indices(open)
            .any(|(at, _)| [&opening[..at], close, &opening[at + open.len()..]].concat() == closing)
    };
    PAIRED_NAMES.contains(&(&opening, &closing)) || PAIRED_WORDS.iter().any(swaps)
}

impl Usage {
    pub fn of(program: &Program, values: &Values) -> Usage {
        let method = |entry: &crate::machine::code::Entry| Method {
            name: values.print(entry.method),
            arguments: (0..entry.parameters)
                .map(|at| if at == 0 && entry.parameters > 1 { FIRST_INDICES } else { SMALL_INTEGERS })
                .collect(),
        };
        let (mut others, mut pairs): (Vec<Method>, _) = (program.entries.iter().map(method).collect(), Vec::new());
        let mut at = 0;
        while let Some(opening) = others.get(at) {
            let Some(closing) = others.iter().position(|closing| are_paired(&opening.name, &closing.name)) else {
                at += 1;
                continue;
            };
            // The argument of a textbook's `lock(i)` is the thread.
            let own = |at: usize| Method { arguments: vec!["me"; others[at].arguments.len()], ..others[at].clone() };
            pairs.push([own(at), own(closing)]);
            others.remove(at.max(closing));
            others.remove(at.min(closing));
            at = 0;
        }
        let is_attempt = |method: &mut Method| !pairs.is_empty() && method.name.to_lowercase().starts_with("try");
        let left_out = others.extract_if(.., is_attempt).collect();
        Usage { pairs, others, is_in_turn: false, left_out }
    }

    pub fn methods(&self) -> impl Iterator<Item = &Method> {
        self.pairs.iter().flatten().chain(&self.others).chain(&self.left_out)
    }

    /// How many arguments the method takes, if there is one of that name.
    pub fn arity(&self, name: &str) -> Option<usize> {
        self.methods().find(|method| method.name == name).map(|method| method.arguments.len())
    }

    /// Whether a thread repeats rounds of several calls, and not single calls.
    pub fn has_rounds(&self) -> bool {
        !self.pairs.is_empty() || self.is_in_turn && self.others.len() > 1
    }

    /// The rounds that a thread goes through: one for each pair, and at least one.
    pub fn rounds(&self) -> Vec<String> {
        let others: Vec<String> = self.others.iter().map(Method::call).collect();
        let others = (!others.is_empty()).then(|| others.join(if self.is_in_turn { "; " } else { " | " }));
        let round = |number: usize| {
            let pair = self.pairs.get(number).into_iter().flatten().map(Method::call);
            pair.chain(others.clone()).collect::<Vec<_>>().join("; ")
        };
        (0..self.pairs.len().max(1)).map(round).collect()
    }

    /// What stands between a workload's braces. Each thread has that many `rounds`; `None` is for ever.
    pub fn threads(&self, threads: usize, rounds: Option<usize>) -> String {
        let all = self.rounds();
        let round = |number: usize| all[number % all.len()].clone();
        if self.pairs.len() > 1 {
            // A workload has no choice between groups, so each thread takes the pairs in an order of its own.
            let thread = |first: usize| {
                let all: Vec<String> = (first..first + rounds.unwrap_or(self.pairs.len())).map(round).collect();
                format!("thread {{ {} }}", repeated(&all.join("; "), rounds.map(|_| 1)))
            };
            return (0..threads).map(thread).collect::<Vec<_>>().join("; ");
        }
        let head = if threads == 1 { "thread".to_owned() } else { format!("threads {threads}") };
        format!("{head} {{ {} }}", repeated(&round(0), rounds))
    }
}

/// `calls`, that many times or for ever.
pub(crate) fn repeated(calls: &str, rounds: Option<usize>) -> String {
    let group = if calls.contains([';', '\n']) || calls.contains(" times ") {
        format!("{{ {calls} }}")
    } else {
        calls.to_owned()
    };
    match rounds {
        Some(1) => calls.to_owned(),
        Some(rounds) => format!("{rounds} times {group}"),
        None => format!("forever {group}"),
    }
}
