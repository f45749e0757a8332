//! The library as an outsider used version 0.1.0. Nothing here may change to follow the engine.

#[allow(unused_imports)]
mod every_public_path {
    use lockstep_engine::attack::NoAttack as _;
    use lockstep_engine::aut::{
        AutError as _, Cause as _, Options as _, Parsed as _, Reader as _, read as _, to_model as _, to_string as _,
        write as _,
    };
    use lockstep_engine::budget::{Budget as _, Exhausted as _, Progress as _, Watcher as _};
    use lockstep_engine::diagnostic::{Diagnostic as _, LineIndex as _, Severity as _, Span as _, nearest as _};
    use lockstep_engine::drawing::{
        Arrow as _, Drawing as _, Edit as _, EditError as _, State as _, SystemEdit as _, TextEdit as _, apply as _,
        drawings as _, edit as _, is_always_hidden as _, spell as _, to_explicit as _,
    };
    use lockstep_engine::duel::{Duel as _, Point as _, Undecided as _};
    use lockstep_engine::evidence::{
        Branch as _, Ending as _, Evidence as _, FlipResult as _, HistoryTree as _, MarkProblem as _,
        MissingTrace as _, Move as _, Outcome as _, Scheduler as _, SchedulerNode as _, Segment as _, Side as _,
        WrongMark as _,
    };
    use lockstep_engine::exercise::pairs::{read as _, write as _};
    use lockstep_engine::exercise::schedule::{read as _, write as _};
    use lockstep_engine::exercise::{
        Exercise as _, Flaw as _, Kind as _, Marking as _, Outcome as _, VERSION as _, draft as _, is_exercise as _,
    };
    use lockstep_engine::figure::canvas::Canvas as _;
    use lockstep_engine::figure::escape::{dot as _, tex as _, xml as _};
    use lockstep_engine::figure::geometry::{
        Curve as _, FONT_SIZE as _, Frame as _, Point as _, svg_points as _, text_width as _,
    };
    use lockstep_engine::figure::graph::{dot as _, svg as _, tikz as _};
    use lockstep_engine::figure::layout::positions as _;
    use lockstep_engine::figure::scene::{ArrowShape as _, Caption as _, STATE_RADIUS as _, Scene as _, Stroke as _};
    use lockstep_engine::figure::timeline::{Layout as _, draw as _, lane_names as _};
    use lockstep_engine::growth::{Case as _, End as _, Growth as _, MOST_CASES as _, Setting as _};
    use lockstep_engine::ide::{
        Class as _, Completion as _, Completions as _, Highlight as _, Hover as _, Utf16Index as _, complete as _,
        definition as _, highlight as _, hover as _,
    };
    use lockstep_engine::limits::{
        MAX_ALTERNATIVES as _, MAX_AUT_LINE_BYTES as _, MAX_CALLS as _, MAX_CELLS as _, MAX_CODE as _,
        MAX_DIAGNOSTICS as _, MAX_INSTANCES as _, MAX_LINK_BYTES as _, MAX_LOCAL_WORK as _, MAX_NESTING as _,
        MAX_OBJECT_DEPTH as _, MAX_RECURSION as _, MAX_SOURCE_BYTES as _, MAX_THREADS as _, MAX_TREE_HEIGHT as _,
        MAX_VALUE_DEPTH as _, MAX_VALUE_SIZE as _, MAX_VARIABLES as _,
    };
    use lockstep_engine::link::{Link as _, LinkError as _, VERSION as _, decode as _, encode as _, url as _};
    use lockstep_engine::lts::{Explicit as _, Transition as _};
    use lockstep_engine::odds::{Odds as _, Prospect as _};
    use lockstep_engine::overlay::{LitStep as _, Overlay as _, overlay as _};
    use lockstep_engine::report::{
        CheckInfo as _, Evidence as _, Move as _, Query as _, Question as _, Relation as _, Report as _, Side as _,
        Verdict as _, grouped as _,
    };
    use lockstep_engine::run::{
        Cell as _, Frame as _, MOST_OPTIONS as _, MoveError as _, Node as _, Region as _, Run as _, Shown as _,
        Site as _, Snapshot as _, StateKey as _, Step as _, StepKind as _, Thread as _, ThreadStatus as _,
        Variable as _,
    };
    use lockstep_engine::survey::{Entry as _, Row as _, survey as _};
    use lockstep_engine::syntax::ast::{
        BinaryOp as _, Binder as _, Block as _, Check as _, Claim as _, Client as _, CollectionKind as _,
        Constant as _, Drawn as _, DrawnLine as _, DrawnLineKind as _, Expect as _, ExpectKind as _, Expr as _,
        ExprKind as _, Members as _, Name as _, Object as _, ObjectExpr as _, ObjectFactor as _, Pattern as _,
        Repetition as _, Routine as _, SourceFile as _, Statement as _, StatementKind as _, ThreadGroup as _, Use as _,
        Variable as _, Workload as _, WorkloadArgument as _, WorkloadCall as _, WorkloadItem as _,
    };
    use lockstep_engine::syntax::{is_name as _, parse as _, parse_expression as _, quote as _};
    use lockstep_engine::text::{DecodeError as _, Decoded as _, Encoding as _, decode as _};
    use lockstep_engine::unfolding::{
        Arrow as _, Extent as _, MOST_ARROWS as _, MOST_STATES as _, Part as _, State as _, unfold as _,
    };
    use lockstep_engine::view::board::{
        Board as _, Heap as _, Offer as _, Shelf as _, Slot as _, Stored as _, ThreadCard as _, Touch as _,
    };
    use lockstep_engine::view::play::{Choice as _, Command as _, Ending as _, Frame as _, Game as _, Table as _};
    use lockstep_engine::view::simulation::{
        Command as _, Frame as _, Graphs as _, MOST_STATES as _, PointLine as _, Points as _, Simulator as _,
    };
    use lockstep_engine::view::step::{
        Command as _, Entry as _, Frame as _, Record as _, Standing as _, Stepper as _, Watch as _,
        witness_position as _,
    };
    use lockstep_engine::view::timeline::{Event as _, MOST_EVENTS as _, Stress as _, Timeline as _};
    use lockstep_engine::view::why::{
        Chance as _, Column as _, Episode as _, Explanation as _, OutcomeRow as _, Outcomes as _, explain as _,
        explain_systems as _, explain_with_example as _,
    };
    use lockstep_engine::view::{
        Explanation as _, Linearization as _, Motion as _, Placed as _, explain as _, explain_systems as _,
        explain_with_example as _,
    };
    use lockstep_engine::{
        Budget as _, Checker as _, Diagnostic as _, Evidence as _, Model as _, Move as _, Named as _, Options as _,
        Progress as _, Relation as _, Report as _, Side as _, Verdict as _, compare as _,
    };
}

