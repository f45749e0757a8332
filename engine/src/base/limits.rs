//! The sizes past which the engine refuses its input, with a message that names the limit.

/// The longest model text, in bytes of UTF-8.
pub const MAX_SOURCE_BYTES: usize = 8 << 20;

/// The most that a link may hold once it is decompressed: a model of the largest size, and its parameters.
pub const MAX_LINK_BYTES: usize = MAX_SOURCE_BYTES + (1 << 20);

/// The longest address that Chromium opens, in characters.
pub const MAX_ADDRESS_LENGTH: usize = 2 << 20;

/// The longest line of an `.aut` file, in bytes.
pub const MAX_AUT_LINE_BYTES: usize = 1 << 20;

/// How deep blocks, brackets and operands may nest. The parser spends up to a dozen stack frames on each level.
pub const MAX_NESTING: usize = 64;

/// The height of a syntax tree. Each link of a chain such as `a + b + c` or `n.next.next` adds a level.
pub const MAX_TREE_HEIGHT: usize = 160;

/// How many faults are reported for one text.
pub const MAX_DIAGNOSTICS: usize = 50;

/// The threads of a workload or a client.
pub const MAX_THREADS: usize = 200;

/// The calls that one thread of a workload makes, apart from `forever`.
pub const MAX_CALLS: usize = 10_000_000;

/// The calls that one thread of a workload writes out, where a group counts once for each of its rounds.
pub const MAX_LISTED_CALLS: usize = 10_000;

/// The methods of an object that is examined.
pub const MAX_EXAMINED_METHODS: usize = 32;

/// The servers that one `ask` reaches.
pub const MAX_SERVERS: usize = 24;

/// The different calls that a workload's `any` and `|` allow, summed over its threads.
pub const MAX_ALTERNATIVES: usize = 200_000;

/// The cells of one object, with those of its instances and nodes. It also bounds the `local`s.
pub const MAX_CELLS: usize = 1_000_000;

/// The events of a history. Those before a fork count once for each stretch that follows them.
pub const MAX_HISTORY_EVENTS: usize = 1_000_000;

/// The number of a thread in a history.
pub const MAX_HISTORY_THREAD: usize = 1_000_000;

/// The dimensions of an array.
pub const MAX_DIMENSIONS: usize = 8;

/// The instances that `use` puts in one object.
pub const MAX_INSTANCES: usize = 100_000;

/// How deep objects may `use` one another.
pub const MAX_OBJECT_DEPTH: usize = 32;

/// The instructions of one compiled model.
pub const MAX_CODE: usize = 4_000_000;

/// The variables in scope at one point of a method or proc.
pub const MAX_VARIABLES: usize = 500;

/// The elements of one value, with those of the lists and sets inside it.
pub const MAX_VALUE_SIZE: usize = 1_000_000;

/// How deep lists and sets may nest in a value.
pub const MAX_VALUE_DEPTH: usize = 128;

/// How deep calls of procs and methods may nest.
pub const MAX_RECURSION: usize = 10_000;

/// The instructions of one step, over all its outcomes; each different call is a step of its own.
/// It also bounds the work of all of a model's constants.
pub const MAX_LOCAL_WORK: usize = 30_000_000;
