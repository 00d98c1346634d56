//! What a theorem or a fact rests on. Each step adds to the bases of its premises.

use super::{ClaimId, Rule};
use crate::trusted::logic::{Judgement, Name, Term};
use crate::trusted::solver::Objection;

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

/// How a result fares, from best to worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Status {
    Proved,
    /// It has a hole.
    Open,
    /// A condition was not decided.
    Unknown,
    Rejected,
}

#[derive(Clone)]
pub struct Basis {
    status: Status,
    /// The number of the `Environment` whose functions and facts were used, if any were.
    environment: Option<u32>,
    pub(super) axioms: BTreeMap<ClaimId, Term>,
    /// The premises of the rule that is being derived.
    pub(super) hypotheses: Vec<Rc<Judgement>>,
    /// The procedures whose contracts were used. A verdict adds what their implementations rest on.
    pub(super) calls: BTreeSet<Name>,
    /// One bit for each rule that was used.
    rules: u32,
}

impl Status {
    pub(super) fn after(objection: &impl Objection) -> Status {
        if objection.is_refutation() { Status::Rejected } else { Status::Unknown }
    }
}

impl Basis {
    /// Rests on nothing yet.
    pub(super) fn new(status: Status, environment: Option<u32>) -> Basis {
        let (axioms, hypotheses, calls) = Default::default();
        Basis { status, environment, axioms, hypotheses, calls, rules: 0 }
    }

    pub fn status(&self) -> Status {
        self.status
    }

    pub fn uses(&self, rule: Rule) -> bool {
        self.rules & (1 << rule as u32) != 0
    }

    pub(super) fn record(&mut self, rule: Rule) {
        self.rules |= 1 << rule as u32;
    }

    /// Nothing makes a basis better.
    pub(super) fn worsen(&mut self, status: Status) {
        self.status = self.status.max(status);
    }

    pub(super) fn require(&mut self, condition: bool) {
        if !condition {
            self.worsen(Status::Rejected);
        }
    }

    pub(super) fn include(&mut self, other: &Basis) {
        self.worsen(other.status);
        // In another environment, the same names may mean something else.
        self.environment = self.environment.or(other.environment);
        self.require(other.environment.is_none_or(|number| Some(number) == self.environment));
        self.axioms.extend(other.axioms.clone());
        for hypothesis in &other.hypotheses {
            if !self.hypotheses.iter().any(|known| Rc::ptr_eq(known, hypothesis)) {
                self.hypotheses.push(hypothesis.clone());
            }
        }
        self.calls.extend(other.calls.iter().cloned());
        self.rules |= other.rules;
    }
}
