//! A run of an object under a workload, or of a client.

use super::{Cell, MOST_OPTIONS, MoveError, Site, Snapshot, StackFrame, Step, StepKind, Thread, ThreadStatus};
use crate::base::budget::{Budget, Meter};
use crate::base::diagnostic::{Diagnostic, Span};
use crate::base::moves::Move;
use crate::check::run::Inspector;
use crate::compile::Model;
use crate::machine::code::{Access, Op};
use crate::machine::lts::Action;
use crate::machine::value::{Call, Value, Values};
use crate::machine::{Before, Effects, Event, Grain, Halt, Mode, Scratch, Subject, World, thread};
use num_rational::Ratio;

const MODE: Mode = Mode { merges: false, keeps_dead: true };
const LONGEST_TEXT: usize = 120;
const MOST_LISTED_WRITES: usize = 32;

/// What the state does not remember about a thread, and people want to see.
#[derive(Clone, Debug, Default)]
struct Notes {
    operation: Option<Call>,
    /// The `return` statement that ran last.
    left_at: Option<Span>,
}

type Visitor<'v> = &'v mut dyn FnMut(Move, Result<Effects, Diagnostic>, &Scratch, &Values) -> bool;

#[derive(Clone, Debug)]
pub(super) struct ProgramRun {
    pub subject: Subject,
    pub world: World,
    notes: Vec<Notes>,
}

/// Runs `work` with no budget but the limit on local work.
pub(super) fn unmetered<T>(work: impl FnOnce(&mut Meter) -> T) -> T {
    work(&mut Meter::new(&Budget { max_bytes: u64::MAX, ..Budget::default() }, &mut |_| true))
}

pub(super) fn diagnostic_of(halt: Halt) -> Diagnostic {
    match halt {
        Halt::Fault(error) => *error,
        Halt::Disabled(span) => Diagnostic::error(span, "this waits for ever"),
        Halt::Exhausted(exhausted) => Diagnostic::error(Span::default(), exhausted.to_string()),
    }
}

/// Source text on one line, cut short if it is long.
pub(super) fn excerpt(model: &Model, span: Span) -> String {
    let words: Vec<&str> = span.text(model.source()).split_whitespace().take(LONGEST_TEXT).collect();
    let text = words.join(" ");
    text.char_indices().nth(LONGEST_TEXT).map_or(text.clone(), |(cut, _)| format!("{}…", &text[..cut]))
}

impl ProgramRun {
    pub fn new(subject: &Subject, values: &mut Values) -> Result<ProgramRun, Diagnostic> {
        let world = unmetered(|meter| World::initial(subject, values, meter, MODE)).map_err(diagnostic_of)?;
        Ok(ProgramRun { subject: subject.clone(), notes: vec![Notes::default(); world.threads.len()], world })
    }

    fn has_ended(&self, thread: usize) -> bool {
        let words = &self.world.threads[thread];
        thread::is_idle(words) && self.subject.calls(thread, words).0.is_empty()
    }

    pub fn is_finished(&self) -> bool {
        (0..self.world.threads.len()).all(|thread| self.has_ended(thread))
    }

    /// The thread that a weak scheduler must move if it can, because it has just flipped.
    fn held_thread(&self) -> Option<u32> {
        (0..)
            .zip(&self.world.threads)
            .find(|(_, words)| thread::has_flag(words, thread::HAS_FLIPPED))
            .map(|(held, _)| held)
    }

    fn can_move(&self, values: &mut Values, thread: u32) -> bool {
        let mut can_move = false;
        self.outcomes(values, thread, &mut |_, _, _, _| std::mem::replace(&mut can_move, true));
        can_move
    }

    /// Shows `visit` each enabled outcome of the thread until it gives `false`. Gives the last code that was disabled.
    fn outcomes(&self, values: &mut Values, thread: u32, visit: Visitor) -> Option<Span> {
        let words = self.world.threads.get(thread as usize)?;
        if self.held_thread().is_some_and(|held| held != thread && self.can_move(values, held)) {
            return None;
        }
        let grain = Grain { mode: MODE, ..Grain::default() };
        let before =
            Before { subject: &self.subject, grain, thread: thread as usize, memory: &self.world.memory, words };
        let (mut scratch, mut choice, mut disabled) = (Scratch::default(), 0, None);
        scratch.log = Some(Vec::new());
        while let Some(outcome) = unmetered(|meter| scratch.next(before, values, meter)) {
            if let Err(Halt::Disabled(span)) = outcome {
                disabled = Some(span);
                continue;
            }
            let is_fault = outcome.is_err();
            // Once the limit on local work is passed, every later outcome passes it too.
            if !visit(Move { thread, choice }, outcome.map_err(diagnostic_of), &scratch, values)
                || is_fault && scratch.is_spent()
            {
                break;
            }
            choice += 1;
        }
        disabled
    }

