//! Expressions, formulas and traces are one type, so that substitution and matching are written once.
//!
//! Each thread builds every term at most once. Equal terms are then one pointer, and a term that is huge
//! as a tree stays small in memory. Bound variables are de Bruijn indices, so nothing can capture them.

use super::variable::Variable;
use super::{Graph, Name, Role, Set, StateId, Var};
use num_bigint::BigInt;
use std::borrow::Borrow;
use std::cell::RefCell;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

/// Sizes stop growing here, so that a few can be added.
const LARGEST_SIZE: u32 = 1 << 28;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    Int,
    Bool,
    Array,
    Trace,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    /// A number, and how it was spelled if not in digits: `'a'`, `IDLE`.
    Int(BigInt, Option<Name>),
    Var(Variable),
    /// The variable of an enclosing quantifier; 0 is the innermost.
    Bound(u32, Type),
    /// The test `*`.
    Either,
    Apply(Name, Type),
    Neg,
    Add,
    Sub,
    Mul,
    Div,
    Mod,
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
    Not,
    /// Of any number of operands; of none, `true`.
    And,
    /// Of any number of operands; of none, `false`.
    Or,
    Implies,
    Iff,
    Ite,
    Select,
    Store,
    Forall(Name, Type),
    Exists(Name, Type),
    Event(Name),
    /// Of any number of operands; of none, `()`.
    Cat,
    /// Of any number of operands; of none, `never`.
    Choice,
    Star,
    Plus,
    Optional,
    /// `trace if formula`, with the operands in that order.
    Guard,
    /// `U & V`. The operands of this operator, and of those below, are plain.
    Both,
    /// `U - V`
    Minus,
    Prefix,
    Shuffle,
    /// Of the traces on its edges.
    Automaton(Arc<Graph>),
    /// Of an automaton.
    Reach(StateId),
}

/// What a term can contain. Each term knows without a search.
#[derive(Clone, Copy)]
pub enum Has {
    ProgramVariable,
    Old,
    Parameter,
    Either,
    Division,
    Quantifier,
    Function,
    Guard,
    Never,
    /// An array with a length.
    Bounds,
}

#[derive(PartialEq, Eq, Hash)]
struct Shape {
    op: Op,
    args: Box<[Term]>,
}

struct Node {
    shape: Shape,
    id: u32,
    ty: Type,
    has: u16,
    height: u32,
    size: u32,
    loose: u32,
    variables: u64,
}

#[derive(Clone)]
pub struct Term(Arc<Node>);

/// A term that is compared by its operator and operands, to find it in the table.
struct Entry(Term);

thread_local!(static TABLE: RefCell<Set<Entry>> = RefCell::default());

pub fn term_count() -> usize {
    TABLE.with_borrow(Set::len)
}

impl Node {
    fn new(shape: Shape, id: u32) -> Node {
        let Shape { op, args } = &shape;
        let ty = match op {
            Op::Var(variable) => variable.ty,
            Op::Bound(_, ty) | Op::Apply(_, ty) => *ty,
            Op::Ite => args[1].ty(),
            Op::Store => Type::Array,
            Op::Int(..)
            | Op::Neg
            | Op::Add
            | Op::Sub
            | Op::Mul
            | Op::Div
            | Op::Mod
            | Op::Select => Type::Int,
            Op::Event(_)
            | Op::Cat
            | Op::Choice
            | Op::Star
            | Op::Plus
            | Op::Optional
            | Op::Guard => Type::Trace,
            Op::Both | Op::Minus | Op::Prefix | Op::Shuffle | Op::Automaton(_) | Op::Reach(_) => {
                Type::Trace
            }
            _ => Type::Bool,
        };
        let own = match op {
            Op::Var(Variable { role: Role::Program | Role::Primed, .. }) => {
                Some(Has::ProgramVariable)
            }
            Op::Var(Variable { role: Role::Old, .. }) => Some(Has::Old),
            Op::Var(Variable { role: Role::Parameter, .. }) => Some(Has::Parameter),
            Op::Either => Some(Has::Either),
            Op::Div | Op::Mod => Some(Has::Division),
            Op::Forall(..) | Op::Exists(..) => Some(Has::Quantifier),
            Op::Apply(..) => Some(Has::Function),
            Op::Guard => Some(Has::Guard),
            Op::Choice if args.is_empty() => Some(Has::Never),
            _ => None,
        };
        let loose = args.iter().map(Term::loose).max().unwrap_or(0);
        let loose = match op {
            Op::Bound(index, _) => index + 1,
            Op::Forall(..) | Op::Exists(..) => loose.saturating_sub(1),
            _ => loose,
        };
        let variable = match op {
            Op::Var(Variable { serial: 0, .. }) => 2 << (id % 63),
            Op::Var(_) => 1,
            _ => 0,
        };
        let size = match op {
            // The automaton is written, and built, once for all its states.
            Op::Reach(_) => 3,
            _ => args.iter().fold(1, |size: u32, arg| (size + arg.size()).min(LARGEST_SIZE)),
        };
        let bounds = u16::from(matches!(op, Op::Var(Variable { length: Some(_), .. })))
            << Has::Bounds as u16;
        let own = own.map_or(0, |own| 1 << own as u16) | bounds;
        Node {
            id,
            ty,
            loose,
            has: args.iter().fold(own, |has, arg| has | arg.0.has),
            height: 1 + args.iter().map(Term::height).max().unwrap_or(0),
            size,
            variables: args.iter().fold(variable, |bits, arg| bits | arg.0.variables),
            shape,
        }
    }
}

