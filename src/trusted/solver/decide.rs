//! Reduces a condition to sets of formulas. The condition is valid if each set is unsatisfiable.

use super::known::Known;
use super::{Condition, Facts, Goal, Unsat, Valid, inclusion};
use crate::trusted::logic::{Name, Term, Trace};
use crate::trusted::regular::GaveUp;

/// Shows such sets to be unsatisfiable. It is not trusted: it must return evidence, or say why it
/// has none.
pub trait Search {
    type Failure;

    /// For each goal, the evidence that no state satisfies the facts, the assumptions and the
    /// goal's negation.
    fn show(&mut self, assumptions: &[Term], goals: &[Term]) -> Result<Vec<Unsat>, Self::Failure>;

    /// Values of the guards in some state where the formulas may hold.
    fn propose(&mut self, formulas: &[Term], guards: &[Term])
    -> Result<GuardValues, Self::Failure>;

    /// The evidence that no state satisfies the facts and the formulas. In such a state,
    /// `difference` would refute the inclusion.
    fn exclude(
        &mut self,
        formulas: &[Term],
        difference: Difference,
    ) -> Result<Unsat, Self::Failure>;

    /// How many steps one comparison of plain traces may take.
    fn steps(&self) -> usize;

    /// The failure to report when a comparison of traces is given up.
    fn gave_up(&self, why: GaveUp) -> Self::Failure;
}

pub enum GuardValues {
    Truths(Vec<bool>),
    None(Unsat),
}

/// Two plain traces, and a shortest word that only the left one allows.
pub struct Difference {
    pub left: Trace,
    pub right: Trace,
    pub word: Vec<Name>,
}

impl Condition {
    pub fn prove<S: Search>(&self, facts: &Facts, search: &mut S) -> Result<Valid, S::Failure> {
        match &self.goal {
            Goal::Formula(formula) if *formula == self.assumption || formula.is_true() => {}
            Goal::Inclusion(left, right) if left == right => {}
            Goal::Formula(formula) => {
                implication(facts, &self.assumption.conjuncts(), formula, search)?
            }
            Goal::Inclusion(left, right) => {
                inclusion::prove(facts, &self.assumption.conjuncts(), left, right, search)?
            }
        }
        Ok(Valid::new(facts, self))
    }
}

fn implication<S: Search>(
    facts: &Facts,
    assumptions: &[Term],
    goal: &Term,
    search: &mut S,
) -> Result<(), S::Failure> {
    let known = Known::new(assumptions);
    let open: Vec<Term> =
        goal.conjuncts().into_iter().filter(|conjunct| !known.implies(conjunct)).collect();
    let evidence = search.show(assumptions, &open)?;
    for (at, conjunct) in open.iter().enumerate() {
        evidence[at].must_be_for(
            &[&facts.formulas, assumptions, &[conjunct.not()]].concat(),
            &facts.defined,
        );
    }
    Ok(())
}
