//! The adversary's game on a client. Its position is `1.ACTS`: moves, with `-` where the next result of a flip begins,
//! `_` where a loop repeats for ever, and `~` where the engine takes over.

use super::aim::{Aim, scored};
use super::tally::{Act, Line, Tally, read_acts, write_acts};
use super::{Choice, Command, Ending, PlayScreen, Table};
use crate::base::moves::{Move, Side};
use crate::base::question::Query;
use crate::base::words::counted;
use crate::check::players::{OptimalScheduler, Undecided};
use crate::check::report::{Report, Verdict};
use crate::check::run::{Run, Step, StepKind};
use crate::explain::board::Board;
use crate::explain::guide::Guide;
use crate::explain::notation::{self, read_fields, write_fields};
use crate::explain::timeline::Timeline;
use crate::explain::words::deed;
use num_rational::BigRational;
use num_traits::Zero;

const MOST_ACTS: usize = 5_000;

pub(super) struct Adversary {
    optimal: OptimalScheduler,
    aim: Aim,
}

impl Adversary {
    pub fn new(optimal: OptimalScheduler, aim: Aim) -> Adversary {
        Adversary { optimal, aim }
    }

    /// The score of `steps`, if `rest` is what they can still gain.
    fn total(&self, steps: &[Step], rest: &str) -> BigRational {
        self.aim.spent(steps) + rest.parse::<BigRational>().unwrap_or_default()
    }

    /// The best that the run can give which `steps` have led to.
    fn worth(&mut self, run: &Run, steps: &[Step]) -> Result<BigRational, Undecided> {
        self.optimal.value(run).map(|rest| self.total(steps, &rest))
    }

    pub fn show(&mut self, position: &str, command: Option<Command>, report: &Report) -> Result<PlayScreen, Undecided> {
        let read = if position.is_empty() {
            Some(Vec::new())
        } else {
            read_fields(position).and_then(|[acts]| read_acts(acts))
        };
        let mut notice = read.is_none().then(|| notation::UNREADABLE.to_owned());
        let acts = read.unwrap_or_default();
        let mut tally = self.replay(&acts);
        notice = notice.or((tally.acts.len() < acts.len()).then(|| notation::misfit(tally.current.steps.len())));
        match command {
            Some(Command::Restart) => tally = self.replay(&[]),
            Some(Command::Undo) => tally = self.replay(&tally.acts[..tally.acts.len().saturating_sub(1)]),
            Some(Command::Take(step)) => _ = tally.act(Act::Take(step)),
            Some(Command::NextResult) => _ = tally.act(Act::NextResult),
            Some(Command::Spin) => _ = tally.act(Act::Spin),
            Some(Command::Delegate) if self.aim.query != Query::Satisfies => _ = tally.act(Act::Delegate),
            _ => {}
        }
        let frame = self.frame(&tally, command == Some(Command::Hint), report)?;
        Ok(PlayScreen { notice: notice.filter(|_| command.is_none()), ..frame })
    }

    fn replay(&self, acts: &[Act]) -> Tally {
        let mut tally = Tally::new(self.optimal.start());
        acts.iter().take(MOST_ACTS).try_for_each(|act| tally.act(*act));
        tally
    }

    fn frame(&mut self, tally: &Tally, hints: bool, report: &Report) -> Result<PlayScreen, Undecided> {
        let line = &tally.current;
        let mut timeline = Timeline::new(&self.optimal.start(), 0, &line.steps);
        line.spins_from.into_iter().for_each(|from| timeline.repeat_from(from));
        let left =
            Board::new(&self.aim.name, &line.before, &line.steps[line.steps.len().saturating_sub(1)..], &line.run);
        let ended: Vec<&Line> = tally.ended.iter().chain(tally.has_ended().then_some(line)).collect();
        let runs = ended.iter().map(|line| self.aim.describe(line)).collect();
        let mut table = Table { timeline, left, right: None, linearization: None, runs };
        let position = if tally.acts.is_empty() { String::new() } else { write_fields(&[&write_acts(&tally.acts)]) };
        let mut frame = PlayScreen {
            position,
            goal: self.aim.goal(report),
            can_undo: !tally.acts.is_empty(),
            ..PlayScreen::default()
        };
        if tally.is_complete() {
            frame.ending = Some(self.ending(tally, &ended, report)?);
        } else if let Some(next) = tally.waiting.last().filter(|_| tally.has_ended()) {
            frame.prompt =
                format!("This run is over, with {} of a flip to play.", counted(tally.waiting.len(), "more result"));
            let text = format!("Play the run in which {}", next.line().flips());
            frame.choices.push(Choice {
                is_advised: hints,
                ..Choice::new(Command::NextResult, text, "It starts just after the flip.")
            });
            let delegate = Choice::new(
                Command::Delegate,
                "Let the engine play the rest",
                "It makes the best of what you have left it.",
            );
            frame.choices.extend((self.aim.query != Query::Satisfies).then_some(delegate));
        } else {
            let given = if line.flips().is_empty() { String::new() } else { format!("In this run {}. ", line.flips()) };
            frame.prompt = format!("{given}Your move: pick the thread that steps next.");
            let spin = Choice::new(
                Command::Spin,
                "Repeat this loop for ever",
                "The state is one that this run has had before.",
            );
            frame.choices.extend(tally.loop_from.map(|_| spin));
            let advice = if hints { self.advise(&mut frame, line, report)? } else { None };
            table.left.offer(&options(line), advice.as_slice());
        }
        Ok(PlayScreen { table: Some(table), ..frame })
    }

