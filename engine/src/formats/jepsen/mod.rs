//! The histories that Jepsen records, as EDN or as the lines of its log.
//!
//! ```
//! let log = "{:process 0, :type :invoke, :f :write, :value 3} {:process 0, :type :ok, :f :write, :value 3}";
//! let history = lockstep_engine::formats::jepsen::import(log, "Log").unwrap();
//! assert_eq!(history.text, "history Log {\n  T0 calls write(3)\n  T0 returns\n}\n");
//! ```

mod edn;

use crate::base::diagnostic::LineIndex;
use crate::base::limits::{MAX_HISTORY_THREAD, MAX_SOURCE_BYTES};
use crate::syntax::spelling::{continues_name, excerpt, word};
use crate::syntax::token::RESERVED;
use crate::syntax::{is_name, quote};
use edn::{Edn, Fault, Reader};
use rustc_hash::FxHashMap;
use std::fmt;

/// The longest file that is read, in bytes. The history that it gives must fit in a model.
pub const MAX_BYTES: usize = 64 << 20;

const TYPES: [&str; 4] = ["invoke", "ok", "fail", "info"];

/// What is wrong with a file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Damage {
    /// Counted from 1.
    pub line: u32,
    /// It starts in lower case.
    pub cause: String,
}

impl fmt::Display for Damage {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "line {}: {}", self.line, self.cause)
    }
}

impl std::error::Error for Damage {}

/// A `history` declaration.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Imported {
    /// Its text.
    pub text: String,
    /// If all its calls are those of a register: the text of one, and a check of the history against it.
    pub register: Option<String>,
}

/// Whether `text` starts as one of Jepsen's files does, and no model.
pub fn is_history(text: &str) -> bool {
    let start = &text[..text.floor_char_boundary(1 << 16)];
    let is_event =
        |line: &str| !line.trim_start().starts_with("//") && line.split_whitespace().any(|word| word == ":invoke");
    is_edn(text) && start.contains(":invoke")
        || start.split(['\n', '\r']).any(|line| is_event(line) && !line.contains('{'))
}

fn is_edn(text: &str) -> bool {
    let mut reader = Reader::new(text, 0);
    match reader.peek(0) {
        // A line of a log may start with `[2019-…]`.
        Ok(Some('[' | '(')) => {
            (reader.open(), reader.peek(0)).1.is_ok_and(|next| next.is_none_or(|next| "{#])".contains(next)))
        }
        first => matches!(first, Ok(Some('{' | '#')) | Err(_)),
    }
}

/// Reads a history, and calls it `name`.
pub fn import(text: &str, name: &str) -> Result<Imported, Damage> {
    let mut history = Events::default();
    let read = match text.len() {
        length if length > MAX_BYTES => Err((0, format!("the file passes the limit of {} MiB", MAX_BYTES >> 20))),
        _ if !is_name(name) || RESERVED.contains(&name) => {
            Err((0, format!("`{}` cannot be a history's name", excerpt(name))))
        }
        _ if is_edn(text) => history.read_edn(text),
        _ => history.read_log(text),
    };
    let lines: String = history.lines.iter().flatten().map(|line| format!("  {line}\n")).collect();
    let whole = read.and_then(|()| match lines.len() {
        _ if history.lines.is_empty() => Err((0, "the file holds no operation of a numbered process".to_owned())),
        length if length > MAX_SOURCE_BYTES - 1024 => {
            Err((0, format!("the history passes a model's limit of {} MiB", MAX_SOURCE_BYTES >> 20)))
        }
        _ => Ok(format!("history {name} {{\n{lines}}}\n")),
    });
    let text = whole.map_err(|(at, cause)| Damage { line: LineIndex::new(text).line(at as u32), cause })?;
    let object = if name == "Register" { "Cell" } else { "Register" };
    let register = include_str!("../../../../assets/templates/jepsen-register.lks").replace("Register", object);
    Ok(Imported {
        text,
        register: (!history.has_other_calls).then(|| format!("{register}\ncheck {name} refines {object}\n")),
    })
}

