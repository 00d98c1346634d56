//! The parse tree: a file as it is written, with names not yet looked up.

use super::error::{Built, Malformed, refuse};
use crate::text::{Span, limits};
use crate::trusted::logic::{Name, Op};

/// Everything that nests is a `Tree`, so that one constructor bounds the depth.
pub struct Tree<K> {
    pub kind: K,
    pub children: Vec<Tree<K>>,
    pub span: Span,
    height: u32,
}

impl<K> Tree<K> {
    pub fn leaf(kind: K, start: usize, end: usize) -> Tree<K> {
        Tree { kind, children: Vec::new(), span: Span::new(start, end), height: 1 }
    }

    pub fn new(kind: K, mut children: Vec<Tree<K>>, start: usize, end: usize) -> Built<Tree<K>> {
        let height = 1 + children.iter().map(|child| child.height).max().unwrap_or(0);
        let span = Span::new(start, end);
        if height > limits::NESTING {
            return refuse(span, Malformed::TooDeep);
        }
        children.shrink_to_fit();
        Ok(Tree { kind, children, span, height })
    }

    /// A node that is not a level of its own. Its parent must be one.
    pub fn wrapping(kind: K, child: Tree<K>, start: usize, end: usize) -> Tree<K> {
        Tree { kind, height: child.height, children: vec![child], span: Span::new(start, end) }
    }

    /// Joins the parts, unless there is only one.
    pub fn joined(kind: K, mut parts: Vec<Tree<K>>, start: usize, end: usize) -> Built<Tree<K>> {
        if parts.len() == 1 { Ok(parts.remove(0)) } else { Tree::new(kind, parts, start, end) }
    }
}

#[derive(Clone)]
pub struct Ident {
    pub name: Name,
    pub span: Span,
}

/// One name can be declared once in each name space.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Space {
    Expression,
    Trace,
    Command,
    Proof,
}

impl Space {
    /// The space of the names that this keyword declares.
    pub fn of(keyword: &str) -> Space {
        match keyword {
            "events" | "trace" => Space::Trace,
            "program" | "proc" => Space::Command,
            "theorem" | "lemma" | "axiom" | "rule" | "counterexample" => Space::Proof,
            _ => Space::Expression,
        }
    }
}

/// One name in `x, y: int`. A type is written after the last name that it applies to.
pub struct Typed {
    pub name: Ident,
    pub ty: Option<Ident>,
    /// The `N` of `array[N]`, which only `var` allows. It belongs to `ty`.
    pub length: Option<Box<Expr>>,
}

pub type Expr = Tree<ExprKind>;

pub enum ExprKind {
    Number(Name),
    Char(char),
    Bool(bool),
    /// A name, with its arguments as children.
    Name {
        name: Ident,
        primed: bool,
    },
    Old(Ident),
    Group,
    /// An `elif` is an `Op::Ite` in the last branch of another.
    Op(Op),
    /// `b ^ n` or `b²`. The children are the base and the exponent.
    Power,
    Comparisons(Box<[Op]>),
    Quantifier {
        universal: bool,
        binders: Vec<Typed>,
    },
    /// `a[i := v]` or `F[x, y := d, e]`. The children: the base, so many targets, and the values.
    Update(usize),
}

pub type Trace = Tree<TraceKind>;

pub enum TraceKind {
    /// Also `any`, which means every event unless something has that name.
    Name(Name),
    Epsilon,
    Never,
    Group,
    /// Concatenation, choice, `*`, `+` or `?`.
    Op(Op),
    If(Box<Expr>),
    Otherwise,
    Substitute {
        targets: Vec<Expr>,
        values: Vec<Expr>,
    },
    Intersection,
    Difference,
    Complement,
    /// `U{2,5}`. `U{3}` has both bounds, and `U{2,}` has no `most`. Always `least <= most`.
    Count {
        least: u32,
        most: Option<u32>,
    },
    Prefix,
    Shuffle,
    /// The children are the traces on the edges, in the order of `edges`.
    Automaton(Box<Automaton>),
    Reach {
        automaton: Ident,
        state: Ident,
    },
}

