//! Bytes to text, for files as editors and operating systems save them.

use crate::base::diagnostic::LineIndex;
use std::borrow::Cow;
use std::fmt;

/// How many bytes from the start of a file are enough to tell its encoding.
pub(crate) const SAMPLE_BYTES: usize = 1024;

const UTF8_MARK: &[u8] = b"\xef\xbb\xbf";

/// How a file was saved.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    /// UTF-8, with or without a byte-order mark.
    Utf8,
    /// UTF-16, with the low byte first.
    Utf16Le,
    /// UTF-16, with the high byte first.
    Utf16Be,
    /// Assumed of text that is not Unicode. Nothing in a file can confirm it.
    Windows1252,
}

impl Encoding {
    /// What to tell the user, where the encoding is a guess.
    pub fn notice(self) -> Option<&'static str> {
        (self == Encoding::Windows1252).then_some(
            "this file is not UTF-8, so Windows-1252 was assumed; if accented letters look wrong, save it as UTF-8",
        )
    }
}

/// A file's text, without its byte-order mark. Line ends are as they were.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Decoded<'a> {
    /// The text, without a byte-order mark.
    pub text: Cow<'a, str>,
    /// The encoding that the bytes were read in.
    pub encoding: Encoding,
}

/// Why a file is not text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DecodeError {
    /// The bytes are not text.
    Binary,
    /// A well-known format that is not plain text, such as "a PDF".
    OtherFormat(&'static str),
    /// The text is in UTF-32, which is not read.
    Utf32,
    /// The file is Unicode up to this line, counted from 1, and then is not.
    Damaged {
        /// The line of the first bad byte, counted from 1.
        line: u64,
    },
}

impl fmt::Display for DecodeError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            DecodeError::Binary => write!(f, "this is a binary file, not text"),
            DecodeError::OtherFormat(format) => write!(f, "this is {format}, not plain text"),
            DecodeError::Utf32 => write!(f, "this file is in UTF-32, which is not supported; save it as UTF-8"),
            DecodeError::Damaged { line } => {
                write!(f, "line {line} holds bytes that do not fit the encoding of the rest; save the file as UTF-8")
            }
        }
    }
}

impl std::error::Error for DecodeError {}

/// Reads a model or an `.aut` file. UTF-8 is borrowed, not copied. Show [`Encoding::notice`] if there is one.
pub fn decode(bytes: &[u8]) -> Result<Decoded<'_>, DecodeError> {
    let (encoding, mark) = sniff(bytes)?;
    let body = &bytes[mark..];
    let decoded = match encoding {
        Encoding::Utf16Le | Encoding::Utf16Be => {
            let mut text = String::with_capacity(body.len() / 2);
            if push_utf16(&mut text, body, encoding) < body.len() {
                return Err(damaged_after(&text));
            }
            Decoded { text: Cow::Owned(text), encoding }
        }
        _ => decode_bytes(body, mark > 0)?,
    };
    if decoded.text.contains('\0') { Err(DecodeError::Binary) } else { Ok(decoded) }
}

/// Tells UTF-16 from text in bytes, by the start of a file. Also gives the length of the byte-order mark.
pub(crate) fn sniff(bytes: &[u8]) -> Result<(Encoding, usize), DecodeError> {
    const FORMATS: &[(&[u8], &str)] = &[
        (b"%PDF-", "a PDF"),
        (b"PK\x03\x04", "a zip archive or an office document"),
        (b"\x1f\x8b", "a gzip archive"),
        (b"{\\rtf", "a rich text document"),
    ];
    if let Some((_, format)) = FORMATS.iter().find(|(magic, _)| bytes.starts_with(magic)) {
        return Err(DecodeError::OtherFormat(format));
    }
    let sample = &bytes[..bytes.len().min(SAMPLE_BYTES)];
    // The Latin text that a model is mostly made of has a zero in every other byte of UTF-16.
    let zeros = |parity| sample.iter().skip(parity).step_by(2).filter(|byte| **byte == 0).count();
    let is_high_byte = |parity: usize| zeros(parity) * 8 > sample.len() && zeros(parity) > zeros(1 - parity) * 4;
    let controls = sample.iter().filter(|byte| matches!(byte, 1..=8 | 14..=25)).count();
    match sample {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => Err(DecodeError::Utf32),
        [9..=126, 0, 0, 0, 9..=126, 0, 0, 0, ..] | [0, 0, 0, 9..=126, 0, 0, 0, 9..=126, ..] => Err(DecodeError::Utf32),
        [0xff, 0xfe, ..] => Ok((Encoding::Utf16Le, 2)),
        [0xfe, 0xff, ..] => Ok((Encoding::Utf16Be, 2)),
        _ if sample.starts_with(UTF8_MARK) => Ok((Encoding::Utf8, UTF8_MARK.len())),
        _ if is_high_byte(1) => Ok((Encoding::Utf16Le, 0)),
        _ if is_high_byte(0) => Ok((Encoding::Utf16Be, 0)),
        _ if sample.contains(&0) || controls > 1 + sample.len() / 32 => Err(DecodeError::Binary),
        _ => Ok((Encoding::Utf8, 0)),
    }
}

/// Appends the whole characters at the start of `bytes`, and gives the number of bytes that they took.
pub(crate) fn push_utf16(text: &mut String, bytes: &[u8], encoding: Encoding) -> usize {
    let unit = if encoding == Encoding::Utf16Le { u16::from_le_bytes } else { u16::from_be_bytes };
    let mut used = 0;
    for c in char::decode_utf16(bytes.as_chunks().0.iter().copied().map(unit)).map_while(Result::ok) {
        text.push(c);
        used += 2 * c.len_utf16();
    }
    used
}

/// Reads UTF-8, or else Windows-1252 unless the text is plainly meant to be UTF-8.
pub(crate) fn decode_bytes(bytes: &[u8], marked_as_utf8: bool) -> Result<Decoded<'_>, DecodeError> {
    if let Ok(text) = str::from_utf8(bytes) {
        return Ok(Decoded { text: Cow::Borrowed(text), encoding: Encoding::Utf8 });
    }
    let fitting: usize = bytes.utf8_chunks().map(|chunk| chunk.valid().chars().filter(|c| !c.is_ascii()).count()).sum();
    let unfitting = bytes.utf8_chunks().filter(|chunk| !chunk.invalid().is_empty()).count();
    if marked_as_utf8 || fitting >= unfitting {
        return Err(damaged_after(bytes.utf8_chunks().next().map_or("", |chunk| chunk.valid())));
    }
    Ok(Decoded { text: bytes.iter().copied().map(windows_1252).collect(), encoding: Encoding::Windows1252 })
}

fn damaged_after(text: &str) -> DecodeError {
    DecodeError::Damaged { line: LineIndex::new(text).line(text.len() as u32).into() }
}

fn windows_1252(byte: u8) -> char {
    /// The 32 characters from 0x80, where this code page differs from Latin-1.
    const UPPER: &str = "€\u{fffd}‚ƒ„…†‡ˆ‰Š‹Œ\u{fffd}Ž\u{fffd}\u{fffd}‘’“”•–—˜™š›œ\u{fffd}žŸ";
    match byte {
        0x80..0xa0 => UPPER.chars().nth(usize::from(byte - 0x80)).unwrap_or('\u{fffd}'),
        _ => char::from(byte),
    }
}
