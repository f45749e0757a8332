//! Holds an order that someone proposes against the definition. It also validates the orders that the search finds.

use super::line::Line;
use crate::base::storage::NONE;
use crate::machine::lts::{Context, Searched};
use crate::machine::specification::Specification;
use crate::machine::value::Value;

/// What is wrong with an operation's place.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Misplacement {
    /// It has returned, and is not in the order.
    Missing,
    /// It is there twice, or is no operation of the line.
    Stray,
    /// It stands before this one, which must come first.
    Overtakes(u32),
    /// It gives one of these there; with none, it cannot take effect there.
    Gives(Vec<Value>),
}

/// The first operation that is misplaced. The specification must be atomic.
pub(crate) fn first_misplaced(
    specification: &mut Specification,
    line: &Line,
    is_sequential: bool,
    order: &[u32],
    cx: &mut Context,
) -> Searched<Option<(u32, Misplacement)>> {
    let (mut is_placed, mut states, mut due) = (vec![false; line.operations.len()], vec![Specification::START], 0);
    if let Some(stray) =
        order.iter().find(|one| is_placed.get_mut(**one as usize).is_none_or(|it| std::mem::replace(it, true)))
    {
        return Ok(Some((*stray, Misplacement::Stray)));
    }
    if let Some(missing) = line.returns.iter().find(|one| !is_placed[**one as usize]) {
        return Ok(Some((*missing, Misplacement::Missing)));
    }
    is_placed.fill(false);
    let mut earlier = vec![NONE; line.operations.len()];
    line.threads.iter().flat_map(|own| own.windows(2)).for_each(|pair| earlier[pair[1] as usize] = pair[0]);
    for one in order.iter().copied() {
        is_placed[one as usize] = true;
        due += line.returns[due..].iter().take_while(|other| is_placed[**other as usize]).count();
        let rivals = [earlier[one as usize], line.returns.get(due).copied().unwrap_or(NONE)];
        let is_overtaken =
            |other: &u32| *other != NONE && !is_placed[*other as usize] && line.precedes(*other, one, is_sequential);
        if let Some(other) = rivals.into_iter().find(is_overtaken) {
            return Ok(Some((one, Misplacement::Overtakes(other))));
        }
        let (operation, mut results) = (line.get(one), Vec::new());
        for state in std::mem::take(&mut states) {
            for (target, result) in specification.steps(cx, state, operation.thread, operation.call)? {
                results.extend(result.filter(|result| !results.contains(result)));
                states.extend((operation.result.is_none() || *result == operation.result).then_some(*target));
            }
            cx.meter.tick()?;
        }
        states.sort_unstable();
        states.dedup();
        if states.is_empty() {
            return Ok(Some((one, Misplacement::Gives(results))));
        }
    }
    Ok(None)
}
