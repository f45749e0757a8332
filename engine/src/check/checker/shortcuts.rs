//! Tries to prove a relation between two objects with the reductions that can only give a success.
//!
//! Those are fresh values, rations, guessed reads and releases, and sorted servers. On anything but a success, the
//! ordinary search decides.

use super::relations::{CHEAP_SIMULATION_TICKS, FIRST_ROUND, Operands, PAUSE_PROBE_PAIRS, reductions};
use crate::base::budget::Exhausted;
use crate::base::question::Relation;
use crate::check::refine::reach::{self, Exploration};
use crate::check::refine::{Game, Greedy, Patience, Sides, probe, trace};
use crate::compile::Operand;
use crate::machine::lts::{Context, Edge, Label, Lts, Renaming, Searched, Stop};
use crate::machine::{Arguments, Fresh, Machine, Met, Rationed, Rations, Reductions, Speculation, Subject};
use std::cell::Cell;

/// After this many refuted guesses, none is made any more.
const MOST_RESTARTS: usize = 200;
/// A breadth-first search of this many pairs pauses, to look depth first for a failure that it would take long to reach.
const PAIRS_BEFORE_DIVING: u32 = 600_000;
const DIVE: Patience = Patience { pairs: 60_000, depth: u32::MAX };

/// A relation holds.
#[derive(Clone, Debug)]
pub(super) struct Proof {
    pub is_simulation: bool,
    pub states: u64,
    /// The arguments for all of whose values it holds.
    pub fresh: Option<Fresh>,
}

pub(super) enum Attempt {
    Proved(Proof),
    Unproved,
    /// The game of a simulation has grown large, and is still open.
    Paused,
}

/// What a search came to.
enum Outcome {
    Holds {
        is_simulation: bool,
    },
    /// The relation seems to fail.
    Refuted,
    Paused,
    /// A run-time error: perhaps a use of data, or one that only calls past the rations reach.
    Fault,
    NeedsExactCalls,
    OutOfRoom,
}

const SIMULATED: Outcome = Outcome::Holds { is_simulation: true };

pub(super) struct Prover<'p> {
    subjects: [&'p Subject; 2],
    relation: Relation,
    /// Those that are still to be tried, the next one last.
    ways: Vec<Arguments>,
    /// `None` once it is given up.
    pub speculation: Option<Box<Speculation>>,
    restarts: usize,
    pub uses_rations: bool,
    may_pause: bool,
    pub met: [Met; 2],
}

