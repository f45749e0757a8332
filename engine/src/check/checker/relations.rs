//! Checks between two systems.

use super::pool::Pair;
use super::shortcuts::{Attempt, Proof, Prover};
use super::witnesses::polish;
use super::{Finding, Solver};
use crate::base::moves::Side;
use crate::base::question::Relation;
use crate::check::evidence::Evidence;
use crate::check::refine::reach::{self, Exploration};
use crate::check::refine::{Game, Patience, Tree, backward, marks, probe, trace};
use crate::check::report::Verdict;
use crate::check::validate;
use crate::compile::Operand;
use crate::machine::lts::{Context, Renaming, Searched, Stop};
use crate::machine::{Reductions, symmetry};

/// A game that has gone on for this long pauses, to look for a short refutation that the depth-first order would miss.
pub(super) const FIRST_ROUND: Patience = Patience { pairs: 400_000, depth: 4_000 };
pub(super) const PAUSE_PROBE_PAIRS: u32 = 40_000;
pub(crate) const WITNESS_PROBE_PAIRS: u32 = 200_000;
/// How long a trace check of objects tries for a simulation first, where the specification is not atomic.
pub(super) const CHEAP_SIMULATION_TICKS: u64 = 500_000;
/// How long the specification is explored only to choose the words of a failure.
const WORDING_TICKS: u64 = 2_000_000;
/// For each transition of two explicit systems, how long each way to decide trace inclusion is tried before the last.
const TICKS_PER_TRANSITION: u64 = 16;
/// About how much longer a search takes when returns are steps of their own.
const UNFUSED_COST: u64 = 8;

/// A simulation check that the shortcuts have not proved with this many pairs is tried with fewer calls.
const LARGE_SEARCH: u64 = 100_000;

pub(super) type Operands<'o> = [&'o Operand; 2];
/// A history tree, and the ticks that it took to know that no simulation exists.
pub(super) type Refutation = (Tree, u64);

/// What is known before the ordinary search.
#[derive(Default)]
struct Early {
    proof: Option<Proof>,
    refutation: Option<Refutation>,
}

/// How the implementation and the specification are reduced, when `data` arguments are interchangeable.
pub(crate) fn reductions(operands: Operands, data: usize) -> [Reductions; 2] {
    let (Some(left), Some(right)) = (operands[0].subject(), operands[1].subject()) else { return Default::default() };
    let merging = Reductions { merges: true, ..Reductions::default() };
    let (groups, skips_idle_twins) = (
        symmetry::thread_groups(&[left, right]),
        right.program.root().total.locals == 0 && (right.program.asks.is_empty() || right.program.root().atomic),
    );
    [Reductions { fuses_calls: true, fuses_returns: true, groups, data, skips_idle_twins, ..merging.clone() }, merging]
}

impl Solver {
    pub(super) fn relate(&mut self, operands: Operands, relation: Relation, cx: &mut Context) -> Searched<Finding> {
        let Early { proof, refutation } = self.shortcut(operands, relation, cx)?;
        let mut finding = match relation {
            Relation::Trace if proof.is_some() => Finding::new(Verdict::Holds, Evidence::None),
            _ if proof.is_some() => self.simulation_found(operands, relation == Relation::Progressive, cx)?,
            _ if let Some((tree, searched)) = refutation => self.show_tree(operands, &tree, searched, cx)?,
            Relation::Trace => self.trace(operands, cx)?,
            Relation::Forward | Relation::Progressive => {
                self.simulate(operands, relation == Relation::Progressive, cx)?
            }
            Relation::Backward => self.backward(operands, cx)?,
            Relation::Marks => self.marks(operands, cx)?,
        };
        let specification = operands[1];
        let may_choose = specification.subject().is_some_and(|subject| subject.program.may_choose());
        let fresh = proof.and_then(|proof| proof.fresh).filter(|_| finding.verdict == Verdict::Holds);
        finding.notes.extend(fresh.as_ref().map(|fresh| fresh.sentence(cx.values)));
        let is_deterministic = if fresh.is_some() && !may_choose {
            true
        } else if finding.verdict == Verdict::Holds {
            self.pool.trim(cx);
            self.explore(specification, cx).map_err(Stop::on_right)?
        } else {
            let matters = relation == Relation::Forward && specification.is_atomic();
            matters
                && (!may_choose
                    || matches!(cx.attempt(WORDING_TICKS, |cx| self.explore(specification, cx)), Ok(Some(true))))
        };
        finding.is_sequential = specification.is_atomic() && is_deterministic;
        Ok(finding)
    }

