//! A query asks Z3 for a state in which some formulas all hold. `Unsat` is the evidence that there
//! is none.

use super::AssumedDefinitions;
use crate::trusted::logic::{Set, Term};
use std::rc::Rc;

/// Every change to a query keeps this true: if some state satisfies `origin`, and functions are as
/// `defined`, then some state satisfies `hypotheses`.
#[derive(Clone)]
pub struct Query {
    origin: Rc<[Term]>,
    defined: AssumedDefinitions,
    hypotheses: Vec<Term>,
}

/// Evidence that no state satisfies all the formulas, if functions are as `defined`.
pub struct Unsat {
    formulas: Rc<[Term]>,
    defined: AssumedDefinitions,
}

impl Query {
    /// The formulas as they are, with every function uninterpreted.
    pub fn of(formulas: &[Term]) -> Query {
        Query::derived(formulas, &AssumedDefinitions::default(), formulas.to_vec())
    }

    pub(super) fn derived(
        origin: &[Term],
        defined: &AssumedDefinitions,
        hypotheses: Vec<Term>,
    ) -> Query {
        Query { origin: origin.into(), defined: defined.clone(), hypotheses }
    }

    /// The formula must follow from `defined`.
    pub(super) fn add_definition(&mut self, defined: &AssumedDefinitions, formula: Term) {
        assert!(self.defined.is_empty_or(defined), "a query has only one set of definitions");
        self.defined = defined.clone();
        self.hypotheses.push(formula);
    }

    pub(super) fn unsat(&self) -> Unsat {
        Unsat { formulas: self.origin.clone(), defined: self.defined.clone() }
    }

    pub fn hypotheses(&self) -> &[Term] {
        &self.hypotheses
    }

    pub fn retain(&mut self, wanted: impl FnMut(&Term) -> bool) {
        self.hypotheses.retain(wanted);
    }
}

impl Unsat {
    /// The one place where this evidence is accepted.
    pub(super) fn must_be_for(&self, formulas: &[Term], defined: &AssumedDefinitions) {
        assert!(self.defined.is_empty_or(defined), "the evidence is for other definitions");
        if *self.formulas != *formulas {
            let given: Set<&Term> = formulas.iter().collect();
            let is_given = |formula: &Term| given.contains(formula);
            assert!(self.formulas.iter().all(is_given), "the evidence is for other formulas");
        }
    }
}
