//! Evaluates a check's formula on finished runs.

use crate::base::diagnostic::Diagnostic;
use crate::base::moves::Side;
use crate::base::question::Query;
use crate::compile::Formula;
use crate::machine::Machine;
use crate::machine::lts::{Context, Searched, Stop};
use crate::machine::value::{Misuse, Value};

/// A condition's truth as 0 or 1, or an expression's value; and as it is printed.
pub(crate) struct Score {
    pub number: i64,
    pub text: String,
}

#[derive(Clone, Copy)]
pub(crate) struct Judge<'f> {
    pub formula: &'f Formula,
    pub query: Query,
}

impl Judge<'_> {
    fn fault(&self, misuse: Misuse) -> Stop {
        Stop::Fault(Side::Left, Box::new(Diagnostic::error(self.formula.span, misuse.0)))
    }

    /// The client's variables in `state`, and the memory that their nodes are in.
    pub fn variables(&self, machine: &Machine, cx: &mut Context, state: u32) -> Searched<(Vec<Value>, Vec<Value>)> {
        let memory = machine.world(state).memory;
        let value = |variable: &crate::machine::code::Declared| {
            let cells = &memory[variable.offset as usize..][..variable.length.unwrap_or(1) as usize];
            variable.value(cells, cx.values).map_err(|misuse| self.fault(misuse))
        };
        let variables = machine.subject().program.root().shared.iter().map(value).collect::<Searched<_>>()?;
        Ok((variables, memory))
    }

    pub fn score(&self, machine: &Machine, cx: &mut Context, state: u32) -> Searched<Score> {
        let (variables, memory) = self.variables(machine, cx, state)?;
        let value = self.formula.evaluate(&variables, &memory, None, cx.values, &mut cx.meter)?;
        let number = match self.query {
            Query::MaxMean | Query::MinMean => cx.values.integer(value, "the expression of a `mean`"),
            _ => cx.values.truth(value).map(i64::from),
        };
        Ok(Score { number: number.map_err(|misuse| self.fault(misuse))?, text: cx.values.print(value) })
    }

    /// A finished state as one of the `runs`.
    pub fn run(&self, machine: &Machine, cx: &mut Context, state: u32) -> Searched<Value> {
        let (variables, _) = self.variables(machine, cx, state)?;
        if variables.iter().any(|value| cx.values.has_node(*value)) {
            return Err(
                self.fault(Misuse::new("`runs` is a set, so it cannot hold a variable whose final value is a node"))
            );
        }
        cx.values.list(&variables).map_err(|misuse| self.fault(misuse))
    }

    pub fn is_satisfied_by(&self, cx: &mut Context, runs: Vec<Value>) -> Searched<bool> {
        let runs = cx.values.set(runs).map_err(|misuse| self.fault(misuse))?;
        let value = self.formula.evaluate(&[runs], &[], None, cx.values, &mut cx.meter)?;
        cx.values.truth(value).map_err(|misuse| self.fault(misuse))
    }
}
