use super::related;
use lockstep_engine::Side;
use lockstep_engine::explain::explain;
use lockstep_engine::explain::subgraph::{Extent, unfold_along};

#[test]
fn following_the_evidence_shows_each_of_its_steps_in_order_from_the_initial_state() {
    let mut count = 0;
    for case in related(150, &["refines", "strongly refines"]).filter(|case| !case.holds()) {
        let told = explain(&case.model, 0, &case.report);
        let executions: Vec<_> = told.endings().into_iter().map(|end| told.moves_through(end)).collect();
        let along = |extent: &Extent| unfold_along(&case.model, 0, Side::Left, extent, &executions).unwrap();
        let (_, unopened) = along(&Extent::default());
        let (part, evidence) = along(&unopened.whole);
        assert!(unopened.is_partial && !evidence.is_partial, "{}", case.context);
        let mut reached = vec![0];
        for number in 1..=executions.iter().map(Vec::len).max().unwrap() {
            let lit = part.arrows.iter().zip(&evidence.numbers).filter(|(_, numbers)| numbers.contains(&number));
            let (from, to): (Vec<_>, Vec<_>) = lit.map(|(arrow, _)| (arrow.from, arrow.to)).unzip();
            assert!(!from.is_empty() && from.iter().all(|state| reached.contains(state)), "{}", case.context);
            reached = to;
        }
        count += 1;
    }
    assert!(count > 20);
}