    fn shortcut(&mut self, operands: Operands, relation: Relation, cx: &mut Context) -> Searched<Early> {
        let pair = (operands[0].fingerprint(), operands[1].fingerprint());
        if let (Relation::Trace | Relation::Forward, Some(known)) = (relation, self.proved.get(&pair)) {
            cx.meter.reuse(known.states);
            return Ok(Early { proof: Some(known.clone()), refutation: None });
        }
        let applies = self.options.reduce && !matches!(relation, Relation::Backward | Relation::Marks);
        let Some(mut prover) = applies.then(|| Prover::new(operands, relation, cx)).flatten() else {
            return Ok(Early::default());
        };
        let mut attempt = prover.prove(true, cx)?;
        let is_large = matches!(attempt, Attempt::Paused | Attempt::Unproved if cx.meter.peak.states > LARGE_SEARCH);
        if is_large
            && relation != Relation::Trace
            && let Some(refutation) = self.refute_with_fewer_calls(operands, relation, cx)?
        {
            return Ok(Early { proof: None, refutation: Some(refutation) });
        }
        if matches!(attempt, Attempt::Paused) {
            attempt = prover.prove(false, cx)?;
        }
        let Attempt::Proved(proof) = attempt else { return Ok(Early::default()) };
        operands.into_iter().zip(prover.met).for_each(|(operand, met)| self.pool.note_met(operand, met));
        self.proved.extend(proof.is_simulation.then(|| (pair, proof.clone())));
        Ok(Early { proof: Some(proof), refutation: None })
    }

    pub(super) fn reduced(&self, operands: Operands, cx: &Context) -> [Reductions; 2] {
        if self.options.reduce { reductions(operands, cx.values.data.len()) } else { Default::default() }
    }

    /// Does `work` with interchangeable arguments as data, and again without if the objects tell them apart.
    fn with_data<T>(
        &mut self,
        operand: &Operand,
        cx: &mut Context,
        work: impl Fn(&mut Solver, &mut Context) -> Searched<T>,
    ) -> Searched<T> {
        let subject = operand.subject().filter(|_| self.options.reduce);
        cx.values.data = subject.map_or(Vec::new(), |subject| symmetry::interchangeable_arguments(subject, cx.values));
        let attempt = work(self, cx);
        let had_data = !std::mem::take(&mut cx.values.data).is_empty();
        self.pool.trim(cx);
        if had_data && matches!(attempt, Err(Stop::Fault(..))) { work(self, cx) } else { attempt }
    }

    /// Makes sure that the object reaches no error. Gives whether it is deterministic.
    pub(super) fn explore(&mut self, operand: &Operand, cx: &mut Context) -> Searched<bool> {
        let Operand::Object { fingerprint, .. } = operand else { return Ok(false) };
        if let Some(is_deterministic) = self.sound.get(fingerprint) {
            return Ok(*is_deterministic);
        }
        let is_deterministic = self.with_data(operand, cx, |solver, cx| {
            // Whole operations are needed to judge determinism, so these two stay fused even without reductions.
            let [own, _] = solver.reduced([operand; 2], cx);
            let own = Reductions {
                fuses_calls: own.fuses_calls || operand.is_atomic(),
                fuses_returns: own.fuses_returns || operand.is_atomic(),
                ..own
            };
            match reach::explore(solver.pool.system(Side::Left, operand, &own, cx)?.borrow_mut().lts(), cx)? {
                Exploration::Sound { deterministic } => Ok(deterministic),
                Exploration::Faulty { fault, .. } => Err(fault),
            }
        })?;
        self.sound.insert(*fingerprint, is_deterministic);
        Ok(is_deterministic)
    }

