//! Adds the hints about products and quotients. Z3 sees each product as a variable, so these laws
//! are all that it knows of nonlinear arithmetic in a hinted query.

use super::algebra::{cofactor, constant, divide, rounded};
use super::ground::{Polarity, push_new};
use super::levels::{HintSearch, LevelLimits};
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

impl HintSearch {
    pub fn add_product_laws(&mut self, level: &LevelLimits) {
        self.add_division_laws();
        if self.ground.products.is_empty() {
            return;
        }
        for _ in 0..level.multiplications {
            self.multiply_equations(level.instances);
        }
        if self.signed.len() >= level.signs {
            return;
        }
        let pairs = [
            self.multiples_of_divisors(),
            self.multiples_of_factors(),
            self.products_of_comparisons(level),
        ];
        for (left, right) in pairs.concat() {
            if self.signed.len() < level.signs && self.signed.insert((left.clone(), right.clone()))
            {
                self.hinted.add(Hint::Signs(left.term(), right.term()));
                self.ground.add_products(&left.times(&right));
            }
        }
    }

    fn add_division_laws(&mut self) {
        for division in self.ground.divisions.clone().iter().take(MOST_DIVISIONS) {
            let (dividend, divisor) = (&division.term.args()[0], &division.term.args()[1]);
            if !matches!(divisor.op(), Op::Int(..)) {
                self.add_division_law(dividend, divisor);
            } else if !self.ground.products.is_empty() {
                // Z3 knows division by a number, but not that a product's remainder follows from
                // its factors'.
                self.add_division_law(dividend, divisor);
                for monomial in Polynomial::of(dividend).summands().keys() {
                    if let factors @ [_, _, ..] = monomial.factors() {
                        factors.iter().for_each(|factor| self.add_division_law(factor, divisor));
                    }
                }
            }
        }
    }

    fn add_division_law(&mut self, dividend: &Term, divisor: &Term) {
        if self.handled.insert(Term::binary(Op::Div, dividend, divisor))
            && let Some(law) = self.hinted.add(Hint::Division(dividend.clone(), divisor.clone()))
        {
            self.ground.add(&law, Polarity::True, 1);
        }
    }

    /// Where `x = e` may hold and `x * y` occurs, adds `x = e ==> x * y = e * y`.
    fn multiply_equations(&mut self, most: usize) {
        let products: Vec<Monomial> = self.nearest_products().cloned().collect();
        let zeros = short(&self.ground.zeros);
        for product in &products {
            for zero in &zeros {
                for by in cofactors_in(product, zero) {
                    let multiple = zero.times(&by);
                    let is_new =
                        self.multiplied.len() < most && degree(&multiple) <= HIGHEST_DEGREE;
                    if is_new && self.multiplied.insert((zero.clone(), by.clone())) {
                        self.hinted.add(Hint::ZeroProduct(zero.term(), by.term()));
                        self.ground.add_products(&multiple);
                    }
                }
            }
        }
    }

    /// Signs that show that two multiples of a divisor `d` are equal, or at least `d` apart.
    fn multiples_of_divisors(&self) -> Vec<(Polynomial, Polynomial)> {
        let (mut pairs, mut divisors) = (Vec::new(), Vec::new());
        for division in self.ground.divisions.iter().take(MOST_DIVISIONS) {
            push_new(&mut divisors, division.term.args()[1].clone());
        }
        for term in divisors {
            let divisor = Polynomial::of(&term);
            if constant(&divisor).is_some() {
                continue;
            }
            let mut quotients = self.quotients(&term);
            for cofactor in self.cofactors_of(&divisor) {
                push_new(&mut quotients, cofactor);
            }
            quotients.truncate(MOST_COFACTORS);
            for sum in small_sums(&quotients) {
                let pair = |offset| (sum.plus(&Polynomial::number(offset)), divisor.clone());
                pairs.extend((-2..=2).map(pair));
            }
        }
        pairs
    }

