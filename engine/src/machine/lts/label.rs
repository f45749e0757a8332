//! What a transition shows: its visible actions, and how a reduction renamed its target.

use crate::base::storage::{Charge, Tracked};
use crate::machine::value::{Call, Value, Values};
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Action {
    Call {
        thread: u8,
        call: Call,
    },
    Return {
        thread: u8,
        method: Value,
        result: Value,
    },
    /// A label of an explicit system.
    Symbol(Value),
}

impl Action {
    pub fn thread(self) -> Option<u8> {
        match self {
            Action::Call { thread, .. } | Action::Return { thread, .. } => Some(thread),
            Action::Symbol(_) => None,
        }
    }

    pub fn is_call(self) -> bool {
        matches!(self, Action::Call { .. })
    }

    /// The action with `place` applied to its thread, and `replace` to its data.
    pub fn map(
        self,
        values: &mut Values,
        place: impl Fn(u8) -> u8,
        replace: impl Fn(&mut Values, usize) -> Value,
    ) -> Action {
        let mut map = |value| values.map_movable(value, &mut |values, datum| replace(values, datum.payload()));
        match self {
            Action::Call { thread, call } => {
                Action::Call { thread: place(thread), call: Call { arguments: map(call.arguments), ..call } }
            }
            Action::Return { thread, method, result } => {
                Action::Return { thread: place(thread), method, result: map(result) }
            }
            Action::Symbol(_) => self,
        }
    }

    /// What the action of a renamed state is in the user's terms, given the renaming that leads `back` to them.
    pub fn restore(self, back: Renaming, values: &mut Values) -> Action {
        // Fresh values stand for no argument of the workload, so their numbers have to do.
        let datum = |values: &mut Values, number| {
            let number = back.data.apply(number);
            values.int(values.data.get(number).copied().unwrap_or(number as _))
        };
        self.map(values, |thread| back.threads.apply(usize::from(thread)) as u8, datum)
    }

    pub fn text(self, values: &Values) -> String {
        match self {
            Action::Call { thread, call } => {
                let arguments =
                    values.elements(call.arguments).iter().map(|value| format!(",{}", values.print(*value)));
                format!("call({thread},{}{})", values.print(call.method), arguments.collect::<String>())
            }
            Action::Return { thread, method, result } => {
                format!("ret({thread},{},{})", values.print(method), values.print(result))
            }
            Action::Symbol(symbol) => values.print(symbol),
        }
    }
}

/// A permutation of the first sixteen numbers; it leaves all others alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Permutation(u64);

impl Permutation {
    pub const SIZE: usize = 16;
    pub const IDENTITY: Permutation = Permutation(0xfedc_ba98_7654_3210);

    #[inline]
    pub fn apply(self, number: usize) -> usize {
        if number < Self::SIZE { (self.0 >> (number * 4) & 15) as usize } else { number }
    }

    #[inline]
    pub fn set(&mut self, number: usize, image: usize) {
        self.0 = self.0 & !(15 << (number * 4)) | (image as u64) << (number * 4);
    }

    /// Undoes `step`, and then applies `self`.
    fn after_undoing(self, step: Permutation) -> Permutation {
        let mut whole = self;
        (0..Self::SIZE).for_each(|number| whole.set(step.apply(number), self.apply(number)));
        whole
    }
}

/// Where each thread and each datum went.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Renaming {
    pub threads: Permutation,
    pub data: Permutation,
    /// The data that go to this name or a later one become stale: see `machine::fresh`.
    pub kept: u8,
}

impl Renaming {
    pub const IDENTITY: Renaming =
        Renaming { threads: Permutation::IDENTITY, data: Permutation::IDENTITY, kept: Permutation::SIZE as u8 };

    /// If `self` leads back from a state to the user's terms, the same for the target of a step that renames by `step`.
    pub fn across(self, step: Renaming) -> Renaming {
        Renaming { threads: self.threads.after_undoing(step.threads), data: self.data.after_undoing(step.data), ..self }
    }
}

/// The actions are in the terms of the transition's source. There are two where a whole operation is fused.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Label {
    pub actions: [Option<Action>; 2],
    pub renaming: Renaming,
}

impl Label {
    pub fn of(action: Action) -> Label {
        Label { actions: [Some(action), None], renaming: Renaming::IDENTITY }
    }

    pub fn actions(&self) -> impl Iterator<Item = Action> + use<> {
        self.actions.into_iter().flatten()
    }

    pub fn is_hidden(&self) -> bool {
        self.actions == [None, None]
    }
}

/// The number of the label that shows nothing and renames nothing.
pub(crate) const HIDDEN: u32 = 0;

#[derive(Debug)]
pub(crate) struct Labels {
    labels: Tracked<Label>,
    numbers: FxHashMap<Label, u32>,
    charge: Charge,
}

impl Default for Labels {
    fn default() -> Labels {
        let mut labels =
            Labels { labels: Tracked::default(), numbers: FxHashMap::default(), charge: Charge::default() };
        labels.intern(Label { actions: [None, None], renaming: Renaming::IDENTITY });
        labels
    }
}

impl Labels {
    #[inline]
    pub fn intern(&mut self, label: Label) -> u32 {
        if let Some(number) = self.numbers.get(&label) {
            return *number;
        }
        self.numbers.insert(label, self.labels.count());
        self.labels.push(label);
        self.charge.set(self.numbers.capacity() * size_of::<(Label, u32)>());
        self.labels.count() - 1
    }

    #[inline]
    pub fn get(&self, number: u32) -> Label {
        self.labels[number as usize]
    }

    /// The action of a label of an unreduced system.
    pub fn action(&self, number: u32) -> Option<Action> {
        self.get(number).actions().next()
    }
}
