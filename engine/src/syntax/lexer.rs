//! Text to tokens. Another notation's symbol is reported, and then read as the token that was meant.

use super::spelling::{self, continues_name, fold, is_double_quote, is_invisible, is_line_end, is_single_quote};
use super::token::{Kind, RESERVED, Token};
use crate::base::diagnostic::{Diagnostic, Span};
use crate::base::limits::{MAX_DIAGNOSTICS, MAX_SOURCE_BYTES};

pub(crate) struct Lexed {
    /// Ends with one [`Kind::End`].
    pub tokens: Vec<Token>,
    pub comments: Vec<Span>,
    pub diagnostics: Vec<Diagnostic>,
}

/// The commonest symbols, which start no other and so can be tried first.
#[rustfmt::skip]
const PUNCTUATION: &[(char, Kind)] = &[
    ('(', Kind::OpenParen), (')', Kind::CloseParen), ('[', Kind::OpenBracket), (']', Kind::CloseBracket),
    ('{', Kind::OpenBrace), ('}', Kind::CloseBrace), (',', Kind::Comma), (';', Kind::Semicolon),
];

/// The other symbols. Each comes before those that it starts with.
#[rustfmt::skip]
const SYMBOLS: &[(&str, Kind)] = &[
    ("->", Kind::Arrow), ("-=", Kind::Update), ("-", Kind::Minus), (":", Kind::Colon), ("..=", Kind::DotDotEqual),
    ("..", Kind::DotDot), (".", Kind::Dot), ("==", Kind::Equal), ("=\u{338}", Kind::NotEqual), ("=", Kind::Assign),
    ("!=", Kind::NotEqual), ("!", Kind::Bang), ("<=", Kind::LessOrEqual), ("<", Kind::Less),
    (">=", Kind::GreaterOrEqual), (">", Kind::Greater), ("&&", Kind::AndAnd), ("||", Kind::OrOr), ("|", Kind::Pipe),
    ("+=", Kind::Update), ("+", Kind::Plus), ("*=", Kind::Update), ("*", Kind::Star), ("/=", Kind::Update),
    ("/", Kind::Slash), ("%=", Kind::Update), ("%", Kind::Percent), ("≠", Kind::NotEqual),
    ("\u{338}=", Kind::NotEqual), ("≤", Kind::LessOrEqual), ("⩽", Kind::LessOrEqual), ("≥", Kind::GreaterOrEqual),
    ("⩾", Kind::GreaterOrEqual), ("→", Kind::Arrow),
];

/// Other notations' symbols, with the token meant and our spelling of it.
#[rustfmt::skip]
const FOREIGN_SYMBOLS: &[(&str, Kind, &str)] = &[
    (":=", Kind::Assign, "="), ("≔", Kind::Assign, "="), ("←", Kind::Assign, "="), ("⟵", Kind::Assign, "="),
    ("===", Kind::Equal, "=="), ("≡", Kind::Equal, "=="), ("!==", Kind::NotEqual, "!="), ("<>", Kind::NotEqual, "!="),
    ("~=", Kind::NotEqual, "!="), ("=<", Kind::LessOrEqual, "<="), ("∧", Kind::AndAnd, "&&"), ("∨", Kind::OrOr, "||"),
    ("/\\", Kind::AndAnd, "&&"), ("\\/", Kind::OrOr, "||"), ("¬", Kind::Bang, "!"), ("~", Kind::Bang, "!"),
    ("∪", Kind::Plus, "+"), ("∖", Kind::Minus, "-"), ("\\", Kind::Minus, "-"), ("÷", Kind::Slash, "/"),
    ("...", Kind::DotDotEqual, "..="), ("…", Kind::DotDotEqual, "..="), ("..<", Kind::DotDot, ".."),
    ("⟨", Kind::OpenBracket, "["), ("⟩", Kind::CloseBracket, "]"), ("∈", Kind::Reserved, " in "),
    ("⊥", Kind::Reserved, "null"), ("∀", Kind::Name, "forall "), ("∃", Kind::Name, "exists "),
    ("∅", Kind::Invalid, "{}"),
];

/// Symbols that have no counterpart, with what to do instead.
const ADVICE: &[(&str, &str)] = &[
    ("?", "choose between two values with `if c { a } else { b }`"),
    ("^", "a power is `pow(a, b)`"),
    ("**", "a power is `pow(a, b)`"),
    ("&", "there are no addresses and no operations on bits; \"and\" is `&&`"),
    ("=>", "\"a implies b\" is `!a || b`"),
    ("⇒", "\"a implies b\" is `!a || b`"),
    ("∉", "write `!(x in xs)`"),
    ("∩", "an intersection is `{x for x in a if x in b}`"),
    ("∞", "integers have 64 bits; use a constant that is large enough"),
];

