//! Proposals for a step of a written derivation.

use super::trial::FixProposal;
use crate::explain::changes::{Change, Plan, PlannedBy, Planner, before_statement};
use crate::explain::draft::{Draft, Mismatch, StepFailure};
use crate::language::notation::is_entailment;
use crate::language::resolve::{Method, Premise, WrittenId};
use crate::prove::{Step, premise_goals};
use crate::trusted::kernel::{Fault, Place, Purpose, Rule};
use crate::trusted::logic::{Assertion, Judgement, Statement};

/// More new steps would be a proof of their own, and no repair.
const NEW_STEPS: usize = 5;
/// Each substitution can double a formula.
const FORMULA_SIZE: u32 = 1_000;

/// The smallest first.
pub fn proposals(draft: Draft, failure: &StepFailure, id: WrittenId) -> Vec<FixProposal> {
    let (written, step) = (&draft.proof.steps[id], failure.step);
    let (goal, mut proposals) = (&written.stated.judgement, other_assertions(draft, failure));
    if step.method() == Some(Rule::Restate.into()) {
        let plan = Planner::conclusion(draft).filter(|plan| plan.new_steps().len() <= NEW_STEPS);
        proposals.extend(
            plan.map(|plan| FixProposal::new(added(draft, &plan, None), Change::Append(plan))),
        );
        return proposals;
    }
    let has_hole = written.premises.iter().any(|premise| matches!(premise, Premise::Hole(_)));
    if has_hole || is_entailment(goal) {
        return proposals;
    }
    let mismatch = |fault: &Fault<_>| match fault {
        Fault::Mismatch(place, expected) => {
            Some(Mismatch { place: *place, expected: expected.clone() })
        }
        _ => None,
    };
    let mismatches: Vec<Mismatch> = step.faults.iter().filter_map(mismatch).collect();
    let planner = Planner::instead_of(draft, id);
    // Rules that take the same premises are easily taken for each other.
    let twin = match written.method {
        Some(Method::Rule(Rule::Conj)) => Some(Rule::Disj),
        Some(Method::Rule(Rule::Disj)) => Some(Rule::Conj),
        _ => None,
    };
    let mut plans =
        Vec::from_iter(twin.map(|twin| Plan::new(twin, planner.cited.clone(), goal.clone())));
    plans.extend(planner.bridged(&mismatches));
    let replanned = [planner.by_natural_rule(goal), planner.existing(goal)].into_iter().flatten();
    plans.extend(replanned.map(|plan| planner.with_conseq(plan, goal)));
    if !draft.claim.attributes.allows(Rule::Conseq.into()) && goal.command.statement().is_some() {
        plans.push(Plan::new(Rule::Spec, Vec::new(), goal.clone()));
    }
    plans.retain(|plan| (1..=NEW_STEPS + 1).contains(&plan.new_steps().len()));
    plans.sort_by_key(|plan| plan.new_steps().len());
    plans.dedup_by(|a, b| a.is_like(b));

    let in_place = plans.partition_point(|plan| plan.new_steps().len() == 1);
    let mut by_plans = plans.into_iter().map(|plan| {
        FixProposal::new(
            described(draft, &plan, written.method, &planner.cited),
            Change::Prove(id, plan),
        )
    });
    let mut all: Vec<FixProposal> = by_plans.by_ref().take(in_place).collect();
    all.extend(backwards(draft, failure));
    let as_expected =
        |found: &Mismatch| draft.assertion_at(step, found.place).rewritten(&found.expected);
    let changes = mismatches.iter().map(as_expected).collect();
    all.extend(several("write the assertions that the rule needs", changes));
    all.into_iter().chain(proposals).chain(whole_sequence(draft, failure)).chain(by_plans).collect()
}

/// None for a single change, which `other_assertions` proposes.
fn several(message: &str, changes: Vec<Change>) -> Option<FixProposal> {
    (changes.len() > 1).then(|| FixProposal { message: message.into(), changes })
}

fn described(draft: Draft, plan: &Plan, written: Option<Method>, cited: &[Plan]) -> String {
    let (premises, is_cited) =
        (plan.premises(), |new: &Plan| cited.iter().any(|old| old.is_like(new)));
    match plan.by {
        _ if plan.new_steps().len() > 1 => added(draft, plan, written),
        PlannedBy::Rule { method, .. } if Some(method) != written => {
            format!("use {}", draft.module.method_name(method))
        }
        _ if premises.is_empty() => "leave out the premises".into(),
        _ if premises.len() == cited.len() && premises.iter().all(is_cited) => {
            "put the premises in the order of their commands".into()
        }
        _ => "cite the steps that fit".into(),
    }
}

