//! Fixes to proofs. Proposals are cheap guesses, and one is offered only after the claim was checked with it.

mod by_hand;
mod candidates;
mod draft;
mod facts;
mod invariant;
mod layout;
mod outline;
mod plan;
mod statement;
mod steps;
mod trial;
mod variant;
mod variations;

pub use draft::{Draft, Failure, FailureId, Gist};
pub use invariant::loops_behind;
pub use trial::Tester;

use crate::solve::runs::Runs;
use crate::text::Fix;
use crate::trusted::kernel::Fault;
use trial::{Proposal, Statement, Trial};

/// An edit can call for another, as when a new postcondition needs a new precondition. So many may follow each other.
const CHAIN: usize = 4;
/// So many may follow a new invariant.
const LONG_CHAIN: usize = 10;

/// A fix, and the failures that are gone with it.
pub struct Repair {
    pub fix: Fix,
    /// The failure that it was made for.
    pub cause: FailureId,
    pub healed: Vec<FailureId>,
    /// Those of them that are the same mistake again, and not just its consequences.
    pub repeats: Vec<FailureId>,
}

struct Success {
    message: String,
    trial: Trial,
}

/// Those of `gists` that remain when each of `others` is taken out once.
fn without(gists: &[Gist], others: &[Gist]) -> Vec<Gist> {
    let mut rest = gists.to_vec();
    for other in others {
        if let Some(at) = rest.iter().position(|gist| gist == other) {
            rest.remove(at);
        }
    }
    rest
}

fn gists(draft: Draft) -> Vec<Gist> {
    draft.failures().into_iter().map(|failure| failure.gist).collect()
}

/// Whether the two look like one habit: the same rule, misapplied in the same way.
fn are_alike(a: &Failure, b: &Failure) -> bool {
    match (a.fault, b.fault) {
        (Some(Fault::Mismatch(..)), Some(Fault::Mismatch(..))) => a.rule() == b.rule(),
        (None, None) => true,
        _ => false,
    }
}

impl Tester<'_, '_> {
    /// A fix that removes the failure, brings no new one, and leaves the theorem as it is.
    pub fn repair(&mut self, draft: Draft, failure: &Failure, runs: &Runs) -> Option<Repair> {
        let others = without(&gists(draft), std::slice::from_ref(&failure.gist));
        let (cause, mut success) = match failure.checkpoint() {
            Some(_) => (failure.id, self.repair_under_auto(draft, failure, runs)?),
            None => match self.mend_neighbour(draft, failure, &others) {
                Some(found) => found,
                None => (failure.id, self.repair_by_hand(draft, failure, &others, runs)?),
            },
        };
        let mut repeats = Vec::new();
        for other in draft
            .failures()
            .iter()
            .filter(|other| other.id != failure.id && are_alike(failure, other))
        {
            let so_far = success.trial.draft();
            if let Some(again) = so_far.failures().iter().find(|again| again.gist == other.gist) {
                let others = without(&gists(so_far), std::slice::from_ref(&again.gist));
                let Some(further) = self.mend(so_far, again, &others, CHAIN) else { continue };
                success.trial = further.trial;
                repeats.push(other.id);
            } else if other.id.step == failure.id.step && other.link().is_none() {
                repeats.push(other.id);
            }
        }
        Some(Repair { repeats, ..success.into_repair(draft, cause) })
    }

    /// A change to the theorem itself with which the proof goes through.
    pub fn restate(&mut self, draft: Draft, failure: &Failure, runs: &Runs) -> Option<Repair> {
        let mut success = self.first_to_prove(
            draft,
            statement::proposals(draft, failure, runs),
            Statement::MayChange,
        )?;
        success.message += " (this changes what the theorem says)";
        Some(success.into_repair(draft, failure.id))
    }

    /// One wrong assertion fails against both of its neighbours, and the other failure may be the one to mend.
    fn mend_neighbour(
        &mut self,
        draft: Draft,
        failure: &Failure,
        others: &[Gist],
    ) -> Option<(FailureId, Success)> {
        let compared = draft.compared(failure);
        for other in draft
            .failures()
            .iter()
            .filter(|other| other.id != failure.id && other.id.step != failure.id.step)
        {
            if compared.contains(&draft.blamed(other))
                && let Some(success) =
                    self.mend(draft, other, &without(others, std::slice::from_ref(&other.gist)), 1)
            {
                return Some((other.id, success));
            }
        }
        None
    }

