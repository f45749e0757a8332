//! The library as an outsider used version 0.1.0. Nothing here may change to follow the engine.

#[allow(unused_imports)]
mod every_public_path {
    use lockstep_engine::{Budget as _, Progress as _, Checker as _, Named as _, Options as _, compare as _, Diagnostic as _, Model as _, Evidence as _, Move as _, Relation as _, Report as _, Side as _, Verdict as _};
    use lockstep_engine::attack::{NoAttack as _};
    use lockstep_engine::aut::{Options as _, Parsed as _, AutError as _, Cause as _, read as _, to_model as _, Reader as _, to_string as _, write as _};
    use lockstep_engine::budget::{Budget as _, Progress as _, Watcher as _, Exhausted as _};
    use lockstep_engine::diagnostic::{Span as _, Severity as _, Diagnostic as _, nearest as _, LineIndex as _};
    use lockstep_engine::drawing::{spell as _, is_always_hidden as _, to_explicit as _, Edit as _, EditError as _, SystemEdit as _, edit as _, Arrow as _, Drawing as _, State as _, drawings as _, TextEdit as _, apply as _};
    use lockstep_engine::duel::{Undecided as _, Point as _, Duel as _};
    use lockstep_engine::evidence::{Move as _, Side as _, Evidence as _, MissingTrace as _, HistoryTree as _, Branch as _, Segment as _, WrongMark as _, MarkProblem as _, Scheduler as _, SchedulerNode as _, Ending as _, FlipResult as _, Outcome as _};
    use lockstep_engine::exercise::{Kind as _, Exercise as _, Outcome as _, Marking as _, Flaw as _, draft as _, VERSION as _, is_exercise as _};
    use lockstep_engine::exercise::pairs::{write as _, read as _};
    use lockstep_engine::exercise::schedule::{write as _, read as _};
    use lockstep_engine::figure::canvas::{Canvas as _};
    use lockstep_engine::figure::escape::{xml as _, dot as _, tex as _};
    use lockstep_engine::figure::geometry::{FONT_SIZE as _, Point as _, Frame as _, Curve as _, svg_points as _, text_width as _};
    use lockstep_engine::figure::graph::{dot as _, svg as _, tikz as _};
    use lockstep_engine::figure::layout::{positions as _};
    use lockstep_engine::figure::scene::{STATE_RADIUS as _, Scene as _, Caption as _, Stroke as _, ArrowShape as _};
    use lockstep_engine::figure::timeline::{Layout as _, lane_names as _, draw as _};
    use lockstep_engine::growth::{MOST_CASES as _, Setting as _, Case as _, End as _, Growth as _};
    use lockstep_engine::ide::{Class as _, Highlight as _, Hover as _, highlight as _, definition as _, hover as _, Completion as _, Completions as _, complete as _, Utf16Index as _};
    use lockstep_engine::limits::{MAX_SOURCE_BYTES as _, MAX_LINK_BYTES as _, MAX_AUT_LINE_BYTES as _, MAX_NESTING as _, MAX_TREE_HEIGHT as _, MAX_DIAGNOSTICS as _, MAX_THREADS as _, MAX_CALLS as _, MAX_ALTERNATIVES as _, MAX_CELLS as _, MAX_INSTANCES as _, MAX_OBJECT_DEPTH as _, MAX_CODE as _, MAX_VARIABLES as _, MAX_VALUE_SIZE as _, MAX_VALUE_DEPTH as _, MAX_RECURSION as _, MAX_LOCAL_WORK as _};
    use lockstep_engine::link::{VERSION as _, Link as _, LinkError as _, encode as _, url as _, decode as _};
    use lockstep_engine::lts::{Explicit as _, Transition as _};
    use lockstep_engine::odds::{Prospect as _, Odds as _};
    use lockstep_engine::overlay::{Overlay as _, LitStep as _, overlay as _};
    use lockstep_engine::report::{Relation as _, Query as _, Question as _, CheckInfo as _, Verdict as _, Report as _, grouped as _, Evidence as _, Move as _, Side as _};
    use lockstep_engine::run::{MOST_OPTIONS as _, Run as _, StateKey as _, MoveError as _, StepKind as _, Step as _, Site as _, Shown as _, Cell as _, Snapshot as _, Region as _, Variable as _, Node as _, Thread as _, ThreadStatus as _, Frame as _};
    use lockstep_engine::survey::{Row as _, Entry as _, survey as _};
    use lockstep_engine::syntax::{parse as _, parse_expression as _, is_name as _, quote as _};
    use lockstep_engine::syntax::ast::{Name as _, SourceFile as _, Constant as _, Object as _, Members as _, Variable as _, Use as _, Routine as _, ObjectExpr as _, ObjectFactor as _, Workload as _, ThreadGroup as _, WorkloadItem as _, Repetition as _, WorkloadCall as _, WorkloadArgument as _, Client as _, Drawn as _, DrawnLine as _, DrawnLineKind as _, Check as _, Claim as _, Expect as _, ExpectKind as _, Block as _, Statement as _, StatementKind as _, Pattern as _, Expr as _, ExprKind as _, Binder as _, CollectionKind as _, BinaryOp as _};
    use lockstep_engine::text::{Encoding as _, Decoded as _, DecodeError as _, decode as _};
    use lockstep_engine::unfolding::{MOST_STATES as _, MOST_ARROWS as _, Extent as _, Part as _, State as _, Arrow as _, unfold as _};
    use lockstep_engine::view::{Linearization as _, Placed as _, Motion as _, Explanation as _, explain as _, explain_systems as _, explain_with_example as _};
    use lockstep_engine::view::board::{Board as _, Shelf as _, Stored as _, Slot as _, Touch as _, Heap as _, ThreadCard as _, Offer as _};
    use lockstep_engine::view::play::{Command as _, Frame as _, Choice as _, Ending as _, Table as _, Game as _};
    use lockstep_engine::view::simulation::{Command as _, Frame as _, Simulator as _, Graphs as _, MOST_STATES as _, PointLine as _, Points as _};
    use lockstep_engine::view::step::{Command as _, Frame as _, Watch as _, Stepper as _, witness_position as _, Entry as _, Record as _, Standing as _};
    use lockstep_engine::view::timeline::{MOST_EVENTS as _, Timeline as _, Stress as _, Event as _};
    use lockstep_engine::view::why::{Explanation as _, Episode as _, explain as _, explain_with_example as _, explain_systems as _, Chance as _, Column as _, OutcomeRow as _, Outcomes as _};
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
