//! `def(e)` and `may(t)`: what the rules need to know about expressions and tests in commands.

use super::{Has, Op, Term};
use num_bigint::BigInt;
use num_traits::{Euclid, Zero};

/// The condition that evaluating `e` does not abort, whichever way each `*` goes.
pub fn defined(e: &Term) -> Term {
    if !e.can_abort() {
        return Term::bool(true);
    }
    match (e.op(), e.args()) {
        (Op::Div | Op::Mod, [a, d]) if !is_nonzero_literal(d) => {
            Term::all([defined(a), defined(d), Term::binary(Op::Ne, d, &Term::int(0))])
        }
        (op @ (Op::And | Op::Or), operands) => {
            // An operand is evaluated unless one before it is sure to settle the result.
            let (mut conditions, mut settled) = (Vec::new(), Term::bool(false));
            for operand in operands {
                conditions.push(settled.or(&defined(operand)));
                settled = settled.or(&may(operand, *op == Op::And).not());
            }
            Term::all(conditions)
        }
        (Op::Select | Op::Store, operands @ [array, index, ..]) => {
            Term::all(operands.iter().map(defined)).and(&in_bounds(array, index))
        }
        (Op::Implies, [a, b]) => defined(a).and(&a.not().or(&defined(b))),
        (Op::Ite, [c, a, b]) => Term::all([defined(c), c.not().or(&defined(a)), c.or(&defined(b))]),
        (_, operands) => Term::all(operands.iter().map(defined)),
    }
}

/// `0 <= index < N`, if the array has the length `N`.
fn in_bounds(array: &Term, index: &Term) -> Term {
    match (array.op(), array.args()) {
        (Op::Var(variable), _) if let Some(length) = &variable.length => {
            Term::binary(Op::Le, &Term::int(0), index).and(&Term::binary(Op::Lt, index, length))
        }
        (Op::Store, [updated, ..]) => in_bounds(updated, index),
        (Op::Ite, [c, a, b]) if array.has(Has::Bounds) => {
            c.not().or(&in_bounds(a, index)).and(&c.or(&in_bounds(b, index)))
        }
        _ => Term::bool(true),
    }
}

fn is_nonzero_literal(d: &Term) -> bool {
    !d.has(Has::Function)
        && d.variables().is_empty()
        && value(d).is_some_and(|value| !value.is_zero())
}

/// The value of a term that consists of literals, with 1 for `true`. None if it aborts, or is too large to compute.
fn value(term: &Term) -> Option<BigInt> {
    const BITS: u64 = 1 << 17;
    let holds = |formula: &Term| Some(!value(formula)?.is_zero());
    let truth = match (term.op(), term.args()) {
        (Op::Int(number, _), _) => return Some(number.clone()),
        (Op::Neg, [a]) => return Some(-value(a)?),
        (Op::Ite, [condition, a, b]) => return value(if holds(condition)? { a } else { b }),
        (Op::Not, [a]) => !holds(a)?,
        (Op::Implies, [a, b]) => !holds(a)? || holds(b)?,
        (Op::And, operands) => {
            operands.iter().map(holds).find(|truth| *truth != Some(true)).unwrap_or(Some(true))?
        }
        (Op::Or, operands) => {
            operands.iter().map(holds).find(|truth| *truth != Some(false)).unwrap_or(Some(false))?
        }
        (op, [a, b]) => {
            let (a, b) = (value(a)?, value(b)?);
            match op {
                Op::Add => return Some(a + b),
                Op::Sub => return Some(a - b),
                Op::Mul if a.bits() + b.bits() <= BITS => return Some(a * b),
                Op::Div if !b.is_zero() => return Some(a.div_euclid(&b)),
                Op::Mod if !b.is_zero() => return Some(a.rem_euclid(&b)),
                Op::Eq | Op::Iff => a == b,
                Op::Ne => a != b,
                Op::Lt => a < b,
                Op::Le => a <= b,
                Op::Gt => a > b,
                Op::Ge => a >= b,
                _ => return None,
            }
        }
        _ => return None,
    };
    Some(u8::from(truth).into())
}

/// The condition that the test `t` can have this outcome: `may(t)` or `may(¬t)`.
pub fn may(t: &Term, outcome: bool) -> Term {
    match t.op() {
        _ if !t.has(Has::Either) => {
            if outcome {
                t.clone()
            } else {
                t.not()
            }
        }
        Op::Not => may(&t.args()[0], !outcome),
        op @ (Op::And | Op::Or) => {
            let operands = t.args().iter().map(|operand| may(operand, outcome));
            if (*op == Op::And) == outcome { Term::all(operands) } else { Term::any(operands) }
        }
        _ => Term::bool(true),
    }
}
