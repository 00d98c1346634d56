//! A lemma or an axiom that the proof needs, and does not name.

use super::draft::{Draft, Failure};
use super::trial::{Proposal, Tester};
use crate::language::resolve::{ClaimId, ClaimKind};
use crate::semantics::reached;
use crate::text::Edit;
use crate::trusted::kernel::Status;
use crate::trusted::logic::{Functions, Name, Role, Term, Var};

impl Tester<'_, '_> {
    /// Names after `using` the earlier lemmas and axioms that speak of what the condition does.
    pub(super) fn unused_facts(&self, draft: Draft, failure: &Failure) -> Vec<Proposal> {
        if failure.condition().is_none() || !matches!(draft.claim.kind, ClaimKind::Theorem(_)) {
            return Vec::new();
        }
        let mut terms = draft.proof.goal.judgement.terms();
        terms.extend(
            draft
                .proof
                .goal
                .judgement
                .command
                .annotations()
                .into_iter()
                .map(|assertion| assertion.formula),
        );
        let topics = topics_of(&terms, self.solver.functions());
        let mut facts = Vec::new();
        for (id, claim) in
            draft.module.claims.iter_enumerated().take_while(|(id, _)| *id != self.claim)
        {
            let (ClaimKind::Axiom(formula) | ClaimKind::Lemma(formula, ..)) = &claim.kind else {
                continue;
            };
            let is_usable =
                self.outcomes[id].verdict.status() == Status::Proved && draft.module.is_own(id);
            let own = topics_of(std::slice::from_ref(formula), self.solver.functions());
            let is_relevant = own.is_empty() || own.iter().any(|topic| topics.contains(topic));
            if is_usable && is_relevant && !draft.claim.using.contains(&id) {
                facts.push(id);
            }
        }
        let mut choices: Vec<&[_]> = facts.chunks(1).rev().take(3).collect();
        choices.extend((facts.len() > 1).then_some(&facts[..]));
        let propose = |chosen: &[ClaimId]| {
            let names: Vec<&str> =
                chosen.iter().map(|&id| &*draft.module.claims[id].name).collect();
            let has_axiom = chosen.iter().any(|&id| !self.outcomes[id].verdict.axioms().is_empty());
            let caveat = if has_axiom { " (the result then rests on an axiom)" } else { "" };
            let message = format!("name `{}` after `using`{caveat}", names.join("`, `"));
            let after_name = draft.claim.span.end();
            let edit = match draft.source.text()[after_name..]
                .find("using")
                .filter(|_| !draft.claim.using.is_empty())
            {
                Some(at) => {
                    Edit::insert(after_name + at + "using".len(), format!(" {},", names.join(", ")))
                }
                None => Edit::insert(after_name, format!(" using {}", names.join(", "))),
            };
            Proposal::new(message, [edit])
        };
        choices.into_iter().map(propose).collect()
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
