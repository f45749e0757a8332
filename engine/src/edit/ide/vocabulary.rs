//! The words of the language, each with its use and its meaning.

use super::Class;
use crate::syntax::builtins;
use crate::syntax::check_kinds::{CHECK_KINDS, CheckKind};

/// A word, how it is used, and what it means.
type Row = (&'static str, &'static str, &'static str);

#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub word: &'static str,
    pub class: Class,
    pub usage: &'static str,
    pub meaning: &'static str,
}

/// What is built in besides the functions.
const VARIABLES: &[Row] =
    &[("runs", "exists r in runs: c", "The final values of the client's variables, for each run under one scheduler.")];

#[rustfmt::skip]
const LITERALS: &[Row] = &[
    ("true", "true", "A boolean, which is not the integer 1."),
    ("false", "false", "A boolean, which is not the integer 0."),
    ("null", "null", "The atom for no value or no node."),
    ("OK", "OK", "The atom that a method returns when it returns no value."),
    ("EMPTY", "EMPTY", "The atom that by custom says there was nothing to take."),
    ("me", "me", "The running thread's number, from 0."),
    ("nondet", "nondet", "One step in which the scheduler picks true or false."),
];

#[rustfmt::skip]
const KEYWORDS: &[Row] = &[
    ("const", "const N = 2", "A constant, which can be overridden from outside."),
    ("object", "object Name { … }", "A concurrent object, in which each read or write of a cell is a step."),
    ("atomic", "atomic { … }, atomic(A)", "Makes a block one step. In an atomic object, and in atomic(A), each whole operation is one step."),
    ("workload", "workload Name { … }", "The calls that each thread may make, which bound a check."),
    ("client", "client Name { … }", "A program over one object, whose shared variables are observed."),
    ("lts", "lts Name { … }", "A transition system given by its arrows."),
    ("check", "check A refines B under W", "A question for Lockstep to decide; check \"Title\": … gives it a title."),
    ("shared", "shared x = 0", 
        "A cell that all threads share; x[N] and x[N][M] are arrays of them, and x[i in 0..N] = i uses the index."),
    ("local", "local x = 0", "A variable of which each thread has its own, kept between operations."),
    ("use", "use r = Register", "An instance of another object; use rs[N] declares N of them."),
    ("init", "init { … }, init state", "Code that runs once before anything else, or a drawn system's initial state."),
    ("proc", "proc name(a) { … }", "A private routine, which may recurse."),
    ("method", "method name(a) { … }", "An operation; it returns OK unless it returns a value."),
    ("thread", "thread { … }", "One thread. Threads are numbered from 0 in the order written."),
    ("threads", "threads 2 { … }", "Several threads with the same code."),
    ("times", "2 times a() | b()", "This many calls, each any of the alternatives; or this many rounds of a group in braces."),
    ("forever", "forever a() | b()", "Calls, or rounds of a group in braces, without end. It is the last line of a thread."),
    ("first", "first { push(1); push(2) }", "Calls that thread 0 makes alone before anything else. They are no actions."),
    ("any", "enq(any 1..=2)", "An argument that may be any element of a list or set."),
    ("let", "let x = e", "Declares a variable of this call; let [a, b] = e unpacks a list."),
    ("if", "if c { … } else { … }", "Branches on a condition, as a statement or as an expression."),
    ("else", "if c { … } else { … }", "What happens when the condition is false."),
    ("while", "while c { … }", "Repeats a block while the condition holds."),
    ("loop", "loop { … }", "Repeats a block until a break or a return."),
    ("repeat", "repeat { … } until c", "Runs a block, and again until the condition holds."),
    ("until", "repeat { … } until c", "Ends a repeat; the condition sees the names of the block."),
    ("for", "for x in xs { … }", "Runs a block for each element; xs is evaluated once. After strongly refines B, it lists the methods whose order must be settled."),
    ("in", "x in xs", "Whether a list or set holds a value; after for, what to range over."),
    ("break", "break", "Leaves the innermost loop."),
    ("continue", "continue", "Starts the next round of the innermost loop; in repeat it goes to the test."),
    ("return", "return e", "Ends the routine, with a value or with OK."),
    ("await", "await c", "One step that evaluates all of c at once, and is enabled only when c is true."),
    ("assume", "assume c", "The same as await: one step that is enabled only when c is true."),
    ("assert", "assert c", "A run-time error if c is false."),
    ("linearize", "linearize", "Marks the step before it as the point where the operation takes effect."),
    ("ask", "ask k of servers.m(x)", "Sends a request to every server, each handled in a step of its own, and then takes any k replies as a sorted list."),
    ("against", "max prob c against weak", "The kind of scheduler: strong, weak or oblivious."),
    ("strong", "against strong", "A scheduler that sees the whole past. It is the one that is meant if none is named."),
    ("weak", "against weak", "A scheduler that sees the past, but must let a thread that has flipped make its next access."),
    ("oblivious", "against oblivious", "A scheduler that fixes its list of turns beforehand."),
    ("stop", "stop", "One step of a client that finishes the whole run."),
    ("new", "new { value: x, next: null }", "A fresh node, whose fields are cells."),
    ("exists", "exists x in xs: c", "Whether c holds for some element."),
    ("forall", "forall x in xs: c", "Whether c holds for every element."),
    ("history", "history Name { … }", "Calls and returns in real-time order, to check against an object."),
    ("calls", "A calls enq(1)", "In a history: the thread starts an operation."),
    ("returns", "A returns 2", "In a history: the thread's operation ends; without a value, any result fits."),
    ("either", "either { … } or { … }", "Ends a block of a history with two or more futures."),
    ("or", "either { … } or { … }", "Another future of the same past."),
    ("hide", "hide a, b", "Labels that count as hidden, besides tau and τ."),
    ("state", "state idle at (40, 80)", "A state of a drawn system, and perhaps where it is drawn."),
    ("at", "state idle at (40, 80)", "Where the drawing puts a state; y grows downwards."),
    ("is", "A is linearizable under W", "Asks for a property of one object: linearizability, or a progress condition."),
    ("free", "A is lock-free under W", "Ends a progress condition: wait-, lock-, obstruction-, starvation- or deadlock-free."),
    ("under", "A refines B under W", "The workload that bounds the check."),
    ("with", "C with A max prob c", "The object that the client calls."),
    ("max", "max prob c, max mean e", "The greatest value over all schedulers."),
    ("min", "min prob c, min mean e", "The least value over all schedulers."),
    ("prob", "max prob c", "The probability that the run finishes with c true."),
    ("mean", "max mean e", "The expected final value of e."),
    ("expect", "expect holds, expect 1/2", "The result that the check should have."),
    ("holds", "expect holds", "The check should succeed."),
    ("unbounded", "expect unbounded", "One call should be able to take steps without end."),
    ("fails", "expect fails", "The check should fail."),
];

