//! Theorems. `Theorem::by` makes one from a step, by discharging the demands of the step's rule.

use super::rule::{Argument, Demand, Occurrence, Place, Purpose, Rule, RuleMismatch};
use super::{Basis, Extreme, Inexact, Status, Theory};
use crate::trusted::logic::{Assertion, Judgement, Term, Var, reached};
use crate::trusted::solver::{Condition, Judge, Objection};
use std::rc::Rc;

/// A judgement, and what it rests on. It is proved only if its basis says so.
#[derive(Clone)]
pub struct Theorem {
    judgement: Judgement,
    basis: Basis,
    /// For each `Extreme`, whether it has been checked, so that the basis accounts for it.
    checked_as: [bool; 2],
}

/// Why a step is not an instance of its rule.
pub enum Fault<O> {
    RuleMismatch(RuleMismatch),
    /// With the assertion that the rule expects there.
    Mismatch(Place, Assertion),
    Unmet(Purpose, Condition, O),
}

impl<O: Objection> Fault<O> {
    pub fn status(&self) -> Status {
        match self {
            Fault::Unmet(_, _, objection) => Status::after(objection),
            Fault::RuleMismatch(_) | Fault::Mismatch(..) => Status::Rejected,
        }
    }
}

impl Theorem {
    pub fn judgement(&self) -> &Judgement {
        &self.judgement
    }

    pub fn basis(&self) -> &Basis {
        &self.basis
    }

    pub(super) fn with_basis(judgement: Judgement, basis: Basis) -> Theorem {
        Theorem { judgement, basis, checked_as: [false; 2] }
    }

    /// A judgement without a proof: a hole, or worse.
    pub fn unproved(judgement: Judgement, status: Status) -> Theorem {
        Theorem::with_basis(judgement, Basis::new(status.max(Status::Open), None))
    }

    /// A hypothesis. Only a `rule` that has it as a premise can be proved from it.
    pub fn assume(judgement: Judgement) -> Theorem {
        let mut basis = Basis::new(Status::Proved, None);
        basis.require(judgement.is_well_formed());
        basis.hypotheses.push(Rc::new(judgement.clone()));
        Theorem::with_basis(judgement, basis)
    }

    /// Makes this theorem rest on more, such as a step that nothing cites.
    pub fn also(mut self, other: &Basis) -> Theorem {
        self.basis.include(other);
        self
    }

    /// Checks one step.
    pub fn by<J: Judge>(
        rule: Rule,
        argument: Option<&Argument>,
        premises: &[&Theorem],
        conclusion: Judgement,
        theory: &Theory,
        judge: &mut J,
    ) -> (Theorem, Vec<Fault<J::Objection>>) {
        let judgements: Vec<&Judgement> =
            premises.iter().map(|premise| &premise.judgement).collect();
        let faults = match rule.demands(argument, &judgements, &conclusion) {
            Ok(demands) => Theorem::unmet(demands, premises, &conclusion, theory, judge),
            Err(mismatch) => vec![Fault::RuleMismatch(mismatch)],
        };
        let mut basis = theory.basis().clone();
        basis.record(rule);
        basis.calls.extend(conclusion.command.calls().iter().cloned());
        for premise in premises {
            basis.include(&premise.basis);
        }
        for fault in &faults {
            basis.worsen(fault.status());
        }
        (Theorem::with_basis(conclusion, basis), faults)
    }

    /// One fault for each demand that the step does not meet.
    pub fn unmet<J: Judge>(
        demands: Vec<Demand>,
        premises: &[&Theorem],
        conclusion: &Judgement,
        theory: &Theory,
        judge: &mut J,
    ) -> Vec<Fault<J::Objection>> {
        let judgements: Vec<&Judgement> =
            premises.iter().map(|premise| &premise.judgement).collect();
        let mut faults = Vec::new();
        for demand in demands {
            match demand {
                Demand::Match(place, expected) => {
                    if !place.of(&judgements, conclusion).matches(&expected) {
                        faults.push(Fault::Mismatch(place, expected));
                    }
                }
                Demand::Holds(purpose, condition) => {
                    if let Err(objection) = condition.check(theory.facts(), judge) {
                        faults.push(Fault::Unmet(purpose, condition, objection));
                    }
                }
                Demand::Arbitrary { constant, variant } => {
                    if let Some(occurrence) =
                        occurrence(&constant, &variant, premises, conclusion, theory)
                    {
                        faults.push(Fault::RuleMismatch(RuleMismatch::ConstantOccurs {
                            constant,
                            occurrence,
                        }));
                    }
                }
            }
        }
        faults
    }

    /// Checks that the precondition is the weakest, or the postcondition the strongest.
    pub fn check_as<J: Judge>(
        &mut self,
        extreme: Extreme,
        theory: &Theory,
        judge: &mut J,
    ) -> Result<(), Box<Inexact<J::Objection>>> {
        let checked = extreme.check(&self.judgement, theory, judge);
        self.basis.include(theory.basis());
        self.basis
            .worsen(checked.as_ref().err().map_or(Status::Proved, |inexact| inexact.status()));
        self.checked_as[extreme as usize] = true;
        checked
    }

    pub(super) fn was_checked_as(&self, extreme: Extreme) -> bool {
        self.checked_as[extreme as usize]
    }
}

/// Where the constant occurs, if it does. The premises must hold for each of its values.
fn occurrence(
    constant: &Var,
    variant: &[Term],
    premises: &[&Theorem],
    conclusion: &Judgement,
    theory: &Theory,
) -> Option<Occurrence> {
    let assumed: Vec<Term> =
        premises.iter().flat_map(|premise| premise.basis.axioms.values()).cloned().collect();
    let stands_in = |terms: &[Term]| reached(terms, theory.functions()).contains(constant);
    if stands_in(variant) {
        Some(Occurrence::Variant)
    } else if stands_in(&conclusion.terms()) {
        Some(Occurrence::Conclusion)
    } else if stands_in(&assumed) {
        Some(Occurrence::Axiom)
    } else {
        None
    }
}
