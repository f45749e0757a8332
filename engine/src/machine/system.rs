//! An object under a workload, or a client, as a transition system.

use super::asking;
use super::interpreter::{Effects, Event, Halt, Mode};
use super::memory::{header, nodes, shape_of};
use super::packed::{Arrangement, Memory, Packer, Parts};
use super::rations::Rations;
use super::servers::Servers;
use super::speculation::{self, Speculation};
use super::state_table::StateTable;
use super::steps::{Step, StepCache};
use super::stuck::Met;
use super::thread;
use super::world::{Before, Grain, Scratch, Subject, World};
use crate::base::moves::Side;
use crate::base::question::Against;
use crate::base::storage::{NONE, Tracked};
use crate::machine::code::Op;
use crate::machine::lts::{Action, Context, Edge, HIDDEN, Label, Lts, Permutation, Renaming, Searched, Stop};
use crate::machine::value::Value;
use std::cell::{Cell, RefCell};
use std::rc::Rc;

/// What a system may leave out. The default leaves out nothing.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Reductions {
    pub merges: bool,
    pub fuses_calls: bool,
    /// A call is not fused with a step that may be disabled.
    pub keeps_waiting: bool,
    pub fuses_returns: bool,
    /// Groups of threads that may change places.
    pub groups: Vec<Vec<usize>>,
    /// How many data may change places.
    pub data: usize,
    /// Servers that are only asked may change places. The moves of their requests then differ from the user's.
    pub sorts_servers: bool,
    /// How many fresh values one call may bring. With any, `data` does not count.
    pub fresh: usize,
    /// Of equal idle threads in a group, one moves for all. They must be equal in the specification too.
    pub skips_idle_twins: bool,
}

pub(crate) struct Machine {
    pub(super) subject: Subject,
    pub(super) grain: Grain,
    skips_idle_twins: bool,
    pub(super) packer: Packer,
    pub(super) cache: StepCache,
    pub(super) scratch: Scratch,
    initial: u32,
    /// Buffers for the parts of a source and of a target.
    pub(super) parts: [Vec<u32>; 2],
    /// Machines of one object may share it.
    pub met: Rc<Cell<Met>>,
    /// The calls that each thread has left in the state that is expanded next.
    pub(super) rations: Rations,
    /// Set this to merge the reads and releases that are guessed to commute. A search stops once a guess is refuted.
    pub speculation: Option<Rc<RefCell<Option<Box<Speculation>>>>>,
    /// A buffer for sorting servers.
    sorted: Vec<Value>,
    fresh: usize,
    /// With fresh values: how many each state holds.
    data_held: Tracked<u8>,
}

impl From<Halt> for Stop {
    fn from(halt: Halt) -> Stop {
        match halt {
            Halt::Exhausted(exhausted) => Stop::Exhausted(exhausted),
            Halt::Fault(error) => Stop::Fault(Side::Left, error),
            Halt::Disabled(span) => Stop::Fault(
                Side::Left,
                Box::new(crate::base::diagnostic::Diagnostic::error(span, "this waits for ever")),
            ),
        }
    }
}

impl Machine {
    pub fn new(subject: &Subject, reductions: &Reductions, cx: &mut Context) -> Searched<Machine> {
        let mut machine = Machine::without_states(subject, reductions);
        let world = World::initial(subject, cx.values, &mut cx.meter, machine.grain.mode)?;
        machine.initial = machine.pack(&world, Arrangement::Given(Renaming::IDENTITY), cx).0;
        Ok(machine)
    }

    /// A system whose initial state is one that was reached outside it.
    pub fn starting_at(subject: &Subject, reductions: &Reductions, world: &World, cx: &mut Context) -> Machine {
        let mut machine = Machine::without_states(subject, reductions);
        machine.initial = machine.import(world, Some(Renaming::IDENTITY), cx).0;
        machine
    }

