//! A stronger invariant for a loop in a derivation or an outline, where it is written several times.

use super::candidates::{candidates, truth};
use super::draft::{Draft, Failure};
use super::trial::Proposal;
use crate::solve::Answer;
use crate::solve::runs::Runs;
use crate::text::{Edit, Span};
use crate::trusted::kernel::Rule;
use crate::trusted::logic::{Assertion, Command, Kind, Loop, Term, may};

const PROPOSALS: usize = 3;

/// Adds a conjunct that holds in the real runs, and that rules out the failure's state.
pub fn stronger_invariants(draft: Draft, failure: &Failure, runs: &Runs) -> Vec<Proposal> {
    let (Some(Answer::Refuted(found)), Some(condition)) = (failure.answer(), failure.condition())
    else {
        return Vec::new();
    };
    let goal = &draft.proof.goal.judgement;
    let mut proposals = Vec::new();
    for step in draft
        .outcome
        .derivation
        .steps
        .iter()
        .filter(|step| step.method() == Some(Rule::While.into()))
    {
        let (invariant, proved) = (&step.judgement().pre, &step.judgement().command);
        let is_this_loop = |command: &&Command| {
            matches!(command.kind(), Kind::While(_)) && proved.matches(command)
        };
        let Some(command) = goal.command.subcommands().into_iter().find(is_this_loop) else {
            continue;
        };
        let Kind::While(repeat) = command.kind() else { continue };
        let is_assumed = |conjunct: &Term| {
            condition.assumption.conjuncts().iter().any(|known| known.matches(conjunct))
        };
        let visits = runs.visits(command.span());
        if visits.is_empty() || !invariant.formula.conjuncts().iter().all(is_assumed) {
            continue;
        }
        let annotated =
            Loop { invariant: Some((invariant.clone(), step.site.pre)), ..repeat.clone() };
        let mut additions = candidates(command, &annotated, goal, visits, runs.functions());
        additions.retain(|candidate| {
            candidate.replaces.is_none()
                && truth(&candidate.conjunct, &found.sample.state, runs.functions()) == Some(false)
        });
        for candidate in additions.iter().take(PROPOSALS) {
            let shown = draft.printer().brief().term(&candidate.conjunct);
            let message = format!("add `{shown}` to the invariant, wherever it stands");
            proposals.push(Proposal::new(
                message,
                added_everywhere(draft, invariant, &repeat.test, &candidate.conjunct),
            ));
        }
    }
    proposals.truncate(PROPOSALS);
    proposals
}

/// To each assertion that is the invariant, alone or with an outcome of the test.
fn added_everywhere(
    draft: Draft,
    invariant: &Assertion,
    test: &Term,
    conjunct: &Term,
) -> Vec<Edit> {
    let forms =
        [invariant.clone(), invariant.and(&may(test, true)), invariant.and(&may(test, false))];
    let mut written: Vec<(Span, &Assertion)> = Vec::new();
    for stated in draft.proof.steps.iter().map(|step| &step.stated) {
        written
            .extend([(stated.pre, &stated.judgement.pre), (stated.post, &stated.judgement.post)]);
        for command in stated.judgement.command.subcommands() {
            if let Kind::Annotation(assertion) = command.kind() {
                written.push((command.span(), assertion));
            }
        }
    }
    written.retain(|(_, assertion)| forms.iter().any(|form| form.matches(assertion)));
    written.sort_by_key(|(span, _)| *span);
    written.dedup_by_key(|(span, _)| *span);
    written
        .into_iter()
        .filter_map(|(span, assertion)| draft.rewritten(span, &assertion.and(conjunct)))
        .collect()
}
