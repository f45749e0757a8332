//! What the types of other languages' libraries come to here. The parser and the compiler both meet them.

pub(crate) const MAP_HELP: &str =
    "for keys 0..N use an array, `shared m[N] = null`; otherwise `use m = Map`, with `m.put(k, v)` and `m.get(k)`";

/// The standard object that does the job of a type.
pub(crate) fn standard_object(foreign: &str) -> Option<&'static str> {
    Some(match foreign {
        "Mutex" | "mutex" | "Lock" | "SpinLock" | "pthread_mutex_t" => "Mutex",
        "ReentrantLock" | "RLock" | "Condition" | "Monitor" => "Monitor",
        "Map" | "map" | "HashMap" | "TreeMap" | "BTreeMap" | "ConcurrentHashMap" | "dict" | "unordered_map" => "Map",
        _ => return None,
    })
}

/// The value that stands for a new object of a type, made from at most one argument.
pub(crate) fn value(foreign: &str, argument: Option<&str>) -> Option<String> {
    let default = match foreign {
        "ArrayList" | "LinkedList" | "ArrayDeque" | "Vec" | "VecDeque" | "list" | "deque" => {
            return Some("[]".to_owned());
        }
        "HashSet" | "TreeSet" | "BTreeSet" | "set" if argument.is_none() => return Some("{}".to_owned()),
        "AtomicBoolean" | "AtomicBool" => "false",
        "AtomicReference" | "AtomicPtr" | "Box" | "Arc" | "Cell" => "null",
        "AtomicInteger" | "AtomicLong" => "0",
        _ if ["AtomicU", "AtomicI"].iter().any(|start| foreign.starts_with(start)) && !foreign.ends_with("Array") => {
            "0"
        }
        _ => return None,
    };
    Some(argument.unwrap_or(default).to_owned())
}