    fn without_states(subject: &Subject, reductions: &Reductions) -> Machine {
        let Reductions { merges, fuses_calls, fuses_returns, skips_idle_twins, .. } = *reductions;
        // A request can be handled before its thread's first step.
        let fuses_calls = fuses_calls && (subject.program.asks.is_empty() || subject.program.root().atomic);
        let keeps_waiting = reductions.keeps_waiting && subject.program.may_wait();
        let grain = Grain { mode: Mode { merges, keeps_dead: false }, fuses_calls, keeps_waiting, fuses_returns };
        let mut packer = Packer::default();
        packer.states = StateTable::new(subject.scripts.len());
        packer.groups.clone_from(&reductions.groups);
        packer.data = if reductions.fresh > 0 { Permutation::SIZE } else { reductions.data };
        packer.servers = if reductions.sorts_servers { Servers::of(&subject.program) } else { Vec::new() };
        packer.has_nodes = !subject.program.constructors.is_empty();
        packer.cells = subject.program.root().total.cells as usize;
        let (subject, cache, scratch) = (subject.clone(), StepCache::default(), Scratch::default());
        let (parts, met, speculation, data_held, sorted) = Default::default();
        let (rations, fresh) = (Rations::UNLIMITED, reductions.fresh);
        Machine {
            subject,
            grain,
            skips_idle_twins,
            packer,
            cache,
            scratch,
            initial: 0,
            parts,
            met,
            rations,
            speculation,
            sorted,
            fresh,
            data_held,
        }
    }

    fn pack(&mut self, world: &World, arrangement: Arrangement, cx: &mut Context) -> (u32, Renaming) {
        let mut parts = vec![0];
        parts.extend(world.threads.iter().map(|words| self.packer.thread_number(words)));
        let mut memory = world.memory.clone();
        self.packer.sort_servers(&mut memory, &mut parts, cx.values);
        let renaming =
            self.packer.settle(&self.subject.program, cx.values, Memory::Loose(&memory), &mut parts, arrangement);
        (self.packer.state(&parts), renaming)
    }

    /// The number of a state that was reached outside this system, renamed as given or else canonically.
    pub fn import(&mut self, world: &World, renaming: Option<Renaming>, cx: &mut Context) -> (u32, Renaming) {
        let program = &*self.subject.program;
        let mut world = world.clone();
        world.threads.iter_mut().for_each(|words| thread::forget_dead(program, words));
        for node in nodes(program, &world.memory).collect::<Vec<_>>() {
            world.memory[node] = header(shape_of(world.memory[node]), true);
        }
        self.pack(&world, renaming.map_or(Arrangement::Canonical, Arrangement::Given), cx)
    }

    pub fn world(&self, state: u32) -> World {
        let mut parts = Vec::new();
        self.packer.unpack(state, &mut parts);
        let threads = parts[1..].iter().map(|thread| self.packer.threads.get(*thread).to_vec()).collect();
        World { memory: self.packer.memories.get(parts[0]).to_vec(), threads }
    }

    pub fn subject(&self) -> &Subject {
        &self.subject
    }

    /// Where `thread` waits in `state`: the start of its operation, and the instruction. Both are 0 when it is idle.
    pub fn place(&mut self, state: u32, thread: u8) -> (usize, usize) {
        self.packer.unpack(state, &mut self.parts[0]);
        let words = self.packer.threads.get(self.parts[0][1 + usize::from(thread)]);
        (thread::entry(&self.subject.program, words), words[thread::PC].payload())
    }

    /// Whether the thread is between a call and its return.
    pub fn is_pending(&self, state: u32, thread: u32) -> bool {
        !thread::is_idle(self.packer.words_of(state, thread))
    }

    pub fn may_rest(&self, state: u32, thread: u32) -> bool {
        self.subject.may_rest(thread as usize, self.packer.words_of(state, thread))
    }

    /// The method that the thread is in.
    pub fn method(&self, state: u32, thread: u32) -> Option<Value> {
        self.subject.method(self.packer.words_of(state, thread))
    }

    /// Whether every thread of a client has ended.
    pub fn is_finished(&self, state: u32) -> bool {
        (0..self.subject.scripts.len() as u32).all(|thread| !self.is_pending(state, thread))
    }

    pub fn sorts_servers(&self) -> bool {
        !self.packer.servers.is_empty()
    }

    /// What a thread that is about to return returns.
    pub fn result(&self, state: u32, thread: u8) -> Value {
        self.packer.words_of(state, thread.into()).last().copied().unwrap_or(Value::OK)
    }

