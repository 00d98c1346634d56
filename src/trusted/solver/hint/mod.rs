//! Hints: formulas that are added to a query to help Z3, such as an instance of a quantifier. Each
//! kind is true whatever terms it is given, so `solve::hints`, which chooses them, needs no trust.

mod linear;
mod polynomial;

pub use polynomial::{Monomial, Polynomial, PolynomialExpander};

use super::{AssumedDefinitions, Definitions, Query};
use crate::trusted::logic::{Functions, Name, Op, Substitution, Term};
use linear::Lineariser;
use std::rc::Rc;

pub enum Hint {
    /// `(forall x. F) ==> F[x := t]`, or `F[x := t] ==> exists x. F`; with several values for
    /// several quantifiers.
    Instance { quantifier: Term, values: Vec<Term> },
    /// `(exists x. F) ==> F[x := w]`, or `F[x := w] ==> forall x. F`, which is true for some value
    /// of the new `w`.
    Witness { quantifier: Term },
    /// The library's lemma with this number, for these values of its variables.
    Lemma { number: usize, values: Vec<Term> },
    /// `t = u`, where `u` is `t` with the body of the function for each outermost call of it.
    Unfolding { term: Term, function: Name },
    /// `x = t ==> F = F[x := t]`, for any number of variables.
    Replacement { formula: Term, substitution: Substitution },
    /// `a = 0 ==> a * b = 0`.
    ZeroProduct(Term, Term),
    /// The sign of `a * b`, from those of `a` and `b`.
    Signs(Term, Term),
    /// `d != 0 ==> a = d * (a / d) + a % d && 0 <= a % d < |d|`.
    Division(Term, Term),
}

/// A hint as a formula.
pub struct HintFormula {
    pub formula: Term,
    /// An instance, a function's body, or else the whole formula.
    pub new_part: Term,
}

/// Formulas and their hints. Satisfiable formulas stay satisfiable with the hints.
pub struct HintedFormulas {
    functions: Rc<Functions>,
    library: Rc<[Term]>,
    defined: AssumedDefinitions,
    formulas: Vec<Term>,
    hints: Vec<Term>,
    lineariser: Lineariser,
    /// The linear form of the formulas, and of the hints that each `linear_query` has added.
    batches: Vec<Term>,
    hints_in_batches: usize,
}

impl HintedFormulas {
    pub fn new(formulas: &[Term], definitions: &Definitions) -> HintedFormulas {
        let mut lineariser = Lineariser::default();
        HintedFormulas {
            functions: definitions.functions().clone(),
            library: definitions.library().clone(),
            defined: definitions.defined().clone(),
            formulas: formulas.to_vec(),
            hints: Vec::new(),
            batches: vec![lineariser.formula(&Term::all(formulas.iter().cloned()))],
            lineariser,
            hints_in_batches: 0,
        }
    }

    pub fn count(&self) -> usize {
        self.hints.len()
    }

    /// Adds the hint and returns its new part. None if the hint is ill formed.
    pub fn add(&mut self, hint: Hint) -> Option<Term> {
        let HintFormula { formula, new_part } = hint.written_out(&self.functions, &self.library)?;
        self.hints.push(formula);
        Some(new_part)
    }

    /// A query without quantifiers and products.
    pub fn linear_query(&mut self) -> Query {
        let batch = Term::all(self.hints[self.hints_in_batches..].iter().cloned());
        self.batches.push(self.lineariser.formula(&batch));
        self.hints_in_batches = self.hints.len();
        Query::derived(&self.formulas, &self.defined, self.batches.clone())
    }
}

