//! Hands what a module declares to the kernel, in an `Environment`.

use super::{Claim, ClaimId, ClaimKind, Meaning, Module};
use crate::trusted::kernel::{Declarations, DeclaredClaim, Environment, Extreme, Proposition};
use std::rc::Rc;

impl Module {
    /// Makes the environment anew, from the claims and their attributes as they are now.
    pub fn declare(&mut self) {
        let procedures = self.symbols.iter().filter_map(|symbol| match &symbol.meaning {
            Some(Meaning::Procedure(procedure)) => {
                Some((procedure.name.clone(), procedure.clone()))
            }
            _ => None,
        });
        let measures = self.definitions.iter().enumerate().map(|(at, definition)| {
            (definition.function.name.clone(), (at, definition.measure.clone()))
        });
        self.environment = Environment::new(Declarations {
            functions: Rc::new(self.functions()),
            measures: measures.collect(),
            library_lemmas: self.library_lemmas.as_slice().into(),
            procedures: procedures.collect(),
            implementations: self.implementations.clone(),
            claims: self.claims.keys().map(|id| self.declared_claim(id)).collect(),
        });
    }

    fn declared_claim(&self, id: ClaimId) -> DeclaredClaim {
        let claim = &self.claims[id];
        let states = match &claim.kind {
            ClaimKind::Axiom(formula) => Proposition::Axiom(formula.clone()),
            ClaimKind::Lemma(formula, ..) => Proposition::Lemma(formula.clone()),
            ClaimKind::Theorem(proof) => {
                Proposition::Theorem(proof.goal.judgement.clone(), claim.extremes())
            }
            ClaimKind::Implementation(..) => Proposition::Implementation,
            ClaimKind::Rule(rule) => Proposition::Rule {
                premises: rule.premises.iter().map(|p| p.stated.judgement.clone()).collect(),
                conclusion: rule.proof.goal.judgement.clone(),
            },
            ClaimKind::Counterexample(_) => Proposition::Counterexample,
        };
        let cites = claim.using.iter().copied().chain(claim.cited()).chain(claim.applied());
        let has_hole = !self.holes_in(id).is_empty();
        DeclaredClaim { name: claim.name.clone(), states, cites: cites.collect(), has_hole }
    }
}

impl Claim {
    /// What `@weakest` and `@strongest` ask of a theorem.
    pub fn extremes(&self) -> Vec<Extreme> {
        let weakest = self.attributes.weakest.then_some(Extreme::Weakest);
        weakest.into_iter().chain(self.attributes.strongest.then_some(Extreme::Strongest)).collect()
    }
}
