//! Which threads, and which arguments, are interchangeable.
//!
//! Interchangeable arguments run as *data*: values that can be copied and compared with each other, and nothing else.
//! Any other use is a fault, upon which the checker starts again with plain integers. So no analysis of the code is
//! needed, and a search that ends without a fault has itself shown that the symmetry holds.

use super::Subject;
use crate::machine::code::Op;
use crate::machine::lts::Permutation;
use crate::machine::script::{Script, Stretch};
use crate::machine::value::{Call, Value, Values};
use std::collections::BTreeSet;
use std::sync::Arc;

/// Groups of two or more threads that run one script, if neither object asks which thread it is in.
pub(crate) fn thread_groups(subjects: &[&Subject]) -> Vec<Vec<usize>> {
    if subjects.iter().any(|subject| subject.program.has(Op::Me) || subject.program.is_client) {
        return Vec::new();
    }
    let mut roles = subjects.first().map(|subject| subject.roles()).unwrap_or_default();
    roles.truncate(Permutation::SIZE);
    let members = |role: usize| (0..roles.len()).filter(|thread| roles[*thread] == role).collect::<Vec<_>>();
    (0..roles.len()).map(members).filter(|group| group.len() > 1).collect()
}

/// The largest set of integer arguments of which every permutation keeps the workload; empty if there is none.
pub(crate) fn interchangeable_arguments(subject: &Subject, values: &Values) -> Vec<i64> {
    const MOST_COMPARED: usize = 1 << 12;
    let stretches = subject.scripts.iter().flat_map(|script| &script.stretches).map(|stretch| &*stretch.calls);
    let first = subject.first.iter().map(|(call, _)| std::slice::from_ref(call));
    let stretches: BTreeSet<&[Call]> = stretches.chain(first).collect();
    let spelled = |call: &Call| (call.method, values.elements(call.arguments).to_vec());
    let stretches: Vec<BTreeSet<_>> = stretches.into_iter().map(|calls| calls.iter().map(spelled).collect()).collect();
    let arguments = stretches.iter().flatten().flat_map(|(_, arguments)| arguments);
    let integers: BTreeSet<Value> = arguments.copied().filter(|value| values.as_int(*value).is_some()).collect();
    if integers.len() > 4 * Permutation::SIZE || stretches.iter().map(BTreeSet::len).sum::<usize>() > MOST_COMPARED {
        return Vec::new();
    }
    let swappable = |a: Value, b: Value| {
        let swap = |value: &Value| {
            if *value == a {
                b
            } else if *value == b {
                a
            } else {
                *value
            }
        };
        stretches.iter().all(|calls| {
            calls.iter().all(|(method, arguments)| calls.contains(&(*method, arguments.iter().map(swap).collect())))
        })
    };
    let class_of = |a: &Value| integers.iter().filter(|b| swappable(*a, **b)).collect::<Vec<_>>();
    let largest =
        integers.iter().map(class_of).max_by_key(Vec::len).filter(|class| class.len() > 1).unwrap_or_default();
    largest.into_iter().take(Permutation::SIZE).filter_map(|value| values.as_int(*value)).collect()
}

/// `subject`, with a datum for each argument that is one of `data`.
pub(crate) fn with_data(subject: &Subject, data: &[i64], values: &mut Values) -> Subject {
    map_calls(subject, |call| {
        let datum = |value: &Value| data.iter().position(|number| values.as_int(*value) == Some(*number));
        let arguments = values.elements(call.arguments).iter().map(|value| datum(value).map_or(*value, Value::datum));
        let arguments: Vec<Value> = arguments.collect();
        Call { arguments: values.rebuilt_list(&arguments), ..call }
    })
}

/// `subject`, with what `replace` makes of each call of its threads. Alternatives that become equal count once.
pub(super) fn map_calls(subject: &Subject, mut replace: impl FnMut(Call) -> Call) -> Subject {
    let mut distinct = |calls: &[Call]| {
        let mut seen = rustc_hash::FxHashSet::default();
        calls.iter().map(|call| replace(*call)).filter(|call| seen.insert(*call)).collect()
    };
    // The rounds of a group share their calls.
    let mut known = rustc_hash::FxHashMap::<*const Call, Arc<[Call]>>::default();
    let mut stretch = |stretch: &Stretch| {
        let calls = known.entry(stretch.calls.as_ptr()).or_insert_with(|| distinct(&stretch.calls));
        Stretch { calls: calls.clone(), ..*stretch }
    };
    let script = |script: &Script| Script { stretches: script.stretches.iter().map(&mut stretch).collect(), ..*script };
    Subject { scripts: subject.scripts.iter().map(script).collect(), ..subject.clone() }
}