/// A call that has no completion yet.
struct Open {
    /// Its position in [`Events::lines`].
    line: usize,
    method: String,
    has_arguments: bool,
    /// It has had its `:info`, so it stays pending.
    has_crashed: bool,
}

#[derive(Default)]
struct Events {
    /// `None` for a call that has failed.
    lines: Vec<Option<String>>,
    open: FxHashMap<usize, Open>,
    has_other_calls: bool,
}

impl Events {
    fn read_edn(&mut self, text: &str) -> Result<(), Fault> {
        let mut reader = Reader::new(text, 0);
        while let Some(first) = reader.peek(0)? {
            let Some(bracket) = matches!(first, '[' | '(').then(|| reader.open()) else {
                self.read_map(&mut reader)?;
                continue;
            };
            while reader.has_item(bracket, 0)? {
                self.read_map(&mut reader)?;
            }
        }
        Ok(())
    }

    fn read_map(&mut self, reader: &mut Reader) -> Result<(), Fault> {
        let start = reader.at;
        let Edn::Map(items) = reader.value(0)? else {
            return Err((start, "expected an operation, such as `{:process 0, :type :invoke, :f :read}`".to_owned()));
        };
        let field = |key| items.chunks(2).find(|pair| pair[0] == Edn::Keyword(key)).map(|pair| &pair[1]);
        let required = |key| field(key).ok_or_else(|| (start, format!("this operation has no `:{key}`")));
        let Edn::Word(process) = required("process")? else { return Ok(()) };
        let Some(process) = process_number(process).map_err(|cause| (start, cause))? else { return Ok(()) };
        let value = field("value").unwrap_or(&Edn::Word("nil"));
        self.add(process, required("type")?, required("f")?, value).map_err(|cause| (start, cause))
    }

    fn read_log(&mut self, text: &str) -> Result<(), Fault> {
        let mut end = 0;
        for line in text.split_inclusive(['\n', '\r']) {
            let start = end;
            end = start + line.len();
            self.read_line(line.trim_start_matches('\u{feff}').trim()).map_err(|cause| (start, cause))?;
        }
        Ok(())
    }

    /// An event is a process, a type, a function and a value. A logger's prefix may stand before it.
    fn read_line(&mut self, line: &str) -> Result<(), String> {
        let is_bare = line.starts_with(':') || line.split_whitespace().nth(1).is_some_and(|word| word.starts_with(':'));
        let prefix_end =
            [" - ", ": "].iter().filter_map(|separator| Some(line.find(separator)? + separator.len())).min();
        let (prefix, event) = line.split_at(if is_bare { 0 } else { prefix_end.unwrap_or(0) });
        if line.is_empty() || line.starts_with(';') {
            return Ok(());
        }
        let mut words = event.split_whitespace();
        let (first, second) = (words.next().unwrap_or(""), words.next().unwrap_or(""));
        let is_meant = second.starts_with(':') || prefix.contains("jepsen.util");
        let process = match process_number(first)? {
            Some(process) if is_meant => process,
            // Other messages of the log, and the nemesis.
            _ if !prefix.is_empty() || second.starts_with(':') => return Ok(()),
            _ => return Err(format!("`{}` is no event such as `0 :invoke :read nil`", excerpt(line))),
        };
        let mut reader = Reader::new(event.trim_start(), first.len());
        let mut next = |what: &str| match reader.peek(0) {
            Ok(None) => Err(format!("the line ends before its {what}")),
            _ => reader.value(0).map_err(|(_, cause)| cause),
        };
        let (kind, method) = (next("type")?, next("function")?);
        let is_used = matches!(kind, Edn::Keyword("invoke" | "ok"));
        self.add(process, &kind, &method, &if is_used { next("value")? } else { Edn::Word("nil") })
    }

