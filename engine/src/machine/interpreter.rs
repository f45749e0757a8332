//! Runs one thread from one step to the next. With `instructions`, this is the only definition of what code does.

use super::alone::Alone;
use super::choices::Choices;
use super::speculation::Speculation;
use super::thread::{self, BASE, HAS_FLIPPED, INSTANCE, IS_COUNTED, PC};
use crate::base::budget::{Exhausted, Meter};
use crate::base::diagnostic::{Diagnostic, Span};
use crate::base::limits;
use crate::base::question::Against;
use crate::machine::code::{Op, Program, Root};
use crate::machine::value::{Call, Misuse, Value, Values};

/// Why a step has no outcome.
#[derive(Debug)]
pub(crate) enum Halt {
    /// An `await` was false, or a `choose` had nothing to pick.
    Disabled(Span),
    Fault(Box<Diagnostic>),
    Exhausted(Exhausted),
}

/// A [`Halt`] whose place is not yet filled in.
pub(super) enum Trouble {
    Disabled,
    Misuse(Misuse),
    Exhausted(Exhausted),
    /// One that has its place already.
    Halt(Halt),
}

impl From<Misuse> for Trouble {
    fn from(misuse: Misuse) -> Trouble {
        Trouble::Misuse(misuse)
    }
}

/// What a step did, apart from changing the state.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Effects {
    pub call: Option<Call>,
    /// The method and its result.
    pub returned: Option<(Value, Value)>,
    pub marks: u8,
    /// How many further steps of the thread went with this one.
    pub merged: u8,
    /// How many hidden steps it stands for: those that are no call and no return.
    pub hidden: u8,
    /// For a flip: how many of the elements give this result.
    pub weight: u32,
    /// The step is a server's handling of one of the thread's requests.
    pub handles: bool,
    pub stopped: bool,
    pub wrote: bool,
}

/// What a step did to one cell or choice, for people to read.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Event {
    Read {
        at: usize,
        value: Value,
    },
    Wrote {
        at: usize,
        value: Value,
    },
    Chose(Value),
    Handled {
        batch: super::asking::Batch,
        server: usize,
    },
    /// The result of the primitive that the step is.
    Gave(Value),
    /// A routine returned, by the instruction at this position.
    Left(usize),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Mode {
    /// Steps that no other thread can observe go with the step before them.
    pub merges: bool,
    /// Variables keep their values after their last use, for display.
    pub keeps_dead: bool,
}

/// At most this many steps are merged into one, so that a cycle of steps stays a cycle.
const MOST_MERGED: u8 = 16;
const WORK_PER_POLL: usize = 1 << 14;

pub(crate) struct Interpreter<'a, 'm> {
    pub program: &'a Program,
    pub values: &'a mut Values,
    pub meter: &'a mut Meter<'m>,
    /// The cells, and then the nodes: each a header and its fields.
    pub memory: &'a mut Vec<Value>,
    pub words: &'a mut Vec<Value>,
    /// `None` while no thread runs.
    pub me: Option<usize>,
    /// `None` where the code must have one outcome.
    pub choices: Option<&'a mut Choices>,
    pub log: Option<&'a mut Vec<Event>>,
    pub mode: Mode,
    pub effects: Effects,
    /// Instructions of the user's step that is running. The limit on local work is on these.
    pub work: usize,
    pub account: Account,
    pub alone: Alone,
    pub speculation: Option<&'a mut Speculation>,
    /// Those made so far in this transition.
    pub claims: Vec<Value>,
}

/// The work of a transition, which may be several of the user's steps.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Account {
    /// The instructions of the one step that may have several outcomes, over those so far.
    pub outcomes: usize,
    is_in_that_step: bool,
    /// The instructions of the steps that have ended.
    pub total: usize,
}

