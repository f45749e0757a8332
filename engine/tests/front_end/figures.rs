use crate::drawn;
use lockstep_engine::explain::figure::scene::Scene;
use lockstep_engine::explain::figure::{escape, graph, layout};
use lockstep_engine::machine::lts::Explicit;

#[test]
fn opposite_arrows_parallel_arrows_and_loops_keep_their_labels_apart_at_any_angle() {
    let system = drawn(
        "init a; a -one-> b; b -back-> a; a -\"a long label\"-> b; a -x-> a; a -another-> a; a -tau-> a; b -x-> b",
    );
    for degrees in (0..360).step_by(15) {
        let (sin, cos) = f64::from(degrees).to_radians().sin_cos();
        let scene = Scene::new(&system, &[Some((0, 0)), Some(((260.0 * cos) as i32, (260.0 * sin) as i32))]);
        let captions: Vec<_> = scene.states.iter().chain(scene.arrows.iter().map(|arrow| &arrow.label)).collect();
        for (index, caption) in captions.iter().enumerate() {
            let covered = captions[..index].iter().find(|other| other.frame.overlaps(caption.frame));
            assert_eq!(covered, None, "{degrees} degrees: {caption:?}");
            assert!(caption.frame.corners().into_iter().all(|corner| scene.bounds.contains(corner)));
        }
    }
}

#[test]
fn an_arrow_runs_from_its_source_to_its_target_around_the_states_between() {
    let scene = Scene::new(&drawn("init a; a -x-> b; b -y-> c; c -z-> a"), &[]);
    let stroke = scene.arrows[2].stroke;
    assert!(
        scene.states[2].frame.grown(1.0).contains(stroke.curve.0[0])
            && scene.states[0].frame.grown(1.0).contains(stroke.head[0])
    );
    assert!(!stroke.curve.samples().any(|point| scene.states[1].frame.contains(point)));
}

#[test]
fn given_positions_are_kept_and_the_rest_are_placed_apart() {
    let positions =
        layout::positions(&drawn("init a; a -x-> b; a -x-> c; c -x-> d; state lone"), &[None, Some((-7, 300))]);
    assert_eq!(positions[1], (-7, 300));
    assert_eq!(positions.iter().collect::<std::collections::BTreeSet<_>>().len(), 5);
    assert!(positions[0].0 < positions[2].0 && positions[2].0 < positions[3].0);
}

#[test]
fn a_users_text_stays_text_in_every_format() {
    let system = drawn(r#"init "</svg>"; "</svg>" -"\"]; \\N &lt; }% \\end"-> b"#);
    let svg = graph::svg(&system, &[]);
    assert!(svg.contains(">&lt;/svg&gt;</text>") && svg.contains(r">&quot;]; \N &amp;lt; }% \end</text>"));
    assert!(graph::dot(&system, &[]).contains(r#"0 -> 1 [label="\"]; \\N &amp;lt; }% \\end"];"#));
    assert!(
        graph::tikz(&system, &[]).contains(r"{\texttt{\char34}{]}; \textbackslash{}N \&lt; \}\% \textbackslash{}end};")
    );
    assert_eq!(escape::xml("a\0\n'"), "a\u{fffd} &#39;");
}

#[test]
fn tex_gets_only_ascii_that_needs_no_package() {
    assert_eq!(escape::tex("a_b #1 τ cafe\u{301} 中--"), r"a\_b \#1 \ensuremath{\tau} caf\'{e} {[U+4E2D]}{-}{-}");
    let everything: String = ('\0'..'\u{3000}').collect();
    assert!(escape::tex(&everything).bytes().all(|byte| byte == b' ' || byte.is_ascii_graphic()));
}

#[test]
fn degenerate_systems_give_finite_figures() {
    let pair = drawn("init a; a -x-> b; b -x-> a");
    let far = [Some((i32::MIN, i32::MAX)), Some((i32::MAX, i32::MIN))];
    for (system, positions) in
        [(&Explicit::default(), &[][..]), (&pair, &[Some((0, 0)); 2]), (&pair, &far), (&pair, &far[..1])]
    {
        for figure in [graph::svg, graph::tikz, graph::dot].map(|draw| draw(system, positions)) {
            assert!(!figure.contains("NaN") && !figure.contains("inf"), "{figure}");
        }
    }
}

#[test]
fn an_arrow_does_not_end_where_another_starts() {
    let positions = [Some((0, 0)), Some((200, 60)), Some((420, 150))];
    let scene = Scene::new(&drawn("init a; a -x-> b; c -y-> a"), &positions);
    assert!((scene.arrows[0].stroke.curve.0[0] - scene.arrows[1].stroke.head[0]).length() > 5.0);
}
