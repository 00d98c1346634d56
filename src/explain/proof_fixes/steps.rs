//! Proposals for a step of a written derivation.

use super::draft::{Draft, Failure};
use super::layout::{appended, in_place_of};
use super::plan::{Plan, Planner, Reason, before_statement};
use super::trial::Proposal;
use crate::language::notation::is_entailment;
use crate::language::resolve::{Method, Premise, WrittenId, WrittenStep};
use crate::prove::{Step, premise_goals};
use crate::text::{Edit, Span};
use crate::trusted::kernel::{Fault, Place, Purpose, Rule};
use crate::trusted::logic::{Assertion, Judgement};

/// More would be a proof of its own, and no repair.
const NEW_STEPS: usize = 5;
/// Each substitution can double a formula.
const FORMULA_SIZE: u32 = 1_000;

/// The smallest first.
pub fn proposals(draft: Draft, failure: &Failure, id: WrittenId) -> Vec<Proposal> {
    let written = &draft.proof.steps[id];
    if failure.rule() == Some(Rule::Restate.into()) {
        return conclusion(draft, failure, written);
    }
    if written.premises.iter().any(|premise| matches!(premise, Premise::Hole(_)))
        || is_entailment(&written.stated.judgement)
    {
        return other_assertions(draft, failure);
    }
    let planner = Planner::instead_of(draft, id);
    let (goal, rule) = (&written.stated.judgement, planner.written_rule());
    let mismatches: Vec<(Place, &Assertion)> =
        failure.step.faults.iter().filter_map(mismatch).collect();
    let mut plans = Vec::new();
    plans.extend(planner.bridged(&mismatches).filter(|_| !mismatches.is_empty()));
    plans.extend(planner.by_natural_rule(goal).map(|plan| planner.fitted(plan, goal)));
    plans.extend(planner.existing(goal).map(|plan| planner.fitted(plan, goal)));
    if !draft.claim.attributes.allows(Rule::Conseq.into()) && goal.command.statement().is_some() {
        plans.push(Plan::by("Spec", Vec::new(), goal.clone()));
    }
    plans.retain(|plan| (1..=NEW_STEPS + 1).contains(&plan.new_rules().len()));
    plans.sort_by_key(|plan| plan.new_rules().len());

    let (mut in_place, mut with_new_steps) =
        (Vec::from_iter(twin_rule(draft, written)), Vec::<Proposal>::new());
    for plan in plans {
        let proposal =
            Proposal::new(described(&plan, rule, &planner.cited), in_place_of(draft, id, &plan));
        let list = if plan.new_rules().len() == 1 { &mut in_place } else { &mut with_new_steps };
        let is_idle = proposal.edits.iter().all(|edit| draft.source.slice(edit.span) == edit.text);
        if !is_idle && list.iter().all(|other| other.edits != proposal.edits) {
            list.push(proposal);
        }
    }
    let assertions = backwards(draft, failure).into_iter().chain(all_as_expected(
        draft,
        failure.step,
        &mismatches,
    ));
    let assertions =
        assertions.chain(other_assertions(draft, failure)).chain(whole_sequence(draft, failure));
    in_place.into_iter().chain(assertions).chain(with_new_steps).collect()
}

/// Rules that take the same premises are easily taken for each other.
fn twin_rule(draft: Draft, written: &WrittenStep) -> Option<Proposal> {
    let twin = match written.method? {
        Method::Rule(Rule::Conj) => "Disj",
        Method::Rule(Rule::Disj) => "Conj",
        _ => return None,
    };
    let text = draft.source.slice(written.by);
    Some(Proposal::new(
        format!("use {twin}"),
        [Edit::replace(written.by, format!("{twin}{}", &text[text.find('(')?..]))],
    ))
}

fn mismatch<T>(fault: &Fault<T>) -> Option<(Place, &Assertion)> {
    if let Fault::Mismatch(place, expected) = fault { Some((*place, expected)) } else { None }
}

fn described(plan: &Plan, written_rule: &str, cited: &[Plan]) -> String {
    let texts = |plans: &[Plan]| {
        let mut texts: Vec<String> = Vec::new();
        for plan in plans {
            if let Reason::Cited(text) = &plan.reason {
                texts.push(text.clone());
            }
        }
        texts.sort();
        texts
    };
    let mut rules = plan.new_rules();
    if let ([rule], Reason::New { premises, .. }) = (&rules[..], &plan.reason) {
        return if !rule.eq_ignore_ascii_case(written_rule) {
            format!("use {rule}")
        } else if premises.is_empty() {
            "leave out the premises".into()
        } else if texts(premises) == texts(cited) {
            "put the premises in the order of their commands".into()
        } else {
            "cite the steps that fit".into()
        };
    }
    if let Some(at) = rules.iter().rposition(|rule| rule.eq_ignore_ascii_case(written_rule)) {
        rules.remove(at);
    }
    added(&rules)
}

fn added(rules: &[&str]) -> String {
    let mut names: Vec<&str> = Vec::new();
    for rule in rules {
        if !names.contains(rule) {
            names.push(rule);
        }
    }
    match rules {
        [rule] => format!("add the missing {rule} step"),
        _ => format!("add the missing steps, by {}", names.join(", ")),
    }
}

/// For a proof whose last step is not the theorem.
fn conclusion<'a>(draft: Draft<'a>, failure: &Failure<'a>, last: &'a WrittenStep) -> Vec<Proposal> {
    let (planner, goal) = (Planner::after(draft, last), &draft.proof.goal.judgement);
    let mut proposals = other_assertions(draft, failure);
    if let Some(plan) = planner.existing(goal).or_else(|| planner.by_natural_rule(goal)) {
        let plan = planner.fitted(plan, goal);
        if (1..=NEW_STEPS).contains(&plan.new_rules().len()) {
            proposals.push(Proposal::new(added(&plan.new_rules()), appended(draft, &plan)));
        }
    }
    proposals
}