    /// For each enabled outcome of the thread's step, the list of what it chooses.
    pub fn choices(&self, cx: &mut Context, state: u32, thread: u8) -> Searched<Vec<Value>> {
        let (world, thread, mut scratch, mut lists) =
            (self.world(state), usize::from(thread), Scratch::default(), Vec::new());
        let (memory, words) = (&world.memory, &world.threads[thread]);
        let before = Before { subject: &self.subject, grain: self.grain, thread, memory, words };
        scratch.log = Some(Vec::new());
        while let Some(outcome) = scratch.next(before, cx.values, &mut cx.meter) {
            if !matches!(outcome, Err(Halt::Disabled(_))) {
                outcome?;
                let chosen = |event: &Event| if let Event::Chose(value) = event { Some(*value) } else { None };
                lists
                    .push(cx.values.rebuilt_list(&scratch.log.iter().flatten().filter_map(chosen).collect::<Vec<_>>()));
            }
        }
        Ok(lists)
    }

    pub(super) fn has_requests(&self, thread: u32) -> bool {
        asking::has_requests(self.packer.threads.get(thread))
    }

    /// The thread that a weak scheduler must move, because it has just flipped. One that is blocked is let off.
    fn held_thread(&mut self, cx: &mut Context, parts: &mut Parts) -> Searched<Option<usize>> {
        let has_flipped = |thread: &u32| thread::has_flag(self.packer.threads.get(*thread), thread::HAS_FLIPPED);
        let Some(held) = parts[1..].iter().position(has_flipped) else { return Ok(None) };
        if !self.steps(cx, parts, held)?.is_empty() {
            return Ok(Some(held));
        }
        let mut words = self.packer.threads.get(parts[1 + held]).to_vec();
        thread::set_flag(&mut words, thread::HAS_FLIPPED, false);
        parts[1 + held] = self.packer.thread_number(&words);
        Ok(None)
    }

    pub(super) fn is_returning(&self, thread: u32) -> bool {
        matches!(thread::next_op(&self.subject.program, self.packer.threads.get(thread)), Op::Respond { .. })
    }

    pub(super) fn is_idle(&self, thread: u32) -> bool {
        thread::is_idle(self.packer.threads.get(thread))
    }

    /// Changes `parts` by a step of `thread`.
    #[inline]
    pub(super) fn apply(
        &mut self,
        cx: &mut Context,
        parts: &mut Parts,
        thread: usize,
        step: &Step,
        arrangement: Arrangement,
    ) -> Renaming {
        parts[1 + thread] = step.thread;
        if step.effects.stopped {
            parts[1..].fill(self.packer.thread_number(&thread::fresh(&self.subject.program)));
        }
        let memory = if !self.packer.servers.is_empty() {
            let memory = if step.memory == NONE {
                self.packer.memories.get(parts[0])
            } else {
                self.cache.loose.get(step.memory)
            };
            memory.clone_into(&mut self.sorted);
            let has_moved = self.packer.sort_servers(&mut self.sorted, parts, cx.values);
            if has_moved || step.memory != NONE { Memory::Loose(&self.sorted) } else { Memory::Packed }
        } else if step.memory != NONE && self.packer.walks() {
            Memory::Loose(self.cache.loose.get(step.memory))
        } else {
            parts[0] = if step.memory == NONE { parts[0] } else { step.memory };
            if !self.packer.walks() && self.packer.groups.is_empty() {
                return Renaming::IDENTITY;
            }
            Memory::Packed
        };
        self.packer.settle(&self.subject.program, cx.values, memory, parts, arrangement)
    }

    fn are_idle_twins(&self, parts: &Parts, first: usize, second: usize) -> bool {
        parts[1 + first] == parts[1 + second]
            && self.rations.of(first) == self.rations.of(second)
            && self.is_idle(parts[1 + first])
            && self.packer.groups.iter().any(|group| group.contains(&first) && group.contains(&second))
    }

    /// Holds a step of `thread` that writes against the claims of the others.
    fn check_claims(&self, source: &Parts, thread: usize, step: &Step) {
        let memories = &self.packer.memories;
        let after = if self.packer.walks() { self.cache.loose.get(step.memory) } else { memories.get(step.memory) };
        let Some(mut shared) = self.speculation.as_ref().map(|shared| shared.borrow_mut()) else { return };
        for (_, other) in source[1..].iter().enumerate().filter(|(other, _)| *other != thread) {
            shared
                .iter_mut()
                .for_each(|it| it.check_claims(self.packer.threads.get(*other), memories.get(source[0]), after));
        }
    }

