//! `linearizes to`: the atomic specification takes each operation's step at the implementation's mark.

use crate::base::moves::Move;
use crate::base::storage::{Keys, NONE, Slices, Tracked, pack, unpack};
use crate::check::evidence::{MarkProblem, WrongMark};
use crate::check::refine::{action_texts, path_to};
use crate::machine::Machine;
use crate::machine::lts::{Action, Context, Edge, HIDDEN, Lts, Searched, Stop, edges_of};

/// How many marks a transition from a state carries.
pub(crate) type Marking<'m> = &'m mut dyn FnMut(&mut Machine, u32, &Edge) -> u8;

/// What is known of the specification: how often each thread's operation has been marked, then the states it may be in.
struct Shadow<'s> {
    system: &'s mut dyn Lts,
    threads: usize,
    known: Slices<u32>,
    asked: Keys,
    answers: Tracked<u32>,
}

pub(crate) fn wrong_mark(
    left: &mut Machine,
    right: &mut dyn Lts,
    cx: &mut Context,
    marking: Marking,
) -> Searched<Option<WrongMark>> {
    let threads = left.subject().scripts.len();
    let mut start = vec![0; threads];
    start.push(right.initial());
    let mut shadow = Shadow {
        system: right,
        threads,
        known: Slices::default(),
        asked: Keys::default(),
        answers: Tracked::default(),
    };
    let (mut pairs, mut arrivals) = (Keys::default(), Tracked::filled(1, (NONE, Move { thread: 0, choice: 0 })));
    pairs.intern(pack(left.initial(), shadow.known.intern(&start)));
    let mut pair = 0;
    while pair < pairs.count() {
        let (state, known) = unpack(pairs.get(pair));
        for edge in edges_of(left, cx, state)? {
            let marks = marking(left, state, &edge).min(2);
            match shadow.follow(cx, known, &edge, marks).map_err(Stop::on_right)? {
                Ok(next) if pairs.insert(pack(edge.target, next)).1 => arrivals.push((pair, edge.as_move())),
                Ok(_) => {}
                Err(problem) => {
                    let moves = path_to(&arrivals, pair).into_iter().chain([edge.as_move()]).collect();
                    return Ok(Some(WrongMark { moves, problem }));
                }
            }
        }
        cx.meter.stored(pairs.count())?;
        pair += 1;
    }
    Ok(None)
}

impl Shadow<'_> {
    fn follow(&mut self, cx: &mut Context, known: u32, edge: &Edge, marks: u8) -> Searched<Result<u32, MarkProblem>> {
        if edge.label == HIDDEN && marks == 0 {
            return Ok(Ok(known));
        }
        // A visible label names its thread already.
        let event = if edge.label == HIDDEN { 1 << 31 | u32::from(edge.thread) << 2 } else { edge.label << 2 };
        let question = pack(known, event | u32::from(marks));
        if let Some(asked) = self.asked.find(question) {
            return Ok(Ok(self.answers[asked as usize]));
        }
        let next = self.step(cx, known, edge, marks)?;
        if let Ok(next) = next {
            self.asked.intern(question);
            self.answers.push(next);
        }
        Ok(next)
    }

    fn step(&mut self, cx: &mut Context, known: u32, edge: &Edge, marks: u8) -> Searched<Result<u32, MarkProblem>> {
        let mut counts = self.known.get(known).to_vec();
        let mut states = counts.split_off(self.threads);
        let count = &mut counts[usize::from(edge.thread)];
        if let Some(action) = cx.labels.action(edge.label) {
            let edges = self.edges_of_thread(cx, &states, edge.thread)?;
            states = targets(&edges, edge.label);
            if matches!(action, Action::Return { .. }) {
                match std::mem::take(count) {
                    0 => return Ok(Err(MarkProblem::Unmarked)),
                    1 if !states.is_empty() => {}
                    1 => return Ok(Err(MarkProblem::WrongResult { allowed: action_texts(&edges, cx) })),
                    _ => return Ok(Err(MarkProblem::MarkedTwice)),
                }
            }
        }
        if marks > 0 && *count == 0 {
            states = targets(&self.edges_of_thread(cx, &states, edge.thread)?, HIDDEN);
            if states.is_empty() {
                return Ok(Err(MarkProblem::Blocked));
            }
        }
        *count = (*count + u32::from(marks)).min(2);
        counts.append(&mut states);
        Ok(Ok(self.known.intern(&counts)))
    }

    fn edges_of_thread(&mut self, cx: &mut Context, states: &[u32], thread: u8) -> Searched<Vec<Edge>> {
        let mut edges = Vec::new();
        for state in states {
            self.system.successors(cx, *state, &mut edges)?;
        }
        edges.retain(|edge| edge.thread == thread);
        Ok(edges)
    }
}

fn targets(edges: &[Edge], label: u32) -> Vec<u32> {
    let mut targets: Vec<u32> = edges.iter().filter(|edge| edge.label == label).map(|edge| edge.target).collect();
    targets.sort_unstable();
    targets.dedup();
    targets
}
