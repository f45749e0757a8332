use fastrand::Rng;
use lockstep_engine::Relation;
use lockstep_engine::compile::to_explicit;
use lockstep_engine::edit::drawing::{Drawing, Edit, EditError, SystemEdit, apply, drawings, edit};
use lockstep_engine::edit::ide::{Class, highlight};
use lockstep_engine::syntax::parse;
use std::collections::{BTreeMap, BTreeSet};

fn on_a(change: SystemEdit) -> Edit {
    Edit::System { name: "A".into(), edit: change }
}

fn edited(source: &str, changes: impl IntoIterator<Item = Edit>) -> String {
    changes.into_iter().fold(source.to_owned(), |text, change| apply(&text, &edit(&text, &change).unwrap()))
}

#[test]
fn states_are_numbered_by_first_mention_and_tau_is_hidden() {
    let (file, _) = parse("lts A { hide h; b -τ-> c; init c; c -h-> 7; state lone; 7 -\"x y\"-> b; b -tau-> b }");
    let system = to_explicit(&file.systems[0]).unwrap();
    assert_eq!((system.initial, &system.state_names[..]), (1, &["b", "c", "7", "lone"].map(String::from)[..]));
    assert_eq!(system.labels, ["τ", "h", "x y", "tau"]);
    assert_eq!(system.hidden, [true, true, false, true]);
    assert_eq!(Drawing::new(&file.systems[0]).to_explicit(), system);
}

#[test]
fn deleting_a_system_takes_its_checks_along_and_leaves_the_comments() {
    let text = "lts A {\n  init a // mine\n}\nlts B { init b }\ncheck B refines A\ncheck B refines B\n";
    let rest = edited(text, [Edit::DeleteSystem { name: "A".into() }]);
    assert_eq!(rest.trim_start(), "// mine\nlts B { init b }\ncheck B refines B\n");
    assert_eq!(edited(text, [Edit::DeleteCheck { index: 0 }]), text.replace("check B refines A\n", ""));
}

#[test]
fn a_system_needs_exactly_one_initial_state() {
    let message = |source| to_explicit(&parse(source).0.systems[0]).unwrap_err().remove(0).message;
    assert_eq!(message("lts A { a -x-> b }"), "`A` has no initial state");
    assert_eq!(message("lts A { init a; init b }"), "`A` already has an initial state");
}

#[test]
fn a_system_drawn_from_nothing_reads_like_one_written_by_hand() {
    let state = |name: &str, x| on_a(SystemEdit::AddState { name: name.into(), position: Some((x, -5)) });
    let check = |index, relation| Edit::SetCheck { index, left: "A".into(), relation, right: "A".into() };
    let text = edited(
        "// Mine.",
        [
            Edit::AddSystem { name: "A".into() },
            state("idle", 0),
            state("paid up", 90),
            on_a(SystemEdit::AddArrow { from: "idle".into(), label: "coin".into(), to: "paid up".into() }),
            on_a(SystemEdit::SetHidden { label: "coin".into(), hidden: true }),
            check(None, Relation::Trace),
            check(None, Relation::Trace),
            check(Some(1), Relation::Forward),
            Edit::RenameSystem { name: "A".into(), to: "Till".into() },
        ],
    );
    let expected = "// Mine.

lts Till {
  init idle
  hide coin
  state idle at (0, -5)
  state \"paid up\" at (90, -5)
  idle -coin-> \"paid up\"
}

check Till refines Till
check Till strongly refines Till
";
    assert_eq!(text, expected);
}

#[test]
fn edits_keep_the_layout_and_touch_only_what_changes() {
    let source = "lts A {\r\n\tinit a // first\r\n\tstate a at ( 1,2 )\r\n\ta -x-> b // why\r\n\ta -y-> a\r\n}";
    let moved = edit(source, &on_a(SystemEdit::MoveState { name: "a".into(), position: (1, 30) })).unwrap();
    assert_eq!(moved.iter().map(|change| (change.span.text(source), &*change.text)).collect::<Vec<_>>(), [("2", "30")]);
    let text = edited(source, [1, 0].map(|index| on_a(SystemEdit::DeleteArrow { index })));
    assert_eq!(text, "lts A {\r\n\tinit a // first\r\n\tstate a at ( 1,2 )\r\n\tstate b\r\n\t// why\r\n}");
}

#[test]
fn changing_a_check_drops_what_was_expected_of_the_old_one() {
    let change = Edit::SetCheck { index: Some(0), left: "A".into(), relation: Relation::Backward, right: "A".into() };
    let text = edited("lts A { init a }\ncheck A /* sure */ refines A expect holds // mine", [change]);
    assert_eq!(text, "lts A { init a }\ncheck A backward refines A /* sure */ // mine");
}

#[test]
fn an_edit_that_cannot_be_made_says_why() {
    let source = "lts A { init a; a -tau-> b }";
    let rename = |to: &str| on_a(SystemEdit::RenameState { name: "a".into(), to: to.into() });
    assert_eq!(edit(source, &rename("b")), Err(EditError::NameTaken("b".into())));
    assert_eq!(edit(source, &rename("")), Err(EditError::Empty));
    assert_eq!(
        edit(source, &Edit::AddSystem { name: "two words".into() }),
        Err(EditError::NotAName("two words".into()))
    );
    assert_eq!(edit(source, &on_a(SystemEdit::DeleteArrow { index: 1 })), Err(EditError::NoSuchArrow));
    assert_eq!(edit("lts A { init a\n a -> b }", &rename("c")), Err(EditError::Faulty { line: 2 }));
    assert!(edit("lts A { init a }\nconst N =", &rename("c")).is_ok());
}