impl Hint {
    /// None if the hint is ill formed, as with a value of the wrong type.
    pub fn written_out(&self, functions: &Functions, library: &[Term]) -> Option<HintFormula> {
        let whole = |formula: Term| HintFormula { new_part: formula.clone(), formula };
        let written = match self {
            Hint::Instance { quantifier, values } => {
                let new_part = instance(quantifier, values)?;
                let formula = if is_universal(quantifier) {
                    implies(quantifier, &new_part)
                } else {
                    implies(&new_part, quantifier)
                };
                HintFormula { formula, new_part }
            }
            Hint::Witness { quantifier } => {
                let (_, new_part) = quantifier.open()?;
                let formula = if is_universal(quantifier) {
                    implies(&new_part, quantifier)
                } else {
                    implies(quantifier, &new_part)
                };
                HintFormula { formula, new_part }
            }
            Hint::Lemma { number, values } => {
                let lemma = library.get(*number).filter(|lemma| is_universal(lemma))?;
                whole(instance(lemma, values)?)
            }
            Hint::Unfolding { term, function } => {
                let definition = functions.get(function)?;
                let new_part = term.rewrite(&mut |call, _| {
                    (call.function() == Some(function)).then(|| definition.applied_to(call.args()))
                });
                HintFormula { formula: term.equals(&new_part), new_part }
            }
            Hint::Replacement { formula, substitution } => {
                let pairs = substitution.0.iter();
                let equations = Term::all(pairs.map(|(variable, value)| variable.equals(value)));
                let new_part = formula.substitute(substitution);
                HintFormula { formula: implies(&equations, &formula.equals(&new_part)), new_part }
            }
            Hint::ZeroProduct(a, b) => {
                whole(implies(&is_zero(a), &is_zero(&Term::binary(Op::Mul, a, b))))
            }
            Hint::Signs(a, b) => whole(signs(a, b)),
            Hint::Division(a, d) => whole(division(a, d)),
        };
        // A bound variable means nothing outside its quantifier.
        (written.formula.loose() == 0).then_some(written)
    }
}

fn is_universal(formula: &Term) -> bool {
    matches!(formula.op(), Op::Forall(..))
}

fn implies(premise: &Term, conclusion: &Term) -> Term {
    Term::binary(Op::Implies, premise, conclusion)
}

fn is_zero(term: &Term) -> Term {
    term.equals(&Term::int(0))
}

/// Instantiates one quantifier for each value. They must be all `forall` or all `exists`.
fn instance(quantifier: &Term, values: &[Term]) -> Option<Term> {
    let mut body = quantifier.clone();
    for value in values {
        let ty = match (body.op(), is_universal(quantifier)) {
            (Op::Forall(_, ty), true) | (Op::Exists(_, ty), false) => *ty,
            _ => return None,
        };
        if value.ty() != ty || value.loose() > 0 {
            return None;
        }
        body = body.args()[0].rewrite(&mut |term, depth| match term.op() {
            _ if term.loose() <= depth => Some(term.clone()),
            Op::Bound(..) => Some(value.clone()),
            _ => None,
        });
    }
    Some(body)
}

fn signs(a: &Term, b: &Term) -> Term {
    let product = Term::binary(Op::Mul, a, b);
    let plus = |term: &Term| Term::binary(Op::Ge, term, &Term::int(0));
    let minus = |term: &Term| Term::binary(Op::Le, term, &Term::int(0));
    Term::all([
        implies(&plus(a).and(&plus(b)), &plus(&product)),
        implies(&minus(a).and(&minus(b)), &plus(&product)),
        implies(&plus(a).and(&minus(b)), &minus(&product)),
        implies(&minus(a).and(&plus(b)), &minus(&product)),
    ])
}

fn division(a: &Term, d: &Term) -> Term {
    let (quotient, remainder) = (Term::binary(Op::Div, a, d), Term::binary(Op::Mod, a, d));
    let recombined = Term::binary(Op::Add, &Term::binary(Op::Mul, d, &quotient), &remainder);
    let is_below = |limit: &Term| Term::binary(Op::Lt, &remainder, limit);
    let is_small = is_below(d).or(&is_below(&Term::new(Op::Neg, [d.clone()])));
    let is_natural = Term::binary(Op::Ge, &remainder, &Term::int(0));
    implies(&is_zero(d).not(), &Term::all([a.equals(&recombined), is_natural, is_small]))
}
