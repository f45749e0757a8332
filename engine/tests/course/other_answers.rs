//! Answers that are schedules or pairs of states.

use crate::{assert_fails, assert_passes, exercise, solution};
use lockstep_engine::Budget;
use lockstep_engine::course::exercise::{Exercise, Setback, pairs, schedule};

const LEAK: &str = "07-leak-the-secret";

#[test]
fn a_schedule_passes_only_once_its_history_is_impossible() {
    let tickets = exercise("01-same-ticket");
    assert_passes(&tickets, "// mine\nt0, t0, t1, t1, t0, t1, t0, t1");
    assert_fails(&tickets, "T0 T0 T1 T1 T0 T1 T0", "could have done");
    assert_fails(&tickets, "T0 T0 T0 T0 T1 T1 T1 T1", "could have done");
    assert_fails(&tickets, "T0 T7", "Step 2, of T7, is not possible");
    assert_fails(&tickets, "\nT0 next", "On line 2, `next` is no step");
    assert_fails(&tickets, &"T0 ".repeat(10_001), "at most 10000 steps");
}

#[test]
fn a_position_of_step_stands_for_the_steps_taken_and_not_those_undone() {
    let moves = schedule::read("T0 T1 T0").unwrap().remove(0);
    let position = lockstep_engine::explain::step::witness_position(lockstep_engine::Side::Left, moves.clone(), 2);
    assert_eq!(exercise("01-same-ticket").run_at(&position).unwrap(), moves[..2]);
}

#[test]
fn a_scheduler_must_play_every_result_of_a_flip() {
    let one_run = solution(LEAK).lines().next().unwrap().to_owned();
    assert_fails(&exercise(LEAK), &one_run, "probability 1/2 together");
    assert_fails(&exercise(LEAK), &format!("{one_run}\n{one_run}"), "probability 1/2 together");
    assert_fails(&exercise(LEAK), "T0 T0", "stops before every thread has ended");
}

#[test]
fn a_scheduler_may_not_act_on_a_flip_that_has_not_happened() {
    let answer = solution(LEAK).replacen("T0 T0 T0 T0 T0 T0 T1", "T1 T0 T0 T0 T0 T0 T0", 1);
    assert_fails(&exercise(LEAK), &answer, "part at step 1, which is no flip");
}

#[test]
fn a_scheduler_that_only_guesses_is_told_how_far_it_is_from_the_best() {
    let first = solution(LEAK).lines().next().unwrap().to_owned();
    let answer = format!("{first}\n{}", first.replace("T2 T1 T1", "T2:1 T1 T1"));
    assert_fails(&exercise(LEAK), &answer, "is 1/2. The best one reaches 1.");
}

#[test]
fn a_finished_run_joins_the_runs_that_it_agrees_with_and_replaces_the_others() {
    let (leak, runs) = (exercise(LEAK), schedule::read(&solution(LEAK)).unwrap());
    let first = leak.with_run("", &runs[0]).unwrap();
    assert_eq!(leak.with_run(&first, &runs[1][..5]).unwrap(), first);
    assert_eq!(leak.with_run(&first, &runs[1]).unwrap(), solution(LEAK));
    let mut other = runs[1].clone();
    other.swap(5, 6);
    assert_eq!(leak.with_run(&first, &other).unwrap(), schedule::write(&[other]));
}

#[test]
fn a_forward_relation_is_shown_the_first_step_that_it_cannot_answer() {
    let (machine, right) = (exercise("06-follow-the-machine"), solution("06-follow-the-machine"));
    assert_fails(&machine, "(t0, idle)", "The initial states, `(start, idle)`, must be a pair");
    assert_fails(&machine, &right.replace("(c1, paid)", ""), "`c0 -coin-> c1` has no answer that ends in a partner");
    assert_fails(&machine, &format!("{right}(t1, done)"), "`t1 -tea-> end` has no answer at all");
    assert_fails(&machine, "(idle, start)", "`Early` has no state `idle`");
    assert_fails(&machine, "(start, idle)\nt0 idle", "Line 2 is no pair");
}

