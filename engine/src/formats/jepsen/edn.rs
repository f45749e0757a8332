//! As much of EDN, the data notation of Clojure, as it takes to read past any value.

use crate::base::limits::MAX_NESTING;

#[derive(Debug, PartialEq)]
pub(super) enum Edn<'t> {
    /// `nil`, a boolean, a number, a symbol or a character, as written.
    Word(&'t str),
    /// Without its colon.
    Keyword(&'t str),
    Text(String),
    /// A vector or a list.
    Vector(Vec<Edn<'t>>),
    Set(Vec<Edn<'t>>),
    /// Keys and values in turn.
    Map(Vec<Edn<'t>>),
}

/// The offset of a fault, and its cause.
pub(super) type Fault = (usize, String);

pub(super) struct Reader<'t> {
    text: &'t str,
    pub at: usize,
}

impl<'t> Reader<'t> {
    /// Reads `text` from the offset `at` to its end.
    pub fn new(text: &'t str, at: usize) -> Reader<'t> {
        Reader { text, at }
    }

    fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> &'t str {
        let rest = &self.text[self.at..];
        let taken = &rest[..rest.find(|c| !wanted(c)).unwrap_or(rest.len())];
        self.at += taken.len();
        taken
    }

    fn word(&mut self) -> &'t str {
        self.take_while(|c| !c.is_whitespace() && !"()[]{},;\"".contains(c))
    }

    /// The next character that counts. Spaces, commas, comments and what `#_` discards do not.
    pub fn peek(&mut self, depth: usize) -> Result<Option<char>, Fault> {
        loop {
            self.take_while(|c| c.is_whitespace() || c == ',' || c == '\u{feff}');
            match &self.text.as_bytes()[self.at..] {
                [b';', ..] => _ = self.take_while(|c| c != '\n' && c != '\r'),
                [b'#', b'_', ..] => {
                    self.at += 2;
                    self.value(depth + 1)?;
                }
                _ => return Ok(self.text[self.at..].chars().next()),
            }
        }
    }

    pub fn value(&mut self, depth: usize) -> Result<Edn<'t>, Fault> {
        if depth > MAX_NESTING {
            return Err((self.at, format!("this is nested too deeply: the limit is {MAX_NESTING} levels")));
        }
        let Some(first) = self.peek(depth)? else { return Err((self.at, "a value is missing at the end".to_owned())) };
        let start = self.at;
        match first {
            '[' | '(' => self.items(depth).map(Edn::Vector),
            '{' => match self.items(depth)? {
                items if items.len().is_multiple_of(2) => Ok(Edn::Map(items)),
                _ => Err((start, "this map has a key without a value".to_owned())),
            },
            ']' | ')' | '}' => Err((start, format!("this `{first}` closes nothing"))),
            '"' => self.string(),
            '#' if self.text[start..].starts_with("#{") => {
                self.at += 1;
                self.items(depth).map(Edn::Set)
            }
            // A tag, as in `#jepsen.history.Op{…}`.
            '#' if !self.text[start..].starts_with("##") => {
                self.word();
                self.value(depth + 1)
            }
            ':' => Ok(Edn::Keyword(&self.word()[1..])),
            _ => {
                self.at +=
                    self.text[start..].chars().take(1 + usize::from(first == '\\')).map(char::len_utf8).sum::<usize>();
                self.word();
                Ok(Edn::Word(&self.text[start..self.at]))
            }
        }
    }

    /// Reads the bracket that comes next. Gives its offset, and the one that will close it.
    pub fn open(&mut self) -> (usize, char) {
        self.at += 1;
        (
            self.at - 1,
            match self.text.as_bytes()[self.at - 1] {
                b'[' => ']',
                b'(' => ')',
                _ => '}',
            },
        )
    }

    /// Whether an item comes before the closing bracket. If none does, it reads that bracket.
    pub fn has_item(&mut self, (start, closer): (usize, char), depth: usize) -> Result<bool, Fault> {
        match self.peek(depth)? {
            None => Err((start, format!("the `{}` here is never closed", &self.text[start..=start]))),
            Some(next) if next == closer => {
                self.at += 1;
                Ok(false)
            }
            Some(next @ (']' | ')' | '}')) => {
                Err((start, format!("the `{}` here is closed by a `{next}`", &self.text[start..=start])))
            }
            Some(_) => Ok(true),
        }
    }

    fn items(&mut self, depth: usize) -> Result<Vec<Edn<'t>>, Fault> {
        let (bracket, mut items) = (self.open(), Vec::new());
        while self.has_item(bracket, depth)? {
            items.push(self.value(depth + 1)?);
        }
        Ok(items)
    }

    fn string(&mut self) -> Result<Edn<'t>, Fault> {
        let (start, mut text) = (self.at, String::new());
        let mut letters = self.text[start + 1..].chars();
        loop {
            text.extend(match letters.next() {
                None => return Err((start, "this text has no closing quote".to_owned())),
                Some('"') => break,
                Some('\\') => match letters.next() {
                    Some('n') => Some('\n'),
                    Some('r') => Some('\r'),
                    Some('t') => Some('\t'),
                    Some('u') => u32::from_str_radix(&String::from_iter(letters.by_ref().take(4)), 16)
                        .ok()
                        .map(|code| char::from_u32(code).unwrap_or('\u{fffd}')),
                    other => other,
                },
                other => other,
            });
        }
        self.at = self.text.len() - letters.as_str().len();
        Ok(Edn::Text(text))
    }
}
