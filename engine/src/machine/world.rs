//! Whole states, and the outcomes of one thread's step.

use super::asking;
use super::choices::Choices;
use super::interpreter::{Account, Effects, Event, Halt, Interpreter, Mode};
use super::memory::{header, nodes, shape_of};
use super::speculation::{self, Speculation};
use super::thread::{self, CALLS, ROLE};
use crate::base::budget::Meter;
use crate::base::diagnostic::Span;
use crate::machine::code::{Op, Program};
use crate::machine::lts::Renaming;
use crate::machine::script::Script;
use crate::machine::value::{Call, Value, Values};
use std::sync::Arc;

/// An object under a workload, or a client with its object.
#[derive(Clone, Debug)]
pub(crate) struct Subject {
    pub program: Arc<Program>,
    /// One for each thread; a client's are empty.
    pub scripts: Arc<[Script]>,
    /// The calls that thread 0 makes alone before anything else, each with its place in the text.
    pub first: Arc<[(Call, Span)]>,
}

impl Subject {
    /// The calls that an idle thread may make next, and its place in its script after any of them.
    pub fn calls(&self, thread: usize, words: &[Value]) -> (&[Call], u32) {
        self.scripts[thread].calls_at(words[CALLS].payload() as u32)
    }

    /// Whether the thread is idle, at a place where it may stop for good.
    pub fn may_rest(&self, thread: usize, words: &[Value]) -> bool {
        thread::is_idle(words) && self.scripts[thread].may_rest_at(words[CALLS].payload() as u32)
    }

    /// The method that a thread of a workload is in.
    pub fn method(&self, words: &[Value]) -> Option<Value> {
        let start = thread::entry(&self.program, words);
        self.program.entries.iter().find(|entry| entry.start as usize == start).map(|entry| entry.method)
    }

    /// For each thread, the first one that it cannot be told from.
    pub fn roles(&self) -> Vec<usize> {
        let uses_me = self.program.has(Op::Me);
        let first_alike = |thread: usize| self.scripts.iter().position(|script| *script == self.scripts[thread]);
        (0..self.scripts.len()).map(|thread| first_alike(thread).filter(|_| !uses_me).unwrap_or(thread)).collect()
    }
}

/// A state, unpacked.
#[derive(Clone, Debug, Default)]
pub(crate) struct World {
    pub memory: Vec<Value>,
    pub threads: Vec<Vec<Value>>,
}

impl World {
    pub fn initial(subject: &Subject, values: &mut Values, meter: &mut Meter, mode: Mode) -> Result<World, Halt> {
        let (program, root) = (&*subject.program, subject.program.root());
        let mut scratch = Scratch { memory: vec![Value::NULL; root.total.cells as usize], ..Scratch::default() };
        scratch.words = thread::fresh(program);
        scratch.alone(program, values, meter, None, mode).evaluate(root.init, &[])?;
        let mut threads = Vec::new();
        for (me, role) in subject.roles().into_iter().enumerate() {
            scratch.words = thread::fresh(program);
            scratch.words[ROLE] = Value::small(role);
            let mut interpreter = scratch.alone(program, values, meter, Some(me), mode);
            interpreter.evaluate(root.init_locals, &[])?;
            threads.push(std::mem::take(&mut scratch.words));
        }
        for (me, start) in program.thread_starts.iter().enumerate() {
            std::mem::swap(&mut scratch.words, &mut threads[me]);
            let mut interpreter = scratch.alone(program, values, meter, Some(me), mode);
            // The first step of a thread has none before it to merge with.
            interpreter.effects.merged = u8::MAX;
            interpreter.start_at(*start)?;
            std::mem::swap(&mut scratch.words, &mut threads[me]);
        }
        let mut world = World { memory: scratch.memory, threads };
        subject.first.iter().try_for_each(|call| world.run_first(program, *call, values, meter, mode))?;
        Ok(world)
    }
}

/// Which steps a transition is made of.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Grain {
    pub mode: Mode,
    /// A call goes with the thread's first step.
    pub fuses_calls: bool,
    /// But not with one that may be disabled, which would hide that the thread waits.
    pub keeps_waiting: bool,
    /// A return goes with the thread's last step.
    pub fuses_returns: bool,
}

/// The state before a step, as far as one thread sees it.
#[derive(Clone, Copy)]
pub(crate) struct Before<'a> {
    pub subject: &'a Subject,
    pub grain: Grain,
    pub thread: usize,
    pub memory: &'a [Value],
    pub words: &'a [Value],
}

/// Holds the memory and the thread after each outcome in turn.
#[derive(Debug, Default)]
pub(crate) struct Scratch {
    pub memory: Vec<Value>,
    pub words: Vec<Value>,
    /// Set this to have the events of each outcome kept.
    pub log: Option<Vec<Event>>,
    /// What the outcome did, as far as it got.
    pub effects: Effects,
    /// Set this to merge the reads that are guessed to commute.
    pub speculation: Option<Box<Speculation>>,
    choices: Choices,
    /// The call of the last outcome, and the work of the outcomes that share it.
    call: Option<Call>,
    work: usize,
    is_spent: bool,
    finished: bool,
}