    fn reduced_pair(&mut self, operands: Operands, cx: &mut Context) -> Searched<Pair> {
        self.pool.pair(operands, self.reduced(operands, cx).each_ref(), cx)
    }

    fn trace(&mut self, operands: Operands, cx: &mut Context) -> Searched<Finding> {
        let is_object = operands[0].subject().is_some();
        let Some(mut trace) = self.any_missing_trace(operands, cx)? else {
            return Ok(Finding::new(Verdict::Holds, Evidence::None));
        };
        let (searched, mut is_shortest) = (cx.meter.spent, true);
        // Returning at once can lengthen a trace, so a shorter one may exist without that.
        if is_object && self.options.reduce {
            let length = trace.branches.len();
            let shorter = |cx: &mut Context| self.missing_trace(operands, false, length, cx);
            match polish(cx, searched.saturating_mul(UNFUSED_COST), shorter)? {
                Some(shorter) => trace = shorter.unwrap_or(trace),
                None => is_shortest = false,
            }
        }
        let mut finding = self.show_trace(operands, &trace, searched, cx)?;
        finding.notes.extend((!is_shortest).then(|| "This trace was not shown to be a shortest one.".to_owned()));
        Ok(finding)
    }

    /// A simulation proves inclusion too, and may be small where the sets of right states grow exponentially.
    pub(super) fn any_missing_trace(&mut self, operands: Operands, cx: &mut Context) -> Searched<Option<Tree>> {
        let simulation_ticks = match operands {
            _ if !self.options.reduce => None,
            [Operand::Explicit(left), Operand::Explicit(right)] => {
                let ticks = TICKS_PER_TRANSITION * (left.transitions.len() + right.transitions.len()) as u64;
                if let Some(found) = cx.attempt(ticks, |cx| self.missing_trace(operands, true, usize::MAX, cx))? {
                    return Ok(found);
                }
                Some(ticks.saturating_mul(16))
            }
            [left, right] if let Some(states) = self.simulated.get(&(left.fingerprint(), right.fingerprint())) => {
                cx.meter.reuse(*states);
                return Ok(None);
            }
            [_, right] => (!right.is_atomic()).then_some(CHEAP_SIMULATION_TICKS),
        };
        let play = |solver: &mut Solver, cx: &mut Context| {
            solver
                .reduced_pair(operands, cx)?
                .with(|sides| Game::new(cx, false).solve(sides, cx, sides.initial(), Patience::ENDLESS))
        };
        if let Some(ticks) = simulation_ticks
            && cx.attempt(ticks, |cx| self.with_data(operands[0], cx, play))? == Some(Some(true))
        {
            return Ok(None);
        }
        self.missing_trace(operands, true, usize::MAX, cx)
    }

    pub(super) fn missing_trace(
        &mut self,
        operands: Operands,
        fuses_returns: bool,
        below: usize,
        cx: &mut Context,
    ) -> Searched<Option<Tree>> {
        self.with_data(operands[0], cx, |solver, cx| {
            let [mut left, right] = solver.reduced(operands, cx);
            left.fuses_returns &= fuses_returns;
            let pair = solver.pool.pair(operands, [&left, &right], cx)?;
            let path = pair.with(|sides| trace::missing_trace(sides, cx, below))?;
            Ok(path.map(|path| Tree::of_path(&path, cx)))
        })
    }

    pub(super) fn refutation(
        &mut self,
        operands: Operands,
        progressive: bool,
        cx: &mut Context,
    ) -> Searched<Option<Refutation>> {
        self.with_data(operands[0], cx, |solver, cx| refute(&solver.reduced_pair(operands, cx)?, progressive, cx))
    }

