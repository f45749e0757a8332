//! Random drawings, objects, workloads and clients, as text.

use fastrand::Rng;

pub fn pick<'a>(random: &mut Rng, options: &[&'a str]) -> &'a str {
    options[random.usize(..options.len())]
}

pub fn drawing(random: &mut Rng, name: &str, most_states: u32, density: u32) -> String {
    let states = random.u32(1..=most_states);
    let arrow = |_| {
        format!("  {} -{}-> {}\n", random.u32(..states), pick(random, &["a", "a", "b", "tau"]), random.u32(..states))
    };
    format!("lts {name} {{\n  init 0\n{}}}\n", (0..states * density / 2).map(arrow).collect::<String>())
}

/// Statements that keep `v` as data. `r` is the result so far, and `$` stands for another statement.
const PLAIN: &[&str] = &[
    "x = v",
    "r = x",
    "r = swap(x, v)",
    "y = r",
    "r = y",
    "cas(x, r, v)",
    "x = y",
    "if r == v { $ }",
    "if r == null { $ }",
    "if r != null { return r }",
    "atomic { $; $ }",
];

/// Each family tests the conditions of some reduction.
const FAMILIES: &[&[&str]] = &[
    &["a[me % 2] = v", "r = a[1 - me % 2]", "if me == 0 { $ }", "r = me"],
    &["x = 1", "if r == 1 { $ }", "if [r] == [2] { $ }", "r = 2", "if 1 in [x, y] { $ }"],
    &["if v != null && v < 2 { $ }", "if r != null && v != null { r = max([r, v]) }", "for e in {r, v} { x = e }"],
    &[
        "top = new { item: v, next: top }",
        "let n = top; if n != null { r = n.item }",
        "let n = top; if n != null && cas(top, n, n.next) { r = n.item }",
    ],
    &[
        "let n = new { item: null, next: null }; n.item = v; top = n; n.item = r",
        "let n = top; if n != null { r = swap(n.item, v) }",
        "let n = top; if n != null { r = n.item; y = n.item }",
        "let n = new { item: v, next: null }; let m = new { item: r, next: n }; top = m; r = n.item",
        "let n = top; if n != null && n.next != null { n.next.item = v }",
    ],
    &[
        "await x != null",
        "r = choose([r, v])",
        "if nondet { $ }",
        "atomic { await y == null; $ }",
        "r = choose([e for e in [x, y] if e != null])",
    ],
    &[
        "while swap(lock, true) { }; $; lock = false",
        "while x == null { }",
        "loop { let o = x; if cas(x, o, v) { break } }",
        "while nondet { r = y }",
        "let n = new { item: v, next: null }; while n.item == r { }",
    ],
    &[
        "let i = faa(used, 1); if i < 2 { a[i] = v }",
        "for i in 0..2 { if r == null { r = swap(a[i], null) } }",
        "for i in rev(0..min(used, 2)) { if r == null { r = a[i] } }",
        "y = v; x = v",
        "r = y; if r != x { r = null }",
    ],
    &["own = v", "r = own", "x = own", "own = r"],
    &[
        "atomic { q = [v] + q }",
        "let s = q; if s != [] { r = last(s) }",
        "atomic { if q != [] { r = q[0]; q = q[1..] } }",
        "if v in q { $ }",
    ],
    &["assert r != 2 || x == null", "if x != null { r = top.item }"],
];

/// The statements of `put(v)` and of `get()`.
#[derive(Clone)]
pub struct Code([Vec<String>; 2]);

