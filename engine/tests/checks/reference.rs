//! The plain checker: each relation straight from its definition, on whole systems, with no reduction.

use lockstep_engine::Relation;
use lockstep_engine::check::evidence::HistoryTree;
use lockstep_engine::machine::lts::Explicit;
use rustc_hash::{FxHashMap as HashMap, FxHashSet as HashSet};
use std::collections::{BTreeSet, VecDeque};
use std::rc::Rc;

type States = BTreeSet<u32>;

/// `None` is a hidden step.
type Label<'a> = Option<&'a str>;

pub struct Plain<'a> {
    initial: u32,
    edges: Vec<Vec<(Label<'a>, u32)>>,
}

impl<'a> Plain<'a> {
    pub fn new(system: &'a Explicit) -> Plain<'a> {
        let mut edges = vec![Vec::new(); system.state_count as usize];
        for arrow in &system.transitions {
            let label = (!system.hidden[arrow.label as usize]).then(|| system.labels[arrow.label as usize].as_str());
            edges[arrow.from as usize].push((label, arrow.to));
        }
        Plain { initial: system.initial, edges }
    }

    fn edges(&self, state: u32) -> &[(Label<'a>, u32)] {
        &self.edges[state as usize]
    }

    fn reach(&self, from: impl IntoIterator<Item = u32>, follows: impl Fn(Label) -> bool) -> States {
        let (mut reached, mut waiting) = (States::new(), Vec::from_iter(from));
        while let Some(state) = waiting.pop() {
            if reached.insert(state) {
                waiting.extend(self.edges(state).iter().filter(|(label, _)| follows(*label)).map(|(_, target)| target));
            }
        }
        reached
    }

    fn by(&self, from: &States, wanted: Label) -> Vec<u32> {
        from.iter()
            .flat_map(|state| self.edges(*state))
            .filter(|(label, _)| *label == wanted)
            .map(|(_, target)| *target)
            .collect()
    }

    /// What `from` reaches by steps whose visible part is `label`.
    fn weak(&self, from: impl IntoIterator<Item = u32>, label: Label) -> States {
        let before = self.reach(from, |label| label.is_none());
        if label.is_none() { before } else { self.reach(self.by(&before, label), |label| label.is_none()) }
    }

    /// The largest set of states that each have a hidden step into the set.
    fn spinning(&self) -> States {
        let mut states: States = (0..self.edges.len() as u32).collect();
        loop {
            let goes_on = |state: &u32| {
                self.edges(*state).iter().any(|(label, target)| label.is_none() && states.contains(target))
            };
            let fewer: States = states.iter().copied().filter(goes_on).collect();
            if std::mem::replace(&mut states, fewer).len() == states.len() {
                return states;
            }
        }
    }

    pub fn has_trace(&self, trace: &[String]) -> bool {
        !trace.iter().fold(States::from([self.initial]), |states, action| self.weak(states, Some(action))).is_empty()
    }

    pub fn allows(&self, tree: &HistoryTree) -> bool {
        let (spinning, mut known) = (self.spinning(), HashMap::default());
        tree.roots.iter().all(|root| self.state_allows(self.initial, *root, tree, &spinning, &mut known))
    }

    fn state_allows(
        &self,
        state: u32,
        number: u32,
        tree: &HistoryTree,
        spinning: &States,
        known: &mut HashMap<(u32, u32), bool>,
    ) -> bool {
        let branch = &tree.branches[number as usize];
        let Some(action) = &branch.action else { return spinning.contains(&state) };
        if let Some(allows) = known.get(&(state, number)) {
            return *allows;
        }
        let arrivals = self.by(&self.weak([state], None), Some(action));
        let allows = arrivals
            .iter()
            .any(|arrival| branch.then.iter().all(|next| self.state_allows(*arrival, *next, tree, spinning, known)));
        known.insert((state, number), allows);
        allows
    }
}

pub fn holds(a: &Plain, relation: Relation, b: &Plain) -> bool {
    match relation {
        Relation::Trace => shortest_missing_trace(a, b).is_none(),
        Relation::Forward => forward(a, b, false),
        Relation::Progressive => forward(a, b, true),
        Relation::Backward => backward(a, b),
        Relation::Marks => unreachable!("marks are no part of a transition system"),
    }
}

/// Its length. Both systems are made deterministic.
pub fn shortest_missing_trace(a: &Plain, b: &Plain) -> Option<usize> {
    let start = (a.weak([a.initial], None), b.weak([b.initial], None));
    let (mut seen, mut queue) = (HashSet::from_iter([start.clone()]), VecDeque::from([(start, 0)]));
    while let Some(((left, right), length)) = queue.pop_front() {
        let actions: BTreeSet<&str> =
            left.iter().flat_map(|state| a.edges(*state)).filter_map(|(label, _)| *label).collect();
        for action in actions {
            let next = (a.weak(left.clone(), Some(action)), b.weak(right.clone(), Some(action)));
            if next.1.is_empty() {
                return Some(length + 1);
            }
            if seen.insert(next.clone()) {
                queue.push_back((next, length + 1));
            }
        }
    }
    None
}

/// Starts from all pairs that one trace reaches, and removes those that cannot answer a step.
fn forward(a: &Plain, b: &Plain, progressive: bool) -> bool {
    let mut answers: HashMap<(u32, Label), States> = HashMap::default();
    let (mut pairs, mut waiting) = (HashSet::default(), vec![(a.initial, b.initial)]);
    while let Some((s, u)) = waiting.pop() {
        if pairs.insert((s, u)) {
            for &(label, t) in a.edges(s) {
                waiting.extend(answers.entry((u, label)).or_insert_with(|| b.weak([u], label)).iter().map(|v| (t, *v)));
            }
        }
    }
    if progressive {
        let (left, right) = (a.spinning(), b.spinning());
        pairs.retain(|(s, u)| !left.contains(s) || right.contains(u));
    }
    loop {
        let answers_all = |(s, u): &(u32, u32)| {
            a.edges(*s).iter().all(|(label, t)| answers[&(*u, *label)].iter().any(|v| pairs.contains(&(*t, *v))))
        };
        let fewer: HashSet<_> = pairs.iter().copied().filter(answers_all).collect();
        if std::mem::replace(&mut pairs, fewer).len() == pairs.len() {
            return pairs.contains(&(a.initial, b.initial));
        }
    }
}

/// Starts from all pairs of reachable states, and removes those that a step into them cannot explain.
fn backward(a: &Plain, b: &Plain) -> bool {
    let (left, right) = (a.reach([a.initial], |_| true), Rc::new(b.reach([b.initial], |_| true)));
    let mut partners: HashMap<u32, Rc<States>> = left.iter().map(|s| (*s, right.clone())).collect();
    partners.insert(a.initial, Rc::new(States::from([b.initial])));
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for s in &left {
            for (label, t) in a.edges(*s) {
                let explained = b.weak(partners[s].iter().copied(), *label);
                let kept: States = partners[t].intersection(&explained).copied().collect();
                changed |= kept.len() < partners[t].len();
                partners.insert(*t, Rc::new(kept));
            }
        }
    }
    partners.values().all(|states| !states.is_empty())
}
