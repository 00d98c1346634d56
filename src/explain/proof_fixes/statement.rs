//! Proposals for a theorem that a real run refutes, where the slip may lie in how it is stated.

use super::candidates::truth;
use super::draft::{Draft, Failure};
use super::invariant::unguarded;
use super::trial::Proposal;
use super::variations::{plus_as_choice, regrouped_formulas, regrouped_traces};
use crate::explain::condition::failing_conjunct;
use crate::language::resolve::Method;
use crate::solve::runs::Runs;
use crate::text::Span;
use crate::trusted::kernel::{Fault, Place, Rule};
use crate::trusted::logic::{Assertion, Op, Role, Term, Trace, Type};
use crate::trusted::solver::Goal;

const PROPOSALS: usize = 12;

pub fn proposals(draft: Draft, failure: &Failure, runs: &Runs) -> Vec<Proposal> {
    let goal = &draft.proof.goal;
    let (pre, post, printer) = (&goal.judgement.pre, &goal.judgement.post, draft.printer().brief());
    let mut changes: Vec<(String, Span, Assertion)> = Vec::new();
    if let (Some(Fault::Mismatch(Place::Pre, expected)), Some(Method::Rule(Rule::Assign))) =
        (failure.fault, failure.rule())
    {
        changes.push((
            "write the precondition that the substitution gives".into(),
            goal.pre,
            expected.clone(),
        ));
    } else if failure.is_about_events() {
        if let Some(trace) = plus_as_choice(&post.trace) {
            changes.push((
                "write `|` for a choice: `+` means \"once or more\"".into(),
                goal.post,
                post.with_trace(&trace),
            ));
        }
        for trace in regrouped_traces(&post.trace)
            .into_iter()
            .chain(emitted(draft).filter(|_| post.trace.is_epsilon()))
        {
            let message = format!("give the postcondition the trace `{}`", printer.trace(&trace));
            changes.push((message, goal.post, post.with_trace(&trace)));
        }
    } else {
        for formula in regrouped_formulas(&post.formula) {
            let message = format!("write the postcondition as `{}`", printer.term(&formula));
            changes.push((message, goal.post, post.with_formula(&formula)));
        }
        for assumption in missing_assumptions(draft, failure, runs) {
            let message = format!("assume `{}` in the precondition", printer.term(&assumption));
            // `x > 0` takes the place of `x >= 0`.
            let weaker = (*assumption.op() == Op::Gt).then(|| Term::new(Op::Ge, assumption.args()));
            changes.push((
                message,
                goal.pre,
                pre.with_formula(&pre.formula.without(weaker.as_slice())).and(&assumption),
            ));
        }
    }
    let propose = |(message, span, new): (String, Span, Assertion)| {
        Some(Proposal::new(message, [draft.rewritten(span, &new)?]))
    };
    changes.into_iter().filter_map(propose).take(PROPOSALS).collect()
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

/// Signs of inputs, and what a command needs not to abort, if that keeps out every bad run and leaves good ones.
fn missing_assumptions(draft: Draft, failure: &Failure, runs: &Runs) -> Vec<Term> {
    let mut assumptions = Vec::new();
    let needed = failure.answer().and_then(failing_conjunct).filter(|_| failure.is_abort());
    assumptions.extend(
        needed.filter(|needed| needed.variables().iter().all(|x| x.is_declared())).cloned(),
    );
    let terms = draft.proof.goal.judgement.terms();
    let inputs = draft
        .module
        .variables()
        .filter(|x| terms.iter().any(|term| term.mentions(std::slice::from_ref(x))));
    let is_output = |x: &_| {
        draft.proof.goal.judgement.command.changes().contains(x)
            && !terms[0].mentions(std::slice::from_ref(x))
    };
    for input in inputs.filter(|x| x.ty() == Type::Int && x.role() != Role::Primed && !is_output(x))
    {
        assumptions.extend([Op::Ge, Op::Gt].map(|op| Term::binary(op, &input, &Term::int(0))));
    }
    assumptions.retain(|assumption| {
        let holds = |start| truth(assumption, start, runs.functions()) == Some(true);
        !runs.bad_starts.iter().any(holds) && runs.good_starts.iter().any(holds)
    });
    assumptions
}
