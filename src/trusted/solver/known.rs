//! What evidently follows from some assumptions, and so needs no solver: a goal that is among them
//! up to spelling, or a comparison that differs from one of them only by a constant.

use super::hint::Polynomial;
use crate::trusted::logic::{Op, Set, Term, Type, normal};
use num_bigint::BigInt;
use num_traits::Signed;

/// With more assumptions, comparing each with the goal costs more than asking Z3.
const MOST_COMPARED: usize = 12;

/// The conjuncts of the assumptions, in normal form.
pub struct Known(Set<Term>);

impl Known {
    pub fn new(assumptions: &[Term]) -> Known {
        let conjuncts = |assumption| normal(assumption).flatten(&Op::And);
        Known(assumptions.iter().flat_map(conjuncts).collect())
    }

    pub fn implies(&self, goal: &Term) -> bool {
        let goal = normal(goal);
        self.0.contains(&Term::bool(false)) || self.covers(&goal, 4) || self.bounds(&goal)
    }

    fn covers(&self, goal: &Term, depth: u32) -> bool {
        self.0.contains(goal)
            || match (goal.op(), goal.args()) {
                (Op::And, operands) => {
                    depth > 0 && operands.iter().all(|operand| self.covers(operand, depth - 1))
                }
                (Op::Or, operands) => {
                    depth > 0 && operands.iter().any(|operand| self.covers(operand, depth - 1))
                }
                (Op::Eq | Op::Le, [a, b]) => a == b,
                _ => false,
            }
    }

    /// `p <= 0` follows from `q <= 0` if `p - q` is a number that is not positive.
    fn bounds(&self, goal: &Term) -> bool {
        let Some(wanted) = at_most_zero(goal).filter(|_| self.0.len() <= MOST_COMPARED) else {
            return false;
        };
        let variables = goal.variables();
        let related = self.0.iter().filter(|assumption| assumption.mentions(&variables));
        let mut given: Vec<Polynomial> = related.filter_map(at_most_zero).flatten().collect();
        given.push(Polynomial::number(0));
        wanted.iter().all(|p| given.iter().any(|q| is_number_up_to_zero(&p.minus(q))))
    }
}

/// For a comparison of integers in normal form: polynomials that are all `<= 0` just when it holds.
fn at_most_zero(formula: &Term) -> Option<Vec<Polynomial>> {
    let difference = |a, b| Polynomial::of(a).minus(&Polynomial::of(b));
    match (formula.op(), formula.args()) {
        (Op::Le, [a, b]) => Some(vec![difference(a, b)]),
        (Op::Lt, [a, b]) => Some(vec![difference(a, b).plus(&Polynomial::number(1))]),
        (Op::Eq, [a, b]) if a.ty() == Type::Int => Some(vec![difference(a, b), difference(b, a)]),
        _ => None,
    }
}

fn is_number_up_to_zero(polynomial: &Polynomial) -> bool {
    let summands = polynomial.summands();
    summands.keys().all(|monomial| monomial.factors().is_empty())
        && summands.values().all(BigInt::is_negative)
}
