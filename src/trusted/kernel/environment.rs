//! The environment holds a file's declarations, and alone says what a result rests on and what its
//! verdict is. Whoever finds proofs can only offer it theorems and facts, which it compares with
//! what was declared. A claim for which nothing is offered stays open.

use super::termination::{Endless, check_termination};
use super::{Basis, ClaimId, Declarations, Fact, Proposition, Status, Theorem, Theory};
use crate::text::Table;
use crate::trusted::logic::{Judgement, Map, Name, Term, Type};
use crate::trusted::solver::{AssumedDefinitions, Judge};
use std::collections::BTreeSet;
use std::rc::Rc;
use std::sync::atomic::{AtomicU32, Ordering};

#[derive(Clone)]
pub struct Environment {
    /// Tells this environment and its clones from all others.
    number: u32,
    declarations: Rc<Declarations>,
    /// The claim that implements each procedure.
    implemented_by: Rc<Map<Name, ClaimId>>,
    defined: AssumedDefinitions,
    /// For each claim that has been checked, what its own proof rests on.
    bases: Table<ClaimId, Option<Basis>>,
}

/// The last word on a claim.
#[derive(Clone)]
pub struct Verdict {
    status: Status,
    axioms: BTreeSet<Name>,
    rests_on: BTreeSet<ClaimId>,
}

impl Environment {
    pub fn new(declarations: Declarations) -> Environment {
        static COUNT: AtomicU32 = AtomicU32::new(0);
        let claims = declarations.claims.iter_enumerated();
        let procedures = claims.filter(|(_, c)| matches!(c.states, Proposition::Implementation));
        let mut environment = Environment {
            number: COUNT.fetch_add(1, Ordering::Relaxed),
            implemented_by: Rc::new(procedures.map(|(id, c)| (c.name.clone(), id)).collect()),
            defined: AssumedDefinitions::library(&declarations.library_lemmas),
            bases: declarations.claims.iter().map(|_| None).collect(),
            declarations: Rc::new(declarations),
        };
        for (id, claim) in environment.declarations.clone().claims.iter_enumerated() {
            if let Proposition::Axiom(formula) = &claim.states {
                let mut basis = environment.empty_basis();
                basis.axioms.extend((!claim.has_hole).then(|| (id, formula.clone())));
                basis.require(is_state_independent(formula));
                environment.replace_basis(id, basis);
            }
        }
        environment
    }

    pub fn declarations(&self) -> &Declarations {
        &self.declarations
    }

    /// What a solver may assume of functions.
    pub fn defined(&self) -> &AssumedDefinitions {
        &self.defined
    }

    /// Lets a solver assume a function's definition, if the function terminates. The error has one
    /// call for each measure that was tried, and none if the definition is ill-formed.
    pub fn define<J: Judge>(
        &mut self,
        name: &Name,
        judge: &mut J,
    ) -> Result<(), Vec<Endless<J::Objection>>> {
        let (function, measure) = self.declarations.definition(name).ok_or_else(Vec::new)?;
        check_termination(function, measure, self.theory().facts(), judge)?;
        self.defined = self.defined.and(function);
        Ok(())
    }

    /// The definitions so far, and no facts.
    pub fn theory(&self) -> Theory {
        Theory::new(&self.declarations.functions, &self.defined, self.empty_basis())
    }

    /// Takes the proof of a lemma.
    pub fn record_fact(&mut self, id: ClaimId, fact: &Fact) {
        let mut basis = fact.basis.clone();
        let states = &self.declarations.claims[id].states;
        basis.require(matches!(states, Proposition::Lemma(formula) if *formula == fact.formula));
        basis.require(is_state_independent(&fact.formula));
        self.replace_basis(id, basis);
    }

    /// Takes the proof of a theorem, an implementation or a rule.
    pub fn record_theorem(&mut self, id: ClaimId, theorem: &Theorem) {
        let (claim, mut basis) = (&self.declarations.claims[id], theorem.basis().clone());
        let implementations = &self.declarations.implementations;
        let goal = match &claim.states {
            Proposition::Theorem(judgement, extremes) => {
                basis.require(extremes.iter().all(|extreme| theorem.was_checked_as(*extreme)));
                judgement.clone()
            }
            Proposition::Implementation if let Some(body) = implementations.0.get(&claim.name) => {
                let declared = self.declarations.procedures.get(&claim.name);
                basis.require(declared.is_some_and(|found| Rc::ptr_eq(found, &body.procedure)));
                basis.require(body.is_well_formed() && implementations.violations(body).is_empty());
                implementations.goal(body)
            }
            Proposition::Rule { premises, conclusion } => {
                let is_premise = |assumed: &Judgement| premises.iter().any(|p| p.implies(assumed));
                basis.hypotheses.retain(|assumed| !is_premise(assumed));
                conclusion.clone()
            }
            _ => return self.worsen(id, Status::Rejected),
        };
        basis.require(theorem.judgement().implies(&goal));
        basis.require(!goal.is_total() || goal.command.partial_call().is_none());
        basis.require(self.declarations.declares_callees(&goal.command));
        // The proof may have the contract in place of a call, so the goal's calls are added.
        basis.calls.extend(goal.command.calls().iter().cloned());
        self.replace_basis(id, basis);
    }

