//! Terms. Expressions, formulas and traces are one type, so that substitution and matching are
//! written once. Every term is well typed: `operator.rs` has the signatures.
//!
//! Each thread builds a term at most once (hash-consing), and no term leaves its thread. Equal
//! terms are then one pointer, and a term that is huge as a tree stays small in memory. Bound
//! variables are de Bruijn indices, so nothing can capture them.

use super::{Has, Name, Op, Set, Type, Var};
use num_bigint::BigInt;
use std::borrow::Borrow;
use std::cell::RefCell;
use std::hash::{Hash, Hasher};
use std::rc::Rc;

/// Sizes stop growing here, so that adding a few of them cannot overflow.
const LARGEST_SIZE: u32 = 1 << 28;

/// What tells one term from another.
#[derive(PartialEq, Eq, Hash)]
struct Key {
    op: Op,
    args: Box<[Term]>,
}

struct TermNode {
    key: Key,
    id: u32,
    ty: Type,
    /// One bit for each `Has`.
    has: u16,
    height: u32,
    size: u32,
    loose: u32,
    variables: u64,
}

#[derive(Clone)]
pub struct Term(Rc<TermNode>);

/// A term that is compared by its operator and operands, to find it in the table.
struct Interned(Term);

thread_local!(static TABLE: RefCell<Set<Interned>> = RefCell::default());

pub fn term_count() -> usize {
    TABLE.with_borrow(Set::len)
}

impl TermNode {
    fn new(key: Key, id: u32) -> Option<TermNode> {
        let Key { op, args } = &key;
        let (ty, own_bits) = op.signature(args)?;
        let loose_inside = args.iter().map(Term::loose).max().unwrap_or(0);
        let loose = match op {
            Op::Bound(index, _) => index + 1,
            _ => loose_inside.saturating_sub(u32::from(op.is_quantifier())),
        };
        let own_variable = match op {
            Op::Var(variable) if variable.is_declared() => 2 << (id % 63),
            Op::Var(_) => 1,
            _ => 0,
        };
        let size = match op {
            // The automaton is written, and built, once for all its states.
            Op::Reach(_) => 3,
            _ => args.iter().fold(1, |size: u32, arg| (size + arg.size()).min(LARGEST_SIZE)),
        };
        Some(TermNode {
            id,
            ty,
            loose,
            has: args.iter().fold(own_bits, |bits, arg| bits | arg.0.has),
            height: 1 + args.iter().map(Term::height).max().unwrap_or(0),
            size,
            variables: args.iter().fold(own_variable, |bits, arg| bits | arg.0.variables),
            key,
        })
    }
}

impl Term {
    /// None if the operands do not fit the operator's signature.
    pub fn checked(op: Op, args: impl Into<Box<[Term]>>) -> Option<Term> {
        let key = Key { op, args: args.into() };
        TABLE.with_borrow_mut(|table| {
            if let Some(known) = table.get(&key) {
                return Some(known.0.clone());
            }
            let term = Term(Rc::new(TermNode::new(key, table.len() as u32)?));
            table.insert(Interned(term.clone()));
            Some(term)
        })
    }

    /// As `checked`, for a caller that knows the operands' types.
    #[track_caller]
    pub fn new(op: Op, args: impl Into<Box<[Term]>>) -> Term {
        Term::checked(op, args).expect("the operands fit their operator")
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

    /// Joins operands with `And`, `Or`, `Cat` or `Choice`, and simplifies units and zeros away.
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
        &self.0.key.op
    }

    pub fn args(&self) -> &[Term] {
        &self.0.key.args
    }

    pub fn id(&self) -> u32 {
        self.0.id
    }

    pub fn ty(&self) -> Type {
        self.0.ty
    }

    pub fn has(&self, what: Has) -> bool {
        self.0.has & what.bit() != 0
    }

    /// Whether evaluating it in a program can abort.
    pub fn can_abort(&self) -> bool {
        self.has(Has::Abort)
    }

    /// Whether it has no variables but constants and witnesses, so that no command can change it.
    pub fn is_constant(&self) -> bool {
        !self.has(Has::ProgramVariable) && !self.has(Has::Old) && !self.has(Has::Parameter)
    }

    /// Whether it has this type, and a value by itself: no `*`, and no unbound index.
    pub fn is_closed(&self, ty: Type) -> bool {
        self.ty() == ty && self.loose() == 0 && !self.has(Has::Either)
    }

    /// Whether it is closed and speaks of one state. Only a statement gives a prime its meaning.
    pub fn is_about_one_state(&self, ty: Type) -> bool {
        self.is_closed(ty) && !self.has(Has::Prime)
    }

    pub fn height(&self) -> u32 {
        self.0.height
    }

    /// The number of symbols, were the term written out.
    pub fn size(&self) -> u32 {
        self.0.size
    }

    /// How many of the quantifiers around this term bind a variable in it.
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

    /// The `wanted` subterms, each once and from left to right. The search looks inside a term
    /// only if `enter` holds of it.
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
        Rc::ptr_eq(&self.0, &other.0)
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

impl Borrow<Key> for Interned {
    fn borrow(&self) -> &Key {
        &self.0.0.key
    }
}

impl PartialEq for Interned {
    fn eq(&self, other: &Interned) -> bool {
        self.0.0.key == other.0.0.key
    }
}

impl Eq for Interned {}

impl Hash for Interned {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.0.key.hash(state);
    }
}
