use super::{Case, DAMAGED, RACY, offers, related};
use crate::example;
use lockstep_engine::Budget;
use lockstep_engine::explain::Motion;
use lockstep_engine::explain::figure::geometry::Point;
use lockstep_engine::explain::figure::links::LinkedScenes;
use lockstep_engine::explain::simulation::{Command, SimulationScreen, Simulator};

fn simulator(case: &Case) -> impl FnMut(&str, Option<Command>) -> SimulationScreen + use<> {
    let mut simulator = Simulator::new(&case.model, 0, case.report.verdict, &Budget::default(), &mut |_| true).unwrap();
    move |position, command| simulator.show(position, command, &mut |_| true).unwrap()
}

#[test]
fn the_specification_follows_every_schedule_exactly_if_the_check_holds() {
    for mut case in related(300, &["strongly refines", "progressively refines"]) {
        let mut show = simulator(&case);
        let mut frame = show("", None);
        assert_eq!(frame.is_simulated, case.holds(), "{}", case.context);
        while let Some(offer) = case.random.choice(offers(&frame.left)).filter(|_| frame.taken < 25) {
            let next = show(&frame.position, Some(Command::Move(Motion::Take(offer.step))));
            assert!(next.is_simulated || !frame.is_simulated, "{next:#?}\n{}", case.context);
            let orders = [&frame, &next].map(|frame| {
                let operations = frame.linearization.iter().flat_map(|order| &order.operations);
                operations.map(|placed| (placed.thread, placed.text.clone())).collect::<Vec<_>>()
            });
            assert!(orders[1].starts_with(&orders[0]), "a linearization only grows: {orders:?}\n{}", case.context);
            frame = next;
        }
    }
}

#[test]
fn the_links_shown_pass_as_a_relation_of_ones_own_and_no_relation_passes_where_the_check_fails() {
    let mut counts = [0, 0];
    for mut case in related(450, &["strongly refines", "progressively refines"]) {
        let mut show = simulator(&case);
        let Some(graphs) = show("", None).graphs else { continue };
        let [left, right] = graphs.scenes.each_ref().map(|scene| scene.states.len() as u32);
        let all = (0..left).flat_map(|state| (0..right).map(move |partner| (state, partner)));
        let links =
            if case.holds() { graphs.links } else { all.filter(|_| case.random.u8(..4) > 0).take(40).collect() };
        let own = show("", Some(Command::OwnLinks(true)));
        let own =
            links.into_iter().fold(own, |own, (left, right)| show(&own.position, Some(Command::Link(left, right))));
        let graphs = own.graphs.unwrap();
        assert_eq!((graphs.is_simulation, graphs.gap.is_none()), (case.holds(), case.holds()), "{}", case.context);
        counts[usize::from(case.holds())] += 1;
    }
    assert!(counts.iter().all(|count| *count > 30), "{counts:?}");
}

#[test]
fn the_points_of_a_linked_stack_are_its_two_swings_and_its_read_of_nothing() {
    let case = Case::of(&example("linked", "Treiber strongly refines Stack under StackOps"));
    let points = simulator(&case)("", None).points.unwrap();
    let texts: Vec<&str> = points.lines.iter().map(|point| point.span.text(case.model.source())).collect();
    assert!(
        matches!(texts[..], [push, "top", pop] if push.starts_with("cas(") && pop.starts_with("cas(")),
        "{points:#?}"
    );
}

#[test]
fn a_damaged_position_says_so() {
    let mut show = simulator(&Case::of(RACY));
    for position in DAMAGED {
        assert!(show(position, None).notice.is_some(), "{position}");
    }
}

#[test]
fn a_backward_simulation_is_shown_exactly_if_the_check_holds() {
    let machines = simulator(&Case::of(&example("choices", "Late backward refines Early")))("", None).graphs.unwrap();
    let name = |side: usize, state: u32| machines.scenes[side].states[state as usize].text.as_str();
    let pairs: Vec<_> = machines.links.iter().map(|(left, right)| (name(0, *left), name(1, *right))).collect();
    assert_eq!(pairs, [("idle", "idle"), ("paid", "t_paid"), ("paid", "c_paid"), ("done", "done")]);
    for case in related(300, &["backward refines"]).filter(|case| case.context.starts_with("lts")) {
        let graphs = simulator(&case)("", None).graphs.unwrap();
        assert_eq!(graphs.sentence.contains("backward simulation"), case.holds(), "{}", case.context);
    }
}

/// A point for about each pixel of a route.
fn samples(route: &[Point]) -> Vec<Point> {
    let along = |ends: &[Point]| {
        let (from, way) = (ends[0], ends[1] - ends[0]);
        (0..way.length() as u32).map(move |pixel| from + way.unit() * f64::from(pixel))
    };
    route.windows(2).flat_map(along).collect()
}

#[test]
fn links_pass_through_no_other_state_and_meet_each_other_only_to_cross() {
    let machines = Case::of(&example("choices", "Early strongly refines Late"));
    let drawn = related(150, &["strongly refines"]).filter(|case| case.holds() && case.context.starts_with("lts"));
    for case in drawn.chain([machines]) {
        let graphs = simulator(&case)("", None).graphs.unwrap();
        let LinkedScenes { shifts, routes, .. } = LinkedScenes::new(&graphs.scenes, &graphs.links);
        let state_at = |point: Point| {
            let is_in = |side: usize, frame: lockstep_engine::explain::figure::geometry::Bounds| {
                let offset = point - shifts[side] - frame.center;
                offset.length() < (frame.rim(offset) - frame.center).length() + 1.0
            };
            (0..2)
                .find_map(|side| Some((side, graphs.scenes[side].states.iter().position(|it| is_in(side, it.frame))?)))
        };
        let mut earlier: Vec<Vec<Point>> = Vec::new();
        for (route, (left, right)) in routes.iter().zip(&graphs.links) {
            let mut points = samples(route);
            let mut states: Vec<_> = points.iter().filter_map(|point| state_at(*point)).collect();
            states.dedup();
            assert_eq!(states, [(0, *left as usize), (1, *right as usize)], "{}", case.context);
            points.retain(|point| state_at(*point).is_none());
            for other in &earlier {
                let is_near = points.iter().map(|point| other.iter().any(|it| (*it - *point).length() < 3.0));
                let is_near: Vec<bool> = is_near.collect();
                assert!(is_near.split(|is_near| !is_near).all(|run| run.len() < 12), "{}", case.context);
            }
            earlier.push(points);
        }
    }
}
