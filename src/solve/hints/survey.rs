//! What stands in the formulas so far, outside their quantifiers.

use super::algebra::{difference, evident, slack};
use crate::trusted::logic::{Has, Map, Name, Op, Set, Term, Type};
use crate::trusted::solver::hint::{Monomial, Polynomial, PolynomialExpander};
use std::cell::{Cell, RefCell};

const MOST_TRIES: usize = 40_000;

/// How many guesses away from the condition a term is. Those nearest are tried first.
pub type Distance = u32;

/// Whether the formulas say that a part of them is true, or false, or might use either.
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
pub struct Occurrence {
    pub term: Term,
    pub polarity: Polarity,
    pub distance: Distance,
}

#[derive(Default)]
pub struct Survey {
    expander: RefCell<PolynomialExpander>,
    /// How many matches and guesses have been tried.
    tries: Cell<usize>,
    seen: Set<(Term, Polarity)>,
    /// By function, or None for a cell, and the arguments that are no arrays: another array is no new guess.
    distances: Map<(Option<Name>, Vec<Term>), Distance>,
    /// Quantifiers that say something of all values: a true `forall`, or a false `exists`.
    pub general: Vec<Occurrence>,
    /// Quantifiers that say that there is a value.
    pub particular: Vec<Occurrence>,
    pub calls: Vec<Occurrence>,
    /// Each cell that is read or written, as `a[i]`.
    pub cells: Vec<Occurrence>,
    pub variables: Vec<Occurrence>,
    pub divisions: Vec<Occurrence>,
    /// The monomials with several factors.
    pub products: Vec<Monomial>,
    /// What may be said to be 0, and at least 0.
    pub zeros: Vec<Polynomial>,
    pub naturals: Vec<Polynomial>,
    /// For each term, those that it may be said to equal.
    aliases: Map<Term, Vec<Term>>,
    /// Leads from an array to one that stands for all that are updates or aliases of each other.
    families: Map<Term, Term>,
}

impl Survey {
    pub fn add(&mut self, formula: &Term, polarity: Polarity, distance: Distance) {
        let expanded = self.expand(formula);
        self.visit(&expanded, polarity, distance);
    }

    /// From now on it makes no difference what a formula says of this call.
    pub fn pass_over(&mut self, call: &Term) {
        let call = self.expand(call);
        self.seen.extend(
            [Polarity::True, Polarity::False, Polarity::Either]
                .map(|polarity| (call.clone(), polarity)),
        );
    }

    pub fn expand(&self, term: &Term) -> Term {
        self.expander.borrow_mut().expand(term)
    }

    /// Counts some tries, and says whether they may be made.
    pub fn spend(&self, tries: usize) -> bool {
        self.tries.set(self.tries.get() + tries);
        self.tries.get() <= MOST_TRIES
    }

    /// Grows whenever there is more to match within the limit.
    pub fn near(&self, limit: Distance) -> usize {
        let terms = self.calls.iter().chain(&self.cells).chain(&self.variables);
        terms.filter(|found| found.distance <= limit).count() + self.families.len()
    }

    /// Whether two expanded terms are the same, or are arrays of one family.
    pub fn are_alike(&self, first: &Term, second: &Term) -> bool {
        first == second || first.ty() == Type::Array && self.family(first) == self.family(second)
    }

    fn visit(&mut self, term: &Term, polarity: Polarity, distance: Distance) {
        if !self.seen.insert((term.clone(), polarity))
            || term.ty() == Type::Bool && evident(term).is_some()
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
            (Op::And | Op::Or, operands) => {
                operands.iter().for_each(|a| self.visit(a, polarity, distance))
            }
            (Op::Ite, [test, ..]) => {
                self.visit(test, Polarity::Either, distance);
                for branch in branches(term) {
                    self.equation(term, branch);
                    self.visit(branch, polarity, distance);
                }
            }
            (Op::Add, operands) => operands.iter().for_each(|a| self.visit(a, polarity, distance)),
            (Op::Mul, _) => {
                for monomial in Polynomial::of(term).summands().keys() {
                    self.product(monomial);
                    monomial
                        .factors()
                        .iter()
                        .for_each(|factor| self.visit(factor, polarity, distance));
                }
            }
            (_, operands) => {
                operands.iter().for_each(|a| self.visit(a, Polarity::Either, distance));
                self.atom(Occurrence { term: term.clone(), polarity, distance });
            }
        }
    }

    fn quantifier(&mut self, term: &Term, polarity: Polarity, distance: Distance) {
        let general =
            if matches!(term.op(), Op::Forall(..)) { Polarity::True } else { Polarity::False };
        // What its body says of terms without its variable is as near as the quantifier is.
        for inner in term.args()[0].subterms(|inner| inner.loose() > 0, |inner| inner.loose() == 0)
        {
            if inner.ty() != Type::Bool {
                self.add(&inner, Polarity::Either, distance);
            }
        }
        let is_new = |list: &[Occurrence]| list.iter().all(|known| known.term != *term);
        if polarity != general.flipped() && is_new(&self.general) {
            self.general.push(Occurrence { term: term.clone(), polarity: general, distance });
        }
        if polarity != general && is_new(&self.particular) {
            self.particular.push(Occurrence {
                term: term.clone(),
                polarity: general.flipped(),
                distance,
            });
        }
    }

    fn atom(&mut self, found: Occurrence) {
        let Occurrence { term, polarity, distance } = found.clone();
        match (term.op(), term.args()) {
            (Op::Var(_), _) if term.ty() == Type::Int => self.variables.push(found),
            (Op::Apply(..), _) => {
                let distance = self.distance_of(&term, distance);
                self.calls.push(Occurrence { distance, ..found });
            }
            (Op::Select, _) => {
                let distance = self.distance_of(&term, distance);
                self.cells.push(Occurrence { distance, ..found });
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
                    push_new(&mut self.naturals, Polynomial::number(-1).minus(&slack));
                }
                if polarity != Polarity::False {
                    push_new(&mut self.naturals, slack);
                }
            }
        }
    }

    fn distance_of(&mut self, term: &Term, here: Distance) -> Distance {
        let numbers = term.args().iter().filter(|arg| arg.ty() != Type::Array).cloned().collect();
        *self.distances.entry((term.function().cloned(), numbers)).or_insert(here)
    }

    pub fn product(&mut self, monomial: &Monomial) {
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
        loop {
            match self.families.get(head) {
                Some(next) => head = next,
                None => return head.clone(),
            }
        }
    }

    /// The number, and what it becomes when one of its factors is replaced by a longer term that it may equal.
    pub fn forms(&self, number: &Term) -> Vec<Term> {
        let is_arithmetic = |term: &Term| matches!(term.op(), Op::Add | Op::Mul);
        let mut forms = vec![number.clone()];
        for factor in number.subterms(is_arithmetic, |term| !is_arithmetic(term)) {
            for alias in
                self.aliases.get(&factor).into_iter().flatten().filter(|alias| is_arithmetic(alias))
            {
                // The law of division is such an equation too, and has been used.
                if !alias.has(Has::Division) {
                    forms.push(
                        number.rewrite(&mut |term, _| (*term == factor).then(|| alias.clone())),
                    );
                }
            }
        }
        forms
    }

    /// The array, and those that a chain of equations leads to.
    pub fn spellings(&self, array: &Term) -> Vec<Term> {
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
    match evident(&operands[0]) {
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
