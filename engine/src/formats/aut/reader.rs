//! Reading a file as it arrives.

use super::labels::Labels;
use super::lines::Lines;
use super::states::States;
use super::syntax::{self, Header};
use super::{AutError, Cause, Options, Parsed};
use crate::base::text::{self, DecodeError, Encoding, SAMPLE_BYTES};
use crate::machine::lts::{Explicit, Transition};

/// Reads a file in chunks of any size, so that the caller can stop between them when its budget ends.
///
/// ```
/// use lockstep_engine::formats::aut::{Options, Reader};
///
/// let mut reader = Reader::new(&Options::default());
/// for chunk in b"des (0, 1, 2)\n(0, \"coin\", 1)\n".chunks(8) {
///     reader.feed(chunk)?;
///     assert!(reader.memory_bytes() < 1 << 20);
/// }
/// assert_eq!(reader.finish()?.system.labels, ["coin"]);
/// # Ok::<(), lockstep_engine::formats::aut::AutError>(())
/// ```
pub struct Reader {
    options: Options,
    /// Unknown until enough of the file has come.
    encoding: Option<Encoding>,
    /// The start of the file while the encoding is unknown, and after that any part of a UTF-16 character.
    undecoded: Vec<u8>,
    lines: Lines,
    contents: Contents,
}

#[derive(Default)]
struct Contents {
    is_surely_utf8: bool,
    assumed_code_page: bool,
    header: Option<Header>,
    labels: Labels,
    states: States,
    transitions: Vec<Transition>,
}

impl Reader {
    /// A reader at the start of a file.
    pub fn new(options: &Options) -> Reader {
        let (lines, contents) = Default::default();
        Reader { options: options.clone(), encoding: None, undecoded: Vec::new(), lines, contents }
    }

    /// Takes the next bytes of the file. After an error, the reader is of no more use.
    pub fn feed(&mut self, mut chunk: &[u8]) -> Result<(), AutError> {
        if self.encoding.is_none() {
            let (sample, rest) = chunk.split_at(chunk.len().min(SAMPLE_BYTES - self.undecoded.len()));
            self.undecoded.extend_from_slice(sample);
            if rest.is_empty() {
                return Ok(());
            }
            self.start()?;
            chunk = rest;
        }
        self.decode(chunk)
    }

    /// How many transitions have been read so far.
    pub fn transitions(&self) -> usize {
        self.contents.transitions.len()
    }

    /// About how much memory is in use: 12 bytes for each transition, and the distinct labels.
    pub fn memory_bytes(&self) -> usize {
        size_of_val(&self.contents.transitions[..])
            + self.contents.labels.bytes_held()
            + self.contents.states.bytes_held()
    }

    /// Ends the file.
    pub fn finish(mut self) -> Result<Parsed, AutError> {
        if self.encoding.is_none() {
            self.start()?;
        }
        if !self.undecoded.is_empty() {
            return Err(self.damaged());
        }
        self.lines.feed(b"\n", |line| self.contents.line(line))?;
        self.contents.finish(&self.options)
    }

    fn start(&mut self) -> Result<(), AutError> {
        let sample = std::mem::take(&mut self.undecoded);
        let (encoding, mark) = text::sniff(&sample).map_err(|error| self.lines.error(Cause::NotText(error)))?;
        self.encoding = Some(encoding);
        self.contents.is_surely_utf8 = mark > 0 || encoding != Encoding::Utf8;
        self.decode(&sample[mark..])
    }

    fn decode(&mut self, chunk: &[u8]) -> Result<(), AutError> {
        const PIECE_BYTES: usize = 1 << 16;
        const LONGEST_CHARACTER: usize = 4;
        let Some(encoding @ (Encoding::Utf16Le | Encoding::Utf16Be)) = self.encoding else {
            return self.lines.feed(chunk, |line| self.contents.line(line));
        };
        for piece in chunk.chunks(PIECE_BYTES) {
            self.undecoded.extend_from_slice(piece);
            let mut decoded = String::new();
            let used = text::push_utf16(&mut decoded, &self.undecoded, encoding);
            self.undecoded.drain(..used);
            self.lines.feed(decoded.as_bytes(), |line| self.contents.line(line))?;
            if self.undecoded.len() >= LONGEST_CHARACTER {
                return Err(self.damaged());
            }
        }
        Ok(())
    }

