//! Proposals for a loop's invariant in a derivation or an outline, which write it several times.

use super::candidates::{Candidate, candidates, truth};
use super::trial::FixProposal;
use crate::explain::changes::with_conjuncts;
use crate::explain::draft::{Draft, StepFailure};
use crate::solve::Answer;
use crate::solve::runs::Runs;
use crate::trusted::kernel::{Place, Rule};
use crate::trusted::logic::{Assertion, Term, may};

const PROPOSALS: usize = 3;

/// Corrects a conjunct that a real run breaks. Or adds one that holds in the real runs, and that
/// rules out the failure's state.
pub fn proposals(draft: Draft, failure: &StepFailure, runs: &Runs) -> Vec<FixProposal> {
    let (Some(Answer::Refuted(found)), Some(condition)) = (failure.answer(), failure.condition())
    else {
        return Vec::new();
    };
    let (assumed, printer) = (condition.assumption.conjuncts(), draft.printer().brief());
    let is_assumed = |conjunct: &Term| assumed.iter().any(|known| known.matches(conjunct));
    let mut proposals = Vec::new();
    for step in &draft.derivation.steps {
        let is_proved_here = |command| {
            step.method() == Some(Rule::While.into()) && step.judgement().command.matches(command)
        };
        let Some((command, repeat)) = draft.loops().into_iter().find(|(c, _)| is_proved_here(*c))
        else {
            continue;
        };
        let before_loop = draft.assertion_at(step, Place::Pre);
        let invariant = before_loop.assertion;
        let is_too_weak = invariant.formula.conjuncts().iter().all(is_assumed);
        let is_named = draft.module.spellings.of(&invariant.formula).is_some();
        let mut helpful = candidates(draft, command, repeat, &invariant.formula, runs);
        helpful.retain(|candidate| {
            let holds = truth(&candidate.conjunct, &found.sample.state, runs.functions());
            match &candidate.replaces {
                // A longer conjunct in many places is more than a slip.
                Some(wrong) => {
                    candidate.is_correction()
                        && (is_named || candidate.conjunct.size() <= wrong.size())
                }
                None => is_too_weak && holds == Some(false),
            }
        });
        // The invariant stands alone, or with an outcome of the test.
        let forms = [Term::bool(true), may(&repeat.test, true), may(&repeat.test, false)];
        let mut places = draft.assertions();
        places.retain(|written| {
            draft.is_written(written.span)
                && forms.iter().any(|outcome| invariant.and(outcome).matches(written.assertion))
        });
        for Candidate { conjunct, replaces, .. } in helpful.iter().take(PROPOSALS) {
            let changed = |old: &Assertion| match replaces {
                Some(wrong) => old.with_formula(&with_conjuncts(&old.formula, &mut |written| {
                    if written.matches(wrong) { conjunct } else { written }.clone()
                })),
                None => old.and(conjunct),
            };
            let shown = printer.term(conjunct);
            let message = match replaces {
                Some(wrong) => {
                    format!("write `{shown}` for `{}` in the invariant", printer.term(wrong))
                }
                None => format!("add `{shown}` to the invariant"),
            };
            if is_named {
                proposals
                    .push(FixProposal::new(&message, before_loop.rewritten(&changed(invariant))));
            }
            let changes = places.iter().map(|old| old.rewritten(&changed(old.assertion))).collect();
            proposals.push(FixProposal { message: message + ", wherever it stands", changes });
        }
    }
    proposals.truncate(PROPOSALS);
    proposals
}
