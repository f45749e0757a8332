use super::{Case, DAMAGED, RACY, offers, related};
use lockstep_engine::explain::Motion;
use lockstep_engine::explain::step::{Command, StepScreen, Stepper};

fn stepper(case: &Case) -> impl FnMut(&str, Option<Command>) -> StepScreen + use<> {
    let (mut stepper, report) = (Stepper::new(&case.model, 0).unwrap(), case.report.clone());
    move |position, command| stepper.show(position, command, Some(&report), &mut |_| true)
}

fn go(motion: Motion) -> Option<Command> {
    Some(Command::Move(motion))
}

#[test]
fn the_specification_is_refuted_at_the_last_step_of_a_missing_trace_and_never_where_there_is_none() {
    for case in related(450, &["refines"]) {
        let mut show = stepper(&case);
        let is_refuted = |frame: &StepScreen| frame.standing.as_ref().unwrap().is_refuted;
        if case.holds() {
            assert!(!is_refuted(&show("", go(Motion::Random { seed: 1, steps: 30 }))), "{}", case.context);
            continue;
        }
        let loaded = show("", Some(Command::Load(0)));
        let end = show(&loaded.position, go(Motion::Seek(usize::MAX)));
        assert!(is_refuted(&end) && !is_refuted(&show(&end.position, go(Motion::Back))), "{}", case.context);
    }
}

#[test]
fn a_position_alone_gives_the_same_frame() {
    for case in related(90, &["strongly refines"]) {
        let mut show = stepper(&case);
        let end = show("", go(Motion::Random { seed: 2, steps: 100 }));
        let middle = show(&end.position, go(Motion::Seek(end.taken / 2)));
        assert_eq!(stepper(&case)(&middle.position, None), middle, "{}", case.context);
    }
}

#[test]
fn run_until_takes_a_shortest_way_and_watches_follow() {
    let mut show = stepper(&Case::of(RACY));
    let watching = show("", Some(Command::Watch("n * 10".into())));
    let frame = show(&watching.position, Some(Command::Until("n == 2".into())));
    assert_eq!((frame.taken, frame.watches[0].value.as_str(), frame.watches[0].has_changed), (6, "20", true));
    assert_eq!(
        show("", Some(Command::Until("n == 3".into()))).notice.unwrap(),
        "No run from here makes `n == 3` true."
    );
}

#[test]
fn a_position_of_version_1_still_opens() {
    let frame = stepper(&Case::of(RACY))("1.l.5.ababab.n\nT1.old", None);
    let watched: Vec<&str> = frame.watches.iter().map(|watch| watch.value.as_str()).collect();
    assert_eq!((frame.taken, frame.length, &watched[..], &frame.notice), (5, 6, &["1", "0"][..], &None));
    assert_eq!(offers(&frame.board).iter().map(|offer| offer.step.thread).collect::<Vec<_>>(), [0, 1]);
}

#[test]
fn an_execution_that_no_longer_fits_or_is_damaged_says_so() {
    let mut show = stepper(&Case::of(RACY));
    let cut = show("1.l.6.aaaaaa.", None);
    assert!(cut.taken == 4 && cut.notice.unwrap().contains("step 5 is not possible"));
    for position in DAMAGED {
        assert!(show(position, None).notice.is_some(), "{position}");
    }
}

#[test]
fn an_execution_is_copied_with_its_states() {
    let record = Stepper::new(&Case::of(RACY).model, 0).unwrap().record("1.l.3.aaa.");
    assert_eq!((record.initial["n"].as_str(), record.steps[2].state.as_ref().unwrap()["n"].as_str()), ("0", "1"));
    assert!(record.to_string().contains("T0 calls next()"), "{record}");
}

#[test]
fn a_witness_announces_its_fork_names_each_future_and_ends_with_the_conclusion() {
    let case = Case::of(
        "lts Late { init a; a -coin-> b; b -tea-> c; b -coffee-> c }
         lts Early { init p; p -coin-> q; p -coin-> r; q -tea-> s; r -coffee-> s }
         check Late strongly refines Early",
    );
    let mut stepper = Stepper::new(&case.model, 0).unwrap();
    let mut show = |position: &str, command| {
        let position = stepper.show(position, command, Some(&case.report), &mut |_| true).position;
        (stepper.commentary(&position), position)
    };
    let (at_start, loaded) = show("", Some(Command::Load(0)));
    let (at_fork, fork) = show(&loaded, go(Motion::Forward));
    assert_eq!((at_start, at_fork.title.as_str()), (Default::default(), "The future forks here."));
    assert_eq!(at_fork.signs.iter().map(|(_, name)| name).collect::<Vec<_>>(), ["future A", "future B"]);
    let (at_end, _) = show(&fork, go(Motion::Take(at_fork.signs[1].0)));
    assert_eq!((at_end.title.as_str(), at_end.fork), ("End of future B.", Some(1)));
    assert!(at_end.sentences.last().unwrap().ends_with("so Late does not strongly refine Early."));
    // Steps that are taken by hand, as in an exercise, give nothing away.
    assert_eq!(show("1.l.1.a.", None).0, Default::default());
}

#[test]
fn a_heap_wraps_a_long_chain_and_puts_lone_nodes_side_by_side() {
    let sizes = |link: &str, count: usize| {
        let case = Case::of(&format!(
            "object O {{ shared last = null; shared all[{count}] = null
               init {{ for i in 0..{count} {{ last = new {{ value: i, next: {link} }}; all[i] = last }} }}
               method f() {{ }} }}
             workload W {{ thread {{ f() }} }}
             check O refines O under W"
        ));
        let svg = stepper(&case)("", None).board.heap.unwrap().svg;
        let size = |rest: &str| rest.split(['"', ' ']).take(2).map(|it| it.parse().unwrap()).collect::<Vec<u32>>();
        svg.split("viewBox=\"0 0 ").skip(1).map(size).collect::<Vec<_>>()
    };
    let chain = sizes("last", 14);
    assert!(chain[0][0] <= 800 && chain[1][0] <= 400 && chain[1][1] > chain[0][1], "{chain:?}");
    assert!(matches!(&sizes("null", 2)[..], [only] if only[0] > only[1]));
}