    /// Takes the word of the interpreter that a run breaks a counterexample's judgement.
    /// Only `prove::counterexample` may call this.
    pub fn record_breaking_run(&mut self, id: ClaimId) {
        let mut basis = self.empty_basis();
        basis.require(matches!(self.declarations.claims[id].states, Proposition::Counterexample));
        self.replace_basis(id, basis);
    }

    /// Makes the claim's result worse, until another proof of it is recorded.
    pub fn worsen(&mut self, id: ClaimId, status: Status) {
        let mut basis = self.basis(id);
        basis.worsen(status);
        self.bases[id] = Some(basis);
    }

    fn replace_basis(&mut self, id: ClaimId, found: Basis) {
        let mut basis = self.empty_basis();
        basis.include(&found);
        basis.require(basis.hypotheses.is_empty());
        if self.declarations.claims[id].has_hole {
            basis.worsen(Status::Open);
        }
        self.bases[id] = Some(basis);
    }

    fn empty_basis(&self) -> Basis {
        Basis::new(Status::Proved, Some(self.number))
    }

    /// What the claim's own proof rests on, before its calls are followed.
    pub fn basis(&self, id: ClaimId) -> Basis {
        self.bases[id].clone().unwrap_or(Basis::new(Status::Open, None))
    }

    /// An axiom or a lemma, for `using`.
    pub fn fact(&self, id: ClaimId) -> Option<Fact> {
        let states = &self.declarations.claims[id].states;
        let (Proposition::Axiom(formula) | Proposition::Lemma(formula)) = states else {
            return None;
        };
        Some(Fact { formula: formula.clone(), basis: self.basis(id) })
    }

    /// A theorem, for a later proof to cite.
    pub fn theorem(&self, id: ClaimId) -> Option<Theorem> {
        let Proposition::Theorem(judgement, _) = &self.declarations.claims[id].states else {
            return None;
        };
        Some(Theorem::with_basis(judgement.clone(), self.basis(id)))
    }

    /// Adds to the claim's basis those of all implementations that its calls lead to. These may
    /// call each other, and each may assume all contracts: `Implementations::goal` makes sure that
    /// the total ones stop.
    pub fn verdict(&self, id: ClaimId) -> Verdict {
        let mut basis = self.basis(id);
        let mut rests_on = BTreeSet::from_iter(self.declarations.claims[id].cites.iter().copied());
        rests_on.extend(basis.calls.iter().filter_map(|name| self.implemented_by.get(name)));
        let mut pending = Vec::from_iter(basis.calls.iter().cloned());
        while let Some(name) = pending.pop() {
            match self.implemented_by.get(&name) {
                Some(&implementation) => {
                    let further = self.basis(implementation);
                    pending.extend(further.calls.difference(&basis.calls).cloned());
                    basis.include(&further);
                }
                None if self.declarations.is_only_a_contract(&name) => {}
                None => basis.worsen(Status::Open),
            }
        }
        let axioms = basis.axioms.keys().map(|&axiom| self.declarations.claims[axiom].name.clone());
        Verdict { status: basis.status(), axioms: axioms.collect(), rests_on }
    }
}

/// A fact is assumed before and after every statement, so it must not depend on the state.
fn is_state_independent(formula: &Term) -> bool {
    formula.is_closed(Type::Bool) && formula.is_constant()
}

impl Default for Environment {
    fn default() -> Environment {
        Environment::new(Declarations::default())
    }
}

impl Verdict {
    pub fn status(&self) -> Status {
        self.status
    }

    pub fn axioms(&self) -> &BTreeSet<Name> {
        &self.axioms
    }

    /// The claims that its own proof names, and the implementations of the procedures that it
    /// calls.
    pub fn rests_on(&self) -> &BTreeSet<ClaimId> {
        &self.rests_on
    }
}

/// That of a claim which has not been checked.
impl Default for Verdict {
    fn default() -> Verdict {
        Verdict { status: Status::Open, axioms: BTreeSet::new(), rests_on: BTreeSet::new() }
    }
}