    /// The thread's enabled transitions, and the code that blocks it if there are none.
    pub fn options(&self, model: &Model, values: &mut Values, thread: u32) -> (Vec<Step>, Option<Span>) {
        let mut steps = Vec::new();
        let disabled = self.outcomes(values, thread, &mut |step, outcome, after, values| {
            steps.push(self.describe(model, values, step, outcome, after));
            steps.len() < MOST_OPTIONS
        });
        let blocked = disabled.filter(|_| steps.is_empty());
        (steps, blocked)
    }

    pub fn take(&mut self, model: &Model, values: &mut Values, wanted: Move) -> Result<Step, MoveError> {
        let mut found = None;
        self.outcomes(values, wanted.thread, &mut |step, outcome, after, values| {
            if step == wanted {
                let left_at = after
                    .log
                    .iter()
                    .flatten()
                    .rev()
                    .find_map(|event| if let Event::Left(pc) = event { Some(*pc) } else { None });
                let state =
                    outcome.clone().ok().map(|effects| (effects, after.memory.clone(), after.words.clone(), left_at));
                found = Some((self.describe(model, values, step, outcome, after), state));
            }
            found.is_none()
        });
        let (step, state) = found.ok_or(MoveError::NotEnabled)?;
        let Some((effects, memory, words, left_at)) = state else { return Err(MoveError::Fault(Box::new(step))) };
        let (thread, program) = (wanted.thread as usize, &self.subject.program);
        self.world.threads.iter_mut().for_each(|other| thread::set_flag(other, thread::HAS_FLIPPED, false));
        (self.world.memory, self.world.threads[thread]) = (memory, words);
        let notes = &mut self.notes[thread];
        notes.operation = effects.call.or(notes.operation).filter(|_| effects.returned.is_none());
        notes.left_at = if effects.handles { notes.left_at } else { left_at.map(|pc| program.spans[pc]) };
        if effects.stopped {
            self.world.threads.fill(thread::fresh(program));
            self.notes.fill(Notes::default());
        }
        Ok(step)
    }

    /// Where in the text the thread's next step is; `None` for an idle thread.
    fn next_span(&self, inspector: &Inspector, thread: usize) -> Option<Span> {
        match inspector.next_op(&self.world.threads[thread]) {
            (Op::Idle, _) => None,
            (Op::Respond { .. }, _) if self.notes[thread].left_at.is_some() => self.notes[thread].left_at,
            (_, pc) => Some(self.subject.program.spans[pc]),
        }
    }

    fn describe(
        &self,
        model: &Model,
        values: &Values,
        step: Move,
        outcome: Result<Effects, Diagnostic>,
        after: &Scratch,
    ) -> Step {
        let (thread, program) = (step.thread as usize, &self.subject.program);
        let (inspector, words) = (Inspector::new(&self.subject, &after.memory, values), &self.world.threads[thread]);
        let (effects, op) = (after.effects, inspector.next_op(words).0);
        let operation = effects.call.or(self.notes[thread].operation).map(|call| values.print_call(call));
        let entry =
            effects.call.and_then(|call| program.entry(call.method)).map(|entry| program.spans[entry.start as usize]);
        let handled = after.log.iter().flatten().find_map(|event| match *event {
            Event::Handled { batch, server } => {
                Some((&program.routines[program.asks[batch.ask].routine as usize], batch, server))
            }
            _ => None,
        });
        let handler = handled.map(|(routine, ..)| routine.name_span);
        let span = handler.or_else(|| self.next_span(&inspector, thread)).or(entry).unwrap_or_default();
        let mut seen = Seen::of(after.log.as_deref().unwrap_or_default(), &inspector);
        let code = excerpt(model, span);
        let request = handled
            .map(|(_, batch, server)| format!("server {server} handles T{thread}'s {}", batch.call(program, values)));
        let (kind, text) = match op {
            _ if request.is_some() => (StepKind::Handle, request.unwrap_or_default()),
            Op::Gather => (StepKind::Gather, code),
            Op::Idle | Op::Invoke { .. } => (StepKind::Call, operation.clone().unwrap_or(code)),
            Op::Respond { .. } => {
                seen.result = words.last().map(|result| inspector.text(*result));
                (StepKind::Return, format!("return {}", seen.result.as_deref().unwrap_or_default()))
            }
            Op::Access { access: Access::Read, .. } => (StepKind::Read, format!("read {code}")),
            Op::Access { access: Access::Write, .. } => (StepKind::Write, code),
            Op::Access { .. } => (StepKind::Primitive, code),
            Op::Choose => (StepKind::Choose, code),
            Op::Flip => (StepKind::Flip, code),
            Op::Stop => (StepKind::Stop, code),
            _ if ["await", "assume"]
                .iter()
                .any(|word| code.split(|c: char| !c.is_alphanumeric() && c != '_').next() == Some(word)) =>
            {
                (StepKind::Await, code)
            }
            _ if code.starts_with("atomic") && code.contains('{') => (StepKind::Atomic, code),
            _ => (StepKind::Atomic, format!("{code} takes effect")),
        };
        let thread_number = step.thread as u8;
        let call = effects.call.map(|call| Action::Call { thread: thread_number, call });
        let action =
            call.or(effects.returned.map(|(method, result)| Action::Return { thread: thread_number, method, result }));
        let flipped = words.last().map_or(0, |source| values.elements(*source).len() as u32);
        Step {
            step,
            kind,
            text,
            detail: seen.detail(kind),
            action: action.map(|action| action.text(values)),
            operation,
            result: seen.result,
            probability: (effects.weight > 0).then(|| Ratio::new(effects.weight, flipped.max(1)).to_string()),
            span,
            line: model.line(span),
            label: model.label(span).map(str::to_owned),
            reads: seen.reads,
            writes: seen.writes,
            marks: effects.marks,
            site: if outcome.is_ok() && !effects.stopped {
                Site([inspector.place(words), inspector.place(&after.words)])
            } else {
                Site::default()
            },
            fault: outcome.err(),
        }
    }