pub(crate) fn lex(source: &str) -> Lexed {
    let lexed = Lexed { tokens: Vec::new(), comments: Vec::new(), diagnostics: Vec::new() };
    let mut lexer = Lexer { source, at: 0, starts_line: true, indent: 0, line_lacks_quote: false, lexed };
    if source.len() > MAX_SOURCE_BYTES {
        let message =
            format!("this model has {} bytes, past the limit of {} MiB", source.len(), MAX_SOURCE_BYTES >> 20);
        let help = "a system this large can be compared as an `.aut` file";
        lexer.report(Diagnostic::error(Span::default(), message).with_help(help));
    } else {
        lexer.run();
    }
    lexer.starts_line = true;
    lexer.indent = 0;
    lexer.push(Kind::End, lexer.at);
    lexer.lexed
}

struct Lexer<'s> {
    source: &'s str,
    at: usize,
    starts_line: bool,
    indent: u16,
    /// Whether the rest of this line has been searched in vain for a straight quote. It is searched only once.
    line_lacks_quote: bool,
    lexed: Lexed,
}

impl<'s> Lexer<'s> {
    fn run(&mut self) {
        while let Some(c) = self.rest().chars().next() {
            let start = self.at;
            if is_line_end(c) {
                (self.starts_line, self.indent, self.line_lacks_quote) = (true, 0, false);
                self.at += c.len_utf8();
            } else if c.is_whitespace() || is_invisible(c) {
                if self.starts_line && c.is_whitespace() {
                    self.indent = self.indent.saturating_add(if c == '\t' { 4 } else { 1 });
                }
                self.at += c.len_utf8();
            } else if let Some(kind) = self.token(c) {
                self.push(kind, start);
            } else {
                self.lexed.comments.push(self.since(start));
            }
        }
    }

    /// Reads one token, or a comment, for which it gives `None`.
    fn token(&mut self, first: char) -> Option<Kind> {
        let start = self.at;
        let folded = fold(first);
        if folded.is_ascii_digit() || spelling::starts_name(folded) {
            return Some(self.word(folded.is_ascii_digit()));
        }
        if let Some((_, kind)) = PUNCTUATION.iter().find(|entry| entry.0 == folded) {
            self.at += first.len_utf8();
            return Some(*kind);
        }
        if is_double_quote(first) || is_single_quote(first) {
            return Some(self.text(first));
        }
        if self.eat(folded, "//") {
            self.skip_while(|c| !is_line_end(c));
        } else if self.eat(folded, "/*") {
            self.block_comment(start);
        } else if matches!(folded, '#' | '▷' | '⊲' | '▹') {
            self.at += first.len_utf8();
            self.report(Diagnostic::error(self.since(start), "a comment starts with `//`").with_replacement("//"));
            self.skip_while(|c| !is_line_end(c));
        } else {
            return Some(self.symbol(first));
        }
        None
    }

    fn block_comment(&mut self, start: usize) {
        let length = self.rest().find("*/").map(|end| end + "*/".len());
        if length.is_none() {
            self.report(
                Diagnostic::error(self.since(start), "this comment is never closed").with_help("end it with `*/`"),
            );
        }
        let body = &self.rest()[..length.unwrap_or(self.rest().len())];
        if body.contains(is_line_end) {
            (self.starts_line, self.line_lacks_quote) = (true, false);
        }
        self.at += body.len();
    }

    fn word(&mut self, is_number: bool) -> Kind {
        let start = self.at;
        self.skip_while(|c| continues_name(fold(c)) || is_invisible(c));
        if is_number {
            return Kind::Number;
        }
        let name = spelling::word(&self.source[start..self.at]);
        if RESERVED.contains(&&*name) {
            return Kind::Reserved;
        }
        let name_end = self.at;
        self.skip_while(is_single_quote);
        let primes = self.source[name_end..self.at].chars().count();
        if primes > 0 {
            let renamed = format!("{name}_{}", primes + 1);
            let fault = Diagnostic::error(self.since(start), "a name cannot hold a prime");
            self.report(
                fault.with_help(format!("call it `{}`", spelling::excerpt(&renamed))).with_replacement(renamed),
            );
        }
        Kind::Name
    }