    fn advise(&mut self, frame: &mut PlayScreen, line: &Line, report: &Report) -> Result<Option<Move>, Undecided> {
        let (advice, outlook) = if self.aim.query == Query::Satisfies {
            let guide = Guide::new(&report.evidence, Side::Left);
            match (report.verdict, guide.departure(&line.moves())) {
                (Verdict::Holds, _) => (None, "No scheduler makes the formula false.".to_owned()),
                (_, Some(at)) => {
                    (None, format!("The scheduler that the engine found differs from yours at step {}.", at + 1))
                }
                _ => (guide.next(&line.moves()).first().copied(), "You are on a scheduler that wins.".to_owned()),
            }
        } else {
            let prospects = self.optimal.prospects(&line.run, line.steps.last().map(|step| step.step.thread))?;
            let advice = prospects.iter().find(|prospect| prospect.is_advised).map(|prospect| prospect.step);
            let value = self.worth(&line.run, &line.steps)?;
            let spins = self.aim.query == Query::MinProb && value.is_zero();
            frame.choices.iter_mut().for_each(|spin| spin.is_advised = spins);
            (advice, format!("The best that this run can still give is {value}."))
        };
        let advice = advice.filter(|_| frame.choices.iter().all(|choice| !choice.is_advised));
        let step = advice.and_then(|step| line.run.clone().replay(&[step]).pop());
        frame.hint = Some(step.map_or(outlook.clone(), |step| format!("{outlook} Next, {}.", deed(&(&step).into()))));
        Ok(advice)
    }

    fn ending(&mut self, tally: &Tally, ended: &[&Line], report: &Report) -> Result<Ending, Undecided> {
        if self.aim.query == Query::Satisfies {
            return self.judge_runs(ended, report);
        }
        let (delegated, mut score): (Vec<Line>, _) =
            (tally.waiting.iter().map(|it| it.line()).collect(), BigRational::zero());
        for line in ended.iter().copied().chain(&delegated).filter(|line| line.spins_from.is_none()) {
            score += &line.chance * self.worth(&line.run, &line.steps)?;
        }
        let best = self.optimal.value(&self.optimal.start())?;
        let has_won = score.to_string() == best;
        let mut sentences = vec![if has_won { "No scheduler does better.".to_owned() } else { self.slip(ended)? }];
        sentences.extend(
            tally.is_delegated.then(|| format!("The engine played {} for you.", counted(delegated.len(), "result"))),
        );
        Ok(scored(&score.to_string(), &best, sentences))
    }

    /// The first move after which the optimum was out of reach.
    fn slip(&mut self, ended: &[&Line]) -> Result<String, Undecided> {
        for line in ended {
            let mut run = self.optimal.start();
            let which = if ended.len() > 1 { format!(" of the run in which {}", line.flips()) } else { String::new() };
            for (step, number) in line.steps.iter().zip(1..) {
                let is_taken =
                    |own: Move| own == step.step || step.kind == StepKind::Flip && own.thread == step.step.thread;
                let taken = self.optimal.prospects(&run, None)?.into_iter().find(|prospect| is_taken(prospect.step));
                if let Some(worse) = taken.filter(|prospect| !prospect.is_best) {
                    return Ok(format!(
                        "The move that lost was step {number}{which}, where {}: the best within reach went from {} to {}.",
                        deed(&step.into()),
                        self.worth(&run, &line.steps[..number - 1])?,
                        self.total(&line.steps[..number - 1], &worse.value),
                    ));
                }
                run.replay(&[step.step]);
            }
            if line.spins_from.is_some() && self.optimal.value(&run)? != "0" {
                return Ok(format!("The move that lost was to repeat the loop{which} for ever."));
            }
        }
        Ok(String::new())
    }

    fn judge_runs(&mut self, ended: &[&Line], report: &Report) -> Result<Ending, Undecided> {
        let runs: Vec<_> = ended.iter().map(|line| &line.run).collect();
        let all_finish = runs.iter().all(|run| run.is_finished());
        let has_won = all_finish && !self.optimal.is_satisfied_by(&runs)?;
        let mut sentences = vec![match all_finish {
            true => format!("The formula is {} of your runs.", !has_won),
            false => "A run does not finish, so this scheduler does not count.".to_owned(),
        }];
        let guide = Guide::new(&report.evidence, Side::Left);
        let departure = ended.iter().find_map(|line| guide.departure(&line.moves()).map(|at| (at, &line.steps[at])));
        sentences.extend(match departure {
            _ if has_won => None,
            _ if report.verdict == Verdict::Holds => Some("No move lost: no scheduler makes it false.".to_owned()),
            Some((at, step)) => Some(format!(
                "A scheduler that wins first differs from yours at step {}, where {}.",
                at + 1,
                deed(&step.into())
            )),
            None => None,
        });
        Ok(Ending { has_won, title: if has_won { "You win" } else { "You lose" }.to_owned(), sentences })
    }
}

/// The scheduler picks when a flip happens, and not its result, so a flip is one option.
fn options(line: &Line) -> Vec<Step> {
    let mut options = line.run.options();
    options.retain(|step| step.kind != StepKind::Flip || step.step.choice == 0);
    for flip in options.iter_mut().filter(|step| step.kind == StepKind::Flip) {
        (flip.detail, flip.probability) = ("you play each result in turn".to_owned(), None);
    }
    options
}