    /// Each quotient by the divisor, less the part that long division finds: `(k * d + x) / d - k`.
    fn quotients(&self, divisor: &Term) -> Vec<Polynomial> {
        let mut dividends = Vec::new();
        for division in &self.ground.divisions {
            if division.term.args()[1] == *divisor {
                push_new(&mut dividends, division.term.args()[0].clone());
            }
        }
        let (mut found, by) = (Vec::new(), Polynomial::of(divisor));
        for dividend in &dividends {
            let quotient = Polynomial::of(&Term::binary(Op::Div, dividend, divisor));
            for rewritten in self.ground.rewritings(dividend) {
                for rewritten in
                    [&with_multiples(&rewritten, dividend, divisor, &dividends), &rewritten]
                {
                    let exact_part = divide(&Polynomial::of(rewritten), &by).quotient;
                    push_new(&mut found, quotient.minus(&exact_part));
                }
            }
        }
        found
    }

    fn nearest_products(&self) -> impl Iterator<Item = &Monomial> {
        self.ground.products.iter().take(MOST_PRODUCTS)
    }

    /// Adds the factors of the nearest products to the list.
    fn with_factors(&self, mut list: Vec<Polynomial>) -> Vec<Polynomial> {
        for factor in self.nearest_products().flat_map(Monomial::factors) {
            push_new(&mut list, Polynomial::of(factor));
        }
        list
    }

    /// All that `factor` is multiplied by in some product. Nothing if `factor` is a sum.
    fn cofactors_of(&self, factor: &Polynomial) -> Vec<Polynomial> {
        let cofactors = self.nearest_products().flat_map(|product| cofactors_in(product, factor));
        if factor.summands().len() == 1 { cofactors.collect() } else { Vec::new() }
    }

    /// Signs that show monotonicity: `r < i` gives `r * n + n <= i * n` if `n >= 0`.
    fn multiples_of_factors(&self) -> Vec<(Polynomial, Polynomial)> {
        let (mut singles, mut differences) = (Vec::new(), Vec::new());
        for factor in &self.with_factors(Vec::new()) {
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

    /// Products of comparisons and factors. Those with the fewest new monomials come first.
    fn products_of_comparisons(&self, level: &LevelLimits) -> Vec<(Polynomial, Polynomial)> {
        let nonnegatives = self.with_factors(short(&self.ground.nonnegatives));
        let mut by_novelty = vec![Vec::new(); level.new_products + 1];
        for (at, left) in nonnegatives.iter().enumerate() {
            for right in &nonnegatives[..=at] {
                if let Some(new) = self.new_products(left, right, level.new_products) {
                    by_novelty[new].push((left.clone(), right.clone()));
                }
            }
        }
        by_novelty.concat()
    }

    /// How many new monomials the product of the two has. None if they are more than `most`, or if
    /// it has no known one.
    fn new_products(&self, left: &Polynomial, right: &Polynomial, most: usize) -> Option<usize> {
        let (mut new, mut old) = (0, 0);
        for first in unknowns(left) {
            for second in unknowns(right) {
                let product = Monomial::of([first.factors(), second.factors()].concat());
                if self.ground.products.contains(&product) {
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

/// A term equal to `part` of the dividend, in which multiples of a divisor show: each other
/// dividend `x` becomes `d * (x / d) + x % d`, and each remainder `x % e` becomes
/// `x - e * (x / e)`.
fn with_multiples(part: &Term, dividend: &Term, divisor: &Term, dividends: &[Term]) -> Term {
    let inside = |inner: &Term| with_multiples(inner, dividend, divisor, dividends);
    match (part.op(), part.args()) {
        _ if part != dividend && dividends.contains(part) => {
            Term::binary(Op::Add, &rounded(part, divisor), &Term::binary(Op::Mod, part, divisor))
        }
        _ if part.size() > LONGEST_DIVIDEND => part.clone(),
        (Op::Add | Op::Mul, [a, b]) => part.with_args(vec![inside(a), inside(b)]),
        (Op::Mod, [x, same]) if same == divisor => Term::binary(Op::Sub, x, &rounded(x, divisor)),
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