    fn damaged(&self) -> AutError {
        self.lines.error(Cause::NotText(DecodeError::Damaged { line: 0 }))
    }
}

impl Contents {
    #[inline]
    fn line(&mut self, line: &[u8]) -> Result<(), Cause> {
        let Some((from, written, to)) = syntax::plain_transition(line).filter(|_| self.header.is_some()) else {
            return self.unusual_line(line);
        };
        let label = match self.labels.known(written) {
            Some(label) => label,
            None => self.new_label(written)?,
        };
        self.push(from, label, to);
        Ok(())
    }

    #[inline]
    fn push(&mut self, from: u64, label: u32, to: u64) {
        self.transitions.push(Transition { from: self.states.code(from), label, to: self.states.code(to) });
    }

    #[cold]
    fn new_label(&mut self, written: &[u8]) -> Result<u32, Cause> {
        let text = self.text(written)?;
        let number = self.labels.number(syntax::label(&text)?);
        self.labels.remember(written, number);
        Ok(number)
    }

    #[cold]
    fn unusual_line(&mut self, line: &[u8]) -> Result<(), Cause> {
        match self.text(line)?.trim() {
            "" => {}
            line if self.header.is_none() => self.header = Some(syntax::header(line)?),
            line => {
                let (from, written, to) = syntax::transition(line)?;
                let label = self.labels.number(syntax::label(written)?);
                self.push(from, label, to);
            }
        }
        Ok(())
    }

    fn text(&mut self, bytes: &[u8]) -> Result<String, Cause> {
        if bytes.contains(&0) {
            return Err(Cause::NotText(DecodeError::Binary));
        }
        let decoded = text::decode_bytes(bytes, self.is_surely_utf8).map_err(Cause::NotText)?;
        self.assumed_code_page |= decoded.encoding == Encoding::Windows1252;
        Ok(syntax::plain(&decoded.text))
    }

    fn finish(mut self, options: &Options) -> Result<Parsed, AutError> {
        let header = self.header.ok_or(AutError { line: 1, cause: Cause::Empty })?;
        let initial = self.states.code(header.initial);
        let mut warnings = miscounts(&header, self.transitions.len() as u64, self.states.greatest());
        warnings.extend(Encoding::Windows1252.notice().filter(|_| self.assumed_code_page).map(str::to_owned));
        let silent = options.tau.as_deref().map_or(vec!["tau", "i"], |tau| vec![tau]);
        let hidden: Vec<_> =
            silent.into_iter().chain(options.hide.iter().map(String::as_str)).map(syntax::plain).collect();
        let labels = self.labels.into_texts();
        self.transitions.shrink_to_fit();
        let mut system = Explicit {
            initial,
            hidden: labels.iter().map(|label| hidden.contains(label)).collect(),
            labels,
            transitions: self.transitions,
            ..Explicit::default()
        };
        self.states.settle(&mut system);
        Ok(Parsed { system, warnings })
    }
}

fn miscounts(header: &Header, transitions: u64, greatest_state: u64) -> Vec<String> {
    let mut warnings = Vec::new();
    if header.transitions != transitions {
        let doubt = if transitions < header.transitions { "; was it cut short?" } else { "" };
        warnings.push(format!(
            "the header counts {} transitions, but the file has {transitions}{doubt}",
            header.transitions
        ));
    }
    if header.states.checked_sub(1) != Some(greatest_state) {
        warnings.push(format!(
            "the header counts {} states, from 0, but the last in the file is {greatest_state}",
            header.states
        ));
    }
    warnings
}
