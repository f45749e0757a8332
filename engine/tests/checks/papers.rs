//! What papers write: labels, titles, arrays of several dimensions, and assignments that unpack.

use crate::{compile, reports};
use lockstep_engine::check::run::Run;
use lockstep_engine::explain::explain;
use lockstep_engine::{Model, Side, Verdict};

/// What one call of `go()` returns, or its run-time error, and how many steps lie between.
fn outcome(members: &str, body: &str) -> (String, usize) {
    let model = compile(&format!(
        "object O {{ {members}\n method go() {{ {body} }} }}\nworkload W {{ thread {{ go() }} }}\ncheck O refines O under W"
    ));
    let (mut run, mut steps) = (Run::new(&model, 0, Side::Left).unwrap(), Vec::new());
    while let Some(next) = run.options().into_iter().next() {
        if let Some(fault) = next.fault {
            return (fault.message, 0);
        }
        steps.push(run.take(next.step).unwrap());
    }
    (steps.last().unwrap().result.clone().unwrap(), steps.len() - 2)
}

#[test]
fn each_element_of_a_grid_is_a_cell() {
    let grid = "shared a[i in 0..2][j in 0..3] = 10 * i + j; local own[2][k in 0..2] = k";
    assert_eq!(
        outcome(grid, "a[0][2] = 7; cas(a[1][0], 10, 8); return [a[0][2], a[1][0], a[1][2]]"),
        ("[7,8,12]".into(), 5)
    );
    assert_eq!(outcome(grid, "atomic { return [a, a[1], own] }").0, "[[[0,1,2],[10,11,12]],[10,11,12],[[0,1],[0,1]]]");
    assert!(outcome(grid, "return a[0][3]").0.contains("index 3"));
    assert_eq!(outcome("shared c[x in 0..2][y in 0..2][z in 0..2] = [x, y, z]", "return c[1][0][1]").0, "[1,0,1]");
    assert_eq!(outcome("shared e[2][0] = 0", "atomic { return e }").0, "[[],[]]");
    for wrong in
        ["shared a[2][2] = 0; method m() { return a[0] }", "shared a[2000][2000] = 0", "shared a[i in 1..3] = i"]
    {
        assert!(Model::compile(&format!("object O {{ {wrong} }}"), &[]).is_err(), "{wrong}");
    }
}

#[test]
fn a_list_for_an_array_goes_into_each_cell_with_a_warning() {
    assert_eq!(outcome("shared seq[2] = [0, 1]", "return seq[1]").0, "[0,1]");
    assert!(compile("object O { shared seq[2] = [0, 1] }").warnings()[0].message.contains("whole list"));
    assert_eq!(compile("object O { shared seq[_ in 0..2] = [0, 1]; shared q[2] = [] }").warnings(), []);
}

#[test]
fn an_assignment_unpacks_after_its_whole_value_is_known() {
    assert_eq!(outcome("shared a = 1; shared b = 2", "[a, b] = [b, a]; return [a, b]"), ("[2,1]".into(), 6));
    assert_eq!(outcome("shared m[2] = 0", "let i = 0; [i, [m[i], _]] = [1, [5, 6]]; return m[1]").0, "5");
    assert!(outcome("", "let a = 0; [a, _] = [1]").0.contains("length 2"));
}

#[test]
fn a_label_stands_for_the_line_of_its_statement() {
    let text = "object Racy {
          shared n = 0
          method next() {
            R1: let old = n
            R2: if old >= 0 {
              n = old + 1
            R3: }
            4: return new { value: old }.value
          }
        }
        atomic object Counter { shared n = 0; method next() { return faa(n, 1) } }
        workload Two { threads 2 { next() } }
        check Racy refines Counter under Two";
    let told = explain(&compile(text), 0, &reports(text)[0]);
    let rows = told.to_text(100);
    assert!(
        rows.contains("line R1: read n") && rows.contains("line 6: n = old + 1") && rows.contains("line 4: read"),
        "{rows}"
    );
    assert!(told.to_svg().contains(">R1<") && told.to_tikz().contains("R1"));
}

#[test]
fn a_title_takes_the_place_of_the_formula() {
    let text = "object O { }; client C { shared x = 0; thread { x = flip() } }
        check \"The coin is fair\": C with O satisfies len(runs) == 2
        check \"Heads\": C with O max prob x == 1";
    let (model, reports) = (compile(text), reports(text));
    assert_eq!((&*model.checks()[0].text, reports[0].verdict), ("The coin is fair", Verdict::Holds));
    assert_eq!([&reports[0].headline, &reports[1].headline], ["“The coin is fair” holds with O", "Heads: 1/2 with O"]);
    assert_eq!(model.claim(1).unwrap(), "C with O max prob x == 1");
}
