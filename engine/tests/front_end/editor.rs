use lockstep_engine::base::diagnostic::Span;
use lockstep_engine::edit::ide::{Class, Utf16Index, complete, definition, highlight, hover};

const LIBRARY: &str = "
const N = 2
atomic object Register { shared value = 0; method read() { return value }; method write(v) { value = v } }
object Stack { shared top = null; method push(x) { top = new { item: x, next: top } }; proc helper() {} }
workload W { thread { push(1) } }
client C { shared low = 0; shared high = 0; thread { low = read() } }
check C with Register max prob low == high
";

/// The model with `LIBRARY` before it, and the place of the `$` in it.
fn at_cursor(text: &str) -> (String, u32) {
    let marked = format!("{LIBRARY}{text}");
    (marked.replace('$', ""), marked.find('$').unwrap() as u32)
}

fn offered(text: &str) -> Vec<String> {
    let (source, cursor) = at_cursor(text);
    complete(&source, cursor).items.into_iter().map(|item| item.label).collect()
}

#[track_caller]
fn assert_offers(text: &str, wanted: &[&str], unwanted: &[&str]) {
    let labels = offered(text);
    let has = |label: &&str| labels.iter().any(|offered| offered == label);
    assert!(wanted.iter().all(has) && !unwanted.iter().any(has), "{text}: {labels:?}");
}

#[test]
fn completion_offers_the_names_in_scope_even_in_unfinished_text() {
    let method = "object A { shared cell = 0\n method m(arg) {\n if true { let gone = 1 }\n let early = 1\n";
    assert_offers(
        &format!("{method} let own = $\n let late = 2 }} }}"),
        &["early", "arg", "cell", "N", "cas", "flip"],
        &["gone", "late", "own", "top", "while"],
    );
    assert_offers(&format!("{method} ea$"), &["early", "while", "return"], &["gone", "stop"]);
    assert_offers(&format!("{method} for i in 0..N {{ cas(cell, $"), &["i", "early"], &[]);
    assert_offers(&format!("{method} repeat {{ let seen = 1 }} until $ }} }}"), &["seen"], &[]);
    assert_offers(&format!("{method} return {{$ for each in early}} }} }}"), &["each"], &["while"]);
}

#[test]
fn completion_after_a_dot_offers_methods_fields_or_observed_variables() {
    assert_eq!(offered("object A { use rs[N] = Register; method m() { rs[N - 1].$ } }"), ["read", "write"]);
    assert_eq!(
        offered("object A(B) { use b = B; method m() { b.p$ } }\ncheck A(Stack) refines Stack under W"),
        ["push"]
    );
    assert_eq!(offered("object A { method m(n) { return n.$ } }"), ["item", "next"]);
    assert_eq!(offered("check C with Register satisfies exists r in runs: r.$"), ["low", "high"]);
}

#[test]
fn completion_in_clients_and_workloads_offers_the_methods_of_their_objects() {
    assert_offers(
        "client D { thread { let x = $ } }\ncheck D with Stack max prob true",
        &["push", "flip"],
        &["read", "helper"],
    );
    assert_eq!(
        offered("workload V { thread { 2 times $ } }\ncheck Register refines Register under V"),
        ["read", "write"]
    );
    assert_offers("workload V { thread { $ } }", &["read", "push", "forever"], &["helper"]);
}

#[test]
fn completion_follows_a_check_word_by_word() {
    assert_offers("ch$", &["check", "object"], &["method"]);
    assert_offers("check $", &["Stack", "Register", "C"], &["W"]);
    assert_offers("check Stack $", &["strongly refines"], &["with"]);
    assert_eq!(offered("check C $"), ["with"]);
    assert_eq!(offered("check Stack refines Stack under $"), ["W"]);
    assert_eq!(offered("check Stack refines Stack under W expect $"), ["holds", "fails"]);
    assert_offers("check C with Stack max prob $", &["low", "N"], &["top", "cas"]);
}

