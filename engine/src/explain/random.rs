//! Random schedules that are the same for the same seed.

use crate::check::run::{Run, Step};
use num_rational::Ratio;

pub(crate) struct Dice(fastrand::Rng);

impl Dice {
    pub fn new(seed: u64) -> Dice {
        Dice(fastrand::Rng::with_seed(seed))
    }

    /// Draws 32 bits on every platform, so that a seed means the same in the browser.
    fn below(&mut self, bound: usize) -> usize {
        self.0.u32(..bound.max(1) as u32) as usize
    }

    /// A step of any thread that has one. A flip's results keep their chances.
    pub fn step(&mut self, run: &Run) -> Option<Step> {
        let mut threads: Vec<u32> = (0..run.thread_count()).collect();
        while !threads.is_empty() {
            let mut options = run.options_of(threads.swap_remove(self.below(threads.len())));
            if options.is_empty() {
                continue;
            }
            let (mut left, even) = (self.0.f64(), 1.0 / options.len() as f64);
            let chance = |step: &Step| {
                let ratio = step.probability.as_ref().and_then(|text| text.parse::<Ratio<u32>>().ok());
                ratio.map_or(even, |ratio| f64::from(*ratio.numer()) / f64::from(*ratio.denom()))
            };
            let picked = options.iter().position(|step| {
                left -= chance(step);
                left < 0.0
            });
            return Some(options.swap_remove(picked.unwrap_or(0)));
        }
        None
    }

    /// Takes random steps until there is none, one fails, `is_last` says so, or there are `most`.
    pub fn walk(&mut self, run: &mut Run, most: usize, is_last: impl Fn(&Step) -> bool) -> Vec<Step> {
        let mut steps = Vec::new();
        while let Some(step) = self.step(run).filter(|_| steps.len() < most) {
            let ends = run.take(step.step).is_err() || is_last(&step);
            steps.push(step);
            if ends {
                break;
            }
        }
        steps
    }
}
