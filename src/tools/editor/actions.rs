//! Code actions: applying a rule to a hole, and inserting a missing Conseq. No solver is asked. An
//! action is made on a copy first, and is offered only if its steps have the right form.

use super::document::Document;
use crate::explain::{Change, Draft, Mismatch, Plan, Planner, have_same_assertions, ways_to_write};
use crate::language::resolve::{ClaimId, Method, WrittenStep};
use crate::prove::{Reason, Step, StepSource, sketch};
use crate::text::{Fix, Span};
use crate::trusted::kernel::Rule;

/// A selection of a whole file gets the actions of its first few proofs.
const PROOFS: usize = 3;

/// How often `check` would object to the form of a proof's steps.
#[derive(Clone, Copy)]
struct Objections {
    mismatches: usize,
    /// Uses of what `@rules` does not allow.
    forbidden: usize,
}

impl Objections {
    fn to(draft: Draft) -> Objections {
        let count = |step| draft.mismatches(step).map_or(1, |found| found.len());
        let in_steps: usize = draft.derivation.steps.iter().map(count).sum();
        let methods = draft.proof.steps.iter().filter_map(|step| step.method);
        Objections {
            mismatches: in_steps + usize::from(!ends_in_its_goal(draft)),
            forbidden: methods.filter(|&method| !draft.claim.attributes.allows(method)).count(),
        }
    }
}

fn ends_in_its_goal(draft: Draft) -> bool {
    draft
        .proof
        .steps
        .last()
        .is_none_or(|last| have_same_assertions(&last.stated.judgement, draft.goal()))
}

impl Document {
    pub fn actions(&self, selection: Span) -> Vec<Fix> {
        let claims = self.module.claims.iter_enumerated();
        let selected = claims.filter(|(_, claim)| claim.declaration.touches(selection));
        let actions = selected.filter_map(|(claim, _)| {
            self.with_draft(claim, |draft| self.actions_in(draft, claim, selection))
        });
        actions.take(PROOFS).flatten().collect()
    }

    /// None if the claim has no proof.
    fn with_draft<T>(&self, claim: ClaimId, use_it: impl FnOnce(Draft) -> T) -> Option<T> {
        let Document { source, module, .. } = self;
        let claim = module.claims.get(claim)?;
        let derivation = &sketch(module, claim)?;
        Some(use_it(Draft { source, module, claim, proof: claim.proof()?, derivation }))
    }

    fn actions_in(&self, draft: Draft, claim: ClaimId, selection: Span) -> Vec<Fix> {
        let before = Objections::to(draft);
        let offer = |title: String, change: Change, removed_mismatches: usize| {
            let edits = ways_to_write(draft, &[change]).pop()?;
            let after = self.after(&edits)?.with_draft(claim, Objections::to)?;
            let is_no_worse = after.mismatches + removed_mismatches <= before.mismatches
                && after.forbidden <= before.forbidden;
            is_no_worse.then(|| Fix::new(title, edits))
        };
        let rules = hole_at(draft, selection).and_then(|hole| rules_for(draft, hole));
        let rules =
            rules.into_iter().flatten().filter_map(|(title, change)| offer(title, change, 0));
        let conseq = missing_conseq(draft, selection).filter(|_| !draft.claim.attributes.no_fixes);
        rules
            .chain(conseq.and_then(|change| offer("Insert the missing Conseq".into(), change, 1)))
            .collect()
    }
}

/// The hole at the selection, or else the first on its line.
fn hole_at<'a>(draft: Draft<'a>, selection: Span) -> Option<&'a Step> {
    let holes = || draft.derivation.steps.iter().filter(|step| matches!(step.reason, Reason::Hole));
    let line_of = |hole: &Step| draft.source.line(draft.source.line_of(hole.site.span.start()));
    let at_selection = holes().find(|hole| hole.site.span.touches(selection));
    at_selection.or_else(|| holes().find(|hole| line_of(hole).touches(selection)))
}

/// A title and a change for each rule that applies to the hole.
fn rules_for(draft: Draft, hole: &Step) -> Option<Vec<(String, Change)>> {
    let (goal, span) = (hole.judgement(), hole.site.span);
    let premise_in = |step: &WrittenStep| step.premises.iter().position(|at| at.span() == span);
    let id = draft.proof.steps.position(|step| step.by == span || premise_in(step).is_some())?;
    let (step, planner) = (&draft.proof.steps[id], Planner::instead_of(draft, id));
    let is_under_conseq = step.method == Some(Rule::Conseq.into()) && step.premises.len() == 1;
    let apply = |rule: Method| {
        let mut plan = planner.with_holes(rule, goal)?;
        let has_the_goal = |plan: &Plan| have_same_assertions(&plan.judgement, goal);
        let is_useless = match rule {
            Method::Rule(Rule::Conseq) => is_under_conseq,
            // These fit any command, so they are offered only where they take something away.
            Method::Rule(Rule::Frame | Rule::Constancy | Rule::Conj | Rule::Disj) => {
                !has_the_goal(&plan) || plan.premises().iter().any(has_the_goal)
            }
            _ => false,
        };
        let mut title = format!("Apply {}", draft.module.method_name(rule));
        if !is_under_conseq && !has_the_goal(&plan) {
            plan = planner.with_conseq(plan, goal);
            title += &format!(", with {}", plan.method()?.name());
        }
        if let Some(at) = premise_in(step) {
            let mut premises = planner.cited.clone();
            *premises.get_mut(at)? = plan;
            plan = planner.with_premises(premises)?;
        }
        (!is_useless).then_some((title, Change::Prove(id, plan)))
    };
    Some(planner.rules_for(goal).into_iter().filter_map(apply).collect())
}

/// For a selected step whose assertions do not fit its rule, or that stops short of the goal.
fn missing_conseq(draft: Draft, selection: Span) -> Option<Change> {
    let is_selected = |step: &WrittenStep| step.stated.span.to(step.by).touches(selection);
    let in_step = |(id, step): (_, &WrittenStep)| {
        let is_one_rule = !matches!(step.method?, Method::Outline | Method::Auto);
        let mismatches =
            (is_one_rule && is_selected(step)).then(|| draft.mismatches(draft.checked(id)))??;
        Some(Change::Prove(id, Planner::instead_of(draft, id).bridged(&mismatches)?))
    };
    let in_outline = |step: &Step| {
        let StepSource::Outline(_) = step.site.origin else { return None };
        let Mismatch { place, expected } = draft.mismatches(step)?.into_iter().find(|found| {
            let assertion = draft.assertion_at(step, found.place).span;
            assertion.touches(selection) || step.site.span.touches(selection)
        })?;
        Some(draft.conseq_in_outline(step, place, &expected))
    };
    let at_the_end = || {
        draft.proof.steps.last().filter(|last| is_selected(last) && !ends_in_its_goal(draft))?;
        Some(Change::Append(Planner::conclusion(draft)?))
    };
    let in_steps = draft.proof.steps.iter_enumerated().find_map(in_step);
    in_steps.or_else(|| draft.derivation.steps.iter().find_map(in_outline)).or_else(at_the_end)
}
