//! The game on a check of progress or steps: the user is the scheduler. Its position is `1.MOVES`, and then `!` once
//! the user has given up.

use super::{Command, Ending, PlayScreen, Table};
use crate::base::budget::Watcher;
use crate::base::moves::{Move, Side};
use crate::base::question::Question;
use crate::base::words::counted;
use crate::check::evidence::Evidence;
use crate::check::players::{Starver, Undecided};
use crate::check::progress::Starvation;
use crate::check::report::{Report, Verdict};
use crate::check::run::{Run, Step, StepKind};
use crate::explain::board::Board;
use crate::explain::guide::Guide;
use crate::explain::loops::{self, Loop};
use crate::explain::notation::{self, read_fields, read_moves, write_fields, write_moves};
use crate::explain::starving::Starving;
use crate::explain::timeline::Timeline;
use crate::explain::words::{code, deed};

pub(super) struct StarvingGame {
    starver: Starver,
    question: Question,
    /// The whole execution that the last hint was part of, so that the next hint keeps to it.
    plan: Vec<Move>,
}

/// A game so far.
struct Played {
    moves: Vec<Move>,
    steps: Vec<Step>,
    before: Run,
    run: Run,
}

impl Played {
    /// As many of `moves` as are possible.
    fn new(start: &Run, moves: &[Move]) -> Played {
        let mut played = Played { moves: Vec::new(), steps: Vec::new(), before: start.clone(), run: start.clone() };
        moves.iter().try_for_each(|step| played.take(*step));
        played
    }

    fn take(&mut self, step: Move) -> Option<()> {
        let before = Some(self.run.clone()).filter(|_| self.moves.len() < loops::MOST_STEPS)?;
        self.steps.push(self.run.take(step).ok()?);
        self.moves.push(step);
        self.before = before;
        Some(())
    }

    /// The most hidden steps that one call of `method` has taken.
    fn longest_call(&self, method: &str) -> usize {
        let mut counts = vec![0; self.run.thread_count() as usize];
        let is_of_method =
            |step: &&Step| step.operation.as_ref().is_some_and(|it| it.split('(').next() == Some(method));
        let count = |step: &Step| {
            let count = &mut counts[step.step.thread as usize];
            *count = if matches!(step.kind, StepKind::Call | StepKind::Return) { 0 } else { *count + 1 };
            *count
        };
        self.steps
            .iter()
            .filter(is_of_method)
            .filter(|step| step.kind != StepKind::Handle)
            .map(count)
            .max()
            .unwrap_or(0)
    }
}

fn read(position: &str) -> Option<(Vec<Move>, bool)> {
    let [text] = if position.is_empty() { [""] } else { read_fields(position)? };
    Some((read_moves(text.trim_end_matches('!'))?, text.ends_with('!')))
}

impl StarvingGame {
    pub fn new(starver: Starver, question: Question) -> StarvingGame {
        StarvingGame { starver, question, plan: Vec::new() }
    }

    pub fn show(
        &mut self,
        position: &str,
        command: Option<Command>,
        report: &Report,
        watcher: Watcher,
    ) -> Result<PlayScreen, Undecided> {
        let read = read(position);
        let unreadable = read.is_none().then(|| notation::UNREADABLE.to_owned());
        let (moves, mut has_given_up) = read.unwrap_or_default();
        let mut played = Played::new(&self.starver.start, &moves);
        let notice = unreadable.or((played.moves.len() < moves.len()).then(|| notation::misfit(played.moves.len())));
        match command {
            Some(Command::Restart) => (played, has_given_up) = (Played::new(&self.starver.start, &[]), false),
            Some(Command::Undo) if has_given_up => has_given_up = false,
            Some(Command::Undo) => {
                played = Played::new(&self.starver.start, &played.moves[..played.moves.len().saturating_sub(1)]);
            }
            Some(Command::Take(step)) if !has_given_up => _ = played.take(step),
            Some(Command::GiveUp) => has_given_up = true,
            _ => {}
        }
        let mut screen = self.screen(&played, has_given_up, report);
        if let (Some(Command::Hint), None, Some(table)) = (command, &screen.ending, &mut screen.table) {
            let (hint, advised) = self.hint(&played, report, watcher)?;
            let offers = table.left.threads.iter_mut().flat_map(|thread| &mut thread.offers);
            offers.for_each(|offer| offer.is_advised = Some(offer.step) == advised);
            screen.hint = Some(hint);
        }
        Ok(PlayScreen { notice: notice.filter(|_| command.is_none()), ..screen })
    }

    /// The method and its most steps, if the check gives a number.
    fn record(&self, report: &Report) -> Option<(&str, usize)> {
        let Question::Steps { method, .. } = &self.question else { return None };
        Some((method, report.value.as_deref()?.parse().ok()?))
    }