pub struct Automaton {
    pub start: Ident,
    pub accepting: Vec<Ident>,
    pub edges: Vec<Edge>,
}

pub struct Edge {
    pub from: Ident,
    pub to: Ident,
}

pub struct Assertion {
    pub formula: Expr,
    pub trace: Option<Trace>,
    pub span: Span,
}

pub struct Target {
    pub name: Ident,
    pub index: Option<Expr>,
}

pub struct Spec {
    pub targets: Vec<Target>,
    pub guard: Expr,
    pub relation: Expr,
    pub trace: Option<Trace>,
}

/// A loop's annotations. At most one invariant, `history`, `cases` or `split` gives the trace.
#[derive(Default)]
pub struct Annotations {
    pub invariants: Vec<Assertion>,
    pub history: Option<Assertion>,
    /// The parts of `decreases` or `variant`.
    pub measure: Vec<Expr>,
    pub cases: Vec<Expr>,
    pub split: Vec<Expr>,
}

pub struct LoopHead {
    pub test: Expr,
    pub annotations: Annotations,
}

pub struct ForHead {
    pub counter: Ident,
    pub first: Expr,
    pub direction: Direction,
    pub last: Expr,
    pub annotations: Annotations,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    Up,
    Down,
}

pub struct Local {
    pub name: Ident,
    pub value: Option<Expr>,
}

pub type Command = Tree<CommandKind>;

pub enum CommandKind {
    Skip,
    Emit(Ident),
    Assume(Box<Expr>),
    Assert(Box<Expr>),
    /// Also `x := p(e)`, where `p` turns out to be a procedure.
    Assign {
        targets: Vec<Target>,
        values: Vec<Expr>,
    },
    Spec(Box<Spec>),
    Named(Ident),
    Call {
        name: Ident,
        arguments: Vec<Expr>,
    },
    Annotation(Box<Assertion>),
    Seq,
    /// The children are the branches. Without `has_else`, a second one is an `elif`.
    If {
        test: Box<Expr>,
        has_else: bool,
    },
    /// The child of `While`, `For`, `Repeat` and `Local` is the body.
    While(Box<LoopHead>),
    For(Box<ForHead>),
    /// The test stands after `until`.
    Repeat(Box<LoopHead>),
    /// Outermost first.
    Local(Vec<Local>),
    /// `if B1 -> c1 [] B2 -> c2 fi`. There is a child for each guard.
    Alt {
        guards: Vec<Expr>,
    },
    /// `do B1 -> c1 [] B2 -> c2 od`. There is a child for each guard.
    Do {
        guards: Vec<Expr>,
        annotations: Box<Annotations>,
    },
}

pub struct Judgement {
    pub pre: Assertion,
    pub command: Command,
    pub post: Assertion,
    /// Whether it is written in brackets.
    pub total: bool,
}

/// `{ P | U } ==> { Q | V }`. The two sides of `P ==> Q` are assertions without traces.
pub struct Entailment {
    pub pre: Assertion,
    pub post: Assertion,
}

/// What a theorem, a step or a premise states.
pub enum Proposition {
    Judgement(Box<Judgement>),
    Entailment(Box<Entailment>),
}

impl Proposition {
    pub fn span(&self) -> Span {
        match self {
            Proposition::Judgement(judgement) => judgement.pre.span.to(judgement.post.span),
            Proposition::Entailment(entailment) => entailment.pre.span.to(entailment.post.span),
        }
    }
}

/// What follows `by`, and each premise in it.
pub type By = Tree<ByKind>;

pub enum ByKind {
    Hole,
    Cite(Name),
    /// The children are the premises.
    Rule {
        name: Ident,
        /// The `W` of `Frame[W]`.
        frame: Option<Box<Trace>>,
        /// What stands in brackets after any other name, as in `While[e1, e2]`.
        measure: Vec<Expr>,
    },
    /// A premise that is written out. The child says how it is proved.
    Nested(Proposition),
}

