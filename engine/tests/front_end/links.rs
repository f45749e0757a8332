use base64::Engine;
use lockstep_engine::base::limits::MAX_LINK_BYTES;
use lockstep_engine::formats::link::{Link, LinkError, decode, encode, url};

fn sample() -> Link {
    Link::new("lts A { init a; a -τ-> a }\ncheck A refines A\n").with("check", "1").with("title", "12:30 — “café”")
}

#[test]
fn links_of_version_1_still_open() {
    let fixtures = include_str!("fixtures/links-v1.txt");
    let links: Vec<_> = fixtures.lines().map(|line| decode(line).unwrap()).collect();
    assert_eq!(links, [Link::new(""), Link::new("const N = 2\r\n"), sample()]);
}

#[test]
fn every_example_fits_in_a_link_of_4000_characters() {
    for (name, text) in crate::examples() {
        let link = Link::new(text).with("check", "10").with("view", "simulation");
        let address = url("https://example.org/lockstep/#old", &link).unwrap();
        assert!(address.starts_with("https://example.org/lockstep/#v1.") && address.len() < 4000, "{name}");
        assert_eq!(decode(&address), Ok(link));
    }
}

#[test]
fn random_links_come_back_whole_and_end_in_a_letter_or_digit() {
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..300 {
        let mut text = || {
            (0..random.usize(..20)).map(|_| random.choice(['1', ':', '\0', 'τ', '%', 'a']).unwrap()).collect::<String>()
        };
        let link = Link::new(text()).with(text(), text()).with("same", text()).with("same", text());
        let fragment = encode(&link).unwrap();
        assert!(fragment.ends_with(|c: char| c.is_ascii_alphanumeric()));
        assert_eq!(decode(&fragment), Ok(link));
    }
}

#[test]
fn a_long_parameter_is_compressed_too() {
    assert!(encode(&sample().with("steps", "0,1,".repeat(25_000))).unwrap().len() < 600);
}

#[test]
fn what_mail_programs_add_is_ignored() {
    let fragment = encode(&sample()).unwrap();
    let (head, tail) = fragment.split_at(40);
    let escaped: String = fragment.bytes().map(|byte| format!("%{byte:02X}")).collect();
    for mailed in [
        format!("#{fragment}."),
        format!("(https://example.org/?a=b#{fragment}),"),
        format!("{head}\r\n> {tail}"),
        format!("{head}=\n{tail}>"),
        format!("{head}%0D%0A%20{tail}%29"),
        format!("{head}\u{200b}{tail}&source=mail"),
        format!("https://example.org/%23{}", escaped.replace('%', "%25")),
        escaped,
    ] {
        assert_eq!(decode(&mailed), Ok(sample()), "{mailed}");
    }
}

#[test]
fn a_link_cut_anywhere_says_that_it_was_cut_short() {
    let fragment = encode(&sample()).unwrap();
    for length in 2..fragment.len() {
        for ending in ["", ".", "…"] {
            let result = decode(&format!("{}{ending}", &fragment[..length]));
            assert!(matches!(result, Err(LinkError::CutShort { .. })), "{length}{ending}: {result:?}");
        }
    }
    assert_eq!(decode(&fragment[..fragment.len() - 7]), Err(LinkError::CutShort { missing: Some(7) }));
}

#[test]
fn a_changed_character_never_opens_another_model() {
    let fragment = encode(&sample()).unwrap();
    for at in fragment.rfind('.').unwrap() + 1..fragment.len() {
        for other in ["A", "z", "!", "é"] {
            let result = decode(&[&fragment[..at], other, &fragment[at + 1..]].concat());
            let is_last = at + 1 == fragment.len();
            assert!(
                result == Err(LinkError::Damaged) || result == Ok(sample()) || (is_last && result.is_err()),
                "{at}: {result:?}"
            );
        }
    }
}

#[test]
fn other_fragments_and_newer_versions_are_told_apart() {
    assert_eq!(decode(""), Err(LinkError::NotALink));
    assert_eq!(decode("#views"), Err(LinkError::NotALink));
    assert_eq!(decode("#v2.anything"), Err(LinkError::Newer { version: 2 }));
}

#[test]
fn a_link_past_the_limit_is_neither_written_nor_read() {
    let model = "a".repeat(MAX_LINK_BYTES);
    let compressed = miniz_oxide::deflate::compress_to_vec_zlib(format!("{}:{model}", model.len()).as_bytes(), 1);
    let data = base64::engine::general_purpose::URL_SAFE_NO_PAD.encode(compressed);
    assert_eq!(decode(&format!("v1.{}.{data}", data.len())), Err(LinkError::TooLarge));
    assert_eq!(encode(&Link::new(model)), Err(LinkError::TooLarge));
}