pub struct Vocabulary(Vec<&'static str>);

impl Vocabulary {
    pub fn new(random: &mut Rng, may_fail: bool) -> Vocabulary {
        let families = FAMILIES.len() - usize::from(!may_fail);
        let chosen = (0..random.usize(1..=2)).flat_map(|_| FAMILIES[random.usize(..families)].repeat(2));
        Vocabulary(chosen.chain(PLAIN.iter().copied()).collect())
    }

    /// One in which threads often wait, spin or retry.
    pub fn with_loops(random: &mut Rng) -> Vocabulary {
        let loops = [
            "while swap(lock, true) { }; $; lock = false",
            "await !swap(lock, true); $; lock = false",
            "loop { let o = used; if cas(used, o, 1 - o) { break } }",
            "loop { a[0] = me; if a[0] == me { break } }",
            "while x == null { }",
        ];
        let favourite = pick(random, &loops);
        Vocabulary([Vocabulary::new(random, false).0, loops.to_vec(), vec![favourite; 12]].concat())
    }

    /// One whose reads are guessed to commute, rightly and wrongly.
    pub fn with_quiet_reads(random: &mut Rng) -> Vocabulary {
        let quiet: &[&[&str]] = &[
            &[
                "await !swap(lock, true); r = x; x = v; r = y; lock = false",
                "await !swap(lock, true); y = x; lock = false",
            ],
            &[
                "cas(top, null, new { item: v, next: null })",
                "let n = top; if n != null { r = n.item }",
                "if r != null { top = null }",
            ],
            &["a[me % 2] = v; r = a[me % 2]", "r = a[1 - me % 2]", "if r != null { a[0] = null }"],
            &["r = x; lock = true; r = x == r", "atomic { if !lock { x = v } }", "r = x; await x != null"],
            &["lock = true", "if lock { r = x }", "if r != null && x == null { lock = false }"],
        ];
        Vocabulary(
            [quiet[random.usize(..quiet.len())].repeat(3), vec!["x = v", "r = y", "y = r", "if r == v { $ }"]].concat(),
        )
    }

    fn statement(&self, random: &mut Rng, depth: usize) -> String {
        let template = std::iter::repeat_with(|| pick(random, &self.0))
            .find(|template| depth < 2 || !template.contains('$'))
            .unwrap();
        let mut parts = template.split('$');
        let first = parts.next().unwrap().to_owned();
        let statement = parts.fold(first, |text, part| text + &self.statement(random, depth + 1) + part);
        // A loop that waits inside `atomic` would never end.
        if statement.contains("atomic") && (statement.contains("while") || statement.contains("= me;")) {
            self.statement(random, depth)
        } else {
            statement
        }
    }

    pub fn code(&self, random: &mut Rng) -> Code {
        let mut code =
            [(); 2].map(|()| (0..random.usize(1..=2)).map(|_| self.statement(random, 0)).collect::<Vec<_>>());
        // Without a write at one end and a read at the other, most objects would behave alike.
        code[0].push(pick(random, &["x = v", "y = v", "x = v; return r", "return swap(y, v)"]).to_owned());
        code[1].insert(0, pick(random, &["r = x", "r = y", "r = swap(x, null)", "v = y"]).to_owned());
        code[1].push(
            pick(random, &["return r", "return [r, x]", "return [y, r]", "if r == null { return x }"]).to_owned(),
        );
        Code(code)
    }

    /// A specification that `code` has a fair chance to refine.
    pub fn relative(&self, random: &mut Rng, code: &Code) -> Code {
        let mut relative = code.clone();
        let method = random.usize(..2);
        let (statements, position) = (&mut relative.0[method], random.usize(..code.0[method].len()));
        match random.usize(..8) {
            0..=2 => return code.atomic(),
            3 => statements[position] = self.statement(random, 0),
            4 => statements[position] = format!("if nondet {{ {} }}", statements[position]),
            5 => relative.0[method] = code.atomic().0[method].clone(),
            6 => statements.insert(position, format!("if nondet {{ {} }}", self.statement(random, 0))),
            _ => statements.insert(position, "while nondet { }".to_owned()),
        }
        relative
    }
}

impl Code {
    /// Each method in one step, waiting where it would spin.
    pub fn atomic(&self) -> Code {
        Code(self.0.clone().map(|statements| {
            let waits = [
                ("while swap(lock, true) { }", "await !swap(lock, true)"),
                ("while x == null { }", "await x != null"),
                ("while nondet", "if nondet"),
                ("while n.item == r { }", "await n.item != r"),
            ];
            vec![format!(
                "atomic {{ {} }}",
                waits.iter().fold(statements.join("\n    "), |text, (spin, wait)| text.replace(spin, wait))
            )]
        }))
    }

    /// The methods are called `put` and `get`, with `suffix`.
    pub fn object(&self, name: &str, suffix: &str) -> String {
        let [put, get] = self.0.each_ref().map(|statements| statements.join("\n    "));
        let own = if (put.clone() + &get).contains("own") { "local own = null" } else { "" };
        format!(
            "object {name} {{\n  shared x = null; shared y = null; shared a[2] = null; shared top = null; shared lock = false; shared q = []; shared used = 0\n  {own}\n  \
             method put{suffix}(v) {{\n    let r = null\n    {put}\n  }}\n  \
             method get{suffix}() {{\n    let r = null; let v = null\n    {get}\n    return r\n  }}\n}}\n"
        )
    }
}

/// Whether endless operations would give endless states.
pub fn can_grow(objects: &str) -> bool {
    objects.contains("next: top") || objects.contains("+ q") || objects.contains("faa")
}

fn workload(random: &mut Rng, can_grow: bool) -> String {
    let threads = pick(
        random,
        &[
            "threads 2 { put(any 1..=2) | get() }",
            "threads 2 { put(any 1..=2); get() }",
            "threads 2 { put(1); get() }",
            "threads 2 { put(me + 1); get() }",
            "threads 3 { put(any 1..=2) | get() }",
            "threads 2 { put(any 1..=3) }; thread { get() }",
            "thread { get(); get() }; threads 2 { put(any 1..=2) }",
            "threads 2 { get() }; thread { put(1); put(2) }",
            "thread { put(any 1..=2) }; thread { forever get() }; thread { put(any 1..=2) }",
        ],
    );
    format!("workload W {{ {} }}\n", if can_grow { threads.replace("forever", "2 times") } else { threads.to_owned() })
}

/// Two related objects `A` and `B`, and a workload `W`.
pub fn objects(random: &mut Rng, may_fail: bool) -> String {
    let vocabulary = Vocabulary::new(random, may_fail);
    let code = vocabulary.code(random);
    let mut both = [vocabulary.relative(random, &code), code];
    if random.usize(..5) == 0 {
        both.reverse();
    }
    let objects = both[1].object("A", "") + &both[0].object("B", "");
    let workload = workload(random, can_grow(&objects));
    objects + &workload
}

/// As [`objects`], where `B` is `A` as an `atomic object`.
pub fn with_atomic_specification(random: &mut Rng) -> String {
    let code = Vocabulary::new(random, false).code(random);
    let objects = code.object("A", "") + "atomic " + &code.atomic().object("B", "");
    let workload = workload(random, can_grow(&objects));
    objects + &workload
}

/// A client `C` with the variables `p` and `q`, over an object `O` that it need not use.
pub fn coin_client(random: &mut Rng, has_loops: bool) -> String {
    let straight = [
        "p = flip()",
        "q = flip([0, 1, 1])",
        "p = q",
        "q = 1 - p",
        "p = pick()",
        "flip()",
        "if p == q { q = flip(0..3) % 2 }",
        "await p == 1 || q == 0",
        "if q == 1 { stop }",
        "q = choose([p, 0])",
    ];
    let looping = [
        "while flip() == p { q = 1 - q }",
        "while p == q { p = flip([0, 0, 1]) }",
        "while p == 1 { }",
        "repeat { q = flip() } until q == pick()",
    ];
    let statements = [&straight[..], if has_loops { &looping } else { &[] }].concat();
    let mut thread = |_| {
        format!(
            "  thread {{ {} }}\n",
            (0..random.usize(1..=2)).map(|_| pick(random, &statements)).collect::<Vec<_>>().join("; ")
        )
    };
    let object = "object O { shared last = 0; method pick() { return swap(last, choose(0..2)) } }";
    format!(
        "{object}\nclient C {{\n  shared p = 0\n  shared q = 0\n{}}}\n",
        (0..2).map(&mut thread).collect::<String>()
    )
}
