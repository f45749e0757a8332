//! The depth-first search for an order, after Wing and Gong, with Lowe's table of what has been tried.
//!
//! It goes through the returns in turn. At each, it lets operations take effect until the returning one has, so an
//! operation is placed as late as it can be.
//!
//! A *spare* operation is one whose result nobody waits for. It may take effect at any time or never, so leaving it for
//! later loses nothing: a configuration is needless if another differs only in having placed fewer spare ones.

use super::line::Line;
use crate::base::storage::{Charge, NONE, Slices, Tracked, Word};
use crate::machine::lts::{Context, Searched};
use crate::machine::specification::Specification;
use crate::machine::value::Value;

/// Operations, each with its result.
pub(super) type Order = Vec<(u32, Value)>;

#[derive(Clone, Copy)]
pub(super) struct Rules {
    /// Only each thread's own order counts, and not real time.
    pub is_sequential: bool,
    pub reduces: bool,
    /// How many of the returns must be explained. The other operations count as pending.
    pub required: usize,
    /// An operation whose other possible results are wanted.
    pub watched: Option<u32>,
    /// A future may ask for the results of pending operations.
    pub has_futures: bool,
    /// Every order is wanted, and not only one for each configuration.
    pub lists_all: bool,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Config {
    /// How many returns have been explained.
    next: usize,
    state: u32,
    /// Sorted: the operations that have taken effect before their returns, with the results that are yet to be tested.
    placed: Vec<(u32, Option<Value>)>,
}

#[derive(Default)]
pub(super) struct Found {
    pub order: Option<Order>,
    /// The most returns that were explained.
    pub explained: usize,
    /// What the watched operation could have returned instead, sorted.
    pub instead: Vec<Value>,
}

/// An operation, the state after a step of it, and its result if that was its last step.
type Move = (u32, u32, Option<Value>);

struct Frame {
    /// The last is taken first.
    successors: Vec<(Move, Config)>,
    taken: Option<Move>,
    /// Of this frame and those below it.
    bytes: usize,
}

/// The configurations that have been entered, or are on the stack to be.
#[derive(Default)]
struct Tried {
    /// Without the spare operations.
    keys: Slices<u32>,
    spares: Slices<u32>,
    /// For each key the start of a chain in `links`, which has each set of spare operations and the next link.
    heads: Tracked<u32>,
    links: Tracked<(u32, u32)>,
}

impl Tried {
    /// Whether the configuration is worth entering.
    fn admit(&mut self, key: &[u32], spares: &[u32], cx: &mut Context) -> Searched<bool> {
        let head = self.heads.entry(self.keys.intern(key), NONE);
        let mut link = *head;
        while let Some(&(set, next)) = self.links.get(link as usize) {
            let (mut own, earlier) = (spares.iter(), self.spares.get(set));
            if earlier.len() <= spares.len() && earlier.iter().all(|one| own.any(|other| other == one)) {
                return Ok(false);
            }
            cx.meter.tick()?;
            link = next;
        }
        self.links.push((self.spares.intern(spares), *head));
        *head = self.links.count() - 1;
        cx.meter.stored(self.links.count())?;
        Ok(true)
    }
}

/// Says whether a configuration that explains all the required returns will do.
pub(super) type Goal<'g> = dyn FnMut(&mut Specification, &mut Context, &Config, &Order) -> Searched<bool> + 'g;

pub(super) fn any(
    specification: &mut Specification,
    line: &Line,
    rules: Rules,
    start: Config,
    cx: &mut Context,
) -> Searched<Found> {
    until(specification, line, rules, start, cx, &mut |_, _, _, _| Ok(true))
}

pub(super) fn until(
    specification: &mut Specification,
    line: &Line,
    rules: Rules,
    start: Config,
    cx: &mut Context,
    goal: &mut Goal,
) -> Searched<Found> {
    let mut search = Search { line, rules, found: Found::default() };
    let (mut tried, mut stack, mut charge) = (Tried::default(), Vec::<Frame>::new(), Charge::default());
    let mut entering = search.advance(start);
    loop {
        cx.meter.tick()?;
        match entering.take() {
            Some(config) if config.next < rules.required => {
                let mut successors = search.successors(specification, &config, &mut tried, cx)?;
                successors.reverse();
                let each = size_of::<(Move, Config)>() + size_of_val(&config.placed[..]);
                let bytes =
                    stack.last().map_or(0, |below| below.bytes) + size_of::<Frame>() + successors.capacity() * each;
                charge.set(bytes);
                stack.push(Frame { successors, taken: None, bytes });
            }
            Some(config) => {
                let taken = stack.iter().filter_map(|frame| frame.taken);
                let order = taken.filter_map(|(one, _, result)| Some((one, result?))).collect();
                if goal(specification, cx, &config, &order)? {
                    return Ok(Found { order: Some(order), ..search.found });
                }
            }
            None => {}
        }
        let Some(frame) = stack.last_mut() else { return Ok(search.found) };
        (frame.taken, entering) = frame.successors.pop().unzip();
        if entering.is_none() {
            stack.pop();
        }
    }
}

struct Search<'s> {
    line: &'s Line,
    rules: Rules,
    found: Found,
}

