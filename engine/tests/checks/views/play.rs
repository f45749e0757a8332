use super::{Case, DAMAGED, RACY, clients, offers, related};
use lockstep_engine::explain::play::{Command, Ending, Game, PlayScreen};
use lockstep_engine::{Budget, Verdict};

const SIMULATIONS: &[&str] = &["strongly refines", "progressively refines"];
const MOST_TURNS: usize = 150;

struct Player {
    case: Case,
    game: Game,
    frame: PlayScreen,
}

impl Player {
    fn new(case: Case, position: &str) -> Player {
        let mut game = Game::new(&case.model, 0, &Budget::default(), &mut |_| true).unwrap();
        let frame = game.show(position, None, &case.report, &mut |_| true).unwrap();
        Player { case, game, frame }
    }

    fn send(&mut self, command: Command) {
        self.frame = self.game.show(&self.frame.position, Some(command), &self.case.report, &mut |_| true).unwrap();
    }

    /// Each move on offer, and whether it is advised.
    fn moves(&self) -> Vec<(Command, bool)> {
        let steps = self.frame.table.iter().flat_map(|table| offers(&table.left));
        let choices = self.frame.choices.iter().map(|choice| (choice.command, choice.is_advised));
        choices.chain(steps.map(|offer| (Command::Take(offer.step), offer.is_advised))).collect()
    }

    /// `None` if the game goes on and on.
    fn play(&mut self, takes_hints: bool) -> Option<Ending> {
        for _ in 0..MOST_TURNS {
            if self.frame.ending.is_some() {
                break;
            }
            if takes_hints {
                self.send(Command::Hint);
            }
            let moves = self.moves();
            assert!(!moves.is_empty(), "{:#?}\n{}", self.frame, self.case.context);
            let any = moves[self.case.random.usize(..moves.len())];
            self.send(moves.into_iter().find(|(_, is_advised)| *is_advised).unwrap_or(any).0);
        }
        self.frame.ending.clone()
    }

    fn wins(&mut self, defends: bool, takes_hints: bool) -> bool {
        self.send(Command::Begin { defends, seed: 7 });
        self.play(takes_hints).is_some_and(|ending| ending.has_won)
    }
}

#[test]
fn hints_win_for_the_side_that_can_win_and_the_engine_beats_the_other() {
    let mut counts = [0, 0];
    for case in related(360, SIMULATIONS) {
        let (holds, mut player) = (case.holds(), Player::new(case, ""));
        assert!(player.wins(holds, true), "{:#?}\n{}", player.frame, player.case.context);
        for takes_hints in [false, true] {
            assert!(!player.wins(!holds, takes_hints), "{:#?}\n{}", player.frame, player.case.context);
        }
        counts[usize::from(holds)] += 1;
    }
    assert!(counts.iter().all(|count| *count > 50), "{counts:?}");
}

#[test]
fn a_defender_who_throws_a_win_away_is_told_the_move_and_a_safe_one() {
    let mut losses = 0;
    for case in related(360, SIMULATIONS).filter(Case::holds) {
        let mut player = Player::new(case, "");
        if !player.wins(true, false) {
            let told = player.frame.ending.unwrap().sentences.join(" ");
            assert!(
                told.contains("The move that lost") && told.contains("It was safe to"),
                "{told}\n{}",
                player.case.context
            );
            losses += 1;
        }
    }
    assert!(losses > 10, "{losses}");
}

#[test]
fn hints_reach_the_optimum_of_a_client_and_no_play_beats_it() {
    let mut short = 0;
    for case in clients(200, false, &["max prob p == q", "min prob p == 1", "max mean p + q", "min mean p - q"]) {
        if case.report.verdict != Verdict::Value {
            continue;
        }
        let (best, mut player) = (case.report.value.clone().unwrap(), Player::new(case, ""));
        let title = player.play(true).map(|ending| ending.title);
        assert_eq!(title, Some(format!("You scored {best}, the optimum")), "{}", player.case.context);
        player.send(Command::Restart);
        let ending = player.play(false).unwrap();
        assert!(ending.has_won || ending.sentences[0].starts_with("The move that lost"), "{}", player.case.context);
        short += usize::from(!ending.has_won);
    }
    assert!(short > 30, "{short}");
}

