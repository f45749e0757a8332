//! A thread's state as words: a header, the `local`s, and then the stack.
//!
//! A frame on the stack is the routine's slots, then the caller's position, base and instance, then operands.

use crate::machine::code::{Op, Program};
use crate::machine::value::Value;

/// How many calls of its script the thread has made.
pub(crate) const CALLS: usize = 0;
pub(crate) const PC: usize = 1;
/// Where the running routine's slots start.
pub(crate) const BASE: usize = 2;
pub(crate) const INSTANCE: usize = 3;
pub(crate) const DEPTH: usize = 4;
/// Equal for threads that run the same script and cannot tell themselves apart.
pub(crate) const ROLE: usize = 5;
/// The fields below, as bits.
pub(crate) const FLAGS: usize = 6;
/// The requests that are out: see `machine::asking`.
pub(crate) const MAIL: usize = 7;
pub(crate) const HEADER: usize = 8;
/// How many claims lie on top of the stack: see `machine::speculation`.
pub(crate) const CLAIM_COUNT: usize = 7;
/// Against a weak scheduler: the thread has flipped, and has yet to make its next access.
pub(crate) const HAS_FLIPPED: usize = 8;
/// The thread is in the method whose steps are counted.
pub(crate) const IS_COUNTED: usize = 16;
/// The words that a call saves.
pub(crate) const LINK: usize = 3;

pub(crate) fn fresh(program: &Program) -> Vec<Value> {
    let locals = program.layouts.get(program.root as usize).map_or(0, |root| root.total.locals as usize);
    let mut words = vec![Value::ZERO; HEADER];
    words.resize(HEADER + locals, Value::NULL);
    words
}

#[inline]
pub(crate) fn next_op(program: &Program, words: &[Value]) -> Op {
    program.ops[words[PC].payload()]
}

#[inline]
pub(crate) fn has_flag(words: &[Value], flag: usize) -> bool {
    words[FLAGS].payload() & flag != 0
}

#[inline]
pub(crate) fn set_flag(words: &mut [Value], flag: usize, is_set: bool) {
    words[FLAGS] = Value::small(words[FLAGS].payload() & !flag | if is_set { flag } else { 0 });
}

pub(crate) fn is_idle(words: &[Value]) -> bool {
    words[PC] == Value::ZERO
}

/// A routine that a thread is in.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Activation {
    /// The next instruction, or in a caller the call.
    pub pc: usize,
    pub base: usize,
    pub instance: usize,
}

/// The thread's frames, innermost first.
pub(crate) fn frames(program: &Program, words: &[Value]) -> Vec<Activation> {
    let mut frames = Vec::new();
    let mut frame =
        Activation { pc: words[PC].payload(), base: words[BASE].payload(), instance: words[INSTANCE].payload() };
    while let Some(routine) = program.routine_at(frame.pc) {
        frames.push(frame);
        let link = &words[frame.base + usize::from(routine.slots)..];
        frame = Activation {
            pc: link[0].payload().saturating_sub(1),
            base: link[1].payload(),
            instance: link[2].payload(),
        };
    }
    frames
}

/// Clears the variables that the thread will not read again.
pub(crate) fn forget_dead(program: &Program, words: &mut [Value]) {
    for frame in frames(program, words) {
        program.dead_at(frame.pc).iter().for_each(|slot| words[frame.base + usize::from(*slot)] = Value::NULL);
    }
}

/// The call by which the running operation, or a client's thread, started; 0 for an idle thread.
pub(crate) fn entry(program: &Program, words: &[Value]) -> usize {
    let returns_to = match frames(program, words).last() {
        Some(outermost) => {
            words[outermost.base + program.routine_at(outermost.pc).map_or(0, |routine| usize::from(routine.slots))]
        }
        None => words[PC],
    };
    returns_to.payload().saturating_sub(1)
}