    pub fn snapshot(&self, model: &Model, values: &mut Values) -> Snapshot {
        let is_blocked = |thread: u32| {
            let mut is_enabled = false;
            let disabled = self.outcomes(values, thread, &mut |_, _, _, _| std::mem::replace(&mut is_enabled, true));
            disabled.filter(|_| !is_enabled)
        };
        let blocked: Vec<Option<Span>> = (0..self.world.threads.len() as u32).map(is_blocked).collect();
        let inspector = Inspector::new(&self.subject, &self.world.memory, values);
        let shown = |variables: Vec<(String, Value)>| {
            variables.into_iter().map(|(name, value)| (name, inspector.show(value))).collect()
        };
        let thread = |(number, words): (usize, &Vec<Value>)| Thread {
            status: match blocked[number] {
                Some(span) => ThreadStatus::Blocked(excerpt(model, span)),
                None if self.has_ended(number) && !crate::machine::asking::has_requests(words) => ThreadStatus::Ended,
                None => ThreadStatus::Ready,
            },
            operation: self.notes[number].operation.map(|call| values.print_call(call)),
            at: self.next_span(&inspector, number).map(|span| (span, model.line(span))),
            frames: inspector
                .frames(words, true)
                .into_iter()
                .map(|(routine, variables)| StackFrame { routine, variables: shown(variables) })
                .collect(),
            locals: shown(inspector.locals(words)),
        };
        let threads = self.world.threads.iter().enumerate().map(thread).collect();
        Snapshot {
            regions: inspector.regions(),
            nodes: inspector.reachable_nodes(&self.world),
            threads,
            drawn_state: None,
        }
    }
}

/// A step's events, sorted out. Each cell is listed once: with the first value read, and the last one written.
#[derive(Default)]
struct Seen {
    reads: Vec<Cell>,
    writes: Vec<Cell>,
    choices: Vec<String>,
    result: Option<String>,
}

impl Seen {
    fn of(log: &[Event], inspector: &Inspector) -> Seen {
        let (mut seen, mut reads, mut writes) =
            (Seen::default(), std::collections::BTreeMap::new(), std::collections::BTreeMap::new());
        for event in log {
            match *event {
                Event::Read { at, value } => _ = reads.entry(at).or_insert(value),
                Event::Wrote { at, value } => _ = writes.insert(at, value),
                Event::Chose(value) => seen.choices.push(inspector.text(value)),
                Event::Gave(value) => seen.result = Some(inspector.text(value)),
                Event::Left(_) | Event::Handled { .. } => {}
            }
        }
        [seen.reads, seen.writes] =
            [reads, writes].map(|cells| cells.into_iter().map(|(at, value)| inspector.cell(at, value)).collect());
        seen.result = seen.result.take().or(seen.choices.last().cloned());
        seen
    }

    fn detail(&self, kind: StepKind) -> String {
        let result = self.result.as_deref().unwrap_or_default();
        // The step names its server already.
        let name = |cell: &Cell| {
            cell.name
                .split_once("].")
                .filter(|_| kind == StepKind::Handle)
                .map_or(&*cell.name, |(_, own)| own)
                .to_owned()
        };
        let mut parts = match kind {
            StepKind::Read => self.reads.iter().map(|cell| format!("{} is {}", cell.name, cell.value.text)).collect(),
            StepKind::Handle if self.result.is_some() && (self.writes.is_empty() || result != "OK") => {
                vec![format!("replies {result}")]
            }
            StepKind::Primitive | StepKind::Flip | StepKind::Gather if self.result.is_some() => {
                vec![format!("gives {result}")]
            }
            _ if !self.choices.is_empty() => vec![format!("picks {}", self.choices.join(", "))],
            _ => Vec::new(),
        };
        parts.extend(
            self.writes.iter().take(MOST_LISTED_WRITES).map(|cell| format!("{} ← {}", name(cell), cell.value.text)),
        );
        parts.extend(
            self.writes.get(MOST_LISTED_WRITES).map(|_| format!("and {} more", self.writes.len() - MOST_LISTED_WRITES)),
        );
        parts.join("; ")
    }
}