impl Scratch {
    /// An interpreter for code that has no scheduler.
    pub fn alone<'a, 'm>(
        &'a mut self,
        program: &'a Program,
        values: &'a mut Values,
        meter: &'a mut Meter<'m>,
        me: Option<usize>,
        mode: Mode,
    ) -> Interpreter<'a, 'm> {
        let Scratch { memory, words, .. } = self;
        let (effects, work, account, alone, speculation, claims) = Default::default();
        Interpreter {
            program,
            values,
            meter,
            memory,
            words,
            me,
            choices: None,
            log: None,
            mode,
            effects,
            work,
            account,
            alone,
            speculation,
            claims,
        }
    }

    /// Starts on the outcomes of another step.
    pub fn begin(&mut self) {
        self.choices.reset();
        self.work = 0;
        self.finished = false;
    }

    /// Whether the step has passed the limit on local work.
    pub fn is_spent(&self) -> bool {
        self.is_spent
    }

    /// The next outcome, enabled or not; `None` after the last, and for a thread that has ended.
    pub fn next(&mut self, before: Before, values: &mut Values, meter: &mut Meter) -> Option<Result<Effects, Halt>> {
        let is_idle = thread::is_idle(before.words);
        self.next_with(
            before,
            if is_idle { before.subject.calls(before.thread, before.words) } else { (&[], 0) },
            values,
            meter,
        )
    }

    /// As `next`, where an idle thread makes one of `calls`, and then has `next_place` in its script.
    #[inline]
    pub fn next_with(
        &mut self,
        before: Before,
        (calls, next_place): (&[Call], u32),
        values: &mut Values,
        meter: &mut Meter,
    ) -> Option<Result<Effects, Halt>> {
        let Before { subject, grain, thread, .. } = before;
        let program = &*subject.program;
        let idle = matches!(thread::next_op(program, before.words), Op::Idle);
        let (own, requests) = (usize::from(!idle || !calls.is_empty()), asking::requests(before.words, values).count());
        if self.finished || own + requests == 0 {
            return None;
        }
        before.memory.clone_into(&mut self.memory);
        before.words.clone_into(&mut self.words);
        speculation::drop_claims(&mut self.words);
        self.log.iter_mut().for_each(Vec::clear);
        // The thread's own step comes first, so that its moves are numbered as they are without requests.
        let request = if requests > 0 { self.choices.pick(own + requests).checked_sub(own) } else { None };
        let call = (idle && request.is_none()).then(|| calls[self.choices.pick(calls.len())]);
        if std::mem::replace(&mut self.call, call) != call {
            self.work = 0;
        }
        values.effort = 0;
        if call.is_some() {
            self.words[CALLS] = Value::small(next_place as usize);
        }
        let mut interpreter = Interpreter {
            program,
            values,
            meter,
            memory: &mut self.memory,
            words: &mut self.words,
            me: Some(thread),
            choices: Some(&mut self.choices),
            log: self.log.as_mut(),
            mode: grain.mode,
            effects: Effects { call, ..Effects::default() },
            work: 0,
            account: Account::after(self.work),
            alone: Default::default(),
            speculation: self.speculation.as_deref_mut(),
            claims: Vec::new(),
        };
        let outcome = match request {
            Some(request) => interpreter.handle(request),
            None => transition(&mut interpreter, grain),
        };
        let outcome = outcome.map(|()| interpreter.effects);
        self.is_spent = interpreter.work > crate::base::limits::MAX_LOCAL_WORK;
        speculation::push_claims(interpreter.words, &interpreter.claims);
        interpreter.end_step();
        let ticks = (interpreter.account.total + before.memory.len() / 8) / 64;
        (self.work, self.effects) = (interpreter.account.outcomes, interpreter.effects);
        self.finished = !self.choices.advance();
        Some(meter.work(ticks + 1).map_err(Halt::Exhausted).and(outcome))
    }
}

fn transition(interpreter: &mut Interpreter, grain: Grain) -> Result<(), Halt> {
    let program = interpreter.program;
    let is_returning =
        |interpreter: &Interpreter| matches!(thread::next_op(program, interpreter.words), Op::Respond { .. });
    if let Some(call) = interpreter.effects.call {
        interpreter.words.extend_from_slice(interpreter.values.elements(call.arguments));
        interpreter.start_at(program.entry(call.method).map_or(0, |entry| entry.start))?;
        let may_wait = grain.keeps_waiting && !matches!(thread::next_op(program, interpreter.words), Op::Access { .. });
        // A claim must stand between its read and the next step, where other threads can refute it.
        if grain.fuses_calls && !may_wait && !is_returning(interpreter) && interpreter.claims.is_empty() {
            interpreter.step_again()?;
        }
    } else {
        interpreter.step_again()?;
    }
    if grain.fuses_returns && is_returning(interpreter) {
        interpreter.end_step();
        interpreter.step()?;
    }
    Ok(())
}

impl World {
    /// Words that are equal exactly for states that the checker takes to be the same.
    pub fn identity(&self, program: &Program, values: &mut Values) -> Vec<Value> {
        let (mut walk, source) =
            (super::canonical::Walk::default(), super::canonical::Source { program, memory: &self.memory });
        walk.start(source, program.root().total.cells as usize, Some(Renaming::IDENTITY), values);
        let mut identity = Vec::new();
        for mut words in self.threads.clone() {
            thread::forget_dead(program, &mut words);
            walk.thread(source, &mut words, values);
            identity.push(Value::small(words.len()));
            identity.append(&mut words);
        }
        for node in nodes(program, &walk.memory).collect::<Vec<_>>() {
            walk.memory[node] = header(shape_of(walk.memory[node]), true);
        }
        identity.append(&mut walk.memory);
        identity
    }
}
