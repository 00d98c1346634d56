//! An index of the ground terms: those that stand in the formulas and hints so far, outside any
//! quantifier. Triggers are matched against it, and the laws of products are chosen from it.

use super::algebra::{constant_truth, difference, slack};
use crate::trusted::logic::{Has, Map, Name, Op, Set, Term, Type};
use crate::trusted::solver::hint::{Monomial, Polynomial, PolynomialExpander};
use std::cell::{Cell, RefCell};

const MOST_TRIES: usize = 40_000;

/// How many instantiations and guesses lie between a term and the original formulas.
pub type Distance = u32;

/// Whether a subformula occurs positively, negatively, or both ways.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Polarity {
    True,
    False,
    Either,
}

impl Polarity {
    pub fn flipped(self) -> Polarity {
        match self {
            Polarity::True => Polarity::False,
            Polarity::False => Polarity::True,
            Polarity::Either => Polarity::Either,
        }
    }
}

#[derive(Clone)]
pub struct GroundTerm {
    pub term: Term,
    pub polarity: Polarity,
    pub distance: Distance,
}

#[derive(Default)]
pub struct GroundTerms {
    expander: RefCell<PolynomialExpander>,
    /// How many matches and guesses have been tried.
    tries: Cell<usize>,
    seen: Set<(Term, Polarity)>,
    /// The distance at which a call or a cell was first met. The key is the function, or None for a
    /// cell, and the arguments other than arrays: the same index into another array is no further
    /// away.
    distances: Map<(Option<Name>, Vec<Term>), Distance>,
    /// Quantifiers to instantiate: a true `forall`, or a false `exists`.
    pub universal: Vec<GroundTerm>,
    /// Quantifiers that have a witness: a true `exists`, or a false `forall`.
    pub existential: Vec<GroundTerm>,
    pub calls: Vec<GroundTerm>,
    /// Each cell that is read or written, as `a[i]`.
    pub cells: Vec<GroundTerm>,
    pub variables: Vec<GroundTerm>,
    pub divisions: Vec<GroundTerm>,
    /// The monomials with several factors.
    pub products: Vec<Monomial>,
    /// The polynomials that some equation sets to 0.
    pub zeros: Vec<Polynomial>,
    /// The polynomials that some comparison makes at least 0.
    pub nonnegatives: Vec<Polynomial>,
    /// For each term, the terms that some equation sets it equal to.
    aliases: Map<Term, Vec<Term>>,
    /// A union-find forest, which joins arrays that are updates or aliases of each other.
    families: Map<Term, Term>,
}

impl GroundTerms {
    pub fn add(&mut self, formula: &Term, polarity: Polarity, distance: Distance) {
        let expanded = self.expand(formula);
        self.visit(&expanded, polarity, distance);
    }

    /// Marks the call as seen with every polarity, so that it is not indexed again.
    pub fn ignore_polarity(&mut self, call: &Term) {
        let call = self.expand(call);
        for polarity in [Polarity::True, Polarity::False, Polarity::Either] {
            self.seen.insert((call.clone(), polarity));
        }
    }

    pub fn expand(&self, term: &Term) -> Term {
        self.expander.borrow_mut().expand(term)
    }

    /// Counts this many tries, and says whether they are within the limit.
    pub fn spend(&self, tries: usize) -> bool {
        self.tries.set(self.tries.get() + tries);
        self.tries.get() <= MOST_TRIES
    }

    /// A number that grows whenever there is more to match within this distance.
    pub fn count_within(&self, limit: Distance) -> usize {
        let terms = self.calls.iter().chain(&self.cells).chain(&self.variables);
        terms.filter(|found| found.distance <= limit).count() + self.families.len()
    }

    /// Whether two expanded terms are the same, or are arrays of one family.
    pub fn are_alike(&self, first: &Term, second: &Term) -> bool {
        first == second || first.ty() == Type::Array && self.family(first) == self.family(second)
    }

    fn visit(&mut self, term: &Term, polarity: Polarity, distance: Distance) {
        if !self.seen.insert((term.clone(), polarity))
            || term.ty() == Type::Bool && constant_truth(term).is_some()
        {
            return;
        }
        match (term.op(), term.args()) {
            (Op::Forall(..) | Op::Exists(..), _) => self.quantifier(term, polarity, distance),
            (Op::Not, [a]) => self.visit(a, polarity.flipped(), distance),
            (Op::Implies, [a, b]) => {
                self.visit(a, polarity.flipped(), distance);
                self.visit(b, polarity, distance);
            }
            (Op::And | Op::Or | Op::Add, operands) => {
                operands.iter().for_each(|a| self.visit(a, polarity, distance))
            }
            (Op::Ite, [test, ..]) => {
                self.visit(test, Polarity::Either, distance);
                for branch in branches(term) {
                    self.equation(term, branch);
                    self.visit(branch, polarity, distance);
                }
            }

            (Op::Mul, _) => {
                for monomial in Polynomial::of(term).summands().keys() {
                    self.product(monomial);
                    for factor in monomial.factors() {
                        self.visit(factor, polarity, distance);
                    }
                }
            }
            (_, operands) => {
                operands.iter().for_each(|a| self.visit(a, Polarity::Either, distance));
                self.atom(GroundTerm { term: term.clone(), polarity, distance });
            }
        }
    }