/// Names the plan's rules, but for the rule that is `written` already.
fn added(draft: Draft, plan: &Plan, written: Option<Method>) -> String {
    let mut rules: Vec<Method> = plan.new_steps().into_iter().filter_map(Plan::method).collect();
    if let Some(at) = rules.iter().rposition(|&rule| Some(rule) == written) {
        rules.remove(at);
    }
    let firsts = rules.iter().enumerate().filter(|(at, rule)| !rules[..*at].contains(rule));
    let names = Vec::from_iter(firsts.map(|(_, &rule)| draft.module.method_name(rule))).join(", ");
    match rules.len() {
        1 => format!("add the missing {names} step"),
        _ => format!("add the missing steps, by {names}"),
    }
}

/// Makes one of two assertions that have to agree like the other.
fn other_assertions(draft: Draft, failure: &StepFailure) -> Vec<FixProposal> {
    let step = failure.step;
    if let Some(Fault::Mismatch(place, expected)) = failure.fault {
        let found = draft.assertion_at(step, *place);
        let message = match assignment_of(step) {
            Some(_) => "write the precondition that the substitution gives",
            None => "write the assertion that the rule needs",
        };
        let others = draft.matching(step, expected).into_iter().map(|other| {
            FixProposal::new(
                "write the same assertion in both places",
                other.rewritten(found.assertion),
            )
        });
        return [FixProposal::new(message, found.rewritten(expected))]
            .into_iter()
            .chain(others)
            .collect();
    }
    let Some([own, premise]) = draft.conseq_sides(failure) else { return Vec::new() };
    let side =
        if failure.purpose() == Some(Purpose::Weaken) { "postcondition" } else { "precondition" };
    let needed = format!("prove the premise with the {side} that is needed");
    vec![
        FixProposal::new(needed, premise.rewritten(own.assertion)),
        FixProposal::new(format!("keep the premise's {side}"), own.rewritten(premise.assertion)),
    ]
}

/// The statement of a step of Assign.
pub fn assignment_of(step: &Step) -> Option<&Statement> {
    step.judgement().command.statement().filter(|_| step.method() == Some(Rule::Assign.into()))
}

/// The steps that have the failed step as a premise.
fn users<'a>(draft: Draft<'a>, failure: &StepFailure) -> impl Iterator<Item = &'a Step> {
    draft.derivation.steps.iter().filter(|step| step.premises.contains(&failure.id.step))
}

/// Works all the assignments of a step of Seq again, from its postcondition to its precondition.
fn whole_sequence(draft: Draft, failure: &StepFailure) -> Option<FixProposal> {
    let mut steps = [failure.step].into_iter().chain(users(draft, failure));
    let seq = steps.find(|step| step.method() == Some(Rule::Seq.into()))?;
    let (mut changes, mut wanted) = (Vec::new(), seq.judgement().post.clone());
    let mut write = |place: Place, new: &Assertion| {
        let old = draft.assertion_at(seq, place);
        let differs = draft.is_written(old.span) && !old.assertion.matches(new);
        changes.extend(differs.then(|| old.rewritten(new)));
    };
    for (at, &premise) in seq.premises.iter().enumerate().rev() {
        let premise = &draft.derivation.steps[premise];
        let Some(statement) = assignment_of(premise) else {
            wanted = premise.judgement().pre.clone();
            continue;
        };
        write(Place::PremisePost(at), &wanted);
        wanted = before_statement(statement, &wanted)
            .filter(|pre| pre.formula.size() <= FORMULA_SIZE)?;
        write(Place::PremisePre(at), &wanted);
    }
    write(Place::Pre, &wanted);
    several("work through the assignments backwards, from the postcondition", changes)
}

/// An assignment that was worked forwards is worked again, from what the citing step needs.
fn backwards(draft: Draft, failure: &StepFailure) -> Option<FixProposal> {
    let (statement, user) = (assignment_of(failure.step)?, users(draft, failure).next()?);
    let at = user.premises.iter().position(|&premise| premise == failure.id.step)?;
    let mut known: Vec<_> = draft.derivation.premises_of(user).into_iter().map(Some).collect();
    let Judgement { pre, post, .. } = known[at].take()?;
    let goals =
        premise_goals(draft.module, user.method()?, user.argument(), &known, user.judgement());
    let new_post = Some(&goals.get(at)?.post).filter(|needed| !needed.matches(post))?;
    let is_forwards = pre.substitute(&statement.assignment()?).matches(post);
    let new_pre =
        before_statement(statement, new_post).filter(|new| is_forwards || new.matches(pre))?;
    let changes = [(Place::Pre, &new_pre), (Place::Post, new_post)]
        .map(|(place, new)| draft.assertion_at(failure.step, place).rewritten(new));
    several("start from the postcondition that is needed, and substitute in that", changes.into())
}