#[test]
fn completion_in_a_drawn_system_offers_states_and_labels_as_they_are_written() {
    assert_eq!(offered("lts L { a -\"go on\"-> b\n b -$"), ["\"go on\"", "tau"]);
    assert_offers("lts L { a -x-> b\n b -x-> $ }", &["a", "b"], &["x"]);
}

#[test]
fn nothing_is_offered_in_comments_in_text_or_for_a_new_name() {
    for text in [
        "// re$",
        "const T = \"re$\"",
        "object A { method m() { let re$ } }",
        "object A { method re$ }",
        "const M = 1$",
    ] {
        assert_eq!(offered(text), [""; 0], "{text}");
    }
}

#[test]
fn a_definition_is_the_innermost_declaration_before_the_use() {
    let declared_at = |text: &str| {
        let (source, cursor) = at_cursor(text);
        definition(&source, cursor).map(|span| source[span.start as usize..].chars().take(9).collect::<String>())
    };
    assert_eq!(declared_at("object A { shared x = 1; method m() { let x = $x + 1 } }").unwrap(), "x = 1; me");
    assert_eq!(declared_at("object A { shared x = 1; method m() { let x = 2; return x$ } }").unwrap(), "x = 2; re");
    assert_eq!(declared_at("object A { use r = Register; method m() { r.wr$ite(1) } }").unwrap(), "write(v) ");
    assert_eq!(declared_at("check Sta$ck refines Stack under W").unwrap(), "Stack { s");
    assert_eq!(declared_at("check C with Register max mean hi$gh").unwrap(), "high = 0;");
    assert_eq!(declared_at("object A { method m() { return $unknown } }"), None);
}

#[test]
fn hover_explains_a_built_in_unless_the_object_hides_it() {
    let signature = |text: &str| {
        let (source, cursor) = at_cursor(text);
        hover(&source, cursor).unwrap().signature
    };
    assert_eq!(signature("object A { method m() { sw$ap(x, 1) } }"), "swap(cell, v)");
    assert_eq!(signature("object A { proc swap(i) {}; method m() { sw$ap(1) } }"), "proc swap(i)");
    assert_eq!(signature("check A stro$ngly refines B"), "A strongly refines B");
}

#[test]
fn a_word_is_coloured_by_its_place() {
    let source = "object A { shared check = 0; method m(max) { return max(max, check) } } // τ\nlts B { init init }";
    let classes = |word| {
        highlight(source)
            .into_iter()
            .filter(|piece| piece.span.text(source) == word)
            .map(|piece| piece.class)
            .collect::<Vec<_>>()
    };
    assert_eq!(classes("check"), [Class::Cell, Class::Cell]);
    assert_eq!(classes("max"), [Class::Variable, Class::Builtin, Class::Variable]);
    assert_eq!(classes("init"), [Class::Keyword, Class::State]);
    assert_eq!(classes("// τ"), [Class::Comment]);
}

#[test]
fn every_name_in_the_examples_is_a_keyword_a_built_in_or_declared() {
    for (name, source) in crate::examples() {
        for piece in
            highlight(&source).into_iter().filter(|piece| matches!(piece.class, Class::Variable | Class::Routine))
        {
            let word = piece.span.text(&source);
            assert!(word == "_" || definition(&source, piece.span.start).is_some(), "{name}: {word}");
        }
    }
}

#[test]
fn offsets_convert_both_ways_and_never_split_a_character() {
    let text = "aτ𝑥≠b";
    let index = Utf16Index::new(text);
    assert_eq!((0..13).map(|byte| index.to_utf16(byte)).collect::<Vec<_>>(), [0, 1, 1, 2, 2, 2, 2, 4, 4, 4, 5, 6, 6]);
    assert_eq!((0..8).map(|unit| index.to_utf8(unit)).collect::<Vec<_>>(), [0, 1, 3, 3, 7, 10, 11, 11]);
    assert_eq!(index.range(Span::new(3, 10)), (2, 5));
}