/// Makes one of two assertions that have to agree like the other.
fn other_assertions(draft: Draft, failure: &Failure) -> Vec<Proposal> {
    let step = failure.step;
    let mut changes: Vec<(String, Span, &Assertion)> = Vec::new();
    match failure.fault {
        Some(Fault::Mismatch(place, expected)) => {
            let found = draft.slot(step, *place);
            let message = match failure.rule() {
                Some(Method::Rule(Rule::Assign)) => {
                    "write the precondition that the substitution gives"
                }
                _ => "write the assertion that the rule needs",
            };
            changes.push((message.into(), found.span, expected));
            for other in
                draft.slots(step).into_iter().filter(|other| other.assertion.matches(expected))
            {
                changes.push((
                    "write the same assertion in both places".into(),
                    other.span,
                    found.assertion,
                ));
            }
        }
        Some(Fault::Unmet(purpose @ (Purpose::Strengthen | Purpose::Weaken), ..))
            if step.premises.len() == 1 =>
        {
            let (side, places) = match purpose {
                Purpose::Strengthen => ("precondition", [Place::Pre, Place::PremisePre(0)]),
                _ => ("postcondition", [Place::Post, Place::PremisePost(0)]),
            };
            let [own, premise] = places.map(|place| draft.slot(step, place));
            changes.push((
                format!("prove the premise with the {side} that is needed"),
                premise.span,
                own.assertion,
            ));
            changes.push((format!("keep the premise's {side}"), own.span, premise.assertion));
        }
        _ => {}
    }
    changes
        .into_iter()
        .filter_map(|(message, span, new)| {
            Some(Proposal::new(message, [draft.rewritten(span, new)?]))
        })
        .collect()
}

/// For a step with several mismatches.
fn all_as_expected(
    draft: Draft,
    step: &Step,
    mismatches: &[(Place, &Assertion)],
) -> Option<Proposal> {
    let edits = mismatches
        .iter()
        .map(|(place, expected)| draft.rewritten(draft.slot(step, *place).span, expected));
    let edits: Vec<Edit> = edits.collect::<Option<_>>()?;
    (edits.len() > 1).then(|| Proposal::new("write the assertions that the rule needs", edits))
}

/// The postcondition that the step which cites this one has use for.
fn needed_post(draft: Draft, failure: &Failure) -> Option<Assertion> {
    let cites_it = |step: &&Step| step.premises.contains(&failure.id.step);
    let user = draft.outcome.derivation.steps.iter().find(cites_it)?;
    let at = user.premises.iter().position(|&premise| premise == failure.id.step)?;
    let known: Vec<_> = (0..user.premises.len())
        .map(|other| (other != at).then(|| draft.premise(user, other).judgement()))
        .collect();
    Some(
        premise_goals(draft.module, user.method()?, user.argument(), &known, user.judgement())
            .get(at)?
            .post
            .clone(),
    )
}

/// Works all the assignments of a step of Seq again, from its postcondition to its precondition.
fn whole_sequence(draft: Draft, failure: &Failure) -> Option<Proposal> {
    let is_seq = |step: &&Step| step.method() == Some(Rule::Seq.into());
    let users = draft
        .outcome
        .derivation
        .steps
        .iter()
        .filter(|step| step.premises.contains(&failure.id.step));
    let seq = [failure.step].into_iter().chain(users).find(is_seq)?;
    let (mut edits, mut wanted) = (Vec::new(), seq.judgement().post.clone());
    let mut write = |span: Span, old: &Assertion, new: &Assertion| {
        edits.extend(draft.rewritten(span, new).filter(|_| !old.matches(new)));
    };
    for premise in (0..seq.premises.len()).rev().map(|at| draft.premise(seq, at)) {
        let Judgement { pre, command, post, .. } = premise.judgement();
        let Some(statement) =
            command.statement().filter(|_| premise.method() == Some(Rule::Assign.into()))
        else {
            wanted = pre.clone();
            continue;
        };
        write(premise.site.post, post, &wanted);
        wanted = before_statement(statement, &wanted)
            .filter(|before| before.formula.size() <= FORMULA_SIZE)?;
        write(premise.site.pre, pre, &wanted);
    }
    write(seq.site.pre, &seq.judgement().pre, &wanted);
    (edits.len() > 1).then(|| {
        Proposal::new("work through the assignments backwards, from the postcondition", edits)
    })
}

/// An assignment that was worked forwards is worked again, from what is needed after it.
fn backwards(draft: Draft, failure: &Failure) -> Option<Proposal> {
    let (site, judgement) = (&failure.step.site, failure.step.judgement());
    let statement =
        judgement.command.statement().filter(|_| failure.rule() == Some(Rule::Assign.into()))?;
    let is_forwards = judgement.pre.substitute(&statement.assignment()?).matches(&judgement.post);
    let post = needed_post(draft, failure).filter(|post| !post.matches(&judgement.post))?;
    let pre = before_statement(statement, &post)
        .filter(|pre| is_forwards || pre.matches(&judgement.pre))?;
    let edits = [draft.rewritten(site.pre, &pre)?, draft.rewritten(site.post, &post)?];
    Some(Proposal::new(
        "start from the postcondition that is needed, and substitute in that",
        edits,
    ))
}
