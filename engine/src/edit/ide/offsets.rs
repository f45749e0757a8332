//! Offsets as the engine counts them, in UTF-8 bytes, and as a browser does, in UTF-16 units.

use crate::base::diagnostic::Span;

/// Converts offsets in one text. An offset inside a character gives that character's start, and one past the end
/// gives the end.
#[derive(Clone, Debug)]
pub struct Utf16Index {
    /// Where each character outside ASCII starts and ends, in bytes and in units.
    wide: Vec<[Span; 2]>,
    length: [u32; 2],
}

const BYTES: usize = 0;
const UNITS: usize = 1;

impl Utf16Index {
    pub fn new(text: &str) -> Utf16Index {
        let mut wide = Vec::new();
        let mut units = 0;
        for (at, c) in text.char_indices() {
            if !c.is_ascii() {
                wide.push([Span::new(at, at + c.len_utf8()), Span::new(units, units + c.len_utf16())]);
            }
            units += c.len_utf16();
        }
        Utf16Index { wide, length: [text.len() as u32, units as u32] }
    }

    /// From bytes to UTF-16 units.
    pub fn to_utf16(&self, offset: u32) -> u32 {
        self.convert(offset, BYTES, UNITS)
    }

    /// From UTF-16 units to bytes.
    pub fn to_utf8(&self, offset: u32) -> u32 {
        self.convert(offset, UNITS, BYTES)
    }

    /// The start and end of `span` in UTF-16 units.
    pub fn range(&self, span: Span) -> (u32, u32) {
        (self.to_utf16(span.start), self.to_utf16(span.end))
    }

    fn convert(&self, offset: u32, from: usize, to: usize) -> u32 {
        let offset = offset.min(self.length[from]);
        match self.wide[..self.wide.partition_point(|c| c[from].start <= offset)].last() {
            None => offset,
            Some(c) if offset < c[from].end => c[to].start,
            Some(c) => c[to].end + (offset - c[from].end),
        }
    }
}
