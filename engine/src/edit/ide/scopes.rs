//! The names that are visible at one point of a walk over the tree.

use super::Class;
use crate::syntax::ast::Name;
use rustc_hash::FxHashMap;

#[derive(Clone, Copy)]
pub(super) struct Symbol<'f> {
    pub name: &'f Name,
    pub class: Class,
}

/// Names of different sorts do not hide one another.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Sort {
    Value,
    Routine,
    Object,
    Workload,
    Client,
    State,
    Label,
}

impl Sort {
    pub(super) fn of(class: Class) -> Sort {
        match class {
            Class::Routine => Sort::Routine,
            Class::Object => Sort::Object,
            Class::Workload => Sort::Workload,
            Class::Client => Sort::Client,
            Class::State => Sort::State,
            Class::Label => Sort::Label,
            _ => Sort::Value,
        }
    }
}

#[derive(Default)]
pub(super) struct Scopes<'f> {
    /// Outermost first, each with the index of the symbol that it hides.
    stack: Vec<(Symbol<'f>, Option<usize>)>,
    innermost: FxHashMap<(Sort, &'f str), usize>,
}

impl<'f> Scopes<'f> {
    pub(super) fn declare(&mut self, symbol: Symbol<'f>) {
        let hidden = self.innermost.insert((Sort::of(symbol.class), &symbol.name.text), self.stack.len());
        self.stack.push((symbol, hidden));
    }

    pub(super) fn find(&self, sort: Sort, name: &'f str) -> Option<Symbol<'f>> {
        self.innermost.get(&(sort, name)).map(|index| self.stack[*index].0)
    }

    pub(super) fn len(&self) -> usize {
        self.stack.len()
    }

    /// Forgets all but the first `length` symbols.
    pub(super) fn truncate(&mut self, length: usize) {
        for (symbol, hidden) in self.stack.drain(length..).rev() {
            let key = (Sort::of(symbol.class), &*symbol.name.text);
            match hidden {
                Some(index) => self.innermost.insert(key, index),
                None => self.innermost.remove(&key),
            };
        }
    }

    pub(super) fn innermost_first(&self) -> Vec<Symbol<'f>> {
        self.stack.iter().rev().map(|(symbol, _)| *symbol).collect()
    }
}
