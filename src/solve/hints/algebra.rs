//! Divides polynomials, and solves linear equations whose coefficients are polynomials. This is how
//! the pattern `a[r * n + c]` is matched with the cell `a[i * n + j]`.

use crate::trusted::logic::{Op, Term, Type, Var};
use crate::trusted::solver::hint::{Monomial, Polynomial};
use num_bigint::BigInt;
use num_traits::{Euclid, Signed, Zero};

const DIVISION_STEPS: usize = 50;

/// Values for some variables.
pub type Bindings = Vec<(Var, Term)>;

pub fn difference(left: &Term, right: &Term) -> Polynomial {
    Polynomial::of(left).minus(&Polynomial::of(right))
}

/// `d * (x / d)`, which is `x` without its remainder.
pub fn rounded(x: &Term, d: &Term) -> Term {
    Term::binary(Op::Mul, d, &Term::binary(Op::Div, x, d))
}

pub fn constant(polynomial: &Polynomial) -> Option<BigInt> {
    let is_constant = polynomial.summands().keys().all(|monomial| monomial.factors().is_empty());
    is_constant.then(|| polynomial.summands().values().sum())
}

/// The polynomial that is at least 0 exactly when a comparison of integers holds.
pub fn slack(comparison: &Term) -> Option<Polynomial> {
    match (comparison.op(), comparison.args()) {
        (Op::Le, [small, large]) | (Op::Ge, [large, small]) => Some(difference(large, small)),
        (Op::Lt, [small, large]) | (Op::Gt, [large, small]) => {
            Some(difference(large, small).minus(&Polynomial::number(1)))
        }
        _ => None,
    }
}

/// The truth of a formula, if its variables cancel out, as in `x + 1 > x`.
pub fn constant_truth(formula: &Term) -> Option<bool> {
    /// This function walks the formula as a tree, which may be huge where parts are shared.
    const LARGEST: u32 = 1_000;
    match (formula.op(), formula.args()) {
        _ if formula.size() > LARGEST => None,
        (Op::Not, [a]) => constant_truth(a).map(|truth| !truth),
        (op @ (Op::And | Op::Or), operands) => {
            let decisive = *op == Op::Or;
            let truths: Vec<Option<bool>> = operands.iter().map(constant_truth).collect();
            if truths.contains(&Some(decisive)) {
                Some(decisive)
            } else {
                (!truths.contains(&None)).then_some(!decisive)
            }
        }
        (Op::Implies, [a, b]) => constant_truth(&Term::binary(Op::Or, &a.not(), b)),
        (op @ (Op::Eq | Op::Ne), [a, b]) if a == b => Some(*op == Op::Eq),
        (op @ (Op::Eq | Op::Ne), [a, b]) if a.ty() == Type::Int => {
            constant(&difference(a, b)).map(|gap| gap.is_zero() == (*op == Op::Eq))
        }
        _ => constant(&slack(formula)?).map(|slack| !slack.is_negative()),
    }
}

/// What `part` must be multiplied by to give `whole`.
pub fn cofactor(whole: &Monomial, part: &Monomial) -> Option<Monomial> {
    let mut rest = whole.factors().to_vec();
    for factor in part.factors() {
        rest.remove(rest.iter().position(|other| other == factor)?);
    }
    Some(Monomial::of(rest))
}

pub struct Division {
    pub quotient: Polynomial,
    pub remainder: Polynomial,
}

/// Long division. A summand goes to the quotient if the divisor's largest summand divides it.
pub fn divide(dividend: &Polynomial, divisor: &Polynomial) -> Division {
    let mut division = Division { quotient: Polynomial::default(), remainder: dividend.clone() };
    let Some((leader, leading)) = divisor.summands().last_key_value() else { return division };
    for _ in 0..DIVISION_STEPS {
        let mut summands = division.remainder.summands().iter().rev();
        let step = summands.find_map(|(monomial, coefficient)| {
            let goes_in = (coefficient % leading).is_zero() || monomial.factors().is_empty();
            let times = Some(coefficient.div_euclid(leading))
                .filter(|times| goes_in && !times.is_zero())?;
            Some(Polynomial::single(times, cofactor(monomial, leader)?))
        });
        let Some(step) = step else { break };
        division.remainder = division.remainder.minus(&step.times(divisor));
        division.quotient = division.quotient.plus(&step);
    }
    division
}

/// `c1 * x1 + c2 * x2 + ... = target`. The largest coefficient is first, and is positive.
pub struct LinearEquation {
    pub unknowns: Vec<(Var, Polynomial)>,
    pub target: Polynomial,
}

impl LinearEquation {
    /// Reads `zero = 0` as an equation in the variables. None if it is not linear in them.
    pub fn of(zero: &Polynomial, variables: &[Var]) -> Option<LinearEquation> {
        let (mut unknowns, mut rest) = (Vec::new(), zero.clone());
        for variable in variables {
            let Division { quotient, remainder } = divide(&rest, &Polynomial::of(variable));
            if !quotient.summands().is_empty() {
                unknowns.push((variable.clone(), quotient));
                rest = remainder;
            }
        }
        let is_known = |polynomial: &Polynomial| !polynomial.term().mentions(variables);
        if !is_known(&rest) || !unknowns.iter().all(|(_, coefficient)| is_known(coefficient)) {
            return None;
        }
        unknowns.sort_by_key(|(_, coefficient)| {
            let leader = coefficient.summands().last_key_value();
            std::cmp::Reverse(leader.map(|(monomial, number)| (monomial.clone(), number.abs())))
        });
        let leading = unknowns
            .first()
            .and_then(|(_, coefficient)| coefficient.summands().values().next_back());
        let sign =
            Polynomial::number(if leading.is_some_and(Signed::is_negative) { -1 } else { 1 });
        for (_, coefficient) in &mut unknowns {
            *coefficient = coefficient.times(&sign);
        }
        Some(LinearEquation { unknowns, target: Polynomial::default().minus(&rest).times(&sign) })
    }

    /// The solution that long division finds: `r * n + c = i * n + j` gives `r = i` and `c = j`.
    pub fn exact(&self) -> Option<Bindings> {
        let (mut bindings, mut rest) = (Bindings::new(), self.target.clone());
        for (variable, coefficient) in &self.unknowns {
            let Division { quotient, remainder } = divide(&rest, coefficient);
            bindings.push((variable.clone(), quotient.term()));
            rest = remainder;
        }
        rest.summands().is_empty().then_some(bindings)
    }

    /// The solution by `/` and `%`: `k * d + r = x` gives `k = x / d` and `r = x % d`.
    pub fn by_quotient(&self) -> Option<Bindings> {
        let ((first, divisor), others) = self.unknowns.split_first()?;
        let one = Polynomial::number(1);
        if *divisor == one {
            return None;
        }
        let divided = |op| Term::binary(op, &self.target.term(), &divisor.term());
        let quotient = (first.clone(), divided(Op::Div));
        match others {
            [] => Some(vec![quotient]),
            [(second, coefficient)] if *coefficient == one => {
                Some(vec![quotient, (second.clone(), divided(Op::Mod))])
            }
            _ => None,
        }
    }
}
