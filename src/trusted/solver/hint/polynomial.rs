//! Multiplies integer terms out into polynomials. Two ways to write one product then become one
//! term, which `linear` replaces by one variable.

use crate::trusted::logic::{Map, Op, Term};
use num_bigint::BigInt;
use num_traits::{One, Zero};
use std::cmp::Ordering;
use std::collections::BTreeMap;

/// A term is not multiplied out if it passes one of these limits.
const LARGEST_TERM: u32 = 500;
const MOST_SUMMANDS: usize = 100;
const MOST_BITS: u64 = 1_000;

/// A product of terms that are no sums or products themselves, in a fixed order.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Monomial(Vec<Term>);

/// The coefficient of each monomial. Zero coefficients are left out.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Polynomial(BTreeMap<Monomial, BigInt>);

impl Monomial {
    pub fn of(mut factors: Vec<Term>) -> Monomial {
        factors.sort_by(compare);
        Monomial(factors)
    }

    pub fn factors(&self) -> &[Term] {
        &self.0
    }

    pub fn term(&self) -> Term {
        let product =
            self.0.iter().cloned().reduce(|left, right| Term::binary(Op::Mul, &left, &right));
        product.unwrap_or_else(|| Term::int(1))
    }
}

/// By degree, and then by the first factor that differs.
impl Ord for Monomial {
    fn cmp(&self, other: &Monomial) -> Ordering {
        compare_all(&self.0, &other.0)
    }
}

fn compare_all(left: &[Term], right: &[Term]) -> Ordering {
    let first_difference = left.iter().zip(right).find(|(a, b)| a != b);
    left.len()
        .cmp(&right.len())
        .then_with(|| first_difference.map_or(Ordering::Equal, |(a, b)| compare(a, b)))
}

/// Any order would be sound. This one does not depend on which terms earlier claims have built.
fn compare(left: &Term, right: &Term) -> Ordering {
    let heads = || match (left.op(), right.op()) {
        (Op::Var(a), Op::Var(b)) => {
            (a.serial, &a.name, a.role as u8).cmp(&(b.serial, &b.name, b.role as u8))
        }
        (Op::Int(a, _), Op::Int(b, _)) => a.cmp(b),
        (Op::Apply(a, _), Op::Apply(b, _)) => a.cmp(b),
        (a, b) if a == b => Ordering::Equal,
        (a, b) => format!("{a:?}").cmp(&format!("{b:?}")),
    };
    let by_size = left.size().cmp(&right.size());
    by_size
        .then_with(heads)
        .then_with(|| compare_all(left.args(), right.args()))
        .then(left.id().cmp(&right.id()))
}

impl PartialOrd for Monomial {
    fn partial_cmp(&self, other: &Monomial) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Polynomial {
    pub fn of(term: &Term) -> Polynomial {
        let whole = || Polynomial::single(1, Monomial(vec![term.clone()]));
        match (term.op(), term.args()) {
            _ if term.size() > LARGEST_TERM => whole(),
            (Op::Int(value, _), _) => Polynomial::number(value.clone()),
            (Op::Neg, [a]) => Polynomial::default().minus(&Polynomial::of(a)),
            (Op::Add, [a, b]) => Polynomial::of(a).plus(&Polynomial::of(b)),
            (Op::Sub, [a, b]) => Polynomial::of(a).minus(&Polynomial::of(b)),
            (Op::Mul, [a, b]) => {
                let (a, b) = (Polynomial::of(a), Polynomial::of(b));
                let has_long_number =
                    a.0.values().chain(b.0.values()).any(|number| number.bits() > MOST_BITS);
                if has_long_number || a.0.len() * b.0.len() > MOST_SUMMANDS {
                    whole()
                } else {
                    a.times(&b)
                }
            }
            _ => whole(),
        }
    }

    pub fn number(value: impl Into<BigInt>) -> Polynomial {
        Polynomial::single(value, Monomial::default())
    }

    pub fn single(coefficient: impl Into<BigInt>, monomial: Monomial) -> Polynomial {
        let mut polynomial = Polynomial::default();
        polynomial.add(monomial, coefficient.into());
        polynomial
    }

    pub fn summands(&self) -> &BTreeMap<Monomial, BigInt> {
        &self.0
    }

    fn add(&mut self, monomial: Monomial, coefficient: BigInt) {
        let sum = self.0.remove(&monomial).unwrap_or_default() + coefficient;
        if !sum.is_zero() {
            self.0.insert(monomial, sum);
        }
    }

    pub fn plus(&self, other: &Polynomial) -> Polynomial {
        let mut sum = self.clone();
        for (monomial, coefficient) in &other.0 {
            sum.add(monomial.clone(), coefficient.clone());
        }
        sum
    }

    pub fn minus(&self, other: &Polynomial) -> Polynomial {
        let mut difference = self.clone();
        for (monomial, coefficient) in &other.0 {
            difference.add(monomial.clone(), -coefficient);
        }
        difference
    }

    pub fn times(&self, other: &Polynomial) -> Polynomial {
        let mut product = Polynomial::default();
        for (left, m) in &self.0 {
            for (right, n) in &other.0 {
                product.add(Monomial::of([left.factors(), right.factors()].concat()), m * n);
            }
        }
        product
    }

    pub fn term(&self) -> Term {
        let summands = self.0.iter().map(|(monomial, coefficient)| match monomial.factors() {
            [] => Term::int(coefficient.clone()),
            _ if coefficient.is_one() => monomial.term(),
            _ => Term::binary(Op::Mul, &Term::int(coefficient.clone()), &monomial.term()),
        });
        summands
            .reduce(|left, right| Term::binary(Op::Add, &left, &right))
            .unwrap_or_else(|| Term::int(0))
    }
}

/// Multiplies out every sum and product that stands under no quantifier.
#[derive(Default)]
pub struct PolynomialExpander(Map<Term, Term>);

impl PolynomialExpander {
    pub fn expand(&mut self, term: &Term) -> Term {
        if let Some(known) = self.0.get(term) {
            return known.clone();
        }
        if matches!(term.op(), Op::Forall(..) | Op::Exists(..)) {
            return term.clone();
        }
        let mut result = term.with_args(term.args().iter().map(|arg| self.expand(arg)).collect());
        if matches!(term.op(), Op::Int(..) | Op::Neg | Op::Add | Op::Sub | Op::Mul) {
            result = Polynomial::of(&result).term();
        }
        self.0.insert(term.clone(), result.clone());
        result
    }
}