    fn add(&mut self, process: usize, kind: &Edn, method: &Edn, value: &Edn) -> Result<(), String> {
        let kind = TYPES.into_iter().find(|known| *kind == Edn::Keyword(known));
        let (kind, method) =
            (kind.ok_or("the type is none of `:invoke`, `:ok`, `:fail` and `:info`")?, method_name(method)?);
        match (kind, self.open.remove(&process)) {
            ("invoke", Some(open)) => {
                Err(format!("process {process} calls `{method}` while its `{}` has not returned", open.method))
            }
            ("invoke", None) => {
                let arguments = match value {
                    Edn::Word("nil") => Vec::new(),
                    Edn::Vector(items) => items.iter().map(spelled).collect::<Result<_, _>>()?,
                    one => vec![spelled(one)?],
                };
                self.has_other_calls |= !matches!((&*method, arguments.len()), ("read", 0) | ("write", 1) | ("cas", 2));
                self.lines.push(Some(format!("T{process} calls {method}({})", arguments.join(", "))));
                let open = Open {
                    line: self.lines.len() - 1,
                    method,
                    has_arguments: !arguments.is_empty(),
                    has_crashed: false,
                };
                self.open.insert(process, open);
                Ok(())
            }
            (_, None | Some(Open { has_crashed: true, .. })) => {
                Err(format!("process {process} has an `:{kind}` without a call"))
            }
            (_, Some(open)) if open.method != method => {
                Err(format!("process {process} ends `{method}`, but it has called `{}`", open.method))
            }
            (_, Some(open)) => {
                match kind {
                    "ok" if open.has_arguments => self.lines.push(Some(format!("T{process} returns"))),
                    "ok" => self.lines.push(Some(format!("T{process} returns {}", spelled(value)?))),
                    "fail" => self.lines[open.line] = None,
                    _ => _ = self.open.insert(process, Open { has_crashed: true, ..open }),
                }
                Ok(())
            }
        }
    }
}

/// `None` for a process that is no number.
fn process_number(written: &str) -> Result<Option<usize>, String> {
    let digits = written.strip_prefix('-').unwrap_or(written);
    if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return Ok(None);
    }
    let number = written.parse().ok().filter(|number| *number <= MAX_HISTORY_THREAD);
    number
        .map(Some)
        .ok_or_else(|| format!("process {} is not between 0 and the limit of {MAX_HISTORY_THREAD}", excerpt(written)))
}

/// `:compare-and-set` becomes `compare_and_set`.
fn method_name(function: &Edn) -> Result<String, String> {
    let written = match function {
        Edn::Keyword(name) => name,
        Edn::Text(name) => name.as_str(),
        _ => "",
    };
    let name = word(written).replace(|c| !continues_name(c), "_");
    match is_name(&name) {
        true if RESERVED.contains(&&*name) => Ok(name + "_"),
        true => Ok(name),
        false => Err("the function is no keyword such as `:read`".to_owned()),
    }
}

fn spelled(value: &Edn) -> Result<String, String> {
    let all = |items: &[Edn]| items.iter().map(spelled).collect::<Result<Vec<_>, _>>().map(|items| items.join(", "));
    match value {
        Edn::Word("nil") => Ok("null".to_owned()),
        Edn::Word(truth @ ("true" | "false")) => Ok((*truth).to_owned()),
        Edn::Word(number) => (number.trim_end_matches('N').parse::<i64>().map(|number| number.to_string()))
            .map_err(|_| format!("the value `{}` is no integer of 64 bits, keyword or text", excerpt(number))),
        Edn::Keyword(name) => Ok(quote(name)),
        Edn::Text(text) => Ok(quote(text)),
        Edn::Vector(items) => Ok(format!("[{}]", all(items)?)),
        Edn::Set(items) => Ok(format!("{{{}}}", all(items)?)),
        Edn::Map(_) => Err("a map cannot be an argument or a result: a model has no such values".to_owned()),
    }
}