    fn text(&mut self, opener: char) -> Kind {
        let start = self.at;
        self.at += opener.len_utf8();
        let length = match opener {
            // Curly quotes may stand inside straight ones, but an editor may also have curled only the last.
            '"' => self.straight_quoted_length().or_else(|| self.quoted_length(is_double_quote)),
            _ if is_double_quote(opener) => self.quoted_length(is_double_quote),
            _ => self.quoted_length(is_single_quote),
        };
        let Some(length) = length else {
            // The line's closing brackets are left as tokens, so that they are not reported missing too.
            let line = self.rest().split(is_line_end).next().unwrap_or("");
            self.at += line.trim_end_matches([')', ']', '}', '{', ';', ' ', '\t']).len();
            let fault = Diagnostic::error(self.since(start), "this text has no closing quote");
            self.report(fault.with_help("end it with `\"` on the same line"));
            return Kind::Invalid;
        };
        self.at += length;
        let value = spelling::unquote(&self.source[start..self.at], |offset| {
            let fault = Diagnostic::error(Span::new(start + offset, start + offset + 1), "this escape means nothing");
            let help = r#"the escapes are \\, \", \n, \r, \t and \u{3c4}"#;
            self.report(fault.with_help(help).with_replacement(r"\\"));
        });
        if is_single_quote(opener) {
            let fault = Diagnostic::error(self.since(start), "text goes in double quotes");
            self.report(fault.with_replacement(spelling::quote(&value)));
        }
        Kind::Text
    }

    fn straight_quoted_length(&mut self) -> Option<usize> {
        let length = if self.line_lacks_quote { None } else { self.quoted_length(|c| c == '"') };
        self.line_lacks_quote = length.is_none();
        length
    }

    /// The bytes up to and with the closing quote, if it is on this line.
    fn quoted_length(&self, closes: impl Fn(char) -> bool) -> Option<usize> {
        let mut escaped = false;
        for (offset, c) in self.rest().char_indices().take_while(|(_, c)| !is_line_end(*c)) {
            if !escaped && closes(c) {
                return Some(offset + c.len_utf8());
            }
            escaped = !escaped && c == '\\';
        }
        None
    }

    fn symbol(&mut self, first: char) -> Kind {
        let (start, folded) = (self.at, fold(first));
        if let Some((written, kind, ours)) = FOREIGN_SYMBOLS.iter().find(|entry| self.eat(folded, entry.0)) {
            let message = format!("`{written}` is written `{}` here", ours.trim());
            self.report(Diagnostic::error(self.since(start), message).with_replacement(*ours));
            return *kind;
        }
        if !self.rest().starts_with("&&")
            && let Some((written, advice)) = ADVICE.iter().find(|entry| self.eat(folded, entry.0))
        {
            self.report(Diagnostic::error(self.since(start), format!("there is no `{written}`")).with_help(*advice));
            return Kind::Invalid;
        }
        if let Some((_, kind)) = SYMBOLS.iter().find(|entry| self.eat(folded, entry.0)) {
            return *kind;
        }
        self.skip_while(|c| c == first);
        let message = match first {
            '\0'..='\x1f' | '\x7f'..='\u{9f}' => {
                format!("the control character U+{:04X} has no meaning here", first as u32)
            }
            '\u{fffd}' => "a character was lost here, when the text was read in the wrong encoding".to_owned(),
            _ => format!("the character `{first}` (U+{:04X}) has no meaning here", first as u32),
        };
        self.report(Diagnostic::error(self.since(start), message));
        Kind::Invalid
    }

    /// Moves past `symbol` if it comes next, however it is typeset. `first` is the next character, folded.
    #[inline]
    fn eat(&mut self, first: char, symbol: &str) -> bool {
        let may_match = !first.is_ascii() || symbol.as_bytes().first() == Some(&(first as u8));
        may_match && self.eat_typeset(symbol)
    }

    fn eat_typeset(&mut self, symbol: &str) -> bool {
        let mut visible = self.rest().char_indices().filter(|(_, c)| !is_invisible(*c));
        let mut length = 0;
        for wanted in symbol.chars() {
            match visible.next() {
                Some((offset, c)) if fold(c) == wanted => length = offset + c.len_utf8(),
                _ => return false,
            }
        }
        self.at += length;
        true
    }

    fn skip_while(&mut self, wanted: impl Fn(char) -> bool) {
        self.at += self.rest().find(|c| !wanted(c)).unwrap_or(self.rest().len());
    }

    fn rest(&self) -> &'s str {
        &self.source[self.at..]
    }

    fn since(&self, start: usize) -> Span {
        Span::new(start, self.at)
    }

    fn push(&mut self, kind: Kind, start: usize) {
        let token = Token { kind, span: self.since(start), starts_line: self.starts_line, indent: self.indent };
        self.lexed.tokens.push(token);
        self.starts_line = false;
    }

    fn report(&mut self, diagnostic: Diagnostic) {
        if self.lexed.diagnostics.len() <= MAX_DIAGNOSTICS {
            self.lexed.diagnostics.push(diagnostic);
        }
    }
}
