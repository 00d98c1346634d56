//! Proposals for a lemma or an axiom that the proof needs, and does not name.

use super::trial::{FixProposal, Tester};
use crate::explain::changes::Change;
use crate::explain::draft::{Draft, StepFailure};
use crate::language::resolve::{ClaimId, ClaimKind};
use crate::trusted::kernel::Status;
use crate::trusted::logic::{Functions, Name, Role, Term, Var, reached};

/// So many facts are tried alone, the latest first, before all are tried together.
const SINGLE_FACTS: usize = 3;

impl Tester<'_, '_> {
    /// The earlier lemmas and axioms that have a topic in common with the theorem.
    pub(super) fn unused_facts(&self, draft: Draft, failure: &StepFailure) -> Vec<FixProposal> {
        if failure.condition().is_none() || !matches!(draft.claim.kind, ClaimKind::Theorem(_)) {
            return Vec::new();
        }
        let (claims, mut terms) = (&draft.module.claims, draft.goal().terms());
        terms.extend(draft.goal().command.annotations().into_iter().map(|each| each.formula));
        let topics = topics_of(&terms, self.solver.functions());
        let may_help = |&id: &ClaimId| {
            let (ClaimKind::Axiom(formula) | ClaimKind::Lemma(formula, ..)) = &claims[id].kind
            else {
                return false;
            };
            let own = topics_of(std::slice::from_ref(formula), self.solver.functions());
            (own.is_empty() || own.iter().any(|topic| topics.contains(topic)))
                && self.outcomes[id].verdict.status() == Status::Proved
                && draft.module.is_own(id)
                && !draft.claim.using.contains(&id)
        };
        let facts: Vec<_> =
            claims.keys().take_while(|&id| id != self.claim).filter(may_help).collect();
        let propose = |chosen: &[ClaimId]| {
            let names: Vec<&str> = chosen.iter().map(|&id| &*claims[id].name).collect();
            let has_axiom = chosen.iter().any(|&id| !self.outcomes[id].verdict.axioms().is_empty());
            let caveat = if has_axiom { " (the result then rests on an axiom)" } else { "" };
            let message = format!("name `{}` after `using`{caveat}", names.join("`, `"));
            FixProposal::new(message, Change::Use(chosen.to_vec()))
        };
        let together = (facts.len() > 1).then_some(&facts[..]);
        facts.chunks(1).rev().take(SINGLE_FACTS).chain(together).map(propose).collect()
    }
}

/// The functions and constants that the terms lead to.
fn topics_of(terms: &[Term], functions: &Functions) -> Vec<Name> {
    let topic = |part: Term| match Var::of(&part) {
        Some(x) => (x.role() == Role::Constant).then(|| x.name().clone()),
        None => part.function().cloned(),
    };
    reached(terms, functions).into_iter().filter_map(topic).collect()
}
