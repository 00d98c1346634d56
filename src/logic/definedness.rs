//! `def(e)` and `may(t)`: what the rules need to know about expressions and tests in commands.

use super::{Has, Op, Term};
use crate::semantics::{self, Value};
use num_traits::Zero;

/// The condition that evaluating `e` does not abort, whichever way each `*` goes.
pub fn defined(e: &Term) -> Term {
    if !e.has(Has::Division) {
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
        (Op::Implies, [a, b]) => defined(a).and(&a.not().or(&defined(b))),
        (Op::Ite, [c, a, b]) => Term::all([defined(c), c.not().or(&defined(a)), c.or(&defined(b))]),
        (_, operands) => Term::all(operands.iter().map(defined)),
    }
}

fn is_nonzero_literal(d: &Term) -> bool {
    let literal = !d.has(Has::Function) && d.variables().is_empty();
    literal && matches!(semantics::constant(d), Some(Value::Int(value)) if !value.is_zero())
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