    fn quantifier(&mut self, term: &Term, polarity: Polarity, distance: Distance) {
        let universal =
            if matches!(term.op(), Op::Forall(..)) { Polarity::True } else { Polarity::False };
        // The body's ground terms are as near as the quantifier is.
        let is_ground = |inner: &Term| inner.loose() == 0;
        for inner in term.args()[0].subterms(|inner| !is_ground(inner), is_ground) {
            if inner.ty() != Type::Bool {
                self.add(&inner, Polarity::Either, distance);
            }
        }
        let lists =
            [(&mut self.universal, universal), (&mut self.existential, universal.flipped())];
        for (list, wanted) in lists {
            if polarity != wanted.flipped() && list.iter().all(|known| known.term != *term) {
                list.push(GroundTerm { term: term.clone(), polarity: wanted, distance });
            }
        }
    }

    fn atom(&mut self, found: GroundTerm) {
        let GroundTerm { term, polarity, distance } = found.clone();
        match (term.op(), term.args()) {
            (Op::Var(_), _) if term.ty() == Type::Int => self.variables.push(found),
            (op @ (Op::Apply(..) | Op::Select), _) => {
                let distance = self.distance_of(&term, distance);
                let list = if *op == Op::Select { &mut self.cells } else { &mut self.calls };
                list.push(GroundTerm { distance, ..found });
            }
            (Op::Store, [array, index, _]) => {
                self.unite(&term, array);
                self.visit(&Term::binary(Op::Select, array, index), Polarity::Either, distance);
            }
            (Op::Div | Op::Mod, _) => self.divisions.push(found),
            (Op::Eq, [a, b]) if polarity != Polarity::False || a.ty() == Type::Array => {
                self.equation(a, b)
            }
            (Op::Ne, [a, b]) if polarity != Polarity::True || a.ty() == Type::Array => {
                self.equation(a, b)
            }
            _ => {
                let Some(slack) = slack(&term) else { return };
                if polarity != Polarity::True {
                    push_new(&mut self.nonnegatives, Polynomial::number(-1).minus(&slack));
                }
                if polarity != Polarity::False {
                    push_new(&mut self.nonnegatives, slack);
                }
            }
        }
    }

    fn distance_of(&mut self, term: &Term, here: Distance) -> Distance {
        let numbers = term.args().iter().filter(|arg| arg.ty() != Type::Array).cloned().collect();
        *self.distances.entry((term.function().cloned(), numbers)).or_insert(here)
    }

    pub fn add_products(&mut self, polynomial: &Polynomial) {
        polynomial.summands().keys().for_each(|monomial| self.product(monomial));
    }

    fn product(&mut self, monomial: &Monomial) {
        if monomial.factors().len() > 1 {
            push_new(&mut self.products, monomial.clone());
        }
    }

    pub fn equation(&mut self, left: &Term, right: &Term) {
        match left.ty() {
            Type::Int if *right.op() == Op::Ite => {
                branches(right).iter().for_each(|branch| self.branch(left, branch))
            }
            Type::Int => {
                push_new(self.aliases.entry(left.clone()).or_default(), right.clone());
                push_new(&mut self.zeros, difference(left, right));
            }
            Type::Array => {
                push_new(self.aliases.entry(left.clone()).or_default(), right.clone());
                push_new(self.aliases.entry(right.clone()).or_default(), left.clone());
                self.unite(left, right);
            }
            _ => {}
        }
    }

    fn branch(&mut self, left: &Term, branch: &Term) {
        if self.seen.insert((left.equals(branch), Polarity::True)) {
            self.equation(left, branch);
        }
    }

    fn unite(&mut self, first: &Term, second: &Term) {
        let (first, second) = (self.family(first), self.family(second));
        if first != second {
            self.families.insert(first, second);
        }
    }

    fn family(&self, array: &Term) -> Term {
        let mut head = array;
        while let Some(next) = self.families.get(head) {
            head = next;
        }
        head.clone()
    }

    /// The term, and each result of replacing a factor by a sum or product that it may equal.
    pub fn rewritings(&self, number: &Term) -> Vec<Term> {
        let is_arithmetic = |term: &Term| matches!(term.op(), Op::Add | Op::Mul);
        let mut rewritings = vec![number.clone()];
        for factor in number.subterms(is_arithmetic, |term| !is_arithmetic(term)) {
            for alias in self.aliases.get(&factor).into_iter().flatten() {
                // `with_multiples` already applies the law of division.
                if is_arithmetic(alias) && !alias.has(Has::Division) {
                    let mut replace = |term: &Term, _| (*term == factor).then(|| alias.clone());
                    rewritings.push(number.rewrite(&mut replace));
                }
            }
        }
        rewritings
    }

    /// The array, and the arrays that a chain of equations leads to.
    pub fn equal_terms(&self, array: &Term) -> Vec<Term> {
        let (mut found, mut next) = (vec![array.clone()], 0);
        while let Some(known) = found.get(next).cloned() {
            for alias in self.aliases.get(&known).into_iter().flatten() {
                push_new(&mut found, alias.clone());
            }
            next += 1;
        }
        found
    }
}

/// The branches of an `if` that its test does not rule out.
fn branches(conditional: &Term) -> &[Term] {
    let operands = conditional.args();
    match constant_truth(&operands[0]) {
        Some(true) => &operands[1..2],
        Some(false) => &operands[2..],
        None => &operands[1..],
    }
}

pub fn push_new<T: PartialEq>(list: &mut Vec<T>, item: T) {
    if !list.contains(&item) {
        list.push(item);
    }
}
