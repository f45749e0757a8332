//! One execution, stepped by hand. It runs the same interpreter as the checks, and names all that it touches.
//!
//! ```
//! use lockstep_engine::{Model, Side, check::run::Run};
//!
//! let text = "object C { shared n = 0; method inc() { faa(n, 1) } }
//!             workload W { thread { inc() } }
//!             check C refines C under W";
//! let mut run = Run::new(&Model::compile(text, &[]).unwrap(), 0, Side::Left).unwrap();
//! let mut steps = Vec::new();
//! while let Some(next) = run.options().first() {
//!     steps.push(run.take(next.step).unwrap().text);
//! }
//! assert_eq!(steps, ["inc()", "faa(n, 1)", "return OK"]);
//! assert_eq!(run.evaluate("n + 1", None).unwrap().text, "2");
//! ```

mod data;
mod drawn;
mod inspector;
mod program;
mod requests;
mod watch;

pub use data::*;
pub(crate) use inspector::Inspector;
pub(crate) use requests::Request;

use crate::base::diagnostic::{Diagnostic, Span};
use crate::base::moves::{Move, Side};
use crate::compile::{Model, Operand};
use crate::machine::lts::Explicit;
use crate::machine::value::{Call, Value, Values};
use crate::machine::{Subject, World};
use drawn::DrawnRun;
use program::ProgramRun;
use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

/// [`Run::options`] lists no more than this many for one thread.
pub const MOST_OPTIONS: usize = 4096;

/// A state of one side of a check. Clone it to keep a point to come back to.
#[derive(Clone, Debug)]
pub struct Run {
    model: Model,
    values: Rc<RefCell<Values>>,
    state: State,
}

#[derive(Clone, Debug)]
enum State {
    Program(ProgramRun),
    Drawn(DrawnRun),
}

/// Equal for two runs with a common ancestor exactly when the checker takes them to be in the same state.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct StateKey(Vec<u32>);

/// Why [`Run::take`] did not move.
#[derive(Clone, Debug, PartialEq)]
pub enum MoveError {
    /// The state has no such transition.
    NotEnabled,
    /// The step is a run-time error. It is described here, with its [`Step::fault`].
    Fault(Box<Step>),
}

impl Run {
    /// The initial state. Only a check between two systems has a right side. The error is that of the initialization.
    pub fn new(model: &Model, check: usize, side: Side) -> Result<Run, Diagnostic> {
        Run::sharing(model, check, side, Rc::new(RefCell::new(model.values().clone())))
    }

    /// The initial state of a system that is in no model. Its steps have no place in any text.
    pub(crate) fn of_system(system: &Arc<Explicit>) -> Option<Run> {
        let model = Model::compile("", &[]).ok().filter(|_| system.is_consistent())?;
        Some(Run { values: Rc::default(), state: State::Drawn(DrawnRun::new(&model, "", system)), model })
    }

    pub(crate) fn sharing(
        model: &Model,
        check: usize,
        side: Side,
        values: Rc<RefCell<Values>>,
    ) -> Result<Run, Diagnostic> {
        let missing = || Diagnostic::error(Span::default(), "the model has no such check");
        let compiled = model.check(check).ok_or_else(missing)?;
        let state = match compiled.claim.operand(side).ok_or_else(missing)? {
            Operand::Object { subject, .. } => State::Program(ProgramRun::new(&subject, &mut values.borrow_mut())?),
            Operand::Explicit(system) => {
                let name = compiled.info.question.side_name(side).unwrap_or_default();
                State::Drawn(DrawnRun::new(model, &name, &system))
            }
        };
        Ok(Run { model: model.clone(), values, state })
    }

    /// The label of the code at `span`, or else the number of its line.
    pub fn place(&self, span: Span) -> String {
        self.model.place(span)
    }

    /// Whether this runs a drawn system, and not code.
    pub fn is_drawn(&self) -> bool {
        matches!(self.state, State::Drawn(_))
    }

    /// A drawn system has one.
    pub fn thread_count(&self) -> u32 {
        match &self.state {
            State::Program(run) => run.world.threads.len() as u32,
            State::Drawn(_) => 1,
        }
    }

    /// Every enabled transition, thread by thread. Those that are run-time errors have a [`Step::fault`].
    pub fn options(&self) -> Vec<Step> {
        (0..self.thread_count()).flat_map(|thread| self.options_of(thread)).collect()
    }

    /// The enabled transitions of one thread, up to [`MOST_OPTIONS`].
    pub fn options_of(&self, thread: u32) -> Vec<Step> {
        match &self.state {
            State::Program(run) => run.options(&self.model, &mut self.values.borrow_mut(), thread).0,
            State::Drawn(run) => run.options(&self.model).filter(|_| thread == 0).take(MOST_OPTIONS).collect(),
        }
    }

