//! The game of an oblivious scheduler: the user writes one list of turns, and all runs follow it side by side.
//!
//! Its position is `1.ACTS`, with a move for each turn, and `~` where the engine takes over.

use super::aim::{Aim, run_in_words, scored};
use super::tally::{Act, Line, read_acts, write_acts};
use super::{Choice, Command, Ending, PlayScreen, Table};
use crate::base::moves::Move;
use crate::base::words::counted;
use crate::check::players::{ObliviousScheduler, Outlook};
use crate::check::report::Report;
use crate::check::run::{Run, StepKind};
use crate::explain::board::{Board, Offer};
use crate::explain::notation::{self, read_fields, write_fields};
use crate::explain::timeline::Timeline;
use crate::explain::words::deed;

const MOST_TURNS: usize = 500;
/// More runs count towards the score, and are not shown.
const MOST_RUNS: usize = 16;

pub(super) struct ObliviousGame {
    pub optimal: ObliviousScheduler,
    pub start: Run,
    pub aim: Aim,
}

/// The runs that `line` becomes in one turn of `thread`.
fn turn(line: Line, thread: u32) -> Vec<Line> {
    let (mut going, mut done) = (vec![line], Vec::new());
    while let Some(line) = going.pop().filter(|_| done.len() <= MOST_RUNS) {
        let options = line.run.options_of(thread);
        for step in options.iter().rev() {
            let mut next = line.clone();
            let goes_on = next.take(step.step).is_some() && (step.action.is_some() || step.kind == StepKind::Flip);
            if goes_on { going.push(next) } else { done.push(next) }
        }
        done.extend(options.is_empty().then_some(line));
    }
    done
}

impl ObliviousGame {
    pub fn show(&self, position: &str, command: Option<Command>, report: &Report) -> PlayScreen {
        let read =
            if position.is_empty() { Some(Vec::new()) } else { read_fields(position).and_then(|[it]| read_acts(it)) };
        let unreadable = read.is_none().then(|| notation::UNREADABLE.to_owned());
        let mut acts = read.unwrap_or_default();
        match command {
            Some(Command::Restart) => acts.clear(),
            Some(Command::Undo) => _ = acts.pop(),
            Some(Command::Take(step)) => acts.push(Act::Take(Move { choice: 0, ..step })),
            Some(Command::Delegate) => acts.push(Act::Delegate),
            _ => {}
        }
        let thread = |act: &Act| if let Act::Take(step) = act { Some(step.thread) } else { None };
        let mut turns: Vec<u32> = acts.iter().map_while(thread).take(MOST_TURNS).collect();
        let outlooks = self.optimal.outlooks(&turns);
        turns.truncate(outlooks.len() - 1);
        let is_delegated = acts.get(turns.len()) == Some(&Act::Delegate);
        let kept = turns.len() + usize::from(is_delegated);
        let misfit = (kept < acts.len()).then(|| notation::misfit(turns.len()));
        let screen = PlayScreen {
            position: if kept == 0 { String::new() } else { write_fields(&[&write_acts(&acts[..kept])]) },
            notice: unreadable.or(misfit).filter(|_| command.is_none()),
            goal: self.aim.goal(report),
            can_undo: kept > 0,
            ..PlayScreen::default()
        };
        self.fill(screen, &turns, &outlooks, is_delegated, command == Some(Command::Hint))
    }

    fn fill(
        &self,
        mut screen: PlayScreen,
        turns: &[u32],
        outlooks: &[Outlook],
        is_delegated: bool,
        hints: bool,
    ) -> PlayScreen {
        let mut lines = vec![Line::new(self.start.clone())];
        for thread in turns {
            lines = lines.into_iter().flat_map(|line| turn(line, *thread)).take(MOST_RUNS + 1).collect();
        }
        let (now, shown) =
            (&outlooks[turns.len()], lines.iter().find(|line| !line.run.is_finished()).unwrap_or(&lines[0]));
        let last = &shown.steps[shown.steps.len().saturating_sub(1)..];
        let mut left = Board::new(&self.aim.name, &shown.before, last, &shown.run);
        if is_delegated || now.threads.is_empty() {
            screen.ending = Some(ending(turns, outlooks, is_delegated));
        } else {
            let list: Vec<String> = turns.iter().map(|thread| format!("T{thread}")).collect();
            let list =
                if list.is_empty() { String::new() } else { format!("Your list so far is {}. ", list.join(", ")) };
            let which = Some(shown.flips())
                .filter(|it| !it.is_empty())
                .map(|it| format!(" The run shown is that in which {it}."));
            screen.prompt =
                format!("{list}Your move: pick the thread that has the next turn.{}", which.unwrap_or_default());
            let detail = "It makes the best of what you have left it.";
            screen.choices.extend(
                screen.can_undo.then(|| Choice::new(Command::Delegate, "Let the engine play the rest", detail)),
            );
            let advised = now.advised.filter(|_| hints);
            screen.hint = advised
                .map(|it| format!("The best that this list can still give is {}. Next, T{it} has a turn.", now.best));
            for thread in &now.threads {
                let offer =
                    offer(shown, &lines, *thread).map(|it| Offer { is_advised: advised == Some(*thread), ..it });
                left.threads[*thread as usize].offers.extend(offer);
            }
        }
        let describe = |line: &Line| match line.steps.last() {
            Some(step) if !line.run.options().is_empty() => {
                Some(run_in_words(line, &format!("the latest step is that {}", deed(&step.into()))))
            }
            last => last.map(|_| self.aim.describe(line)),
        };
        let mut runs: Vec<String> = lines.iter().take(MOST_RUNS).filter_map(describe).collect();
        runs.extend(
            (lines.len() > MOST_RUNS).then(|| "More runs count towards the score, and are not shown.".to_owned()),
        );
        let timeline = Timeline::new(&self.start, 0, &shown.steps);
        PlayScreen { table: Some(Table { timeline, left, right: None, linearization: None, runs }), ..screen }
    }
}

/// A turn, told by its last step in the first run that it moves.
fn offer(shown: &Line, lines: &[Line], thread: u32) -> Option<Offer> {
    let moved = std::iter::once(shown).chain(lines).find(|line| !line.run.options_of(thread).is_empty())?;
    let after = turn(moved.clone(), thread).into_iter().next()?;
    let detail = format!("a turn of {}", counted(after.steps.len() - moved.steps.len(), "step"));
    Some(Offer { step: Move { thread, choice: 0 }, detail, ..after.steps.last()?.into() })
}

fn ending(turns: &[u32], outlooks: &[Outlook], is_delegated: bool) -> Ending {
    let slip = (1..).zip(turns).zip(outlooks.windows(2)).find(|(_, pair)| pair[0].best != pair[1].best);
    let why = slip.map_or("No oblivious scheduler does better.".to_owned(), |((number, thread), pair)| {
        format!(
            "The move that lost was to give turn {number} to T{thread}: the best within reach went from {} to {}.",
            pair[0].best, pair[1].best
        )
    });
    let sentences =
        std::iter::once(why).chain(is_delegated.then(|| "The engine finished the list for you.".to_owned()));
    scored(&outlooks[turns.len()].best.to_string(), &outlooks[0].best.to_string(), sentences.collect())
}