impl Search<'_> {
    fn is_required(&self, operation: u32) -> bool {
        (self.line.ranks[operation as usize] as usize) < self.rules.required
    }

    /// Where only the threads' own orders count, an operation may also be needed to let its thread go on.
    fn is_spare(&self, operation: u32) -> bool {
        let Rules { reduces, has_futures, is_sequential, .. } = self.rules;
        reduces
            && !has_futures
            && !self.is_required(operation)
            && (!is_sequential || self.line.get(operation).returned == NONE)
    }

    /// Passes the returns whose operations have taken effect. `None` if one has the wrong result.
    fn advance(&mut self, mut config: Config) -> Option<Config> {
        while let Some(&returning) = self.line.returns[..self.rules.required].get(config.next) {
            let Ok(position) = config.placed.binary_search_by_key(&returning, |(one, _)| *one) else { break };
            let results = config.placed.remove(position).1.zip(self.line.get(returning).result);
            if let Some((given, _)) = results.filter(|(given, wanted)| given != wanted) {
                self.found.explained = self.found.explained.max(config.next);
                if let Err(place) = self.found.instead.binary_search(&given) {
                    self.found.instead.insert(place, given);
                }
                return None;
            }
            config.next += 1;
        }
        self.found.explained = self.found.explained.max(config.next);
        Some(config)
    }

    fn describe(&self, config: &Config, key: &mut Vec<u32>, spares: &mut Vec<u32>) {
        key.clear();
        spares.clear();
        key.extend([config.next as u32, config.state]);
        for (operation, result) in &config.placed {
            match result {
                _ if self.is_spare(*operation) => spares.push(*operation),
                Some(result) => key.extend([2 * operation + 1, result.bits()]),
                None => key.push(2 * operation),
            }
        }
    }

    /// All are put in `tried` at once, so that none is first reached by way of a needless spare operation.
    fn successors(
        &mut self,
        specification: &mut Specification,
        config: &Config,
        tried: &mut Tried,
        cx: &mut Context,
    ) -> Searched<Vec<(Move, Config)>> {
        let (mut successors, mut key, mut spares) = (Vec::new(), Vec::new(), Vec::new());
        for step in self.moves(specification, config, cx)? {
            cx.meter.tick()?;
            let Some(next) = self.advance(self.after(config, step)) else { continue };
            self.describe(&next, &mut key, &mut spares);
            if self.rules.lists_all || tried.admit(&key, &spares, cx)? {
                successors.push((step, next));
            }
        }
        Ok(successors)
    }

    /// The steps of the operations that may be next, those that return soonest first.
    fn moves(&self, specification: &mut Specification, config: &Config, cx: &mut Context) -> Searched<Vec<Move>> {
        let (line, now) = (self.line, self.line.get(self.line.returns[config.next]).returned);
        let first_open = |own: &Vec<u32>| {
            let open = own[own.partition_point(|one| (line.ranks[*one as usize] as usize) < config.next)..].iter();
            let mut called = open.take_while(|one| self.rules.is_sequential || line.get(**one).called < now);
            called.find(|one| config.placed.binary_search_by_key(*one, |(one, _)| *one).is_err()).copied()
        };
        let mut ready: Vec<u32> = line.threads.iter().filter_map(first_open).collect();
        ready.sort_unstable_by_key(|one| (line.ranks[*one as usize], *one));
        cx.meter.work(line.threads.len() / 8)?;
        let (mut moves, mut spare_calls) = (Vec::new(), Vec::new());
        for one in ready {
            let operation = line.get(one);
            // Of spare operations that are alike, the first stands for all.
            if self.is_spare(one) && !specification.tells_threads_apart {
                if spare_calls.contains(&operation.call) {
                    continue;
                }
                spare_calls.push(operation.call);
            }
            let wanted = operation.result.filter(|_| self.is_required(one) && self.rules.watched != Some(one));
            let steps = specification.steps(cx, config.state, operation.thread, operation.call)?;
            let fitting =
                steps.iter().filter(|(_, result)| result.zip(wanted).is_none_or(|(result, wanted)| result == wanted));
            moves.extend(fitting.map(|(state, result)| (one, *state, *result)));
        }
        Ok(moves)
    }

    fn after(&self, config: &Config, (operation, state, result): Move) -> Config {
        let mut placed = config.placed.clone();
        if result.is_some() {
            let is_kept =
                self.rules.watched == Some(operation) || self.rules.has_futures && !self.is_required(operation);
            placed.insert(placed.partition_point(|(one, _)| *one < operation), (operation, result.filter(|_| is_kept)));
        }
        Config { next: config.next, state, placed }
    }
}
