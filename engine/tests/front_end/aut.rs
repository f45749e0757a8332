use crate::drawn;
use crate::encodings::utf16;
use lockstep_engine::base::limits::MAX_AUT_LINE_BYTES;
use lockstep_engine::compile::to_explicit;
use lockstep_engine::formats::aut::{AutError, Cause, Options, Parsed, Reader, read, to_model, to_string};
use lockstep_engine::machine::lts::Explicit;
use lockstep_engine::syntax::parse;

fn parsed(text: &str) -> Parsed {
    read(text.as_bytes(), &Options::default()).unwrap()
}

/// Each transition as text, with a hidden label in angle brackets.
fn steps(system: &Explicit) -> Vec<String> {
    let label = |label: usize| {
        if system.hidden[label] { format!("<{}>", system.labels[label]) } else { system.labels[label].clone() }
    };
    let transitions = system.transitions.iter();
    transitions
        .map(|step| {
            format!("{} {} {}", system.state_name(step.from), label(step.label as usize), system.state_name(step.to))
        })
        .collect()
}

fn read_in_chunks(bytes: &[u8], size: usize) -> Result<Parsed, AutError> {
    let mut reader = Reader::new(&Options::default());
    bytes.chunks(size).try_for_each(|chunk| reader.feed(chunk))?;
    reader.finish()
}

#[test]
fn labels_may_be_bare_or_quoted_and_hold_commas_quotes_and_backslashes() {
    let file = " des(1,\t7 , 3)   \n(0,go,1)\n\t( 1 , \"go\" , 2 )  \n\n(2,\"put(a, [1,2])\",0)\n(2, \"say \"hi\", \\n\", 2)\n\
                (0, ASK !1 !f(a, b), 0)\n(0,\"i\",1)\n(1, tau ,1)";
    let Parsed { system, warnings } = parsed(file);
    let expected =
        ["0 go 1", "1 go 2", "2 put(a, [1,2]) 0", "2 say \"hi\", \\n 2", "0 ASK !1 !f(a, b) 0", "0 <i> 1", "1 <tau> 1"];
    assert_eq!(steps(&system), expected);
    assert_eq!((system.initial, system.state_count, system.labels.len(), warnings.len()), (1, 3, 6, 0));
}

#[test]
fn naming_the_hidden_label_makes_the_usual_ones_visible() {
    let options = Options { tau: Some("tau".into()), hide: vec!["b".into()] };
    let system = read(b"des (0,3,1)\n(0,i,0)\n(0,tau,0)\n(0,b,0)", &options).unwrap().system;
    assert_eq!(steps(&system), ["0 i 0", "0 <tau> 0", "0 <b> 0"]);
}

#[test]
fn wrong_counts_get_warnings_and_cost_no_memory() {
    let Parsed { system, warnings } = parsed("des (0, 99999999999999999999999, 4000000000)\n(0,a,1)");
    assert_eq!(system.state_count, 2);
    assert!(warnings[0].ends_with("transitions, but the file has 1; was it cut short?"));
    assert_eq!(warnings[1], "the header counts 4000000000 states, from 0, but the last in the file is 1");
}

#[test]
fn sparse_states_are_renumbered_and_keep_their_names() {
    let system = parsed("des (70,2,0)\n(70,a,18446744073709551615)\n(18446744073709551615,b,2000000000)").system;
    assert_eq!(steps(&system), ["70 a 18446744073709551615", "18446744073709551615 b 2000000000"]);
    assert_eq!((system.state_count, system.state_name(system.initial)), (3, "70".to_owned()));
}

#[test]
fn an_error_names_its_line_and_its_cause() {
    let label = |text: &str| Cause::NotALabel(text.into());
    for (line, cause) in [
        ("(0,\"a\",0 1/3 1)", Cause::Probabilistic),
        ("(0,\"a\",1", Cause::NotATransition("(0,\"a\",1".into())),
        ("(0,1)", Cause::NotATransition("(0,1)".into())),
        ("(-1,a,1)", Cause::NotAState("-1".into())),
        ("(0,a,18446744073709551616)", Cause::NotAState("18446744073709551616".into())),
        ("(0,\"a,1)", label("\"a")),
        ("(0,a,1,2)", label("a,1")),
        ("(0,,1)", label("")),
        ("(0,a,1) (1,b,0)", label("a,1) (1,b")),
        ("(0,\"a\",1) (1,\"b\",0)", label("\"a\",1) (1,\"b\"")),
        ("des (0,1,2)", Cause::SecondHeader),
        (&format!("(0,{},1)", "a".repeat(MAX_AUT_LINE_BYTES)), Cause::LineTooLong),
    ] {
        let file = format!("des (0,1,2)\r\n\r\n{line}\r\n");
        for size in [3, usize::MAX] {
            assert_eq!(read_in_chunks(file.as_bytes(), size), Err(AutError { line: 3, cause: cause.clone() }));
        }
    }
    let message = |text: &str| read(text.as_bytes(), &Options::default()).unwrap_err().to_string();
    assert!(message("des (0 1/2 1,0,2)").starts_with("line 1: this is a probabilistic system"));
    assert!(message("(0,a,1)").starts_with("line 1: expected the header"));
    assert!(message(" \n").starts_with("this file is empty"));
}