impl Account {
    /// For an outcome that follows others, which took `outcomes` instructions.
    pub fn after(outcomes: usize) -> Account {
        Account { outcomes, ..Account::default() }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Registers {
    pub pc: usize,
    pub base: usize,
    pub instance: usize,
    /// How many `atomic` blocks are open.
    pub atomic: usize,
}

impl Interpreter<'_, '_> {
    /// Takes the step that the thread waits at, and the local work after it.
    pub fn step(&mut self) -> Result<(), Halt> {
        self.run(true, 0)
    }

    /// As `step`, for the step whose outcomes are being gone through.
    pub fn step_again(&mut self) -> Result<(), Halt> {
        self.end_step();
        (self.work, self.account.is_in_that_step) = (self.account.outcomes, true);
        self.step()
    }

    /// Starts the count of local work afresh, as another of the user's steps follows.
    #[inline]
    pub fn end_step(&mut self) {
        let work = std::mem::take(&mut self.work) + std::mem::take(&mut self.values.effort) / 4;
        self.account.total += match std::mem::take(&mut self.account.is_in_that_step) {
            true => work - std::mem::replace(&mut self.account.outcomes, work),
            false => work,
        };
    }

    /// Does local work, from `start` up to the next step.
    pub fn start_at(&mut self, start: u32) -> Result<(), Halt> {
        self.words[PC] = Value::small(start as usize);
        self.run(false, 0)
    }

    /// Runs a whole routine of the root object at once, in an idle thread.
    pub fn evaluate(&mut self, routine: u32, arguments: &[Value]) -> Result<Value, Halt> {
        self.words.extend_from_slice(arguments);
        let mut at = Registers { pc: 0, base: 0, instance: 0, atomic: 1 };
        self.enter(&mut at, routine, 0).map_err(|trouble| self.locate(trouble, 0))?;
        self.save(&at);
        match self.run(false, 1) {
            Err(Halt::Disabled(span)) => {
                Err(Halt::Fault(Box::new(Diagnostic::error(span, "this would wait for ever: no thread runs yet"))))
            }
            finished => finished.map(|()| self.pop()),
        }
    }

    /// Runs a whole operation at once, in an idle thread, as `atomic(A)` would. Gives its result.
    pub fn run_alone(&mut self, call: Call) -> Result<Value, Halt> {
        let start = self.program.entry(call.method).map_or(0, |entry| entry.start as usize);
        let Op::Call { routine, instance } = self.program.ops[start] else { return Ok(Value::OK) };
        self.words.extend_from_slice(self.values.elements(call.arguments));
        self.alone.levels = vec![1];
        self.run_whole(routine, instance as usize, start)
    }

    /// Runs a routine, whose arguments are on the stack, at once. It leaves the thread's registers those of an idle one.
    pub(super) fn run_whole(&mut self, routine: u32, instance: usize, caller: usize) -> Result<Value, Halt> {
        let mut at = Registers { pc: 0, base: 0, instance: 0, atomic: 1 };
        self.enter(&mut at, routine, instance).map_err(|trouble| self.locate(trouble, caller))?;
        self.save(&at);
        self.run(false, 1).map(|()| self.pop())
    }

    /// Counts a step that is about to be taken, and keeps the flags that a client's scheduler goes by.
    #[inline]
    fn note_step(&mut self, op: Op) {
        self.speculation.iter_mut().for_each(|speculation| speculation.releases.begin_step());
        let counted = self.program.counted;
        match op {
            Op::Invoke { method, .. } => thread::set_flag(self.words, IS_COUNTED, counted == Some(method)),
            Op::Respond { .. } => thread::set_flag(self.words, IS_COUNTED, false),
            _ => {
                self.effects.hidden += u8::from(counted.is_none() || thread::has_flag(self.words, IS_COUNTED));
                thread::set_flag(
                    self.words,
                    HAS_FLIPPED,
                    matches!(op, Op::Flip) && self.program.against == Against::Weak,
                );
            }
        }
    }

    pub(super) fn note_access(&mut self) {
        thread::set_flag(self.words, HAS_FLIPPED, false);
    }

    pub(super) fn run(&mut self, mut may_step: bool, atomic: usize) -> Result<(), Halt> {
        // A call may be put off until its first step, and a release may not.
        let may_release = may_step;
        let [pc, base, instance] = [PC, BASE, INSTANCE].map(|word| self.words[word].payload());
        let mut at = Registers { pc, base, instance, atomic };
        let mut next_poll = (self.work + WORK_PER_POLL).min(limits::MAX_LOCAL_WORK);
        self.values.effort = 0;
        loop {
            let (pc, op) = (at.pc, self.program.ops[at.pc]);
            if matches!(op, Op::Idle) {
                break;
            }
            if at.atomic == 0 && is_step(op) {
                if !std::mem::take(&mut may_step) {
                    let has_room = self.mode.merges && self.effects.merged < MOST_MERGED;
                    if !(has_room && (self.is_unobservable(op, &at) || may_release && self.is_guessed_release(op, &at)))
                    {
                        break;
                    }
                    self.effects.merged += 1;
                    self.end_step();
                    next_poll = WORK_PER_POLL;
                }
                self.note_step(op);
            } else if !self.alone.levels.is_empty() && is_step(op) {
                self.refuse_circle(&at).map_err(|trouble| self.locate(trouble, pc))?;
            }
            at.pc += 1;
            self.execute(op, &mut at).map_err(|trouble| self.locate(trouble, pc))?;
            self.work += 1;
            if self.work + self.values.effort / 4 > next_poll {
                self.poll(at.atomic > 0).map_err(|trouble| self.locate(trouble, pc))?;
                next_poll = (self.work + WORK_PER_POLL).min(limits::MAX_LOCAL_WORK);
            }
        }
        self.rest_at(&at);
        self.work += std::mem::take(&mut self.values.effort) / 4;
        Ok(())
    }

    #[cold]
    pub(super) fn poll(&mut self, is_atomic: bool) -> Result<(), Trouble> {
        self.work += std::mem::take(&mut self.values.effort) / 4;
        if self.work > limits::MAX_LOCAL_WORK {
            let cause = if is_atomic { "this step never ends" } else { "this code never reaches a step" };
            let limit = limits::MAX_LOCAL_WORK;
            return Err(
                Misuse::new(format!("{cause}: it passes the limit of {limit} instructions of local work")).into()
            );
        }
        self.meter.report().map_err(Trouble::Exhausted)
    }

    #[cold]
    pub(super) fn locate(&self, trouble: Trouble, pc: usize) -> Halt {
        let span = self.program.spans[pc];
        match trouble {
            Trouble::Halt(halt) => halt,
            Trouble::Disabled => Halt::Disabled(span),
            Trouble::Misuse(misuse) => Halt::Fault(Box::new(Diagnostic::error(span, misuse.0))),
            Trouble::Exhausted(exhausted) => Halt::Exhausted(exhausted),
        }
    }

    /// Leaves the thread as it waits at `at`.
    #[inline]
    pub(super) fn rest_at(&mut self, at: &Registers) {
        self.forget(at.pc, at.base);
        self.save(at);
    }

    fn save(&mut self, at: &Registers) {
        self.words[PC] = Value::small(at.pc);
        self.words[BASE] = Value::small(at.base);
        self.words[INSTANCE] = Value::small(at.instance);
    }

    #[inline]
    pub(super) fn forget(&mut self, pc: usize, base: usize) {
        if !self.mode.keeps_dead {
            for slot in self.program.dead_at(pc) {
                self.words[base + usize::from(*slot)] = Value::NULL;
            }
        }
    }

    fn is_unobservable(&mut self, op: Op, at: &Registers) -> bool {
        match op {
            Op::Access { root: Root::Field { constant: true, .. }, .. } => true,
            Op::Access { root, path, access } => {
                let node = || self.words[self.words.len() - 1 - usize::from(path) - access.operands()];
                // A handler may reach a node through a server's `local`, while its thread goes on.
                matches!(root, Root::Field { .. }) && self.is_private(node()) && self.program.asks.is_empty()
                    || path == 0 && self.speculation.is_some() && self.is_guessed_quiet(root, access, at)
            }
            Op::Invoke { .. } | Op::Respond { .. } => self.program.is_client,
            _ => false,
        }
    }

    #[inline]
    pub(super) fn pop(&mut self) -> Value {
        self.words.pop().unwrap_or(Value::NULL)
    }

    #[inline]
    pub(super) fn note(&mut self, event: Event) {
        if let Some(log) = &mut self.log {
            log.push(event);
        }
    }
}

/// Whether the instruction is a step of its own, outside `atomic`.
#[inline]
pub(crate) fn is_step(op: Op) -> bool {
    match op {
        Op::Access { root, .. } => !matches!(root, Root::Slot(_) | Root::Local(_)),
        Op::EnterAtomic
        | Op::EnterAlone
        | Op::Gather
        | Op::Choose
        | Op::Flip
        | Op::Stop
        | Op::Invoke { .. }
        | Op::Respond { .. } => true,
        _ => false,
    }
}
