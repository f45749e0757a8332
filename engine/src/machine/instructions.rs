//! What each instruction does.

use super::interpreter::{Event, Interpreter, Registers, Trouble};
use super::thread::{DEPTH, LINK};
use crate::base::limits;
use crate::machine::code::{Op, Order};
use crate::machine::value::{Call, Misuse, Value};
use crate::syntax::ast::CollectionKind;

/// A loop over a longer list remembers its position instead of what remains.
const LONGEST_REMAINDER: usize = 32;

impl Interpreter<'_, '_> {
    #[inline(always)]
    pub(super) fn execute(&mut self, op: Op, at: &mut Registers) -> Result<(), Trouble> {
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
    pub(super) fn enter(&mut self, at: &mut Registers, routine: u32, instance: usize) -> Result<(), Trouble> {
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
