//! A search for a state in which some formulas all hold, and the evidence that there is none.

use crate::trusted::logic::{Set, Term};
use std::rc::Rc;

/// Whatever is done to a query keeps this true: if some state has its `origin`, some state has its `hypotheses`.
#[derive(Clone)]
pub struct Query {
    origin: Rc<[Term]>,
    hypotheses: Vec<Term>,
}

/// Evidence that no state has all of some formulas.
pub struct Unsat {
    formulas: Rc<[Term]>,
}

impl Query {
    /// The formulas as they are, with every function uninterpreted.
    pub fn of(formulas: &[Term]) -> Query {
        Query::derived(formulas, formulas.to_vec())
    }

    pub(super) fn derived(origin: &[Term], hypotheses: Vec<Term>) -> Query {
        Query { origin: origin.into(), hypotheses }
    }

    /// The formula must hold in every state.
    pub(super) fn add_truth(&mut self, formula: Term) {
        self.hypotheses.push(formula);
    }

    pub(super) fn unsat(&self) -> Unsat {
        Unsat { formulas: self.origin.clone() }
    }

    pub fn hypotheses(&self) -> &[Term] {
        &self.hypotheses
    }

    pub fn retain(&mut self, wanted: impl FnMut(&Term) -> bool) {
        self.hypotheses.retain(wanted);
    }
}

impl Unsat {
    /// The one place where this evidence is taken.
    pub(super) fn must_be_for(&self, formulas: &[Term]) {
        if *self.formulas != *formulas {
            let given: Set<&Term> = formulas.iter().collect();
            assert!(
                self.formulas.iter().all(|formula| given.contains(formula)),
                "the evidence is for other formulas"
            );
        }
    }
}