impl<'p> Prover<'p> {
    /// `None` unless both operands are objects.
    pub fn new(operands: Operands<'p>, relation: Relation, cx: &Context) -> Option<Prover<'p>> {
        let (left, right) = (operands[0].subject()?, operands[1].subject()?);
        Some(Prover {
            subjects: [left, right],
            relation,
            ways: Arguments::all(left, cx.values).into_iter().rev().collect(),
            // A handler runs as its thread, and yet beside it, which the guesses do not allow for.
            speculation: left.program.asks.is_empty().then(Box::default),
            restarts: 0,
            // Past the rations, the requests that a specification leaves over would pile up without end.
            uses_rations: right.program.asks.is_empty() || right.program.root().atomic,
            may_pause: false,
            met: Default::default(),
        })
    }

    /// With fresh values, a proof includes that the specification reaches no error.
    ///
    /// After a pause, the next call starts the search again with all that has been learnt.
    pub fn prove(&mut self, may_pause: bool, cx: &mut Context) -> Searched<Attempt> {
        self.may_pause = may_pause && self.subjects[0].scripts.iter().any(|script| script.length() > 1);
        while let Some(arguments) = self.ways.last().cloned() {
            let outcome = self.attempt(&arguments, cx);
            Arguments::end(cx.values);
            match (outcome?, &arguments) {
                (Outcome::Holds { is_simulation }, _) => {
                    let (states, fresh) = (cx.meter.peak.states, arguments.fresh().cloned());
                    return Ok(Attempt::Proved(Proof { is_simulation, states, fresh }));
                }
                (Outcome::Paused, _) => return Ok(Attempt::Paused),
                (Outcome::NeedsExactCalls, _) if self.uses_rations => self.uses_rations = false,
                (Outcome::Fault | Outcome::NeedsExactCalls, _) | (Outcome::OutOfRoom, Arguments::Fresh(_)) => {
                    self.ways.pop();
                }
                (Outcome::Refuted | Outcome::OutOfRoom, _) => break,
            }
        }
        Ok(Attempt::Unproved)
    }

    fn attempt(&mut self, arguments: &Arguments, cx: &mut Context) -> Searched<Outcome> {
        let (subjects, fresh) = (self.subjects.map(|it| arguments.begin(it, cx.values)), arguments.fresh_in_a_call());
        loop {
            let searched = self.search(&subjects, fresh, cx);
            if self.speculation.as_ref().is_some_and(|speculation| speculation.is_outdated) {
                self.restarts += 1;
                self.speculation.take_if(|_| self.restarts > MOST_RESTARTS);
                continue;
            }
            return Ok(match searched {
                Ok(outcome) => outcome,
                Err(stop) if stop.is_failed_shortcut() => Outcome::NeedsExactCalls,
                Err(Stop::Fault(..)) => Outcome::Fault,
                Err(Stop::Exhausted(Exhausted::Time)) => return Err(Exhausted::Time.into()),
                Err(Stop::Exhausted(_)) => Outcome::OutOfRoom,
            });
        }
    }

    fn search(&mut self, exact: &[Subject; 2], fresh: usize, cx: &mut Context) -> Searched<Outcome> {
        let split = Rations::split(&exact[0]).zip(Rations::split(&exact[1])).filter(|_| self.uses_rations);
        let (rations, [left, right]) = match split {
            Some(((rations, left), (_, right))) => (Some(rations), [left, right]),
            None => (None, exact.clone()),
        };
        let [of_left, of_right] = reduced([&left, &right], fresh, cx);
        let (has_owners, may_hide_spins) = (of_left.groups.is_empty(), self.relation != Relation::Progressive);
        self.speculation.iter_mut().for_each(|speculation| speculation.restart(has_owners, may_hide_spins));
        let (mut machine, mut right) = (Machine::new(&left, &of_left, cx)?, Machine::new(&right, &of_right, cx)?);
        let (met, guesses) = (machine.met.clone(), std::rc::Rc::new(std::cell::RefCell::new(self.speculation.take())));
        machine.speculation = Some(guesses.clone());
        let proof = match rations {
            Some(rations) => self.decide(&mut Rationed::new(machine, rations), &mut right, true, cx),
            None => self.decide(&mut machine, &mut right, false, cx),
        };
        (self.speculation, self.met[0]) = (guesses.take(), met.get());
        if fresh > 0 && matches!(proof, Ok(Outcome::Holds { .. })) {
            let mut alone = Machine::new(&exact[1], &reduced([&exact[1]; 2], fresh, cx)[0], cx)?;
            if let Exploration::Faulty { fault, .. } = reach::explore(&mut alone, cx)? {
                return Err(fault);
            }
            self.met[1] = alone.met.get();
        }
        proof
    }

    fn decide(
        &self,
        left: &mut dyn Lts,
        right: &mut Machine,
        is_rationed: bool,
        cx: &mut Context,
    ) -> Searched<Outcome> {
        let (is_atomic, left_states) = (right.subject().program.root().atomic, Cell::new(0));
        let mut left = Counted { system: left, states: &left_states };
        let mut right = Bounded { system: right, left_states: is_rationed.then_some(&left_states) };
        let sides = &mut Sides { left: &mut left, right: &mut right };
        let (start, is_progressive) = (sides.initial(), self.relation == Relation::Progressive);
        if !is_progressive {
            let mut greedy = Greedy::new(sides, cx);
            let mut holds = greedy.solve(sides, cx, PAIRS_BEFORE_DIVING)?;
            if holds.is_none()
                && self.relation == Relation::Forward
                && Game::new(cx, false).solve(sides, cx, start, DIVE)? == Some(false)
            {
                return Ok(Outcome::Refuted);
            }
            holds = if holds.is_none() { greedy.solve(sides, cx, u32::MAX)? } else { holds };
            if holds == Some(true) {
                return Ok(SIMULATED);
            }
        }
        if self.relation == Relation::Trace {
            if !is_atomic
                && cx.attempt(CHEAP_SIMULATION_TICKS, |cx| {
                    Game::new(cx, false).solve(sides, cx, start, Patience::ENDLESS)
                })? == Some(Some(true))
            {
                return Ok(SIMULATED);
            }
            let missing = trace::missing_trace(sides, cx, usize::MAX)?;
            return Ok(if missing.is_none() { Outcome::Holds { is_simulation: false } } else { Outcome::Refuted });
        }
        let mut game = Game::new(cx, is_progressive);
        let mut holds = game.solve(sides, cx, start, FIRST_ROUND)?;
        if holds.is_none()
            && probe::smallest_tree(&mut game, sides, cx, start, Renaming::IDENTITY, PAUSE_PROBE_PAIRS)?.is_none()
        {
            if self.may_pause {
                return Ok(Outcome::Paused);
            }
            holds = game.solve(sides, cx, start, Patience::ENDLESS)?;
        }
        Ok(if holds == Some(true) { SIMULATED } else { Outcome::Refuted })
    }
}

fn reduced(subjects: [&Subject; 2], fresh: usize, cx: &Context) -> [Reductions; 2] {
    let operands = subjects.map(|subject| Operand::Object { subject: subject.clone(), fingerprint: 0 });
    let [left, right] = reductions(operands.each_ref(), cx.values.data.len());
    [Reductions { fresh, sorts_servers: true, ..left }, right]
}

/// The left side, with a count of the states that it has given.
struct Counted<'c> {
    system: &'c mut dyn Lts,
    states: &'c Cell<u32>,
}

