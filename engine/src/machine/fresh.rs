//! Fresh values: each call gets arguments that differ from all others.
//!
//! They run as data, named in the order in which the implementation's state holds them. One that it has dropped can
//! never be returned, so in the specification it becomes *stale*. Comparing a datum with another, or with an integer,
//! is a fault, as is any other use. A search without a fault has therefore followed, at once, the executions for all
//! integers that could stand in their place.

use super::Subject;
use super::symmetry::{interchangeable_arguments, map_calls, with_data};
use crate::machine::lts::Permutation;
use crate::machine::value::{Call, Value, Values};
use std::collections::{BTreeMap, BTreeSet};

/// Each takes one of the names that the state's data could have.
const MOST_FRESH_IN_A_CALL: usize = 4;

/// The arguments that are fresh: each a method, and a position among its parameters.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Fresh {
    positions: BTreeSet<(Value, usize)>,
    /// Whether that is every argument that is an integer in the workload.
    is_whole: bool,
}

impl Fresh {
    /// The choices worth trying: all integer arguments, and then only the last of each call, since others often are keys.
    pub fn candidates(subject: &Subject, values: &Values) -> Vec<Fresh> {
        let lists: BTreeSet<&[Call]> =
            subject.scripts.iter().flat_map(|it| &it.stretches).map(|it| &*it.calls).collect();
        let (mut is_integer, mut lasts) = (BTreeMap::new(), BTreeSet::new());
        for call in lists.into_iter().flatten() {
            let arguments = values.elements(call.arguments);
            for (position, argument) in arguments.iter().enumerate() {
                *is_integer.entry((call.method, position)).or_insert(true) &= values.as_int(*argument).is_some();
            }
            lasts.extend((arguments.len() > 1).then(|| (call.method, arguments.len() - 1)));
        }
        let all: BTreeSet<_> = is_integer.into_iter().filter(|(_, is_integer)| *is_integer).map(|(at, _)| at).collect();
        let last = Fresh { positions: &all & &lasts, is_whole: false };
        let mut candidates = vec![Fresh { positions: all, is_whole: true }, last];
        candidates.dedup_by(|a, b| a.positions == b.positions);
        candidates.retain(|fresh| (1..=MOST_FRESH_IN_A_CALL).contains(&fresh.most_in_a_call()));
        candidates
    }

    fn of_method(&self, method: Value) -> impl Iterator<Item = usize> {
        self.positions.range((method, 0)..=(method, usize::MAX)).map(|(_, position)| *position)
    }

    pub fn most_in_a_call(&self) -> usize {
        self.positions.iter().map(|(method, _)| self.of_method(*method).count()).max().unwrap_or(0)
    }

    /// The call with its fresh arguments, which have the last names that there are.
    pub fn call(&self, call: Call, values: &mut Values) -> Call {
        let mut arguments = values.elements(call.arguments).to_vec();
        for (position, name) in self.of_method(call.method).zip((0..Permutation::SIZE).rev()) {
            arguments[position] = Value::datum(name);
        }
        Call { arguments: values.rebuilt_list(&arguments), ..call }
    }

    /// What a success speaks for, beyond the workload's own values.
    pub fn sentence(&self, values: &Values) -> String {
        let methods: BTreeSet<String> = self.positions.iter().map(|(method, _)| values.print(*method)).collect();
        let which = match self.is_whole {
            true => "all integer arguments".to_owned(),
            false => format!("every integer as the last argument of {}", Vec::from_iter(methods).join(" and of ")),
        };
        format!("Within that, it holds for {which}: nothing depends on which of those values are equal or larger.")
    }
}

/// What stands for a workload's integers in a search.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Arguments {
    Fresh(Fresh),
    Interchangeable(Vec<i64>),
    Plain,
}

impl Arguments {
    /// The ways to try, each after a fault in the one before.
    pub fn all(subject: &Subject, values: &Values) -> Vec<Arguments> {
        let data = Some(interchangeable_arguments(subject, values)).filter(|data| !data.is_empty());
        let fresh = Fresh::candidates(subject, values).into_iter().map(Arguments::Fresh);
        fresh.chain(data.map(Arguments::Interchangeable)).chain([Arguments::Plain]).collect()
    }

    pub fn fresh(&self) -> Option<&Fresh> {
        if let Arguments::Fresh(fresh) = self { Some(fresh) } else { None }
    }

    pub fn fresh_in_a_call(&self) -> usize {
        self.fresh().map_or(0, Fresh::most_in_a_call)
    }

    /// Gives `subject` with these arguments, and has `values` treat data accordingly until [`Arguments::end`].
    pub fn begin(&self, subject: &Subject, values: &mut Values) -> Subject {
        match self {
            Arguments::Fresh(fresh) => {
                values.is_fresh = true;
                map_calls(subject, |call| fresh.call(call, values))
            }
            Arguments::Interchangeable(data) => {
                values.data.clone_from(data);
                with_data(subject, data, values)
            }
            Arguments::Plain => subject.clone(),
        }
    }

    pub fn end(values: &mut Values) {
        (values.data, values.is_fresh) = Default::default();
    }
}
