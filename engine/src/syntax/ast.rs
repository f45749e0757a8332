//! The tree of a model. The parser bounds its height, so that walks over it may recurse.

use crate::base::diagnostic::Span;
use crate::base::question::Relation;

#[derive(Clone, Debug, PartialEq)]
pub struct Name {
    pub text: String,
    pub span: Span,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct SourceFile {
    pub constants: Vec<Constant>,
    pub objects: Vec<Object>,
    pub workloads: Vec<Workload>,
    pub clients: Vec<Client>,
    pub systems: Vec<Drawn>,
    pub histories: Vec<History>,
    pub checks: Vec<Check>,
    /// In source order.
    pub labels: Vec<Label>,
}

/// `E3:` before a statement.
#[derive(Clone, Debug, PartialEq)]
pub struct Label {
    pub name: Name,
    /// The code that it names: its statement, or the rest of its line if it stands before `}`, `else` or `until`.
    pub code: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Constant {
    pub name: Name,
    pub value: Expr,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Object {
    pub name: Name,
    pub atomic: bool,
    pub parameters: Vec<Name>,
    pub members: Members,
    pub span: Span,
}

/// What an object or a client declares, each list in source order. A client has no `uses` and no methods.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Members {
    pub shared: Vec<Variable>,
    pub locals: Vec<Variable>,
    pub uses: Vec<Use>,
    pub inits: Vec<Block>,
    pub routines: Vec<Routine>,
}

/// `shared name[length] = initial`, or the same with `local`.
#[derive(Clone, Debug, PartialEq)]
pub struct Variable {
    pub name: Name,
    pub length: Option<Expr>,
    /// The lengths after the first, as in `a[N][M]`.
    pub inner_lengths: Vec<Expr>,
    /// For each length, the `i` of `[i in 0..length]`.
    pub indices: Vec<Option<Name>>,
    pub initial: Expr,
}

impl Variable {
    /// Outermost first; none for a single cell.
    pub fn lengths(&self) -> impl Iterator<Item = &Expr> {
        self.length.iter().chain(&self.inner_lengths)
    }
}

/// `use name[length] = object`
#[derive(Clone, Debug, PartialEq)]
pub struct Use {
    pub name: Name,
    pub length: Option<Expr>,
    pub object: ObjectExpr,
}

/// A `method`, or a private `proc`.
#[derive(Clone, Debug, PartialEq)]
pub struct Routine {
    pub name: Name,
    pub is_method: bool,
    pub parameters: Vec<Pattern>,
    pub body: Block,
    pub span: Span,
}

/// `A(B) * C`: one or more objects side by side.
#[derive(Clone, Debug, PartialEq)]
pub struct ObjectExpr {
    pub factors: Vec<ObjectFactor>,
    pub span: Span,
}

/// `atomic(A)` is a factor named `atomic`, which no object can be.
#[derive(Clone, Debug, PartialEq)]
pub struct ObjectFactor {
    pub name: Name,
    pub arguments: Vec<ObjectExpr>,
}

impl ObjectFactor {
    /// The `A` of `atomic(A)`.
    pub fn made_atomic(&self) -> Option<&ObjectExpr> {
        self.arguments.first().filter(|_| self.name.text == "atomic")
    }
}

impl ObjectExpr {
    /// `atomic(…)` of this, at the same place.
    pub fn atomic(&self) -> ObjectExpr {
        let name = Name { text: "atomic".to_owned(), span: self.span };
        ObjectExpr { factors: vec![ObjectFactor { name, arguments: vec![self.clone()] }], span: self.span }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Workload {
    pub name: Name,
    pub groups: Vec<ThreadGroup<Vec<WorkloadItem>>>,
    /// What stands in `first { … }`.
    pub first: Vec<WorkloadItem>,
    pub span: Span,
}

impl Workload {
    /// Every item, with those inside groups.
    pub fn items(&self) -> Vec<&WorkloadItem> {
        let mut items: Vec<_> = self.first.iter().chain(self.groups.iter().flat_map(|group| &group.body)).collect();
        let mut next = 0;
        while let Some(&item) = items.get(next) {
            items.extend(item.group.iter().flatten());
            next += 1;
        }
        items
    }

    /// Every call that is written in it.
    pub fn calls(&self) -> impl Iterator<Item = &WorkloadCall> {
        self.items().into_iter().flat_map(|item| &item.alternatives)
    }
}

/// `thread { body }`, or `threads count { body }`.
#[derive(Clone, Debug, PartialEq)]
pub struct ThreadGroup<Body> {
    pub count: Option<Expr>,
    pub body: Body,
    pub span: Span,
}

/// `3 times a() | b()`, or `3 times { a(); b() }`
#[derive(Clone, Debug, PartialEq)]
pub struct WorkloadItem {
    pub repetition: Repetition,
    /// None for a group.
    pub alternatives: Vec<WorkloadCall>,
    pub group: Option<Vec<WorkloadItem>>,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Repetition {
    Once,
    Times(Expr),
    Forever,
}

#[derive(Clone, Debug, PartialEq)]
pub struct WorkloadCall {
    pub method: Name,
    pub arguments: Vec<WorkloadArgument>,
    pub span: Span,
}

/// `value`, or `any value` to range over a list or set.
#[derive(Clone, Debug, PartialEq)]
pub struct WorkloadArgument {
    pub any: bool,
    pub value: Expr,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Client {
    pub name: Name,
    pub members: Members,
    pub groups: Vec<ThreadGroup<Block>>,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub struct History {
    pub name: Name,
    pub body: HistoryBlock,
    pub span: Span,
}

/// Events in real-time order, and then perhaps `either { … } or { … }`.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct HistoryBlock {
    pub events: Vec<HistoryEvent>,
    pub futures: Vec<HistoryBlock>,
    /// With the braces.
    pub span: Span,
}

impl HistoryBlock {
    /// Its own events, and those of all its futures, in source order.
    pub fn all_events(&self) -> Vec<&HistoryEvent> {
        self.events.iter().chain(self.futures.iter().flat_map(HistoryBlock::all_events)).collect()
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct HistoryEvent {
    pub thread: Name,
    pub kind: HistoryEventKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum HistoryEventKind {
    Call {
        method: Name,
        arguments: Vec<Expr>,
    },
    /// Without a value, any result fits.
    Return(Option<Expr>),
}

/// An `lts` declaration. The text of a name here has no quotes.
#[derive(Clone, Debug, PartialEq)]
pub struct Drawn {
    pub name: Name,
    pub lines: Vec<DrawnLine>,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub struct DrawnLine {
    pub kind: DrawnLineKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum DrawnLineKind {
    Init(Name),
    Hide(Vec<Name>),
    State { name: Name, position: Option<(i32, i32)> },
    Arrow { from: Name, label: Name, to: Name },
}

#[derive(Clone, Debug, PartialEq)]
pub struct Check {
    /// The text in quotes before the claim.
    pub title: Option<Name>,
    pub claim: Claim,
    /// For a client: the word after `against`.
    pub against: crate::base::question::Against,
    /// For a client: the method of `mean steps of`. The formula is then 0, with the place of those words.
    pub steps_of: Option<Name>,
    pub expect: Option<Expect>,
    /// From the word `check` to the end, with the `expect`.
    pub span: Span,
    /// The part after `check` and the title, and before `expect`.
    pub claim_span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Claim {
    Relates {
        left: ObjectExpr,
        relation: Relation,
        right: ObjectExpr,
        workload: Option<Name>,
    },
    Client {
        client: Name,
        object: ObjectExpr,
        query: crate::base::question::Query,
        formula: Expr,
    },
    Sequential {
        left: ObjectExpr,
        right: ObjectExpr,
        workload: Option<Name>,
    },
    /// `strongly refines … for` these methods; without any, `decisively refines`.
    Orders {
        left: ObjectExpr,
        right: ObjectExpr,
        methods: Option<Vec<Name>>,
        workload: Option<Name>,
    },
    Has {
        object: ObjectExpr,
        property: Property,
        workload: Option<Name>,
    },
}

/// What is asked of one object.
#[derive(Clone, Debug, PartialEq)]
pub enum Property {
    Linearizable,
    StronglyLinearizable,
    Progress(crate::base::question::Condition),
    /// `max steps of` this method.
    MostSteps(Name),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Expect {
    pub kind: ExpectKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum ExpectKind {
    Holds,
    Fails,
    Unbounded,
    /// Decimal digits of any length; the numerator may start with `-`, and the denominator is not zero.
    Fraction {
        numerator: String,
        denominator: String,
    },
}

#[derive(Clone, Debug, PartialEq)]
pub struct Block {
    pub statements: Vec<Statement>,
    /// With the braces.
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Statement {
    pub kind: StatementKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum StatementKind {
    Let {
        pattern: Pattern,
        value: Expr,
    },
    /// The compiler decides whether `target` can be assigned.
    Assign {
        target: Expr,
        value: Expr,
    },
    If {
        arms: Vec<(Expr, Block)>,
        otherwise: Option<Block>,
    },
    While {
        condition: Expr,
        body: Block,
    },
    Loop(Block),
    Repeat {
        body: Block,
        until: Expr,
    },
    For {
        pattern: Pattern,
        source: Expr,
        body: Block,
    },
    Break,
    Continue,
    Return(Option<Expr>),
    Atomic(Block),
    /// `await` or `assume`.
    Await(Expr),
    Assert(Expr),
    Linearize,
    Stop,
    /// A call, whose result is dropped.
    Call(Expr),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Pattern {
    Bind(Name),
    Discard(Span),
    Unpack(Vec<Pattern>, Span),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum ExprKind {
    Int(i64),
    Bool(bool),
    Null,
    Ok,
    Empty,
    /// Without the quotes, and with escapes resolved.
    Text(String),
    Me,
    Nondet,
    Name(Name),
    Collection(CollectionKind, Vec<Expr>),
    /// `[value; count]`
    Fill {
        value: Box<Expr>,
        count: Box<Expr>,
    },
    Comprehension {
        kind: CollectionKind,
        element: Box<Expr>,
        binder: Box<Binder>,
        filter: Option<Box<Expr>>,
    },
    /// `forall` if `universal`, else `exists`.
    Quantifier {
        universal: bool,
        binder: Box<Binder>,
        condition: Box<Expr>,
    },
    Not(Box<Expr>),
    Negate(Box<Expr>),
    And(Box<Expr>, Box<Expr>),
    Or(Box<Expr>, Box<Expr>),
    Binary(BinaryOp, Box<Expr>, Box<Expr>),
    /// `xs[i]`. An index written as a range is a `Slice`.
    Index(Box<Expr>, Box<Expr>),
    /// `xs[start..end]`, or `xs[start..=end]` if `inclusive`.
    Slice {
        list: Box<Expr>,
        start: Option<Box<Expr>>,
        end: Option<Box<Expr>>,
        inclusive: bool,
    },
    Field(Box<Expr>, Name),
    /// `name(…)`: a routine, a primitive or a built-in function.
    Call {
        name: Name,
        arguments: Vec<Expr>,
    },
    /// `instance.name(…)` or `instances[i].name(…)`
    MethodCall {
        receiver: Box<Expr>,
        name: Name,
        arguments: Vec<Expr>,
    },
    /// `ask replies of call`, where `call` is a `MethodCall`.
    Ask {
        replies: Box<Expr>,
        call: Box<Expr>,
    },
    New(Vec<(Name, Expr)>),
    If {
        arms: Vec<(Expr, Expr)>,
        otherwise: Box<Expr>,
    },
    /// Stands for text that the parser has already reported.
    Error,
}

/// `pattern in source`
#[derive(Clone, Debug, PartialEq)]
pub struct Binder {
    pub pattern: Pattern,
    pub source: Expr,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum CollectionKind {
    List,
    Set,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BinaryOp {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    In,
    Range,
    RangeInclusive,
}