impl Lts for Counted<'_> {
    fn initial(&self) -> u32 {
        self.system.initial()
    }

    fn successors(&mut self, cx: &mut Context, state: u32, out: &mut Vec<Edge>) -> Searched<()> {
        self.states.set(self.states.get().max(state));
        self.system.successors(cx, state, out)
    }

    fn after(&mut self, cx: &mut Context, states: &[u32], label: Label, out: &mut Vec<u32>) -> Searched<()> {
        self.system.after(cx, states, label, out)
    }
}

/// A specification. Past the rations, one that remembers more than the left side does could go on growing for ever.
struct Bounded<'b> {
    system: &'b mut Machine,
    left_states: Option<&'b Cell<u32>>,
}

impl Bounded<'_> {
    fn admit(&self, state: u32) -> Searched<()> {
        const LEAST: u32 = 2_000;
        const FOR_EACH_LEFT_STATE: u32 = 64;
        let is_runaway =
            self.left_states.is_some_and(|left| state.saturating_sub(LEAST) / FOR_EACH_LEFT_STATE > left.get());
        if is_runaway { Err(Stop::shortcut_failed()) } else { Ok(()) }
    }
}

impl Lts for Bounded<'_> {
    fn initial(&self) -> u32 {
        self.system.initial()
    }

    fn successors(&mut self, cx: &mut Context, state: u32, out: &mut Vec<Edge>) -> Searched<()> {
        self.system.successors(cx, state, out)
    }

    fn after(&mut self, cx: &mut Context, states: &[u32], label: Label, out: &mut Vec<u32>) -> Searched<()> {
        states.iter().try_for_each(|state| self.admit(*state))?;
        self.system.after(cx, states, label, out)
    }

    fn first_after(&mut self, cx: &mut Context, state: u32, label: Label) -> Searched<Option<u32>> {
        self.admit(state)?;
        self.system.first_after(cx, state, label)
    }

    fn answers_are_small(&self) -> bool {
        true
    }
}
