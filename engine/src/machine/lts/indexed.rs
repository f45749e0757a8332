//! An explicit system, indexed for searching.

use super::{Action, Context, Edge, Explicit, HIDDEN, Label, Lts, Searched};
use crate::base::storage::Tracked;

pub(crate) struct Indexed {
    initial: u32,
    /// For each state, where its arrows start.
    starts: Tracked<u32>,
    /// Label and target. Those of one state keep the order in which they were written.
    arrows: Tracked<(u32, u32)>,
    /// The round of searching that last saw each state.
    seen: Tracked<u32>,
    round: u32,
    closure: Tracked<u32>,
    targets: Tracked<u32>,
}

impl Indexed {
    /// `system` must be consistent: see [`Explicit::is_consistent`].
    pub fn new(system: &Explicit, cx: &mut Context) -> Searched<Indexed> {
        let label_of = |(text, hidden): (&String, &bool)| match hidden {
            true => HIDDEN,
            false => cx.labels.intern(Label::of(Action::Symbol(cx.values.atom(text)))),
        };
        let labels: Vec<u32> = system.labels.iter().zip(&system.hidden).map(label_of).collect();
        let count = system.state_count as usize;
        cx.meter.afford((count * 2 + system.transitions.len() * 2) * size_of::<u32>())?;
        let mut starts = Tracked::filled(count + 1, 0_u32);
        system.transitions.iter().for_each(|transition| starts[transition.from as usize] += 1);
        (0..count).for_each(|state| starts[state + 1] += starts[state]);
        let mut arrows = Tracked::filled(system.transitions.len(), (HIDDEN, 0));
        for transition in system.transitions.iter().rev() {
            let start = &mut starts[transition.from as usize];
            *start -= 1;
            arrows[*start as usize] = (labels[transition.label as usize], transition.to);
        }
        let (seen, (closure, targets)) = (Tracked::filled(count, 0), Default::default());
        Ok(Indexed { initial: system.initial, starts, arrows, seen, round: 0, closure, targets })
    }

    pub fn has_state(&self, state: u32) -> bool {
        (state as usize) < self.seen.len()
    }

    fn range(&self, state: u32) -> std::ops::Range<usize> {
        self.starts[state as usize] as usize..self.starts[state as usize + 1] as usize
    }

    fn next_round(&mut self) {
        if self.round == u32::MAX {
            self.seen.fill(0);
            self.round = 0;
        }
        self.round += 1;
    }

    /// Leaves in `targets` what `states` reach by hidden steps and then `label`, nearest first, until there are `enough`.
    fn search(&mut self, cx: &mut Context, states: &[u32], label: Label, enough: usize) -> Searched<()> {
        let wanted = cx.labels.intern(label);
        self.next_round();
        self.closure.clear();
        self.targets.clear();
        for &state in states {
            if self.first_sight(state) {
                self.closure.push(state);
            }
        }
        let (mut next, mut work) = (0, 0);
        while let Some(&state) = self.closure.get(next).filter(|_| self.targets.len() < enough) {
            (next, work) = (next + 1, work + 1 + self.range(state).len());
            for arrow in self.range(state) {
                let (label, target) = self.arrows[arrow];
                if label == wanted {
                    self.targets.push(target);
                } else if label == HIDDEN && self.first_sight(target) {
                    self.closure.push(target);
                }
            }
        }
        Ok(cx.meter.work(work / 32)?)
    }

    fn first_sight(&mut self, state: u32) -> bool {
        std::mem::replace(&mut self.seen[state as usize], self.round) != self.round
    }
}

impl Lts for Indexed {
    fn initial(&self) -> u32 {
        self.initial
    }

    fn successors(&mut self, cx: &mut Context, state: u32, out: &mut Vec<Edge>) -> Searched<()> {
        let arrows = &self.arrows[self.range(state)];
        out.extend(arrows.iter().zip(0..).map(|(&(label, target), choice)| Edge {
            label,
            target,
            choice,
            ..Edge::default()
        }));
        Ok(cx.meter.work(arrows.len() / 8)?)
    }

    fn after(&mut self, cx: &mut Context, states: &[u32], label: Label, out: &mut Vec<u32>) -> Searched<()> {
        self.search(cx, states, label, usize::MAX)?;
        self.next_round();
        for position in 0..self.targets.len() {
            let target = self.targets[position];
            out.extend(self.first_sight(target).then_some(target));
        }
        Ok(())
    }

    fn first_after(&mut self, cx: &mut Context, state: u32, label: Label) -> Searched<Option<u32>> {
        self.search(cx, &[state], label, 1)?;
        Ok(self.targets.first().copied())
    }
}
