//! Calls that other languages and their libraries have, and what is written for each here.

use super::emitter::Emitter;
use crate::base::diagnostic::{Diagnostic, Span};
use crate::base::fix::Edit;
use crate::machine::code::Op;
use crate::machine::value::Value;
use crate::syntax::ast::{CollectionKind, Expr, ExprKind, Name, Object};
use crate::syntax::library_habits::{self, MAP_HELP};
use crate::syntax::standard;

/// Our way. In a template, `$0` is the first operand, which is the receiver of a method.
#[derive(Clone, Copy)]
enum Way {
    Value(&'static str),
    /// It fits only where the call is a whole statement.
    Statement(&'static str),
    /// A list's element, and the rest of the list without it.
    Removal(&'static str, &'static str),
    Advice(&'static str),
}

const WAIT_HELP: &str = "wait for a condition with `await c`, which needs no notice; for Java's way, declare \
                         `use monitor = Monitor`, and call `monitor.wait()` and `monitor.notify()` inside `enter()` and `leave()`";
const LOCK_HELP: &str = "declare `use mu = Mutex`, and call `mu.lock()` and `mu.unlock()`";

/// `name` has no case and no `_`. A memory order is no operand.
fn way(name: &str, operands: usize, is_method: bool) -> Option<Way> {
    let name = name.strip_prefix("atomic").unwrap_or(name);
    let name =
        ["int32", "int64", "uint32", "uint64", "pointer"].iter().find_map(|it| name.strip_suffix(it)).unwrap_or(name);
    Some(match (name, operands) {
        ("cas" | "compareandswap" | "compareandset" | "compareexchange" | "compareexchangeweak" | "cmpxchg", 3) => {
            Way::Value("cas($0, $1, $2)")
        }
        ("compareandswap" | "compareandset" | "compareexchange" | "cmpxchg", _) => {
            Way::Advice("write `cas(cell, old, new)`; keep a mark or a stamp beside its value in a list")
        }
        ("faa" | "fetchandadd" | "fetchadd" | "getandadd", 2) => Way::Value("faa($0, $1)"),
        ("fetchsub", 2) => Way::Value("faa($0, -($1))"),
        ("addandget", 2) => Way::Advice("write `faa(cell, n) + n`"),
        ("fetchandincrement" | "fetchandinc" | "getandincrement" | "fai", 1) => Way::Value("faa($0, 1)"),
        ("getanddecrement", 1) => Way::Value("faa($0, -1)"),
        ("incrementandget", 1) => Way::Value("(faa($0, 1) + 1)"),
        ("decrementandget", 1) => Way::Value("(faa($0, -1) - 1)"),
        ("fetchandadd" | "fetchadd" | "fetchandincrement" | "fai", _) => Way::Advice("write `faa(cell, n)`"),
        ("swap" | "exchange" | "xchg" | "getandset", 2) => Way::Value("swap($0, $1)"),
        ("testandset" | "tas", 1) => Way::Value("swap($0, true)"),
        ("load" | "get" | "read" | "unwrap" | "clone" | "copy" | "some" | "ok", 1)
            if is_method || !matches!(name, "get" | "read") =>
        {
            Way::Value("$0")
        }
        ("store" | "set" | "write", 2) if is_method || name == "store" => Way::Statement("$0 = $1"),
        ("err" | "error", 1) => Way::Value("[\"Err\", $0]"),
        ("len" | "length" | "size", 1) => Way::Value("len($0)"),
        ("isempty" | "empty", 1) => Way::Value("(len($0) == 0)"),
        ("isnone" | "isnull", 1) => Way::Value("($0 == null)"),
        ("issome", 1) => Way::Value("($0 != null)"),
        ("equals", 2) => Way::Value("($0 == $1)"),
        ("contains" | "includes" | "has", 2) => Way::Value("($1 in $0)"),
        ("reverse" | "reversed", 1) => Way::Value("rev($0)"),
        ("range", 1) => Way::Value("0..$0"),
        ("range", 2) => Way::Value("$0..$1"),
        ("append", 2) if !is_method => Way::Value("$0 + [$1]"),
        ("add", 2) if !is_method => Way::Value("(faa($0, $1) + $1)"),
        ("get" | "at", 2) if is_method => Way::Value("$0[$1]"),
        ("set", 3) if is_method => Way::Statement("$0[$1] = $2"),
        ("getfirst" | "peekfirst" | "front", 1) if is_method => Way::Value("$0[0]"),
        ("getlast" | "peeklast" | "back" | "last", 1) if is_method => Way::Value("last($0)"),
        ("add" | "append" | "push" | "pushback" | "addlast" | "offer" | "enqueue" | "insert", 2) if is_method => {
            Way::Statement("$0 = $0 + [$1]")
        }
        ("addfirst" | "pushfront" | "appendleft", 2) if is_method => Way::Statement("$0 = [$1] + $0"),
        ("clear", 1) if is_method => Way::Statement("$0 = []"),
        ("poll" | "remove" | "removefirst" | "popleft" | "popfront" | "shift" | "dequeue", 1) if is_method => {
            Way::Removal("$0[0]", "$0[1..]")
        }
        ("pop" | "removelast" | "popback", 1) if is_method => Way::Removal("last($0)", "$0[..len($0) - 1]"),
        ("remove" | "pop" | "discard", 2) if is_method => {
            Way::Advice("a list without its element i is `xs[..i] + xs[i + 1..]`")
        }
        ("put" | "insert", 3) | ("containskey" | "getordefault" | "putifabsent" | "dict", _) => Way::Advice(MAP_HELP),
        ("make", _) => {
            Way::Advice("a list is `[]` or `[0; N]`, a map is `use m = Map`, and a channel is `use c = Queue`")
        }
        ("random" | "rand" | "coin" | "nextint" | "randint", _) => {
            Way::Advice("the scheduler picks with `choose(xs)`; a client tosses a coin with `flip(xs)`")
        }
        ("wait" | "notify" | "notifyall" | "signal" | "signalall" | "broadcast" | "notifyone", _) => {
            Way::Advice(WAIT_HELP)
        }
        ("lock" | "unlock" | "acquire" | "release", _) => Way::Advice(LOCK_HELP),
        (
            "fence" | "mfence" | "sfence" | "barrier" | "memorybarrier" | "threadfence" | "smpmb" | "syncsynchronize",
            _,
        ) => Way::Statement(""),
        (
            "yield" | "sleep" | "pause" | "backoff" | "gosched" | "spinloop" | "onspinwait" | "free" | "print"
            | "println" | "printf",
            _,
        ) => Way::Statement(""),
        ("threadid" | "gettid" | "currentthread", 0) => Way::Value("me"),
        ("isinstance" | "typeof" | "type", _) => {
            Way::Advice("values have no types to test: compare with `null`, or give each kind of node a field `kind`")
        }
        ("panic", _) => Way::Advice("`assert c` stops a run with an error, and `return \"FULL\"` reports a failure"),
        _ => return None,
    })
}

fn normalized(name: &str) -> String {
    name.rsplit("::").next().unwrap_or(name).to_lowercase().replace('_', "")
}

fn is_memory_order(text: &str) -> bool {
    text.contains("Ordering::")
        || text.contains("memory_order")
        || matches!(text, "SeqCst" | "Acquire" | "Release" | "AcqRel" | "Relaxed")
}

impl<'a> Emitter<'_, '_, 'a> {
    /// The object whose text holds `span`.
    fn object_around(&self, span: Span) -> Option<&'a Object> {
        self.builder.globals.file.objects.iter().find(|object| object.span.range().contains(&(span.start as usize)))
    }

    /// Reports a call of a routine that does not exist, if it is a habit. Gives whether it was.
    pub fn reject_foreign_call(&mut self, name: &Name, arguments: &[Expr], span: Span) -> bool {
        let fault = Diagnostic::error(name.span, format!("there is no method, proc or function named `{}`", name.text));
        let parts = self.layout().into_iter().flat_map(|layout| &layout.parts).filter(|part| !part.name.is_empty());
        let mut owners =
            parts.filter(|part| self.callables_of(part).iter().any(|it| it.is_method && it.name == name.text));
        if let (Some(owner), None) = (owners.next().filter(|part| part.length.is_none()), owners.next()) {
            let ours = format!("{}.{}", owner.name, name.text);
            self.builder.globals.report(fault.with_help(format!("write `{ours}(…)`")).with_replacement(ours));
            self.unchecked_call(arguments, span);
            return true;
        }
        let foreign = name.text.strip_suffix("::new").unwrap_or(&name.text);
        let argument = arguments.first().map(|first| first.span.text(self.builder.globals.source));
        if let Some(ours) =
            library_habits::value(foreign, argument).filter(|_| arguments.is_empty() || foreign != name.text)
        {
            self.builder.globals.report_with(fault.with_help(format!("write `{ours}`")), [Edit::new(span, ours)]);
        } else if name.text.starts_with(char::is_uppercase)
            && self.advice(name, &Vec::from_iter(arguments), false).is_none()
        {
            let is_slip = crate::syntax::builtins::find(&name.text.to_lowercase()).is_some()
                || self
                    .layout()
                    .is_some_and(|it| it.callables.iter().any(|own| own.name.eq_ignore_ascii_case(&name.text)));
            if is_slip {
                return false;
            }
            let help = match self.builder.globals.objects.contains_key(foreign) || standard::exists(foreign) {
                true => format!("an object is no value: declare an instance with `use name = {foreign}`"),
                false => "a node has no type, only fields: write `new { value: x, next: null }`".to_owned(),
            };
            self.builder.globals.report(fault.with_help(help));
        } else {
            return self.advise(fault, name, arguments.iter().collect(), false, span);
        }
        self.unchecked_call(arguments, span);
        true
    }

    /// Reports a call on something that is no instance, if it is a habit. Gives whether it was.
    pub fn reject_foreign_method(&mut self, receiver: &Expr, name: &Name, arguments: &[Expr], span: Span) -> bool {
        let written = receiver.span.text(self.builder.globals.source);
        let is_undefined = matches!(&receiver.kind, ExprKind::Name(name) if !self.is_defined(&name.text));
        let fault = Diagnostic::error(receiver.span, format!("`{written}` is not an instance, so it has no methods"));
        let instance =
            |field: &Name| self.layout().is_some_and(|it| it.parts.iter().any(|part| part.name == field.text));
        match (&receiver.kind, &*normalized(&name.text)) {
            _ if self.is_foreign_receiver(receiver) => {
                let is_known = self.layout().is_some_and(|it| it.callables.iter().any(|own| own.name == name.text));
                self.report_receiver(receiver, name, is_known);
            }
            (ExprKind::Field(node, field), _) if self.is_foreign_receiver(node) && instance(field) => {
                self.report_receiver(node, field, true)
            }
            (_, "lock" | "unlock" | "acquire" | "release" | "trylock") if is_undefined => {
                let object = self.object_around(span);
                let fault = Diagnostic::error(
                    receiver.span,
                    format!("`{written}` is not declared in `{}`", object.map_or("", |it| &it.name.text)),
                );
                self.builder.globals.report_once(
                    fault.with_help(format!("a lock is an object of the model: declare `use {written} = Mutex`")),
                    |globals| {
                        let body = object
                            .and_then(|it| Some(it.span.start as usize + it.span.text(globals.source).find('{')? + 1));
                        let end = |at: usize| if globals.source[at..].starts_with(['\n', '\r']) { "" } else { ";" };
                        let used =
                            body.map(|at| Edit::insertion(at as u32, format!("\n  use {written} = Mutex{}", end(at))));
                        used.map_or(Vec::new(), |used| {
                            [used].into_iter().chain(standard::insertion("Mutex", globals.source)).collect()
                        })
                    },
                );
            }
            // A package, such as Go's `atomic`.
            _ if is_undefined => return self.advise(fault, name, arguments.iter().collect(), false, span),
            _ => return self.advise(fault, name, [receiver].into_iter().chain(arguments).collect(), true, span),
        }
        self.unchecked_call(arguments, span);
        true
    }

    fn advice(&self, name: &Name, operands: &[&Expr], is_method: bool) -> Option<Way> {
        let source = self.builder.globals.source;
        let count = operands.iter().filter(|operand| !is_memory_order(operand.span.text(source))).count();
        let declared = operands.first().and_then(|first| {
            let (text, members) =
                (first.span.text(source).rsplit('.').next()?, &self.object_around(first.span)?.members);
            members.shared.iter().chain(&members.locals).find(|variable| variable.name.text == text)
        });
        let is_set = declared.is_some_and(|it| matches!(it.initial.kind, ExprKind::Collection(CollectionKind::Set, _)));
        let is_first = operands.get(1).is_some_and(|index| index.kind == ExprKind::Int(0));
        match (&*normalized(&name.text), count) {
            ("add" | "insert", 2) if is_method && is_set => Some(Way::Statement("$0 = $0 + {$1}")),
            ("remove" | "discard", 2) if is_method && is_set => Some(Way::Statement("$0 = $0 - {$1}")),
            ("get", 2) if is_method && is_set => Some(Way::Advice(MAP_HELP)),
            ("remove" | "pop", 2) if is_method && is_first => way("poll", 1, true),
            (name, count) => way(name, count, is_method),
        }
    }

    fn advise(
        &mut self,
        fault: Diagnostic,
        name: &Name,
        mut operands: Vec<&Expr>,
        is_method: bool,
        span: Span,
    ) -> bool {
        let Some(way) = self.advice(name, &operands, is_method) else { return false };
        let source = self.builder.globals.source;
        operands.retain(|operand| !is_memory_order(operand.span.text(source)));
        let filled = |template: &str| {
            let mut pieces = template.split('$');
            let first = pieces.next().unwrap_or("").to_owned();
            pieces.fold(first, |text, piece| {
                let operand = operands[usize::from(piece.as_bytes()[0] - b'0')];
                let (written, is_bare) =
                    (operand.span.text(source), template == "$0" && matches!(operand.kind, ExprKind::Binary(..)));
                text + &if is_bare { format!("({written})") } else { written.to_owned() } + &piece[1..]
            })
        };
        let statement = self.around.last().map_or(Span::default(), |(_, statement)| *statement);
        let lead = Span { end: span.start, ..statement }.text(source).trim();
        let is_last = statement.end == span.end;
        let (help, fix) = match way {
            Way::Value(template) => {
                let ours = filled(template);
                let is_enclosed =
                    source[..span.start as usize].ends_with('(') && source[span.end as usize..].starts_with(')');
                let stands_alone = is_enclosed || is_last && (lead == "return" || lead.ends_with(" ="));
                let ours = match template.starts_with('(') && stands_alone {
                    true => ours[1..ours.len() - 1].to_owned(),
                    // As a statement, only the primitive counts.
                    false if statement == span && template.starts_with("(faa") => {
                        ours[1..].rsplit_once(") ").map_or(ours.clone(), |(call, _)| format!("{call})"))
                    }
                    false => ours,
                };
                (format!("write `{ours}`"), Some(Edit::new(span, ours)))
            }
            Way::Statement("") => {
                let help = "leave it out: memory is sequentially consistent, every schedule is tried, and Step shows each value";
                (help.to_owned(), (statement == span).then(|| Edit::new(span, "")))
            }
            Way::Statement(template) => (
                format!("write `{}`", filled(template)),
                (statement == span).then(|| Edit::new(span, filled(template))),
            ),
            Way::Removal(element, rest) => {
                let (element, rest) = (filled(element), format!("{} = {}", filled("$0"), filled(rest)));
                let ours = match lead {
                    _ if !is_last => None,
                    "" => Some(rest.clone()),
                    "return" => Some(format!("let taken = {element}; {rest}; return taken")),
                    _ => lead.ends_with(" =").then(|| format!("{lead} {element}; {rest}")),
                };
                (
                    format!("lists are values: write `let x = {element}; {rest}`"),
                    ours.map(|ours| Edit::new(statement, ours)),
                )
            }
            Way::Advice(help) => (help.to_owned(), None),
        };
        self.builder.globals.report_with(fault.with_help(help), fix);
        // A whole array or an instance is no operand, but its name is right.
        operands.retain(|operand| !matches!(&operand.kind, ExprKind::Name(name) if self.is_defined(&name.text) || matches!(way, Way::Advice(_) | Way::Statement(""))));
        let op = self.on(operands, Op::Push(Value::NULL));
        self.emit(op, span);
        true
    }
}