#[test]
fn a_file_reads_alike_however_it_is_saved_or_cut_into_chunks() {
    let file = format!("des (0, 201, 2)\n{}(1, \"𝑥\", 1)\n", "(0, \"café au lait\", 1)\n(1, tau, 0)\n".repeat(100));
    let expected = parsed(&file);
    let curly = file.replace(" \"", " “").replace('"', "”");
    let texts = [
        file.replace('\n', "\r\n"),
        file.replace('\n', "\r"),
        file.replace(' ', "\u{a0}"),
        file.replace('é', "e\u{301}"),
        curly,
    ];
    for text in texts.into_iter().flat_map(|text| [format!("\u{feff}{text}"), text]) {
        for bytes in [utf16(&text, u16::to_le_bytes), utf16(&text, u16::to_be_bytes), text.into_bytes()] {
            for size in [1, 7, 1024, usize::MAX] {
                assert_eq!(read_in_chunks(&bytes, size).as_ref(), Ok(&expected));
            }
        }
    }
}

#[test]
fn windows_1252_is_read_with_a_warning() {
    let Parsed { system, warnings } = read(b"des (0,1,1)\n(0,\xa0\x93caf\xe9\x94,0)", &Options::default()).unwrap();
    assert_eq!(system.labels, ["café"]);
    assert!(warnings[0].contains("Windows-1252 was assumed"));
}

#[test]
fn what_is_written_is_read_back_with_hidden_labels_as_tau() {
    let (text, notices) =
        to_string(&drawn(r#"init a; hide h; a -h-> b; b -"ret(0,pop,\"x, \\y\")"-> a; b -" \""-> b"#));
    assert_eq!(text, "des (0,3,2)\n(0,\"tau\",1)\n(1,\"ret(0,pop,\"x, \\y\")\",0)\n(1,\" \"\",1)\n");
    assert_eq!(steps(&parsed(&text).system), ["0 <tau> 1", "1 ret(0,pop,\"x, \\y\") 0", "1  \" 1"]);
    assert_eq!(notices, [""; 0]);
}

#[test]
fn a_visible_label_that_readers_would_hide_is_written_with_advice() {
    assert!(to_string(&drawn("init a; a -i-> a")).1[0].ends_with("read this file with `--tau tau`"));
    let system =
        read(b"des (0,2,1)\n(0,tau,0)\n(0,i,0)", &Options { tau: Some("i".into()), hide: Vec::new() }).unwrap().system;
    let (text, notices) = to_string(&system);
    assert_eq!(text, "des (0,2,1)\n(0,\"tau\",0)\n(0,\"tau_\",0)\n");
    assert!(notices[0].ends_with("`--tau tau_`"));
}

#[test]
fn a_file_becomes_a_model_of_the_same_system() {
    let system = parsed("des (1,4,3)\n(1,\"a \"b\" \\\",2)\n(2,i,0)\n(0,tau,1)\n(0,τ,0)").system;
    let (file, diagnostics) = parse(&to_model(&system, "2 phase-commit.AUT"));
    assert_eq!((diagnostics.len(), &*file.systems[0].name.text), (0, "System2_phase_commit"));
    let copy = to_explicit(&file.systems[0]).unwrap();
    assert_eq!(steps(&copy), ["1 a \"b\" \\ 2", "2 <i> 0", "0 <tau> 1", "0 τ_ 0"]);
    assert_eq!(copy.state_name(copy.initial), "1");
}

#[test]
fn control_characters_in_a_label_do_not_make_the_written_file_binary() {
    let file = b"des (0, 3, 2)\r\n(0,\"a(1t\x04\x19, b\",11)";
    let (written, notices) = to_string(&read(file, &Options::default()).unwrap().system);
    assert_eq!(read(written.as_bytes(), &Options::default()).unwrap().system.labels, [r"a(1t\u{4}\u{19}, b"]);
    assert!(notices[0].contains("control characters"), "{notices:?}");
}