#[test]
fn hints_refute_a_formula_exactly_if_it_fails() {
    for case in clients(100, false, &["satisfies exists r in runs: r.p != r.q", "satisfies len(runs) > 1"]) {
        if case.report.verdict != Verdict::Unknown {
            let (holds, mut player) = (case.holds(), Player::new(case, ""));
            assert_eq!(player.play(true).unwrap().has_won, !holds, "{}", player.case.context);
        }
    }
}

#[test]
fn a_position_reopens_its_game_and_undo_takes_a_move_back() {
    let mut player = Player::new(Case::of(RACY), "");
    player.wins(false, true);
    assert_eq!(Player::new(Case::of(RACY), &player.frame.position).frame, player.frame);
    player.send(Command::Undo);
    assert!(player.frame.ending.is_none() && player.play(true).unwrap().has_won);
}

#[test]
fn a_damaged_position_says_so() {
    for position in DAMAGED {
        assert!(Player::new(Case::of(RACY), position).frame.notice.is_some(), "{position}");
    }
}

#[test]
fn hints_win_the_game_of_orders_for_the_side_that_can_win() {
    let mut counts = [0, 0];
    let abd = |check: &str| Case::of(&crate::example("abd", check));
    let random = crate::seeds(24).map(|(_, mut random)| {
        Case::of(&format!(
            "{}check A decisively refines B under W",
            crate::generate::with_atomic_specification(&mut random).replace("forever", "1 times")
        ))
    });
    let written = [
        "OneWriter strongly refines Register for write, read under Pair",
        "OneWriter decisively refines Register under Pair",
    ];
    for case in random.chain(written.map(abd)).filter(|case| case.holds() || case.report.verdict == Verdict::Fails) {
        let (holds, mut player) = (case.holds(), Player::new(case, ""));
        assert!(player.wins(holds, true), "{:#?}\n{}", player.frame, player.case.context);
        let shared = player.frame.clone();
        assert_eq!(player.game.show(&shared.position, None, &player.case.report, &mut |_| true).unwrap(), shared);
        assert!(!player.wins(!holds, true), "{:#?}\n{}", player.frame, player.case.context);
        counts[usize::from(holds)] += 1;
    }
    assert!(counts.iter().all(|count| *count > 0), "{counts:?}");
}

#[test]
fn a_weaker_scheduler_reaches_its_own_optimum_and_no_more() {
    let written = [
        "Lower with Unary min mean seen against oblivious",
        "Lower with Unary max mean steps of read",
        "Lower with Unary max mean steps of read against oblivious",
        "Sum with Snapshot min mean total against weak",
        "Sum with Snapshot min mean total against oblivious",
    ];
    let example = crate::assets("examples").into_iter().find(|text| text.contains("client Lower")).unwrap();
    let declarations: Vec<&str> = example.lines().filter(|line| !line.starts_with("check ")).collect();
    let number = |text: &str| text.parse::<num_rational::BigRational>().unwrap();
    for check in written {
        let case = Case::of(&format!("{}\ncheck {check}", declarations.join("\n")));
        let (best, mut player) = (case.report.value.clone().unwrap(), Player::new(case, ""));
        assert_eq!(player.play(true).unwrap().title, format!("You scored {best}, the optimum"), "{check}");
        for _ in 0..10 {
            player.send(Command::Restart);
            let title = player.play(false).unwrap().title;
            let score = number(title.split([' ', ',', ';']).nth(2).unwrap());
            assert!(
                if check.contains("min") { score >= number(&best) } else { score <= number(&best) },
                "{check}: {title}"
            );
        }
    }
}
