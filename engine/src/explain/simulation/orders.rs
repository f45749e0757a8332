//! Simulation for a check on the order of operations: what follows the object is the order that is settled.

use super::{Command, MOST_STEPS, Position, SimulationScreen};
use crate::base::budget::Watcher;
use crate::check::players::Undecided;
use crate::explain::board::{Board, Shelf, Slot, Stored, Touch};
use crate::explain::notation;
use crate::explain::settling::{NO_ANSWER, OrderSides, Round};
use crate::explain::timeline::{Stress, Timeline};
use crate::explain::walk::Walk;
use crate::explain::words::{code, deed, sentence};

pub(super) struct Orders {
    pub sides: OrderSides,
    pub exists: bool,
}

impl Orders {
    pub fn show(
        &mut self,
        position: &str,
        command: Option<Command>,
        watcher: Watcher,
    ) -> Result<SimulationScreen, Undecided> {
        let read = Position::read(position);
        let unreadable = read.is_none().then(|| notation::UNREADABLE.to_owned());
        let (mut walk, mut rounds) = (read.unwrap_or_default().walk, Vec::new());
        let misfit = (!self.replay(&mut walk, &mut rounds, watcher)?).then(|| notation::misfit(rounds.len()));
        if let Some(Command::Move(motion)) = command {
            let (here, state) = self.sides.after(&rounds[..walk.taken]);
            walk.apply(motion, state.map(|_| &here));
            self.replay(&mut walk, &mut rounds, watcher)?;
        }
        let screen = self.screen(&rounds, walk.taken, watcher)?;
        let notice = unreadable.or(misfit).filter(|_| command.is_none());
        Ok(SimulationScreen { position: Position { walk, own: None }.write(), notice, ..screen })
    }

    /// Cuts `walk` down to what is possible, and gives whether that keeps all its steps.
    fn replay(&mut self, walk: &mut Walk, rounds: &mut Vec<Round>, watcher: Watcher) -> Result<bool, Undecided> {
        rounds.truncate(rounds.iter().zip(&walk.moves).take_while(|(it, wanted)| it.step.step == **wanted).count());
        for wanted in walk.moves.iter().take(MOST_STEPS).skip(rounds.len()) {
            let Some(mut round) = self.sides.next(rounds, *wanted, watcher)? else { break };
            self.sides.answer_best(&mut round, watcher)?;
            rounds.push(round);
        }
        let fits = rounds.len() == walk.moves.len();
        walk.cut(rounds.len());
        Ok(fits)
    }

    fn screen(&mut self, rounds: &[Round], taken: usize, watcher: Watcher) -> Result<SimulationScreen, Undecided> {
        let (past, earlier) = (&rounds[..taken], taken.saturating_sub(1));
        let (here, state) = self.sides.after(past);
        let is_simulated = state.map_or(Ok(false), |state| self.sides.game.defender_wins(&here, state, watcher))?;
        let (sides, steps): (_, Vec<_>) = (&self.sides, rounds.iter().map(|round| round.step.clone()).collect());
        let mut left = Board::new(&sides.names[0], &sides.after(&past[..earlier]).0, &steps[earlier..taken], &here);
        left.offer(&state.map(|_| here.options()).unwrap_or_default(), &[]);
        let mut timeline = Timeline::around(&steps, taken, |first| sides.after(&rounds[..first]).0);
        let unanswered =
            timeline.events.iter_mut().zip(&rounds[timeline.first..]).filter(|(_, it)| it.chosen.is_none());
        unanswered.for_each(|(event, _)| event.stress = Stress::Wrong);
        let answer = match (past.last(), state) {
            (Some(last), None) => format!("{} {NO_ANSWER}", sentence(&deed(&(&last.step).into()))),
            (Some(last), Some(state)) if sides.game.settled(last.before) != sides.game.settled(state) => {
                format!("The answer is to {}.", sides.phrase(state))
            }
            (Some(_), _) => "Nothing more is settled.".to_owned(),
            (None, _) => "Nothing is settled yet.".to_owned(),
        };
        let outlook = if self.exists {
            ""
        } else {
            " That cannot always be kept: a pair is red while some schedule can defeat it."
        };
        let slot = |it: &crate::explain::Placed| Slot {
            index: None,
            text: format!("T{} {}", it.thread, it.text),
            touch: Touch::None,
        };
        let slots = sides.linearization(past).operations.iter().map(slot).collect();
        let shelf =
            Shelf { title: String::new(), variables: vec![Stored { name: "settled".to_owned(), slots, omitted: 0 }] };
        Ok(SimulationScreen {
            position: String::new(),
            notice: None,
            summary: format!(
                "Step {}, and its linearization settles as little as it can. {}{outlook}",
                code(&sides.names[0]),
                sides.demand
            ),
            taken,
            length: steps.len(),
            timeline,
            left,
            right: Board { name: sides.names[1].clone(), shelves: vec![shelf], ..Board::default() },
            is_simulated,
            answer,
            linearization: None,
            points: None,
            effect_lines: Vec::new(),
            graphs: None,
        })
    }
}
