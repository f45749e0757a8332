use crate::{method, shape};
use lockstep_engine::Model;
use lockstep_engine::base::diagnostic::LineIndex;
use lockstep_engine::base::fix::apply;
use lockstep_engine::syntax::parse;

/// Applies the fixes of the faults of syntax, as a user would by clicking each.
fn mended(source: &str) -> String {
    let mut text = source.to_owned();
    while let Some(fault) = parse(&text).1.first() {
        let problems = Model::diagnose(&text, &[]).unwrap_err();
        let own =
            problems.iter().find(|problem| problem.diagnostic.span.end == fault.span.end && !problem.fix.is_empty());
        match (&fault.replacement, own) {
            (Some(replacement), _) => text.replace_range(fault.span.range(), replacement),
            (_, Some(problem)) => text = apply(&text, &problem.fix),
            _ => break,
        }
    }
    text
}

fn assert_all_mended(cases: &[(&str, &str)], wrap: fn(&str) -> String) {
    let wrong: Vec<_> = (cases.iter())
        .map(|(habit, ours)| (mended(&wrap(habit)), wrap(habit), wrap(ours)))
        .filter(|(result, habit, ours)| result == habit || !parse(result).1.is_empty() || shape(result) != shape(ours))
        .map(|(result, habit, _)| format!("{habit}\n{result}\n{:?}", parse(&habit).1))
        .collect();
    assert!(wrong.is_empty(), "{}", wrong.join("\n\n"));
}

#[test]
fn habits_in_statements_come_with_the_text_that_mends_them() {
    assert_all_mended(
        &[
            ("x := 1", "x = 1"),
            ("x <- y", "x = y"),
            ("let x ← ⊥", "let x = null"),
            ("x == 1", "x = 1"),
            ("if x = 1 { }", "if x == 1 { }"),
            ("if a and b or not c { }", "if a && b || !c { }"),
            ("await not (a + 1) == (b)", "await !((a + 1) == b)"),
            ("await ¬a ∧ b ∈ c ∨ d <> e", "await !a && b in c || d != e"),
            ("await a is not null", "await a != null"),
            ("await ∀x ∈ xs: x mod 2 === 0", "await forall x in xs: x % 2 == 0"),
            ("if a then\n      x = 1\n    end if", "if a { x = 1 }"),
            ("while a do x = 1 od", "while a { x = 1 }"),
            ("if a then { x = 1 }", "if a { x = 1 }"),
            ("if a { } elif b { } else { }", "if a { } else if b { } else { }"),
            ("for i = 1 to n { }", "for i in 1..=n { }"),
            ("for i := n - 1 downto 0 do\n      f(i)\n    end", "for i in rev(0..=n - 1) { f(i) }"),
            ("for each x in xs { }", "for x in xs { }"),
            ("foreach x in xs { }", "for x in xs { }"),
            ("x++", "x = x + 1"),
            ("--x", "x = x - 1"),
            ("a[i] -= b + c", "a[i] = a[i] - (b + c)"),
            ("var x = 1; int y = 2; Node n = 3; local z = 4", "let x = 1; let y = 2; let n = 3; let z = 4"),
            ("let mut x: int = 1", "let x = 1"),
            ("f() # why", "f()"),
            ("x = 'a' + ‘b’", "x = \"a\" + \"b\""),
            ("let (a, b) = (1, 2)", "let [a, b] = [1, 2]"),
            ("x = n->next[1:]", "x = n.next[1..]"),
            ("x' = nondet()", "x_2 = nondet"),
            ("retrun x", "return x"),
            ("whlie (x) { braek }", "while x { break }"),
            ("Loop { contineu }", "loop { continue }"),
            ("f(a b)", "f(a, b)"),
            ("f(a\n    g(b)", "f(a); g(b)"),
            ("g(b]", "g(b)"),
            ("x = new { a = 1 }", "x = new { a: 1 }"),
        ],
        method,
    );
}

#[test]
fn habits_in_declarations_come_with_the_text_that_mends_them() {
    assert_all_mended(
        &[
            (
                "object A { procedure p() {} def q() {} fn r() -> int {} }",
                "object A { method p() {} method q() {} method r() {} }",
            ),
            (
                "class A { int x = 0; void p(int a) {} q() {} }",
                "object A { shared x = 0; method p(a) {} method q() {} }",
            ),
            ("objcet A { shard x := 0; methd m {} }", "object A { shared x = 0; method m() {} }"),
            ("client C { function p() {} }", "client C { proc p() {} }"),
            ("atomic A { use r = new R }", "atomic object A { use r = R }"),
            ("workload W { thread { a(), b || c(); 2 d() } }", "workload W { thread { a(); b() | c(); 2 times d() } }"),
            ("lts L { initial a; a --x--> b; b -call(0, x)-> a }", "lts L { init a; a -x-> b; b -\"call(0, x)\"-> a }"),
            ("check A strongy refine B undr W expect true", "check A strongly refines B under W expect holds"),
            ("check C with A maximum probability x", "check C with A max prob x"),
        ],
        str::to_owned,
    );
}

