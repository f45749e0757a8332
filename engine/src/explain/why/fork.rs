//! A history tree: a common past, and futures that each need something else of it.

use super::needs::{Fork, Needs};
use super::{Case, Clash, Episode, Explanation, FUEL, MOST_DEPTH, MOST_EPISODES, failures, label};
use crate::base::words::counted;
use crate::check::evidence::{HistoryTree, Segment};
use crate::check::run::{Run, Step, StepKind};
use crate::explain::explored::Explored;
use crate::explain::names::Names;
use crate::explain::timeline::Timeline;
use crate::explain::words::{code, instead, listed, sentence};

/// A segment that is yet to be told.
struct Visit<'t> {
    segment: &'t Segment,
    run: Run,
    steps_before: usize,
    episode: Episode,
}

pub(super) fn tell(told: &mut Explanation, case: &Case, start: &Run, tree: &HistoryTree) {
    let segment = |position: &u32| tree.segments.get(*position as usize);
    let nothing = Segment { branch: 0, moves: Vec::new(), cycle_from: None, then: tree.starts.clone() };
    let root = if let [only] = &tree.starts[..] { segment(only).unwrap_or(&nothing) } else { &nothing };
    let (names, mut root) = (Names::of_tree(&tree.branches), root.clone());
    // Where one future is too much by itself, the others play no part.
    while let Some(hopeless) = tell_forks(told, case, start, tree, &names, &root) {
        let cycle_from = hopeless.cycle_from.map(|from| from + root.moves.len() as u32);
        root = Segment { moves: [&root.moves[..], &hopeless.moves].concat(), cycle_from, ..hopeless.clone() };
    }
}

/// Tells `root` and all that follows it; or tells nothing, and gives a future of it that no past allows.
fn tell_forks<'t>(
    told: &mut Explanation,
    case: &Case,
    start: &Run,
    tree: &'t HistoryTree,
    names: &Names,
    root: &Segment,
) -> Option<&'t Segment> {
    let segment = |position: &u32| tree.segments.get(*position as usize);
    let mut specification = case.starts[1].as_ref().map(|run| Explored::new(run, FUEL));
    if root.then.is_empty() {
        tell_line(told, case, start, root, specification);
        return None;
    }
    let episode = Episode { title: "So far".to_owned(), ..Episode::default() };
    let mut waiting = vec![Visit { segment: root, run: start.clone(), steps_before: 0, episode }];
    // The steps from the initial state to the end of the episode that is being told.
    let mut past: Vec<Step> = Vec::new();
    while let Some(Visit { segment: own, mut run, steps_before, mut episode }) = waiting.pop() {
        let before = run.clone();
        past.truncate(steps_before);
        past.extend(run.replay(&own.moves));
        let steps = &past[steps_before..];
        (episode.moves, episode.timeline) = (own.moves.clone(), Timeline::new(&before, steps_before, steps));
        if episode.depth > 0 {
            episode.caption = what_happens(own, &past, steps_before, names);
        }
        own.cycle_from.into_iter().for_each(|from| episode.timeline.repeat_from(from as usize));
        let futures: Vec<&Segment> = own.then.iter().filter_map(segment).collect();
        let room = MOST_EPISODES.saturating_sub(told.episodes.len() + waiting.len() + 1);
        let shown = if episode.depth < MOST_DEPTH { futures.len().min(room) } else { 0 };
        if shown < futures.len() {
            let (all, left_out) = (counted(futures.len(), "future"), futures.len() - shown);
            episode.caption += &format!(" Then {all} are open; the figure leaves out {left_out} of them.");
        }
        let labels: Vec<String> = (0..shown).map(|rank| label(&episode.label, rank)).collect();
        let fork = Fork { case, tree, names, past: &past, run: &run, futures: &futures };
        let needs =
            specification.as_mut().filter(|_| shown > 0).and_then(|explored| fork.needs(explored, episode.depth == 0));
        let needs = needs.unwrap_or_else(|| fork.unknown_needs());
        if episode.depth == 0 {
            if let Some(rank) = needs.hopeless {
                return Some(futures[rank]);
            }
            told.summary = summary(case, &past, names, &needs, futures.len());
            told.clash.clone_from(&needs.clash);
            let refuted = |ranks: &Vec<usize>| listed(ranks.iter().map(|rank| label("", *rank)), "and");
            told.refutations = needs.refutations.iter().map(|(order, by)| (order.clone(), refuted(by))).collect();
        }
        let following = futures.into_iter().zip(labels).zip(needs.morals).enumerate().rev();
        waiting.extend(following.map(|(rank, ((segment, label), (moral, claims)))| {
            let title = if rank == 0 { "Then either" } else { "Or" }.to_owned();
            let episode = Episode { depth: episode.depth + 1, label, title, moral, claims, ..Episode::default() };
            Visit { segment, run: run.clone(), steps_before: past.len(), episode }
        }));
        told.episodes.push(episode);
    }
    None
}