    /// Takes one transition. After an error the state is as it was.
    pub fn take(&mut self, step: Move) -> Result<Step, MoveError> {
        match &mut self.state {
            State::Program(run) => run.take(&self.model, &mut self.values.borrow_mut(), step),
            State::Drawn(run) => run.take(&self.model, step).ok_or(MoveError::NotEnabled),
        }
    }

    /// Takes `moves` as far as they go. A step that fails is the last one described.
    pub fn replay(&mut self, moves: &[Move]) -> Vec<Step> {
        let mut steps = Vec::new();
        for step in moves {
            match self.take(*step) {
                Ok(step) => steps.push(step),
                Err(error) => {
                    steps.extend(if let MoveError::Fault(step) = error { Some(*step) } else { None });
                    break;
                }
            }
        }
        steps
    }

    /// Whether every thread has ended. A drawn system never finishes.
    pub fn is_finished(&self) -> bool {
        matches!(&self.state, State::Program(run) if run.is_finished())
    }

    /// The memory and the threads, as people read them.
    pub fn snapshot(&self) -> Snapshot {
        match &self.state {
            State::Program(run) => run.snapshot(&self.model, &mut self.values.borrow_mut()),
            State::Drawn(run) => Snapshot { drawn_state: Some(run.named_state()), ..Snapshot::default() },
        }
    }

    /// As [`Run::snapshot`], without the variables that their threads will not read again.
    pub(crate) fn live_snapshot(&self) -> Snapshot {
        let mut snapshot = self.snapshot();
        if let State::Program(run) = &self.state {
            let values = self.values.borrow();
            let inspector = Inspector::new(&run.subject, &run.world.memory, &values);
            for (thread, words) in snapshot.threads.iter_mut().zip(&run.world.threads) {
                for (frame, (_, live)) in thread.frames.iter_mut().zip(inspector.frames(words, false)) {
                    frame.variables.retain(|(name, _)| live.iter().any(|(own, _)| own == name));
                }
            }
        }
        snapshot
    }

    /// The code at `span`, on one line.
    pub(crate) fn excerpt(&self, span: Span) -> String {
        program::excerpt(&self.model, span)
    }

    /// A key for telling whether a state has been seen before.
    pub fn key(&self) -> StateKey {
        use crate::base::storage::Word;
        StateKey(match &self.state {
            State::Program(run) => run
                .world
                .identity(&run.subject.program, &mut self.values.borrow_mut())
                .iter()
                .map(|word| word.bits())
                .collect(),
            State::Drawn(run) => vec![run.state],
        })
    }

    /// A watch expression. It sees constants, `shared` variables (those of an instance as `bits[0].value`), and each
    /// thread's variables as `T0.x`; those of `thread` also by their bare names. A drawn system has `state`, a text.
    /// The span of an error is within `expression`.
    pub fn evaluate(&self, expression: &str, thread: Option<u32>) -> Result<Shown, Diagnostic> {
        watch::evaluate(self, expression, thread.map(|thread| thread as usize))
    }

    pub(crate) fn model(&self) -> &Model {
        &self.model
    }

    /// The same state, with tables of its own.
    pub(crate) fn detached(&self) -> Run {
        Run { values: Rc::new(RefCell::new(self.values.borrow().clone())), ..self.clone() }
    }

    /// The calls that an idle thread of a workload may make, in the order of their moves.
    pub(crate) fn calls_of(&self, thread: u32) -> &[Call] {
        self.position()
            .map_or(&[], |(subject, world)| subject.calls(thread as usize, &world.threads[thread as usize]).0)
    }

    /// The method that a thread of a workload is in.
    pub(crate) fn method_of(&self, thread: u32) -> Option<Value> {
        self.position().ok().and_then(|(subject, world)| subject.method(&world.threads[thread as usize]))
    }

    /// Whether the thread is idle, at a place where its workload lets it stop for good.
    pub(crate) fn may_rest(&self, thread: u32) -> bool {
        self.position().is_ok_and(|(subject, world)| subject.may_rest(thread as usize, &world.threads[thread as usize]))
    }

    pub(crate) fn shares_values(&self, values: &Rc<RefCell<Values>>) -> bool {
        Rc::ptr_eq(&self.values, values)
    }

    /// The whole state of a program, or the number of a drawn state.
    pub(crate) fn position(&self) -> Result<(&Subject, &World), u32> {
        match &self.state {
            State::Program(run) => Ok((&run.subject, &run.world)),
            State::Drawn(run) => Err(run.state),
        }
    }
}
