//! `def(e)` and `may(t)`: what the rules need to know about expressions and tests in commands.

use super::{Has, Op, Term};
use num_bigint::BigInt;
use num_traits::{Euclid, Zero};

/// The condition that evaluating `e` does not abort, whichever way each `*` goes.
pub fn defined(e: &Term) -> Term {
    if !e.can_abort() {
        return Term::bool(true);
    }
    let operands = e.args();
    let each_operand = || Term::all(operands.iter().map(defined));
    match e.op() {
        Op::Div | Op::Mod if is_nonzero_literal(&operands[1]) => each_operand(),
        Op::Div | Op::Mod => {
            let (a, d) = (&operands[0], &operands[1]);
            Term::all([defined(a), defined(d), Term::binary(Op::Ne, d, &Term::int(0))])
        }
        op @ (Op::And | Op::Or) => {
            // An operand is evaluated unless an earlier one is sure to decide the result.
            let (mut conditions, mut decided) = (Vec::new(), Term::bool(false));
            for operand in operands {
                conditions.push(decided.or(&defined(operand)));
                decided = decided.or(&may(operand, *op == Op::And).not());
            }
            Term::all(conditions)
        }
        Op::Select | Op::Store => each_operand().and(&in_bounds(&operands[0], &operands[1])),
        Op::Implies => defined(&operands[0]).and(&operands[0].not().or(&defined(&operands[1]))),
        Op::Ite => {
            let (c, a, b) = (&operands[0], &operands[1], &operands[2]);
            Term::all([defined(c), c.not().or(&defined(a)), c.or(&defined(b))])
        }
        // There is no default case, so that a new operator must say when it aborts.
        Op::Int(..) | Op::Var(_) | Op::Bound(..) | Op::Either | Op::Apply(..) => each_operand(),
        Op::Neg | Op::Add | Op::Sub | Op::Mul | Op::Not | Op::Iff => each_operand(),
        Op::Eq | Op::Ne | Op::Lt | Op::Le | Op::Gt | Op::Ge => each_operand(),
        // No program can evaluate these.
        Op::Forall(..) | Op::Exists(..) => Term::bool(false),
        Op::Event(_) | Op::Cat | Op::Choice | Op::Star | Op::Plus | Op::Optional => {
            Term::bool(false)
        }
        Op::Guard | Op::Both | Op::Minus | Op::Prefix | Op::Shuffle => Term::bool(false),
        Op::Automaton(_) | Op::Reach(_) => Term::bool(false),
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

/// The value of a term that consists of literals, with 1 for `true`. None if the term aborts, or
/// is too large to compute.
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
    if !t.has(Has::Either) {
        return if outcome { t.clone() } else { t.not() };
    }
    match t.op() {
        Op::Either => Term::bool(true),
        Op::Not => may(&t.args()[0], !outcome),
        op @ (Op::And | Op::Or) => {
            let operands = t.args().iter().map(|operand| may(operand, outcome));
            if (*op == Op::And) == outcome { Term::all(operands) } else { Term::any(operands) }
        }
        other => unreachable!("the signature of {other:?} allows no `*`"),
    }
}