impl Term {
    pub fn new(op: Op, args: impl Into<Box<[Term]>>) -> Term {
        let shape = Shape { op, args: args.into() };
        TABLE.with_borrow_mut(|table| {
            if let Some(known) = table.get(&shape) {
                return known.0.clone();
            }
            let term = Term(Arc::new(Node::new(shape, table.len() as u32)));
            table.insert(Entry(term.clone()));
            term
        })
    }

    pub fn int(value: impl Into<BigInt>) -> Term {
        Term::new(Op::Int(value.into(), None), [])
    }

    pub fn bool(value: bool) -> Term {
        Term::new(if value { Op::And } else { Op::Or }, [])
    }

    pub fn binary(op: Op, left: &Term, right: &Term) -> Term {
        Term::new(op, [left.clone(), right.clone()])
    }

    /// Joins operands with `And`, `Or`, `Cat` or `Choice`, and simplifies away the units and zeros.
    pub fn join(op: Op, operands: impl IntoIterator<Item = Term>) -> Term {
        let zero = match op {
            Op::And => Some(Op::Or),
            Op::Or => Some(Op::And),
            Op::Cat => Some(Op::Choice),
            _ => None,
        };
        let mut kept = Vec::new();
        for operand in operands {
            if zero.as_ref().is_some_and(|zero| operand.is_empty(zero)) {
                return operand;
            }
            if !operand.is_empty(&op) {
                kept.push(operand);
            }
        }
        if kept.len() == 1 { kept.remove(0) } else { Term::new(op, kept) }
    }

    pub fn all(operands: impl IntoIterator<Item = Term>) -> Term {
        Term::join(Op::And, operands)
    }

    pub fn any(operands: impl IntoIterator<Item = Term>) -> Term {
        Term::join(Op::Or, operands)
    }

    pub fn and(&self, other: &Term) -> Term {
        Term::all([self.clone(), other.clone()])
    }

    pub fn or(&self, other: &Term) -> Term {
        Term::any([self.clone(), other.clone()])
    }

    pub fn not(&self) -> Term {
        match self.op() {
            Op::Not => self.args()[0].clone(),
            _ if self.is_true() || self.is_false() => Term::bool(self.is_false()),
            _ => Term::new(Op::Not, [self.clone()]),
        }
    }

    pub fn equals(&self, other: &Term) -> Term {
        Term::binary(Op::Eq, self, other)
    }

    pub fn op(&self) -> &Op {
        &self.0.shape.op
    }

    pub fn args(&self) -> &[Term] {
        &self.0.shape.args
    }

    pub fn id(&self) -> u32 {
        self.0.id
    }

    pub fn ty(&self) -> Type {
        self.0.ty
    }

    pub fn has(&self, what: Has) -> bool {
        self.0.has & (1 << what as u16) != 0
    }

    /// Whether it has a division, or an array with a length.
    pub fn can_abort(&self) -> bool {
        self.has(Has::Division) || self.has(Has::Bounds)
    }

    pub fn height(&self) -> u32 {
        self.0.height
    }

