//! Looks for the failure of a large simulation check among the first calls of each thread.
//!
//! A depth-first search can spend long below a failure that needs few calls. A tree that refutes the check with scripts
//! cut short refutes it with the whole scripts too, since the specification only ever follows the calls that are made.

use super::Solver;
use super::relations::{Operands, Refutation};
use super::shortcuts::{Attempt, Prover};
use crate::base::question::Relation;
use crate::base::storage::mix;
use crate::compile::Operand;
use crate::machine::Subject;
use crate::machine::lts::{Context, Searched, Stop};

const MOST_CALLS: u32 = 3;

fn shortened(operand: &Operand, calls: u32) -> Option<Operand> {
    let subject = operand.subject().filter(|subject| subject.scripts.iter().any(|script| script.length() > calls))?;
    let scripts = subject.scripts.iter().map(|script| script.shortened(calls)).collect();
    let fingerprint = mix(operand.fingerprint() ^ u64::from(calls));
    Some(Operand::Object { subject: Subject { scripts, ..subject.clone() }, fingerprint })
}

impl Solver {
    pub(super) fn refute_with_fewer_calls(
        &mut self,
        operands: Operands,
        relation: Relation,
        cx: &mut Context,
    ) -> Searched<Option<Refutation>> {
        for calls in 1..=MOST_CALLS {
            let [Some(left), Some(right)] = operands.map(|operand| shortened(operand, calls)) else { break };
            let Some(mut prover) = Prover::new([&left, &right], relation, cx) else { break };
            if matches!(prover.prove(false, cx)?, Attempt::Proved(_)) {
                continue;
            }
            match self.refutation([&left, &right], relation == Relation::Progressive, cx) {
                Ok(None) => {}
                // The whole search reports it.
                Err(Stop::Fault(..)) => break,
                found => return found,
            }
        }
        Ok(None)
    }
}
