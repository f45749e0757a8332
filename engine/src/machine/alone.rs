//! An operation that runs alone, as one step: in `atomic(A)`, and in a workload's `first`.

use super::choices::Choices;
use super::interpreter::{Halt, Interpreter, Mode, Registers, Trouble};
use super::thread::{BASE, INSTANCE, PC};
use super::world::{Scratch, World};
use crate::base::budget::Meter;
use crate::base::diagnostic::{Diagnostic, Span};
use crate::machine::code::Program;
use crate::machine::value::{Call, Value, Values};
use rustc_hash::FxHashSet;

/// Past this many words, only every state whose count is a power of two is kept. That still finds every circle.
const MOST_REMEMBERED_WORDS: usize = 1 << 20;

/// The states that an operation has been in since it began to run alone.
#[derive(Debug, Default)]
pub(crate) struct Alone {
    /// For each open operation that runs alone: how many `atomic` blocks are open in its own code.
    pub levels: Vec<usize>,
    last_step: usize,
    seen: FxHashSet<Vec<Value>>,
    count: usize,
    words: usize,
}

impl Alone {
    /// How many `atomic` blocks are open where the running code has opened none itself.
    pub fn level(&self) -> usize {
        self.levels.last().copied().unwrap_or(0)
    }

    pub fn leave(&mut self) {
        self.levels.pop();
        if self.levels.is_empty() {
            *self = Alone::default();
        }
    }
}

impl Interpreter<'_, '_> {
    /// Disables the outcome if it was in this state before. It is called before each step of the operation.
    #[cold]
    pub(super) fn refuse_circle(&mut self, at: &Registers) -> Result<(), Trouble> {
        // Every circle has a step that is not after the one before it.
        if std::mem::replace(&mut self.alone.last_step, at.pc) < at.pc {
            return Ok(());
        }
        let mut words = self.words.clone();
        [words[PC], words[BASE], words[INSTANCE]] = [at.pc, at.base, at.instance].map(Value::small);
        let state = World { memory: self.memory.clone(), threads: vec![words] }.identity(self.program, self.values);
        self.work += (self.memory.len() + state.len()) / 4;
        if self.alone.seen.contains(&state) {
            return Err(Trouble::Disabled);
        }
        self.alone.count += 1;
        if self.alone.words < MOST_REMEMBERED_WORDS || self.alone.count.is_power_of_two() {
            self.alone.words += state.len();
            self.alone.seen.insert(state);
        }
        Ok(())
    }
}

impl World {
    /// Lets thread 0 make one of the calls of `first`, which stands at `span`.
    pub(super) fn run_first(
        &mut self,
        program: &Program,
        (call, span): (Call, Span),
        values: &mut Values,
        meter: &mut Meter,
        mode: Mode,
    ) -> Result<(), Halt> {
        let refusal = |values: &Values, cause: &str| {
            let error = Diagnostic::error(span, format!("`{}` {cause}", values.print_call(call)));
            Halt::Fault(Box::new(error.with_help("each call in `first` must have exactly one outcome")))
        };
        let (mut choices, mut found, mut work) = (Choices::default(), None::<(Value, World, Vec<Value>)>, 0);
        loop {
            let mut scratch = Scratch::default();
            (scratch.memory, scratch.words) = (self.memory.clone(), self.threads[0].clone());
            let alone = scratch.alone(program, values, meter, Some(0), mode);
            let mut interpreter = Interpreter { choices: Some(&mut choices), work, ..alone };
            let outcome = interpreter.run_alone(call);
            work = interpreter.work;
            match outcome {
                Err(Halt::Disabled(_)) => {}
                Err(halt) => return Err(halt),
                Ok(result) => {
                    let mut after = World { memory: scratch.memory, threads: self.threads.clone() };
                    after.threads[0] = scratch.words;
                    let state = after.identity(program, values);
                    if found.as_ref().is_some_and(|(first, _, same)| (*first, same) != (result, &state)) {
                        return Err(refusal(values, "has more than one outcome here"));
                    }
                    found.get_or_insert((result, after, state));
                }
            }
            if !choices.advance() {
                break;
            }
        }
        *self = found.ok_or_else(|| refusal(values, "never returns when it runs alone here"))?.1;
        meter.work(work / 64 + 1).map_err(Halt::Exhausted)
    }
}
