//! The side conditions that rules demand, and the evidence `Valid` that the kernel wants for each.

use super::AssumedDefinitions;
use crate::trusted::logic::{Term, Trace};

/// `assumption ⟹ goal`, in every state.
#[derive(Clone, PartialEq)]
pub struct Condition {
    pub assumption: Term,
    pub goal: Goal,
}

#[derive(Clone, PartialEq)]
pub enum Goal {
    Formula(Term),
    Inclusion(Trace, Trace),
}

/// The axioms, lemmas and definitions that a condition may use.
#[derive(Clone, Default)]
pub struct Facts {
    pub defined: AssumedDefinitions,
    pub formulas: Vec<Term>,
    /// Whether they are all proved without axioms, so that they rule out no state.
    pub are_valid: bool,
}

/// Evidence that a condition follows from some facts.
pub struct Valid {
    facts: Vec<Term>,
    defined: AssumedDefinitions,
    condition: Condition,
}

/// Looks for that evidence. It is not trusted: it must return evidence, or say why it has none.
pub trait Judge {
    type Objection: Objection;

    fn judge(&mut self, facts: &Facts, condition: &Condition) -> Result<Valid, Self::Objection>;
}

/// Why a condition is not shown to hold.
pub trait Objection {
    /// Whether it is known to be false, and not merely undecided.
    fn is_refutation(&self) -> bool;
}

impl Condition {
    pub fn implies(assumption: &Term, formula: &Term) -> Condition {
        Condition { assumption: assumption.clone(), goal: Goal::Formula(formula.clone()) }
    }

    pub fn includes(assumption: &Term, left: &Trace, right: &Trace) -> Condition {
        Condition {
            assumption: assumption.clone(),
            goal: Goal::Inclusion(left.clone(), right.clone()),
        }
    }

    /// The one place where a judge's evidence is taken.
    pub fn check<J: Judge>(&self, facts: &Facts, judge: &mut J) -> Result<(), J::Objection> {
        let valid = judge.judge(facts, self)?;
        assert!(valid.defined.is_empty_or(&facts.defined), "the evidence is for other definitions");
        assert!(
            valid.condition == *self && valid.facts == facts.formulas,
            "the evidence is for another condition"
        );
        Ok(())
    }
}

impl Valid {
    pub(super) fn new(facts: &Facts, condition: &Condition) -> Valid {
        Valid {
            facts: facts.formulas.clone(),
            defined: facts.defined.clone(),
            condition: condition.clone(),
        }
    }
}
