//! The system that is derived from an atomic object for `decisively refines` and `strongly refines … for`.
//!
//! A state is what the linearization so far has *settled*, with every order of the operations that may yet become a
//! linearization that keeps it. At each return, the system settles on one of the orders that explain the history. So a
//! forward simulation to it is a function from executions to linearizations that keeps what the check says.

use crate::base::storage::{Charge, NONE, Slices};
use crate::machine::Machine;
use crate::machine::lts::{Action, Context, Edge, HIDDEN, Label, Lts, Searched, edges_of};
use crate::machine::value::{Call, Value};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

/// An operation in an order. Those of one thread come in the order of their calls, so it needs no other name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Placed {
    pub thread: u8,
    pub call: Call,
    pub result: Value,
    /// What the object chose, where the call and the result leave its next state open.
    choices: Option<Value>,
}

/// A state of the object, and the number of the order that led there.
type Order = (u32, u32);

/// The ways in which an operation can take effect: each as the operation's number and the object's state after it.
type Effects = Rc<[(u32, u32)]>;

#[derive(Clone, PartialEq, Eq, Hash)]
struct State {
    settled: u32,
    /// Each pending thread's call.
    calls: Vec<Option<Call>>,
    /// Sorted. With each, it holds all that taking further pending operations leads to.
    orders: Vec<Order>,
}

pub(crate) struct Settling {
    object: Machine,
    /// The methods of which a prefix is kept. With none, a subsequence of all operations is.
    methods: Option<Vec<Value>>,
    /// Whether operations that every order starts with stay in the state, for display.
    keeps_past: bool,
    operations: Vec<Placed>,
    operation_numbers: FxHashMap<Placed, u32>,
    sequences: Slices<u32>,
    states: Vec<Rc<State>>,
    numbers: FxHashMap<Rc<State>, u32>,
    /// By the state of the object, the thread and its call.
    effects: FxHashMap<(u32, u8, Call), Effects>,
    answers: FxHashMap<(u32, Action), Rc<[u32]>>,
    bytes: Charge,
}

impl Settling {
    /// `object` must be atomic and unreduced.
    pub fn new(object: Machine, methods: Option<Vec<Value>>, keeps_past: bool) -> Settling {
        let (operations, operation_numbers, sequences, states, numbers, effects, answers, bytes) = Default::default();
        let mut system = Settling {
            object,
            methods,
            keeps_past,
            operations,
            operation_numbers,
            sequences,
            states,
            numbers,
            effects,
            answers,
            bytes,
        };
        let (empty, calls) = (system.sequences.intern(&[]), vec![None; system.object.subject().scripts.len()]);
        system.number(State { settled: empty, calls, orders: vec![(system.object.initial(), empty)] });
        system
    }

    /// The operations that are settled in `state`, in their order.
    pub fn settled(&self, state: u32) -> Vec<Placed> {
        self.sequences.get(self.states[state as usize].settled).iter().map(|it| self.operations[*it as usize]).collect()
    }

    fn number(&mut self, mut state: State) -> u32 {
        if !self.keeps_past {
            let settled = self.sequences.get(state.settled);
            let shared =
                |(_, order): &Order| self.sequences.get(*order).iter().zip(settled).take_while(|(a, b)| a == b).count();
            let past = state.orders.iter().map(shared).min().unwrap_or(0);
            for sequence in
                state.orders.iter_mut().map(|(_, order)| order).chain([&mut state.settled]).filter(|_| past > 0)
            {
                *sequence = self.sequences.intern(&Vec::from(&self.sequences.get(*sequence)[past..]));
            }
        }
        state.orders.sort_unstable();
        state.orders.dedup();
        *self.numbers.entry(Rc::new(state)).or_insert_with_key(|state| {
            self.bytes.add(160 + size_of_val(&state.orders[..]) + size_of_val(&state.calls[..]));
            self.states.push(state.clone());
            self.states.len() as u32 - 1
        })
    }

    /// How many of the `settled` operations `order` has; `None` if nothing that starts with `order` can keep them.
    fn kept(&self, settled: u32, order: u32) -> Option<usize> {
        let operation = |number: &u32| self.operations[*number as usize];
        let (settled, mut kept) = (self.sequences.get(settled), 0);
        for own in self.sequences.get(order).iter().map(operation) {
            let mut rest = settled[kept..].iter().map(operation);
            let is_due = if self.methods.is_some() {
                kept < settled.len()
            } else {
                rest.clone().any(|it| it.thread == own.thread)
            };
            if is_due {
                let next = rest.next()?;
                let chooses_alike = next.choices.zip(own.choices).is_none_or(|(a, b)| a == b);
                kept += ((next.thread, next.call, next.result) == (own.thread, own.call, own.result) && chooses_alike)
                    .then_some(1)?;
            }
        }
        Some(kept)
    }

    fn keeps_all(&self, settled: u32, order: u32) -> bool {
        self.kept(settled, order) == Some(self.sequences.get(settled).len())
    }

