//! Runs one thread from one step to the next. This is the only definition of what code does.

use super::alone::Alone;
use super::choices::Choices;
use super::speculation::Speculation;
use super::thread::{self, BASE, DEPTH, HAS_FLIPPED, INSTANCE, IS_COUNTED, LINK, PC};
use crate::base::budget::{Exhausted, Meter};
use crate::base::diagnostic::{Diagnostic, Span};
use crate::base::limits;
use crate::base::question::Against;
use crate::machine::code::{Op, Order, Program, Root};
use crate::machine::value::{Call, Misuse, Value, Values};
use crate::syntax::ast::CollectionKind;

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
/// A loop over a longer list remembers its position instead of what remains.
const LONGEST_REMAINDER: usize = 32;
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

    fn run(&mut self, mut may_step: bool, atomic: usize) -> Result<(), Halt> {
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
                    if !(self.mode.merges && self.effects.merged < MOST_MERGED && self.is_unobservable(op, &at)) {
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
        self.forget(at.pc, at.base);
        self.save(&at);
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

    fn save(&mut self, at: &Registers) {
        self.words[PC] = Value::small(at.pc);
        self.words[BASE] = Value::small(at.base);
        self.words[INSTANCE] = Value::small(at.instance);
    }

    #[inline]
    fn forget(&mut self, pc: usize, base: usize) {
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

    #[inline(always)]
    fn execute(&mut self, op: Op, at: &mut Registers) -> Result<(), Trouble> {
        let base = at.base;
        let slot_at = |slot: u16| base + usize::from(slot);
        let result = match op {
            Op::Push(value) => value,
            Op::Load(slot) => self.words[slot_at(slot)],
            Op::Me => Value::small(self.me.ok_or_else(|| Misuse::new("`me` has no value here: no thread runs"))?),
            Op::Access { root, path, access } => return self.access(root, usize::from(path), access, at),
            Op::Not => {
                let operand = self.pop();
                Value::boolean(!self.values.truth(operand)?)
            }
            Op::Negate => {
                let operand = self.pop();
                self.values.negate(operand)?
            }
            Op::Binary(operator) => {
                let (b, a) = (self.pop(), self.pop());
                self.values.binary(operator, a, b)?
            }
            Op::Builtin { function, binary } => {
                let (second, first) = (binary.then(|| self.pop()), self.pop());
                self.values.builtin(function, first, second)?
            }
            Op::Index => {
                let (index, list) = (self.pop(), self.pop());
                self.values.index(list, index)?
            }
            Op::RunField(position) => {
                let run = self.pop();
                let variable = self.values.elements(run).get(position as usize).copied();
                variable.ok_or_else(|| self.values.wrong_type("what has this variable", "one of the `runs`", run))?
            }
            Op::Slice { has_end, inclusive } => {
                let (end, start, list) = (has_end.then(|| self.pop()), self.pop(), self.pop());
                self.values.slice(list, start, end, inclusive)?
            }
            Op::Fill => {
                let (count, element) = (self.pop(), self.pop());
                self.values.fill(element, count)?
            }
            Op::Flatten { rows, columns } => {
                let (column, row) = (self.pop(), self.pop());
                let row = self.values.position(row, rows as usize)?;
                Value::small(row * columns as usize + self.values.position(column, columns as usize)?)
            }
            Op::Split(parts) => {
                let list = self.pop();
                self.values.split(list, parts as usize)?
            }
            Op::Collect(kind, count) => self.collect(kind, count as usize)?,
            Op::CollectCounted(kind, slot) => self.collect(kind, self.words[slot_at(slot)].payload())?,
            Op::New(constructor) => self.allocate(constructor)?,
            Op::Next { slot, order, exit } => match self.next(slot_at(slot), order) {
                Some(element) => element,
                None => {
                    at.pc = exit as usize;
                    return Ok(());
                }
            },
            Op::Return { slots } => self.leave(at, usize::from(slots)),
            Op::Choose => self.choose()?,
            Op::Flip => self.flip(at.atomic)?,
            Op::Gather => self.gather()?,
            _ => return self.execute_statement(op, at),
        };
        self.words.push(result);
        Ok(())
    }

    /// The instructions that leave no result.
    #[inline(always)]
    fn execute_statement(&mut self, op: Op, at: &mut Registers) -> Result<(), Trouble> {
        let base = at.base;
        let slot_at = |slot: u16| base + usize::from(slot);
        match op {
            Op::Pop => _ = self.pop(),
            Op::Store(slot) => self.words[slot_at(slot)] = self.pop(),
            Op::Count(slot) => self.words[slot_at(slot)] = Value::small(self.words[slot_at(slot)].payload() + 1),
            Op::Unpack(count) => self.unpack(count as usize)?,
            Op::Jump(target) => at.pc = target as usize,
            Op::Branch { when, target } => at.pc = if self.pop_condition()? == when { target as usize } else { at.pc },
            Op::StartEach(slot) => {
                let source = self.pop();
                self.values.collection(source, "what is looped over")?;
                self.words[slot_at(slot)..][..2].copy_from_slice(&[source, Value::ZERO]);
            }
            Op::StartRange { slot, inclusive } => {
                let (end, start) = (self.pop(), self.pop());
                let start = self.values.integer(start, "the start of a range")?;
                let end = self.values.integer(end, "the end of a range")?;
                self.keep_range(slot_at(slot), Some(start), end.checked_sub(i64::from(!inclusive)));
            }
            Op::Call { routine, instance } => self.enter(at, routine, instance as usize)?,
            Op::CallElement { routine, array } => {
                let array = self.program.instance_arrays[array as usize];
                let arguments = usize::from(self.program.routines[routine as usize].parameters);
                let index = self.words.remove(self.words.len() - 1 - arguments);
                let index = self.values.position(index, array.length as usize)?;
                self.enter(at, routine, array.first as usize + index * array.stride as usize)?;
            }
            Op::EnterAtomic => at.atomic += 1,
            Op::LeaveAtomic => at.atomic -= 1,
            Op::EnterAlone => {
                at.atomic += 1;
                self.alone.levels.push(at.atomic);
            }
            Op::Send(ask) => self.send(ask, at)?,
            Op::LeaveAlone => {
                at.atomic -= 1;
                self.alone.leave();
            }
            Op::Require if !self.pop_condition()? => return Err(Trouble::Disabled),
            Op::Assert if !self.pop_condition()? => return Err(Misuse::new("this `assert` failed").into()),
            Op::Stop if at.atomic > 0 => {
                return Err(Misuse::new("`stop` is a step of its own: move it out of `atomic`").into());
            }
            Op::Stop => {
                self.effects.stopped = true;
                at.pc = 0;
            }
            Op::Mark => self.effects.marks = self.effects.marks.saturating_add(1),
            Op::Invoke { method, arguments } if at.atomic == 0 => {
                let arguments = self.values.list(&self.words[self.words.len() - usize::from(arguments)..])?;
                self.publicize(arguments, "be passed to a method")?;
                self.effects.call = Some(Call { method, arguments });
            }
            Op::Respond { method } if at.atomic == 0 => {
                let result = self.words[self.words.len() - 1];
                self.publicize(result, "be returned by an operation")?;
                self.effects.returned = Some((method, result));
            }
            _ => {}
        }
        Ok(())
    }

    /// Checks that `value` can stand in an action.
    fn publicize(&self, value: Value, role: &str) -> Result<(), Misuse> {
        if self.values.has_node(value) {
            return Err(Misuse::new(format!("a node cannot {role}: use one of its fields")));
        }
        if self.values.mimics_datum(value) { Err(Misuse::of_datum()) } else { Ok(()) }
    }

    #[inline]
    fn pop_condition(&mut self) -> Result<bool, Misuse> {
        let condition = self.pop();
        self.values.truth(condition)
    }

    #[inline]
    fn enter(&mut self, at: &mut Registers, routine: u32, instance: usize) -> Result<(), Trouble> {
        let depth = self.words[DEPTH].payload() + 1;
        if depth > limits::MAX_RECURSION {
            return Err(
                Misuse::new(format!("this call passes the limit of {} on recursion", limits::MAX_RECURSION)).into()
            );
        }
        if at.pc > 0 {
            self.forget(at.pc - 1, at.base);
        }
        let routine = &self.program.routines[routine as usize];
        let base = self.words.len() - usize::from(routine.parameters);
        self.words[DEPTH] = Value::small(depth);
        self.words.resize(base + usize::from(routine.slots), Value::NULL);
        self.words.extend_from_slice(&[at.pc, at.base, at.instance].map(Value::small));
        *at = Registers { pc: routine.code.start as usize, base, instance: at.instance + instance, atomic: at.atomic };
        Ok(())
    }

    #[inline]
    fn leave(&mut self, at: &mut Registers, slots: usize) -> Value {
        self.note(Event::Left(at.pc - 1));
        let result = self.pop();
        let link = &self.words[at.base + slots..][..LINK];
        let caller = Registers { pc: link[0].payload(), base: link[1].payload(), instance: link[2].payload(), ..*at };
        self.words.truncate(at.base);
        self.words[DEPTH] = Value::small(self.words[DEPTH].payload() - 1);
        *at = caller;
        result
    }

    fn collect(&mut self, kind: CollectionKind, count: usize) -> Result<Value, Misuse> {
        let first = self.words.len() - count;
        let collection = match kind {
            CollectionKind::List => self.values.list(&self.words[first..]),
            CollectionKind::Set => self.values.set(self.words[first..].to_vec()),
        };
        self.words.truncate(first);
        collection
    }

    fn unpack(&mut self, count: usize) -> Result<(), Misuse> {
        let list = self.pop();
        match self.values.sequence(list, "") {
            Ok(elements) if elements.len() == count => self.words.extend(elements.iter().rev()),
            _ => return Err(self.values.wrong_type("what is unpacked", &format!("a list of length {count}"), list)),
        }
        Ok(())
    }

    /// All empty ranges are stored alike, so that they make no difference between states.
    fn keep_range(&mut self, at: usize, least: Option<i64>, greatest: Option<i64>) {
        let (least, greatest) = least.zip(greatest).filter(|(least, greatest)| least <= greatest).unwrap_or((1, 0));
        self.words[at] = self.values.int(least);
        self.words[at + 1] = self.values.int(greatest);
    }

    fn next(&mut self, at: usize, order: Order) -> Option<Value> {
        let (first, second) = (self.words[at], self.words[at + 1]);
        if order == Order::Each {
            let (element, remainder) = self.values.elements(first)[second.payload()..].split_first()?;
            let element = *element;
            if remainder.len() > LONGEST_REMAINDER {
                self.words[at + 1] = Value::small(second.payload() + 1);
            } else {
                let remainder = remainder.to_vec();
                self.words[at..at + 2].copy_from_slice(&[self.values.rebuilt_list(&remainder), Value::ZERO]);
            }
            return Some(element);
        }
        let (least, greatest) = (self.values.as_int(first)?, self.values.as_int(second)?);
        if least > greatest {
            return None;
        }
        if order == Order::Up {
            self.keep_range(at, least.checked_add(1), Some(greatest));
            Some(first)
        } else {
            self.keep_range(at, Some(least), greatest.checked_sub(1));
            Some(second)
        }
    }

    pub(super) fn pick(&mut self, options: usize) -> Result<usize, Misuse> {
        match &mut self.choices {
            Some(choices) => Ok(choices.pick(options)),
            None if options == 1 => Ok(0),
            None => Err(Misuse::new("there is no scheduler here to make this choice: only a thread's step can choose")),
        }
    }

    fn choose(&mut self) -> Result<Value, Trouble> {
        let source = self.pop();
        let options = self.values.collection(source, "the argument of `choose`")?.len();
        if options == 0 {
            return Err(Trouble::Disabled);
        }
        let option = self.pick(options)?;
        let element = self.values.elements(source)[option];
        self.note(Event::Chose(element));
        Ok(element)
    }

    /// Equal elements are one outcome, since the scheduler sees only the result.
    fn flip(&mut self, atomic: usize) -> Result<Value, Misuse> {
        let source = self.pop();
        let mut elements = self.values.collection(source, "the argument of `flip`")?.to_vec();
        if atomic != self.alone.level() {
            return Err(Misuse::new(
                "`flip` is a step of its own: it cannot be inside `atomic` or `await`, or in a handler",
            ));
        }
        if elements.is_empty() {
            return Err(Misuse::new("`flip` needs at least one element"));
        }
        let mut counts = rustc_hash::FxHashMap::<Value, u32>::default();
        self.values.effort += elements.len();
        elements.retain(|element| *counts.entry(*element).and_modify(|count| *count += 1).or_insert(1) == 1);
        let element = elements[self.pick(elements.len())?];
        // Without a client, and in an operation that runs alone, the scheduler chooses.
        self.effects.weight = if atomic == 0 && self.program.is_client { counts[&element] } else { 0 };
        self.note(Event::Chose(element));
        Ok(element)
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
