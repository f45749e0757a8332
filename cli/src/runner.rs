//! Runs a model's checks on several threads, within one budget.

use crate::failure::Failure;
use crate::limits::Limits;
use lockstep_engine::base::budget::Exhausted;
use lockstep_engine::{Budget, Checker, Model, Options, Report};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::mpsc;
use std::time::{Duration, Instant};

/// Each check is first tried for this long on the main thread, where it reuses the states of earlier checks.
const FIRST_TURN: Duration = Duration::from_millis(40);

pub struct Runner<'r> {
    pub model: &'r Model,
    pub options: Options,
    pub limits: &'r Limits,
    pub jobs: usize,
    /// Ends all checks early once it gives `true`.
    pub is_cancelled: &'r (dyn Fn() -> bool + Sync),
}

/// Takes each check's position and report, in any order.
type Deliver<'d> = &'d dyn Fn(usize, Report) -> Result<(), Failure>;

impl Runner<'_> {
    pub fn run(&self, mut waiting: Vec<usize>, deliver: Deliver) -> Result<(), Failure> {
        if waiting.len() > 1 {
            // Quick checks then need no thread, and a slow check cannot use up the time of those after it.
            let turn =
                self.limits.timeout.map_or(FIRST_TURN, |timeout| FIRST_TURN.min(timeout / 2 / waiting.len() as u32));
            waiting = self.in_turn(&waiting, Some(turn), deliver)?;
        }
        if waiting.len() > 1 && self.jobs > 1 {
            waiting = self.side_by_side(&waiting, deliver)?;
        }
        self.in_turn(&waiting, None, deliver).map(drop)
    }

    fn check(&self, checker: &mut Checker, index: usize, budget: &Budget, goes_on: impl Fn() -> bool) -> Report {
        let mut watch = self.limits.watcher(&self.model.checks()[index].text);
        checker.run(index, budget, &mut |progress| watch(progress) && goes_on() && !(self.is_cancelled)())
    }

    /// Runs the checks one after another. Returns those that took longer than `turn`.
    fn in_turn(&self, indices: &[usize], turn: Option<Duration>, deliver: Deliver) -> Result<Vec<usize>, Failure> {
        let (mut checker, mut slow) = (Checker::with_options(self.model.clone(), self.options), Vec::new());
        for &index in indices {
            let (started, was_cut) = (Instant::now(), std::cell::Cell::new(false));
            let report = self.check(&mut checker, index, &self.limits.budget, || {
                was_cut.set(turn.is_some_and(|turn| started.elapsed() > turn));
                !was_cut.get()
            });
            // A check that was interrupted while shrinking has a verdict, but perhaps not its smallest witness.
            if was_cut.get() { slow.push(index) } else { deliver(index, report)? }
        }
        Ok(slow)
    }

    /// Runs the checks in parallel. Returns those that needed more than their share of the memory.
    fn side_by_side(&self, indices: &[usize], deliver: Deliver) -> Result<Vec<usize>, Failure> {
        let jobs = self.jobs.min(indices.len());
        let share = Budget { max_bytes: self.limits.budget.max_bytes / jobs as u64, ..self.limits.budget };
        let (next, is_unwanted) = (AtomicUsize::new(0), AtomicBool::new(false));
        let (sender, receiver) = mpsc::channel();
        std::thread::scope(|scope| {
            for sender in vec![sender; jobs] {
                let (next, share, is_unwanted) = (&next, &share, &is_unwanted);
                scope.spawn(move || {
                    let mut checker = Checker::with_options(self.model.clone(), self.options);
                    while let Some(&index) = indices.get(next.fetch_add(1, Ordering::Relaxed)) {
                        let report = self.check(&mut checker, index, share, || !is_unwanted.load(Ordering::Relaxed));
                        let _ = sender.send((index, report));
                    }
                });
            }
            let mut large = Vec::new();
            for (index, report) in receiver {
                if report.exhausted == Some(Exhausted::Memory) && self.limits.has_time() {
                    large.push(index);
                } else {
                    deliver(index, report).inspect_err(|_| is_unwanted.store(true, Ordering::Relaxed))?;
                }
            }
            large.sort_unstable();
            Ok(large)
        })
    }
}