use lockstep_engine::duel::Duel;
use lockstep_engine::evidence::Evidence;
use lockstep_engine::odds::Odds;
use lockstep_engine::report::{Move, Relation, Side, Verdict};
use lockstep_engine::run::{Frame, Run};
use lockstep_engine::{Budget, Checker, Model, Options};

const MODEL: &str = "
    object Racy { shared n = 0; method next() { let old = n; n = old + 1; return old } }
    atomic object Counter { shared n = 0; method next() { return faa(n, 1) } }
    workload Two { threads 2 { next() } }
    client Draw { shared got[2] = null; threads 2 { got[me] = next() } }
    check Racy refines Counter under Two
    check Draw with Racy max prob got[0] == got[1]";

#[test]
fn a_program_for_the_first_release_still_runs() {
    let (model, budget) = (Model::compile(MODEL, &[]).unwrap(), Budget { max_states: 10_000, max_bytes: 1 << 28 });
    let options = Options { reduce: true, validate: true };
    let report = Checker::with_options(model.clone(), options).run(0, &budget, &mut |_| true);
    let Evidence::MissingTrace(missing) = &report.evidence else { panic!("{report:?}") };
    assert_eq!(Run::new(&model, 0, Side::Left).unwrap().replay(&missing.moves).len(), 8);

    let mut run = Run::new(&model, 0, Side::Left).unwrap();
    run.take(Move { thread: 0, choice: 0 }).unwrap();
    assert_eq!(run.snapshot().threads[0].frames, [Frame { routine: "next".to_owned(), variables: Vec::new() }]);

    let mut duel = Duel::new(&model, 0, &budget).unwrap();
    assert_eq!(duel.is_simulated(&duel.start(Side::Left), &duel.start(Side::Right), &mut |_| true), Ok(false));
    let mut odds = Odds::new(&model, 1, &budget, &mut |_| true).unwrap();
    assert_eq!(odds.value(&odds.start()).unwrap(), "1");
    assert_eq!(lockstep_engine::survey::survey(&model, &budget, &mut |_| true)[0].object, "Racy");
}

#[test]
fn the_closed_types_can_still_be_matched_whole() {
    let status = |verdict| match verdict {
        Verdict::Holds | Verdict::Value => 0,
        Verdict::Fails => 1,
        Verdict::Error => 2,
        Verdict::Unknown => 3,
    };
    let is_simulation = |relation| match relation {
        Relation::Forward | Relation::Progressive | Relation::Backward => true,
        Relation::Trace | Relation::Marks => false,
    };
    let position = |side| match side {
        Side::Left => 0,
        Side::Right => 1,
    };
    assert_eq!((status(Verdict::Fails), is_simulation(Relation::Trace), position(Side::Right)), (1, false, 1));
}