    fn effects(&mut self, cx: &mut Context, state: u32, thread: u8, call: Call) -> Searched<Effects> {
        if let Some(known) = self.effects.get(&(state, thread, call)) {
            return Ok(known.clone());
        }
        let mut edges = edges_of(&mut self.object, cx, state)?;
        edges.retain(|edge| edge.thread == thread && edge.label == HIDDEN);
        let outcomes: Vec<(Value, u32)> =
            edges.iter().map(|it| (self.object.result(it.target, thread), it.target)).collect();
        let is_open =
            |(result, target): &(Value, u32)| outcomes.iter().any(|other| other.0 == *result && other.1 != *target);
        let choices = if outcomes.iter().any(is_open) { self.object.choices(cx, state, thread)? } else { Vec::new() };
        let effect = |(position, outcome): (usize, &(Value, u32))| {
            let choices = choices.get(position).copied().filter(|_| is_open(outcome));
            let number = self
                .operation_numbers
                .entry(Placed { thread, call, result: outcome.0, choices })
                .or_insert_with_key(|new| {
                    self.operations.push(*new);
                    self.operations.len() as u32 - 1
                });
            (*number, outcome.1)
        };
        let effects: Effects = outcomes.iter().enumerate().map(effect).collect();
        self.bytes.add(64 + size_of_val(&*effects));
        self.effects.insert((state, thread, call), effects.clone());
        Ok(effects)
    }

    /// Adds each order that taking further pending operations leads to.
    fn close(&mut self, cx: &mut Context, state: &mut State) -> Searched<()> {
        let (mut seen, mut next) = (FxHashSet::from_iter(state.orders.iter().copied()), 0);
        while let Some(&(object, order)) = state.orders.get(next) {
            for (thread, call) in (0..).zip(&state.calls).filter_map(|(thread, call)| Some((thread, (*call)?))) {
                let is_counted = self.methods.as_ref().is_none_or(|methods| methods.contains(&call.method));
                for &(operation, target) in self.effects(cx, object, thread, call)?.iter() {
                    let longer = is_counted.then(|| [self.sequences.get(order), &[operation]].concat());
                    let longer = longer.map_or(order, |longer| self.sequences.intern(&longer));
                    if self.kept(state.settled, longer).is_some() && seen.insert((target, longer)) {
                        state.orders.push((target, longer));
                    }
                }
            }
            cx.meter.stored(state.orders.len() as u32)?;
            next += 1;
        }
        Ok(())
    }

    fn answer(&mut self, cx: &mut Context, source: u32, action: Action) -> Searched<Rc<[u32]>> {
        if let Some(known) = self.answers.get(&(source, action)) {
            return Ok(known.clone());
        }
        let (mut state, label) = (State::clone(&self.states[source as usize]), cx.labels.intern(Label::of(action)));
        let mut targets = BTreeMap::new();
        for object in state.orders.iter().map(|(object, _)| *object).collect::<BTreeSet<_>>() {
            let edges = edges_of(&mut self.object, cx, object)?;
            targets.insert(object, edges.iter().find(|edge| edge.label == label).map_or(NONE, |edge| edge.target));
        }
        state.orders.iter_mut().for_each(|(object, _)| *object = targets[object]);
        state.orders.retain(|(object, _)| *object != NONE);
        let answers: Rc<[u32]> = match action {
            _ if state.orders.is_empty() => Rc::default(),
            Action::Call { thread, call } => {
                state.calls[usize::from(thread)] = Some(call);
                self.close(cx, &mut state)?;
                Rc::from([self.number(state)])
            }
            _ => {
                state.calls[action.thread().map_or(0, usize::from)] = None;
                self.settle(cx, &state)?.into()
            }
        };
        self.bytes.add(64 + size_of_val(&*answers));
        self.answers.insert((source, action), answers.clone());
        Ok(answers)
    }

    /// The states for each least linearization that keeps what is settled. To settle more could only harm.
    fn settle(&mut self, cx: &mut Context, state: &State) -> Searched<Vec<u32>> {
        let valid = state.orders.iter().map(|(_, order)| *order).filter(|order| self.keeps_all(state.settled, *order));
        let (valid, mut least) =
            (BTreeSet::from_iter(valid.map(|order| (self.sequences.get(order).len(), order))), Vec::new());
        for (_, order) in valid {
            cx.meter.work(least.len() / 8 + 1)?;
            least.extend((!least.iter().any(|shorter| self.keeps_all(*shorter, order))).then_some(order));
        }
        let settled_on = |settled: u32| {
            let orders =
                state.orders.iter().copied().filter(|(_, order)| self.kept(settled, *order).is_some()).collect();
            self.number(State { settled, calls: state.calls.clone(), orders })
        };
        cx.meter.work(least.len() * state.orders.len() / 8)?;
        Ok(least.into_iter().map(settled_on).collect())
    }
}

impl Lts for Settling {
    fn initial(&self) -> u32 {
        0
    }

    fn successors(&mut self, cx: &mut Context, state: u32, out: &mut Vec<Edge>) -> Searched<()> {
        let mut actions = BTreeSet::new();
        for object in self.states[state as usize].orders.iter().map(|(object, _)| *object).collect::<BTreeSet<_>>() {
            let edges = edges_of(&mut self.object, cx, object)?;
            actions
                .extend(edges.iter().filter_map(|edge| Some((edge.thread, cx.labels.action(edge.label)?, edge.label))));
        }
        for (thread, action, label) in actions {
            for &target in self.answer(cx, state, action)?.iter() {
                let choice = out.last().filter(|last| last.thread == thread).map_or(0, |last| last.choice + 1);
                out.push(Edge { label, target, thread, choice, ..Edge::default() });
            }
        }
        Ok(())
    }

    fn after(&mut self, cx: &mut Context, states: &[u32], label: Label, out: &mut Vec<u32>) -> Searched<()> {
        let mut states = states.to_vec();
        for action in label.actions() {
            let answers = states.iter().map(|state| self.answer(cx, *state, action)).collect::<Searched<Vec<_>>>()?;
            states = answers.concat();
        }
        out.extend(states);
        Ok(())
    }

    fn answers_are_small(&self) -> bool {
        true
    }
}
