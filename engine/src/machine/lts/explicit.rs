//! A system given by its list of transitions: a drawing, an `.aut` file, or an explored object.

/// One arrow of an [`Explicit`] system.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Transition {
    /// The state that it leaves.
    pub from: u32,
    /// An index into [`Explicit::labels`].
    pub label: u32,
    /// The state that it leads to.
    pub to: u32,
}

/// States are numbered densely from 0.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Explicit {
    /// The state in which every execution starts.
    pub initial: u32,
    /// The states are the numbers below this.
    pub state_count: u32,
    /// One name for each state, or none at all where states are known by their numbers.
    pub state_names: Vec<String>,
    /// Distinct texts.
    pub labels: Vec<String>,
    /// For each label, whether it is hidden.
    pub hidden: Vec<bool>,
    /// In any order. A [`crate::Move`] counts those of one state in this order.
    pub transitions: Vec<Transition>,
}

impl Explicit {
    /// Whether every number in the system is that of one of its states or labels.
    pub fn is_consistent(&self) -> bool {
        let fits = |arrow: &Transition| {
            arrow.from.max(arrow.to) < self.state_count && (arrow.label as usize) < self.labels.len()
        };
        self.initial < self.state_count && self.hidden.len() == self.labels.len() && self.transitions.iter().all(fits)
    }

    /// The state's name, or its number if it has none.
    pub fn state_name(&self, state: u32) -> String {
        self.state_names.get(state as usize).cloned().unwrap_or_else(|| state.to_string())
    }
}