/// What a drawing means, whatever the order of its lines.
#[derive(Clone, Debug, PartialEq)]
struct Meaning {
    states: BTreeMap<String, Option<(i32, i32)>>,
    arrows: Vec<[String; 3]>,
    hidden: BTreeSet<String>,
    initial: Option<String>,
}

impl Meaning {
    fn of(source: &str) -> Meaning {
        let drawing = drawings(source).remove(0);
        let name = |state: usize| drawing.states[state].name.clone();
        Meaning {
            states: drawing.states.iter().map(|state| (state.name.clone(), state.position)).collect(),
            arrows: drawing
                .arrows
                .iter()
                .map(|arrow| [name(arrow.from), arrow.label.clone(), name(arrow.to)])
                .collect(),
            hidden: drawing.hidden.iter().cloned().collect(),
            initial: drawing.initial.map(name),
        }
    }

    /// `successor` is the state that became initial, which is the text's choice.
    fn change(&mut self, change: SystemEdit, successor: Option<String>) {
        match change {
            SystemEdit::AddState { name, position } => {
                self.initial.get_or_insert(name.clone());
                self.states.insert(name, position);
            }
            SystemEdit::MoveState { name, position } => _ = self.states.insert(name, Some(position)),
            SystemEdit::SetPositions(all) => self.states.extend(all.into_iter().map(|(name, at)| (name, Some(at)))),
            SystemEdit::RenameState { name, to } => {
                let position = self.states.remove(&name).unwrap();
                self.states.insert(to.clone(), position);
                let ends = self.arrows.iter_mut().flat_map(|[from, _, to]| [from, to]);
                ends.chain(&mut self.initial).filter(|state| **state == name).for_each(|state| *state = to.clone());
            }
            SystemEdit::DeleteState { name } => {
                self.states.remove(&name);
                self.arrows.retain(|[from, _, to]| *from != name && *to != name);
                if self.initial == Some(name) {
                    assert_eq!(successor.is_some(), !self.states.is_empty());
                    self.initial = successor;
                }
            }
            SystemEdit::SetInitial { name } => self.initial = Some(name),
            SystemEdit::AddArrow { from, label, to } => self.arrows.push([from, label, to]),
            SystemEdit::RelabelArrow { index, label } => self.arrows[index][1] = label,
            SystemEdit::DeleteArrow { index } => _ = self.arrows.remove(index),
            SystemEdit::SetHidden { label, hidden: true } => self.hidden.extend((label != "tau").then_some(label)),
            SystemEdit::SetHidden { label, hidden: false } => _ = self.hidden.remove(&label),
        }
    }
}

fn random_edit(random: &mut Rng) -> SystemEdit {
    const TEXTS: &[&str] =
        &["a", "b", "c", "7", "init", "if", "tau", "x y", "\"\\\n", "e\u{301}", "1a", "//", "ﬁ", "check"];
    let [name, to, label] = [(); 3].map(|()| random.choice(TEXTS).unwrap().to_string());
    let (position, index) = ((random.i32(-9..9), random.choice([i32::MIN, 0, 40]).unwrap()), random.usize(..3));
    match random.u8(..12) {
        0 | 1 => SystemEdit::AddState { name, position: random.bool().then_some(position) },
        2 => SystemEdit::MoveState { name, position },
        3 => SystemEdit::SetPositions(vec![(name, position), (to, (3, 4))]),
        4 => SystemEdit::RenameState { name, to },
        5 => SystemEdit::DeleteState { name },
        6 => SystemEdit::SetInitial { name },
        7 | 8 => SystemEdit::AddArrow { from: name, label, to },
        9 => SystemEdit::RelabelArrow { index, label },
        10 => SystemEdit::DeleteArrow { index },
        _ => SystemEdit::SetHidden { label, hidden: random.bool() },
    }
}

#[test]
fn random_edits_do_what_they_say_and_keep_every_comment() {
    const LAYOUTS: &[&str] = &[
        "lts A {}",
        "lts A{init\"a\";a-b->c;hide\"a\",b;state\"c\"at(1,2)}",
        "lts A { // top\n  a -a-> b /* one\n */ b /* two */ -c-> 7 ; init b;; // three\n  hide a, // four\n    b, a\n}\n",
        "lts A\r\n{\r\n\tstate a at (/* x */ 1,\r\n 2); state a\r\n\ta -b->\r\n c\r\n\t// end\r\n} // after",
        "lts A { /* only */ }",
    ];
    let comments = |text: &str| {
        let pieces = highlight(text).into_iter().filter(|piece| piece.class == Class::Comment);
        pieces.map(|piece| piece.span.text(text).to_owned()).collect::<Vec<_>>()
    };
    let mut accepted = 0;
    for seed in 0..400 {
        let mut random = Rng::with_seed(seed);
        let mut text = random.choice(LAYOUTS).unwrap().to_string();
        for _ in 0..30 {
            let change = random_edit(&mut random);
            let Ok(edits) = edit(&text, &on_a(change.clone())) else { continue };
            let next = apply(&text, &edits);
            let context = format!("seed {seed}: {change:?} on\n{text}\ngave\n{next}");
            assert!(edits.windows(2).all(|pair| pair[0].span.end <= pair[1].span.start), "{context}");
            assert_eq!(parse(&next).1, [], "{context}");
            let (mut expected, found) = (Meaning::of(&text), Meaning::of(&next));
            expected.change(change, found.initial.clone());
            assert_eq!(found, expected, "{context}");
            assert_eq!(comments(&next), comments(&text), "{context}");
            text = next;
            accepted += 1;
        }
    }
    assert!(accepted > 3000);
}
