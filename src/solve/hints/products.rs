//! Facts about products and quotients that are linear once each product is taken for a variable.

use super::algebra::{cofactor, constant, divide};
use super::chooser::{Chooser, Reach};
use super::survey::{Polarity, push_new};
use crate::trusted::logic::{Op, Term};
use crate::trusted::solver::hint::{Hint, Monomial, Polynomial};

const MOST_DIVISIONS: usize = 24;
/// How many products, equations and comparisons are looked at, the nearest first.
const MOST_PRODUCTS: usize = 40;
const MOST_RELATIONS: usize = 60;
const LONGEST_RELATION: usize = 8;
const LONGEST_DIVIDEND: u32 = 100;
const HIGHEST_DEGREE: usize = 5;
/// How many cofactors of one factor are combined with each other.
const MOST_COFACTORS: usize = 7;

impl Chooser {
    pub(super) fn explain_products(&mut self, reach: &Reach) {
        self.explain_divisions();
        if self.survey.products.is_empty() {
            return;
        }
        for _ in 0..reach.multiplications {
            self.multiply_equations(reach.instances);
        }
        if self.signed.len() >= reach.signs {
            return;
        }
        let pairs = [
            self.multiples_of_divisors(),
            self.multiples_of_factors(),
            self.products_of_comparisons(reach),
        ];
        for (left, right) in pairs.concat() {
            if self.signed.len() < reach.signs && self.signed.insert((left.clone(), right.clone()))
            {
                self.give(Hint::Signs(left.term(), right.term()));
                left.times(&right)
                    .summands()
                    .keys()
                    .for_each(|monomial| self.survey.product(monomial));
            }
        }
    }

    fn explain_divisions(&mut self) {
        for division in self.survey.divisions.clone().iter().take(MOST_DIVISIONS) {
            let (dividend, divisor) = (&division.term.args()[0], &division.term.args()[1]);
            if !matches!(divisor.op(), Op::Int(..)) {
                self.explain_division(dividend, divisor);
            } else if !self.survey.products.is_empty() {
                // Z3 knows division by a number, but not that a product's remainder follows from its factors'.
                self.explain_division(dividend, divisor);
                let summands = Polynomial::of(dividend);
                for product in
                    summands.summands().keys().filter(|monomial| monomial.factors().len() > 1)
                {
                    product
                        .factors()
                        .iter()
                        .for_each(|factor| self.explain_division(factor, divisor));
                }
            }
        }
    }

    fn explain_division(&mut self, dividend: &Term, divisor: &Term) {
        if self.handled.insert(Term::binary(Op::Div, dividend, divisor))
            && let Some(law) = self.give(Hint::Division(dividend.clone(), divisor.clone()))
        {
            self.survey.add(&law, Polarity::True, 1);
        }
    }

    /// Where `x = e` may hold and `x * y` occurs, tells of `x * y = e * y`.
    fn multiply_equations(&mut self, most: usize) {
        let products: Vec<Monomial> =
            self.survey.products.iter().take(MOST_PRODUCTS).cloned().collect();
        let zeros = short(&self.survey.zeros);
        for product in &products {
            for zero in &zeros {
                for by in cofactors_in(product, zero) {
                    let multiple = zero.times(&by);
                    let is_new =
                        self.multiplied.len() < most && degree(&multiple) <= HIGHEST_DEGREE;
                    if is_new && self.multiplied.insert((zero.clone(), by.clone())) {
                        self.give(Hint::ZeroProduct(zero.term(), by.term()));
                        multiple
                            .summands()
                            .keys()
                            .for_each(|monomial| self.survey.product(monomial));
                    }
                }
            }
        }
    }

    /// Two multiples of `d` are equal, or at least `d` apart. This says so for small sums of the quotients.
    fn multiples_of_divisors(&self) -> Vec<(Polynomial, Polynomial)> {
        let (mut pairs, mut divisors) = (Vec::new(), Vec::new());
        for division in self.survey.divisions.iter().take(MOST_DIVISIONS) {
            push_new(&mut divisors, division.term.args()[1].clone());
        }
        for term in divisors {
            let divisor = Polynomial::of(&term);
            if constant(&divisor).is_some() {
                continue;
            }
            let mut quotients = self.quotients(&term);
            self.cofactors_of(&divisor)
                .into_iter()
                .for_each(|other| push_new(&mut quotients, other));
            quotients.truncate(MOST_COFACTORS);
            for sum in small_sums(&quotients) {
                pairs.extend(
                    (-2..=2).map(|offset| (sum.plus(&Polynomial::number(offset)), divisor.clone())),
                );
            }
        }
        pairs
    }

    /// Each quotient by the divisor, less the part of it that long division finds: `(k * d + x) / d - k`.
    fn quotients(&self, divisor: &Term) -> Vec<Polynomial> {
        let mut dividends = Vec::new();
        for division in
            self.survey.divisions.iter().filter(|division| division.term.args()[1] == *divisor)
        {
            push_new(&mut dividends, division.term.args()[0].clone());
        }
        let (mut found, by) = (Vec::new(), Polynomial::of(divisor));
        for dividend in &dividends {
            let quotient = Polynomial::of(&Term::binary(Op::Div, dividend, divisor));
            for form in self.survey.forms(dividend) {
                for form in [&with_multiples(&form, dividend, divisor, &dividends), &form] {
                    push_new(
                        &mut found,
                        quotient.minus(&divide(&Polynomial::of(form), &by).quotient),
                    );
                }
            }
        }
        found
    }

