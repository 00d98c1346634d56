//! Theorems, and the one way to get one.

use super::rule::{Argument, Demand, Occurrence, Place, Purpose, Rule, RuleMismatch};
use super::{Basis, Status, Theory};
use crate::trusted::logic::{Assertion, Judgement, Term, Var, leads_to};
use crate::trusted::solver::{Condition, Judge, Objection};

#[derive(Clone)]
pub struct Theorem {
    judgement: Judgement,
    basis: Basis,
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

    /// A judgement without a proof: a hole, or worse.
    pub fn unproved(judgement: Judgement, status: Status) -> Theorem {
        let mut basis = Basis::default();
        basis.worsen(status.max(Status::Open));
        Theorem { judgement, basis }
    }

    /// Makes this theorem answer for more, such as a step that nothing cites.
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
            Err(misfit) => vec![Fault::RuleMismatch(misfit)],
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
        (Theorem { judgement: conclusion, basis }, faults)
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

    /// The theorem that a claim of `stated` is: rejected, unless this one says the same and uses only the rules that
    /// are allowed. So a verdict never rests on the code that finds proofs.
    pub fn states(&self, stated: &Judgement, is_allowed: &dyn Fn(Rule) -> bool) -> Theorem {
        let found = &self.judgement;
        let says_the_same = found.pre.matches(&stated.pre)
            && found.command.matches(&stated.command)
            && found.post.matches(&stated.post);
        let shows_enough = !stated.is_total()
            || found.shows_termination() && stated.command.partial_call().is_none();
        let keeps_to_the_rules =
            Rule::ALL.into_iter().all(|rule| is_allowed(rule) || !self.basis.uses(rule));
        let mut basis = self.basis.clone();
        basis.calls.extend(stated.command.calls().iter().cloned());
        if !(says_the_same && shows_enough && keeps_to_the_rules) {
            basis.worsen(Status::Rejected);
        }
        Theorem { judgement: stated.clone(), basis }
    }
}

/// Where a constant stands although the premises must hold for each of its values.
fn occurrence(
    constant: &Var,
    variant: &[Term],
    premises: &[&Theorem],
    conclusion: &Judgement,
    theory: &Theory,
) -> Option<Occurrence> {
    let assumed: Vec<Term> =
        premises.iter().flat_map(|premise| &premise.basis.assumed).cloned().collect();
    let stands_in = |terms: &[Term]| leads_to(terms, constant, theory.functions());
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
