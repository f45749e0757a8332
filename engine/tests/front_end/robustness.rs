use crate::{examples, method};
use fastrand::Rng;
use lockstep_engine::base::limits::{MAX_DIAGNOSTICS, MAX_NESTING, MAX_SOURCE_BYTES, MAX_TREE_HEIGHT};
use lockstep_engine::base::text;
use lockstep_engine::edit::drawing::{Edit, SystemEdit, drawings, edit};
use lockstep_engine::edit::ide;
use lockstep_engine::formats::{aut, link};
use lockstep_engine::syntax::{parse, parse_expression};

/// Half of what the page's worker has.
fn on_a_small_stack(work: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(512 << 10).spawn(work).unwrap().join().unwrap();
}

#[test]
fn deep_nesting_and_long_chains_are_refused_by_name() {
    on_a_small_stack(|| {
        let nestings =
            ["x = (", "x = [", "x = {", "x = !", "x = - ", "x = f(", "x = a[", "x = if ", "x = exists a in ", "let ["];
        let blocks = ["loop {", "if a {", "if a then ", "x = new { a: "];
        let chains = [" + a", " && a", ".f", "[0]", ".m()"];
        let nested = nestings.into_iter().chain(blocks).map(|opener| {
            let (head, repeated) =
                opener.split_at(if opener.starts_with("x = ") || opener.starts_with("let ") { 4 } else { 0 });
            (method(&format!("{head}{}", repeated.repeat(20_000))), MAX_NESTING)
        });
        let chained = chains.map(|link| (method(&format!("x = a{}", link.repeat(20_000))), MAX_TREE_HEIGHT));
        for (source, limit) in nested.chain(chained).chain([(format!("check {}", "A(".repeat(20_000)), MAX_NESTING)]) {
            let faults = parse(&source).1;
            let is_named = faults.iter().any(|fault| fault.message.contains(&format!("the limit is {limit} levels")));
            assert!(is_named || faults.len() > MAX_DIAGNOSTICS, "{}: {:?}", &source[..60], faults.first());
            assert!(!ide::highlight(&source).is_empty());
        }
    });
}

#[test]
fn chains_inside_chains_count_towards_one_height() {
    let chain = " + a".repeat(MAX_TREE_HEIGHT * 2 / 3);
    assert_eq!(parse_expression(&format!("[a{chain}, a{chain}]")).1, []);
    assert_eq!(parse_expression(&format!("(a{chain}){chain}")).1.len(), 1);
}

#[test]
fn long_lists_and_long_else_if_chains_have_no_limit() {
    let body = format!("x = [{}]; if a {{}}{}", "1, ".repeat(20_000), " else if a {}".repeat(20_000));
    assert_eq!(parse(&method(&body)).1, []);
}

#[test]
fn a_text_past_the_size_limit_is_refused_by_name() {
    let faults = parse(&" ".repeat(MAX_SOURCE_BYTES + 1)).1;
    assert!(faults.len() == 1 && faults[0].message.contains("limit of 8 MiB"));
}

#[test]
fn diagnostics_are_capped_and_say_so() {
    let faults = parse(&method(&"x := y and z\n".repeat(1000))).1;
    assert_eq!(faults.len(), MAX_DIAGNOSTICS + 1);
    assert!(faults[MAX_DIAGNOSTICS].message.starts_with("more faults follow"));
}

fn mangled(random: &mut Rng, text: &str) -> String {
    let pieces: Vec<_> =
        "{ } ( ) [ ] \" ' \\ /* // \n \r ; , . .. = - -> τ 𝑥 \u{301} \u{200b} 0 if else for in not new end do then : \
                          lts check method thread init until × ∈ ⟨ + ++ += exists times"
            .split(' ')
            .collect();
    let mut text = text.to_owned();
    for _ in 0..random.usize(1..12) {
        let start = text.floor_char_boundary(random.usize(..=text.len()));
        let end = text.floor_char_boundary(start + random.choice([0, 0, 1, 5, 40, 4000]).unwrap());
        text.replace_range(
            start..end,
            &format!("{}{}", random.choice(&pieces).unwrap(), if random.bool() { " " } else { "" }),
        );
    }
    text
}

#[test]
fn mangled_models_give_spans_that_fit_and_never_panic() {
    let examples = examples();
    for seed in 0..1500 {
        let mut random = Rng::with_seed(seed);
        let original = &random.choice(&examples).unwrap().1;
        let source = mangled(&mut random, original);
        let offset = random.u32(..source.len() as u32 + 3);
        let highlights = ide::highlight(&source);
        assert!(highlights.windows(2).all(|pair| pair[0].span.end <= pair[1].span.start), "seed {seed}");
        let mut spans = (parse(&source).1.into_iter().chain(parse_expression(&source).1).map(|fault| fault.span))
            .chain(highlights.iter().map(|piece| piece.span))
            .chain(ide::definition(&source, offset))
            .chain(ide::hover(&source, offset).map(|hover| hover.span))
            .chain([ide::complete(&source, offset).span]);
        assert!(spans.all(|span| source.get(span.range()).is_some()), "seed {seed}");
        for drawing in drawings(&source).into_iter().take(1) {
            let change = SystemEdit::AddState { name: drawing.fresh_state_name(), position: None };
            assert_eq!(
                edit(&source, &Edit::System { name: drawing.name, edit: change }).is_err(),
                drawing.faulty,
                "seed {seed}"
            );
        }
    }
}

#[test]
fn mangled_files_and_links_are_read_or_refused() {
    let fragment = link::encode(&link::Link::new("const N = 2")).unwrap();
    for seed in 0..3000 {
        let mut random = Rng::with_seed(seed);
        let mut bytes = mangled(&mut random, "des (0, 2, 2)\n(0, \"a, b\", 1)\n(1, tau, 0)\n").into_bytes();
        bytes.insert(random.usize(..=bytes.len()), random.choice([b' ', b'9', 0, 0xe9, 0xff]).unwrap());
        if let Ok(aut::Parsed { system, .. }) = aut::read(&bytes, &aut::Options::default()) {
            assert!(system.transitions.iter().all(|step| step.from.max(step.to) < system.state_count), "seed {seed}");
        }
        assert!(!text::decode(&bytes).is_ok_and(|decoded| decoded.text.contains('\0')), "seed {seed}");
        assert!(
            !link::decode(&mangled(&mut random, &fragment)).is_ok_and(|link| link.model != "const N = 2"),
            "seed {seed}"
        );
    }
}
