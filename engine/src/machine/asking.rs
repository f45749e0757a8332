//! `ask k of servers.m(x)`: requests, their handling, and replies.
//!
//! A thread keeps the requests that it has out in its own words, so handling one is a step of that thread. While it
//! waits for replies, `k` and the replies so far lie on top of its stack.

use super::interpreter::{Event, Halt, Interpreter, Registers, Trouble};
use super::thread::{BASE, INSTANCE, MAIL, PC};
use crate::machine::code::Program;
use crate::machine::value::{Misuse, Value, Values};

/// The requests of one `ask` that have not been handled.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Batch {
    /// A position in [`crate::machine::code::Program::asks`].
    pub ask: usize,
    /// The instance of server 0.
    pub first_server: usize,
    pub arguments: Value,
    /// A bit for each server.
    pub servers: usize,
    /// Whether the thread still waits for its replies.
    pub is_awaited: bool,
}

impl Batch {
    /// Such as `update(3)`.
    pub fn call(&self, program: &Program, values: &Values) -> String {
        let arguments: Vec<String> = values.elements(self.arguments).iter().map(|it| values.print(*it)).collect();
        format!("{}({})", program.routines[program.asks[self.ask].routine as usize].name, arguments.join(", "))
    }
}

const BATCH_WORDS: usize = 5;

/// Oldest first.
pub(crate) fn batches<'v>(words: &[Value], values: &'v Values) -> impl Iterator<Item = Batch> + use<'v> {
    values.elements(words[MAIL]).as_chunks::<BATCH_WORDS>().0.iter().map(
        |&[ask, first, arguments, servers, awaited]| Batch {
            ask: ask.payload(),
            first_server: first.payload(),
            arguments,
            servers: servers.payload(),
            is_awaited: awaited == Value::TRUE,
        },
    )
}

/// Keeps those of `batches` that have a request left.
pub(super) fn set_batches(words: &mut [Value], batches: &[Batch], values: &mut Values) {
    let written = |batch: &Batch| {
        let [ask, first, servers] = [batch.ask, batch.first_server, batch.servers].map(Value::small);
        [ask, first, batch.arguments, servers, Value::boolean(batch.is_awaited)]
    };
    let mail: Vec<Value> = batches.iter().filter(|batch| batch.servers != 0).flat_map(written).collect();
    words[MAIL] = if mail.is_empty() { Value::ZERO } else { values.rebuilt_list(&mail) };
}

#[inline]
pub(crate) fn has_requests(words: &[Value]) -> bool {
    words[MAIL] != Value::ZERO
}

/// Each request that is out: the position of its batch, and its server. This is the order of their moves.
pub(crate) fn requests<'v>(words: &[Value], values: &'v Values) -> impl Iterator<Item = (usize, usize)> + use<'v> {
    batches(words, values).enumerate().flat_map(|(position, batch)| {
        let servers = 0..(usize::BITS - batch.servers.leading_zeros()) as usize;
        servers.filter(move |server| batch.servers >> server & 1 == 1).map(move |server| (position, server))
    })
}

impl Interpreter<'_, '_> {
    /// Pops the arguments, and sends a request to each server. In an operation that runs alone, they answer at once.
    pub(super) fn send(&mut self, number: u32, at: &Registers) -> Result<(), Trouble> {
        if at.atomic != self.alone.level() {
            return Err(Misuse::new(
                "`ask` takes steps of its own: it cannot be in a handler, `atomic`, `await` or `init`",
            )
            .into());
        }
        let ask = self.program.asks[number as usize];
        let first = self.words.len() - usize::from(self.program.routines[ask.routine as usize].parameters);
        let arguments = self.values.list(&self.words[first..])?;
        self.words.truncate(first);
        if self.values.has_node(arguments) {
            return Err(Misuse::new("a node cannot be sent to a server: send its fields").into());
        }
        let (wanted, servers) =
            (self.values.integer(self.words[first - 1], "the number of replies")?, ask.servers.length);
        if !(0..=i64::from(servers)).contains(&wanted) {
            return Err(
                Misuse::new(format!("this asks for {wanted} replies, and there can be from 0 to {servers}")).into()
            );
        }
        let no_replies = self.values.rebuilt_list(&[]);
        self.words.push(no_replies);
        let first_server = at.instance + ask.servers.first as usize;
        let batch =
            Batch { ask: number as usize, first_server, arguments, servers: (1 << servers) - 1, is_awaited: true };
        if at.atomic > 0 {
            return (0..servers as usize).try_for_each(|server| self.serve(batch, server)).map_err(Trouble::Halt);
        }
        let all: Vec<Batch> = batches(self.words, self.values).chain([batch]).collect();
        set_batches(self.words, &all, self.values);
        Ok(())
    }

