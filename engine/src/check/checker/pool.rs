//! The systems that a model's checks have explored, kept for the checks that follow.

use crate::base::moves::Side;
use crate::base::storage::bytes_in_use;
use crate::check::adversary::Process;
use crate::check::refine::Sides;
use crate::compile::Operand;
use crate::machine::lts::{Context, Indexed, Lts, Searched, Stop};
use crate::machine::{Machine, Met, Reductions, Subject, symmetry};
use rustc_hash::FxHashMap;
use std::cell::{Cell, RefCell};
use std::rc::Rc;

/// Explored states are kept only while all tables together are smaller than this.
const MOST_KEPT_BYTES: usize = 96 << 20;

pub(crate) enum System {
    Machine(Box<Machine>),
    Explicit(Indexed),
    Settling(Box<crate::check::refine::Settling>),
}

impl System {
    pub fn lts(&mut self) -> &mut dyn Lts {
        match self {
            System::Machine(machine) => &mut **machine,
            System::Explicit(indexed) => indexed,
            System::Settling(settling) => &mut **settling,
        }
    }

    /// Whether it is an explicit system that has `state`.
    pub fn has_state(&self, state: u32) -> bool {
        matches!(self, System::Explicit(indexed) if indexed.has_state(state))
    }

    pub fn machine(&mut self) -> Option<&mut Machine> {
        if let System::Machine(machine) = self { Some(machine) } else { None }
    }
}

pub(crate) type Shared = Rc<RefCell<System>>;

/// A left and a right system.
#[derive(Clone)]
pub(crate) struct Pair(pub Shared, pub Shared);

impl Pair {
    pub fn with<T>(&self, work: impl FnOnce(&mut Sides) -> T) -> T {
        work(&mut Sides { left: self.0.borrow_mut().lts(), right: self.1.borrow_mut().lts() })
    }
}

#[derive(Default)]
pub(crate) struct Pool {
    machines: FxHashMap<(Side, u64, Reductions, Vec<i64>), Shared>,
    /// By the address of the system, which the model or the caller keeps alive.
    explicit: FxHashMap<(Side, usize), Shared>,
    processes: FxHashMap<u64, Rc<Process>>,
    /// For each object, by its fingerprint. It outlives the machines.
    met: FxHashMap<u64, Rc<Cell<Met>>>,
}

impl Pool {
    /// The operand as a system, whose arguments are data where `cx.values.data` says so.
    pub fn system(
        &mut self,
        side: Side,
        operand: &Operand,
        reductions: &Reductions,
        cx: &mut Context,
    ) -> Searched<Shared> {
        let system = match operand {
            Operand::Object { subject, fingerprint } => self.machine(side, subject, *fingerprint, reductions, cx),
            Operand::Explicit(system) => {
                let key = (side, std::sync::Arc::as_ptr(system) as usize);
                let indexed = || Ok(Rc::new(RefCell::new(System::Explicit(Indexed::new(system, cx)?))));
                get_or_try(&mut self.explicit, key, indexed)
            }
        };
        system.map_err(|stop| if side == Side::Right { stop.on_right() } else { stop })
    }

    pub fn machine(
        &mut self,
        side: Side,
        subject: &Subject,
        fingerprint: u64,
        reductions: &Reductions,
        cx: &mut Context,
    ) -> Searched<Shared> {
        let data = cx.values.data.clone();
        get_or_try(&mut self.machines, (side, fingerprint, reductions.clone(), data.clone()), || {
            let subject =
                if data.is_empty() { subject.clone() } else { symmetry::with_data(subject, &data, cx.values) };
            let mut machine = Box::new(Machine::new(&subject, reductions, cx)?);
            machine.met = self.met.entry(fingerprint).or_default().clone();
            Ok(Rc::new(RefCell::new(System::Machine(machine))))
        })
    }

    pub fn note_met(&mut self, operand: &Operand, met: Met) {
        let known = self.met.entry(operand.fingerprint()).or_default();
        known.set(known.get().max(met));
    }

    /// What the searches so far have met in the operand.
    pub fn met(&self, operand: &Operand) -> Met {
        self.met.get(&operand.fingerprint()).map_or(Met::default(), |met| met.get())
    }

    pub fn pair(&mut self, operands: [&Operand; 2], reductions: [&Reductions; 2], cx: &mut Context) -> Searched<Pair> {
        Ok(Pair(
            self.system(Side::Left, operands[0], reductions[0], cx)?,
            self.system(Side::Right, operands[1], reductions[1], cx)?,
        ))
    }

    pub fn plain_pair(&mut self, operands: [&Operand; 2], cx: &mut Context) -> Searched<Pair> {
        self.pair(operands, [&Reductions::default(); 2], cx)
    }

    /// The whole state space of a client's machine.
    pub fn process(&mut self, machine: &mut Machine, cx: &mut Context) -> Searched<Rc<Process>> {
        get_or_try(&mut self.processes, machine.subject().program.fingerprint, || {
            Process::explore(machine, cx).map(Rc::new)
        })
    }

    /// Forgets the explored states if they take much room. Systems that are in use stay alive.
    pub fn trim(&mut self, cx: &Context) {
        if bytes_in_use() as usize > cx.meter.cache_entries(1, MOST_KEPT_BYTES / 4) * 4 {
            self.machines.clear();
            self.processes.clear();
        }
    }
}

fn get_or_try<K: std::hash::Hash + Eq, V: Clone>(
    map: &mut FxHashMap<K, V>,
    key: K,
    make: impl FnOnce() -> Result<V, Stop>,
) -> Searched<V> {
    if let Some(known) = map.get(&key) {
        return Ok(known.clone());
    }
    let made = make()?;
    map.insert(key, made.clone());
    Ok(made)
}