/// Each diagnostic as its line and its message.
fn reported(source: &str) -> Vec<String> {
    let lines = LineIndex::new(source);
    parse(source).1.iter().map(|fault| format!("{}: {}", lines.line(fault.span.start), fault.message)).collect()
}

#[test]
fn one_fault_in_a_statement_gives_one_diagnostic_that_names_it() {
    let cases = [
        ("if a == b == c { f() }", "comparisons cannot be chained"),
        ("for (int i = 0; i < n; i++) { f() }", "a `for` loop runs over a list or a set, with no parentheses"),
        ("do { f() } while (c);", "there is no `do` loop"),
        ("if (c) return 1;", "expected `{`, found `return`"),
        ("if c:\n      f()\n      g()", "a block opens with `{`, not `:`"),
        ("if c\n      f()\n    }", "expected `{`, found the end of the line"),
        ("while { f() }", "expected an expression before the block, found `{`"),
        ("if a + { f() } else { g() }", "expected `{`, found `else`"),
        ("if a b c { f() }", "expected `{`, found `b`"),
        ("let x =", "expected an expression, found the end of the line"),
        ("let x", "expected `=`, found the end of the line"),
        ("let loop = 1", "`loop` is a reserved word"),
        ("x = c ? a : b", "there is no `?`"),
        ("if c { f(\"open) }", "this text has no closing quote"),
        ("x = 1.5", "numbers are whole, so this cannot have a decimal point"),
        ("x = 2n", "`2n` is neither a number nor a name"),
        ("x + 1", "this value is not used"),
        ("x = 1 y = 2", "expected the end of the line, found `y`"),
        ("x = if a { 1 }", "expected `else`, found the end of the line"),
        ("await x not in xs", "there is no `not in`"),
        ("x = new Node(1)", "a node has no type, only fields"),
        ("goto start", "there is no `goto`"),
        ("shared y = 0", "this cannot be declared inside a block"),
        ("else { f() }", "this `else` has no `if` before it"),
        ("repeat { f() }", "expected `until`, found the end of the line"),
        ("x = a @ b", "the character `@` (U+0040) has no meaning here"),
    ];
    let found = cases.map(|(body, _)| (body, reported(&method(&format!("{body}\n    z = 0")))));
    let wrong: Vec<_> =
        found.iter().zip(cases).filter(|((_, faults), (_, message))| *faults != [format!("3: {message}")]).collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn a_missing_brace_is_reported_at_the_block_that_lacks_it() {
    let source = "object A {\n  method m() {\n    if c {\n      f()\n    g()\n  }\n  method n() {}\n}\ncheck A refines A under W";
    assert_eq!(reported(source), ["3: this `{` is never closed"]);
    let (file, _) = parse(source);
    assert_eq!((file.objects[0].members.routines.len(), file.checks.len()), (2, 1));
}

#[test]
fn a_brace_too_many_is_reported_once() {
    let source = "object A {\n  method m() {\n    f() }\n    g()\n    h()\n  }\n  method n() {}\n}\nconst N = 1";
    assert_eq!(reported(source), ["4: expected `shared`, `local`, `use`, `init`, `proc` or `method`, found `g`"]);
    assert_eq!(parse(source).0.constants.len(), 1);
}

#[test]
fn separate_faults_are_reported_together_and_in_order() {
    let source = "const N =\nobject A {\n  shared x\n  method m() { x += 1 }\n}\nlts L {\n  a -> b\n}\ncheck A is B\ncheck C with A max prob expect 1/0";
    let expected = [
        "1: expected an expression, found the end of the line",
        "3: expected `=`, found the end of the line",
        "4: there is no `+=`",
        "7: expected `-label->`, found `->`",
        "9: `B` is no property",
        "10: expected a formula, found `expect`",
    ];
    assert_eq!(reported(source), expected);
}

#[test]
fn a_procedure_pasted_from_a_paper_is_shown_where_it_belongs() {
    let faults = parse("procedure push(x) { top = x }").1;
    assert!(matches!(&faults[..], [only] if only.message.contains("`method` here, inside an object")), "{faults:?}");
}
