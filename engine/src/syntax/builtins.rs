//! The built-in functions and primitives, and what a call by name means. The compiler and the editor both go by this.

use std::ops::RangeInclusive;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Function {
    Cas,
    Swap,
    Faa,
    Choose,
    Flip,
    Len,
    Last,
    Rev,
    Sum,
    Min,
    Max,
    Abs,
    Pow,
}

pub(crate) struct Builtin {
    pub function: Function,
    pub name: &'static str,
    pub arity: RangeInclusive<usize>,
    pub usage: &'static str,
    pub meaning: &'static str,
}

const fn row(
    function: Function,
    name: &'static str,
    arity: RangeInclusive<usize>,
    usage: &'static str,
    meaning: &'static str,
) -> Builtin {
    Builtin { function, name, arity, usage, meaning }
}

#[rustfmt::skip]
pub(crate) static ALL: [Builtin; 13] = [
    row(Function::Cas, "cas", 3..=3, "cas(cell, old, v)",
        "In one step, stores v if the cell equals old, and gives whether it did."),
    row(Function::Swap, "swap", 2..=2, "swap(cell, v)", "In one step, stores v and gives the old value."),
    row(Function::Faa, "faa", 2..=2, "faa(cell, n)", "Fetch and add: in one step, adds n and gives the old value."),
    row(Function::Choose, "choose", 1..=1, "choose(xs)",
        "One step in which the scheduler picks an element; with none, the step is not enabled."),
    row(Function::Flip, "flip", 0..=1, "flip(xs)",
        "One step that gives a uniformly random element; flip() gives 0 or 1."),
    row(Function::Len, "len", 1..=1, "len(xs)", "The number of elements of a list or set."),
    row(Function::Last, "last", 1..=1, "last(xs)", "The last element of a list."),
    row(Function::Rev, "rev", 1..=1, "rev(xs)", "A list in reverse order."),
    row(Function::Sum, "sum", 1..=1, "sum(xs)", "The sum of a list or set of integers."),
    row(Function::Min, "min", 1..=2, "min(a, b), min(xs)",
        "The lesser of two values, or the least element of a list or set."),
    row(Function::Max, "max", 1..=2, "max(a, b), max(xs)",
        "The greater of two values, or the greatest element of a list or set."),
    row(Function::Abs, "abs", 1..=1, "abs(n)", "The absolute value of an integer."),
    row(Function::Pow, "pow", 2..=2, "pow(a, n)", "a to the power of n."),
];

pub(crate) fn find(name: &str) -> Option<&'static Builtin> {
    ALL.iter().find(|builtin| builtin.name == name)
}

/// Whether a client's call means its object's method of that name. A built-in function that fits better stays in reach.
pub(crate) fn means_method(name: &str, arguments: usize, parameters: usize) -> bool {
    parameters == arguments || !find(name).is_some_and(|builtin| builtin.arity.contains(&arguments))
}