fn entries(rows: &'static [Row], class: Class) -> impl Iterator<Item = Entry> {
    rows.iter().map(move |&(word, usage, meaning)| Entry { word, class, usage, meaning })
}

pub(super) fn builtins() -> impl Iterator<Item = Entry> {
    let function = |row: &builtins::Builtin| Entry {
        word: row.name,
        class: Class::Builtin,
        usage: row.usage,
        meaning: row.meaning,
    };
    builtins::ALL.iter().map(function).chain(entries(VARIABLES, Class::Builtin))
}

pub(super) fn literals() -> impl Iterator<Item = Entry> {
    entries(LITERALS, Class::Literal)
}

pub(super) fn builtin(word: &str) -> Option<Entry> {
    builtins().find(|entry| entry.word == word)
}

/// A keyword or a literal.
pub(super) fn keyword(word: &str) -> Option<Entry> {
    let of_check = || {
        let has_word = |kind: &&CheckKind| kind.words.split([' ', '-']).any(|own| own == word);
        let starts = |kind: &&CheckKind| kind.words.split(' ').next() == Some(word);
        CHECK_KINDS.iter().find(starts).or_else(|| CHECK_KINDS.iter().find(has_word)).map(check_kind)
    };
    entries(KEYWORDS, Class::Keyword).chain(literals()).find(|entry| entry.word == word).or_else(of_check)
}

pub(super) fn check_kind(kind: &CheckKind) -> Entry {
    Entry { word: kind.words, class: Class::Keyword, usage: kind.usage, meaning: kind.meaning }
}

/// What a declared name of this class is, where that bears on the steps.
pub(super) fn describe(class: Class) -> Option<&'static str> {
    Some(match class {
        Class::Constant => "A constant.",
        Class::Cell => "Shared by all threads: outside an atomic block, each read or write of it is a step.",
        Class::Local => "Each thread has its own, kept between operations. Using it takes no step.",
        Class::Variable => "Belongs to one call. Using it takes no step.",
        Class::Instance => "An instance of another object, whose methods take their own steps.",
        Class::Routine => "A routine. Entering or leaving it from another takes no step.",
        Class::Field => "A field. In a node it is a cell: each read or write of it is a step.",
        _ => return None,
    })
}