    fn screen(&self, played: &Played, has_given_up: bool, report: &Report) -> PlayScreen {
        let closed = Loop::at_end(&self.starver.start, &played.moves, self.starver.wanted);
        let (options, record) = (played.run.options(), self.record(report));
        let lost =
            |title: &str| Ending { has_won: false, title: title.to_owned(), sentences: vec![consolation(report)] };
        let ending = match (&closed, record) {
            (_, Some((method, most))) if played.longest_call(method) == most => Some(Ending {
                has_won: true,
                title: "No scheduler does better".to_owned(),
                sentences: vec![format!("A call of {} has taken {}.", code(method), counted(most, "step"))],
            }),
            (Some(closed @ Loop { victim: Ok(victim), .. }), _) => Some(self.win(closed, *victim)),
            _ if has_given_up => Some(lost("You gave up")),
            _ if options.is_empty() => Some(lost("No thread has a step left")),
            _ if played.moves.len() == loops::MOST_STEPS => Some(lost("The game has reached its limit of steps")),
            _ => None,
        };
        let mut timeline = Timeline::new(&self.starver.start, 0, &played.steps);
        let last = &played.steps[played.steps.len().saturating_sub(1)..];
        let mut left = Board::new(self.question.object(), &played.before, last, &played.run);
        match (&ending, &closed) {
            (None, _) => left.offer(&options, &[]),
            (_, Some(Loop { victim: Ok(_), from, .. })) if *from < played.moves.len() => timeline.repeat_from(*from),
            _ => {}
        }
        let (goal, standing) = match record {
            Some((method, most)) => (
                format!("Make one call of {} take {}.", code(method), counted(most, "step")),
                Some(format!("The most so far is {}.", played.longest_call(method))),
            ),
            None => (loops::aim(&self.question), closed.as_ref().map(Loop::sentence)),
        };
        let text = write_moves(&played.moves) + if has_given_up { "!" } else { "" };
        let prompt = standing.into_iter().chain(["Pick the next step.".to_owned()]).collect::<Vec<_>>().join(" ");
        PlayScreen {
            position: if text.is_empty() { String::new() } else { write_fields(&[&text]) },
            goal: format!("You are the scheduler. {goal}"),
            prompt: if ending.is_none() { prompt } else { String::new() },
            can_undo: !text.is_empty(),
            can_give_up: ending.is_none(),
            ending,
            table: Some(Table { timeline, left, right: None, linearization: None, runs: Vec::new() }),
            ..PlayScreen::default()
        }
    }

    fn win(&self, closed: &Loop, victim: u32) -> Ending {
        let starving = Starving::new(closed.state.model(), &closed.state, &closed.round, victim);
        let mut sentences = vec![closed.sentence(), starving.own_part(), starving.others_part()];
        if let Starvation::Against(condition) = self.starver.wanted {
            sentences.extend(starving.conclusion(condition));
        }
        Ending { has_won: true, title: format!("You have starved T{victim}"), sentences }
    }

    fn hint(
        &mut self,
        played: &Played,
        report: &Report,
        watcher: Watcher,
    ) -> Result<(String, Option<Move>), Undecided> {
        let guided = Guide::new(&report.evidence, Side::Left).next(&played.moves).first().copied();
        let planned = self.plan.strip_prefix(&played.moves[..]).and_then(<[_]>::first).copied();
        let next = match (guided.or(planned), &report.evidence) {
            (Some(next), _) => Some(next),
            (None, Evidence::Lasso(_)) => {
                let lasso = self.starver.lasso_from(&played.run, watcher)?;
                self.plan = lasso.map_or(Vec::new(), |lasso| [&played.moves[..], &lasso.way_in, &lasso.round].concat());
                self.plan.get(played.moves.len()).copied()
            }
            _ => None,
        };
        let step = next.and_then(|next| played.run.clone().take(next).ok());
        let hint = match (step, &report.evidence) {
            (Some(step), _) => format!("Try the step in which {}.", deed(&(&step).into())),
            (None, Evidence::Lasso(_)) => "No thread can be starved from here. Undo some steps.".to_owned(),
            (None, Evidence::LongestCall(_)) => {
                "This is not the execution that Why shows. Start again to follow it.".to_owned()
            }
            (None, _) => consolation(report),
        };
        Ok((hint, next))
    }
}

fn consolation(report: &Report) -> String {
    match report.verdict {
        Verdict::Holds => format!("No scheduler can do it: {}.", report.headline),
        _ => "It can be done: start again and take the hints, or look at Why.".to_owned(),
    }
}
