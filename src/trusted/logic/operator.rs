//! The operators that terms are made of, and the one table of their signatures.

use super::variable::Variable;
use super::{Graph, Name, Role, StateId, Term};
use num_bigint::BigInt;
use std::sync::Arc;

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
    /// The test `*`, which may go either way.
    Either,
    /// A function's name, and the type of its result.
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
    /// With no operands, `true`.
    And,
    /// With no operands, `false`.
    Or,
    Implies,
    Iff,
    Ite,
    Select,
    Store,
    Forall(Name, Type),
    Exists(Name, Type),
    Event(Name),
    /// Concatenation. With no operands, `()`.
    Cat,
    /// With no operands, `never`.
    Choice,
    Star,
    Plus,
    Optional,
    /// `trace if formula`, with the operands in that order.
    Guard,
    /// `U & V`
    Both,
    /// `U - V`
    Minus,
    Prefix,
    Shuffle,
    /// The operands are the traces on the graph's edges.
    Automaton(Arc<Graph>),
    /// The operand is an automaton.
    Reach(StateId),
}

/// What a term can contain. Each term records these when it is built, so asking needs no search.
#[derive(Clone, Copy)]
pub enum Has {
    /// With or without a prime.
    ProgramVariable,
    Prime,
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
    /// Something that can abort a program which evaluates it.
    Abort,
}

impl Has {
    pub(super) fn bit(self) -> u16 {
        1 << self as u16
    }
}

/// The operands that an operator takes.
enum Operands<'o> {
    Exactly(&'o [Type]),
    /// Any number of this type.
    Each(Type),
    /// Any number of integers, Booleans and arrays.
    Values,
    /// Tests, which alone may contain `*`: so many, or else any number.
    Tests(Option<usize>),
    /// Traces without guards: so many, or else any number.
    Plain(Option<usize>),
}

impl Operands<'_> {
    fn admit(&self, args: &[Term]) -> bool {
        let types = || args.iter().map(Term::ty);
        let are = |wanted: Type, count: Option<usize>| {
            types().all(|ty| ty == wanted) && count.is_none_or(|count| count == args.len())
        };
        let lack = |what: Has| args.iter().all(|arg| !arg.has(what));
        match *self {
            Operands::Exactly(wanted) => types().eq(wanted.iter().copied()) && lack(Has::Either),
            Operands::Each(ty) => are(ty, None),
            Operands::Values => types().all(|ty| ty != Type::Trace) && lack(Has::Either),
            Operands::Tests(count) => are(Type::Bool, count),
            Operands::Plain(count) => are(Type::Trace, count) && lack(Has::Guard),
        }
    }
}

impl Op {
    /// The type of this operator applied to `args`, and the bits of `Has` that the operator itself
    /// adds to a term. None if the operands do not fit.
    ///
    /// The table has no default case, so that a new operator must state all three.
    pub(super) fn signature(&self, args: &[Term]) -> Option<(Type, u16)> {
        use Operands::{Each, Exactly, Plain, Tests, Values};
        use Type::{Array, Bool, Int, Trace};
        let value = |ty: Type| (ty != Trace).then_some(ty);
        // Equations and conditionals are for every type of value.
        let last = || value(args.last()?.ty());
        let (operands, result, adds): (Operands, Type, &[Has]) = match self {
            Op::Int(..) => (Exactly(&[]), Int, &[]),
            // No command may change an array's length.
            Op::Var(Variable { length: Some(length), .. }) if !length.is_constant() => {
                return None;
            }
            Op::Var(Variable { length: Some(_), role, .. }) => {
                (Exactly(&[]), Array, &[role.adds(), &[Has::Bounds, Has::Abort]].concat())
            }
            Op::Var(variable) => (Exactly(&[]), value(variable.ty)?, variable.role.adds()),
            Op::Bound(_, ty) => (Exactly(&[]), value(*ty)?, &[]),
            Op::Either => (Exactly(&[]), Bool, &[Has::Either]),
            Op::Apply(_, result) => (Values, value(*result)?, &[Has::Function]),
            Op::Neg => (Exactly(&[Int]), Int, &[]),
            Op::Add | Op::Sub | Op::Mul => (Exactly(&[Int, Int]), Int, &[]),
            Op::Div | Op::Mod => (Exactly(&[Int, Int]), Int, &[Has::Division, Has::Abort]),
            Op::Eq | Op::Ne => (Exactly(&[last()?, last()?]), Bool, &[]),
            Op::Lt | Op::Le | Op::Gt | Op::Ge => (Exactly(&[Int, Int]), Bool, &[]),
            Op::Not => (Tests(Some(1)), Bool, &[]),
            Op::And | Op::Or => (Tests(None), Bool, &[]),
            Op::Implies | Op::Iff => (Exactly(&[Bool, Bool]), Bool, &[]),
            Op::Ite => (Exactly(&[Bool, last()?, last()?]), last()?, &[]),
            Op::Select => (Exactly(&[Array, Int]), Int, &[]),
            Op::Store => (Exactly(&[Array, Int, Int]), Array, &[]),
            Op::Forall(..) | Op::Exists(..) => (Exactly(&[Bool]), Bool, &[Has::Quantifier]),
            Op::Event(_) => (Exactly(&[]), Trace, &[]),
            Op::Choice if args.is_empty() => (Exactly(&[]), Trace, &[Has::Never]),
            Op::Cat | Op::Choice => (Each(Trace), Trace, &[]),
            Op::Star | Op::Plus | Op::Optional => (Exactly(&[Trace]), Trace, &[]),
            Op::Guard => (Exactly(&[Trace, Bool]), Trace, &[Has::Guard]),
            Op::Both | Op::Minus => (Plain(Some(2)), Trace, &[]),
            Op::Prefix | Op::Reach(_) => (Plain(Some(1)), Trace, &[]),
            Op::Shuffle => (Plain(None), Trace, &[]),
            Op::Automaton(graph) => (Plain(Some(graph.edge_count())), Trace, &[]),
        };
        let bits = adds.iter().fold(0, |bits, what| bits | what.bit());
        operands.admit(args).then_some((result, bits))
    }

    /// Whether it binds a variable in its operand.
    pub fn is_quantifier(&self) -> bool {
        matches!(self, Op::Forall(..) | Op::Exists(..))
    }
}

impl Role {
    fn adds(self) -> &'static [Has] {
        match self {
            Role::Program => &[Has::ProgramVariable],
            Role::Primed => &[Has::ProgramVariable, Has::Prime],
            Role::Old => &[Has::Old],
            Role::Parameter => &[Has::Parameter],
            Role::Constant | Role::Witness => &[],
        }
    }
}
