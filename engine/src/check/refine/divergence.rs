//! Which states can take hidden steps for ever.

use crate::base::storage::Tracked;
use crate::machine::lts::{Context, Edge, Lts, Searched, edges_of};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Mark {
    Unknown,
    OnPath,
    Diverges,
    Converges,
}

#[derive(Debug, Default)]
pub(crate) struct Divergence {
    marks: Tracked<Mark>,
}

fn hidden_edges(system: &mut dyn Lts, cx: &mut Context, state: u32) -> Searched<Vec<Edge>> {
    let mut edges = edges_of(system, cx, state)?;
    edges.retain(|edge| cx.labels.get(edge.label).is_hidden());
    Ok(edges)
}

impl Divergence {
    pub fn diverges(&mut self, system: &mut dyn Lts, cx: &mut Context, state: u32) -> Searched<bool> {
        let mut path = Tracked::default();
        let diverges = self.search(system, cx, state, &mut path);
        // Each state still on the path leads to what ended the search.
        let mark = if matches!(diverges, Ok(true)) { Mark::Diverges } else { Mark::Unknown };
        path.iter().for_each(|(state, _)| self.marks[*state as usize] = mark);
        diverges
    }

    fn search(
        &mut self,
        system: &mut dyn Lts,
        cx: &mut Context,
        start: u32,
        path: &mut Tracked<(u32, usize)>,
    ) -> Searched<bool> {
        let mut waiting = Tracked::filled(1, start);
        while let Some(state) = waiting.pop() {
            match *self.marks.entry(state, Mark::Unknown) {
                Mark::OnPath | Mark::Diverges => return Ok(true),
                Mark::Converges => {}
                Mark::Unknown => {
                    self.marks[state as usize] = Mark::OnPath;
                    path.push((state, waiting.len()));
                    cx.meter.stored(path.count())?;
                    hidden_edges(system, cx, state)?.iter().for_each(|edge| waiting.push(edge.target));
                }
            }
            while let Some(&(done, _)) = path.last().filter(|(_, below)| *below == waiting.len()) {
                self.marks[done as usize] = Mark::Converges;
                path.pop();
            }
        }
        Ok(false)
    }

    /// Hidden steps from a state that diverges, and the position from which they form a cycle.
    pub fn lasso(&mut self, system: &mut dyn Lts, cx: &mut Context, mut state: u32) -> Searched<(Vec<Edge>, usize)> {
        let (mut steps, mut seen) = (Vec::<Edge>::new(), rustc_hash::FxHashMap::default());
        loop {
            if let Some(start) = seen.insert(state, steps.len()) {
                return Ok((steps, start));
            }
            let mut edges = hidden_edges(system, cx, state)?;
            // Close the cycle if one step can, and otherwise stay with the same thread.
            let last_thread = steps.last().map(|edge| edge.thread);
            edges.sort_by_key(|edge| (!seen.contains_key(&edge.target), Some(edge.thread) != last_thread));
            for edge in edges {
                if self.diverges(system, cx, edge.target)? {
                    steps.push(edge);
                    state = edge.target;
                    break;
                }
            }
        }
    }
}
