use lockstep_engine::base::text::{DecodeError, Encoding, decode};
use std::borrow::Cow;

const TEXT: &str = "lts Café {\r\n  init a -τ-> 𝑥\r\n}\r\n";

pub fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(unit).collect()
}

#[test]
fn utf8_is_borrowed_with_or_without_its_mark() {
    for saved in [TEXT.to_owned(), format!("\u{feff}{TEXT}")] {
        let decoded = decode(saved.as_bytes()).unwrap();
        assert!(matches!(decoded.text, Cow::Borrowed(TEXT)));
        assert_eq!(decoded.encoding.notice(), None);
    }
    assert_eq!(decode(b"").unwrap().text, "");
}

#[test]
fn utf16_is_read_in_both_orders_with_or_without_its_mark() {
    for mark in ["", "\u{feff}"] {
        let saved = format!("{mark}{TEXT}");
        for (bytes, encoding) in
            [(utf16(&saved, u16::to_le_bytes), Encoding::Utf16Le), (utf16(&saved, u16::to_be_bytes), Encoding::Utf16Be)]
        {
            let decoded = decode(&bytes).unwrap();
            assert_eq!((&*decoded.text, decoded.encoding), (TEXT, encoding));
        }
    }
}

#[test]
fn other_text_is_taken_for_windows_1252_with_a_notice() {
    let decoded = decode(b"caf\xe9 \x93a\x94 \x96 \x80\x9f").unwrap();
    assert_eq!(decoded.text, "café “a” – €Ÿ");
    assert!(decoded.encoding.notice().unwrap().contains("Windows-1252 was assumed"));
}

#[test]
fn damaged_unicode_is_refused_with_its_line() {
    assert_eq!(decode(b"\xcf\x84 \xcf\x84\n\ncaf\xe9"), Err(DecodeError::Damaged { line: 3 }));
    assert_eq!(decode(b"\xef\xbb\xbfa\rcaf\xe9"), Err(DecodeError::Damaged { line: 2 }));
    assert_eq!(decode(b"\xff\xfea\0\n\0b"), Err(DecodeError::Damaged { line: 2 }));
}

#[test]
fn files_that_are_not_text_are_refused_by_their_kind() {
    for mark in ["", "\u{feff}"] {
        for unit in [u32::to_le_bytes, u32::to_be_bytes] {
            let bytes: Vec<_> = mark.chars().chain(TEXT.chars()).flat_map(|c| unit(c.into())).collect();
            assert_eq!(decode(&bytes), Err(DecodeError::Utf32));
        }
    }
    assert_eq!(decode(b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\x01\0"), Err(DecodeError::Binary));
    assert_eq!(decode(b"%PDF-1.7\n"), Err(DecodeError::OtherFormat("a PDF")));
}
