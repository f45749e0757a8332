//! Values, packed into 32 bits. Lists and sets are interned, so equal values have equal bits.

mod operations;
mod print;

pub(crate) use operations::Builtin;

use crate::base::limits;
use crate::base::storage::{Keys, Slices, Tracked, Word};
use rustc_hash::FxHashMap;
use std::cmp::Ordering;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Value(u32);

const TAG_BITS: u32 = 3;
const SMALL: u32 = 0;
const LARGE: u32 = 1;
const ATOM: u32 = 2;
const SET: u32 = 3;
const LIST: u32 = 4;
// The tags from here on are those that a renaming of nodes or data changes.
const MOVABLE_LIST: u32 = 5;
const NODE: u32 = 6;
const DATUM: u32 = 7;

/// A value, unpacked.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Kind<'a> {
    Int(i64),
    /// A boolean or an atom, as it is printed.
    Atom(&'a str),
    List(&'a [Value]),
    Set(&'a [Value]),
    Node,
    /// An integer that stands for any of the interchangeable arguments: see `machine::symmetry`.
    Datum,
}

impl Value {
    pub const FALSE: Value = Value::tagged(ATOM, 0);
    pub const TRUE: Value = Value::tagged(ATOM, 1);
    pub const NULL: Value = Value::tagged(ATOM, 2);
    pub const OK: Value = Value::tagged(ATOM, 3);
    pub const EMPTY: Value = Value::tagged(ATOM, 4);
    /// Stands for every fresh value that the implementation has dropped: see `machine::fresh`.
    pub const STALE: Value = Value::tagged(DATUM, 16);
    pub const ZERO: Value = Value::small(0);

    const fn tagged(tag: u32, payload: u32) -> Value {
        Value(payload << TAG_BITS | tag)
    }

    /// A count or an offset, below 2^28.
    #[inline]
    pub const fn small(number: usize) -> Value {
        Value::tagged(SMALL, number as u32)
    }

    #[inline]
    pub fn boolean(truth: bool) -> Value {
        Value::tagged(ATOM, u32::from(truth))
    }

    /// The node whose header is at `offset` in memory.
    #[inline]
    pub fn node(offset: usize) -> Value {
        Value::tagged(NODE, offset as u32)
    }

    #[inline]
    pub fn datum(number: usize) -> Value {
        Value::tagged(DATUM, number as u32)
    }

    #[inline]
    fn tag(self) -> u32 {
        self.0 & ((1 << TAG_BITS) - 1)
    }

    /// The number given to [`Value::small`], [`Value::node`] or [`Value::datum`].
    #[inline]
    pub fn payload(self) -> usize {
        (self.0 >> TAG_BITS) as usize
    }

    #[inline]
    pub fn as_bool(self) -> Option<bool> {
        (self == Value::TRUE || self == Value::FALSE).then_some(self == Value::TRUE)
    }

    #[inline]
    pub fn is_node(self) -> bool {
        self.tag() == NODE
    }

    #[inline]
    pub fn is_datum(self) -> bool {
        self.tag() == DATUM
    }

    /// Whether the value is, or holds, a node or a datum.
    #[inline]
    pub fn is_movable(self) -> bool {
        self.tag() >= MOVABLE_LIST
    }
}

impl Word for Value {
    #[inline]
    fn bits(self) -> u32 {
        self.0
    }
}

/// A call that a workload may make.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Call {
    pub method: Value,
    /// A list.
    pub arguments: Value,
}

/// Why an operation on values has no result.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Misuse(pub Box<str>);

impl Misuse {
    #[cold]
    pub fn new(message: impl Into<String>) -> Misuse {
        Misuse(message.into().into_boxed_str())
    }

    /// Never shown: any fault makes the checker start again without data symmetry.
    pub fn of_datum() -> Misuse {
        Misuse::new("the program tells its arguments apart")
    }
}

#[derive(Clone, Copy, Debug)]
struct Extent {
    elements: u32,
    depth: u16,
    has_node: bool,
}

/// The tables behind [`Value`]s.
#[derive(Clone, Debug)]
pub(crate) struct Values {
    large: Keys,
    atoms: Vec<Box<str>>,
    atom_numbers: FxHashMap<Box<str>, u32>,
    sequences: Slices<Value>,
    extents: Tracked<Extent>,
    /// The integers that the data stand for; empty unless a search with data symmetry runs.
    pub data: Vec<i64>,
    /// Whether the data are fresh values, which stand for any integers.
    pub is_fresh: bool,
    /// Elements handled since the interpreter last took this count.
    pub effort: usize,
}

impl Default for Values {
    fn default() -> Values {
        let mut values = Values {
            large: Keys::default(),
            atoms: Vec::new(),
            atom_numbers: FxHashMap::default(),
            sequences: Slices::default(),
            extents: Tracked::default(),
            data: Vec::new(),
            is_fresh: false,
            effort: 0,
        };
        for text in ["false", "true", "null", "OK", "EMPTY"] {
            values.atom(text);
        }
        values
    }
}

impl Values {
    #[inline]
    pub fn int(&mut self, number: i64) -> Value {
        const BOUND: i64 = 1 << (31 - TAG_BITS);
        if (-BOUND..BOUND).contains(&number) {
            Value::tagged(SMALL, number as u32)
        } else {
            Value::tagged(LARGE, self.large.intern(number as u64))
        }
    }

    #[inline]
    pub fn as_int(&self, value: Value) -> Option<i64> {
        match value.tag() {
            SMALL => Some(i64::from(value.0 as i32 >> TAG_BITS)),
            LARGE => Some(self.large.get(value.payload() as u32) as i64),
            _ => None,
        }
    }

    /// The atom that prints as `text`. Names of methods, fields and labels are atoms too.
    pub fn atom(&mut self, text: &str) -> Value {
        if let Some(number) = self.atom_numbers.get(text) {
            return Value::tagged(ATOM, *number);
        }
        self.atom_numbers.insert(text.into(), self.atoms.len() as u32);
        self.atoms.push(text.into());
        Value::tagged(ATOM, self.atoms.len() as u32 - 1)
    }

    #[inline]
    pub fn kind(&self, value: Value) -> Kind<'_> {
        match value.tag() {
            SMALL | LARGE => Kind::Int(self.as_int(value).unwrap_or_default()),
            ATOM => Kind::Atom(&self.atoms[value.payload()]),
            SET => Kind::Set(self.elements(value)),
            LIST | MOVABLE_LIST => Kind::List(self.elements(value)),
            NODE => Kind::Node,
            _ => Kind::Datum,
        }
    }

    /// The elements of a list or a set, and none of any other value.
    #[inline]
    pub fn elements(&self, value: Value) -> &[Value] {
        if matches!(value.tag(), SET | LIST | MOVABLE_LIST) { self.sequences.get(value.payload() as u32) } else { &[] }
    }

    fn extent(&self, value: Value) -> Extent {
        match value.tag() {
            SET | LIST | MOVABLE_LIST => self.extents[value.payload()],
            tag => Extent { elements: 0, depth: 0, has_node: tag == NODE },
        }
    }

    pub fn has_node(&self, value: Value) -> bool {
        value.is_movable() && self.extent(value).has_node
    }

    /// A list as large and as deep as one that exists already.
    pub fn rebuilt_list(&mut self, elements: &[Value]) -> Value {
        let (number, is_new) = self.sequences.insert(elements);
        if is_new {
            let mut whole = Extent { elements: 0, depth: 1, has_node: false };
            for part in elements.iter().map(|element| self.extent(*element)) {
                whole.elements = whole.elements.saturating_add(part.elements).saturating_add(1);
                whole.depth = whole.depth.max(part.depth + 1);
                whole.has_node |= part.has_node;
            }
            self.extents.push(whole);
        }
        self.effort += elements.len();
        Value::tagged(if elements.iter().any(|element| element.is_movable()) { MOVABLE_LIST } else { LIST }, number)
    }

    pub fn list(&mut self, elements: &[Value]) -> Result<Value, Misuse> {
        let list = self.rebuilt_list(elements);
        let extent = self.extent(list);
        Values::fits(i128::from(extent.elements))?;
        if usize::from(extent.depth) > limits::MAX_VALUE_DEPTH {
            return Err(Misuse::new(format!(
                "this value passes the limit of {} on value depth",
                limits::MAX_VALUE_DEPTH
            )));
        }
        Ok(list)
    }

    fn fits(elements: i128) -> Result<(), Misuse> {
        if elements > limits::MAX_VALUE_SIZE as i128 {
            let limit = limits::MAX_VALUE_SIZE;
            return Err(Misuse::new(format!("this value passes the limit of {limit} elements on value size")));
        }
        Ok(())
    }

    pub fn set(&mut self, mut elements: Vec<Value>) -> Result<Value, Misuse> {
        if let Some(movable) = elements.iter().find(|element| element.is_movable()) {
            return Err(self.unordered(*movable, "a set cannot hold a node, since nodes have no order"));
        }
        elements.sort_by(|a, b| self.order(*a, *b).unwrap_or(Ordering::Equal));
        elements.dedup();
        self.effort += elements.len() * 4;
        Ok(Value::tagged(SET, self.list(&elements)?.payload() as u32))
    }

    fn unordered(&self, value: Value, message: &str) -> Misuse {
        if self.has_node(value) { Misuse::new(message) } else { Misuse::of_datum() }
    }

    /// Ascending order.
    pub fn order(&self, a: Value, b: Value) -> Result<Ordering, Misuse> {
        let rank = |kind: Kind| match kind {
            Kind::Int(_) => Ok(0),
            Kind::Atom(_) => Ok(1),
            Kind::List(_) => Ok(2),
            Kind::Set(_) => Ok(3),
            Kind::Node => Err(Misuse::new("nodes have no order")),
            Kind::Datum => Err(Misuse::of_datum()),
        };
        match (self.kind(a), self.kind(b)) {
            _ if self.is_fresh && (self.has_stale(a) || self.has_stale(b)) => Err(Misuse::of_datum()),
            _ if a == b => Ok(Ordering::Equal),
            (Kind::Int(a), Kind::Int(b)) => Ok(a.cmp(&b)),
            (Kind::Atom(a), Kind::Atom(b)) => Ok(a.cmp(b)),
            (Kind::List(a), Kind::List(b)) | (Kind::Set(a), Kind::Set(b)) => {
                match a.iter().zip(b).find(|(a, b)| a != b) {
                    Some((a, b)) => self.order(*a, *b),
                    None => Ok(a.len().cmp(&b.len())),
                }
            }
            (a, b) => Ok(rank(a)?.cmp(&rank(b)?)),
        }
    }

    /// `a == b`. It fails where a datum meets an integer that it may stand for.
    #[inline]
    pub fn equal(&self, a: Value, b: Value) -> Result<bool, Misuse> {
        if (a.is_movable() || b.is_movable()) && (self.is_fresh || !self.data.is_empty()) {
            let is_open = if a == b { self.is_fresh && self.has_stale(a) } else { self.may_coincide(a, b) };
            if is_open {
                return Err(Misuse::of_datum());
            }
        }
        Ok(a == b)
    }

    fn has_stale(&self, value: Value) -> bool {
        value == Value::STALE
            || value.is_movable() && self.elements(value).iter().any(|element| self.has_stale(*element))
    }

    fn may_coincide(&self, a: Value, b: Value) -> bool {
        match (self.kind(a), self.kind(b)) {
            (Kind::Datum, Kind::Datum) => self.is_fresh,
            (Kind::Datum, Kind::Int(number)) | (Kind::Int(number), Kind::Datum) => {
                self.is_fresh || self.data.contains(&number)
            }
            (Kind::List(a), Kind::List(b)) if a.len() == b.len() => {
                a.iter().zip(b).all(|(a, b)| a == b || self.may_coincide(*a, *b))
            }
            _ => false,
        }
    }

    /// Whether `value` holds a plain integer that a datum may stand for.
    pub fn mimics_datum(&self, value: Value) -> bool {
        !self.data.is_empty()
            && match self.kind(value) {
                Kind::Int(number) => self.data.contains(&number),
                Kind::List(elements) => elements.iter().any(|element| self.mimics_datum(*element)),
                _ => false,
            }
    }

    /// `value`, with `replace` applied to each node and datum in it.
    pub fn map_movable(&mut self, value: Value, replace: &mut impl FnMut(&mut Values, Value) -> Value) -> Value {
        match value.tag() {
            NODE | DATUM => replace(self, value),
            MOVABLE_LIST => {
                const SHORT: usize = 16;
                let (mut short, mut long, old) = ([Value::NULL; SHORT], Vec::new(), self.elements(value));
                let elements = match short.get_mut(..old.len()) {
                    Some(room) => {
                        room.copy_from_slice(old);
                        room
                    }
                    None => {
                        long.extend_from_slice(old);
                        &mut long[..]
                    }
                };
                let mut has_changed = false;
                for element in elements.iter_mut().filter(|element| element.is_movable()) {
                    let new = self.map_movable(*element, replace);
                    has_changed |= std::mem::replace(element, new) != new;
                }
                if has_changed { self.rebuilt_list(elements) } else { value }
            }
            _ => value,
        }
    }

    /// Adds the nodes in `value` to `found`.
    pub fn collect_nodes(&self, value: Value, found: &mut Vec<Value>) {
        if value.is_node() {
            found.push(value);
        } else if self.has_node(value) {
            self.elements(value).iter().for_each(|element| self.collect_nodes(*element, found));
        }
    }
}
