//! Fixes to proofs. The other files here make *proposals*, which are cheap guesses. A proposal
//! becomes a fix only after a *trial*: the claim is checked again, with the changes made.

mod candidates;
mod facts;
mod invariant;
mod outline;
mod repeated_invariant;
mod statement;
mod steps;
mod trial;
mod variant;
mod variations;

pub use trial::Tester;

use super::draft::{Draft, FailureId, FailureKey, StepFailure};
use crate::language::resolve::Symbol;
use crate::solve::runs::Runs;
use crate::text::{Edit, Fix};
use crate::trusted::kernel::Fault;
use trial::{FixProposal, Restating, Trial};

/// How many proposals may follow each other, as when a new postcondition needs a new precondition.
const CHAIN: usize = 4;
/// How many may follow a new invariant.
const LONG_CHAIN: usize = 10;

/// A fix, and the failures that are gone with it.
pub struct Repair {
    pub fix: Fix,
    /// The failure that the fix was made for.
    pub cause: FailureId,
    pub removed: Vec<FailureId>,
    /// The removed failures that are the same mistake again, and not just its consequences.
    pub repeats: Vec<FailureId>,
}

/// A proposal that has passed its trial.
struct Success {
    message: String,
    trial: Trial,
}

/// The difference of two multisets.
fn without(mut all: Vec<FailureKey>, others: &[FailureKey]) -> Vec<FailureKey> {
    for other in others {
        if let Some(at) = all.iter().position(|key| key == other) {
            all.remove(at);
        }
    }
    all
}

fn all_but(all: Vec<FailureKey>, failure: &StepFailure) -> Vec<FailureKey> {
    without(all, std::slice::from_ref(&failure.key))
}

/// Whether the two look like one habit: the same rule, misapplied in the same way.
fn are_alike(a: &StepFailure, b: &StepFailure) -> bool {
    match (a.fault, b.fault) {
        (Some(Fault::Mismatch(..)), Some(Fault::Mismatch(..))) => {
            a.step.method() == b.step.method()
        }
        (a, b) => a.is_none() && b.is_none(),
    }
}

fn find<'a>(draft: Draft<'a>, wanted: &FailureKey) -> Option<StepFailure<'a>> {
    draft.failures().into_iter().find(|failure| failure.key == *wanted)
}

impl Tester<'_, '_> {
    /// A fix that removes the failure, brings no new one, and leaves the theorem as it is.
    pub fn repair(&mut self, draft: Draft, failure: &StepFailure, runs: &Runs) -> Option<Repair> {
        let others = all_but(draft.failure_keys(), failure);
        let (cause, mut success) = if failure.checkpoint().is_some() {
            (failure.id, self.repair_under_auto(draft, failure, runs)?)
        } else if let Some(found) = self.repair_neighbour(draft, failure, &others) {
            found
        } else {
            (failure.id, self.repair_by_hand(draft, failure, &others, runs)?)
        };
        let mut repeats = Vec::new();
        for other in draft.failures() {
            if other.id == failure.id || !are_alike(failure, &other) {
                continue;
            }
            let so_far = success.trial.draft();
            if let Some(again) = find(so_far, &other.key) {
                let others = all_but(so_far.failure_keys(), &again);
                let Some(further) = self.remove(so_far, &again, &others, CHAIN) else { continue };
                success.trial = further.trial;
                repeats.push(other.id);
            } else if other.id.step == failure.id.step && other.outline_check().is_none() {
                repeats.push(other.id);
            }
        }
        Some(Repair { repeats, ..success.into_repair(draft, cause) })
    }

    /// A change to the theorem itself with which the proof goes through.
    pub fn restate(&mut self, draft: Draft, failure: &StepFailure, runs: &Runs) -> Option<Repair> {
        let proposals = statement::proposals(draft, failure, runs);
        let success = self.first_to_prove(draft, proposals, Restating::Allowed)?;
        let mut repair = success.into_repair(draft, failure.id);
        repair.fix.message += " (this changes what the theorem says)";
        Some(repair)
    }

    /// One wrong assertion fails against both of its neighbours, and the other failure may be the
    /// one that leads to the fix.
    fn repair_neighbour(
        &mut self,
        draft: Draft,
        failure: &StepFailure,
        others: &[FailureKey],
    ) -> Option<(FailureId, Success)> {
        let compared = draft.compared(failure);
        let mut neighbours = draft.failures();
        neighbours.retain(|n| n.id.step != failure.id.step && compared.contains(&draft.blamed(n)));
        neighbours.iter().find_map(|other| {
            Some((other.id, self.remove(draft, other, &all_but(others.to_vec(), other), 1)?))
        })
    }