    /// For a derivation or an outline.
    fn repair_by_hand(
        &mut self,
        draft: Draft,
        failure: &Failure,
        others: &[Gist],
        runs: &Runs,
    ) -> Option<Success> {
        for Proposal { message, edits } in by_hand::stronger_invariants(draft, failure, runs) {
            let Some(trial) = self.try_out(draft, &edits, Statement::Kept) else { continue };
            let new = without(&trial.gists(), others);
            let Some(next) = new.first() else { return Some(Success { message, trial }) };
            if let Some(trial) = self.follow_up(trial.draft(), next, others, LONG_CHAIN) {
                return Some(Success { message, trial });
            }
        }
        self.mend(draft, failure, others, CHAIN)
    }

    fn repair_under_auto(
        &mut self,
        draft: Draft,
        failure: &Failure,
        runs: &Runs,
    ) -> Option<Success> {
        if runs.refute_the_judgement() {
            return None;
        }
        let mut proposals = variant::proposals(draft, failure);
        proposals.extend(self.unused_facts(draft, failure));
        if let Some(success) = self.first_to_prove(draft, proposals, Statement::Kept) {
            Some(success)
        } else if failure.is_about_events() {
            self.first_to_prove(draft, invariant::trace_proposals(draft, failure), Statement::Kept)
        } else {
            invariant::search(self, draft, runs)
        }
    }

    fn first_to_prove(
        &mut self,
        draft: Draft,
        proposals: Vec<Proposal>,
        statement: Statement,
    ) -> Option<Success> {
        proposals.into_iter().find_map(|Proposal { message, edits }| {
            let trial = self.try_out(draft, &edits, statement)?;
            trial.gists().is_empty().then_some(Success { message, trial })
        })
    }

    /// Tries each proposal, and then what the failures that it brings call for. The `tolerated` ones may stay.
    fn mend(
        &mut self,
        draft: Draft,
        failure: &Failure,
        tolerated: &[Gist],
        chain: usize,
    ) -> Option<Success> {
        let mut proposals = match draft.written(failure.step) {
            Some(written) if failure.fault.is_some() => steps::proposals(draft, failure, written),
            _ => outline::proposals(draft, failure),
        };
        proposals.extend(variant::proposals(draft, failure));
        proposals.extend(self.unused_facts(draft, failure));
        let mut attempts = Vec::new();
        for Proposal { message, edits } in proposals {
            let Some(trial) = self.try_out(draft, &edits, Statement::Kept) else { continue };
            let left = trial.gists();
            if left.is_empty() {
                return Some(Success { message, trial });
            }
            let new = without(&left, tolerated);
            if !new.contains(&failure.gist) {
                attempts.push((new, left.len(), Success { message, trial }));
            }
        }
        attempts.sort_by_key(|(new, left, _)| (!new.is_empty(), *left));
        for (new, _, attempt) in attempts {
            let Some(next) = new.first() else { return Some(attempt) };
            if let Some(trial) = self.follow_up(attempt.trial.draft(), next, tolerated, chain - 1) {
                return Some(Success {
                    message: format!("{}, and adjust what depends on it", attempt.message),
                    trial,
                });
            }
        }
        None
    }

    fn follow_up(
        &mut self,
        draft: Draft,
        next: &Gist,
        tolerated: &[Gist],
        chain: usize,
    ) -> Option<Trial> {
        let failure =
            draft.failures().into_iter().find(|failure| chain > 0 && failure.gist == *next)?;
        Some(self.mend(draft, &failure, tolerated, chain)?.trial)
    }
}

impl Success {
    fn into_repair(self, original: Draft, cause: FailureId) -> Repair {
        let mut gone = without(&gists(original), &self.trial.gists());
        let mut healed = Vec::new();
        for failure in original.failures() {
            if let Some(at) = gone.iter().position(|gist| *gist == failure.gist) {
                gone.remove(at);
                healed.push(failure.id);
            }
        }
        Repair {
            fix: Fix::new(self.message, self.trial.edits_from(original.source)),
            cause,
            healed,
            repeats: Vec::new(),
        }
    }
}
