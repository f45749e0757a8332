//! How an object, as a specification, answers an action with as few steps as it can.
//!
//! Calls and returns touch one thread alone, so they commute with the other threads' steps. Hence a call needs no
//! hidden step before it, and a return needs none after its own thread's last.

use super::packed::{Arrangement, Memory, Parts};
use super::steps::Step;
use super::system::Machine;
use crate::base::storage::Slices;
use crate::machine::lts::{Action, Context, Label, Renaming, Searched};

const IN_PLACE: Arrangement = Arrangement::Given(Renaming::IDENTITY);

fn performs(step: &Step, action: Action) -> bool {
    match action {
        Action::Call { call, .. } => step.effects.call == Some(call),
        Action::Return { method, result, .. } => step.effects.returned == Some((method, result)),
        Action::Symbol(_) => false,
    }
}

/// A label's call, and its return with the returning thread.
fn split(label: Label) -> (Option<Action>, Option<(Action, usize)>) {
    let returned = label.actions().find(|action| !action.is_call());
    (
        label.actions().find(|action| action.is_call()),
        returned.map(|action| (action, action.thread().map_or(0, usize::from))),
    )
}

impl Machine {
    /// Takes `action` itself, if its thread is ready to.
    fn perform(&mut self, cx: &mut Context, parts: &mut Parts, action: Action) -> Searched<bool> {
        let thread = action.thread().map_or(0, usize::from);
        let found = self.steps(cx, parts, thread)?.map(|index| self.step(index)).find(|step| performs(step, action));
        Ok(found.map(|step| self.apply(cx, parts, thread, &step, IN_PLACE)).is_some())
    }

    fn renamed_state(&mut self, cx: &mut Context, parts: &mut Parts, renaming: Renaming) -> u32 {
        if renaming != Renaming::IDENTITY {
            self.packer.settle(&self.subject.program, cx.values, Memory::Packed, parts, Arrangement::Given(renaming));
        }
        self.packer.state(parts)
    }

    /// The answer in which no other thread moves, if the thread needs at most one hidden step and has no choice in it.
    pub(super) fn answer_alone(&mut self, cx: &mut Context, state: u32, label: Label) -> Searched<Option<u32>> {
        self.trim_cache(cx);
        let mut parts = std::mem::take(&mut self.parts[0]);
        self.packer.unpack(state, &mut parts);
        let (call, returned) = split(label);
        let mut fits = call.map_or(Ok(true), |call| self.perform(cx, &mut parts, call))?;
        if let Some((action, thread)) = returned.filter(|_| fits) {
            if !self.is_returning(parts[1 + thread]) && !self.is_idle(parts[1 + thread]) {
                let steps = self.steps(cx, &parts, thread)?;
                if steps.len() == 1 {
                    self.apply(cx, &mut parts, thread, &self.step(steps.start), IN_PLACE);
                }
            }
            fits = self.perform(cx, &mut parts, action)?;
        }
        let answer = fits.then(|| self.renamed_state(cx, &mut parts, label.renaming));
        self.parts[0] = parts;
        Ok(answer)
    }

    pub(super) fn answer(
        &mut self,
        cx: &mut Context,
        states: &[u32],
        label: Label,
        out: &mut Vec<u32>,
    ) -> Searched<()> {
        self.trim_cache(cx);
        let [mut source, mut target] = std::mem::take(&mut self.parts);
        let (call, returned) = split(label);
        // States on the way are not numbered, since most are never met again.
        let mut closure = Slices::<u32>::default();
        for &state in states {
            self.packer.unpack(state, &mut source);
            if call.map_or(Ok(true), |call| self.perform(cx, &mut source, call))? {
                match returned {
                    Some(_) => _ = closure.intern(&source),
                    None => out.push(self.renamed_state(cx, &mut source, label.renaming)),
                }
            }
        }
        let mut next = 0;
        while let Some((action, returning)) = returned.filter(|_| next < closure.count()) {
            closure.get(next).clone_into(&mut source);
            next += 1;
            cx.meter.stored(closure.count())?;
            if self.is_returning(source[1 + returning]) {
                if self.perform(cx, &mut source, action)? {
                    out.push(self.renamed_state(cx, &mut source, label.renaming));
                }
                continue;
            }
            for thread in 0..source.len() - 1 {
                let own = source[1 + thread];
                let only_handles = self.is_idle(own) || self.is_returning(own);
                if only_handles && !self.has_requests(own) {
                    continue;
                }
                for index in self.steps(cx, &source, thread)? {
                    if only_handles && !self.step(index).effects.handles {
                        continue;
                    }
                    target.clone_from(&source);
                    self.apply(cx, &mut target, thread, &self.step(index), IN_PLACE);
                    closure.intern(&target);
                }
            }
        }
        self.parts = [source, target];
        Ok(())
    }
}
