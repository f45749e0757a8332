//! Exact solutions of sparse systems `x = A x + b`, where `A` holds probabilities and every run leaves it.

use super::process::components;
use crate::base::storage::Charge;
use crate::machine::lts::{Context, Searched};
use num_rational::BigRational;
use num_traits::{One, Zero};
use std::collections::{BTreeMap, BTreeSet};

#[derive(Clone, Debug, Default)]
pub(super) struct Equation {
    pub terms: BTreeMap<usize, BigRational>,
    pub constant: BigRational,
}

/// Roughly the bytes that a fraction takes in a table.
pub(super) fn size_of(fraction: &BigRational) -> usize {
    160 + (fraction.numer().bits() + fraction.denom().bits()) as usize / 8
}

/// Accounts for one operation that gave `fraction`.
pub(super) fn meter(cx: &mut Context, fraction: &BigRational) -> Searched<()> {
    let words = size_of(fraction) / 16;
    Ok(cx.meter.work(words * words / 64)?)
}

pub(super) fn solve(mut equations: Vec<Equation>, cx: &mut Context) -> Searched<Vec<BigRational>> {
    let mut bytes = Charge::new(equations.iter().map(|equation| 640 + equation.terms.len() * 160).sum());
    cx.meter.report()?;
    let arrows = equations
        .iter()
        .zip(0..)
        .flat_map(|(equation, row)| equation.terms.keys().map(move |column| (row, *column as u32)));
    let mut solution: Vec<Option<BigRational>> = vec![None; equations.len()];
    for component in components(equations.len(), arrows) {
        let mut rows: Vec<usize> = component.iter().map(|row| row.index()).collect();
        rows.sort_unstable_by(|a, b| b.cmp(a));
        for row in &rows {
            substitute_known(&mut equations[*row], &solution, cx)?;
        }
        eliminate(&mut equations, &rows, &mut bytes, cx)?;
        for row in rows.into_iter().rev() {
            let mut equation = std::mem::take(&mut equations[row]);
            substitute_known(&mut equation, &solution, cx)?;
            bytes.add(size_of(&equation.constant));
            solution[row] = Some(equation.constant);
        }
    }
    Ok(solution.into_iter().map(Option::unwrap_or_default).collect())
}

fn substitute_known(equation: &mut Equation, solution: &[Option<BigRational>], cx: &mut Context) -> Searched<()> {
    for (column, factor) in std::mem::take(&mut equation.terms) {
        match &solution[column] {
            Some(value) => equation.constant += factor * value,
            None => _ = equation.terms.insert(column, factor),
        }
        meter(cx, &equation.constant)?;
    }
    Ok(())
}

/// Afterwards each of `rows` depends only on those after it.
fn eliminate(equations: &mut [Equation], rows: &[usize], bytes: &mut Charge, cx: &mut Context) -> Searched<()> {
    let mut users: BTreeMap<usize, BTreeSet<usize>> = BTreeMap::new();
    for row in rows {
        equations[*row].terms.keys().for_each(|column| _ = users.entry(*column).or_default().insert(*row));
    }
    for &row in rows {
        let mut pivot = std::mem::take(&mut equations[row]);
        pivot.terms.keys().for_each(|column| _ = users.entry(*column).or_default().remove(&row));
        let leaves = pivot.terms.remove(&row).map(|stays| BigRational::one() - stays);
        if let Some(leaves) = leaves.filter(|leaves| !leaves.is_zero()) {
            pivot.terms.values_mut().chain([&mut pivot.constant]).for_each(|factor| *factor /= &leaves);
        }
        for user in users.remove(&row).unwrap_or_default() {
            let equation = &mut equations[user];
            let share = equation.terms.remove(&row).unwrap_or_default();
            equation.constant += &share * &pivot.constant;
            for (column, factor) in &pivot.terms {
                let term = equation.terms.entry(*column).or_default();
                *term += &share * factor;
                if users.entry(*column).or_default().insert(user) {
                    bytes.add(size_of(term));
                }
                meter(cx, term)?;
            }
        }
        equations[row] = pivot;
    }
    Ok(())
}