pub struct Step {
    pub label: Ident,
    pub states: Proposition,
    pub by: By,
}

pub enum Justification {
    By(By),
    Proof(Vec<Step>),
}

pub struct Proof {
    pub justification: Justification,
    /// From `by` or `proof` to the end.
    pub span: Span,
}

pub struct Attribute {
    pub name: Ident,
    pub arguments: Vec<Ident>,
    pub span: Span,
}

/// What theorems, lemmas, procedures, rules and counterexamples have in common.
pub struct Heading {
    pub attributes: Vec<Attribute>,
    pub name: Ident,
    pub using: Vec<Ident>,
}

impl Heading {
    pub fn has(&self, attribute: &str) -> bool {
        self.attributes.iter().any(|written| &*written.name.name == attribute)
    }
}

pub struct Const {
    pub typed: Typed,
    pub value: Option<Expr>,
}

/// The right side of a `pred` or a `program`.
pub enum Filling<T> {
    Written(T),
    /// The span of the `?`.
    Hole(Span),
}

pub struct Pred {
    pub name: Ident,
    pub parameters: Vec<Typed>,
    pub body: Filling<Expr>,
}

pub struct Program {
    pub name: Ident,
    /// Empty if the clause is left out, as is `changes`.
    pub reads: Vec<Ident>,
    pub changes: Vec<Ident>,
    pub body: Filling<Command>,
}

pub struct Fun {
    pub name: Ident,
    pub parameters: Vec<Typed>,
    pub result: Ident,
    /// The parts of `decreases`.
    pub measure: Vec<Expr>,
    pub body: Option<Expr>,
}

pub struct Proc {
    pub heading: Heading,
    pub parameters: Vec<Typed>,
    pub returns: Option<Ident>,
    /// The parts of `decreases`.
    pub measure: Vec<Expr>,
    pub contract: Command,
    pub implementation: Option<Implementation>,
}

pub struct Implementation {
    pub body: Command,
    pub proof: Proof,
}

pub struct Rule {
    pub heading: Heading,
    /// Their types may be `program`, `pred`, `trace` and `var` too.
    pub parameters: Vec<Typed>,
    pub premises: Vec<RulePremise>,
    pub conclusion: Proposition,
    pub proof: Proof,
}

pub struct RulePremise {
    pub label: Ident,
    pub states: Proposition,
}

pub struct Counterexample {
    pub heading: Heading,
    pub judgement: Box<Judgement>,
    pub state: Filling<Vec<Binding>>,
    /// From `by` to the end.
    pub by: Span,
}

/// `x = 0` or `a = [3, 1, 2]`, in `State(...)`.
pub struct Binding {
    pub name: Ident,
    pub value: Given,
    pub span: Span,
}

pub enum Given {
    Value(Expr),
    Cells(Vec<Expr>),
}

pub struct Import {
    pub kind: ImportKind,
    pub span: Span,
}

pub enum ImportKind {
    Library(Name),
    File(Name),
}

pub enum DeclarationKind {
    /// The function `imports` reads these, before the file is parsed.
    Import,
    Events(Vec<Ident>),
    Vars(Vec<Typed>),
    Consts(Vec<Const>),
    Pred(Pred),
    Fun(Fun),
    Trace {
        name: Ident,
        body: Trace,
    },
    Program(Program),
    Proc(Proc),
    Axiom {
        name: Ident,
        formula: Expr,
    },
    Lemma {
        heading: Heading,
        formula: Expr,
        by: Option<By>,
    },
    Theorem {
        heading: Heading,
        states: Proposition,
        proof: Proof,
    },
    Rule(Rule),
    Counterexample(Counterexample),
}

pub struct Declaration {
    pub kind: Box<DeclarationKind>,
    pub span: Span,
}
