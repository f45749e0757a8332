//! The attack for any tree: the client walks it, with the current node in `at`.

use super::{Client, indented, thread_count};
use crate::check::refine::Tree;
use crate::machine::lts::Action;
use crate::machine::value::Values;

pub(super) fn client(tree: &Tree, values: &Values) -> Client {
    // Numbered from the root, so that `at` counts up.
    let number = |branch: u32| tree.branches.len() - branch as usize;
    let numbers = |branches: &[u32]| {
        branches.iter().rev().map(|branch| number(*branch).to_string()).collect::<Vec<_>>().join(", ")
    };
    let go_on = |then: &[u32]| match then {
        [] => "won = true; stop".to_owned(),
        [only] => format!("at = {}", number(*only)),
        _ => format!("at = flip({{{}}})", numbers(then)),
    };
    let start = if let [only] = tree.roots[..] { number(only) } else { 0 };
    let variables =
        format!("  shared at = {start}   // the node of the history tree that comes next\n  shared won = false\n\n");
    let mut threads = Vec::new();
    for thread in 0..thread_count(tree) {
        let is_own = |branch: &u32| tree.branch(*branch).action.and_then(Action::thread) == Some(thread as u8);
        let own: Vec<u32> = (0..tree.branches.len() as u32).filter(is_own).collect();
        let arm = |branch: &u32| {
            let (then, test) = (go_on(&tree.branch(*branch).then), format!("if node == {}", number(*branch)));
            match tree.branch(*branch).action {
                Some(Action::Call { call, .. }) => format!("{test} {{ {then}; result = {} }}", values.print_call(call)),
                Some(Action::Return { result, .. }) => {
                    format!("{test} {{ await result == {}; {then} }}", values.print(result))
                }
                _ => String::new(),
            }
        };
        let turn = [format!("await at in {{{}}}", numbers(&own)), "let node = at".to_owned()];
        let round: Vec<String> = turn.into_iter().chain(own.iter().rev().map(arm)).collect();
        let statements = ["let result = null".to_owned(), format!("loop {{\n{}}}", indented(&round, 2))];
        threads.push(if own.is_empty() { Vec::new() } else { statements.to_vec() });
    }
    if start == 0 {
        threads.push(vec![go_on(&tree.roots)]);
    }
    Client { variables, threads, event: "won".to_owned() }
}