    fn simulate(&mut self, operands: Operands, progressive: bool, cx: &mut Context) -> Searched<Finding> {
        let Some((tree, searched)) = self.refutation(operands, progressive, cx)? else {
            return self.simulation_found(operands, progressive, cx);
        };
        self.show_tree(operands, &tree, searched, cx)
    }

    fn simulation_found(&mut self, operands: Operands, progressive: bool, cx: &mut Context) -> Searched<Finding> {
        self.simulated.insert((operands[0].fingerprint(), operands[1].fingerprint()), cx.meter.peak.states);
        let is_valid = !self.options.validate || self.validate_simulation(operands, progressive, cx)?;
        Ok(Finding::new(Verdict::Holds, Evidence::Simulation).validated(is_valid))
    }

    fn validate_simulation(&mut self, operands: Operands, progressive: bool, cx: &mut Context) -> Searched<bool> {
        self.pool.plain_pair(operands, cx)?.with(|sides| {
            let mut game = Game::new(cx, progressive);
            game.solve(sides, cx, sides.initial(), Patience::ENDLESS)?;
            cx.meter.afford(game.won_pairs().count() * 32)?;
            validate::simulation(sides.left, sides.right, cx, &game.won_pairs().collect(), progressive)
        })
    }

    fn backward(&mut self, operands: Operands, cx: &mut Context) -> Searched<Finding> {
        let validates = self.options.validate;
        self.pool.plain_pair(operands, cx)?.with(|sides| match backward::largest_simulation(sides, cx)? {
            Ok(partners) => {
                let is_valid = !validates
                    || validate::backward_simulation(sides.left, sides.right, cx, &|state| partners.of(state))?;
                Ok(Finding::new(Verdict::Holds, Evidence::None).validated(is_valid))
            }
            Err(executions) => {
                let is_valid = validate::no_partner(sides.left, cx, &executions)?;
                Ok(Finding::new(Verdict::Fails, Evidence::NoPartner { executions }).validated(is_valid))
            }
        })
    }

    fn marks(&mut self, operands: Operands, cx: &mut Context) -> Searched<Finding> {
        let pair = self.pool.plain_pair(operands, cx)?;
        let (mut left, mut right) = (pair.0.borrow_mut(), pair.1.borrow_mut());
        let Some(machine) = left.machine() else { return Ok(Finding::unknown("Only objects have marks.")) };
        let Some(wrong) = marks::wrong_mark(machine, right.lts(), cx, &mut |_, _, edge| edge.marks)? else {
            return Ok(Finding::new(Verdict::Holds, Evidence::None));
        };
        let is_valid = validate::wrong_mark(machine, right.lts(), cx, &wrong)?;
        Ok(Finding::new(Verdict::Fails, Evidence::WrongMark(wrong)).validated(is_valid))
    }
}

pub(super) fn refute(pair: &Pair, progressive: bool, cx: &mut Context) -> Searched<Option<Refutation>> {
    pair.with(|sides| {
        let (mut game, start, back) = (Game::new(cx, progressive), sides.initial(), Renaming::IDENTITY);
        let mut holds = game.solve(sides, cx, start, FIRST_ROUND)?;
        if holds.is_none() {
            if let Some(tree) = probe::smallest_tree(&mut game, sides, cx, start, back, PAUSE_PROBE_PAIRS)? {
                return Ok(Some((tree, cx.meter.spent)));
            }
            holds = game.solve(sides, cx, start, Patience::ENDLESS)?;
        }
        if holds == Some(true) {
            return Ok(None);
        }
        let searched = cx.meter.spent;
        let smallest = |cx: &mut Context| probe::smallest_tree(&mut game, sides, cx, start, back, WITNESS_PROBE_PAIRS);
        let tree = match polish(cx, searched, smallest)?.flatten() {
            Some(smallest) => smallest,
            None => game.refutation(sides, cx, start, back)?,
        };
        Ok(Some((tree, searched)))
    })
}