    /// What the factor is multiplied by anywhere, if it is a single product.
    fn cofactors_of(&self, factor: &Polynomial) -> Vec<Polynomial> {
        let products = self.survey.products.iter().take(MOST_PRODUCTS);
        let cofactors = products.flat_map(|product| cofactors_in(product, factor));
        if factor.summands().len() == 1 { cofactors.collect() } else { Vec::new() }
    }

    /// A product grows with each factor: `r < i` gives `r * n + n <= i * n` if `n >= 0`.
    fn multiples_of_factors(&self) -> Vec<(Polynomial, Polynomial)> {
        let (mut factors, mut singles, mut differences) = (Vec::new(), Vec::new(), Vec::new());
        for product in self.survey.products.iter().take(MOST_PRODUCTS) {
            product
                .factors()
                .iter()
                .for_each(|factor| push_new(&mut factors, Polynomial::of(factor)));
        }
        for factor in &factors {
            let cofactors = self.cofactors_of(factor);
            let around = |sum: Polynomial| {
                [0, -1, 1].map(|offset| (sum.plus(&Polynomial::number(offset)), factor.clone()))
            };
            for (at, first) in cofactors.iter().enumerate().take(MOST_COFACTORS) {
                singles.extend(around(first.clone()));
                singles.push((first.minus(&Polynomial::number(2)), factor.clone()));
                differences
                    .extend(cofactors[..at].iter().flat_map(|second| around(first.minus(second))));
            }
        }
        [singles, differences].concat()
    }

    /// Products of two comparisons, or of one and a factor, that speak of few products but those at hand.
    fn products_of_comparisons(&self, reach: &Reach) -> Vec<(Polynomial, Polynomial)> {
        let mut naturals = short(&self.survey.naturals);
        for product in self.survey.products.iter().take(MOST_PRODUCTS) {
            product
                .factors()
                .iter()
                .for_each(|factor| push_new(&mut naturals, Polynomial::of(factor)));
        }
        let mut by_novelty = vec![Vec::new(); reach.new_products + 1];
        for (at, left) in naturals.iter().enumerate() {
            for right in &naturals[..=at] {
                if let Some(new) = self.new_products(left, right, reach.new_products) {
                    by_novelty[new].push((left.clone(), right.clone()));
                }
            }
        }
        by_novelty.concat()
    }

    /// How many new products multiplying the two gives. None if that is too many, or all that it gives.
    fn new_products(&self, left: &Polynomial, right: &Polynomial, most: usize) -> Option<usize> {
        let (mut new, mut old) = (0, 0);
        for first in unknowns(left) {
            for second in unknowns(right) {
                let product = Monomial::of([first.factors(), second.factors()].concat());
                if self.survey.products.contains(&product) {
                    old += 1
                } else {
                    new += 1
                }
                if new > most {
                    return None;
                }
            }
        }
        (old > 0).then_some(new)
    }
}

/// The monomials, but for that of the constant.
fn unknowns(polynomial: &Polynomial) -> impl Iterator<Item = &Monomial> {
    polynomial.summands().keys().filter(|monomial| !monomial.factors().is_empty())
}

/// The same number as `part` of the dividend, with `d * (x / d) + x % d` for each other dividend `x` in it,
/// and `x - e * (x / e)` for each remainder.
fn with_multiples(part: &Term, dividend: &Term, divisor: &Term, dividends: &[Term]) -> Term {
    let multiple = |x: &Term, d: &Term| Term::binary(Op::Mul, d, &Term::binary(Op::Div, x, d));
    let inside = |inner: &Term| with_multiples(inner, dividend, divisor, dividends);
    match (part.op(), part.args()) {
        _ if part != dividend && dividends.contains(part) => {
            Term::binary(Op::Add, &multiple(part, divisor), &Term::binary(Op::Mod, part, divisor))
        }
        _ if part.size() > LONGEST_DIVIDEND => part.clone(),
        (Op::Add | Op::Mul, [a, b]) => part.with_args(vec![inside(a), inside(b)]),
        (Op::Mod, [x, same]) if same == divisor => Term::binary(Op::Sub, x, &multiple(x, divisor)),
        (Op::Mod, [x, other]) => {
            let multiple = Term::binary(Op::Mul, &inside(other), &Term::binary(Op::Div, x, other));
            Term::binary(Op::Sub, &inside(x), &multiple)
        }
        _ => part.clone(),
    }
}

fn degree(polynomial: &Polynomial) -> usize {
    polynomial.summands().keys().next_back().map_or(0, |monomial| monomial.factors().len())
}

fn short(relations: &[Polynomial]) -> Vec<Polynomial> {
    let is_short = |relation: &&Polynomial| {
        degree(relation) > 0 && relation.summands().len() <= LONGEST_RELATION
    };
    relations.iter().filter(is_short).take(MOST_RELATIONS).cloned().collect()
}

/// The multipliers that make some summand of the polynomial into the product.
fn cofactors_in(product: &Monomial, polynomial: &Polynomial) -> Vec<Polynomial> {
    let parts = unknowns(polynomial).filter(|part| *part != product);
    parts
        .filter_map(|part| cofactor(product, part))
        .map(|rest| Polynomial::single(1, rest))
        .collect()
}

/// Each term, then the differences and the sums of two.
fn small_sums(terms: &[Polynomial]) -> Vec<Polynomial> {
    let (mut differences, mut sums) = (Vec::new(), Vec::new());
    for (at, first) in terms.iter().enumerate() {
        for second in &terms[..at] {
            differences.push(first.minus(second));
            sums.push(first.plus(second));
        }
    }
    [terms.to_vec(), differences, sums].concat()
}
