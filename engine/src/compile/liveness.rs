//! Finds the variables that a waiting thread will not read again, so that they make no difference between states.

use crate::base::limits;
use crate::machine::code::{Op, Program, Root};
use crate::machine::is_step;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Slots([u64; limits::MAX_VARIABLES.div_ceil(64)]);

impl Slots {
    fn set(&mut self, first: u16, count: u16, live: bool) {
        for slot in (first..first + count).map(usize::from) {
            self.0[slot / 64] = self.0[slot / 64] & !(1 << (slot % 64)) | u64::from(live) << (slot % 64);
        }
    }

    fn has(&self, slot: u16) -> bool {
        self.0[usize::from(slot) / 64] >> (slot % 64) & 1 == 1
    }

    fn union(self, other: Slots) -> Slots {
        Slots(std::array::from_fn(|word| self.0[word] | other.0[word]))
    }
}

pub(super) fn find_dead_slots(program: &mut Program, routine: u32) {
    let routine = &program.routines[routine as usize];
    let (start, ops) =
        (routine.code.start as usize, &program.ops[routine.code.start as usize..routine.code.end as usize]);
    if routine.slots == 0 {
        return;
    }
    let mut live = vec![Slots::default(); ops.len()];
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for (at, op) in ops.iter().enumerate().rev() {
            let before = |pc: usize| live.get(pc.wrapping_sub(start)).copied().unwrap_or_default();
            let next = before(start + at + 1);
            let mut slots = match *op {
                Op::Return { .. } | Op::Stop => Slots::default(),
                Op::Jump(target) => before(target as usize),
                Op::Branch { target, .. } | Op::Next { exit: target, .. } => next.union(before(target as usize)),
                _ => next,
            };
            match *op {
                Op::Load(slot)
                | Op::Count(slot)
                | Op::CollectCounted(_, slot)
                | Op::Access { root: Root::Slot(slot), .. } => {
                    slots.set(slot, 1, true);
                }
                Op::Next { slot, .. } => slots.set(slot, 2, true),
                Op::Store(slot) => slots.set(slot, 1, false),
                Op::StartEach(slot) | Op::StartRange { slot, .. } => slots.set(slot, 2, false),
                _ => {}
            }
            changed |= std::mem::replace(&mut live[at], slots) != slots;
        }
    }
    let waits = |op: Op| is_step(op) || matches!(op, Op::Call { .. } | Op::CallElement { .. });
    for at in (0..ops.len()).filter(|at| waits(ops[*at])) {
        let first = program.dead_slots.len() as u32;
        program.dead_slots.extend((0..routine.slots).filter(|slot| !live[at].has(*slot)));
        program.dead[start + at] = first..program.dead_slots.len() as u32;
    }
}