    /// Gives how many data a step keeps, if it may drop any. It must have been settled last.
    fn note_data(&mut self, source: u32, target: u32, is_call: bool) -> Searched<u8> {
        let held = self.packer.data_met;
        if usize::from(held) + self.fresh > Permutation::SIZE {
            return Err(Stop::Fault(
                Side::Left,
                Box::new(crate::base::diagnostic::Diagnostic::error(Default::default(), "too many values")),
            ));
        }
        *self.data_held.entry(target, 0) = held;
        Ok(if is_call || held < *self.data_held.entry(source, 0) { held } else { Renaming::IDENTITY.kept })
    }

    /// Gives whether it is worth asking if the state is stuck.
    fn expand(
        &mut self,
        cx: &mut Context,
        state: u32,
        source: &mut Parts,
        target: &mut Vec<u32>,
        out: &mut Vec<Edge>,
    ) -> Searched<bool> {
        let mut may_be_stuck = self.met.get() != Met::StuckState && !self.subject.program.is_client;
        let has_claims = |thread: &u32| !speculation::claims(self.packer.threads.get(*thread)).is_empty();
        let is_claimed = self.speculation.is_some() && source[1..].iter().any(has_claims);
        let held = if self.subject.program.against == Against::Weak { self.held_thread(cx, source)? } else { None };
        let source = &*source;
        for thread in held.map_or(0..source.len() - 1, |held| held..held + 1) {
            if self.skips_idle_twins && thread > 0 && self.are_idle_twins(source, thread - 1, thread) {
                continue;
            }
            for (index, choice) in self.steps(cx, source, thread)?.zip(0..) {
                let step = self.step(index);
                if step.effects.call.is_some() && self.rations.of(thread) == 0 {
                    continue;
                }
                if is_claimed && step.memory != NONE {
                    self.check_claims(source, thread, &step);
                }
                if self.rations != Rations::UNLIMITED {
                    let is_call = step.effects.call.is_some();
                    self.packer.rations = Some(if is_call { self.rations.after_call(thread) } else { self.rations });
                }
                may_be_stuck = may_be_stuck && self.may_be_stuck(source, thread, &step);
                source.clone_into(target);
                let mut renaming = self.apply(cx, target, thread, &step, Arrangement::Canonical);
                let target = self.packer.state(target);
                if self.fresh > 0 {
                    renaming.kept = self.note_data(state, target, step.effects.call.is_some())?;
                }
                let (thread, Effects { call, returned, marks, merged, hidden, weight, .. }) =
                    (thread as u8, step.effects);
                let label = if call.is_none() && returned.is_none() && renaming == Renaming::IDENTITY {
                    HIDDEN
                } else {
                    let call = call.map(|call| Action::Call { thread, call });
                    let returned = returned.map(|(method, result)| Action::Return { thread, method, result });
                    cx.labels.intern(Label { actions: [call.or(returned), call.and(returned)], renaming })
                };
                out.push(Edge { label, target, choice, weight, thread, marks, merged, hidden });
                cx.meter.tick()?;
            }
        }
        Ok(may_be_stuck)
    }
}

impl Lts for Machine {
    fn initial(&self) -> u32 {
        self.initial
    }

    fn successors(&mut self, cx: &mut Context, state: u32, out: &mut Vec<Edge>) -> Searched<()> {
        self.trim_cache(cx);
        let [mut source, mut target] = std::mem::take(&mut self.parts);
        self.packer.unpack(state, &mut source);
        let expanded = self.expand(cx, state, &mut source, &mut target, out);
        self.parts = [source, target];
        if expanded? {
            self.note_if_stuck(cx, state)?;
        }
        let is_outdated =
            self.speculation.as_ref().is_some_and(|it| it.borrow().as_ref().is_some_and(|it| it.is_outdated));
        if is_outdated { Err(Stop::shortcut_failed()) } else { Ok(()) }
    }

    fn after(&mut self, cx: &mut Context, states: &[u32], label: Label, out: &mut Vec<u32>) -> Searched<()> {
        self.answer(cx, states, label, out)
    }

    fn first_after(&mut self, cx: &mut Context, state: u32, label: Label) -> Searched<Option<u32>> {
        self.answer_alone(cx, state, label)
    }

    fn answers_are_small(&self) -> bool {
        true
    }
}
