//! One state as it is shown: memory, threads, and the steps on offer, with what has just changed marked.

use super::words::code;
use crate::base::diagnostic::Span;
use crate::base::moves::Move;
use crate::base::words::clipped;
use crate::check::run::{Cell, Run, Shown, Snapshot, Step, StepKind, Thread, ThreadStatus};
use crate::explain::heap;
use serde::{Deserialize, Serialize};

const MOST_CELLS: usize = 64;
const MOST_REGIONS: usize = 32;
const MOST_OFFERS: usize = 256;
const LONGEST_VALUE: usize = 240;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Board {
    pub name: String,
    /// For a drawn system: its state.
    pub state: Option<String>,
    pub shelves: Vec<Shelf>,
    /// How many more shelves there are.
    pub omitted: usize,
    pub heap: Option<Heap>,
    pub threads: Vec<ThreadCard>,
}

/// The `shared` variables of a client, an object or an instance.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Shelf {
    pub title: String,
    pub variables: Vec<Stored>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Stored {
    pub name: String,
    /// Of a long array: the first cells, and those just touched.
    pub slots: Vec<Slot>,
    /// How many more cells it has.
    pub omitted: usize,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Slot {
    /// Its place in an array.
    pub index: Option<usize>,
    pub text: String,
    pub touch: Touch,
}

/// What the last steps did to a cell or a variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Touch {
    None,
    Read,
    Written,
}

