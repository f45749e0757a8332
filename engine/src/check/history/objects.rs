//! Sequential consistency of an object: every history of it has an order.
//!
//! Only what each thread sees matters, and not how the threads interleave. So the search pairs each state with the
//! threads' own sequences of actions, and judges each such tuple once.

use super::{Judge, JudgedLine, Judgement, Line};
use crate::base::storage::{Keys, NONE, Slices, Tracked, pack, unpack};
use crate::check::refine::{Taken, path_to};
use crate::machine::history::Deed;
use crate::machine::lts::{Action, Context, Label, Lts, Searched, edges_of};

impl Judge<'_> {
    /// The transitions to a history that has no order, and the judgement on it. `object` must not rename anything.
    pub fn inconsistent_history(
        &mut self,
        object: &mut dyn Lts,
        threads: usize,
        cx: &mut Context,
    ) -> Searched<Option<(Vec<Taken>, Judgement)>> {
        // A thread's sequence is known by the number of its last link: the sequence before, and an action.
        let (mut links, mut views, mut pairs) = (Keys::default(), Slices::<u32>::default(), Keys::default());
        pairs.intern(pack(object.initial(), views.intern(&vec![NONE; threads])));
        // The pair before, with the label and the position of the transition from it.
        let mut arrivals = Tracked::filled(1, (NONE, (0, 0)));
        let (mut next, mut view) = (0, Vec::new());
        while next < pairs.count() {
            let (state, seen) = unpack(pairs.get(next));
            for (edge, position) in edges_of(object, cx, state)?.into_iter().zip(0..) {
                let (label, own) = (cx.labels.get(edge.label), usize::from(edge.thread));
                views.get(seen).clone_into(&mut view);
                for action in label.actions() {
                    view[own] = links.intern(pack(view[own], cx.labels.intern(Label::of(action))));
                }
                let (seen, is_new) = views.insert(&view);
                if !pairs.insert(pack(edge.target, seen)).1 {
                    continue;
                }
                arrivals.push((next, (edge.label, position)));
                cx.meter.stored(pairs.count())?;
                // One more pending call never takes an order away.
                if is_new && label.actions().any(|action| !action.is_call()) {
                    let path = path_to(&arrivals, pairs.count() - 1);
                    if let Some(judgement) = self.judge_path(&path, threads, cx)? {
                        return Ok(Some((transitions(object, &path, cx)?, judgement)));
                    }
                }
            }
            next += 1;
        }
        Ok(None)
    }

    fn judge_path(&mut self, path: &[(u32, u32)], threads: usize, cx: &mut Context) -> Searched<Option<Judgement>> {
        let event = |action: Action| match action {
            Action::Call { thread, call } => Some((thread.into(), Deed::Calls(call))),
            Action::Return { thread, result, .. } => Some((thread.into(), Deed::Returns(Some(result)))),
            Action::Symbol(_) => None,
        };
        let line =
            Line::of_events(path.iter().flat_map(|(label, _)| cx.labels.get(*label).actions()).filter_map(event));
        let Err(explained) = self.order(&line, cx)? else { return Ok(None) };
        let names = (0..threads).map(|thread| format!("T{thread}")).collect();
        self.refute(names, &line, JudgedLine::of(&line, cx.values), explained, cx).map(Some)
    }
}

fn transitions(object: &mut dyn Lts, path: &[(u32, u32)], cx: &mut Context) -> Searched<Vec<Taken>> {
    let mut state = object.initial();
    let take = |(_, position): &(u32, u32)| {
        let taken = Taken::among(&edges_of(object, cx, state)?, *position as usize, cx);
        state = taken.edge.target;
        Ok(taken)
    };
    path.iter().map(take).collect()
}