    /// The number of symbols, were the term written out.
    pub fn size(&self) -> u32 {
        self.0.size
    }

    /// How many quantifiers around this term it refers to.
    pub fn loose(&self) -> u32 {
        self.0.loose
    }

    /// A Bloom filter of the free variables: terms whose filters are disjoint share none.
    pub(super) fn variable_filter(&self) -> u64 {
        self.0.variables
    }

    pub(super) fn is_empty(&self, op: &Op) -> bool {
        self.args().is_empty() && self.op() == op
    }

    pub fn is_true(&self) -> bool {
        self.is_empty(&Op::And)
    }

    pub fn is_false(&self) -> bool {
        self.is_empty(&Op::Or)
    }

    /// Whether it is a number, `true` or `false`.
    pub fn is_literal(&self) -> bool {
        matches!(self.op(), Op::Int(..)) || self.is_true() || self.is_false()
    }

    /// The operands of nested uses of `op`, from left to right.
    pub fn flatten(&self, op: &Op) -> Vec<Term> {
        let (mut found, mut pending) = (Vec::new(), vec![self]);
        while let Some(term) = pending.pop() {
            if term.op() == op {
                pending.extend(term.args().iter().rev())
            } else {
                found.push(term.clone())
            }
        }
        found
    }

    pub fn conjuncts(&self) -> Vec<Term> {
        self.subterms(|term| *term.op() == Op::And, |term| *term.op() != Op::And)
    }

    /// The `wanted` subterms, each once and from left to right, looking only inside those that `enter` allows.
    pub fn subterms(
        &self,
        enter: impl Fn(&Term) -> bool,
        wanted: impl Fn(&Term) -> bool,
    ) -> Vec<Term> {
        Term::subterms_of(std::slice::from_ref(self), enter, wanted)
    }

    pub fn subterms_of(
        terms: &[Term],
        enter: impl Fn(&Term) -> bool,
        wanted: impl Fn(&Term) -> bool,
    ) -> Vec<Term> {
        let (mut found, mut seen, mut pending) =
            (Vec::new(), Set::default(), Vec::from_iter(terms.iter().rev()));
        while let Some(term) = pending.pop() {
            if seen.insert(term.id()) {
                found.extend(wanted(term).then(|| term.clone()));
                if enter(term) {
                    pending.extend(term.args().iter().rev());
                }
            }
        }
        found
    }

    pub fn variables(&self) -> Vec<Var> {
        let leaves = self
            .subterms(|term| term.variable_filter() != 0, |term| matches!(term.op(), Op::Var(_)));
        leaves.iter().filter_map(Var::of).collect()
    }

    pub fn mentions(&self, variables: &[Var]) -> bool {
        let filter = variables.iter().fold(0, |bits, variable| bits | variable.variable_filter());
        let listed = |term: &Term| {
            term.args().is_empty() && variables.iter().any(|variable| **variable == *term)
        };
        self.variable_filter() & filter != 0
            && !self.subterms(|t| t.variable_filter() & filter != 0, listed).is_empty()
    }

    pub fn applications(&self) -> Vec<Term> {
        self.subterms(|term| term.has(Has::Function), |term| term.function().is_some())
    }

    pub fn functions(&self) -> Vec<Name> {
        self.applications()
            .iter()
            .filter_map(|application| application.function().cloned())
            .collect()
    }

    pub fn event_name(&self) -> Option<&Name> {
        if let Op::Event(name) = self.op() { Some(name) } else { None }
    }

    /// The function that this term applies, if it is an application.
    pub fn function(&self) -> Option<&Name> {
        if let Op::Apply(name, _) = self.op() { Some(name) } else { None }
    }
}

impl PartialEq for Term {
    fn eq(&self, other: &Term) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for Term {}

impl std::fmt::Debug for Term {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(out, "{:?}{:?}", self.op(), self.args())
    }
}

impl Hash for Term {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.id.hash(state);
    }
}

impl Borrow<Shape> for Entry {
    fn borrow(&self) -> &Shape {
        &self.0.0.shape
    }
}

impl PartialEq for Entry {
    fn eq(&self, other: &Entry) -> bool {
        self.0.0.shape == other.0.0.shape
    }
}

impl Eq for Entry {}

impl Hash for Entry {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.0.shape.hash(state);
    }
}