/// The nodes, as boxes and arrows.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Heap {
    /// Markup for the page, with the user's text escaped: one picture, and perhaps a second for a narrow place.
    pub svg: String,
    pub text: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ThreadCard {
    pub operation: Option<String>,
    /// Why it cannot move; empty if it can.
    pub hindrance: String,
    /// The line of its next step.
    pub line: Option<u32>,
    /// The label of that step, or else the number of its line.
    pub place: Option<String>,
    pub variables: Vec<Stored>,
    pub offers: Vec<Offer>,
    /// How many more steps it has.
    pub omitted: usize,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Offer {
    pub step: Move,
    pub text: String,
    /// What comes of it.
    pub detail: String,
    pub line: u32,
    /// The label of the step, or else the number of its line.
    pub place: String,
    pub span: Span,
    /// A witness or a hint takes it.
    pub is_advised: bool,
    pub is_faulty: bool,
}

impl From<&Step> for Offer {
    fn from(step: &Step) -> Offer {
        let detail = match (&step.fault, &step.probability) {
            (Some(fault), _) => format!("error: {}", fault.message),
            (_, Some(chance)) => format!("{}, chance {chance}", step.detail),
            _ if step.kind == StepKind::Arrow && step.action.is_none() => format!("hidden, {}", step.detail),
            _ => step.detail.clone(),
        };
        let text = if step.kind == StepKind::Call { format!("call {}", step.text) } else { step.text.clone() };
        Offer {
            step: step.step,
            text: clipped(&text, LONGEST_VALUE),
            detail: clipped(&detail, LONGEST_VALUE),
            line: step.line,
            place: step.place(),
            span: step.span,
            is_advised: false,
            is_faulty: step.fault.is_some(),
        }
    }
}

impl Board {
    /// `run`, which `steps` have just made of `before`. It offers no steps.
    pub(super) fn new(name: &str, before: &Run, steps: &[Step], run: &Run) -> Board {
        let (earlier, now) = (before.snapshot(), run.snapshot());
        let touch = |cell: &Cell| {
            let is_among = |cells: &[Cell]| cells.iter().any(|other| other.address == cell.address);
            match steps.iter().any(|step| is_among(&step.writes)) {
                true => Touch::Written,
                false if steps.iter().any(|step| is_among(&step.reads)) => Touch::Read,
                false => Touch::None,
            }
        };
        let cards = now.threads.iter().zip(&earlier.threads).map(|(thread, earlier)| card(run, thread, earlier));
        let mut threads: Vec<ThreadCard> = cards.collect();
        if run.is_drawn() {
            let hindrance = if run.options().is_empty() { "No arrow leaves this state." } else { "" }.to_owned();
            let (variables, offers) = (Vec::new(), Vec::new());
            threads.push(ThreadCard {
                operation: None,
                hindrance,
                line: None,
                place: None,
                variables,
                offers,
                omitted: 0,
            });
        }
        Board {
            name: name.to_owned(),
            shelves: shelves(&now, &touch),
            omitted: now.regions.len().saturating_sub(MOST_REGIONS),
            heap: heap::pictures(&now, &touch).map(|svg| Heap { svg, text: heap::describe(&now) }),
            state: now.drawn_state.map(|(_, name)| name),
            threads,
        }
    }

    /// Offers `steps`, and advises those among `advised`.
    pub(super) fn offer(&mut self, steps: &[Step], advised: &[Move]) {
        for step in steps {
            let is_advised = advised.contains(&step.step);
            let Some(card) = self.threads.get_mut(step.step.thread as usize) else { continue };
            if card.offers.len() < MOST_OFFERS || is_advised {
                card.offers.push(Offer { is_advised, ..step.into() });
            } else {
                card.omitted += 1;
            }
        }
    }
}

fn shelves(snapshot: &Snapshot, touch: &dyn Fn(&Cell) -> Touch) -> Vec<Shelf> {
    let stored = |variable: &crate::check::run::Variable| {
        let slot = |(index, cell): (usize, &Cell)| Slot {
            index: variable.is_array.then_some(index),
            text: clipped(&cell.value.text, LONGEST_VALUE),
            touch: touch(cell),
        };
        let shown =
            variable.cells.iter().enumerate().filter(|(at, cell)| *at < MOST_CELLS || touch(cell) != Touch::None);
        let slots: Vec<Slot> = shown.take(2 * MOST_CELLS).map(slot).collect();
        Stored { name: variable.name.clone(), omitted: variable.cells.len() - slots.len(), slots }
    };
    let shelf = |region: &crate::check::run::Region| Shelf {
        title: if region.path.is_empty() {
            region.object.clone()
        } else {
            format!("{}: {}", region.path, region.object)
        },
        variables: region.variables.iter().map(stored).collect(),
    };
    snapshot.regions.iter().take(MOST_REGIONS).map(shelf).collect()
}

/// A thread's `local`s, and the variables of the routines that it is in.
pub(crate) fn own_variables(thread: &Thread) -> impl Iterator<Item = &(String, Shown)> {
    const MOST_FRAMES: usize = 4;
    let innermost = thread.frames.iter().skip(thread.frames.len().saturating_sub(MOST_FRAMES));
    thread.locals.iter().chain(innermost.flat_map(|frame| &frame.variables))
}

/// Every cell, node field and thread's variable by its full name, with its value.
pub(super) fn named_values(snapshot: &Snapshot) -> Vec<(String, String)> {
    let shared = snapshot.regions.iter().flat_map(|region| &region.variables).flat_map(|variable| &variable.cells);
    let fields = snapshot.nodes.iter().flat_map(|node| &node.fields).map(|(_, cell)| cell);
    let cells = shared.chain(fields).map(|cell| (cell.name.clone(), cell.value.text.clone()));
    let own = snapshot.threads.iter().enumerate().flat_map(|(number, thread)| {
        own_variables(thread).map(move |(name, value)| (format!("T{number}.{name}"), value.text.clone()))
    });
    cells.chain(own).chain(snapshot.drawn_state.iter().map(|(_, name)| ("state".to_owned(), name.clone()))).collect()
}

fn card(run: &Run, thread: &Thread, earlier: &Thread) -> ThreadCard {
    let stored = |variable: &(String, Shown)| {
        let touch = if own_variables(earlier).any(|old| old == variable) { Touch::None } else { Touch::Written };
        let slot = Slot { index: None, text: clipped(&variable.1.text, LONGEST_VALUE), touch };
        Stored { name: variable.0.clone(), slots: vec![slot], omitted: 0 }
    };
    ThreadCard {
        operation: thread.operation.as_ref().map(|operation| clipped(operation, LONGEST_VALUE)),
        hindrance: match &thread.status {
            ThreadStatus::Ready => String::new(),
            ThreadStatus::Blocked(cause) => format!("Blocked at {}", code(cause)),
            ThreadStatus::Ended => "Finished".to_owned(),
        },
        line: thread.at.map(|(_, line)| line),
        place: thread.at.map(|(span, _)| run.place(span)),
        variables: own_variables(thread).map(stored).collect(),
        offers: Vec::new(),
        omitted: 0,
    }
}
