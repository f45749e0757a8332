//! A scheduler that the user writes by playing it: one run after another, until every result of every flip is played.

use crate::base::moves::Move;
use crate::check::run::{Run, StateKey, Step, StepKind};
use crate::explain::notation::{read_moves, write_moves};
use crate::explain::words::{code, listed};
use num_rational::BigRational;
use num_traits::One;
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Act {
    /// For a flip, its first result.
    Take(Move),
    NextResult,
    Spin,
    Delegate,
}

const SIGNS: [(char, Act); 3] = [('-', Act::NextResult), ('_', Act::Spin), ('~', Act::Delegate)];

pub(super) fn write_acts(acts: &[Act]) -> String {
    let written = |act: &Act| match act {
        Act::Take(step) => write_moves(&[*step]),
        _ => SIGNS.iter().filter(|(_, own)| own == act).map(|(sign, _)| sign).collect(),
    };
    acts.iter().map(written).collect()
}

pub(super) fn read_acts(text: &str) -> Option<Vec<Act>> {
    let mut acts = Vec::new();
    for piece in text.split_inclusive(SIGNS.map(|(sign, _)| sign)) {
        let sign = SIGNS.iter().find(|(sign, _)| piece.ends_with(*sign));
        acts.extend(read_moves(&piece[..piece.len() - usize::from(sign.is_some())])?.into_iter().map(Act::Take));
        acts.extend(sign.map(|(_, act)| *act));
    }
    Some(acts)
}

/// One run, as far as it has been played.
#[derive(Clone)]
pub(super) struct Line {
    pub before: Run,
    pub run: Run,
    pub steps: Vec<Step>,
    pub chance: BigRational,
    /// The steps from this one on repeat for ever.
    pub spins_from: Option<usize>,
}

impl Line {
    pub fn new(start: Run) -> Line {
        Line { before: start.clone(), run: start, steps: Vec::new(), chance: BigRational::one(), spins_from: None }
    }

    /// "the flip gives 0"; empty if the run has had none.
    pub fn flips(&self) -> String {
        let flips = self.steps.iter().filter(|step| step.kind == StepKind::Flip);
        let results: Vec<String> = flips.filter_map(|step| step.result.as_deref()).map(code).collect();
        match results.len() {
            0 => String::new(),
            1 => format!("the flip gives {}", results[0]),
            _ => format!("the flips give {}", listed(results, "and")),
        }
    }

    pub fn moves(&self) -> Vec<Move> {
        self.steps.iter().map(|step| step.step).collect()
    }

    pub fn take(&mut self, wanted: Move) -> Option<()> {
        let before = self.run.clone();
        let step = self.run.take(wanted).ok()?;
        if let Some(chance) = step.probability.as_ref().and_then(|chance| chance.parse::<BigRational>().ok()) {
            self.chance *= chance;
        }
        self.before = before;
        self.steps.push(step);
        Some(())
    }
}

/// A result of a flip that is yet to be played.
pub(super) struct Waiting {
    from: std::rc::Rc<Line>,
    result: Move,
}

impl Waiting {
    pub fn line(&self) -> Line {
        let mut line = Line::clone(&self.from);
        line.take(self.result);
        line
    }
}

pub(super) struct Tally {
    pub acts: Vec<Act>,
    pub ended: Vec<Line>,
    pub current: Line,
    /// The next comes last.
    pub waiting: Vec<Waiting>,
    pub is_delegated: bool,
    /// The current run's states since its last flip, each with how many steps led to it.
    recent: FxHashMap<StateKey, usize>,
    /// The steps from this one on have just closed a loop.
    pub loop_from: Option<usize>,
}

impl Tally {
    pub fn new(start: Run) -> Tally {
        let recent = FxHashMap::from_iter([(start.key(), 0)]);
        let current = Line::new(start);
        Tally {
            acts: Vec::new(),
            ended: Vec::new(),
            current,
            waiting: Vec::new(),
            is_delegated: false,
            recent,
            loop_from: None,
        }
    }

    /// Whether the current run is over.
    pub fn has_ended(&self) -> bool {
        self.current.spins_from.is_some() || self.current.run.options().is_empty()
    }

    pub fn is_complete(&self) -> bool {
        self.has_ended() && (self.waiting.is_empty() || self.is_delegated)
    }

    /// `None` if `act` is not possible now.
    pub fn act(&mut self, act: Act) -> Option<()> {
        match (act, self.has_ended()) {
            _ if self.is_delegated => return None,
            (Act::Take(wanted), false) => {
                let options = self.current.run.options_of(wanted.thread);
                let is_flip = options.get(wanted.choice as usize)?.kind == StepKind::Flip;
                let from = is_flip.then(|| std::rc::Rc::new(self.current.clone()));
                self.current.take(Some(wanted).filter(|wanted| !is_flip || wanted.choice == 0)?)?;
                if let Some(from) = from {
                    let others = options[1..]
                        .iter()
                        .filter(|other| other.kind == StepKind::Flip)
                        .rev()
                        .map(|other| Waiting { from: from.clone(), result: other.step });
                    self.waiting.extend(others);
                    self.recent.clear();
                }
            }
            (Act::Spin, false) => self.current.spins_from = Some(self.loop_from?),
            (Act::NextResult, true) => {
                let next = self.waiting.pop()?.line();
                self.ended.push(std::mem::replace(&mut self.current, next));
                self.recent.clear();
            }
            (Act::Delegate, true) if !self.waiting.is_empty() => self.is_delegated = true,
            _ => return None,
        }
        self.loop_from = self.recent.insert(self.current.run.key(), self.current.steps.len());
        self.acts.push(act);
        Some(())
    }
}
