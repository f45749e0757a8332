//! An object that makes whatever calls it is given, one step at a time. Histories are judged by it.
//!
//! A call goes with the first step of its operation, and a return with the last. So an operation of an atomic object
//! is one step, and its threads are always idle.

use super::interpreter::{Halt, Mode};
use super::thread;
use super::value::{Call, Value};
use super::world::{Before, Grain, Scratch, Subject, World};
use crate::base::diagnostic::Diagnostic;
use crate::base::storage::{Charge, Slices, Tracked};
use crate::machine::code::Op;
use crate::machine::lts::{Context, Searched, Stop};
use rustc_hash::FxHashMap;
use std::ops::Range;

/// The state after a step, and the operation's result if the step was its last.
pub(crate) type Outcome = (u32, Option<Value>);

pub(crate) struct Specification {
    subject: Subject,
    /// For each thread, what `me` gives.
    numbers: Vec<usize>,
    /// Otherwise no thread remembers anything, and states leave the threads out.
    has_threads: bool,
    /// Whether it matters which thread makes a call.
    pub tells_threads_apart: bool,
    /// Each as [`World::identity`] gives it.
    states: Slices<Value>,
    known: FxHashMap<(u32, u32, Call), Range<u32>>,
    outcomes: Tracked<Outcome>,
    charge: Charge,
    scratch: Scratch,
    /// The first run-time error that a step has met. Such a step counts as not possible.
    pub fault: Option<Diagnostic>,
}

impl Specification {
    pub const START: u32 = 0;

    /// The threads are those of the subject's workload if it has one, and else those that `numbers` names.
    pub fn new(subject: &Subject, numbers: Vec<usize>, cx: &mut Context) -> Searched<Specification> {
        let (program, mode) = (&*subject.program, Mode::default());
        let has_threads = !program.root().atomic || program.root().total.locals > 0;
        let on_right = |halt: Halt| Stop::from(halt).on_right();
        let mut world = World::initial(subject, cx.values, &mut cx.meter, mode).map_err(on_right)?;
        let mut scratch = Scratch::default();
        for me in numbers.iter().skip(world.threads.len()).filter(|_| has_threads) {
            (scratch.memory, scratch.words) = (world.memory, thread::fresh(program));
            let mut interpreter = scratch.alone(program, cx.values, &mut cx.meter, Some(*me), mode);
            interpreter.evaluate(program.root().init_locals, &[]).map_err(on_right)?;
            world.threads.push(std::mem::take(&mut scratch.words));
            world.memory = std::mem::take(&mut scratch.memory);
        }
        world.threads.truncate(if has_threads { numbers.len() } else { 0 });
        let mut states = Slices::default();
        states.intern(&world.identity(program, cx.values));
        let (known, outcomes, charge, fault) = Default::default();
        let (subject, tells_threads_apart) = (subject.clone(), has_threads || program.has(Op::Me));
        Ok(Specification {
            subject,
            numbers,
            has_threads,
            tells_threads_apart,
            states,
            known,
            outcomes,
            charge,
            scratch,
            fault,
        })
    }

    pub fn is_atomic(&self) -> bool {
        self.subject.program.root().atomic
    }

    fn world(&self, state: u32) -> World {
        let mut words = self.states.get(state);
        let thread = |_| {
            let own;
            (own, words) = words[1..].split_at(words[0].payload());
            own.to_vec()
        };
        let threads = (0..if self.has_threads { self.numbers.len() } else { 0 }).map(thread).collect();
        World { threads, memory: words.to_vec() }
    }

    /// The outcomes of the next step of `thread`, which makes `call` if it is idle.
    pub fn steps(&mut self, cx: &mut Context, state: u32, thread: u32, call: Call) -> Searched<&[Outcome]> {
        let key = (state, if self.tells_threads_apart { thread } else { 0 }, call);
        if !self.known.contains_key(&key) {
            let start = self.outcomes.count();
            self.interpret(cx, state, thread as usize, call)?;
            self.known.insert(key, start..self.outcomes.count());
            self.charge.set(self.known.capacity() * 28);
        }
        let Range { start, end } = self.known[&key];
        Ok(&self.outcomes[start as usize..end as usize])
    }

    fn interpret(&mut self, cx: &mut Context, state: u32, thread: usize, call: Call) -> Searched<()> {
        let (world, subject) = (self.world(state), &self.subject);
        let words = world.threads.get(thread).cloned().unwrap_or_else(|| thread::fresh(&subject.program));
        let grain = Grain { fuses_calls: true, fuses_returns: true, ..Grain::default() };
        let before = Before { subject, grain, thread: self.numbers[thread], memory: &world.memory, words: &words };
        self.scratch.begin();
        while let Some(outcome) = self.scratch.next_with(before, (&[call], 0), cx.values, &mut cx.meter) {
            match outcome {
                Ok(effects) => {
                    let mut after = World { memory: self.scratch.memory.clone(), threads: world.threads.clone() };
                    after.threads.get_mut(thread).into_iter().for_each(|own| own.clone_from(&self.scratch.words));
                    let target = self.states.intern(&after.identity(&subject.program, cx.values));
                    self.outcomes.push((target, effects.returned.map(|(_, result)| result)));
                }
                Err(Halt::Disabled(_)) => {}
                Err(Halt::Exhausted(exhausted)) => return Err(exhausted.into()),
                Err(Halt::Fault(error)) => {
                    self.fault.get_or_insert(*error);
                    if self.scratch.is_spent() {
                        break;
                    }
                }
            }
        }
        Ok(())
    }
}
