//! The attack for a tree with at most one fork: straight code, as in the paper's Figure 1.
//!
//! Each operation that returns keeps its result in a variable, and each call waits for the results that come before
//! it. The thread that returns last before the fork flips the coin.

use super::{Client, indented, thread_count};
use crate::check::refine::Tree;
use crate::machine::lts::Action;
use crate::machine::value::{Call, Value, Values};
use std::collections::BTreeSet;

/// Longer attacks read no better in this form, and it grows faster.
const MOST_ACTIONS: usize = 60;

/// An operation: its thread, and how many that thread has called before.
type Operation = (usize, usize);

#[derive(Clone, PartialEq)]
enum Statement {
    Await(Vec<String>),
    Call(Operation, Call),
    Other(String),
}

#[derive(Clone, Default)]
struct Thread {
    calls: usize,
    /// How many of the returns so far the thread has waited for.
    knows: usize,
    statements: Vec<Statement>,
}

/// The code for one path through the tree.
#[derive(Clone)]
struct Path {
    threads: Vec<Thread>,
    returns: Vec<(Operation, Value)>,
}

fn variable((thread, count): Operation) -> String {
    if count == 0 { format!("r{thread}") } else { format!("r{thread}_{}", count + 1) }
}

fn result_is((operation, result): (Operation, Value), values: &Values) -> String {
    format!("{} == {}", variable(operation), values.print(result))
}

impl Path {
    fn perform(&mut self, action: Action, values: &Values) {
        let thread = action.thread().map_or(0, usize::from);
        let calls = self.threads[thread].calls;
        match action {
            Action::Call { call, .. } => {
                self.catch_up(thread, self.returns.len(), values);
                self.threads[thread].statements.push(Statement::Call((thread, calls), call));
                self.threads[thread].calls += 1;
            }
            Action::Return { result, .. } => self.returns.push(((thread, calls.saturating_sub(1)), result)),
            Action::Symbol(_) => {}
        }
    }

    /// Makes `thread` wait for the first `count` results. Its own need no waiting.
    fn catch_up(&mut self, thread: usize, count: usize, values: &Values) {
        let own = &mut self.threads[thread];
        let unseen = self.returns[own.knows.min(count)..count].iter().filter(|((returner, _), _)| *returner != thread);
        let conditions: Vec<String> = unseen.map(|returned| result_is(*returned, values)).collect();
        own.statements.extend((!conditions.is_empty()).then_some(Statement::Await(conditions)));
        own.knows = count;
    }

    /// The thread that returned last waits for the other results, and then does `statement`.
    fn conclude(&mut self, statement: String, values: &Values) {
        let thread = self.returns.last().map_or(0, |((thread, _), _)| *thread);
        self.catch_up(thread, self.returns.len(), values);
        self.threads[thread].statements.push(Statement::Other(statement));
    }
}

/// The actions from `branches` to the next fork or leaf, and the branches that follow them.
fn line<'t>(tree: &'t Tree, mut branches: &'t [u32]) -> Option<(Vec<Action>, &'t [u32])> {
    let mut actions = Vec::new();
    while let [only] = branches {
        actions.push(tree.branch(*only).action?);
        branches = &tree.branch(*only).then;
    }
    actions.last().is_some_and(|last| !last.is_call()).then_some((actions, branches))
}

/// `None` if the tree has another shape.
pub(super) fn client(tree: &Tree, values: &Values) -> Option<Client> {
    let (actions, fork) = line(tree, &tree.roots).filter(|_| tree.branches.len() <= MOST_ACTIONS)?;
    let mut prefix = Path { threads: vec![Thread::default(); thread_count(tree)], returns: Vec::new() };
    actions.into_iter().for_each(|action| prefix.perform(action, values));
    let faces = if fork.len() == 2 { String::new() } else { format!("0..{}", fork.len()) };
    prefix.conclude(if fork.is_empty() { "stop".to_owned() } else { format!("coin = flip({faces})") }, values);
    let mut futures = Vec::new();
    for branch in fork {
        let (actions, _) = line(tree, std::slice::from_ref(branch)).filter(|(_, rest)| rest.is_empty())?;
        let mut future = prefix.clone();
        // The flip has waited for the other threads' results.
        future
            .threads
            .iter_mut()
            .for_each(|thread| (thread.knows, thread.statements) = (prefix.returns.len(), Vec::new()));
        actions.into_iter().for_each(|action| future.perform(action, values));
        future.conclude("stop".to_owned(), values);
        futures.push(future);
    }
    let returns = || std::iter::once(&prefix).chain(&futures).flat_map(|path| &path.returns);
    let kept: BTreeSet<Operation> = returns().map(|(operation, _)| *operation).collect();
    let is_taken = |text: &String| returns().any(|(_, result)| values.print(*result) == *text);
    let unset = std::iter::successors(Some("null".to_owned()), |text| Some(format!("[{text}]")))
        .find(|text| !is_taken(text))?;
    let mut variables: String =
        kept.iter().map(|operation| format!("  shared {} = {unset}\n", variable(*operation))).collect();
    variables += if futures.is_empty() { "\n" } else { "  shared coin = null\n\n" };
    let own = |thread| statements(&prefix, &futures, thread, &|statement| text(statement, &kept, values));
    Some(Client {
        variables,
        threads: (0..prefix.threads.len()).map(own).collect(),
        event: event(&prefix, &futures, values),
    })
}

fn text(statement: &Statement, kept: &BTreeSet<Operation>, values: &Values) -> String {
    match statement {
        Statement::Await(conditions) => format!("await {}", conditions.join(" && ")),
        Statement::Call(operation, call) if kept.contains(operation) => {
            format!("{} = {}", variable(*operation), values.print_call(*call))
        }
        Statement::Call(_, call) => values.print_call(*call),
        Statement::Other(text) => text.clone(),
    }
}

fn statements(prefix: &Path, futures: &[Path], thread: usize, text: &dyn Fn(&Statement) -> String) -> Vec<String> {
    let texts = |path: &Path| path.threads[thread].statements.iter().map(text).collect::<Vec<_>>();
    let (mut whole, later) = (texts(prefix), futures.iter().map(texts).collect::<Vec<_>>());
    if later.iter().all(Vec::is_empty) {
        return whole;
    }
    if !whole.last().is_some_and(|last| last.starts_with("coin = ")) {
        whole.push("await coin != null".to_owned());
    }
    if later.iter().all(|future| *future == later[0]) {
        return [whole, later[0].clone()].concat();
    }
    let guarded = later.iter().enumerate().filter(|(_, future)| !future.is_empty());
    whole.extend(guarded.map(|(face, future)| match future.len() {
        ..=3 => format!("if coin == {face} {{ {} }}", future.join("; ")),
        _ => format!("if coin == {face} {{\n{}}}", indented(future, 2)),
    }));
    whole
}

/// What the waiting has not made sure of: the results of the threads that flip and stop.
fn event(prefix: &Path, futures: &[Path], values: &Values) -> String {
    let unchecked = |path: &Path, from: usize| {
        let concluder = path.returns.last().map(|((thread, _), _)| *thread);
        let own = path.returns[from..].iter().filter(|((thread, _), _)| Some(*thread) == concluder);
        own.map(|returned| result_is(*returned, values)).collect::<Vec<_>>()
    };
    let case = |(face, future)| format!("(coin == {face} && {})", unchecked(future, prefix.returns.len()).join(" && "));
    let cases = futures.iter().enumerate().map(case).collect::<Vec<_>>().join(" || ");
    let common = unchecked(prefix, 0).join(" && ");
    if futures.is_empty() { common } else { format!("{common} && ({cases})") }
}
