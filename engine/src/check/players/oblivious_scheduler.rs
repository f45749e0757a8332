//! What a perfect oblivious scheduler can still make of a client, after any list of turns.

use super::{SharedTables, Undecided};
use crate::base::budget::{Budget, Watcher};
use crate::check::adversary::{Beliefs, Judge, Optimum};
use crate::check::checker::clients::solve_oblivious;
use crate::compile::{Claim, Model};
use crate::machine::{Machine, Reductions};
use num_rational::BigRational;
use num_traits::One;

pub(crate) struct ObliviousScheduler {
    beliefs: Beliefs,
    optimum: Optimum,
}

/// Where a list of turns has led.
pub(crate) struct Outlook {
    /// The best score of a list that starts so.
    pub best: BigRational,
    /// The threads whose turn would move some run.
    pub threads: Vec<u32>,
    pub advised: Option<u32>,
}

impl ObliviousScheduler {
    pub fn new(
        model: &Model,
        check: usize,
        budget: &Budget,
        watcher: Watcher,
    ) -> Result<ObliviousScheduler, Undecided> {
        let Some(Claim::Client { subject, query, formula }) = model.check(check).map(|check| &check.claim) else {
            return Err(Undecided::misuse("only a check on a client has an adversary"));
        };
        let solved = SharedTables::new(model, budget).search(&[], watcher, |cx| {
            let mut machine = Machine::new(subject, &Reductions::default(), cx)?;
            solve_oblivious(&mut machine, Judge { formula, query: *query }, cx)
        });
        let (beliefs, optimum) = solved?.map_err(|reason| Undecided::misuse(&reason))?;
        Ok(ObliviousScheduler { beliefs, optimum })
    }

    /// The outlook at the start, and after each of `turns` as long as they move some run.
    pub fn outlooks(&self, turns: &[u32]) -> Vec<Outlook> {
        let (process, optimum) = (&self.beliefs.process, &self.optimum);
        let thread_of = |choice: &std::ops::Range<usize>| u32::from(process.edges[choice.start].thread);
        let (mut belief, mut going, mut best) = (Some(0), BigRational::one(), optimum.value(0).clone());
        let mut outlooks = Vec::new();
        loop {
            let choices: Vec<_> = belief.into_iter().flat_map(|belief| process.choices(belief)).collect();
            let advised = belief.and_then(|belief| optimum.choice(process, belief, None)).as_ref().map(thread_of);
            let taken = choices.iter().find(|choice| turns.get(outlooks.len()) == Some(&thread_of(choice))).cloned();
            outlooks.push(Outlook { best: best.clone(), threads: choices.iter().map(thread_of).collect(), advised });
            let (Some(choice), Some(own)) = (taken, belief) else { return outlooks };
            best += &going * (optimum.expectation(process, choice.clone()) - optimum.value(own));
            let unfinished: Vec<_> =
                process.distribution(choice).filter(|(it, _)| !process.is_finished[*it as usize]).collect();
            belief = unfinished.first().map(|(target, _)| *target);
            going *= unfinished.into_iter().map(|(_, chance)| chance).sum::<BigRational>();
        }
    }
}