#[test]
fn a_backward_relation_must_be_total_start_alone_and_explain_every_arrival() {
    let (machine, right) = (exercise("08-look-back"), solution("08-look-back"));
    assert_fails(&machine, &right.replace("(done, end)", ""), "`done` has none");
    assert_fails(&machine, &format!("{right}(idle, t0)"), "only the other initial state");
    assert_fails(&machine, &right.replace("(paid, c1)", ""), "`paid -coffee-> done` leads into the pair");
}

#[test]
fn pairs_of_any_names_are_read_as_they_were_written() {
    let written = [("in".to_owned(), "a, \"b\")".to_owned()), ("1".to_owned(), "τ".to_owned())];
    assert_eq!(pairs::read(&pairs::write(&written)).unwrap(), written);
    assert_eq!(pairs::read("{(a, b), (c, d)}").unwrap().len(), 2);
}

fn setback(name: &str, run: &str) -> Option<Setback> {
    exercise(name).setback(&schedule::read(run).unwrap()[0], &Budget::default(), &mut |_| true).unwrap()
}

#[test]
fn a_run_is_lost_from_the_step_after_which_no_way_on_solves_it_and_no_solution_ever_is() {
    let lost = setback("01-same-ticket", "T0 T0 T0 T0 T1").unwrap();
    assert!(lost.is_lost && lost.kept == 2 && lost.sentence.starts_with("Since step 3, where T0 does"), "{lost:?}");
    let careless = setback(LEAK, &"T0 ".repeat(30)).unwrap();
    assert!(careless.is_lost && careless.sentence.ends_with("is 1/2, and no longer 1."), "{careless:?}");
    assert_eq!(setback(LEAK, &"T0 ".repeat(careless.kept)), None);
    for name in ["01-same-ticket", "03-both-inside", "04-aba", LEAK] {
        let solution = solution(name);
        let steps: Vec<&str> = solution.lines().next().unwrap().split(' ').collect();
        for length in (1..=steps.len()).rev().step_by(3) {
            assert_eq!(setback(name, &steps[..length].join(" ")), None, "{name}, {length}");
        }
    }
}

#[test]
fn a_run_that_comes_back_to_a_state_spins() {
    let text = "// Exercise: 1\n// Title: Wait\n// Kind: schedule
        object Gate { shared open = false; method wait() { while !open { }; return 1 }; method go() { open = true } }
        atomic object Spec { method wait() { return 0 }; method go() { } }
        workload W { thread { wait() }; thread { go() } }
        check Gate refines Spec under W";
    let moves = &schedule::read("T0 T0 T0 T0").unwrap()[0];
    let spin = Exercise::parse(text).unwrap().setback(moves, &Budget::default(), &mut |_| true).unwrap().unwrap();
    assert!(!spin.is_lost && spin.kept <= 2 && spin.sentence.contains("round a loop"), "{spin:?}");
}

#[test]
fn a_mark_speaks_in_words() {
    let remarks = crate::mark(&exercise("01-same-ticket"), "T0 T0 T1 T1 T0 T1 T0 T1").remarks;
    assert_eq!(remarks, ["T1's `next()` returns `0`, which `Counter` cannot match after what came before."]);
}

#[test]
fn points_must_keep_real_time_and_give_every_result() {
    let line = exercise("17-place-the-points");
    assert_passes(&line, "B enq(2), A enq(1), C, B, C // with their calls");
    assert_fails(&line, "A B C B C", "deq()");
    assert_fails(&line, "B C A B C", "enq(1)");
    assert_fails(&line, "B A", "deq()");
    assert_fails(&line, "B A A", "more points than operations");
    assert_fails(&line, "B D", "`D` is no thread");
    assert_fails(&line, "none", "There is an order");
}
