//! Proposals for a theorem that a real run refutes, where the slip may lie in how it is stated.

use super::candidates::truth;
use super::steps::assignment_of;
use super::trial::FixProposal;
use super::variations::{plus_as_choice, regrouped_formulas, regrouped_traces, unguarded};
use crate::explain::draft::{Draft, StepFailure, WrittenAssertion};
use crate::solve::runs::Runs;
use crate::trusted::kernel::{Fault, Place};
use crate::trusted::logic::{Judgement, Op, Role, Term, Trace, Type};
use crate::trusted::solver::Goal;

const PROPOSALS: usize = 12;

pub fn proposals(draft: Draft, failure: &StepFailure, runs: &Runs) -> Vec<FixProposal> {
    let (Judgement { pre, post, .. }, printer) = (draft.goal(), draft.printer().brief());
    let written_pre = WrittenAssertion { span: draft.proof.goal.pre, assertion: pre };
    let written_post = WrittenAssertion { span: draft.proof.goal.post, assertion: post };
    let mut proposals = Vec::new();
    let mut propose = |message: &str, change| proposals.push(FixProposal::new(message, change));
    if let (Some(Fault::Mismatch(Place::Pre, expected)), Some(_)) =
        (failure.fault, assignment_of(failure.step))
    {
        propose(
            "write the precondition that the substitution gives",
            written_pre.rewritten(expected),
        );
    } else if !failure.is_about_events() {
        for formula in regrouped_formulas(&post.formula) {
            let message = format!("write the postcondition as `{}`", printer.term(&formula));
            propose(&message, written_post.rewritten(&post.with_formula(&formula)));
        }
        for assumption in missing_assumptions(draft, failure, runs) {
            let message = format!("assume `{}` in the precondition", printer.term(&assumption));
            // `x > 0` takes the place of `x >= 0`.
            let weaker = (*assumption.op() == Op::Gt).then(|| Term::new(Op::Ge, assumption.args()));
            let formula = pre.formula.without(weaker.as_slice()).and(&assumption);
            propose(&message, written_pre.rewritten(&pre.with_formula(&formula)));
        }
    } else if !is_protocol(draft, &post.trace) {
        if let Some(trace) = plus_as_choice(&post.trace) {
            let message = "write `|` for a choice: `+` means \"once or more\"";
            propose(message, written_post.rewritten(&post.with_trace(&trace)));
        }
        let left_out = emitted(draft).filter(|_| post.trace.is_epsilon());
        for trace in regrouped_traces(&post.trace).into_iter().chain(left_out) {
            let message = format!("give the postcondition the trace `{}`", printer.trace(&trace));
            propose(&message, written_post.rewritten(&post.with_trace(&trace)));
        }
    }
    proposals.truncate(PROPOSALS);
    proposals
}

/// A trace with a name, an automaton or an operator such as `!` in it states a protocol. If the
/// program breaks a protocol, the program is wrong, so no fix may bend the protocol to fit.
fn is_protocol(draft: Draft, trace: &Trace) -> bool {
    let is_trace = |term: &Term| term.ty() == Type::Trace;
    let is_basic = |term: &Term| {
        use Op::*;
        matches!(term.op(), Event(_) | Cat | Choice | Star | Plus | Optional | Guard)
            && draft.module.spellings.of(term).is_none()
            && draft.module.spellings.any.as_ref().is_none_or(|any| any.term() != term)
    };
    !trace.term().subterms(is_trace, is_trace).iter().all(is_basic)
}

/// A trace with every word that a failed inclusion has on its left.
fn emitted(draft: Draft) -> Option<Trace> {
    let mut options = Vec::new();
    for failure in draft.failures() {
        if let Goal::Inclusion(left, _) = &failure.condition()?.goal
            && !options.contains(&unguarded(left))
        {
            options.push(unguarded(left));
        }
    }
    Some(Trace::choice(options))
}

/// Assumptions that keep out every bad run, and let in a good one: what a command needs so as not
/// to abort, and the signs of inputs.
fn missing_assumptions(draft: Draft, failure: &StepFailure, runs: &Runs) -> Vec<Term> {
    let needed = failure.conjunct().filter(|_| failure.is_abort());
    let is_sayable = |needed: &&Term| needed.variables().iter().all(|x| x.is_declared());
    let mut assumptions = Vec::from_iter(needed.filter(is_sayable).cloned());
    let (goal, changed) = (draft.goal(), draft.goal().command.changes());
    let mentioned: Vec<_> = goal.terms().iter().flat_map(Term::variables).collect();
    for x in draft.module.variables().filter(|x| x.ty() == Type::Int && x.role() != Role::Primed) {
        let is_output = changed.contains(&x) && !goal.pre.formula.variables().contains(&x);
        if mentioned.contains(&x) && !is_output {
            assumptions.extend([Op::Ge, Op::Gt].map(|op| Term::binary(op, &x, &Term::int(0))));
        }
    }
    assumptions.retain(|assumption| {
        let holds = |start| truth(assumption, start, runs.functions()) == Some(true);
        !runs.bad_starts.iter().any(holds) && runs.good_starts.iter().any(holds)
    });
    assumptions
}