/// The steps of `segment` are those of `path` from `first` on.
fn what_happens(segment: &Segment, path: &[Step], first: usize, names: &Names) -> String {
    if let Some(from) = segment.cycle_from {
        return spin(path.get(first + from as usize..).unwrap_or_default());
    }
    let has_news = |at: &usize| path[*at].kind == StepKind::Return && path[*at].result.as_deref() != Some("OK");
    let mut news: Vec<usize> = (first..path.len()).filter(has_news).collect();
    if news.is_empty() {
        news.extend((first..path.len()).next_back());
    }
    let deeds = listed(news.into_iter().map(|at| names.deed(&path[..=at])), "and");
    sentence(&if segment.then.is_empty() { deeds } else { format!("{deeds}, and the future forks again") })
}

fn spin(cycle: &[Step]) -> String {
    if cycle.iter().all(|step| step.kind == StepKind::Arrow) {
        return "Hidden steps repeat for ever.".to_owned();
    }
    let threads: std::collections::BTreeSet<u32> = cycle.iter().map(|step| step.step.thread).collect();
    let lines: std::collections::BTreeMap<u32, String> = cycle.iter().map(|step| (step.line, step.place())).collect();
    format!(
        "{} can go round the loop on {} {} for ever, and nothing returns.",
        listed(threads.iter().map(|thread| format!("T{thread}")), "and"),
        if lines.len() == 1 { "line" } else { "lines" },
        listed(lines.values().cloned(), "and"),
    )
}

fn summary(case: &Case, past: &[Step], names: &Names, needs: &Needs, futures: usize) -> Vec<String> {
    let [left, right] = case.names().map(code);
    let (these, each) = if futures == 2 { ("both", "both") } else { ("all of these", "them all") };
    let open = format!("{left} keeps {these} futures open");
    let last_return = past.iter().rposition(|step| step.kind == StepKind::Return).filter(|_| case.is_atomic);
    let mut sentences = match (&needs.clash, last_return) {
        (Some(Clash::Settled { returned, .. }), _) => {
            let opening =
                format!("{} has returned, so the order up to it must be settled while {open}.", returned.name);
            return std::iter::once(opening).chain(needs.argument.iter().cloned()).collect();
        }
        (_, Some(last)) if needs.is_about_choice => vec![
            format!(
                "{} has returned, so all that {right} chooses up to it must be settled while {open}.",
                names.in_full(&past[..=last])
            ),
            format!("The futures do not differ in the order, but in what {right} must have chosen."),
        ],
        (_, Some(last)) => {
            vec![format!(
                "{} has returned, so the order up to it must be settled while {open}.",
                names.in_full(&past[..=last])
            )]
        }
        (_, None) => {
            return vec![
                format!("{right} must match the actions so far before it knows what comes next."),
                format!("But {open}, and no state that {right} can be in allows {each}."),
            ];
        }
    };
    sentences.push(match (needs.refutations.len(), needs.linearizations) {
        (0, _) => "Every way to settle it is refuted by one of them.".to_owned(),
        (shown, Some(all)) if shown == all => format!("There are {all} ways to settle it, and a future refutes each."),
        (shown, _) => format!("A future refutes each way to settle it; {shown} of the ways are listed."),
    });
    sentences
}

/// A tree without a fork is a spin, or a trace that the specification lacks.
fn tell_line(told: &mut Explanation, case: &Case, start: &Run, segment: &Segment, specification: Option<Explored>) {
    let [left, right] = case.names().map(code);
    let (steps, episode) = told.tell("The execution", start, &segment.moves);
    if let Some(from) = segment.cycle_from {
        episode.timeline.repeat_from(from as usize);
        episode.caption = spin(steps.get(from as usize..).unwrap_or_default());
        episode.moral = format!("After the same actions, {right} cannot take hidden steps for ever.");
        told.summary.push(format!(
            "A scheduler can keep {left} busy for ever, where {right} cannot go on without a visible action."
        ));
        return;
    }
    let refusal = specification.and_then(|mut explored| first_refusal(&mut explored, &steps));
    let length = refusal.as_ref().map_or(steps.len(), |(position, _)| position + 1);
    episode.moves.truncate(length);
    episode.timeline = Timeline::new(start, 0, &steps[..length]);
    episode.timeline.stress_last_as_wrong();
    if let Some(last) = episode.timeline.events.last() {
        episode.caption = sentence(&Names::of_execution(&steps[..length]).deed(&steps[..length]));
        let known = refusal.map(|(_, allowed)| instead(case.names()[1], last, &allowed));
        episode.moral = known.unwrap_or(format!("{right} cannot perform these actions."));
    }
    told.summary = vec![failures::no_such_trace(case), "So no fork is needed: plain `refines` fails too.".to_owned()];
}

/// The first of `steps` that the specification cannot match, and what its thread could do there instead.
fn first_refusal(specification: &mut Explored, steps: &[Step]) -> Option<(usize, Vec<String>)> {
    let mut states = vec![Explored::START];
    for (position, step) in steps.iter().enumerate() {
        let Some(action) = &step.action else { continue };
        let next = specification.after(&states, action)?;
        if next.is_empty() {
            return Some((position, specification.possible_actions(&states, step.step.thread)?));
        }
        states = next;
    }
    None
}
