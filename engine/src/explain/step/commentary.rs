//! What Step says while it follows a witness: where the future forks, which step leads where, and the conclusion.

use crate::base::moves::Move;
use crate::explain::Explanation;
use crate::explain::why::Episode;
use crate::explain::words::listed;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Commentary {
    /// The steps on offer that lead into futures, each with their names, such as "future A".
    pub signs: Vec<(Move, String)>,
    /// What to say at a fork or at the end of a future, after its title; empty elsewhere.
    pub title: String,
    pub sentences: Vec<String>,
    /// At the end of a future: how many steps lead to the fork that it comes from.
    pub fork: Option<usize>,
}

impl Commentary {
    /// For the state after `taken`. `is_number` says that the evidence reaches a bound, which no one run proves.
    pub(super) fn new(told: &Explanation, taken: &[Move], is_number: bool) -> Commentary {
        let paths: Vec<Vec<Move>> = (0..told.episodes.len()).map(|episode| told.moves_through(episode)).collect();
        let mut commentary = Commentary { signs: signs(told, &paths, taken), ..Commentary::default() };
        let Some(here) = paths.iter().rposition(|path| path == taken) else { return commentary };
        let (episode, futures) = (&told.episodes[here], told.after(Some(here)));
        let is_scheduler = told.outcomes.is_some();
        if !futures.is_empty() {
            let describe = |future: &usize| {
                let Episode { label, title, caption, .. } = &told.episodes[*future];
                if is_scheduler { format!("{label}: {title}.") } else { format!("{label}: {caption}") }
            };
            commentary.title = if is_scheduler { "A flip comes next." } else { "The future forks here." }.to_owned();
            commentary.sentences = futures.iter().map(describe).collect();
            return commentary;
        }
        let is_future = episode.depth > 0;
        commentary.title = match (is_future, episode.timeline.repeats_from) {
            (true, _) => format!("End of future {}.", episode.label),
            (false, Some(_)) => "The loop closes here.".to_owned(),
            (false, None) => "The end.".to_owned(),
        };
        commentary.fork = is_future.then(|| taken.len() - episode.moves.len());
        let conclusion = match (is_scheduler || is_number, is_future) {
            (true, _) => told.summary.first().cloned().unwrap_or_default(),
            (false, true) => format!("No one way to match the past serves every future, so {}.", told.headline),
            (false, false) if told.episodes.len() == 1 => format!("So {}.", told.headline),
            (false, false) => format!("With the other executions, this shows that {}.", told.headline),
        };
        commentary.sentences = vec![episode.caption.clone(), episode.moral.clone(), conclusion];
        commentary.sentences.retain(|sentence| !sentence.is_empty());
        commentary
    }
}

/// Futures may begin alike, so a step may lead into several.
fn signs(told: &Explanation, paths: &[Vec<Move>], taken: &[Move]) -> Vec<(Move, String)> {
    let mut leads: Vec<(Move, Vec<String>)> = Vec::new();
    for (episode, path) in told.episodes.iter().zip(paths) {
        let is_within = episode.depth > 0 && path.starts_with(taken) && path.len() - episode.moves.len() <= taken.len();
        let Some(next) = path.get(taken.len()).filter(|_| is_within) else { continue };
        match leads.iter_mut().find(|(step, _)| step == next) {
            Some((_, labels)) => labels.push(episode.label.clone()),
            None => leads.push((*next, vec![episode.label.clone()])),
        }
    }
    let name =
        |labels: Vec<String>| format!("future{} {}", if labels.len() > 1 { "s" } else { "" }, listed(labels, "and"));
    leads.into_iter().map(|(step, labels)| (step, name(labels))).collect()
}