    /// For a derivation or an outline.
    fn repair_by_hand(
        &mut self,
        draft: Draft,
        failure: &StepFailure,
        others: &[FailureKey],
        runs: &Runs,
    ) -> Option<Success> {
        for FixProposal { message, changes } in repeated_invariant::proposals(draft, failure, runs)
        {
            let trial = self.try_out(draft, &changes, Restating::Forbidden);
            if let Some(trial) = trial.and_then(|trial| self.follow_up(trial, others, LONG_CHAIN)) {
                return Some(Success { message, trial });
            }
        }
        self.remove(draft, failure, others, CHAIN)
    }

    fn repair_under_auto(
        &mut self,
        draft: Draft,
        failure: &StepFailure,
        runs: &Runs,
    ) -> Option<Success> {
        let mut proposals = variant::proposals(draft, failure);
        proposals.extend(self.unused_facts(draft, failure));
        if failure.is_about_events() {
            proposals.extend(invariant::trace_proposals(draft, failure));
        }
        match self.first_to_prove(draft, proposals, Restating::Forbidden) {
            None if !failure.is_about_events() => invariant::search(self, draft, runs),
            success => success,
        }
    }

    fn first_to_prove(
        &mut self,
        draft: Draft,
        proposals: Vec<FixProposal>,
        restating: Restating,
    ) -> Option<Success> {
        proposals.into_iter().find_map(|FixProposal { message, changes }| {
            let trial = self.try_out(draft, &changes, restating).filter(Trial::is_proved)?;
            Some(Success { message, trial })
        })
    }

    /// Tries each proposal for the failure, and then follows up the failures that the proposal
    /// brings, `chain` proposals deep. The `tolerated` failures may stay.
    fn remove(
        &mut self,
        draft: Draft,
        failure: &StepFailure,
        tolerated: &[FailureKey],
        chain: usize,
    ) -> Option<Success> {
        let mut proposals = match draft.written(failure.step) {
            Some(written) if failure.fault.is_some() => steps::proposals(draft, failure, written),
            _ => outline::proposals(draft, failure),
        };
        proposals.extend(variant::proposals(draft, failure));
        proposals.extend(self.unused_facts(draft, failure));
        let mut attempts = Vec::new();
        for FixProposal { message, changes } in proposals {
            let Some(trial) = self.try_out(draft, &changes, Restating::Forbidden) else { continue };
            let left = trial.draft().failure_keys();
            let (count, new) = (left.len(), without(left, tolerated));
            if count == 0 {
                return Some(Success { message, trial });
            } else if !new.contains(&failure.key) {
                attempts.push((!new.is_empty(), count, Success { message, trial }));
            }
        }
        attempts.sort_by_key(|(brings_failures, count, _)| (*brings_failures, *count));
        attempts.into_iter().find_map(|(brings_failures, _, Success { mut message, trial })| {
            message += if brings_failures { ", and adjust what depends on it" } else { "" };
            Some(Success { message, trial: self.follow_up(trial, tolerated, chain - 1)? })
        })
    }

    /// Removes the failures that a trial has brought.
    fn follow_up(&mut self, trial: Trial, tolerated: &[FailureKey], chain: usize) -> Option<Trial> {
        let draft = trial.draft();
        let new = without(draft.failure_keys(), tolerated);
        let Some(next) = new.first() else { return Some(trial) };
        let failure = find(draft, next).filter(|_| chain > 0)?;
        Some(self.remove(draft, &failure, tolerated, chain)?.trial)
    }
}

impl Success {
    fn into_repair(mut self, original: Draft, cause: FailureId) -> Repair {
        let mut gone = without(original.failure_keys(), &self.trial.draft().failure_keys());
        let mut removed = Vec::new();
        for failure in original.failures() {
            if gone.contains(&failure.key) {
                gone = all_but(gone, &failure);
                removed.push(failure.id);
            }
        }
        let edits = self.trial.edits_from(original.source);
        for Symbol { keyword, name, declaration, .. } in &original.module.symbols {
            let is_edited = edits.iter().any(|Edit { span, .. }| {
                span.start() <= declaration.end() && span.end() > declaration.start()
            });
            if is_edited && matches!(*keyword, "pred" | "trace") {
                self.message += &format!(", in the definition of `{name}`");
            }
        }
        Repair { fix: Fix::new(self.message, edits), cause, removed, repeats: Vec::new() }
    }
}