    /// The step in which the request at this position among the thread's is handled.
    pub fn handle(&mut self, request: usize) -> Result<(), Halt> {
        let Some((position, server)) = requests(self.words, self.values).nth(request) else { return Ok(()) };
        let mut all: Vec<Batch> = batches(self.words, self.values).collect();
        self.note(Event::Handled { batch: all[position], server });
        self.effects.handles = true;
        self.note_access();
        self.serve(all[position], server)?;
        all[position].servers &= !(1 << server);
        set_batches(self.words, &all, self.values);
        Ok(())
    }

    /// Runs the whole handler, and files its reply if that is awaited.
    fn serve(&mut self, batch: Batch, server: usize) -> Result<(), Halt> {
        let ask = self.program.asks[batch.ask];
        let (asker, alone) = ([PC, BASE, INSTANCE].map(|word| self.words[word]), std::mem::take(&mut self.alone));
        let instance = batch.first_server + server * ask.servers.stride as usize + ask.within as usize;
        self.words.extend_from_slice(self.values.elements(batch.arguments));
        let reply = self.run_whole(ask.routine, instance, ask.site as usize);
        ([self.words[PC], self.words[BASE], self.words[INSTANCE]], self.alone) = (asker, alone);
        self.file(reply?, batch.is_awaited).map_err(|misuse| self.locate(misuse.into(), ask.site as usize))
    }

    fn file(&mut self, reply: Value, is_awaited: bool) -> Result<(), Misuse> {
        if self.values.has_node(reply) {
            return Err(Misuse::new("a server cannot reply with a node: reply with its fields"));
        }
        if is_awaited {
            self.note(Event::Gave(reply));
            let replies = self.pop();
            let (mut replies, mut position) = (self.values.elements(replies).to_vec(), 0);
            while position < replies.len() && self.values.order(replies[position], reply)?.is_lt() {
                position += 1;
            }
            replies.insert(position, reply);
            let replies = self.values.list(&replies)?;
            self.words.push(replies);
        }
        Ok(())
    }

    /// Takes any `k` of the replies. The requests that are left stay out, unless they could change nothing.
    pub(super) fn gather(&mut self) -> Result<Value, Trouble> {
        let (replies, wanted) = (self.pop(), self.pop().payload());
        let (replies, mut taken) = (self.values.elements(replies).to_vec(), Vec::new());
        if replies.len() < wanted {
            return Err(Trouble::Disabled);
        }
        let mut later = replies.len();
        for equal in replies.chunk_by(|a, b| a == b) {
            later -= equal.len();
            let missing = wanted - taken.len();
            let (least, most) = (missing.saturating_sub(later), missing.min(equal.len()));
            taken.extend(&equal[..most - self.pick(most - least + 1)?]);
        }
        let stays = |batch: &Batch| !batch.is_awaited || self.program.asks[batch.ask].writes;
        let left = batches(self.words, self.values).filter(stays).map(|batch| Batch { is_awaited: false, ..batch });
        let left: Vec<Batch> = left.collect();
        set_batches(self.words, &left, self.values);
        let taken = self.values.rebuilt_list(&taken);
        self.note(Event::Gave(taken));
        Ok(taken)
    }
}
