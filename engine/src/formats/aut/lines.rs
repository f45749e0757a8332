//! Chunks of bytes to lines. A line is copied only if it straddles two chunks.

use super::{AutError, Cause};
use crate::base::limits::MAX_AUT_LINE_BYTES;

#[derive(Default)]
pub(super) struct Lines {
    /// How many have ended.
    ended: u64,
    unfinished: Vec<u8>,
    /// Whether the last byte seen was a CR, whose LF may come in the next chunk.
    after_return: bool,
}

impl Lines {
    /// Gives `take` each line that ends in `chunk`, without its LF, CRLF or CR.
    pub(super) fn feed(
        &mut self,
        chunk: &[u8],
        mut take: impl FnMut(&[u8]) -> Result<(), Cause>,
    ) -> Result<(), AutError> {
        let mut start = 0;
        for end in memchr::memchr2_iter(b'\n', b'\r', chunk) {
            let line = &chunk[start..end];
            start = end + 1;
            let after_return = std::mem::replace(&mut self.after_return, chunk[end] == b'\r');
            if after_return && line.is_empty() && chunk[end] == b'\n' {
                continue;
            }
            let taken = if self.unfinished.is_empty() && line.len() <= MAX_AUT_LINE_BYTES {
                take(line)
            } else {
                self.hold(line)?;
                take(&std::mem::take(&mut self.unfinished))
            };
            taken.map_err(|cause| self.error(cause))?;
            self.ended += 1;
        }
        self.after_return &= start == chunk.len();
        self.hold(&chunk[start..])
    }

    fn hold(&mut self, part: &[u8]) -> Result<(), AutError> {
        if self.unfinished.len() + part.len() > MAX_AUT_LINE_BYTES {
            return Err(self.error(Cause::LineTooLong));
        }
        self.unfinished.extend_from_slice(part);
        Ok(())
    }

    /// An error in the current line.
    pub(super) fn error(&self, mut cause: Cause) -> AutError {
        let current = self.ended + 1;
        if let Cause::NotText(crate::base::text::DecodeError::Damaged { line }) = &mut cause {
            *line = current;
        }
        AutError { line: current, cause }
    }
}
